"""What the XML of a worksheet says, and calamine does not.

Calamine gives an error, or a formula with no result, as an empty cell, which would pass for a
demand of 0. It also sets memory aside for the whole rectangle of a sheet, however empty that is.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from olp_tables._files.sheet import Place

Merge = tuple[Place, Place]  # the first cell and the last

_AGGREGATE = re.compile(
    r"(?:SUM|AVERAGE|MEDIAN|MIN|MAX|COUNTA?|STDEV[.\w]*|SUBTOTAL|AGGREGATE)\((?:\d+[,;] ?)*"
    r"(?:(?P<column>[A-Z]+)\d+:(?P=column)\d+|(?P<table>\w*)\[[^@\[\]]+\])\)"
)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


@dataclass
class Markup:
    """`unreadable` holds each error, and each formula with no true result, as it was written."""

    height: int = 0
    width: int = 0
    unreadable: dict[Place, str] = field(default_factory=dict)
    totals: set[Place] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row), max(self.width, column + 1)

    def add_formula(self, place: Place, formula: str, tables: dict[str, range]) -> None:
        """It is a total if it sums up its own column. `tables` has the columns of named ones."""
        if found := _AGGREGATE.fullmatch(formula.replace("$", "").upper()):
            own = [_column(found["column"])] if found["column"] else tables.get(found["table"])
            if own is None or place[1] in own:
                self.totals.add(place)


def xlsx_markup(archive: ZipFile, title: str) -> Markup:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    main = next(name for name in parts if name.rpartition("/")[2] == "workbook.xml")
    folder = main.removesuffix("workbook.xml")
    book = fromstring(archive.read(parts[main]))
    links = fromstring(archive.read(parts[f"{folder}_rels/workbook.xml.rels"]))
    entry = next(sheet for sheet in book.iterfind(".//{*}sheet") if sheet.get("name") == title)
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link).lower()
    # A program that cannot calculate stores 0, and asks the spreadsheet to calculate on opening.
    stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iterfind("{*}calcPr"))

    path = folder + target.lstrip("/").removeprefix(folder)
    own = parts.get("{}/_rels/{}.rels".format(*path.rsplit("/", 1)))
    linked, tables = archive.read(own).decode().lower() if own else "", {}
    for name in (name for name in parts if re.search(r"/tables/[^/]*\.xml$", name)):
        table = fromstring(archive.read(parts[name])).attrib
        left, *_, right = map(_column, re.findall("[A-Z]+", table["ref"]))
        here = name.rpartition("/")[2] in linked
        tables[table["displayName"].upper()] = range(left, (right + 1) * here)

    markup, zeros, calculated = Markup(), {}, set()
    with archive.open(parts[path]) as part:
        for place, cell in _xlsx_cells(part, markup):
            formula, result = cell.find("{*}f"), cell.findtext("{*}v") or cell.findtext(".//{*}t")
            if cell.get("t") == "e":
                markup.unreadable[place] = result or "#N/A"
            if formula is None:
                continue
            markup.add_formula(place, formula.text or "", tables)
            if not result and cell.get("t") != "str":
                markup.unreadable[place] = f"={formula.text or '...'}"
            elif stale and result in (None, "0", "0.0"):
                zeros[place] = f"={formula.text or '...'}"
            elif place not in markup.totals:
                calculated.add(place[1])
    markup.unreadable |= {
        place: text for place, text in zeros.items() if place[1] not in calculated
    }
    return markup


def _xlsx_cells(part: IO[bytes], markup: Markup) -> Iterator[tuple[Place, Element]]:
    """The formulas and the errors. Every cell with content counts towards the sheet's size."""
    row = 0
    for _, element in iterparse(part):
        if element.tag.endswith("}row"):
            row, column, last = int(element.get("r", row + 1)), -1, -1
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                column = _column(letters) if letters else column + 1
                if len(cell):
                    last = max(last, column)
                    if cell[0].tag.endswith("}f") or cell.get("t") == "e":
                        yield (row, column), cell
            if last >= 0:
                markup.reach(row, last)
            element.clear()


def ods_markup(archive: ZipFile) -> dict[str, Markup]:
    """That of every sheet, by title, since calamine loads them all at once."""
    sheets, markup, row = {}, Markup(), 1
    with archive.open("content.xml") as part:
        for _, element in iterparse(part):
            if element.tag == f"{_TABLE}table-row":
                last = row + int(element.get(f"{_TABLE}number-rows-repeated", 1)) - 1
                _add_ods_row(markup, element, row, last)
                row = last + 1
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheets[element.attrib[f"{_TABLE}name"]], markup, row = markup, Markup(), 1
    return sheets


def _add_ods_row(markup: Markup, cells: Element, row: int, last_row: int) -> None:
    following = 0
    for cell in cells:
        column = following
        following += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        formula, has_value = cell.get(f"{_TABLE}formula"), f"{_OFFICE}value-type" in cell.attrib
        if not (has_value or formula):
            continue
        markup.reach(last_row, following - 1)
        down = int(cell.get(f"{_TABLE}number-rows-spanned", 1)) - 1
        across = int(cell.get(f"{_TABLE}number-columns-spanned", 1)) - 1
        if down or across:
            markup.merges.append(((row, column), (row + down, column + across)))
        if formula:
            formula = re.sub(r"\[\.|\]|(?<=:)\.", "", formula.partition("=")[2])
            markup.add_formula((row, column), formula, {})
            if not has_value and len(cell) == 0:
                markup.unreadable[row, column] = f"={formula}"
        if cell.get(f"{_CALC}value-type") == "error":
            markup.unreadable[row, column] = "".join(cell.itertext())


@cache
def _column(letters: str) -> int:
    """A is 0, and AA is 26."""
    return sum((ord(c) - 64) * 26**power for power, c in enumerate(letters.upper()[::-1])) - 1
