"""Hold the rewards to one currency, whether it stands in their cells or in a column of its own."""

from itertools import islice

from olp_tables._amounts import currency_of
from olp_tables._columns import BidRows
from olp_tables._files.grid import Grid
from olp_tables._files.sheet import fold
from olp_tables._options import option
from olp_tables._totals.labels import words_of
from olp_tables._words import CURRENCY_TITLES


def currency_columns(table: Grid, numeric: list[int]) -> list[int]:
    """The columns that say what the rewards are in, unless the rewards' own title does.

    Such a column has a title like "currency", or names one in most of its first rows.
    """
    reward_title = str(table.header[numeric[0]])
    if any(map(currency_of, words_of(reward_title))):
        return []
    first_rows = [cells for _, cells in islice(table.rows({}), 10)]
    found = []
    for column, title in enumerate(table.header):
        titled = not CURRENCY_TITLES.isdisjoint(words_of(str(title)))
        naming_one = [cells for cells in first_rows if currency_of(str(cells[column]))]
        if column not in numeric and (titled or 2 * len(naming_one) > len(first_rows)):
            found.append(column)
    return found


def check_currencies(bids: BidRows, columns: list[int]) -> None:
    """Stop if the bids are in more than one currency."""
    bids.numbers.check_currencies(bids.row_numbers)
    for column in columns:
        text = bids.texts[column]
        names = [currency_of(str(cell)) or fold(cell) for cell in text.cells]
        first = next((index for index, name in enumerate(names) if name), 0)
        in_another = text.by_row([name not in ("", names[first]) for name in names])
        choice = option("where", f"{bids.table.header[column]}={text.cells[first]}")
        problem = (
            f", but other rows are in {text.cells[first]}; convert the rewards to one currency, "
            f"or choose one with {choice}"
        )
        bids.refuse_damage(in_another, column, problem)
