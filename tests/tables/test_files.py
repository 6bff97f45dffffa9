"""A file as people save it reads like the clean one, or is refused with the cause."""

import bz2
import csv
import gzip
import lzma
import tracemalloc
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from olp.tables import read_bids
from olp_tables._files import sheet as _sheet
from tests.tables.samples import (
    CAPACITY,
    DEMANDS,
    HEADER,
    REWARDS,
    ROWS,
    edited,
    ods,
    save,
    text,
    workbook,
    xls,
    zipped,
)

CLEAN = text()
SEMICOLONS = text(delimiter=";")
BOOK = workbook(bids=[HEADER, *ROWS])
STRICT = edited(
    edited(BOOK, rb"schemas.openxmlformats.org/(\w+ml)/2006", rb"purl.oclc.org/ooxml/\1", ""),
    rb"schemas.openxmlformats.org/officeDocument/2006",
    rb"purl.oclc.org/ooxml/officeDocument",
    "",
)
SPLIT_HEADER = [["customer", "reward", "needs", ""], ["", "", "cpu", "mémoire"], *ROWS]
SAVED_AS = {
    "clean": CLEAN,
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": text(delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "utf-16 big-endian": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows": CLEAN.encode("cp1252"),
    "old mac lines": text(lineterminator="\r"),
    "semicolons": SEMICOLONS,
    "bars": text(delimiter="|"),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "sep line": "sep=:\n" + text(delimiter=":"),
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "spaces": text(quoting=csv.QUOTE_ALL).replace(",", ", "),
    "thousands": CLEAN.replace("1234.5", '"$1,234.50"'),
    "euros": SEMICOLONS.replace(".", ",").replace("1234,5", "1.234,50 €").encode("cp1252"),
    "title": "Bids, by reward; draft\n\nExported:,today\n" + CLEAN,
    "quoted title": '"Spring; 2024"\n' + SEMICOLONS,
    "empty rows": CLEAN.replace("\n", "\n\n  \n,,,\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "but not on the header": text([HEADER]) + text(ROWS).replace("\n", ",\n"),
    "header": text([[f" {name.upper()}\u00a0" for name in HEADER], *ROWS]),
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "other order": text([row[::-1] for row in [HEADER, *ROWS]]),
    "line break in a cell": CLEAN.replace("Ann", '"Ann\nLee"'),
    "workbook": BOOK,
    "offset table": workbook(a=[["Title"], [], *[[None, *row] for row in [HEADER, *ROWS]]]),
    "second sheet": workbook(notes=[["About the reward"]], bids=[HEADER, *ROWS]),
    "numbers as text": workbook(a=[HEADER, *[[str(c) for c in row] for row in ROWS]]),
    "range too small": edited(BOOK, rb'<dimension ref="[^"]*"', b'<dimension ref="A1:B2"'),
    "calculated formula": edited(BOOK, rb"<v>12.75</v>", b"<f>51/4</f><v>12.75</v>"),
    "strict": STRICT,
    "odd style": edited(BOOK, rb'<color theme="1"', b'<color rgb="red"', "styles.xml"),
    "cells without addresses": edited(BOOK, rb' r="[A-Z]*\d+"', b""),
    "a styled cell far away": edited(
        BOOK, rb"</sheetData>", b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    ),
    "an empty sheet first": workbook(empty=[], bids=[HEADER, *ROWS]),
    "xls": xls([HEADER, *ROWS]),
    "ods": ods([HEADER, *ROWS]),
    "offset ods": ods([[""], *[["", *row] for row in [HEADER, *ROWS]]]),
    "gz": gzip.compress(CLEAN.encode("utf-16")),
    "bz2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped({"out/": "", "out/bids.csv": CLEAN, "__MACOSX/out/._bids.csv": "x"}),
    "zipped workbook": zipped({"bids.xlsx": BOOK}),
    "units under the header": text([HEADER, ["", "EUR", "cores", "GB"], *ROWS]),
    "split header": text(SPLIT_HEADER),
    "merged header": workbook("A1:A2", "B1:B2", "C1:D1", a=SPLIT_HEADER),
    "tall header": workbook("A1:A2", "B1:B2", "C1:C2", "D1:D2", a=[HEADER, [], *ROWS]),
    "line break with commas": CLEAN.replace("Ann", '"Ann\nFlat 1, 2, Mill House, Leeds\nUK"'),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_form_gives_the_same_instance(tmp_path, form):
    instance = read_bids(save(tmp_path, SAVED_AS[form]), CAPACITY).instance
    assert instance.rewards.tolist() == REWARDS
    assert instance.demands.tolist() == DEMANDS
    assert instance.capacity.tolist() == [3, 10]


@pytest.mark.parametrize(
    ("page", "name"),
    [("cp1250", "paměť"), ("cp1251", "память"), ("cp932", "メモリ"), ("gbk", "内存")],
)
def test_the_header_settles_the_code_page_and_a_note_says_so(tmp_path, page, name):
    bids = read_bids(save(tmp_path, f"reward,{name}\n1,2\n".encode(page)), {name: 1})
    assert bids.instance.demands.tolist() == [[2]]
    assert page in bids.notes[0]


def test_a_named_encoding_needs_no_note(tmp_path):
    path = save(tmp_path, CLEAN.encode("mac-roman"))
    assert read_bids(path, CAPACITY, encoding="mac-roman").notes == ()
    with pytest.raises(ValueError, match="unknown encoding 'klingon'"):
        read_bids(path, CAPACITY, encoding="klingon")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (text([HEADER]), "row 1: there are no bids"),
        (CLEAN.replace("cpu", "cpus"), "row 1: no column 'cpu' among .*did you mean 'cpus'"),
        ("Title\n" + SEMICOLONS.replace("reward", "bid"), "row 2: no column 'reward'.*reward="),
        (CLEAN.replace("customer", "CPU"), "columns 1 and 3 are both called 'cpu'"),
        (CLEAN.replace("12.75", ""), "row 3, column 'reward': the cell is empty"),
        (CLEAN.replace("12.75", "n/a"), "row 3, column 'reward': found 'n/a', which is not a"),
        (CLEAN.replace("8.25", "-1"), "row 2, column 'mémoire': found '-1'; a demand must"),
        (CLEAN.replace("8.25", "1e999"), "row 2, column 'mémoire': .* too large"),
        (CLEAN.replace("12.75", "12,75"), "row 3: found 5 cells under a header of 4"),
        (CLEAN.replace("-7", "1,007"), "row 4: found 5 cells"),
        (text([HEADER]) + "Al,1,007,1,\nBo,2,1,1\n", "row 2: found 5 cells"),
        (CLEAN + "Cy,5", "row 5, column 'mémoire': the row, which begins 'Cy', ends before"),
        (CLEAN.replace("Ann", '"Ann'), "row 3: a quotation mark"),
        (CLEAN.replace("Zoë", '"Zoë').replace("Ann", 'Ann"'), "row 2: a quotation mark opens"),
        ('reward,cpu,mémoire,note\n1,1,1,"\n2,1,1,"\n3,1,1,\n', "row 2: a quotation mark opens"),
        ('reward,cpu,mémoire,"note\n1,1,1,2"\n3,1,1,\n', "row 1: a quotation mark opens"),
        (text([HEADER[1:], *ROWS]), "row 2: .* the header is one cell short"),
        (CLEAN.encode().replace(b"Ann", b"Ann\xe9"), "row 3: found bytes that are not utf-8"),
        (CLEAN.encode("utf-16")[:-1], "not utf-16"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged"),
        (gzip.compress(gzip.compress(CLEAN.encode())), "packed twice"),
        (zipped({"a.csv": CLEAN, "b.csv": CLEAN}), "holds 2 files"),
        ("<html><table><tr><td>reward", "a web page"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "damaged, has a password"),
        (BOOK[:500], "damaged"),
        (edited(BOOK, rb"</sheetData>", b""), "damaged"),
        (workbook(a=[HEADER, ["Al", 1, "=1+1", 1]]), r"row 2, column 'cpu': found '=1\+1'.*save"),
        (workbook(a=[HEADER, ["Al", True, 1, 1]]), "found 'True', which is not a number"),
        (workbook(a=[HEADER, ["Al", "#DIV/0!", 1, 1]]), "found '#DIV/0!'"),
        (workbook(a=[HEADER, *ROWS], b=[HEADER, *ROWS]), "'a' and .*'b' both .*sheet="),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_refusal_is_one_line_that_names_the_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=message) as refusal:
        read_bids(save(tmp_path, content), CAPACITY)
    assert "\n" not in str(refusal.value)


def test_a_long_cell_is_read_and_written_and_the_csv_module_is_left_as_it_was(tmp_path):
    limit = csv.field_size_limit()
    content = CLEAN.replace("Ann", "x" * 300_000)
    bids = read_bids(save(tmp_path, content), CAPACITY)
    assert bids.instance.rewards.tolist() == REWARDS
    bids.write(tmp_path / "out.csv", [1, 1, 0])
    assert "x" * 300_000 in (tmp_path / "out.csv").read_text("utf-8")
    assert csv.field_size_limit() == limit


def test_a_sheet_is_chosen_by_name(tmp_path):
    path = save(tmp_path, workbook(May=[HEADER, ROWS[0]], June=[HEADER, ROWS[1]]))
    assert read_bids(path, CAPACITY, sheet="june").instance.rewards.tolist() == [12.75]
    with pytest.raises(ValueError, match="no sheet 'July'; it has 'May', 'June'"):
        read_bids(path, CAPACITY, sheet="July")


def test_a_file_past_the_limit_is_refused_unread(tmp_path, monkeypatch):
    path = save(tmp_path, CLEAN)
    with path.open("r+b") as file:
        file.truncate(_sheet.MAX_BYTES + 1)
    monkeypatch.setattr(type(path), "open", lambda *_: pytest.fail("the file was opened"))
    with pytest.raises(ValueError, match="limit of 1,000,000,000 bytes"):
        read_bids(path, CAPACITY)


def test_too_many_rows_are_refused(tmp_path):
    with pytest.raises(ValueError, match="limit of 10,000,000 rows"):
        read_bids(save(tmp_path, CLEAN + "\n" * _sheet.MAX_ROWS), CAPACITY)


def test_a_workbook_is_measured_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(_sheet, "MAX_BYTES", len(BOOK))
    with pytest.raises(ValueError, match="unpacks to more than the limit"):
        read_bids(save(tmp_path, BOOK), CAPACITY)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lambda data: zipped({"a": data})])
def test_packed_text_is_measured_unpacked_and_never_held(tmp_path, monkeypatch, pack):
    path = save(tmp_path, pack((b" " * 999 + b"\n") * 30_000))
    monkeypatch.setattr(_sheet, "MAX_BYTES", 25_000_000)
    tracemalloc.start()
    with pytest.raises(ValueError, match="unpacks to more than the limit"):
        read_bids(path, CAPACITY)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8_000_000


@given(st.sampled_from(sorted(SAVED_AS)), st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, form, data):
    content = SAVED_AS[form] if isinstance(SAVED_AS[form], bytes) else SAVED_AS[form].encode()
    start = data.draw(st.integers(0, len(content)))
    stop = start + data.draw(st.integers(0, 8))
    content = content[:start] + data.draw(st.binary(max_size=4)) + content[stop:]
    path = save(tmp_path_factory.getbasetemp(), content, "damaged.csv")
    try:
        assert read_bids(path, CAPACITY).instance.m == 2
    except ValueError as refusal:
        assert str(refusal).startswith(str(path))


def test_an_endless_row_is_refused(tmp_path):
    with pytest.raises(ValueError, match="a row past the limit of 10,000,000 bytes"):
        read_bids(save(tmp_path, gzip.compress(b"1," * 6_000_000)), CAPACITY)
