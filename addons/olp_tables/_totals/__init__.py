"""Tell totals from bids, by the four rules of the manual's "Totals and averages".

A row is left out if

1. it is labelled as a total or an average, and its numbers agree;
2. it lacks something that every bid has, and it is labelled or is a sum;
3. it is a formula over its own column; or
4. it is the table's one grand total.

Any other row is a bid, whatever its arithmetic. `_first_finding` lists the functions that apply
the rules. Each takes the rows and those that are `out` already, and yields sets of rows that could
go next. The first such set goes, and the search starts again.

rows          what is known of each row
labels        which cells call their row a total, and how surely
arithmetic    which rows are the sum, or the mean, of which others
grand_total   the rules for the first row and the last
margins       for the rows of figures at the top and the bottom
subtotals     for those within the table
doubts        which rows are kept, but named in a note
"""

from typing import NamedTuple

import numpy as np

from olp._support.arguments import Bools
from olp_tables._totals.arithmetic import MOST_PASSES, apparent_sums
from olp_tables._totals.doubts import apparent_totals
from olp_tables._totals.grand_total import labelled_grand_total, unlabelled_grand_total
from olp_tables._totals.margins import below_the_total, figures_in_margins
from olp_tables._totals.rows import Rows
from olp_tables._totals.subtotals import labelled_subtotals, sums_with_a_blank


class Verdict(NamedTuple):
    """The rows to leave out, and two kinds of row that the user should be told are kept."""

    totals: Bools
    apparent_sums: Bools  # which `drop_sums` leaves out
    apparent_totals: Bools  # which the user must delete or filter out


def judge(rows: Rows) -> Verdict:
    """Apply the rules until none finds more, since one total may hide another."""
    out = rows.formulas.copy()  # rule 3
    with np.errstate(all="ignore"):  # a sum that overflows matches nothing
        for _ in range(MOST_PASSES):
            found = None if out.all() else _first_finding(rows, out)
            if found is None:
                break
            out |= found
        out |= below_the_total(rows, out)  # rule 2
        sums = apparent_sums(rows.values, out)
        return Verdict(out, sums, apparent_totals(rows, out, sums))


def _first_finding(rows: Rows, out: Bools) -> Bools | None:
    """The first set of rows that a rule finds. The surer rules come first."""
    rules = [
        labelled_grand_total,  # rule 1
        figures_in_margins,  # rules 1 and 2
        labelled_subtotals,  # rules 1 and 2
        sums_with_a_blank,  # rule 2
        unlabelled_grand_total,  # rule 4
    ]
    for rule in rules:
        for found in rule(rows, out):
            return found
    return None
