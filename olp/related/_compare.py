"""Run several policies on the same orders."""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np

from olp import Estimate, Instance, Policy, Seller, repeat, solve
from olp._support.arguments import Seed, count, fraction
from olp._support.tolerances import NOISE
from olp.related._comparison import Comparison
from olp.related._shared import labelled
from olp.trials import estimate_from, run_each


def compare(
    policies: Iterable[Policy] | Mapping[str, Policy],
    instance: Instance,
    *,
    trials: int = 100,
    margin: float | None = None,
    noise: float = NOISE,
    shuffle: bool = True,
    skip_undefined: bool = False,
    rng: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Comparison:
    """Run each policy on the same orders with the same noise, and divide by the offline optimum.

    Without a `margin`, each row is what `olp.simulate` gives with the same seed.

    Parameters
    ----------
    policies
        A list of policies, or a dictionary from labels to policies.
    instance
        The bids and the capacities.
    trials
        The number of orders.
    margin
        After `trials` orders, give each policy more until its 95% interval is within this of its
        mean. All take their orders from one sequence, and an erratic policy goes further along
        it. Keep `trials` large enough to meet the rare bad orders, or a policy stops too soon.
    noise
        As in `olp.Seller`.
    shuffle
        If false, keep the instance's order, so that only the noise and the policies' coins vary.
    skip_undefined
        Mark a policy that is not defined for the instance in the table, instead of raising.
    rng, n_jobs, progress
        As in `olp.repeat`.

    Returns
    -------
    Comparison
        An `olp.Estimate` for each label, printed as a table.

    Raises
    ------
    ValueError
        If there is no policy, two have one label, or one is not defined for the instance.

    References
    ----------
    Each row estimates the competitive ratio of Definition 1, on this instance.

    Examples
    --------
    >>> import olp
    >>> bids = olp.examples.secretary(1024, capacity=256, rng=0)
    >>> policies = {"greedy": olp.related.Greedy(), "DLA": olp.DLA(1 / 32)}
    >>> table = compare(policies, bids, trials=20, rng=0)
    >>> table["DLA"].solves, table["DLA"].mean > table["greedy"].mean
    (5.0, True)
    """
    policies = labelled(policies)
    trials = count("trials", trials)
    margin = 1 if margin is None else fraction("margin", margin)  # every interval is within 1
    optimum = solve(instance).value
    for policy in policies.values():
        Seller(policy, instance.capacity, instance.n, noise=noise)  # refuses bad arguments
    running = _defined(policies, instance, skip_undefined)

    outcomes: dict[str, list[tuple[float, int]]] = {label: [] for label in running}
    estimates: dict[str, Estimate] = {}
    fixed_order = None if shuffle else instance
    rng = np.random.default_rng(rng)  # each round draws its own orders from it
    done = 0
    while running:
        more = trials if done == 0 else done // 4 + 2  # each later round adds about a quarter
        measure = partial(run_each, [policies[label] for label in running], noise, fixed_order)
        by_order = repeat(measure, instance, trials=more, rng=rng, n_jobs=n_jobs, progress=progress)
        done += more
        for place, label in enumerate(running):
            outcomes[label] += [order[place] for order in by_order]
            estimates[label] = estimate_from(policies[label], outcomes[label], optimum)
        running = [label for label in running if _margin(estimates[label]) > margin]

    counts = [estimate.ratios.size for estimate in estimates.values()] or [trials]
    setting = _setting(min(counts), max(counts), shuffle)
    return Comparison(list(policies), estimates, optimum, setting)


def _defined(policies: dict[str, Policy], instance: Instance, skip_undefined: bool) -> list[str]:
    """The labels of the policies that are defined for the instance."""
    labels = []
    for label, policy in policies.items():
        try:
            policy.validate(instance)
        except ValueError as error:
            if skip_undefined:
                continue
            raise ValueError(f"{error}. Pass skip_undefined=True to compare the rest.") from None
        labels.append(label)
    return labels


def _margin(estimate: Estimate) -> float:
    """How far the interval reaches from the mean."""
    low, high = estimate.interval
    return max(estimate.mean - low, high - estimate.mean)


def _setting(fewest: int, most: int, shuffle: bool) -> str:
    """Words such as "20 to 85 random orders"."""
    number = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
    plural = "" if most == 1 else "s"
    if shuffle:
        return f"{number} random order{plural}"
    return f"{number} run{plural} in the given order"
