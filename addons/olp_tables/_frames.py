"""A pandas DataFrame as a sheet, whose rows are numbered from 0, as `iloc` has them."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from decimal import Decimal
from typing import Any

from olp_tables._files.sheet import Cell, Row, Sheet, whole
from olp_tables._files.table import Grid

_CHUNK = 10_000  # rows; as Python objects, a long frame would take many times its size


def is_frame(source: object) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "columns")


def frame_table(frame: Any, name: str, numbered: bool) -> Grid:
    """An index counts as columns, unless it only numbers the rows or repeats a column."""
    index = frame.index
    frame = frame.set_axis(range(1, frame.shape[1] + 1), axis=1) if numbered else frame
    if index.names == [None] and index.tolist() == list(range(len(index))):
        frame = frame.copy()
    else:
        frame = frame.reset_index(drop=bool({*index.names} & {*frame.columns}))

    def rows() -> Iterator[Row]:
        for first in range(0, len(frame), _CHUNK):
            columns = (column for _, column in frame.iloc[first : first + _CHUNK].items())
            cells = map(_cells, columns)
            yield from enumerate(map(list, zip(*cells, strict=True)), first)

    header = [" ".join(map(str, t)).strip() if type(t) is tuple else t for t in frame.columns]
    return Grid(Sheet(name, rows), -1, header)


def _cells(column: Any) -> Iterable[Cell]:
    cells = column.astype(object).where(column.notna(), "").tolist()
    return cells if column.dtype.kind in "biuM" else map(_cell, cells)


def _cell(value: Any) -> Cell:
    if isinstance(value, timedelta):  # as a departure less an arrival is
        value = value / timedelta(days=1)
    return whole(float(value) if isinstance(value, Decimal) else value)
