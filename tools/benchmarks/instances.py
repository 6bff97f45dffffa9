"""Shapes that the book's examples lack."""

import numpy as np
from scipy import sparse

import olp


def stays(n: int, nights: int) -> olp.Instance:
    """Stays of up to 14 nights at a hotel with rooms for 60% of the busiest night."""
    rng = np.random.default_rng(0)
    length = np.minimum(rng.geometric(1 / 4, n), min(14, nights))
    first = rng.integers(0, nights - length + 1)
    night = np.concatenate(list(map(np.arange, first, first + length)))
    guest = np.arange(n).repeat(length)
    demands = sparse.csr_array((np.ones(night.size), (guest, night)))
    rooms = np.full(nights, int(0.6 * np.bincount(night).max()))
    return olp.Instance(length * rng.lognormal(4.8, 0.4, n), demands, rooms)


def scattered(n: int, m: int, k: int = 1, entries: int = 3) -> olp.Instance:
    """Each option needs fractions of a few resources, drawn at random."""
    rng = np.random.default_rng(0)
    rows = np.arange(n * k).repeat(entries)
    columns = rng.integers(m, size=rows.size)
    demands = sparse.csr_array((rng.random(rows.size), (rows, columns)), shape=(n * k, m))
    return olp.Instance(rng.random((n, k)), demands, demands.sum(axis=0) / (4 * k) + 1)


def assignment(n: int, whole: bool = False) -> olp.Instance:
    """Each of n people may take one of n jobs."""
    rng = np.random.default_rng(0)
    rewards = rng.integers(1, 10, (n, n)) if whole else rng.random((n, n))
    return olp.Instance(rewards, sparse.vstack([sparse.eye_array(n)] * n), np.ones(n))
