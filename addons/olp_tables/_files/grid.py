"""A sheet with a header: its columns by name, and the rows below it."""

import difflib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile, islice
from operator import itemgetter
from statistics import mode

from olp._support.progress import progress_bar
from olp_tables._files.sheet import (
    Cell,
    Row,
    Sheet,
    fold,
    holds_anything,
    is_empty,
    quoted,
    quoted_list,
)
from olp_tables._options import offer

_BATCH = 200  # rows; more would leave the cache, and wake the garbage collector

Batch = tuple[Sequence[int], Sequence[list[Cell]]]  # the rows' numbers, and their cells


@dataclass(frozen=True)
class Grid:
    """A sheet, and the row of it that names the columns. Without one, they are numbered."""

    sheet: Sheet
    header_row: int
    header: list[Cell]
    has_header: bool = True

    def has(self, name: str) -> bool:
        """Whether some column has this name, whatever its case and spacing."""
        return fold(name) in map(fold, self.header)

    def columns(self, names: Sequence[str]) -> list[int]:
        """Where each of these names stands in the header, which must have it just once."""
        places: dict[str, list[int]] = defaultdict(list)
        for column, title in enumerate(self.header):
            places[fold(title)].append(column)
        for name in names:
            found = places[fold(name)]
            if not found:
                raise self._missing(name)
            if len(found) > 1:
                raise self.error(
                    self.header_row,
                    f"columns {found[0] + 1} and {found[1] + 1} are both called {name!r}; "
                    "rename one, or if the header has two rows, join them into one",
                )
        return [places[fold(name)][0] for name in names]

    def rows(self, misfits: dict[int, str] | None = None, shown: bool = False) -> Iterator[Row]:
        """The rows of `batches`, one at a time."""
        for numbers, rows in self.batches((), misfits, shown):
            yield from zip(numbers, rows, strict=True)

    def batches(
        self, needed: Sequence[int], misfits: dict[int, str] | None, shown: bool = False
    ) -> Iterator[Batch]:
        """The rows below the header that hold anything, each at least as wide as the header.

        A row of text with too many cells, or too few for the `needed` columns, raises an error
        unless there are `misfits` to put that in. If `shown`, someone who waits sees a count.
        """
        width = len(self.header)
        usual_width = None
        for numbers, rows in self._filled_batches(shown):
            if usual_width is None:
                usual_width = mode(sorted(map(len, rows)))
            if {usual_width, *map(len, rows)} != {width}:
                if self.sheet.is_text:
                    self._check_widths((numbers, rows), usual_width, needed, misfits)
                rows = [cells + [""] * (width - len(cells)) for cells in rows]
            yield numbers, rows

    def error(self, row: int, problem: str, column: int | None = None) -> ValueError:
        """An error that begins by saying where it is."""
        where = [self.sheet.name]
        if row > min(self.header_row, 0):  # a DataFrame's header and a missing one are in no row
            where.append(f"row {row}")
        if column is not None:
            where.append(f"column {quoted(self.header[column])}")
        return ValueError(f"{', '.join(where)}: {problem}")

    def _filled_batches(self, shown: bool) -> Iterator[Batch]:
        below = dropwhile(lambda row: row[0] <= self.header_row, self.sheet.rows())
        counted = iter(progress_bar(below, 0, " rows", show=None if shown else False))
        while batch := list(islice(counted, _BATCH)):
            numbers, rows = zip(*batch, strict=True)
            if self.sheet.is_text and _first_cells_are_filled(rows):  # as a rule, and quick
                yield numbers, rows
            elif filled := [row for row in batch if holds_anything(row[1])]:
                numbers, rows = zip(*filled, strict=True)
                yield numbers, rows

    def _check_widths(
        self, batch: Batch, usual: int, needed: Sequence[int], misfits: dict[int, str] | None
    ) -> None:
        last_needed = max(needed, default=0)
        for number, cells in zip(*batch, strict=True):
            error = self._misfit(number, cells, usual, last_needed)
            if error is None:
                continue
            if misfits is None:
                raise error
            misfits[number] = str(error)

    def _misfit(self, row: int, cells: list[Cell], usual: int, last: int) -> ValueError | None:
        """A cell too many shifts its neighbours, unless it is an empty one that ends every row."""
        width, size = len(self.header), len(cells)
        if size <= last:
            fix = "give it a separator for each empty cell, or delete it if it is not data"
            problem = f"the row, which begins {quoted(cells[0])}, ends before this column; {fix}"
            return self.error(row, problem, last)
        ends_like_every_row = size == usual and not holds_anything(cells[width:])
        if max(size, usual) <= width or ends_like_every_row:
            return None

        problem = f"found {size} cells under a header of {width}"
        if usual not in (size, width):
            problem += f", and {usual} in most rows"
        fix = f"put quotation marks around a number or text that contains {self.sheet.separator!r}"
        if usual == size == width + 1:
            fix = f"if the header is one cell short, as above R's row names, add one; if not, {fix}"
        return self.error(row, f"{problem}; {fix}")

    def _missing(self, name: str) -> ValueError:
        titles = {fold(title): title for title in self.header if not is_empty(title)}
        close = difflib.get_close_matches(fold(name), titles, n=1)
        if close:
            fix = f"did you mean {quoted(titles[close[0]])}?"
        else:
            fix = "name one, or rename it"
            if name == "reward":
                fix += offer(", or say which holds the rewards with", "reward")
        has_numbers = any(title.replace(".", "").isdecimal() for title in titles)
        if self.has_header and (has_numbers or str(name).isdecimal()):
            fix += offer_numbered_columns()
        found = quoted_list(list(titles.values()), most=12)
        return self.error(self.header_row, f"no column {name!r} among {found}; {fix}")


def _first_cells_are_filled(rows: Sequence[list[str]]) -> bool:
    return all(rows) and all(map(str.strip, map(itemgetter(0), rows)))


def offer_numbered_columns() -> str:
    return offer("; to call the columns 1, 2, 3 and so on, give", "no_header", True)
