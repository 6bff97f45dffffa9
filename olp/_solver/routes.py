"""Choose a method by the program's shape, and return nothing that has not been certified."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from olp._solver.highs import highs
from olp._solver.program import Answer, Program, Stalled, as_dense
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
    """The first answer that passes the certificate. `guess` is prices near the optimal ones."""
    if not program.capacity.all():
        return _solve_around_empty_resources(program, guess)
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
    ours: list[Callable[[], Answer]] = []
    if program.k == program.m == 1 and program.dense:
        ours.append(partial(by_sorting, program))
    if guess is None and program.k == 1 and program.n <= 2500 and program.m <= 30:
        ours.append(partial(textbook, program))
    ours.append(partial(sift, program, guess))
    ours.append(partial(sift_with_ties_broken, program))
    by_highs = [partial(highs, program, "highs-ds"), partial(highs, program, "highs-ipm")]
    if beats_highs(program, has_guess=guess is not None):
        return [*ours, *by_highs]
    return [*by_highs, *ours]


def beats_highs(program: Program, has_guess: bool) -> bool:
    """Whether our methods are likely to be faster than HiGHS on a program of this shape.

    They are with few resources, or many bids for each. tools/benchmarks/shapes.py checks the rule.
    """
    n, k, m = program.n, program.k, program.m
    if has_guess and m <= 100 and (k > 1 or n <= 1500):  # linprog cannot start from a guess
        return True
    is_small = m <= 12 and n * k <= 2000
    is_very_long = n >= (25 * m**2 if k == 1 else m**2)
    if is_small or is_very_long:
        return True
    is_long = n * k >= m * max(10, m / 7)
    entries = int(np.count_nonzero(program.demands) if program.dense else program.demands.nnz)
    has_few_zeros = entries >= n * k * m / 3  # HiGHS gains from zeros
    return is_long and has_few_zeros


def certified(program: Program, x: Floats, prices: Floats) -> Optimum:
    """Weak duality: x must be feasible, and the prices must bound every x by the same value."""
    if not (program.usage(x) <= program.capacity * (1 + ACCURACY)).all():
        raise Stalled
    value = program.value(x)
    # A huge bid's surplus is all rounding error. Prices that are higher by a hair are free of it.
    for candidate in (prices, prices * (1 + ROUNDOFF)):
        surpluses = program.best_of_each(program.surplus(candidate))
        bound = program.capacity @ candidate + surpluses.sum()
        gap = float(abs(bound - value))
        if value < np.inf and gap <= ACCURACY * value:
            return Optimum(value, x, candidate, gap / value if value else 0.0)
    raise Stalled


def _solve_around_empty_resources(program: Program, guess: Floats | None) -> Optimum:
    """Leave out the bids that need a resource with no capacity, then price them out."""
    empty = program.capacity == 0
    needs_empty = program.demands.dot(empty.astype(float)).reshape(program.rewards.shape) > 0
    rest = replace(
        program,
        rewards=np.where(needs_empty, 0, program.rewards),
        capacity=np.where(empty, 1, program.capacity),
    )
    best = solve(rest, None if guess is None else np.where(empty, 0, guess))

    surplus = program.surplus(best.prices).ravel()
    prices = best.prices.copy()
    for resource in np.flatnonzero(empty):
        demand = as_dense(program.demands[:, [resource]]).ravel()
        surplus_per_unit = surplus[demand > 0] / demand[demand > 0]
        prices[resource] = surplus_per_unit.max(initial=0) * (1 + ROUNDOFF)
    return best._replace(prices=prices)
