"""What instructors have kept from the first release still works.

first-release.zip holds what that release wrote under seed 5: two bundles, less their wheels; its
handout of assignment 2 (007.ipynb) and handouts with its solutions typed in (Zoë.ipynb); its
grades for assignment 2; and that assignment's master. Never make it again with a later release.
"""

import json
import re
import zipfile
from pathlib import Path

import pytest

from olp.cli import main
from tests.classroom.quiz import read_table, write_table

pytestmark = pytest.mark.slow
TABLE = Path("grades/grades.csv")


@pytest.fixture(autouse=True)
def kept(tmp_path, monkeypatch):
    with zipfile.ZipFile(Path(__file__).with_name("first-release.zip")) as archive:
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)


def test_its_bundle_grades_its_handouts_and_its_table_keeps_its_columns_and_marks():
    before = read_table(TABLE)
    before["Zoë"] |= {"q6_experiment": "6.5", "q7_proof": "8"}
    before["Absent"] = before["007"] | {"student": "Absent", "q6_experiment": "1"}
    write_table(TABLE, before)
    assert main(["grade", "bundles/2-ola.zip", "2-ola", "--output", "grades"]) == 0

    after = read_table(TABLE)
    for student in ("Zoë", "Absent"):
        assert list(after[student].items())[:11] == list(before[student].items())
    assert (after["Zoë"]["total"], after["007"]["total"]) == ("38.5", "0")
    assert after["007"]["q6_experiment"] == after["007"]["q7_proof"] == "blank"
    page = Path("grades/written/q7_proof.html").read_text(encoding="utf-8")
    assert "What OLA cannot do" in page and "Rubric" in page and "Half of the stock" in page


@pytest.mark.thorough
def test_its_project_is_scored_as_it_was():
    assert main(["grade", "bundles/6-project.zip", "6-project", "--output", "project"]) == 0
    assert read_table(Path("project/grades.csv"))["Zoë"]["autograded"] == "24"
    assert read_table(Path("project/leaderboard.csv"))["Zoë"]["rank"] == "1"


def test_its_master_makes_the_same_handout_but_for_the_version():
    assert main(["assign", "masters", "--handouts-only", "--output", "."]) == 0
    made, kept = (json.loads(Path(p).read_bytes()) for p in ("2-ola.ipynb", "2-ola/007.ipynb"))
    assert made["metadata"] == kept["metadata"]
    cells = zip(made["cells"], kept["cells"], strict=True)
    ((now, before),) = [("".join(a["source"]), "".join(b["source"])) for a, b in cells if a != b]
    assert re.sub(r"(?s)\nif .*too old.*    \)\n\n", "", now) == before
