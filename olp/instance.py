"""The data of a linear program whose columns arrive one at a time, and the price rule."""

from __future__ import annotations

import copy
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from olp._solver.program import Program, as_dense
from olp._support.arguments import Bools, Floats, Seed, per_resource, resource_labels
from olp._support.bids import read_arrival, read_instance
from olp._support.display import Summary, numbers
from olp._support.labels import first_named

__all__ = ["Instance"]


class Instance(Summary):
    """Bids for limited capacity: maximise Σ πₜxₜ subject to Σ aₜxₜ ≤ b and 0 ≤ xₜ ≤ 1.

    There are n arrivals and m resources. An arrival may offer k options, of which at most one is
    taken. The arguments are checked and copied, and an instance never changes afterwards.

    Parameters
    ----------
    rewards
        Shape (n,), or (n, k) with options. A bid with a negative reward is never accepted.
    demands
        Shape (n, m), or (n, k, m) with options. Any units will do. It may also be a data frame
        or a dictionary with a column for each resource, or a SciPy sparse array of shape
        (n·k, m) whose row t·k + j is option j of arrival t.
    capacity
        Shape (m,). With one resource, `capacity` may be a number and `demands` shaped like
        `rewards`.

    Raises
    ------
    ValueError
        If the shapes disagree, a number is not finite, or a demand or a capacity is negative.
        Also if dictionaries or data frames share only some of the resources' names.

    Warns
    -----
    UserWarning
        If `demands` and `capacity` both name the resources, but differently. They are then read
        by position. If the names are the same, they are matched by name.

    References
    ----------
    The paper's offline linear program, and its form with options, which Theorem 3 is about.

    Examples
    --------
    >>> bids = Instance([5, 3, 4], [[1, 1], [1, 0], [0, 1]], [1, 1])
    >>> bids.n, bids.k, bids.m
    (3, 1, 2)
    >>> bids.price_rule([2, 3])
    array([False,  True,  True])
    """

    def __init__(self, rewards: ArrayLike, demands: Any, capacity: Any) -> None:
        rewards, demands, capacity, resources = read_instance(rewards, demands, capacity)
        flat = rewards.ndim == 1
        table = rewards.reshape(len(rewards), -1)
        self._program = Program(table, demands, capacity, flat, resources).read_only()

    def __reduce__(self) -> tuple[Any, ...]:
        return wrap, (self._program,)  # so that an unpickled instance is read-only too

    @property
    def rewards(self) -> Floats:
        """What each bid pays: the paper's π, or f with options."""
        return self._program.shaped(self._program.padded.rewards)

    @property
    def demands(self) -> Any:
        """What each bid needs of each resource: the paper's a, or g with options."""
        program = self._program.padded
        if program.dense:
            return program.demands.reshape(*self.rewards.shape, self.m)
        return copy.copy(program.demands)  # shares the read-only arrays, not the attributes

    @property
    def capacity(self) -> Floats:
        """The capacity of each resource: the paper's b."""
        return self._program.capacity

    @property
    def n(self) -> int:
        """The number of arrivals."""
        return self._program.n

    @property
    def k(self) -> int:
        """The number of options of each arrival."""
        return self._program.k

    @property
    def m(self) -> int:
        """The number of resources."""
        return self._program.m

    @property
    def effective_capacity(self) -> float:
        """The paper's B in any units (Corollary 1): the least of capacity ÷ largest demand."""
        if self.n == 0:
            return np.inf
        largest = as_dense(self._program.demands.max(axis=0)).ravel()
        wanted = largest > 0
        return float(np.min(self.capacity[wanted] / largest[wanted], initial=np.inf))

    def take(self, arrivals: ArrayLike | slice) -> Instance:
        """Pick some of the arrivals, or put them in another order.

        Parameters
        ----------
        arrivals
            A slice, a mask or an array of indices.

        Returns
        -------
        Instance
            Those arrivals, with the same capacity.

        Examples
        --------
        >>> Instance([5, 3, 4], [1, 1, 1], 2).take([2, 0]).rewards
        array([4., 5.])
        """
        if isinstance(arrivals, slice):
            first, stop, step = arrivals.indices(self.n)
            if step == 1:
                return wrap(self._program.take(slice(first, stop)))
            arrivals = np.arange(first, stop, step)
        picked = np.ravel(arrivals)
        if picked.dtype.kind != "i" and picked.size > 0:  # a mask, or unsigned indices
            picked = np.arange(self.n)[picked]
        return wrap(self._program.take(picked.astype(np.intp, copy=False)))

    def shuffled(self, *, rng: Seed = None) -> Instance:
        """Put the arrivals in a uniformly random order.

        Parameters
        ----------
        rng
            A seed or a generator.

        Returns
        -------
        Instance
            The same arrivals and capacity, in the new order.

        References
        ----------
        Assumption 1 of the paper.

        Examples
        --------
        >>> Instance([5, 3, 4], [1, 1, 1], 2).shuffled(rng=0).rewards
        array([4., 5., 3.])
        """
        return self.take(np.random.default_rng(rng).permutation(self.n))

    def with_capacity(self, capacity: Any) -> Instance:
        """Give the same arrivals another capacity.

        Parameters
        ----------
        capacity
            One number for each resource, matched by name if both sides have names.

        Returns
        -------
        Instance
            A new instance, which shares the arrays of the arrivals.

        Raises
        ------
        ValueError
            If there is not one finite number, at least 0, for each resource.

        Examples
        --------
        >>> bids = Instance([5, 3], {"cpu": [1, 2], "mem": [8, 4]}, [2, 10])
        >>> bids.with_capacity({"mem": 20, "cpu": 3}).capacity
        array([ 3., 20.])
        """
        amounts = self._per_resource("capacity", capacity)
        resources = first_named(self._program.resources, resource_labels(capacity))
        return wrap(replace(self._program, capacity=amounts, resources=resources))

    def extended(self, reward: ArrayLike, demand: Any) -> Instance:
        """Add one arrival at the end.

        Parameters
        ----------
        reward, demand
            The new arrival, as for `Seller.decide`.

        Returns
        -------
        Instance
            A new instance with n + 1 arrivals, and the same capacity.

        Raises
        ------
        ValueError
            If the arrival has another shape than the rest, or a number that cannot be used.

        Examples
        --------
        >>> Instance([5, 3], [1, 1], 2).extended(9, 1).rewards
        array([5., 3., 9.])
        """
        program = self._program.padded
        reward, demand, resources = read_arrival(reward, demand, self.k, self.m, program.resources)
        rewards = np.vstack([program.rewards, reward])
        if program.dense:
            demands = np.vstack([program.demands, demand])
        else:
            demands = sparse.vstack([program.demands, sparse.csr_array(demand)], format="csr")
        return wrap(replace(program, rewards=rewards, demands=demands, resources=resources))

    def surplus(self, prices: ArrayLike) -> Floats:
        """Compute each reward less the cost of its demand: πₜ − p·aₜ.

        Parameters
        ----------
        prices
            One price for each resource, at least 0.

        Returns
        -------
        numpy.ndarray
            The surplus of each bid, shaped like `rewards`.

        Examples
        --------
        >>> Instance([5, 3, 4], [[1, 1], [1, 0], [0, 1]], [1, 1]).surplus([2, 3])
        array([0., 1., 1.])
        """
        prices = self._per_resource("prices", prices)
        return self._program.shaped(self._program.padded.surplus(prices))

    def price_rule(self, prices: ArrayLike) -> Bools:
        """Take each arrival's option of largest surplus, if that is strictly positive.

        Capacity is not consulted. A difference of at most 1e-12 times the reward is a tie. A
        surplus that ties with zero is refused, and a tie between options goes to the first.

        Parameters
        ----------
        prices
            One price for each resource, at least 0.

        Returns
        -------
        numpy.ndarray
            The decisions, as bools shaped like `rewards`.

        References
        ----------
        The paper's x(p). By Lemma 1, at the optimal prices it differs from the optimum in at
        most m bids.

        Examples
        --------
        >>> Instance([5, 3, 4], [1, 1, 1], 2).price_rule([3])
        array([ True, False,  True])
        """
        choices = self._program.choices(self._per_resource("prices", prices))
        return self._program.shaped(self._program.decisions(choices))

    def usage(self, x: ArrayLike) -> Floats:
        """Add up how much of each resource some decisions use: Σ aₜxₜ.

        Parameters
        ----------
        x
            The decisions, whole or fractional, shaped like `rewards`.

        Returns
        -------
        numpy.ndarray
            One amount for each resource.

        Examples
        --------
        >>> Instance([5, 3, 4], [[1, 1], [1, 0], [0, 1]], [1, 1]).usage([1, 1, 0])
        array([2., 1.])
        """
        return self._program.usage(self._per_bid(x))

    def value(self, x: ArrayLike) -> float:
        """Add up what some decisions earn: Σ πₜxₜ.

        Parameters
        ----------
        x
            The decisions, whole or fractional, shaped like `rewards`.

        Returns
        -------
        float
            The total reward, whether or not the decisions fit.

        Examples
        --------
        >>> Instance([5, 3, 4], [1, 1, 1], 2).value([1, 0, 0.5])
        7.0
        """
        return self._program.value(self._per_bid(x))

    def _per_resource(self, name: str, values: Any) -> Floats:
        return per_resource(name, values, self.m, self._program.resources)

    def _per_bid(self, x: ArrayLike) -> Floats:
        array = np.asarray(x)
        shape = self._program.public_shape
        if array.shape != shape:
            raise ValueError(f"x has shape {array.shape}, but rewards has {shape}")
        return self._program.without_padding(array).astype(float, copy=False)

    def _summary(self) -> tuple[str, dict[str, str]]:
        title = "Instance" if self._program.dense else "Instance (sparse)"
        return title, {
            "arrivals, n": f"{self.n:,}",
            "options, k": f"{self.k:,}",
            "resources, m": f"{self.m:,}",
            "capacity": numbers(self.capacity),
        }


def wrap(program: Program) -> Instance:
    """For the package's own use: an instance of checked arrays, with no copy made."""
    instance = object.__new__(Instance)
    instance._program = program.read_only()
    return instance


def unwrap(instance: Instance) -> Program:
    """For the package's own use: an instance's arrays. A non-instance or an empty one raises."""
    if not isinstance(instance, Instance):
        raise TypeError(f"instance must be an olp.Instance, not {type(instance).__name__}")
    if instance.n == 0:
        raise ValueError("instance has no arrivals; a policy cannot solve before it has seen one")
    return instance._program  # noqa: SLF001 (this file's own class)
