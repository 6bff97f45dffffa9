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
        subtotals = _best_fitting_subtotals(rows, ignored, rows.values[row])
        if is_sum_of(rows.values[row], rows.values[~ignored & ~subtotals]):
            yield total | subtotals
        unmarked_subtotals = apparent_sums(rows.values, ignored)
        if is_sum_of(rows.values[row], rows.values[~ignored & ~unmarked_subtotals]):
            yield total


def _best_fitting_subtotals(rows: Rows, ignored: Bools, total: Floats) -> Bools:
    """The marked rows, perhaps none, without which the rewards come nearest to the total's."""

    def error_then_size(subtotals: Bools) -> tuple[float, int]:
        rest = np.nansum(rows.values[~ignored & ~subtotals, 0])
        error = abs(rest / total[0] - 1)
        return error.round(9), subtotals.sum()  # rounded, so that equal fits tie

    return min([rows.mask([]), *_marked_subtotals(rows, ignored, total)], key=error_then_size)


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
        total = rows.mask([end])
        if _sum_up_many(rows, total, ~total & ~out, is_called_a_sum[end]):
            yield total
        # A table of one section may also have a subtotal, which repeats the total, or an average.
        repeats = is_called_a_sum & ~out & is_close(rewards, rewards[end])
        with_repeats = total | repeats
        unlabelled = ~with_repeats & ~out & ~rows.labelled(Form.WHOLE_CELL)
        if _sum_up_many(rows, with_repeats, unlabelled, is_called_a_sum[end]):
            yield with_repeats


def _sum_up_many(rows: Rows, totals: Bools, others: Bools, is_called_a_sum: bool) -> bool:
    """Whether each of the totals is the sum of the others, and those are too many for chance."""
    rewards = rows.values[:, 0]
    if not is_close(rewards[totals], np.nansum(rewards[others])).all():
        return False  # before the whole table is copied
    bids = rows.values[others]
    if not all(is_sum_of(total, bids) for total in rows.values[totals]):
        return False
    if rows.flat_tariff:
        return is_called_a_sum and len(bids) >= MANY_ON_A_FLAT_TARIFF
    return len(bids) >= MANY
