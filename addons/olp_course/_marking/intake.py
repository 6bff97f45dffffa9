"""One submission on its way into the record: its code is tested, and its answers are laid out."""

from collections.abc import Mapping
from pathlib import Path

from olp_course import _notebook
from olp_course._marking import pages, render
from olp_course._marking.answers import MISPLACED, enclosures, written_answers
from olp_course._marking.record import BLANK, Student
from olp_course._running.grading import grade_notebook
from olp_course._running.supervisor import Limits
from olp_course._sites.submission import Submission


def grade_student(student: Student, submission: Submission, limits: Limits) -> dict[str, Path]:
    """Fill in the student, and return the files to which their answers link, by address."""
    assignment = student.grade.assignment
    files = submission.files
    links = pages.link_addresses(student.key, files) if assignment.written else {}
    try:
        notebook = _notebook.read(submission.notebook)
    except ValueError as error:
        reason = f"Not graded: {error}."
        student.grade.note(reason)
        shown = "\n".join([render.remark(reason), *pages.enclosed_html(files, links)])
        student.answers = {question.name: shown for question in assignment.written}
    else:
        _grade(student, notebook, files, links, limits)
    student.grade.notes = submission.notes + student.grade.notes
    return {address: files[name] for name, address in links.items()}


def _grade(
    student: Student,
    notebook: _notebook.Notebook,
    files: Mapping[str, Path],
    links: Mapping[str, str],
    limits: Limits,
) -> None:
    assignment = student.grade.assignment
    answers = written_answers(assignment, notebook)
    cells = [cell for answer in answers.values() for cell in answer.cells]
    without_output = {cell.name for cell in cells if not cell.stored.get("outputs")}
    student.grade = grade_notebook(assignment, notebook, limits, files, without_output)

    for name, answer in answers.items():
        is_blank = answer.is_blank and not enclosures(files)
        student.digests[name] = BLANK if is_blank else answer.digest(files)
        student.answers[name] = pages.answer_html(answer, files, student.grade.outputs, links)
        if answer.doubt == MISPLACED:
            student.grade.notes.append(f"{name}: {answer.doubt}")
