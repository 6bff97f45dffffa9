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
NO_VERSION = "unknown"  # the key cell of a version that has been worked out without any stamps


class Ownership:
    """Tells whose each row of one table is. The table `is_main` if it is grades.csv."""

    def __init__(self, record: Record, table: str, is_main: bool) -> None:
        self._record = record
        self._table = table
        self._is_main = is_main
        self._labels = record.labels()
        self._read: dict[str, list[tuple[Row, Row]]] = {}  # each row so far with its edits, by key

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
        """The version of the row from which this one was made."""
        if row.get("key") in self._record.history:
            return self._record.history[row["key"]]
        if key not in self._labels:
            return {}
        stamps = stamps_in(row, self._record.assignment)
        if not self._is_made_from_latest(key, row, stamps):
            return self._before_any_typing(key, row, stamps)
        latest = self._record.rows[key]
        if stamps:
            return latest
        return latest | {"student": row["student"]}  # that is how it was found, so it is no edit

    def check(self, key: str, row: Row, edits: Row) -> None:
        """Refuse a table in which one person's marks might go to another."""
        name = row["student"]
        if "student" in edits and key in self._record.rows:
            others = [r["student"] for k, r in self._record.rows.items() if k != key]
            if _plain_name(name) in map(_plain_name, others):
                raise ValueError(
                    f"in {self._table}, the row of {name} has the key of "
                    f"{self._record.rows[key]['student']}; "
                    "if only some columns were sorted, undo that"
                )
        for twin, its_edits in self._read.setdefault(key, []):
            if conflict := _conflict(twin, its_edits, row, edits):
                raise ValueError(f"in {self._table}, {conflict}")
        self._read[key].append((row, edits))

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

    def _before_any_typing(self, key: str, row: Row, stamps: Row) -> Row:
        """The row as the grader would have written it, when the answers had these stamps."""
        coded = [question.name for question in self._record.assignment.coded]
        written = gradebook.untouched(self._record.students[key], self._labels[key])
        for name, stamp in stamps.items():
            if name in coded or stamp == BLANK:
                written[name] = stamp

        marks = written if stamps else row
        autograded = sum(number(marks.get(name, "")) or 0 for name in coded)
        if number(row.get("autograded", "")) == round(autograded, 4):
            written["autograded"] = row["autograded"]
        if not stamps or row["student"] == written["name"]:
            written["student"] = row["student"]
        written["key"] = row["key"] if stamps else NO_VERSION
        return written


def _conflict(twin: Row, its_edits: Row, row: Row, edits: Row) -> str:
    """Why two rows of one table cannot both be the same student's, if they cannot."""
    name = row["student"]
    if bool(row.get("key")) != bool(twin.get("key")):
        keyless = twin if row.get("key") else row
        return (
            f"{keyless['student']} has a row with a key and a row with no key; "
            "if that is someone else, give them another name, and if not, use one row"
        )
    if row.get("key") and _plain_name(twin["student"]) != _plain_name(name):
        return f"{twin['student']} and {name} have the same key; empty it in the row that you added"
    if any(its_edits.get(title, cell) != cell for title, cell in edits.items()):
        return f"two rows give {name} different marks; delete one"
    return ""


def _plain_name(name: str) -> str:
    """A name, less what a spreadsheet takes from one that looks like a number."""
    return name.lstrip("0") if name.isdigit() else fold(name)
