"""Tell totals from bids, by the four rules of the manual's "Totals and averages".

A row is left out if

1. it is labelled as a total or an average, and its numbers agree;
2. it lacks something that every bid has, and it is labelled or is a sum;
3. it is a formula over its own column; or
4. it is the table's one grand total.

Any other row is a bid, whatever its arithmetic. `judge` lists the functions that apply the rules.
Each takes the rows and those that are `out` already, and yields sets of rows to leave out.

The *margins* are the rows of figures at the top and the bottom of a table, and the *body* is what
lies between them. A *section* is the run of rows that one subtotal sums up.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from olp._support.arguments import Bools, Floats, Ints
from olp_tables._labels import Form, Label
from olp_tables._sums import (
    MANY,
    MOST_PASSES,
    apparent_sums,
    figures_of,
    is_close,
    is_flat_tariff,
    is_rounded,
    is_sum_of,
    section_means,
    section_sums,
)

_DEEPEST_MARGIN = 12  # rows of figures above the bids, or below them
_MANY_ON_A_FLAT_TARIFF = 20  # rows


@dataclass(frozen=True)
class Rows:
    """What the rules know about a table's rows.

    Attributes
    ----------
    values
        Each row's reward and then its quantities, with NaN for a cell that holds no number.
    labels
        For each label, the indices of the rows that have it.
    varied_labels
        The labels that stand in cells of more than one wording.
    incomplete
        The rows that lack what the reader needs, such as a reward or a date.
    blanks
        For each column of text, the rows in which it is empty.
    formulas
        The rows with a formula over its own column.
    """

    values: Floats
    labels: dict[Label, Ints]
    varied_labels: set[Label]
    incomplete: Bools
    blanks: list[Bools]
    formulas: Bools

    @cached_property
    def flat_tariff(self) -> bool:
        return is_flat_tariff(self.values)

    @cached_property
    def marked(self) -> Bools:
        """The rows that are labelled or incomplete."""
        return self.labelled() | self.incomplete

    @cached_property
    def borders(self) -> Bools:
        """The rows next to which a section may begin. The first or the last may be a total."""
        return self.marked | self.mask([0, -1])

    def labelled(self, form: Form = Form.FIRST_WORD, figure: str | None = None) -> Bools:
        """The rows with a label at least as sure as `form`. `figure`, if given, must match too."""
        found = self.mask([])
        for label, indices in self.labels.items():
            if label.form >= form and figure in (None, label.figure):
                found[indices] = True
        return found

    def may_be_product(self, label: Label) -> bool:
        """Whether it is like "Total Care" each time, and not "Total Nord" and then "Total Sud"."""
        return label.form == Form.FIRST_WORD and label not in self.varied_labels

    def mask(self, indices: Ints | list[int]) -> Bools:
        chosen = np.zeros(len(self.values), dtype=bool)
        chosen[indices] = True
        return chosen


class Verdict(NamedTuple):
    """The rows to leave out, and two kinds of row that the user should be told are kept."""

    totals: Bools
    apparent_sums: Bools  # which `drop_sums` leaves out
    apparent_totals: Bools  # which the user must delete or filter out


def judge(rows: Rows) -> Verdict:
    """Apply the rules until none finds more, since one total may hide another."""
    rules = [
        _labelled_grand_total,  # rule 1
        _margins,  # rules 1 and 2
        _labelled_subtotals,  # rules 1 and 2
        _sums_with_a_blank,  # rule 2
        _unlabelled_grand_total,  # rule 4
    ]
    out = rows.formulas.copy()  # rule 3
    with np.errstate(all="ignore"):  # a sum that overflows matches nothing
        for _ in range(MOST_PASSES):
            if out.all():
                break
            findings = (found for rule in rules for found in rule(rows, out))
            first_finding = next(findings, None)
            if first_finding is None:
                break
            out |= first_finding
        out |= _below_the_total(rows, out)
        sums = apparent_sums(rows.values, out)
        return Verdict(out, sums, _apparent_totals(rows, out, sums))


def _labelled_grand_total(rows: Rows, out: Bools) -> Iterator[Bools]:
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
        if suspects.any() and _stand_apart(suspects):
            yield section_sums(rows.values, suspects, ignored, rows.borders) > 0


def _margins(rows: Rows, out: Bools) -> Iterator[Bools]:
    """Rules 1 and 2: a figure of the whole table, and the marked rows that stand with it.

    The fewest rows at the top and the bottom that will do are taken. So a guest called Max just
    above the total stays, because the total agrees only with Max among the bids.
    """
    kept = np.flatnonzero(~out)
    marked = rows.marked[kept]
    depths = product(range(_depth(marked) + 1), range(_depth(marked[::-1]) + 1))
    for top, bottom in sorted(depths, key=sum):
        if not 0 < top + bottom < kept.size:
            continue
        in_body = rows.mask(kept[top : kept.size - bottom])
        margin = ~out & ~in_body
        body = rows.values[in_body]
        if not _holds_a_bid(rows, margin, body) and _sums_up_the_body(rows, margin, in_body):
            yield margin


def _depth(marked: Bools) -> int:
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


def _holds_a_bid(rows: Rows, margin: Bools, body: Floats) -> bool:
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
    exact = np.allclose(row, figures, rtol=0, atol=0.0051)
    return exact and len(body) >= MANY and not is_flat_tariff(body)


def _labelled_subtotals(rows: Rows, out: Bools) -> Iterator[Bools]:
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
    if not _stand_apart(alike):
        return False
    sizes = section_sums(rows.values, alike, out, rows.borders)[alike]
    if not _are_subtotals(sizes) or not _cover_the_table(rows, sizes, alike | out):
        return False
    if _add_up_to_a_total(rows, alike):
        return True
    if sizes.size == 1 or rows.may_be_product(label):
        return False
    has_many_bids = (~alike & ~out).sum() >= _MANY_ON_A_FLAT_TARIFF
    return has_many_bids or not _may_be_chance(rows, alike, sizes)


def _sums_with_a_blank(rows: Rows, out: Bools) -> Iterator[Bools]:
    """Rule 2 for sums. If all the rows that lack something are sums, then every bid has it."""
    called_sums = rows.labelled(figure="sum")
    other_figures = rows.labelled() & ~called_sums
    for blank in [rows.incomplete, *rows.blanks]:
        lacking = blank & ~out & ~other_figures
        filled = ~blank & ~out
        if not 0 < lacking.sum() <= filled.sum():
            continue
        sizes = section_sums(rows.values, lacking, out, rows.borders)[lacking]
        if not _are_subtotals(sizes):
            continue
        is_confirmed = blank is rows.incomplete or _add_up_to_a_total(rows, lacking)
        is_full_set = is_confirmed and _cover_the_table(rows, sizes, lacking | out)
        is_long = sizes.max() >= _MANY_ON_A_FLAT_TARIFF
        is_labelled = called_sums[lacking].all() and sizes.sum() >= MANY
        if is_full_set or is_long or is_labelled or not _may_be_chance(rows, lacking, sizes):
            yield lacking


def _stand_apart(suspects: Bools) -> bool:
    """Whether at most two are neighbours, as the last subtotal and the grand total are.

    A customer's own rows, by contrast, often stand together.
    """
    return bool((suspects[1:] & suspects[:-1]).sum() <= 1)


def _are_subtotals(sizes: Ints) -> bool:
    """Whether each row is a sum, and not every one only repeats its neighbour."""
    return bool(sizes.min() > 0 and sizes.max() > 1)


def _may_be_chance(rows: Rows, sums: Bools, sizes: Ints) -> bool:
    """Whether each sum is on a flat tariff with its section, where true bids often add up."""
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


def _unlabelled_grand_total(rows: Rows, out: Bools) -> Iterator[Bools]:
    """Rule 4: the first or last row, if it is the sum in every column of many others."""
    kept = np.flatnonzero(~out)
    rewards = np.nan_to_num(rows.values[:, 0])
    has_one_already = is_close(rewards[out], rewards[kept].sum()).any()
    if kept.size <= MANY or has_one_already:
        return
    values = rows.values[kept] if out.any() else rows.values
    for end, others in (-1, values[:-1]), (0, values[1:]):
        if not is_sum_of(values[end], others):
            continue
        has_the_word = rows.labelled(figure="sum")[kept[end]]  # as "Hotel Total" has
        if not rows.flat_tariff or (has_the_word and len(others) >= _MANY_ON_A_FLAT_TARIFF):
            yield rows.mask([kept[end]])


def _below_the_total(rows: Rows, out: Bools) -> Bools:
    """What ends the table below a total, and is labelled or incomplete: a line for tax, say."""
    bids = np.flatnonzero(~out & ~rows.incomplete & ~rows.labelled(Form.WHOLE_CELL))
    totals = np.flatnonzero(out)
    found = rows.mask([])
    if bids.size and totals.size and totals[-1] > bids[-1]:
        first_below_the_bids = totals[totals > bids[-1]][0]
        found[first_below_the_bids:] = True
    return found


def _apparent_totals(rows: Rows, out: Bools, sums: Bools) -> Bools:
    """The rows that a user should look at, besides those that are `out` or are named as `sums`."""
    found = rows.labelled(Form.WHOLE_CELL) | _outsized(rows) | _possible_subtotals(rows, out)
    found |= _possible_figures(rows, out | sums | found)
    return found & ~out & ~sums


def _outsized(rows: Rows) -> Bools:
    """The rows that are incomplete or called sums, and pay over twice as much as any other."""
    rewards = rows.values[:, 0]
    suspects = rows.labelled(figure="sum") | rows.incomplete
    usual = rewards[~suspects].max(initial=0)
    return suspects & (rewards > 2 * usual) & (usual > 0)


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
        if suspects.any() and _stand_apart(suspects):
            sizes = section_sums(rows.values, suspects, out, rows.borders)[suspects]
            if sizes.min() > 0 and sizes.max() >= fewest:
                found |= suspects
    return found


def _possible_figures(rows: Rows, set_aside: Bools) -> Bools:
    """The rows at the top or the bottom with a word, such as "Max", that fits their reward."""
    others = np.flatnonzero(~set_aside)
    has_word = rows.labelled(Form.ALSO_A_NAME)[others]
    top = others[: _depth(has_word)]
    bottom = others[::-1][: _depth(has_word[::-1])]
    in_margin = rows.mask(np.append(top, bottom))

    found = rows.mask([])
    for row in np.flatnonzero(in_margin).tolist():
        alone = rows.mask([row])
        for margin in alone, in_margin:  # the rows next to it may be bids, or more figures
            body = rows.values[~set_aside & ~margin]
            if len(body) > 1 and not _holds_a_bid(rows, alone, body):
                found[row] = True
    return found
