"""The same answer from HiGHS, whose sparse factors win when there are many resources.

HiGHS's tolerances are absolute, so the program is first put in units that suit them. Every unit is
a power of two, which adds no rounding error.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from olp._solver.program import Answer, Program, Stalled, perturbation, power_of_two
from olp._support.arguments import Bools, Floats, Ints, Matrix
from olp._support.tolerances import ROUNDOFF, TIE

_CAPACITY = 2.0**27  # a typical capacity once scaled: so large that HiGHS sees its perturbation
_LARGEST = 2.0**13  # about the largest scaled reward or entry: HiGHS overlooks those near 1e-9
_OPTIONS = {
    "presolve": False,
    "primal_feasibility_tolerance": 1e-8,
    "dual_feasibility_tolerance": 1e-10,
}


class _Constraints(NamedTuple):
    """matrix · (x / column_scale) ≤ limits, with a column for each option worth having."""

    matrix: Matrix
    limits: Floats
    perturbation: Floats  # to be added to the limits
    column_scale: Floats
    resource_unit: Floats


def highs(program: Program, method: str) -> Answer:
    """Scale the program, solve it with its capacity perturbed, and take that out of x again."""
    from scipy.optimize import linprog  # slow to import and seldom needed

    x = np.zeros(program.rewards.shape)
    options = np.flatnonzero(program.rewards > 0)
    if options.size == 0:
        return x, np.zeros(program.m)

    scaled = _scaled_constraints(program, options)
    rewards = program.rewards.take(options) * scaled.column_scale
    if not (np.isfinite(scaled.matrix.data).all() and rewards.max() > 0):
        raise Stalled
    reward_unit = power_of_two(rewards.max()) / _LARGEST
    magnification = _CAPACITY / power_of_two(np.median(scaled.limits[: program.m]))

    result = linprog(
        -rewards / reward_unit,
        A_ub=scaled.matrix,
        b_ub=(scaled.limits + scaled.perturbation) * magnification,
        bounds=np.column_stack([np.zeros(options.size), magnification / scaled.column_scale]),
        method=method,
        options=_OPTIONS,
    )
    if not result.success:
        raise Stalled

    perturbed_x = result.x / magnification * scaled.column_scale
    tight = result.ineqlin.residual <= ROUNDOFF * scaled.limits * magnification
    fractions = _unperturbed(perturbed_x, scaled, tight)
    owners = program.owners(options)
    total_of_arrival = np.bincount(owners, fractions)
    x.put(options, fractions / np.maximum(1, total_of_arrival[owners]))
    scaled_prices = np.maximum(-result.ineqlin.marginals[: program.m], 0)
    return x, scaled_prices * reward_unit / scaled.resource_unit


def _scaled_constraints(program: Program, options: Ints) -> _Constraints:
    demands = sparse.csr_array(program.rows(options))
    resource_of_entry = demands.indices
    option_of_entry = np.repeat(np.arange(options.size), np.diff(demands.indptr))

    # A bid larger than the capacity is measured in the part of it that could fit.
    oversize = np.ones(options.size)
    np.maximum.at(oversize, option_of_entry, demands.data / program.capacity[resource_of_entry])
    column_scale = 1 / power_of_two(oversize)
    demands.data *= column_scale[option_of_entry]

    largest_demand = np.zeros(program.m)
    np.maximum.at(largest_demand, resource_of_entry, demands.data)
    unit = power_of_two(np.where(largest_demand > 0, largest_demand, program.capacity)) / _LARGEST
    demands.data /= unit[resource_of_entry]

    more_than_enough = 4 * program.n * _LARGEST
    limits = np.minimum(program.capacity / unit, more_than_enough)
    scaled = _Constraints(demands.T, limits, limits * perturbation(program.m), column_scale, unit)
    if program.k == 1:
        return scaled
    return _with_one_option_each(scaled, program.owners(options), program.n)


def _with_one_option_each(scaled: _Constraints, arrival_of: Ints, n: int) -> _Constraints:
    """Add a row for each arrival, which says that its options add up to at most 1."""
    columns = arrival_of.size
    entries = scaled.column_scale * _LARGEST
    one_each = sparse.csc_array((entries, arrival_of, np.arange(columns + 1)), shape=(n, columns))
    return scaled._replace(
        matrix=sparse.vstack([scaled.matrix, one_each], format="csc"),
        limits=np.append(scaled.limits, np.full(n, _LARGEST)),
        perturbation=np.append(scaled.perturbation, np.zeros(n)),
    )


def _unperturbed(x: Floats, scaled: _Constraints, tight: Bools) -> Floats:
    """The same vertex without the perturbation, if that is feasible. Only split bids change."""
    from scipy.sparse.linalg import splu

    split = np.flatnonzero((x > 0) & (x < 1))
    columns: Any = scaled.matrix[:, split].tocsr()
    rows = tight & (np.diff(columns.indptr) > 0)
    try:
        change = splu(columns[rows].tocsc()).solve(scaled.perturbation[rows])
    except (RuntimeError, ValueError):  # singular, or not square
        return x.clip(0, 1)

    exact = x[split] - scaled.column_scale[split] * change
    nearly_whole = np.abs(exact - exact.round()) < TIE * scaled.column_scale[split]
    exact = np.where(nearly_whole, exact.round(), exact)
    if np.all((exact >= 0) & (exact <= 1)):
        x[split] = exact
    return x.clip(0, 1)
