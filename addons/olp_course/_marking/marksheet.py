"""grades.csv as a file, which a spreadsheet may have saved again in its own way."""

import csv
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path

from olp_course._assignment import Assignment
from olp_course._formats import ROUNDED_ID, as_csv, find_grid, text
from olp_course._marking.gradebook import columns, number
from olp_course._marking.record import ADJUSTMENT, Row
from olp_tables._files.sheet import fold, tidy

_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]


@dataclass
class MarkSheet:
    name: str
    rows: list[Row] = field(default_factory=list)
    separator: str = ","
    code_page: str = ""  # if it had to be guessed
    above: str = ""  # what is typed above the header

    def same(self, cell: str, written: str) -> bool:
        """Whether a cell is what we wrote there, but for what a spreadsheet does to it."""
        if cell == written or tidy(cell) == tidy(written):
            return True
        if (value := number(written)) is not None:
            if value > 1e4 and ROUNDED_ID.fullmatch(cell):
                return abs(float(cell.replace(",", ".")) - value) <= abs(value) / 100
            return number(cell) == value and not re.match(r"0\d", cell)
        if written.isascii():
            return False
        # A code page puts a question mark, or a look-alike, for a letter that it lacks.
        page = self.code_page or "ascii"
        is_mostly_there = 2 * len(written.encode(page, "ignore").decode(page)) > len(written)
        lacking = "[ -~]" if self.code_page and is_mostly_there else r"\?"
        letters = (re.escape(c) if c.encode(page, "ignore") else f"{lacking}\\??" for c in written)
        saved = cell.encode(page, "replace")
        return bool(re.fullmatch("".join(letters), cell)) or (
            bool(self.code_page) and any(saved == written.encode(p, "replace") for p in _CODE_PAGES)
        )


def is_date_for(cell: str, written: str) -> bool:
    """A spreadsheet with decimal commas takes the mark 7.5 for the seventh of May."""
    match = re.fullmatch(r"(\d+)\.(\d|1[0-2])", written)
    if not match:
        return False
    day, month = f"0?{match[1]}", rf"(0?{match[2]}|[^\W\d]{{3,5}}\.?)"
    forms = (rf"{day}[-.] ?{month}([-.]\d+)?", rf"\d{{4}}-{month}-{day}", rf"{month}[- ]{day}")
    return number(cell) is None and bool(re.fullmatch("|".join(forms), tidy(cell)))


def read(path: Path, assignment: Assignment, required: Sequence[str] = ("student",)) -> MarkSheet:
    unsplit = ValueError(
        f"{path} has whole rows in its first column, and other cells beside them; split the rows "
        "at the commas (in Excel, with Data, Text to Columns), and put each mark under its question"
    )
    try:
        grid = find_grid(path, required)
        lines = [grid.header, *(cells for _, cells in grid.rows())]
    except ValueError:
        with suppress(OSError), path.open("rb") as file:  # it may be locked, or refused as too big
            if re.search(rb",k[0-9a-f]{8}:[^,\s]*;", file.read(2**20)):
                raise unsplit from None
        raise
    # An Excel that expects semicolons shows each line as one cell, and saves it so.
    header, *lines = [[*map(text, _unpacked(cells))] for cells in lines]
    if any(re.search(r",k[0-9a-f]{8}:|^key;", cell) for row in (header, *lines) for cell in row):
        raise unsplit
    replace(grid, header=header).columns(required)
    known = {fold(title): title for title in columns(assignment, optional=True)}
    titles = [known.get(fold(t), t) or f"column {n}" for n, t in enumerate(header, 1)]
    if repeated := [title for title in titles if titles.count(title) > 1]:
        raise ValueError(f"{path} has two columns called {repeated[0]}; rename one")
    rows = [dict(zip(titles, cells, strict=False)) for cells in lines if cells != header]
    encoding = grid.sheet.encoding or "utf"
    page = "" if encoding.startswith("utf") else encoding
    before = takewhile(lambda row: row[0] < grid.header_row, grid.sheet.rows())
    above = tidy(" ".join(text(cell) for _, cells in before for cell in cells))
    return MarkSheet(path.name, rows, grid.sheet.separator or ",", page, above)


def written(assignment: Assignment, rows: Iterable[Row], separator: str) -> bytes:
    """The table in the marker's own dialect, with any columns that they have added."""
    rows = list(rows)
    titles = list(dict.fromkeys([*columns(assignment), *(title for row in rows for title in row)]))
    numeric = {"autograded", "total", ADJUSTMENT, *(q.name for q in assignment.questions)}

    def cell(row: Row, title: str) -> str:
        has_commas = separator == ";" and title in numeric
        shown = row.get(title, "")
        return shown.replace(".", ",") if has_commas and number(shown) is not None else shown

    return as_csv([titles, *([cell(row, title) for title in titles] for row in rows)], separator)


def _unpacked(cells: list[str]) -> list[str]:
    is_packed = str(cells[0]).count(",") > 3 and not any(map(text, cells[1:]))
    return next(csv.reader([cells[0]])) if is_packed else cells
