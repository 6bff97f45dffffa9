"""Proposition 1, Theorems 1 and 3 and Corollary 1: the competitive ratios of OLA and DLA."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from olp._support.arguments import Seed
from olp._support.tolerances import NOISE
from olp.instance import Instance
from olp.learning import DLA, OLA
from olp.offline import solve
from olp.policy import Policy
from olp.proofs import _instances, _setting
from olp.proofs._case import NO_HYPOTHESIS, Case, Hypothesis
from olp.proofs._evidence import Finding, exactly, mean, number
from olp.proofs._experiment import Experiment, Sampler
from olp.proofs._mistake import FirstCome, Mistake, Trial
from olp.proofs._mistakes import NO_NOISE
from olp.proofs._result import Result

CLAIMS = {
    "proposition-1": "OLA earns (1 − 6ε) OPT",
    "theorem-1": "DLA earns (1 − 15ε) OPT",
    "theorem-3": "DLA earns (1 − 15ε) OPT with k options",
    "corollary-1": "DLA earns (1 − 15ε) OPT in any units, with b/ā in place of b",
}
# On our instances the fraction earned varies by under 0.01 from order to order. So the number of
# orders that a verdict takes hardly depends on the seed: at most 23 for OLA and 10 for DLA.
_ORDERS_FOR_OLA = 26
_ORDERS_FOR_DLA = 12
_ORDERS_FOR_YOUR_INSTANCE = 20


def proposition_1(
    instance: Instance | None = None,
    *,
    epsilon: float = 1 / 8,
    policy: Policy | None = None,
    trials: int | None = None,
    effort: float = 1,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that OLA earns at least (1 − 6ε) OPT on average.

    Parameters
    ----------
    instance, epsilon, policy, trials, effort, rng, n_jobs
        As in `theorem_1`, but our instances get 26 orders.

    Returns
    -------
    Result
        As from `theorem_1`. It is vacuous if ε ≥ 1/6.

    Raises
    ------
    ValueError
        If an argument is out of range, or the sample takes every bid.
    TypeError
        If `policy` is not an `olp.Policy`.

    References
    ----------
    Proposition 1.

    Examples
    --------
    >>> import olp
    >>> result = proposition_1(olp.examples.secretary(400, 100, rng=0), rng=0)
    >>> result.bound, result.verdict
    (0.25, 'holds')
    """
    sampler = Sampler(trials, effort, rng, n_jobs)
    return _check("proposition-1", instance, epsilon, policy, sampler)


def theorem_1(
    instance: Instance | None = None,
    *,
    epsilon: float = 1 / 32,
    policy: Policy | None = None,
    trials: int | None = None,
    effort: float = 1,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that DLA earns at least (1 − 15ε) OPT on average.

    Parameters
    ----------
    instance
        The bids and the capacities. By default there are three instances: tickets, uniform bids
        for two resources, and tickets with a few very high bids.
    epsilon
        The ε of the algorithm and of the bound.
    policy
        Another policy, to hold to the same bound on the same instances. The paper promises nothing
        for it, so the hypothesis is not met, and the only control is the one that learns nothing.
    trials
        The number of random orders for each case: by default 12 of our instances, or 20 of yours.
    effort
        Multiplies the default number of orders.
    rng, n_jobs
        As in `olp.repeat`. The result does not depend on `n_jobs`.

    Returns
    -------
    Result
        A case for each instance, which is vacuous if ε ≥ 1/15. One control puts the highest bids
        first. The other learns nothing, on the instance with rare high bids. On your own instance
        that need not fail, so a note says what it earns.

    Raises
    ------
    ValueError
        If an argument is out of range, or the first sample takes every bid.
    TypeError
        If `policy` is not an `olp.Policy`.

    References
    ----------
    Theorem 1, with the constants of its proof.

    Examples
    --------
    >>> import olp
    >>> result = theorem_1(olp.examples.secretary(400, 100, rng=0), rng=0)
    >>> result.verdict, result.hypothesis_met
    ('holds', False)
    """
    sampler = Sampler(trials, effort, rng, n_jobs)
    return _check("theorem-1", instance, epsilon, policy, sampler)


def theorem_3(
    instance: Instance | None = None,
    *,
    epsilon: float = 1 / 32,
    policy: Policy | None = None,
    trials: int | None = None,
    effort: float = 1,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that DLA still earns (1 − 15ε) OPT on average when each arrival has k options.

    Parameters
    ----------
    instance
        The bids and the capacities. By default there are two instances: AdWords, and customers who
        would take a large amount or a small one.
    epsilon, policy, trials, effort, rng, n_jobs
        As in `theorem_1`.

    Returns
    -------
    Result
        One control takes away the noise, so it can break only on an instance with ties. The other
        learns nothing, as in `theorem_1`.

    Raises
    ------
    ValueError
        If an argument is out of range, or the first sample takes every bid.
    TypeError
        If `policy` is not an `olp.Policy`.

    References
    ----------
    Theorem 3.

    Examples
    --------
    >>> import olp
    >>> theorem_3(olp.examples.uniform(400, 1, k=2, rng=0), trials=2, rng=0).verdict
    'inconclusive'
    """
    sampler = Sampler(trials, effort, rng, n_jobs)
    return _check("theorem-3", instance, epsilon, policy, sampler)


def corollary_1(
    instance: Instance | None = None,
    *,
    epsilon: float = 1 / 32,
    policy: Policy | None = None,
    trials: int | None = None,
    effort: float = 1,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that DLA earns (1 − 15ε) OPT in any units, and that units change no decision.

    Parameters
    ----------
    instance
        The bids and the capacities. By default there are two instances. In one, a resource is
        counted in millions and another in millionths. The other has the rare high bids of
        `theorem_1`, counted in millions.
    epsilon, policy, trials, effort, rng, n_jobs
        As in `theorem_1`. Another policy is held to the bound alone.

    Returns
    -------
    Result
        The second case counts the decisions that change when each largest demand is rescaled to 1.
        In one control the capacity is a million, but so is every demand. The other learns nothing.

    Raises
    ------
    ValueError
        If an argument is out of range, or the first sample takes every bid.
    TypeError
        If `policy` is not an `olp.Policy`.

    References
    ----------
    Corollary 1.

    Examples
    --------
    >>> import olp
    >>> in_grams = olp.Instance(range(64), [1000] * 64, 16_000)
    >>> corollary_1(in_grams, trials=1, rng=0).cases[1].finding
    decisions changed: 0 (exact)
    must be ≤ 0: holds
    """
    sampler = Sampler(trials, effort, rng, n_jobs)
    return _check("corollary-1", instance, epsilon, policy, sampler)


def experiments(
    statement: str,
    instance: Instance | None = None,
    epsilon: float | None = None,
    rival: Policy | None = None,
) -> list[Experiment]:
    """One for each instance, of the paper's algorithm or else of a `rival` policy."""
    if not isinstance(rival, Policy | None):
        raise TypeError(f"policy must be an olp.Policy such as olp.DLA(1 / 32), not {rival!r}")
    algorithm = _algorithm(statement, epsilon)
    if instance is None:
        instances = _our_instances(statement, algorithm)
        orders = _ORDERS_FOR_OLA if isinstance(algorithm, OLA) else _ORDERS_FOR_DLA
    else:
        instances = {"": instance}
        orders = _ORDERS_FOR_YOUR_INSTANCE
    found = [
        _earnings(statement, algorithm, bids, orders, name) for name, bids in instances.items()
    ]
    if rival is not None and rival != algorithm:
        return [_with_rival(experiment, rival) for experiment in found]
    if statement == "corollary-1":
        found.insert(1, _change_of_units(found[0]))
    return found


def _algorithm(statement: str, epsilon: float | None) -> OLA | DLA:
    if statement == "proposition-1":
        return OLA(1 / 8 if epsilon is None else epsilon)
    return DLA(1 / 32 if epsilon is None else epsilon)


def _our_instances(statement: str, algorithm: OLA | DLA) -> dict[str, Instance]:
    """The default instances, by name. On the last, learning nothing breaks the bound."""
    if statement == "corollary-1":
        return {
            "units 10⁶ and 10⁻⁶": _instances.mixed_units(),
            "rare high bids, unit 10⁶": _instances.rare_high_bids(algorithm, unit=1e6),
        }
    if statement == "theorem-3":
        return {
            "AdWords": _instances.two_advertisers(),
            "two sizes": _instances.two_sizes(2**20, 185_000),
        }
    return {
        "tickets": _instances.tickets(algorithm),
        "uniform bids": _instances.two_resources(algorithm),
        "rare high bids": _instances.rare_high_bids(algorithm),
    }


def _earnings(
    statement: str, algorithm: OLA | DLA, bids: Instance, orders: int, name: str = ""
) -> Experiment:
    """The experiment that sets the mean fraction of the optimum against the statement's bound."""
    _setting.require_learning(algorithm, bids)
    constant = 6 if isinstance(algorithm, OLA) else 15
    bound = 1 - constant * algorithm.epsilon
    return Experiment(
        setting=_setting.describe_run(algorithm, bids, name),
        hypothesis=_hypothesis(statement, algorithm, bids),
        parameters=_setting.parameters_of_run(algorithm, bids),
        policy=algorithm,
        instance=bids,
        measure=partial(_fraction_earned, solve(bids).value),
        judge=partial(mean, "mean fraction of OPT earned", relation=">=", bound=bound),
        orders=orders,
        vacuous=bound <= 0,
    )


def _hypothesis(statement: str, algorithm: OLA | DLA, bids: Instance) -> Hypothesis:
    options = statement in ("theorem-3", "corollary-1")
    hypothesis = _setting.stock_hypothesis(algorithm, bids, options=options)
    if hypothesis.met and algorithm.epsilon < 2 * NOISE:  # the bounds allow for no more noise
        return Hypothesis(f"noise of at most ε/2, but it is {NOISE:g}", met=False)
    if statement == "corollary-1":
        return Hypothesis(hypothesis.statement.replace("B =", "min b/ā ="), hypothesis.met)
    return hypothesis


def _fraction_earned(optimum: float, policy: Policy, trial: Trial, mistake: Mistake) -> float:
    """The fraction of the optimum that is earned on one order."""
    return trial.run(policy, mistake).value / optimum if optimum else 1.0


def _with_rival(experiment: Experiment, rival: Policy) -> Experiment:
    assumed = f"{experiment.hypothesis.statement}, and the policy must be {experiment.policy!r}"
    return replace(experiment, policy=rival, hypothesis=Hypothesis(assumed, met=False))


def _change_of_units(earnings: Experiment) -> Experiment:
    """The experiment that counts the decisions changed by rescaling. One order is enough."""
    return replace(
        earnings,
        setting="one order, rows rescaled to ā = 1",
        hypothesis=NO_HYPOTHESIS,
        measure=_changed_decisions,
        judge=_no_decision_changes,
        most_orders=1,
        vacuous=False,
    )


def _changed_decisions(policy: Policy, trial: Trial, mistake: Mistake) -> int:
    bids = trial.order
    scale = 1 / _setting.largest_demands(bids)
    rescaled = Instance(bids.rewards, bids.demands * scale, bids.capacity * scale)
    before = trial.run(policy, mistake).x
    after = Trial(rescaled, trial.rng).run(policy, mistake).x
    return int(np.sum(before != after))


def _no_decision_changes(counts: Sequence[float]) -> Finding:
    return exactly("decisions changed", max(counts), "<=", 0)


def _check(
    statement: str,
    instance: Instance | None,
    epsilon: float,
    rival: Policy | None,
    sampler: Sampler,
) -> Result:
    planned = experiments(statement, instance, epsilon, rival)
    hardest = planned[-1] if instance is None else planned[0]
    first_come = replace(hardest, setting="no learning", policy=FirstCome())
    *cases, no_learning = sampler.cases([*planned, first_come])

    algorithm = _algorithm(statement, epsilon)
    if rival is not None and rival != algorithm:
        claim = f"its bound for {type(algorithm).__name__}, put to {rival!r}"
        note = f"these are runs of {rival!r}, for which the paper promises nothing"
        return Result(statement, claim, tuple(cases), no_learning, note=note)

    if statement == "corollary-1":
        repair = "demands are not negative, and rewards carry noise"
        control = _with_huge_demands(algorithm, sampler)
    else:
        repair = "rewards carry noise, without which equal bids earn nothing"
        spoilt = _without_noise if statement == "theorem-3" else _highest_bids_first
        (control,) = sampler.cases([spoilt(planned[0])])
    result = Result(statement, CLAIMS[statement], tuple(cases), control, repair)
    if instance is None:
        return replace(result, further_controls=(no_learning,))
    return replace(result, note=_note_on_no_learning(no_learning.finding))


def _note_on_no_learning(finding: Finding) -> str:
    note = f"a seller who learns nothing earns {number(finding.measured)} here"
    if finding.within_bound:
        note += ", which meets the bound too"
    return note


def _highest_bids_first(experiment: Experiment) -> Experiment:
    bids = experiment.instance
    best_rewards = bids.rewards.reshape(bids.n, -1).max(axis=1)
    return replace(
        experiment,
        setting="highest bids first",
        hypothesis=Hypothesis("a random order", met=False),
        instance=bids.take(np.argsort(-best_rewards)),
        shuffled=False,
    )


def _without_noise(experiment: Experiment) -> Experiment:
    return replace(
        experiment,
        setting=NO_NOISE.name,
        hypothesis=Hypothesis("few ties", met=False),
        mistake=NO_NOISE,
        orders=8,  # ties make each solve slow, and the fraction earned is far below the bound
        most_orders=10,
    )


def _with_huge_demands(algorithm: OLA | DLA, sampler: Sampler) -> Case:
    """Corollary 1 on a large capacity that holds just one bid."""
    rewards = np.append(np.ones(255), 1e6)
    bids = Instance(rewards, np.full(256, 1e6), 1e6)
    experiment = _earnings("corollary-1", algorithm, bids, _ORDERS_FOR_YOUR_INSTANCE)
    # One bid decides each run, so the mean needs more of them. They are quick.
    trials = 5 * (sampler.trials or experiment.orders)
    (case,) = replace(sampler, trials=trials).cases([experiment])
    return replace(case, setting="b = 10⁶ but b/ā = 1")
