"""Find the table in a file: its sheet or its separator, and its header."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice, pairwise, zip_longest
from pathlib import Path
from statistics import mode

from olp_tables._files.archives import XLS, ZIP, contents
from olp_tables._files.grid import Grid, offer_numbered_columns
from olp_tables._files.sheet import Cell, Row, Sheet, fold, holds_anything
from olp_tables._files.text import text_sheets
from olp_tables._files.workbook import workbook_sheets
from olp_tables._options import offer, option

__all__ = ["Grid", "find_table"]

_HEADER_WITHIN = 100  # rows that are not empty
_SEPARATORS = ",;\t|"
_SEPARATORS_WITHOUT_HEADER = "\t;|,"  # with no names to tell by, a comma is the least telling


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
    Without a `header`, the columns are called 1, 2, 3 and so on.
    """
    data = contents(path)
    search = _Search(names, header)
    if data.startswith((ZIP, XLS)):
        for load in _chosen_sheets(str(path), data, sheet, insist):
            search.look_in(load)
    elif sheet is not None and insist:
        raise ValueError(f"{path} is not a workbook, so leave out {option('sheet')}")
    else:
        separators = _SEPARATORS if header else _SEPARATORS_WITHOUT_HEADER
        for reading in text_sheets(str(path), data, encoding, separators):
            search.look_in(partial(_itself, reading))
            if search.matches:
                break
    return search.result(path)


def _itself(sheet: Sheet) -> Sheet:
    return sheet


def _chosen_sheets(
    name: str, data: bytes, title: str | None, insist: bool
) -> list[Callable[[], Sheet]]:
    sheets = workbook_sheets(name, data)
    chosen = [load for key, load in sheets.items() if title is None or fold(key) == fold(title)]
    if not chosen and insist:
        raise ValueError(f"{name} has no sheet {title!r}; it has {', '.join(map(repr, sheets))}")
    return chosen or list(sheets.values())


class _Search:
    """The tables seen so far that have all the wanted names, and those that do not."""

    def __init__(self, names: Sequence[str], header: bool) -> None:
        self.wanted = set(map(fold, names))
        self.header = header
        self.matches: list[Grid] = []
        self.others: list[Grid] = []
        self.errors: list[ValueError] = []

    def look_in(self, load: Callable[[], Sheet]) -> None:
        try:
            sheet = load()
            for table in _headed(sheet, self.wanted) if self.header else _numbered(sheet):
                if self.wanted <= _titles(table):
                    self.matches.append(table)
                    return
                self.others.append(table)
        except ValueError as error:  # as a rule, only a sign of the wrong separator
            self.errors.append(error)

    def result(self, path: Path) -> Grid:
        if len(self.matches) > 1:
            first, second = (table.sheet.name for table in self.matches[:2])
            advice = offer("; choose one with", "sheet")
            raise ValueError(f"{first} and {second} both have these columns{advice}")
        if self.matches:
            if self.header and _is_a_bid(self.matches[0].header, self.wanted):
                advice = offer_numbered_columns()
                raise ValueError(f"{path} has no header that numbers its columns{advice}")
            return self.matches[0]

        closest = max(self.others, key=self._closeness, default=None)
        looks_like_a_header = closest is not None and self._closeness(closest) >= (0, 2)
        if self.errors and not looks_like_a_header:
            raise self.errors[0]
        if closest is None:
            raise ValueError(f"{path} is empty; it needs a header, and rows below it")
        return closest

    def _closeness(self, table: Grid) -> tuple[int, int]:
        """How many of the wanted names it has, and how many titles that could be names."""
        titles = _titles(table)
        words = [title for title in titles if title[0].isalpha() or not self.header]
        return len(self.wanted & titles), len(words)


def _titles(table: Grid) -> set[str]:
    return set(map(fold, table.header)) - {""}


def _first_rows(sheet: Sheet) -> Iterator[Row]:
    return islice((row for row in sheet.rows() if holds_anything(row[1])), _HEADER_WITHIN)


def _headed(sheet: Sheet, wanted: set[str]) -> Iterator[Grid]:
    """Each early row as the header. Then each pair of rows, in which a name may be in either."""
    rows = []
    for number, cells in _first_rows(sheet):
        rows.append((number, cells))
        yield Grid(sheet, number, cells)
    for (_, upper), (number, lower) in pairwise(rows):
        header = [_joined(*pair, wanted) for pair in zip_longest(upper, lower, fillvalue="")]
        # A row of bids is no half of a header, whatever words it holds.
        has_number = any(
            str(cell).strip()[:1].isdigit() for cell in lower if fold(cell) not in wanted
        )
        if wanted <= set(map(fold, header)) and not has_number:
            yield Grid(sheet, number, header)


def _joined(upper: Cell, lower: Cell, wanted: set[str]) -> Cell:
    """The title of a column whose header has two rows."""
    for title in lower, upper, f"{upper} {lower}":
        if fold(title) in wanted:
            return title
    return lower or upper


def _numbered(sheet: Sheet) -> Iterator[Grid]:
    widths = [len(cells) for _, cells in _first_rows(sheet)]
    if widths:
        yield Grid(sheet, 0, _numbers_up_to(mode(widths)), has_header=False)


def _is_a_bid(header: list[Cell], wanted: set[str]) -> bool:
    """A row may hold a 2 and a 3, and that makes it no header for the columns 2 and 3."""
    numbers = _numbers_up_to(len(header))
    titles = list(map(fold, header))
    numbers_its_columns = titles == numbers or titles[1:] == numbers[:-1]
    return wanted <= set(numbers) and not numbers_its_columns


def _numbers_up_to(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]
