"""Rows of text as a table, for a terminal, Markdown or HTML. The first row is the header.

`align` has a sign for each column, as in `format`: "<", ">" or "^". Its last sign serves all the
columns that remain, so the default puts names to the left and numbers to the right.
"""

import re
import textwrap
from collections.abc import Sequence
from html import escape
from itertools import zip_longest

Rows = Sequence[Sequence[str]]


def as_text(rows: Rows, align: str = "<>", gap: int = 2, widths: Sequence[int] = ()) -> str:
    """Columns as wide as their cells, or with their cells wrapped to `widths`.

    >>> print(as_text([["policy", "ratio"], ["first come", "0.72"]], widths=[6, 5]))
    policy  ratio
    first    0.72
    come
    """
    if widths:
        rows = [line for row in rows for line in _wrapped(row, widths)]
    else:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    styles = [f"{sign}{width}" for sign, width in zip(_signs(rows, align), widths, strict=True)]
    separator = " " * gap
    lines = [separator.join(map(format, row, styles)).rstrip() for row in rows]
    return "\n".join(lines)


def _wrapped(row: Sequence[str], widths: Sequence[int]) -> Rows:
    """One row as several, so that no cell is wider than its column."""
    cells = map(textwrap.wrap, row, widths)
    return list(zip_longest(*cells, fillvalue=""))


def as_markdown(rows: Rows, align: str = "<>") -> str:
    """The cells are Markdown already: pass plain text through `literal`."""
    rule = [{"<": ":--", ">": "--:", "^": ":-:"}[sign] for sign in _signs(rows, align)]
    return "\n".join(f"| {' | '.join(row)} |" for row in [rows[0], rule, *rows[1:]])


def literal(text: str) -> str:
    """Markdown that shows just this text, on one line."""
    return re.sub(r"[][\\|`*_<>$&~]", r"\\\g<0>", " ".join(text.split()))


def as_html(rows: Rows, align: str = "<>", caption: str = "") -> str:
    """The cells and the caption are plain text. A header of one cell spans the columns."""
    sides = [{"<": "left", ">": "right", "^": "center"}[sign] for sign in _signs(rows, align)]
    title = f"<caption>{escape(caption)}</caption>" if caption else ""
    head = _html_row(rows[0], "th", sides)
    body = "".join(_html_row(row, "td", sides) for row in rows[1:])
    return f'<table class="olp-summary">{title}<thead>{head}</thead><tbody>{body}</tbody></table>'


def _html_row(row: Sequence[str], tag: str, sides: list[str]) -> str:
    span = f' colspan="{len(sides)}"' if len(row) < len(sides) else ""
    cells = [
        f'<{tag}{span} style="text-align:{side}">{escape(cell)}</{tag}>'
        for cell, side in zip(row, sides, strict=False)
    ]
    return f"<tr>{''.join(cells)}</tr>"


def _signs(rows: Rows, align: str) -> str:
    """One sign for each column."""
    columns = len(rows[-1])
    return align.ljust(columns, align[-1])[:columns]
