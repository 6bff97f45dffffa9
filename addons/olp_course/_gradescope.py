"""The grader as Gradescope runs it: one submission in, one results.json out.

Every bundle imports `main` from here, through `olp.classroom`, so this file keeps its name.
"""

import json
import tempfile
from pathlib import Path
from typing import Any

from olp._support.output import write
from olp_course import _notebook
from olp_course._assignment import AWAITING, MANIFEST, Assignment
from olp_course._running.grading import Grade, grade_notebook
from olp_course._running.supervisor import Limits
from olp_course._sites.exchange import Upload
from olp_course._sites.roster import Roster

# By default Gradescope gives 768 MB and 600 s, which must cover this process and its start too.
LIMITS = Limits(megabytes=550, deadline=540)
_UNFINISHED = "Grading was cut short. The tests that had not finished read `Not run`."


def main(root: Path) -> None:
    """Grade what is in `root`, which is /autograder on Gradescope."""
    assignment = Assignment.from_json((root / "source" / MANIFEST).read_bytes())

    def report(grade: Grade, notes: tuple[str, ...] = (_UNFINISHED,)) -> None:
        write(root / "results/results.json", json.dumps(results(grade, notes)).encode())

    report(Grade(assignment))
    with tempfile.TemporaryDirectory() as scratch:
        upload = Upload(root / "submission", "", "Gradescope", "")
        found = Roster(assignment, Path(scratch)).submission([upload])
        try:
            notebook = _notebook.read(found.notebook)
        except ValueError as error:
            grade = Grade(assignment, notes=[f"Not graded: {error}."])
        else:
            grade = grade_notebook(assignment, notebook, LIMITS, found.files, progress=report)
    report(grade, tuple(found.notes))


def results(grade: Grade, notes: tuple[str, ...] = ()) -> dict[str, Any]:
    written = [f"{question.name}: {AWAITING}" for question in grade.assignment.written]
    tests = [
        {
            "name": f"{question.name}: {case.title}",
            "score": grade.earned(question, case),
            "max_score": case.points,
            "output": grade.outcome(case).message,
            "output_format": "text",
            "visibility": "after_published" if case.hidden else "visible",
        }
        for question in grade.assignment.questions
        for case in question.cases
    ]
    # Gradescope ranks by the bare number, so digits that are only noise must go.
    digits = 2 if grade.entry and grade.entry.rounds else 4
    return {
        "output": "\n".join([*notes, *grade.notes, *written]),
        "output_format": "text",  # or it would be read as HTML
        "tests": tests,
        "leaderboard": [{"name": k, "value": round(v, digits)} for k, v in grade.scores.items()],
    }
