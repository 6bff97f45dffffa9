"""Find the table in a file: its sheet, its header, and the rows below that."""

import difflib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile, islice, zip_longest
from operator import itemgetter
from pathlib import Path
from statistics import mode

from olp._support.progress import progress_bar
from olp_tables._files.archives import XLS, ZIP, contents
from olp_tables._files.sheet import Cell, Row, Sheet, fold, is_empty, quoted
from olp_tables._files.text import text_sheets
from olp_tables._files.workbook import workbook_sheets
from olp_tables._options import offer, option

_HEADER_WITHIN = 100  # rows that are not empty
_BATCH = 200  # rows; more would leave the cache, and wake the garbage collector

Batch = tuple[Sequence[int], Sequence[list[Cell]]]  # the rows' numbers, and their cells


@dataclass(frozen=True)
class Grid:
    """A sheet, and the row of it that names the columns."""

    sheet: Sheet
    header_row: int
    header: list[Cell]
    has_header: bool = True  # if not, the columns are numbered

    def has(self, name: str) -> bool:
        return fold(name) in map(fold, self.header)

    def columns(self, names: Sequence[str]) -> list[int]:
        """Where each of these names stands in the header."""
        places: dict[str, list[int]] = {}
        for column, title in enumerate(self.header):
            places.setdefault(fold(title), []).append(column)
        for name in names:
            found = places.get(fold(name), [])
            if not found:
                raise self._missing(name)
            if len(found) > 1:
                raise self.error(
                    self.header_row,
                    f"columns {found[0] + 1} and {found[1] + 1} are both called {name!r}; "
                    "rename one, or if the header has two rows, join them into one",
                )
        return [places[fold(name)][0] for name in names]

    def batches(
        self, needed: Sequence[int], misfits: dict[int, str] | None, shown: bool = False
    ) -> Iterator[Batch]:
        """The rows below the header that hold anything, each at least as wide as the header.

        A row with too many cells, or too few for the `needed` columns, raises an error unless there
        are `misfits` to put that in. If `shown`, someone who waits for the rows sees a count.
        """
        width, usual = len(self.header), 0
        rest = dropwhile(lambda row: row[0] <= self.header_row, self.sheet.rows())
        below = iter(progress_bar(rest, 0, " rows", show=None if shown else False))
        while batch := list(islice(below, _BATCH)):
            numbers, rows = zip(*batch, strict=True)
            firsts = map(itemgetter(0), rows)  # in text, these mostly show that no row is empty
            if not (self.sheet.separator and all(rows) and all(map(str.strip, firsts))):
                if not (batch := [row for row in batch if _holds_anything(row[1])]):
                    continue
                numbers, rows = zip(*batch, strict=True)
            usual = usual or mode(sorted(map(len, rows)))
            if {usual, *map(len, rows)} != {width}:
                for number, cells in batch if self.sheet.separator else ():
                    if error := self._misfit(number, cells, usual, max(needed, default=0)):
                        if misfits is None:
                            raise error
                        misfits[number] = str(error)
                rows = tuple(cells + [""] * (width - len(cells)) for cells in rows)
            yield numbers, rows

    def rows(self, misfits: dict[int, str] | None = None, shown: bool = False) -> Iterator[Row]:
        for numbers, rows in self.batches((), misfits, shown):
            yield from zip(numbers, rows, strict=True)

    def error(self, row: int, problem: str, column: int | None = None) -> ValueError:
        where = f", row {row}" if row > min(self.header_row, 0) else ""
        where += "" if column is None else f", column {quoted(self.header[column])}"
        return ValueError(f"{self.sheet.name}{where}: {problem}")

    def _misfit(self, row: int, cells: list[Cell], usual: int, last: int) -> ValueError | None:
        """A cell too many shifts its neighbours, unless it is an empty one that ends every row."""
        width, size = len(self.header), len(cells)
        if size <= last:
            fix = "give it a separator for each empty cell, or delete it if it is not data"
            problem = f"the row, which begins {quoted(cells[0])}, ends before this column; {fix}"
            return self.error(row, problem, last)
        if max(size, usual) <= width or size == usual and not _holds_anything(cells[width:]):
            return None
        fix = f"put quotation marks around a number or text that contains {self.sheet.separator!r}"
        if usual == size == width + 1:
            fix = f"if the header is one cell short, as above R's row names, add one; if not, {fix}"
        others = f", and {usual} in most rows" * (usual not in (size, width))
        return self.error(row, f"found {size} cells under a header of {width}{others}; {fix}")

    def _missing(self, name: str) -> ValueError:
        titles = {fold(title): title for title in self.header if not is_empty(title)}
        found = ", ".join(map(quoted, islice(titles.values(), 12))) + ", ..." * (len(titles) > 12)
        close = difflib.get_close_matches(fold(name), titles, n=1)
        fix = f"did you mean {quoted(titles[close[0]])}?" if close else "name one, or rename it"
        if name == "reward" and not close:
            fix += offer(", or say which holds the rewards with", "reward")
        if self.has_header and (
            name.isdecimal() or any(t.replace(".", "").isdecimal() for t in titles)
        ):
            fix += _or_numbered()
        return self.error(self.header_row, f"no column {name!r} among {found}; {fix}")


def _holds_anything(cells: list[Cell]) -> bool:
    return any(map(str.strip, map(str, cells)))


def find_table(
    path: Path,
    names: Sequence[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    insist: bool = True,
    header: bool = True,
) -> Grid:
    """The table whose header has these names or, failing that, the one that comes closest.

    Without `insist`, a file that lacks the `sheet` is searched as if none had been named.
    """
    wanted = set(map(fold, names))
    best: tuple[tuple[int, int], Grid] | None = None
    unreadable: ValueError | None = None
    complete: list[Grid] = []
    for load in _sheets(path, sheet, encoding, insist, header):
        try:
            for table in _headers(load(), wanted) if header else _numbered(load()):
                titles = set(map(fold, table.header)) - {""}
                if wanted <= titles:
                    complete.append(table)
                    break
                score = len(wanted & titles), sum(t[0].isalpha() or not header for t in titles)
                if best is None or score > best[0]:
                    best = score, table
        except ValueError as error:  # as a rule, only a sign of the wrong separator
            unreadable = unreadable or error
        if complete and complete[0].sheet.separator is not None:
            break
    if len(complete) > 1:
        raise ValueError(
            f"{complete[0].sheet.name} and {complete[1].sheet.name} both have these columns"
            + offer("; choose one with", "sheet")
        )
    if complete and header and _is_a_bid(complete[0].header, wanted):
        raise ValueError(f"{path} has no header that numbers its columns{_or_numbered()}")
    if complete:
        return complete[0]
    if best is not None and (unreadable is None or best[0] >= (0, 2)):
        return best[1]
    raise unreadable or ValueError(f"{path} is empty; it needs a header, and rows below it")


def _headers(sheet: Sheet, wanted: set[str]) -> Iterator[Grid]:
    """Each early row as the header. Then each pair of rows, in which a name may be in either."""
    rows = []
    for row in islice((row for row in sheet.rows() if _holds_anything(row[1])), _HEADER_WITHIN):
        rows.append(row)
        yield Grid(sheet, *row)
    for (_, upper), (number, lower) in zip(rows, rows[1:], strict=False):
        header = [
            next((name for name in (b, a, f"{a} {b}") if fold(name) in wanted), b or a)
            for a, b in zip_longest(upper, lower, fillvalue="")
        ]
        # A row of bids is no half of a header, whatever words it holds.
        if wanted <= set(map(fold, header)) and not any(
            str(cell).strip()[:1].isdigit() and fold(cell) not in wanted for cell in lower
        ):
            yield Grid(sheet, number, header)


def _is_a_bid(header: list[Cell], wanted: set[str]) -> bool:
    """A row may hold a 2 and a 3, and that makes it no header for the columns 2 and 3."""
    numbers, titles = [str(i + 1) for i in range(len(header))], list(map(fold, header))
    return wanted <= set(numbers) and titles != numbers and titles[1:] != numbers[:-1]


def _or_numbered() -> str:
    return offer("; to call the columns 1, 2, 3 and so on, give", "no_header", True)


def _numbered(sheet: Sheet) -> Iterator[Grid]:
    rows = islice((cells for _, cells in sheet.rows() if _holds_anything(cells)), _HEADER_WITHIN)
    if widths := list(map(len, rows)):
        yield Grid(sheet, 0, [str(column + 1) for column in range(mode(widths))], has_header=False)


def _sheets(
    path: Path, title: str | None, encoding: str | None, insist: bool, header: bool
) -> Iterator[Callable[[], Sheet]]:
    name, data = str(path), contents(path)
    if not data.startswith((ZIP, XLS)):
        if title is not None and insist:
            raise ValueError(f"{name} is not a workbook, so leave out {option('sheet')}")
        for sheet in text_sheets(name, data, encoding, ",;\t|" if header else "\t;|,"):
            yield lambda sheet=sheet: sheet  # type: ignore[misc]
        return
    sheets = workbook_sheets(name, data)
    chosen = [sheets[key] for key in sheets if title is None or fold(key) == fold(title)]
    if not chosen and insist:
        raise ValueError(f"{name} has no sheet {title!r}; it has {', '.join(map(repr, sheets))}")
    yield from chosen or sheets.values()
