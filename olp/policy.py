"""What a policy is told, and what it answers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from olp._runner.ledger import Ledger
from olp._solver.resolving import Resolver
from olp._support.arguments import Bools, Floats, per_resource
from olp._support.bids import in_order_of_resources
from olp._support.labels import is_named, permutation
from olp._support.warning import warn
from olp.instance import Instance, unwrap, wrap
from olp.offline import Solution, solve

__all__ = ["Past", "Plan", "Policy"]


@dataclass(frozen=True, eq=False)
class Plan:
    """How to treat the next arrivals: what `Policy.plan` returns.

    Attributes
    ----------
    prices
        Apply the price rule with these prices. `None` refuses every bid.
    until
        Plan again once this many arrivals have been seen in all.
    limit
        Meanwhile keep the total use of each resource within this, as well as within capacity.
    ask
        Put each arrival to `Policy.choose`, instead of applying the price rule.

    Examples
    --------
    Sell at most one unit to the first two bids, whatever they pay. Then sell the rest.

    >>> import olp
    >>> class Rationed(olp.Policy):
    ...     def plan(self, past):
    ...         if past.seen == 0:
    ...             return olp.Plan(prices=[0], until=2, limit=[1])
    ...         return olp.Plan(prices=[0], until=past.n)
    >>> olp.run(Rationed(), olp.Instance([1, 3, 5, 9], [1, 1, 1, 1], 2)).x
    array([ True, False,  True, False])
    """

    prices: ArrayLike | None
    until: int
    limit: ArrayLike | None = None
    ask: bool = False


class Policy:
    """A rule for deciding bids as they come. Define `plan`, or `choose`, or both.

    A policy is an immutable value that many runs may share, so keep what one run must remember
    in `past.notes`, and draw random numbers from `past.rng`. The runner refuses whatever does
    not fit, so a policy need not check capacity.

    Examples
    --------
    >>> import olp
    >>> class FixedPrice(olp.Policy):
    ...     def plan(self, past):
    ...         return olp.Plan(prices=[2], until=past.n)
    >>> olp.run(FixedPrice(), olp.Instance([1, 3, 5, 9], [1, 1, 1, 1], 2)).x
    array([False,  True,  True, False])
    """

    def plan(self, past: Past) -> Plan:
        """Say which prices to post, and until when.

        It is called before the first arrival, and again whenever the last plan has run out.

        Parameters
        ----------
        past
            All that has happened so far.

        Returns
        -------
        Plan
            By default, one that puts every arrival to `choose`.
        """
        return Plan(None, until=past.n, ask=True)

    def choose(self, past: Past, rewards: Floats, demands: Floats) -> int | None:
        """Decide one arrival. It is called only under a plan with ``ask=True``.

        Parameters
        ----------
        past
            All that happened before this arrival.
        rewards
            What each option pays, with its noise. The shape is (k,), even when k is 1.
        demands
            What each option needs. The shape is (k, m), even when the instance is sparse.

        Returns
        -------
        int or None
            The index of the option to take, or `None` to refuse the arrival.

        Examples
        --------
        >>> import olp
        >>> class AtLeastFour(olp.Policy):
        ...     def choose(self, past, rewards, demands):
        ...         return 0 if rewards[0] >= 4 else None
        >>> olp.run(AtLeastFour(), olp.Instance([1, 3, 5, 9], [1, 1, 1, 1], 2)).value
        14.0
        """
        raise NotImplementedError(f"{type(self).__name__} must define plan or choose")

    def validate(self, arrivals: Instance) -> None:
        """Refuse arrivals for which the policy is not defined. By default it takes any.

        Each arrival passes through here once, after the plan that covers it has been fixed.

        Parameters
        ----------
        arrivals
            The next arrivals, with their true rewards.

        Raises
        ------
        ValueError
            If the policy is not defined for them.
        """

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


class Past:
    """All that a policy may know. Nothing in it refers to an arrival that is still to come.

    The runner makes one for each run, and it stays up to date as the run goes on.

    Attributes
    ----------
    n
        The number of arrivals there will be in all.
    notes
        A dictionary, empty at the start of each run, for the policy's own use. When a bid fails,
        a `Seller` puts the old entries back. So give a note a new value, and do not change it in
        place.

    References
    ----------
    Assumption 2 of the paper: n is known.

    Examples
    --------
    Take a bid if it is the best so far.

    >>> import olp
    >>> class Records(olp.Policy):
    ...     def choose(self, past, rewards, demands):
    ...         best = past.notes.get("best", 0)
    ...         past.notes["best"] = max(best, rewards[0])
    ...         return 0 if rewards[0] > best else None
    >>> olp.run(Records(), olp.Instance([3, 1, 5, 4], [1, 1, 1, 1], 3)).x
    array([ True, False,  True, False])
    """

    def __init__(self, ledger: Ledger, n: int, seed: np.random.SeedSequence) -> None:
        self._ledger = ledger
        self._seed = seed
        self.n = n
        self.notes: dict[str, Any] = {}

    @property
    def rng(self) -> np.random.Generator:
        """The run's random generator."""
        if self._ledger.policy_rng is None:
            self._ledger.policy_rng = np.random.default_rng(self._seed)
        return self._ledger.policy_rng

    @rng.setter
    def rng(self, generator: np.random.Generator) -> None:
        self._ledger.policy_rng = generator

    @property
    def seen(self) -> int:
        """The number of arrivals decided so far."""
        return self._ledger.seen

    @property
    def k(self) -> int:
        """The number of options of each arrival."""
        return self._ledger.arrivals.k

    @property
    def m(self) -> int:
        """The number of resources."""
        return self._ledger.m

    @property
    def capacity(self) -> Floats:
        """The capacity at the start."""
        return self._ledger.capacity.copy()

    @property
    def remaining(self) -> Floats:
        """The capacity that is left."""
        return self._ledger.remaining()

    @property
    def prices(self) -> Floats | None:
        """The prices last posted, if any have been."""
        return self._ledger.prices[-1].copy() if self._ledger.prices else None

    @property
    def arrivals(self) -> Instance:
        """The arrivals so far, with the noise that breaks ties in their rewards."""
        return wrap(self._ledger.program())

    @property
    def x(self) -> Bools:
        """The decisions so far, shaped like `arrivals.rewards`."""
        return self._ledger.decisions(self._ledger.choices)

    def fits(self, demands: Floats) -> Bools:
        """Tell which demands the capacity guard would let through now.

        Parameters
        ----------
        demands
            One demand of shape (m,), or several of shape (k, m).

        Returns
        -------
        numpy.ndarray
            A bool for each demand, taken by itself.
        """
        ledger = self._ledger
        if type(demands) is not np.ndarray:
            demands = in_order_of_resources("demands", demands, ledger.resources)
        return np.asarray((ledger.used + demands <= ledger.ceiling).all(axis=-1))

    def solve(
        self,
        capacity: ArrayLike,
        arrivals: Instance | None = None,
        *,
        start: ArrayLike | None = None,
    ) -> Solution:
        """Solve the linear program on the past, and count it in `Run.solves`.

        Parameters
        ----------
        capacity
            How much of each resource the program may use.
        arrivals
            Other bids to solve on, such as last season's. They must have this run's resources,
            in the same order.
        start
            Prices near the answer, which save time.

        Returns
        -------
        Solution
            The optimum, with its shadow prices.

        Raises
        ------
        ValueError
            If there are no arrivals yet, or `capacity` has not one number for each resource.

        References
        ----------
        The paper's sample program, from which OLA and DLA learn their prices.

        Examples
        --------
        >>> import olp
        >>> class LearnFromHalf(olp.Policy):
        ...     def plan(self, past):
        ...         if past.seen == 0:
        ...             return olp.Plan(None, until=past.n // 2)
        ...         return olp.Plan(past.solve(past.capacity / 2).prices, until=past.n)
        >>> olp.run(LearnFromHalf(), olp.Instance([3, 6, 2, 9], [1, 1, 1, 1], 2), noise=0).prices
        array([[3.]])
        """
        self._ledger.solves += 1
        if arrivals is None:
            arrivals = self.arrivals
        else:
            self._warn_of_other_resources(arrivals)
        return solve(arrivals.with_capacity(capacity), start=start)

    def resolve(self, capacity: ArrayLike) -> Floats:
        """Find the prices of ``solve(capacity)``, but carry on from the last call.

        This is for a policy that solves often. With the ``fast`` extra a call takes microseconds.

        Parameters
        ----------
        capacity
            How much of each resource the program may use.

        Returns
        -------
        numpy.ndarray
            The shadow price of each resource.

        Raises
        ------
        ValueError
            If there are no arrivals yet, or `capacity` has not one number for each resource.
        """
        ledger = self._ledger
        if ledger.seen == 0:
            raise ValueError("there are no arrivals; a policy cannot solve before it has seen one")
        capacity = per_resource("capacity", capacity, ledger.m, ledger.resources)
        rewards = ledger.arrivals.reward_table(ledger.seen)
        _, prices = self._solve_again("resolve", rewards, capacity)
        return prices

    def allot(self, capacity: ArrayLike) -> tuple[Floats, Floats]:
        """Within `choose`, solve on the past together with the arrival that is being decided.

        Like `resolve`, it carries on from the last call. Ties are broken by raising each reward
        by a random fraction of at most 1e-6, so that the arrival gains nothing from being new.

        Parameters
        ----------
        capacity
            How much of each resource the program may use.

        Returns
        -------
        x : numpy.ndarray
            The fraction of each of this arrival's k options that the solution takes.
        prices : numpy.ndarray
            The shadow price of each resource.

        Raises
        ------
        ValueError
            If it is called from `plan`, or `capacity` has not one number for each resource.
        """
        ledger = self._ledger
        if not ledger.asking:
            raise ValueError("allot needs an arrival in hand: call it from choose, not from plan")
        capacity = per_resource("capacity", capacity, ledger.m, ledger.resources)
        rewards = ledger.jittered_rewards(ledger.seen + 1, self.rng)
        return self._solve_again("allot", rewards, capacity)

    def _solve_again(self, caller: str, rewards: Floats, capacity: Floats) -> tuple[Floats, Floats]:
        """Each caller has its own resolver, since `allot` and `resolve` see different rewards."""
        ledger = self._ledger
        if caller not in ledger.resolvers:
            ledger.resolvers[caller] = Resolver(ledger.arrivals, ledger.capacity)
        ledger.solves += 1
        return ledger.resolvers[caller].solve(rewards, capacity)

    def _warn_of_other_resources(self, arrivals: Instance) -> None:
        ours = self._ledger.resources or ()
        theirs = unwrap(arrivals).resources or ()
        if ours == theirs or not (is_named(ours) and is_named(theirs)):
            return
        if permutation(theirs, ours) != list(range(len(ours))):
            warn(
                f"the resources of arrivals, {list(theirs[:5])}, are taken by position for this "
                f"run's, {list(ours[:5])}: give both the same names, in the same order"
            )


def paced_capacity(past: Past, sample: int) -> Floats:
    """The capacity to give a program on `sample` bids: remaining × sample ÷ arrivals to come.

    The sample then has as much capacity per bid as the rest of the run has.
    """
    return past.remaining * (sample / (past.n - past.seen))
