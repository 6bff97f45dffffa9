"""A table of resources, and how much there is of each."""

from pathlib import Path

import numpy as np

from olp_tables._files.sheet import fold, is_empty, quoted
from olp_tables._files.table import find_table
from olp_tables._numbers import Numbers, readings


def read_capacities(
    path: str | Path,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> dict[str, float]:
    """Read a table with the columns `resource` and `capacity`, for `read_bids`.

    A table of just two columns may call them anything. If both hold numbers, the names are first.
    """
    names = ["resource", "capacity"]
    table = find_table(Path(path), names, sheet=sheet, encoding=encoding)
    titles = [str(title) for title in table.header if not is_empty(title)]
    if len(titles) == 2 and not all(map(table.has, names)) and not readings(titles[1])[0]:
        names = titles
        cells = next(table.rows(), (0, table.header))[1]
        numeric = [bool(readings(str(cells[column]))[0]) for column in table.columns(names)]
        names = names[::-1] if numeric == [True, False] else names
    if len(titles) > 2 and not all(map(table.has, names)):
        fix = "call two columns 'resource' and 'capacity', or keep only the names and the amounts"
        raise table.error(table.header_row, f"found {len(titles)} columns; {fix}")
    name_column, amount_column = table.columns(names)
    numbers = Numbers(table, [amount_column], decimal)
    capacity: dict[str, float] = {}
    rows: dict[str, int] = {}
    for row, cells in table.rows():
        name, cell = str(cells[name_column]).strip(), cells[amount_column]
        if not name:
            raise table.error(row, "the cell is empty; name a resource", name_column)
        if "\n" in name and (table.sheet.separator or "\0") in name:
            raise table.error(row, "a quotation mark joins several rows; delete it", name_column)
        if rows.setdefault(fold(name), row) != row:
            problem = f"{name!r} is also in row {rows[fold(name)]}; keep one"
            raise table.error(row, problem, name_column)
        amount = numbers.read(row, amount_column, cell)
        if amount is None or amount < 0:
            problem = f"found {quoted(cell)}; write the amount available, which is 0 or more"
            raise table.error(row, problem, amount_column)
        capacity[name] = amount
    if not capacity:
        raise table.error(table.header_row, "there are no resources below this header; add some")
    numbers.check_currencies(np.array(list(rows.values())))
    return capacity
