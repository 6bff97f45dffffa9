"""Write a table out again, with a decision beside each row."""

import csv
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from olp._support.arguments import Floats, Ints
from olp._support.output import keep_text
from olp_tables._files.grid import Grid
from olp_tables._files.sheet import EXACT_BELOW, Cell, Row, whole
from olp_tables._numbers import Numbers

_EXCEL_ROWS = 1_048_576
_EXCEL_CHARACTERS = 32_767


class Decisions(NamedTuple):
    """The numbers of the rows to write, of those that were decided, and the decisions on those."""

    rows: Ints
    decided_rows: Ints
    x: Floats


def writer_for(path: Path) -> Callable[[Path, Numbers, Decisions], None]:
    """The function that writes the format which this name asks for."""
    match path.suffix.lower():
        case ".xlsx":
            return _write_workbook
        case ".tsv" | ".txt":
            return partial(_write_text, tabs=True)
        case ".csv":
            return partial(_write_text, tabs=False)
    raise ValueError(f"cannot write {path}: end the name in .csv, .tsv or .xlsx")


def _rows(table: Grid, decisions: Decisions) -> Iterator[Row]:
    """The header and the bids, each with one more cell. Notes beside the table come after it."""
    if table.has_header:
        yield table.header_row, [*table.header, _new_title(table)]

    size = decisions.rows.max() + 1
    is_written = np.zeros(size, dtype=bool)
    is_written[decisions.rows] = True
    decision_of = np.full(size, np.nan)
    decision_of[decisions.decided_rows] = decisions.x

    width = len(table.header)
    for number, cells in table.rows({}, shown=True):
        if number < size and is_written[number]:
            x = decision_of.item(number)
            beside = [] if table.sheet.is_text else cells[width:]
            yield number, [*cells[:width], "" if math.isnan(x) else whole(x), *beside]


def _new_title(table: Grid) -> str:
    titles = ("accepted" if number == 1 else f"accepted {number}" for number in count(1))
    return next(title for title in titles if not table.has(title))


def _write_text(path: Path, numbers: Numbers, decisions: Decisions, *, tabs: bool) -> None:
    sheet = numbers.table.sheet
    separator = ";" if sheet.separator == ";" else ","

    def text(cell: Cell) -> str:
        if isinstance(cell, str):
            return keep_text(cell)
        if isinstance(cell, (float, Decimal)):
            return str(cell).replace(".", numbers.decimal or ".")
        return keep_text(str(cell))

    # Excel needs the byte-order mark to show accents; a file that came without one stays so.
    encoding = "utf-8" if sheet.encoding == "utf-8" else "utf-8-sig"
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, delimiter="\t" if tabs else separator)
        writer.writerows(map(text, cells) for _, cells in _rows(numbers.table, decisions))


def _write_workbook(path: Path, numbers: Numbers, decisions: Decisions) -> None:
    from openpyxl import Workbook

    if len(decisions.rows) >= _EXCEL_ROWS:
        raise ValueError(f"a worksheet holds only {_EXCEL_ROWS:,} rows; write a .csv instead")
    table = numbers.table
    workbook = Workbook(write_only=True)
    worksheet = workbook.create_sheet("decisions")
    try:
        for number, cells in _rows(table, decisions):
            if number != table.header_row:
                _parse_numbers(numbers, number, cells)
            if any(isinstance(cell, str) and len(cell) > _EXCEL_CHARACTERS for cell in cells):
                problem = "a cell is too long for a worksheet; write a .csv instead"
                raise table.error(number, problem)
            worksheet.append([_worksheet_cell(worksheet, cell) for cell in cells])
    finally:
        worksheet.close()
    workbook.save(path)


def _parse_numbers(numbers: Numbers, row_number: int, cells: list[Cell]) -> None:
    """Turn rewards and demands that were text, such as "$5", into numbers."""
    for column in numbers.columns:
        if isinstance(cells[column], str):
            with suppress(ValueError):  # in a row that was filtered out
                cells[column] = numbers.read(row_number, column, cells[column])


def _worksheet_cell(worksheet: Any, cell: Cell) -> Cell:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    if cell is None or _fits_a_worksheet(cell):
        return cell
    if not str(cell):
        return None
    text = WriteOnlyCell(worksheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(cell)))
    text.data_type = "s"  # openpyxl would take a leading = for a formula
    return text


def _fits_a_worksheet(cell: Cell) -> bool:
    """A worksheet keeps 15 digits, no time zone and only milliseconds. The rest goes in as text."""
    if isinstance(cell, int):
        return abs(cell) < EXACT_BELOW
    if isinstance(cell, datetime | time):
        finer = cell.microsecond % 1000 or getattr(cell, "nanosecond", 0)
        return cell.tzinfo is None and not finer
    return isinstance(cell, float | date | timedelta)
