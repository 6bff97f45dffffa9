"""The markup of the worksheets in an ods file."""

import re
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from olp_tables._files.markup import Markup
from olp_tables._files.sheet import Place

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_BRACKETS = re.compile(r"\[\.|\]|(?<=:)\.")  # [.B2:.B9] is Excel's B2:B9


def ods_markup(archive: ZipFile) -> dict[str, Markup]:
    """That of every sheet, by title, since calamine loads them all at once."""
    sheets = {}
    markup = Markup()
    row = 1
    with archive.open("content.xml") as part:
        for _, element in iterparse(part):
            if element.tag == f"{_TABLE}table-row":
                repeats = _count(element, "rows-repeated")
                _add_row(markup, element, row, last_row=row + repeats - 1)
                row += repeats
                element.clear()
            elif element.tag == f"{_TABLE}table":  # which comes once its rows are done
                sheets[element.attrib[f"{_TABLE}name"]] = markup
                markup = Markup()
                row = 1
    return sheets


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _add_row(markup: Markup, cells: Element, row: int, last_row: int) -> None:
    column = 0
    for cell in cells:
        repeats = _count(cell, "columns-repeated")
        if _VALUE_TYPE in cell.attrib or cell.get(f"{_TABLE}formula"):
            markup.reach(last_row, column + repeats - 1)
            _add_cell(markup, cell, (row, column))
        column += repeats


def _add_cell(markup: Markup, cell: Element, place: Place) -> None:
    row, column = place
    last = row + _count(cell, "rows-spanned") - 1, column + _count(cell, "columns-spanned") - 1
    if last != place:
        markup.merges.append((place, last))
    if written := cell.get(f"{_TABLE}formula"):
        formula = _BRACKETS.sub("", written.partition("=")[2])
        markup.add_formula(place, formula, tables={})
        if _VALUE_TYPE not in cell.attrib and len(cell) == 0:
            markup.unreadable[place] = f"={formula}"
    if cell.get(_CALC_TYPE) == "error":
        markup.unreadable[place] = "".join(cell.itertext())
