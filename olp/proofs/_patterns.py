"""Lemma 9: prices are infinitely many, but they make only a few patterns of decisions.

A *region* of prices is given by rows (f, g), each of which demands that f − g·p > 0.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import optimize

from olp import examples
from olp._solver.program import as_dense
from olp._support.arguments import Floats, Seed
from olp.instance import Instance
from olp.proofs._case import Case
from olp.proofs._evidence import exactly
from olp.proofs._result import Result

_MOST_PROGRAMS = 200_000  # by the bound; the true count is usually far smaller
_THINNEST = 1e-9  # a region narrower than this, in units of the largest reward, is a tie


def lemma_9(
    instance: Instance | None = None,
    *,
    trials: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that the prices p ≥ 0 give few distinct decisions x(p), by visiting every region.

    A pattern that arises only exactly on a tie is not counted.

    Parameters
    ----------
    instance
        A few arrivals. By default there are three instances, two of them drawn from `rng`.
    rng
        A seed or a generator.
    trials, n_jobs
        Unused, as no orders are run.

    Returns
    -------
    Result
        A case for each instance, which is vacuous if the bound allows all (k + 1)ⁿ patterns. The
        control is the paper's bound at m = k = 1, where it is n.

    Raises
    ------
    ValueError
        If the instance has too many patterns to list.

    References
    ----------
    Lemma 9, with the book's repaired bound.

    Examples
    --------
    >>> import olp
    >>> lemma_9(olp.Instance([5, 3, 7], [1, 1, 1], 2)).measured
    4.0
    """
    single = Instance(np.arange(1, 7), np.ones((6, 1)), [3])
    if instance is None:
        generator = np.random.default_rng(rng)
        three_resources = examples.uniform(7, 3, k=2, rng=generator)
        three_options = examples.uniform(5, 2, k=3, rng=generator)
        instances = [single, three_resources, three_options]
    else:
        instances = [instance]
    cases = tuple(
        _case(f"n = {bids.n}, m = {bids.m}, k = {bids.k}", bids, _bound(bids)) for bids in instances
    )
    return Result(
        "lemma-9",
        "all the price vectors together make few distinct patterns of decisions",
        cases,
        control=_case("the printed bound, n = 6 and m = k = 1", single, single.n),
        repair="the bound is the sum over i ≤ m of C(nk(k+1)/2, i), not (nk²)^m",
    )


def _bound(instance: Instance) -> int:
    comparisons = instance.n * math.comb(instance.k + 1, 2)
    return sum(math.comb(comparisons, i) for i in range(instance.m + 1))


def _case(setting: str, instance: Instance, bound: int) -> Case:
    _require_few_patterns(instance)
    patterns = {instance.price_rule(prices).tobytes() for prices in _one_price_each(instance)}
    vacuous = bound >= (instance.k + 1) ** instance.n
    finding = exactly("distinct patterns", len(patterns), "<=", bound, vacuous=vacuous)
    return Case(setting, finding, parameters={"n": instance.n, "m": instance.m})


def _require_few_patterns(instance: Instance) -> None:
    n, k, m = instance.n, instance.k, instance.m
    all_patterns = (k + 1) ** min(n, 64)  # a higher power would only take long to compute
    regions = min(_bound(instance), all_patterns)
    if n * (k + 1) * regions > _MOST_PROGRAMS:
        raise ValueError(
            f"n = {n:,}, m = {m}, k = {k} has too many patterns to list: "
            "pass a few arrivals, such as instance.take(range(5))"
        )


def _one_price_each(instance: Instance) -> list[Floats]:
    """A price vector inside every region of p ≥ 0 on which all decisions are constant."""
    n, k, m = instance.n, instance.k, instance.m
    rewards = instance.rewards.reshape(n, k)
    demands = as_dense(instance.demands).reshape(n, k, m)
    options = np.dstack([rewards, demands])  # each is a row (f, g)
    units = np.abs(options).max(axis=(0, 1))
    units[units == 0] = 1

    regions = [(np.empty((0, m + 1)), np.zeros(m))]  # each with a point inside it
    for arrival in options / units:
        regions = [piece for rows, _ in regions for piece in _split(rows, arrival)]
    return [point * units[0] / units[1:] for _, point in regions]


def _split(region: Floats, options: Floats) -> Iterator[tuple[Floats, Floats]]:
    """The parts of a region in which each of an arrival's choices wins, with a point in each."""
    refusal = np.zeros(options.shape[1])
    choices = np.unique(np.vstack([refusal, options]), axis=0)
    for index, choice in enumerate(choices):
        beats_the_others = choice - np.delete(choices, index, axis=0)
        part = np.vstack([region, beats_the_others])
        point = _inside(part)
        if point is not None:
            yield part, point


def _inside(region: Floats) -> Floats | None:
    """The prices that satisfy every row by the widest margin, or None if there are none."""
    m = region.shape[1] - 1
    # The variables are the m prices and then the margin, which is maximised.
    widest = optimize.linprog(
        c=[0] * m + [-1],
        A_ub=np.column_stack([region[:, 1:], np.ones(len(region))]),
        b_ub=region[:, 0],
        bounds=[(0, None)] * m + [(None, 1)],
    )
    if not widest.success:
        raise RuntimeError(f"could not examine a region of prices: {widest.message}")
    prices, margin = widest.x[:m], widest.x[m]
    return np.maximum(prices, 0) if margin > _THINNEST else None
