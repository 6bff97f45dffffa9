"""The table of verdicts, for a terminal and for the book."""

from collections.abc import Callable, Iterator, Sequence

from olp._support import tabulate
from olp.proofs._case import with_repeats
from olp.proofs._chart import escaped
from olp.proofs._evidence import number, shown_verdict
from olp.proofs._result import Result

_HEADINGS = ("Statement", "Hypothesis", "Bound", "Measured", "Verdict", "Control")
_WRAPPING_COLUMNS = (_HEADINGS.index("Hypothesis"), _HEADINGS.index("Control"))
_NARROWEST = 14  # characters, for a column that wraps
_GAP = 2


def text_table(results: Sequence[Result], width: int, spelt: Callable[[str], str] = str) -> str:
    """A row for each case, wrapped to fit `width` characters where that is possible.

    `spelt` gives text as it will be printed, which is longer where ε has to be spelt out.
    """
    rows = [tuple(map(spelt, row)) for result in results for row in _text_rows(result)]
    widths = _column_widths([_HEADINGS, *rows], width)
    rule = tuple("-" * size for size in widths)
    return tabulate.as_text([_HEADINGS, rule, *rows], "<", _GAP, widths)


def markdown_table(results: Sequence[Result]) -> str:
    """The same rows, which also name each instance and what was measured on it."""
    headings = (_HEADINGS[0], "Instance", *_HEADINGS[1:])
    rows = [row for result in results for row in _markdown_rows(result)]
    return tabulate.as_markdown([headings, *rows], "<")


def _column_widths(rows: Sequence[Sequence[str]], width: int) -> list[int]:
    """Each column's own width, less a character at a time from the wider of those that wrap."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    excess = sum(widths) + _GAP * (len(widths) - 1) - width
    for _ in range(excess):
        widest = max(_WRAPPING_COLUMNS, key=lambda column: widths[column])
        if widths[widest] > _NARROWEST:
            widths[widest] -= 1
    return widths


def _text_rows(result: Result) -> Iterator[tuple[str, ...]]:
    for index, (case, repeated) in enumerate(with_repeats(result.cases)):
        yield (
            result.id if index == 0 else "",
            "the same" if repeated else str(case.hypothesis),
            case.finding.requirement,
            number(case.finding.measured),
            shown_verdict(case.finding),
            _controls(result) if index == 0 else "",
        )


def _markdown_rows(result: Result) -> Iterator[tuple[str, ...]]:
    name = f"**{result.title}**"
    if result.repair:
        name += "†"
    for index, (case, repeated) in enumerate(with_repeats(result.cases)):
        finding = case.finding
        method = "exact" if finding.trials is None else f"{finding.trials:,} trials"
        yield (
            name if index == 0 else "",
            "the same" if repeated else escaped(case.setting),
            "" if repeated else escaped(str(case.hypothesis)),
            finding.requirement.replace(" ", "&nbsp;"),
            f"{escaped(finding.quantity)}: **{number(finding.measured)}** ({method})",
            shown_verdict(finding),
            escaped(_controls(result)) if index == 0 else "",
        )


def _controls(result: Result) -> str:
    words = {"fails": "broke", "holds": "DID NOT break", "inconclusive": "inconclusive"}
    outcomes = []
    for control in result.controls:
        outcomes.append(f"{words[control.finding.verdict]}: {control.setting}")
    return "; ".join(outcomes)
