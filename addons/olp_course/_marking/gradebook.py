"""The rows of grades.csv: the grader's marks, under whatever people have typed over them."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping

from olp_course._assignment import AWAITING, Assignment, Question
from olp_course._formats import fold
from olp_course._marking.record import (
    ADJUSTMENT,
    BLANK,
    COMPUTED,
    Record,
    Row,
    Student,
    digest,
    items,
    joined,
)
from olp_course._sites.exchange import Person

_MOST_NOTES = 20
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(E[-+]0\d)?")  # a spreadsheet may show 6.5E+00


def columns(assignment: Assignment, optional: bool = False) -> list[str]:
    """A column of comments on a code question is `optional`: it counts if a marker adds it."""
    marks = [question.name for question in assignment.questions]
    commented = assignment.questions if optional else assignment.written
    comments = [f"{question.name} comment" for question in commented]
    graders = ["autograded", "autograded out of", "notes"]
    totals = [ADJUSTMENT, f"{ADJUSTMENT} comment", "recheck", "total", "total out of"]
    return ["student", *marks, *graders, *comments, *totals, "name", "id", "key"]


def untouched(student: Student, label: str) -> Row:
    """A student's row before anyone has typed in it."""
    grade = student.grade
    row = {
        "student": label,
        "name": student.name,
        "id": student.id,
        "notes": joined(grade.notes[-_MOST_NOTES:]),
        "total out of": f"{grade.assignment.points:g}",
        **stamps(student),
    }
    if student.handed_in:
        row["autograded"] = f"{grade.total:g}"
        row["autograded out of"] = f"{grade.possible:g}"
        for question in grade.assignment.written:
            if row[question.name] != BLANK:
                row[question.name] = AWAITING
    return row


def stamps(student: Student) -> Row:
    """A stamp for each answer, which shows if it changes: the mark for code, else a digest."""
    found = {}
    for question in student.grade.assignment.questions:
        if student.handed_in and not question.is_written:
            found[question.name] = f"{student.grade.marks(question):g}"
        else:
            found[question.name] = student.digests.get(question.name, "")
    return found


def rows(record: Record, listed: Mapping[str, Person]) -> dict[str, Row]:
    """Each student's row, by key. Those who are `listed` get their names from the class list."""
    found = {}
    for key, label in record.labels(listed).items():
        student = record.students[key]
        row = untouched(student, label)
        if key in listed:
            row["name"] = listed[key].name
        typed = record.typed(key)
        exact = sum_of_marks(row | typed, record.assignment)
        row["total"] = "" if exact is None else f"{exact:g}"
        _withdraw_sums_that_agree(typed, row)
        row = _overtyped(row, typed)
        version = "v" + digest(json.dumps(row, sort_keys=True))
        row["key"] = ":".join([key, *stamps(student).values(), version])
        found[key] = row
    return found


def _withdraw_sums_that_agree(typed: Row, row: Row) -> None:
    """Forget a typed sum once it is the row's own, so that it follows later changes of a mark."""
    for title in COMPUTED:
        if title in typed and row.get(title) and number(typed[title]) == number(row[title]):
            del typed[title]


def _overtyped(row: Row, typed: Row) -> Row:
    """The row with the typed cells in place of its own. Typed notes are added to the grader's."""
    notes = joined([*items(row["notes"]), *items(typed.get("notes", ""))])
    return row | typed | {"notes": notes}


def sum_of_marks(row: Row, assignment: Assignment) -> float | None:
    """The marks and the adjustment, added up, if all are in and can be right."""
    amounts = [mark(row, question) for question in assignment.questions]
    amounts.append(number(row.get(ADJUSTMENT) or "0"))
    known = [amount for amount in amounts if amount is not None]
    if len(known) < len(amounts):
        return None
    exact = round(sum(known), 4)
    return abs(exact) if exact >= 0 else None  # abs, or rounding could leave -0


def total(record: Record, key: str) -> float | None:
    """The total that goes back to the student: none while it is in doubt."""
    if any(_doubts(record, key)):
        return None
    return number(record.rows[key]["total"])


def mark(row: Row, question: Question) -> float | None:
    """The mark that a row gives for a question, if it gives one that can be right."""
    cell = row.get(question.name, "")
    given = 0 if cell.casefold() == BLANK else number(cell)
    if given is None or not 0 <= given <= question.points:
        return None
    return given


def number(text: str) -> float | None:
    """The number in a cell, however the marker's spreadsheet writes it."""
    text = re.sub("[,٫]", ".", text)
    text = re.sub(r"^[-−–]\s*", "-", text)
    text = re.sub(r"^\((.+)\)$|^(.+)-$", r"-\1\2", text)  # as accountants write a minus
    return float(text) if _NUMBER.fullmatch(text) else None


def problems(record: Record) -> list[str]:
    """Everything typed that does not count, and everything that counts but needs another look."""
    found = []
    for key, row in record.rows.items():
        found += [f"{row['student']}, {doubt}" for doubt in _doubts(record, key)]
        if row.get("recheck"):
            remedy = "look again, then empty `recheck` in grades.csv"
            found.append(f"{row['student']}, {row['recheck']}: {remedy}")

    labels = [row["student"] for row in record.rows.values()]
    times_used = Counter(map(fold, labels))
    repeated = sorted({label for label in labels if times_used[fold(label)] > 1})
    return found + [f"{label}: two rows have this name; type another" for label in repeated]


def _doubts(record: Record, key: str) -> Iterator[str]:
    """Each reason to hold back a student's total."""
    row = record.rows[key]
    typed = record.typed(key)
    handed_in = record.students[key].handed_in
    yield from _impossible_amounts(row, record.assignment)
    if "total" in typed:
        yield from _doubt_about_total(row, record.assignment, handed_in)
    for title in COMPUTED:
        if handed_in and title in typed and title != "total":
            yield f"{title}: {typed[title]!r} cannot count; empty the cell, and change a mark"
    if "id" in typed:
        for other_key, other in record.rows.items():
            if other_key != key and other["id"] == typed["id"]:
                yield f"id: {other['student']} has the ID {other['id']} too"


def _impossible_amounts(row: Row, assignment: Assignment) -> Iterator[str]:
    for question in assignment.questions:
        cell = row[question.name]
        if cell not in ("", AWAITING) and mark(row, question) is None:
            yield f"{question.name}: {cell!r} is not a number from 0 to {question.points:g}"

    adjustment = row.get(ADJUSTMENT, "")
    earned = _unadjusted(row, assignment)
    if adjustment and number(adjustment) is None:
        yield f"{ADJUSTMENT}: {adjustment!r} is not a number of points, such as -4"
    elif earned is not None and sum_of_marks(row, assignment) is None:
        yield f"{ADJUSTMENT}: {adjustment} is more than the {earned:g} points earned"


def _doubt_about_total(row: Row, assignment: Assignment, handed_in: bool) -> Iterator[str]:
    """A typed total counts only where there is no work and no mark for it to contradict."""
    given = number(row["total"])
    has_marks = row.get(ADJUSTMENT) or any(row[q.name] for q in assignment.questions)
    remedy = "empty the cell"
    if given is not None and given >= 0:
        if not (handed_in or has_marks):
            return
        earned = _unadjusted(row, assignment)
        if earned is not None:
            remedy = f"type {round(given - earned, 4):g} under `{ADJUSTMENT}`, or {remedy}"
    yield f"total: {row['total']!r} is not what the marks add up to; {remedy}"


def _unadjusted(row: Row, assignment: Assignment) -> float | None:
    return sum_of_marks(row | {ADJUSTMENT: ""}, assignment)
