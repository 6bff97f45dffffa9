"""From a table of bids to an `Instance`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from olp._support.arguments import Floats, Ints, Matrix
from olp._support.output import atomic_write
from olp.instance import Instance
from olp_tables._choice import Where, conditions
from olp_tables._decisions import writer_for
from olp_tables._frames import is_frame
from olp_tables._groups import with_options
from olp_tables._numbers import Numbers
from olp_tables._options import option
from olp_tables._shape import Season, Shape

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Bids:
    """A table of bids, as `read_bids` returns it.

    Attributes
    ----------
    instance
        The arrivals, in the table's order or that of `order_by`.
    resources
        The names of its m resources.
    notes
        What the reader had to infer or leave out, such as a code page or a row of totals.
    periods
        For stays, each period that some stay needs. The resources are these periods, once over
        for each kind of stock.
    history
        The earlier seasons, over the same resources, as `olp.related.Forecast` takes them.
    alignment
        For each earlier season, a sentence on how it was lined up with this one.
    """

    instance: Instance
    resources: tuple[str, ...]
    notes: tuple[str, ...]
    periods: tuple[str, ...]
    history: tuple[Instance, ...]
    alignment: tuple[str, ...]
    _sources: list[Path] = field(repr=False)
    _numbers: Numbers = field(repr=False)
    _own_rows: Ints = field(repr=False)  # the numbers of the rows to write
    _rows: Ints = field(repr=False)  # and of those that are bids
    _places: Ints = field(repr=False)  # of each bid in the flattened rewards

    def write(self, path: str | Path, x: ArrayLike) -> None:
        """Write the bids with one more column, `accepted`, which holds each row's entry of `x`.

        The rows keep the table's order, and one that was filtered out gets an empty cell. The
        name's ending (.csv, .tsv or .xlsx) gives the format. The file is written whole or not at
        all, and never over one that was read.
        """
        decisions = np.asarray(x, dtype=float)
        if decisions.shape != self.instance.rewards.shape:
            raise ValueError(
                f"x has shape {decisions.shape}, but the rewards have {self.instance.rewards.shape}"
            )
        write = writer_for(Path(path))
        by_row = np.ma.masked_all(self._own_rows[-1] + 1)
        by_row[self._own_rows] = np.nan
        by_row[self._rows] = decisions.ravel()[self._places]
        with atomic_write(path, inputs=self._sources) as temporary:
            write(temporary, self._numbers, by_row.tolist())


def read_bids(
    path: "str | Path | DataFrame",
    capacity: Mapping[str, float] | None = None,
    *,
    reward: str = "reward",
    group: str | None = None,
    start: str | None = None,
    length: str | None = None,
    end: str | None = None,
    units: float | None = None,
    resource: str | None = None,
    demand: str | None = None,
    history: "str | Path | DataFrame | Iterable[str | Path | DataFrame]" = (),
    where: Where = (),
    order_by: str | Sequence[str] | None = None,
    no_header: bool = False,
    keep_all: bool = False,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
) -> Bids:
    """Read a text file, a workbook or a pandas DataFrame with one bid in each row.

    What cannot be read raises a `ValueError` that names the row, the column and the fix.

    Parameters
    ----------
    capacity
        The amount of each resource, by name. Unless `resource` is given, each name is that of a
        column of demands.
    reward
        The column of rewards.
    group
        Rows with the same label in this column are the options of one arrival.
    start, length, end
        For stays: the column of first periods, and that of either their number or the first
        period no longer needed. The stock is there anew in each period.
    units
        For stays that each take one unit: how many there are, in place of `capacity`.
    resource
        For one row to an offer: the column that names the resource it needs.
    demand
        With `resource` or `units`, the column that says how much a row needs, if not 1.
    history
        A table, or several, of earlier seasons in the same shape.
    where
        A condition that a row must meet, such as "status=ok" or "nights>=2", or a list of them.
        A dictionary gives the value that each of some columns must have.
    order_by
        The column of numbers or dates that gives the order of arrival. In a list, such as
        a date and a time, each column settles the ties of those before it.
    no_header
        The first row is a bid, and the columns are named "1", "2", "3" and so on.
    keep_all
        Take no row for a summary, and let what looks like damage pass with a note.
    sheet, decimal, encoding, dates
        Needed only if the file leaves them in doubt. `decimal` is "." or ",", and `dates` is
        "dmy", "mdy" or "ymd".
    """
    given = locals()
    if units is not None and capacity is not None:
        raise ValueError(f"give either {option('units')} or each resource's capacity, but not both")
    named = dict({} if capacity is None else capacity) if units is None else {"units": units}
    resources, amounts = tuple(map(str, named)), np.array(list(named.values()))
    shape = Shape(resources, conditions(where), *(given[f.name] for f in fields(Shape)[2:]))
    others = [history] if isinstance(history, str | Path) or is_frame(history) else list(history)
    season = shape.read(path)
    read, demands, periods, labels = season.columns, season.demands, np.arange(0), tuple[str, ...]()
    if season.stays is not None:
        periods = season.stays.periods(len(named))
        labels = tuple(map(season.stays.label, periods.tolist()))
        resources = tuple(p if units is not None else f"{k} {p}" for k in resources for p in labels)
        demands, amounts = season.stays.spread(demands, periods), amounts.repeat(periods.size)
    instance, places = _instance(read.values[:, 0], demands, amounts, season.arrivals)

    instances, alignment, notes = [], [], read.notes
    for earlier in (shape.read(other, earlier=True) for other in others):
        past, how = _lined_up(earlier, season, periods, amounts)
        instances.append(past)
        alignment.append(f"{earlier.columns.table.sheet.name}: {how}")
        notes += earlier.columns.notes
    sources = [Path(source).absolute() for source in [path, *others] if not is_frame(source)]
    public = instance, resources, tuple(dict.fromkeys(notes)), labels, tuple(instances)
    return Bids(
        *public, tuple(alignment), sources, read.numbers, season.own_rows, read.rows, places
    )


def _instance(
    rewards: Floats, demands: Matrix, capacity: Floats, arrivals: Ints | None
) -> tuple[Instance, Ints]:
    if arrivals is None:
        return Instance(rewards, demands, capacity), np.arange(len(rewards))
    return with_options(rewards, demands, capacity, arrivals)


def _lined_up(
    earlier: Season, season: Season, periods: Ints, capacity: Floats
) -> tuple[Instance, str]:
    """An earlier season over this one's resources, and how it got there."""
    rewards, demands, arrivals = earlier.columns.values[:, 0], earlier.demands, earlier.arrivals
    if earlier.stays is None or season.stays is None:
        how = "its resources are matched by name"
        return _instance(rewards, demands, capacity, arrivals)[0], how
    shift, how = earlier.stays.line_up(season.stays)
    demands = earlier.stays.spread(demands, periods, shift)
    inside = np.flatnonzero(np.diff(demands.indptr))
    if inside.size == 0:
        raise ValueError(f"{earlier.stays.name}: no stay falls in this season when {how}")
    if outside := len(rewards) - inside.size:
        how += f"; {outside:,} of its {len(rewards):,} rows then need nothing in this season"
    arrivals = None if arrivals is None else arrivals[inside]
    return _instance(rewards[inside], demands[inside], capacity, arrivals)[0], how
