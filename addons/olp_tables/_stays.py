"""Rows that need their stock in each of a run of periods."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy import sparse

from olp._support.arguments import Bools, Floats, Ints, Matrix
from olp_tables._columns import BidRows, TextColumn, listed
from olp_tables._dates import read_periods
from olp_tables._times import MINUTE, NANOSECONDS_A_DAY, time_of_day
from olp_tables._totals.labels import words_of
from olp_tables._words import HOURS

MAX_RESOURCES = 100_000  # periods times kinds of stock
MAX_ENTRIES = 20_000_000  # demands above 0, counted in each period

_LONGER_PERIODS = (
    "count in longer periods: to turn seconds into hours, divide by 3600, "
    "and round the starts down and the ends or lengths up"
)
_WHOLE_DAYS = "; with dates a period is a whole day, so for shorter ones, number the periods"
_FEWEST_SORTED = 50  # rows, below which starts may be in order by chance


@dataclass(frozen=True)
class Stays:
    """Each row's `first` period, and the first that it no longer needs, its `stop`.

    If they are `dated`, a period is the ordinal of a day. `name` is that of the table.
    """

    name: str
    first: Ints
    stop: Ints
    dated: bool

    def periods(self, kinds: int) -> Ints:
        """The periods that some stay needs, in order, if there are not too many for the kinds."""
        order = self.first.argsort()
        first = self.first[order]
        # Taken by their starts, each stay adds the periods beyond those that are covered so far.
        covered_to = np.maximum.accumulate(self.stop[order])
        first_new = np.maximum(first, np.append(first[0], covered_to[:-1]))
        added = covered_to - first_new
        if int(added.sum()) * kinds > MAX_RESOURCES:
            raise ValueError(
                f"{self.name}: {added.sum():,} periods with {kinds:,} kind(s) of stock is past the "
                f"limit of {MAX_RESOURCES:,} in all; check the longest stay, or {_LONGER_PERIODS}"
            )
        return _ranges(first_new, added)

    def label(self, period: int) -> str:
        return str(date.fromordinal(period) if self.dated else period)

    def spread(self, demands: Matrix, periods: Ints, shift: int = 0) -> sparse.csr_array:
        """Repeat each row's demands in those of the `periods` that it needs, once it is shifted.

        The result has a block of columns for each kind of stock, with a column for each period.
        """
        entries = sparse.csr_array(demands).tocoo()  # in the order of the rows
        first = periods.searchsorted(self.first + shift)[entries.row]
        stop = periods.searchsorted(self.stop + shift)[entries.row]
        lengths = stop - first
        needed = lengths.sum(dtype=np.int64)
        if needed > MAX_ENTRIES:
            raise ValueError(
                f"{self.name}: the stays need stock {needed:,} times, past the limit of "
                f"{MAX_ENTRIES:,}; use fewer rows, or {_LONGER_PERIODS}"
            )
        rows, kinds = demands.shape
        amounts = entries.data.repeat(lengths)
        columns = _ranges(entries.col * periods.size + first, lengths).astype(np.int32)
        row_ends = np.bincount(entries.row + 1, lengths, rows + 1).cumsum().astype(np.int32)
        return sparse.csr_array((amounts, columns, row_ends), shape=(rows, kinds * periods.size))


def read_stays(bids: BidRows, start: str, end: str | None, order: str | None) -> Stays:
    """The stays, from their starts and their ends or else the last column of numbers.

    A stay of no nights is left out of `bids`. `order` is that of day, month and year, if given.
    """
    columns = [bids.text(title) for title in (start, end) if title is not None]
    periods, dated = read_periods(bids, columns, order)
    first = periods[0]
    timed = dated and bool(_times_of_day(columns[0]).any())

    lengths: np.ndarray
    if end is None:
        column = bids.numbers.columns[-1]
        problem = "a length must be a whole number of periods, 1 or more"
        lengths = _given_lengths(bids, column, dated)
    else:
        column = columns[1].index
        problem = "the end is the day of leaving, or the first period not needed, so it must be "
        problem += "later than the start"
        lengths = periods[1] - first
        if dated:
            problem += _WHOLE_DAYS
            times = _times_of_day(columns[1])
            takes_last_day = _ends_with_its_day(bids, times)
            lengths = lengths + takes_last_day
            timed = timed or bool(times[~takes_last_day].any())

    bids.refuse(~((lengths >= 0) & (lengths % 1 == 0)), column, problem)
    too_long = f"the stay is longer than the limit of {MAX_RESOURCES:,} periods"
    bids.refuse(lengths > MAX_RESOURCES, column, f"{too_long}; mend it, or {_LONGER_PERIODS}")
    stop = first + lengths.astype(np.int64)
    if dated:
        bids.refuse(stop > date.max.toordinal(), column, "the stay ends after the year 9999")

    no_nights = lengths == 0
    if _are_jobs_of_hours(no_nights, timed):
        bids.refuse_damage(no_nights, column, problem)
    bids.leave_out(no_nights, "for lasting no nights or periods, and so needing no capacity")
    if timed:
        bids.note("its times of day are ignored: periods and lengths are whole days")
    if dated and _is_sorted(first):
        bids.note("it is sorted by start, and that is taken as the order of booking")
    return Stays(bids.name, first[~no_nights], stop[~no_nights], dated)


def _times_of_day(column: TextColumn) -> Ints:
    return column.by_row([time_of_day(cell) for cell in column.cells])


def _ends_with_its_day(bids: BidRows, times: Ints) -> Bools:
    """An end at 23:59:59 is how many systems write "up to and including that day"."""
    late = times >= NANOSECONDS_A_DAY - MINUTE
    if late.any():
        rows = listed(bids.row_numbers[late])
        bids.note(f"a stay that ends at 23:59 or later needs that day too, as in {rows}")
    return late


def _given_lengths(bids: BidRows, column: int, dated: bool) -> Floats:
    if dated and not HOURS.isdisjoint(words_of(str(bids.table.header[column]))):
        every_row = np.ones(len(bids), dtype=bool)
        bids.refuse_damage(every_row, column, f", which would be read as days{_WHOLE_DAYS}")

    # Two nights across a change of the clocks last 47 or 49 hours.
    lengths = bids.values[:, -1]
    days = lengths.round()
    an_hour_off = (days > 0) & (abs(abs(lengths - days) - 1 / 24) < 1e-4)
    if an_hour_off.any():
        rows = listed(bids.row_numbers[an_hour_off])
        bids.note(f"a length that is an hour off whole days is rounded, as in {rows}")
    return np.where(an_hour_off, days, lengths)


def _are_jobs_of_hours(no_nights: Bools, timed: bool) -> bool:
    """A hotel lets a room for the day now and then. Where that is common, these are no stays."""
    count = int(no_nights.sum())
    return 2 * count >= no_nights.size or (timed and count > 1 + no_nights.size / 10)


def _is_sorted(first: Ints) -> bool:
    if first.size < _FEWEST_SORTED or first[0] == first[-1]:
        return False
    return bool((np.diff(first) >= 0).all())


def _ranges(starts: Ints, lengths: Ints) -> Ints:
    """Runs of consecutive numbers, one after another.

    >>> _ranges(np.array([5, 1]), np.array([2, 3])).tolist()
    [5, 6, 1, 2, 3]
    """
    places = lengths.cumsum() - lengths  # where each run begins in the result
    values = (starts - places).repeat(lengths.astype(np.intp))
    values += np.arange(values.size)
    return values
