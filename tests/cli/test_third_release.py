"""What instructors have kept from the third release opens whole.

third-release.zip holds what that release wrote: its bundle of assignment 2 under seed 5, less the
wheel; its handout with the solutions typed in (Ada.ipynb); and graded folders, with marks and
adjustments typed in. In third/split, one student has two rows. Never make it again with a later
release.
"""

import json
import runpy
import shutil
import zipfile
from pathlib import Path

import pytest

from olp.cli import main
from tests.classroom.quiz import read_table, write_table

TYPED = ["q1", "q3", "q4", "q4 comment", "notes", "adjustment", "adjustment comment", "total"]


@pytest.fixture(autouse=True)
def kept(tmp_path, monkeypatch):
    with zipfile.ZipFile(Path(__file__).with_name("third-release.zip")) as archive:
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)


def typed(folder):
    rows = read_table(Path(folder, "grades.csv")).values()
    return {row["id"]: [row[title] for title in TYPED] for row in rows}


@pytest.mark.parametrize("site", ["canvas", "moodle"])
def test_its_marks_and_adjustments_survive_totalling_and_grading_again(quiz, site):
    folder = f"third/{site}"
    before = typed(folder)
    assert main(["marks", folder]) == 0
    assert typed(folder) == before
    assert main(["grade", "quiz.zip", site, "--output", folder]) == 0
    assert typed(folder) == before


def test_its_record_alone_restores_the_table():
    before = typed("third/canvas")
    assert before["1741"] == ["7.5", "6", "7", "Say why.", "Was ill.", "-4", "Two days late.", "33"]
    Path("third/canvas/grades.csv").unlink()
    assert main(["marks", "third/canvas"]) == 0
    assert typed("third/canvas") == before


SPLIT = Path("third/split/grades.csv")


def mended():
    """Zoë's one row, and her line for Canvas."""
    rows = read_table(SPLIT)
    assert list(rows) == ["Berg, Zoë", "Li, Wei", "Ray, Bo"]
    cells = [rows["Berg, Zoë"][title] for title in ("autograded", "q1", "q3", "q4", "id", "total")]
    assert f"1742,,,,{cells[-1]}" in Path("third/split/canvas.csv").read_text("utf-8")
    return cells, rows["Berg, Zoë"]["recheck"]


def test_a_split_student_is_named_with_the_remedy(capsys):
    assert main(["marks", "third/split"]) == 1
    assert "Berg, Zoë's; delete the row whose work should not count" in capsys.readouterr().out
    assert len(read_table(SPLIT)) == 4


@pytest.mark.parametrize(
    ("deleted", "autograded", "total"), [("bergzoë", "24", "26.5"), ("Berg, Zoë", "7.5", "10")]
)
def test_a_split_student_is_mended_by_deleting_a_row(deleted, autograded, total):
    rows = read_table(SPLIT)
    del rows[deleted]
    write_table(SPLIT, rows)
    for _ in range(2):
        main(["marks", "third/split"])
        cells, recheck = mended()
        assert cells == [autograded, "5", "3", "2", "1742", total]
        assert ("q4 was 2 in the row of bergzoë" in recheck) == (deleted == "bergzoë")


def test_a_split_student_is_mended_by_grading_her_again(quiz):
    again = ["grade", "quiz.zip", "mail/quiz.ipynb", "--output", "third/split"]
    assert main([*again, "--student", "Berg, Zoë"]) == 0
    assert mended() == (["24", "5", "3", "2", "1742", "26.5"], "q4 has changed")


def test_a_row_that_it_let_in_under_an_ambiguous_name_stops_nothing(capsys):
    record = json.loads(Path("third/split/record.json").read_bytes())
    record["class_list"]["people"].append({"name": "Berg, Zoë", "id": "9", "ids": ["9"]})
    Path("third/split/record.json").write_text(json.dumps(record))
    assert main(["marks", "third/split"]) == 1
    assert "Berg, Zoë, who could be any of 2" in capsys.readouterr().out


@pytest.mark.slow
def test_its_bundle_grades_its_handout():
    before = read_table(Path("third/ola/grades.csv"))["Ada"]
    assert main(["grade", "2-ola.zip", "Ada.ipynb", "--output", "third/ola"]) == 0
    after = read_table(Path("third/ola/grades.csv"))["Ada"]
    assert before["total"] == after["total"] == "24"


@pytest.mark.slow
def test_its_bundle_runs_as_gradescope_runs_it():
    shutil.unpack_archive("2-ola.zip", "autograder/source")
    Path("autograder/submission").mkdir()
    shutil.copy("Ada.ipynb", "autograder/submission")
    runpy.run_path("autograder/source/run_otter.py")
    results = json.loads(Path("autograder/results/results.json").read_bytes())
    assert sum(test["score"] for test in results["tests"]) == 24
