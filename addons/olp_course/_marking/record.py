"""What grading found and what was typed, stored beside the table."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from olp._support.output import write
from olp_course._assignment import AWAITING, Assignment
from olp_course._running.grade import Grade
from olp_course._sites.classlist import ClassList
from olp_course._sites.exchange import Person
from olp_course._student.checks import CaseResult

RECORD = "record.json"
BLANK = "blank"  # the digest of an answer with nothing in it
ADJUSTMENT = "adjustment"
WHO = ("student", "name", "id")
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


@dataclass
class Record:
    assignment: Assignment
    students: dict[str, Student] = field(default_factory=dict)  # these three are by key
    entries: dict[str, Entry] = field(default_factory=dict)
    rows: dict[str, Row] = field(default_factory=dict)  # as they stand in grades.csv
    history: dict[str, Row] = field(default_factory=dict)  # every row written, by its key cell
    merged: dict[str, dict[str, Row]] = field(default_factory=dict)  # other tables, as last read
    canvas: str = ""  # the assignment's title there
    class_list: ClassList = field(default_factory=ClassList)

    def labels(self) -> dict[str, str]:
        """What the grader calls each student, by key, in alphabetical order."""
        names = [student.name.casefold() for student in self.students.values()]
        labels = {
            key: f"{s.name} ({s.id})" if s.id and names.count(s.name.casefold()) > 1 else s.name
            for key, s in self.students.items()
        }
        return dict(sorted(labels.items(), key=lambda item: item[1].casefold()))

    def typed(self, key: str) -> Row:
        return self.entries.get(key, Entry()).cells

    def add_absent(self, key: str, name: str, id: str = "", site: str = "") -> Student:
        """Give a row to someone who has no submission."""
        self.students[key] = Student(key, name, Grade(self.assignment), id, site, handed_in=False)
        return self.students[key]

    def save(self, folder: Path) -> None:
        students = [
            vars(student)
            | {"grade": [student.grade.outcomes, student.grade.notes]}
            | {"decimals": student.grade.decimals}
            for student in self.students.values()
        ]
        stored = vars(self) | {"assignment": self.assignment.to_json(), "students": students}
        write(folder / RECORD, json.dumps({"format": _FORMAT} | stored, default=asdict).encode())

    @classmethod
    def load(cls, folder: Path) -> "Record":
        path = folder / RECORD
        try:
            stored = json.loads(path.read_bytes())
            if stored["format"] > _FORMAT:
                raise ValueError(f"{path} was written by a newer olp; upgrade olp")
            assignment = Assignment.from_json(stored["assignment"])
            record = cls(assignment, rows=stored["rows"], canvas=stored["canvas"])
            for fields in stored["students"]:
                outcomes, notes = fields["grade"]
                grade = Grade(assignment, {t: CaseResult(**o) for t, o in outcomes.items()}, notes)
                grade.decimals = fields.pop("decimals", 1)
                key = fields.get("key") or key_of(fields["name"], fields["id"], fields["site"])
                record.students[key] = Student(**fields | {"key": key, "grade": grade})
            if stored["format"] == 1:
                for key, row in record.rows.items():
                    record.entries[key] = _entry(assignment, row)
                    if key not in record.students:
                        record.add_absent(key, row["name"])
            else:
                record.entries = {key: Entry(**entry) for key, entry in stored["entries"].items()}
                record.history, record.merged = stored["history"], stored["merged"]
                people = [Person(**person) for person in stored["class_list"]["people"]]
                record.class_list = ClassList(**stored["class_list"] | {"people": people})
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
            raise ValueError(
                f"{path} is damaged; delete it and grade again, which keeps what you typed"
            ) from None
        return record


def key_of(name: str, id: str = "", site: str = "") -> str:
    return "k" + digest(f"{site} {id}" if id else name.casefold())


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]


def stamps_in(row: Row, assignment: Assignment) -> Row:
    """The grader's mark or the written answer's digest, for each question, when a row was made."""
    stamps = [stamp for stamp in row.get("key", "").split(":")[1:] if not stamp.startswith("v")]
    names = [question.name for question in assignment.questions]
    return dict(zip(names, stamps, strict=True)) if len(stamps) == len(names) else {}


def _entry(assignment: Assignment, row: Row) -> Entry:
    """Format 1 kept only the rows, in which nothing typed in the grader's columns survived."""
    stamps, graders = stamps_in(row, assignment), (*WHO, *COMPUTED, "notes", "key")
    cells = {
        title: text
        for title, text in row.items()
        if title not in graders and text not in ("", AWAITING, stamps.get(title))
    }
    if ADJUSTMENT in map(str.casefold, cells):  # it was a column of the marker's own
        cells["recheck"] = " | ".join(filter(None, [cells.get("recheck"), "the adjustment counts"]))
        cells = {ADJUSTMENT if t.casefold() == ADJUSTMENT else t: c for t, c in cells.items()}
    return Entry(cells, {title: stamps[title] for title in cells if title in stamps})
