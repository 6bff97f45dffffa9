"""Lemmas 2, 3, 5 and 6: prices learned from a sample sell neither too much nor too little."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from olp._support.arguments import Seed
from olp.instance import Instance
from olp.learning import DLA, OLA
from olp.proofs import _instances, _setting
from olp.proofs._case import Case, Hypothesis
from olp.proofs._events import Event, falls_short, oversells, phases
from olp.proofs._evidence import chance
from olp.proofs._experiment import Experiment, Sampler
from olp.proofs._limits import trials_for_chance
from olp.proofs._mistake import NO_MISTAKE, Mistake, Trial
from olp.proofs._mistakes import NO_SHRINK, scaled_shrink
from olp.proofs._result import Result
from olp.proofs._tickets import is_ticket_sale, ticket_chance

_ABOUT_OLA = "lemma-2", "lemma-3"
_ABOUT_DLA = "lemma-5", "lemma-6"
PAIRS = _ABOUT_OLA, _ABOUT_DLA  # the lemmas of a pair can be checked on the same runs
_MOST_DEFAULT_ORDERS = 300  # enough to show a chance of ε² for ε down to 1/8


class _Lemma(NamedTuple):
    claim: str
    event: Event
    quantity: str
    control: Mistake
    control_orders: int = 16


LEMMAS = {
    "lemma-2": _Lemma(
        "prices from a sample do not oversell",
        oversells,
        "chance of overselling",
        NO_SHRINK,
        control_orders=100,  # without the shrink it oversells only every other time
    ),
    "lemma-3": _Lemma(
        "prices from a sample earn (1 − 3ε) OPT",
        falls_short,
        "chance of falling short",
        scaled_shrink("shrink by 5ε", 5),
    ),
    "lemma-5": _Lemma(
        "each phase keeps to its share of the stock",
        oversells,
        "chance that a phase oversells",
        NO_SHRINK,
    ),
    "lemma-6": _Lemma(
        "each phase's prices earn 1 − 2h − ε/10 of the optimum so far",
        falls_short,
        "chance that a phase falls short",
        scaled_shrink("shrink by 4h", 4),
    ),
}


class _Subject(NamedTuple):
    """A policy and an instance to check the lemmas on."""

    policy: OLA | DLA
    bids: Instance
    name: str = ""
    options: bool = False  # whether it is held to the hypothesis for k options
    computed_only: bool = False


def lemma_2(
    instance: Instance | None = None,
    *,
    epsilon: float = 1 / 8,
    trials: int | None = None,
    effort: float = 1,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that OLA's prices, applied to all n bids, oversell with probability at most ε².

    Parameters
    ----------
    instance
        The bids and the capacities. By default there are two instances: equal bids for tickets,
        and bundles of three resources.
    epsilon
        OLA's ε.
    trials
        The number of random orders for each case. By default it is the number that would show a
        chance below ε², up to 300. Where that is too few and the chance can be computed instead,
        no orders are run.
    effort
        Multiplies the default number of orders.
    rng, n_jobs
        As in `olp.repeat`. The result does not depend on `n_jobs`.

    Returns
    -------
    Result
        A case for each instance. If every bid is for one ticket, another case has the chance as
        computed from the hypergeometric law. The control learns prices with no shrink.

    Raises
    ------
    ValueError
        If an argument is out of range, or the sample takes every bid.

    References
    ----------
    Lemma 2. The paper allows a chance of ε, and the book proves ε².

    Examples
    --------
    >>> import olp
    >>> result = lemma_2(olp.examples.uniform(400, 2, rng=0), epsilon=0.1, trials=20, rng=0)
    >>> result.hypothesis_met, result.verdict
    (False, 'fails')
    """
    (result,) = _results(["lemma-2"], Sampler(trials, effort, rng, n_jobs), instance, epsilon)
    return result


def lemma_3(
    instance: Instance | None = None,
    *,
    epsilon: float = 1 / 8,
    trials: int | None = None,
    effort: float = 1,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that OLA's prices earn under (1 − 3ε) OPT on all n bids with probability at most ε².

    Parameters
    ----------
    instance, epsilon, trials, effort, rng, n_jobs
        As in `lemma_2`.

    Returns
    -------
    Result
        The cases are those of `lemma_2`, and are vacuous if ε ≥ 1/3. The control shrinks by 5ε.

    Raises
    ------
    ValueError
        If an argument is out of range, or the sample takes every bid.

    References
    ----------
    Lemma 3. The paper allows a chance of ε, and the book proves ε².

    Examples
    --------
    >>> import olp
    >>> lemma_3(olp.examples.uniform(400, 2, rng=0), epsilon=0.4, trials=2, rng=0).vacuous
    True
    """
    (result,) = _results(["lemma-3"], Sampler(trials, effort, rng, n_jobs), instance, epsilon)
    return result


def lemma_5(
    instance: Instance | None = None,
    *,
    epsilon: float | None = None,
    trials: int | None = None,
    effort: float = 1,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that some phase of DLA oversells its share of the stock with probability at most ε².

    A last phase that is cut short may also sell the εb that the first sample left unsold.

    Parameters
    ----------
    instance
        The bids and the capacities. By default there are three instances, at ε = 1/8: equal bids
        with a last phase of only 20, bundles of three resources, and customers with two options.
        The chance is also computed for equal bids at ε = 1/32.
    epsilon
        DLA's ε. With an `instance` the default is 1/32. If ε is given and `instance` is not, the
        check runs on equal bids alone.
    trials, effort, rng, n_jobs
        As in `lemma_2`.

    Returns
    -------
    Result
        The control learns prices with no shrink. On the default instances, a second control gives
        the short last phase no extra stock.

    Raises
    ------
    ValueError
        If an argument is out of range, or the first sample takes every bid.

    References
    ----------
    Lemma 5. The paper allows a chance of ε, and the book proves ε².

    Examples
    --------
    >>> import olp
    >>> result = lemma_5(olp.examples.uniform(400, 2, rng=0), epsilon=1 / 8, trials=10, rng=0)
    >>> result.bound, result.verdict
    (0.015625, 'fails')
    """
    (result,) = _results(["lemma-5"], Sampler(trials, effort, rng, n_jobs), instance, epsilon)
    return result


def lemma_6(
    instance: Instance | None = None,
    *,
    epsilon: float | None = None,
    trials: int | None = None,
    effort: float = 1,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that some phase's prices earn too little with probability at most ε².

    Applied to all the bids up to the end of the phase, they must earn a fraction 1 − 2h − ε/10 of
    the optimum of those bids, where h is the phase's shrink.

    Parameters
    ----------
    instance, epsilon, trials, effort, rng, n_jobs
        As in `lemma_5`.

    Returns
    -------
    Result
        A case is vacuous if no phase's fraction is positive. The control shrinks by 4h.

    Raises
    ------
    ValueError
        If an argument is out of range, or the first sample takes every bid.

    References
    ----------
    Lemma 6. The paper has ε for both ε/10 and ε².

    Examples
    --------
    >>> import olp
    >>> lemma_6(olp.examples.secretary(4000, 1000, rng=0), epsilon=1 / 4, rng=0).verdict
    'holds'
    """
    (result,) = _results(["lemma-6"], Sampler(trials, effort, rng, n_jobs), instance, epsilon)
    return result


def together(
    *lemmas: str,
    trials: int | None = None,
    effort: float = 1,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> list[Result]:
    """Check Lemmas 2 and 3, or Lemmas 5 and 6, on one set of runs, in about half the time.

    Parameters
    ----------
    *lemmas
        ``"lemma-2", "lemma-3"`` or ``"lemma-5", "lemma-6"``.
    trials, effort, rng, n_jobs
        As in `lemma_2`.

    Returns
    -------
    list of Result
        One for each lemma, on its default instances. With a whole number for `rng`, they are the
        results of the two checks run apart.

    Raises
    ------
    ValueError
        If the lemmas are not one of those pairs.

    Examples
    --------
    >>> [result.title for result in together("lemma-5", "lemma-6", trials=1, rng=0)]
    ['Lemma 5', 'Lemma 6']
    """
    if tuple(sorted(lemmas)) not in PAIRS:
        choices = " or ".join(map(repr, PAIRS))
        raise ValueError(f"only {choices} share their runs, not {lemmas}")
    return _results(lemmas, Sampler(trials, effort, rng, n_jobs), None, None)


def experiments(
    lemmas: Sequence[str], instance: Instance | None = None, epsilon: float | None = None
) -> dict[str, list[Experiment]]:
    """For each of these lemmas about one algorithm, an experiment on each instance."""
    if lemmas[0] in _ABOUT_OLA:
        subjects = _subjects_for_ola(instance, epsilon)
    else:
        subjects = _subjects_for_dla(instance, epsilon)
    return {lemma: [_experiment(lemma, subject) for subject in subjects] for lemma in lemmas}


def experiment_on_equal_bids(lemma: str) -> Experiment:
    """The lemma on equal bids, at the default ε of the theorem that rests on it."""
    if lemma in _ABOUT_OLA:
        return _experiment(lemma, _equal_bids(OLA(1 / 8)))
    return _experiment(lemma, _equal_bids_at_small_epsilon())


def _subjects_for_ola(instance: Instance | None, epsilon: float | None) -> list[_Subject]:
    policy = OLA(1 / 8 if epsilon is None else epsilon)
    if instance is not None:
        return [_Subject(policy, instance)]
    return [_equal_bids(policy), _Subject(policy, _instances.bundles(policy), "bundles")]


def _subjects_for_dla(instance: Instance | None, epsilon: float | None) -> list[_Subject]:
    if instance is not None:
        return [_Subject(DLA(1 / 32 if epsilon is None else epsilon), instance)]
    if epsilon is not None:
        return [_equal_bids(DLA(epsilon))]
    policy = DLA(1 / 8)  # a smaller ε takes both more orders and more bids
    return [
        _Subject(*_instances.short_last_phase(2**12, 3, 10_000), "equal bids, a last phase of 20"),
        _equal_bids_at_small_epsilon(),
        _Subject(policy, _instances.bundles(policy), "bundles"),
        _Subject(policy, _instances.two_sizes(2**15, 10_000), "two sizes", options=True),
    ]


def _equal_bids(policy: OLA | DLA) -> _Subject:
    return _Subject(policy, _instances.equal_bids(policy), "equal bids")


def _equal_bids_at_small_epsilon() -> _Subject:
    """At ε = 1/32, where Theorem 1 is checked. To sample a chance of ε² would take 4,714 orders."""
    policy, bids = _instances.short_last_phase(2**14, 5, 175_000)
    return _Subject(policy, bids, "equal bids, a last phase of 20", computed_only=True)


def _experiment(name: str, subject: _Subject) -> Experiment:
    lemma, policy, bids = LEMMAS[name], subject.policy, subject.bids
    _setting.require_learning(policy, bids)
    hypothesis = _setting.stock_hypothesis(policy, bids, options=subject.options)
    if bids.n < 4:
        hypothesis = Hypothesis(f"n ≥ 4, but n = {bids.n}", met=False)
    bound = policy.epsilon**2
    promises_nothing = all(phase.promised <= 0 for phase in phases(policy, bids.n))
    all_bids_equal = is_ticket_sale(bids) and bids.rewards.min() == bids.rewards.max()
    experiment = Experiment(
        setting=_setting.describe_run(policy, bids, subject.name),
        hypothesis=hypothesis,
        parameters=_setting.parameters_of_run(policy, bids),
        policy=policy,
        instance=bids,
        measure=partial(_happens, lemma.event),
        judge=partial(chance, lemma.quantity, relation="<=", bound=bound),
        orders=_MOST_DEFAULT_ORDERS,
        compute=partial(ticket_chance, lemma.event, policy, bids),
        shuffled=not all_bids_equal,  # shuffling equal bids would change nothing
        vacuous=lemma.event is falls_short and promises_nothing,
    )
    if subject.computed_only:
        return replace(experiment, most_orders=0)
    enough = trials_for_chance(0, bound)
    if enough and enough <= _MOST_DEFAULT_ORDERS:
        return replace(experiment, orders=enough)
    if experiment.computed():
        return replace(experiment, orders=0)
    return experiment


def _happens(event: Event, policy: OLA | DLA, trial: Trial, mistake: Mistake) -> bool:
    outcome = trial.run(policy, mistake)
    return any(event(outcome, mistake, phase) for phase in phases(policy, trial.order.n))


def _results(
    lemmas: Sequence[str], sampler: Sampler, instance: Instance | None, epsilon: float | None
) -> list[Result]:
    planned = experiments(lemmas, instance, epsilon)
    # One call for all the lemmas, so that they share their runs.
    values = iter(sampler.values([each for name in lemmas for each in planned[name]]))
    results = []
    for name in lemmas:
        cases = []
        for experiment in planned[name]:
            cases += experiment.cases(next(values))
        first = planned[name][0]
        claim = f"with probability at least 1 − ε², {LEMMAS[name].claim}"
        result = Result(name, claim, tuple(cases), _control(LEMMAS[name], first, sampler))
        if name == "lemma-5" and instance is None and epsilon is None:
            result = replace(result, further_controls=(_without_extra_stock(first),))
        if sampler.orders(first) == 0:
            result = replace(result, note="the chance is computed; pass `trials` to sample it too")
        results.append(result)
    return results


def _control(lemma: _Lemma, experiment: Experiment, sampler: Sampler) -> Case:
    """The experiment with the lemma's mistake. It fails so often that a few orders will do."""
    mistaken = replace(
        experiment,
        setting=lemma.control.name,
        mistake=lemma.control,
        orders=lemma.control_orders,
        most_orders=lemma.control_orders,
        compute=None,
    )
    (case,) = sampler.cases([mistaken])
    return case


def _without_extra_stock(experiment: Experiment) -> Case:
    """Lemma 5, if a short last phase were held to its own share."""
    finding = ticket_chance(
        oversells, experiment.policy, experiment.instance, NO_MISTAKE, extra_for_short_phase=False
    )
    assert finding is not None
    return replace(experiment.case(finding), setting="no extra εb for the short last phase")
