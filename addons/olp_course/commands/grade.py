"""`olp grade`: submissions into a table of marks, feedback, and pages for the marker."""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from olp._support.output import write
from olp.cli._options import adder, at_least
from olp_course.commands.marks import add_site_options, apply_site_options, require_extra


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "grade",
        help="grade a class's submissions",
        description="Grade submissions, and add them to any earlier results. This runs the "
        "students' code on this machine, with your permissions and no sandbox.",
    )
    add, whose = adder(parser), adder(parser.add_mutually_exclusive_group())
    add("bundle BUNDLE", "a zip file that `olp assign` made", type=Path)
    work = "a course site's zip file, or a folder with a notebook or sub-folder for each student"
    add("folder SUBMISSIONS", work, type=Path)
    add("--output FOLDER", "where to write (default: grades/ASSIGNMENT)", type=Path)
    add("--overwrite", "replace earlier results, but for what you typed")
    whose("--student NAME", "whose submission this is, if there is only one")
    whose("--same-people", "replace earlier work under the same names")
    add_site_options(parser)
    add("--jobs J", "students at once", type=at_least(1), default=1)
    time = "processor time for each statement and each test"
    add("--time-limit SECONDS", time, type=at_least(1), default=60)
    add("--memory-limit MB", "memory for each submission", type=at_least(300), default=2000)
    parser.set_defaults(handler=_grade)


def _grade(args: argparse.Namespace) -> int:
    require_extra()
    from tqdm import tqdm

    from olp_course import _notebook
    from olp_course._assignment import Assignment
    from olp_course._marking.answers import with_prompts
    from olp_course._marking.identity import newcomers
    from olp_course._marking.intake import grade_student
    from olp_course._marking.results import OURS, Results
    from olp_course._names import printable
    from olp_course._running.supervisor import Limits
    from olp_course._sites.roster import Roster

    assignment = Assignment.from_bundle(args.bundle)
    output = args.output or Path("grades", assignment.name)
    ours = (args.bundle, args.class_list, args.moodle, output, *output.parents)
    ours += tuple(output / name for name in OURS)
    limits = Limits(args.time_limit, args.memory_limit)

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        roster = Roster(assignment, Path(scratch))
        found = roster.find(args.folder, {path.resolve() for path in ours if path})
        assignment = with_prompts(assignment, _notebook.readable(s.notebook for s in found))
        results = Results.before_grading(output, assignment, args.overwrite)
        apply_site_options(args, results)
        owner = args.student and printable(args.student)
        students = newcomers(results.record, found, args.folder, owner, args.same_people)
        output.mkdir(parents=True, exist_ok=True)
        enclosed: dict[str, Path] = {}
        pool = ThreadPoolExecutor(args.jobs)
        try:
            pairs = zip(students, found, strict=True)
            jobs = [pool.submit(grade_student, student, work, limits) for student, work in pairs]
            for job in tqdm(as_completed(jobs), "Grading", len(jobs), unit="student", disable=None):
                enclosed |= job.result()
        finally:
            limits.cancelled.set()
            pool.shutdown(cancel_futures=True)

        results.add(students, afresh=args.overwrite)
        noted = sum(bool(student.grade.notes) for student in students)
        print(f"Submissions: {len(students)}, of which {noted} with something in the notes column")
        if roster.ignored:
            listing = "".join(f"{line}\n" for line in roster.ignored)
            write(output / "ignored.txt", listing.encode(errors="replace"))
            print(f"Ignored:     {len(roster.ignored)}, listed in {output / 'ignored.txt'}")
        else:
            (output / "ignored.txt").unlink(missing_ok=True)
        results.update(enclosed=enclosed)
    print(*results.summary(), sep="\n")
    return 0
