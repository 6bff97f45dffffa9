"""The rows that the user asks for, in the order that they ask for."""

import operator
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from olp._support.arguments import Bools, Floats
from olp_tables._amounts import is_number, typed_number
from olp_tables._columns import BidRows, TextColumn
from olp_tables._dates import are_dates
from olp_tables._files.sheet import Cell, fold, is_empty, quoted, quoted_list
from olp_tables._moments import is_whole_day, read_moments, typed_moment
from olp_tables._numbers import Numbers
from olp_tables._options import option
from olp_tables._times import NANOSECONDS_A_DAY

Where = str | Iterable[str] | Mapping[str, Any]

_ORDERINGS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_CONDITION = re.compile(
    r"""
    \s* (?P<column>.+?)
    \s* (?P<sign>[!<>=]=|[<>=]) (?![<>=])
    \s* (?P<quote>["']?) (?P<value>.*?) (?P=quote) \s*
    """,
    re.VERBOSE | re.DOTALL,
)
_FLOAT_DIGITS = 15
_BARE_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")


class Condition(NamedTuple):
    """A filter, such as nights >= 2."""

    column: str
    sign: str
    value: str

    @property
    def is_ordering(self) -> bool:
        return self.sign in _ORDERINGS

    @property
    def as_asked(self) -> str:
        return option("where", f"{self.column}{self.sign}{self.value}")

    def compare(self, cells: Any, value: Any) -> Bools:
        """Compare by the sign. For != this tests equality, which the caller then negates."""
        return _ORDERINGS.get(self.sign, operator.eq)(cells, value)


def parse_conditions(where: Where | None) -> list[Condition]:
    """Those with = and != come first, since they may rid a column of what is not a number."""
    if isinstance(where, Mapping):
        return [Condition(str(column), "=", str(value)) for column, value in where.items()]
    if isinstance(where, str) or not isinstance(where, Iterable):
        where = [where] if where else []
    return sorted(map(_parse_condition, where), key=lambda condition: condition.is_ordering)


def _parse_condition(text: str) -> Condition:
    if not isinstance(text, str):
        raise TypeError(
            "where takes conditions as text, such as 'status=ok'; "
            "for any other filter, choose a DataFrame's rows in pandas first"
        )
    parts = _CONDITION.fullmatch(text)
    if parts is None or parts["column"][-1] in "<>=":
        raise ValueError(
            f"{option('where', text)} is not a column, one of = != >= <= > <, and a value, "
            "as in status=ok; a shell needs quotation marks around one with < or >"
        )
    return Condition(parts["column"], parts["sign"].replace("==", "="), parts["value"])


def keep_where(bids: BidRows, condition: Condition, dates: str | None, earlier: bool) -> None:
    """Keep the rows that meet the condition. An `earlier` season is not held to one on dates."""
    column = bids.text(condition.column)
    filled = [cell for cell in column.cells if not is_empty(cell)]
    if filled and are_dates(filled) and (condition.is_ordering or are_dates([condition.value])):
        if earlier:
            return
        met = _compare_dates(bids, column, condition, dates)
    elif condition.is_ordering:
        met = _compare_numbers(bids, column, condition)
    else:
        met = column.by_row([fold(cell) == fold(condition.value) for cell in column.cells])
        if _is_short_number(condition.value):  # so that 7 equals 7.0
            met |= _compare_numbers(bids, column, condition)
    if condition.sign == "!=":
        met = ~met

    others = quoted_list(column.take(~met).cells, most=4)
    if not met.any():
        raise ValueError(f"{bids.name}: {condition.as_asked} leaves no row; it found only {others}")
    note = f"{condition.as_asked} keeps {met.sum():,} of {len(met):,} rows"
    bids.note(f"{note}; the others have {others}" if others else note)
    bids.keep(met)


def _is_short_number(value: str) -> bool:
    digits_only = re.fullmatch(r"-?[\d.]+", value) is not None
    return digits_only and len(value.lstrip("-")) <= _FLOAT_DIGITS and is_number(value)


def _compare_dates(
    bids: BidRows, column: TextColumn, condition: Condition, dates: str | None
) -> Bools:
    """Times are compared by their own clocks, unless the condition names a time zone."""
    wanted = typed_moment(condition.value, dates)
    if wanted is None:
        raise ValueError(
            f"{condition.as_asked}, on a column of dates: write the date like 2026-07-31"
        )
    moments = read_moments(bids, column, dates, utc=wanted.offset is not None)
    if is_whole_day(condition.value):
        met = condition.compare(moments // NANOSECONDS_A_DAY, wanted.utc // NANOSECONDS_A_DAY)
    else:
        met = condition.compare(moments, wanted.utc)
    return met & ~column.empty()


def _compare_numbers(bids: BidRows, column: TextColumn, condition: Condition) -> Bools:
    if condition.value and _need_every_digit([*column.cells, condition.value]):
        return condition.compare(_decimals(column), Decimal(condition.value)) & ~column.empty()
    try:
        wanted = typed_number(condition.value)
    except ValueError as error:
        raise ValueError(
            f"{condition.as_asked}, on a column that does not hold dates: {error}"
        ) from None
    return condition.compare(_floats(bids, column, strict=condition.is_ordering), wanted)


def put_in_order(bids: BidRows, title: str, dates: str | None) -> None:
    """Sort the rows by a column, the least or the earliest first. Ties stay as they were."""
    column = bids.text(title)
    fix = f"fill it in, or leave such rows out with {option('where', f'{title}!=')}"
    bids.refuse(column.empty(), column.index, f"the row has no place in the order, so {fix}")
    if are_dates(column.cells):
        keys = read_moments(bids, column, dates, utc=True)
    elif _need_every_digit(column.cells):
        keys = _decimals(column)
    else:
        keys = _floats(bids, column, strict=True)
    bids.keep(keys.argsort(kind="stable"))


def _need_every_digit(cells: list[Cell]) -> bool:
    """Whether these are bare numbers that a float would round, such as IDs or timestamps."""
    texts = [text for cell in cells if (text := str(cell).strip())]
    is_long = any(len(text) > _FLOAT_DIGITS for text in texts)
    return is_long and all(map(_BARE_NUMBER.fullmatch, texts))


def _decimals(column: TextColumn) -> np.ndarray:
    return column.by_row([Decimal(str(cell).strip() or 0) for cell in column.cells])


def _floats(bids: BidRows, column: TextColumn, strict: bool) -> Floats:
    """Each row's number, or NaN. If `strict`, a cell that is filled must be a number."""
    numbers = Numbers(bids.table, [bids.numbers.columns[0], column.index], bids.numbers.decimal)
    _, first_rows = np.unique(column.codes, return_index=True)
    row_numbers = bids.row_numbers[first_rows].tolist()
    faults: dict[int, str] = {}
    values = numbers.read_many(row_numbers, column.index, column.cells, faults)
    if strict and faults:
        number = min(faults)
        cell = column.cells[row_numbers.index(number)]
        if is_number(cell):
            raise ValueError(faults[number])
        problem = "which is not a number or a date, so it cannot be put in order"
        raise bids.table.error(number, f"found {quoted(cell)}, {problem}", column.index)
    return column.by_row(values)
