"""Putting arrivals to a policy: one at a time with `Seller`, or all of them with `run`."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from olp._runner.runner import Runner
from olp._solver.program import REFUSE, Program, as_dense
from olp._support.arguments import Bools, Floats, Ints, Seed, count, per_resource
from olp._support.display import Summary, number, numbers
from olp._support.labels import resource_labels
from olp._support.tolerances import NOISE
from olp.instance import Instance, unwrap, wrap
from olp.policy import Policy


class Seller(Summary):
    """Decide bids one at a time, as they come.

    Parameters
    ----------
    policy
        How to decide, for example ``DLA(1 / 32)``.
    capacity
        How much there is of each resource. If it is a dictionary or a pandas series, demands that
        have labels too are matched to it by name.
    n
        How many arrivals there will be (Assumption 2).
    noise
        The policy sees each option's reward times 1 + noise·U, with its own uniform U, which
        breaks ties (Assumption 3). Zero gives the algorithms as printed. Anything else below
        1e-6 is lost in floating point, and gets a warning.
    rng
        A seed or a generator. With the same seed, `run` makes the same decisions.

    Examples
    --------
    >>> import olp
    >>> seller = olp.Seller(olp.OLA(1 / 4), capacity=[4], n=8, rng=0)
    >>> [seller.decide(reward, [1]) for reward in [5, 3, 7, 2, 9]]
    [False, False, True, False, True]
    >>> seller.value, seller.remaining
    (16.0, array([2.]))
    """

    def __init__(
        self, policy: Policy, capacity: Any, n: int, *, noise: float = NOISE, rng: Seed = None
    ) -> None:
        names, capacity = resource_labels(capacity), per_resource("capacity", capacity)
        none_yet = Program(np.empty((0, 1)), np.empty((0, capacity.size)), capacity, True, names)
        self._runner = Runner(policy, none_yet, count("n", n), noise, rng)

    @property
    def seen(self) -> int:
        """The number of arrivals decided so far."""
        return self._runner.past.seen

    @property
    def remaining(self) -> Floats:
        """The capacity that is left."""
        return self._runner.past.remaining

    @property
    def prices(self) -> Floats | None:
        """The prices last posted, if any have been."""
        return self._runner.past.prices

    @property
    def value(self) -> float:
        """What has been earned so far."""
        return self._runner.earned

    def decide(self, reward: ArrayLike, demand: Any) -> bool | Bools:
        """Accept or refuse a bid for good.

        A number and a demand of shape (m,) get a bool. With options, k rewards and demands of
        shape (k, m), dense or sparse, get k bools with at most one set. Bad input raises
        `ValueError` and leaves the seller as it was.
        """
        choice = self._runner.receive(reward, demand)
        arrivals = self._runner.ledger.arrivals
        return choice != REFUSE if arrivals.flat else np.arange(arrivals.k) == choice

    def _summary(self) -> tuple[str, dict[str, str]]:
        return f"Seller with {self._runner.policy!r}", {
            "seen": f"{self.seen:,} of {self._runner.past.n:,}",
            "value": number(self.value),
            "remaining": numbers(self.remaining),
            "prices": "none yet" if self.prices is None else numbers(self.prices),
        }


@dataclass(frozen=True, eq=False, repr=False)
class Run(Summary):
    """What a policy did on one order of arrival.

    Attributes
    ----------
    policy
        The policy that was run.
    x
        The decisions, as bools shaped like the rewards.
    value
        What they earn, at the true rewards.
    used
        The total use of each resource.
    proposed
        What the policy wanted, before the capacity guard.
    prices
        Each price vector that was posted, one to a row.
    price_times
        How many arrivals had been seen when each was posted.
    solves
        The number of linear programs solved through `Past`.
    observed
        The instance as the policy saw it, with noise in the rewards.
    """

    policy: Policy
    x: Bools
    value: float
    used: Floats
    proposed: Bools
    prices: Floats
    price_times: Ints
    solves: int
    observed: Instance

    @cached_property
    def used_history(self) -> Floats:
        """Shape (n, m): the total use of each resource after each arrival."""
        taken = np.flatnonzero(self.x)
        history = np.zeros((self.observed.n, self.observed.m))
        history[taken // self.observed.k] = as_dense(unwrap(self.observed).rows(taken))
        history.cumsum(axis=0, out=history)
        return np.minimum(history, self.observed.capacity, out=history)

    def _summary(self) -> tuple[str, dict[str, str]]:
        return f"Run of {self.policy!r}", {
            "value": number(self.value),
            "accepted": f"{self.x.sum():,} of {self.observed.n:,} arrivals",
            "used": f"{numbers(self.used)} of {numbers(self.observed.capacity)}",
            "last prices": numbers(self.prices[-1]) if len(self.prices) else "none",
        }


def run(policy: Policy, instance: Instance, *, noise: float = NOISE, rng: Seed = None) -> Run:
    """Put the arrivals to `policy` in the order given. See `Seller` for `noise` and `rng`.

    Examples
    --------
    >>> import olp
    >>> bids = olp.Instance([5, 3, 7, 2, 9, 8, 1, 6], [1] * 8, capacity=4)
    >>> olp.run(olp.OLA(1 / 4), bids, rng=0).value
    30.0
    """
    program = unwrap(instance)
    runner = Runner(policy, program, program.n, noise, rng)
    runner.work_through(program)
    ledger = runner.ledger
    x = ledger.decisions(ledger.choices)
    return Run(
        policy=policy,
        x=x,
        value=instance.value(x),
        used=np.minimum(ledger.used, program.capacity),
        proposed=ledger.decisions(ledger.proposals),
        prices=np.array(ledger.prices).reshape(-1, program.m),
        price_times=np.array(ledger.price_times, dtype=np.intp),
        solves=ledger.solves,
        observed=wrap(replace(program, rewards=ledger.arrivals.rewards[: program.n])),
    )
