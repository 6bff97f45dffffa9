"""Choosing rows and their order, tables with no header, and DataFrames."""

import csv
import random
import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest

from olp.tables import read_bids
from tests.tables.samples import save, text, workbook

CPU = {"cpu": 9}
LOG = [
    ["Booked on", "status", "size", "paid", "reward", "cpu"],
    ["13/07/2026 09:30", "OK", "1,200.00", "TRUE", 1, 1],
    ["02/07/2026 23:59", "no show", "30", "FALSE", 2, 1],
    ["02/07/2026 8:00 am", " ok", "30.0", "TRUE", 3, 1],
    ["01/08/2026", "ok", "4", "FALSE", 4, 1],
    ["", "", "", "", 5, 1],
]


def rewards(folder, rows=LOG, **keywords):
    content = text(rows) if isinstance(rows, list) else rows
    return read_bids(save(folder, content), CPU, **keywords).instance.rewards.tolist()


def cells(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("status=ok", [1, 3, 4]),
        (" Status == 'No  Show' ", [2]),
        ("status!=ok", [2, 5]),
        ("status=", [5]),
        ("status!=", [1, 2, 3, 4]),
        ("status!=unheard of", [1, 2, 3, 4, 5]),
        ({"status": "ok", "paid": True}, [1, 3]),
        ("paid=0", [2, 4]),
        ("size=30", [2, 3]),
        ("size=1200", [1]),
        ("size>=30", [1, 2, 3]),
        ("size<30", [4]),
        (["reward>1", "reward<=3"], [2, 3]),
        ("booked on=2026-07-02", [2, 3]),
        ("booked on!=2 July 2026", [1, 4, 5]),
        ("booked on<=2026-07-13", [1, 2, 3]),
        ("booked on>2026-07-02 08:00", [1, 2, 4]),
        (["booked on>=2026-08-01", "status=ok", "size=4"], [4]),
    ],
    ids=str,
)
def test_filters(tmp_path, where, kept):
    assert rewards(tmp_path, where=where) == kept


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"where": "state=ok"}, "no column 'state'.*did you mean 'status'"),
        ({"where": "status=okay"}, "where='status=okay' leaves no row.*'OK', 'no show'"),
        (
            {"where": ["status=ok", "size>=5000"]},
            "leaves no row; it found only '1,200.00', '30.0', '4'$",
        ),
        ({"where": "status"}, "as in status=ok"),
        ({"where": "size=>3"}, "as in status=ok"),
        ({"where": "size>=1,200"}, "ambiguous"),
        ({"where": "status>=3"}, "row 2, column 'status'.* not a number or a date"),
        ({"where": "size>=many"}, "'many' is not a number"),
        ({"where": "booked on>=01/07/2026"}, "write the date like 2026-07-31"),
        ({"order_by": "when"}, "no column 'when'"),
        ({"order_by": "size"}, "row 6, column 'size': the cell is empty.*where='size!='"),
        ({"order_by": "status", "where": "size!="}, "not a number or a date"),
    ],
    ids=str,
)
def test_a_choice_that_cannot_be_made_says_why(tmp_path, keywords, message):
    with pytest.raises(ValueError, match=message):
        rewards(tmp_path, **keywords)


@pytest.mark.parametrize(
    "keys",
    [
        ["10", "9", "9", "-1.5"],
        ["5812340000000000003", "5812340000000000002", "5812340000000000002", "99"],
        ["1/8/2026", "13/7/2026", "13/07/2026", "2/7/2026"],
        ["7/13/26 1:00 PM", "7/13/26 9:00 AM", "7/13/26 09:00", "7/13/26 12:30 AM"],
        [
            "2026-10-25T02:10+01:00",
            "2026-10-25T02:30+02:00",
            "2026-10-25T00:30Z",
            "2026-10-24T12:00Z",
        ],
        [
            "2026-03-01 03:00 -0500",
            "2026-03-01 05:00 UTC",
            "2026-03-01T05:00Z",
            "2026-03-01 10:00 +0900",
        ],
        [
            "1 Mar 2026 3am GMT-5",
            "1 Mar 2026 5:00 GMT",
            "1 Mar 2026 10:30+05:30",
            "1 Mar 2026 10:00+09",
        ],
        ["03:00-05:00", "05:00Z", "06:00+01:00", "10:00+09:00"],
        [f"2026-03-01T10:00:00.00000{digit}" for digit in "3221"],
        [f"2026-03-01 10:00:00.00000000{digit}" for digit in "3221"],
        [f"13/03/2026 10:00:00.00000{digit}" for digit in "3221"],
        [f"1772359200.00000000{digit}" for digit in "3221"],
        ["9999-12-31", "2026-03-01", "2026-03-01", "0001-01-01"],
        ["01082026", "13072026", "13072026", "02072026"],
        ["10:00", "9:30", "9:30", "9:05"],
        [datetime(2026, 7, 2, 9), date(2026, 7, 2), date(2026, 7, 2), "1 July 2026"],
    ],
    ids=lambda keys: str(keys[0]),
)
def test_the_order_is_the_least_first_and_ties_stay_as_they_were(tmp_path, keys):
    rows = [["at", "reward", "cpu"], *([key, 10 + i, 1] for i, key in enumerate(keys))]
    content = rows if isinstance(keys[0], str) else workbook(a=rows)
    assert rewards(tmp_path, content, order_by="at") == [13, 11, 12, 10]


def test_a_filter_goes_by_each_rows_own_clock_unless_it_names_a_zone(tmp_path):
    times = ["2026-03-01 05:00 UTC", "2026-03-01 10:00 +0900", "2026-03-01 03:00 -0500"]
    rows = [["at", "reward", "cpu"], *([time, i, 1] for i, time in enumerate(times))]
    assert rewards(tmp_path, rows, where="at>=2026-03-01 05:00") == [0, 1]
    assert rewards(tmp_path, rows, where="at>=2026-03-01 05:00 UTC") == [0, 2]
    path = save(tmp_path, text([*rows, ["2026-03-01 06:00", 3, 1]]))
    assert "'2026-03-01 06:00' has no time zone" in read_bids(path, CPU, order_by="at").notes[0]


IDS = [864691135341199281, 864691135341199282, 864691135341199283]
LONG_IDS = {
    "int64": IDS,
    "nullable": pd.array(IDS, dtype="Int64"),
    "category": pd.Categorical(IDS),
    "decimal": list(map(Decimal, IDS)),
    "object": pd.Series(list(np.array(IDS)), dtype=object),
    "text": list(map(str, IDS)),
}


@pytest.mark.parametrize("kind", LONG_IDS)
def test_a_long_id_keeps_every_digit(tmp_path, kind):
    frame = pd.DataFrame({"id": LONG_IDS[kind], "reward": [5, 7, 9], "cpu": 1})
    bids = read_bids(frame, CPU, group="id")
    assert (bids.instance.n, bids.notes) == (3, ())
    bids.write(tmp_path / "out.csv", [[1], [0], [1]])
    assert [int(row[0]) for row in cells(tmp_path / "out.csv")[1:]] == IDS
    bids.write(tmp_path / "out.xlsx", [[1], [0], [1]])
    written = list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)
    assert [row[0] for row in written[1:]] == list(map(str, IDS))
    assert read_bids(frame, CPU, where=f"id>={IDS[1]}").instance.rewards.tolist() == [7, 9]


def test_ids_that_came_as_floats_are_not_blamed_on_a_spreadsheet():
    frame = pd.DataFrame({"id": np.array(IDS, dtype=float), "reward": 1, "cpu": 1})
    with pytest.raises(ValueError, match="floating point has rounded; load the IDs again as text"):
        read_bids(frame, CPU, group="id")


def test_what_a_worksheet_would_round_is_written_as_text(tmp_path):
    times = ["2026-03-01 10:00:00.000001", "2026-03-01 10:00:00+09:00"]
    others = [*map(datetime.fromisoformat, times), Decimal("0.12345678901234567891")]
    frame = pd.DataFrame({"other": others, "reward": [5, 7, 9], "cpu": 1})
    read_bids(frame, CPU).write(tmp_path / "out.xlsx", [1, 0, 1])
    written = list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)
    assert [row[0] for row in written[1:]] == list(map(str, others))


def test_another_librarys_frame_is_told_how_to_convert():
    polars_like = type("DataFrame", (), {"__module__": "polars.frame", "to_pandas": None})()
    frame = pd.DataFrame({"reward": [1], "cpu": [1]})
    for table, history in (polars_like, ()), (frame, polars_like):
        with pytest.raises(TypeError, match=r"not a polars DataFrame; convert it with \.to_pandas"):
            read_bids(table, CPU, history=history)


def test_an_option_that_does_not_apply_is_mentioned(tmp_path):
    frame = pd.DataFrame({"reward": [1], "cpu": [1]})
    encoding, sheet = read_bids(frame, CPU, sheet="May", encoding="cp1252").notes
    assert "encoding='cp1252' is ignored" in encoding and "sheet='May' is ignored" in sheet
    path = save(tmp_path, "reward,cpu\n1,1\n".encode("utf-8-sig"))
    assert "encoding='cp1252' is ignored" in read_bids(path, CPU, encoding="cp1252").notes[0]


@pytest.mark.parametrize("names", [["day", "time"], ("time", "day"), ["day"], []], ids=str)
def test_each_column_of_an_order_settles_the_ties_of_those_before_it(tmp_path, names):
    draw = random.Random(0).randint
    days, hours = ([draw(8, 13) for _ in range(60)] for _ in range(2))
    rows = [[f"{days[i]} July 2026", f"{hours[i]}:30", i, 1] for i in range(60)]
    keys = {"day": days, "time": hours}
    expected = sorted(range(60), key=lambda i: [keys[name][i] for name in names])
    table = [["day", "time", "reward", "cpu"], *rows]
    assert rewards(tmp_path, table, order_by=names) == expected


def test_a_row_that_is_filtered_out_may_hold_anything_but_a_cell_too_many(tmp_path):
    table = "reward,status,cpu\n$5,ok,1\nn/a,void,\n€7,void,-1\n$6,ok,1\n"
    assert rewards(tmp_path, table, where="status=ok") == [5, 6]
    void = "reward,status,cpu\n" + "n/a,void,\n" * 300 + "5,ok,1\n"
    assert rewards(tmp_path, void, where="status=ok") == [5]
    with pytest.raises(ValueError, match="row 2, column 'reward': found 'n/a'"):
        rewards(tmp_path, void + '"never reached')
    with pytest.raises(ValueError, match="row 6: found 4 cells"):
        rewards(tmp_path, table + "1,007,ok,1\n", where="status=ok")


def test_a_total_is_of_the_whole_table_and_so_is_the_order_of_its_dates(tmp_path):
    table = "status,reward,cpu\nok,5,1\nvoid,7,1\nok,6,1\nTotal,18,3\n"
    assert rewards(tmp_path, table, where="status!=void") == [5, 6]
    path = save(tmp_path, "day,nights,reward\n01/07/2026,1,5\n13/07/2026,2,7\n")
    assert read_bids(path, start="day", length="nights", units=1, where="nights=1").periods == (
        "2026-07-01",
    )


def test_an_earlier_season_is_filtered_too_but_not_by_date(tmp_path):
    now, then = (
        save(tmp_path, f"day,n,status,reward\n{year}-07-02,3,ok,5\n{year}-07-03,3,void,7\n", year)
        for year in ["2026", "2025"]
    )
    where = ["status=ok", "day>=2026-01-01"]
    bids = read_bids(now, start="day", length="n", units=1, history=then, where=where)
    assert bids.history[0].rewards.tolist() == [5]


@pytest.mark.parametrize("source", ["text", "no header", "frame"])
@pytest.mark.parametrize("grouped", [False, True])
def test_the_arrivals_and_the_output_agree_with_plain_python(tmp_path, source, grouped):
    draw, header = random.Random(0), ["guest", "day", "status", "reward", "cpu"]
    for _ in range(8):
        rows = [
            [f"g{draw.randrange(6)}", draw.randrange(4), draw.choice(["ok", "ok", "no"]), price, 1]
            for price in draw.sample(range(100, 200), 15)
        ]
        arrivals = {}
        for row in sorted((row for row in rows if row[2] == "ok"), key=lambda row: row[1]):
            arrivals.setdefault(row[0] if grouped else row[3], []).append(row[3])
        bare = source == "no header"
        table = save(tmp_path, text(rows if bare else [header, *rows]))
        guest, day, status, reward, cpu = "12345" if bare else header
        bids = read_bids(
            pd.read_csv(table) if source == "frame" else table,
            {cpu: 9},
            reward=reward,
            group=guest if grouped else None,
            where=f"{status}=ok",
            order_by=day,
            no_header=bare,
        )
        read = bids.instance.rewards.reshape(len(arrivals), -1)
        assert [row[row > 0].tolist() for row in read] == list(arrivals.values())
        bids.write(tmp_path / "out.csv", bids.instance.rewards)  # so that each names its row
        written = [[*map(str, row), str(row[3]) if row[2] == "ok" else ""] for row in rows]
        assert cells(tmp_path / "out.csv") == [[*header, "accepted"]] * (not bare) + written


@pytest.mark.parametrize(
    "content",
    [
        "a,2.5,3\nb,2,3\n",
        "a;2,5;3\nb;2;3\n",
        "a,b,c\t2.5\t3\nd,e,f\t2\t3\n",
        "Spring log\n# Exported: today\na,2.5,3\nb,2,3\nEnd,,\n",
        "a;b,2.5,3\n\nc,2,3\n",
        workbook(a=[["a", 2.5, 3], ["b", 2, 3]]),
    ],
    ids=range(6),
)
def test_with_no_header_the_columns_are_numbered(tmp_path, content):
    path = save(tmp_path, content)
    assert read_bids(path, {3: 1}, reward=2, no_header=True).instance.rewards.tolist() == [2.5, 2]
    with pytest.raises(ValueError, match="no column '4' among '1', '2', '3'"):
        read_bids(path, {"4": 1}, reward="2", no_header=True)
    with pytest.raises(ValueError, match="1, 2, 3 and so on, give no_header=True"):
        read_bids(path, {"3": 1}, reward="2")


def hotel():
    arrival = pd.to_datetime(["2026-07-03", "2026-07-01", "2026-07-02"])
    columns = {
        "arrival": arrival,
        "nights": pd.to_datetime(["2026-07-04"] * 3) - arrival,
        "booked": pd.to_datetime(["2026-03-02 10:00", "2026-03-02 09:00", None]).tz_localize("UTC"),
        "room": pd.Categorical(["sea", "garden", "sea"]),
        "beds": pd.array([1, 2, 1], dtype="Int64"),
        "party": [7.0, 8.0, np.nan],
        "paid": pd.array([True, True, None], dtype="boolean"),
        "month": arrival.to_period("M"),
        "reward": [Decimal("1.250"), Decimal(850), Decimal(3)],
    }
    return pd.DataFrame(columns, index=pd.Index(["c", "a", "b"], name="guest"))


def test_a_frame_with_every_kind_of_column(tmp_path):
    frame, rooms = hotel(), {"sea": 1, "garden": 2}
    shape = {"start": "arrival", "length": "nights", "resource": "room", "demand": "beds"}
    where = ["paid=true", "party>=7", "guest!=z", "month=2026-07"]
    bids = read_bids(frame, rooms, where=where, order_by="booked", history=frame, **shape)
    pd.testing.assert_frame_equal(frame, hotel())
    assert bids.instance.rewards.tolist() == bids.history[0].rewards.tolist() == [850, 1.25]
    assert bids.instance.demands.toarray().tolist() == [[0, 0, 0, 2, 2, 2], [0, 0, 1, 0, 0, 0]]
    frame.iloc[0, 4] = 99
    bids.write(tmp_path / "out.xlsx", [1, 0])
    written = list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)
    assert [(row[0], row[5], row[-1]) for row in written[1:]] == [
        ("c", 1, 0),
        ("a", 2, 1),
        ("b", 1, None),
    ]


def test_a_frame_is_counted_as_iloc_counts_it_and_may_have_levels():
    frame = pd.DataFrame({"reward": [1, None], "cpu": [None, 1]}, index=[8, 9])
    with pytest.raises(
        ValueError, match="^the DataFrame, row 1, column 'reward': the cell is empty"
    ):
        read_bids(frame, CPU)
    with pytest.raises(ValueError, match="^the DataFrame: there are no bids"):
        read_bids(frame[:0], CPU)
    numbered = read_bids(pd.DataFrame([[5, 1]]), {2: 1}, reward=1, no_header=True)
    assert numbered.instance.rewards.tolist() == [5]
    wide = hotel().groupby(["guest", "room"], observed=True).agg({"beds": ["sum", "max"]})
    bids = read_bids(wide, {"sea": 1, "garden": 1}, resource="room", reward="beds sum")
    assert bids.instance.rewards.tolist() == [2, 1, 1]


def test_what_is_neither_a_table_nor_a_condition_is_named():
    frame = pd.DataFrame({"reward": [1, 2], "cpu": [1, 1]})
    for where in [frame.reward > 1, frame.reward.to_numpy() > 1, lambda row: True, [("cpu", 1)]]:
        with pytest.raises(TypeError, match="conditions as text.*in pandas first"):
            read_bids(frame, CPU, where=where)
    for table in [frame.reward, frame.to_dict(), frame.to_numpy()]:
        with pytest.raises(TypeError, match=f"pandas DataFrame, not {type(table).__name__}$"):
            read_bids(table, CPU)
    assert [read_bids(frame, CPU, where=none).instance.n for none in (None, "", [])] == [2, 2, 2]


def test_a_file_needs_neither_pandas_nor_a_reader_of_workbooks(tmp_path):
    code = (
        "import sys, olp; olp.tables.read_bids(sys.argv[1], {'cpu': 1}, order_by='cpu'); "
        "assert not {'pandas', 'python_calamine', 'xlrd', 'openpyxl'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, save(tmp_path, "reward,cpu\n1,1\n")], check=True)
