"""An experiment measures something on random orders of an instance, and a sampler runs it."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from olp._support.arguments import Seed, count, real
from olp.instance import Instance
from olp.proofs._case import Case, Hypothesis
from olp.proofs._evidence import Finding
from olp.proofs._mistake import NO_MISTAKE, Mistake, Trial
from olp.trials import repeat


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """A case that is still to be run.

    Its finding is *sampled*: `measure` gives a value for each order, and `judge` weighs them. Where
    a formula gives the value exactly, `compute` adds a second finding.

    Attributes
    ----------
    setting, hypothesis, parameters
        As in `Case`.
    policy, instance
        What is run, and on what.
    measure
        ``measure(policy, trial, mistake)`` returns the value on the one order of that `Trial`.
    judge
        ``judge(values)`` returns the finding, from the values on all the orders.
    orders
        How many orders to run by default. With 0, the finding is only computed.
    most_orders
        A limit on the orders, however many the caller asks for.
    compute
        ``compute(mistake)`` returns a finding that needs no orders, or None if it cannot.
    mistake
        What a control does wrong.
    shuffled
        If false, the bids keep their order, and only the noise varies.
    vacuous
        Whether the bound says nothing.
    """

    setting: str
    hypothesis: Hypothesis
    parameters: dict[str, float]
    policy: Any
    instance: Instance
    measure: Callable[..., float]
    judge: Callable[[Sequence[float]], Finding]
    orders: int
    most_orders: int | None = None
    compute: Callable[[Mistake], Finding | None] | None = None
    mistake: Mistake = NO_MISTAKE
    shuffled: bool = True
    vacuous: bool = False

    def computed(self) -> Finding | None:
        """The finding that needs no orders, if there is one and it gives a verdict."""
        finding = self.compute(self.mistake) if self.compute else None
        if finding is None or finding.verdict == "inconclusive":
            return None
        return finding

    def case(self, finding: Finding) -> Case:
        finding = replace(finding, vacuous=self.vacuous)
        return Case(self.setting, finding, self.hypothesis, self.parameters)

    def cases(self, values: Sequence[float]) -> list[Case]:
        """The case that these values give, if any were sampled, and then the computed one."""
        sampled = self.judge(values) if values else None
        return [self.case(finding) for finding in (sampled, self.computed()) if finding]


@dataclass(frozen=True)
class Sampler:
    """The arguments of a check that say how its experiments are run."""

    trials: int | None
    effort: float
    rng: Seed
    n_jobs: int | None
    progress: bool | None = None

    def __post_init__(self) -> None:
        if self.trials is not None:
            count("trials", self.trials)
        real("effort", self.effort, "be a number above 0, such as 0.25", lambda x: 0 < x < math.inf)

    def orders(self, experiment: Experiment) -> int:
        """How many orders the experiment gets."""
        if self.trials is None:
            orders = math.ceil(self.effort * experiment.orders)
        else:
            orders = int(self.trials)
        if experiment.most_orders is None:
            return orders
        return min(orders, experiment.most_orders)

    def cases(self, experiments: Sequence[Experiment]) -> list[Case]:
        """What the experiments find, in turn."""
        measured = zip(experiments, self.values(experiments), strict=True)
        return [case for experiment, values in measured for case in experiment.cases(values)]

    def values(self, experiments: Sequence[Experiment]) -> list[Sequence[float]]:
        """What each experiment measures on each of its orders.

        Experiments that need equally many orders of one instance share those orders.
        """
        groups = defaultdict(list)
        for index, experiment in enumerate(experiments):
            key = experiment.instance, experiment.shuffled, self.orders(experiment)
            groups[key].append(index)
        values: dict[int, Sequence[float]] = {}
        for indices in groups.values():
            group = [experiments[index] for index in indices]
            values.update(zip(indices, self._on_shared_orders(group), strict=True))
        return [values[index] for index in range(len(experiments))]

    def _on_shared_orders(self, group: Sequence[Experiment]) -> list[Sequence[float]]:
        first = group[0]
        orders = self.orders(first)
        if orders == 0:
            return [() for _ in group]
        measures = [partial(each.measure, each.policy, mistake=each.mistake) for each in group]
        if first.shuffled:
            measure = partial(_measure_all, measures)
            to_shuffle = first.instance
        else:
            measure = partial(_measure_all_unshuffled, measures, first.instance)
            to_shuffle = first.instance.take(slice(1))  # `repeat` must shuffle something
        by_order = repeat(
            measure,
            to_shuffle,
            trials=orders,
            rng=self.rng,
            n_jobs=self.n_jobs,
            progress=self.progress,
        )
        return list(zip(*by_order, strict=True))


def _measure_all(
    measures: Iterable[Callable], order: Instance, rng: np.random.Generator
) -> list[float]:
    trial = Trial(order, rng)
    return [measure(trial) for measure in measures]


def _measure_all_unshuffled(
    measures: Iterable[Callable], instance: Instance, _: Instance, rng: np.random.Generator
) -> list[float]:
    return _measure_all(measures, instance, rng)
