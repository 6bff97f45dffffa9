"""G(n, B, d): the fraction of the optimum that primal rounding is proved to earn.

G is the mean over t of αₜ(1 − d·qₜ)₊. The program at arrival t is worth at least αₜ of its part
of the optimum, and a resource blocks that arrival with a chance of at most qₜ. The chapter
notebooks/guarantee.ipynb has the proof, and ends with the steps from there to this file.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from olp import Instance
from olp._support.arguments import Bools, Floats, Ints, count, real
from olp._support.tolerances import ACCURACY, DECIMAL
from olp.instance import unwrap
from olp.related._guarantee_terms import PIECE, alpha, q_general, q_zero_one, radius

_WORK = 2**21  # the most probabilities to compute; to keep within it, some times t are skipped
_FEWEST_TIMES = 200
_MOST_TIMES = 2**13
_EXACT_TAILS = 128  # distinct capacities; any others get the bound for general demands
# Multiply by this before rounding down: 0.3 ÷ 0.1 is just below 3, but three such bids do fit.
_WHOLE = 1 + DECIMAL


def guaranteed_share(
    n: int, capacity: float, d: int = 1, *, zero_one: bool = False, warm_up: float = 0.0
) -> float:
    """G(n, B, d): the fraction of the optimum that `PrimalRounding` earns at these sizes.

    It holds for every instance of these sizes, on average over random orders. It needs no bids, so
    a seller can know it in advance. `PrimalRounding.guarantee` reads the sizes off an instance.

    Parameters
    ----------
    n
        The number of arrivals.
    capacity
        B, the least capacity of any resource, counted in largest demands.
    d
        The most resources that one option needs.
    zero_one
        Whether each demand is 0 or 1 and each capacity is B. That allows a higher bound, which
        does not hold for other instances.
    warm_up
        As in `PrimalRounding`.

    Returns
    -------
    float
        G, rounded down to four places. It is 0 if there is too little capacity.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    References
    ----------
    The book's chapter on the guarantee, which sharpens Kesselheim et al. (2014).

    Examples
    --------
    >>> guaranteed_share(1000, capacity=100, d=5, zero_one=True)
    0.714
    """
    capacity = real("capacity", capacity, "be a number, at least 0", lambda x: x >= 0)
    bound = Bound(count("n", n), count("d", d), np.array([capacity]), np.array([zero_one]))
    return bound.share(checked_warm_up(warm_up))


def checked_warm_up(warm_up: float) -> float:
    return real("warm_up", warm_up, "be a share, at least 0 and below 1", lambda x: 0 <= x < 1)


def refused(warm_up: float, n: int) -> int:
    """⌈warm_up · n⌉, minding that 0.07 × 100 is above 7 in floating point."""
    return math.ceil(warm_up * n / _WHOLE)


class Terms(NamedTuple):
    """The two factors of G's terms, at some or all of the times 1, …, n."""

    times: Ints
    alpha: Floats
    unblocked: Floats  # (1 − d·qₜ)₊


@dataclass(frozen=True, eq=False)
class Bound:
    """The sizes on which G depends, and G for any warm-up."""

    n: int
    d: int
    capacity: Floats  # of each resource that is wanted, counted in its largest demand
    zero_one: Bools  # whether each demand for that resource is 0 or the largest

    @classmethod
    def of(cls, instance: Instance) -> "Bound":
        """Read the sizes off an instance."""
        d = 1
        smallest = np.full(instance.m, np.inf)
        largest = np.zeros(instance.m)
        for demands in _demands_that_matter(instance):
            np.minimum.at(smallest, demands.col, demands.data)
            np.maximum.at(largest, demands.col, demands.data)
            resources_per_option = np.bincount(demands.row)
            d = max(d, int(resources_per_option.max(initial=0)))

        wanted = largest > 0
        with np.errstate(over="ignore"):
            capacity = instance.capacity[wanted] / largest[wanted]
        return cls(instance.n, d, capacity, zero_one=smallest[wanted] == largest[wanted])

    @property
    def least_capacity(self) -> float:
        return float(self.capacity.min(initial=np.inf))

    @property
    def whole_capacity(self) -> int:
        """The B of the proof: a whole number, at most n."""
        return int(min(self.least_capacity * _WHOLE, self.n))

    def share(self, warm_up: float, distortion: float = 1.0) -> float:
        """G, rounded down to four places, if noise multiplies rewards by at most `distortion`."""
        if self.whole_capacity < 1:
            return 0.0
        terms = self.terms
        skipped = refused(warm_up, self.n)

        # After a warm-up, arrival t has α at time t and q at time t − skipped. Cut the arrivals
        # into stretches at the times where either is known.
        cuts = np.concatenate([terms.times - 1, terms.times + skipped])
        cuts = np.unique(cuts.clip(skipped, self.n))
        lengths, ends = np.diff(cuts), cuts[1:]

        # α and q both rise with time, so it is safe to take an earlier α and a later q.
        earlier = terms.times.searchsorted(ends, side="right") - 1
        later = terms.times.searchsorted(ends - skipped)
        total = lengths @ (terms.alpha[earlier] * terms.unblocked[later])

        share = total / self.n / distortion - self.d * ACCURACY
        return max(0, math.floor(share * 10_000)) / 10_000

    def best_warm_up(self) -> float:
        return max((percent / 100 for percent in range(100)), key=self.share)

    @cached_property
    def terms(self) -> Terms:
        times = self._times()
        unblocked = np.maximum(1 - self.d * self._blocking(times), 0)
        return Terms(times, alpha(times, self.n, self.whole_capacity, self.d), unblocked)

    def _times(self) -> Ints:
        """All the times if that is cheap, and else a choice of them."""
        affordable = _WORK // (2 * radius(self.whole_capacity))
        number = min(max(affordable, _FEWEST_TIMES), _MOST_TIMES)
        if self.n <= number:
            return np.arange(1, self.n + 1)
        # The terms change fastest at the two ends, so the times are closest there.
        fractions = np.sin(np.linspace(0, np.pi / 2, number)) ** 2
        times = 1 + (self.n - 1) * fractions
        return np.unique(times.round().astype(np.intp))

    def _blocking(self, times: Ints) -> Floats:
        """qₜ, for the resource that is likeliest to block. One with n units never does."""
        scarce = self.capacity * _WHOLE < self.n
        q = np.zeros(times.size)

        exact_capacities = np.unique(self.capacity[scarce & self.zero_one])[:_EXACT_TAILS]
        for capacity in exact_capacities:
            q = np.maximum(q, q_zero_one(times, self.n, capacity, int(capacity * _WHOLE)))

        done = self.zero_one & np.isin(self.capacity, exact_capacities)
        other_capacities = self.capacity[scarce & ~done]
        if other_capacities.size:
            # A smaller B is valid too, and keeps the work in proportion to the tightest resource.
            least = min(other_capacities.min() * _WHOLE, 16 * self.whole_capacity + 1000)
            q = np.maximum(q, q_general(times, self.n, int(least)))
        return q


def _demands_that_matter(instance: Instance) -> Iterator[sparse.coo_array]:
    """In pieces, the positive demands of the options that pay and need no empty resource."""
    program = unwrap(instance)
    rewards = program.rewards.ravel()
    rows = program.demands
    is_empty = (instance.capacity == 0).astype(float)
    rows_per_piece = max(1, PIECE * rewards.size // max(rows.size, 1))
    for first in range(0, rewards.size, rows_per_piece):
        piece = slice(first, first + rows_per_piece)
        matters = (rewards[piece] > 0) & (rows[piece] @ is_empty == 0)
        demands = sparse.coo_array(rows[piece][np.flatnonzero(matters)])
        demands.eliminate_zeros()
        yield demands
