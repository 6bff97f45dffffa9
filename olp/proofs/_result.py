"""What a check returns: its cases, its controls and the verdict that they add up to."""

import textwrap
from dataclasses import dataclass
from typing import Any

from olp._support.display import finite
from olp.proofs._case import Case, as_row, with_repeats
from olp.proofs._chart import Chart
from olp.proofs._evidence import Finding, Verdict

_WORST_FIRST = ("fails", "inconclusive", "holds")


@dataclass(frozen=True)
class Result:
    """One statement, rerun. It prints as text in a terminal, and as a chart in a notebook.

    Attributes
    ----------
    id
        The statement's id, such as ``lemma-5``.
    claim
        What the statement says, in a line.
    cases
        What was found in each setting.
    control
        The same check with an ingredient removed. It ought to fail.
    repair
        How the statement checked differs from the one in the paper, if it does.
    further_controls
        Any other controls.
    note
        Whatever else is needed to read the result.

    Examples
    --------
    >>> import olp
    >>> bids = olp.examples.uniform(200, 2, rng=0)
    >>> result = olp.proofs.theorem_1(bids, epsilon=1 / 4, trials=2, rng=0)
    >>> result.bound, result.vacuous, result.hypothesis_met, result.passed
    (-2.75, True, False, False)
    """

    id: str
    claim: str
    cases: tuple[Case, ...]
    control: Case
    repair: str = ""
    further_controls: tuple[Case, ...] = ()
    note: str = ""

    @property
    def controls(self) -> tuple[Case, ...]:
        """`control`, and any others."""
        return self.control, *self.further_controls

    @property
    def title(self) -> str:
        """The paper's name for the statement, such as ``Lemma 5``."""
        return title_of(self.id)

    @property
    def hypothesis_met(self) -> bool:
        """Whether every case lies inside the statement's hypothesis."""
        return all(case.hypothesis.met for case in self.cases)

    @property
    def finding(self) -> Finding:
        """The first finding among those with the worst verdict."""
        findings = (case.finding for case in self.cases)
        return min(findings, key=lambda finding: _WORST_FIRST.index(finding.verdict))

    @property
    def bound(self) -> float:
        """The bound of `finding`."""
        return self.finding.bound

    @property
    def measured(self) -> float:
        """The measured value of `finding`."""
        return self.finding.measured

    @property
    def verdict(self) -> Verdict:
        """The worst verdict of any case, whether or not its hypothesis is met."""
        return self.finding.verdict

    @property
    def vacuous(self) -> bool:
        """Whether the bound of some case says nothing, as 1 − 15ε does at ε = 1/4."""
        return any(case.finding.vacuous for case in self.cases)

    @property
    def control_broke(self) -> bool:
        """Whether the same check fails in every control, as it should."""
        return all(control.finding.verdict == "fails" for control in self.controls)

    @property
    def passed(self) -> bool:
        """Whether this is evidence for the statement.

        For that, the hypothesis is met, the bound holds and is not vacuous, and the controls break.
        """
        holds = self.verdict == "holds" and not self.vacuous
        return self.hypothesis_met and holds and self.control_broke

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The cases and then the controls, as plain values with the keys of `Sweep.rows`."""
        cases = [as_row(self.id, case, index) for index, case in enumerate(self.cases)]
        controls = [
            as_row(self.id, case, index, control=True) for index, case in enumerate(self.controls)
        ]
        return cases + controls

    def as_dict(self) -> dict[str, Any]:
        """The result in types that JSON has.

        Returns
        -------
        dict
            The entry that ``olp verify --json`` prints.
        """
        return {
            "id": self.id,
            "hypothesis_met": self.hypothesis_met,
            "bound": finite(self.bound),
            "measured": finite(self.measured),
            "verdict": self.verdict,
            "control_broke": self.control_broke,
            "claim": self.claim,
            "repair": self.repair,
            "cases": [_case_as_dict(case) | _hypothesis_as_dict(case) for case in self.cases],
            "control": _case_as_dict(self.control),
            "controls": [_case_as_dict(control) for control in self.controls],
            "note": self.note,
            "vacuous": self.vacuous,
        }

    def __repr__(self) -> str:
        lines = [_indented(f"{self.title}: {self.claim}", 0)]
        if self.repair:
            lines.append(_indented(f"Repaired: {self.repair}", 2))
        for case, repeated in with_repeats(self.cases):
            if not repeated:
                lines.append(_indented(f"On {case.setting}", 2))
                lines.append(_indented(f"hypothesis: {case.hypothesis}", 4))
            lines.append(_indented(repr(case.finding), 4))
        for control in self.controls:
            lines.append(_indented(f"Control: {control.setting}", 2))
            lines.append(_indented(repr(control.finding), 4))
        if self.note:
            lines.append(_indented(f"Note: {self.note}", 2))
        lines.append(_indented(f"Verdict: {self._conclusion()}", 2))
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return self._chart().as_html()

    def _repr_markdown_(self) -> str:
        return self._chart().as_markdown()

    def _chart(self) -> Chart:
        claim = f"Claim: {self.claim}."
        if self.repair:
            claim += f" Repaired: {self.repair}."
        return Chart(self.title, self._conclusion(), claim, self.note, self.cases, self.controls)

    def _conclusion(self) -> str:
        if self.vacuous and self.verdict != "fails":
            return "vacuous, as the bound says nothing here."
        conclusion: str = self.verdict
        if not self.hypothesis_met:
            conclusion += ", but the paper promises nothing here"
        conclusion += f". {self._fate_of_controls()}."
        if needed := trials_for_verdict(self):
            conclusion += f" About {needed:,} trials would give a verdict."
        return conclusion

    def _fate_of_controls(self) -> str:
        verdicts = {control.finding.verdict for control in self.controls}
        article = "A" if self.further_controls else "The"
        if "holds" in verdicts:
            return f"{article} control did not break"
        if "inconclusive" in verdicts:
            return f"{article} control did not break, on these trials"
        if self.further_controls:
            return "The controls broke, as they should"
        return "The control broke, as it should"


def title_of(statement: str) -> str:
    """``Lemma 5`` for ``lemma-5``."""
    return statement.replace("-", " ").capitalize()


def trials_for_verdict(result: Result) -> int | None:
    """About how many trials would settle every case of an inconclusive result, if that is known."""
    if result.verdict != "inconclusive":
        return None
    findings = [case.finding for case in result.cases]
    needs = [finding.trials_needed for finding in findings if finding.verdict == "inconclusive"]
    return max(filter(None, needs)) if all(needs) else None


def _indented(text: str, spaces: int) -> str:
    """Each line indented and wrapped, with its continuation indented further."""
    first, rest = " " * spaces, " " * (spaces + 2)
    return "\n".join(
        textwrap.fill(line, 80, initial_indent=first, subsequent_indent=rest)
        for line in text.splitlines()
    )


def _case_as_dict(case: Case) -> dict[str, Any]:
    finding = case.finding
    return {
        "setting": case.setting,
        "quantity": finding.quantity,
        "measured": finite(finding.measured),
        "relation": finding.relation,
        "bound": finite(finding.bound),
        "limits": [finite(finding.low), finite(finding.high)],
        "trials": finding.trials,
        "verdict": finding.verdict,
        "standard_error": finding.standard_error,
        "trials_needed": finding.trials_needed,
        "vacuous": finding.vacuous,
        **case.parameters,
    }


def _hypothesis_as_dict(case: Case) -> dict[str, Any]:
    return {"hypothesis": case.hypothesis.statement, "hypothesis_met": case.hypothesis.met}
