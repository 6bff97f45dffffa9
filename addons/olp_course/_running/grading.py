"""Grading one submission: start again without any step that kills it, and add up the marks."""

import re
from collections import Counter
from collections.abc import Callable, Container, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from olp_course._assignment import Assignment, GraderTest, Question
from olp_course._notebook import Notebook
from olp_course._running.supervisor import CELLS_SHARE, TOO_SLOW, Attempt, Limits, attempt
from olp_course._student.checks import CaseResult

_MOST_ATTEMPTS = 15
_MOST_NOTES = 200


@dataclass
class Grade:
    assignment: Assignment
    outcomes: dict[str, CaseResult] = field(default_factory=dict)  # by the name of the test
    notes: list[str] = field(default_factory=list)
    outputs: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # by cell, if asked for

    def note(self, text: str) -> None:
        if text not in self.notes and len(self.notes) < _MOST_NOTES:
            self.notes.append(text)

    def outcome(self, case: GraderTest) -> CaseResult:
        return self.outcomes.get(case.name, CaseResult(False, "Not run."))

    def earned(self, question: Question, case: GraderTest) -> float:
        forfeited = any(self.outcome(other).forfeits for other in question.cases)
        credit = 0 if forfeited else self.outcome(case).credit
        return case.points if credit == 1 else round(case.points * credit, 1)

    def marks(self, question: Question) -> float | None:
        """The marks for a question, or None if a person must give them."""
        earned = [self.earned(question, case) for case in question.cases]
        return sum(earned) if earned else None

    @property
    def total(self) -> float:
        return sum(self.marks(question) or 0 for question in self.assignment.questions)

    @property
    def possible(self) -> float:
        return sum(question.points for question in self.assignment.questions if question.cases)

    @property
    def entry(self) -> CaseResult | None:
        """The outcome that goes on the leaderboard."""
        by_question = (list(map(self.outcome, q.cases)) for q in self.assignment.questions)
        counted = (outcomes for outcomes in by_question if not any(o.forfeits for o in outcomes))
        return next((o for outcomes in counted for o in outcomes if o.scores), None)

    @property
    def scores(self) -> dict[str, float]:
        """The entry for the leaderboard: the first value ranks it."""
        return (self.entry and self.entry.scores) or {}


def grade_notebook(
    assignment: Assignment,
    notebook: Notebook,
    limits: Limits,
    files: Mapping[str, Path] = {},
    recorded: Container[str] = (),
    progress: Callable[[Grade], None] = lambda grade: None,
    hurry: bool = False,
) -> Grade:
    """Run a notebook beside its `files`, keep what its `recorded` cells show, and test it.

    In a `hurry`, only the statements that seem to go into the answers are run.
    """
    grade = Grade(assignment)
    if notebook.assignment not in (None, assignment.name):
        grade.note(f"This is the handout of {notebook.assignment}, not {assignment.name}.")
    elif _is_another_edition(notebook, assignment):
        grade.note(
            f"This is another edition of the handout of {assignment.name}: its questions are not "
            "this bundle's, so the marks may be too low. Grade it with the bundle made with it."
        )
    if notebook.warning:
        grade.note(notebook.warning)
    asked_in = {case.name: question for question in assignment.questions for case in question.cases}

    def report(kind: str, subject: str, detail: Any = None) -> None:
        if kind == "note":
            grade.note(subject)
        elif kind == "outputs":
            grade.outputs[subject] = detail
        else:
            grade.outcomes[subject] = CaseResult(**detail)
            progress(grade)

    job: dict[str, Any] = {"assignment": assignment.to_json(), "cells": notebook.cells}
    job |= {"recorded": [cell for cell in notebook.cells if cell in recorded]}
    job |= {"left_out": [], "assisted": [], "hurry": hurry}
    life = Attempt()
    for _ in range(_MOST_ATTEMPTS):
        if len(grade.outcomes) == len(asked_in) > 0 or life.spent >= limits.whole:
            break
        if life.spent > CELLS_SHARE * limits.whole:
            job["hurry"] = True
            grade.note("Time ran short, so only the statements that the tests need were run again.")
        job["known"] = {test: asdict(outcome) for test, outcome in grade.outcomes.items()}
        life = attempt(job, files, limits, life.spent, report)
        if life.kind == "done":
            break
        if life.kind == "cell" and life.ending != TOO_SLOW:
            grade.note(f"{life.step.capitalize()} {life.ending}, and was left out.")
            job["left_out"].append(life.step)
        elif life.kind == "test" and life.step not in grade.outcomes:  # else its first try stands
            _stopped(grade, asked_in[life.step], life.ending, job["assisted"])

    for test, outcome in grade.outcomes.items():
        if outcome.forfeits or "MemoryError" in outcome.message:
            grade.note(f"{asked_in[test].name}: {outcome.message}")
    if len(grade.outcomes) < len(asked_in):
        grade.note("Grading was given up: the notebook crashed or overran too often.")
    return grade


def _is_another_edition(notebook: Notebook, assignment: Assignment) -> bool:
    """Whether its prompts, which Otter ends with their points, offer points that ours do not."""
    prompts = "\n".join({cell.source for cell in notebook.contents if not cell.is_code})
    offered = Counter(map(float, re.findall(r"(?m)^_Points:_ (\d+(?:\.\d+)?)$", prompts)))
    return bool(offered - Counter(question.points for question in assignment.questions))


def _stopped(grade: Grade, question: Question, ending: str, assisted: list[str]) -> None:
    """Charge a question for killing its worker, unless an earlier answer may be to blame."""
    questions = grade.assignment.questions
    position = questions.index(question)
    doubtful = any(q.cases and grade.marks(q) != q.points for q in questions[:position])
    if question.name in assisted or not (doubtful and grade.assignment.model):
        for case in question.cases:
            grade.outcomes.setdefault(case.name, CaseResult(False, f"the answer {ending}.", True))
    assisted += [q.name for q in questions[position:]]
