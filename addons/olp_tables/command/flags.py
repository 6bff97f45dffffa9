"""The flags of `olp run`, and how their values are read."""

import argparse
import math
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from olp._support.tolerances import TIE
from olp.cli._options import add_workers, adder, at_least
from olp_tables.command.policies import EXACT_ROUNDING, FORECAST, POLICIES

DECIMAL_MARKS = {"point": ".", "comma": ","}


class _StoreLast(argparse.Action):
    """Store a flag's last value, as argparse does, and keep them all in `given`."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        setattr(namespace, self.dest, values)
        given = vars(namespace).setdefault("given", {})
        given.setdefault(self.dest, []).append(values)


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.register("action", None, _StoreLast)  # for each flag that names no action of its own
    adder(parser)("file FILE", "text or a workbook, up to 1 GB; a row is a bid", type=Path)
    _add_table_flags(parser)
    _add_experiment_flags(parser)

    add = adder(parser.add_argument_group("the result"))
    add(
        "--output FILE",
        "write each row with its decision, to a .csv, .tsv or .xlsx file",
        type=Path,
    )
    add("--json", "print the result as JSON")


def ignored_flags(args: argparse.Namespace) -> Iterator[str]:
    """A note for each flag that was given and has no effect."""
    for name, values in args.given.items():
        if len(set(values)) > 1:
            flag = "--" + name.replace("_", "-")
            yield f"{flag} is given {len(values)} times, and only the last counts: {values[-1]}"
    if "jobs" in args.given and args.trials is None:
        yield "--jobs is ignored, since it only shares out the shuffles of --trials"


def _add_table_flags(parser: argparse.ArgumentParser) -> None:
    add = adder(parser.add_argument_group("the table"))
    add(
        "--capacity NAME=AMOUNT",
        "a resource, as a rule a column, and how much there is; repeat for each",
        type=_name_and_amount,
        action="append",
        default=[],
    )
    add(
        "--capacities FILE",
        "a second table, with the columns resource and capacity; --capacity overrides it",
        type=Path,
    )
    add("--reward COLUMN", "what a bid pays", default="reward")
    add("--group COLUMN", "rows with one label here are one arrival's options")
    add("--resource COLUMN", "names the one resource that a row needs")
    add("--demand COLUMN", "how much, with --resource or --units (default: 1)")
    add("--no-header", "the columns are named 1, 2, 3, ...")

    add = adder(parser.add_argument_group("which rows, in what order"))
    add(
        "--where COLUMN=VALUE",
        "use only such rows; also != and, in quotes, >=, <=, > and <; repeat for 'and'",
        action="append",
        default=[],
    )
    add(
        "--order-by COLUMN",
        "numbers or dates that give the order of arrival; repeat to settle ties",
        action="append",
    )
    add("--keep-all", "take no row for a total, and let what looks like damage pass with a note")
    add("--drop-sums", "also leave out unlabelled rows that look like sums of others")

    stays = parser.add_argument_group("stays, for which the stock is there anew in each period")
    add = adder(stays)
    add("--start COLUMN", "a stay's first period: a date or a whole number")
    add("--length COLUMN", "how many periods it lasts")
    add("--end COLUMN", "or the first period not needed, such as the day of leaving")
    add("--units N", "how many there are, if each stay takes one", type=_amount)

    add = adder(parser.add_argument_group("only if the file leaves it in doubt"))
    add("--sheet NAME", "the worksheet, if several have these columns")
    add("--decimal", "the decimal mark", choices=DECIMAL_MARKS)
    orders = ["dmy", "mdy", "ymd"]
    add("--dates", "the order of day, month and year", type=str.lower, choices=orders)
    add("--encoding NAME", "such as cp1250")


def _add_experiment_flags(parser: argparse.ArgumentParser) -> None:
    add = adder(parser.add_argument_group("the experiment"))
    add(
        "--policy P",
        f"{', '.join(POLICIES)} or forecast (default: dla, or with --history, forecast)",
        type=str.lower,
        choices=[*POLICIES, FORECAST],
    )
    add(
        "--history FILE",
        "an earlier season in the same shape, to forecast from; repeat for each",
        type=Path,
        action="append",
        default=[],
    )
    add("--epsilon E", "such as 0.05 or 1/32 (default: 1/64 for dla, 1/16 for ola)", type=_fraction)
    add(
        "--warm-up SHARE",
        f"with {EXACT_ROUNDING}, the fraction of arrivals to refuse, such as 0.2",
        type=_fraction_or_zero,
    )
    add("--seed S", "for ties and shuffles", type=at_least(0), default=0)
    add("--trials N", "also try N random orders of the arrivals", type=at_least(2))
    add_workers(parser, jobs=1)


def _name_and_amount(text: str) -> tuple[str, float]:
    name, _, amount = text.rpartition("=")
    problem = f"{text!r} is not a column's name and an amount of 0 or more, as in rooms=100"
    if not name.strip():
        raise argparse.ArgumentTypeError(problem)
    return name.strip(), _amount(amount, problem)


def _amount(text: str, problem: str | None = None) -> float:
    from olp_tables._amounts import is_number, typed_number

    if is_number(text):
        try:
            amount = typed_number(text)
        except ValueError as ambiguity:
            raise argparse.ArgumentTypeError(str(ambiguity)) from None
        if 0 <= amount < math.inf:
            return amount
    raise argparse.ArgumentTypeError(problem or f"{text!r} is not an amount of 0 or more")


def _fraction(text: str) -> str:
    """A number between 0 and 1. It is kept as text, so that the report can say 1/64."""
    text = text.strip().replace(",", ".")
    if not TIE < _value(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not between 0 and 1, as 0.05 and 1/32 are")
    return text


def _fraction_or_zero(text: str) -> str:
    return "0" if _value(text.replace(",", ".")) == 0 else _fraction(text)


def _value(text: str) -> float:
    """The value of "0.05" or "1/32", or NaN if the text is no number."""
    try:
        return float(Fraction(text)) if "/" in text else float(text)
    except (ValueError, ArithmeticError):
        return math.nan
