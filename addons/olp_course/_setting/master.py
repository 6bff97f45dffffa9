"""From a master notebook to a handout, solutions and an autograder, by way of Otter Assign."""

import ast
import codecs
import io
import locale
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZipFile

import nbformat
import otter.assign
from nbformat import NotebookNode
from otter.assign.blocks import BlockType, get_cell_config, is_block_boundary_cell
from otter.assign.utils import AssignNotebookFormatException
from otter.test_files.exception_test import ExceptionTestFile

import olp
from olp_course._assignment import (
    CODE_PLACEHOLDER,
    TEXT_PLACEHOLDER,
    Assignment,
    GraderTest,
    Question,
)
from olp_course._gradescope import LIMITS

_RULES_PLACEHOLDER = "<!-- GRADER RULES -->"
_RULES = f"""\
**The grader** runs your notebook from the top, and then tests what it has defined. It has NumPy, \
SciPy, Matplotlib, pandas, Numba, ipywidgets, tqdm, joblib and `olp`, and it ignores \
`!pip install`. A `.py` file of your own can be imported if you hand it in beside the notebook.

- A statement that fails is skipped, and the rest of its cell still runs.
- A statement or a test is stopped after {LIMITS.seconds} seconds, or at {LIMITS.megabytes} MB of \
memory. If a test is stopped, its question earns nothing.
- Keep the names of the functions that you are asked for. If you define one twice, the last is \
graded.
- A mistake is charged to the question that has it, and not to later ones that call its answer.
- Part of a test's points is rounded to two decimals, and your feedback says when that was done.
- Put each written answer under its question, leave the heading as it is, and save the notebook \
with its figures showing."""
# The check is spelled out in the notebook, since an old `olp` has no function for it, or even a
# version.
_VERSION_CHECK = """\
import olp

if [int(part) for part in getattr(olp, "__version__", "0").split(".")[:2]] < {needed}:
    raise ImportError(
        "The installed olp is too old: this notebook needs version {version} or later. Run "
        "`python -m pip install {wheel}`, then restart the kernel."
    )
"""
_LONGEST_LINE = 100  # of the code that is written into a handout
_DEFINITIONS = (ast.Import, ast.ImportFrom, ast.FunctionDef, ast.ClassDef, ast.Assign)
_OTTER_SETTINGS = """\
# ASSIGNMENT CONFIG
name: "{name}"
init_cell: false
export_cell: false
show_question_points: true
tests: {{ok_format: false, files: true}}
overwrite_requirements: true
requirements: ["otter-grader[grading]=={otter}", psutil, numba, "/autograder/source/{wheel}"]
"""


@dataclass(frozen=True)
class Converted:
    assignment: Assignment
    handout: str
    solutions: str
    otter_zip: bytes


class _Place(NamedTuple):
    """Where a cell of a master stands."""

    cell: NotebookNode
    question: dict[str, Any]  # the settings of its question, or none if it is outside them all
    part: str  # "outside", "prompt", "solution" or "tests"


def convert(path: Path, seed: int, wheel: str) -> Converted:
    """Split a master. `wheel` is the file name under which the autograder will find `olp`."""
    master = _read(path)
    _prepare(master, path.stem, wheel)
    try:
        handout, solutions, otter_zip = _through_otter(master)
    except (AssignNotebookFormatException, AssertionError, ValueError) as error:
        raise ValueError(f"Otter cannot read the master {path}: {error}") from None

    questions = _questions(master, ZipFile(io.BytesIO(otter_zip)))
    for cell in handout.cells:
        if cell.cell_type == "code":
            cell.source = _with_placeholders(cell.source)
    solutions.cells = [cell for cell in solutions.cells if cell.source != TEXT_PLACEHOLDER]
    for notebook in (handout, solutions):
        _insert_public_tests(notebook, questions)
        _tidy_cells(notebook)

    handout_cells = tuple(cell.source for cell in handout.cells)
    return Converted(
        assignment=Assignment(path.stem, seed, questions, _model_code(master), handout_cells),
        handout=nbformat.writes(handout) + "\n",
        solutions=nbformat.writes(solutions) + "\n",
        otter_zip=otter_zip,
    )


def _prepare(master: NotebookNode, name: str, wheel: str) -> None:
    """Add what every master needs: the grader's rules, a check of the version, and settings."""
    for cell in master.cells:
        cell.source = cell.source.replace(_RULES_PLACEHOLDER, _RULES)
        cell.source = re.sub(r"olp_book-\S+\.whl", wheel, cell.source)
    _insert_version_check(master, wheel)
    settings = _OTTER_SETTINGS.format(name=name, otter=otter.__version__, wheel=wheel)
    master.cells.insert(0, nbformat.v4.new_raw_cell(settings))


def _through_otter(master: NotebookNode) -> tuple[NotebookNode, NotebookNode, bytes]:
    """The handout, the solutions and the autograder, as Otter Assign makes them."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve()
        nbformat.write(master, folder / "master.ipynb")
        _run_otter(folder / "master.ipynb")
        handout = nbformat.read(folder / "student/master.ipynb", 4)
        solutions = nbformat.read(folder / "autograder/master.ipynb", 4)
        return handout, solutions, next(folder.glob("autograder/*.zip")).read_bytes()


def _insert_version_check(master: NotebookNode, wheel: str) -> None:
    """Put the check in place of the first code cell's `import olp`, or else in a new first cell."""
    major, minor = map(int, olp.__version__.split(".")[:2])
    check = _VERSION_CHECK.format(needed=[major, minor], version=f"{major}.{minor}", wheel=wheel)
    first = next((cell for cell in master.cells if cell.cell_type == "code"), None)
    if first and re.search("(?m)^import olp$", first.source):
        first.source = re.sub("(?m)^import olp$", check, first.source, count=1)
    else:
        master.cells.insert(0, nbformat.v4.new_code_cell(check))


def _run_otter(master: Path) -> None:
    """Run Otter Assign, which writes the tests in the locale's encoding and so needs UTF-8."""
    if codecs.lookup(locale.getpreferredencoding(False)).name == "utf-8":
        otter.assign.main(str(master), str(master.parent), no_run_tests=True)
    else:
        _run_otter_in_utf8_process(master)


def _run_otter_in_utf8_process(master: Path) -> None:
    call = f"from {__name__} import Path, _run_otter; _run_otter(Path({str(master)!a}))"
    done = subprocess.run([sys.executable, "-X", "utf8", "-c", call], capture_output=True)
    if done.returncode:
        last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        _, _, message = last_line.partition(": ")  # after the name of the exception
        raise ValueError(message or last_line)


def _read(path: Path) -> NotebookNode:
    try:
        master = nbformat.reads(path.read_text(encoding="utf-8-sig"), 4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise ValueError(f"{path} is not a Jupyter notebook") from None
    if not any(is_block_boundary_cell(cell, BlockType.QUESTION) for cell in master.cells):
        raise ValueError(f"{path} is not a master: it has no raw cell `# BEGIN QUESTION`")
    return master


def _places(master: NotebookNode) -> Iterator[_Place]:
    question: dict[str, Any] = {}
    part = "outside"
    for cell in master.cells:
        if is_block_boundary_cell(cell, BlockType.QUESTION):
            question, part = get_cell_config(cell), "prompt"
        elif is_block_boundary_cell(cell, BlockType.QUESTION, end=True):
            question, part = {}, "outside"
        elif is_block_boundary_cell(cell, BlockType.SOLUTION):
            part = "solution"
        elif is_block_boundary_cell(cell, BlockType.TESTS):
            part = "tests"
        yield _Place(cell, question, part)


def _questions(master: NotebookNode, otter_zip: ZipFile) -> tuple[Question, ...]:
    questions = []
    for name, group in groupby(_places(master), lambda place: place.question.get("name")):
        if name is None:
            continue
        places = list(group)
        settings = places[0].question
        prompt = _prose(places, "prompt")
        if settings.get("manual"):
            model = _prose(places, "solution")
            questions.append(Question(name, settings.get("points", 0), (), prompt, model))
        else:
            cases = _tests(master, otter_zip, name)
            questions.append(Question(name, sum(case.points for case in cases), cases, prompt))
    return tuple(questions)


def _prose(places: list[_Place], part: str) -> str:
    cells = [place.cell for place in places if place.part == part]
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def _model_code(master: NotebookNode) -> str:
    """The code of the model answers: what the master defines, but for tests and experiments."""
    definitions = []
    for cell, question, part in _places(master):
        if cell.cell_type == "code" and part != "tests" and not question.get("manual"):
            with suppress(SyntaxError):  # a cell of magics
                statements = ast.parse(cell.source).body
                definitions += [node for node in statements if isinstance(node, _DEFINITIONS)]
    return "\n".join(map(ast.unparse, definitions))


def _tests(master: NotebookNode, otter_zip: ZipFile, question: str) -> tuple[GraderTest, ...]:
    path = f"tests/{question}.py"
    if path not in otter_zip.namelist():
        raise ValueError(f"question {question} has no tests; add some, or mark it `manual: true`")
    tests = []
    for case in ExceptionTestFile.from_string(otter_zip.read(path).decode()).test_cases:
        name = case.body.test_func.__name__
        tests.append(GraderTest(name, case.points, case.hidden, _source(master, name)))
    return tuple(tests)


def _source(master: NotebookNode, name: str) -> str:
    """A test as the master spells it: Otter's copy has lost its layout."""
    cells = [cell.source for cell in master.cells if cell.cell_type == "code"]
    found = [source for source in cells if re.search(rf"^def {name}\(", source, re.MULTILINE)]
    if len(found) > 1:
        raise ValueError(f"two tests are called {name}; give each its own name")
    return ast.get_source_segment(found[0], ast.parse(found[0]).body[0]) or ""


def _with_placeholders(source: str) -> str:
    """Replace Otter's `...`, which runs silently, with something that the checks can recognise."""
    source = re.sub(r"(?m)^( +)\.\.\.$", r"\1raise NotImplementedError  # your code here", source)
    return re.sub(r"(?m)^\.\.\.$", CODE_PLACEHOLDER, source)


def _insert_public_tests(notebook: NotebookNode, questions: tuple[Question, ...]) -> None:
    """Put the public tests in place of Otter's calls, so that the notebook needs no other file."""
    by_call = {f'grader.check("{question.name}")': question for question in questions}
    for cell in notebook.cells:
        if question := by_call.get(cell.source.strip()):
            cell.source = _check_cell(question)
            cell.metadata.update(tags=["hide-input"], jupyter={"source_hidden": True})
            cell.metadata.mystnb = {"code_prompt_show": "Show the public checks"}


def _tidy_cells(notebook: NotebookNode) -> None:
    """Remove Otter's comments and the empty cells, and give the rest IDs that do not vary."""
    for cell in notebook.cells:
        cell.source = re.sub(r"<!-- (BEGIN|END) QUESTION -->", "", cell.source).strip()
    notebook.cells = [cell for cell in notebook.cells if cell.source]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"


def _check_cell(question: Question) -> str:
    public = [case for case in question.cases if not case.hidden]
    if not public:
        return ""
    call = f"classroom.check({', '.join(case.name for case in public)})"
    if len(call) > _LONGEST_LINE:
        one_to_a_line = "".join(f"    {case.name},\n" for case in public)
        call = f"classroom.check(\n{one_to_a_line})"
    tests = "\n\n\n".join(case.source for case in public)
    return f"# Run this cell to check your answer.\n{tests}\n\n\n{call}"
