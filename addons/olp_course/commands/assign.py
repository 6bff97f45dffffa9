"""`olp assign`: handouts, solutions and Gradescope bundles from master notebooks."""

import argparse
import sys
from pathlib import Path
from typing import Any

from olp._support.output import write
from olp.cli._options import adder, at_least
from olp_course.commands.marks import require_extra


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "assign",
        help="make handouts, solutions and Gradescope bundles",
        description="Make the handout, the solutions and the Gradescope bundle of each master "
        "notebook, and confirm that the solutions earn full marks under the course seed.",
    )
    add, purpose = adder(parser), adder(parser.add_mutually_exclusive_group(required=True))
    add("masters MASTER", "a master notebook", nargs="+", type=Path)
    seed = "the course seed, a secret number from which the hidden tests draw their instances"
    purpose("--seed SEED", seed, type=at_least(0))
    purpose("--handouts-only", "write the handouts alone, straight into the output folder")
    add("--output FOLDER", "where to write", type=Path, default=Path("dist/course"))
    parser.set_defaults(handler=_assign)


def _assign(args: argparse.Namespace) -> int:
    require_extra("otter")
    from tqdm import tqdm

    from olp_course import _notebook
    from olp_course._marking.reports import feedback
    from olp_course._running.grading import grade_notebook
    from olp_course._running.supervisor import Limits
    from olp_course._setting.bundle import make_bundle, make_wheel
    from olp_course._setting.master import convert

    masters = _expanded(args.masters)
    wheel_name, wheel = make_wheel()
    conversions = [convert(master, args.seed or 0, wheel_name) for master in masters]
    if args.handouts_only:
        files = {f"{c.assignment.name}.ipynb": c.handout.encode() for c in conversions}
    else:
        files = {f"handouts/{wheel_name}": wheel}
        for converted in tqdm(conversions, "Grading the solutions", disable=None, leave=False):
            assignment, solutions = converted.assignment, converted.solutions.encode()
            for hurry in (True, False):  # the experiments are slow, and seldom part of an answer
                grade = grade_notebook(
                    assignment, _notebook.parse(solutions), Limits(), answers_only=hurry
                )
                if grade.total == grade.possible and not grade.notes:
                    break
            else:
                print(feedback("the solutions", grade), file=sys.stderr)
                print("The solutions fall short, so nothing was written.", file=sys.stderr)
                return 1
            bundle = make_bundle(converted.otter_zip, assignment, (wheel_name, wheel))
            files[f"handouts/{assignment.name}.ipynb"] = converted.handout.encode()
            files[f"solutions/{assignment.name}.ipynb"] = solutions
            files[f"bundles/{assignment.name}.zip"] = bundle
            tqdm.write(
                f"{assignment.name}: the solutions earn {grade.total:g} of {grade.possible:g}"
            )

    for name, data in sorted(files.items()):
        write(args.output / name, data, inputs=masters)
        print(f"Wrote {args.output / name}")
    if not args.handouts_only:
        print(f"Students install the package with: python -m pip install jupyterlab {wheel_name}")
    return 0


def _expanded(paths: list[Path]) -> list[Path]:
    """Let a folder stand for its notebooks, and expand `*`, which the shells of Windows do not."""
    masters = []
    for path in paths:
        pattern = path / "*.ipynb" if path.is_dir() else path
        masters += sorted(pattern.parent.glob(pattern.name)) if "*" in pattern.name else [path]
    if not masters:
        raise ValueError(f"there are no notebooks in {paths[0]}")
    names = [master.stem for master in masters]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"two masters are called {repeated[0]}; give each its own name")
    return masters
