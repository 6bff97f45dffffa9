"""The folder of an assignment's results, which is brought up to date and never loses a mark."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from urllib.parse import quote

from olp._support.output import check_target, write
from olp_course._assignment import Assignment
from olp_course._formats import as_csv
from olp_course._marking import gradebook, marksheet, pages, reports, returns
from olp_course._marking.attendance import Attendance, call_the_roll
from olp_course._marking.edits import Merger, Role, flag_changed_answers
from olp_course._marking.marksheet import MarkSheet
from olp_course._marking.record import BLANK, RECORD, Record, Student
from olp_course._names import file_names, on_disk, printable

TABLE = "grades.csv"
_WORKBOOKS = ("grades.xlsx", "grades.xls", "grades.ods")  # Excel urges people to save as one
_SHOWN = {"Marks": TABLE, "To mark": "written", "Feedback": "feedback"}
_SHOWN |= {"Leaderboard": "leaderboard.csv", "For Canvas": returns.CANVAS}
_SHOWN |= {"For Moodle": returns.WORKSHEET, "Moodle zip": returns.FEEDBACK_ZIP}
_IMPORTS = (returns.CANVAS, returns.WORKSHEET, returns.FEEDBACK_ZIP)
_REPLACED = ("feedback", "written", "leaderboard.csv", "ignored.txt", *_IMPORTS)
OURS = (TABLE, *_WORKBOOKS, RECORD, "earlier", *_REPLACED)


@dataclass
class Results:
    folder: Path
    record: Record
    foreign: bool = False  # the table that is there is not this assignment's
    remarks: list[str] = field(default_factory=list)
    attendance: Attendance = field(default_factory=Attendance)

    @classmethod
    def before_grading(cls, folder: Path, assignment: Assignment, overwrite: bool) -> "Results":
        """Refuse now, and not after an hour of grading, a folder that cannot take the results."""
        table, remedy = folder / TABLE, "choose another --output, or add --overwrite"
        results = cls(folder, Record(assignment))
        if table.exists():
            try:
                check_target(table).open("r+b").close()
            except PermissionError:
                raise ValueError(f"{table} is locked; close it in your spreadsheet first") from None
        if (folder / RECORD).exists():
            earlier = Record.load(folder)
            results.foreign = earlier.assignment.name != assignment.name
            if results.foreign and not overwrite:
                raise ValueError(f"{folder} holds the marks of {earlier.assignment.name}; {remedy}")
            if not (overwrite or earlier.assignment.has_tests_of(assignment)):
                raise ValueError(
                    f"{folder} was graded with other tests or another seed; "
                    "add --overwrite to grade the whole class again, which keeps what you typed"
                )
            if not results.foreign:
                cls(folder, copy.deepcopy(earlier)).take_in([])
                results.record = earlier
                if overwrite or assignment.handout:  # if not, the prompts came from the class
                    earlier.assignment = assignment
        elif table.exists():
            try:
                titles = ["student", *(question.name for question in assignment.questions)]
                marksheet.read(table, assignment, titles)
            except ValueError as error:
                if not overwrite:
                    raise ValueError(
                        f"{error}. It may hold marks that you typed: mend it, {remedy}"
                    ) from None
                results.foreign = True
        elif not overwrite and (kept := [p for n in _REPLACED if (p := folder / n).exists()]):
            raise ValueError(f"{kept[0]} exists; {remedy}")
        return results

    def add(self, students: Sequence[Student], afresh: bool) -> None:
        """If the class starts `afresh`, the others keep only what was typed for them."""
        record = self.record
        for student in students:
            old = record.students.get(student.key)
            if old and old.work not in (None, student.work):
                self.remarks.append(
                    f"{student.name}: new work replaces the old, "
                    f"and is autograded {student.grade.total:g} where that had {old.grade.total:g}"
                )
        for old in list(record.students.values()) if afresh else ():
            record.add_absent(old.key, old.name, old.id, old.site).aliases = old.aliases
        record.students |= {student.key: student for student in students}

    def update(self, tables: Sequence[Path] = (), enclosed: Mapping[str, Path] = {}) -> None:
        """Take in what has been typed, here and in `tables`, and write everything."""
        record, folder = self.record, self.folder
        for path in (folder / name for name in (TABLE, *_WORKBOOKS) if self.foreign):
            if path.exists():
                self._put_aside(path)
        record.save(folder)  # first, so that no trouble with a table can lose the grading
        for address, path in enclosed.items():
            write(folder / "written" / on_disk(address), path.read_bytes())

        separator, standing = self.take_in(tables), record.rows
        self.attendance = call_the_roll(record)
        flag_changed_answers(record)
        record.rows = gradebook.rows(record)
        record.history |= {row["key"]: row for row in record.rows.values()}
        files = {TABLE: marksheet.written(record.assignment, record.rows.values(), separator)}
        files |= [*self._pages(), *returns.files(record, self.attendance, self.remarks)]
        grades = {row["student"]: record.students[key].grade for key, row in record.rows.items()}
        if any(grade.scores for grade in grades.values()):
            files["leaderboard.csv"] = as_csv(reports.leaderboard(grades))
        if (folder / TABLE).exists() and (folder / TABLE).read_bytes() != files[TABLE]:
            _keep_copy(folder / TABLE)
        record.save(folder)

        locked = []
        for name, data in files.items():
            try:
                write(folder / on_disk(name), data)
            except PermissionError:
                locked.append(folder / name)
        if folder / TABLE in locked:  # or its lack of the new rows would look like their deletion
            record.rows = standing
            record.save(folder)
        if locked:
            raise ValueError(
                f"{locked[0]} is locked. Nothing is lost: close it, and run `olp marks {folder}`"
            )
        self._remove_stale(files)

    def problems(self) -> list[str]:
        return [*gradebook.problems(self.record), *self.attendance.problems]

    def summary(self) -> list[str]:
        record, assignment = self.record, self.record.assignment
        finished = sum(gradebook.total(record, key) is not None for key in record.rows)
        totals = f"{finished} of {len(record.rows)} students have one, out of {assignment.points:g}"
        shown = {"Totals": totals}
        shown |= {t: str(self.folder / n) for t, n in _SHOWN.items() if (self.folder / n).exists()}
        blanks = [
            f"{row['student']} ({question.name})"
            for row in record.rows.values()
            for question in assignment.written
            if row[question.name] == BLANK
        ]
        ours = gradebook.columns(assignment, optional=True)
        extra = dict.fromkeys(t for row in record.rows.values() for t in row if t not in ours)
        shown |= {
            "Blank, so 0": "; ".join(blanks),
            "Columns kept, but not counted": ", ".join(extra),
        }
        if record.class_list.people:
            shown["Handed in nothing"] = "; ".join(self.attendance.absent) or "nobody on the list"
        strays = [
            f"{row['student']} has a row, but no submission"
            for key, row in record.rows.items()
            if not (record.students[key].handed_in or key in self.attendance.people)
        ]
        lines = [f"{title + ':':12} {text}" for title, text in shown.items() if text]
        return [*lines, *strays, *self.remarks, *(f"Check {text}" for text in self.problems())]

    def take_in(self, tables: Sequence[Path]) -> str:
        """Merge grades.csv, any workbook beside it, and these. Return the first's separator."""
        table, assignment = self.folder / TABLE, self.record.assignment
        merger, own, saved = Merger(self.record, self.remarks), MarkSheet(TABLE), 0.0
        if table.exists():
            own, saved = self._read(table), table.stat().st_mtime
            merger.take(own, "table")
        workbooks = [path for name in _WORKBOOKS if (path := self.folder / name).exists()]
        for path in workbooks:
            is_newer = path.stat().st_mtime >= saved
            role: Role = "newer workbook" if is_newer else "older workbook"
            merger.take(self._read(path), role, path.name)
        for path in tables:
            if not any(ours.exists() and path.samefile(ours) for ours in (table, *workbooks)):
                sheet = self._read(path)
                titles = {title for row in sheet.rows for title in row}
                if "autograded" in titles and not titles & {q.name for q in assignment.questions}:
                    raise ValueError(f"{path} has none of the questions of {assignment.name}")
                merger.take(sheet, "copy", path.name)
        for path in sorted(self.folder.glob("*grades*.*")):
            if not (path.name in (TABLE, *self.record.merged) or path.name.startswith(("~$", "."))):
                self.remarks.append(f"{path} was not read; to merge it, give it to `olp marks`")
        return own.separator

    def _read(self, path: Path) -> MarkSheet:
        sheet = marksheet.read(path, self.record.assignment)
        if sheet.code_page:
            advice = "if a comment looks wrong, save the table as CSV UTF-8"
            self.remarks.append(f"{path.name} was read as {sheet.code_page}; {advice}")
        if sheet.above:
            self.remarks.append(f"Not kept, from above the header of {path.name}: {sheet.above}")
        return sheet

    def _pages(self) -> Iterator[tuple[str, bytes]]:
        assignment = self.record.assignment
        names = file_names(question.name for question in assignment.written)
        for name, question in zip(names, assignment.written, strict=True):
            answers = []
            for key, row in self.record.rows.items():
                changed = f"{question.name} has changed" in gradebook.parts(row.get("recheck", ""))
                warning = f"This answer has changed since it was given {row[question.name]}."
                if body := self.record.students[key].answers.get(question.name):
                    answers.append((row["student"], warning * changed, body))
            page = pages.page(assignment.name, question, answers)
            yield f"written/{name}.html", page.encode(errors="replace")

    def _remove_stale(self, files: Mapping[str, bytes]) -> None:
        # Compared as a file system that ignores case would, or a renamed student's file could go.
        feedback = file_names(row["student"] for row in self.record.rows.values())
        current = {name.casefold() for name in (*files, *(f"feedback/{n}.txt" for n in feedback))}
        linking = b"".join(data for name, data in files.items() if name.endswith(".html"))
        for pattern in ("feedback/*.txt", "written/*.html", "written/files/*/*", "leaderboard.csv"):
            for path in self.folder.glob(pattern):
                name = printable(path.relative_to(self.folder).as_posix())
                address = quote(name.removeprefix("written/")).encode()
                if name.casefold() not in current and b'"%s"' % address not in linking:
                    path.unlink()
        for path in (self.folder / name for name in _IMPORTS if name not in files):
            if path.exists():  # it is out of date, or it is the instructor's own
                self._put_aside(path)

    def _put_aside(self, path: Path) -> None:
        self.remarks.append(f"The {path.name} that was here is now {_keep_copy(path)}")
        path.unlink()


def _keep_copy(table: Path) -> Path:
    """Copy a table that is about to be replaced, unless there is such a copy."""
    data, folder = table.read_bytes(), table.parent / "earlier"
    copies = (folder / f"{table.stem}-{number}{table.suffix}" for number in count(1))
    kept = next(path for path in copies if not path.exists() or path.read_bytes() == data)
    write(kept, data)
    return kept
