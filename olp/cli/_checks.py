"""`olp verify` itself: run each check on its own instances, with its controls."""

import argparse
import json
import shutil
import sys
from collections.abc import Sequence

from tqdm import tqdm

from olp import proofs
from olp.cli._encoding import as_printed
from olp.cli._options import workers
from olp.proofs import Result, Sweep
from olp.proofs._learned_prices import PAIRS
from olp.proofs._result import trials_for_verdict
from olp.proofs._table import markdown_table, text_table


def verify_checks(ids: Sequence[str], args: argparse.Namespace) -> tuple[str, list[str]]:
    """Check these statements, or all the paper's. Return the report, and what went wrong."""
    results = _rerun(ids or proofs.STATEMENTS, args)
    if args.csv:
        Sweep([row for result in results for row in result.rows]).to_csv(args.csv)
    troubles = [f"{result.id}: {_trouble(result)}" for result in results if not result.passed]
    return _report(results, args), troubles


def _rerun(ids: Sequence[str], args: argparse.Namespace) -> list[Result]:
    checks = {name: proofs.check(name) for name in ids}  # a wrong id stops us before any work
    # Two lemmas about the same runs are checked together, if both are asked for.
    pairs = [pair for pair in PAIRS if set(pair) <= set(ids)]
    pair_of = {name: pair for pair in pairs for name in pair}
    found: dict[str, Result] = {}
    with (
        workers(args) as n_jobs,
        tqdm(ids, unit="check", leave=False, disable=not sys.stderr.isatty()) as progress,
    ):
        options = {"trials": args.trials, "rng": args.seed, "n_jobs": n_jobs}
        for name in progress:
            progress.set_description(name)
            if name in found:
                continue
            if name in pair_of:
                pair = pair_of[name]
                found.update(zip(pair, proofs.together(*pair, **options), strict=True))
            else:
                found[name] = checks[name](**options)
    return [found[name] for name in ids]


def _report(results: list[Result], args: argparse.Namespace) -> str:
    if args.json:
        return json.dumps([result.as_dict() for result in results], indent=2)
    if args.markdown:
        return markdown_table(results)
    if args.details:
        body = "\n\n".join(map(repr, results))
    else:
        width = shutil.get_terminal_size((120, 24)).columns
        body = text_table(results, width, as_printed)
        body += "\n\n--details names each instance, and what is measured on it."
    passed = sum(result.passed for result in results)
    return f"{body}\n\n{passed} of {len(results)} passed, with seed {args.seed}."


def _trouble(result: Result) -> str:
    """Why a result did not pass."""
    if not result.hypothesis_met:
        return "the hypothesis is not met, so the paper promises nothing"
    if result.verdict == "fails":
        return "the check fails"
    if result.vacuous:
        return "the bound is vacuous"
    if result.verdict == "inconclusive":
        return f"the check is inconclusive; {_advice(trials_for_verdict(result))}"
    control = next(case for case in result.controls if case.finding.verdict != "fails")
    if control.finding.verdict == "inconclusive":
        advice = _advice(control.finding.trials_needed)
        return f"the control is inconclusive ({control.setting}); {advice}"
    return f"the control did not break ({control.setting})"


def _advice(trials_needed: int | None) -> str:
    return f"try --trials {trials_needed}" if trials_needed else "try more --trials"
