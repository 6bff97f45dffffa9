"""Whatever is typed either counts or is named, through any edits, regradings and merges.

Every typed value is unique, so the test can follow it without knowing how tables are merged.
"""

import contextlib
import io
import os
import random
import re
from itertools import count
from pathlib import Path

import pytest

from tests.classroom.quiz import QUIZ, TAKE, TWICE, read_table, work, write_files, write_table
from tests.cli.marking import FOLDER, TABLE, grade, lines, marks, write_workbook

WORKBOOK, COPIES = FOLDER / "grades.xlsx", (Path("ann.csv"), Path("ben.csv"))
MARKS = [question.name for question in QUIZ.questions]
NUMBERS = [*MARKS, "q3", "q4", "adjustment", "total", "autograded"]
TEXTS = ["q3 comment", "adjustment comment", "notes", "name", "id", "section"]
TOKEN = re.compile(r"-?\d\.\d{3}7|é\d+é|^99\d{4}$")


class Week:
    """The markers' tables, as they stand in their spreadsheets, and what the test expects."""

    def __init__(self, seed):
        self.rng, self.serial = random.Random(seed), count(1)
        self.tables = {}
        self.unread = {}  # for each table, what was typed in it since it was last read
        self.counting = set()  # each a student's key, a column and a value
        self.owners = {}
        self.withdrawn = set()  # from the table, as it was last written
        self.overtyped = {}  # for each table, the values that were removed by someone who saw them
        self.hand_in("liwei_17_900_quiz.ipynb")
        self.hand_in("liwei_18_901_quiz.ipynb")
        self.run(grade)

    def hand_in(self, name):
        code = self.rng.choice([(TAKE, TWICE), (TAKE,)])
        proof = self.rng.choice(["", "By induction.", "By contradiction."])
        write_files(Path("class"), {name: work(*code, proof=proof)})

    def save(self, path):
        if path == WORKBOOK:
            write_workbook(self.tables[path])
            os.utime(path, (self.rng.choice([0, 2**31]),) * 2)  # older than the table, or newer
        else:
            rows = self.rng.sample(list(self.tables[path].items()), len(self.tables[path]))
            write_table(path, dict(rows), encoding=self.rng.choice(["utf-8-sig", "utf-16"]))

    def type_something(self):
        path = self.rng.choice([TABLE, *self.tables])
        key = self.rng.choice(sorted(self.tables[path])[:2])
        column, number = self.rng.choice(NUMBERS + TEXTS), next(self.serial)
        value = f"é{number}é" if column in TEXTS else f"{self.rng.randrange(1, 7)}.{number:03}7"
        value = f"99{number:04}" if column == "id" else value
        value = self.rng.choice([value] * 5 + [""])
        for row in self.tables[path].values():
            row.setdefault(column, "")
        seen = {(key, column, old) for old in TOKEN.findall(self.tables[path][key][column])}
        self.overtyped[path] |= seen
        self.withdrawn |= seen if path == TABLE and self.is_as_written else set()
        self.unread[path] -= seen
        self.tables[path][key][column] = value
        if value:
            self.unread[path].add((key, column, value))
            self.owners[value] = key
        self.save(path)

    def copy(self, source, target):
        self.tables[target] = {key: dict(row) for key, row in self.tables[source].items()}
        self.unread[target] = set(self.unread[source])
        self.overtyped[target] = set(self.overtyped[source])
        self.save(target)

    def take_a_copy(self):
        self.copy(TABLE, self.rng.choice([WORKBOOK, *COPIES]))

    def save_an_old_copy_over_the_table(self):
        if old := [path for path in COPIES if path in self.tables]:
            self.copy(self.rng.choice(old), TABLE)
            self.withdrawn, self.is_as_written = set(), False

    def merge(self):
        self.run(
            marks, *(path for path in COPIES if path in self.tables and self.rng.random() < 0.6)
        )

    def grade_again(self):
        self.hand_in(self.rng.choice(["liwei_17_900_quiz.ipynb", "berg_19_902_quiz.ipynb"]))
        self.run(lambda: grade("class", *self.rng.choice([[], ["--overwrite"]])))

    def run(self, command, *copies):
        with contextlib.redirect_stdout(io.StringIO()) as output:
            assert command(*map(str, copies)) in (0, 1)
        printed = output.getvalue()
        rows = {row["key"][:9]: row for row in read_table(TABLE).values()}
        read = [path for path in (TABLE, WORKBOOK, *copies) if path in self.tables]
        typed = set().union(*(self.unread[path] for path in read))
        removed = set().union(*(self.overtyped[path] for path in read))

        for key, column, value in (self.counting - removed) | (typed - removed):
            assert value in rows[key].get(column, "") or value in printed, (column, value)
        for key, column, value in self.withdrawn if read == [TABLE] else ():
            assert value not in rows[key].get(column, ""), "what is withdrawn must go"
        self.counting = {
            (key, column, value)
            for key, row in rows.items()
            for column in {*NUMBERS, *TEXTS} - {"total"}
            for value in TOKEN.findall(row.get(column, ""))
        }
        assert all(self.owners[value] == key for key, _, value in self.counting), "another's mark"
        self.check_totals(rows, printed)
        self.tables[TABLE], self.withdrawn, self.is_as_written = rows, set(), True
        for path in (TABLE, *read):
            self.unread[path] = set()
            if path not in COPIES:  # a copy's empty cell withdraws once it is saved over the table
                self.overtyped[path] = set()

    def check_totals(self, rows, printed):
        sent = [float(line[-1]) for line in lines("canvas.csv")[2:]]
        right = []
        for row in rows.values():
            cells = [row[name].replace("blank", "0") for name in MARKS] + [row["adjustment"] or "0"]
            feedback = (FOLDER / f"feedback/{row['student']}.txt").read_text("utf-8")
            named = re.search(rf"Check {re.escape(row['student'])}, (total|autograded): ", printed)
            if "awaiting a person" in cells or named:
                assert "Total:" not in feedback and (named or not row["total"])
                continue
            assert row["autograded"] in ("7.5", "24")
            right.append(total := sum(map(float, cells)))
            told = re.search(r"Total: (\S+)", feedback)[1]
            assert float(row["total"]) == float(told) == pytest.approx(total)
            assert row["q3 comment"] in feedback and row["adjustment comment"] in feedback
        assert sent == pytest.approx(right)


MORE_SEEDS = [pytest.param(seed, marks=pytest.mark.thorough) for seed in range(10, 25)]


@pytest.mark.parametrize("seed", [*range(10), *MORE_SEEDS])
def test_whatever_is_typed_counts_or_is_named(quiz, seed):
    week = Week(seed)
    steps = [week.type_something] * 12 + [week.take_a_copy, week.merge] * 2
    steps += [week.grade_again, week.save_an_old_copy_over_the_table]
    for _ in range(60):
        week.rng.choice(steps)()
    week.merge()
    assert week.counting
