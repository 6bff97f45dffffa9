"""Tell a row of totals or averages from a bid, by the odds against its numbers being chance.

A search yields claims: that some rows sum up others, at some odds. Long odds leave the rows out,
and the search begins again without them. Shorter ones keep the rows, and earn a note.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from math import prod

import numpy as np

from olp._support.arguments import Bools, Floats, Ints
from olp_tables._evidence import (
    BARE,
    BLANK,
    DATELESS,
    KIND,
    MANY,
    ROUNDING,
    TRUSTED,
    WEIGHT,
    odds,
    shown_to,
    step_of,
)

_SURE, _DOUBTFUL = 100_000, 50  # the odds that leave a row out, and those that earn a note
_MOST = 100  # passes over the table, and rows weighed one by one in each
_EDGE = 8  # rows of figures above or below the bids
_IS_SUM = KIND == "sum"

Claim = tuple[list[int], float]


def summary_rows(values: Floats, marks: Ints, hollow: Bools, known: Bools) -> tuple[Bools, Bools]:
    """Which rows sum up others, beside the `known` ones, and which more may.

    `values` holds each row's reward and then its other numbers, with NaN for an empty cell.
    `marks` says what each row's text suggests, and a `hollow` row lacks something that a bid has.
    """
    found = known | TRUSTED[marks] & hollow & ~np.isin(marks, marks[~hollow & (marks > 0)])
    large = values[:, 0] > 2 * (values[~hollow & ~_IS_SUM[marks], 0].max(initial=0) or np.inf)
    doubtful = TRUSTED[marks] | large & (hollow | _IS_SUM[marks])
    for _ in range(_MOST):
        if not (rest := np.flatnonzero(~found)).size:
            break
        left, own, up = values[rest] if found.any() else values, marks[rest], rest[::-1]
        for order, claims in [
            (rest, _at_the_edges(left, own, hollow[rest])),
            (rest, _in_runs(left, own, rest)),
            (up, _in_runs(left[::-1], own[::-1], up)),
        ]:
            for rows, chance in claims:
                found[order[rows]] |= chance >= _SURE
                doubtful[order[rows]] |= chance >= _DOUBTFUL
            if found[rest].any():
                break
        else:
            break
    foot = slice(np.flatnonzero(~(hollow | found)).max(initial=0), None)
    found[foot] = np.logical_or.accumulate(found[foot])  # below the total: a line for tax, say
    return found, doubtful & ~found


def _at_the_edges(values: Floats, marks: Ints, hollow: Bools) -> Iterator[Claim]:
    """Figures of the whole table, in as few of its first and last rows as will explain them."""
    n, odd = len(values), hollow | (marks > 0) & (np.bincount(marks) <= _MOST)[marks]
    top, foot = (np.append(odd[::step][:_EDGE], False).argmin() for step in (1, -1))
    for above, below in sorted(product(range(top + 1), range(foot + 1)), key=sum)[1:]:
        rows, run = [*range(above), *range(n - below, n)], values[above : n - below]
        own = np.array([odds(values[row], run, marks[row]) for row in rows if len(rows) < n])
        if not own.any():
            continue
        chance, bare, is_sum = own * WEIGHT[marks[rows]], BARE[marks[rows]], _IS_SUM[marks[rows]]
        # "Total" beside the sum of the whole table means what it says, however round the numbers.
        best = np.inf if len(run) > 1 and (bare & is_sum & (own >= 0.1)).any() else chance.max()
        # With it go other figures and, if it is beyond chance, totals of only some of the bids.
        large = is_sum & (values[rows, 0] > np.nanmax(run[:, 0], initial=0))
        along = hollow[rows] | bare & (own > 0) | (chance.max() >= _SURE) & (bare | large)
        yield rows, (weakest := chance[~along].min(initial=best))
        if weakest >= _SURE:
            return


def _in_runs(values: Floats, marks: Ints, order: Ints) -> Iterator[Claim]:
    """Figures of the rows just above them. Rows that are marked alike stand or fall together."""
    n, rewards = len(values), np.nan_to_num(values[:, 0])
    before, grid = np.append(0, rewards.cumsum()), cache(lambda: step_of(rewards[:1000]))
    starts = _starts(rewards, before)
    cuts = [0, 1, *(np.flatnonzero(abs(np.diff(order)) > 1) + 1).tolist()]
    runs = _chain(starts, marks, cuts, varied=len(set(rewards[:1000])) >= MANY)

    def against(row: int, placed: bool = True) -> float:
        return odds(values[row], values[runs[row]], marks[row], placed, grid())

    for row in list(runs)[:9]:  # too neat to pass in silence, whatever the odds
        if runs[row].start == 0 and row >= min(MANY, max(n - 1, 2)):
            yield [row], _DOUBTFUL * (against(row) > 0)
    covered = sum(row + 1 - run.start for row, run in runs.items())
    complete = n - 2 <= covered <= n
    if complete and 1 < len(runs) < covered / 2:  # a grand total vouches for its subtotals
        ends = [end for end in (0, n - 1) if TRUSTED[marks[end]] and _IS_SUM[marks[end]]]
        grand = np.isclose(rewards[ends], rewards[list(runs)].sum(), ROUNDING, 0).any()
        sure = grand or (marks[list(runs)] == DATELESS).all()
        yield list(runs), _SURE if sure else _DOUBTFUL * bool(marks[list(runs)].all())
    runs |= _means(rewards, before, marks)
    for mark in set(marks[list(runs)].tolist()):
        rows = [row for row in runs if marks[row] == mark]
        if 2 * len(rows) >= (marks == mark).sum() if mark else complete:
            # A table may repeat itself, and the same coincidence twice is no more surprising.
            some = {rewards[row]: row for row in rows[:20]}.values()
            labels = sum(runs[row].stop - runs[row].start > 1 for row in rows[:20])
            yield rows, WEIGHT[mark] ** min(labels, 1 + _IS_SUM[mark]) * prod(map(against, some))
    dearest = int(rewards.argmax())
    if 0 <= starts[dearest] <= dearest - MANY:
        runs.setdefault(dearest, slice(starts[dearest], dearest))
    for row in sorted(runs)[:_MOST]:
        if BARE[marks[row]] or KIND[marks[row]] != "mean":
            yield [row], WEIGHT[marks[row]] ** 0.5 * against(row, placed=False)
    if n > 2 and abs(2 * rewards[dearest] - before[-1]) < ROUNDING * before[-1]:  # sorted in
        others, mark = np.delete(values, dearest, axis=0), marks[dearest]
        yield [dearest], WEIGHT[mark] * odds(values[dearest], others, mark, grid=grid())


def _starts(rewards: Floats, before: Floats) -> Ints:
    """For each row, where the rows above it that add up to its reward begin, or -1."""
    target, slack = before[:-1] - rewards, ROUNDING * rewards
    starts = np.maximum.accumulate(before).searchsorted(target - slack).clip(max=len(rewards))
    return np.where((abs(before[starts] - target) < slack), starts, -1)


def _chain(starts: Ints, marks: Ints, cuts: list[int], varied: bool) -> dict[int, slice]:
    """The sums whose rows begin at a cut, or just below another such sum."""
    rows, link, runs = np.arange(len(starts)), np.full(len(starts) + 2, -1), {}
    for able in varied | (rows - starts > 1), (marks == BLANK) | _IS_SUM[marks]:
        able &= (starts >= 0) & (starts < rows)
        link[starts[able]] = rows[able]  # of several, the last one, and for choice a labelled one
    for cut in cuts:
        while cut < len(starts) and (row := int(link[cut])) not in runs:
            if row < 0 and not BARE[marks[cut]]:
                break
            if row >= 0:
                runs[row] = slice(cut, row)
            cut = max(row, cut) + 1
        if runs and cut >= len(starts) - 2:
            break
    return runs


def _means(rewards: Floats, before: Floats, marks: Ints) -> dict[int, slice]:
    """The rows that are marked as means, and are close to that of the last unmarked run."""
    rows, plain = np.flatnonzero((KIND == "mean")[marks]), marks <= BLANK
    turns = np.flatnonzero(np.diff(plain, prepend=False))  # a run's start, its stop, and so on
    rows = rows[turns.searchsorted(rows, "right") > 1]
    starts, stops = (turns[turns.searchsorted(rows, "right") - back] for back in (2, 1))
    means = (before[stops] - before[starts]) / (stops - starts)
    close = (abs(means - rewards[rows]) <= shown_to(rewards[rows])) & (stops - starts > 1)
    return dict(zip(rows[close].tolist(), map(slice, starts[close], stops[close]), strict=True))
