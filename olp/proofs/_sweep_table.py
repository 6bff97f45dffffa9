"""What a sweep returns: its rows, as a table, a CSV file or a chart."""

from __future__ import annotations

import csv
import io
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from olp._support import tabulate
from olp._support.output import atomic_write
from olp.proofs._evidence import number

if TYPE_CHECKING:
    from olp.figures import Picture

_NUMBERS = {
    "epsilon": "ε",
    "stock": "stock",
    "stock_needed": "needed",
    "measured": "measured",
    "low": "low",
    "high": "high",
    "bound": "bound",
}


@dataclass(frozen=True, repr=False)
class Sweep:
    """The numbers from `sweep`. It prints as a table.

    Attributes
    ----------
    rows
        A dictionary of plain values for each case at each point, ready for ``pandas.DataFrame``.
        A value that does not apply is None. The keys are:

        - ``statement``, ``n``, ``m``, ``stock`` (the least capacity) and ``epsilon``;
        - ``stock_needed``, which the hypothesis asks of this instance, and ``hypothesis_met``;
        - ``measured``, ``standard_error``, ``low``, ``high``, ``relation``, ``bound``, ``trials``,
          ``trials_needed`` and ``quantity``, as in `Finding`;
        - ``verdict``: *holds*, *fails*, *inconclusive* or *vacuous*;
        - ``case``, which counts the cases at a point from 0, and ``setting``, which describes it;
        - ``control``, which is true for a control.

    Examples
    --------
    >>> import olp
    >>> table = olp.proofs.sweep("theorem-2", stock=[8, 32])
    >>> table
    stock  measured    low   high    bound  trials  verdict
    8         0.444  0.444  0.444  0.00625   exact    holds
    32        0.816  0.816  0.816   0.0125   exact    holds
    """

    rows: list[dict[str, Any]]

    def to_csv(self, path: str | Path) -> None:
        """Write the rows to a file, with every digit, and an empty cell for None.

        Parameters
        ----------
        path
            The file. It is written whole or not at all, in UTF-8 that a spreadsheet recognises.

        Raises
        ------
        ValueError
            If the folder is missing, or the file is read-only.
        """
        text = io.StringIO()
        writer = csv.DictWriter(text, self.rows[0])
        writer.writeheader()
        writer.writerows(self.rows)
        with atomic_write(path) as temporary:
            temporary.write_bytes(text.getvalue().encode("utf-8-sig"))

    def plot(self, case: int = 0) -> Picture:
        """Draw the measured value with its limits, against the bound and the hypothesis.

        The stock runs along the axis, with a line for each ε. If only ε varies, ε does.

        Parameters
        ----------
        case
            Which of the cases at each point to draw.

        Returns
        -------
        olp.figures.Picture
            It shows itself in a notebook.

        Raises
        ------
        ValueError
            If there is no such case with a stock or an ε.
        """
        from olp import figures  # Matplotlib is slow to import
        from olp.proofs._sweep_chart import ALT_TEXT, draw

        return figures.picture(draw(self.rows, case), alt=ALT_TEXT)

    def __repr__(self) -> str:
        return tabulate.as_text(cells(self))

    def _repr_html_(self) -> str:
        return tabulate.as_html(cells(self))


def cells(table: Sweep) -> list[list[str]]:
    """The main columns as text, under their headings. One that is empty or obvious is left out."""
    rows = table.rows
    columns = {}
    if len({row["statement"] for row in rows}) > 1:
        columns["statement"] = [row["statement"] for row in rows]
    for key, heading in _NUMBERS.items():
        if any(row[key] is not None for row in rows):
            columns[heading] = ["" if row[key] is None else number(row[key]) for row in rows]
    columns["trials"] = [f"{row['trials']:,}" if row["trials"] else "exact" for row in rows]
    columns["verdict"] = [row["verdict"] for row in rows]
    if any(row["case"] > 0 or row["control"] for row in rows):
        columns["case"] = [_name_of_case(row, rows) for row in rows]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _name_of_case(row: dict[str, Any], rows: list[dict[str, Any]]) -> str:
    """What tells the row from the others at its point."""
    if row["control"]:
        return f"control: {row['setting']}"
    alike = {other["case"] for other in rows if other["quantity"] == row["quantity"]}
    return row["quantity"] if len(alike) == 1 else row["setting"]
