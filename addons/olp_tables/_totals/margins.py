"""Rules 1 and 2 for the *margins*: the rows of figures at the top and the bottom of a table.

The *body* is what lies between them.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from olp._support.arguments import Bools, Floats
from olp_tables._totals.arithmetic import (
    MANY,
    figures_of,
    has_odd_fraction,
    is_exactly,
    is_flat_tariff,
    is_rounded,
    is_sum_of,
)
from olp_tables._totals.labels import Form, Label
from olp_tables._totals.rows import Rows

_DEEPEST_MARGIN = 12  # rows


def figures_in_margins(rows: Rows, out: Bools) -> Iterator[Bools]:
    """Rules 1 and 2: a figure of the whole table, and the marked rows that stand with it.

    The fewest rows at the top and the bottom that will do are taken. So a guest called Max just
    above the total stays, because the total agrees only with Max among the bids.
    """
    kept = np.flatnonzero(~out)
    marked = rows.marked[kept]
    depths = product(range(depth(marked) + 1), range(depth(marked[::-1]) + 1))
    for top, bottom in sorted(depths, key=sum):
        if not 0 < top + bottom < kept.size:
            continue
        in_body = rows.mask(kept[top : kept.size - bottom])
        margin = ~out & ~in_body
        body = rows.values[in_body]
        if not holds_a_bid(rows, margin, body) and _sums_up_the_body(rows, margin, in_body):
            yield margin


def below_the_total(rows: Rows, out: Bools) -> Bools:
    """What ends the table below a total, and is labelled or incomplete: a line for tax, say."""
    bids = np.flatnonzero(~out & ~rows.incomplete & ~rows.labelled(Form.WHOLE_CELL))
    totals = np.flatnonzero(out)
    found = rows.mask([])
    if bids.size and totals.size and totals[-1] > bids[-1]:
        first_below_the_bids = totals[totals > bids[-1]][0]
        found[first_below_the_bids:] = True
    return found


def depth(marked: Bools) -> int:
    """How many marked rows come before the first that is not."""
    return int(np.append(marked[:_DEEPEST_MARGIN], False).argmin())


def _sums_up_the_body(rows: Rows, margin: Bools, in_body: Bools) -> bool:
    """Whether some row in the margin is a figure of all the rows between the margins."""
    body = rows.values[in_body]
    if any(is_sum_of(row, body) for row in rows.values[margin & rows.incomplete]):
        return True
    for label, indices in rows.labels.items():
        also_on_a_bid = in_body[indices].any()
        if also_on_a_bid and label.figure != "sum":
            continue  # a rating, perhaps: "good", "average" or "poor"
        for row in indices[margin[indices]]:
            if _agrees(label, rows.values[row], body):
                return True
            is_sure = label.form == Form.WHOLE_CELL and not also_on_a_bid
            lacks_text = any(blank[row] and not blank[in_body].any() for blank in rows.blanks)
            if is_sure and lacks_text and len(body) > 1:  # rule 2, which needs no agreement
                return True
    return False


def holds_a_bid(rows: Rows, margin: Bools, body: Floats) -> bool:
    """Whether a complete row's label is only a name, as when Max does not pay the most."""
    for label, indices in rows.labels.items():
        if label.form == Form.WHOLE_CELL:
            continue
        for row in indices[margin[indices] & ~rows.incomplete[indices]]:
            if label.form == Form.ALSO_A_NAME:
                true = figures_of(label.figure, body[:, :1])
                agrees = bool(np.isclose(rows.values[row, 0], true, rtol=0.01).any())
            else:
                agrees = is_sum_of(rows.values[row], body)
            if not agrees:
                return True
    return False


def _agrees(label: Label, row: Floats, body: Floats) -> bool:
    """Whether the row holds the figure of the whole table that its label names."""
    if label.form < Form.ALSO_A_NAME or label.figure in ("count", "spread"):
        return False  # such a row goes only if another in the margin agrees
    sure = label.form == Form.WHOLE_CELL
    if label.figure == "sum":
        # A total may have something else, such as an average, in its other columns.
        return is_sum_of(row[:1], body[:, :1]) if sure else is_sum_of(row, body)

    if len(body) < 2 or (np.nan_to_num(body) == np.nan_to_num(row)).all(axis=1).any():
        return False  # the same bid again proves nothing
    figures = figures_of(label.figure, body)
    if sure:
        return bool(is_rounded(row, figures).any())
    if not is_exactly(row, figures):
        return False
    return has_odd_fraction(row, body) or (len(body) >= MANY and not is_flat_tariff(body))
