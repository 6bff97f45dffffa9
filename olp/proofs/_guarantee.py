"""The guarantee for primal rounding, its three lemmas and its corollary. None is the paper's."""

import itertools
import math

import numpy as np

from olp import examples
from olp._support.arguments import Floats, Seed
from olp._support.tolerances import ACCURACY
from olp.instance import Instance, unwrap
from olp.offline import solve
from olp.proofs._all_orders import Solver, biased_solver, fair_solver, mean_share, walk
from olp.proofs._case import Case, Hypothesis
from olp.proofs._evidence import Finding, exactly
from olp.proofs._instances import high_and_low_bids
from olp.proofs._result import Result
from olp.proofs._sample_optimum import mean_optimum
from olp.proofs._setting import describe, parameters
from olp.related import PrimalRounding, guaranteed_share
from olp.related._guarantee import Bound, refused

_MOST_OUTCOMES = 4**8  # each bid is still to come, refused, or given one of its options


def guarantee(
    instance: Instance | None = None,
    *,
    warm_up: float = 0.0,
    trials: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that primal rounding earns at least G(n, B, d) · OPT, summed over all orders and coins.

    Parameters
    ----------
    instance
        At most 10 bids, or 8 with two options. By default there are six small instances.
    warm_up
        The fraction of the bids that the policy refuses at first.
    trials, rng, n_jobs
        Unused, as nothing is sampled.

    Returns
    -------
    Result
        A case for each instance, which is vacuous if G is 0. One control has a solver that favours
        old bids, and the other gives each program the whole stock.

    Raises
    ------
    ValueError
        If the instance has too many orders to sum over.

    References
    ----------
    The book's guarantee for primal rounding, which is not in the paper.

    Examples
    --------
    >>> import olp
    >>> guarantee(olp.Instance([5, 3, 7, 2, 9], [1] * 5, 3)).verdict
    'holds'
    """
    if instance is None:
        cases = [_earnings_case(name, bids, warm_up) for name, bids in _small_instances().items()]
        longer_warm_up = max(warm_up, 1 / 4)
        cases.append(_earnings_case("a quarter refused at first", _three_high(), longer_warm_up))
    else:
        _require_few_orders(instance)
        cases = [_earnings_case("your bids", instance, warm_up)]

    equal, high = _equal_bids(), _three_high()
    favouring_old = _earnings(equal, biased_solver(equal, favours="old"))
    with_all_capacity = _earnings(high, fair_solver(high, share=lambda t: 1))
    return Result(
        "guarantee",
        "primal rounding earns at least G(n, B, d) · OPT on average",
        tuple(cases),
        Case("the solver favours old bids", favouring_old),
        further_controls=(Case("each program gets the whole stock", with_all_capacity),),
    )


def coin_tossing(*, trials: int | None = None, rng: Seed = None, n_jobs: int | None = 1) -> Result:
    """Check that, given the first t bids, their proposed demand W is no worse than a binomial Z.

    That is, E φ(W) ≤ E φ(Z) for every increasing convex φ. Each such function is a mixture of the
    functions (w − h)₊, so those are tried, over every order and coin of three small instances.

    Parameters
    ----------
    trials, rng, n_jobs
        Unused, as nothing is sampled.

    Returns
    -------
    Result
        A case for each instance. The control has a solver that favours new bids.

    References
    ----------
    The book's coin-tossing lemma, which is not in the paper.

    Examples
    --------
    >>> coin_tossing().passed
    True
    """
    instances = _small_instances()
    cases = []
    for name in ("three high bids", "the guest house's first bids", "fractional demands"):
        bids = instances[name]
        finding = _beside_binomial(bids, fair_solver(bids))
        cases.append(Case(f"{name}, {describe(bids)}", finding, parameters=parameters(bids)))
    equal = _equal_bids()
    favouring_new = _beside_binomial(equal, biased_solver(equal, favours="new"))
    control = Case("the solver favours new bids", favouring_new)
    claim = "proposed demand is no worse than coin tossing"
    return Result("coin-tossing", claim, tuple(cases), control)


def whole_bids(*, trials: int | None = None, rng: Seed = None, n_jobs: int | None = 1) -> Result:
    """Check that a sample's load L, given that it holds a certain bid, is no worse than 1 + H.

    H is hypergeometric: it is the load of the sample's other bids, if all loads are 0 or 1. The
    comparison is that of `coin_tossing`, over every sample of eight bids.

    Parameters
    ----------
    trials, rng, n_jobs
        Unused, as nothing is sampled.

    Returns
    -------
    Result
        A case for each of three lists of loads. The control forgets that the bid is in the sample,
        and compares with the load of a plain sample.

    References
    ----------
    The book's whole-bids lemma, which is not in the paper.

    Examples
    --------
    >>> whole_bids().passed
    True
    """
    n, capacity = 8, 3
    loads = {
        "whole loads": np.repeat([1.0, 0.0], [capacity, n - capacity]),
        "equal loads": np.full(n, capacity / n),
        "mixed loads": np.array([1, 0.9, 0.6, 0.3, 0.1, 0.1, 0, 0]),
    }
    cases = tuple(
        Case(f"{name}, n = {n}, B = {capacity}", _beside_whole_loads(load, capacity, known=1))
        for name, load in loads.items()
    )
    forgetful = _beside_whole_loads(loads["whole loads"], capacity, known=0)
    control = Case("the bid's own load is forgotten", forgetful)
    return Result("whole-bids", "whole bids give the most variable load", cases, control)


def sample_worth(*, trials: int | None = None, rng: Seed = None, n_jobs: int | None = 1) -> Result:
    """Check that the program at arrival t is worth at least αₜ (t/n) OPT on average, for t < n.

    Parameters
    ----------
    trials, rng, n_jobs
        Unused, as every sample is solved.

    Returns
    -------
    Result
        A case for each of four small instances. The control takes αₜ to be 1.

    References
    ----------
    The book's sample lemma, which is not in the paper.

    Examples
    --------
    >>> sample_worth().passed  # doctest: +SKIP
    True
    """

    def at_least_one(ratios: Floats) -> Finding:
        quantity = "least of E[OPTₜ] ÷ (αₜ (t/n) OPT)"
        return exactly(quantity, ratios.min(), ">=", 1, tolerance=ACCURACY)

    instances = _small_instances()
    del instances["equal bids"]  # each of its samples is worth exactly its share
    cases = []
    all_worths: list[float] = []
    for name, bids in instances.items():
        worths = np.array([_worth_of_sample(bids, t) for t in range(1, bids.n)])
        _, alphas, _ = Bound.of(bids).terms
        finding = at_least_one(worths / alphas[:-1])
        cases.append(Case(f"{name}, {describe(bids)}", finding, parameters=parameters(bids)))
        all_worths.extend(worths)
    control = Case("αₜ is taken to be 1", at_least_one(np.array(all_worths)))
    return Result("sample-worth", "a sample is nearly worth its share", tuple(cases), control)


def square_root_law(
    *, trials: int | None = None, rng: Seed = None, n_jobs: int | None = 1
) -> Result:
    """Check that G(n, B, d) ≥ 1 − 7√((1 + ln d)/B), for n = 2B and 10B, and B from 1 to 400.

    Parameters
    ----------
    trials, rng, n_jobs
        Unused, as nothing is sampled.

    Returns
    -------
    Result
        For each of three values of d, the least constant that could stand for the 7. The control
        leaves out ln d.

    References
    ----------
    The book's square-root law, which is not in the paper.

    Examples
    --------
    >>> square_root_law().passed  # doctest: +SKIP
    True
    """
    cases = tuple(
        Case(f"d = {d:,}, B from 1 to 400", _least_constant(d, 1 + math.log(d)))
        for d in (1, 30, 100_000)
    )
    control = Case("ln d is left out, with d = 100,000", _least_constant(100_000, 1))
    return Result("square-root-law", "G ≥ 1 − 7√((1 + ln d)/B)", cases, control)


def _equal_bids() -> Instance:
    return high_and_low_bids(8, 3, low=1)


def _three_high() -> Instance:
    return high_and_low_bids(8, 3)


def _small_instances() -> dict[str, Instance]:
    """Their demands are at most 1."""
    return {
        "equal bids": _equal_bids(),
        "three high bids": _three_high(),
        "the guest house's first bids": examples.guest_house().take(slice(8)).with_capacity([3, 3]),
        "fractional demands": examples.uniform(7, 2, rng=0).with_capacity([3, 4.5]),
        "two options": examples.uniform(6, 2, k=2, rng=0).with_capacity([3, 3]),
    }


def _require_few_orders(instance: Instance) -> None:
    if unwrap(instance).n > 10 or (instance.k + 2) ** instance.n > _MOST_OUTCOMES:
        raise ValueError(
            f"{instance.n:,} bids with {instance.k:,} option(s) have too many orders to sum over: "
            "take at most 10 bids, or 8 with two options"
        )


def _earnings_case(name: str, bids: Instance, warm_up: float) -> Case:
    finding = _earnings(bids, fair_solver(bids), warm_up)
    hypothesis = Hypothesis("B ≥ 1", Bound.of(bids).whole_capacity >= 1)
    return Case(f"{name}, {describe(bids)}", finding, hypothesis, parameters(bids))


def _earnings(bids: Instance, solver: Solver, warm_up: float = 0.0) -> Finding:
    promised = PrimalRounding(warm_up=warm_up).guarantee(bids, noise=0).ratio or 0
    earned = mean_share(bids, solver, skipped=refused(warm_up, bids.n))
    return exactly("mean earnings ÷ OPT", earned, ">=", promised, vacuous=promised <= 0)


def _beside_binomial(bids: Instance, solver: Solver) -> Finding:
    """The most by which W is worse than Z, over every t, set of bids, resource and level h."""
    from scipy import stats  # slow to import

    levels = np.arange(0, bids.n, 1 / 4)
    worst = -math.inf
    for t, (_, law) in enumerate(walk(bids, solver, guarded=False), start=1):
        heads = np.arange(t + 1)
        chances = stats.binom.pmf(heads, t, bids.capacity[:, None] / bids.n)
        of_binomial = chances @ _excess(heads, levels)  # E(Z − h)₊, by resource and level
        for uses in law.values():
            excess = _excess(np.array(list(uses)), levels)
            of_demand = np.average(excess, axis=0, weights=list(uses.values()))
            worst = max(worst, (of_demand - of_binomial).max())
    return exactly("largest E(W − h)₊ − E(Z − h)₊", round(worst, 9), "<=", 0)


def _beside_whole_loads(loads: Floats, capacity: int, known: int) -> Finding:
    """The most by which L is worse than its rival, over every t, bid and level h.

    The rival is the load of a sample of zeros and ones, of which `known` are known to be ones.
    """
    from scipy import stats

    n = len(loads)
    levels = np.arange(0, capacity + 1, 1 / 4)
    ones = np.arange(capacity + 1)
    worst = -math.inf
    for t in range(1, n + 1):
        chances = stats.hypergeom.pmf(ones, n - known, capacity - known, t - known)
        of_rival = chances @ _excess(known + ones, levels)
        for bid in range(n):
            companions = itertools.combinations(np.delete(loads, bid), t - 1)
            totals = np.array([loads[bid] + sum(others) for others in companions])
            of_load = _excess(totals, levels).mean(axis=0)
            worst = max(worst, (of_load - of_rival).max())
    return exactly("largest E(L − h)₊ − E(1 + H − h)₊", round(worst, 9), "<=", 0)


def _excess(values: np.ndarray, levels: Floats) -> Floats:
    """(value − h)₊ for each value, with a last axis for the levels h."""
    return np.maximum(values[..., None] - levels, 0)


def _worth_of_sample(bids: Instance, t: int) -> float:
    """E[OPTₜ] ÷ ((t/n) OPT)."""
    share = t / bids.n
    average = mean_optimum(bids.with_capacity(share * bids.capacity), t)
    return average / (share * solve(bids).value)


def _least_constant(d: int, numerator: float) -> Finding:
    """The least c for which G ≥ 1 − c√(numerator/B) all over the grid."""
    constants = []
    for capacity in (1, 10, 50, 400):
        for n in (2 * capacity, 10 * capacity):
            loss = 1 - guaranteed_share(n, capacity, d)
            constants.append(loss / math.sqrt(numerator / capacity))
    return exactly("largest (1 − G) ÷ √((1 + ln d)/B)", max(constants), "<=", 7)
