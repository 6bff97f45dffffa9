"""A table of resources, and how much there is of each."""

import warnings
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from olp._support.arguments import Bools
from olp_tables._amounts import is_number
from olp_tables._columns import listed
from olp_tables._files.grid import Grid
from olp_tables._files.sheet import Row, fold, is_empty, quoted
from olp_tables._files.table import find_table
from olp_tables._numbers import Numbers
from olp_tables._totals import judge
from olp_tables._totals.labels import Label, label_of, words_of
from olp_tables._totals.rows import Rows

_TITLES = ["resource", "capacity"]


class Capacities(NamedTuple):
    """The amount of each resource, the note on any totals left out, and the other notes."""

    amounts: dict[str, float]
    left_out: list[str]
    notes: list[str]


def read_capacities(
    path: str | Path,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> dict[str, float]:
    r"""Read a table with the columns `resource` and `capacity`, for `read_bids`.

    A table of just two columns may call them anything. If both hold numbers, the names are first.

    Parameters
    ----------
    path
        A text file or a workbook.
    sheet, decimal, encoding
        Needed only if the file leaves them in doubt, as in `read_bids`.

    Returns
    -------
    dict
        The capacity of each resource, by name, in the table's order.

    Raises
    ------
    ValueError
        If a name is missing or comes twice, or an amount is not a number of 0 or more.

    Warns
    -----
    UserWarning
        If a row is left out as a total of the others.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "budgets.csv")
    ...     _ = path.write_text("advertiser,budget\nshoes,120\nbooks,80.5\n")
    ...     read_capacities(path)
    {'shoes': 120.0, 'books': 80.5}
    """
    found = capacities_with_notes(Path(path), sheet=sheet, decimal=decimal, encoding=encoding)
    for note in found.left_out:
        warnings.warn(note, stacklevel=2)
    return found.amounts


def capacities_with_notes(
    path: Path,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    keep_all: bool = False,
) -> Capacities:
    """What `read_capacities` reads, with the notes that the command prints."""
    table = find_table(path, _TITLES, sheet=sheet, encoding=encoding)
    name_column, amount_column = _columns(table)
    rows = list(table.rows())
    if not rows:
        raise table.error(table.header_row, "there are no resources below this header; add some")

    numbers = Numbers(table, [amount_column], decimal)
    row_numbers = np.array([number for number, _ in rows])
    names = [str(cells[name_column]).strip() for _, cells in rows]
    faults: dict[int, str] = {}
    cells = [cells[amount_column] for _, cells in rows]
    amounts = numbers.read_many(row_numbers.tolist(), amount_column, cells, faults)
    is_total = _totals(table, rows, names, amounts, amount_column)
    if keep_all or is_total.all():
        is_total[:] = False

    capacity: dict[str, float] = {}
    row_of: dict[str, int] = {}
    for index in np.flatnonzero(~is_total):
        number, name = rows[index][0], names[index]
        if problem := _problem_with_name(name, row_of, table.sheet.separator):
            raise table.error(number, problem, name_column)
        if number in faults:
            raise ValueError(faults[number])
        if not amounts[index] >= 0:
            fix = "write the amount available, which is 0 or more"
            raise table.error(number, f"found {quoted(cells[index])}; {fix}", amount_column)
        row_of[fold(name)] = number
        capacity[name] = float(amounts[index])
    numbers.check_currencies(row_numbers[~is_total])

    left_out = []
    if is_total.any():
        which = listed(row_numbers[is_total])
        left_out.append(f"{table.sheet.name}: left out {which}, for summing up other rows")
    return Capacities(capacity, left_out, [*table.sheet.notes, *numbers.notes])


def _columns(table: Grid) -> list[int]:
    """The column of names, and that of amounts."""
    if all(map(table.has, _TITLES)):
        return table.columns(_TITLES)
    titles = [str(title) for title in table.header if not is_empty(title)]
    if len(titles) > 2:
        fix = "call two columns 'resource' and 'capacity', or keep only the names and the amounts"
        raise table.error(table.header_row, f"found {len(titles)} columns; {fix}")
    if len(titles) < 2 or is_number(titles[1]):
        return table.columns(_TITLES)  # which says what is missing
    first, second = table.columns(titles)
    _, cells = next(table.rows(), (0, table.header))
    if is_number(cells[first]) and not is_number(cells[second]):
        return [second, first]
    return [first, second]


def _totals(
    table: Grid, rows: list[Row], names: list[str], amounts: np.ndarray, amount_column: int
) -> Bools:
    """Which rows are totals, by the same rules as for bids."""
    header_words = frozenset(words_of(" ".join(map(str, table.header))))
    indices_with: dict[Label, list[int]] = defaultdict(list)
    for index, name in enumerate(names):
        if label := label_of(name, header_words):
            indices_with[label].append(index)
    described = Rows(
        values=amounts[:, None],
        labels={label: np.array(indices) for label, indices in indices_with.items()},
        varied_labels=set(),
        incomplete=np.array([not name for name in names]),
        blanks=[],
        formulas=np.array([(number, amount_column) in table.sheet.totals for number, _ in rows]),
    )
    return judge(described).totals


def _problem_with_name(name: str, row_of: dict[str, int], separator: str | None) -> str | None:
    if not name:
        return "the cell is empty; name a resource"
    if separator is not None and "\n" in name and separator in name:
        return "a quotation mark joins several rows; delete it"
    if fold(name) in row_of:
        return f"{name!r} is also in row {row_of[fold(name)]}; keep one"
    return None
