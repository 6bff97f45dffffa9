"""Which columns say what a row needs, and what each row of a table does need."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from olp._support.arguments import Ints, Matrix
from olp_tables._choice import Condition, keep_where, put_in_order
from olp_tables._columns import Columns, Labels
from olp_tables._evidence import words_of
from olp_tables._files.sheet import fold, quoted
from olp_tables._files.table import Grid, find_table
from olp_tables._frames import frame_table, is_frame
from olp_tables._groups import arrivals_of, check_rounding
from olp_tables._numbers import Numbers, currency_of
from olp_tables._options import option
from olp_tables._stays import Stays, read_stays
from olp_tables._words import CURRENCY_COLUMNS


@dataclass(frozen=True)
class Season:
    """One table's bids. `demands` has a column for each kind of resource, whatever the period."""

    columns: Columns
    own_rows: Ints  # the bids before any was filtered out
    demands: Matrix
    arrivals: Ints | None
    stays: Stays | None


@dataclass(frozen=True)
class Shape:
    """The arguments of `read_bids` that hold for this season and for earlier ones alike."""

    kinds: tuple[str, ...]
    conditions: list[Condition]
    units: float | None
    reward: str
    group: str | None
    start: str | None
    length: str | None
    end: str | None
    resource: str | None
    demand: str | None
    order_by: str | Sequence[str] | None
    no_header: bool
    keep_all: bool
    sheet: str | None
    decimal: str | None
    encoding: str | None
    dates: str | None

    def __post_init__(self) -> None:
        start, units, resource = map(option, ["start", "units", "resource"])
        if self.start is None:
            for name in ["length", "end", "units"] + ["dates"] * (not self._compared):
                if getattr(self, name) is not None:
                    raise ValueError(f"{option(name)} is for stays; name their start with {start}")
        elif (self.length is None) == (self.end is None):
            raise ValueError(f"{start} needs either {option('length')} or {option('end')}")
        if self.resource is not None and self.units is not None:
            raise ValueError(f"{resource} needs the capacity of each resource, and not {units}")
        if self.demand is not None and self.resource is None and self.units is None:
            raise ValueError(f"{option('demand')} goes with {resource} or {units}")
        if self.dates not in (None, "dmy", "mdy", "ymd"):
            raise ValueError(
                f"the order of dates must be 'dmy', 'mdy' or 'ymd', not {self.dates!r}"
            )
        if not self.kinds:
            raise ValueError("no resources are named; give the capacity of at least one")
        last = {fold(name): place for place, name in enumerate(self.kinds)}
        for place, name in enumerate(self.kinds):
            if last[fold(name)] != place:
                raise ValueError(f"the capacity of {name!r} is given twice; keep one")

    @property
    def _ordering(self) -> list[str]:
        names: Any = self.order_by
        return list(names) if isinstance(names, list | tuple) else _given(names)

    @property
    def _compared(self) -> list[str]:
        return [*self._ordering, *(condition.column for condition in self.conditions)]

    def read(self, source: Any, *, earlier: bool = False) -> Season:
        wide = self.resource is None and self.units is None
        amounts = list(self.kinds) if wide else _given(self.demand)
        numeric = [self.reward, *amounts, *_given(self.length)]
        needed = _given(self.group, self.start, self.end, self.resource)
        table = self._table(source, numeric + needed, earlier)
        numbers, labelled = (
            Numbers(table, table.columns(numeric), self.decimal),
            table.columns(needed),
        )
        currencies = _currency_columns(numbers)
        wanted = labelled + table.columns(self._compared) + currencies
        read = Columns(numbers, wanted, self.keep_all, filtered=bool(self.conditions))

        def labels(name: str) -> Labels:
            return read.labels[table.columns([name])[0]]

        read.leave_out_non_bids(labelled)
        own_rows = read.rows
        for condition in self.conditions:
            keep_where(read, condition, self.dates, earlier)
        read.stop_at(read.faults)
        read.note_doubts()
        reward, *others = numbers.columns
        self._check_merges(read)
        _check_currencies(read, currencies)
        read.refuse(np.isnan(read.values[:, 0]), reward, "give a reward, or delete the row")
        for name in _given(self.group, *self._ordering):
            check_rounding(read, labels(name))
        for name in reversed(self._ordering):  # each sort leaves its ties to the one before
            put_in_order(read, name, self.dates)
        stays = None
        if self.start is not None:
            stays = read_stays(read, [*map(labels, _given(self.start, self.end))], self.dates)

        demands = read.values[:, 1 : 1 + len(amounts)]
        for column, needs in zip(others, demands.T, strict=False):
            read.refuse(needs < 0 if wide else ~(needs >= 0), column, "a demand must be 0 or more")
        demands = np.nan_to_num(demands, copy=False) if amounts else np.ones((len(read.rows), 1))
        if amounts and len(demands) > 1 and (unused := np.flatnonzero(~demands.any(axis=0))).size:
            read.note(f": every demand in {quoted(amounts[unused[0]])} is 0")
        if self.resource is not None:
            named, known = labels(self.resource), {fold(k): i for i, k in enumerate(self.kinds)}
            kinds = np.array([known.get(fold(cell), -1) for cell in named.cells])[named.codes]
            read.refuse(kinds < 0, named.column, "name a resource whose capacity is given")
            places = np.arange(len(kinds)), kinds
            demands = sparse.csr_array((demands[:, 0], places), (len(kinds), len(known)))
            if (idle := np.setdiff1d(np.arange(len(known)), kinds)).size and not earlier:
                read.note(f": no row names {quoted(self.kinds[idle[0]])}")
        arrivals = None if self.group is None else arrivals_of(read, labels(self.group))
        return Season(read, own_rows, demands, arrivals, stays)

    def _table(self, source: Any, names: list[str], earlier: bool) -> Grid:
        if is_frame(source):
            return frame_table(source, f"the {'earlier ' * earlier}DataFrame", self.no_header)
        if not isinstance(source, str | PathLike):
            raise TypeError(f"a table is a path or a pandas DataFrame, not {type(source).__name__}")
        how = {"sheet": self.sheet, "encoding": self.encoding}
        return find_table(Path(source), names, **how, insist=not earlier, header=not self.no_header)

    def _check_merges(self, read: Columns) -> None:
        """A merged cell counts in each of its rows; but one reward may be for them all together."""
        merged, reward = read.table.sheet.merged, read.numbers.columns[0]
        if self.group is None:
            shared = np.isin(read.rows, [row for row, column in merged if column == reward])
            read.refuse(shared, reward, "it is merged with the row above; give each bid its own")
        used = {*read.numbers.columns, *read.labels}
        for row in read.rows[np.isin(read.rows, [row for row, c in merged if c in used])][:1]:
            read.note(f": a merged cell counts in each of its rows, as in row {row}")


def _currency_columns(numbers: Numbers) -> list[int]:
    """Those that say what the rewards are in, unless the rewards' own title does."""
    table, first = numbers.table, [cells for _, cells in islice(numbers.table.rows({}), 10)]
    if any(map(currency_of, words_of(str(table.header[numbers.columns[0]])))):
        return []
    return [
        column
        for column, title in enumerate(table.header)
        if column not in numbers.columns
        if {*words_of(str(title))} & {*CURRENCY_COLUMNS.split()}
        or 2 * sum(bool(currency_of(str(cells[column]))) for cells in first) > len(first)
    ]


def _check_currencies(read: Columns, columns: list[int]) -> None:
    read.numbers.check_currencies(read.rows)
    for labels in (read.labels[column] for column in columns):
        names = np.array([currency_of(str(cell)) or fold(cell) for cell in labels.cells])
        if (others := (names != "") & (names != names[(first := (names != "").argmax())])).any():
            one = f"{read.table.header[labels.column]}={labels.cells[first]}"
            problem = (
                f", but other rows are in {labels.cells[first]}; convert the rewards to one "
                f"currency, or choose one with {option('where', one)}"
            )
            read.question(read.fault(others[labels.codes], labels.column, problem))


def _given(*names: str | None) -> list[str]:
    return [name for name in names if name is not None]
