"""Giving each person on the class list one row, which shows who handed in nothing."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, field

from olp_course._marking.matching import UNKNOWN_SITE, Matcher
from olp_course._marking.record import Entry, Record, items
from olp_course._sites.exchange import Person

_NOTHING = "Handed in nothing."


@dataclass
class Attendance:
    people: dict[str, list[Person]] = field(default_factory=dict)  # by the key of their row
    listed: dict[str, Person] = field(default_factory=dict)  # whose name each row is to show
    absent: list[str] = field(default_factory=list)
    ambiguous: dict[str, str] = field(default_factory=dict)  # whom each such row's name fits
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def take_attendance(record: Record, preferred: Container[str] = ()) -> Attendance:
    """Match the rows to the class list, add those that are missing, and join any that are split.

    If one person has work in two rows, they are joined only if just one of them is `preferred`.
    """
    _drop_empty_rows(record)
    if not record.class_list.people:
        return Attendance()
    return _RollCall(record, preferred).take()


class _RollCall:
    def __init__(self, record: Record, preferred: Container[str]) -> None:
        self._record = record
        self._preferred = preferred
        self._matcher = Matcher(record)
        self._labels = record.labels()
        self._found = Attendance()
        self._group_rows: set[str] = set()
        self._perhaps_present: set[str] = set()  # the people whom an ambiguous row fits

    def take(self) -> Attendance:
        rows_by_person = self._match_rows()
        for person_key, person in self._matcher.people.items():
            rows = self._joined(rows_by_person[person_key], person_key)
            if len(rows) > 1:
                self._report_split(person, rows)
            elif rows:
                self._place(person, person_key, rows[0])
            elif person_key not in self._perhaps_present:  # absent, so a new row under their key
                self._place(person, person_key, person_key)
        return self._found

    def _match_rows(self) -> dict[str, list[str]]:
        """The keys of each person's rows. A row that fits nobody, or several, is reported."""
        rows_by_person = defaultdict(list)
        for key, label in self._labels.items():
            match = self._matcher.row(key)
            if match.people and not match.is_ambiguous:
                self._found.people[key] = []
                for person_key in match.people:
                    rows_by_person[person_key].append(key)
                if match.is_group:
                    self._group_rows.add(key)
                continue
            doubt = "is not"
            if match.is_ambiguous:
                doubt = f"could be any of {len(match.people)}"
                self._found.ambiguous[key] = self._matcher.described(match)
                self._perhaps_present.update(match.people)
            self._found.problems.append(
                f"{label}, who {doubt} on the class list: type their `id` or `name` as it is there"
            )
        return rows_by_person

    def _joined(self, rows: list[str], person_key: str) -> list[str]:
        """One person's rows, after joining them if it is clear which one is to stay."""
        if len(rows) < 2 or not self._group_rows.isdisjoint(rows):
            return rows
        staying = [key for key in rows if self._record.students[key].handed_in]
        if len(staying) > 1:
            staying = [key for key in staying if key in self._preferred]
        elif not staying:
            staying = [key for key in rows if key != person_key]  # typed in, as for work on paper
        if len(staying) != 1:
            return rows

        (kept,) = staying
        for key in rows:
            if key != kept:
                if self._record.students[key].handed_in:
                    dropped = f"The work in the row of {self._labels[key]} no longer counts"
                    self._found.remarks.append(f"{dropped}; what was typed there has moved")
                _join(self._record, key, kept, self._labels[key])
                del self._found.people[key]
        return staying

    def _place(self, person: Person, person_key: str, key: str) -> None:
        student = self._record.students.get(key)
        if student is None or (key == person_key and not student.handed_in):
            site = self._record.class_list.site or UNKNOWN_SITE
            student = self._record.add_absent(key, person.name, person.id, site)
            student.grade.note(_NOTHING)
        self._found.people.setdefault(key, []).append(person)
        has_name = person.name != person.id  # a list may hold only IDs
        if has_name and key not in self._group_rows:
            self._found.listed[key] = person
        if not student.handed_in:
            self._found.absent.append(person.name)

    def _report_split(self, person: Person, rows: list[str]) -> None:
        labels = " and ".join(self._labels[key] for key in rows)
        remedy = "delete the row whose work should not count, or type the `id` of someone else"
        if not self._group_rows.isdisjoint(rows):
            remedy = "put them in the right group on the class list, or in none"
        self._found.problems.append(f"{labels}: each row seems to be {person.name}'s; {remedy}")


def _drop_empty_rows(record: Record) -> None:
    """A row with no work and nothing typed is made again if the class list still calls for it."""
    for key, student in list(record.students.items()):
        if not (student.handed_in or record.typed(key)):
            record.remove(key)


def _join(record: Record, key: str, kept: str, label: str) -> None:
    """Remove a row. What was typed in it fills the kept row's empty cells, and is flagged there."""
    student, entry = record.remove(key)
    kept_student = record.students[kept]
    kept_entry = record.entries.setdefault(kept, Entry())
    if student.handed_in and not kept_student.id:  # the course site will want its ID back
        kept_student.name, kept_student.id = student.name, student.id
        kept_student.site = student.site

    where = f"in the row of {label}" if student.handed_in else "when nothing had been handed in"
    for title, cell in entry.cells.items():
        if title in ("notes", "recheck"):
            kept_entry.append(title, *items(cell))
        elif title != "student" and cell != kept_entry.cells.get(title):
            kept_entry.cells.setdefault(title, cell)
            kept_entry.flag(f"{title} was {cell} {where}")
