"""The report of `olp run` for a terminal, in ASCII but for the user's own names."""

import textwrap
from collections.abc import Sequence

from olp._support import tabulate
from olp._support.display import number
from olp._support.tolerances import ACCURACY
from olp_tables._files.sheet import printable
from olp_tables.command.measure import Result
from olp_tables.command.promise import promise_in_words, theorem_in_words

_FIRST_COME = "first come, first served"
_RESOURCES_SHOWN = 20
_PERIODS_SHOWN = 5
_LARGEST_IN_FULL = 1e15  # above this, a float has no digits left for the cents


def as_text(result: Result, settings: str) -> str:
    """The figures that `measure` gives, in tables and sentences."""
    paragraphs = [_heading(result, settings)]
    # Above the results, since a line may warn that the forecast knows the future.
    paragraphs += [_wrapped(f"History in {printable(line)}.") for line in result["history"]]
    paragraphs.append(_earnings(result))
    if result["shuffles"]:
        paragraphs.append(_shuffles(result))
    if result["periods"]:
        paragraphs.append(_kinds_of_stock(result["resources"], result["periods"]))
        paragraphs.append(_scarcest_periods(result["resources"]))
    else:
        paragraphs.append(_resources(result["resources"], "resource"))
    if theorem := theorem_in_words(result):
        paragraphs.append(_wrapped(theorem))
    paragraphs.append(_order(result))
    paragraphs.append(_wrapped(promise_in_words(result)))
    return "\n\n".join(paragraphs)


def _heading(result: Result, settings: str) -> str:
    size = _count(result["n"], "bid")
    if result["k"] > 1:
        size = f"{_count(result['n'], 'arrival')} with up to {result['k']:,} options"
    policy = f"policy {result['policy']}, {settings}"
    if periods := result["periods"]:
        stock = f"{_count(len(periods), 'period')}, {periods[0]} to {periods[-1]}"
        return f"{size} for {stock};\n{policy}"
    return f"{size} for {_count(result['m'], 'resource')}; {policy}"


def _earnings(result: Result) -> str:
    """A row for the chosen policy, and then one for each of the others."""
    names = {}  # of the others, by their keys in the result
    if result["unscaled"]:
        names["unscaled"] = "dual-descent, unscaled"
    if result["forecast"]:
        names["forecast"] = f"forecast, every {result['forecast']['every']:,}"
    names["resolving"] = f"re-solving, every {result['resolving']['every']:,}"
    names["first_come"] = _FIRST_COME
    # If the chosen policy is among them, it has only the first row, under the longer name.
    chosen = names.pop(result["policy"], result["policy"])
    by_name = {chosen: result} | {name: result[key] for key, name in names.items()}

    style = ",.2f" if 1 <= result["optimum"] < _LARGEST_IN_FULL else "#.4g"
    rows = []
    for name, figures in by_name.items():
        earned = format(figures["value"], style)
        rows.append((name, earned, f"{figures['ratio']:.1%}", f"{figures['accepted']:,}"))
    rows.append(("hindsight optimum", format(result["optimum"], style), "100.0%", ""))
    return _table(("in the file's order", "earned", "of optimum", "accepted"), rows)


def _shuffles(result: Result) -> str:
    shuffles = result["shuffles"]
    rows = []
    for name, own in [(result["policy"], shuffles), (_FIRST_COME, shuffles["first_come"])]:
        low, high = own["interval"]
        rows.append((name, f"{own['mean']:.1%}", f"{low:.1%} to {high:.1%}"))
    return _table((f"in {shuffles['trials']:,} shuffles", "mean", "95% interval"), rows)


def _kinds_of_stock(resources: list[Result], periods: Sequence[str]) -> str:
    """A row for each kind, whose resources are one for each period."""
    rows = []
    for first in range(0, len(resources), len(periods)):
        own = resources[first : first + len(periods)]
        name = own[0]["name"].removesuffix(periods[0]).strip() or "units"
        capacity = own[0]["capacity"]
        used = [each["used"] for each in own]
        mean_use = f"{sum(used) / len(used) / capacity:.1%}" if capacity else "-"
        full = sum(amount >= capacity * (1 - ACCURACY) for amount in used)
        scarce = sum(each["hindsight_price"] > 0 for each in own)
        rows.append((name, number(capacity), mean_use, f"{full:,}", f"{scarce:,}"))
    header = "stock", "in each period", "mean use", "periods full", "scarce in hindsight"
    return _table_of_names(header, rows)


def _scarcest_periods(resources: list[Result]) -> str:
    scarce = [each for each in resources if each["hindsight_price"] > 0]
    if not scarce:
        return "No period is scarce."
    # By the worth of all the stock, since prices of different kinds are in different units.
    scarce.sort(key=lambda each: -each["hindsight_price"] * each["capacity"])
    return _resources(scarce[:_PERIODS_SHOWN], "dearest periods")


def _resources(resources: list[Result], title: str) -> str:
    rows = []
    for each in resources:
        figures = each["capacity"], each["used"], each["price"], each["hindsight_price"]
        cells = ["-" if figure is None else number(figure) for figure in figures]
        rows.append((each["name"], *cells))
    return _table_of_names((title, "capacity", "used", "final price", "hindsight price"), rows)


def _order(result: Result) -> str:
    if drifts := result["order"]["drifts"]:
        return f"The file's order is not random: {printable(' and '.join(drifts[:2]))}."
    return "A permutation test finds no drift in the file's order."


def _table_of_names(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The first rows of a table whose first column holds the user's own text."""
    shown = [(printable(name), *cells) for name, *cells in rows[:_RESOURCES_SHOWN]]
    table = _table(header, shown)
    if hidden := len(rows) - len(shown):
        table += f"\nand {hidden:,} more, which --json lists"
    return table


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return tabulate.as_text([header, *rows], gap=3)


def _count(amount: int, noun: str) -> str:
    return f"1 {noun}" if amount == 1 else f"{amount:,} {noun}s"


def _wrapped(text: str) -> str:
    """A no-break space holds a flag and its value on one line."""
    lines = textwrap.fill(text, 76, break_on_hyphens=False, break_long_words=False)
    return lines.replace("\N{NO-BREAK SPACE}", " ")
