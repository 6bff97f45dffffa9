"""grades.csv as a file, which a spreadsheet may have saved again in its own way."""

import csv
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path

from olp_course._assignment import Assignment
from olp_course._formats import ROUNDED_ID, Grid, as_csv, find_grid, fold, text, tidy
from olp_course._marking.gradebook import columns, number
from olp_course._marking.record import ADJUSTMENT, Row

_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_LARGEST_MARK = 10_000  # a number above this is an ID, which a spreadsheet may round
_COMMAS_IN_A_ROW = 4  # a lone cell with so many is a whole row, and not a name such as "Li, Wei"
_KEY_INSIDE_CELL = re.compile(r",k[0-9a-f]{8}:|^key;")
_KEY_BEFORE_SEMICOLON = re.compile(rb",k[0-9a-f]{8}:[^,\s]*;")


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
            return _is_same_number(cell, value)
        if written.isascii():
            return False
        return self._lacks_only_letters(cell, written) or self._is_misread(cell, written)

    def _lacks_only_letters(self, cell: str, written: str) -> bool:
        """A code page puts a question mark, or a look-alike, for each letter that it lacks."""
        page = self.code_page or "ascii"
        is_there = [bool(letter.encode(page, "ignore")) for letter in written]
        # If most letters are lacking, any short comment would pass for their look-alikes.
        may_look_alike = self.code_page and sum(is_there) > len(written) / 2
        stand_in = r"[ -~]\??" if may_look_alike else r"\?\??"
        pattern = "".join(
            re.escape(letter) if there else stand_in
            for letter, there in zip(written, is_there, strict=True)
        )
        return bool(re.fullmatch(pattern, cell))

    def _is_misread(self, cell: str, written: str) -> bool:
        """Whether the cell's bytes are right, in another code page than the one we guessed."""
        if not self.code_page:
            return False
        saved = cell.encode(self.code_page, "replace")
        return any(saved == written.encode(page, "replace") for page in _CODE_PAGES)


def _is_same_number(cell: str, value: float) -> bool:
    if value > _LARGEST_MARK and ROUNDED_ID.fullmatch(cell):
        return abs(float(cell.replace(",", ".")) - value) <= value / 100
    has_leading_zero = re.match(r"0\d", cell)  # which only a person would add, as to an ID
    return number(cell) == value and not has_leading_zero


def is_date_for(cell: str, written: str) -> bool:
    """A spreadsheet with decimal commas takes the mark 7.5 for the seventh of May."""
    match = re.fullmatch(r"(\d+)\.(\d|1[0-2])", written)
    if not match or number(cell) is not None:
        return False
    day = f"0?{match[1]}"
    month = rf"(0?{match[2]}|[^\W\d]{{3,5}}\.?)"
    forms = [
        rf"{day}[-.] ?{month}([-.]\d+)?",  # 07. Mai
        rf"\d{{4}}-{month}-{day}",  # 2026-05-07
        rf"{month}[- ]{day}",  # May 7
    ]
    return any(re.fullmatch(form, tidy(cell)) for form in forms)


def read(path: Path, assignment: Assignment, required: Sequence[str] = ("student",)) -> MarkSheet:
    grid, (header, *lines) = _read_lines(path, required)
    split_grid = replace(grid, header=list(header))
    split_grid.columns(required)  # raises an error that names any column that is missing
    titles = _titles(header, assignment)
    if repeated := [title for title in titles if titles.count(title) > 1]:
        raise ValueError(f"{path} has two columns called {repeated[0]}; rename one")

    encoding = grid.sheet.encoding or "utf"
    return MarkSheet(
        name=path.name,
        rows=[dict(zip(titles, cells, strict=False)) for cells in lines if cells != header],
        separator=grid.sheet.separator or ",",
        code_page="" if encoding.startswith("utf") else encoding,
        above=_text_above_header(grid),
    )


def _read_lines(path: Path, required: Sequence[str]) -> tuple[Grid, list[list[str]]]:
    """The header and the rows, as text.

    An Excel that expects semicolons shows each line as one cell, and saves it so. Such a line can
    be split again, unless something was typed beside it.
    """
    half_split = ValueError(
        f"{path} has whole rows in its first column, and other cells beside them; split the rows "
        "at the commas (in Excel, with Data, Text to Columns), and put each mark under its question"
    )
    try:
        grid = find_grid(path, required)
        rows = [grid.header, *(cells for _, cells in grid.rows())]
    except ValueError:
        with suppress(OSError), path.open("rb") as file:  # it may be locked, or refused as too big
            if _KEY_BEFORE_SEMICOLON.search(file.read(2**20)):
                raise half_split from None
        raise
    lines = [_split_if_whole(cells) for cells in rows]
    if any(_KEY_INSIDE_CELL.search(cell) for line in lines for cell in line):
        raise half_split
    return grid, lines


def _split_if_whole(cells: Sequence[object]) -> list[str]:
    first, *others = cells
    if str(first).count(",") >= _COMMAS_IN_A_ROW and not any(map(text, others)):
        cells = next(csv.reader([str(first)]))
    return [text(cell) for cell in cells]


def _titles(header: list[str], assignment: Assignment) -> list[str]:
    """The header, with our own titles spelled our way, and a name for any column that has none."""
    ours = {fold(title): title for title in columns(assignment, optional=True)}
    return [
        ours.get(fold(title), title) or f"column {position}"
        for position, title in enumerate(header, 1)
    ]


def _text_above_header(grid: Grid) -> str:
    above = takewhile(lambda row: row[0] < grid.header_row, grid.sheet.rows())
    return tidy(" ".join(text(cell) for _, cells in above for cell in cells))


def as_bytes(assignment: Assignment, rows: Iterable[Row], separator: str) -> bytes:
    """The table in the marker's own dialect, with any columns that they have added."""
    rows = list(rows)
    used = [title for row in rows for title in row]
    titles = list(dict.fromkeys(columns(assignment) + used))
    numeric = {"autograded", "total", ADJUSTMENT, *(q.name for q in assignment.questions)}

    def cell(row: Row, title: str) -> str:
        shown = row.get(title, "")
        if separator == ";" and title in numeric and number(shown) is not None:
            return shown.replace(".", ",")
        return shown

    lines = [[cell(row, title) for title in titles] for row in rows]
    return as_csv([titles, *lines], separator)
