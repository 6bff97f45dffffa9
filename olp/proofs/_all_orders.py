"""Primal rounding on a few bids, summed exactly over every order and every coin.

What happens at an arrival depends only on the set of earlier bids, the newest, and the capacity
used. So the n! orders collapse into a walk over the 2ⁿ sets.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from olp._solver.program import as_dense
from olp._support.arguments import Floats
from olp._support.tolerances import TIE
from olp.instance import Instance, unwrap
from olp.offline import solve

Sample = tuple[int, ...]  # the indices of the bids seen, sorted
Solver = Callable[[Sample, int], list[float]]  # gives the chance of each option of the newest bid
Use = tuple[float, ...]  # the total use of each resource
Law = dict[Sample, dict[Use, float]]  # the chance of each sample together with each use


def fair_solver(instance: Instance, share: Callable[[int], float] | None = None) -> Solver:
    """One solution for each set of bids. t bids get `share(t)` of the capacity, by default t/n."""

    @cache
    def solution(sample: Sample) -> Floats:
        part = share(len(sample)) if share else len(sample) / instance.n
        program = instance.take(sample).with_capacity(part * instance.capacity)
        return solve(program).x.reshape(len(sample), -1)

    def chances(sample: Sample, newest: int) -> list[float]:
        return solution(sample)[sample.index(newest)].tolist()

    return chances


def biased_solver(instance: Instance, *, favours: str) -> Solver:
    """For equal bids of one unit: an optimal solution that serves "old" bids first, or "new"."""

    def chances(sample: Sample, newest: int) -> list[float]:
        stock = len(sample) * instance.capacity[0] / instance.n
        served_first = len(sample) - 1 if favours == "old" else 0
        return [float(np.clip(stock - served_first, 0, 1))]

    return chances


def walk(
    instance: Instance, solver: Solver, *, skipped: int = 0, guarded: bool = True
) -> Iterator[tuple[float, Law]]:
    """For each arrival in turn, what it earns on average, and the law of the state after it.

    The first `skipped` arrivals are refused. Unless `guarded`, a bid need not fit to be accepted.
    """
    n, program = instance.n, unwrap(instance).padded
    rewards = program.rewards.tolist()
    demands = as_dense(program.demands).reshape(n, instance.k, -1).tolist()
    limit = instance.capacity * (1 + TIE) if guarded else np.full(instance.m, np.inf)
    capacity = limit.tolist()

    law: Law = {(): {(0.0,) * instance.m: 1.0}}
    for seen in range(n):
        earned = 0.0
        next_law: Law = defaultdict(lambda: defaultdict(float))
        for newest, use, chance, sample in _arrivals(law, n):
            proposals = solver(sample, newest) if seen >= skipped else []
            refused = chance
            for option, proposed in enumerate(proposals):
                new_use = _added(use, demands[newest][option])
                if proposed and _fits(new_use, capacity):
                    accepted = chance * proposed
                    next_law[sample][new_use] += accepted
                    earned += accepted * rewards[newest][option]
                    refused -= accepted
            if refused > 0:
                next_law[sample][use] += refused
        law = next_law
        yield earned, law


def mean_share(instance: Instance, solver: Solver, skipped: int = 0) -> float:
    """The mean earnings over the optimum, or 1 if that is 0."""
    optimum = solve(instance).value
    earned = sum(step for step, _ in walk(instance, solver, skipped=skipped))
    return earned / optimum if optimum else 1.0


def _arrivals(law: Law, n: int) -> Iterator[tuple[int, Use, float, Sample]]:
    """Each way to go on: the next bid, the use before it, their chance, and the new sample."""
    for before, uses in law.items():
        still_to_come = [bid for bid in range(n) if bid not in before]
        for newest in still_to_come:
            sample = tuple(sorted((*before, newest)))
            for use, chance in uses.items():
                yield newest, use, chance / len(still_to_come), sample


def _added(use: Use, demand: list[float]) -> Use:
    return tuple(used + wanted for used, wanted in zip(use, demand, strict=True))


def _fits(use: Use, capacity: list[float]) -> bool:
    return all(used <= most for used, most in zip(use, capacity, strict=True))
