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
        if handed_in:
            lines += ["", *_mark_lines(question, grade.marks(question), row)]
            lines += [_test_line(grade, question, case) for case in question.cases]
        elif is_marked:  # as for work on paper
            lines += ["", *_mark_lines(question, None, row)]
    if grade.scores:
        lines += ["", *(f"{name}: {value:.4f}" for name, value in grade.scores.items())]
    return "\n".join(lines) + "\n"


def _mark_lines(question: Question, automatic: float | None, row: Row) -> Iterator[str]:
    """A question's mark and comment. `automatic` is what its tests gave, if any were run."""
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

    Each entry is compared, round by round, with the leader of the current rank. It starts a new
    rank only if the 95% interval for its mean lag behind that leader is wholly above 0.
    """
    best_first = sorted(rounds, key=lambda entry: -np.mean(rounds[entry]))
    leader = best_first[0]
    rank = 1
    ranked = {}
    for position, entry in enumerate(best_first, 1):
        lags = np.subtract(rounds[leader], rounds[entry])
        if np.mean(lags) > margin(lags):
            leader = entry
            rank = position
        ranked[entry] = rank
    return ranked


def _ranks_without_rounds(scores: Mapping[str, float]) -> dict[str, int]:
    """Each entry's rank, best first. Only equal scores share one."""
    best_first = sorted(scores, key=lambda entry: -scores[entry])
    in_order = [scores[entry] for entry in best_first]
    return {entry: in_order.index(scores[entry]) + 1 for entry in best_first}


def leaderboard(grades: Mapping[str, Grade]) -> list[list[str]]:
    """Best first, by the first score. Entries that cannot be told apart share a rank."""
    entries = {student: grade.entry for student, grade in grades.items() if grade.entry}
    scores = {student: grades[student].scores for student in entries}
    titles = list(next(iter(scores.values())))
    rounds = {student: entry.rounds or [] for student, entry in entries.items()}
    if all(rounds.values()):
        ranked = ranks(rounds)
    else:
        as_shown = {student: round(scores[student][titles[0]], 4) for student in entries}
        ranked = _ranks_without_rounds(as_shown)

    table = [["rank", "student", *titles]]
    for student, rank in ranked.items():
        table.append([str(rank), student, *(f"{scores[student][title]:.4f}" for title in titles)])
    return table
