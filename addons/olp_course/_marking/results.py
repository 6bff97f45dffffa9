"""The folder of an assignment's results, which is brought up to date and never loses a mark."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from olp._support.output import write
from olp_course._assignment import Assignment
from olp_course._formats import as_csv
from olp_course._marking import edits, folder, gradebook, marksheet, pages, reports, returns
from olp_course._marking.attendance import Attendance, take_attendance
from olp_course._marking.edits import Role
from olp_course._marking.folder import FOR_SITES, LEADERBOARD, REWRITTEN, TABLE, WORKBOOKS
from olp_course._marking.marksheet import MarkSheet
from olp_course._marking.record import RECORD, Record, Row, Student
from olp_course._names import on_disk

_REMEDY = "choose another --output, or add --overwrite"


@dataclass
class Results:
    path: Path
    record: Record
    has_other_table: bool = False  # the grades.csv that is there is not this assignment's
    chosen_row: str | None = None  # the key of the row into which --student has put new work
    remarks: list[str] = field(default_factory=list)
    attendance: Attendance = field(default_factory=Attendance)
    separator: str = ","  # with which grades.csv was last saved

    def __post_init__(self) -> None:
        # A row that fits several people is refused, unless an earlier release had let it in.
        self._known_ambiguous = set(take_attendance(copy.deepcopy(self.record)).ambiguous)

    @classmethod
    def before_grading(cls, path: Path, assignment: Assignment, overwrite: bool) -> "Results":
        """Refuse now, and not after an hour of grading, a folder that cannot take the results."""
        if (path / TABLE).exists():
            folder.refuse_locked(path / TABLE)
        if (path / RECORD).exists():
            record = _earlier_record(path, assignment, overwrite)
            return cls(path, record or Record(assignment), has_other_table=record is None)
        if (path / TABLE).exists():
            is_ours = _is_table_of(assignment, path / TABLE, overwrite)
            return cls(path, Record(assignment), has_other_table=not is_ours)
        for name in REWRITTEN:
            if (path / name).exists() and not overwrite:
                raise ValueError(f"{path / name} exists; {_REMEDY}")
        return cls(path, Record(assignment))

    def preview(self, copies: Sequence[Path] = ()) -> Record:
        """The record as the tables would make it. What is wrong is raised, and nothing changes."""
        trial = copy.deepcopy(self)
        for student in trial.record.students.values():
            student.grade.assignment = trial.record.assignment  # --overwrite may have changed it
        trial.take_in(copies)
        trial.refuse_ambiguous_rows()
        return trial.record

    def refuse_ambiguous_rows(self) -> None:
        """Raise `ValueError` if a row with no ID has come to fit several people on the list."""
        for key, people in self.attendance.ambiguous.items():
            if self.record.students[key].id or key in self._known_ambiguous:
                continue
            raise ValueError(
                f"the row of {self.record.rows[key]['student']} could be {people}; "
                f"type their `id` in {TABLE} as the class list has it, and run this again"
            )

    def add(self, students: Sequence[Student], afresh: bool) -> None:
        """Put in newly graded students. With `afresh`, the rest keep only what was typed."""
        record = self.record
        for student in students:
            self._remark_on_replaced_work(student)
        if afresh:
            for old in list(record.students.values()):
                absent = record.add_absent(old.key, old.name, old.id, old.site)
                absent.aliases = old.aliases
        record.students |= {student.key: student for student in students}

    def update(self, copies: Sequence[Path] = (), linked_files: Mapping[str, Path] = {}) -> None:
        """Take in what has been typed, here and in markers' `copies`, and write everything.

        The `linked_files` are students' files to which the marker's pages link, by address.
        """
        if self.has_other_table:
            self._put_aside([TABLE, *WORKBOOKS])
        self.record.save(self.path)  # first, so that no trouble with a table can lose the grading
        for address, path in linked_files.items():
            write(self.path / "written" / on_disk(address), path.read_bytes())

        rows_on_disk = self.record.rows
        self.take_in(copies)
        files = self._files()
        self._write(files, rows_on_disk)
        folder.remove_stale(self.path, files, spared=returns.feedback_names(self.record))
        # A course site's file that we did not just write is out of date, or the instructor's own.
        self._put_aside([name for name in FOR_SITES if name not in files])

    def take_in(self, copies: Sequence[Path]) -> None:
        """Bring the record's rows up to date with the tables and the class list."""
        record = self.record
        deleted = set() if self.has_other_table else self._merge_tables(copies)
        # If one person has work in two rows, the instructor names one to keep, or deletes one.
        preferred = {self.chosen_row} if self.chosen_row else record.students.keys() - deleted
        self.attendance = take_attendance(record, preferred)
        self.remarks += self.attendance.remarks
        edits.flag_changed_answers(record)
        record.rows = gradebook.rows(record, self.attendance.listed)
        record.history |= {row["key"]: row for row in record.rows.values()}

    def problems(self) -> list[str]:
        return [*gradebook.problems(self.record), *self.attendance.problems]

    def _remark_on_replaced_work(self, new: Student) -> None:
        old = self.record.students.get(new.key)
        if old is None or old.work is None or old.work == new.work:
            return
        label = self.record.rows.get(old.key, {}).get("student", new.name)
        self.remarks.append(
            f"{label}: new work replaces the old, "
            f"and is autograded {new.grade.total:g} where that had {old.grade.total:g}"
        )

    def _write(self, files: Mapping[str, bytes], rows_on_disk: dict[str, Row]) -> None:
        """Write the files, once what was typed is safe in the record and in a copy of the table."""
        table = self.path / TABLE
        if table.exists() and table.read_bytes() != files[TABLE]:
            folder.keep_copy(table)
        self.record.save(self.path)

        locked = folder.write_unless_locked(self.path, files)
        if table in locked:  # its lack of the new rows must not look like their deletion
            self.record.rows = rows_on_disk
            self.record.save(self.path)
        if locked:
            raise ValueError(
                f"{locked[0]} is locked. Nothing is lost: close it, and run `olp marks {self.path}`"
            )

    def _merge_tables(self, copies: Sequence[Path]) -> set[str]:
        """Merge grades.csv, any workbook beside it, and the copies. Return the deleted rows."""
        table = self.path / TABLE
        deleted: set[str] = set()
        table_saved = 0.0
        if table.exists():
            sheet = self._read(table)
            present = edits.merge(self.record, sheet, Role.MAIN, TABLE, self.remarks)
            deleted = self.record.rows.keys() - present
            table_saved = table.stat().st_mtime
            self.separator = sheet.separator

        workbooks = [self.path / name for name in WORKBOOKS if (self.path / name).exists()]
        for path in workbooks:
            is_newer = path.stat().st_mtime >= table_saved
            role = Role.NEWER_WORKBOOK if is_newer else Role.OLDER_WORKBOOK
            edits.merge(self.record, self._read(path), role, path.name, self.remarks)

        for path in copies:
            if not any(ours.exists() and path.samefile(ours) for ours in (table, *workbooks)):
                sheet = self._read_copy(path)
                edits.merge(self.record, sheet, Role.COPY, self._source(path), self.remarks)
        self._name_unread_tables()
        return deleted

    def _source(self, path: Path) -> str:
        """What tells a copy from all others. Two markers may each call theirs grades.csv."""
        if path.parent.samefile(self.path):
            return path.name
        return str(path.resolve())

    def _read(self, path: Path) -> MarkSheet:
        sheet = marksheet.read(path, self.record.assignment)
        if sheet.code_page:
            advice = "if a comment looks wrong, save the table as CSV UTF-8"
            self.remarks.append(f"{path.name} was read as {sheet.code_page}; {advice}")
        if sheet.above:
            self.remarks.append(f"Not kept, from above the header of {path.name}: {sheet.above}")
        return sheet

    def _read_copy(self, path: Path) -> MarkSheet:
        assignment = self.record.assignment
        sheet = self._read(path)
        titles = {title for row in sheet.rows for title in row}
        if "autograded" in titles and titles.isdisjoint(q.name for q in assignment.questions):
            raise ValueError(f"{path} has none of the questions of {assignment.name}")
        return sheet

    def _name_unread_tables(self) -> None:
        for path in sorted(self.path.glob("*grades*.*")):
            was_read = path.name == TABLE or path.name in self.record.merged
            is_lock_file = path.name.startswith(("~$", "."))
            if not (was_read or is_lock_file):
                self.remarks.append(f"{path} was not read; to merge it, give it to `olp marks`")

    def _files(self) -> dict[str, bytes]:
        """Everything that is made from the record, by its path in the folder."""
        record = self.record
        files = {TABLE: marksheet.as_bytes(record.assignment, record.rows.values(), self.separator)}
        files |= pages.question_pages(record)
        files |= returns.files(record, self.attendance, self.remarks)
        grades = {row["student"]: record.students[key].grade for key, row in record.rows.items()}
        if any(grade.scores for grade in grades.values()):
            files[LEADERBOARD] = as_csv(reports.leaderboard(grades))
        return files

    def _put_aside(self, names: Sequence[str]) -> None:
        for name in names:
            if (self.path / name).exists():
                self.remarks.append(folder.put_aside(self.path / name))


def _earlier_record(path: Path, assignment: Assignment, overwrite: bool) -> Record | None:
    """The record in the folder, or None if it is another assignment's and may be overwritten."""
    record = Record.load(path)
    if record.assignment.name != assignment.name:
        if overwrite:
            return None
        raise ValueError(f"{path} holds the marks of {record.assignment.name}; {_REMEDY}")
    if not (overwrite or record.assignment.has_tests_of(assignment)):
        raise ValueError(
            f"{path} was graded with other tests or another seed; "
            "add --overwrite to grade the whole class again, which keeps what you typed"
        )
    # An early bundle's handout is recovered from the notebooks. If these gave none, keep the old.
    if overwrite or assignment.handout:
        record.assignment = assignment
    return record


def _is_table_of(assignment: Assignment, table: Path, overwrite: bool) -> bool:
    """Whether a table with no record beside it has this assignment's columns."""
    titles = ["student", *(question.name for question in assignment.questions)]
    try:
        marksheet.read(table, assignment, titles)
    except ValueError as error:
        if overwrite:
            return False
        raise ValueError(f"{error}. It may hold marks that you typed: mend it, {_REMEDY}") from None
    return True
