"""The steps, which live in a TOML file for each chapter, and the verdict on each."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from olp.algebra._latex import parse
from olp.algebra._terms import Term

if TYPE_CHECKING:
    from olp.algebra._reals import Reals

_CHAPTERS = (
    "prices",
    "sampling",
    "learning-once",
    "learning-as-you-go",
    "how-tight",
    "lower-bound",
    "many-options",
    "extensions",
    "guarantee",
)


@dataclass(frozen=True)
class Step:
    r"""One inequality, or a chain of them, in a proof. All formulas are LaTeX.

    A formula may use ``\frac``, ``\sqrt``, powers, ``\max``, ``\min``, ``(x)^+``, ``\lvert``,
    ``\lceil``, ``\lfloor``, ``\log``, ``\exp``, the normal distribution ``\Phi``, and ``\implies``.
    Alone, ``e`` and ``\pi`` are the constants, which ball arithmetic encloses, as it does log 2.

    Attributes
    ----------
    id
        The statement that it helps to prove, a dot, and a name: ``lemma-2.exponent``.
    says
        The claim in words.
    claim
        What is proved, for all real values of the variables that meet `given`.
    twin
        A pair (old, new). Replacing old, which must occur once in `claim`, by new gives the *wrong
        twin*: a claim that is nearly the same, but false.
    given
        The hypotheses, and definitions such as ``h = \epsilon \sqrt{n/\ell}``.
    facts
        Pairs of a reason and a formula that is **assumed**. Of logarithms, exponentials and powers
        with a variable exponent, z3 knows only the signs, and that the first two increase.
    at
        A point, as ``x = 1/2, n = 4``, where ball arithmetic confirms that the twin is false. It is
        needed with those functions and with rounding, where z3's own example might not be real.
    names
        Pieces of text, such as ``Y(S)``, each of which is one variable.
    chapter
        The notebook that prints it.

    Raises
    ------
    ValueError
        If the first text of `twin` does not stand exactly once in `claim`.

    Examples
    --------
    >>> Step("mine.square", "", claim=r"x - x^2 \le 1/4", twin=["4", "5"]).wrong_claim
    'x - x^2 \\le 1/5'
    """

    id: str
    says: str
    claim: str
    twin: Sequence[str]
    given: Sequence[str] = ()
    facts: Sequence[Sequence[str]] = ()
    at: str = ""
    names: Sequence[str] = ()
    chapter: str = ""

    def __post_init__(self) -> None:
        if len(self.twin) != 2 or self.claim.count(self.twin[0]) != 1:
            raise ValueError(
                f"{self.id}: twin must be a text that stands once in the claim, and its replacement"
            )

    @property
    def statement(self) -> str:
        """The first part of `id`."""
        return self.id.partition(".")[0]

    @property
    def wrong_claim(self) -> str:
        """The claim of the twin."""
        return self.claim.replace(self.twin[0], self.twin[1])


@dataclass(frozen=True)
class Outcome:
    """What `prove` found.

    Attributes
    ----------
    step
        The step.
    verdict
        "proved", "not proved" if z3 has a counterexample, or "unknown" if it gave up.
    control
        "refuted" if the twin is certainly false somewhere, and otherwise "not refuted".
    detail
        What went wrong, if anything did.
    """

    step: Step
    verdict: str
    control: str
    detail: str = ""

    @property
    def passed(self) -> bool:
        """Whether the claim was proved and its twin refuted."""
        return (self.verdict, self.control) == ("proved", "refuted")

    def as_dict(self) -> dict[str, Any]:
        """The outcome in types that JSON has.

        Returns
        -------
        dict
            The entry that ``olp verify --algebra --json`` prints.
        """
        step = self.step
        return {
            "statement": step.statement,
            "claim": step.claim,
            "verdict": self.verdict,
            "control": self.control,
            "id": step.id,
            "says": step.says,
            "given": list(step.given),
            "facts": [formula for _, formula in step.facts],
            "twin": step.wrong_claim,
            "detail": self.detail,
        }


def steps() -> list[Step]:
    """Read the steps of the book's proofs.

    Returns
    -------
    list of Step
        Every step, in the order of the chapters.

    Examples
    --------
    >>> any(step.statement == "lemma-2" for step in steps())
    True
    """
    found = []
    for chapter in _CHAPTERS:
        source = files(__package__) / f"{chapter}.toml"
        statements = tomllib.loads(source.read_text(encoding="utf-8"))
        for statement, its_steps in statements.items():
            for name, fields in its_steps.items():
                found.append(Step(f"{statement}.{name}", chapter=chapter, **fields))
    return found


def comparisons(step: Step, *formulas: str) -> list[Term]:
    """All that these formulas of a step assert."""
    return [each for formula in formulas for each in parse(formula, step.names)]


def prove(step: Step) -> Outcome:
    r"""Try to prove a step for all values of its variables, and to refute its twin.

    Parameters
    ----------
    step
        One of `steps`, or your own.

    Returns
    -------
    Outcome
        The verdicts on the claim and on its twin.

    Raises
    ------
    ImportError
        If the ``algebra`` extra is missing.
    ValueError
        If a formula cannot be read, or can be read in two ways.

    Examples
    --------
    >>> prove(Step("mine.wrong", "", given=["x > 0"], claim=r"x^2 \ge x", twin=["2", "3"])).verdict
    'not proved'
    """
    try:
        counterexample = _reals(step).counterexample(comparisons(step, step.claim))
        twin_survives = _why_the_twin_survives(step)
    except ValueError as error:
        raise ValueError(f"{step.id}: {error}") from None

    if counterexample is None:
        verdict = "proved"
    elif counterexample == "unknown":
        verdict = "unknown"
    else:
        verdict = "not proved"
    control = "not refuted" if twin_survives else "refuted"
    detail = "; ".join(reason for reason in (counterexample, twin_survives) if reason)
    return Outcome(step, verdict, control, detail)


def _reals(step: Step) -> "Reals":
    """The real numbers that meet a step's hypotheses and facts."""
    try:
        from olp.algebra._reals import Reals
    except ImportError as error:
        raise ImportError(
            f"checking the algebra needs z3 and FLINT, and {error.name} is missing. "
            'In the book\'s folder, run: pip install ".[algebra]"'
        ) from error
    facts = [formula for _, formula in step.facts]
    return Reals(comparisons(step, *step.given, *facts))


def _why_the_twin_survives(step: Step) -> str | None:
    """Why the wrong twin is not refuted, or `None` if it is."""
    reals = _reals(step)
    counterexample = reals.counterexample(comparisons(step, step.wrong_claim))
    if counterexample is None:
        return "the twin follows from the assumptions"
    if counterexample == "unknown":
        return "z3 gave up on the twin"
    return None if reals.exact else _why_the_point_does_not_refute(step)


def _why_the_point_does_not_refute(step: Step) -> str | None:
    """z3's example may be a false one, so the twin is tried at the step's own point, `at`."""
    from olp.algebra._balls import satisfying, truth, value

    equations = comparisons(step, step.at) if step.at else []
    values = {name: value(term, {}) for _, name, term in equations}
    point = satisfying(comparisons(step, *step.given), values)
    if point is None:
        return "`at` does not certainly meet the hypotheses"

    def is_certainly_false(formula: str) -> bool:
        return truth(("and", *comparisons(step, formula)), point) is False

    for reason, formula in step.facts:
        if is_certainly_false(formula):
            return f"a fact is false at `at`: {reason}"
    if not is_certainly_false(step.wrong_claim):
        return "the twin is not certainly false at `at`"
    return None
