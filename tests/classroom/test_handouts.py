"""What students are given: in step with the masters, able to run alone, and free of answers."""

import io
import json
import re
import zipfile

import nbformat
import pygments
import pytest
from nbclient import NotebookClient
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

import olp
from olp.cli import main
from olp_course._notebook import parse
from olp_course._running.grading import _is_another_edition
from tests.classroom.kit import MASTERS, NAMES, ROOT, code, converted, wheel, write_bundle
from tests.classroom.leaks import leaks, leaks_in_folder, sources
from tests.classroom.quiz import read_table

HANDOUTS = ROOT / "book" / "assignments"


def test_there_are_six_masters_and_six_handouts():
    for folder in (MASTERS, HANDOUTS):
        assert sorted(path.stem for path in folder.glob("*.ipynb")) == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_the_handout_is_what_its_master_makes(name):
    committed = (HANDOUTS / f"{name}.ipynb").read_text(encoding="utf-8")
    remedy = "run: olp assign notebooks/assignments --handouts-only --output book/assignments"
    assert json.loads(committed) == json.loads(converted(name).handout), remedy


@pytest.mark.parametrize("name", NAMES)
def test_the_master_is_stored_executed_and_has_written_work_with_rubrics(name):
    cells = nbformat.read(MASTERS / f"{name}.ipynb", 4).cells
    assert all(cell.execution_count for cell in cells if cell.cell_type == "code")
    questions = converted(name).assignment.questions
    assert sum(question.points for question in questions) == 40
    rubrics = [cell.source for cell in cells if "| Rubric | Points |" in cell.source]
    totals = [sum(map(int, re.findall(r"(?m)\| (\d+) \|$", rubric))) for rubric in rubrics]
    assert totals == [question.points for question in questions if not question.cases] == [8, 8]


@pytest.mark.parametrize("name", NAMES)
def test_the_handout_holds_no_secret_and_no_output(name):
    assert len(leaks(sources(converted(name).solutions))) > 5, (
        "the search must be able to find some"
    )
    handout = (HANDOUTS / f"{name}.ipynb").read_text(encoding="utf-8")
    assert leaks(sources(handout) + handout) == []
    assert not any(cell.get("outputs") for cell in json.loads(handout)["cells"])


@pytest.mark.parametrize("name", NAMES)
def test_the_handout_says_how_to_install_and_what_the_grader_has(name):
    text = sources(converted(name).handout)
    # No shell of Windows expands `*`, and `pip` itself may not be on the path there.
    assert re.findall(r"(?m)^.*pip install jupyterlab.*$", text) == [
        f"python -m pip install jupyterlab {wheel()[0]}"
    ]
    assert "It has NumPy, SciPy, Matplotlib" in text
    assert "must not change the arrays" in text and "earns no marks" in text
    assert "`olp/paper.py`" in text and "Pasting from it will not be enough" in text
    assert "shadow price" in text


@pytest.mark.parametrize("name", NAMES)
def test_the_first_cell_says_when_the_package_is_too_old(name, monkeypatch):
    first = code(converted(name).handout)[0]
    for new_enough in (olp.__version__, "0.10.0", "1.0.0rc1"):
        monkeypatch.setattr(olp, "__version__", new_enough)
        exec(first, {})
    advice = f"too old.*pip install {re.escape(wheel()[0])}"
    monkeypatch.setattr(olp, "__version__", "0.1.9")
    with pytest.raises(ImportError, match=advice):
        exec(first, {})
    monkeypatch.delattr(olp, "__version__")  # as in the first two releases
    with pytest.raises(ImportError, match=advice):
        exec(first, {})


@pytest.mark.parametrize("name", NAMES)
def test_a_handout_is_not_taken_for_another_edition_of_itself(name):
    handout = parse(converted(name).handout.encode())
    assert not _is_another_edition(handout, converted(name).assignment)


@pytest.mark.slow
def test_an_earlier_releases_handout_is_not_marked_down_in_silence(tmp_path):
    kept = {"first-release.zip": "2-ola/007.ipynb", "graded-folders.zip": "second/Ada.ipynb"}
    for release, handout in kept.items():
        with zipfile.ZipFile(ROOT / "tests" / "cli" / release) as archive:
            old = archive.read(handout)
        (tmp_path / "class").mkdir(exist_ok=True)
        (tmp_path / "class" / handout.rpartition("/")[2]).write_bytes(old)
    bundle, output = write_bundle("2-ola", tmp_path / "bundle.zip"), tmp_path / "grades"
    assert main(["grade", str(bundle), str(tmp_path / "class"), "--output", str(output)]) == 0
    rows = read_table(output / "grades.csv").values()
    assert sorted(row["autograded"] for row in rows) == ["0", "7"]
    assert all("another edition" in row["notes"] for row in rows)


def test_the_wheel_holds_no_secret():
    with zipfile.ZipFile(io.BytesIO(wheel()[1])) as archive:
        names = archive.namelist()
        text = "".join(archive.read(name).decode(errors="replace") for name in names)
    assert "olp_course/_student/checks.py" in names
    assert not [name for name in names if name.endswith(".ipynb")]
    assert leaks(text) == []


def test_the_search_of_the_site_would_find_a_highlighted_solution(tmp_path):
    solution = next(cell for cell in code(converted("4-dla").solutions) if "def dla" in cell)
    page = pygments.highlight(solution, PythonLexer(), HtmlFormatter())
    (tmp_path / "page.html").write_text(page, encoding="utf-8")
    assert leaks_in_folder(tmp_path)


@pytest.mark.slow
def test_a_download_runs_in_an_empty_folder_and_its_checks_answer(tmp_path):
    handout = nbformat.read(HANDOUTS / "2-ola.ipynb", 4)
    stub = next(cell for cell in handout.cells if cell.source.startswith("def sample_size"))
    stub.source = stub.source.replace("raise NotImplementedError", "return np.ceil(epsilon * n)")
    NotebookClient(handout, resources={"metadata": {"path": tmp_path}}).execute()
    printed = [out.get("text", "") for cell in handout.cells for out in cell.get("outputs", [])]
    assert "FAILED  rounding up: Rounding error has cost a bid." in "".join(printed)
