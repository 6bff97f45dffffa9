"""Putting arrivals to a policy: one at a time with `Seller`, or all of them with `run`."""

import copy
import threading
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from olp._runner import desk
from olp._runner.batch import BatchRunner
from olp._runner.live import Checkpoint, LiveRunner
from olp._solver.program import as_dense
from olp._solver.ragged import Ragged
from olp._support.arguments import Bools, Floats, Ints, Seed, count, per_resource, resource_labels
from olp._support.display import Summary, number, numbers
from olp._support.tolerances import NOISE
from olp.instance import Instance, unwrap, wrap
from olp.policy import Policy


class Seller(Summary):
    """Decide bids one at a time, as they come.

    Several threads may share a seller: it decides their bids one after another. It can be
    pickled or copied at any time, and the copy carries on from there by itself.

    Parameters
    ----------
    policy
        How to decide, for example ``DLA(1 / 32)``.
    capacity
        How much there is of each resource. If it names them, as a dictionary does, then demands
        that name them too are matched to it by name.
    n
        How many arrivals there will be.
    noise
        The policy sees each option's reward times 1 + noise·U, where U is uniform on [0, 1] and
        drawn for that option. This breaks ties. Zero gives the algorithms as printed. Anything
        else below 1e-6 is lost in floating point, and gets a warning.
    rng
        A seed or a generator. With the same seed, `run` makes the same decisions.

    Raises
    ------
    TypeError
        If `policy` is not a `Policy`.
    ValueError
        If a capacity or `noise` is negative or not finite, or `n` is not a whole number above 0.

    References
    ----------
    Assumption 2 of the paper: n is known. The noise serves Assumption 3: there are no ties.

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
        resources = resource_labels(capacity)
        capacity = per_resource("capacity", capacity)
        self._runner = LiveRunner(policy, capacity, resources, count("n", n), noise, rng)
        self._lock = threading.RLock()
        self._last_checkpoint: Checkpoint | None = None

    @property
    def seen(self) -> int:
        """The number of arrivals decided so far."""
        with self._lock:
            return self._runner.past.seen

    @property
    def remaining(self) -> Floats:
        """The capacity that is left."""
        with self._lock:
            return self._runner.past.remaining

    @property
    def prices(self) -> Floats | None:
        """The prices last posted, if any have been."""
        with self._lock:
            return self._runner.past.prices

    @property
    def value(self) -> float:
        """What has been earned so far."""
        with self._lock:
            return self._runner.ledger.earned

    def decide(self, reward: ArrayLike, demand: Any) -> bool | Bools:
        """Accept or refuse a bid for good.

        If this raises anything, even `KeyboardInterrupt`, it is as if the bid never came.

        Parameters
        ----------
        reward
            What the bid pays: a number, or one for each of its k options.
        demand
            What it needs of each resource: shape (m,), or (k, m) with options, dense or sparse.
            A dictionary has a number for each resource, or with options a list of k numbers.

        Returns
        -------
        bool or numpy.ndarray
            Whether the bid is accepted. With options, k bools of which at most one is set.

        Raises
        ------
        ValueError
            If a number is not finite, a demand is negative, the shape is not that of the earlier
            bids, or n bids have been decided already.

        Examples
        --------
        The first option pays 5 for 2 processors and 64 GB, and the second 1 for 1 and 8.

        >>> import olp
        >>> seller = olp.Seller(olp.related.Greedy(), {"cpu": 10, "mem": 100}, n=4)
        >>> seller.decide([5, 1], {"cpu": [2, 1], "mem": [64, 8]})
        array([ True, False])
        >>> seller.remaining
        array([ 8., 36.])
        """
        runner = self._runner
        checkpoint = None
        # A bid can fail in two places: while it is decided, and after that, on the way out.
        try:
            with self._lock:
                checkpoint = runner.checkpoint()
                self._last_checkpoint = checkpoint
                try:
                    return runner.decide(reward, demand)
                except BaseException:
                    self._undo(checkpoint)  # before another thread can see the half-done bid
                    raise
        except BaseException:
            self._undo(checkpoint)  # Ctrl-C can also strike just as the lock is released
            raise

    def _undo(self, checkpoint: Checkpoint | None) -> None:
        """Go back to `checkpoint`, unless another thread's bid has come since."""
        with self._lock:
            if checkpoint is not None and checkpoint is self._last_checkpoint:
                self._runner.restore(checkpoint)

    def __getstate__(self) -> dict[str, Any]:
        """A copy made between two bids, since pickling reads it after the lock is released."""
        with self._lock:
            policy = self._runner.policy
            runner = copy.deepcopy(self._runner, {id(policy): policy})
        return vars(self) | {"_runner": runner, "_lock": None, "_last_checkpoint": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_desk" in state:  # pickled by release 0.2.0
            self._runner = desk.reopened(vars(self).pop("_desk"))
        self._lock = threading.RLock()
        self._last_checkpoint = None

    def _summary(self) -> tuple[str, dict[str, str]]:
        with self._lock:
            return f"Seller with {self._runner.policy!r}", {
                "seen": f"{self.seen:,} of {self._runner.n:,}",
                "value": number(self.value),
                "remaining": numbers(self.remaining),
                "prices": "none yet" if self.prices is None else numbers(self.prices),
            }


@dataclass(frozen=True, eq=False, repr=False)
class Run(Summary):
    """What a policy did on one order of arrival, as `run` returns it.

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

    Examples
    --------
    The price of 5 lets four bids through, but there is room for only three.

    >>> import olp
    >>> bids = olp.Instance([5, 3, 7, 2, 9, 8, 1, 6], [1] * 8, capacity=3)
    >>> sale = olp.run(olp.OLA(1 / 4), bids, noise=0)
    >>> sale.prices, sale.price_times
    (array([[5.]]), array([2]))
    >>> int(sale.proposed.sum()), int(sale.x.sum())
    (4, 3)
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
        """The total use of each resource after each arrival, of shape (n, m)."""
        bids = unwrap(self.observed).padded
        options_taken = np.flatnonzero(self.x)
        history = np.zeros((bids.n, bids.m))
        history[options_taken // bids.k] = as_dense(bids.rows(options_taken))
        history.cumsum(axis=0, out=history)
        return np.minimum(history, bids.capacity, out=history)

    def _summary(self) -> tuple[str, dict[str, str]]:
        return f"Run of {self.policy!r}", {
            "value": number(self.value),
            "accepted": f"{self.x.sum():,} of {self.observed.n:,} arrivals",
            "used": f"{numbers(self.used)} of {numbers(self.observed.capacity)}",
            "last prices": numbers(self.prices[-1]) if len(self.prices) else "none",
        }


def run(policy: Policy, instance: Instance, *, noise: float = NOISE, rng: Seed = None) -> Run:
    """Put the arrivals to a policy in the order given, and refuse whatever does not fit.

    Parameters
    ----------
    policy
        How to decide, for example ``DLA(1 / 32)``.
    instance
        The bids and the capacity. For a random order, pass ``instance.shuffled()``.
    noise
        How much the rewards are perturbed to break ties, as in `Seller`.
    rng
        A seed or a generator, for the noise and for the policy's own draws.

    Returns
    -------
    Run
        The decisions, what they earn and use, and each price that was posted.

    Raises
    ------
    TypeError
        If `policy` is not a `Policy`, or `instance` is not an `Instance`.
    ValueError
        If `noise` is negative or not finite, or the policy is not defined for these bids.

    References
    ----------
    The paper's online problem, in which each decision is made before the next bid is seen.

    Examples
    --------
    >>> import olp
    >>> bids = olp.Instance([5, 3, 7, 2, 9, 8, 1, 6], [1] * 8, capacity=4)
    >>> olp.run(olp.OLA(1 / 4), bids, rng=0).value
    30.0
    """
    program = unwrap(instance)
    runner = BatchRunner(policy, program, noise, rng)
    runner.decide_all()
    ledger = runner.ledger
    x = ledger.decisions(ledger.choices)
    observed = ledger.program()
    # Share the demands, and let the ledger's copy go. A ragged one may have fewer rows.
    if not isinstance(program, Ragged):
        observed = replace(program, rewards=observed.rewards)
    return Run(
        policy=policy,
        x=x,
        value=instance.value(x),
        used=np.minimum(ledger.used, program.capacity),
        proposed=ledger.decisions(ledger.proposals),
        prices=np.array(ledger.prices).reshape(-1, program.m),
        price_times=np.array(ledger.price_times, dtype=np.intp),
        solves=ledger.solves,
        observed=wrap(observed),
    )
