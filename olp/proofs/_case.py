"""A case: one finding, with the setting in which it was found and the hypothesis there."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from olp.proofs._evidence import Finding, shown_verdict

Row = dict[str, Any]

PARAMETERS = ("n", "m", "stock", "epsilon", "stock_needed")


@dataclass(frozen=True)
class Hypothesis:
    """What a statement assumes, and whether the instance at hand satisfies it.

    Attributes
    ----------
    statement
        The assumption, in words and numbers.
    met
        Whether it is satisfied.

    Examples
    --------
    >>> print(Hypothesis("B = 100 < 6m log(n/ε)/ε³ = 13,816", met=False))
    B = 100 < 6m log(n/ε)/ε³ = 13,816 (NOT met)
    """

    statement: str
    met: bool

    def __post_init__(self) -> None:
        object.__setattr__(self, "met", bool(self.met))  # NumPy's booleans are not JSON

    def __str__(self) -> str:
        if self == NO_HYPOTHESIS:
            return self.statement
        return f"{self.statement} ({'met' if self.met else 'NOT met'})"


NO_HYPOTHESIS = Hypothesis("none needed", met=True)


@dataclass(frozen=True)
class Case:
    """One setting, and what was found in it.

    Attributes
    ----------
    setting
        The instance, in words. For a control, it is the ingredient that was removed.
    finding
        The measured value beside its bound.
    hypothesis
        What the statement assumes of this setting.
    parameters
        The setting in numbers, as far as they apply: ``n``, ``m``, ``stock`` (the least capacity),
        ``epsilon``, and ``stock_needed`` (the stock that the hypothesis asks for).

    Examples
    --------
    >>> import olp
    >>> (case,) = olp.proofs.lemma_4(olp.Instance([5, 3, 7, 2], [1, 1, 1, 1], 2)).cases
    >>> case.parameters
    {'n': 4, 'm': 1, 'stock': 2.0, 'epsilon': 0.25}
    """

    setting: str
    finding: Finding
    hypothesis: Hypothesis = NO_HYPOTHESIS
    parameters: dict[str, float] = field(default_factory=dict, hash=False)


def as_row(statement: str, case: Case, index: int, *, control: bool = False) -> Row:
    """The case as plain values. `Sweep` describes the keys."""
    finding = case.finding
    return {
        "statement": statement,
        **{name: case.parameters.get(name) for name in PARAMETERS},
        "hypothesis_met": case.hypothesis.met,
        "measured": finding.measured,
        "standard_error": finding.standard_error,
        "low": finding.low,
        "high": finding.high,
        "relation": finding.relation,
        "bound": finding.bound,
        "trials": finding.trials,
        "verdict": shown_verdict(finding),
        "trials_needed": finding.trials_needed,
        "case": index,
        "control": control,
        "quantity": finding.quantity,
        "setting": case.setting,
    }


def with_repeats(cases: Iterable[Case]) -> Iterator[tuple[Case, bool]]:
    """Each case, and whether its setting and hypothesis are those of the one before."""
    for _, alike in itertools.groupby(cases, lambda case: (case.setting, case.hypothesis)):
        for index, case in enumerate(alike):
            yield case, index > 0
