"""`olp run`: try a policy on a table of bids."""

import argparse
import json
import math
import sys
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import olp
from olp._support.output import check_target
from olp._support.tolerances import TIE
from olp.cli._options import add_workers, adder, at_least, workers
from olp_tables._options import options_as
from olp_tables.command.report import as_text, measure

if TYPE_CHECKING:
    from olp_tables._bids import Bids

# Each policy's default ε, if it has one, and how to build it from ε and n.
_POLICIES: dict[str, tuple[str | None, Callable[[float, int], olp.Policy]]] = {
    "dla": ("1/64", lambda eps, n: olp.DLA(eps)),
    "ola": ("1/16", lambda eps, n: olp.OLA(eps)),
    "greedy": (None, lambda eps, n: olp.related.Greedy()),
    "resolving": ("1/64", lambda eps, n: olp.related.Resolving(math.ceil(eps * n))),
    "primal-rounding": ("1/64", lambda eps, n: olp.related.PrimalRounding(math.ceil(eps * n))),
    "primal-rounding-exact": (None, lambda eps, n: olp.related.PrimalRounding()),
    "dual-descent": (None, lambda eps, n: olp.related.DualDescent()),
    "multiplicative-weights": ("1/32", lambda eps, n: olp.related.MultiplicativeWeights(eps)),
    "rounded-columns": ("1/32", lambda eps, n: olp.related.RoundedColumns(eps)),
    "kleinberg": (None, lambda eps, n: olp.related.Kleinberg()),
    "msvv": (None, lambda eps, n: olp.related.MSVV()),
}
_FORECAST = "forecast"
_PASSED_ON = "reward group start length end units resource demand history sheet dates"
_PASSED_ON += " where order_by no_header keep_all drop_sums"
_DECIMAL_MARKS = {"point": ".", "comma": ","}


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "run",
        help="try a policy on your own table of bids",
        description="Decide a table's bids one by one, from the top, and compare what that earns "
        "with re-solving, with first come, first served, and with the hindsight optimum.",
        epilog="examples: olp run stays.csv --start arrival --length nights --reward price "
        "--units 40, or olp run bids.csv --capacity cpu=4000 --capacity memory=16000",
    )
    parser.set_defaults(handler=_run)
    adder(parser)("file FILE", "text or a workbook, up to 1 GB; a row is a bid", type=Path)

    add = adder(parser.add_argument_group("the table"))
    stock = "a resource, as a rule a column, and how much there is; repeat for each"
    add("--capacity NAME=AMOUNT", stock, type=_name_and_amount, action="append", default=[])
    stocks = "a second table, with the columns resource and capacity; --capacity overrides it"
    add("--capacities FILE", stocks, type=Path)
    add("--reward COLUMN", "what a bid pays", default="reward")
    add("--group COLUMN", "rows with one label here are one arrival's options")
    add("--resource COLUMN", "names the one resource that a row needs")
    add("--demand COLUMN", "how much, with --resource or --units (default: 1)")
    add("--no-header", "the columns are named 1, 2, 3, ...")

    add = adder(parser.add_argument_group("which rows, in what order"))
    where = "use only such rows; also != and, in quotes, >=, <=, > and <; repeat for 'and'"
    add("--where COLUMN=VALUE", where, action="append", default=[])
    order = "numbers or dates that give the order of arrival; repeat to settle ties"
    add("--order-by COLUMN", order, action="append")
    add("--keep-all", "take no row for a total, and let what looks like damage pass with a note")
    add("--drop-sums", "also leave out unlabelled rows that look like sums of others")

    stays = "stays, for which the stock is there anew in each period"
    add = adder(parser.add_argument_group(stays))
    add("--start COLUMN", "a stay's first period: a date or a whole number")
    add("--length COLUMN", "how many periods it lasts")
    add("--end COLUMN", "or the first period not needed, such as the day of leaving")
    add("--units N", "how many there are, if each stay takes one", type=_amount)

    add = adder(parser.add_argument_group("only if the file leaves it in doubt"))
    add("--sheet NAME", "the worksheet, if several have these columns")
    add("--decimal", "the decimal mark", choices=_DECIMAL_MARKS)
    orders = ["dmy", "mdy", "ymd"]
    add("--dates", "the order of day, month and year", type=str.lower, choices=orders)
    add("--encoding NAME", "such as cp1250")

    add = adder(parser.add_argument_group("the experiment"))
    policies = f"{', '.join(_POLICIES)} or forecast (default: dla, or with --history, forecast)"
    add("--policy P", policies, type=str.lower, choices=[*_POLICIES, _FORECAST])
    history = "an earlier season in the same shape, to forecast from; repeat for each"
    add("--history FILE", history, type=Path, action="append", default=[])
    add("--epsilon E", "such as 0.05 or 1/32 (default: 1/64 for dla, 1/16 for ola)", type=_epsilon)
    warm_up = "with primal-rounding-exact, the share of arrivals to refuse, such as 0.2"
    add("--warm-up SHARE", warm_up, type=_share)
    add("--seed S", "for ties and shuffles", type=at_least(0), default=0)
    add("--trials N", "also try N random orders of the arrivals", type=at_least(2))
    add_workers(parser, jobs=1)

    add = adder(parser.add_argument_group("the result"))
    output = "write each row with its decision, to a .csv, .tsv or .xlsx file"
    add("--output FILE", output, type=Path)
    add("--json", "print the result as JSON")


def _run(args: argparse.Namespace) -> int:
    from olp_tables.command.rivals import forecast

    args.policy = args.policy or (_FORECAST if args.history else "dla")
    default, build = _POLICIES.get(args.policy, (None, None))
    if args.epsilon and default is None:
        raise ValueError(f"the policy {args.policy} has no epsilon; leave out --epsilon")
    _check(args)
    epsilon = args.epsilon or default
    with workers(args) as n_jobs:
        with options_as("flags"):
            bids = _read(args)
        for note in bids.notes:
            print(f"olp: note: {note}", file=sys.stderr)
        value = float(Fraction(epsilon or 0))
        policy = build(value, bids.instance.n) if build else forecast(bids.instance, bids.history)
        if args.warm_up:
            policy = olp.related.PrimalRounding(warm_up=float(Fraction(args.warm_up)))
        x, result = measure(policy, bids, args.seed, args.trials, n_jobs)
    result = {"policy": args.policy, "epsilon": value or None, "seed": args.seed} | result

    if args.output is not None:
        bids.write(args.output, x)
    if args.json:
        print(json.dumps(result, indent=2, allow_nan=False))
    else:
        setting = f"epsilon = {epsilon}{'' if args.epsilon else ' (the default)'}, "
        setting = f"warm-up = {args.warm_up}, " if args.warm_up else setting * bool(epsilon)
        print(as_text(result, f"{setting}seed {args.seed}"))
        if args.output is not None:
            print(f"\nThe decisions are in {args.output}.")
    return 0


def _check(args: argparse.Namespace) -> None:
    """Refuse what can be refused before a long wait."""
    from olp_tables._decisions import writer_for

    if not args.capacity and args.capacities is None and args.units is None:
        example = (
            "--capacity rooms=100" if args.start is None else "--units 100 or --capacity cpu=64"
        )
        raise ValueError(f"say how much there is of each resource, as in {example}")
    if args.policy == _FORECAST and not args.history:
        raise ValueError("the policy forecast needs an earlier season; add --history FILE")
    if args.warm_up and args.policy != "primal-rounding-exact":
        raise ValueError("--warm-up goes with --policy primal-rounding-exact")
    if args.scheduler is not None and args.trials is None:
        raise ValueError("a cluster only runs shuffles; add --trials N")
    if args.output is not None:
        check_target(args.output, inputs=filter(None, [args.file, args.capacities, *args.history]))
        writer_for(args.output)


def _read(args: argparse.Namespace) -> "Bids":
    from olp_tables._bids import read_bids
    from olp_tables._capacities import read_capacities
    from olp_tables._files.sheet import fold

    given = [fold(name) for name, _ in args.capacity]
    for name, _ in args.capacity:
        if given.count(fold(name)) > 1:
            raise ValueError(f"--capacity names {name!r} twice; keep one")
    style = {"decimal": _DECIMAL_MARKS.get(args.decimal), "encoding": args.encoding}
    capacity = {} if args.capacities is None else read_capacities(args.capacities, **style)
    spelling = {fold(name): name for name in capacity}
    capacity |= {spelling.get(fold(name), name): amount for name, amount in args.capacity}
    shape = {flag: getattr(args, flag) for flag in _PASSED_ON.split()}
    return read_bids(args.file, capacity or None, **shape, **style)


def _name_and_amount(text: str) -> tuple[str, float]:
    name, _, written = text.rpartition("=")
    problem = f"{text!r} is not a column's name and an amount of 0 or more, as in rooms=100"
    if not name.strip():
        raise argparse.ArgumentTypeError(problem)
    return name.strip(), _amount(written, problem)


def _amount(written: str, problem: str | None = None) -> float:
    from olp_tables._numbers import readings, typed_number

    try:
        if readings(written)[0] and 0 <= (amount := typed_number(written)) < math.inf:
            return amount
    except ValueError as ambiguity:
        problem = str(ambiguity)
    raise argparse.ArgumentTypeError(problem or f"{written!r} is not an amount of 0 or more")


def _share(text: str) -> str:
    return "0" if text.strip() and not text.strip(" 0.,") else _epsilon(text)


def _epsilon(text: str) -> str:
    """Kept as it was typed, so that the report can say 1/64."""
    text = text.strip().replace(",", ".")
    try:
        if TIE < float(text if "/" not in text else Fraction(text)) < 1:
            return text
    except (ValueError, ArithmeticError):
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not between 0 and 1, as 0.05 and 1/32 are")
