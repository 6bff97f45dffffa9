"""`olp grade` on one unlucky class, with real workers."""

import contextlib
import csv
import signal
import subprocess
import sys
import time

import psutil
import pytest

from olp.cli import main
from olp_course._notebook import parse
from olp_course._running import grading
from olp_course._running.supervisor import Limits
from tests.classroom.kit import answers, converted, notebook, write_bundle

NAME = "1-prices"
BOUND = "best_y = np.clip(rewards - demands @ prices, 0, None)"
# It stops at 1 GB by itself, so that a broken limit cannot starve the machine.
HOG = "import time; hoard = [b'x' * 10**7 for _ in range(100)]; time.sleep(60)"


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    return write_bundle(NAME, tmp_path_factory.mktemp("bundle") / "bundle.zip")


@pytest.fixture(scope="module")
def graded(bundle, tmp_path_factory):
    folder, output = tmp_path_factory.mktemp("class of 29"), tmp_path_factory.mktemp("marks")
    right = answers(NAME)
    untidy = ["%matplotlib inline\n" + right[0], f"!touch {folder}/.touched", "def (", "input()"]
    cells = {
        "Zoë Ångström (1)": [*untidy, "import sys; sys.exit()", *right[1:]],
        "=1+1": answers(NAME, ("-result.ineq", "result.ineq")),
        "loop": answers(NAME, (BOUND, "while True: pass")),
        "crash": answers(NAME, (BOUND, "import os; os._exit(3)")),
        "hog": [HOG, *right],
    }
    for student, sources in cells.items():
        (folder / f"{student}.ipynb").write_text(notebook(sources), encoding="utf-8")
    (folder / "corrupt.ipynb").write_text(notebook(right)[:200], encoding="utf-8")
    (folder / "wrong.ipynb").write_text(converted("2-ola").handout, encoding="utf-8")
    limits = ["--time-limit", "3", "--memory-limit", "500", "--jobs", "2"]
    assert main(["grade", str(bundle), str(folder), "--output", str(output), *limits]) == 0
    assert not (folder / ".touched").exists()
    with (output / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}, output


@pytest.mark.slow
def test_an_untidy_notebook_under_any_name_earns_full_marks(graded):
    row = graded[0]["Zoë Ångström (1)"]
    assert list(row.values())[1:10] == [
        "4",
        "3",
        "3",
        "7",
        "7",
        *["awaiting a person"] * 2,
        "24",
        "24",
    ]
    assert "Cell 3: Stopped by SyntaxError" in row["notes"]


@pytest.mark.slow
def test_a_formula_stays_text_and_feedback_holds_the_hint(graded):
    rows, output = graded
    assert rows["'=1+1"]["q1_program"] == "2"
    assert "A price is negative" in (output / "feedback/=1+1.txt").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(("student", "reason"), [("loop", " s."), ("crash", "exit code 3")])
def test_a_loop_or_a_crash_costs_one_question(graded, student, reason):
    row = graded[0][student]
    assert (row["q2_bound"], row["autograded"]) == ("0", "21")
    assert row["notes"].startswith("q2_bound: the answer") and reason in row["notes"]


@pytest.mark.slow
def test_a_cell_that_takes_the_memory_is_left_out(graded):
    row = graded[0]["hog"]
    assert row["autograded"] == "24"
    assert row["notes"] == "Cell 1 took more than 500 MB of memory, and was left out."


@pytest.mark.slow
@pytest.mark.parametrize(("student", "reason"), [("corrupt", "damaged"), ("wrong", "of 2-ola")])
def test_an_unusable_file_costs_the_submission_but_not_the_written_marks(graded, student, reason):
    row = graded[0][student]
    assert (row["autograded"], row["q7_proof"]) == ("0", "awaiting a person")
    assert reason in row["notes"]


@pytest.mark.thorough
def test_a_sleeping_cell_is_stopped_and_endless_crashes_are_given_up(monkeypatch):
    monkeypatch.setattr(grading, "_MOST_ATTEMPTS", 2)
    crash = "import os; os._exit(1)"
    cells = parse(notebook(["import time; time.sleep(600)", crash, crash]).encode())
    grade = grading.grade_notebook(converted(NAME).assignment, cells, Limits(1))
    slept, crashed, given_up = grade.notes
    assert "still waiting" in slept and "crashed" in crashed and "given up" in given_up


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM"])
def test_stopping_the_grader_leaves_no_worker_and_no_table(bundle, tmp_path, stop):
    mark = tmp_path / ".started"
    cell = f"open({str(mark)!r}, 'w').close()\nimport time; time.sleep(200)"
    (tmp_path / "slow.ipynb").write_text(notebook([cell]), encoding="utf-8")
    # A shell's background job starts with Ctrl-C ignored.
    start = (
        "import signal; signal.signal(2, signal.default_int_handler); import olp.cli as c; c.main()"
    )
    command = [sys.executable, "-c", start, "grade", bundle, tmp_path]
    grader = psutil.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
    try:
        while not mark.exists():
            assert grader.poll() is None
            time.sleep(0.1)
        (worker,) = grader.children()
        grader.send_signal(getattr(signal, stop))
        grader.wait(60)
    finally:
        if grader.is_running():
            grader.kill()
    deadline = time.monotonic() + 60
    with contextlib.suppress(psutil.NoSuchProcess):
        while worker.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.1)
    assert not list(tmp_path.rglob("*.csv"))


def test_bad_input_is_refused_in_one_line_and_marks_are_kept(bundle, tmp_path, capsys):
    def refusal(*arguments):
        assert main(["grade", *map(str, arguments), "--output", str(tmp_path / "out")]) == 2
        (line,) = capsys.readouterr().err.splitlines()
        return line

    assert "no submissions" in refusal(bundle, tmp_path)
    assert "not a folder" in refusal(bundle, tmp_path / "absent")
    (tmp_path / "a.ipynb").touch()
    assert "not a bundle" in refusal(tmp_path / "a.ipynb", tmp_path)
    (tmp_path / "out").mkdir()
    (tmp_path / "out/grades.csv").write_text("marks for the proofs")
    assert "--overwrite" in refusal(bundle, tmp_path)
    assert (tmp_path / "out/grades.csv").read_text() == "marks for the proofs"

    assert (
        main(
            ["grade", str(bundle), str(tmp_path), "--output", str(tmp_path / "out"), "--overwrite"]
        )
        == 0
    )
    printed = capsys.readouterr()
    assert "Submissions: 1," in printed.out, "the output is no student"
    assert "1/1" not in printed.err, "no progress bar in a log file"
