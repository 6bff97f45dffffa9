"""Experiments over many random orders."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from olp._support import parallel
from olp._support.arguments import Floats, Seed, count, streams
from olp._support.display import Summary, number
from olp._support.intervals import margin
from olp._support.progress import progress_bar
from olp._support.tolerances import NOISE
from olp.instance import Instance, unwrap
from olp.offline import solve
from olp.online import Seller, run
from olp.policy import Policy

__all__ = ["Estimate", "Result", "repeat", "simulate"]

Result = TypeVar("Result")


def repeat(
    measure: Callable[[Instance, np.random.Generator], Result],
    instance: Instance,
    *,
    trials: int = 100,
    rng: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> list[Result]:
    """Measure anything on each of many random orders of an instance.

    Each trial has its own stream of random numbers. So the results do not depend on `n_jobs`,
    more trials extend fewer, and the same seed shows every `measure` the same orders.

    Parameters
    ----------
    measure
        Called as ``measure(order, rng)``, with the shuffled instance and the trial's generator.
    instance
        The bids to shuffle.
    trials
        The number of orders.
    rng
        A seed or a generator.
    n_jobs
        The number of processes, as in joblib: −1 is one for each core. Inside
        ``joblib.parallel_config(backend="dask")`` the trials run on the whole cluster.
    progress
        Whether to show a progress bar after a second. By default there is one in a terminal or
        a live notebook.

    Returns
    -------
    list
        What `measure` returned for each order.

    Raises
    ------
    ValueError
        If `trials` is not a whole number above 0, or the instance has no arrivals.

    References
    ----------
    Assumption 1 of the paper: the bids come in a uniformly random order.

    Examples
    --------
    Any of three bids may come first.

    >>> bids = Instance([1, 2, 3], [1, 1, 1], 1)
    >>> sorted(set(repeat(lambda order, rng: int(order.rewards[0]), bids, trials=50, rng=0)))
    [1, 2, 3]
    """
    unwrap(instance)  # refuse anything else here, and not in each worker
    seeds = streams(rng, count("trials", trials))
    trial = partial(_measure_one_order, measure, instance)
    return run_trials(trial, seeds, n_jobs=n_jobs, progress=progress)


def run_trials(
    trial: Callable[[np.random.SeedSequence], Result],
    seeds: Sequence[np.random.SeedSequence],
    *,
    n_jobs: int | None,
    progress: bool | None,
    unit: str = "order",
) -> list[Result]:
    """`trial(seed)` for each seed, on as many cores as asked for. The bar counts in `unit`."""
    with closing(parallel.results(trial, seeds, n_jobs)) as results:
        return list(progress_bar(results, len(seeds), unit, progress))


def _measure_one_order(
    measure: Callable[[Instance, np.random.Generator], Result],
    instance: Instance,
    seed: np.random.SeedSequence,
) -> Result:
    rng = np.random.default_rng(seed)
    return measure(instance.shuffled(rng=rng), rng)


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Summary):
    """A policy's competitive ratio on one instance, as `simulate` estimates it.

    Attributes
    ----------
    policy
        The policy that was run.
    ratios
        For each order, the value earned over the optimum; 1 where the optimum is 0.
    optimum
        The offline optimum.
    solves
        The mean number of linear programs solved in a run.

    References
    ----------
    Definition 1 of the paper.

    Examples
    --------
    >>> estimate = Estimate(Policy(), ratios=np.array([0.8, 0.9, 0.85]), optimum=20, solves=0)
    >>> round(estimate.mean, 2), [round(end, 2) for end in estimate.interval]
    (0.85, [0.73, 0.97])
    """

    policy: Policy
    ratios: Floats
    optimum: float
    solves: float

    @property
    def mean(self) -> float:
        """The mean of `ratios`."""
        return float(self.ratios.mean())

    @property
    def interval(self) -> tuple[float, float]:
        """Student's two-sided 95% interval for the expected ratio, cut to [0, 1].

        It is approximate, and too narrow if rare orders matter. `olp.proofs` uses valid bounds.
        """
        if self.ratios.size == 1:
            return 0.0, 1.0
        half_width = margin(self.ratios)
        low = max(0.0, self.mean - half_width)
        high = min(1.0, self.mean + half_width)
        return low, max(high, self.mean)  # rounding can put the mean itself above 1

    def _summary(self) -> tuple[str, dict[str, str]]:
        low, high = self.interval
        return f"{self.policy!r} over {self.ratios.size:,} random orders", {
            "mean ratio": f"{self.mean:.4f}",
            "95% interval": f"{low:.4f} to {high:.4f}",
            "optimum": number(self.optimum),
        }


def simulate(
    policy: Policy,
    instance: Instance,
    *,
    trials: int = 100,
    noise: float = NOISE,
    rng: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Estimate:
    """Run a policy on many random orders, and divide what it earns by the offline optimum.

    Parameters
    ----------
    policy
        How to decide, for example ``DLA(1 / 32)``.
    instance
        The bids to shuffle.
    trials
        The number of orders.
    noise
        How much the rewards are perturbed to break ties, as in `Seller`.
    rng
        A seed or a generator.
    n_jobs
        The number of processes, as in `repeat`. The results do not depend on it.
    progress
        Whether to show a progress bar, as in `repeat`.

    Returns
    -------
    Estimate
        The ratio in each order, with their mean and its 95% interval.

    Raises
    ------
    TypeError
        If `policy` is not a `Policy`, or `instance` is not an `Instance`.
    ValueError
        If `trials` or `noise` is out of range, or the policy is not defined for these bids.

    References
    ----------
    Definition 1 of the paper: the competitive ratio.

    Examples
    --------
    >>> import olp
    >>> bids = olp.examples.secretary(4096, capacity=1024, rng=0)
    >>> round(olp.simulate(olp.DLA(1 / 32), bids, trials=50, rng=0).mean, 1)
    0.9
    """
    optimum = solve(instance).value
    Seller(policy, instance.capacity, instance.n, noise=noise)  # refuse bad arguments here, once
    measure = partial(run_each, [policy], noise, None)
    orders = repeat(measure, instance, trials=trials, rng=rng, n_jobs=n_jobs, progress=progress)
    return estimate_from(policy, [outcomes[0] for outcomes in orders], optimum)


def run_each(
    policies: list[Policy], noise: float, fixed: Instance | None, order: Instance, rng: Any
) -> list[tuple[float, int]]:
    """Each policy's value and number of solves, on the same bids with the same noise.

    The bids are `order`, unless `fixed` gives an order to use in every trial.
    """
    bids = order if fixed is None else fixed
    start = rng.bit_generator.state
    outcomes = []
    for policy in policies:
        rng.bit_generator.state = start
        outcome = run(policy, bids, noise=noise, rng=rng)
        outcomes.append((outcome.value, outcome.solves))
    return outcomes


def estimate_from(policy: Policy, outcomes: list[tuple[float, int]], optimum: float) -> Estimate:
    """The estimate from a policy's value and number of solves in each order."""
    values, solves = np.array(outcomes).T
    ratios = values / optimum if optimum else np.ones(values.size)
    return Estimate(policy, ratios, optimum, float(solves.mean()))
