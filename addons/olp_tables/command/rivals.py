"""The re-solving policies that `olp run` reports on, at a pace that suits the table's size."""

import math
from collections.abc import Sequence

import numpy as np

from olp import Instance, Past, Plan
from olp.policy import paced_capacity
from olp.related import Forecast, Resolving

_WORK, _FEWEST_SOLVES, _MOST_SOLVES = 10_000_000, 8, 100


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
    return _EarlyResolving(_every(instance.n, [instance]))


def forecast(instance: Instance, history: Sequence[Instance]) -> Forecast:
    return Forecast(history, _every(instance.n, history))


def _every(n: int, solved: Sequence[Instance]) -> int:
    """Solve less often the larger the programs are. The table alone decides, not the machine."""
    work = sum(each.demands.size * (1 + each.m // 20) + each.m**2 for each in solved)
    return math.ceil(n / min(max(_WORK // work, _FEWEST_SOLVES), _MOST_SOLVES))
