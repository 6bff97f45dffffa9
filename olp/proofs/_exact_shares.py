"""Check that `PrimalRounding` earns neither less nor more than the book derives on two instances.

This runs the policy itself, with each of its two solvers. `_all_orders` runs a model of it.
"""

import itertools
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

from olp._solver import resolving
from olp._support.arguments import Floats, Seed
from olp.instance import Instance
from olp.online import run
from olp.policy import Past
from olp.proofs._case import Case
from olp.proofs._evidence import Finding, exactly, mean
from olp.proofs._experiment import Sampler
from olp.proofs._instances import high_and_low_bids
from olp.proofs._result import Result
from olp.related import PrimalRounding
from olp.trials import repeat

_LOW_BID = {"equal bids": 1.0, "high and low bids": 0.01}
_BAND = 0.1  # how far from the exact value a sampled mean may lie
_ORDERS = 600  # the limits then clear the band by over four standard errors
_TILT = 1e-3  # in a control, each earlier arrival changes a reward by this fraction


def exact_shares(
    *, trials: int | None = None, effort: float = 1, rng: Seed = None, n_jobs: int | None = 1
) -> Result:
    """Check that primal rounding earns the fractions of OPT that the book derives exactly.

    The instances are equal bids, and B high bids among low ones. With ties broken by a fixed
    ranking, the policy is run on all 120 orders of five bids, and must match to six places. With
    ties left to the policy, it is run on random orders of eight, and must come within 0.1.

    Parameters
    ----------
    trials
        The number of random orders for each sampled case, by default 600.
    effort, rng, n_jobs
        As in `lemma_2`.

    Returns
    -------
    Result
        Three cases for each instance and each solver. The controls break ties in favour of old
        bids, and of new.

    Raises
    ------
    ValueError
        If an argument is out of range.

    References
    ----------
    The exact shares, in the book's chapter on the guarantee. They are not in the paper.

    Examples
    --------
    >>> exact_shares(rng=0).passed  # doctest: +SKIP
    True
    """
    sampler = Sampler(trials, effort, rng, n_jobs)
    orders = max(1, round(effort * _ORDERS)) if trials is None else trials
    routes = ["compiled", "fresh"] if resolving.kernel() else ["fresh"]
    cases = []
    for route, (kind, low) in itertools.product(routes, _LOW_BID.items()):
        name = f"{kind}, {route} solver"
        cases.append(Case(f"{name}, n = 5, B = 2", _distance_over_all_orders(low, route)))
        for finding in _within_band(low, route, sampler, orders):
            cases.append(Case(f"{name}, n = 8, B = 4", finding))

    control_orders = (orders + 2) // 3  # a control is far from its bound
    too_little, _ = _within_band(1, routes[0], sampler, control_orders, tilt=-_TILT)
    _, too_much = _within_band(1, routes[0], sampler, control_orders, tilt=_TILT)
    return Result(
        "exact-shares",
        "primal rounding earns the fractions of OPT derived for one resource",
        tuple(cases),
        Case("the solver favours old bids", too_little),
        further_controls=(Case("the solver favours new bids", too_much),),
        note="" if "compiled" in routes else "without Numba there is no compiled solver to check",
    )


def exact_share(n: int, capacity: int, low: float) -> float:
    """The fraction of the optimum that primal rounding earns on `high_and_low_bids`.

    Every sale earns `low`, and the sale to a high bid earns the rest of 1 besides.
    """
    from scipy import stats  # slow to import

    t = np.arange(1, n + 1)[:, None]
    fits = stats.binom.cdf(capacity - 1, t - 1, capacity / n)
    # A high bid at arrival t shares the sample's stock with the high bids that came before it.
    earlier_high = np.arange(capacity)
    chances = stats.hypergeom.pmf(earlier_high, n - 1, capacity - 1, t - 1)
    portions = np.minimum(1, t * capacity / n / (1 + earlier_high))
    proposed = (chances * portions).sum(axis=1, keepdims=True)
    return float(np.mean((low + (1 - low) * proposed) * fits))


def on_route(route: str) -> AbstractContextManager[Any]:
    """Use the "compiled" solver, or the "fresh" solves that stand in where Numba is absent."""
    if route == "fresh":
        return patch.object(resolving, "kernel", lambda: None)
    return nullcontext()


def _within_band(
    low: float, route: str, sampler: Sampler, orders: int, tilt: float = 0
) -> tuple[Finding, Finding]:
    """The mean fraction on random orders, against the lower edge of the band and the upper."""
    bids = high_and_low_bids(8, 4, low)
    measure = partial(_fraction_earned, route, tilt)
    earned = repeat(measure, bids, trials=orders, rng=sampler.rng, n_jobs=sampler.n_jobs)
    exact = exact_share(8, 4, low)
    quantity = "mean earnings ÷ OPT"
    return mean(quantity, earned, ">=", exact - _BAND), mean(quantity, earned, "<=", exact + _BAND)


def _fraction_earned(route: str, tilt: float, order: Instance, rng: np.random.Generator) -> float:
    """The fraction earned on one order, if the solver sees tilted rewards."""
    tilted_rewards = order.rewards * (1 + tilt * np.arange(order.n))
    seen = Instance(tilted_rewards, order.demands, order.capacity)
    with on_route(route):
        outcome = run(PrimalRounding(), seen, noise=0, rng=rng)
    return order.value(outcome.x) / order.capacity[0]


def _distance_over_all_orders(low: float, route: str) -> Finding:
    earned = _over_all_orders(high_and_low_bids(5, 2, low), route)
    distance = abs(earned - exact_share(5, 2, low))
    return exactly("distance from the exact value", round(distance, 9), "<=", 1e-6)


@dataclass(frozen=True)
class _FixedCoin(PrimalRounding):
    """The real policy, but it stands in for its own generator: every draw gives `coin`."""

    coin: float = 0.5

    def choose(self, past: Past, rewards: Floats, demands: Floats) -> int | None:
        past.rng = self  # type: ignore[assignment]
        return super().choose(past, rewards, demands)

    def random(self, size: Any = None) -> float:
        return self.coin


def _over_all_orders(bids: Instance, route: str) -> float:
    """The fraction that the real policy earns, on average over every order and every coin."""
    n, capacity = bids.n, int(bids.capacity[0])
    ranked = Instance(bids.rewards * (1 + 1e-4 * np.arange(n)), bids.demands, capacity)
    # Each bid's chance is a multiple of 1/n. So with one coin from each n-th of [0, 1], the
    # fraction of the coins for which the bid is proposed is exactly that chance.
    policies = [_FixedCoin(coin=(part + 0.5) / n) for part in range(n)]
    # A row for each set of bids that the coins might propose, and those of them that fit.
    proposals = np.array(list(itertools.product([False, True], repeat=n)))
    sold = proposals & (proposals.cumsum(axis=1) <= capacity)

    earned = []
    with on_route(route):
        for order in map(list, itertools.permutations(range(n))):
            arrivals = ranked.take(order)
            proposed = [run(policy, arrivals, noise=0, rng=0).proposed for policy in policies]
            chance_of_bid = np.mean(proposed, axis=0)
            chance_of_row = np.where(proposals, chance_of_bid, 1 - chance_of_bid).prod(axis=1)
            earned.append(chance_of_row @ sold @ bids.rewards[order])
    return float(np.mean(earned)) / capacity
