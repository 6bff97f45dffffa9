"""The reader drags prices across the bids, and watches the sales and the dual bound."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from olp.figures._output import Picture, picture
from olp.figures._playable import Playable, script_data, stacked
from olp.figures._style import BLUE, GREY, RED, label, panels
from olp.instance import Instance
from olp.offline import Solution, solve

_DECIMALS = 9  # Beyond these, the solver's digits are noise.
_FEWEST_STEPS = 20  # From 0 to the highest price of interest.
_MOST_STEPS = 100
_HEADROOM = 1.06  # A slider goes a little past that price.
_GRID_POINTS = 161


def drag_prices(instance: Instance) -> Playable:
    """Let the reader drag the price of one resource, or of two, as the last line of a cell.

    It shows the bids that the price rule accepts, the stock that they use, and the dual bound.

    Parameters
    ----------
    instance
        At most 60 bids, for at most 4 different bundles of one or two resources.

    Returns
    -------
    Playable
        An output that needs no kernel. On paper it is a picture at the optimal prices.

    Raises
    ------
    ValueError
        If the instance is too large, or has options.

    References
    ----------
    Lemma 1: at optimal prices, the price rule is almost the optimum.

    Examples
    --------
    >>> import olp
    >>> from olp import figures
    >>> shown = figures.drag_prices(olp.examples.guest_house())
    """
    data = script_data(instance)
    if instance.m > 2:
        raise ValueError(f"only one or two prices can be dragged, not {instance.m}")
    best = solve(instance)
    step, top = _price_scale(instance, best)
    data |= {
        "step": step,
        "top": top,
        "optimum": round(best.value, _DECIMALS),
        "x": _rounded(best.x),
        "prices": _rounded(best.prices),
    }
    return Playable("prices", data, _on_paper(instance, best, data))


def _rounded(values: NDArray[np.float64]) -> list[float]:
    return (values.round(_DECIMALS) + 0).tolist()  # Adding 0 turns −0 into 0.


def _price_scale(instance: Instance, best: Solution) -> tuple[float, float]:
    """A slider's step and its highest price.

    The step is 1 or 5 times a power of ten, so that a price can be set equal to a round offer.
    """
    offers_per_unit = instance.rewards / instance.demands.sum(axis=1)
    highest = max(offers_per_unit.max(), best.prices.max())
    step = 10 ** np.floor(np.log10(highest / _FEWEST_STEPS))
    if highest > _MOST_STEPS * step:
        step *= 5
    top = step * np.ceil(_HEADROOM * highest / step)
    return step, top


def _on_paper(instance: Instance, best: Solution, data: dict[str, Any]) -> Picture:
    """The offers and the dual bound at the optimal prices, for a reader who cannot drag."""
    offers_height = len(data["bundles"]) + 0.3
    bound_height = 3 * instance.m
    figure, (upper, lower) = panels(
        "The bound is least where the stock runs out",
        rows=2,
        height=2.2 + 1.3 * instance.m,
        height_ratios=[offers_height, bound_height],
    )
    _draw_offers(upper, instance, best, data)
    _draw_bound(lower, instance, best, data)
    if instance.m == 1:
        lower.set_xlim(upper.get_xlim())
    alt = "The offers on either side of their cost, and the dual bound at its least."
    return picture(figure, alt)


def _draw_offers(ax: Axes, instance: Instance, best: Solution, data: dict[str, Any]) -> None:
    """A row of offers for each bundle, with a red line at the bundle's cost."""
    rows = np.array(data["rows"])
    accepted = instance.price_rule(best.prices)
    ax.plot(instance.rewards[accepted], rows[accepted], "o", color=BLUE)
    ax.plot(instance.rewards[~accepted], rows[~accepted], "x", color=GREY)
    for row, bundle in enumerate(data["bundles"]):
        ax.vlines(best.prices @ bundle, row - 0.4, row + 0.4, color=RED)
    names = [stacked(name) for name in data["labels"]]
    ax.set_yticks(range(len(names)), names)
    ax.set(xlabel="offers: those above their cost (red) are accepted", xlim=(0, None))
    ax.invert_yaxis()


def _dual_bounds(instance: Instance, grid: NDArray[np.float64]) -> NDArray[np.float64]:
    """The dual bound for every way to choose each resource's price from the grid."""
    grids = [grid] * instance.m
    prices = np.stack(np.meshgrid(*grids), axis=-1)
    surplus = instance.rewards - prices @ instance.demands.T
    return prices @ instance.capacity + surplus.clip(0).sum(axis=-1)


def _draw_bound(ax: Axes, instance: Instance, best: Solution, data: dict[str, Any]) -> None:
    """The dual bound: a curve for one price, and contours for two."""
    grid = np.linspace(0, data["top"], _GRID_POINTS)
    bounds = _dual_bounds(instance, grid)
    if instance.m == 1:
        least = best.prices[0], best.value
        ax.plot(grid, bounds)
        ax.set(xlabel="price", ylabel="dual bound")
    else:
        least = best.prices[0], best.prices[1]
        levels = best.value * np.array([1.02, 1.1, 1.25, 1.5])
        contours = ax.contour(grid, grid, bounds, levels, colors=BLUE)
        ax.clabel(contours, fmt="%.0f", fontsize=8)
        first, second = data["resources"]
        ax.set(xlabel=f"price of {first}", ylabel=f"price of {second}")
    ax.plot(*least, "o", color=RED)
    above = {"xytext": (0, 9), "textcoords": "offset points", "ha": "center"}
    label(ax, *least, f"least bound: {best.value:,.0f}", RED, **above)
