"""Lemmas 1 and 8: at the optimal prices, the price rule is optimal except on m arrivals."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

import numpy as np

from olp import examples
from olp._support.arguments import Floats, Seed
from olp._support.tolerances import NOISE, TIE
from olp.instance import Instance, unwrap
from olp.offline import solve
from olp.online import run
from olp.proofs._case import Case, Hypothesis
from olp.proofs._evidence import SLACK, exactly
from olp.proofs._experiment import Sampler
from olp.proofs._mistake import FirstCome
from olp.proofs._result import Result
from olp.proofs._setting import largest_demands, parameters
from olp.trials import repeat

_DRAWS = 10  # of the noise
_ROUNDING = 1e-7  # in a decision between 0 and 1


def lemma_1(
    instance: Instance | None = None,
    *,
    noise: float = NOISE,
    trials: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that ``x(p*) ≤ x*``, and that the two differ in at most m places.

    It follows that the rule uses a priced resource to within m largest demands, which is checked
    too. The lemma is true of every draw of the noise, so the worst draw is reported as exact.

    Parameters
    ----------
    instance
        The bids and the capacities. By default there are two instances: uniform bids and equal.
    noise
        The size of the noise that breaks ties, as in `olp.run`.
    trials
        The number of draws of the noise, by default 10.
    rng, n_jobs
        As in `olp.repeat`.

    Returns
    -------
    Result
        A case for each instance, and two more for all of them together. The control is always
        equal bids with no noise.

    Raises
    ------
    ValueError
        If an arrival has several options, or an argument is out of range.

    References
    ----------
    Lemma 1.

    Examples
    --------
    >>> import olp
    >>> lemma_1(olp.Instance([5, 3, 7, 2], [1, 1, 1, 1], 2.5), rng=0).finding
    places that differ: 1 (exact)
    must be ≤ 1: holds
    """
    generator = np.random.default_rng(rng)
    sampler = Sampler(trials, 1, generator, n_jobs)
    equal = Instance(np.ones(200), np.ones((200, 1)), [50.5])
    if instance is None:
        uniform = examples.uniform(2000, 3, rng=generator)
        instances = {"2,000 uniform bids, m = 3": uniform, "200 equal bids, m = 1": equal}
    elif unwrap(instance).k > 1:
        raise ValueError(f"Lemma 1 is for one option, not k = {instance.k}: use lemma_8")
    else:
        instances = {f"your {instance.n:,} bids, m = {instance.m}": instance}

    found = {name: _worst(bids, noise, sampler) for name, bids in instances.items()}
    excess = max(mismatch.excess for mismatch in found.values())
    shared = {} if instance is None else parameters(instance)
    cases = [_places_that_differ(name, instances[name], found[name]) for name in instances]
    above_optimum = exactly("places where x(p*) > x*", excess, "<=", 0)
    cases.append(Case("the same bids", above_optimum, parameters=shared))
    cases.append(_gap_in_use("the same bids", found.values(), shared))
    control = _places_that_differ("equal bids, no noise", equal, _worst(equal, 0, sampler))
    claim = "at the optimal prices, x(p*) ≤ x*, and the two differ in at most m places"
    return Result("lemma-1", claim, tuple(cases), control)


def lemma_8(
    instance: Instance | None = None,
    *,
    noise: float = NOISE,
    trials: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that, with k options, ``x(p*)`` and ``x*`` differ on at most m arrivals.

    Parameters
    ----------
    instance
        The bids and the capacities. By default there are two instances: uniform bids and AdWords.
    noise, trials, rng, n_jobs
        As in `lemma_1`.

    Returns
    -------
    Result
        A case for each instance, and one for the use of the resources, as in `lemma_1`. The
        control is always AdWords with no noise.

    Raises
    ------
    ValueError
        If an argument is out of range.

    References
    ----------
    Lemma 8.

    Examples
    --------
    >>> import olp
    >>> lemma_8(olp.examples.uniform(50, 2, k=3, rng=0), trials=1, rng=0).passed
    True
    """
    generator = np.random.default_rng(rng)
    sampler = Sampler(trials, 1, generator, n_jobs)
    # Budgets for 30.5 and 20.75 sales: every optimal vertex serves 52 queries, whatever the solver.
    offers = np.tile([1, 0.5], (100, 1))
    adwords = Instance(offers, offers[:, :, None] * np.eye(2), [30.5, 10.375])
    if instance is None:
        uniform = examples.uniform(500, 3, share=0.05, k=4, rng=generator)
        instances = {"500 uniform arrivals, m = 3, k = 4": uniform, "AdWords, m = k = 2": adwords}
    else:
        name = f"your {unwrap(instance).n:,} arrivals, m = {instance.m}, k = {instance.k}"
        instances = {name: instance}

    found = {name: _worst(bids, noise, sampler) for name, bids in instances.items()}
    shared = {} if instance is None else parameters(instance)
    cases = [_places_that_differ(name, instances[name], found[name]) for name in instances]
    cases.append(_gap_in_use("the same arrivals", found.values(), shared))
    control = _places_that_differ("AdWords, no noise", adwords, _worst(adwords, 0, sampler))
    claim = "with k options, x(p*) and x* differ on at most m arrivals"
    return Result("lemma-8", claim, tuple(cases), control)


class _Mismatch(NamedTuple):
    """How the price rule at p* differs from the optimum x*."""

    m: int
    tied: int  # arrivals with two best choices
    different: int  # arrivals that the rule decides differently
    excess: int  # arrivals that the rule gives more
    gap_in_use: float  # in largest demands: the most that it oversells, or undersells at a price

    @property
    def hypothesis(self) -> Hypothesis:
        """Assumption 3, at the prices that matter."""
        met = self.tied <= self.m
        return Hypothesis(f"ties at p* = {self.tied:,} {'≤' if met else '>'} m", met)


def _places_that_differ(setting: str, bids: Instance, mismatch: _Mismatch) -> Case:
    finding = exactly("places that differ", mismatch.different, "<=", mismatch.m)
    return Case(setting, finding, mismatch.hypothesis, parameters(bids))


def _gap_in_use(setting: str, mismatches: Collection[_Mismatch], shared: dict[str, float]) -> Case:
    worst = max(mismatch.gap_in_use / mismatch.m for mismatch in mismatches)
    most_tied = max(mismatches, key=lambda mismatch: mismatch.tied - mismatch.m)
    finding = exactly("gap between use and stock ÷ m", worst, "<=", 1, tolerance=SLACK)
    return Case(setting, finding, most_tied.hypothesis, shared)


def _worst(instance: Instance, noise: float, sampler: Sampler) -> _Mismatch:
    """The largest of each count, over draws of the noise."""
    measure = partial(_mismatch, noise)
    draws = sampler.trials or _DRAWS
    found = repeat(measure, instance, trials=draws, rng=sampler.rng, n_jobs=sampler.n_jobs)
    return _Mismatch(*(max(counts) for counts in zip(*found, strict=True)))


def _mismatch(noise: float, instance: Instance, rng: np.random.Generator) -> _Mismatch:
    noisy = run(FirstCome(), instance, noise=noise, rng=rng).observed  # any policy sees the same
    best = solve(noisy)
    rule = noisy.price_rule(best.prices)
    gap = (rule - best.x).reshape(noisy.n, noisy.k)
    oversold = (noisy.usage(rule) - noisy.capacity) / largest_demands(noisy)
    gaps_in_use = np.where(best.prices > 0, np.abs(oversold), oversold)
    return _Mismatch(
        m=noisy.m,
        tied=_ties(noisy, best.prices),
        different=int((np.abs(gap) > _ROUNDING).any(axis=1).sum()),
        excess=int((gap > _ROUNDING).any(axis=1).sum()),
        gap_in_use=float(gaps_in_use.max(initial=0)),
    )


def _ties(instance: Instance, prices: Floats) -> int:
    """Count the arrivals with two best choices. Refusing is a choice, of surplus 0."""
    rewards = instance.rewards.reshape(instance.n, instance.k)
    surplus = instance.surplus(prices).reshape(rewards.shape)
    surplus = np.where(rewards > 0, surplus, -np.inf)  # an option that pays nothing is no choice
    ranked = np.sort(np.column_stack([surplus, np.zeros(instance.n)]), axis=1)
    lead = ranked[:, -1] - ranked[:, -2]
    return int(np.sum(lead <= TIE * rewards.max(axis=1)))
