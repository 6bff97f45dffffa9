"""A table's columns of numbers, held to one decimal mark and each to one currency."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

import numpy as np

from olp._support.arguments import Floats, Ints
from olp_tables._amounts import readings
from olp_tables._files.grid import Grid
from olp_tables._files.sheet import Cell, fold, is_empty, quoted
from olp_tables._options import option
from olp_tables._words import FALSE, TRUE

_MARK_NAMES = {".": "point", ",": "comma"}
# By the decimal mark, if known: the characters of numbers that `float` reads as `read` would.
_BARE = {None: b"0123456789-", ".": b"0123456789-.eE+", ",": b"0123456789-,eE+"}
_WITH_POINT = re.compile(r"-?\d+\.\d+(?:[eE][-+]?\d+)?")


class Numbers:
    """Reads the cells of these `columns`. The first cell that shows a decimal mark settles it.

    In all but the first column, which holds rewards or capacities, true and false are 1 and 0.
    """

    def __init__(self, table: Grid, columns: Sequence[int], decimal: str | None) -> None:
        if decimal not in (None, *_MARK_NAMES):
            raise ValueError(f"the decimal mark must be '.' or ',', not {decimal!r}")
        self.table = table
        self.columns = columns
        self.decimal = decimal
        self.notes: list[str] = []
        self._reason = f"{option('decimal')} says so"  # for the decimal mark
        self._rows_in: dict[int, dict[str, list[int]]] = {}  # by column and currency
        self._searched_for_mark = False

    def read_many(
        self, rows: Sequence[int], column: int, cells: Sequence[Cell], faults: dict[int, str]
    ) -> Floats:
        """The numbers in a run of cells, with NaN for one that is empty or is added to `faults`."""
        values = self._read_in_bulk(cells)
        if values is not None:
            return values
        values = np.full(len(cells), np.nan)
        for index, (row, cell) in enumerate(zip(rows, cells, strict=True)):
            try:
                values[index] = self.read(row, column, cell)  # NumPy stores None as NaN
            except ValueError as error:
                faults.setdefault(row, str(error))
        return values

    def _read_in_bulk(self, cells: Sequence[Cell]) -> Floats | None:
        """The quick way, if every cell is a bare number."""
        if not self.table.sheet.is_text:
            if not set(map(type, cells)) <= {int, float}:
                return None
        elif "".join(cells).encode().translate(None, delete=_BARE[self.decimal]):
            return None
        elif self.decimal == "," or not all(cells):
            cells = [cell.replace(",", ".") or "nan" for cell in cells]
        with suppress(ValueError, OverflowError):
            values = np.fromiter(map(float, cells), float, len(cells))
            if not np.isinf(values).any():
                return values
        return None

    def read(self, row: int, column: int, cell: Cell) -> float | None:
        """The number in a cell, or None if it is empty. Anything else raises a `ValueError`."""
        if is_empty(cell):
            return None
        if type(cell) is str:
            value = self._parse(row, column, cell)
        elif type(cell) in (int, float, Decimal):
            value = float(str(cell))  # too large an int becomes inf, and not an exception
        else:
            value = self._truth(row, column, cell)
        if not math.isfinite(value):
            problem = f"found {quoted(cell)}, which is too large; use a larger unit"
            raise self.table.error(row, problem, column)
        return value

    def check_currencies(self, rows: Ints) -> None:
        """Stop if a column has two currencies in the rows with these numbers."""
        for column, rows_in in self._rows_in.items():
            used = {currency: np.intersect1d(own, rows) for currency, own in rows_in.items()}
            firsts = sorted((own[0], currency) for currency, own in used.items() if own.size)
            if len(firsts) > 1:
                (row, currency), (other_row, other) = firsts[:2]
                problem = f"found {other}, but row {row} is in {currency}; use one currency"
                raise self.table.error(other_row, problem, column)

    def _parse(self, row: int, column: int, cell: str) -> float:
        if cell.isdecimal() or (self.decimal == "." and _WITH_POINT.fullmatch(cell)):
            return float(cell)
        values, currency = readings(cell)
        if not values:
            return self._truth(row, column, cell)
        if currency:
            self._rows_in.setdefault(column, {}).setdefault(currency, []).append(row)

        if self.decimal is None and len(values) == 1:
            self._settle(next(iter(values)), row, cell)
        elif self.decimal is None and values["."] != values[","]:
            self._settle_ambiguous(row, column, cell, values)
        mark = self.decimal or "."
        if mark not in values:
            problem = (
                f"found {quoted(cell)}, but the decimal mark is a {_MARK_NAMES[mark]} "
                f"({self._reason}); write every number the same way"
            )
            raise self.table.error(row, problem, column)
        return values[mark]

    def _truth(self, row: int, column: int, cell: Cell) -> float:
        word = fold(cell)
        if column != self.columns[0] and (word in TRUE or word in FALSE):
            return 1.0 if word in TRUE else 0.0
        fix = "write a number there, or delete the row"
        if word.startswith("="):
            fix = "the formula has no stored result, so recalculate it in a spreadsheet and save"
        raise self.table.error(row, f"found {quoted(cell)}, which is not a number; {fix}", column)

    def _settle(self, mark: str, row: int, cell: str) -> None:
        self.decimal = mark
        self._reason = f"row {row} has {quoted(cell)}"
        if mark == ",":
            self.notes.append(f"{self.table.sheet.name} has decimal commas ({self._reason})")

    def _settle_ambiguous(self, row: int, column: int, cell: str, values: dict[str, float]) -> None:
        """Let another number in the table say which mark this one uses.

        If none does, a comma-separated file with only the likes of 1.234 has decimal points.
        """
        point = f"{option('decimal', '.', 'point')} if it means {values['.']:g}"
        comma = f"{option('decimal', ',', 'comma')} if it means {values[',']:g}"
        problem = f"{quoted(cell)} is ambiguous; give {point}, or {comma}"
        if self._searched_for_mark:
            raise self.table.error(row, problem, column)
        self._searched_for_mark = True

        only_points = True
        for other_row, other in self._cells_with_a_mark():
            marks, _ = readings(other)
            if len(marks) == 1:
                self._settle(next(iter(marks)), other_row, other)
                return
            if marks and not _WITH_POINT.fullmatch(other.strip()):
                only_points = False
        if not only_points or self.table.sheet.separator != ",":
            raise self.table.error(row, problem, column)
        self._settle(".", row, cell)
        doubt = f"{quoted(cell)} is read as {values['.']:g}; give {comma}"
        self.notes.append(str(self.table.error(row, doubt, column)))

    def _cells_with_a_mark(self) -> Iterator[tuple[int, str]]:
        for row, cells in self.table.rows({}):
            for column in self.columns:
                cell = cells[column]
                if isinstance(cell, str) and ("." in cell or "," in cell):
                    yield row, cell
