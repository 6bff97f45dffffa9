"""Prices from past seasons, for arrivals whose order is far from random."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from olp import Instance, Past, Plan, Policy
from olp._support.arguments import Floats, count
from olp._support.labels import order_by_name
from olp.instance import unwrap
from olp.policy import paced_capacity
from olp.related._shared import best_option, memoryless


@dataclass(frozen=True, init=False, repr=False)
class Forecast(Policy):
    """Price the capacity that is left against the part of past seasons that is still to come.

    After a fraction t/n of the arrivals, drop that fraction of a past season, and let the rest
    stand for the future. Solve it with the capacity that is left, and post its prices. With several
    seasons, post the mean of their prices. This season's bids matter only through the capacity that
    they take, so a wrong level of rewards is never corrected. We claim no guarantee for it.

    Parameters
    ----------
    history
        An `olp.Instance` or a list of them, each in its own order of arrival, with the same
        resources in the same order and units as the season for sale. Their capacities are not
        used. A season of another length than n gives the mix of bids but not their number: it is
        solved with the same capacity for each arrival to come.
    every
        Solve each season again each time this many more arrivals have been seen.

    Raises
    ------
    TypeError
        If a season is not an `olp.Instance`.
    ValueError
        If there is no season, or a season is empty, or two have different resources.

    References
    ----------
    Talluri and van Ryzin (1999) average prices in this way, over sampled demands.

    Examples
    --------
    Last year the high bids came last, so this year's early, low ones are refused.

    >>> import olp
    >>> last_year = olp.Instance([2, 3, 4, 8, 9, 7], [1] * 6, capacity=2)
    >>> this_year = olp.Instance([3, 2, 5, 9, 4, 9], [1] * 6, capacity=2)
    >>> olp.run(Forecast(last_year), this_year).x
    array([False, False, False,  True, False,  True])
    """

    history: tuple[Instance, ...]
    every: int

    def __init__(self, history: Instance | Iterable[Instance], every: int = 50) -> None:
        object.__setattr__(self, "history", _seasons(history))
        object.__setattr__(self, "every", count("every", every))

    def plan(self, past: Past) -> Plan:
        """The mean of the prices at which the rest of each season would use up what is left."""
        self._check_resources(past.m)
        last_prices = past.notes.get("by season", [None] * len(self.history))
        by_season = []
        for season, start in zip(self.history, last_prices, strict=True):
            gone = past.seen * season.n // past.n
            rest = season.take(slice(gone, None))
            solution = past.solve(paced_capacity(past, rest.n), rest, start=start)
            by_season.append(solution.prices)
        past.notes["by season"] = by_season
        past.notes["prices"] = np.mean(by_season, axis=0)
        return Plan(past.notes["prices"], past.seen + self.every, ask=past.k > 1)

    def choose(self, past: Past, rewards: Floats, demands: Floats) -> int | None:
        """Apply the price rule to the options that still fit.

        Prices alone would not do: a resource that no past season wanted is free, even if sold out.
        """
        surplus = rewards - demands @ past.notes["prices"]
        return best_option(np.where(past.fits(demands), surplus, 0))

    @memoryless
    def validate(self, arrivals: Instance) -> None:
        """Refuse arrivals with other resources than the history, by their number or their names."""
        self._check_resources(arrivals.m)
        for season in self.history:
            order = order_by_name("history", unwrap(season).resources, unwrap(arrivals).resources)
            if order is not None and order != sorted(order):
                raise ValueError(
                    "the history names its resources in another order than the season for sale: "
                    "give both the same columns"
                )

    def _check_resources(self, m: int) -> None:
        if m != self.history[0].m:
            raise ValueError(
                f"the history has {self.history[0].m:,} resource(s), but the season for sale has "
                f"{m:,}: Forecast needs the same resources, in the same order"
            )

    def __repr__(self) -> str:
        seasons = "1 season" if len(self.history) == 1 else f"{len(self.history)} seasons"
        return f"Forecast({seasons}, every={self.every})"


def _seasons(history: Instance | Iterable[Instance]) -> tuple[Instance, ...]:
    seasons = tuple(history) if isinstance(history, Iterable) else (history,)
    if not seasons:
        raise ValueError("history is empty: Forecast needs at least one past season")
    for index, season in enumerate(seasons):
        if not isinstance(season, Instance):
            culprit = season if isinstance(history, list | tuple) else history
            raise TypeError(
                f"history must be an olp.Instance or a list of them, not {type(culprit).__name__}"
            )
        if season.n == 0:
            raise ValueError(f"history[{index}] has no arrivals")
        if season.m != seasons[0].m:
            raise ValueError(
                f"history[{index}] has {season.m:,} resource(s), but history[0] has "
                f"{seasons[0].m:,}: every season needs the same resources, in the same order"
            )
    if len({unwrap(season).resources for season in seasons} - {None}) > 1:
        warnings.warn(
            "the seasons of the history name their resources differently, and are matched by "
            "position: check that their columns agree",
            stacklevel=3,
        )
    return seasons
