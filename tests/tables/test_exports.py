"""Tables as systems export them: what is ordinary is read, and damage gets a message."""

import io
from datetime import date, timedelta

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

from olp.tables import read_bids
from tests.tables.samples import edited, save, text, workbook

STAYS = {"units": 3, "start": "arrival", "length": "nights", "reward": "price"}
ENDS = {"units": 3, "start": "arrival", "end": "departure", "reward": "price"}
HEADER = "arrival,nights,price\n"
FIRST, SECOND = "2026-07-12,1,92.96\n2026-07-17,4,450.01\n", "2026-07-16,2,156.89\n"
TABLE, PRICES = HEADER + FIRST + SECOND, [92.96, 450.01, 156.89]


def read(folder, content, **keywords):
    bids = read_bids(save(folder, content), **keywords or STAYS)
    return bids.instance.rewards.tolist(), " ".join(bids.notes)


def beside(title, *cells):
    return "".join(f"{a},{b}\n" for a, b in zip(TABLE.split(), [title, *cells], strict=True))


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        (TABLE + '\n"Exported from FrontDesk on 2026-09-01"\n', "row 6"),
        (TABLE + "End of report,,\n", "row 5"),
        (TABLE + "Copyright 2026, Acme Inc, All rights reserved, worldwide\n", "row 5"),
        (TABLE + "\nErstellt am,01.09.2026\nSeite,1 von 1\n", "rows 6 and 7"),
        (TABLE + "-----\nRows:,3\n", "rows 5 and 6"),
        (TABLE + "Total,7,699.86\n(3 rows)\n", "row 6"),
        (HEADER + FIRST + HEADER + SECOND, "row 4"),
        (HEADER + FIRST + "Page 2\n\ufeff" + HEADER.upper() + SECOND + HEADER, "rows 4, 5 and 7"),
        (HEADER + ",7,699.86,Grand total\n" + FIRST + SECOND, "row 2"),
        (workbook(a=[*(line.split(",") for line in TABLE.split()), [], [None, "© Acme"]]), "row 6"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_footers_and_repeated_headers_are_left_out_and_named(tmp_path, content, rows):
    prices, notes = read(tmp_path, content)
    assert prices == PRICES and f"left out {rows}," in notes


@pytest.mark.parametrize(
    "last", ["2026-07-20,,", "2026-07-20", "\n2026-07-20,2,", "unknown,2,", "Max,2,", "soon,a few,"]
)
def test_a_last_bid_that_lacks_something_is_no_footer(tmp_path, last):
    with pytest.raises(ValueError, match=r"row [56], column"):
        read(tmp_path, TABLE + last)


@pytest.mark.parametrize("name", ["Total Wine", "Birch Media", "Media", "STD"])
def test_nor_is_it_a_total_because_of_its_name(tmp_path, name):
    with pytest.raises(ValueError, match="row 5, column 'arrival': the cell is empty"):
        read(tmp_path, beside("guest", "Al", "Bo", "Cy") + f",2,180,{name}\n")


@pytest.mark.parametrize("note", ["Children aged\n4, 7, 9", "Aged\n4, 7, 9, 11", "a\n\nb"])
def test_a_note_may_have_several_lines(tmp_path, note):
    assert read(tmp_path, beside("note", "", f'"{note}"', "")) == (PRICES, "")


@pytest.mark.parametrize("word", ['"cheap rooms', '"cheap" rooms', '19" rack'])
def test_between_tabs_a_quotation_mark_may_be_only_text(tmp_path, word):
    content = beside("keyword", '"two\nlines"', word, "c").replace(",", "\t")
    assert read(tmp_path, content) == (PRICES, "")


@pytest.mark.parametrize("extent", ["departure\n{},{}", "nights\n{},0"])
def test_a_stay_of_no_nights_is_left_out_and_keeps_its_row_in_the_output(tmp_path, extent):
    title, day_use = extent.format("2026-07-13", "2026-07-13").split()
    ends = ["2026-07-13", "2026-07-14"] if title == "departure" else [1, 2]
    content = f"arrival,{title},price\n2026-07-12,{ends[0]},9\n{day_use},4\n2026-07-12,{ends[1]},8"
    bids = read_bids(save(tmp_path, content), **ENDS if title == "departure" else STAYS)
    assert bids.instance.rewards.tolist() == [9, 8] and "left out row 3" in bids.notes[0]
    bids.write(tmp_path / "out.csv", [0, 1])
    assert [row[-2:] for row in (tmp_path / "out.csv").read_text().split()[1:]] == [
        ",0",
        "4,",
        ",1",
    ]


IDS = {"capacity": {"a": 1}, "group": "view"}
JOBS = "".join(f"2026-07-01T0{h}:00,2026-07-0{1 + (h > 2)}T09:00,5\n" for h in range(9))
DAMAGED = {
    "ids": ("view,reward,a\n5.81234E+18,1,1\n5.81234E+18,2,1\n", IDS, "row 2.*has rounded"),
    "german ids": ("view;reward;a\n7;1;1\n5,81234E+11;2;1\n", IDS, "row 3.*has rounded"),
    "stored ids": (workbook(a=[["view", "reward", "a"], [5.8e18, 1, 1]]), IDS, "has rounded"),
    "currencies": (beside("currency", "EUR", "XAF", "eur"), STAYS, "row 3.*'XAF'.*currency=EUR"),
    "any title": (beside("in", "€", "€", "¥"), STAYS, "row 4, column 'in'"),
    "hours": (TABLE.replace("nights", "Time (h)"), STAYS | {"length": "time (h)"}, "read as days"),
    "jobs of hours": ("arrival,departure,price\n" + JOBS, ENDS, "row 2.*a period is a whole day"),
}


@pytest.mark.parametrize("damage", DAMAGED)
def test_damage_stops_the_reader_unless_the_user_vouches_for_the_rows(tmp_path, damage):
    content, keywords, message = DAMAGED[damage]
    with pytest.raises(ValueError, match=message) as refusal:
        read(tmp_path, content, **keywords)
    assert (
        str(refusal.value).split(" (if all")[0]
        in read(tmp_path, content, keep_all=True, **keywords)[1]
    )


def test_what_only_resembles_damage_is_read(tmp_path):
    assert read(tmp_path, beside("currency", "EUR", "", "€")) == (PRICES, "")
    converted = beside("currency", "EUR", "JPY", "USD").replace("price", "price_eur")
    assert read(tmp_path, converted, **STAYS | {"reward": "price_eur"}) == (PRICES, "")
    assert read(tmp_path, "at,hours,reward\n8,2,5\n", units=1, start="at", length="hours")[0] == [5]
    assert read(tmp_path, "view,reward,a\n12E34,1,1\n", **IDS) == ([[1]], "")


def test_what_may_be_damage_gets_a_note(tmp_path):
    prices, notes = read(tmp_path, HEADER + "2026-07-10,7,1.250\n2026-07-10,4,850\n")
    assert prices == [1.25, 850] and "row 2" in notes and "decimal=',' if it means 1250" in notes
    rows = [[f"58123400000000{i}0000", i, 1] for i in (1, 2, 3)]
    assert (
        "if they were rounded" in read(tmp_path, text([["view", "reward", "a"], *rows]), **IDS)[1]
    )


@pytest.mark.parametrize("end", [False, True])
@pytest.mark.parametrize("rate", [90, 96.8223])
def test_a_month_that_equals_the_other_stays_is_a_bid_and_is_named(tmp_path, rate, end):
    day, nights = date(2026, 7, 1), [2, 3, 7, 4, 5, 7, 28]
    rows = [[f"guest {n}", day, n, day + timedelta(n), round(rate * n, 2)] for n in nights]
    content = text([["guest", "arrival", "nights", "departure", "price"], *rows])
    prices, notes = read(tmp_path, content, **ENDS if end else STAYS)
    assert len(prices) == 7 and "kept row 8" in notes


def test_a_total_among_few_prices(tmp_path):
    prices = [80, 120, 80, 80, 120, 200, 80, 120]
    table = "order,room,reward,rooms\n" + "".join(f"c,STD,{price},1\n" for price in prices)
    rooms = {"capacity": {"rooms": 100}}
    assert read(tmp_path, table + "Total,,880,8", **rooms)[0] == prices
    assert read(tmp_path, table + "All rooms,,880,8", **rooms)[0] == prices
    assert read(tmp_path, table + "Total,,880,8", keep_all=True, **rooms) == ([*prices, 880], "")


@pytest.mark.parametrize(
    ("home", "cells", "n"), [("b", "A1:B2", 3), ("a", "E1:F2", 3), ("a", "A1:C3", 2)]
)
def test_a_sum_over_another_table_is_a_bid(tmp_path, home, cells, n):
    rows = [["job", "reward", "cpu", "note", "item", "cost"], ["a", 5, 1], ["b", 7, 2]]
    book = workbook(a=[*rows, ["c", "=SUM(Folio[reward])", 1]], b=[["item", "reward"], ["x", 4]])
    book, saved = openpyxl.load_workbook(io.BytesIO(book)), io.BytesIO()
    book[home].add_table(Table(displayName="Folio", ref=cells))
    book.save(saved)
    content = edited(saved.getvalue(), rb"<v ?/>|<v></v>", b"<v>4</v>")
    assert len(read(tmp_path, content, capacity={"cpu": 9})[0]) == n
