"""Molinaro and Ravi's way to a bound that does not depend on n."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from olp import DLA, Instance, Past, Plan, Policy
from olp._support.arguments import Floats
from olp._support.tolerances import TIE
from olp.related._shared import best_option, largest_shares, memoryless, nonzero


@dataclass(frozen=True)
class RoundedColumns(Policy):
    """DLA on demands that are rounded to a few directions.

    Count each demand in fractions of capacity, and round it to multiples of 1/⌈(m + 1)/ε⌉ of its
    largest entry. Learn and apply DLA's prices on the rounded demands, with capacity (1 − ε)b
    to pay for the rounding. Few directions leave few ways for prices to split the bids, which is
    why the authors' bound is free of n. This is our rendering of the idea; we claim no guarantee
    for it. Demands of 0 and 1 on equal capacities need no rounding, and there it is just
    DLA with less capacity. It is defined only for one option.

    Parameters
    ----------
    epsilon
        DLA's ε, which also sets the fineness of the rounding.

    Raises
    ------
    ValueError
        If `epsilon` is not strictly between 0 and 1, or in a run whose arrivals have options.

    References
    ----------
    After Molinaro and Ravi (2012).

    Examples
    --------
    >>> import olp
    >>> olp.run(RoundedColumns(1 / 8), olp.examples.uniform(800, 2, rng=0)).price_times
    array([100, 200, 400])
    """

    epsilon: float = 1 / 32

    def __post_init__(self) -> None:
        DLA(self.epsilon)  # refuses a bad ε

    def plan(self, past: Past) -> Plan:
        """DLA's plan, on the rounded past."""
        dla = DLA(self.epsilon)
        n, seen = past.n, past.seen
        until = min((time for time in dla.schedule(n) if time > seen), default=n)
        if seen == 0:
            return Plan(None, until)
        share = (1 - self.epsilon) * (1 - dla.shrink(seen, n)) * seen / n
        past.notes["prices"] = past.solve(share * past.capacity, self._rounded_past(past)).prices
        return Plan(past.notes["prices"], until, ask=True)

    def choose(self, past: Past, rewards: Floats, demands: Floats) -> int | None:
        """The price rule, on the rounded demand."""
        capacity = past.capacity
        largest = (demands / nonzero(capacity)).max()
        rounded = self._round(demands, largest * capacity, past.m)
        cost = rounded.dot(past.notes["prices"])
        return best_option(rewards * (1 - TIE) - cost)  # a tie is refused, as DLA refuses it

    @memoryless
    def validate(self, arrivals: Instance) -> None:
        """Refuse arrivals with options."""
        if arrivals.k != 1:
            raise ValueError(f"RoundedColumns is defined only for one option, but k = {arrivals.k}")

    def _rounded_past(self, past: Past) -> Instance:
        arrivals, capacity = past.arrivals, past.capacity
        demands = sparse.coo_array(arrivals.demands.reshape(past.seen, past.m), copy=True)
        largest = np.nan_to_num(largest_shares(arrivals), posinf=0)  # 0 leaves a bid as it is
        if_largest = largest[demands.row] * capacity[demands.col]
        demands.data = self._round(demands.data, if_largest, past.m)
        return Instance(arrivals.rewards, demands, capacity)

    def _round(self, demands: Floats, if_largest: Floats, m: int) -> Floats:
        """Round each entry to a multiple of `if_largest` ÷ ⌈(m + 1)/ε⌉.

        `if_largest` is the bid's largest fraction of any capacity, times this entry's capacity.
        """
        spacing = if_largest / math.ceil((m + 1) / self.epsilon)
        rounded = spacing * np.rint(demands / nonzero(spacing))
        return np.where(spacing > 0, rounded, demands)
