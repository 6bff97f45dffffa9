"""On Gradescope a run that passes a limit is killed, and has only what it wrote before."""

import json

import pytest

from olp_course import _gradescope
from olp_course._assignment import MANIFEST
from olp_course._running import grading, supervisor
from olp_course._running.supervisor import Limits
from tests.classroom.quiz import QUIZ, TAKE, TWICE, work, write_files

pytestmark = pytest.mark.slow


def run(root, **submission):
    files = {f"submission/{name.replace('_', '.')}": text for name, text in submission.items()}
    _gradescope.main(write_files(root, files | {f"source/{MANIFEST}": QUIZ.to_json()}))
    return written(root)


def written(root):
    results = json.loads((root / "results/results.json").read_bytes())
    assert results["output_format"] == "text"
    return [test["score"] for test in results["tests"]], results["output"]


def test_a_helper_module_is_imported(tmp_path):
    scores, _ = run(tmp_path, a_ipynb=work("from mine import take", TWICE), mine_py=TAKE)
    assert scores == [7.5, 16.5]


def test_no_notebook_gives_a_reason(tmp_path):
    scores, output = run(tmp_path, a_pdf="%PDF", b_pdf="%PDF")
    assert scores == [0, 0] and "no notebook was handed in" in output


def test_results_are_written_before_the_first_test_and_after_each(tmp_path, monkeypatch):
    seen = []

    def attempt(job, files, limits, spent, report, attempt=grading.attempt):
        seen.append(written(tmp_path))
        return attempt(job, files, limits, spent, lambda *event: (report(*event), look()))

    def look():
        seen.append(written(tmp_path))

    monkeypatch.setattr(grading, "attempt", attempt)
    assert "cut short" not in run(tmp_path, a_ipynb=work())[1]
    assert [scores for scores, _ in seen] == [[0, 0], [7.5, 0], [7.5, 16.5]]
    assert all("cut short" in output for _, output in seen)


@pytest.mark.thorough
def test_slow_experiments_leave_time_for_the_tests(tmp_path, monkeypatch):
    monkeypatch.setattr(_gradescope, "LIMITS", Limits(deadline=60))
    monkeypatch.setattr(grading, "CELLS_SHARE", 0.1)
    monkeypatch.setattr(supervisor, "CELLS_SHARE", 0.1)
    experiments = ["import time", *["time.sleep(1)"] * 100]
    scores, output = run(tmp_path, a_ipynb=work(*experiments, TAKE, TWICE))
    assert scores == [7.5, 16.5] and "Time ran short" in output


def test_an_answer_is_stopped_short_of_gradescopes_memory(tmp_path):
    # It stops at 1 GB by itself, so that a broken limit cannot starve the machine.
    hog = "def twice(stock):\n    hoard = [b'x' * 10**7 for _ in range(100)]\n    time.sleep(60)"
    scores, output = run(tmp_path, a_ipynb=work("import time", TAKE, hog))
    assert scores == [7.5, 0] and "more than 550 MB" in output
