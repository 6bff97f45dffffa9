"""The reader drags prices across the bids, and watches the sales and the dual bound."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from olp.figures._output import Picture, picture
from olp.figures._playable import Playable, described
from olp.figures._style import BLUE, GREY, RED, label, panels
from olp.instance import Instance
from olp.offline import Solution, solve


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
    data = described(instance)
    if instance.m > 2:
        raise ValueError(f"only one or two prices can be dragged, not {instance.m}")
    best = solve(instance)
    data["step"], data["top"] = _price_scale(instance, best)
    # Rounding drops the solver's last digits, and adding 0 turns −0 into 0.
    data["optimum"] = round(best.value, 9)
    data["x"] = (best.x.round(9) + 0).tolist()
    data["prices"] = (best.prices.round(9) + 0).tolist()
    return Playable("prices", data, _on_paper(instance, best, data))


def _price_scale(instance: Instance, best: Solution) -> tuple[float, float]:
    """A slider's step and its highest price. The step is round, so that ties can be met."""
    offers_per_unit = instance.rewards / instance.demands.sum(axis=1)
    highest = max(offers_per_unit.max(), best.prices.max())
    step = 10 ** np.floor(np.log10(highest / 20))
    if highest > 100 * step:
        step *= 5
    top = step * np.ceil(1.06 * highest / step)
    return step, top


def _on_paper(instance: Instance, best: Solution, data: dict[str, Any]) -> Picture:
    """The offers and the dual bound at the optimal prices, for a reader who cannot drag."""
    figure, (upper, lower) = panels(
        "The bound is least where the stock runs out",
        rows=2,
        height=2.2 + 1.3 * instance.m,
        height_ratios=[len(data["bundles"]) + 0.3, 3 * instance.m],
    )
    _draw_offers(upper, instance, best, data)
    _draw_bound(lower, instance, best, data)
    if instance.m == 1:
        lower.set_xlim(upper.get_xlim())
    alt = "The offers on either side of their cost, and the dual bound at its least."
    return picture(figure, alt)


def _draw_offers(ax: Axes, instance: Instance, best: Solution, data: dict[str, Any]) -> None:
    rows = np.array(data["rows"])
    accepted = instance.price_rule(best.prices)
    ax.plot(instance.rewards[accepted], rows[accepted], "o", color=BLUE)
    ax.plot(instance.rewards[~accepted], rows[~accepted], "x", color=GREY)
    for row, bundle in enumerate(data["bundles"]):
        ax.vlines(best.prices @ bundle, row - 0.4, row + 0.4, color=RED)
    names = [name.replace(" and ", " +\n") for name in data["labels"]]
    ax.set_yticks(range(len(names)), names)
    ax.set(xlabel="offers: those above their cost (red) are accepted", xlim=(0, None))
    ax.invert_yaxis()


def _draw_bound(ax: Axes, instance: Instance, best: Solution, data: dict[str, Any]) -> None:
    """A curve for one price, and contours for two."""
    axis = np.linspace(0, data["top"], 161)
    prices = np.stack(np.meshgrid(*[axis] * instance.m), axis=-1)
    surplus = instance.rewards - prices @ instance.demands.T
    bound = prices @ instance.capacity + surplus.clip(0).sum(axis=-1)
    if instance.m == 1:
        least = best.prices[0], best.value
        ax.plot(axis, bound)
        ax.set(xlabel="price", ylabel="dual bound")
    else:
        least = best.prices[0], best.prices[1]
        levels = best.value * np.array([1.02, 1.1, 1.25, 1.5])
        contours = ax.contour(axis, axis, bound, levels, colors=BLUE)
        ax.clabel(contours, fmt="%.0f", fontsize=8)
        first, second = data["resources"]
        ax.set(xlabel=f"price of {first}", ylabel=f"price of {second}")
    ax.plot(*least, "o", color=RED)
    above = {"xytext": (0, 9), "textcoords": "offset points", "ha": "center"}
    label(ax, *least, f"least bound: {best.value:,.0f}", RED, **above)
