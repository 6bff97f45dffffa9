"""AdWords: a query goes to at most one advertiser, who pays its bid out of a budget."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from olp._support.arguments import Seed, count, floats
from olp.instance import Instance


def adwords(
    n: int,
    m: int,
    k: int | None = None,
    share: float = 1.0,
    keywords: int | None = 100,
    *,
    rng: Seed = None,
) -> Instance:
    """Draw queries for advertisers who pay their bids out of budgets.

    Bids are uniform on [0.1, 1]. Each budget is in proportion to all that its owner bids, times a
    factor that is uniform on [0.5, 1.5].

    Parameters
    ----------
    n, m
        The numbers of queries and of advertisers.
    k
        How many advertisers bid on each query. By default 3, or `m` if that is less.
    share
        The budgets add up to this fraction of the sum of the top bids.
    keywords
        A query is one of this many equally likely keywords, each with its own bidders and bids.
        With `None`, every query draws its own.
    rng
        A seed or a generator.

    Returns
    -------
    olp.Instance
        An option for each bid, with sparse demands.

    Raises
    ------
    ValueError
        If an argument is outside its range, or `k` exceeds `m`.

    References
    ----------
    AdWords is the paper's example for Theorem 3.

    Examples
    --------
    >>> instance = adwords(1000, 20, rng=0)
    >>> instance.n, instance.k, instance.m
    (1000, 3, 20)
    """
    n, m = count("n", n), count("m", m)
    k = min(3, m) if k is None else count("k", k)
    kinds = n if keywords is None else count("keywords", keywords)
    if k > m:
        raise ValueError(f"a query cannot have k = {k} bidders among m = {m} advertisers")
    generator = np.random.default_rng(rng)
    bidders = _random_subsets(kinds, k, m, generator)
    bids = generator.uniform(0.1, 1, (kinds, k))
    if keywords is not None:
        queries = generator.integers(kinds, size=n)
        bidders, bids = bidders[queries], bids[queries]

    all_bids = np.bincount(bidders.ravel(), weights=bids.ravel(), minlength=m)
    # Adding 1 gives a budget even to an advertiser who made no bid.
    weights = (1 + all_bids) * generator.uniform(0.5, 1.5, m)
    total = floats("share", share) * bids.max(axis=1).sum()
    budgets = total * weights / weights.sum()
    return _auction(bids, bidders, budgets)


def adwords_adversarial(m: int = 20, queries: int = 100) -> Instance:
    """An order in which greedy earns about 1/2 of the optimum, and MSVV about 1 − 1/e.

    The queries come in rounds. Advertisers i, i + 1, … bid in round i, and each can pay for exactly
    one round, so the optimum gives round i to advertiser i. Bids are a little over 1. The longer an
    advertiser stays the more it bids, so greedy spends first the budgets that it needs last.

    Parameters
    ----------
    m
        The number of advertisers, and of rounds. MSVV's ratio falls to 1 − 1/e as it grows.
    queries
        The number of queries in each round.

    Returns
    -------
    olp.Instance

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    >>> adwords_adversarial(m=3, queries=1).rewards.round()
    array([[1., 1., 1.],
           [0., 1., 1.],
           [0., 0., 1.]])
    """
    m, queries = count("m", m), count("queries", queries)
    advertisers = np.arange(m)
    # Steps of 2⁻¹² add up without rounding, and the default noise is too small to reorder them.
    bid = 1 + advertisers / 2**12
    rounds = np.repeat(advertisers, queries)
    bids = np.where(advertisers >= rounds[:, None], bid, 0.0)
    return _auction(bids, np.broadcast_to(advertisers, bids.shape), queries * bid)


def _auction(bids: NDArray, bidders: NDArray, budgets: NDArray) -> Instance:
    """Option j of query t earns bids[t, j] and takes as much from the budget of bidders[t, j]."""
    made = np.flatnonzero(bids)
    amounts = bids.ravel()[made]
    payers = bidders.ravel()[made]
    demands = sparse.csr_array((amounts, (made, payers)), shape=(bids.size, len(budgets)))
    return Instance(bids, demands, budgets)


def _random_subsets(rows: int, k: int, m: int, generator: np.random.Generator) -> NDArray:
    """In each row, k different numbers below m, sorted. Floyd's method needs no rows × m table."""
    chosen = np.empty((rows, k), dtype=int)
    for column, top in enumerate(range(m - k, m)):
        draw = generator.integers(top + 1, size=rows)
        repeated = (chosen[:, :column] == draw[:, None]).any(axis=1)
        chosen[:, column] = np.where(repeated, top, draw)
    return np.sort(chosen, axis=1)
