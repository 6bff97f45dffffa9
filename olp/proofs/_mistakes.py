"""Wrong versions of OLA and DLA, for the checks to catch."""

import math

import numpy as np

from olp._support.arguments import Floats
from olp._support.tolerances import TIE
from olp.proofs._mistake import Mistake


def scaled_shrink(name: str, factor: float) -> Mistake:
    """The mistake of multiplying every shrink by `factor`."""
    return Mistake(name, stock=lambda h, rho, epsilon: (1 - factor * h) * rho)


def _or_equal(rewards: Floats, costs: Floats) -> Floats:
    """Scores that accept a tie. The price rule refuses a surplus within `TIE` of 0."""
    return rewards * (1 + TIE) - costs


def _larger_first_sample(times: list[int], n: int) -> list[int]:
    first = math.isqrt(times[0] * n)  # √ε n, as the paper's first sample is εn
    return [first, *(time for time in times if time > first)]


def _first_shrink_of_epsilon(h: float, rho: float, epsilon: float) -> float:
    is_first_sample = rho < 1.5 * epsilon
    shrink = epsilon if is_first_sample else h
    return (1 - shrink) * rho


def _highest_price_alone(prices: Floats) -> Floats:
    return np.where(prices == prices.max(), prices, 0)


NO_SHRINK = Mistake("no shrink", stock=lambda h, rho, epsilon: rho)
NO_NOISE = Mistake("no noise", noise=0)

_ALL = (
    Mistake("DLA learns only once", schedule=lambda times, n: times[:1]),
    Mistake("DLA skips every other doubling", schedule=lambda times, n: times[::2]),
    Mistake("a first sample of √ε n", schedule=_larger_first_sample),
    Mistake("bid ℓ is priced by a sample that holds it", early=1),
    NO_SHRINK,
    scaled_shrink("half the shrink", 1 / 2),
    Mistake("DLA's first shrink is ε, not √ε", stock=_first_shrink_of_epsilon),
    Mistake("DLA's shrink has no root", stock=lambda h, rho, epsilon: (1 - h**2 / epsilon) * rho),
    Mistake("1 + h for 1 − h", stock=lambda h, rho, epsilon: (1 + h) * rho),
    Mistake("h for 1 − h", stock=lambda h, rho, epsilon: h * rho),
    Mistake("stock scaled by n/ℓ, not ℓ/n", stock=lambda h, rho, epsilon: (1 - h) / rho),
    Mistake("prices negated, then cut off at 0", prices=lambda p: np.maximum(-p, 0)),
    Mistake("only the dearest resource is priced", prices=_highest_price_alone),
    Mistake("one mean price for all resources", prices=lambda p: np.full_like(p, p.mean())),
    Mistake("the highest price for all resources", prices=lambda p: np.full_like(p, p.max())),
    Mistake("prices rounded to two decimals", prices=lambda p: p.round(2)),
    NO_NOISE,
    Mistake("≥ for >", score=_or_equal),
    Mistake("≥ for >, and no noise", score=_or_equal, noise=0),
    Mistake("no capacity guard", guard=False),
    Mistake(
        "the best-paying option that covers its cost",
        score=lambda rewards, costs: np.where(rewards > costs, rewards, 0),
    ),
    Mistake(
        "the option with most reward for its cost",
        score=lambda rewards, costs: rewards / np.maximum(costs, 1e-100) - 1,
    ),
)

#: Mistakes in the schedule, the shrink, the prices and the decisions, by name.
MISTAKES = {mistake.name: mistake for mistake in _ALL}
