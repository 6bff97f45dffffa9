"""Dates with their times, as nanoseconds since 1970, to compare and to sort by."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from olp_tables._calendar import meanings
from olp_tables._columns import BidRows, TextColumn
from olp_tables._dates import read_days
from olp_tables._files.sheet import Cell, is_empty, quoted
from olp_tables._times import (
    NANOSECONDS_A_DAY,
    cell_text,
    has_time,
    is_only_time,
    time_of_day,
    zone_offset,
)

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND = timedelta(microseconds=1)
_NANOSECOND_DIGITS = re.compile(r"[.,]\d{6}(\d{1,3})")


class Moment(NamedTuple):
    """A time by its own clock, and how far that is ahead of UTC, if it says."""

    clock: int
    offset: int | None

    @property
    def utc(self) -> int:
        return self.clock - (self.offset or 0)


def read_moments(bids: BidRows, column: TextColumn, order: str | None, utc: bool) -> np.ndarray:
    """Each row's time: in `utc`, or else by its own clock. An empty cell is left to the caller."""
    try:  # much the quickest, where every row has a time of its own
        moments = [_iso_moment(cell) for cell in column.cells]
    except ValueError:
        moments = _typed_moments(bids, column, order)
    if utc:
        _note_missing_zones(bids, column, moments)

    times = [moment.utc if utc else moment.clock for moment in moments]
    try:
        return column.by_row(np.array(times, dtype=np.int64))
    except OverflowError:  # centuries away
        return column.by_row(np.array(times, dtype=object))


def typed_moment(value: str, order: str | None) -> Moment | None:
    """The date or time in an argument, or None unless it has just one meaning."""
    text = cell_text(value)
    if is_only_time(text):
        return _moment(_EPOCH.toordinal(), value)
    days = {day for each, day in meanings(text).items() if order in (None, each)}
    return _moment(days.pop(), value) if len(days) == 1 else None


def is_whole_day(value: str) -> bool:
    """Whether a date in an argument has no time, not even 00:00:00."""
    return not has_time(value.lower().strip())


def _iso_moment(cell: Cell) -> Moment:
    text = str(cell).strip() or _EPOCH.isoformat()
    parsed = datetime.fromisoformat(text)
    clock = (parsed.replace(tzinfo=None) - _EPOCH) // _MICROSECOND * 1000
    if finer := _NANOSECOND_DIGITS.search(text):
        clock += int(finer[1].ljust(3, "0"))
    offset = parsed.utcoffset()
    return Moment(clock, None if offset is None else offset // _MICROSECOND * 1000)


def _typed_moments(bids: BidRows, column: TextColumn, order: str | None) -> list[Moment]:
    days = np.full(len(column.cells), _EPOCH.toordinal())
    if not all(is_empty(cell) or is_only_time(cell_text(cell)) for cell in column.cells):
        [day_in_each_row] = read_days(bids, [column], order)
        days[column.codes] = day_in_each_row
    return [_moment(day, cell) for day, cell in zip(days.tolist(), column.cells, strict=True)]


def _moment(day: int, cell: Cell) -> Moment:
    midnight = (day - _EPOCH.toordinal()) * NANOSECONDS_A_DAY
    return Moment(midnight + time_of_day(cell), zone_offset(cell))


def _note_missing_zones(bids: BidRows, column: TextColumn, moments: list[Moment]) -> None:
    if all(moment.offset is None for moment in moments):
        return
    for cell, moment in zip(column.cells, moments, strict=True):
        if moment.offset is None and not is_empty(cell):
            bids.note(f"{quoted(cell)} has no time zone, though others do, and is taken as UTC")
            return
