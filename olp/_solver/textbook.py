"""The dual simplex method with long steps, as textbooks give it: read this before `simplex`.

It is for small programs with one option, which the book solves by the ten thousand, and where
the number of NumPy calls is the whole cost. So it takes no care over ties or rounding on the way.
Instead it gives up unless the vertex at which it stops is plainly the only optimum.

The variables are the n bids, from 0 to 1, and then the m slacks, from 0 up. Each has a *side*:
1 at its upper bound, −1 at its lower bound, and 0 in the basis.
"""

import numpy as np

from olp._solver.program import (
    Answer,
    Program,
    Stalled,
    as_dense,
    inverted,
    perturbation,
    pivot_inverse,
    power_of_two,
)
from olp._support.arguments import Floats, Ints
from olp._support.tolerances import PIVOT, RESIDUAL, TIE


def textbook(program: Program, available: Floats | None = None) -> Answer:
    """Solve with only `available` of the capacity, by default all of it."""
    n, m = program.n, program.m
    unit = power_of_two(program.capacity)
    columns = np.concatenate([as_dense(program.demands) / unit, np.eye(m)])
    reward = np.zeros(n + m)
    reward[:n] = np.where(program.rewards > 0, program.rewards, -np.inf)[:, 0]
    upper = np.full(n + m, np.inf)
    upper[:n] = 1
    capacity = (program.capacity if available is None else available) / unit
    perturbed = capacity + program.capacity / unit * perturbation(m)

    basis, side = _optimal_basis(columns, reward, upper, perturbed)

    # Compute that vertex afresh, free of the rounding errors of the pivots.
    basic_columns = columns[basis]
    inverse = inverted(basic_columns.T)
    prices = _solve_and_refine(inverse.T, basic_columns, reward[basis])
    basic_slacks = basis[basis >= n] - n
    prices[basic_slacks] = 0
    x = np.maximum(side, 0)
    unused = np.array([capacity, perturbed]) - x @ columns
    values = _solve_and_refine(inverse, basic_columns.T, unused.T).T  # true, and perturbed

    # Only one x is optimal if each of the n other variables strictly prefers its own side.
    # Only one price is optimal if each basic variable is strictly inside its bounds.
    preference = side * (reward - columns @ prices)
    inside, inside_if_perturbed = np.minimum(values, upper[basis] - values)
    feasible = inside.min() > -TIE
    one_x = np.count_nonzero(preference > PIVOT * program.rewards.max()) == n
    one_price = (inside_if_perturbed > RESIDUAL * np.abs(inverse).sum(axis=1)).all()
    if not (feasible and one_x and one_price):
        raise Stalled
    x[basis] = values[0].clip(0, 1)
    return x[:n, None], prices / unit


def _optimal_basis(
    columns: Floats, reward: Floats, upper: Floats, capacity: Floats
) -> tuple[Ints, Floats]:
    """The basis and each variable's side. It starts from prices of 0, which accept every bid."""
    m = capacity.size
    surplus = reward.copy()
    side = np.sign(reward)
    basis = np.arange(reward.size - m, reward.size)
    inverse = np.eye(m)
    for _ in range(20 + 10 * m):
        # The variable that is furthest out of bounds, for the length of its edge, leaves.
        values = inverse.dot(capacity - np.maximum(side, 0).dot(columns))
        excess = np.maximum(-values, values - upper[basis])
        edge_lengths = np.hypot.reduce(inverse, axis=1)
        leaving = (excess / edge_lengths).argmax()
        if not excess[leaving] > 0:
            return basis, side
        leaving_side = 1 if values[leaving] > 0 else -1  # the bound that it has passed

        # The prices move. Each variable whose surplus reaches zero changes side and makes up some
        # of the excess, until one would make up too much. That one enters.
        rate = columns.dot(-leaving_side * inverse[leaving])
        gain = rate * side
        (candidates,) = (gain > PIVOT).nonzero()
        step_lengths = surplus[candidates] / rate[candidates]
        candidates = candidates[step_lengths.argsort()]
        made_up = (gain[candidates] * upper[candidates]).cumsum()
        passed = made_up.searchsorted(excess[leaving])
        if passed == candidates.size:
            break
        entering = candidates[passed]

        surplus -= surplus[entering] / rate[entering] * rate
        side[candidates[:passed]] *= -1
        side[basis[leaving]] = leaving_side
        side[entering] = 0
        basis[leaving] = entering
        pivot_inverse(inverse, leaving, inverse.dot(columns[entering]))
    raise Stalled


def _solve_and_refine(inverse: Floats, matrix: Floats, target: Floats) -> Floats:
    """The solution of matrix · y = target, with one step of iterative refinement."""
    solution = inverse.dot(target)
    error = target - matrix.dot(solution)
    return solution + inverse.dot(error)
