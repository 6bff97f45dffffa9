"""One look for every figure."""

import re
import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.text import Annotation

# The hues of Okabe and Ito's palette for colour blindness, some darkened to serve as text on white.
BLUE = "#0072b2"
ORANGE = "#d98200"
GREEN = "#008f68"
RED = "#c23b00"
PURPLE = "#b0569a"
GREY = "#707780"

_INK = "#22262b"
# Small on purpose: shrunk to a phone's width, Matplotlib's 10-point text can still be read.
_WIDTH_INCHES = 5.2
_TITLE_CHARACTERS = 56


def axes(
    title: str, xlabel: str = "", ylabel: str = "", *, height: float = 3.3
) -> tuple[Figure, Axes]:
    """Make a figure with one pair of axes.

    Parameters
    ----------
    title
        The point that the figure makes. A long one is wrapped.
    xlabel, ylabel
        The words on the axes.
    height
        In inches. Every figure has the same width.

    Returns
    -------
    figure : matplotlib.figure.Figure
        For `picture` to show.
    ax : matplotlib.axes.Axes
        To draw on.

    Examples
    --------
    >>> from olp import figures
    >>> fig, ax = figures.axes("Prices settle", "bids seen", "price")
    >>> (line,) = ax.plot([1, 2, 4], [0.9, 0.7, 0.75])
    >>> line.get_color() == figures.BLUE
    True
    """
    figure, (ax,) = panels(title, 1, 1, height=height)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    return figure, ax


def panels(
    title: str, rows: int, columns: int = 1, *, height: float = 4.4, **options: Any
) -> tuple[Figure, list[Axes]]:
    """Make a figure with a grid of axes.

    Parameters
    ----------
    title
        The point that the figure makes. A long one is wrapped.
    rows, columns
        The size of the grid.
    height
        In inches. Every figure has the same width.
    **options
        For Matplotlib's ``Figure.subplots``, such as ``sharex`` or ``height_ratios``.

    Returns
    -------
    figure : matplotlib.figure.Figure
        For `picture` to show.
    grid : list of matplotlib.axes.Axes
        The axes, row by row.

    Examples
    --------
    >>> from olp import figures
    >>> fig, (upper, lower) = figures.panels("Prices fall as sales rise", 2, sharex=True)
    """
    figure = Figure(figsize=(_WIDTH_INCHES, height), layout="constrained", facecolor="white")
    figure.suptitle(_wrapped(title), x=0.012, ha="left", size=10.5, weight="bold", color=_INK)
    grid = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for ax in grid:
        ax.set_prop_cycle(color=[BLUE, ORANGE, GREEN, RED, PURPLE, GREY])
        ax.set(facecolor="white", axisbelow=True)
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines[["bottom", "left"]].set_color(GREY)
        ax.tick_params(which="both", color=GREY, labelcolor=_INK, labelsize=9)
        ax.xaxis.label.set_color(_INK)
        ax.yaxis.label.set_color(_INK)
        ax.grid(color="#e9ebee", linewidth=0.7)
    return figure, grid


def label(ax: Axes, x: Any, y: Any, text: str, color: Any = _INK, **options: Any) -> Annotation:
    """Name a line where it runs, in place of a legend.

    Parameters
    ----------
    ax
        The axes to write on.
    x, y
        Where to write, in the units of the data.
    text, color
        The name and its colour. It gets a white edge, so that it can be read over a line.
    **options
        For Matplotlib's ``Axes.annotate``, such as ``ha="right"``.

    Returns
    -------
    matplotlib.text.Annotation
        The name, as drawn.

    Examples
    --------
    >>> from olp import figures
    >>> fig, ax = figures.axes("Prices settle")
    >>> figures.label(ax, 0.5, 0.75, "best price", figures.RED).get_text()
    'best price'
    """
    halo = [withStroke(linewidth=2.5, foreground="white")]
    defaults: dict[str, Any] = {"path_effects": halo, "annotation_clip": False}
    return ax.annotate(text, (x, y), color=color, **(defaults | options))


def _wrapped(title: str) -> str:
    """Break a title into lines, never inside a formula."""
    # While the lines are broken, a null character stands for each space in a formula.
    glued = re.sub(r"\$.*?\$", lambda formula: formula[0].replace(" ", "\0"), title)
    lines = (
        textwrap.fill(line, _TITLE_CHARACTERS, break_long_words=False, break_on_hyphens=False)
        for line in glued.splitlines()
    )
    return "\n".join(lines).replace("\0", " ")
