"""A rule that keeps a weight for each resource, and multiplies it after each arrival."""

import math
from dataclasses import dataclass

import numpy as np

from olp import DLA, Past, Plan, Policy
from olp._support.arguments import Floats
from olp._support.tolerances import ACCURACY
from olp.related._shared import best_option, check_step, excess_demand, largest_shares, nonzero

_ALL_OF_IT = 1 + ACCURACY  # a demand of this fraction of the capacity may still fit


@dataclass(frozen=True)
class MultiplicativeWeights(Policy):
    """Split an estimate of OPT among the resources, by weights that follow their sales.

    Resource i costs pᵢ = (OPT/bᵢ) · wᵢ/(1 + Σw). The weights start at 1. After each arrival,
    wᵢ ← wᵢ · exp(ηB(aᵢ·x − bᵢ/n)/bᵢ), where x is what the price rule proposed and
    η = step · √(log(m + 1)/B). OPT and B are estimated from the past, at the times when `olp.DLA`
    learns. A resource with no capacity is ignored, and so is an option that exceeds a whole
    capacity. This is our rendering of the idea; we claim no guarantee for it.

    Parameters
    ----------
    epsilon
        The fraction of the arrivals that is refused before the first estimate.
    step
        How fast the weights move.

    Raises
    ------
    ValueError
        If `epsilon` is not strictly between 0 and 1, or `step` is not a positive number.

    References
    ----------
    After Devanur et al. (2011) and Agrawal and Devanur (2015).

    Examples
    --------
    The first two bids put OPT at 12, so the price starts at (12/2) · 1/2.

    >>> import olp
    >>> bids = olp.Instance([6, 2, 5, 3], [1] * 4, capacity=2)
    >>> olp.run(MultiplicativeWeights(1 / 2), bids, noise=0).prices[0]
    array([3.])
    """

    epsilon: float = 1 / 32
    step: float = 1.0

    def __post_init__(self) -> None:
        DLA(self.epsilon)  # refuses a bad ε
        check_step(self.step)

    def plan(self, past: Past) -> Plan:
        """Watch at first. Then post the prices that the weights give, for one arrival."""
        notes = past.notes
        if past.seen == 0:
            self._start(past)
            return Plan(None, until=min(notes["times"], default=past.n))
        if past.seen in notes["times"]:
            self._estimate(past)

        # w/(1 + Σw) is worked out in logarithms, so that no weight overflows.
        log_total = np.logaddexp.reduce(notes["log weights"], initial=0)
        fractions = np.exp(notes["log weights"] - log_total)
        notes["prices"] = fractions * notes["highest prices"]
        return Plan(notes["prices"], past.seen + 1, ask=True)

    def choose(self, past: Past, rewards: Floats, demands: Floats) -> int | None:
        """Apply the price rule, then update the weights."""
        notes = past.notes
        too_much = demands > notes["most that fits"]
        if np.count_nonzero(too_much):
            rewards = np.where(too_much.any(axis=1), 0, rewards)
        option = best_option(rewards - demands.dot(notes["prices"]))
        excess = excess_demand(option, demands, notes["per arrival"])
        notes["log weights"] = notes["log weights"] + notes["rates"] * excess
        return option

    def _start(self, past: Past) -> None:
        capacity = past.capacity
        past.notes["times"] = DLA(self.epsilon).schedule(past.n)
        past.notes["per arrival"] = capacity / past.n
        past.notes["most that fits"] = capacity * _ALL_OF_IT
        past.notes["log weights"] = np.where(capacity > 0, 0, -np.inf)

    def _estimate(self, past: Past) -> None:
        """Estimate OPT/b and ηB/b from the arrivals so far."""
        capacity = past.capacity
        fraction_seen = past.seen / past.n
        optimum = past.solve(fraction_seen * capacity).value / fraction_seen
        past.notes["highest prices"] = optimum / nonzero(capacity)

        sizes = largest_shares(past.arrivals)
        largest_size = sizes[sizes <= _ALL_OF_IT].max(initial=1 / past.n)
        stock = 1 / largest_size  # the estimate of B, which is at most n
        rate = self.step * math.sqrt(stock * math.log(np.count_nonzero(capacity) + 1))
        past.notes["rates"] = rate / nonzero(capacity)
