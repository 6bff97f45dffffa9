"""Claim 1: on the hard instance, a good solution splits the stock almost evenly.

The instance is `olp.worst_case`. It has z pairs of bundles, vᵢ and wᵢ, and K = B/z *places* for
each pair. A solution accepts rᵢ bids for wᵢ, which are *threes*, *twos* and *ones* by their reward.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from olp._support.arguments import Seed, fraction
from olp.instance import Instance
from olp.lower_bound import checked_sizes, worst_case
from olp.offline import solve
from olp.proofs._case import Case, Hypothesis
from olp.proofs._evidence import SLACK, Finding, exactly
from olp.proofs._result import Result

_MOST_SOLUTIONS = 2_000_000


def claim_1(
    *,
    z: int = 2,
    capacity: int = 8,
    epsilon: float = 1 / 20,
    trials: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that a solution within 1 − ε of the optimum has ``Σ|rᵢ − B/z| ≤ 7εB``.

    It tries every outcome of the coins in `olp.worst_case`, and every whole number of bids of each
    kind. Theorem 2 uses two more facts, which are checked too: OPT is at most 7B, and any solution
    loses at least ``Σ(|rᵢ − B/z| + eᵢ)``, where eᵢ counts its wrong answers to the twos of pair i.

    Parameters
    ----------
    z, capacity
        The size of the instance, as in `olp.worst_case`.
    epsilon
        The fraction of the optimum that a solution may lose.
    trials, rng, n_jobs
        Unused, as nothing is sampled.

    Returns
    -------
    Result
        A case for each of the three facts. In the control, the bids for v pay 2 and not 4.

    Raises
    ------
    ValueError
        If there is no instance of that size, or it has too many solutions to list.

    References
    ----------
    Claim 1.

    Examples
    --------
    >>> result = claim_1()
    >>> result.measured, round(result.bound, 1)
    (2.0, 2.8)
    """
    epsilon = fraction("epsilon", epsilon)
    z, places, _ = checked_sizes(z, capacity)
    if z * math.log(3 * places**2) > math.log(_MOST_SOLUTIONS):
        raise ValueError(f"z = {z}, B = {capacity} has too many solutions to list; try 2 and 32")
    instance = worst_case(z, capacity, rng=0)
    found = _extremes(instance, z, epsilon, v_reward=4)
    with_cheap_v = _extremes(instance, z, epsilon, v_reward=2)

    def case(setting: str, finding: Finding) -> Case:
        parameters = hard_parameters(z, capacity) | {"epsilon": epsilon}
        return Case(setting, finding, whole_counts(z, capacity), parameters)

    def deviation(extremes: _Extremes) -> Finding:
        bound = 7 * epsilon * capacity
        vacuous = bound >= extremes.deviation_of_any
        return exactly("largest Σ|rᵢ − B/z|", extremes.deviation, "<=", bound, vacuous=vacuous)

    loss = exactly("least of loss − Σ(|rᵢ − B/z| + eᵢ)", found.spare_loss, ">=", 0)
    optimum = exactly("largest OPT ÷ B", found.optimum / capacity, "<=", 7)
    setting = f"every integer solution, z = {z}, B = {capacity}, ε = {epsilon:.3g}"
    return Result(
        "claim-1",
        "a solution within 1 − ε of the optimum accepts nearly B/z bids for each bundle w",
        cases=(
            case(setting, deviation(found)),
            case("the same solutions", loss),
            case("every outcome of the coins", optimum),
        ),
        control=case("the bids for v pay 2", deviation(with_cheap_v)),
    )


def whole_counts(z: int, capacity: int) -> Hypothesis:
    """The hypothesis that makes every count of bids whole. Any other size is refused."""
    _, _, twos = checked_sizes(z, capacity)
    return Hypothesis(f"B = 4zτ² with τ = {twos}", met=True)


def hard_parameters(z: int, capacity: int) -> dict[str, float]:
    """The size of ``worst_case(z, capacity)``, for `Case.parameters`."""
    z, places, twos = checked_sizes(z, capacity)
    return {"n": z * (3 * places + twos), "m": 2**z, "stock": float(capacity)}


class _Extremes(NamedTuple):
    """The extremes over every outcome of the coins and every integer solution."""

    deviation: int  # the largest Σ|rᵢ − K| of a solution within 1 − ε of the optimum
    deviation_of_any: int  # the same of any feasible solution
    spare_loss: float  # the least of loss − Σ(|rᵢ − K| + eᵢ)
    optimum: float  # the largest


def _extremes(instance: Instance, z: int, epsilon: float, v_reward: int) -> _Extremes:
    places = int(instance.capacity[0]) // z
    twos = int(np.sum(instance.rewards == 2)) // z
    w_bids = 2 * places + twos
    v = np.unique(instance.demands[instance.rewards == 4], axis=0)
    w = np.unique(instance.demands[instance.rewards == 2], axis=0)
    demands = np.vstack([v.repeat(places, axis=0), w.repeat(w_bids, axis=0)])

    # For given counts r, the best solution takes the highest bids for w, and all of v that fit.
    w_counts, most_v = _feasible_counts(v, w, instance.capacity, places, w_bids)
    deviations = np.abs(w_counts - places).sum(axis=1)
    from_v = v_reward * most_v

    deviation, spare_loss, largest_optimum = 0, math.inf, 0.0
    # The pairs are interchangeable, so it does not matter which has which count of threes.
    for threes in itertools.combinations_with_replacement(range(2 * places + 1), z):
        offers = np.array([np.repeat([3, 2, 1], [q, twos, 2 * places - q]) for q in threes])
        rewards = np.append(np.full(z * places, v_reward), offers)
        optimum = round(solve(Instance(rewards, demands, instance.capacity)).value, 6)
        largest_optimum = max(largest_optimum, optimum)

        values = from_v + _best_totals(offers, w_counts)
        near_optimal = values >= (1 - epsilon) * optimum - SLACK
        deviation = deviations[near_optimal].max(initial=deviation)

        values_and_errors = from_v + _best_totals_with_errors(offers, w_counts, places)
        spare_loss = min(spare_loss, optimum - (values_and_errors + deviations).max())
    return _Extremes(int(deviation), int(deviations.max()), spare_loss, largest_optimum)


def _best_totals(offers: NDArray, counts: NDArray) -> NDArray:
    """For each row r of `counts`, the total of the first rᵢ offers of each pair i."""
    totals = np.pad(offers.cumsum(axis=1), [(0, 0), (1, 0)])  # [i, r]: the first r of pair i
    pairs = np.arange(len(offers))
    return totals[pairs, counts].sum(axis=1)


def _best_totals_with_errors(offers: NDArray, counts: NDArray, places: int) -> NDArray:
    """The same, with 1 added for each wrong answer to a two."""
    is_two = offers == 2
    threes = np.sum(offers == 3, axis=1, keepdims=True)
    twos = np.sum(is_two, axis=1, keepdims=True)
    wrong_to_accept = is_two & (threes >= places)
    wrong_to_refuse = is_two & (threes + twos <= places)
    # Count every two as refused. Accepting one then adds an error, or takes one away.
    errors_if_refused = wrong_to_refuse.sum()
    return errors_if_refused + _best_totals(offers + wrong_to_accept - wrong_to_refuse, counts)


def _feasible_counts(
    v: NDArray, w: NDArray, capacity: NDArray, v_bids: int, w_bids: int
) -> tuple[NDArray, NDArray]:
    """Every feasible (r₁, …, r_z), and the most bids for v that fit beside each."""
    v_counts = np.array(list(itertools.product(range(v_bids + 1), repeat=len(v))))
    w_counts = np.array(list(itertools.product(range(w_bids + 1), repeat=len(w))))
    w_counts = w_counts[(w_counts @ w <= capacity).all(axis=1)]
    use = (w_counts @ w)[:, None] + v_counts @ v  # by counts for w, counts for v, and resource
    fits = (use <= capacity).all(axis=2)
    most_v = np.where(fits, v_counts.sum(axis=1), 0).max(axis=1)
    return w_counts, most_v
