"""What grading found and what was typed, stored beside the table."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from olp._support.output import write
from olp_course._assignment import AWAITING, Assignment
from olp_course._running.grade import Grade
from olp_course._sites.classlist import ClassList
from olp_course._sites.exchange import Person
from olp_course._student.checks import CaseResult

RECORD = "record.json"
BLANK = "blank"  # the digest of an answer with nothing in it
ADJUSTMENT = "adjustment"
COMPUTED = ("autograded", "autograded out of", "total", "total out of")
_FORMAT = 3

Row = dict[str, str]  # of grades.csv, by the titles of its columns


@dataclass
class Student:
    key: str  # stands for them in a table, where a spreadsheet may spoil a name or an ID
    name: str
    grade: Grade
    id: str = ""
    site: str = ""
    aliases: list[str] = field(default_factory=list)
    digests: dict[str, str] = field(default_factory=dict)  # of each written answer
    answers: dict[str, str] = field(default_factory=dict)  # and its HTML
    handed_in: bool = True
    source: str = ""  # the file or folder that `olp grade` was given
    work: list[str] | None = None  # a digest of each cell that they wrote, if that is known


@dataclass
class Entry:
    """What people have typed in one student's row."""

    cells: Row = field(default_factory=dict)
    stamps: Row = field(default_factory=dict)  # of the answer to which each mark was given

    def put(self, title: str, cell: str) -> None:
        """Set a cell, or withdraw it if `cell` is empty."""
        if cell:
            self.cells[title] = cell
        else:
            self.cells.pop(title, None)

    def append(self, title: str, *texts: str) -> None:
        """Add to a cell that is a list."""
        self.put(title, joined([*items(self.cells.get(title, "")), *texts]))

    def flag(self, text: str) -> None:
        self.append("recheck", text)


@dataclass
class Record:
    assignment: Assignment
    students: dict[str, Student] = field(default_factory=dict)  # these three are by key
    entries: dict[str, Entry] = field(default_factory=dict)
    rows: dict[str, Row] = field(default_factory=dict)  # as they stand in grades.csv
    history: dict[str, Row] = field(default_factory=dict)  # every row written, by its key cell
    merged: dict[str, dict[str, Row]] = field(default_factory=dict)  # tables as last read, by file
    canvas: str = ""  # the assignment's title there
    class_list: ClassList = field(default_factory=ClassList)

    def labels(self, listed: Mapping[str, Person] = {}) -> dict[str, str]:
        """What the grader calls each student, by key, in alphabetical order.

        That is the name on the class list for those who are `listed`, with an ID for namesakes.
        """
        people = {key: listed.get(key, student) for key, student in self.students.items()}
        namesakes = Counter(person.name.casefold() for person in people.values())
        labels = {}
        for key, person in people.items():
            needs_id = person.id and namesakes[person.name.casefold()] > 1
            labels[key] = f"{person.name} ({person.id})" if needs_id else person.name
        return dict(sorted(labels.items(), key=lambda item: item[1].casefold()))

    def typed(self, key: str) -> Row:
        return self.entries.get(key, Entry()).cells

    def add_absent(self, key: str, name: str, id: str = "", site: str = "") -> Student:
        """Give a row to someone who has no submission."""
        self.students[key] = Student(key, name, Grade(self.assignment), id, site, handed_in=False)
        return self.students[key]

    def remove(self, key: str) -> tuple[Student, Entry]:
        return self.students.pop(key), self.entries.pop(key, Entry())

    def save(self, folder: Path) -> None:
        stored = {"format": _FORMAT, **vars(self)}
        stored["assignment"] = self.assignment.to_json()
        stored["students"] = [_stored_student(student) for student in self.students.values()]
        write(folder / RECORD, json.dumps(stored, default=asdict).encode())

    @classmethod
    def load(cls, folder: Path) -> "Record":
        path = folder / RECORD
        try:
            stored = json.loads(path.read_bytes())
            if stored["format"] > _FORMAT:
                raise ValueError(f"{path} was written by a newer olp; upgrade olp")
            return _record_from(stored)
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
            raise ValueError(
                f"{path} is damaged; delete it and grade again, which keeps what you typed"
            ) from None


def key_of(name: str, id: str = "", site: str = "") -> str:
    return "k" + digest(f"{site} {id}" if id else name.casefold())


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]


def stamps_in(row: Row, assignment: Assignment) -> Row:
    """The grader's mark or the written answer's digest, for each question, when a row was made.

    The key cell holds them, between the student's key and the version: k1f3a09c2:7.5:e8e439:v48b7.
    """
    _, *fields = row.get("key", "").split(":")
    stamps = [text for text in fields if not text.startswith("v")]
    names = [question.name for question in assignment.questions]
    return dict(zip(names, stamps, strict=True)) if len(stamps) == len(names) else {}


def changed_flag(question: str) -> str:
    """What `recheck` says of a mark whose answer has changed since it was given."""
    return f"{question} has changed"


def items(cell: str) -> list[str]:
    """The notes or flags in a cell."""
    return [item.strip() for item in cell.split(" | ") if item.strip()]


def joined(texts: Iterable[str]) -> str:
    """A cell that lists these notes or flags, each once."""
    return " | ".join(dict.fromkeys(text for text in texts if text))


def _stored_student(student: Student) -> dict[str, Any]:
    grade = student.grade
    return vars(student) | {"grade": [grade.outcomes, grade.notes], "decimals": grade.decimals}


def _record_from(stored: dict[str, Any]) -> Record:
    assignment = Assignment.from_json(stored["assignment"])
    record = Record(assignment, rows=stored["rows"], canvas=stored["canvas"])
    for fields in stored["students"]:
        student = _student_from(fields, assignment)
        record.students[student.key] = student
    if stored["format"] == 1:
        _recover_entries(record)
        return record

    record.entries = {key: Entry(**entry) for key, entry in stored["entries"].items()}
    record.history = stored["history"]
    record.merged = stored["merged"]
    people = [Person(**person) for person in stored["class_list"]["people"]]
    record.class_list = ClassList(**(stored["class_list"] | {"people": people}))
    return record


def _student_from(fields: dict[str, Any], assignment: Assignment) -> Student:
    stored_outcomes, notes = fields.pop("grade")
    outcomes = {test: CaseResult(**outcome) for test, outcome in stored_outcomes.items()}
    # Formats 1 and 2 rounded to one decimal, and the marks that they gave must not move.
    grade = Grade(assignment, outcomes, notes, decimals=fields.pop("decimals", 1))
    key = fields.pop("key", "") or key_of(fields["name"], fields["id"], fields["site"])
    return Student(key=key, grade=grade, **fields)


def _recover_entries(record: Record) -> None:
    """Format 1 kept only the rows, in which nothing typed in the grader's columns survived."""
    graders_columns = ("student", "name", "id", "notes", "key", *COMPUTED)
    for key, row in record.rows.items():
        if key not in record.students:
            record.add_absent(key, row["name"])
        entry = record.entries[key] = Entry()
        stamps = stamps_in(row, record.assignment)
        for title, cell in row.items():
            if title not in graders_columns and cell not in ("", AWAITING, stamps.get(title)):
                entry.put(ADJUSTMENT if title.casefold() == ADJUSTMENT else title, cell)
        entry.stamps = {title: stamps[title] for title in entry.cells if title in stamps}
        if ADJUSTMENT in entry.cells:  # it was a column of the marker's own, and did not count
            entry.flag("the adjustment counts")
