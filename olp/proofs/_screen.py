"""Run wrong algorithms through the checks of OLA and DLA, to see which check catches which."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from olp._support import tabulate
from olp._support.arguments import Seed, count
from olp.proofs import _learned_prices, _ratios
from olp.proofs._case import Case
from olp.proofs._chart import escaped
from olp.proofs._experiment import Experiment, Sampler
from olp.proofs._mistake import Mistake

_Cell = tuple[str, str]  # of the table: a mistake's name, and a statement
_COLUMNS = {
    "lemma-2": "L2",
    "lemma-3": "L3",
    "proposition-1": "P1",
    "lemma-5": "L5",
    "lemma-6": "L6",
    "theorem-1": "T1",
    "theorem-3": "T3",
    "corollary-1": "C1",
}
_SPARE_ORDERS = 2  # in case the fresh orders break the bound by less than the first ones did


@dataclass(frozen=True)
class Screening:
    """Which check caught which mistake.

    It prints as a table, with ✗ for a catch, and ? where the bound was broken but the verdict is
    inconclusive.

    Attributes
    ----------
    statements
        The ids of the checks that were run.
    cases
        ``cases[name][statement]`` is the case in which the mistake of that name broke the
        statement's bound. There is no entry where it kept the bound.

    Examples
    --------
    >>> from olp.proofs import MISTAKES
    >>> screen(MISTAKES["no shrink"], ["lemma-5", "lemma-6"], rng=0)
    Mistake    L5  L6
    no shrink   ✗   ·
    """

    statements: tuple[str, ...]
    cases: dict[str, dict[str, Case]]

    def caught(self, name: str) -> list[str]:
        """The checks that caught a mistake.

        Parameters
        ----------
        name
            The mistake's name.

        Returns
        -------
        list of str
            The ids of the statements whose verdict is *fails*.

        Raises
        ------
        KeyError
            If no mistake of that name was screened.
        """
        found = self.cases[name].items()
        return [statement for statement, case in found if case.finding.verdict == "fails"]

    def __repr__(self) -> str:
        return tabulate.as_text(self._rows())

    def _repr_markdown_(self) -> str:
        return tabulate.as_markdown([list(map(escaped, row)) for row in self._rows()], "<^")

    def _rows(self) -> list[list[str]]:
        rows = [["Mistake", *(_COLUMNS[statement] for statement in self.statements)]]
        for name in self.cases:
            rows.append([name, *(self._mark(name, statement) for statement in self.statements)])
        return rows

    def _mark(self, name: str, statement: str) -> str:
        if statement in self.caught(name):
            return "✗"
        return "?" if statement in self.cases[name] else "·"


def screen(
    mistakes: Mistake | Iterable[Mistake],
    statements: str | Iterable[str] = tuple(_COLUMNS),
    *,
    trials: int = 1,
    effort: float = 1,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Screening:
    """Put each mistake to the default cases of the statements about OLA and DLA.

    Where a chance can be computed, it is. Any other case is tried on a few orders, and if they
    break the bound, on enough fresh ones for a verdict. So a catch has the checks' usual
    confidence, but a mistake that seldom shows can be missed.

    Parameters
    ----------
    mistakes
        The wrong algorithms, such as ``MISTAKES.values()``.
    statements
        The ids of the checks. By default they are all eight that run an algorithm.
    trials
        The number of orders in the first try.
    effort
        A case is left inconclusive if its verdict would take more than this many times the orders
        that the check itself runs.
    rng, n_jobs
        As in `olp.repeat`.

    Returns
    -------
    Screening
        The table of catches.

    Raises
    ------
    ValueError
        If two mistakes have the same name, or a statement runs no algorithm.
    TypeError
        If one of `mistakes` is not a `Mistake`.

    Examples
    --------
    >>> timid = Mistake("half the stock", stock=lambda h, rho, epsilon: rho / 2)
    >>> screen(timid, ["lemma-5", "lemma-6"], rng=0).caught("half the stock")
    ['lemma-6']
    """
    mistakes = _checked_mistakes(mistakes)
    statements = (statements,) if isinstance(statements, str) else tuple(statements)
    for statement in statements:
        _require_algorithm(statement)
    sampler = Sampler(count("trials", trials), effort, np.random.default_rng(rng), n_jobs)

    found = Screening(statements, {mistake.name: {} for mistake in mistakes})
    for on_one_instance in _experiments(statements):
        to_try = {
            (mistake.name, statement): replace(experiment, mistake=mistake)
            for mistake in mistakes
            for statement, experiment in on_one_instance.items()
            if statement not in found.caught(mistake.name)
        }
        for (name, statement), case in _broken_bounds(to_try, sampler).items():
            found.cases[name][statement] = case

    in_column_order = {
        name: {statement: cases[statement] for statement in statements if statement in cases}
        for name, cases in found.cases.items()
    }
    return Screening(statements, in_column_order)


def exact_chance(lemma: str, mistake: Mistake) -> float:
    """Compute the chance that a lemma fails on equal bids, with a mistake in the sample's stock.

    Parameters
    ----------
    lemma
        ``"lemma-2"`` or ``"lemma-3"``, at ε = 1/8, or ``"lemma-5"`` or ``"lemma-6"``, at ε = 1/32.
    mistake
        One that changes nothing but `Mistake.stock`.

    Returns
    -------
    float
        An upper bound on the chance, which is exact except for the rounding of a few bids.

    Raises
    ------
    ValueError
        For any other statement or mistake.

    References
    ----------
    Lemmas 2, 3, 5 and 6.

    Examples
    --------
    >>> no_shrink = Mistake("no shrink", stock=lambda h, rho, epsilon: rho)
    >>> round(exact_chance("lemma-2", no_shrink), 2)
    0.5
    """
    _require_algorithm(lemma)
    if not lemma.startswith("lemma"):
        raise ValueError(f"only Lemmas 2, 3, 5 and 6 bound a chance, not {lemma}")
    compute = _learned_prices.experiment_on_equal_bids(lemma).compute
    finding = compute(mistake) if compute else None
    if finding is None:
        raise ValueError(f"{mistake!r} changes more than `stock`, so its chance must be sampled")
    return finding.measured


def _checked_mistakes(mistakes: Mistake | Iterable[Mistake]) -> list[Mistake]:
    mistakes = [mistakes] if isinstance(mistakes, Mistake) else list(mistakes)
    for mistake in mistakes:
        if not isinstance(mistake, Mistake):
            raise TypeError(f"expected a Mistake, such as MISTAKES['no shrink'], not {mistake!r}")
    if len({mistake.name for mistake in mistakes}) < len(mistakes):
        raise ValueError("two mistakes have the same name")
    return mistakes


def _require_algorithm(statement: str) -> None:
    if statement not in _COLUMNS:
        raise ValueError(f"{statement!r} runs no algorithm; choose from {', '.join(_COLUMNS)}")


def _experiments(statements: Sequence[str]) -> Iterator[dict[str, Experiment]]:
    """For each instance, the experiments on it, by statement."""
    for pair in _learned_prices.PAIRS:
        lemmas = [lemma for lemma in pair if lemma in statements]
        if lemmas:
            by_lemma = _learned_prices.experiments(lemmas)
            for on_one_instance in zip(*by_lemma.values(), strict=True):
                yield dict(zip(lemmas, on_one_instance, strict=True))
    for statement in statements:
        if not statement.startswith("lemma"):
            for experiment in _ratios.experiments(statement):
                yield {statement: experiment}


def _broken_bounds(to_try: dict[_Cell, Experiment], sampler: Sampler) -> dict[_Cell, Case]:
    """The cases of those experiments that break their bound."""
    broken: dict[_Cell, Case] = {}

    # Compute what can be computed.
    to_sample: dict[_Cell, Experiment] = {}
    for cell, experiment in to_try.items():
        computed = experiment.computed()
        if computed and computed.verdict == "fails":
            broken[cell] = experiment.case(computed)
        elif not computed and sampler.orders(experiment) > 0:
            to_sample[cell] = experiment

    # Try the rest on a few orders.
    to_confirm: dict[_Cell, Experiment] = {}
    first_values = sampler.values(list(to_sample.values()))
    for (cell, experiment), values in zip(to_sample.items(), first_values, strict=True):
        finding = experiment.judge(values)
        if finding.within_bound:
            continue
        needed = finding.trials_needed
        if needed and needed <= sampler.effort * experiment.orders:
            to_confirm[cell] = replace(experiment, orders=needed + _SPARE_ORDERS)
        else:
            broken[cell] = experiment.case(finding)

    # Confirm on fresh orders, since the first ones were singled out for breaking the bound.
    confirmed = replace(sampler, trials=None, effort=1).cases(list(to_confirm.values()))
    return broken | dict(zip(to_confirm, confirmed, strict=True))
