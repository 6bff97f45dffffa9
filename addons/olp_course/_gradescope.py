"""The grader as Gradescope runs it: one submission in, one results.json out.

Every bundle imports `main` from here, through `olp.classroom`, so this file keeps its name.
"""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from olp._support.output import write
from olp_course import _notebook
from olp_course._assignment import AWAITING, MANIFEST, Assignment, GraderTest, Question
from olp_course._running.grade import Grade
from olp_course._running.grading import grade_notebook
from olp_course._running.supervisor import Limits
from olp_course._sites.exchange import Upload
from olp_course._sites.roster import Roster

# By default Gradescope gives 768 MB and 600 s, which must cover this process and its start too.
LIMITS = Limits(megabytes=550, deadline=540)
_UNFINISHED = "Grading was cut short. The tests that had not finished read `Not run`."


def main(root: Path) -> None:
    """Grade what is in `root`, which is /autograder on Gradescope."""
    assignment = Assignment.from_json((root / "source" / MANIFEST).read_bytes())

    def save(grade: Grade, notes: Sequence[str] = (_UNFINISHED,)) -> None:
        write(root / "results/results.json", json.dumps(_results(grade, notes)).encode())

    save(Grade(assignment))
    with tempfile.TemporaryDirectory() as scratch:
        upload = Upload(root / "submission", file="", site="Gradescope", name="")
        submission = Roster(assignment, Path(scratch)).submission([upload])
        try:
            notebook = _notebook.read(submission.notebook)
        except ValueError as error:
            grade = Grade(assignment, notes=[f"Not graded: {error}."])
        else:
            grade = grade_notebook(assignment, notebook, LIMITS, submission.files, progress=save)
    save(grade, submission.notes)


def _results(grade: Grade, notes: Sequence[str]) -> dict[str, Any]:
    assignment = grade.assignment
    written = [f"{question.name}: {AWAITING}" for question in assignment.written]
    tests = [_test(grade, asked, case) for asked in assignment.coded for case in asked.cases]
    return {
        "output": "\n".join([*notes, *grade.notes, *written]),
        "output_format": "text",  # or it would be read as HTML
        "tests": tests,
        "leaderboard": _leaderboard(grade),
    }


def _test(grade: Grade, question: Question, case: GraderTest) -> dict[str, Any]:
    output = grade.outcome(case).message
    if rounding := grade.rounding(question, case):
        output = f"{output} The mark is {rounding}.".strip()
    return {
        "name": f"{question.name}: {case.title}",
        "score": grade.earned(question, case),
        "max_score": case.points,
        "output": output,
        "output_format": "text",
        "visibility": "after_published" if case.hidden else "visible",
    }


def _leaderboard(grade: Grade) -> list[dict[str, Any]]:
    # Gradescope ranks by the bare number, so digits that are only noise must go.
    is_noisy = grade.entry is not None and grade.entry.rounds
    digits = 2 if is_noisy else 4
    return [{"name": name, "value": round(value, digits)} for name, value in grade.scores.items()]
