"""Merging a table into the record, so that each typed cell either counts or is named.

The rules are numbered as in the manual, book/teaching/marking.md:

1. A row's key says whose it is, and which version of it we wrote (see `ownership`).
2. Only a cell that differs from that version, or from the file's last reading, is an edit.
3. An edit replaces what is there. If its author had not seen that, the cell is flagged.
4. Emptying a cell withdraws what was typed in it, except in a marker's copy.
5. `notes` and `recheck` are lists, and are merged item by item.
6. A deleted row comes back, unless only typing had made it or it is a duplicate (`attendance`).
7. A mark whose answer has changed since stays, and is flagged.
"""

from dataclasses import dataclass
from enum import Enum, auto

from olp_course._assignment import AWAITING
from olp_course._marking import gradebook
from olp_course._marking.gradebook import number
from olp_course._marking.marksheet import MarkSheet, is_date_for
from olp_course._marking.ownership import KEY, NO_VERSION, Ownership
from olp_course._marking.record import Entry, Record, Row, changed_flag, items, joined, stamps_in

_LISTS = ("notes", "recheck")


class Role(Enum):
    """What a table is to the folder."""

    MAIN = auto()  # grades.csv
    NEWER_WORKBOOK = auto()  # grades.xlsx, saved after grades.csv; it is read every time
    OLDER_WORKBOOK = auto()  # the same, saved before grades.csv
    COPY = auto()  # a marker's, which was named on the command line


def merge(
    record: Record, sheet: MarkSheet, role: Role, source: str, remarks: list[str]
) -> set[str]:
    """Take in a table's edits, and return the keys of the rows that it has.

    The record remembers the table as it was read, under `source`, which no other file may share.
    """
    ownership = Ownership(record, sheet.name, is_main=role is Role.MAIN)
    last_read = {} if role is Role.MAIN else record.merged.get(source, {})
    read = {}
    for row in sheet.rows:
        key = ownership.whose(row)
        written = ownership.as_written(key, row)
        seen = written
        if key in last_read and last_read[key].get("key") == row.get("key"):
            seen = written | last_read[key]

        merger = _RowMerger(record, sheet, role, remarks, key, row, written=written, seen=seen)
        edits = merger.edits()
        ownership.check(key, row, edits)
        merger.apply(edits)
        read[key] = row

    if role is Role.MAIN:
        _forget_typed_rows(record, record.rows.keys() - read.keys(), remarks)
    else:
        record.merged[source] = last_read | read
    return set(read)


@dataclass
class _RowMerger:
    """One row of one table, on its way into the record."""

    record: Record
    sheet: MarkSheet
    role: Role
    remarks: list[str]
    key: str
    row: Row
    written: Row  # as we wrote it
    seen: Row  # as it was when this table was last read, or else as we wrote it

    def edits(self) -> Row:
        return {title: cell for title, cell in self.row.items() if self._is_edit(title, cell)}

    def apply(self, edits: Row) -> None:
        if edits and self.key not in self.record.students:
            name = self.written.get("name") or self.row["student"] or "(no name)"
            self.record.add_absent(self.key, name)
        for title, cell in edits.items():
            entry = self.record.entries.setdefault(self.key, Entry())
            if title in _LISTS:
                self._merge_list(entry, title, cell)
            elif title == "key" or self._may_be_from_earlier_grading(entry, title, cell):
                self._flag_only(entry, title, cell)
            else:
                self._replace(entry, title, self._as_typed(title, cell))
        is_workbook = self.role in (Role.NEWER_WORKBOOK, Role.OLDER_WORKBOOK)
        if is_workbook and self.key in self.record.students:
            self._name_outdated_cells()

    def _is_edit(self, title: str, cell: str) -> bool:
        """Rule 2. What a spreadsheet does to a cell by itself is no edit."""
        written = self.written.get(title, "")
        seen = self.seen.get(title, "")
        if title == "key":
            return bool(cell) and cell != seen and not KEY.match(cell)
        if is_date_for(cell, written):
            self._remark(title, f"{cell!r} is read as {written}")
            return False
        if not cell and seen == AWAITING:
            return False
        if self.role is Role.COPY and not self.sheet.same(cell, written):
            return True  # to name a copy again is to ask for all its marks again
        return not self.sheet.same(cell, seen)

    def _as_typed(self, title: str, cell: str) -> str:
        """The cell, or nothing if it only says what the grader would."""
        if title == "total":
            total = gradebook.sum_of_marks(self.row, self.record.assignment)
            if total is not None and number(cell) == total:
                return ""
        if self.written and cell.casefold() == AWAITING:
            return ""
        return cell

    def _replace(self, entry: Entry, title: str, cell: str) -> None:
        """Rules 3 and 4. Put the cell in the record, and flag what it replaces unseen."""
        current = entry.cells.get(title, "")
        if not current:
            self._put(entry, title, cell)
        elif self.sheet.same(cell, current):  # keep our spelling, which no spreadsheet has garbled
            self._put(entry, title, current)
        elif self.role is Role.COPY and not cell:  # rule 4's exception
            self._remark(title, f"{current!r} stays, though {self.sheet.name} lacks it")
        elif self._author_had_seen(title, current):
            if self._may_be_accidental(title, cell):
                self._remark(title, f"{self.sheet.name} drops {current!r}")
            self._put(entry, title, cell)
        elif self.role is Role.OLDER_WORKBOOK:  # rule 3's exception
            self._flag_only(entry, title, cell)
        else:
            entry.flag(f"{title} was {current}")
            self._put(entry, title, cell)

    def _author_had_seen(self, title: str, current: str) -> bool:
        if self.role is Role.COPY:  # whose author never sees the folder's table
            return False
        return self.sheet.same(self.seen.get(title, ""), current)

    def _may_be_accidental(self, title: str, cell: str) -> bool:
        """A row that was cut short, or an old workbook put back, looks like a withdrawal."""
        if not cell and not self.row.get("key"):
            return True
        written = self.written.get(title, "")
        if written == AWAITING:
            written = ""
        return self.role is not Role.MAIN and self.sheet.same(cell, written)

    def _may_be_from_earlier_grading(self, entry: Entry, title: str, cell: str) -> bool:
        """With no version to go by, a mark for code may be typed, or from an earlier grading."""
        is_code = any(question.name == title for question in self.record.assignment.coded)
        if not (is_code and cell and self.written.get("key") == NO_VERSION):
            return False
        return bool(self.written[title]) and not self.sheet.same(cell, entry.cells.get(title, ""))

    def _flag_only(self, entry: Entry, title: str, cell: str) -> None:
        """Name a cell that does not count."""
        if self.role is Role.MAIN:
            entry.flag(f"{title} was {cell}")
        else:
            entry.flag(f"{title} is {cell or 'empty'} in {self.sheet.name}")

    def _put(self, entry: Entry, title: str, cell: str) -> None:
        """Store a cell and, if it is a mark, which answer it was given to, for rule 7."""
        entry.put(title, cell)
        stamps = stamps_in(self.row, self.record.assignment)
        if title in stamps:
            entry.stamps[title] = stamps[title]
        else:
            entry.stamps.pop(title, None)

    def _merge_list(self, entry: Entry, title: str, cell: str) -> None:
        """Rule 5. Add and remove the items that this table has, and leave the others alone."""
        same = self.sheet.same
        current = items(entry.cells.get(title, ""))
        before = items(self.seen.get(title, ""))
        after = items(cell)
        removed = [old for old in before if not any(same(new, old) for new in after)]
        added = [new for new in after if not any(same(new, old) for old in before)]
        for old in removed:
            if old not in current:  # the grader wrote it, so keep only what was typed after it
                added = [new.removeprefix(old).strip(" ;,") for new in added]

        kept = [item for item in current if item not in removed] + added
        entry.put(title, joined(kept))
        dropped = joined(item for item in current if item not in kept)
        if dropped and self.role is not Role.MAIN:
            self._remark(title, f"{self.sheet.name} drops {dropped!r}")

    def _name_outdated_cells(self) -> None:
        """A workbook is never rewritten, so it may show a mark that no longer counts."""
        typed = self.record.typed(self.key)
        for title, cell in self.row.items():
            if title in (*_LISTS, "key", "total") or cell in ("", AWAITING):
                continue
            written = self.written.get(title, "")
            is_ours = self.sheet.same(cell, written) or is_date_for(cell, written)
            if not (is_ours or self.sheet.same(cell, typed.get(title, ""))):
                self._remark(title, f"{cell!r} in {self.sheet.name} is out of date")

    def _remark(self, title: str, text: str) -> None:
        self.remarks.append(f"{self.row['student']}, {title}: {text}")


def _forget_typed_rows(record: Record, deleted: set[str], remarks: list[str]) -> None:
    """Rule 6. Forget the deleted rows that only typing had made. The others come back."""
    for key in sorted(deleted & record.students.keys()):
        is_from_class_list = bool(record.students[key].grade.notes)  # "Handed in nothing."
        if record.students[key].handed_in or is_from_class_list:
            continue
        student, entry = record.remove(key)
        if entry.cells:
            held = "; ".join(f"{title} {cell}" for title, cell in entry.cells.items())
            remarks.append(f"The row of {student.name} was deleted. It held: {held}")


def flag_changed_answers(record: Record) -> None:
    """Rule 7. Flag each typed mark whose answer is no longer the one that it was given to."""
    for key, entry in record.entries.items():
        student = record.students[key]
        stamps = {}
        for name, current in gradebook.stamps(student).items():
            if name not in entry.cells:
                continue
            when_marked = entry.stamps.get(name, current)
            if not student.handed_in:  # keep it for when their work is graded again
                stamps[name] = when_marked
                continue
            if when_marked != current:
                entry.flag(changed_flag(name))
            stamps[name] = current
        entry.stamps = stamps
