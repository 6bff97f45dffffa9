"""What students are told: their feedback, and the project's leaderboard."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from olp._support.intervals import margin
from olp_course._assignment import AWAITING, GraderTest, Question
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
    """What one student is sent. Their `row` of the table has the marker's part."""
    row = row or {}
    assignment = grade.assignment
    lines = [f"{assignment.name}: {student}"]
    if total is not None:
        lines.append(f"Total: {total:g} of {assignment.points:g}")
    adjustment = number(row.get(ADJUSTMENT, "")) or 0
    reason = _comment(row, ADJUSTMENT)
    if adjustment or reason:
        lines += [f"Adjustment: {adjustment:+g}", *reason]
    if handed_in:
        lines.append(f"Autograded: {grade.total:g} of {grade.possible:g}")
    lines += grade.notes

    for question in assignment.questions:
        is_marked = mark(row, question) is not None or _comment(row, question.name)
        if handed_in or is_marked:
            lines += ["", *_question_lines(question, grade if handed_in else None, row)]
    if grade.scores:
        lines += ["", *(f"{name}: {value:.4f}" for name, value in grade.scores.items())]
    return "\n".join(lines) + "\n"


def _question_lines(question: Question, grade: Grade | None, row: Row) -> Iterator[str]:
    automatic = grade.marks(question) if grade else None
    typed = mark(row, question)
    marks = automatic if typed is None else typed
    if marks is None:
        yield f"{question.name}: {AWAITING} (out of {question.points:g})"
    else:
        yield f"{question.name}: {marks:g} of {question.points:g}"
    if row.get(question.name, "").casefold() == BLANK:
        yield "  Blank: nothing was written under this question."
    if automatic is not None and f"{marks:g}" != f"{automatic:g}":
        yield f"  The marker set this mark. The tests gave {automatic:g}."
    yield from _comment(row, question.name)
    if grade:
        yield from (_test_line(grade, question, case) for case in question.cases)


def _test_line(grade: Grade, question: Question, case: GraderTest) -> str:
    outcome = grade.outcome(case)
    if not outcome.passed:
        verdict = "FAILED"
    elif outcome.credit == 1:
        verdict = "passed"
    else:
        verdict = f"{grade.earned(question, case):g} of {case.points:g}"
        if rounding := grade.rounding(question, case):
            verdict += f" ({rounding})"
    return f"  {verdict}  {case.title}: {outcome.message}".rstrip(": ")


def _comment(row: Row, title: str) -> list[str]:
    return [f"  {line}" for line in row.get(f"{title} comment", "").splitlines()]


def ranks(rounds: Mapping[str, Sequence[float]]) -> dict[str, int]:
    """Each entry's rank, best first, from its scores in rounds that all have played.

    An entry shares the rank of the one above it, unless the best entry of that rank leads it by
    more than the margin of their differences, round by round.
    """
    best_first = sorted(rounds, key=lambda entry: -np.mean(rounds[entry]))
    ranked = {}
    leader, rank = best_first[0], 1
    for position, entry in enumerate(best_first, 1):
        leads = np.subtract(rounds[leader], rounds[entry])
        if np.mean(leads) > margin(leads):
            leader, rank = entry, position
        ranked[entry] = rank
    return ranked


def leaderboard(grades: Mapping[str, Grade]) -> list[list[str]]:
    """Best first, by the first score. Entries that cannot be told apart share a rank."""
    entries = {student: grade.entry for student, grade in grades.items() if grade.entry}
    scores = {student: grades[student].scores for student in entries}
    titles = list(next(iter(scores.values())))
    rounds = {student: entry.rounds or [] for student, entry in entries.items()}
    if not all(rounds.values()):  # two equal rounds have no margin, so only equal scores tie
        rounds = {student: [round(scores[student][titles[0]], 4)] * 2 for student in entries}

    table = [["rank", "student", *titles]]
    for student, rank in ranks(rounds).items():
        table.append([str(rank), student, *(f"{scores[student][title]:.4f}" for title in titles)])
    return table
