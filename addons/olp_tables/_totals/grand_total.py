"""The total of the whole table, in its first or last row: by rule 1 with a label, or by rule 4."""

from collections.abc import Iterator

import numpy as np

from olp._support.arguments import Bools, Floats
from olp_tables._totals.arithmetic import (
    MANY,
    MANY_ON_A_FLAT_TARIFF,
    apparent_sums,
    is_close,
    is_sum_of,
    section_sums,
)
from olp_tables._totals.labels import Form
from olp_tables._totals.rows import Rows
from olp_tables._totals.subtotals import stand_apart


def labelled_grand_total(rows: Rows, out: Bools) -> Iterator[Bools]:
    """Rule 1 for a labelled grand total, which may agree only once subtotals are set aside.

    That confirms those subtotals that have a label or a blank, even on a flat tariff. Those with
    neither are kept, and so get a note.
    """
    kept = np.flatnonzero(~out)
    is_labelled = rows.labelled(Form.WHOLE_CELL, "sum")
    for row in kept[0], kept[-1]:
        if not is_labelled[row]:
            continue
        total = rows.mask([row])
        ignored = out | total
        choices = [rows.mask([]), *_marked_subtotals(rows, ignored, rows.values[row])]
        choices.sort(key=np.count_nonzero)  # of those that fit best, take the fewest rows
        sums = np.array([np.nansum(rows.values[~ignored & ~each, 0]) for each in choices])
        errors = abs(sums / rows.values[row, 0] - 1).round(9)
        subtotals = choices[errors.argmin()]
        if is_sum_of(rows.values[row], rows.values[~ignored & ~subtotals]):
            yield total | subtotals
        unmarked = apparent_sums(rows.values, ignored)
        if is_sum_of(rows.values[row], rows.values[~ignored & ~unmarked]):
            yield total


def _marked_subtotals(rows: Rows, ignored: Bools, total: Floats) -> Iterator[Bools]:
    """Sets of rows that share a label or a blank, and may be the subtotals of this total."""
    labelled = [rows.mask(own) for label, own in rows.labels.items() if label.figure == "sum"]
    for alike in [rows.incomplete, *rows.blanks, *labelled]:
        suspects = alike & ~ignored
        if is_sum_of(total, rows.values[suspects]):
            yield suspects
        if suspects.any() and stand_apart(suspects):
            yield section_sums(rows.values, suspects, ignored, rows.borders) > 0


def unlabelled_grand_total(rows: Rows, out: Bools) -> Iterator[Bools]:
    """Rule 4: the first or last row, if it is the sum in every column of many others."""
    kept = np.flatnonzero(~out)
    rewards = np.nan_to_num(rows.values[:, 0])
    has_one_already = is_close(rewards[out], rewards[kept].sum()).any()
    if has_one_already:
        return
    is_called_a_sum = rows.labelled(figure="sum")  # as "Hotel Total" is
    for end in kept[-1], kept[0]:
        if rows.flat_tariff and not is_called_a_sum[end]:
            continue
        total = rows.mask([end])
        if _sum_up_many(rows, total, ~total & ~out):
            yield total
        # A table of one section may also have a subtotal, which repeats the total, or an average.
        total |= is_called_a_sum & ~out & is_close(rewards, rewards[end])
        if _sum_up_many(rows, total, ~total & ~out & ~rows.labelled(Form.WHOLE_CELL)):
            yield total


def _sum_up_many(rows: Rows, totals: Bools, others: Bools) -> bool:
    """Whether each of the totals is the sum of the others, and those are too many for chance."""
    enough = MANY_ON_A_FLAT_TARIFF if rows.flat_tariff else MANY
    if others.sum() < enough:
        return False
    bids = rows.values[others]
    return all(is_sum_of(total, bids) for total in rows.values[totals])
