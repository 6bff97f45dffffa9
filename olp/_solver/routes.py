"""Choose a method by the program's shape, and return nothing that has not been certified."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from olp._solver.highs import highs
from olp._solver.program import Answer, Program, Stalled, as_dense, best_or_zero
from olp._solver.sifting import sift, sift_with_ties_broken
from olp._solver.sorting import by_sorting
from olp._solver.textbook import textbook
from olp._support.arguments import Floats
from olp._support.tolerances import ACCURACY, ROUNDOFF

_FEW_ENTRIES = 20_000  # with no more, making a sparse array costs more than its zeros save


class Optimum(NamedTuple):
    value: float
    x: Floats
    prices: Floats
    gap: float


def solve(program: Program, guess: Floats | None = None) -> Optimum:
    if not program.capacity.all():
        return _solve_around_empty_rows(program, guess)
    if not program.dense and program.rewards.size * program.m <= _FEW_ENTRIES:
        program = replace(program, demands=program.demands.toarray())
    with np.errstate(all="ignore"):  # overflow cannot pass the certificate
        for route in routes(program, guess):
            with suppress(Stalled):
                return certified(program, *route())
    raise ArithmeticError(
        f"no solution could be certified to {ACCURACY:g}: the rewards or the demands for one "
        "resource probably span more orders of magnitude than floating point can resolve"
    )


def routes(program: Program, guess: Floats | None) -> list[Callable[[], Answer]]:
    """Ways to solve the program, likeliest to be fastest first."""
    ours: list[Any] = [partial(sift, program, guess), partial(sift_with_ties_broken, program)]
    if guess is None and program.k == 1 and program.n <= 2500 and program.m <= 30:
        ours.insert(0, partial(textbook, program))
    if program.k == program.m == 1 and program.dense:
        ours.insert(0, partial(by_sorting, program))
    theirs = [partial(highs, program, "highs-ds"), partial(highs, program, "highs-ipm")]
    return ours + theirs if suits_sifting(program, guess is not None) else theirs + ours


def suits_sifting(program: Program, warm: bool) -> bool:
    """Ours wins with few resources, or with many bids for each. benchmarks/shapes.py checks it."""
    n, k, m = program.n, program.k, program.m
    if warm and m <= 100 and (k > 1 or n <= 1500):  # linprog cannot start from a guess
        return True
    if (m <= 12 and n * k <= 2000) or n >= (25 if k == 1 else 1) * m**2:
        return True
    entries = int(np.count_nonzero(program.demands) if program.dense else program.demands.nnz)
    return n * k >= m * max(10, m / 7) and entries >= n * k * m / 3  # HiGHS gains from zeros


def certified(program: Program, x: Floats, prices: Floats) -> Optimum:
    """Weak duality: x must be feasible, and the prices must bound every x by the same value."""
    if (program.usage(x) <= program.capacity * (1 + ACCURACY)).all():
        value = program.value(x)
        # A huge bid's surplus is all rounding error; prices higher by a hair still give a bound.
        for bounding in (prices, prices * (1 + ROUNDOFF)):
            bound = program.capacity @ bounding + best_or_zero(program.surplus(bounding)).sum()
            if abs(bound - value) <= ACCURACY * value < np.inf:
                return Optimum(value, x, bounding, float(abs(bound - value) / (value or 1)))
    raise Stalled


def _solve_around_empty_rows(program: Program, guess: Floats | None) -> Optimum:
    """Leave out the bids that need a resource with no capacity, then price them out."""
    empty = program.capacity == 0
    barred = program.demands.dot(empty.astype(float)).reshape(program.rewards.shape) > 0
    rest = replace(
        program,
        rewards=np.where(barred, 0, program.rewards),
        capacity=np.where(empty, 1, program.capacity),
    )
    best = solve(rest, None if guess is None else guess * ~empty)
    surplus, prices = program.surplus(best.prices).ravel(), best.prices.copy()
    for row in np.flatnonzero(empty):
        demand = as_dense(program.demands[:, [row]]).ravel()
        prices[row] = np.max(surplus[demand > 0] / demand[demand > 0], initial=0) * (1 + ROUNDOFF)
    return Optimum(best.value, best.x, prices, best.gap)
