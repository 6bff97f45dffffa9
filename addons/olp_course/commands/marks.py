"""`olp marks`: check the marks that were typed, total them, and put them into the feedback."""

import argparse
from pathlib import Path
from typing import Any

from olp.cli._options import adder
from olp_course.commands._shared import add_site_options, apply_site_options, require_extra


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "marks",
        help="check and total the marks that you typed",
        description="Check the marks and comments typed into grades.csv, total each student, and "
        "put them into the feedback. No student's code is run. The exit code is 1 if a mark needs "
        "another look.",
    )
    add = adder(parser)
    add("folder FOLDER", "where `olp grade` wrote", type=Path)
    copy = "a copy of grades.csv with more marks in it, such as another marker's"
    add("tables TABLE", copy, nargs="*", type=Path)
    add_site_options(parser)
    parser.set_defaults(handler=_marks)


def _marks(args: argparse.Namespace) -> int:
    require_extra()
    from olp_course._marking.folder import OURS
    from olp_course._marking.record import RECORD, Record
    from olp_course._marking.results import Results
    from olp_course._marking.summary import summary

    folder, copies = args.folder, args.tables
    if folder.is_file():  # a table was given in place of its folder
        if folder.name not in OURS:
            copies = [folder, *copies]
        folder = folder.parent
    if not (folder / RECORD).exists():
        raise ValueError(
            f"{folder} has no {RECORD}; run `olp grade` with this folder as its --output, "
            "which keeps any marks that you typed there"
        )
    results = Results(folder, Record.load(folder))
    apply_site_options(args, results)
    results.preview(copies)  # so that a faulty table stops the command before anything is written
    results.update(copies)
    print(summary(results))
    return 1 if results.problems() else 0
