"""Write a table out again, with a decision beside each row."""

import csv
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, time, timedelta
from functools import partial
from itertools import count
from pathlib import Path

from olp._support.output import keep_text
from olp_tables._files.sheet import Cell, Row, whole
from olp_tables._files.table import Grid
from olp_tables._numbers import Numbers

_EXCEL_ROWS, _EXCEL_CHARACTERS = 1_048_576, 32_767
_STORED = int, float, date, time, timedelta

# By the number of the row: None where that is not a bid, and NaN for one that was filtered out.
Decisions = list[float | None]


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
    width = len(table.header)
    names = (f"accepted {i}" if i > 1 else "accepted" for i in count(1))
    if table.has_header:
        yield table.header_row, [*table.header, next(n for n in names if not table.has(n))]
    for row, cells in table.rows({}, shown=True):
        if row >= len(decisions) or (x := decisions[row]) is None:
            continue
        beside = cells[width:] if table.sheet.separator is None else []
        yield row, [*cells[:width], "" if x != x else whole(x), *beside]


def _write_text(path: Path, numbers: Numbers, decisions: Decisions, *, tabs: bool) -> None:
    sheet, decimal = numbers.table.sheet, numbers.decimal or "."
    separator = "\t" if tabs else ";" if sheet.separator == ";" else ","

    def text(cell: Cell) -> str:
        if isinstance(cell, float):
            return str(cell).replace(".", decimal)
        return keep_text(str(cell))

    # Excel needs the byte-order mark to show accents; a file that came without one stays so.
    encoding = "utf-8" if sheet.encoding == "utf-8" else "utf-8-sig"
    with path.open("w", encoding=encoding, newline="") as file:
        rows = _rows(numbers.table, decisions)
        csv.writer(file, delimiter=separator).writerows(map(text, cells) for _, cells in rows)


def _write_workbook(path: Path, numbers: Numbers, decisions: Decisions) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    if len(decisions) - decisions.count(None) >= _EXCEL_ROWS:
        raise ValueError(f"a worksheet holds only {_EXCEL_ROWS:,} rows; write a .csv instead")
    table, workbook = numbers.table, Workbook(write_only=True)
    worksheet = workbook.create_sheet("decisions")

    def stored(row: int, cell: Cell) -> Cell:
        if cell is None or isinstance(cell, _STORED) and not getattr(cell, "tzinfo", None):
            return cell
        cell = str(cell)
        if len(cell) > _EXCEL_CHARACTERS:
            raise table.error(row, "a cell is too long for a worksheet; write a .csv instead")
        text = WriteOnlyCell(worksheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", cell))
        text.data_type = "s"  # openpyxl would take a leading = for a formula
        return text if cell else None

    try:
        for row, cells in _rows(table, decisions):
            if row != table.header_row:
                for column in set(numbers.columns):
                    with suppress(ValueError):  # in a row that was filtered out
                        cells[column] = numbers.read(row, column, cells[column])
            worksheet.append([stored(row, cell) for cell in cells])
    finally:
        worksheet.close()
    workbook.save(path)
