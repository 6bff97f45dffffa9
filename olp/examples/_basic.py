"""The simplest random instances."""

import math

import numpy as np

from olp._support.arguments import Seed, count, floats, real
from olp.instance import Instance


def uniform(
    n: int, m: int, share: float = 0.25, k: int | None = None, *, rng: Seed = None
) -> Instance:
    """Draw bids whose rewards and demands are uniform on [0, 1].

    Parameters
    ----------
    n, m
        The numbers of arrivals and of resources.
    share
        There is capacity for about this fraction of the arrivals: share·n/2 of each resource.
    k
        If given, each arrival has this many options.
    rng
        A seed or a generator.

    Returns
    -------
    olp.Instance

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    >>> uniform(1000, 2, rng=0).capacity
    array([125., 125.])
    """
    n, m = count("n", n), count("m", m)
    shape = (n,) if k is None else (n, count("k", k))
    capacity = np.full(m, floats("share", share) * n / 2)
    generator = np.random.default_rng(rng)
    rewards = generator.random(shape)
    demands = generator.random((*shape, m))
    return Instance(rewards, demands, capacity)


def heavy_tailed(
    n: int, m: int, share: float = 0.25, tail: float = 1.5, *, rng: Seed = None
) -> Instance:
    """Draw bids as `uniform` does, but with a few that hold much of the money.

    Parameters
    ----------
    n, m, share, rng
        As in `uniform`.
    tail
        A reward exceeds x ≥ 1 with probability x^−tail. The variance is infinite if `tail` is at
        most 2, and the mean too if it is at most 1. It must be at least 0.1.

    Returns
    -------
    olp.Instance

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    >>> bids = heavy_tailed(1000, 2, rng=0)
    >>> bool(bids.rewards.max() > 20 * bids.rewards.mean())
    True
    """
    real("tail", tail, "be a finite number, at least 0.1", lambda x: 0.1 <= x < math.inf)
    bids = uniform(n, m, share, rng=rng)
    rewards = (1 - bids.rewards) ** (-1 / tail)  # Pareto, by inverse transform sampling
    return Instance(rewards, bids.demands, bids.capacity)


def secretary(n: int, capacity: float, *, rng: Seed = None) -> Instance:
    """Draw bids uniform on [0, 1], each for one unit of a single resource.

    Parameters
    ----------
    n
        The number of arrivals.
    capacity
        The number of units for sale.
    rng
        A seed or a generator.

    Returns
    -------
    olp.Instance

    Raises
    ------
    ValueError
        If an argument is outside its range.

    References
    ----------
    The secretary problem, among the paper's applications.

    Examples
    --------
    >>> secretary(100, capacity=10, rng=0).effective_capacity
    10.0
    """
    n = count("n", n)
    rewards = np.random.default_rng(rng).random(n)
    return Instance(rewards, np.ones(n), capacity)
