"""A submission's marks for code, worked out from the outcomes of its tests."""

from dataclasses import dataclass, field
from typing import Any

from olp_course._assignment import Assignment, GraderTest, Question
from olp_course._student.checks import CaseResult

_MOST_NOTES = 200


@dataclass
class Grade:
    assignment: Assignment
    outcomes: dict[str, CaseResult] = field(default_factory=dict)  # by the name of the test
    notes: list[str] = field(default_factory=list)
    outputs: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # by cell, if asked for
    decimals: int = 2  # to which a part of a test's points is rounded

    def note(self, text: str) -> None:
        if text not in self.notes and len(self.notes) < _MOST_NOTES:
            self.notes.append(text)

    def outcome(self, case: GraderTest) -> CaseResult:
        return self.outcomes.get(case.name, CaseResult(False, "Not run."))

    def is_forfeited(self, question: Question) -> bool:
        return any(self.outcome(case).forfeits for case in question.cases)

    def unrounded(self, question: Question, case: GraderTest) -> float:
        """The points that a test earns, before they are rounded."""
        if self.is_forfeited(question):
            return 0
        return case.points * self.outcome(case).credit

    def earned(self, question: Question, case: GraderTest) -> float:
        points = self.unrounded(question, case)
        if points == case.points:  # three tests worth 1/3 must still add up to 1
            return points
        return round(points, self.decimals)

    def rounding(self, question: Question, case: GraderTest) -> str:
        """What to tell the student if a test's points were rounded."""
        exact = f"{self.unrounded(question, case):g}"
        if exact == f"{self.earned(question, case):g}":
            return ""
        return f"rounded from {exact}"

    def marks(self, question: Question) -> float | None:
        """The marks for a question, or None if a person must give them."""
        if question.is_written:
            return None
        return sum(self.earned(question, case) for case in question.cases)

    @property
    def total(self) -> float:
        return sum(self.marks(question) or 0 for question in self.assignment.coded)

    @property
    def possible(self) -> float:
        return sum(question.points for question in self.assignment.coded)

    @property
    def is_flawless(self) -> bool:
        return self.total == self.possible and not self.notes

    @property
    def entry(self) -> CaseResult | None:
        """The outcome that goes on the leaderboard."""
        for question in self.assignment.coded:
            for case in question.cases:
                if self.outcome(case).scores and not self.is_forfeited(question):
                    return self.outcome(case)
        return None

    @property
    def scores(self) -> dict[str, float]:
        """The entry's scores. The first ranks it."""
        if self.entry is None or self.entry.scores is None:
            return {}
        return self.entry.scores
