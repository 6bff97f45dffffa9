"""Pricing the capacity that is left, by a linear program that carries on from the last."""

from dataclasses import dataclass

import numpy as np

from olp import Past, Plan, Policy
from olp._support.arguments import count
from olp.policy import paced_capacity


@dataclass(frozen=True)
class Resolving(Policy):
    """Price what is left, as in Li and Ye (2022).

    After t arrivals, post the prices of the program on those arrivals with capacity
    (what is left) · t/(n − t). Selling too fast thus raises the prices, and no shrink is needed.
    Prices are zero until the first solve.

    Parameters
    ----------
    every
        Solve each time this many more arrivals have been seen.

    Raises
    ------
    ValueError
        If `every` is not a whole number above 0.

    References
    ----------
    It is a later rival to the paper's DLA. No statement of the paper covers it.

    Examples
    --------
    >>> import olp
    >>> olp.run(Resolving(every=100), olp.examples.uniform(500, 2, rng=0)).price_times
    array([  0, 100, 200, 300, 400])
    """

    every: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "every", count("every", self.every))

    def plan(self, past: Past) -> Plan:
        """The prices at which the past would use up what is left at just the right rate."""
        seen = past.seen
        if seen == 0:
            return Plan(np.zeros(past.m), until=self.every)
        prices = past.resolve(paced_capacity(past, seen))
        return Plan(prices, until=seen + self.every)
