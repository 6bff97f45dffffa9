"""Lemmas 4 and 7: on average, a sample is worth no more than its fraction of the optimum."""

import itertools
import math
from dataclasses import replace
from functools import partial

import numpy as np

from olp import examples
from olp._support.arguments import Seed
from olp._support.tolerances import ACCURACY
from olp.instance import Instance
from olp.learning import DLA, OLA
from olp.offline import solve
from olp.proofs import _setting
from olp.proofs._case import NO_HYPOTHESIS, Case
from olp.proofs._evidence import Finding, exactly, mean
from olp.proofs._experiment import Experiment, Sampler
from olp.proofs._mistake import Mistake, Trial
from olp.proofs._result import Result

_MOST_SAMPLES = 2000  # to list one by one
_ORDERS = 100
_QUANTITY = "mean optimum of a sample ÷ OPT"


def lemma_4(
    instance: Instance | None = None,
    *,
    epsilon: float = 1 / 4,
    trials: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that the program which OLA solves is worth at most (s/n) OPT on average, for s = ⌈εn⌉.

    Parameters
    ----------
    instance
        The bids and the capacities. The default is a dozen uniform bids for two resources.
    epsilon
        OLA's ε.
    trials
        The number of random samples, by default 100. If there are at most 2,000 different samples,
        all are solved instead, and the mean is exact.
    rng, n_jobs
        As in `olp.repeat`.

    Returns
    -------
    Result
        One case. The control gives the sample the whole stock.

    Raises
    ------
    ValueError
        If an argument is out of range, or the sample takes every bid.

    References
    ----------
    Lemma 4.

    Examples
    --------
    >>> import olp
    >>> result = lemma_4(olp.Instance([5, 3, 7, 2], [1, 1, 1, 1], 2))
    >>> round(result.measured, 3), result.bound
    (0.133, 0.25)
    """
    sampler = Sampler(trials, 1, rng, n_jobs)
    instance = _few_bids() if instance is None else instance
    cases = sampler.cases(experiments("lemma-4", instance, epsilon))
    (size,) = OLA(epsilon).schedule(instance.n)
    claim = "the sample's optimum is at most ε OPT on average"
    is_whole = math.isclose(size, epsilon * instance.n)
    repair = "" if is_whole else "εn is not whole, so the bound is ⌈εn⌉/n"
    control = _with_whole_stock(instance, OLA(epsilon), sampler)
    return Result("lemma-4", claim, tuple(cases), control, repair)


def lemma_7(
    instance: Instance | None = None,
    *,
    epsilon: float = 1 / 4,
    trials: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that the first ℓ bids, with ℓ/n of the stock, are worth at most (ℓ/n) OPT on average.

    With many bids for each resource the bound is nearly tight, so a verdict takes many trials.

    Parameters
    ----------
    instance, epsilon, trials, rng, n_jobs
        As in `lemma_4`.

    Returns
    -------
    Result
        A case for each ℓ at which DLA learns. The control gives the first sample the whole stock.

    Raises
    ------
    ValueError
        If an argument is out of range, or the first sample takes every bid.

    References
    ----------
    Lemma 7.

    Examples
    --------
    >>> import olp
    >>> result = lemma_7(olp.Instance([5, 3, 7, 2], [1, 1, 1, 1], 2))
    >>> [(round(case.finding.measured, 3), case.finding.bound) for case in result.cases]
    [(0.177, 0.25), (0.472, 0.5)]
    """
    sampler = Sampler(trials, 1, rng, n_jobs)
    instance = _few_bids() if instance is None else instance
    cases = sampler.cases(experiments("lemma-7", instance, epsilon))
    claim = "the optimum of the first ℓ bids is at most (ℓ/n) OPT on average"
    control = _with_whole_stock(instance, DLA(epsilon), sampler)
    return Result("lemma-7", claim, tuple(cases), control)


def experiments(
    lemma: str, instance: Instance | None = None, epsilon: float | None = None
) -> list[Experiment]:
    """One for each sample that the lemma's algorithm learns from."""
    instance = _few_bids() if instance is None else instance
    epsilon = 1 / 4 if epsilon is None else epsilon
    policy = OLA(epsilon) if lemma == "lemma-4" else DLA(epsilon)
    _setting.require_learning(policy, instance)
    n, description = instance.n, _setting.describe(instance)
    found = []
    for size in policy.schedule(n):
        if lemma == "lemma-4":
            share = (1 - policy.shrink(size, n)) * size / n
            setting = f"{description}, samples of {size:,}"
        else:
            share = size / n
            setting = f"{description}, ℓ = {size:,}"
        found.append(_experiment(setting, policy, instance, size, share))
    return found


def mean_optimum(instance: Instance, size: int) -> float:
    """The mean optimum over every sample of `size` bids, each with the instance's capacity."""
    samples = itertools.combinations(range(instance.n), size)
    return float(np.mean([solve(instance.take(sample)).value for sample in samples]))


def _few_bids() -> Instance:
    return examples.uniform(12, 2, share=0.4, rng=0)


def _with_whole_stock(instance: Instance, policy: OLA | DLA, sampler: Sampler) -> Case:
    size = policy.schedule(instance.n)[0]
    control = _experiment("the sample gets the whole stock", policy, instance, size, share=1)
    (case,) = sampler.cases([control])
    return case


def _experiment(
    setting: str, policy: OLA | DLA, instance: Instance, size: int, share: float
) -> Experiment:
    """The optimum of `size` random bids with this share of the stock, over the whole optimum."""
    optimum = solve(instance).value or 1.0  # with OPT = 0, every sample is worth 0 too
    scaled = instance.with_capacity(share * instance.capacity)
    bound = size / instance.n
    # No sample beats all the bids with the same stock. Knowing that narrows the upper limit.
    largest = solve(scaled).value / optimum
    if math.isclose(largest, bound, rel_tol=ACCURACY):
        largest = bound
    sampled = Experiment(
        setting=setting,
        hypothesis=NO_HYPOTHESIS,
        parameters=_setting.parameters(instance) | {"epsilon": policy.epsilon},
        policy=policy,
        instance=scaled,
        measure=partial(_worth_of_first, size, optimum),
        judge=partial(mean, _QUANTITY, relation="<=", bound=bound, largest=largest),
        orders=_ORDERS,
    )
    if instance.n > _MOST_SAMPLES or math.comb(instance.n, size) > _MOST_SAMPLES:
        return sampled

    def over_every_sample(mistake: Mistake) -> Finding:
        average = mean_optimum(scaled, size) / optimum
        return exactly(_QUANTITY, average, "<=", bound, tolerance=ACCURACY)

    return replace(sampled, most_orders=0, compute=over_every_sample)


def _worth_of_first(
    size: int, optimum: float, policy: OLA | DLA, trial: Trial, mistake: Mistake
) -> float:
    return solve(trial.order.take(slice(size))).value / optimum
