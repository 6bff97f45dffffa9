"""Re-solving at every arrival, beside one hot-started HiGHS model."""

from functools import partial
from typing import Any
from unittest import mock

import highspy
import numpy as np
from scipy import sparse

import olp
from olp.examples import hotel, sndlib, uniform
from olp.related import PrimalRounding, Resolving
from tools.benchmarks.instances import stays
from tools.benchmarks.measure import cpu_seconds, report


def hot_highs(bids: olp.Instance) -> np.ndarray:
    """The decisions of `Resolving`, from a bare loop that keeps HiGHS's basis."""
    n, k, m = bids.n, bids.k, bids.m
    rewards = bids.rewards.reshape(n, k)
    rows = sparse.csr_array(bids.demands.reshape(n * k, m))
    demands = rows.toarray().reshape(n, k, m)
    resources = np.arange(m, dtype=np.int32)
    no_lower_bound = np.full(m, -np.inf)
    model = empty_model(no_lower_bound, bids.capacity)

    left = bids.capacity.copy()
    prices = np.zeros(m)
    x = np.zeros((n, k), dtype=bool)
    for t in range(n):
        surplus = rewards[t] - demands[t] @ prices
        best = surplus.argmax()
        if surplus[best] > 0 and (demands[t, best] <= left).all():
            x[t, best] = True
            left = left - demands[t, best]
        if t + 1 == n:
            break
        for option, reward in enumerate(rewards[t], start=t * k):
            entries = slice(rows.indptr[option], rows.indptr[option + 1])
            amounts = rows.data[entries]
            model.addCol(-reward, 0, 1, amounts.size, rows.indices[entries], amounts)
        if k > 1:  # a row that allows only one of them
            columns = np.arange(t * k, (t + 1) * k, dtype=np.int32)
            model.addRow(-np.inf, 1, k, columns, np.ones(k))
        paced_capacity = left * (t + 1) / (n - t - 1)
        model.changeRowsBounds(m, resources, no_lower_bound, paced_capacity)
        model.run()
        prices = -np.array(model.getSolution().row_dual[:m])
    return x.reshape(bids.rewards.shape)


def empty_model(lower: np.ndarray, upper: np.ndarray) -> Any:
    """A row for each resource, and no columns yet."""
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("presolve", "off")
    model.setOptionValue("threads", 1)
    no_indices = np.zeros(0, dtype=np.int32)
    model.addRows(len(upper), lower, upper, 0, no_indices, no_indices, np.zeros(0))
    return model


def compare(job: str, bids: olp.Instance, target: float | None = None, repeats: int = 3) -> None:
    """Print both times, and how the decisions differ: where prices are not unique, they may."""
    ours, theirs = [], []
    for _ in range(repeats):
        seconds, run = cpu_seconds(partial(olp.run, Resolving(), bids, rng=0))
        ours.append(seconds)
        seconds, x = cpu_seconds(partial(hot_highs, run.observed))
        theirs.append(seconds)
    report(job, min(ours), min(theirs), target)
    differing = np.count_nonzero((run.x != x).reshape(bids.n, -1).any(axis=1))
    print(f"    {differing} decisions differ; olp earns {run.value / bids.value(x):.4f} of HiGHS's")


def main() -> None:
    olp.run(Resolving(), uniform(2, 1, rng=0))  # compile, or load what was compiled
    print("Resolving() beside one hot highspy model (CPU seconds: olp, rival, ratio)")
    compare("dense, n = 2,000, m = 5", uniform(2000, 5, rng=0), target=10)
    compare("dense, n = 1,000, k = 4, m = 5", uniform(1000, 5, k=4, rng=0), target=2)
    compare("the hotel, n = 3,194, m = 105", hotel().shuffled(rng=0), target=2)
    compare("stays, n = 3,000, m = 100", stays(3000, 100), target=2)
    compare("stays, n = 5,000, m = 365", stays(5000, 365))
    compare("routing, n = 2,000, k = 3, m = 88", sndlib().routing(n=2000, k=3, share=0.25, rng=0))
    with mock.patch("olp._solver.resolving.kernel", lambda: None):
        compare("without Numba: dense, n = 2,000, m = 5", uniform(2000, 5, rng=0))
        compare("without Numba: the hotel", hotel().shuffled(rng=0), repeats=1)
    print("From n = 10,000 to 100,000, m = 5 (CPU seconds)")
    for policy in (Resolving(), PrimalRounding()):
        small, _ = cpu_seconds(partial(olp.run, policy, uniform(10**4, 5, rng=0), rng=0))
        large, _ = cpu_seconds(partial(olp.run, policy, uniform(10**5, 5, rng=0), rng=0))
        print(f"  {policy!r:<28}{small:.2f} to {large:.2f}: {large / small:.1f}×")


if __name__ == "__main__":
    main()
