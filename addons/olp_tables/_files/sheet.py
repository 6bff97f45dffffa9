"""What the text and workbook readers have in common: a sheet of cells, and the limits on it."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

MAX_BYTES = 1_000_000_000
MAX_ROWS = 10_000_000
LONGEST_ROW = 10_000_000  # bytes; as cells, a row takes many times its size
EXACT_BELOW = 10**15  # a spreadsheet keeps 15 digits

Cell = Any  # text or, from a workbook, also a number, a truth value or a date
Row = tuple[int, list[Cell]]  # numbered from 1, as a spreadsheet shows it
RowSource = Callable[[], Iterator[Row]]  # which starts afresh for each pass
Place = tuple[int, int]  # a row's number, and a column counted from 0

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")  # and of direction
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u00ad\0"))


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as rows.

    Attributes
    ----------
    name
        What a message calls it.
    rows
        Produces the rows.
    separator, encoding
        Those of a text file, or else None.
    notes
        What had to be guessed in reading it.
    merged, totals, unreadable
        The cells of a workbook that are merged with one above, the formulas that sum up their own
        column, and the errors and formulas with no result.
    """

    name: str
    rows: RowSource
    separator: str | None = None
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


def holds_anything(cells: Sequence[Cell]) -> bool:
    return not all(map(is_empty, cells))


def tidy(cell: Cell) -> str:
    """The text of a cell, without the differences of spacing and Unicode form that nobody sees."""
    text = str(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_INVISIBLE))
    return " ".join(text.split()).removesuffix(" 00:00:00")  # a date, however it was stored


def fold(cell: Cell) -> str:
    """The text of a cell in the form in which names are compared."""
    return tidy(cell).casefold()


def printable(text: str) -> str:
    r"""The text on one line, with the characters that would control a terminal spelt out.

    >>> print(printable("red\x1b[31m\nalert"))
    red\x1b[31m alert
    """
    text = " ".join(text.split())
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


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
    """Refuse a file that holds, or unpacks to, too many bytes."""
    if size > MAX_BYTES:
        raise ValueError(
            f"{name} {verb} more than the limit of {MAX_BYTES:,} bytes; "
            "keep only the rows and columns that you need"
        )
