"""The rows of a table that are still taken for bids, held column by column."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from olp._support.arguments import Bools, Floats, Ints
from olp_tables._files.grid import Grid
from olp_tables._files.sheet import Cell, is_empty, quoted
from olp_tables._numbers import Numbers
from olp_tables._options import option

_MOST_LISTED = 7  # rows in a note


@dataclass(frozen=True)
class TextColumn:
    """A column of names or dates. Row i holds `cells[codes[i]]`, so a cell is parsed only once."""

    index: int
    cells: list[Cell]
    codes: Ints

    def by_row(self, for_each_cell: list | np.ndarray) -> np.ndarray:
        """Turn a value for each distinct cell into one for each row."""
        return np.asarray(for_each_cell)[self.codes]

    def empty(self) -> Bools:
        """Which rows hold nothing here."""
        return self.by_row([is_empty(cell) for cell in self.cells])

    def take(self, rows: Bools | Ints) -> "TextColumn":
        """The column of just these rows, with its cells in the order in which they first appear."""
        kept, firsts, codes = np.unique(self.codes[rows], return_index=True, return_inverse=True)
        order = firsts.argsort()
        cells = [self.cells[code] for code in kept[order]]
        return TextColumn(self.index, cells, order.argsort()[codes])


@dataclass
class BidRows:
    """The rows still taken for bids, in their order of arrival so far.

    Attributes
    ----------
    numbers
        The reader of the table's number columns.
    row_numbers
        Each row's number, as a spreadsheet shows it.
    values
        Each row's reward and then its other numbers, with NaN for an empty or a faulty cell.
    texts, unfiltered_texts
        The columns of names and dates by their index: for these rows, and for the whole table.
    faults
        By the number of the row, the error for a cell that should be a number and is not.
    notes
        What the user is to be told.
    keep_all
        Whether the user has vouched for every row.
    """

    numbers: Numbers
    row_numbers: Ints
    values: Floats
    texts: dict[int, TextColumn]
    unfiltered_texts: dict[int, TextColumn]
    faults: dict[int, str]
    notes: list[str]
    keep_all: bool

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def table(self) -> Grid:
        return self.numbers.table

    @property
    def name(self) -> str:
        """The table's name in a message."""
        return self.table.sheet.name

    def text(self, title: str) -> TextColumn:
        """The column of names or dates with this title."""
        [column] = self.table.columns([title])
        return self.texts[column]

    def among(self, row_numbers: ArrayLike) -> Bools:
        """Which rows have one of these numbers."""
        return np.isin(self.row_numbers, row_numbers)

    def keep(self, rows: Bools | Ints) -> None:
        """Keep only these rows, in this order."""
        self.row_numbers = self.row_numbers[rows]
        self.values = self.values[rows]
        self.texts = {column: text.take(rows) for column, text in self.texts.items()}

    def leave_out(self, rows: Bools, why: str) -> None:
        """Drop these rows, with a note that names them."""
        if not rows.any():
            return
        what = f"left out {listed(self.row_numbers[rows])}, {why}"
        if rows.all():
            raise ValueError(f"{self.name} has no bids: {what}")
        self.note(what)
        self.keep(~rows)

    def note(self, text: str) -> None:
        self.notes.append(f"{self.name}: {text}")

    def stop_at(self, errors: dict[int, str]) -> None:
        """Raise the first of these errors, by the number of the row, whose row is still a bid."""
        faulty = self.row_numbers[self.among(list(errors))]
        if faulty.size:
            raise ValueError(errors[faulty[0]])

    def error(self, wrong: Bools, column: int, problem: str) -> ValueError:
        """The error for the first of the wrong rows, which quotes its cell.

        A problem that begins with a comma goes on from the quotation, as in ", which is no date".
        """
        number = int(self.row_numbers[wrong].min())
        cell = next(cells[column] for row, cells in self.table.rows({}) if row == number)
        found = "the cell is empty" if is_empty(cell) else f"found {quoted(cell)}"
        if not problem.startswith(","):
            found += "; "
        return self.table.error(number, found + problem, column)

    def refuse(self, wrong: Bools, column: int, problem: str) -> None:
        """Stop if any row is wrong."""
        if wrong.any():
            raise self.error(wrong, column, problem)

    def refuse_damage(self, wrong: Bools, column: int, problem: str) -> None:
        """Stop at what only looks wrong, or make a note if the user has vouched for every row."""
        if not wrong.any():
            return
        damage = self.error(wrong, column, problem)
        if not self.keep_all:
            raise ValueError(f"{damage} (if all is well, give {option('keep_all', True)})")
        self.notes.append(str(damage))


def listed(row_numbers: ArrayLike) -> str:
    """The first few rows, for a note.

    >>> listed([4]), listed([9, 4]), listed(range(9))
    ('row 4', 'rows 4 and 9', 'rows 0, 1, 2, 3, 4, 5 and 3 more')
    """
    numbers = np.sort(row_numbers)
    *early, last = map(str, numbers[:_MOST_LISTED])
    if len(numbers) > _MOST_LISTED:
        last = f"{len(numbers) - len(early):,} more"
    return f"rows {', '.join(early)} and {last}" if early else f"row {last}"
