"""What students are told: their feedback, and the project's leaderboard."""

from collections.abc import Mapping, Sequence

import numpy as np

from olp._support.intervals import margin
from olp_course._assignment import AWAITING
from olp_course._marking.gradebook import mark, number
from olp_course._marking.record import ADJUSTMENT, BLANK, Row
from olp_course._running.grade import Grade


def feedback(
    student: str,
    grade: Grade,
    row: Row | None = None,
    total: float | None = None,
    handed_in: bool = True,
) -> str:
    """Their `row` of the table has the marker's part."""
    row, assignment = row or {}, grade.assignment
    lines = [f"{assignment.name}: {student}"]
    lines += [f"Total: {total:g} of {assignment.points:g}"] if total is not None else []
    adjustment, reason = number(row.get(ADJUSTMENT, "")), row.get(f"{ADJUSTMENT} comment", "")
    if adjustment or reason:
        lines += [
            f"Adjustment: {adjustment or 0:+g}",
            *(f"  {line}" for line in reason.splitlines()),
        ]
    lines += [f"Autograded: {grade.total:g} of {grade.possible:g}"] * handed_in + grade.notes
    for question in assignment.questions:
        comment = row.get(f"{question.name} comment", "")
        automatic, typed = grade.marks(question) if handed_in else None, mark(row, question)
        if not (handed_in or comment or typed is not None):
            continue
        marks = automatic if typed is None else typed
        if marks is None:
            lines += ["", f"{question.name}: {AWAITING} (out of {question.points:g})"]
        else:
            lines += ["", f"{question.name}: {marks:g} of {question.points:g}"]
        if row.get(question.name, "").casefold() == BLANK:
            lines.append("  Blank: nothing was written under this question.")
        if automatic is not None and f"{marks:g}" != f"{automatic:g}":
            lines.append(f"  The marker set this mark. The tests gave {automatic:g}.")
        lines += [f"  {line}" for line in comment.splitlines()]
        for case in question.cases if handed_in else ():
            outcome = grade.outcome(case)
            verdict = "passed" if outcome.passed else "FAILED"
            if outcome.passed and outcome.credit < 1:
                verdict = f"{grade.earned(question, case):g} of {case.points:g}"
            lines.append(f"  {verdict}  {case.title}: {outcome.message}".rstrip(": "))
    if grade.scores:
        lines += ["", *(f"{name}: {value:.4f}" for name, value in grade.scores.items())]
    return "\n".join(lines) + "\n"


def ranks(rounds: Mapping[str, Sequence[float]]) -> dict[str, int]:
    """Each entry's rank, best first, from its scores in rounds that all have played.

    An entry shares the rank of the one above it, unless the best entry of that rank leads it by
    more than the margin of their differences, round by round.
    """
    ranked: dict[str, int] = {}
    head = None
    for position, entry in enumerate(sorted(rounds, key=lambda name: -np.mean(rounds[name])), 1):
        if head is None or np.mean(lead := np.subtract(rounds[head], rounds[entry])) > margin(lead):
            head = entry
        ranked[entry] = ranked.get(head, position)
    return ranked


def leaderboard(grades: Mapping[str, Grade]) -> list[list[str]]:
    """Best first, by the first score. Entries that cannot be told apart share a rank."""
    entries = {student: grade.entry for student, grade in grades.items() if grade.entry}
    scores = {student: grades[student].scores for student in entries}
    titles = list(next(iter(scores.values())))
    rounds = {student: entry.rounds or [] for student, entry in entries.items()}
    if not all(rounds.values()):  # there is no margin, so only equal scores share a rank
        rounds = {student: [round(scores[student][titles[0]], 4)] * 2 for student in entries}
    rank = ranks(rounds)
    rows = [[str(rank[s]), s, *(f"{scores[s][title]:.4f}" for title in titles)] for s in rank]
    return [["rank", "student", *titles], *rows]
