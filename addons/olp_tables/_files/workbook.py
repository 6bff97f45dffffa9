"""Rows from the sheets of a workbook: xlsx and ods through calamine, and xls through xlrd."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from olp_tables._files.archives import XLS, reading
from olp_tables._files.markup import Loader, Markup
from olp_tables._files.ods import ods_markup
from olp_tables._files.sheet import (
    Cell,
    Place,
    Row,
    RowSource,
    Sheet,
    check_size,
    holds_anything,
    whole,
)
from olp_tables._files.xlsx import xlsx_markup

MAX_CELLS = 30_000_000


def workbook_sheets(name: str, data: bytes) -> dict[str, Callable[[], Sheet]]:
    """How to load each worksheet, by title."""
    with reading(name, "a workbook"):
        if data.startswith(XLS):
            from olp_tables._files.xls import xls_loaders

            loaders = xls_loaders(data)
        else:
            loaders = _zipped_loaders(name, data)
    return {
        title: partial(_sheet, f"{name}, sheet {title!r}" if len(loaders) > 1 else name, load)
        for title, load in loaders.items()
    }


def _sheet(name: str, load: Loader) -> Sheet:
    with reading(name, "a workbook"):
        stored_rows, markup = load()
    origins = _merged_into(markup)
    merged_with_above = {
        (row, column)
        for row, in_row in origins.items()
        for column, (top, _) in in_row.items()
        if top < row
    }
    rows = partial(_shown_rows, stored_rows, markup, origins)
    unreadable = set(markup.unreadable)
    return Sheet(name, rows, merged=merged_with_above, totals=markup.totals, unreadable=unreadable)


def _merged_into(markup: Markup) -> dict[int, dict[int, Place]]:
    """By row and column, the cell whose value a merged one shows."""
    origins: dict[int, dict[int, Place]] = {}
    for (top, left), (bottom, right) in markup.merges:
        columns = range(left, min(right + 1, markup.width))
        for row in range(top, min(bottom, markup.height) + 1):
            origins.setdefault(row, {}).update(dict.fromkeys(columns, (top, left)))
    return origins


def _shown_rows(
    stored_rows: RowSource, markup: Markup, origins: dict[int, dict[int, Place]]
) -> Iterator[Row]:
    """The rows as a person sees them: with their errors, and with merged cells filled in."""
    unreadable_in: dict[int, dict[int, str]] = defaultdict(dict)
    for (row, column), text in markup.unreadable.items():
        unreadable_in[row][column] = text
    value_at: dict[Place, Cell] = {}  # of each merged range's first cell

    for number, stored in stored_rows():
        cells = [whole(cell) for cell in stored]
        cells += [""] * (markup.width - len(cells))
        for column, text in unreadable_in.get(number, {}).items():
            cells[column] = text
        # A row with nothing of its own is only the lower half of a tall one.
        if number in origins and holds_anything(cells):
            for column, origin in origins[number].items():
                if origin == (number, column):
                    value_at[origin] = cells[column]
                value = value_at.get(origin, "")
                if column == origin[1] or type(value) in (int, float):  # a wide title stays one
                    cells[column] = value
        yield number, cells


def _zipped_loaders(name: str, data: bytes) -> dict[str, Loader]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    archive = zipfile.ZipFile(io.BytesIO(data))
    check_size(name, sum(part.file_size for part in archive.infolist()), "unpacks to")
    if damaged := archive.testzip():  # calamine would not notice a part larger than it claims
        raise zipfile.BadZipFile(damaged)
    if "xl/workbook.bin" in archive.namelist():
        raise ValueError(f"{name} is a binary workbook; save it as .xlsx or CSV")
    ods_sheets = ods_markup(archive) if "content.xml" in archive.namelist() else {}
    for title, markup in ods_sheets.items():
        _check_cells(name, title, markup)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def load(title: str) -> tuple[RowSource, Markup]:
        markup = ods_sheets[title] if ods_sheets else xlsx_markup(archive, title)
        _check_cells(name, title, markup)
        sheet = book.get_sheet_by_name(title)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
            markup.merges.append(((top + 1, left), (bottom + 1, right)))
        return partial(_calamine_rows, sheet, markup.height), markup

    titles = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    return {title: partial(load, title) for title in titles}


def _calamine_rows(sheet: Any, height: int) -> Iterator[Row]:
    """Every row down to `height`, though the last may hold only what calamine does not see."""
    number = 0
    if sheet.start is not None:
        # Calamine gives the empty rows above the first value, but no margin left of it.
        margin: list[Cell] = [""] * sheet.start[1]
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield number, margin + cells
    for below in range(number + 1, height + 1):
        yield below, []


def _check_cells(name: str, title: str, markup: Markup) -> None:
    if markup.height * markup.width > MAX_CELLS:
        raise ValueError(
            f"{name}, sheet {title!r} reaches row {markup.height:,} and column {markup.width:,}, "
            f"past the limit of {MAX_CELLS:,} cells; delete what lies outside the table, "
            "or save it as CSV"
        )
