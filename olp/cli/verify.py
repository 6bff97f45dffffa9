"""`olp verify`: rerun the paper's statements and their controls."""

import argparse
import re
import sys
from fractions import Fraction

from olp._support.output import check_target
from olp.cli._options import add_workers, adder, at_least


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    """Add the `verify` sub-command."""
    parser = subparsers.add_parser(
        "verify",
        help="rerun the paper's lemmas and theorems",
        description="Rerun each statement inside its hypothesis, then with an ingredient removed. "
        "The exit code is 0 if every check holds and every control breaks, and otherwise 1.",
    )
    add = adder(parser)
    add("ids ID", "such as lemma-5, theorem-1 or guarantee (default: the paper's 17)", nargs="*")
    add(
        "--algebra",
        "run no orders, but prove each inequality between parameters and refute a wrong twin of it "
        '(needs the extra "algebra")',
    )
    add(
        "--trials N",
        "random orders for each sampled check (default: enough for a verdict)",
        type=at_least(1),
    )
    add("--seed S", "of the orders", type=at_least(0), default=0)
    add("--csv FILE", "also write the numbers to this file, with a row for each case")
    add_workers(parser)

    add = adder(parser.add_mutually_exclusive_group())
    add("--json", "print a list of the results")
    add("--markdown", "print the table as in the book")
    add("--details", "print each result in full")

    sweeps = parser.add_argument_group(
        "sweeps",
        "Run the named checks at each stock and each epsilon, inside the hypothesis or not. "
        "The exit code is 1 only if a check fails inside its hypothesis.",
    )
    add = adder(sweeps)
    add("--stock B", "such as 100 200 400", type=_number, nargs="+", action="extend")
    add("--epsilon E", "such as 0.2 1/8", type=_number, nargs="+", action="extend")
    add("--controls", "run the controls too")
    add("--chart FILE", "draw the measured value against the bound, as .png, .svg or .pdf")
    parser.set_defaults(handler=_verify)


def _verify(args: argparse.Namespace) -> int:
    ids = list(dict.fromkeys(map(_as_id, args.ids)))  # in order, and each once
    is_sweep = bool(args.stock or args.epsilon)
    if args.algebra and (is_sweep or args.csv):
        raise ValueError("--algebra runs no orders, so it takes no --stock, --epsilon or --csv")
    if not is_sweep and (args.chart or args.controls):
        raise ValueError("--chart and --controls are for a sweep: add --stock or --epsilon")
    if args.csv:
        check_target(args.csv)

    if args.algebra:
        from olp.cli._algebra import verify_algebra as verify
    elif is_sweep:
        from olp.cli._sweep import verify_sweep as verify
    else:
        from olp.cli._checks import verify_checks as verify
    report, troubles = verify(ids, args)
    print(report)
    for trouble in troubles:
        print(f"olp: {trouble}", file=sys.stderr)
    return 1 if troubles else 0


def _as_id(text: str) -> str:
    """``Lemma 5``, ``lemma_5`` and ``lemma5`` all mean ``lemma-5``."""
    return re.sub(r"[ _]|(?<=[a-z])(?=\d)", "-", text.strip().lower())


def _number(text: str) -> float:
    try:
        return float(Fraction(text) if "/" in text else text)
    except (ValueError, ZeroDivisionError, OverflowError):
        message = f"{text!r} is not a number such as 200, 0.2 or 1/8"
        raise argparse.ArgumentTypeError(message) from None
