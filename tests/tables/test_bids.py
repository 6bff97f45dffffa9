"""Options, capacities from a file, and decisions written back."""

import csv

import numpy as np
import openpyxl
import pytest

import olp
from olp.tables import read_bids, read_capacities
from olp_tables import _groups
from tests.tables.samples import CAPACITY, HEADER, REWARDS, ROWS, save, text, workbook

OPTIONS = "guest,reward,sea,garden\nZoë,5,1,\nAl,4,1,\nZoe\u0308 ,3,,1\nBo,1,,1\n"
ROOMS = {"sea": 1, "garden": 1}


def cells(path, **dialect):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, **dialect))


def test_rows_with_one_label_are_one_arrival(tmp_path):
    bids = read_bids(save(tmp_path, OPTIONS), ROOMS, group="Guest")
    assert bids.instance.rewards.tolist() == [[5, 3], [4, 0], [1, 0]]
    best = olp.solve(bids.instance)
    assert best.value == pytest.approx(7)  # Al by the sea and Zoë by the garden; Zoë not twice
    bids.write(tmp_path / "out.csv", best.x.round())
    assert [row[-1] for row in cells(tmp_path / "out.csv")] == ["accepted", "0", "1", "1", "0"]


def test_options_that_each_use_one_of_many_resources(tmp_path):
    names = [f"r{i}" for i in range(8)]
    rows = [[i // 3, i + 1, *np.eye(8, dtype=int)[i]] for i in range(8)]
    path = save(tmp_path, text([["query", "reward", *names], *rows]))
    instance = read_bids(path, dict.fromkeys(names, 1) | {"r5": 0}, group="query").instance
    assert olp.solve(instance).value == pytest.approx(3 + 5 + 8)


def test_doubtful_labels(tmp_path, monkeypatch):
    bids = read_bids(save(tmp_path, OPTIONS.replace("Bo", "AL")), ROOMS, group="guest")
    assert bids.instance.n == 3
    assert "'Al' and 'AL' count as different arrivals" in bids.notes[0]
    with pytest.raises(ValueError, match="row 5, column 'guest': the cell is empty"):
        read_bids(save(tmp_path, OPTIONS.replace("Bo", "")), ROOMS, group="guest")
    monkeypatch.setattr(_groups, "MAX_ROWS", 5)
    with pytest.raises(ValueError, match="3 arrivals of up to 2 options .* 'Zoë'"):
        read_bids(save(tmp_path, OPTIONS), ROOMS, group="guest")


def test_capacities_from_a_file(tmp_path):
    path = save(tmp_path, "Limits\n\nResource;Capacity\ncpu;1.200\n Mémoire ;2,5\n")
    assert read_capacities(path) == {"cpu": 1200, "Mémoire": 2.5}


@pytest.mark.parametrize("label", ["Total", "Grand total:", "Summe", "Total capacity", ""])
def test_a_total_of_the_capacities_is_no_resource(tmp_path, label):
    path = save(tmp_path, f"resource,capacity\nsea,3\ngarden,4\n{label},7\n")
    with pytest.warns(UserWarning, match="left out row 4"):
        assert read_capacities(path) == {"sea": 3, "garden": 4}


@pytest.mark.parametrize(("name", "amount"), [("total", 6), ("roof", 7), ("Total Wine", 7)])
def test_but_a_resource_may_be_called_total_or_equal_the_others(tmp_path, name, amount):
    path = save(tmp_path, f"resource,capacity\nsea,3\ngarden,4\n{name},{amount}\n")
    assert read_capacities(path) == {"sea": 3, "garden": 4, name: amount}


@pytest.mark.parametrize("group", [None, "guest"])
def test_the_instance_matches_later_capacities_by_name(tmp_path, group):
    instance = read_bids(save(tmp_path, OPTIONS), ROOMS, group=group).instance
    assert instance.with_capacity({"garden": 5, "sea": 2}).capacity.tolist() == [2, 5]


def test_one_very_large_group_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(_groups, "_MANY_OPTIONS", 100)
    rows = [[name, 1, 1, 0] for name in [*range(50), *["unknown"] * 50]]
    path = save(tmp_path, text([["guest", "reward", *ROOMS], *rows]))
    note = read_bids(path, ROOMS, group="guest").notes[-1]
    assert "50 rows are labelled 'unknown', far more than is usual" in note


def test_two_columns_of_capacities_may_have_any_names_but_need_some(tmp_path):
    assert read_capacities(save(tmp_path, "Advertiser,Budget\n0,103\n")) == {"0": 103}
    assert read_capacities(save(tmp_path, "Budget,Advertiser\n103,tea\n")) == {"tea": 103}
    with pytest.raises(ValueError, match="found 3 columns; call two columns 'resource' and"):
        read_capacities(save(tmp_path, "Advertiser,Spent,Budget\ntea,2,103\n"))
    with pytest.raises(ValueError, match="no column 'resource'"):
        read_capacities(save(tmp_path, "cpu,4\nmemory,8\n"))


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("view,reward\n-,-\nsea,5\ngarden,3\n", "left out row 2, as part of a header"),
        ("view,reward\nsea,5,\ngarden,3,\n", "if the header is one cell short"),
        ("view,reward\nsea,5\nsea,3\n", "no row names 'garden'"),
    ],
)
def test_what_is_in_doubt_gets_a_note(tmp_path, content, note):
    bids = read_bids(save(tmp_path, content), ROOMS, resource="view")
    assert bids.instance.rewards.tolist() == [5, 3] and note in bids.notes[0]


def test_offers_are_the_wide_table_written_long(tmp_path):
    long = "guest,view,reward,beds\nZoë,sea,5,2\nAl, SEA,4,1\nZoë,garden,3,2\nBo,garden,1,3\n"
    wide = read_bids(save(tmp_path, OPTIONS), ROOMS, group="guest").instance
    offers = read_bids(save(tmp_path, long), ROOMS, group="guest", resource="view")
    assert offers.instance.rewards.tolist() == wide.rewards.tolist()
    assert offers.instance.demands.toarray().tolist() == wide.demands.reshape(-1, 2).tolist()
    offers.write(tmp_path / "out.csv", olp.solve(offers.instance).x)
    assert [row[-1] for row in cells(tmp_path / "out.csv")[1:]] == ["0", "1", "1", "0"]

    alone = read_bids(tmp_path / "bids.csv", ROOMS, resource="view", demand="beds").instance
    assert alone.demands.toarray().tolist() == [[2, 0], [1, 0], [0, 2], [0, 3]]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("roof,1,1", "row 3, column 'view': found 'roof'; name a resource whose capacity"),
        (",1,1", "row 3, column 'view': the cell is empty"),
        ("sea,1,", "row 3, column 'beds': the cell is empty"),
        ("sea,1,-1", "row 3, column 'beds': found '-1'"),
    ],
)
def test_bad_offers(tmp_path, row, message):
    path = save(tmp_path, f"view,reward,beds\nsea,1,1\n{row}\n")
    with pytest.raises(ValueError, match=message):
        read_bids(path, ROOMS, resource="view", demand="beds")


def test_the_adwords_log_has_its_published_optimum(tmp_path, outside_data):
    folder = outside_data / "adwords"
    _, *bidders = cells(folder / "bidder_dataset.csv")
    offers = {}
    for advertiser, keyword, bid, _ in bidders:
        offers.setdefault(keyword, []).append([advertiser, bid])
    queries = (folder / "queries.txt").read_text().splitlines()
    rows = [[i, *offer] for i, query in enumerate(queries) for offer in offers[query]]
    log = save(tmp_path, text([["query", "advertiser", "bid"], *rows]))
    budgets = {advertiser: float(budget) for advertiser, *_, budget in bidders if budget}
    bids = read_bids(log, budgets, group="query", resource="advertiser", reward="bid", demand="bid")
    assert olp.solve(bids.instance).value == pytest.approx(17_843.83, abs=0.005)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "no resources"),
        ("cpu,1\nCPU,2", "row 3, column 'resource': 'CPU' is also in row 2"),
        ("cpu,", "row 2, column 'capacity'"),
        ("cpu,-1", "row 2, column 'capacity': found '-1'"),
        (",1", "row 2, column 'resource': the cell is empty"),
    ],
)
def test_bad_capacities(tmp_path, rows, message):
    with pytest.raises(ValueError, match=message):
        read_capacities(save(tmp_path, "resource,capacity\n" + rows))


@pytest.mark.parametrize("name", ["out.csv", "out.TSV", "out.xlsx"])
@pytest.mark.parametrize(
    "content",
    [text(), text(delimiter=";").replace(".", ",").encode("cp1252"), workbook(a=[HEADER, *ROWS])],
    ids=["plain", "european", "workbook"],
)
def test_the_output_can_be_read_again(tmp_path, content, name):
    read_bids(save(tmp_path, content), CAPACITY).write(tmp_path / name, [True, False, 0.25])
    again = read_bids(tmp_path / name, CAPACITY | {"accepted": 1}, group="customer").instance
    assert again.rewards.ravel().tolist() == REWARDS
    assert again.usage(np.ones((3, 1)))[-1] == 1.25


def test_other_columns_are_carried_along_unchanged(tmp_path):
    rows = [["id", "reward", "cpu", "Accepted"], ["007", "$5", "", 'a "b",\nc']]
    read_bids(save(tmp_path, text(rows)), {"cpu": 1}).write(tmp_path / "out.csv", [1])
    assert cells(tmp_path / "out.csv") == [[*rows[0], "accepted 2"], [*rows[1], "1"]]


def test_text_like_a_formula_stays_text(tmp_path):
    names = ["=1+1", "+A1", "-A1", "@SUM(A1)", "#N/A"]
    rows = [["=name", "reward", "cpu"], *[[name, -1, 1] for name in names]]
    bids = read_bids(save(tmp_path, text(rows)), {"cpu": 1})
    bids.write(tmp_path / "out.csv", np.zeros(5))
    written = cells(tmp_path / "out.csv")
    assert [row[0] for row in written] == ["'=name", "'=1+1", "'+A1", "'-A1", "'@SUM(A1)", "#N/A"]
    assert written[1][1] == "-1"

    bids.write(tmp_path / "out.xlsx", np.zeros(5))
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [(c.value, c.data_type) for c in sheet["A"]] == [(n, "s") for n in ["=name", *names]]
    assert sheet["B2"].value == -1


def test_a_refused_write_changes_nothing(tmp_path):
    content = text().replace("Bob", "x" * 40_000)
    source, old = save(tmp_path, content), save(tmp_path, "old", "old.xlsx")
    bids = read_bids(source, CAPACITY)
    for path, x, message in [
        (source, [1, 0, 0], "it is an input"),
        (old, [1, 0], "shape"),
        (old, [1, 0, 0], "row 4: a cell is too long"),
        (tmp_path / "out.xls", [1, 0, 0], "end the name in"),
    ]:
        with pytest.raises(ValueError, match=message):
            bids.write(path, x)
    assert {p.name: p.read_text("utf-8") for p in tmp_path.iterdir()} == {
        "bids.csv": content,
        "old.xlsx": "old",
    }
