"""Rule 1 of merging: a row's key says whose it is, and which version of it we wrote.

A row may have no key, because someone added it or the first release wrote it. It then goes by its
name, and its version is worked out as nearly as it can be.
"""

import re
from functools import cached_property

from olp_course._assignment import AWAITING
from olp_course._formats import fold
from olp_course._marking import gradebook
from olp_course._marking.gradebook import number
from olp_course._marking.matching import Matcher
from olp_course._marking.record import BLANK, Record, Row, key_of, stamps_in

KEY = re.compile(r"k[0-9a-f]{8}(?=:|$)")
NO_VERSION = "unknown"  # stands for the key cell when nothing says which grading a row came from


class Ownership:
    """Tells whose each row of one table is. The table `is_main` if it is grades.csv."""

    def __init__(self, record: Record, table: str, is_main: bool) -> None:
        self._record = record
        self._table = table
        self._is_main = is_main
        self._labels = record.labels()
        self._checked: dict[str, list[tuple[Row, Row]]] = {}  # each row with its edits, by key

    def whose(self, row: Row) -> str:
        """The key of the student whose row this is. It is a new one if the student is."""
        if found := KEY.match(row.get("key", "")):
            return found[0]
        name = row["student"]
        keys = self._labelled(name) or self._with_alias(name) or self._listed_as(name)
        if len(keys) > 1:
            raise ValueError(
                f"{self._table} has a row for {name} with no key, and two students have "
                "that name; put back the key from grades.csv"
            )
        if keys:
            return keys[0]
        key = key_of(name or str(row))
        if key in self._labels:  # taken by a row that now goes by another name
            return key_of(str(row))
        return key

    def as_written(self, key: str, row: Row) -> Row:
        """The row as we wrote it, before this table's author typed in it.

        As a rule the record has that version. If not, it is the latest, or else it is rebuilt.
        """
        if row.get("key") in self._record.history:
            return self._record.history[row["key"]]
        if key not in self._labels:  # someone has added it
            return {}
        stamps = stamps_in(row, self._record.assignment)
        if self._is_made_from_latest(key, row, stamps):
            written = self._record.rows[key]
        elif stamps:
            written = self._rebuilt_from_stamps(key, row, stamps)
        else:
            written = self._rebuilt_without_stamps(key, row)
        if stamps:
            return written
        # The row went by its name, so another spelling of that name is no edit.
        return written | {"student": row["student"]}

    def check(self, key: str, row: Row, edits: Row) -> None:
        """Refuse a table in which one person's marks might go to another."""
        if "student" in edits and key in self._record.rows:
            self._refuse_anothers_name(key, row["student"])
        for other, its_edits in self._checked.setdefault(key, []):
            if conflict := _conflict(other, its_edits, row, edits):
                raise ValueError(f"in {self._table}, {conflict}")
        self._checked[key].append((row, edits))

    def _refuse_anothers_name(self, key: str, name: str) -> None:
        for other_key, other in self._record.rows.items():
            if other_key != key and _plain_name(other["student"]) == _plain_name(name):
                raise ValueError(
                    f"in {self._table}, the row of {name} has the key of "
                    f"{self._record.rows[key]['student']}; "
                    "if only some columns were sorted, undo that"
                )

    def _labelled(self, name: str) -> list[str]:
        keys = []
        for key, label in self._labels.items():
            shown = self._record.rows.get(key, {}).get("student", label)
            if _plain_name(self._record.typed(key).get("student", shown)) == _plain_name(name):
                keys.append(key)
        return keys

    def _with_alias(self, name: str) -> list[str]:
        keys = []
        for key in self._labels:
            student = self._record.students[key]
            if _plain_name(name) in map(_plain_name, [self._labels[key], *student.aliases]):
                keys.append(key)
        return keys

    def _listed_as(self, name: str) -> list[str]:
        match = self._matcher.name(name)
        if match.is_ambiguous:
            raise ValueError(
                f"in {self._table}, {name} could be {self._matcher.described(match)}; "
                "put the ID in place of the name"
            )
        keys = self._matcher.rows_of(match) if match.people else []
        # A row that is typed into grades.csv takes the place of an absent student's empty one.
        return [key for key in keys if self._record.students[key].handed_in or not self._is_main]

    @cached_property
    def _matcher(self) -> Matcher:
        return Matcher(self._record)

    def _is_made_from_latest(self, key: str, row: Row, stamps: Row) -> bool:
        """Whether nothing in a row of unknown version shows it to be older than the record's."""
        latest = self._record.rows.get(key)
        if not (latest and self._is_main):
            return False
        if stamps and stamps != stamps_in(latest, self._record.assignment):
            return False
        awaiting = [title for title, cell in row.items() if cell == AWAITING]
        return all(latest.get(title) == AWAITING for title in awaiting)

    def _rebuilt_from_stamps(self, key: str, row: Row, stamps: Row) -> Row:
        """The grader's own row, as it was at the grading that this row's key cell describes.

        The stamps say what each code question then earned, and which written answers were blank.
        """
        written = gradebook.untouched(self._record.students[key], self._labels[key])
        written["key"] = row["key"]
        for question in self._record.assignment.questions:
            stamp = stamps[question.name]
            if not question.is_written or stamp == BLANK:
                written[question.name] = stamp
        if self._is_sum_for_code(row.get("autograded", ""), marks=written):
            written["autograded"] = row["autograded"]
        if row["student"] == written["name"]:  # a label gains an ID when a namesake turns up
            written["student"] = row["student"]
        return written

    def _rebuilt_without_stamps(self, key: str, row: Row) -> Row:
        """The grader's own row as it is now, for want of any sign of how it was."""
        written = gradebook.untouched(self._record.students[key], self._labels[key])
        written["key"] = NO_VERSION
        if self._is_sum_for_code(row.get("autograded", ""), marks=row):
            written["autograded"] = row["autograded"]
        return written

    def _is_sum_for_code(self, cell: str, marks: Row) -> bool:
        """Whether a cell is the sum of these marks for code, and so was not typed by anyone."""
        questions = self._record.assignment.coded
        amounts = [number(marks.get(question.name, "")) or 0 for question in questions]
        return number(cell) == round(sum(amounts), 4)


def _conflict(other: Row, its_edits: Row, row: Row, edits: Row) -> str:
    """Why two rows of one table cannot both be the same student's, if they cannot."""
    name = row["student"]
    if bool(row.get("key")) != bool(other.get("key")):
        keyless = other if row.get("key") else row
        return (
            f"{keyless['student']} has a row with a key and a row with no key; "
            "if that is someone else, give them another name, and if not, use one row"
        )
    if row.get("key") and _plain_name(other["student"]) != _plain_name(name):
        names = f"{other['student']} and {name}"
        return f"{names} have the same key; empty it in the row that you added"
    if any(its_edits.get(title, cell) != cell for title, cell in edits.items()):
        return f"two rows give {name} different marks; delete one"
    return ""


def _plain_name(name: str) -> str:
    """A name, less what a spreadsheet takes from one that looks like a number."""
    return name.lstrip("0") if name.isdigit() else fold(name)
