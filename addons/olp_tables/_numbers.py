"""Numbers as people write them. Only 1,234 and 1.234 can be read in two ways."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache

import numpy as np

from olp._support.arguments import Floats, Ints
from olp_tables._files.sheet import Cell, fold, is_empty, quoted
from olp_tables._files.table import Grid
from olp_tables._options import option
from olp_tables._words import CURRENCIES, FALSE, TRUE

_MARK_NAMES = {".": "point", ",": "comma"}
# Not NFKC, which would turn 10² into 102.
_LOOKALIKES = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)} | str.maketrans(
    {"\u2212": "-", "\u2019": "'", "\u200e": "", "\u200f": "", "\u200b": "", "\ufeff": ""}
)
_SIGNS = "".join(c for c in map(chr, range(0x10000)) if unicodedata.category(c) == "Sc")
_CURRENCY = rf"[A-Z]{{0,2}}[{_SIGNS}]|(?i:{'|'.join(sorted(CURRENCIES))})\.?"
_SAME = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "US$": "USD", "SFR": "CHF"}
_AMOUNT = re.compile(
    rf"'?(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<inner_sign>[-+]?) ?(?P<open>\(?)"
    rf"(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?(?:[eE][-+]?\d+)?)"
    rf"(?P<close>\)?) ?(?P<after>{_CURRENCY}|%)?"
)
_DASH = re.compile(rf"(?:{_CURRENCY})? ?[-–—]{{1,3}} ?(?:{_CURRENCY})?")  # an accountant's zero
_NO_CENTS = re.compile(r"(?<=\d[.,])[-–—]{1,2}")  # as in € 12,-
_BARE = {None: b"0123456789-", ".": b"0123456789-.eE+", ",": b"0123456789-,eE+"}
_PLAIN = re.compile(r"-?\d+\.\d+(?:[eE][-+]?\d+)?")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands}' ])\d{{3}}(?:(?P=gap)\d{{3}})*"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return re.compile(
        rf"(?=[{decimal}]?\d)(?:\d*|{western}{indian})(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?"
    )


_STYLES = {
    ".": (_pattern(".", ","), str.maketrans("", "", ",' ")),
    ",": (_pattern(",", "."), str.maketrans(",", ".", ".' ")),
}


def readings(text: str) -> tuple[dict[str, float], str]:
    """The value under each decimal mark that makes sense of the text, and its currency.

    >>> readings("€1.234,50"), readings("1,234"), readings("many")
    (({',': 1234.5}, 'EUR'), ({'.': 1234.0, ',': 1.234}, ''), ({}, ''))
    """
    text = " ".join(text.translate(_LOOKALIKES).split())
    if _DASH.fullmatch(text):
        return dict.fromkeys(_STYLES, 0.0), ""
    text = _NO_CENTS.sub("00", text)
    if text.startswith("(") and text.endswith(")") or text.endswith("-"):  # an accountant's minus
        text = "-" + text[:-1].removeprefix("(").strip()
    amount = _AMOUNT.fullmatch(text) if len(text) < 400 else None
    if amount is None or len(amount["open"]) != len(amount["close"]):
        return {}, ""
    sign = amount["sign"] + amount["inner_sign"] + "-" * len(amount["open"])
    if len(sign) > 1:
        return {}, ""
    values = {
        mark: float(sign + amount["digits"].translate(plain))
        for mark, (pattern, plain) in _STYLES.items()
        if pattern.fullmatch(amount["digits"])
    }
    if amount["after"] == "%":
        return {} if amount["before"] else {mark: x / 100 for mark, x in values.items()}, ""
    return values, currency_of(amount["before"] or amount["after"] or "")


def is_number(cell: Cell) -> bool:
    return bool(readings(str(cell))[0])


@lru_cache
def currency_of(text: str) -> str:
    """The currency that the text names, or "" if it is none."""
    name = text.strip().upper().rstrip(".") if re.fullmatch(_CURRENCY, text.strip()) else ""
    return _SAME.get(name, name)


def typed_number(text: str) -> float:
    """A number in an argument, where a point is a decimal point."""
    values, _ = readings(text)
    meant = {values["."]} if "." in values and "," not in text else set(values.values())
    if len(meant) > 1:
        raise ValueError(f"{text!r} is ambiguous; write {values['.']:g} or {values[',']:g}")
    if not meant:
        raise ValueError(f"{text!r} is not a number")
    return meant.pop()


class Numbers:
    """Reads a table's number columns, holding them to one decimal mark.

    In all but the first, which holds rewards or capacities, true and false stand for 1 and 0.
    """

    def __init__(self, table: Grid, columns: Sequence[int], decimal: str | None) -> None:
        if decimal not in (None, *_MARK_NAMES):
            raise ValueError(f"the decimal mark must be '.' or ',', not {decimal!r}")
        self.table, self.columns, self.decimal = table, columns, decimal
        self.notes: list[str] = []
        self._reason = f"{option('decimal')} says so"
        self._currencies: dict[int, dict[str, list[int]]] = {}  # the rows, by column and currency
        self._looked_ahead = False

    def read_many(
        self, rows: Sequence[int], column: int, cells: Sequence[Cell], faults: dict[int, str]
    ) -> Floats:
        """The numbers in a run of cells, with NaN for one that is empty or among the `faults`."""
        with suppress(ValueError, OverflowError):
            values = np.fromiter(map(float, self._bare(cells)), float, len(cells))
            if not np.isinf(values).any():
                return values
        read: list[float | None] = []
        for row, cell in zip(rows, cells, strict=True):
            try:
                read.append(self.read(row, column, cell))
            except ValueError as error:
                read.append(None)
                faults.setdefault(row, str(error))
        return np.array(read, dtype=float)

    def _bare(self, cells: Sequence[Cell]) -> Sequence[Cell]:
        """The cells as `float` takes them, or a `ValueError` unless it would agree with `read`."""
        if self.table.sheet.separator is None:
            if set(map(type, cells)) <= {int, float}:
                return cells
            raise ValueError
        if "".join(cells).encode().translate(None, _BARE[self.decimal]):
            raise ValueError
        if self.decimal == ",":
            return [cell.replace(",", ".") or "nan" for cell in cells]
        return cells if all(cells) else [cell or "nan" for cell in cells]

    def read(self, row: int, column: int, cell: Cell) -> float | None:
        """The number in a cell, or None if it is empty."""
        if type(cell) is str:
            if cell.isdecimal() or (self.decimal == "." and _PLAIN.fullmatch(cell)):
                value = float(cell)
            elif is_empty(cell):
                return None
            else:
                value = self._parse(row, column, cell)
        elif type(cell) in (int, float, Decimal):
            value = float(str(cell))  # too large an int becomes inf, and not an exception
        else:
            value = self._truth(row, column, cell)
        if not math.isfinite(value):
            problem = f"found {quoted(cell)}, which is too large; use a larger unit"
            raise self.table.error(row, problem, column)
        return value

    def _parse(self, row: int, column: int, cell: str) -> float:
        values, currency = readings(cell)
        if not values:
            return self._truth(row, column, cell)
        if currency:
            self._currencies.setdefault(column, {}).setdefault(currency, []).append(row)
        if self.decimal is None:
            if len(values) == 1:
                self._settle(next(iter(values)), row, cell)
            elif values["."] != values[","]:
                self._look_ahead(row, column, cell, values)
        mark = self.decimal or "."
        if mark not in values:
            problem = (
                f"found {quoted(cell)}, but the decimal mark is a {_MARK_NAMES[mark]} "
                f"({self._reason}); write every number the same way"
            )
            raise self.table.error(row, problem, column)
        return values[mark]

    def _settle(self, mark: str, row: int, cell: str) -> None:
        self.decimal, self._reason = mark, f"row {row} has {quoted(cell)}"
        if mark == ",":
            self.notes.append(f"{self.table.sheet.name} has decimal commas ({self._reason})")

    def _look_ahead(self, row: int, column: int, cell: str, values: dict[str, float]) -> None:
        """Let another number in the table say which mark this ambiguous one uses."""
        again, self._looked_ahead = self._looked_ahead, True
        plain = self.table.sheet.separator == "," and not again  # 1.234 has its usual meaning
        for other_row, cells in () if again else self.table.rows({}):
            for other in (cells[index] for index in self.columns):
                if isinstance(other, str) and ("." in other or "," in other):
                    marks, _ = readings(other)
                    if len(marks) == 1:
                        return self._settle(next(iter(marks)), other_row, other)
                    plain = plain and (not marks or bool(_PLAIN.fullmatch(other.strip())))
        point = f"{option('decimal', '.', 'point')} if it means {values['.']:g}"
        comma = f"{option('decimal', ',', 'comma')} if it means {values[',']:g}"
        if not plain:
            problem = f"{quoted(cell)} is ambiguous; give {point}, or {comma}"
            raise self.table.error(row, problem, column)
        self._settle(".", row, cell)
        doubt = f"{quoted(cell)} is read as {values['.']:g}; give {comma}"
        self.notes.append(str(self.table.error(row, doubt, column)))

    def check_currencies(self, rows: Ints) -> None:
        """Hold each column to one currency in these rows."""
        for column, rows_in in self._currencies.items():
            used = ((np.intersect1d(own, rows), name) for name, own in rows_in.items())
            firsts = sorted((own[0], name) for own, name in used if own.size)
            for row, name in firsts[1:2]:
                problem = f"found {name}, but row {firsts[0][0]} is in {firsts[0][1]}"
                raise self.table.error(row, f"{problem}; use one currency", column)

    def _truth(self, row: int, column: int, cell: Cell) -> float:
        if column != self.columns[0] and fold(cell) in TRUE | FALSE:
            return float(fold(cell) in TRUE)
        fix = "write a number there, or delete the row"
        if str(cell).startswith("="):
            fix = "the formula has no stored result, so recalculate it in a spreadsheet and save"
        raise self.table.error(row, f"found {quoted(cell)}, which is not a number; {fix}", column)
