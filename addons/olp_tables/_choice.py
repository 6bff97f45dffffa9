"""The rows that the user asks for, in the order that they ask for."""

import operator
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from olp_tables._columns import Columns, Labels
from olp_tables._dates import DAY, are_dates, read_moments, typed_moment
from olp_tables._files.sheet import fold, quoted
from olp_tables._numbers import Numbers, readings, typed_number
from olp_tables._options import option

Where = str | Iterable[str] | Mapping[str, Any]

_ORDERINGS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_CONDITION = re.compile(r"""\s*(.+?)\s*([!<>=]=|[<>=])(?![<>=])\s*(["']?)(.*?)\3\s*""", re.DOTALL)


class Condition(NamedTuple):
    column: str
    sign: str
    value: str


def conditions(where: Where | None) -> list[Condition]:
    """Those with = and != come first, since they may rid a column of what is not a number."""
    if isinstance(where, Mapping):
        return [Condition(str(column), "=", str(value)) for column, value in where.items()]
    if isinstance(where, str) or not isinstance(where, Iterable):
        where = [where] if where else []
    found = []
    for text in where:
        if not isinstance(text, str):
            raise TypeError(
                "where takes conditions as text, such as 'status=ok'; "
                "for any other filter, choose a DataFrame's rows in pandas first"
            )
        if not (parts := _CONDITION.fullmatch(text)) or parts[1][-1] in "<>=":
            raise ValueError(
                f"{option('where', text)} is not a column, one of = != >= <= > <, and a value, "
                "as in status=ok; a shell needs quotation marks around one with < or >"
            )
        found.append(Condition(parts[1], parts[2].replace("==", "="), parts[4]))
    return sorted(found, key=lambda condition: condition.sign in _ORDERINGS)


def keep_where(read: Columns, condition: Condition, dates: str | None, earlier: bool) -> None:
    """An `earlier` season is not held to this one's dates."""
    (name, sign, value), asked = condition, option("where", "".join(condition))
    labels = read.labels[read.table.columns([name])[0]]
    filled, met = ~labels.empty(), np.zeros(len(read.rows), dtype=bool)
    if sign not in _ORDERINGS:
        met = np.array([fold(cell) == fold(value) for cell in labels.cells])[labels.codes]
    compare = _ORDERINGS.get(sign, operator.eq)
    dated = filled.any() and are_dates(labels.take(filled).cells)
    if dated and (sign in _ORDERINGS or are_dates([value])):
        if earlier:
            return
        moment, whole_day = typed_moment(value, dates, asked)
        moments = read_moments(read, labels, dates, local=True)
        met = filled & compare(moments // DAY * DAY if whole_day else moments, moment)
    elif sign in _ORDERINGS or re.fullmatch(r"-?[\d.]{1,15}", value) and readings(value)[0]:
        try:
            number = typed_number(value)
        except ValueError as error:
            raise ValueError(f"{asked}, on a column that does not hold dates: {error}") from None
        met |= filled & compare(_numbers(read, labels, strict=sign in _ORDERINGS), number)
    met = ~met if sign == "!=" else met
    others = labels.take(~met).cells
    held = ", ".join(map(quoted, others[:4])) + ", ..." * (len(others) > 4)
    if not met.any():
        raise ValueError(f"{read.table.sheet.name}: {asked} leaves no row; it found only {held}")
    rest = f"; the others have {held}" if held else ""
    read.note(f": {asked} keeps {met.sum():,} of {len(met):,} rows{rest}")
    read.keep(met)


def put_in_order(read: Columns, name: str, dates: str | None) -> None:
    """The least or the earliest first. Ties stay as they were."""
    labels = read.labels[read.table.columns([name])[0]]
    fix = f"fill it in, or leave such rows out with {option('where', f'{name}!=')}"
    read.refuse(labels.empty(), labels.column, f"the row has no place in the order, so {fix}")
    if are_dates(labels.cells):
        keys = read_moments(read, labels, dates, local=False)
    elif all(str(cell).isdecimal() for cell in labels.cells):  # a float would round a long ID
        keys = np.array([int(cell) for cell in labels.cells], dtype=object)[labels.codes]
    else:
        keys = _numbers(read, labels, strict=True)
    read.keep(keys.argsort(kind="stable"))


def _numbers(read: Columns, labels: Labels, strict: bool) -> np.ndarray:
    numbers = Numbers(read.table, [read.numbers.columns[0], labels.column], read.numbers.decimal)
    rows, faults = read.rows[np.unique(labels.codes, return_index=True)[1]], dict[int, str]()
    values = numbers.read_many(rows.tolist(), labels.column, labels.cells, faults)
    if strict:
        fix = "not a number or a date, so it cannot be put in order"
        read.stop_at({row: re.sub("not a number;.*", fix, said) for row, said in faults.items()})
    return values[labels.codes]
