"""The commands where files and pipes are in CP1252 unless told otherwise, as on Windows."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.classroom.kit import ROOT
from tests.classroom.quiz import QUIZ, bundle_of, read_table, work, write_files, write_table

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    settings = os.environ | {"PYTHONUTF8": "0", "PYTHONIOENCODING": "", "PYTHONPATH": str(ROOT)}
    if shutil.which("localedef"):
        folder = tmp_path_factory.mktemp("locales")
        make = ["localedef", "-f", "CP1252", "-i", "en_US", folder / "en_US.CP1252"]
        subprocess.run(make, capture_output=True)
        settings |= {"LOCPATH": str(folder), "LC_ALL": "en_US.CP1252"}
    ask = [sys.executable, "-c", "import locale; print(locale.getencoding())"]
    if b"1252" not in subprocess.check_output(ask, env=settings):
        pytest.skip("no CP1252 locale can be made here; on Debian, install `locales`")
    return settings


@pytest.fixture
def olp(environment, tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "olp.cli", *arguments]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        assert done.returncode == 0, done.stderr.decode("cp1252")
        return done.stdout.decode("cp1252")

    return run


@pytest.mark.thorough
def test_assign_reads_greek_and_expands_a_star(olp, tmp_path):
    with zipfile.ZipFile(ROOT / "tests/cli/first-release.zip") as archive:  # its tests have an ε
        archive.extract("masters/2-ola.ipynb", tmp_path)
        handout = archive.read("2-ola/007.ipynb")
    olp("assign", "masters/2-*.ipynb", "--handouts-only", "--output", ".")
    made = (tmp_path / "2-ola.ipynb").read_text(encoding="utf-8")
    assert "ε" in made
    cells = zip(json.loads(made)["cells"], json.loads(handout)["cells"], strict=True)
    (changed,) = [cell for cell, before in cells if cell != before]
    assert "too old" in "".join(changed["source"])


def test_verify_spells_out_what_the_pipe_lacks(olp):
    printed = olp("verify", "lemma-4")
    assert "<=" in printed and "\\u" not in printed


def test_run_reads_a_greek_column(olp, tmp_path):
    write_files(
        tmp_path, {"bids.csv": "reward,ε\n3,1\n5,1\n", "stock.csv": "resource,capacity\nε,1"}
    )
    printed = olp("run", "bids.csv", "--capacities", "stock.csv")
    assert "eps" in printed and "\\u" not in printed


def test_grade_and_marks_keep_greek(olp, tmp_path):
    helper = "def take(ε, δ):\n    return ε - δ"
    notebook = work("from mine import take\nraise ValueError('ε')", proof="ε ≤ 1")
    write_files(tmp_path, {"quiz.zip": bundle_of(QUIZ), "in/A/a.ipynb": notebook})
    write_files(tmp_path, {"in/A/mine.py": helper})
    olp("grade", "quiz.zip", "in", "--output", "out")
    row = read_table(tmp_path / "out/grades.csv")["A"]
    write_table(
        tmp_path / "out/grades.csv", {"A": row | {"q3": "1", "q4": "2", "q4 comment": "δ?"}}
    )
    olp("marks", "out")
    feedback = (tmp_path / "out/feedback/A.txt").read_text(encoding="utf-8")
    assert all(part in feedback for part in ("Total: 10.5 of 40", "ValueError: ε", "δ?"))
    assert "ε ≤ 1" in (tmp_path / "out/written/q4.html").read_text(encoding="utf-8")
