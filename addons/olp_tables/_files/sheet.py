"""What the text and workbook readers have in common: a sheet of cells, and the limits on it."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

MAX_BYTES = 1_000_000_000
MAX_ROWS = 10_000_000
EXACT_BELOW = 10**15  # a spreadsheet keeps 15 digits

Cell = Any  # text or, from a workbook, also a number, a truth value or a date
Row = tuple[int, list[Cell]]  # numbered from 1, as a spreadsheet shows it
Place = tuple[int, int]  # a row's number, and a column counted from 0

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u00ad\0"))


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as rows, which are produced afresh for each pass.

    A workbook also knows which cells were `merged` with one above, which are `totals`: formulas
    that sum up their own column, and which are `unreadable`: errors, and formulas with no result.
    """

    name: str
    rows: Callable[[], Iterator[Row]]
    separator: str | None = None  # these two are None for a workbook
    encoding: str | None = None
    notes: tuple[str, ...] = ()
    merged: set[Place] = field(default_factory=set)
    totals: set[Place] = field(default_factory=set)
    unreadable: set[Place] = field(default_factory=set)

    @property
    def is_text(self) -> bool:
        """Whether it comes from a text file, so that every cell is a string."""
        return self.separator is not None


def whole(cell: Cell) -> Cell:
    """A spreadsheet stores 7 as 7.0, which would be another label."""
    if type(cell) is float and cell.is_integer() and abs(cell) < EXACT_BELOW:
        return int(cell)
    return cell


def is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def tidy(cell: Cell) -> str:
    """The text of a cell, without the differences of spacing and Unicode form that nobody sees."""
    text = str(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_INVISIBLE))
    return " ".join(text.split()).removesuffix(" 00:00:00")  # a date, however it was stored


def fold(cell: Cell) -> str:
    return tidy(cell).casefold()


def quoted(cell: Cell) -> str:
    """A cell as a message shows it: short, and on one line."""
    text = str(cell).strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


def quoted_list(cells: Sequence[Cell], most: int) -> str:
    """The first few cells, as a message shows them."""
    shown = [quoted(cell) for cell in cells[:most]]
    if len(cells) > most:
        shown.append("...")
    return ", ".join(shown)


def check_size(name: str, size: int, verb: str = "holds") -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"{name} {verb} more than the limit of {MAX_BYTES:,} bytes; "
            "keep only the rows and columns that you need"
        )
