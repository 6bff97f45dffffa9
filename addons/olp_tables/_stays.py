"""Rows that need their stock in each of a run of periods, and earlier seasons of them."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy import sparse

from olp._support.arguments import Ints, Matrix
from olp_tables._columns import Columns, Labels
from olp_tables._dates import has_times, read_periods
from olp_tables._evidence import words_of
from olp_tables._words import HOURS

MAX_RESOURCES = 100_000  # periods times kinds of stock
MAX_ENTRIES = 20_000_000  # demands above 0, counted in each period
_YEAR = 365.2425


@dataclass(frozen=True)
class Stays:
    """Each row's first period, and the first that it no longer needs."""

    name: str
    first: Ints
    stop: Ints
    dated: bool

    def periods(self, kinds: int) -> Ints:
        """Those that some stay needs, in order."""
        order = self.first.argsort()
        first, reach = self.first[order], np.maximum.accumulate(self.stop[order])
        fresh = np.maximum(first, np.concatenate([first[:1], reach[:-1]]))
        if (count := int((reach - fresh).sum())) * kinds > MAX_RESOURCES:
            raise ValueError(
                f"{self.name}: {count:,} periods with {kinds:,} kind(s) of stock is past the limit "
                f"of {MAX_RESOURCES:,} in all; check the longest stay, or count in longer periods"
            )
        return _ranges(fresh, reach - fresh)

    def label(self, period: int) -> str:
        return str(date.fromordinal(period) if self.dated else period)

    def spread(self, demands: Matrix, periods: Ints, shift: int = 0) -> sparse.csr_array:
        """Repeat each row's demands in each of its periods: a block of columns for each kind."""
        entries = sparse.csr_array(demands).tocoo()
        first, stop = (periods.searchsorted(ends + shift) for ends in (self.first, self.stop))
        lengths = (stop - first)[entries.row].astype(np.int64)
        if lengths.sum() > MAX_ENTRIES:
            raise ValueError(
                f"{self.name}: the stays need stock {lengths.sum():,} times, past the limit of "
                f"{MAX_ENTRIES:,}; use fewer rows, or count in longer periods"
            )
        columns = _ranges(entries.col * periods.size + first[entries.row], lengths)
        ends = np.bincount(entries.row + 1, lengths, self.first.size + 1).cumsum().astype(np.int32)
        parts = entries.data.repeat(lengths.astype(np.intp)), columns.astype(np.int32), ends
        return sparse.csr_array(parts, (self.first.size, demands.shape[1] * periods.size))

    def line_up(self, season: "Stays") -> tuple[int, str]:
        """How many periods to add so that these stays fall in a later season, and that in words."""
        if self.dated != season.dated:
            raise ValueError(f"{self.name} and {season.name} must both have dates, or both numbers")
        low, high, gap = (
            season.first.min(),
            season.first.max(),
            season.first.min() - self.first.min(),
        )
        shifts = [0]
        if self.dated:
            years = range(int((low - self.first.max()) // _YEAR), int(gap // _YEAR) + 2)
            shifts = sorted((7 * round(year * _YEAR / 7) for year in years), key=abs)
        starts = np.unique(self.first)
        shared = [np.count_nonzero((low <= starts + s) & (starts + s <= high)) for s in shifts]
        if 2 * max(shared) > min(starts.size, np.unique(season.first).size):
            shift, aim = shifts[np.argmax(shared)], "the same weekdays at the same time of year"
        elif self.dated:
            shift, aim = 7 * round(gap / 7), "the same weekdays, with the first weeks together"
        else:
            shift, aim = int(gap), "this season's, with the first starts together"
        what, unit = ("dates", "day") if self.dated else ("periods", "period")
        if shift == 0:
            warning = ", so if it holds this season's own bids, the forecast sees them in advance"
            return 0, f"its {what} are taken as they are{warning * self.dated}"
        return shift, (
            f"its {what} are moved {abs(shift):,} {unit}{'s' * (abs(shift) > 1)} "
            f"{'later' if shift > 0 else 'earlier'}, onto {aim} "
            f"({self.label(starts[0])} stands for {self.label(starts[0] + shift)})"
        )


def read_stays(read: Columns, columns: list[Labels], order: str | None) -> Stays:
    """From the starts and the ends, or else with the last column of numbers for the lengths."""
    (first, *end), dated = read_periods(read, columns, order)
    timed, hours = dated and any(map(has_times, columns)), ""
    if dated:
        hours = "; with dates a period is a whole day, so for shorter ones, number the periods"
    lengths: np.ndarray
    if end:
        lengths, column = end[0] - first, columns[1].column
        problem = "the end is the day of leaving, or the first period not needed, so it must be "
        problem += "later than the start" + hours
    else:
        lengths, column = read.values[:, -1], read.numbers.columns[-1]
        problem = "a length must be a whole number of periods, 1 or more"
        if dated and {*words_of(str(read.table.header[column]))} & {*HOURS.split()}:
            read.question(read.fault(first > 0, column, f", which would be read as days{hours}"))
    read.refuse(~((lengths >= 0) & (lengths % 1 == 0)), column, problem)
    limit = f"the stay is longer than the limit of {MAX_RESOURCES:,} periods"
    read.refuse(lengths > MAX_RESOURCES, column, limit)
    stop, none = first + lengths.astype(np.int64), lengths == 0
    read.refuse(dated & (stop > date.max.toordinal()), column, "the stay ends after the year 9999")
    # A hotel lets a room for the day now and then. Where that is common, these are jobs of hours.
    if 2 * none.sum() >= none.size or timed and none.sum() > 1 + none.size / 10:
        read.question(read.fault(none, column, problem))
    read.leave_out(none, "for lasting no nights or periods, and so needing no capacity")
    if timed:
        read.note(" has times of day, which are ignored: periods and lengths are whole days")
    if dated and first.size >= 50 and first[0] < first[-1] and (np.diff(first) >= 0).all():
        read.note(" is sorted by start, and that is taken as the order of booking")
    return Stays(read.table.sheet.name, first[~none], stop[~none], dated)


def _ranges(starts: Ints, lengths: Ints) -> Ints:
    """Runs of consecutive numbers, one after another."""
    values = (starts - lengths.cumsum() + lengths).repeat(lengths.astype(np.intp))
    values += np.arange(values.size)
    return values
