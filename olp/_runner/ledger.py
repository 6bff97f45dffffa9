"""The record of a run so far, and the capacity guard."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from olp._solver.arrivals import Arrivals, with_room
from olp._solver.program import Program
from olp._solver.resolving import Resolver
from olp._support.arguments import Bools, Floats
from olp._support.labels import Labels
from olp._support.tolerances import LEAST_NOISE, PIVOT

_MACHINE_EPSILON = 2.0**-52


class Ledger:
    """What has arrived, what was decided, and how much capacity is used.

    An arrival is copied in only when it comes, so a policy can find no later arrival here.

    Deciding a bid rebinds attributes, appends to `prices` and `price_times`, and fills rows that
    were not yet in use. Nothing else is changed in place, which is what lets a `Seller` undo it.
    """

    def __init__(self, arrivals: Arrivals, capacity: Floats, resources: Labels, n: int) -> None:
        self.arrivals = arrivals
        self.capacity = capacity
        self.resources = resources
        self.m = capacity.size

        self.seen = 0
        self.asking = False  # whether `arrivals` holds one more, which awaits `Policy.choose`
        self.proposals = np.zeros(0, np.int32)  # the option that the policy wanted, or REFUSE
        self.choices = np.zeros(0, np.int32)  # the same, after the capacity guard
        self.earned = 0.0  # at the true rewards; kept only for a `Seller`
        self.prices: list[Floats] = []
        self.price_times: list[int] = []

        self.used = np.zeros(self.m)
        # Three bids of 0.1 fit a capacity of 0.3: forgive the rounding error of n additions.
        self.rounding = min(n * _MACHINE_EPSILON, PIVOT)
        self.padded_capacity = self._padded(capacity)
        self.ceiling = self.padded_capacity  # the most that the guard lets `used` be

        self.policy_rng: np.random.Generator | None = None  # made on first use; most use none
        self.solves = 0
        self.resolvers: dict[str, Resolver] = {}  # for `Past.resolve` and `Past.allot`
        self.jittered = np.zeros((0, 1))  # see `jittered_rewards`
        self.jittered_count = 0

    def reserve(self, n: int) -> None:
        """Make room for n arrivals in all."""
        self.arrivals.reserve(n)
        self.proposals = with_room(self.proposals, n)
        self.choices = with_room(self.choices, n)

    def program(self) -> Program:
        """A view of the arrivals that have been decided."""
        return self.arrivals.program(self.seen, self.capacity, self.resources)

    def decisions(self, choices: NDArray[Any]) -> Bools:
        """`choices` or `proposals` so far, as an x in the shape of the rewards."""
        past = self.program()
        return past.shaped(past.decisions(choices[: self.seen]))

    def jittered_rewards(self, n: int, rng: np.random.Generator) -> Floats:
        """The first n arrivals' rewards, each raised by a tiny fraction that is drawn just once."""
        known = self.jittered_count
        if known == 0:
            self.jittered = np.zeros((0, self.arrivals.k))
        self.jittered = with_room(self.jittered, n)
        new = self.arrivals.reward_table(n)[known:]
        self.jittered[known:n] = new * (1 + LEAST_NOISE * rng.random(new.shape))
        self.jittered_count = n
        return self.jittered[:n]

    def remaining(self) -> Floats:
        return np.maximum(self.capacity - self.used, 0.0)

    def set_limit(self, limit: Floats) -> None:
        """Keep the total use within `limit` as well as within capacity."""
        self.ceiling = np.minimum(self._padded(limit), self.padded_capacity)

    def lift_limit(self) -> None:
        self.ceiling = self.padded_capacity

    def admit_one(self, demand: Floats) -> bool:
        """The capacity guard: take a demand if it fits in what is left."""
        total = self.used + demand
        if _any(total > self.ceiling):
            return False
        self.used = total
        return True

    def admit_block(self, demands: Floats) -> Bools:
        """The same as `admit_one` for each row in turn: which rows are taken."""
        admitted = np.zeros(len(demands), dtype=bool)
        waiting = np.arange(len(demands))
        while waiting.size:
            taken = self._admit_until_one_does_not_fit(demands)
            admitted[waiting[:taken]] = True
            if taken + 1 >= waiting.size:
                break
            # A demand that does not fit now never will, so go on with the others only.
            waiting = waiting[taken:]
            demands = demands[taken:]
            fits = (self.used + demands <= self.ceiling).all(axis=1)
            waiting = waiting[fits]
            demands = demands[fits]
        return admitted

    def _admit_until_one_does_not_fit(self, demands: Floats) -> int:
        """Take rows from the start for as long as they fit, and return how many."""
        # Starting the running totals from `used` gives the same rounding errors as `admit_one`.
        totals = np.concatenate([self.used[None], demands]).cumsum(axis=0)
        taken = len(demands)
        if (totals[-1] > self.ceiling).any():
            too_much = (totals[1:] > self.ceiling).any(axis=1)
            taken = int(too_much.argmax())
        self.used = totals[taken].copy()
        return taken

    def _padded(self, amounts: Floats) -> Floats:
        """`amounts`, with the allowance for rounding error."""
        # Whole numbers below 2⁵³ add exactly, so they must never gain a whole unit.
        largest_allowance = np.where(amounts < 2**53, 0.25, np.inf)
        return amounts + np.minimum(amounts * self.rounding, largest_allowance)


def _any(mask: Bools) -> bool:
    """A faster `mask.any()`, which would make each bid of a `Seller` take a third longer.

    NumPy stores True as the byte 1, so this searches the bytes for it.
    """
    return 1 in mask.tobytes()
