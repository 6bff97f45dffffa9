"""A finding: a computed value, a chance or a mean, set against its bound."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from olp._support.arguments import Floats
from olp.proofs._limits import chance_limits, mean_limits, trials_for_chance, trials_for_mean

Relation = Literal["<=", ">="]
Verdict = Literal["holds", "inconclusive", "fails"]

SLACK = 1e-6  # forgives a ratio or sum of optima, each of which is itself good to about 1e-9


@dataclass(frozen=True)
class Finding:
    """A measured quantity beside its bound. The claim is ``quantity relation bound``.

    Attributes
    ----------
    quantity
        What was measured, in words.
    measured
        Its computed value, or its average over the trials.
    relation
        ``"<="`` or ``">="``.
    bound
        What the statement promises. It never depends on the number of trials.
    low, high
        One-sided 99% confidence limits for the true quantity.
    trials
        The number of random orders, or None if nothing was sampled.
    values
        What each order gave, or None if nothing was sampled. For a chance, each is 0 or 1.
    trials_needed
        If the verdict is inconclusive, about how many orders would settle it, supposing that they
        look like these. Otherwise None, as also when no practical number would.
    vacuous
        Whether the bound says nothing, as 1 − 15ε does at ε = 1/4.

    Examples
    --------
    >>> import olp
    >>> bids = olp.examples.uniform(400, 2, rng=0)
    >>> finding = olp.proofs.lemma_3(bids, epsilon=0.3, trials=10, rng=0).finding
    >>> finding.verdict, finding.values.shape, finding.trials_needed
    ('inconclusive', (10,), 49)
    """

    quantity: str
    measured: float
    relation: Relation
    bound: float
    low: float
    high: float
    trials: int | None = None
    _: KW_ONLY
    values: Floats | None = field(default=None, compare=False)
    trials_needed: int | None = None
    vacuous: bool = False

    @property
    def verdict(self) -> Verdict:
        """*holds* or *fails* if both limits are on one side of the bound, else *inconclusive*."""
        if self._satisfies(self.low) and self._satisfies(self.high):
            return "holds"
        if self._breaks(self.low) and self._breaks(self.high):
            return "fails"
        return "inconclusive"

    @property
    def within_bound(self) -> bool:
        """Whether the measured value itself satisfies the bound, whatever its limits do."""
        return self._satisfies(self.measured)

    @property
    def standard_error(self) -> float | None:
        """The standard error of `measured`: 0 if nothing was sampled, and None for one trial."""
        if self.trials is None:
            return 0.0
        if self.values is None or self.trials == 1:
            return None
        return float(self.values.std(ddof=1)) / math.sqrt(self.trials)

    @property
    def requirement(self) -> str:
        """The bound with its direction, such as ``≥ 0.25``."""
        sign = "≤" if self.relation == "<=" else "≥"
        return f"{sign} {number(self.bound)}"

    @property
    def method(self) -> str:
        """How the value was found: ``exact``, or the number of trials with the limits."""
        if self.trials is None:
            return "exact"
        trials = "1 trial" if self.trials == 1 else f"{self.trials:,} trials"
        return f"{trials}, 99% limits {number(self.low)} and {number(self.high)}"

    def __repr__(self) -> str:
        return (
            f"{self.quantity}: {number(self.measured)} ({self.method})\n"
            f"must be {self.requirement}: {explained_verdict(self)}"
        )

    def _satisfies(self, value: float) -> bool:
        return value <= self.bound if self.relation == "<=" else value >= self.bound

    def _breaks(self, value: float) -> bool:
        """A NaN neither satisfies the bound nor breaks it."""
        return value > self.bound if self.relation == "<=" else value < self.bound


def shown_verdict(finding: Finding) -> str:
    """The verdict in one word, for people. A bound that says nothing is not said to hold."""
    return "vacuous" if finding.vacuous else finding.verdict


def explained_verdict(finding: Finding) -> str:
    """The same, with the reason for a vacuous one or the remedy for an inconclusive one."""
    if finding.vacuous:
        return "vacuous, as the bound says nothing here"
    if finding.trials_needed:
        return f"inconclusive; about {finding.trials_needed:,} trials would settle it"
    return finding.verdict


def number(value: float) -> str:
    """Three significant digits, and whole numbers in full.

    >>> number(0.53125), number(172032.4), number(8e-34)
    ('0.531', '172,032', '8e-34')
    """
    if 999.5 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:z.3g}"


def exactly(
    quantity: str,
    measured: float,
    relation: Relation,
    bound: float,
    *,
    tolerance: float = 0.0,
    vacuous: bool = False,
) -> Finding:
    """A quantity computed without sampling. `tolerance` forgives rounding error only."""
    measured, bound = float(measured), float(bound)
    limit = bound if abs(measured - bound) <= tolerance else measured
    return Finding(quantity, measured, relation, bound, limit, limit, vacuous=bool(vacuous))


def chance(quantity: str, happened: ArrayLike, relation: Relation, bound: float) -> Finding:
    """The probability of an event, from whether it `happened` in each independent trial."""
    values = _read_only(happened)
    frequency = float(values.mean())
    low, high = chance_limits(values.sum(), values.size)
    finding = Finding(
        quantity, frequency, relation, float(bound), low, high, values.size, values=values
    )
    if finding.verdict != "inconclusive":
        return finding
    return replace(finding, trials_needed=trials_for_chance(frequency, bound))


def mean(
    quantity: str, values: ArrayLike, relation: Relation, bound: float, *, largest: float = 1.0
) -> Finding:
    """The mean of a variable between 0 and `largest`, from its `values` in independent trials."""
    given = np.asarray(values, dtype=float)
    in_range = np.clip(given, 0, largest)
    if given.size == 0 or not np.all(np.abs(given - in_range) <= SLACK * max(1, largest)):
        raise ValueError(f"{quantity} needs at least one value, all between 0 and {largest:g}")
    average = float(in_range.mean())
    low, high = mean_limits(in_range, largest)
    finding = Finding(
        quantity,
        average,
        relation,
        float(bound),
        low,
        high,
        given.size,
        values=_read_only(in_range),
    )
    if finding.verdict != "inconclusive":
        return finding
    return replace(finding, trials_needed=trials_for_mean(in_range, largest, bound))


def _read_only(values: ArrayLike) -> Floats:
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array
