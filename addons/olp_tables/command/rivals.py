"""The re-solving policies that `olp run` reports on, which solve less often on a large table."""

import math
from collections.abc import Sequence

import numpy as np

from olp import Instance, Past, Plan
from olp.instance import unwrap
from olp.policy import paced_capacity
from olp.related import Forecast, Resolving

_WORK = 10_000_000  # for all the solves together, as `_work` counts it
_FEWEST_SOLVES = 8
_MOST_SOLVES = 100
_RESOURCES_PER_PASS = 20  # each so many resources cost about one more pass over the demands
_OPTIONS_PER_DEMAND = 10  # so many options that only pad their arrivals cost as much as a demand


class _EarlyResolving(Resolving):
    """Start with short gaps, and double them up to `every`.

    Prices are zero until the first solve, so a whole first gap would give scarce capacity away.
    These early programs are small, and cost next to nothing.

    So few solves would not repay the wait for Numba's compiler, so each is an ordinary one.
    """

    def plan(self, past: Past) -> Plan:
        gap = min(max(past.seen, 1), self.every)
        if past.seen == 0:
            return Plan(np.zeros(past.m), gap)
        capacity = paced_capacity(past, past.seen)
        return Plan(past.solve(capacity, start=past.prices).prices, past.seen + gap)


def resolving(instance: Instance) -> Resolving:
    """Re-solving, as often as suits this instance."""
    return _EarlyResolving(_every(instance.n, [instance]))


def forecast(instance: Instance, history: Sequence[Instance]) -> Forecast:
    """The forecast from these earlier seasons, as often as suits their size."""
    return Forecast(history, _every(instance.n, history))


def _every(n: int, solved: Sequence[Instance]) -> int:
    """Solve less often the larger the programs are. The table alone decides, not the machine."""
    affordable = _WORK // sum(map(_work, solved))
    solves = min(max(affordable, _FEWEST_SOLVES), _MOST_SOLVES)
    return math.ceil(n / solves)


def _work(instance: Instance) -> int:
    """A rough cost of one solve, in visits to a stored demand."""
    passes = 1 + instance.m // _RESOURCES_PER_PASS
    for_demands = passes * unwrap(instance).demands.size + instance.m**2
    for_options = instance.n * instance.k // _OPTIONS_PER_DEMAND
    return max(for_demands, for_options)
