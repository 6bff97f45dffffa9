"""What the instructor's commands have in common."""

import argparse
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from olp.cli._options import adder

if TYPE_CHECKING:  # the rest is imported on use, so that `olp --help` needs no extra
    from olp_course._marking.results import Results


def require_extra(*more: str) -> None:
    """Refuse to start without the packages that an instructor needs, and a student does not."""
    for module in (*more, "psutil", "IPython", "yaml", "markdown_it", "latex2mathml"):
        if find_spec(module) is None:
            raise ImportError(
                f"this command needs the `classroom` extra ({module} is missing); "
                'in the repository, run pip install ".[classroom]"'
            )


def add_site_options(parser: argparse.ArgumentParser) -> None:
    add = adder(parser)
    add("--canvas TITLE", "write canvas.csv, for the assignment of this title there")
    add_one_of = adder(parser.add_mutually_exclusive_group())
    add_one_of("--class-list FILE", "who is who, and so who handed in nothing", type=Path)
    add_one_of("--moodle WORKSHEET", "fill in Moodle's grading worksheet", type=Path)


def apply_site_options(args: argparse.Namespace, results: "Results") -> None:
    """Put those options into the record, which keeps them, so that they need be given only once."""
    from olp_course._marking.folder import OURS
    from olp_course._names import printable
    from olp_course._sites import classlist

    if args.canvas:
        results.record.canvas = printable(args.canvas)
    if path := args.moodle or args.class_list:
        if any(path.resolve() == (results.path / name).resolve() for name in OURS):
            raise ValueError(f"this command writes {path}; give the list another name or folder")
        is_worksheet = bool(args.moodle)
        results.record.class_list = classlist.read(path, results.remarks, is_worksheet)
