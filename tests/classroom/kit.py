"""Masters, converted once, and a quick way to grade variations on their solutions."""

import functools
import inspect
import json
import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

from olp_course._notebook import parse
from olp_course._running.examiner import Examiner
from olp_course._running.grade import Grade
from olp_course._running.namespace import Namespace
from olp_course._setting.bundle import make_bundle, make_wheel
from olp_course._setting.master import convert

ROOT = Path(__file__).resolve().parents[2]
MASTERS = ROOT / "notebooks" / "assignments"
QUIZZES = MASTERS / "quizzes"
NAMES = ["1-prices", "2-ola", "3-concentration", "4-dla", "5-adwords", "6-project"]

wheel = functools.cache(make_wheel)


@functools.cache
def converted(name):
    return convert(MASTERS / f"{name}.ipynb", 2024, wheel()[0])


def write_bundle(name, path):
    path.write_bytes(make_bundle(converted(name).otter_zip, converted(name).assignment, wheel()))
    return path


def code(notebook):
    return list(parse(notebook.encode()).cells.values())


def compiled(assignment):
    names = {}
    cases = [case for question in assignment.questions for case in question.cases]
    exec(assignment.preamble + "\n".join(case.source for case in cases), names)
    return {case.name: names[case.name] for case in cases}


def answers(name, *edits):
    """The solutions' imports and graded cells, without the experiments, after these edits."""
    tests = compiled(converted(name).assignment).values()
    graded = "|".join({p for test in tests for p in inspect.signature(test).parameters})
    setup, *others = code(converted(name).solutions)
    cells = [
        setup,
        *(cell for cell in others if re.search(rf"(?m)^(def |class )?({graded})\b", cell)),
    ]
    for old, new in edits:
        assert sum(cell.count(old) for cell in cells) == 1, old
        cells = [cell.replace(old, new) for cell in cells]
    return cells


def solutions(name):
    """What the solutions define."""
    names = {}
    exec("\n".join(answers(name)), names)
    return SimpleNamespace(**names)


def grade_here(name, cells, *, seed=2024, only=None):
    """Run the real tests in this process: the same marks as a worker gives, much sooner."""
    assignment = converted(name).assignment
    questions = [question for question in assignment.questions if only in (None, question.name)]
    return _grade(replace(assignment, seed=seed, questions=tuple(questions)), cells)


def with_its_callers(name, asked, cells, *, seed=7):
    """Grade a question, and the later ones that call its answer, by the tests that carry marks."""
    assignment = converted(name).assignment
    chosen = []
    for question in assignment.coded:
        defined = rf"(?m)^(def |class )?{question.names[0]}\b"
        model = next(cell for cell in answers(name) if re.search(defined, cell))
        calls = [rf"\b{answer}\(" for earlier in chosen for answer in earlier.names]
        if question.name == asked or any(re.search(call, model) for call in calls):
            hidden = tuple(case for case in question.cases if case.points)
            chosen.append(replace(question, cases=hidden))
    return _grade(replace(assignment, seed=seed, questions=tuple(chosen)), cells)


def _grade(assignment, cells):
    names = {"__name__": "__main__"}
    for cell in cells:
        exec(cell, names)
    examiner = Examiner(assignment, Namespace(names, assignment.names))
    return Grade(assignment, dict(examiner.outcomes({})))


def lost(grade):
    """The names of the code questions that fall short."""
    return [q.name for q in grade.assignment.coded if grade.marks(q) < q.points]


def notebook(cells):
    blank = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    cells = [blank | {"source": cell.splitlines(keepends=True)} for cell in cells]
    fields = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(fields, ensure_ascii=False)
