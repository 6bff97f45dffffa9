"""The table that `compare` returns."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from olp import Estimate
from olp._support.display import number
from olp._support.intervals import student
from olp._support.tabulate import as_html, as_markdown, as_text, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Comparison(Mapping[str, Estimate]):
    """What `compare` returns: an `olp.Estimate` for each label, printed as a table.

    Attributes
    ----------
    optimum
        The offline optimum.
    undefined
        The labels of the policies that were skipped, which have no estimate.

    Examples
    --------
    >>> import olp
    >>> from olp.related import Greedy, Resolving, compare
    >>> bids = olp.examples.secretary(200, capacity=50, rng=0)
    >>> table = compare({"greedy": Greedy(), "re-solving": Resolving(20)}, bids, trials=10, rng=0)
    >>> table.best.policy
    Resolving(every=20)
    >>> lead, (low, high) = table.difference("re-solving", "greedy")
    >>> low > 0
    True
    """

    def __init__(
        self, labels: list[str], estimates: dict[str, Estimate], optimum: float, setting: str
    ) -> None:
        self.optimum = optimum
        self.undefined = tuple(label for label in labels if label not in estimates)
        self._labels = labels
        self._estimates = estimates
        self._setting = setting

    def __getitem__(self, label: str) -> Estimate:
        if label in self.undefined:
            raise KeyError(f"{label} is not defined for this instance")
        if label not in self._estimates:
            raise KeyError(f"no policy is labelled {label!r}: the labels are {self._labels}")
        return self._estimates[label]

    def __iter__(self) -> Iterator[str]:
        return iter(self._estimates)

    def __len__(self) -> int:
        return len(self._estimates)

    @property
    def best(self) -> Estimate:
        """The estimate of highest mean. Its `policy` is the winner of a sweep over settings.

        The winner's mean flatters it, so score it again on other orders.
        """
        if not self:
            raise ValueError("no policy is defined for this instance, so none is best")
        return max(self.values(), key=lambda estimate: estimate.mean)

    def difference(self, first: str, second: str) -> tuple[float, tuple[float, float]]:
        """How far one policy leads another.

        Runs are paired by order, so this can separate policies whose own intervals overlap. Orders
        that only one of the two has seen count towards its mean, and are not paired.

        Parameters
        ----------
        first, second
            The labels of the two policies.

        Returns
        -------
        lead : float
            The mean ratio of `first`, less that of `second`.
        interval : tuple of float
            Student's 95% interval for it.

        Raises
        ------
        KeyError
            If a label has no estimate.
        """
        ours = self[first].ratios
        theirs = self[second].ratios
        lead = float(ours.mean() - theirs.mean())
        paired = min(ours.size, theirs.size)
        if paired == 1:
            return lead, (-1.0, 1.0)

        # The lead is a sum of independent terms, one for each order, so their variances add.
        paired_terms = ours[:paired] / ours.size - theirs[:paired] / theirs.size
        variance = paired * paired_terms.var(ddof=1)
        for ratios in (ours, theirs):
            variance += (ratios.size - paired) * ratios.var(ddof=1) / ratios.size**2
        margin = float(student(paired) * np.sqrt(variance))
        return lead, (lead - margin, lead + margin)

    def plot(self, title: str | None = None) -> Figure:
        """Draw a row for each policy: its mean ratio and 95% interval, over a tick for each run.

        Parameters
        ----------
        title
            By default it gives the number of orders.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from olp import figures  # Matplotlib is slow to import

        figure, ax = figures.axes(
            title or f"Share of the optimum over {self._setting}",
            "share of the optimum: each run, and the mean",
            height=1.2 + 0.36 * len(self._labels),
        )
        for row, label in enumerate(self._labels):
            if label in self.undefined:
                note = "not defined"
            else:
                _draw_row(ax, row, self[label])
                note = f"{self[label].mean:.3f}"
            ax.text(1.02, row, note, transform=ax.get_yaxis_transform(), va="center", size=9)
        names = [_wrapped(str(label)) for label in self._labels]
        ax.set_yticks(range(len(names)), names, parse_math=False)
        ax.set(xlim=(None, 1), ylim=(len(names) - 0.5, -0.5))
        return figure

    def _cells(self) -> list[list[str]]:
        header = ["policy", "mean ratio", "95% interval", "LPs solved"]
        return [header, *map(self._row, self._labels)]

    def _row(self, label: str) -> list[str]:
        if label in self.undefined:
            return [str(label), "not defined", "", ""]
        estimate = self[label]
        low, high = estimate.interval
        interval = f"{low:.3f} to {high:.3f}" if estimate.ratios.size > 1 else "–"
        solves = f"{estimate.solves:,.1f}".removesuffix(".0")
        return [str(label), f"{estimate.mean:.3f}", interval, solves]

    def _caption(self) -> str:
        return f"{self._setting}; the optimum is {number(self.optimum)}"

    def __repr__(self) -> str:
        return f"{self._caption()}\n{as_text(self._cells())}"

    def _repr_markdown_(self) -> str:
        rows = [[literal(cell) for cell in row] for row in self._cells()]
        return f"{self._caption()}.\n\n{as_markdown(rows)}"

    def _repr_html_(self) -> str:
        return as_html(self._cells(), caption=self._caption())


def _draw_row(ax: Axes, row: int, estimate: Estimate) -> None:
    from olp.figures import BLUE, GREY

    heights = np.full(estimate.ratios.size, row)
    ax.plot(estimate.ratios, heights, "|", color=GREY, alpha=0.45, markersize=11)
    if estimate.ratios.size > 1:
        ax.plot(estimate.interval, [row, row], color=BLUE, linewidth=2.5)
    ax.plot(estimate.mean, row, "o", color=BLUE, clip_on=False)


def _wrapped(label: str, width: int = 26) -> str:
    """Break a long label between words, or before its arguments."""
    if len(label) <= width:
        return label
    return textwrap.fill(label.replace("(", " (", 1), width)
