"""Tables and curves for experiments that vary one setting."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from olp._support.tabulate import as_markdown, as_text
from olp.figures._style import label


@dataclass(frozen=True, repr=False)
class Table:
    """A small table, as the last line of a cell.

    Parameters
    ----------
    header
        The heading of each column.
    rows
        Maps the first cell of each row to its other cells. ``None`` is shown as a dash.
    digits
        How many decimals a float gets.

    Raises
    ------
    ValueError
        If a row is not as long as the header.

    Examples
    --------
    >>> Table(["B", "DLA", "OLA"], {1000: [0.91234, None]})
    B        DLA  OLA
    1,000  0.912    –
    """

    header: Sequence[Any]
    rows: Mapping[Any, Iterable[Any]]
    digits: int = 3

    def __post_init__(self) -> None:
        # A row may be an iterator, which can be read only once.
        rows = {name: list(row) for name, row in self.rows.items()}
        object.__setattr__(self, "rows", rows)  # The class is frozen.
        expected = len(self.header) - 1
        for name, *cells in self._lines():
            if len(cells) != expected:
                raise ValueError(f"row {name!r} must have {expected} cells")

    def __repr__(self) -> str:
        return as_text(self._lines())

    def _repr_markdown_(self) -> str:
        escaped = [[cell.replace("|", r"\|") for cell in line] for line in self._lines()]
        return as_markdown(escaped)

    def _lines(self) -> list[list[str]]:
        """The header and then each row, with every cell as text."""
        lines = [self.header]
        for name, row in self.rows.items():
            lines.append([name, *row])
        return [[self._written(cell) for cell in line] for line in lines]

    def _written(self, cell: Any) -> str:
        if isinstance(cell, float | np.floating):
            return f"{cell:z,.{self.digits}f}"
        if isinstance(cell, int | np.integer) and not isinstance(cell, bool):
            return f"{cell:,}"
        return "–" if cell is None else str(cell)


def curve(
    ax: Axes,
    x: Sequence[float],
    estimates: Sequence[Any],
    name: str,
    color: str,
    *,
    loss: bool = False,
    at: int = -1,
    offset: tuple[float, float] = (6, 0),
) -> None:
    """Draw estimates as a line with error bars, and name the line where it runs.

    Parameters
    ----------
    ax
        The axes to draw on.
    x
        The setting at which each estimate was made.
    estimates
        Each has a ``mean`` and an ``interval``, as the results of `olp.simulate` do.
    name, color
        The line's name and colour.
    loss
        Whether to draw 1 minus each estimate.
    at
        The index of the point that carries the name.
    offset
        How far right of that point and above it the name stands, in typographic points.

    Examples
    --------
    >>> from types import SimpleNamespace
    >>> from olp import figures
    >>> fig, ax = figures.axes("The loss falls", "stock", "fraction of OPT lost")
    >>> ratios = [SimpleNamespace(mean=r, interval=(r - 0.1, r + 0.1)) for r in (0.5, 0.75)]
    >>> figures.curve(ax, [10, 100], ratios, "DLA", figures.BLUE, loss=True)
    >>> ax.lines[0].get_ydata().tolist()
    [0.5, 0.25]
    """
    means = np.array([estimate.mean for estimate in estimates])
    intervals = np.array([estimate.interval for estimate in estimates])
    if loss:
        means = 1 - means
        intervals = 1 - intervals
    ax.vlines(x, intervals[:, 0], intervals[:, 1], color=color, linewidth=1)
    ax.plot(x, means, "o-", color=color, markersize=3.5)
    side = "left" if offset[0] >= 0 else "right"
    placing = {"xytext": offset, "textcoords": "offset points", "ha": side, "va": "center"}
    label(ax, x[at], means[at], name, color, **placing)


def log_axis(ax: Axes, which: str, ticks: Sequence[float], style: str = ",g") -> None:
    """Make an axis logarithmic, with plain numbers in place of powers of ten.

    Parameters
    ----------
    ax
        The axes to change.
    which
        ``"x"`` or ``"y"``.
    ticks
        The only values that are marked.
    style
        How to write them, as for Python's `format`.

    Examples
    --------
    >>> from olp import figures
    >>> fig, ax = figures.axes("The loss falls")
    >>> figures.log_axis(ax, "x", [10, 1000])
    >>> [tick.get_text() for tick in ax.get_xticklabels()]
    ['10', '1,000']
    """
    ax.set(**{f"{which}scale": "log"})
    axis = getattr(ax, f"{which}axis")
    axis.set_ticks(ticks, [format(tick, style) for tick in ticks])
    axis.set_minor_locator(NullLocator())
