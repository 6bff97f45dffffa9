"""Prices of nights, drawn on a calendar."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from olp.figures._style import panels


def calendar(
    title: str, nights: NDArray[np.datetime64], prices: Mapping[str, ArrayLike], highest: float
) -> Figure:
    """Draw the prices of nights on calendars, with a column for each week.

    Parameters
    ----------
    title
        The point that the figure makes.
    nights
        The dates, in order, as an array of ``datetime64[D]``.
    prices
        Maps the name of each calendar to its price for each night.
    highest
        The price that gets the darkest shade.

    Returns
    -------
    matplotlib.figure.Figure
        The calendars, one above another, for `picture` to show.

    Examples
    --------
    >>> import numpy as np
    >>> from olp import figures
    >>> june = np.arange("2017-06-01", "2017-07-01", dtype="datetime64[D]")
    >>> fig = figures.calendar("Prices rise in June", june, {"hindsight": range(30)}, highest=30)
    """
    dates = nights.tolist()
    days_since_first_monday = (nights - nights[0]).astype(int) + dates[0].weekday()
    week, weekday = np.divmod(days_since_first_monday, 7)
    month_starts = [index for index, date in enumerate(dates) if date.day == 1]
    month_names = [f"{dates[index]:%B}" for index in month_starts]

    figure, calendars = panels(title, len(prices), height=0.7 + 1.75 * len(prices))
    for ax, (name, values) in zip(calendars, prices.items(), strict=True):
        # A row for each day of the week. A day that is not among the nights stays blank.
        table = np.full((7, week[-1] + 1), np.nan)
        table[weekday, week] = values
        mesh = ax.pcolormesh(table, cmap="YlGnBu", vmin=0, vmax=highest, edgecolors="white", lw=1)
        ax.set_title(name, loc="left", size=10)
        ax.set_xticks(week[month_starts] + 0.5, month_names)
        ax.set_yticks([0.5, 2.5, 4.5, 6.5], ["Mon", "Wed", "Fri", "Sun"])
        ax.invert_yaxis()
        ax.grid(visible=False)
        ax.spines[:].set_visible(False)
    meaning = "price of a room for the night"
    figure.colorbar(mesh, ax=calendars, label=meaning, extend="max", aspect=30)
    return figure
