"""The rows of grades.csv: the grader's marks, under whatever people have typed over them."""

import json
import re
from collections import Counter

from olp_course._assignment import AWAITING, Assignment, Question
from olp_course._marking.record import ADJUSTMENT, BLANK, COMPUTED, Record, Row, Student, digest
from olp_tables._files.sheet import fold

_MOST_NOTES = 20
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(E[-+]0\d)?")  # a spreadsheet may show 6.5E+00


def columns(assignment: Assignment, optional: bool = False) -> list[str]:
    """A column of comments on a code question is `optional`: it counts if a marker adds it."""
    return [
        *("student", *(question.name for question in assignment.questions)),
        *("autograded", "autograded out of", "notes"),
        *(f"{q.name} comment" for q in assignment.questions if optional or not q.cases),
        *(ADJUSTMENT, f"{ADJUSTMENT} comment"),
        *("recheck", "total", "total out of", "name", "id", "key"),
    ]


def untouched(student: Student, label: str) -> Row:
    """A student's row before anyone has typed in it."""
    grade, assignment, given = student.grade, student.grade.assignment, stamps(student)
    row = {"student": label, "name": student.name, "id": student.id}
    row |= {"notes": joined(grade.notes[-_MOST_NOTES:]), "total out of": f"{assignment.points:g}"}
    if not student.handed_in:
        return row | given
    row |= given | {q.name: AWAITING for q in assignment.written if given[q.name] != BLANK}
    return row | {"autograded": f"{grade.total:g}", "autograded out of": f"{grade.possible:g}"}


def stamps(student: Student) -> Row:
    """For each question, what would change if the student's answer did."""
    grade, questions = student.grade, student.grade.assignment.questions
    automatic = {q.name: f"{grade.marks(q):g}" for q in questions if q.cases and student.handed_in}
    return {q.name: automatic.get(q.name) or student.digests.get(q.name, "") for q in questions}


def rows(record: Record) -> dict[str, Row]:
    """Each student's row, by key. The last cell names this version of it, for `edits`."""
    found = {}
    for key, label in record.labels().items():
        student, typed = record.students[key], record.typed(key)
        row = untouched(student, label)
        notes = joined([*parts(row["notes"]), *parts(typed.get("notes", ""))])
        row |= {"total": _shown(added(row | typed, record.assignment))}
        for title in COMPUTED:  # a typed one stands only while it disagrees
            if title in typed and row.get(title) and number(typed[title]) == number(row[title]):
                del typed[title]
        row |= typed | {"notes": notes}
        version = "v" + digest(json.dumps(row, sort_keys=True))
        found[key] = row | {"key": ":".join([key, *stamps(student).values(), version])}
    return found


def added(row: Row, assignment: Assignment) -> float | None:
    """The marks and the adjustment, added up, if all are in and can be right."""
    amounts = [mark(row, question) for question in assignment.questions]
    amounts.append(number(row.get(ADJUSTMENT) or "0"))
    exact = None if None in amounts else round(sum(filter(None, amounts)), 4) + 0.0
    return None if exact is None or exact < 0 else exact


def total(record: Record, key: str) -> float | None:
    """The total that goes back to the student: none while it is in doubt."""
    return None if _doubts(record, key) else number(record.rows[key]["total"])


def mark(row: Row, question: Question) -> float | None:
    """The mark that a row gives for a question, if it gives one that can be right."""
    cell = row.get(question.name, "")
    given = 0 if cell.casefold() == BLANK else number(cell)
    return given if given is not None and 0 <= given <= question.points else None


def problems(record: Record) -> list[str]:
    """Everything typed that does not count, and everything that counts but needs another look."""
    found = []
    for key, row in record.rows.items():
        found += [f"{row['student']}, {doubt}" for doubt in _doubts(record, key)]
        if row.get("recheck"):
            remedy = "look again, then empty `recheck` in grades.csv"
            found.append(f"{row['student']}, {row['recheck']}: {remedy}")
    labels = Counter(fold(row["student"]) for row in record.rows.values())
    twins = {r["student"] for r in record.rows.values() if labels[fold(r["student"])] > 1}
    return found + [f"{twin}: two rows have this name; type another" for twin in sorted(twins)]


def _doubts(record: Record, key: str) -> list[str]:
    row, typed, questions = record.rows[key], record.typed(key), record.assignment.questions
    found = [
        f"{q.name}: {row[q.name]!r} is not a number from 0 to {q.points:g}"
        for q in questions
        if row[q.name] not in ("", AWAITING) and mark(row, q) is None
    ]
    adjustment = row.get(ADJUSTMENT, "")
    marks = added(row | {ADJUSTMENT: ""}, record.assignment)
    if adjustment and number(adjustment) is None:
        found.append(f"{ADJUSTMENT}: {adjustment!r} is not a number of points, such as -4")
    elif marks is not None and added(row, record.assignment) is None:
        found.append(f"{ADJUSTMENT}: {adjustment} is more than the {marks:g} points earned")

    handed_in, given = record.students[key].handed_in, number(typed.get("total", ""))
    # With no submission and no marks, there is nothing for a typed total to contradict.
    stands = not (handed_in or adjustment or any(row[q.name] for q in questions))
    if "total" in typed and not (stands and (-1 if given is None else given) >= 0):
        remedy = "empty the cell"
        if given is not None and given >= 0 and marks is not None:
            remedy = f"type {round(given - marks, 4):g} under `{ADJUSTMENT}`, or {remedy}"
        found.append(f"total: {typed['total']!r} is not what the marks add up to; {remedy}")
    for title in (t for t in COMPUTED if t in typed and t != "total" and handed_in):
        found.append(f"{title}: {typed[title]!r} cannot count; empty the cell, and change a mark")
    twins = [r for k, r in record.rows.items() if k != key and r["id"] == typed.get("id")]
    return found + [f"id: {twin['student']} has the ID {twin['id']} too" for twin in twins]


def number(text: str) -> float | None:
    text = re.sub("[,٫]", ".", re.sub(r"^[-−–]\s*", "-", text))
    text = re.sub(r"^\((.+)\)$|^(.+)-$", r"-\1\2", text)  # as accountants write a minus
    return float(text) if _NUMBER.fullmatch(text) else None


def parts(cell: str) -> list[str]:
    """The notes or flags in a cell."""
    return [part.strip() for part in cell.split(" | ") if part.strip()]


def joined(texts: list[str]) -> str:
    return " | ".join(dict.fromkeys(filter(None, texts)))


def _shown(amount: float | None) -> str:
    return "" if amount is None else f"{amount:g}"
