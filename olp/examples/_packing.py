"""Families of the basic problem on which algorithms are compared."""

import math

import numpy as np
from numpy.typing import ArrayLike

from olp._support.arguments import Seed, count, floats, per_resource
from olp.instance import Instance


def course(
    n: int = 10_000,
    m: int = 10,
    capacity: float | None = None,
    *,
    hidden_prices: ArrayLike | None = None,
    rng: Seed = None,
) -> Instance:
    """Draw an auction of bundles whose rewards follow hidden prices.

    A bid wants each good with probability 1/2. It offers the bundle's worth at the hidden prices,
    plus Gaussian noise of variance 0.2.

    Parameters
    ----------
    n, m
        The numbers of bids and of goods.
    capacity
        The units of each good. By default n/10.
    hidden_prices
        One for each good. By default they are uniform on [0, 1], which is our choice.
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
    Yinyu Ye's project for Stanford's course MS&E 311.

    Examples
    --------
    >>> course(1000, rng=0).effective_capacity
    100.0
    """
    n, m = count("n", n), count("m", m)
    generator = np.random.default_rng(rng)
    prices = generator.random(m) if hidden_prices is None else hidden_prices
    demands = generator.integers(2, size=(n, m))
    rewards = demands @ per_resource("hidden_prices", prices, m)
    rewards += generator.normal(0, math.sqrt(0.2), n)
    units = n / 10 if capacity is None else capacity
    return Instance(rewards, demands, np.full(m, units))


def tied(n: int, m: int = 1, kinds: int = 3, share: float = 0.25, *, rng: Seed = None) -> Instance:
    """Draw bids of only a few kinds, so that a whole kind can tie with the prices.

    Kind j = 1, 2, … pays j for each unit. It wants one unit of one resource, and of each other
    resource with probability 1/2.

    Parameters
    ----------
    n, m
        The numbers of bids and of resources.
    kinds
        The number of kinds, which are equally likely.
    share
        Each capacity is this fraction of the total demand, and at least 1.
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
    It breaks Assumption 3, which noise in the rewards restores.

    Examples
    --------
    >>> sorted(set(tied(100, rng=0).rewards.tolist()))
    [1.0, 2.0, 3.0]
    """
    n, m, kinds = count("n", n), count("m", m), count("kinds", kinds)
    generator = np.random.default_rng(rng)
    bundles = generator.integers(2, size=(kinds, m))
    bundles[np.arange(kinds), np.arange(kinds) % m] = 1
    kind = generator.integers(kinds, size=n)
    demands = bundles[kind]
    capacity = np.maximum(1, floats("share", share) * demands.sum(axis=0))
    rewards = (kind + 1) * demands.sum(axis=1)
    return Instance(rewards, demands, capacity)


def knapsack(n: int, capacity: float, *, rng: Seed = None) -> Instance:
    """Draw items for one knapsack, with sizes uniform on (0, 1].

    An item's reward is its size times a number that is uniform on [0, 2].

    Parameters
    ----------
    n
        The number of items.
    capacity
        The size of the knapsack.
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
    >>> knapsack(100, capacity=10, rng=0).demands.shape
    (100, 1)
    """
    n = count("n", n)
    generator = np.random.default_rng(rng)
    sizes = 1 - generator.random(n)
    return Instance(sizes * generator.uniform(0, 2, n), sizes, capacity)
