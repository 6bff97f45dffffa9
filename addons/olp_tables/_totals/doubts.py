"""Rows that no rule leaves out, but that look enough like totals to be named in a note."""

import numpy as np

from olp._support.arguments import Bools
from olp_tables._totals.arithmetic import section_sums
from olp_tables._totals.labels import Form
from olp_tables._totals.margins import depth, holds_a_bid
from olp_tables._totals.rows import Rows
from olp_tables._totals.subtotals import stand_apart


def apparent_totals(rows: Rows, out: Bools, sums: Bools) -> Bools:
    """The rows that a user should look at, besides those that are `out` or are named as `sums`."""
    found = rows.labelled(Form.WHOLE_CELL) | _outsized(rows) | _possible_subtotals(rows, out)
    found |= _possible_taxes(rows, out)
    found |= _possible_figures(rows, out | sums | found)
    return found & ~out & ~sums


def _outsized(rows: Rows) -> Bools:
    """The rows that are incomplete or called sums, and pay over twice as much as any other."""
    rewards = rows.values[:, 0]
    suspects = rows.labelled(figure="sum") | rows.incomplete
    usual = rewards[~suspects].max(initial=0)
    return suspects & (rewards > 2 * usual) & (usual > 0)


def _possible_taxes(rows: Rows, out: Bools) -> Bools:
    """The rows below a total, and below every bid that needs something, that need nothing."""
    needs_something = (rows.values[:, 1:] > 0).any(axis=1) & ~out
    below_the_bids = np.logical_and.accumulate(~needs_something[::-1])[::-1]
    below_a_total = np.logical_or.accumulate(out & below_the_bids)
    return below_a_total & needs_something.any()


def _possible_subtotals(rows: Rows, out: Bools) -> Bools:
    """Rows that share a label or a blank and all sum up a section, too short to prove anything."""
    # With each set of rows goes the fewest rows that its longest section must have.
    candidates = [(blank, 2) for blank in rows.blanks]
    for label, indices in rows.labels.items():
        if label.figure == "sum":
            candidates.append((rows.mask(indices), 2 if rows.may_be_product(label) else 1))

    found = rows.mask([])
    for alike, fewest in candidates:
        suspects = alike & ~out
        if suspects.any() and stand_apart(suspects):
            sizes = section_sums(rows.values, suspects, out, rows.borders)[suspects]
            if sizes.min() > 0 and sizes.max() >= fewest:
                found |= suspects
    return found


def _possible_figures(rows: Rows, set_aside: Bools) -> Bools:
    """The rows at the top or the bottom with a word, such as "Max", that fits their reward."""
    others = np.flatnonzero(~set_aside)
    has_word = rows.labelled(Form.ALSO_A_NAME)[others]
    top = others[: depth(has_word)]
    bottom = others[::-1][: depth(has_word[::-1])]
    in_margin = rows.mask(np.append(top, bottom))

    found = rows.mask([])
    for row in np.flatnonzero(in_margin).tolist():
        alone = rows.mask([row])
        for margin in alone, in_margin:  # the rows next to it may be bids, or more figures
            body = rows.values[~set_aside & ~margin]
            if len(body) > 1 and not holds_a_bid(rows, alone, body):
                found[row] = True
    return found
