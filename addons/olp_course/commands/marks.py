"""`olp marks`: check the marks that were typed, total them, and put them into the feedback."""

import argparse
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from olp.cli._options import adder

if TYPE_CHECKING:
    from olp_course._marking.results import Results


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


def add_site_options(parser: argparse.ArgumentParser) -> None:
    add = adder(parser)
    add("--canvas TITLE", "write canvas.csv, for the assignment of this title there")
    add_one_of = adder(parser.add_mutually_exclusive_group())
    add_one_of("--class-list FILE", "who is who, and so who handed in nothing", type=Path)
    add_one_of("--moodle WORKSHEET", "fill in Moodle's grading worksheet", type=Path)


def apply_site_options(args: argparse.Namespace, results: "Results") -> None:
    """The record keeps them, so they need be given only once."""
    from olp_course._marking.folder import OURS
    from olp_course._names import printable
    from olp_course._sites import classlist

    if args.canvas:
        results.record.canvas = printable(args.canvas)
    if path := args.moodle or args.class_list:
        if any(path.resolve() == (results.path / name).resolve() for name in OURS):
            raise ValueError(f"this command writes {path}; give the list another name or folder")
        results.record.class_list = classlist.read(path, is_worksheet=bool(args.moodle))


def require_extra(*more: str) -> None:
    """The instructor's commands need packages that a student does not."""
    for module in (*more, "psutil", "IPython", "yaml", "markdown_it", "latex2mathml"):
        if find_spec(module) is None:
            raise ImportError(
                f"this command needs the `classroom` extra ({module} is missing); "
                'in the repository, run pip install ".[classroom]"'
            )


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
    results.preview(copies)
    results.update(copies)
    print(summary(results))
    return 1 if results.problems() else 0
