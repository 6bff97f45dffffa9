"""`olp verify --stock … --epsilon …`: run the checks over a grid."""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path

from olp._support import tabulate
from olp._support.output import atomic_write, check_target
from olp.cli._encoding import as_printed
from olp.cli._options import workers
from olp.proofs import Sweep, sweep
from olp.proofs._sweep import require_axes
from olp.proofs._sweep_table import cells

_CHART_SUFFIXES = (".png", ".svg", ".pdf")


def verify_sweep(ids: Sequence[str], args: argparse.Namespace) -> tuple[str, list[str]]:
    """Sweep these statements, and write the files. Return the report, and what went wrong."""
    _check_arguments(ids, args)
    rows = []
    with workers(args) as n_jobs:
        for name in ids:
            rows += sweep(
                name,
                stock=args.stock,
                epsilon=args.epsilon,
                trials=args.trials,
                controls=args.controls,
                rng=args.seed,
                n_jobs=n_jobs,
            ).rows
    table = Sweep(rows)
    if args.csv:
        table.to_csv(args.csv)
    if args.chart:
        _save_chart(table, args.chart)
    troubles = [
        f"{row['statement']}: the check fails inside its hypothesis, on {row['setting']}"
        for row in rows
        if row["verdict"] == "fails" and row["hypothesis_met"] and not row["control"]
    ]
    return _report(table, args), troubles


def _check_arguments(ids: Sequence[str], args: argparse.Namespace) -> None:
    """Refuse now what would otherwise be refused after the work."""
    if not ids:
        raise ValueError("name a statement first, as in: olp verify lemma-2 --stock 100 200")
    for name in ids:
        require_axes(name, args.stock, args.epsilon)
    if args.details:
        raise ValueError("a sweep has no --details: --json and --csv give every column")
    if args.chart:
        if len(ids) > 1:
            raise ValueError("--chart draws one statement at a time")
        if Path(args.chart).suffix.lower() not in _CHART_SUFFIXES:
            raise ValueError(f"the name of the chart must end in {', '.join(_CHART_SUFFIXES)}")
        check_target(args.chart)


def _save_chart(table: Sweep, path: str) -> None:
    from olp.proofs._sweep_chart import draw  # Matplotlib is slow to import

    with atomic_write(path) as temporary:
        draw(table.rows).savefig(temporary, dpi=200)


def _report(table: Sweep, args: argparse.Namespace) -> str:
    if args.json:
        return json.dumps(table.rows, indent=2)
    if args.markdown:
        return tabulate.as_markdown([list(map(tabulate.literal, row)) for row in cells(table)])
    return tabulate.as_text([list(map(as_printed, row)) for row in cells(table)])
