"""`olp assign`: handouts, solutions and Gradescope bundles from master notebooks."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from olp._support.output import write
from olp.cli._options import adder, at_least
from olp_course.commands._shared import require_extra

if TYPE_CHECKING:  # the rest is imported on use, so that `olp --help` needs no extra
    from olp_course._setting.master import Converted


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "assign",
        help="make handouts, solutions and Gradescope bundles",
        description="Make the handout, the solutions and the Gradescope bundle of each master "
        "notebook, and confirm that the solutions earn full marks under the course seed.",
    )
    add = adder(parser)
    add_one_of = adder(parser.add_mutually_exclusive_group(required=True))
    add("masters MASTER", "a master notebook", nargs="+", type=Path)
    seed = "the course seed, a secret number from which the hidden tests draw their instances"
    add_one_of("--seed SEED", seed, type=at_least(0))
    add_one_of("--handouts-only", "write the handouts alone, straight into the output folder")
    add("--output FOLDER", "where to write", type=Path, default=Path("dist/course"))
    parser.set_defaults(handler=_assign)


def _assign(args: argparse.Namespace) -> int:
    require_extra("otter")
    from olp_course._setting.bundle import make_wheel
    from olp_course._setting.master import convert

    masters = _expanded(args.masters)
    wheel_name, wheel = make_wheel()
    seed = 0 if args.handouts_only else args.seed  # a handout is the same whatever the seed
    conversions = [convert(master, seed, wheel_name) for master in masters]
    if args.handouts_only:
        files = {f"{each.assignment.name}.ipynb": each.handout.encode() for each in conversions}
    elif _solutions_earn_full_marks(conversions):
        files = _course(conversions, wheel_name, wheel)
    else:
        print("The solutions fall short, so nothing was written.", file=sys.stderr)
        return 1

    for name, data in sorted(files.items()):
        write(args.output / name, data, inputs=masters)
        print(f"Wrote {args.output / name}")
    if not args.handouts_only:
        print(f"Students install the package with: python -m pip install jupyterlab {wheel_name}")
    return 0


def _solutions_earn_full_marks(conversions: list["Converted"]) -> bool:
    """Grade each assignment's solutions, and print the result."""
    from tqdm import tqdm

    from olp_course import _notebook
    from olp_course._marking.reports import feedback
    from olp_course._running.grading import grade_notebook
    from olp_course._running.supervisor import Limits

    for converted in tqdm(conversions, "Grading the solutions", disable=None, leave=False):
        assignment = converted.assignment
        solutions = _notebook.parse(converted.solutions.encode())
        # The experiments are slow, and seldom part of an answer, so they are first left out.
        grade = grade_notebook(assignment, solutions, Limits(), answers_only=True)
        if not grade.is_flawless:
            grade = grade_notebook(assignment, solutions, Limits())
        if not grade.is_flawless:
            print(feedback("the solutions", grade), file=sys.stderr)
            return False
        tqdm.write(f"{assignment.name}: the solutions earn {grade.total:g} of {grade.possible:g}")
    return True


def _course(conversions: list["Converted"], wheel_name: str, wheel: bytes) -> dict[str, bytes]:
    """The handouts, solutions and bundles, by their paths in the output folder."""
    from olp_course._setting.bundle import make_bundle

    files = {f"handouts/{wheel_name}": wheel}
    for converted in conversions:
        name = converted.assignment.name
        bundle = make_bundle(converted.otter_zip, converted.assignment, (wheel_name, wheel))
        files[f"handouts/{name}.ipynb"] = converted.handout.encode()
        files[f"solutions/{name}.ipynb"] = converted.solutions.encode()
        files[f"bundles/{name}.zip"] = bundle
    return files


def _expanded(paths: list[Path]) -> list[Path]:
    """Let a folder stand for its notebooks, and expand `*`, which the shells of Windows do not."""
    masters = []
    for path in paths:
        pattern = path / "*.ipynb" if path.is_dir() else path
        if "*" in pattern.name:
            masters += sorted(pattern.parent.glob(pattern.name))
        else:
            masters.append(path)
    if not masters:
        raise ValueError(f"there are no notebooks in {paths[0]}")
    names = [master.stem for master in masters]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"two masters are called {repeated[0]}; give each its own name")
    return masters
