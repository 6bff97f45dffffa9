"""The arguments of `read_bids` that hold for this season and for earlier ones alike."""

from collections import Counter
from dataclasses import dataclass

from olp_tables._calendar import ORDERS
from olp_tables._choice import Condition
from olp_tables._files.sheet import fold
from olp_tables._options import option


@dataclass(frozen=True, kw_only=True)
class Shape:
    """Which columns say what a row needs, and how to read them. `read_bids` explains each field.

    `kinds` has the names of the capacities: the resources or, with stays, the kinds of stock.
    """

    kinds: tuple[str, ...]
    units: float | None
    reward: str
    group: str | None
    start: str | None
    length: str | None
    end: str | None
    resource: str | None
    demand: str | None
    conditions: list[Condition]
    order_by: list[str]
    no_header: bool
    keep_all: bool
    drop_sums: bool
    sheet: str | None
    decimal: str | None
    encoding: str | None
    dates: str | None

    def __post_init__(self) -> None:
        self._check_stays()
        self._check_resources()
        if self.dates not in (None, *ORDERS):
            raise ValueError(
                f"the order of dates must be 'dmy', 'mdy' or 'ymd', not {self.dates!r}"
            )
        if self.keep_all and self.drop_sums:
            either, other = option("keep_all", True), option("drop_sums", True)
            raise ValueError(f"give either {either} or {other}, but not both")

    @property
    def has_column_for_each_kind(self) -> bool:
        return self.resource is None and self.units is None

    @property
    def demand_titles(self) -> list[str]:
        return list(self.kinds) if self.has_column_for_each_kind else given(self.demand)

    @property
    def number_titles(self) -> list[str]:
        """The columns of numbers: the reward, then the demands, then any length."""
        return [self.reward, *self.demand_titles, *given(self.length)]

    @property
    def text_titles(self) -> list[str]:
        """The columns of names and dates that every bid must fill."""
        return given(self.group, self.start, self.end, self.resource)

    @property
    def compared_titles(self) -> list[str]:
        """The columns that choose and order the rows."""
        return [*self.order_by, *(condition.column for condition in self.conditions)]

    def _check_stays(self) -> None:
        start = option("start")
        if self.start is not None:
            if (self.length is None) == (self.end is None):
                raise ValueError(f"{start} needs either {option('length')} or {option('end')}")
            return
        only_for_stays = {"length": self.length, "end": self.end, "units": self.units}
        if not self.compared_titles:
            only_for_stays["dates"] = self.dates
        for name, value in only_for_stays.items():
            if value is not None:
                raise ValueError(f"{option(name)} is for stays; name their start with {start}")

    def _check_resources(self) -> None:
        resource, units = option("resource"), option("units")
        if self.resource is not None and self.units is not None:
            raise ValueError(f"{resource} needs the capacity of each resource, and not {units}")
        if self.demand is not None and self.has_column_for_each_kind:
            raise ValueError(f"{option('demand')} goes with {resource} or {units}")
        if not self.kinds:
            raise ValueError("no resources are named; give the capacity of at least one")
        times_named = Counter(map(fold, self.kinds))
        for name in self.kinds:
            if times_named[fold(name)] > 1:
                raise ValueError(f"the capacity of {name!r} is given twice; keep one")


def given(*titles: str | None) -> list[str]:
    """Those that are not None."""
    return [title for title in titles if title is not None]
