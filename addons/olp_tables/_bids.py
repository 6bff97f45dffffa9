"""From a table of bids to an `Instance`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from olp._support.arguments import Ints
from olp._support.output import atomic_write
from olp.instance import Instance, unwrap
from olp_tables._choice import Where, parse_conditions
from olp_tables._decisions import Decisions, writer_for
from olp_tables._frames import is_frame, is_other_frame
from olp_tables._groups import with_options
from olp_tables._history import lined_up
from olp_tables._numbers import Numbers
from olp_tables._options import option
from olp_tables._season import Season, read_season
from olp_tables._shape import Shape

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class _Origin:
    """Where the bids came from, so that each decision can be written beside its row."""

    paths: list[Path]
    numbers: Numbers
    unfiltered_rows: Ints  # the numbers of the rows to write
    bid_rows: Ints  # and of those that are bids
    places: Ints  # of each bid in the flattened rewards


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
    _origin: _Origin = field(repr=False)

    def write(self, path: str | Path, x: ArrayLike) -> None:
        """Write the table with one more column, `accepted`, which holds each row's decision.

        The rows keep the table's order, and one that was filtered out gets an empty cell. The
        file is written whole or not at all.

        Parameters
        ----------
        path
            The file to write. Its ending gives the format: .csv, .tsv or .xlsx.
        x
            The decisions, shaped like `instance.rewards`, such as the `x` of a run.

        Raises
        ------
        ValueError
            If `x` has another shape, the ending is unknown, the table does not fit in a
            worksheet, or `path` is one of the files that were read.
        """
        x = np.asarray(x)
        shape = unwrap(self.instance).public_shape
        if x.shape != shape:
            raise ValueError(f"x has shape {x.shape}, but the rewards have {shape}")
        origin = self._origin
        write = writer_for(Path(path))
        by_row = x.flat[origin.places].astype(float)
        decisions = Decisions(origin.unfiltered_rows, origin.bid_rows, by_row)
        with atomic_write(path, inputs=origin.paths) as temporary:
            write(temporary, origin.numbers, decisions)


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
    drop_sums: bool = False,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
) -> Bids:
    """Read a table with one bid in each row.

    Headers, footers and totals are left out, and `Bids.notes` names them. The manual's page
    "Your own bids" has the rules.

    Parameters
    ----------
    path
        A text file, a workbook or a pandas DataFrame.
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
        Take no row for a total, and let what looks like damage pass with a note.
    drop_sums
        Also leave out the rows that only their numbers show to be sums of others. By default
        these are kept, with a note, since a through fare or a bundle is such a sum too.
    sheet, decimal, encoding, dates
        Needed only if the file leaves them in doubt. `decimal` is "." or ",", and `dates` is
        "dmy", "mdy" or "ymd".

    Returns
    -------
    Bids
        The instance, the names of its resources, and the notes.

    Raises
    ------
    ValueError
        If the arguments conflict, or the table cannot be read. The message names the row, the
        column and the fix.
    TypeError
        If a table is neither a path nor a pandas DataFrame.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"job": ["a", "b", "Total"], "reward": [5, 3, 8], "cpu": [2, 1, 3]})
    >>> bids = read_bids(table, {"cpu": 2})
    >>> bids.instance.rewards
    array([5., 3.])
    >>> print(bids.notes[0])
    the DataFrame: left out row 2, for summing up other rows; to keep every row, give keep_all=True
    """
    stock = _stock(capacity, units)
    shape = Shape(
        kinds=tuple(map(str, stock)),
        units=units,
        reward=reward,
        group=group,
        start=start,
        length=length,
        end=end,
        resource=resource,
        demand=demand,
        conditions=parse_conditions(where),
        order_by=_as_list(order_by),
        no_header=no_header,
        keep_all=keep_all,
        drop_sums=drop_sums,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        dates=dates,
    )
    one_table = isinstance(history, str | Path) or is_frame(history) or is_other_frame(history)
    earlier_tables = [history] if one_table else list(history)  # type: ignore[arg-type]
    return _read(path, earlier_tables, shape, list(stock.values()))


def _stock(capacity: Mapping[str, float] | None, units: float | None) -> dict[str, float]:
    if units is None:
        return {} if capacity is None else dict(capacity)
    if capacity is not None:
        raise ValueError(f"give either {option('units')} or each resource's capacity, but not both")
    return {"units": units}


def _as_list(titles: Any) -> list[str]:
    if titles is None:
        return []
    return list(titles) if isinstance(titles, list | tuple) else [titles]


def _read(table: Any, earlier_tables: list[Any], shape: Shape, amounts: list[float]) -> Bids:
    season = read_season(table, shape)
    capacity = dict(zip(shape.kinds, amounts, strict=True))
    demands = season.demands
    periods = np.arange(0)
    period_names: tuple[str, ...] = ()
    if season.stays is not None:
        periods = season.stays.periods(len(shape.kinds))
        period_names = tuple(map(season.stays.label, periods.tolist()))
        demands = season.stays.spread(demands, periods)
        capacity = {
            period if shape.units is not None else f"{kind} {period}": amount
            for kind, amount in capacity.items()
            for period in period_names
        }
    instance, places = _instance(season, demands, capacity)

    history, alignment, notes = [], [], list(season.bids.notes)
    for earlier_table in earlier_tables:
        earlier, how = lined_up(read_season(earlier_table, shape, earlier=True), season, periods)
        history.append(_instance(earlier, earlier.demands, capacity)[0])
        alignment.append(f"{earlier.bids.name}: {how}")
        notes += earlier.bids.notes

    paths = [Path(each).absolute() for each in [table, *earlier_tables] if not is_frame(each)]
    bids = season.bids
    return Bids(
        instance=instance,
        resources=tuple(capacity),
        notes=tuple(dict.fromkeys(notes)),
        periods=period_names,
        history=tuple(history),
        alignment=tuple(alignment),
        _origin=_Origin(paths, bids.numbers, season.unfiltered_rows, bids.row_numbers, places),
    )


def _instance(season: Season, demands: Any, capacity: dict[str, float]) -> tuple[Instance, Ints]:
    """The instance, which knows its resources' names, and each bid's place in its rewards."""
    if season.arrivals is None:
        return Instance(season.rewards, demands, capacity), np.arange(len(season.bids))
    return with_options(season.rewards, demands, capacity, season.arrivals)
