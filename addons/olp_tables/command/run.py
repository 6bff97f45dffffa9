"""`olp run`: try a policy on a table of bids.

What is slow to import is imported on use, so that `--help` stays quick.
"""

import argparse
import json
import sys
from fractions import Fraction
from typing import TYPE_CHECKING

import olp
from olp._support.output import check_target
from olp.cli._options import workers
from olp_tables._files.sheet import fold, printable
from olp_tables._options import options_as
from olp_tables.command.flags import DECIMAL_MARKS, add_flags, ignored_flags
from olp_tables.command.policies import EXACT_ROUNDING, FORECAST, POLICIES

if TYPE_CHECKING:
    from olp_tables._bids import Bids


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
    add_flags(parser)


def _run(args: argparse.Namespace) -> int:
    from olp_tables.command.measure import measure
    from olp_tables.command.report import as_text

    if args.policy is None:
        args.policy = FORECAST if args.history else "dla"
    typed_epsilon = _epsilon(args)
    epsilon = None if typed_epsilon is None else float(Fraction(typed_epsilon))
    _check_flags(args)
    with workers(args) as n_jobs:
        bids, notes = _read(args)
        for note in [*ignored_flags(args), *notes]:
            print(f"olp: note: {printable(note)}", file=sys.stderr)
        x, figures = measure(_policy(args, epsilon, bids), bids, args.seed, args.trials, n_jobs)
    result = {"policy": args.policy, "epsilon": epsilon, "seed": args.seed, **figures}

    if args.output is not None:
        bids.write(args.output, x)
    if args.json:
        print(json.dumps(result, indent=2, allow_nan=False))
        return 0
    print(as_text(result, _settings(args, typed_epsilon)))
    if args.output is not None:
        print(f"\nThe decisions are in {args.output}.")
    return 0


def _epsilon(args: argparse.Namespace) -> str | None:
    """As it was typed, or the policy's default, or None for a policy that has none."""
    default = None if args.policy == FORECAST else POLICIES[args.policy].default_epsilon
    if args.epsilon and default is None:
        raise ValueError(f"the policy {args.policy} has no epsilon; leave out --epsilon")
    return args.epsilon or default


def _check_flags(args: argparse.Namespace) -> None:
    """Refuse what can be refused before a long wait."""
    from olp_tables._decisions import writer_for

    if not args.capacity and args.capacities is None and args.units is None:
        example = "--units 100 or --capacity cpu=64" if args.start else "--capacity rooms=100"
        raise ValueError(f"say how much there is of each resource, as in {example}")
    if args.policy == FORECAST and not args.history:
        raise ValueError("the policy forecast needs an earlier season; add --history FILE")
    if args.warm_up and args.policy != EXACT_ROUNDING:
        raise ValueError(f"--warm-up goes with --policy {EXACT_ROUNDING}")
    if args.scheduler is not None and args.trials is None:
        raise ValueError("a cluster only runs shuffles; add --trials N")
    if args.output is not None:
        check_target(args.output, inputs=filter(None, [args.file, args.capacities, *args.history]))
        writer_for(args.output)  # which refuses an ending that it does not know


def _read(args: argparse.Namespace) -> tuple["Bids", list[str]]:
    """The bids, and the notes on them and on the capacities."""
    from olp_tables._bids import read_bids

    try:
        with options_as("flags"):
            capacity, notes = _capacities(args)
            bids = read_bids(
                args.file,
                capacity or None,
                reward=args.reward,
                group=args.group,
                start=args.start,
                length=args.length,
                end=args.end,
                units=args.units,
                resource=args.resource,
                demand=args.demand,
                history=args.history,
                where=args.where,
                order_by=args.order_by,
                no_header=args.no_header,
                keep_all=args.keep_all,
                drop_sums=args.drop_sums,
                sheet=args.sheet,
                decimal=DECIMAL_MARKS.get(args.decimal),
                encoding=args.encoding,
                dates=args.dates,
            )
    except ValueError as error:  # it may hold text from the file
        raise ValueError(printable(str(error))) from error
    return bids, [*notes, *bids.notes]


def _capacities(args: argparse.Namespace) -> tuple[dict[str, float], list[str]]:
    """Those of `--capacities`, overridden by `--capacity`, and the notes on that file."""
    from olp_tables._capacities import capacities_with_notes

    capacity: dict[str, float] = {}
    notes: list[str] = []
    if args.capacities is not None:
        found = capacities_with_notes(
            args.capacities,
            decimal=DECIMAL_MARKS.get(args.decimal),
            encoding=args.encoding,
            keep_all=args.keep_all,
        )
        capacity = found.amounts
        notes = found.notes + found.left_out

    spelling_in_file = {fold(name): name for name in capacity}
    seen = set()
    for name, amount in args.capacity:
        if fold(name) in seen:
            raise ValueError(f"--capacity names {name!r} twice; keep one")
        seen.add(fold(name))
        capacity[spelling_in_file.get(fold(name), name)] = amount
    return capacity, notes


def _policy(args: argparse.Namespace, epsilon: float | None, bids: "Bids") -> olp.Policy:
    from olp_tables.command.rivals import forecast

    if args.policy == FORECAST:
        return forecast(bids.instance, bids.history)
    if args.warm_up:
        return olp.related.PrimalRounding(warm_up=float(Fraction(args.warm_up)))
    # Only a recipe that takes no notice of epsilon comes without one.
    return POLICIES[args.policy].build(epsilon or 0.0, bids.instance.n)


def _settings(args: argparse.Namespace, epsilon: str | None) -> str:
    """As in "epsilon = 1/64 (the default), seed 0"."""
    settings = []
    if args.epsilon:
        settings.append(f"epsilon = {epsilon}")
    elif epsilon:
        settings.append(f"epsilon = {epsilon} (the default)")
    if args.warm_up:
        settings.append(f"warm-up = {args.warm_up}")
    return ", ".join([*settings, f"seed {args.seed}"])
