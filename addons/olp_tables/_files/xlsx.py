"""The markup of a worksheet in an xlsx file, which is a zip of XML parts."""

import re
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from olp_tables._files.markup import Markup, column_index
from olp_tables._files.sheet import Place


class _Parts:
    """The parts of a workbook, by their paths in lower case and with forward slashes."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        self.main = next(path for path in self.names if _file_name(path) == "workbook.xml")

    def open(self, path: str) -> IO[bytes]:
        return self._archive.open(self.names[path])

    def xml(self, path: str) -> Element:
        return fromstring(self._archive.read(self.names[path]))

    def links(self, path: str) -> dict[str, str]:
        """The targets of a part's links, by their IDs."""
        folder = path.removesuffix(_file_name(path))
        listing = f"{folder}_rels/{_file_name(path)}.rels"
        if listing not in self.names:
            return {}
        return {link.attrib["Id"]: link.attrib["Target"].lower() for link in self.xml(listing)}


def xlsx_markup(archive: ZipFile, title: str) -> Markup:
    """The markup of the worksheet with this title."""
    parts = _Parts(archive)
    book = parts.xml(parts.main)
    path = _path_of_sheet(parts, book, title)
    tables = _named_tables(parts, path)
    # A program that cannot calculate stores 0, and asks the spreadsheet to calculate on opening.
    requests = [settings.get("fullCalcOnLoad") for settings in book.iterfind("{*}calcPr")]
    is_stale = "1" in requests or "true" in requests

    markup = Markup()
    zeros: dict[Place, str] = {}
    calculated_columns = set()
    with parts.open(path) as part:
        for place, cell in _formulas_and_errors(part, markup):
            result = cell.findtext("{*}v") or cell.findtext(".//{*}t")
            if cell.get("t") == "e":
                markup.unreadable[place] = result or "#N/A"
            formula = cell.find("{*}f")
            if formula is None:
                continue
            markup.add_formula(place, formula.text or "", tables)
            as_typed = f"={formula.text or '...'}"
            if not result and cell.get("t") != "str":
                markup.unreadable[place] = as_typed
            elif is_stale and result in (None, "0", "0.0"):
                zeros[place] = as_typed
            elif place not in markup.totals:
                calculated_columns.add(place[1])

    # A 0 is a true result if some other formula in its column has one.
    for (row, column), as_typed in zeros.items():
        if column not in calculated_columns:
            markup.unreadable[row, column] = as_typed
    return markup


def _file_name(path: str) -> str:
    return path.rpartition("/")[2]


def _path_of_sheet(parts: _Parts, book: Element, title: str) -> str:
    entry = next(sheet for sheet in book.iterfind(".//{*}sheet") if sheet.get("name") == title)
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    target = parts.links(parts.main)[link]  # from the workbook's folder, or from the root
    folder = parts.main.removesuffix("workbook.xml")
    return folder + target.lstrip("/").removeprefix(folder)


def _named_tables(parts: _Parts, sheet_path: str) -> dict[str, range]:
    """The columns that each named table has on this sheet: none, if it is on another."""
    on_this_sheet = {_file_name(target) for target in parts.links(sheet_path).values()}
    tables = {}
    for path in parts.names:
        if re.search(r"/tables/[^/]*\.xml$", path):
            table = parts.xml(path).attrib
            letters = re.findall("[A-Z]+", table["ref"])
            columns = range(column_index(letters[0]), column_index(letters[-1]) + 1)
            is_here = _file_name(path) in on_this_sheet
            tables[table["displayName"].upper()] = columns if is_here else range(0)
    return tables


def _formulas_and_errors(part: IO[bytes], markup: Markup) -> Iterator[tuple[Place, Element]]:
    """Those cells with their places. On the way, every cell with content adds to the size."""
    row = 0
    for _, element in iterparse(part):
        if not element.tag.endswith("}row"):
            continue
        # A row or a cell that gives no address follows the last one.
        row = int(element.get("r", row + 1))
        column = last_filled = -1
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index(letters) if letters else column + 1
            if len(cell) == 0:
                continue
            last_filled = max(last_filled, column)
            if cell[0].tag.endswith("}f") or cell.get("t") == "e":
                yield (row, column), cell
        if last_filled >= 0:
            markup.reach(row, last_filled)
        element.clear()
