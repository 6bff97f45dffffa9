"""DLA with its two choices set free: how often to learn, and how much to hold back."""

import math
from dataclasses import dataclass

from olp import DLA, Past, Plan, Policy
from olp._support.arguments import real


@dataclass(frozen=True)
class Geometric(Policy):
    """Learn prices after ⌈εn⌉ bids, and again each time the history grows by a given factor.

    With the default growth and caution it decides as `olp.DLA` does. The paper promises nothing
    for others. Each solve carries on from the last, which with the ``fast`` extra is much quicker.

    Parameters
    ----------
    epsilon
        The fraction of the arrivals that is refused before the first prices.
    growth
        At least 1. With 1 it learns at every arrival. With ``math.inf`` it learns once, but it
        is not `olp.OLA`: it holds back DLA's √ε, where OLA holds back ε.
    caution
        The shrink is this multiple of DLA's, and at most 1. Zero holds nothing back.

    Raises
    ------
    ValueError
        If a parameter is outside its range.

    Examples
    --------
    >>> Geometric(1 / 32, growth=3).schedule(3200)
    [100, 300, 900, 2700]
    """

    epsilon: float = 1 / 32
    growth: float = 2
    caution: float = 1

    def __post_init__(self) -> None:
        DLA(self.epsilon)  # refuses a bad ε
        real("growth", self.growth, "be at least 1, or math.inf", lambda x: x >= 1)
        real("caution", self.caution, "be a finite number, at least 0", lambda x: 0 <= x < math.inf)

    def schedule(self, n: int) -> list[int]:
        """List the times at which prices are learned.

        Parameters
        ----------
        n
            The number of arrivals in all.

        Returns
        -------
        list of int
            The number of arrivals seen at each of those times, in order. Each is below `n`.
        """
        times = []
        time = self._first_time(n)
        while time < n:
            times.append(time)
            time = self._next_time(time, n)
        return times

    def shrink(self, seen: int, n: int) -> float:
        """The fraction of the sample's capacity that is held back, after `seen` of `n` bids."""
        return min(1.0, self.caution * DLA(self.epsilon).shrink(seen, n))

    def plan(self, past: Past) -> Plan:
        """Refuse the first sample. Later, post the shadow prices of the bids seen so far."""
        n, seen = past.n, past.seen
        if seen == 0:
            return Plan(None, until=self._first_time(n))
        share = (1 - self.shrink(seen, n)) * seen / n
        prices = past.resolve(share * past.capacity)
        return Plan(prices, until=self._next_time(seen, n))

    def _first_time(self, n: int) -> int:
        return min(DLA(self.epsilon).schedule(n), default=n)

    def _next_time(self, seen: int, n: int) -> int:
        grown = round(min(self.growth * seen, n))
        return max(grown, seen + 1)
