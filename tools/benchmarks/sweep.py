"""What a sweep costs, beside a loop that only runs the same trials."""

import math
from functools import partial

import numpy as np

import olp
from tools.benchmarks.measure import cpu_seconds, report

STOCKS = [100, 400, 1600]
EPSILONS = [1 / 16, 1 / 32]
TRIALS = 100
ROUNDS = 5
TARGET = 0.91  # the sweep may take a tenth longer


def bids(stock: int) -> olp.Instance:
    return olp.examples.uniform(8 * stock, 2, rng=0).with_capacity([stock, stock])


def earned(policy: olp.Policy, order: olp.Instance, rng: np.random.Generator) -> float:
    return olp.run(policy, order, rng=rng).value


def oversells(policy: olp.Policy, order: olp.Instance, rng: np.random.Generator) -> float:
    outcome = olp.run(policy, order, rng=rng)
    sold = outcome.observed.price_rule(outcome.prices[0])
    return float(np.any(order.usage(sold) > order.capacity))


def bare_trials(statement: str) -> float:
    """The measured values, added up over the grid."""
    total = 0.0
    for epsilon in EPSILONS:
        for instance in map(bids, STOCKS):
            if statement == "lemma-2":
                measure = partial(oversells, olp.OLA(epsilon))
                scale = 1.0
            else:
                measure = partial(earned, olp.DLA(epsilon))
                scale = olp.solve(instance).value
            values = olp.repeat(measure, instance, trials=TRIALS, rng=0, progress=False)
            total += float(np.mean(values)) / scale
    return total


def swept(statement: str) -> float:
    """The same total."""
    table = olp.proofs.sweep(statement, bids, stock=STOCKS, epsilon=EPSILONS, trials=TRIALS, rng=0)
    return sum(row["measured"] for row in table.rows)


def main() -> None:
    print(f"CPU seconds for {len(STOCKS) * len(EPSILONS)} points of {TRIALS} orders")
    print(f"  {'':<44}{'sweep':>7}{'bare':>9}{'speed':>9}")
    for statement in ("lemma-2", "theorem-1"):
        sweep_times, bare_times = [], []
        for _ in range(ROUNDS):  # in turn, so that a busy spell slows both
            sweep_time, sweep_total = cpu_seconds(partial(swept, statement))
            bare_time, bare_total = cpu_seconds(partial(bare_trials, statement))
            if not math.isclose(sweep_total, bare_total):
                raise SystemExit(f"{statement}: the totals differ, {sweep_total} and {bare_total}")
            sweep_times.append(sweep_time)
            bare_times.append(bare_time)
        report(statement, min(sweep_times), min(bare_times), TARGET)


if __name__ == "__main__":
    main()
