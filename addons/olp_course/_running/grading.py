"""Grading one notebook. If a step kills the worker, a new worker starts again without that step."""

from collections import Counter
from collections.abc import Callable, Container, Mapping
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from olp_course._assignment import POINTS_LINE, Assignment, Question
from olp_course._notebook import Notebook
from olp_course._running.grade import Grade
from olp_course._running.job import Job
from olp_course._running.supervisor import CELLS_SHARE, TOO_SLOW, Attempt, Limits, attempt
from olp_course._student.checks import CaseResult

_MOST_ATTEMPTS = 15


def grade_notebook(
    assignment: Assignment,
    notebook: Notebook,
    limits: Limits,
    files: Mapping[str, Path] = {},
    recorded: Container[str] = (),
    progress: Callable[[Grade], None] = lambda grade: None,
    answers_only: bool = False,
) -> Grade:
    """Run a notebook beside its `files`, keep what its `recorded` cells show, and test it.

    `progress` is told the grade so far after each test. With `answers_only`, only the statements
    that seem to go into the answers are run.
    """
    grade = Grade(assignment, notes=_warnings(notebook, assignment))
    report = partial(_take_report, grade, progress)
    to_record = [cell for cell in notebook.cells if cell in recorded]
    job = Job(assignment.to_json(), notebook.cells, to_record, answers_only)

    spent = 0.0
    for _ in range(_MOST_ATTEMPTS):
        if spent > CELLS_SHARE * limits.submission_seconds:
            job.answers_only = True
            grade.note("Time ran short, so only the statements that the tests need were run again.")
        job.known = {test: asdict(outcome) for test, outcome in grade.outcomes.items()}
        result = attempt(job, files, limits, spent, report)
        if result.stage == "done":
            break
        if result.stage == "cell":
            _get_past_statement(result, job, grade)
        elif result.stage == "test":
            _get_past_test(result, job, grade)
        spent = result.spent
        # With no tests at all, another worker is still wanted for what the cells show.
        tests_are_done = bool(assignment.cases) and _is_complete(grade)
        if tests_are_done or spent >= limits.submission_seconds:
            break

    _note_failures(grade)
    return grade


def _warnings(notebook: Notebook, assignment: Assignment) -> list[str]:
    warnings = []
    if notebook.assignment not in (None, assignment.name):
        warnings.append(f"This is the handout of {notebook.assignment}, not {assignment.name}.")
    elif _is_another_edition(notebook, assignment):
        warnings.append(
            f"This is another edition of the handout of {assignment.name}: its questions are not "
            "this bundle's, so the marks may be too low. Grade it with the bundle made with it."
        )
    if notebook.warning:
        warnings.append(notebook.warning)
    return warnings


def _is_another_edition(notebook: Notebook, assignment: Assignment) -> bool:
    """Whether the notebook's prompts offer points that the assignment's questions do not."""
    prompts = {cell.source for cell in notebook.contents if not cell.is_code}
    offered = Counter(map(float, POINTS_LINE.findall("\n".join(prompts))))
    ours = Counter(question.points for question in assignment.questions)
    return not offered <= ours


def _take_report(
    grade: Grade, progress: Callable[[Grade], None], kind: str, subject: str, detail: Any = None
) -> None:
    """Put what a worker has found into the grade."""
    if kind == "note":
        grade.note(subject)
    elif kind == "outputs":
        grade.outputs[subject] = detail
    else:
        grade.outcomes[subject] = CaseResult(**detail)
        progress(grade)


def _get_past_statement(stopped: Attempt, job: Job, grade: Grade) -> None:
    """Have the next worker leave out the statement that stopped this one."""
    if stopped.ending == TOO_SLOW:  # the fault of the whole notebook, and not of this statement
        return
    grade.note(f"{stopped.step.capitalize()} {stopped.ending}, and was left out.")
    job.left_out.append(stopped.step)


def _get_past_test(stopped: Attempt, job: Job, grade: Grade) -> None:
    """Have the next worker try the test with stand-ins or, failing that, forfeit its question."""
    if stopped.step in grade.outcomes:  # it was stopped in a retry, so its outcome stands
        return
    question = grade.assignment.question_of(stopped.step)
    if _has_stand_ins(question, grade.assignment) and question.name not in job.with_all_stand_ins:
        job.with_all_stand_ins.append(question.name)  # an earlier answer may be to blame
        return
    forfeit = CaseResult(False, f"the answer {stopped.ending}.", forfeits=True)
    for case in question.cases:
        grade.outcomes.setdefault(case.name, forfeit)


def _has_stand_ins(question: Question, assignment: Assignment) -> bool:
    return bool(assignment.model) and question != assignment.coded[0]


def _is_complete(grade: Grade) -> bool:
    return len(grade.outcomes) == len(grade.assignment.cases)


def _note_failures(grade: Grade) -> None:
    """Tell the instructor of each failure that is more than a wrong answer."""
    for test, outcome in grade.outcomes.items():
        if outcome.forfeits or "MemoryError" in outcome.message:
            grade.note(f"{grade.assignment.question_of(test).name}: {outcome.message}")
    if not _is_complete(grade):
        grade.note("Grading was given up: the notebook crashed or overran too often.")
