"""A pandas DataFrame as a sheet, whose rows are numbered from 0, as `iloc` has them."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from olp_tables._files.grid import Grid
from olp_tables._files.sheet import Cell, Row, Sheet, whole

_CHUNK = 10_000  # rows; as Python objects, a long frame would take many times its size


def is_frame(source: object) -> bool:
    """Whether this is a pandas DataFrame, which is told without importing pandas."""
    return hasattr(source, "iloc") and hasattr(source, "columns")


def is_other_frame(source: object) -> bool:
    """Whether this is a table of another library, such as polars or Arrow."""
    return hasattr(source, "to_pandas")


def not_a_table(source: object) -> TypeError:
    """The error for a table that is neither a path nor a pandas DataFrame."""
    kind = type(source).__name__
    if is_other_frame(source):
        library = type(source).__module__.partition(".")[0]
        kind = f"a {library} {kind}; convert it with .to_pandas()"
    return TypeError(f"a table is a path or a pandas DataFrame, not {kind}")


def frame_table(frame: Any, name: str, *, numbered: bool) -> Grid:
    """A copy of the frame as a table, with its own titles or else with `numbered` columns.

    An index counts as columns, unless it only numbers the rows or repeats a column.
    """
    if numbered:
        frame = frame.set_axis(range(1, frame.shape[1] + 1), axis=1)
    index = frame.index
    only_numbers_rows = index.names == [None] and index.tolist() == list(range(len(index)))
    repeats_a_column = not set(index.names).isdisjoint(frame.columns)
    frame = frame.reset_index(drop=only_numbers_rows or repeats_a_column)

    def rows() -> Iterator[Row]:
        for first in range(0, len(frame), _CHUNK):
            chunk = frame.iloc[first : first + _CHUNK]
            columns = [_cells(column) for _, column in chunk.items()]
            yield from enumerate(map(list, zip(*columns, strict=True)), first)

    return Grid(Sheet(name, rows), header_row=-1, header=[*map(_title, frame.columns)])


def _title(column: Any) -> Cell:
    """The levels of a column's name, joined."""
    return " ".join(map(str, column)).strip() if type(column) is tuple else column


def _cells(column: Any) -> Iterable[Cell]:
    cells = column.astype(object).where(column.notna(), "").tolist()
    plain_already = column.dtype.kind in "biuM"  # truth values, integers and times
    return cells if plain_already else map(_cell, cells)


def _cell(value: Any) -> Cell:
    """The value as a workbook would hold it, but with every digit of a long number."""
    if isinstance(value, timedelta):  # as a departure less an arrival is
        return whole(value / timedelta(days=1))
    if isinstance(value, np.integer | np.floating | np.bool_):
        return whole(value.item())
    if isinstance(value, Decimal) and value.is_finite():
        if value == value.to_integral_value():
            return int(value)
        if Decimal(str(float(value))) == value:
            return float(value)
    return whole(value)
