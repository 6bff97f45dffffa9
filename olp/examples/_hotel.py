"""Real bookings at a resort hotel."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from olp._support.arguments import count
from olp.examples._packages import bookings
from olp.instance import Instance

_JUNE_TO_AUGUST = "2017-06-01", "2017-08-31"
_HIGH_SEASONS = ("2016-07-02", "2016-09-01"), ("2017-07-01", "2017-08-31")  # 52 weeks apart


def hotel(rooms: int = 109) -> Instance:
    """The stays at a real hotel that began from June to August 2017, in the order booked.

    Each night is a resource (see `hotel_nights`). A stay needs one room on each of its nights, and
    its reward is the price of the whole stay. Bookings made on one day keep the data set's order.

    Parameters
    ----------
    rooms
        The capacity on each night. The data does not give it. The default is our choice: 60% of
        the busiest night, rounded down.

    Returns
    -------
    olp.Instance
        Its demands are sparse.

    Raises
    ------
    ValueError
        If `rooms` is not a whole number of at least 1.
    ModuleNotFoundError
        If the ``data`` extra is needed and missing.

    References
    ----------
    The data is that of Antonio, de Almeida and Nunes (*Data in Brief* 22, 2019), as prepared for
    the R package modeldata.

    Examples
    --------
    >>> bids = hotel()
    >>> bids.n, bids.m
    (3194, 105)
    """
    return _seasons(rooms, _JUNE_TO_AUGUST)[0]


def hotel_nights() -> NDArray[np.datetime64]:
    """The date of each resource of `hotel`.

    Returns
    -------
    numpy.ndarray
        One date for each resource.

    Raises
    ------
    ModuleNotFoundError
        If the ``data`` extra is needed and missing.

    Examples
    --------
    >>> str(hotel_nights()[0])
    '2017-06-01'
    """
    return np.datetime64(_JUNE_TO_AUGUST[0]) + np.arange(hotel().m)


def hotel_summers(rooms: int = 109) -> tuple[Instance, Instance]:
    """The high seasons of 2016 and 2017 at the same `hotel`, each in the order booked.

    Resource i is night i of either season. The seasons are 52 weeks apart, so weekdays match, and
    the first can be the history for `olp.related.Forecast`.

    Parameters
    ----------
    rooms
        As in `hotel`.

    Returns
    -------
    last_summer : olp.Instance
        The stays that began 52 weeks before those of `summer`.
    summer : olp.Instance
        The stays that began in July or August 2017.

    Raises
    ------
    ValueError, ModuleNotFoundError
        As `hotel` does.

    Examples
    --------
    >>> last_summer, summer = hotel_summers()
    >>> last_summer.n, summer.n
    (2078, 2164)
    """
    before, after = _seasons(rooms, *_HIGH_SEASONS)
    return before, after


class _Stays(NamedTuple):
    """A season's stays, in the order booked. Nights are counted from the season's first."""

    first_night: NDArray
    departure: NDArray
    price: NDArray


def _seasons(rooms: int, *dates: tuple[str, str]) -> list[Instance]:
    """An instance for each season, all with as many nights as the longest."""
    seasons = [_stays(first, last) for first, last in dates]
    nights = np.arange(max(stays.departure.max() for stays in seasons))
    capacity = np.full(nights.size, count("rooms", rooms))
    instances = []
    for stays in seasons:
        occupied = (stays.first_night[:, None] <= nights) & (nights < stays.departure[:, None])
        instances.append(Instance(stays.price, sparse.csr_array(occupied), capacity))
    return instances


@cache
def _stays(first_arrival: str, last_arrival: str) -> _Stays:
    table = bookings()
    first, last = np.datetime64(first_arrival), np.datetime64(last_arrival)
    arrival = table["arrival_date"]
    first_night = (arrival - first).astype(int)
    length = table["stays_in_weekend_nights"] + table["stays_in_week_nights"]
    price = table["avg_price_per_room"] * length

    booked_on = first_night - table["lead_time"]
    order = np.argsort(booked_on, kind="stable")
    in_season = (first <= arrival) & (arrival <= last)
    rows = order[in_season[order]]
    return _Stays(first_night[rows], first_night[rows] + length[rows], price[rows])
