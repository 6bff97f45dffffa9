"""Lemma 10: the Hoeffding–Bernstein inequality, against exact hypergeometric tails."""

import itertools
import math
from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np
from scipy import special

from olp._support.arguments import Seed, fraction
from olp.instance import Instance
from olp.offline import solve
from olp.proofs._case import Case
from olp.proofs._evidence import Finding, exactly
from olp.proofs._result import Result

_LARGEST = 30  # population of zeros and ones
_LARGEST_MIXED = 12  # population with quarters too
_QUARTERS = (0, 1, 4)  # the values 0, ¼ and 1, in quarters


def lemma_10(
    instance: Instance | None = None,
    *,
    epsilon: float = 1 / 8,
    trials: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check the tail bound for sampling without replacement, at every deviation d.

    The populations are all the small ones of zeros and ones, one large one, and all the small ones
    that also hold quarters, since the proofs apply the bound to fractional demands.

    Parameters
    ----------
    instance
        Gives the large population: a 1 for each arrival that the optimal prices accept.
    epsilon
        The fraction of the large population that is drawn.
    trials, rng, n_jobs
        Unused, as the tails are computed exactly.

    Returns
    -------
    Result
        For each kind of population, the largest ratio of a tail to its bound. The control drops
        the term dΔ from the bound.

    Raises
    ------
    ValueError
        If `epsilon` is not between 0 and 1.

    References
    ----------
    Lemma 10.

    Examples
    --------
    >>> round(lemma_10().measured, 2)
    0.64
    """
    epsilon = fraction("epsilon", epsilon)
    if instance is None:
        size, ones = 131_072, 43_008
    else:
        accepted = instance.price_rule(solve(instance).prices)
        size, ones = instance.n, int(accepted.sum())
    drawn = math.ceil(round(epsilon * size, 9))

    small = _worst(_tail_over_bound(*draw, spread=1) for draw in _small_draws())
    large = _worst([_tail_over_bound(size, ones, drawn, spread=1)])
    mixed = _worst(map(_mixed_tail_over_bound, _mixed_populations()))
    without_spread = _worst(_tail_over_bound(*draw, spread=0) for draw in _small_draws())
    return Result(
        "lemma-10",
        "a sample's sum strays by d with probability at most 2 exp(−d²/(2rv + dΔ))",
        cases=(
            Case(f"every 0/1 list of up to {_LARGEST}", small),
            Case(
                f"{drawn:,} drawn from {size:,} with {ones:,} ones",
                large,
                parameters={"n": size, "epsilon": epsilon},
            ),
            Case(f"every list of 0, ¼ and 1, up to {_LARGEST_MIXED}", mixed),
        ),
        control=Case("the term dΔ dropped", without_spread),
    )


def _worst(ratios: Iterable[float]) -> Finding:
    return exactly("largest tail ÷ bound", max(ratios), "<=", 1)


def _small_draws() -> Iterator[tuple[int, int, int]]:
    """Each small size of population, with each number of ones and each number drawn."""
    for size in range(2, _LARGEST + 1):
        for ones, drawn in itertools.product(range(1, size), repeat=2):
            yield size, ones, drawn


def _mixed_populations() -> Iterator[tuple[int, ...]]:
    """Each small population that holds all three values."""
    for more in range(_LARGEST_MIXED - len(_QUARTERS) + 1):
        for rest in itertools.combinations_with_replacement(_QUARTERS, more):
            yield *_QUARTERS, *rest


@cache
def _tail_over_bound(size: int, ones: int, drawn: int, spread: float) -> float:
    """The largest ratio over d > 0, with Δ = `spread`. It peaks at a deviation that can occur."""
    zeros = size - ones
    sums = np.arange(max(0, drawn - zeros), min(drawn, ones) + 1)
    if len(sums) == 1:
        return 0.0
    # Logarithms, because far tails underflow.
    log_ways = _log_choose(ones, sums) + _log_choose(zeros, drawn - sums)
    log_chances = log_ways - _log_choose(size, drawn)
    # Each deviation times the size is a whole number, so equal deviations compare as equal.
    distances = np.abs(sums * size - drawn * ones)
    farthest_first = np.argsort(-distances)[: np.count_nonzero(distances)]
    log_tails = np.logaddexp.accumulate(log_chances[farthest_first])

    d = distances[farthest_first] / size
    variance = ones * zeros / size**2
    log_bounds = math.log(2) - d**2 / (2 * drawn * variance + d * spread)
    return math.exp(np.max(log_tails - log_bounds))


@cache
def _mixed_tail_over_bound(population: tuple[int, ...]) -> float:
    """The same for whole numbers of any size, and over every number drawn."""
    size, total = len(population), sum(population)
    ways = np.zeros((size + 1, total + 1))  # [r, s]: how many samples of r have the sum s
    ways[0, 0] = 1
    for value in population:
        ways[1:, value:] += ways[:-1, : total + 1 - value].copy()

    variance, spread = np.var(population), np.ptp(population)
    worst = 0.0
    for drawn in range(1, size):
        chances = ways[drawn] / math.comb(size, drawn)
        distances = np.abs(np.arange(total + 1) * size - drawn * total)
        at_least_as_far = distances >= distances[:, None]
        tails = at_least_as_far @ chances
        d = distances / size
        bounds = 2 * np.exp(-(d**2) / (2 * drawn * variance + d * spread))
        worst = max(worst, float(np.max(tails / bounds)))
    return worst


def _log_choose(n: int, k: np.ndarray | int) -> np.ndarray:
    return special.gammaln(n + 1) - special.gammaln(k + 1) - special.gammaln(n - k + 1)
