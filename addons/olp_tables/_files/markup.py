"""What the XML of a worksheet says, and calamine does not.

Calamine gives an error, or a formula with no result, as an empty cell, which would pass for a
demand of 0. It also sets memory aside for the whole rectangle of a sheet, however empty that is.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from olp_tables._files.sheet import Place, RowSource

Merge = tuple[Place, Place]  # the first cell and the last

_AGGREGATE = re.compile(
    r"""
    (?: SUM | AVERAGE | MEDIAN | MIN | MAX | COUNTA? | STDEV[.\w]* | SUBTOTAL | AGGREGATE )
    \( (?: \d+[,;][ ]? )*                    # as the 109 in SUBTOTAL(109, B2:B9)
    (?: (?P<column>[A-Z]+)\d+:(?P=column)\d+  # B2:B9
      | (?P<table>\w*)\[[^@\[\]]+\]           # Bids[reward]
    ) \)
    """,
    re.VERBOSE,
)


@dataclass
class Markup:
    """A worksheet's size, and its cells that need care.

    Attributes
    ----------
    height, width
        Of the rectangle that holds every cell with content.
    unreadable
        Each error, and each formula with no true result, as it was written.
    totals
        The formulas that sum up their own column.
    merges
        The ranges of merged cells.
    """

    height: int = 0
    width: int = 0
    unreadable: dict[Place, str] = field(default_factory=dict)
    totals: set[Place] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        """Grow the rectangle to hold this cell."""
        self.height = max(self.height, row)
        self.width = max(self.width, column + 1)

    def add_formula(self, place: Place, formula: str, tables: dict[str, range]) -> None:
        """Record it if it sums up its own column. `tables` has the columns of the named tables."""
        found = _AGGREGATE.fullmatch(formula.replace("$", "").upper())
        if found is None:
            return
        _, column = place
        if found["column"]:
            is_own = column == column_index(found["column"])
        else:
            is_own = found["table"] not in tables or column in tables[found["table"]]
        if is_own:
            self.totals.add(place)


Loader = Callable[[], tuple[RowSource, Markup]]  # of one worksheet


@cache
def column_index(letters: str) -> int:
    """A is 0, and AA is 26."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
