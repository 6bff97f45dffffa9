"""Confidence limits for a chance and for a mean, valid for any number of independent trials.

A chance gets the limits of Clopper and Pearson. A mean gets limits by betting. To test the claim
that a variable X ≥ 0 has a mean of at most μ, start with a wealth of 1, and in each trial stake a
fixed part of it on a ticket that pays X/μ for 1. If the claim is true, the expected wealth is at
most 1, so by Markov's inequality it reaches 100 with a chance of at most 1%. The lower limit is
the largest μ at which it does. The less X varies, the more we can stake, and the closer the limit.
"""

import bisect
import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from olp._support.arguments import Floats

RISK = 0.01  # the chance that one limit lies on the wrong side of the truth

# The best stake depends on the variance, which is unknown. So the starting wealth is split among
# the stakes 1, 1/2, 1/4, …, in the shares 1/2, 1/6, 1/12, …, whose sum is below 1.
_HALVINGS = np.arange(20)
_STAKES = 0.5**_HALVINGS
_LOG_SHARES = -np.log((_HALVINGS + 1) * (_HALVINGS + 2))

_MOST_TRIALS = 10**9


def chance_limits(hits: float, trials: int) -> tuple[float, float]:
    """The lower and upper limits for the chance of an event that happened `hits` times."""
    misses = trials - hits
    low = special.betaincinv(hits, misses + 1, RISK) if hits else 0
    high = special.betaincinv(hits + 1, misses, 1 - RISK) if misses else 1
    return float(low), float(high)


def mean_limits(values: Floats, largest: float) -> tuple[float, float]:
    """The lower and upper limits for the mean of a variable between 0 and `largest`."""
    return _lower_limit(values), largest - _lower_limit(largest - values)


def trials_for_chance(frequency: float, bound: float) -> int | None:
    """The fewest trials that would put both limits on one side of `bound`, at this frequency.

    >>> trials_for_chance(0, bound=1 / 64)
    293
    """

    def settled(trials: int) -> bool:
        low, high = chance_limits(frequency * trials, trials)
        return high <= bound or low > bound

    return _fewest(settled)


def trials_for_mean(values: Floats, largest: float, bound: float) -> int | None:
    """The fewest trials that would settle a mean against `bound`, if they were like `values`."""
    if not 0 < bound < largest:
        return None
    if values.mean() > bound:
        growth = _growth(values, bound)
    else:
        growth = _growth(largest - values, largest - bound)
    return _fewest(lambda trials: _evidence(growth, trials) >= 0)


def _lower_limit(values: Floats) -> float:
    def evidence_against(claimed_mean: float) -> float:
        return _evidence(_growth(values, claimed_mean), values.size)

    average = float(values.mean())
    nearly_zero = 1e-12 * average
    if nearly_zero == 0 or evidence_against(nearly_zero) <= 0:
        return 0.0
    # The evidence falls as the claimed mean rises, and is negative at the average.
    return float(optimize.brentq(evidence_against, nearly_zero, average, xtol=nearly_zero))


def _growth(values: Floats, claimed_mean: float) -> Floats:
    """For each stake, the average logarithm of the factor by which a trial multiplies wealth."""
    gains = values / claimed_mean - 1
    with np.errstate(divide="ignore"):  # staking everything on a value of 0 loses everything
        return np.log1p(np.outer(_STAKES, gains)).mean(axis=1)


def _evidence(growth: Floats, trials: int) -> float:
    """The logarithm of the total wealth over 1/RISK. At 0 or above, the claim is rejected."""
    log_wealth = np.logaddexp.reduce(_LOG_SHARES + trials * growth)
    return float(log_wealth) + math.log(RISK)


def _fewest(settled: Callable[[int], bool]) -> int | None:
    """The fewest trials that settle a question, or None if no practical number does."""
    if not settled(_MOST_TRIALS):
        return None
    return bisect.bisect_left(range(_MOST_TRIALS), True, lo=1, key=settled)
