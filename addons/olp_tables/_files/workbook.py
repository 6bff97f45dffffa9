"""Rows from the sheets of a workbook: xlsx and ods through calamine, and xls through xlrd."""

import io
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, time
from functools import partial
from typing import Any

from olp_tables._files.archives import XLS, reading
from olp_tables._files.markup import Markup, ods_markup, xlsx_markup
from olp_tables._files.sheet import Cell, Place, Row, Sheet, check_size, is_empty, whole

MAX_CELLS = 30_000_000

Rows = Callable[[], Iterator[Row]]
Loader = Callable[[], tuple[Rows, Markup]]


def workbook_sheets(name: str, data: bytes) -> dict[str, Callable[[], Sheet]]:
    """How to load each worksheet, by title."""
    with reading(name, "a workbook"):
        loaders = _xls(data) if data.startswith(XLS) else _zipped(name, data)
    return {
        title: partial(_sheet, f"{name}, sheet {title!r}" if len(loaders) > 1 else name, load)
        for title, load in loaders.items()
    }


def _sheet(name: str, load: Loader) -> Sheet:
    with reading(name, "a workbook"):
        stored, markup = load()
    unreadable: dict[int, dict[int, str]] = {}
    for (row, column), text in markup.unreadable.items():
        unreadable.setdefault(row, {})[column] = text
    origins = _merged_into(markup)
    merged = {(row, c) for row in origins for c, origin in origins[row].items() if origin[0] < row}
    firsts = {first[0] for first, _ in markup.merges}

    def rows() -> Iterator[Row]:
        kept = {}
        for number, cells in stored():
            cells = list(map(whole, cells))
            cells += [""] * (markup.width - len(cells))
            for column, text in unreadable.get(number, {}).items():
                cells[column] = text
            if number in firsts:
                kept[number] = cells.copy()
            # A row with nothing of its own is only the lower half of a tall one.
            if number in origins and not all(map(is_empty, cells)):
                for column, (row, first) in origins[number].items():
                    value = kept[row][first] if row in kept else ""
                    if column == first or type(value) in (int, float):  # a wide title stays one
                        cells[column] = value
            yield number, cells

    return Sheet(name, rows, merged=merged, totals=markup.totals, unreadable=set(markup.unreadable))


def _merged_into(markup: Markup) -> dict[int, dict[int, Place]]:
    """By row and column, the cell whose value a merged one shows."""
    origins: dict[int, dict[int, Place]] = {}
    for (top, left), (bottom, right) in markup.merges:
        for row in range(top, min(bottom, markup.height) + 1):
            columns = range(left, min(right + 1, markup.width))
            origins.setdefault(row, {}).update(dict.fromkeys(columns, (top, left)))
    return origins


def _zipped(name: str, data: bytes) -> dict[str, Loader]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    archive = zipfile.ZipFile(io.BytesIO(data))
    check_size(name, sum(part.file_size for part in archive.infolist()), "unpacks to")
    if damaged := archive.testzip():  # calamine would not notice a part larger than it claims
        raise zipfile.BadZipFile(damaged)
    if "xl/workbook.bin" in archive.namelist():
        raise ValueError(f"{name} is a binary workbook; save it as .xlsx or CSV")
    ods = ods_markup(archive) if "content.xml" in archive.namelist() else {}
    for title, markup in ods.items():
        _check_cells(f"{name}, sheet {title!r}", markup)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def load(title: str) -> tuple[Rows, Markup]:
        markup = ods[title] if ods else xlsx_markup(archive, title)
        _check_cells(f"{name}, sheet {title!r}", markup)
        sheet = book.get_sheet_by_name(title)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
            markup.merges.append(((top + 1, left), (bottom + 1, right)))

        def rows() -> Iterator[Row]:
            # Calamine gives the empty rows above the first value, but no margin left of it.
            margin: list[Cell] = [""] * (sheet.start or (0, 0))[1]
            stored = sheet.iter_rows() if sheet.start else iter(())
            for number in range(1, max(markup.height, (sheet.end or (0, 0))[0] + 1) + 1):
                yield number, margin + next(stored, [])

        return rows, markup

    titles = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    return {title: partial(load, title) for title in titles}


def _check_cells(name: str, markup: Markup) -> None:
    if markup.height * markup.width > MAX_CELLS:
        raise ValueError(
            f"{name} reaches row {markup.height:,} and column {markup.width:,}, past the limit of "
            f"{MAX_CELLS:,} cells; delete what lies outside the table, or save it as CSV"
        )


def _xls(data: bytes) -> dict[str, Loader]:
    """Calamine reads these too, but gives no way to tell an error from an empty cell."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            moment: datetime = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.date() if moment.time() == time() else moment
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def load(sheet: Any) -> tuple[Rows, Markup]:
        markup, blanks, filled = Markup(sheet.nrows, sheet.ncols), [], set()
        markup.merges = [((a + 1, c), (b, d - 1)) for a, b, c, d in sheet.merged_cells]
        for row, cells in enumerate(sheet.get_rows(), 1):
            numeric = {c for c, cell in enumerate(cells) if cell.ctype == xlrd.XL_CELL_NUMBER}
            filled |= numeric
            texts = (c for c, cell in enumerate(cells) if cell.ctype == xlrd.XL_CELL_TEXT)
            blanks += [(row, c) for c in texts if numeric and not cells[c].value]
            filled |= {c for c, cell in enumerate(cells) if numeric and cell.value}
        # Empty text is the result of a formula: in a column with no other, a placeholder.
        markup.unreadable = {place: "=..." for place in blanks if place[1] not in filled}
        return lambda: enumerate(([*map(value, row)] for row in sheet.get_rows()), 1), markup

    return {sheet.name: partial(load, sheet) for sheet in book.sheets()}
