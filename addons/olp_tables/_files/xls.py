"""The worksheets of an xls file. Calamine reads these, but gives an error as an empty cell."""

import io
from collections.abc import Iterator
from datetime import time
from functools import partial
from typing import Any

import xlrd

from olp_tables._files.markup import Loader, Markup
from olp_tables._files.sheet import Cell, Place, Row, RowSource

_LAST_DAY = 2_900_000  # as a worksheet counts them, short of the year 9999


def xls_loaders(data: bytes) -> dict[str, Loader]:
    """How to load each worksheet, by title."""
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {sheet.name: partial(_load, sheet, book.datemode) for sheet in book.sheets()}


def _load(sheet: Any, datemode: int) -> tuple[RowSource, Markup]:
    def rows() -> Iterator[Row]:
        for number, cells in enumerate(sheet.get_rows(), 1):
            yield number, [_value(cell, datemode) for cell in cells]

    markup = Markup(sheet.nrows, sheet.ncols)
    markup.unreadable = dict.fromkeys(_placeholders(sheet), "=...")
    for top, below, left, beyond in sheet.merged_cells:  # counted from 0, as slices are
        markup.merges.append(((top + 1, left), (below, beyond - 1)))
    return rows, markup


def _value(cell: Any, datemode: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < _LAST_DAY:
        moment = xlrd.xldate_as_datetime(cell.value, datemode)
        return moment.date() if moment.time() == time() else moment
    return cell.value


def _placeholders(sheet: Any) -> list[Place]:
    """The formulas that were never calculated, which are stored as empty text.

    Empty text is a true result if, in the rows that have numbers, its column has any other.
    """
    empty_texts = []
    filled_columns = set()
    for row, cells in enumerate(sheet.get_rows(), 1):
        if not any(cell.ctype == xlrd.XL_CELL_NUMBER for cell in cells):
            continue
        for column, cell in enumerate(cells):
            if cell.value or cell.ctype == xlrd.XL_CELL_NUMBER:
                filled_columns.add(column)
            elif cell.ctype == xlrd.XL_CELL_TEXT:
                empty_texts.append((row, column))
    return [(row, column) for row, column in empty_texts if column not in filled_columns]
