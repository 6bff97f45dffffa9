"""`olp verify --algebra`: prove the inequalities between parameters, and refute their twins."""

import argparse
import json
import shutil
from collections.abc import Sequence

from olp import algebra
from olp._support import tabulate

_HEADINGS = ("Step", "Claim", "Wrong twin", "In words")
_GAP = 2
_NARROWEST = 20  # characters, for the last column


def verify_algebra(ids: Sequence[str], args: argparse.Namespace) -> tuple[str, list[str]]:
    """Prove the steps of these statements, or of all. Return the report, and what went wrong."""
    steps = algebra.steps()
    known = dict.fromkeys(step.statement for step in steps)
    for name in ids:
        if name not in known:
            raise ValueError(f"there is no algebra for {name!r}; choose from {', '.join(known)}")
    outcomes = [algebra.prove(step) for step in steps if step.statement in (ids or known)]
    failed = [outcome for outcome in outcomes if not outcome.passed]
    return _report(outcomes, args), [f"{outcome.step.id}: {outcome.detail}" for outcome in failed]


def _report(outcomes: Sequence[algebra.Outcome], args: argparse.Namespace) -> str:
    if args.json:
        return json.dumps([outcome.as_dict() for outcome in outcomes], indent=2)
    rows = [_HEADINGS, *map(_row, outcomes)]
    if args.markdown:
        return tabulate.as_markdown([list(map(tabulate.literal, row)) for row in rows], "<")
    body = "\n\n".join(map(_details, outcomes)) if args.details else _table(rows)
    return f"{body}\n\n{_summary(outcomes)}"


def _row(outcome: algebra.Outcome) -> tuple[str, str, str, str]:
    return outcome.step.id, outcome.verdict, outcome.control, outcome.step.says


def _table(rows: tabulate.Rows) -> str:
    """The last column wraps, in the room that the others leave on the terminal."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    taken = sum(width + _GAP for width in widths[:-1])
    widths[-1] = max(_NARROWEST, shutil.get_terminal_size((120, 24)).columns - taken)
    return tabulate.as_text(rows, "<", _GAP, widths)


def _summary(outcomes: Sequence[algebra.Outcome]) -> str:
    passed = sum(outcome.passed for outcome in outcomes)
    lines = [f"{passed} of {len(outcomes)} proved, with their twins refuted."]
    assuming = sum(1 for outcome in outcomes if outcome.step.facts)
    if assuming:
        lines.append(
            f"{assuming} of the steps also assume facts about functions such as log and exp."
        )
    lines.append(
        "This checks the algebra, from the assumptions that --details lists, "
        "and not the probability."
    )
    return "\n".join(lines)


def _details(outcome: algebra.Outcome) -> str:
    step = outcome.step
    lines = [("given", formula) for formula in step.given]
    lines += [("assumed", f"{formula} ({reason})") for reason, formula in step.facts]
    lines += [(outcome.verdict, step.claim), (outcome.control, step.wrong_claim)]
    body = (f"  {label}: {' '.join(text.split())}" for label, text in lines)
    return "\n".join([f"{step.id}: {step.says}", *body])
