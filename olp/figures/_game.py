"""The reader plays the seller, against policies that have played the same orders beforehand."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from olp._support.arguments import Seed
from olp.figures._output import Picture, picture
from olp.figures._playable import Playable, script_data, stacked
from olp.figures._style import GREY, axes
from olp.instance import Instance
from olp.learning import DLA, OLA
from olp.offline import solve
from olp.online import run
from olp.policy import Policy

_ORDERS = 99
_CARDS_IN_A_ROW = 8
_CARD_WIDTH = 0.92  # The centres of the cards are 1 apart.
_CARD_HEIGHT = 0.9
_WHY_PAPER_PY_DIFFERS = (
    "A small sample often has many optimal prices. paper.py may choose others, "
    "and so earn more or less."
)


def game(instance: Instance, rivals: Mapping[str, Policy], *, rng: Seed = None) -> Playable:
    """Let the reader accept or refuse the bids one at a time, as the last line of a cell.

    There are 99 random orders, and the address ``page.html?order=7`` opens the seventh. The first
    is the most typical: the one in which the rivals earn nearest to their means. At the end, the
    reader's earnings stand beside the rivals' in that order, and beside the optimum.

    Parameters
    ----------
    instance
        At most 60 bids, for at most 4 different bundles. Its optimum must take whole bids.
    rivals
        Policies by name, which `olp.run` plays. Where a sample has several optimal prices,
        `olp.paper` may choose others, and earn another amount.
    rng
        A seed or a generator, for the orders and the rivals.

    Returns
    -------
    Playable
        An output that needs no kernel. On paper it is a picture of the first order.

    Raises
    ------
    ValueError
        If the instance is too large or has options, or its optimum takes part of a bid.

    Examples
    --------
    >>> import olp
    >>> from olp import figures
    >>> shown = figures.game(olp.examples.guest_house(), {"OLA": olp.OLA(1 / 4)}, rng=0)
    """
    data = script_data(instance)
    best = solve(instance)
    if not np.allclose(best.x, best.x.round()):
        raise ValueError("the optimum takes part of a bid, which a player cannot")

    rng = np.random.default_rng(rng)
    orders = np.array([rng.permutation(instance.n) for _ in range(_ORDERS)])
    earnings = np.zeros((len(rivals), _ORDERS))
    for row, policy in enumerate(rivals.values()):
        earnings[row] = [run(policy, instance.take(order), rng=rng).value for order in orders]

    # Most readers play only the first order, so it changes places with the most typical.
    typical = _most_typical(earnings)
    orders[[0, typical]] = orders[[typical, 0]]
    earnings[:, [0, typical]] = earnings[:, [typical, 0]]

    data["orders"] = orders.tolist()
    data["rivals"] = list(zip(rivals, earnings.tolist(), strict=True))
    data["best"] = np.flatnonzero(best.x.round()).tolist()
    if any(isinstance(policy, OLA | DLA) for policy in rivals.values()):
        data["note"] = _WHY_PAPER_PY_DIFFERS
    return Playable("game", data, _on_paper(data, best.value))


def _most_typical(earnings: NDArray[np.float64]) -> int:
    """The order (a column) in which the rivals (the rows) earn nearest to their means."""
    deviations = earnings - earnings.mean(axis=1, keepdims=True)
    squared_distances = (deviations**2).sum(axis=0)
    return int(squared_distances.argmin())


def _on_paper(data: dict[str, Any], optimum: float) -> Picture:
    """The first order as cards, for a reader who cannot play."""
    order = data["orders"][0]
    card_rows = math.ceil(len(order) / _CARDS_IN_A_ROW)
    stock = zip(data["resources"], data["capacity"], strict=True)
    title = "Cover these offers, and answer each in turn\nIn stock: "
    title += ", ".join(f"{name} {amount:g}" for name, amount in stock)
    figure, ax = axes(title, height=1 + 0.55 * card_rows)

    for place, bid in enumerate(order):
        bundle = data["rows"][bid]
        _draw_card(ax, place, data["rewards"][bid], data["labels"][bundle])

    earned = [f"{name}: {values[0]:,.0f}" for name, values in data["rivals"]]
    earned.append(f"Hindsight: {optimum:,.0f}")
    figure.supxlabel("     ".join(earned), size=9)
    ax.set(xlim=(-0.5, _CARDS_IN_A_ROW - 0.5), ylim=(card_rows - 0.5, -0.5))
    ax.axis("off")
    return picture(figure, f"{len(order)} offers on cards, in their order of arrival.")


def _draw_card(ax: Axes, place: int, offer: float, bundle_name: str) -> None:
    y, x = divmod(place, _CARDS_IN_A_ROW)
    left = x - _CARD_WIDTH / 2
    ax.barh(y, _CARD_WIDTH, _CARD_HEIGHT, left, color="white", edgecolor=GREY, lw=0.6)
    ax.text(x, y - 0.1, f"{offer:g}", ha="center", weight="bold")
    ax.text(x, y + 0.2, stacked(bundle_name), ha="center", va="center", size=7, linespacing=1)
