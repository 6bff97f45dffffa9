"""`olp grade`: submissions into a table of marks, feedback, and pages for the marker."""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import TYPE_CHECKING, Any

from olp._support.output import write
from olp.cli._options import adder, at_least
from olp_course.commands._shared import add_site_options, apply_site_options, require_extra

if TYPE_CHECKING:  # the rest is imported on use, so that `olp --help` needs no extra
    from olp_course._marking.record import Student
    from olp_course._marking.results import Results
    from olp_course._sites.submission import Submission


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "grade",
        help="grade a class's submissions",
        description="Grade submissions, and add them to any earlier results. This runs the "
        "students' code on this machine, with your permissions and no sandbox.",
    )
    add = adder(parser)
    add("bundle BUNDLE", "a zip file that `olp assign` made", type=Path)
    work = "a course site's zip file, or a folder with a notebook or sub-folder for each student"
    add("folder SUBMISSIONS", work, type=Path)
    add("--output FOLDER", "where to write (default: grades/ASSIGNMENT)", type=Path)
    add("--overwrite", "replace earlier results, but for what you typed")
    add_one_of = adder(parser.add_mutually_exclusive_group())
    add_one_of("--student NAME", "whose submission this is, by name or ID, if there is only one")
    add_one_of("--same-people", "replace earlier work under the same names")
    add_site_options(parser)
    add("--jobs J", "students at once", type=at_least(1), default=1)
    time = "processor time for each statement and each test"
    add("--time-limit SECONDS", time, type=at_least(1), default=60)
    add("--memory-limit MB", "memory for each submission", type=at_least(300), default=2000)
    parser.set_defaults(handler=_grade)


def _grade(args: argparse.Namespace) -> int:
    require_extra()
    from olp_course import _notebook
    from olp_course._assignment import Assignment
    from olp_course._marking.answers import with_prompts
    from olp_course._marking.folder import IGNORED
    from olp_course._marking.results import Results
    from olp_course._marking.summary import summary
    from olp_course._sites.roster import Roster

    assignment = Assignment.from_bundle(args.bundle)
    output = args.output or Path("grades", assignment.name)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        roster = Roster(assignment, Path(scratch))
        submissions = roster.find(args.folder, _not_submissions(args, output))
        notebooks = _notebook.readable(submission.notebook for submission in submissions)
        assignment = with_prompts(assignment, notebooks)
        results = Results.before_grading(output, assignment, args.overwrite)
        apply_site_options(args, results)
        students = _authors(args, submissions, results)

        # Whatever could stop the command has been checked by now, and nothing has been written.
        output.mkdir(parents=True, exist_ok=True)
        linked_files = _grade_each(args, students, submissions)
        results.add(students, afresh=args.overwrite)
        noted = sum(bool(student.grade.notes) for student in students)
        print(f"Submissions: {len(students)}, of which {noted} with something in the notes column")
        _list_ignored(roster.ignored, output / IGNORED)
        results.update(linked_files=linked_files)
    print(summary(results))
    return 0


def _not_submissions(args: argparse.Namespace, output: Path) -> set[Path]:
    """The command's own inputs and outputs, which may lie among the submissions."""
    from olp_course._marking.folder import OURS

    paths = [args.bundle, args.class_list, args.moodle, output, *output.parents]
    paths += [output / name for name in OURS]
    return {path.resolve() for path in paths if path}


def _authors(
    args: argparse.Namespace, submissions: list["Submission"], results: "Results"
) -> list["Student"]:
    """An ungraded student for each submission, with the key of the row that it will fill."""
    from olp_course._marking import identity
    from olp_course._names import printable

    record = results.preview()
    new = [identity.ungraded(record.assignment, work, args.folder) for work in submissions]
    if args.student is None:
        return identity.in_their_rows(new, record, args.same_people)
    student = identity.in_row_of(printable(args.student), new, record)
    results.chosen_row = student.key
    return [student]


def _grade_each(
    args: argparse.Namespace, students: list["Student"], submissions: list["Submission"]
) -> dict[str, Path]:
    """Grade each student, and return the files to which the marker's pages link."""
    from tqdm import tqdm

    from olp_course._marking.intake import grade_student
    from olp_course._running.supervisor import Limits

    limits = Limits(args.time_limit, args.memory_limit)
    linked_files: dict[str, Path] = {}
    pool = ThreadPoolExecutor(args.jobs)
    try:
        pairs = zip(students, submissions, strict=True)
        jobs = [pool.submit(grade_student, student, work, limits) for student, work in pairs]
        for job in tqdm(as_completed(jobs), "Grading", len(jobs), unit="student", disable=None):
            linked_files |= job.result()
    finally:
        limits.cancelled.set()
        pool.shutdown(cancel_futures=True)
    return linked_files


def _list_ignored(ignored: list[str], path: Path) -> None:
    if ignored:
        write(path, "".join(f"{line}\n" for line in ignored).encode(errors="replace"))
        print(f"Ignored:     {len(ignored)}, listed in {path}")
    else:
        path.unlink(missing_ok=True)
