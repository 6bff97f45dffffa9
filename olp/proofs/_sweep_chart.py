"""The chart of a sweep."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from olp import figures
from olp.proofs._case import Row
from olp.proofs._evidence import number
from olp.proofs._result import title_of

ALT_TEXT = (
    "The measured value at each point of the sweep, with a bar for its confidence limits. A dashed "
    "line is the bound. A dot is filled where the hypothesis is met, and a dotted upright line is "
    "the stock that it asks for."
)


def draw(all_rows: Sequence[Row], case: int = 0) -> Figure:
    """The chart of one case at each point."""
    rows = [row for row in all_rows if row["case"] == case and not row["control"]]
    stocks = {row["stock"] for row in rows}
    epsilons = {row["epsilon"] for row in rows}
    along = "epsilon" if len(stocks) == 1 and epsilons != {None} else "stock"
    if not rows or rows[0][along] is None:
        raise ValueError(f"case {case} of this sweep has no stock and no ε to draw")

    first = rows[0]
    side = "below" if first["relation"] == "<=" else "above"
    title = f"{title_of(first['statement'])}: the conclusion holds {side} the dashed line"
    figure, ax = figures.axes(title, "stock" if along == "stock" else "ε", first["quantity"])
    lines = defaultdict(list)
    for row in sorted(rows, key=lambda row: row[along]):
        lines[row["epsilon"] if along == "stock" else None].append(row)
    for epsilon, line in lines.items():
        _draw_line(ax, line, along, "measured" if epsilon is None else f"ε = {number(epsilon)}")

    ax.set_xscale("log")
    ax.xaxis.set_major_formatter(lambda value, _: number(value))
    ax.xaxis.set_minor_formatter(_label_between_decades(ax))
    if "chance" in first["quantity"] and first["relation"] == "<=":
        # A logarithmic scale shows a small bound, and its linear end shows a chance of 0.
        ax.set_yscale("symlog", linthresh=min(row["bound"] for row in rows) / 4, linscale=0.5)
        ax.yaxis.set_major_formatter(lambda value, _: number(value))
        ax.set_ylim(0, 1)
    _add_key(figure, ax, rows, along)
    return figure


def _draw_line(ax: Axes, rows: Sequence[Row], along: str, label: str) -> None:
    def column(key: str) -> list[float]:
        return [row[key] for row in rows]

    places = column(along)
    (line,) = ax.plot(places, column("measured"), label=label, clip_on=False)
    colour = line.get_color()
    ax.vlines(places, column("low"), column("high"), colour, lw=3, alpha=0.35)
    faces = [colour if met else "white" for met in column("hypothesis_met")]
    ax.scatter(places, column("measured"), 22, faces, edgecolors=colour, zorder=3, clip_on=False)

    bounds = column("bound")
    if along == "stock" and len(set(bounds)) == 1:
        ax.axhline(bounds[0], ls="--", lw=1, color=colour)
    else:
        ax.plot(places, bounds, "--_", lw=1, color=colour)
    needed = rows[-1]["stock_needed"]
    if along == "stock" and needed:
        ax.axvline(needed, ls=":", color=colour)


def _label_between_decades(ax: Axes) -> FuncFormatter:
    """Label 2 and 5 times each power of ten, on an axis too short to hold many powers."""
    left, right = ax.get_xlim()

    def label(value: float, _: int) -> str:
        is_two_or_five = f"{value:e}"[0] in "25"
        return number(value) if is_two_or_five and right < 100 * left else ""

    return FuncFormatter(label)


def _add_key(figure: Figure, ax: Axes, rows: Sequence[Row], along: str) -> None:
    def mark(label: str, **style: Any) -> Line2D:
        return Line2D([], [], color=figures.GREY, label=label, **style)

    handles, _ = ax.get_legend_handles_labels()
    if any(row["hypothesis_met"] for row in rows):
        handles.append(mark("hypothesis met", ls="", marker="o"))
    if not all(row["hypothesis_met"] for row in rows):
        handles.append(mark("hypothesis not met", ls="", marker="o", mfc="white"))
    if along == "stock" and rows[0]["stock_needed"]:
        handles.append(mark("stock that it asks for", ls=":"))
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
