"""A result as one line and a small chart: HTML for a screen, and Markdown for print.

The HTML keeps to the tags and inline styles that JupyterLab allows in an untrusted notebook. Its
text takes the page's colour, and says in words all that the marks show.
"""

import re
from html import escape
from typing import NamedTuple

import numpy as np

from olp._support import tabulate
from olp.proofs._case import Case
from olp.proofs._evidence import Finding, explained_verdict, number, shown_verdict

_SIGNS = {"holds": "✓", "fails": "✗", "inconclusive": "? inconclusive:", "vacuous": "vacuous:"}
# Each of these colours can be seen on white and on black.
_CASE_COLOUR = "#2b8cbe"
_CONTROL_COLOUR = "#d55e00"
_SHADE = "rgba(128,128,128,0.25)"
_KEY = (
    "A dot is a case. A square is a control: the same check with an ingredient taken away, which "
    "ought to fail. A bar joins the 99% confidence limits. Each row has its own scale, with its "
    "bound in the middle, 0 at the left, and larger values squeezed in at the right."
)


class _Row(NamedTuple):
    """One line of the chart: a label, a track with the marks, and the numbers."""

    label: str
    finding: Finding
    control: bool

    @property
    def comparison(self) -> str:
        """The value beside the bound, with the sign that is true of them."""
        finding = self.finding
        kept = finding.within_bound or finding.verdict == "holds"
        if_kept, if_broken = ("≤", ">") if finding.relation == "<=" else ("≥", "<")
        sign = if_kept if kept else if_broken
        return f"{number(finding.measured)} {sign} {number(finding.bound)}"

    def places(self, steps: int) -> list[int]:
        """Where the lower limit, the value and the upper limit lie, from 0 to `steps`.

        The scale is value ÷ bound up to the middle, and bound ÷ value from there. So every value
        fits, and rows with different bounds share one line. Only the bound itself is on the line.
        """
        finding, middle = self.finding, steps // 2
        value = finding.measured
        if finding.trials is None:  # any rounding error that was forgiven is not drawn
            value = min(max(value, finding.low), finding.high)
        marks = np.nan_to_num([finding.low, value, finding.high])
        bound = np.nan_to_num(finding.bound)
        larger = np.maximum(np.abs(marks), abs(bound)).clip(min=1e-300)
        gaps = (marks - bound) / larger
        steps_away = np.rint(middle * np.abs(gaps)).clip(1, middle)
        return (middle + np.sign(gaps) * steps_away).astype(int).tolist()

    def track_as_html(self) -> str:
        low, value, high = self.places(100)
        colour = _CONTROL_COLOUR if self.control else _CASE_COLOUR
        corners = 0 if self.control else 5
        shade_starts = 50 if self.finding.relation == "<=" else 0
        shade = f"left:{shade_starts}%;width:50%;height:100%;background-color:{_SHADE}"
        axis = "left:0;top:10px;width:100%;border-top:1px dotted gray"
        bound = "left:50%;height:100%;margin-left:-1px;border-left:2px solid"
        limits = f"left:{low}%;top:8px;width:{high - low}%;height:4px;background-color:{colour}"
        mark = (
            f"left:{value}%;top:5px;width:10px;height:10px;margin-left:-5px;"
            f"border-radius:{corners}px;background-color:{colour}"
        )
        shapes = shade, axis, bound, limits, mark
        return "".join(f'<span style="position:absolute;{shape}"></span>' for shape in shapes)

    def track_as_text(self) -> str:
        low, value, high = self.places(16)
        track = list("········│░░░░░░░░")
        if self.finding.relation == ">=":
            track.reverse()
        for place in range(low, high + 1):
            track[place] = "┼" if track[place] == "│" else "─"
        track[value] = "■" if self.control else "●"
        return "".join(track)


class Chart(NamedTuple):
    """All that is shown of a result."""

    title: str
    conclusion: str
    claim: str
    note: str
    cases: tuple[Case, ...]
    controls: tuple[Case, ...]

    def as_html(self) -> str:
        """The headline and the chart, with the numbers folded beneath."""
        parts = [f"<div><b>Check of {escape(self.title)}:</b> {self.conclusion}</div>"]
        for (quantity, relation), rows in self._groups().items():
            heading = f"<i>{escape(sentence(quantity))}</i>"
            parts.append(_columns(heading, _names_of_sides(relation), "", top=6))
            for row in rows:
                outcome = f"{_SIGNS[shown_verdict(row.finding)]} {escape(row.comparison)}"
                parts.append(_columns(_unbroken(escape(row.label)), row.track_as_html(), outcome))
        if self.note:
            parts.append(f'<div style="margin-top:4px">{escape(sentence(self.note))}.</div>')
        items = "".join(f"<li>{escape(line)}</li>" for line in self._numbers())
        parts.append(
            '<details style="margin:4px 0 0">'
            "<summary>The numbers, and how to read the chart</summary>"
            f"<p>{escape(self.claim)}</p><ul>{items}</ul><p>{_KEY}</p></details>"
        )
        style = (
            f"max-width:56em;padding-left:10px;border-left:3px solid {_SHADE};"
            "font-size:13px;line-height:20px"
        )
        body = "\n".join(parts)
        return f'<div class="olp-check mathjax_ignore" style="{style}">{body}</div>'

    def as_markdown(self) -> str:
        """The same, with the chart drawn in characters and the numbers in a list after it."""
        blocks = [f"**Check of {escaped(self.title)}:** {self.conclusion}"]
        for (quantity, _), rows in self._groups().items():
            table = [[escaped(sentence(quantity)), "Shaded: ruled out", "Verdict"]]
            for row in rows:
                outcome = f"**{shown_verdict(row.finding)}**: {escaped(row.comparison)}"
                table.append([escaped(row.label), f"`{row.track_as_text()}`", outcome])
            blocks.append(tabulate.as_markdown(table, "<"))
        items = [self.claim, *self._numbers()]
        if self.note:
            items.insert(0, f"{sentence(self.note)}.")
        blocks.append("\n".join(f"- {escaped(item)}" for item in items))
        return "\n\n".join(blocks)

    def _groups(self) -> dict[tuple[str, str], list[_Row]]:
        """The rows by what they measure, so that a control stands under the cases like it."""
        rows = [_Row(_short_label(case), case.finding, control=False) for case in self.cases]
        for case in self.controls:
            rows.append(_Row(f"control: {case.setting}", case.finding, control=True))
        groups: dict[tuple[str, str], list[_Row]] = {}
        for row in rows:
            groups.setdefault((row.finding.quantity, row.finding.relation), []).append(row)
        return groups

    def _numbers(self) -> list[str]:
        """Each case and each control, in full sentences."""
        lines = []
        for case in self.cases:
            lines.append(f"On {case.setting}. Hypothesis: {case.hypothesis}. {_in_full(case)}")
        for case in self.controls:
            lines.append(f"Control: {case.setting}. {_in_full(case)}")
        return lines


def escaped(text: str) -> str:
    """Plain text as Markdown, keeping a short equation such as n = 12 on one line."""
    return _unbroken(tabulate.literal(text))


def sentence(text: str) -> str:
    """The text with a capital first letter, unless that is Greek: ε must not become Ε."""
    first, rest = text[:1], text[1:]
    return first.upper() + rest if first.isascii() else text


def _unbroken(markup: str) -> str:
    return re.sub(r"\b(\w) = ", r"\1&nbsp;=&nbsp;", markup)


def _short_label(case: Case) -> str:
    """The setting without n, m and k, which the folded numbers give."""
    label = re.sub(r", n = [\d,]+, m = \d+(, k = \d+)?", "", case.setting)
    return label if case.hypothesis.met else f"{label} (hypothesis not met)"


def _in_full(case: Case) -> str:
    finding = case.finding
    measured = f"{sentence(finding.quantity)}: {number(finding.measured)} ({finding.method})"
    return f"{measured}. Must be {finding.requirement}: {explained_verdict(finding)}."


def _names_of_sides(relation: str) -> str:
    sides = ("allowed", "ruled out") if relation == "<=" else ("ruled out", "allowed")
    return "".join(f'<span style="flex:1;text-align:center">{side}</span>' for side in sides)


def _columns(label: str, track: str, outcome: str, top: int = 0) -> str:
    """One line of three columns. On a narrow screen the label goes above the other two."""
    return (
        f'<div style="display:flex;flex-wrap:wrap;margin-top:{top}px">'
        f'<div style="flex:1 1 290px">{label}</div> <div style="display:flex;flex:8 1 320px">'
        f'<div style="display:flex;flex:1;position:relative;margin:0 12px 0 6px">{track}</div>'
        f'<div style="width:164px">{outcome}</div></div></div>'
    )
