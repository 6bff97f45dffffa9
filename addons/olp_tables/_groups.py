"""Rows that share a label are the options of one arrival."""

import re

import numpy as np
from scipy import sparse

from olp._solver.ragged import Ragged
from olp._support.arguments import Floats, Ints, Matrix
from olp.instance import Instance, unwrap, wrap
from olp_tables._columns import BidRows, TextColumn
from olp_tables._files.sheet import MAX_ROWS, quoted, tidy

_MANY_OPTIONS = 100_000  # in all, padding included
_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}
_SCIENTIFIC = re.compile(r"^ *\d(?:[.,]\d+)?[eE]\+\d\d *$", re.MULTILINE)
_PADDED_WITH_ZEROS = re.compile(r"\d{15}0+")


def check_rounding(bids: BidRows, ids: TextColumn, *, from_frame: bool) -> None:
    """A spreadsheet keeps 15 digits of a long ID, and writes only 6 of them to a text file."""
    if from_frame:
        culprit, fix = "floating point", "load the IDs again as text"
    else:
        culprit, fix = "a spreadsheet", "export the IDs again as text"
    fix += ", since different ones may have become the same"

    cells = list(map(str, ids.cells))
    if _SCIENTIFIC.search("\n".join(cells)):
        rounded = ids.by_row([bool(_SCIENTIFIC.search(cell)) for cell in cells])
        problem = f", which looks like an ID that {culprit} has rounded; {fix}"
        bids.refuse_damage(rounded, ids.index, problem)
    elif len(cells) > 2 and all(map(_PADDED_WITH_ZEROS.fullmatch, cells)):
        bids.note(f"IDs such as {quoted(cells[0])} end in 0; if they were rounded, {fix}")


def arrivals_of(bids: BidRows, labels: TextColumn) -> Ints:
    """Each row's arrival, counted in the order of their first rows."""
    _check_labels(bids, labels)
    arrival_of: dict[str, int] = {}
    for_each_cell = [arrival_of.setdefault(tidy(cell), len(arrival_of)) for cell in labels.cells]
    arrivals = labels.by_row(for_each_cell)
    names = list(arrival_of)

    _check_sizes(bids, np.bincount(arrivals), names)
    _note_similar_labels(bids, names)
    return arrivals


def _check_labels(bids: BidRows, labels: TextColumn) -> None:
    bids.refuse(labels.empty(), labels.index, "repeat the arrival's label in each of its rows")
    unreadable = [row for row, column in bids.table.sheet.unreadable if column == labels.index]
    is_error = labels.by_row([cell in _ERRORS for cell in labels.cells])
    problem = "an error, or a formula with no stored result, is no label; mend or recalculate it"
    bids.refuse(is_error | bids.among(unreadable), labels.index, problem)


def _check_sizes(bids: BidRows, sizes: Ints, names: list[str]) -> None:
    """The decisions have as many places for each arrival as the largest needs."""
    padded = sizes.size * int(sizes.max())
    size = f"{sizes.size:,} arrivals of up to {sizes.max():,} options each"
    largest = quoted(names[sizes.argmax()])
    if padded > MAX_ROWS:
        raise ValueError(
            f"{bids.name}: {size} is past the limit of {MAX_ROWS:,} in all; "
            f"check the rows labelled {largest}"
        )
    if _is_mostly_padding(sizes):
        bids.note(
            f"{sizes.max():,} rows are labelled {largest}, far more than is usual here; if they "
            "are not the options of one arrival, give each its own label"
        )


def _note_similar_labels(bids: BidRows, names: list[str]) -> None:
    """Labels are often codes, in which case matters; but two so alike may be a slip."""
    spelling_of: dict[str, str] = {}
    for name in names:
        first = spelling_of.setdefault(name.casefold().rstrip("."), name)
        if first != name:
            bids.note(f"{quoted(first)} and {quoted(name)} count as different arrivals")
            return


def with_options(
    rewards: Floats, demands: Matrix, capacity: dict[str, float], arrivals: Ints
) -> tuple[Instance, Ints]:
    """The instance in which each row is an option of its arrival, and its place among the n·k.

    An arrival with fewer than k rows is padded with options that pay nothing and need nothing.
    """
    _, arrivals, sizes = np.unique(arrivals, return_inverse=True, return_counts=True)
    n, k, m = sizes.size, int(sizes.max()), demands.shape[1]
    order = arrivals.argsort(kind="stable")
    is_real = np.arange(k) < sizes[:, None]
    places = np.empty_like(arrivals)
    places[order] = np.flatnonzero(is_real)

    mostly_zeros = sparse.issparse(demands) or 4 * np.count_nonzero(demands) < n * k * m
    if mostly_zeros:
        rows = Instance(rewards[order], sparse.csr_array(demands)[order], capacity)
        ragged = Ragged.of(unwrap(rows), sizes)
        return wrap(ragged if _is_mostly_padding(sizes) else ragged.padded), places

    padded_rewards = np.zeros((n, k))
    padded_rewards.flat[places] = rewards
    padded_demands = np.zeros((n, k, m))
    padded_demands.reshape(n * k, m)[places] = demands
    return Instance(padded_rewards, padded_demands, capacity), places


def _is_mostly_padding(sizes: Ints) -> bool:
    return bool(sizes.size * sizes.max() > max(_MANY_OPTIONS, 10 * sizes.sum()))
