"""The steps from one table to its bids, in order."""

import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from olp._support.arguments import Bools, Floats, Ints, Matrix
from olp_tables._choice import keep_where, put_in_order
from olp_tables._columns import BidRows
from olp_tables._currencies import check_currencies, currency_columns
from olp_tables._files.grid import Grid
from olp_tables._files.sheet import fold, quoted
from olp_tables._files.table import find_table
from olp_tables._frames import frame_table, is_frame, not_a_table
from olp_tables._groups import arrivals_of, check_rounding
from olp_tables._non_bids import leave_out_headers_and_footers, leave_out_totals, note_doubts
from olp_tables._numbers import Numbers
from olp_tables._options import option
from olp_tables._scan import Scan
from olp_tables._shape import Shape, given
from olp_tables._stays import Stays, read_stays


@dataclass(frozen=True)
class Season:
    """One table's bids.

    Attributes
    ----------
    bids
        The rows that are bids, in their order of arrival.
    unfiltered_rows
        The numbers of the rows that were bids before any was filtered out.
    demands
        A row for each bid and a column for each kind of resource, whatever the period.
    arrivals
        With groups, the arrival that each bid is an option of.
    stays
        With stays, the periods of each bid.
    """

    bids: BidRows
    unfiltered_rows: Ints
    demands: Matrix
    arrivals: Ints | None
    stays: Stays | None

    @property
    def rewards(self) -> Floats:
        return self.bids.values[:, 0]


def read_season(source: Any, shape: Shape, *, earlier: bool = False) -> Season:
    """Read this season's table or, with `earlier`, one from the history."""
    table = _open(source, shape, earlier)
    numeric = table.columns(shape.number_titles)
    numbers = Numbers(table, numeric, shape.decimal)
    textual = table.columns(shape.text_titles + shape.compared_titles)
    currencies = currency_columns(table, numeric)
    filtered = bool(shape.conditions)
    scan = Scan(numbers, textual + currencies, keep_all=shape.keep_all, filtered=filtered)
    bids = scan.bids
    if not earlier:
        _note_unused_options(bids, shape, source)

    # Totals are of the whole table, so they are sought before any filter.
    leave_out_headers_and_footers(scan)
    doubts = None
    if not shape.keep_all:
        doubts = leave_out_totals(scan, _lacking_text(bids, shape), shape.drop_sums)
    bids.stop_at(scan.misfits)  # in which a filter would look at the wrong cell
    unfiltered_rows = bids.row_numbers
    for condition in shape.conditions:
        keep_where(bids, condition, shape.dates, earlier)

    bids.stop_at(bids.faults)
    if doubts is not None:
        note_doubts(bids, *doubts)
    _check_merges(bids, shape)
    check_currencies(bids, currencies)
    bids.refuse(np.isnan(bids.values[:, 0]), numeric[0], "give a reward, or delete the row")
    for title in given(shape.group, *shape.order_by):
        check_rounding(bids, bids.text(title), from_frame=is_frame(source))

    for title in reversed(shape.order_by):  # each sort leaves its ties to the one before
        put_in_order(bids, title, shape.dates)
    stays = None
    if shape.start is not None:
        stays = read_stays(bids, shape.start, shape.end, shape.dates)
    demands: Matrix = _amounts(bids, shape)
    if shape.resource is not None:
        demands = _by_resource(bids, shape.resource, shape.kinds, demands[:, 0], earlier)
    arrivals = None
    if shape.group is not None:
        arrivals = arrivals_of(bids, bids.text(shape.group))
    return Season(bids, unfiltered_rows, demands, arrivals, stays)


def _open(source: Any, shape: Shape, earlier: bool) -> Grid:
    if is_frame(source):
        name = "the earlier DataFrame" if earlier else "the DataFrame"
        return frame_table(source, name, numbered=shape.no_header)
    if not isinstance(source, str | PathLike):
        raise not_a_table(source)
    return find_table(
        Path(source),
        shape.number_titles + shape.text_titles,
        sheet=shape.sheet,
        encoding=shape.encoding,
        insist=not earlier,
        header=not shape.no_header,
    )


def _note_unused_options(bids: BidRows, shape: Shape, source: Any) -> None:
    if shape.encoding is not None and not bids.table.sheet.is_text:
        bids.note(f"{option('encoding', shape.encoding)} is ignored, since this is not a text file")
    if shape.sheet is not None and is_frame(source):
        bids.note(f"{option('sheet', shape.sheet)} is ignored, since this is not a workbook")


def _lacking_text(bids: BidRows, shape: Shape) -> Bools:
    """The rows with no group, no date, or no resource whose capacity is given."""
    lacking = np.zeros(len(bids), dtype=bool)
    for title in given(shape.group):
        lacking |= bids.text(title).empty()
    for title in given(shape.start, shape.end):
        text = bids.text(title)
        lacking |= text.by_row([not re.search(r"\d", str(cell)) for cell in text.cells])
    for title in given(shape.resource):
        lacking |= _kind_in_each_row(bids, title, shape.kinds) < 0
    return lacking


def _check_merges(bids: BidRows, shape: Shape) -> None:
    """A merged cell counts in each of its rows; but one reward may be for them all together."""
    merged = bids.table.sheet.merged
    reward = bids.numbers.columns[0]
    if shape.group is None:
        shares_reward = bids.among([row for row, column in merged if column == reward])
        bids.refuse(shares_reward, reward, "it is merged with the row above; give each bid its own")
    used = {*bids.numbers.columns, *bids.texts}
    affected = bids.row_numbers[bids.among([row for row, column in merged if column in used])]
    if affected.size:
        bids.note(f"a merged cell counts in each of its rows, as in row {affected[0]}")


def _amounts(bids: BidRows, shape: Shape) -> Floats:
    """The columns of demands, or a column of ones if none is named."""
    titles = shape.demand_titles
    if not titles:
        return np.ones((len(bids), 1))
    amounts = bids.values[:, 1 : 1 + len(titles)]
    if shape.has_column_for_each_kind:
        amounts = np.nan_to_num(amounts, copy=False)  # only there is an empty cell 0
    for column, needs in zip(bids.table.columns(titles), amounts.T, strict=True):
        bids.refuse(np.isnan(needs) | (needs < 0), column, "a demand must be 0 or more")
    unused = np.flatnonzero(~amounts.any(axis=0))
    if unused.size and len(bids) > 1:
        bids.note(f"every demand in {quoted(titles[unused[0]])} is 0")
    return amounts


def _by_resource(
    bids: BidRows, title: str, kinds: tuple[str, ...], amounts: Floats, earlier: bool
) -> sparse.csr_array:
    """Put each row's amount in the column of the resource that the row names."""
    named = _kind_in_each_row(bids, title, kinds)
    bids.refuse(named < 0, bids.text(title).index, "name a resource whose capacity is given")
    never_named = np.setdiff1d(np.arange(len(kinds)), named)
    if never_named.size and not earlier:
        bids.note(f"no row names {quoted(kinds[never_named[0]])}")
    rows = np.arange(len(bids))
    return sparse.csr_array((amounts, (rows, named)), shape=(len(bids), len(kinds)))


def _kind_in_each_row(bids: BidRows, title: str, kinds: tuple[str, ...]) -> Ints:
    """The index among `kinds` of the name in this column, or -1."""
    index_of = {fold(kind): index for index, kind in enumerate(kinds)}
    text = bids.text(title)
    return text.by_row([index_of.get(fold(cell), -1) for cell in text.cells])
