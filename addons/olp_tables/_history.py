"""Put an earlier season on this season's resources, and say how that was done."""

from dataclasses import replace

import numpy as np

from olp._support.arguments import Ints
from olp_tables._season import Season
from olp_tables._stays import Stays

_YEAR = 365.2425  # days


def lined_up(earlier: Season, season: Season, periods: Ints) -> tuple[Season, str]:
    """The earlier season with demands on this season's resources, and a sentence on how.

    With stays, `periods` has those of this season. A stay that needs none of them is dropped.
    """
    repeated = _has_the_same_bids(earlier, season)
    if earlier.stays is None or season.stays is None:
        warning = _warn(earlier, repeated, same_dates=False)
        return earlier, f"its resources are matched by name{warning}"

    shift, aim = _shift(earlier.stays, season.stays)
    how = _shift_in_words(earlier.stays, shift, aim)
    demands = earlier.stays.spread(earlier.demands, periods, shift)
    inside = np.flatnonzero(np.diff(demands.indptr))
    count = len(earlier.bids)
    if inside.size == 0:
        raise ValueError(f"{earlier.bids.name}: no stay falls in this season when {how}")
    if inside.size < count:
        how += f"; {count - inside.size:,} of its {count:,} rows then need nothing in this season"
    how += _warn(earlier, repeated, same_dates=shift == 0 and earlier.stays.dated)

    earlier.bids.keep(inside)
    arrivals = None if earlier.arrivals is None else earlier.arrivals[inside]
    return replace(earlier, demands=demands[inside], arrivals=arrivals), how


def _has_the_same_bids(earlier: Season, season: Season) -> bool:
    """Whether the two tables have the same rewards, demands and stays, in whatever order."""

    def summary(each: Season) -> list[np.ndarray]:
        parts = [np.sort(each.rewards), each.demands.sum(axis=0).round(6)]
        if each.stays is not None:
            parts += [np.sort(each.stays.first), np.sort(each.stays.stop)]
        return parts

    return all(map(np.array_equal, summary(earlier), summary(season)))


def _warn(earlier: Season, repeated: bool, same_dates: bool) -> str:
    """Make a note if the forecast may know the future, and return its words as a clause."""
    if repeated:
        warning = "it holds the same bids as this season, so the forecast sees them in advance"
    elif same_dates:
        warning = "if it holds this season's own bids, the forecast sees them in advance"
    else:
        return ""
    earlier.bids.note(f"as history, {warning}")
    return f"; {warning}"


def _shift(earlier: Stays, season: Stays) -> tuple[int, str]:
    """How many periods to add so that the earlier stays fall in this season, and onto what."""
    if earlier.dated != season.dated:
        raise ValueError(f"{earlier.name} and {season.name} must both have dates, or both numbers")
    opening, closing = season.first.min(), season.first.max()
    gap = int(opening - earlier.first.min())

    shifts = [0]
    if earlier.dated:
        fewest_years = int((opening - earlier.first.max()) // _YEAR)
        years = range(fewest_years, int(gap // _YEAR) + 2)
        shifts = sorted((_whole_weeks(year * _YEAR) for year in years), key=abs)
    starts = np.unique(earlier.first)

    def overlap(shift: int) -> int:
        return int(np.count_nonzero((opening <= starts + shift) & (starts + shift <= closing)))

    best = max(shifts, key=overlap)
    if 2 * overlap(best) > min(starts.size, np.unique(season.first).size):
        return best, "the same weekdays at the same time of year"
    if earlier.dated:
        return _whole_weeks(gap), "the same weekdays, with the first weeks together"
    return gap, "this season's, with the first starts together"


def _whole_weeks(days: float) -> int:
    return 7 * round(days / 7)


def _shift_in_words(stays: Stays, shift: int, aim: str) -> str:
    what, unit = ("dates", "day") if stays.dated else ("periods", "period")
    if shift == 0:
        return f"its {what} are taken as they are"
    if abs(shift) > 1:
        unit += "s"
    direction = "later" if shift > 0 else "earlier"
    first = int(stays.first.min())
    example = f"{stays.label(first)} stands for {stays.label(first + shift)}"
    return f"its {what} are moved {abs(shift):,} {unit} {direction}, onto {aim} ({example})"
