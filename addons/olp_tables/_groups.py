"""Rows that share a label are the options of one arrival."""

import re

import numpy as np
from scipy import sparse

from olp._support.arguments import Floats, Ints, Matrix
from olp.instance import Instance
from olp_tables._columns import Columns, Labels
from olp_tables._files.sheet import MAX_ROWS, quoted, tidy

_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}
_ROUNDED = r"(?m)^ *\d(?:[.,]\d+)?[eE]\+\d\d *$"


def check_rounding(read: Columns, labels: Labels) -> None:
    """A spreadsheet keeps 15 digits of a long ID, and writes only 6 of them to a text file."""
    problem = "export the IDs again as text, since different ones may have become the same"
    if re.search(_ROUNDED, "\n".join(map(str, labels.cells))):
        wrong = np.array([bool(re.search(_ROUNDED, str(cell))) for cell in labels.cells])
        problem = f", which looks like an ID that a spreadsheet has rounded; {problem}"
        read.question(read.fault(wrong[labels.codes], labels.column, problem))
    elif len(labels.cells) > 2 and all(re.fullmatch(r"\d{15}0+", str(c)) for c in labels.cells):
        read.note(
            f": IDs such as {quoted(labels.cells[0])} end in 0; if they were rounded, {problem}"
        )


def arrivals_of(columns: Columns, labels: Labels) -> Ints:
    """Each row's arrival, counted in the order of their first rows."""
    problem = "repeat the arrival's label in each of its rows"
    columns.refuse(labels.empty(), labels.column, problem)
    rows = [row for row, column in columns.table.sheet.unreadable if column == labels.column]
    errors = np.array([cell in _ERRORS for cell in labels.cells])[labels.codes]
    problem = "an error, or a formula with no stored result, is no label; mend or recalculate it"
    columns.refuse(errors | np.isin(columns.rows, rows), labels.column, problem)
    codes: dict[str, int] = {}
    arrivals = np.array([codes.setdefault(tidy(cell), len(codes)) for cell in labels.cells])
    arrivals, names, sheet = arrivals[labels.codes], list(codes), columns.table.sheet.name
    sizes = np.bincount(arrivals)
    if sizes.size * int(sizes.max()) > MAX_ROWS:
        raise ValueError(
            f"{sheet}: {sizes.size:,} arrivals of up to {sizes.max():,} options each is past the "
            f"limit of {MAX_ROWS:,} in all; check the rows labelled {quoted(names[sizes.argmax()])}"
        )
    # Labels are often codes, in which case matters; but two so alike may be a slip.
    spellings: dict[str, str] = {}
    for name in names:
        if (first := spellings.setdefault(name.casefold().rstrip("."), name)) != name:
            columns.note(f": {quoted(first)} and {quoted(name)} count as different arrivals")
            break
    return arrivals


def with_options(
    rewards: Floats, demands: Matrix, capacity: Floats, arrivals: Ints
) -> tuple[Instance, Ints]:
    """Pad each arrival to k options with ones that pay and take nothing; say where each row is."""
    _, arrivals, sizes = np.unique(arrivals, return_inverse=True, return_counts=True)
    n, k, m = sizes.size, int(sizes.max()), capacity.size
    places = np.empty_like(arrivals)
    places[arrivals.argsort(kind="stable")] = np.flatnonzero(np.arange(k) < sizes[:, None])
    padded = np.zeros(n * k)
    padded[places] = rewards
    if sparse.issparse(demands) or 4 * np.count_nonzero(demands) < n * k * m:
        entries = sparse.coo_array(demands)
        options = sparse.csr_array((entries.data, (places[entries.row], entries.col)), (n * k, m))
    else:
        options = np.zeros((n, k, m))
        options.reshape(n * k, m)[places] = demands
    return Instance(padded.reshape(n, k), options, capacity), places
