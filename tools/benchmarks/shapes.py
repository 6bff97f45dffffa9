"""`solve` beside default `linprog`, on programs of many shapes."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import olp
from olp import examples
from tools.benchmarks.instances import assignment, scattered, stays
from tools.benchmarks.measure import race

TARGET = 0.8


def shapes() -> Iterator[tuple[str, Callable[[], olp.Instance]]]:
    for n, m in [(5000, 1), (5000, 10), (3000, 100), (1000, 300), (300, 1000)]:
        yield f"dense, n = {n:,}, m = {m:,}", partial(examples.uniform, n, m, rng=0)
    for n, m, k in [(3000, 1, 4), (2000, 10, 4), (500, 100, 4), (200, 5, 100)]:
        yield f"dense, n = {n:,}, m = {m}, k = {k}", partial(examples.uniform, n, m, k=k, rng=0)
    for n, m in [
        (3500, 12),
        (3000, 30),
        (25_000, 30),
        (3000, 100),
        (30_000, 100),
        (20_000, 365),
        (10_000, 1000),
    ]:
        yield f"stays, n = {n:,}, m = {m:,}", partial(stays, n, m)
    yield "the hotel", examples.hotel
    for n, m, k in [(10_000, 10, 1), (5000, 100, 1), (5000, 300, 1), (3000, 1000, 1)]:
        yield f"sparse, n = {n:,}, m = {m:,}", partial(scattered, n, m, k)
    for n, m, k in [(3000, 30, 4), (2000, 100, 4), (1000, 1000, 4)]:
        yield f"sparse, n = {n:,}, m = {m:,}, k = {k}", partial(scattered, n, m, k)
    for n, m in [(5000, 1), (5000, 10), (3000, 100)]:
        yield f"ties, n = {n:,}, m = {m}", partial(examples.tied, n, m, rng=0)
    yield "ties, stays at one rate, n = 5,000, m = 100", partial(at_one_rate, 5000, 100)
    yield "ties, the paper's worst case, m = 16", partial(olp.worst_case, 4, 1024, rng=0)
    yield "AdWords, n = 5,000, m = 50", partial(examples.adwords, 5000, 50, rng=0)
    for n in (100, 300):
        yield f"assignment, {n} × {n}", partial(assignment, n)
    yield "assignment with ties, 200 × 200", partial(assignment, 200, whole=True)


def at_one_rate(n: int, nights: int) -> olp.Instance:
    bids = stays(n, nights)
    return olp.Instance(bids.demands.sum(axis=1), bids.demands, bids.capacity)


def default_linprog(bids: olp.Instance) -> Callable[[], float]:
    """With the matrix built beforehand, and sparse if that is how it came."""
    n, k, m = bids.n, bids.k, bids.m
    matrix = bids.demands.reshape(n * k, m).T
    limits = bids.capacity
    if k > 1:
        one_each = sparse.kron(sparse.eye_array(n), np.ones((1, k)))
        matrix = sparse.vstack([sparse.csr_array(matrix), one_each], format="csc")
        limits = np.append(limits, np.ones(n))
    return lambda: -linprog(-bids.rewards.ravel(), matrix, limits, bounds=(0, 1)).fun


def value(bids: olp.Instance) -> float:
    return olp.solve(bids).value


def main() -> None:
    print("solve beside default linprog (CPU seconds: olp, rival, ratio)")
    for name, make in shapes():
        bids = make()
        race(name, partial(value, bids), default_linprog(bids), TARGET)


if __name__ == "__main__":
    main()
