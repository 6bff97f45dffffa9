"""Leave out the rows that are not bids, and say which they were."""

from collections import defaultdict

import numpy as np

from olp._support.arguments import Bools, Ints
from olp_tables._columns import BidRows, listed
from olp_tables._footers import headers_and_footers
from olp_tables._options import option
from olp_tables._scan import Scan
from olp_tables._totals import judge
from olp_tables._totals.labels import Label
from olp_tables._totals.rows import Rows


def leave_out_headers_and_footers(scan: Scan) -> None:
    bids = scan.bids
    kinds = np.zeros(len(bids), dtype=np.intp)
    kinds[bids.row_numbers.searchsorted(list(scan.kinds))] = list(scan.kinds.values())
    found = headers_and_footers(bids.table, bids.row_numbers, kinds)
    bids.leave_out(found, "as part of a header or a footer")


def leave_out_totals(scan: Scan, lacking: Bools, drop_sums: bool) -> tuple[Ints, Ints]:
    """Leave out totals, where the `lacking` rows have no date or other name that a bid needs.

    Returns the numbers of the rows that are kept in doubt, as `note_doubts` takes them.
    """
    bids = scan.bids
    verdict = judge(_describe(scan, lacking))
    sums = bids.row_numbers[verdict.apparent_sums]
    totals = bids.row_numbers[verdict.apparent_totals]
    undo = option("keep_all", True)
    bids.leave_out(verdict.totals, f"for summing up other rows; to keep every row, give {undo}")
    if drop_sums:
        why = f"for looking like sums of other rows, as {option('drop_sums', True)} asks"
        bids.leave_out(bids.among(sums), why)
    return sums, totals


def note_doubts(bids: BidRows, sums: Ints, totals: Ints) -> None:
    """Name the rows that look like sums or like totals, if the filters have left them in."""
    sums = bids.row_numbers[bids.among(sums)]
    if sums.size:
        bids.note(
            f"kept {listed(sums)} among the bids, though the numbers look like sums of other "
            f"rows; if they are, give {option('drop_sums', True)}"
        )
    totals = bids.row_numbers[bids.among(totals)]
    if totals.size:
        bids.note(
            f"kept {listed(totals)} among the bids, since the numbers do not prove a total; "
            f"to leave a total out, delete it or use {option('where')}"
        )


def _describe(scan: Scan, lacking: Bools) -> Rows:
    bids = scan.bids
    incomplete = lacking | np.isnan(bids.values[:, 0]) | bids.among([*bids.faults, *scan.misfits])
    no_quantity = np.isnan(bids.values[:, 1:]).all(axis=1)
    if 2 * no_quantity.sum() <= len(bids):  # or else it is usual for a bid to have none
        incomplete |= no_quantity

    numbers_with: dict[Label, list[int]] = defaultdict(list)
    for number, label in scan.labels.items():
        numbers_with[label].append(number)
    labels = {label: np.flatnonzero(bids.among(rows)) for label, rows in numbers_with.items()}

    formulas = [row for row, column in bids.table.sheet.totals if column in bids.numbers.columns]
    blanks = scan.blanks(bids.row_numbers)
    return Rows(bids.values, labels, scan.varied_labels, incomplete, blanks, bids.among(formulas))
