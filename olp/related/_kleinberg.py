"""Kleinberg's algorithm for hiring many secretaries."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from olp import Instance, Past, Plan, Policy
from olp._support.arguments import Floats
from olp.related._shared import memoryless


@dataclass(frozen=True)
class Kleinberg(Policy):
    """Hire B secretaries of n, by a threshold that is learned recursively.

    To hire B of n, hire up to ⌊B/2⌋ of the first Binomial(n, ½) by the same method, then whoever
    beats the ⌊B/2⌋-th best of those. To hire one, watch ⌊n/e⌋ and take the first who beats them
    all. The competitive ratio is at least 1 − 5/√B if no two rewards are equal, which `noise` sees
    to. It is defined only for one resource, one option and unit demands. On anything else, a run
    raises `ValueError`.

    References
    ----------
    Kleinberg (2005).

    Examples
    --------
    >>> import olp
    >>> olp.run(Kleinberg(), olp.Instance([4, 2, 3, 5, 9, 1], [1] * 6, capacity=1)).value
    5.0
    """

    def plan(self, past: Past) -> Plan:
        """The recursion unrolled: each phase's threshold comes from all the arrivals before it."""
        if past.seen == 0:
            self.validate(past.arrivals)
            past.notes["phases"] = _phases(past.n, math.floor(past.capacity[0]), past.rng)
        phase = next(phase for phase in past.notes["phases"] if phase.end > past.seen)
        if phase.quota == 0:
            return Plan(None, phase.end)
        threshold = _ranked(past.arrivals.rewards.ravel(), rank=max(1, phase.quota // 2))
        return Plan([max(threshold, 0)], phase.end, limit=[phase.quota])

    @memoryless
    def validate(self, arrivals: Instance) -> None:
        """Refuse anything but the secretary problem."""
        if arrivals.m != 1 or arrivals.k != 1:
            raise ValueError(
                "Kleinberg is defined only for one resource and one option, "
                f"but m = {arrivals.m} and k = {arrivals.k}"
            )
        sizes = arrivals.demands @ np.ones(1)  # dense, even if the demands are sparse
        if np.any(sizes != 1):
            raise ValueError("Kleinberg is defined only for unit demands: each must be exactly 1")


class _Phase(NamedTuple):
    end: int  # the number of arrivals seen when it ends
    quota: int  # how many may have been hired by then


def _phases(n: int, quota: int, rng: np.random.Generator) -> list[_Phase]:
    """The phases for hiring `quota` of the first `n` arrivals."""
    if quota == 0:
        return [_Phase(n, 0)]
    if quota == 1:
        return [_Phase(math.floor(n / math.e), 0), _Phase(n, 1)]
    first_half = int(rng.binomial(n, 0.5))
    return [*_phases(first_half, quota // 2, rng), _Phase(n, quota)]


def _ranked(rewards: Floats, rank: int) -> float:
    """The `rank`-th largest reward, or 0 if there are fewer."""
    if rank > len(rewards):
        return 0.0
    return float(np.partition(rewards, -rank)[-rank])
