"""Taking in what was typed in a table, so that each cell either counts or is named.

The last cell of a row says whose it is and which version of it we wrote. So an edit is any
difference from that version, however old the copy of the table is. An edit that displaces
something which its author had not seen leaves a flag in the `recheck` column.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from olp_course._assignment import AWAITING
from olp_course._marking import gradebook
from olp_course._marking.gradebook import joined, number, parts
from olp_course._marking.marksheet import MarkSheet, is_date_for
from olp_course._marking.record import BLANK, Entry, Record, Row, key_of, stamps_in
from olp_tables._files.sheet import fold

# grades.csv; a workbook beside it, which is read every time; or a table that was named to be merged
Role = Literal["table", "older workbook", "newer workbook", "copy"]

_KEY = re.compile(r"k[0-9a-f]{8}(?=:|$)")
_LISTS = ("notes", "recheck")  # to which the grader and people both add


class _Reading(NamedTuple):
    """One row of one table."""

    sheet: MarkSheet
    role: Role
    key: str
    row: Row
    base: Row  # as we wrote it
    seen: Row  # as it was when this table was last read


@dataclass
class Merger:
    record: Record
    remarks: list[str] = field(default_factory=list)

    def take(self, sheet: MarkSheet, role: Role, source: str = "") -> None:
        """`source` tells this table from the others that are not grades.csv."""
        record, labels = self.record, self.record.labels()
        earlier = record.merged.get(source, {})
        read: dict[str, list[tuple[Row, Row]]] = {}
        for row in sheet.rows:
            key = self._whose(sheet, row, labels)
            base = self._base(key, row, labels, role)
            is_known = key in earlier and earlier[key].get("key") == row.get("key")
            seen = base | earlier[key] if is_known else base
            reading = _Reading(sheet, role, key, row, base, seen)
            edits = dict(self._edits(reading))
            self._check(reading, edits, read.get(key, []))
            read.setdefault(key, []).append((row, edits))
            if edits and key not in record.students:
                record.add_absent(key, base.get("name") or row["student"] or "(no name)")
            for title, cell in edits.items():
                self._apply(reading, title, cell)
            if role.endswith("workbook") and key in record.students:
                self._name_the_superseded(reading)
        if role == "table":
            self._forget(record.rows.keys() - read.keys())
        else:
            record.merged[source] = earlier | {key: rows[-1][0] for key, rows in read.items()}

    def _whose(self, sheet: MarkSheet, row: Row, labels: dict[str, str]) -> str:
        if match := _KEY.match(row.get("key", "")):
            return match[0]
        name, students = _loose(row["student"]), self.record.students
        shown = {key: self.record.typed(key).get("student", labels[key]) for key in labels}
        keys = [key for key in labels if _loose(shown[key]) == name]
        keys = keys or [key for key in labels if name in map(_loose, students[key].aliases)]
        if len(keys) > 1:
            raise ValueError(
                f"{sheet.name} has a row for {row['student']} with no key, and two students have "
                "that name; put back the key from grades.csv"
            )
        key = keys[0] if keys else key_of(row["student"] or str(row))
        return key if keys or key not in labels else key_of(str(row))

    def _base(self, key: str, row: Row, labels: dict[str, str], role: Role) -> Row:
        """The row as we wrote it or, if that is not on record, as near as we can tell."""
        record, assignment = self.record, self.record.assignment
        if row.get("key") in record.history:
            return record.history[row["key"]]
        if key not in labels:
            return {}
        last, then = record.rows.get(key, {}), stamps_in(row, assignment)
        is_old = any(cell == AWAITING != last.get(title) for title, cell in row.items())
        if last and role == "table" and not is_old and then in ({}, stamps_in(last, assignment)):
            return last | {"student": last["student"] if then else row["student"]}
        base = gradebook.untouched(record.students[key], labels[key])
        coded = [question.name for question in assignment.questions if question.cases]
        base |= {name: stamp for name, stamp in then.items() if name in coded or stamp == BLANK}
        autograded = sum(number((base if then else row).get(name, "")) or 0 for name in coded)
        if number(row.get("autograded", "")) == round(autograded, 4):
            base["autograded"] = row["autograded"]
        if not then or row["student"] == base["name"]:
            base["student"] = row["student"]
        # It was never written with these keys, so a code mark may be typed, or an older grader's.
        return base | {"key": row.get("key", "") if then else "unknown"}

    def _edits(self, reading: _Reading) -> Iterator[tuple[str, str]]:
        """The cells that are new since this table was last read or, in a copy, are typed at all."""
        sheet, role, _, row, base, seen = reading
        for title, cell in row.items():
            written = base.get(title, "")
            if title == "key":
                if cell and not _KEY.match(cell) and cell != seen.get(title):
                    yield title, cell
            elif is_date_for(cell, written):
                self.remarks.append(f"{row['student']}, {title}: {cell!r} is read as {written}")
            elif cell or seen.get(title, written) != AWAITING:
                is_new = not sheet.same(cell, seen.get(title, written))
                if is_new or (role == "copy" and not sheet.same(cell, written)):
                    yield title, cell

    def _check(self, reading: _Reading, edits: Row, twins: list[tuple[Row, Row]]) -> None:
        """Refuse a table in which one person's marks might go to another."""
        sheet, _, key, row, *_ = reading
        others = {_loose(r["student"]) for k, r in self.record.rows.items() if k != key}
        if key in self.record.rows and _loose(edits.get("student", "")) in others:
            raise ValueError(
                f"in {sheet.name}, the row of {row['student']} has the key of "
                f"{self.record.rows[key]['student']}; if only some columns were sorted, undo that"
            )
        for twin, its_edits in twins:
            if bool(row.get("key")) != bool(twin.get("key")):
                raise ValueError(
                    f"in {sheet.name}, a row with no key is also called {row['student']}; "
                    "if that is someone else, give them another name, and if not, use one row"
                )
            if row.get("key") and _loose(twin["student"]) != _loose(row["student"]):
                raise ValueError(
                    f"in {sheet.name}, {twin['student']} and {row['student']} have the same key; "
                    "empty it in the row that you added"
                )
            if any(its_edits.get(title, cell) != cell for title, cell in edits.items()):
                raise ValueError(
                    f"in {sheet.name}, two rows give {row['student']} different marks; delete one"
                )

    def _apply(self, reading: _Reading, title: str, cell: str) -> None:
        sheet, role, key, row, base, seen = reading
        assignment, entry = self.record.assignment, self.record.entries.setdefault(key, Entry())
        current, before = entry.cells.get(title, ""), seen.get(title, "")
        if title in _LISTS:
            kept = _listed(sheet, current, before, cell)
            if role != "table" and (dropped := joined([*set(parts(current)) - set(parts(kept))])):
                self.remarks.append(f"{row['student']}, {title}: {sheet.name} drops {dropped!r}")
            return _put(entry, title, kept)
        coded = any(question.name == title for question in assignment.questions if question.cases)
        is_unsure = coded and base.get("key") == "unknown" and base[title]
        if title == "key" or (is_unsure and cell and not sheet.same(cell, current)):
            where = f"was {cell}" if role == "table" else f"is {cell} in {sheet.name}"
            return flag(entry, f"{title} {where}")

        is_sum = title == "total" and number(cell) == gradebook.added(row, assignment) is not None
        cell = "" if is_sum or (cell.casefold() == AWAITING and base) else cell
        if current and not sheet.same(cell, current):
            is_reverted = sheet.same(cell, base.get(title, "").removesuffix(AWAITING))
            is_unseen = role == "copy" or not sheet.same(before, current)
            if role == "copy" and not cell:
                stays = (
                    f"{row['student']}, {title}: {current!r} stays, though {sheet.name} lacks it"
                )
                return self.remarks.append(stays)
            if is_unseen and role == "older workbook":
                return flag(entry, f"{title} is {cell or 'empty'} in {sheet.name}")
            if is_unseen:
                flag(entry, f"{title} was {current}")
            elif (role != "table" and is_reverted) or not (cell or row.get("key")):
                # It may be withdrawn; or an older workbook is back, or the row was cut short.
                self.remarks.append(f"{row['student']}, {title}: {sheet.name} drops {current!r}")
        elif current:
            cell = current  # which no spreadsheet has garbled
        _put(entry, title, cell)
        if title in (then := stamps_in(row, assignment)):
            entry.stamps[title] = then[title]
        else:
            entry.stamps.pop(title, None)

    def _name_the_superseded(self, reading: _Reading) -> None:
        sheet, _, key, row, base, _ = reading
        typed = self.record.typed(key)
        for title in row.keys() - {*_LISTS, "key", "total"}:
            cell, written = row[title], base.get(title, "")
            is_typed = cell and not (sheet.same(cell, written) or is_date_for(cell, written))
            if is_typed and cell != AWAITING and not sheet.same(cell, typed.get(title, "")):
                self.remarks.append(
                    f"{row['student']}, {title}: {cell!r} in {sheet.name} is out of date"
                )

    def _forget(self, deleted: set[str]) -> None:
        """A deleted row comes back with its marks, unless only the typing had made it."""
        for key in sorted(deleted & self.record.students.keys()):
            student = self.record.students[key]
            if not (student.handed_in or student.grade.notes):  # the class list leaves a note
                name = self.record.students.pop(key).name
                if cells := self.record.entries.pop(key, Entry()).cells:
                    held = "; ".join(f"{title} {cell}" for title, cell in cells.items())
                    self.remarks.append(f"The row of {name} was deleted. It held: {held}")


def flag_changed_answers(record: Record) -> None:
    for key, entry in record.entries.items():
        student = record.students[key]
        now = {name: s for name, s in gradebook.stamps(student).items() if name in entry.cells}
        entry.stamps = {name: entry.stamps.get(name, now[name]) for name in now}
        for name in now if student.handed_in else ():
            if entry.stamps[name] != now[name]:
                flag(entry, f"{name} has changed")
                entry.stamps[name] = now[name]


def flag(entry: Entry, text: str) -> None:
    _put(entry, "recheck", joined([*parts(entry.cells.get("recheck", "")), text]))


def _put(entry: Entry, title: str, cell: str) -> None:
    if cell:
        entry.cells[title] = cell
    else:
        entry.cells.pop(title, None)


def _listed(sheet: MarkSheet, current: str, before: str, cell: str) -> str:
    """The typed items of a list, after one edit has removed some and added others."""
    old, new = parts(before), parts(cell)
    removed = [item for item in old if not any(sheet.same(other, item) for other in new)]
    added = [item for item in new if not any(sheet.same(item, other) for other in old)]
    for item in set(removed) - set(parts(current)):  # the grader's own note, with words after it
        added = [other.removeprefix(item).strip(" ;,") for other in added]
    return joined([item for item in parts(current) if item not in removed] + added)


def _loose(name: str) -> str:
    """A name, less what a spreadsheet takes from one that looks like a number."""
    return name.lstrip("0") if name.isdigit() else fold(name)
