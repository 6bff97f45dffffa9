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
from typing import Any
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
- Put each written answer under its question, leave the heading as it is, and save the notebook \
with its figures showing."""
# It cannot call on the package, which may be too old to have the check, or even a version.
_VERSION_CHECK = """\
import olp

if [int(part) for part in getattr(olp, "__version__", "0").split(".")[:2]] < {needed}:
    raise ImportError(
        "The installed olp is too old: this notebook needs version {version} or later. Run "
        "`python -m pip install {wheel}`, then restart the kernel."
    )
"""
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


def convert(path: Path, seed: int, wheel: str) -> Converted:
    """Split a master. `wheel` is the file name under which the autograder will find `olp`."""
    master = _read(path)
    settings = _OTTER_SETTINGS.format(name=path.stem, otter=otter.__version__, wheel=wheel)
    for cell in master.cells:
        cell.source = cell.source.replace(_RULES_PLACEHOLDER, _RULES)
        cell.source = re.sub(r"olp_book-\S+\.whl", wheel, cell.source)
    _check_version_first(master, wheel)
    master.cells.insert(0, nbformat.v4.new_raw_cell(settings))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve()
        nbformat.write(master, folder / "master.ipynb")
        try:
            _split(folder / "master.ipynb")
        except (AssignNotebookFormatException, AssertionError, ValueError) as error:
            raise ValueError(f"Otter cannot read the master {path}: {error}") from None
        otter_zip = next(folder.glob("autograder/*.zip")).read_bytes()
        handout = nbformat.read(folder / "student/master.ipynb", 4)
        solutions = nbformat.read(folder / "autograder/master.ipynb", 4)

    questions = _questions(master, ZipFile(io.BytesIO(otter_zip)))
    for cell in handout.cells:
        if cell.cell_type == "code":
            cell.source = _with_prompts(cell.source)
    solutions.cells = [cell for cell in solutions.cells if cell.source != TEXT_PLACEHOLDER]
    texts = _finished(handout, questions), _finished(solutions, questions)
    given = tuple(cell.source for cell in handout.cells)
    assignment = Assignment(path.stem, seed, questions, _model(master), given)
    return Converted(assignment, *texts, otter_zip)


def _check_version_first(master: NotebookNode, wheel: str) -> None:
    needed = [int(part) for part in olp.__version__.split(".")[:2]]
    check = _VERSION_CHECK.format(needed=needed, version="{}.{}".format(*needed), wheel=wheel)
    first = next((cell for cell in master.cells if cell.cell_type == "code"), None)
    if first and re.search("(?m)^import olp$", first.source):
        first.source = re.sub("(?m)^import olp$", check, first.source, count=1)
    else:
        master.cells.insert(0, nbformat.v4.new_code_cell(check))


def _split(master: Path) -> None:
    """Run Otter Assign, which writes the tests in the locale's encoding and so needs UTF-8."""
    if codecs.lookup(locale.getpreferredencoding(False)).name == "utf-8":
        otter.assign.main(str(master), str(master.parent), no_run_tests=True)
        return
    call = f"from {__name__} import Path, _split; _split(Path({str(master)!a}))"
    done = subprocess.run([sys.executable, "-X", "utf8", "-c", call], capture_output=True)
    if done.returncode:
        last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ValueError(last_line.partition(": ")[2] or last_line)


def _read(path: Path) -> NotebookNode:
    try:
        master = nbformat.reads(path.read_text(encoding="utf-8-sig"), 4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise ValueError(f"{path} is not a Jupyter notebook") from None
    if not any(is_block_boundary_cell(cell, BlockType.QUESTION) for cell in master.cells):
        raise ValueError(f"{path} is not a master: it has no raw cell `# BEGIN QUESTION`")
    return master


def _parts(master: NotebookNode) -> Iterator[tuple[dict[str, Any], str, NotebookNode]]:
    """Each cell, with the settings of its question, if any, and the part that it is in."""
    settings: dict[str, Any] = {}
    part = "outside"
    for cell in master.cells:
        if is_block_boundary_cell(cell, BlockType.QUESTION):
            settings, part = get_cell_config(cell), "prompt"
        elif is_block_boundary_cell(cell, BlockType.QUESTION, end=True):
            settings, part = {}, "outside"
        elif is_block_boundary_cell(cell, BlockType.SOLUTION):
            part = "solution"
        elif is_block_boundary_cell(cell, BlockType.TESTS):
            part = "tests"
        yield settings, part, cell


def _questions(master: NotebookNode, otter_zip: ZipFile) -> tuple[Question, ...]:
    questions = []
    for name, group in groupby(_parts(master), lambda item: item[0].get("name")):
        if name is None:
            continue
        cells = list(group)
        settings = cells[0][0]
        prompt, model = (
            "\n\n".join(c.source for _, p, c in cells if p == part and c.cell_type == "markdown")
            for part in ("prompt", "solution")
        )
        if settings.get("manual"):
            questions.append(Question(name, settings.get("points", 0), (), prompt, model))
        else:
            cases = _tests(master, otter_zip, name)
            questions.append(Question(name, sum(case.points for case in cases), cases, prompt))
    return tuple(questions)


def _model(master: NotebookNode) -> str:
    """What the master defines, apart from its tests and experiments."""
    definitions = []
    for settings, part, cell in _parts(master):
        if cell.cell_type == "code" and part != "tests" and not settings.get("manual"):
            with suppress(SyntaxError):  # a cell of magics
                body = ast.parse(cell.source).body
                definitions += [ast.unparse(n) for n in body if isinstance(n, _DEFINITIONS)]
    return "\n".join(definitions)


def _tests(master: NotebookNode, otter_zip: ZipFile, question: str) -> tuple[GraderTest, ...]:
    if f"tests/{question}.py" not in otter_zip.namelist():
        raise ValueError(f"question {question} has no tests; add some, or mark it `manual: true`")
    tests = ExceptionTestFile.from_string(otter_zip.read(f"tests/{question}.py").decode())
    named = ((case.body.test_func.__name__, case) for case in tests.test_cases)
    return tuple(GraderTest(name, c.points, c.hidden, _source(master, name)) for name, c in named)


def _source(master: NotebookNode, name: str) -> str:
    """A test as the master spells it: Otter's copy has lost its layout."""
    cells = [cell.source for cell in master.cells if cell.cell_type == "code"]
    found = [source for source in cells if re.search(rf"^def {name}\(", source, re.MULTILINE)]
    if len(found) > 1:
        raise ValueError(f"two tests are called {name}; give each its own name")
    return ast.get_source_segment(found[0], ast.parse(found[0]).body[0]) or ""


def _with_prompts(source: str) -> str:
    """Replace Otter's `...`, which runs silently, with something that the checks can recognise."""
    source = re.sub(r"(?m)^( +)\.\.\.$", r"\1raise NotImplementedError  # your code here", source)
    return re.sub(r"(?m)^\.\.\.$", CODE_PLACEHOLDER, source)


def _finished(notebook: NotebookNode, questions: tuple[Question, ...]) -> str:
    """Put the public tests into the notebook's cells, so that it runs under any name, alone."""
    checks = {f'grader.check("{question.name}")': question for question in questions}
    for cell in notebook.cells:
        cell.source = re.sub(r"<!-- (BEGIN|END) QUESTION -->", "", cell.source).strip()
        if cell.source in checks:
            cell.source = _check_cell(checks[cell.source])
            cell.metadata.update(tags=["hide-input"], jupyter={"source_hidden": True})
            cell.metadata.mystnb = {"code_prompt_show": "Show the public checks"}
    notebook.cells = [cell for cell in notebook.cells if cell.source]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return nbformat.writes(notebook) + "\n"


def _check_cell(question: Question) -> str:
    public = [case for case in question.cases if not case.hidden]
    if not public:
        return ""
    call = f"classroom.check({', '.join(case.name for case in public)})"
    if len(call) > 100:
        call = "classroom.check(\n" + "".join(f"    {case.name},\n" for case in public) + ")"
    tests = "\n\n\n".join(case.source for case in public)
    return f"# Run this cell to check your answer.\n{tests}\n\n\n{call}"
