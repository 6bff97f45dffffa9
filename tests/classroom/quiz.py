"""A small assignment, and students' notebooks for it: enough to try the grader quickly."""

import csv
import json

from olp_course._assignment import (
    CODE_PLACEHOLDER,
    MANIFEST,
    TEXT_PLACEHOLDER,
    Assignment,
    GraderTest,
    Question,
)
from olp_course._running.examiner import Examiner
from olp_course._running.grade import Grade
from olp_course._running.namespace import Namespace
from tests.tables.samples import zipped

TAKE = "def take(stock, demand):\n    return stock - demand"
TWICE = "def twice(stock):\n    return take(stock, 1) + take(stock, 1)"
PLOT, PROOF = (
    "## Question 3: Plot it\n\n| Rubric | Points |\n|---|---|\n| Axes | 8 |",
    "## Question 4",
)
TESTS = {
    "take": "def test_take(take):\n    classroom.expect(take(np.ones(1), 3), [-2], 'Subtract.')",
    "twice": "def test_twice(twice):\n    classroom.expect(twice(np.full(1, 5.0)), [8], 'Add.')",
}
_TAKE = GraderTest("test_take", 7.5, False, TESTS["take"])
_TWICE = GraderTest("test_twice", 16.5, True, TESTS["twice"])
QUIZ = Assignment(
    "quiz",
    5,
    (
        Question("q1", 7.5, (_TAKE,), "## Question 1"),
        Question("q2", 16.5, (_TWICE,), "## Question 2"),
        Question("q3", 8, (), PLOT, "It rises like $\\sqrt n$."),
        Question("q4", 8, (), PROOF),
    ),
    model=f"{TAKE}\n{TWICE}",
    handout=(f"{PLOT}\n\n_Points:_ 8", "given = 1", CODE_PLACEHOLDER, TEXT_PLACEHOLDER),
)


def code(source, *outputs):
    return {"cell_type": "code", "source": source, "outputs": list(outputs)}


def text(source, **more):
    return {"cell_type": "markdown", "source": source, **more}


def work(*cells, plot=("It rises.",), proof="By induction."):
    """A notebook with this code, by default the right answers, and these written answers."""
    written = [text(QUIZ.handout[0]), code("given = 1"), code(CODE_PLACEHOLDER)]
    written += [text(cell) if isinstance(cell, str) else cell for cell in plot]
    written += [text(f"{PROOF}\n\n_Points:_ 8"), text(proof)]
    return json.dumps({"cells": [*map(code, cells or (TAKE, TWICE)), *written]})


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def bundle_of(assignment):
    return zipped({MANIFEST: assignment.to_json()})


def grade_in_process(assignment, notebook, *arguments):
    """Stands in for `grade_notebook` where the worker is not what is tested."""
    space = Namespace({}, assignment.names)
    for cell, source in notebook.cells.items():
        exec(source, space.names)
        space.notice(cell)
    return Grade(assignment, dict(Examiner(assignment, space).outcomes({})), space.notes)


def read_table(path, separator=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file, delimiter=separator)}


def write_table(path, rows, separator=",", encoding="utf-8-sig"):
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, next(iter(rows.values())), delimiter=separator)
        writer.writeheader()
        writer.writerows(rows.values())


DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
_RUN = "document.title='ran'"
HOSTILE = [
    f'<script>{_RUN}</script><img src=x onerror="{_RUN}"></div></section><style>*{{display:none}}',
    f"[link](javascript:{_RUN}) ![](picture.png) <iframe src='other.html'>",
    f"$\\href{{javascript:{_RUN}}}{{x}} \\style{{position:fixed}}{{y}}$",
    f"$\\text{{</math><script>{_RUN}</script>}}$",
    f'![" onload="{_RUN}](data:image/png;base64,{DOT})',
    code(
        f"'</pre><script>{_RUN}</script>'",
        {"data": {"text/html": f"<script>{_RUN}</script>", "application/javascript": _RUN}},
        {"data": {"image/svg+xml": f'<svg xmlns="http://www.w3.org/2000/svg" onload="{_RUN}"/>'}},
        {"data": {"image/png": f'" onerror="{_RUN}'}},
        {"data": {"text/markdown": f"<script>{_RUN}</script>"}},
        {"text": f"<script>{_RUN}</script>"},
    ),
]
