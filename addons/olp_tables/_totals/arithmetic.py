"""The arithmetic of totals: which rows hold the sum, or the mean, of which others.

Throughout, `values` has a row for each row of the table: its reward and then its quantities, with
NaN for an empty cell. A section is a run of rows that begins at the top or just below a total.
Each search goes down the table and up it, since a subtotal may stand below its rows or above them.
"""

import numpy as np

from olp._support.arguments import Bools, Floats, Ints

MANY = 5  # so many rows seldom add up to another by chance
MANY_ON_A_FLAT_TARIFF = 20
MOST_PASSES = 100  # each pass finds the totals of the totals that the last one found
_BY_CHANCE = 0.01  # so small a fraction of the suspects may be sums by chance
_ROUNDING = 1e-3  # a total may be of numbers with more decimals than the file shows
_HALF_A_CENT = 0.0051  # and a little, for floating point


def is_close(stated: Floats, true: Floats | float) -> Bools:
    """Whether each stated sum is the true one, but for rounding. An empty cell agrees."""
    return np.isnan(stated) | (abs(stated - true) <= _ROUNDING * abs(stated))


def is_rounded(stated: Floats, true: Floats) -> Bools:
    """For each row, whether it shows the true figures, to the decimals that it has.

    A quantity may be empty or a dash, which reads as 0. The reward must be right within 1%.
    """
    # Half a unit of the last place shown: of a whole number, of one decimal, or else of two.
    slack = np.select([stated % 1 == 0, stated.round(1) == stated], [0.5, 0.051], _HALF_A_CENT)
    error = abs(stated - true)
    agrees = (error <= slack) | np.isnan(stated) | (stated == 0)
    return agrees.all(axis=-1) & (error[..., 0] < 0.01 * stated[..., 0])


def is_exactly(stated: Floats, true: Floats) -> bool:
    """Whether a row shows the true figures in every column, to two decimals."""
    return np.allclose(stated, true, rtol=0, atol=_HALF_A_CENT)


def has_odd_fraction(row: Floats, others: Floats) -> bool:
    """Whether the row has a fraction of a quantity of which all others have whole numbers."""
    always_whole = (np.nan_to_num(others[:, 1:]) % 1 == 0).all(axis=0)
    return bool((always_whole & (row[1:] % 1 > 0)).any())


def is_sum_of(row: Floats, others: Floats) -> bool:
    """Whether the row has a reward, and is the sum of two or more others in every column."""
    if len(others) < 2 or not row[0] > 0 or not is_close(row[0], np.nansum(others[:, 0])):
        return False
    return bool(is_close(row, np.nansum(others, axis=0)).all())


def figures_of(figure: str, values: Floats) -> Floats:
    """The figure, such as "mean", of each column. There is a row for each way to define it."""
    values = np.nan_to_num(values)
    if figure == "count":
        return np.full((1, values.shape[1]), float(len(values)))
    if figure == "spread":  # of a population, and of a sample
        variance = values.var(axis=0)
        return np.sqrt([variance, variance * len(values) / (len(values) - 1)])
    return getattr(np, figure)(values, axis=0, keepdims=True)


def is_flat_tariff(values: Floats) -> bool:
    """Whether every reward is the same multiple of a quantity, or no quantity is there to tell."""
    paying = values[(values[:, 0] > 0) & ~np.isnan(values[:, 1:]).all(axis=1)]
    if len(paying) == 0:
        return True
    rewards, quantities = paying[:, 0], np.nan_to_num(paying[:, 1:])
    for quantity in [*quantities.T, quantities.sum(axis=1)]:
        per_unit_paid = quantity / rewards
        if np.ptp(per_unit_paid) < 0.02 * per_unit_paid.max():
            return True
    return False


def section_sums(values: Floats, suspects: Bools, ignored: Bools, borders: Bools) -> Ints:
    """For each suspect, the number of rows in the sections that it sums up, or else 0.

    A section begins next to a suspect, an ignored row or one of the `borders`. A sum of the whole
    table may stand anywhere.
    """
    down = _section_sums(values, suspects, ignored, borders)
    up = _section_sums(values[::-1], suspects[::-1], ignored[::-1], borders[::-1])[::-1]
    # A subtotal next to the grand total repeats it, so a tie goes to the longer sections.
    return max(down, up, key=lambda sizes: (np.count_nonzero(sizes), sizes.sum()))


def _section_sums(values: Floats, suspects: Bools, ignored: Bools, borders: Bools) -> Ints:
    starts = np.append(0, np.flatnonzero(suspects | ignored | borders) + 1)
    sizes = np.zeros(len(values), dtype=np.intp)
    while (rows := np.flatnonzero(suspects & (sizes == 0))).size:
        counted = ~ignored & (sizes == 0)
        sizes[rows] = _run_sizes(values, counted, rows, starts)
        if not sizes[rows].any():
            largest = rows[np.nan_to_num(values[rows, 0]).argmax()]
            counted[largest] = False
            if is_sum_of(values[largest], values[counted]):
                sizes[largest] = counted.sum()
        if np.count_nonzero(sizes[rows]) < _BY_CHANCE * rows.size:
            break
    return sizes


def _run_sizes(values: Floats, counted: Bools, rows: Ints, starts: Ints) -> Ints:
    """For each of `rows`, how many counted rows just above it add up to it, from one of `starts`.

    It is 0 if there is no such run. The rewards propose a start, and every column must agree.
    """

    def sums_above(column: Floats) -> Floats:
        return np.append(0, np.where(counted & ~np.isnan(column), column, 0).cumsum())

    above = sums_above(values[:, 0])
    firsts = starts[_nearest(above[starts], above[rows] - values[rows, 0])]
    agrees = (firsts < rows) & (values[rows, 0] > 0)
    for column in values.T:
        if not agrees.any():
            break
        above = sums_above(column)
        agrees &= is_close(column[rows], above[rows] - above[firsts])
    count_above = np.append(0, counted.cumsum())
    return np.where(agrees, count_above[rows] - count_above[firsts], 0)


def _nearest(numbers: Floats, targets: Floats) -> Ints:
    """For each target, the index of the number that is nearest to it."""
    order = numbers.argsort(kind="stable")
    midpoints = (numbers[order[:-1]] + numbers[order[1:]]) / 2
    return order[midpoints.searchsorted(targets)]


def section_means(values: Floats, suspects: Bools, plain: Bools) -> Bools:
    """The suspects that hold the mean of the nearest run of `plain` rows."""
    down = _section_means(values, suspects, plain)
    up = _section_means(values[::-1], suspects[::-1], plain[::-1])[::-1]
    return max(down, up, key=np.count_nonzero)


def _section_means(values: Floats, suspects: Bools, plain: Bools) -> Bools:
    begins_run = plain & ~np.append(False, plain[:-1])
    runs = begins_run.cumsum()

    def mean_in_run(column: Floats) -> Floats:
        sums = np.bincount(runs, np.where(plain, np.nan_to_num(column), 0))
        return (sums / np.bincount(runs, plain))[runs]

    means = np.column_stack([mean_in_run(column) for column in values.T])
    spread = mean_in_run(abs(values[:, 0] - means[:, 0]))
    agreeing = suspects & is_rounded(values, means)
    # The mean of equal rewards only repeats them, so it counts only in a full set of true means.
    telling = agreeing & (spread > _ROUNDING * means[:, 0])
    all_agree = agreeing.sum() == suspects.sum()
    enough_tell = telling.sum() >= 2 or 2 * telling.sum() >= suspects.sum()
    return agreeing if all_agree and enough_tell else telling


def apparent_sums(values: Floats, ignored: Bools) -> Bools:
    """The rows that look like subtotals or totals by their numbers alone."""
    found = np.zeros(len(values), dtype=bool)
    for _ in range(MOST_PASSES):
        rows = np.flatnonzero(~ignored & ~found)
        if rows.size < 3:
            break
        rest = values if rows.size == len(values) else values[rows]
        down = rows[_subtotals(rest, rows)]
        up = rows[::-1][_subtotals(rest[::-1], rows[::-1])]
        new = max(down, up, rows[_lone_total(rest)], key=len)
        if new.size == 0:
            break
        found[new] = True
    return found


def _subtotals(values: Floats, places: Ints) -> list[int]:
    """The rows that sum up one section after another, with no bid between the sections.

    `places` are the rows' indices in the whole table. A gap in them is where a total was taken out,
    so a chain of sections may begin there.
    """
    everywhere = np.arange(len(values))
    sizes = _run_sizes(values, np.ones(len(values), dtype=bool), everywhere, everywhere)
    sums = np.flatnonzero(sizes)
    # Of several sums that begin at one row, the last is kept.
    sum_from = dict(zip((sums - sizes[sums]).tolist(), sums.tolist(), strict=True))

    found: list[int] = []
    # The first row may be a grand total, so sections may also begin at the second.
    after_gaps = np.flatnonzero(abs(np.diff(places)) > 1) + 1
    for first in [0, 1, *after_gaps.tolist()]:
        chain, start = [], first
        while start in sum_from:
            chain.append(sum_from.pop(start))
            start = chain[-1] + 1
        rows_spanned = start - first
        if rows_spanned > MANY or rows_spanned == len(values):
            # A section may have one row, but a table in which most do only repeats its bids.
            longer = [row for row in chain if sizes[row] > 1]
            found += chain if 2 * len(longer) >= len(chain) else longer
    return found


def _lone_total(values: Floats) -> list[int]:
    """The row of the largest reward, if it sums up many rows next to it, or all the others."""
    row = int(np.nan_to_num(values[:, 0]).argmax())
    above, below = values[:row][::-1], values[row + 1 :]
    runs = [np.vstack([above, below])]
    for side in above, below:
        size = 1 + np.nancumsum(side[:, 0]).searchsorted((1 - _ROUNDING) * values[row, 0])
        runs.append(side[:size])
    is_total = any(len(run) >= MANY and is_sum_of(values[row], run) for run in runs)
    return [row] if is_total else []
