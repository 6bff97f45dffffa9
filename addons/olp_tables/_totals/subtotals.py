"""Rules 1 and 2 within the table. A *section* is the run of rows that one subtotal sums up."""

from collections.abc import Iterator

import numpy as np

from olp._support.arguments import Bools, Ints
from olp_tables._totals.arithmetic import (
    MANY,
    MANY_ON_A_FLAT_TARIFF,
    is_close,
    is_flat_tariff,
    section_means,
    section_sums,
)
from olp_tables._totals.labels import Form, Label
from olp_tables._totals.rows import Rows


def labelled_subtotals(rows: Rows, out: Bools) -> Iterator[Bools]:
    """Rules 1 and 2 within the table. The rows that share a label are judged together."""
    for label, indices in rows.labels.items():
        alike = rows.mask(indices) & ~out
        if not alike.any():
            continue
        if label.form == Form.WHOLE_CELL:
            agreeing = alike & (rows.incomplete | _agree_with_sections(rows, label, alike, out))
            if 2 * agreeing.sum() > alike.sum():  # or else the word is a customer's name
                yield agreeing
        elif label.figure == "sum" and _whole_table_agrees(rows, label, alike, out):
            yield alike


def _agree_with_sections(rows: Rows, label: Label, alike: Bools, out: Bools) -> Bools:
    """Which of the rows with this label hold its figure for the section next to them."""
    if label.figure == "mean":
        return section_means(rows.values, alike, plain=~rows.marked & ~out)
    if label.figure == "sum":
        sizes = section_sums(rows.values[:, :1], alike, out, rows.borders)
        if sizes.max() > 1:  # or else they only repeat their neighbours
            return sizes > 0
    return rows.mask([])


def _whole_table_agrees(rows: Rows, label: Label, alike: Bools, out: Bools) -> bool:
    """Whether rows whose label may be a name are the subtotals of every section."""
    if not stand_apart(alike):
        return False
    sizes = section_sums(rows.values, alike, out, rows.borders)[alike]
    one_for_every_section = _are_subtotals(sizes) and _cover_the_table(rows, sizes, alike | out)
    if not one_for_every_section:
        return False
    if _add_up_to_a_total(rows, alike):
        return True
    may_be_a_bundle = sizes.size == 1 or rows.may_be_product(label)
    if may_be_a_bundle:
        return False
    has_many_bids = (~alike & ~out).sum() >= MANY_ON_A_FLAT_TARIFF
    return has_many_bids or not _on_a_flat_tariff(rows, alike, sizes)


def sums_with_a_blank(rows: Rows, out: Bools) -> Iterator[Bools]:
    """Rule 2 for sums. If all the rows that lack something are sums, then every bid has it."""
    called_sums = rows.labelled(figure="sum")
    other_figures = rows.labelled() & ~called_sums
    kinds_of_blank = [(rows.incomplete, True)] + [(blank, False) for blank in rows.blanks]
    for blank, every_bid_needs_it in kinds_of_blank:
        lacking = blank & ~out & ~other_figures
        filled = ~blank & ~out
        if not 0 < lacking.sum() <= filled.sum():
            continue
        sizes = section_sums(rows.values, lacking, out, rows.borders)[lacking]
        if not _are_subtotals(sizes):
            continue
        if not _on_a_flat_tariff(rows, lacking, sizes):
            yield lacking
            continue

        # On a flat tariff it takes one more sign.
        has_long_section = sizes.max() >= MANY_ON_A_FLAT_TARIFF
        is_labelled = called_sums[lacking].all() and sizes.sum() >= MANY
        is_confirmed = every_bid_needs_it or _add_up_to_a_total(rows, lacking)
        one_for_every_section = _cover_the_table(rows, sizes, lacking | out)
        if has_long_section or is_labelled or (is_confirmed and one_for_every_section):
            yield lacking


def stand_apart(suspects: Bools) -> bool:
    """Whether at most two are neighbours, as the last subtotal and the grand total are.

    A customer's own rows, by contrast, often stand together.
    """
    return bool((suspects[1:] & suspects[:-1]).sum() <= 1)


def _are_subtotals(sizes: Ints) -> bool:
    """Whether each row is a sum, and not every one only repeats its neighbour."""
    return bool(sizes.min() > 0 and sizes.max() > 1)


def _on_a_flat_tariff(rows: Rows, sums: Bools, sizes: Ints) -> bool:
    """Whether the table has one flat tariff, or each of these sums shares one with its section."""
    if rows.flat_tariff:
        return True
    for row, size in zip(np.flatnonzero(sums), sizes, strict=True):
        with_rows_above = rows.values[max(row - size, 0) : row + 1]
        with_rows_below = rows.values[row : row + size + 1]
        sides = with_rows_above, with_rows_below
        if not any(len(side) > size and is_flat_tariff(side) for side in sides):
            return False
    return True


def _cover_the_table(rows: Rows, sizes: Ints, set_aside: Bools) -> bool:
    """Whether sections of these sizes hold every bid, but perhaps for a grand total."""
    bids = ~set_aside & ~rows.incomplete
    for label, indices in rows.labels.items():
        if label.form == Form.WHOLE_CELL or indices.size == 1:  # a name would come again
            bids[indices] = False
    spare = 0 if rows.flat_tariff else 1  # for a grand total with no label
    return bool(sizes.size <= bids.sum() <= sizes.sum() + spare)


def _add_up_to_a_total(rows: Rows, subtotals: Bools) -> bool:
    """Whether some other row is labelled as a total, and is the sum of these."""
    totals = rows.values[rows.labelled(Form.ALSO_A_NAME, "sum") & ~subtotals]
    agrees = is_close(totals, np.nansum(rows.values[subtotals], axis=0)).all(axis=1)
    return bool((agrees & (totals[:, 0] > 0)).any())
