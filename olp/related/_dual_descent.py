"""Rules that move the prices after each arrival: up if sales run ahead of b/n, and else down."""

import math
from dataclasses import dataclass

import numpy as np

from olp import Past, Plan, Policy
from olp._support.arguments import Floats, count
from olp._support.tolerances import ACCURACY
from olp.policy import paced_capacity
from olp.related._shared import best_option, check_step, excess_demand, nonzero


@dataclass(frozen=True)
class DualDescent(Policy):
    """Take a subgradient step on the dual program after each arrival.

    The prices start at zero. After each arrival, p ← max(0, p + γ(a·x − b/n)), where x is what
    the price rule proposed, whether or not it fitted. No linear program is solved.

    Parameters
    ----------
    step
        γ = step/√n. It matters, so try a few on past bids.
    scale
        If false, this is the rule as printed, in the data's own units. With ``step=1`` that suits
        rewards and demands of size about 1, and there it beats our scaling.

        If true, any units will do. Each resource is counted in its largest demand so far, and
        money in the mean reward offered so far for one such unit. An option that exceeds the
        whole capacity is ignored. This scaling is ours, and we claim no guarantee for it.

    Raises
    ------
    ValueError
        If `step` is not a positive number, or `scale` is not a bool.

    References
    ----------
    Li, Sun and Ye (2020); Balseiro, Lu and Mirrokni (2023).

    Examples
    --------
    Here γ = 1/2 and b/n = 1/4, so each proposed sale raises the price by 3/8.

    >>> import olp
    >>> bids = olp.Instance([4, 2, 6, 3], [1] * 4, capacity=1)
    >>> olp.run(DualDescent(scale=False), bids).prices.ravel()
    array([0.   , 0.375, 0.75 , 1.125])
    """

    step: float = 1.0
    scale: bool = True

    def __post_init__(self) -> None:
        check_step(self.step)
        if not isinstance(self.scale, bool | np.bool_):
            raise ValueError(f"scale must be True or False, not {self.scale!r}")

    def __repr__(self) -> str:
        unscaled = "" if self.scale else ", scale=False"
        return f"{type(self).__name__}(step={self.step!r}{unscaled})"

    def plan(self, past: Past) -> Plan:
        """Post the current prices for one arrival."""
        if past.seen == 0:
            _start(past, gamma=self.step / math.sqrt(past.n))
        return Plan(past.notes["prices"], past.seen + 1, ask=True)

    def choose(self, past: Past, rewards: Floats, demands: Floats) -> int | None:
        """Apply the price rule, then take one step."""
        if self.scale:
            return _scaled_step(past, rewards, demands)
        return _printed_step(past, rewards, demands)


@dataclass(frozen=True)
class WaitLess(Policy):
    """Re-solve now and then, and take dual steps at the start and at the end.

    After each batch of f arrivals, post the prices of `Resolving`. In the first batch there is
    nothing to solve yet, and over the last f arrivals no later solve can mend a mistake. There
    the prices take the steps of `DualDescent`, with γ = step/√f. The scaling of the steps is
    ours and we never oversell, so we claim no guarantee for it.

    Parameters
    ----------
    every
        The length f of a batch. By default ⌈√n⌉.
    step
        As in `DualDescent`.

    Raises
    ------
    ValueError
        If `every` is not a whole number of at least 1, or `step` is not a positive number.

    References
    ----------
    After Sun et al. (2025).

    Examples
    --------
    >>> import olp
    >>> olp.run(WaitLess(), olp.examples.uniform(400, 2, rng=0)).solves
    19
    """

    every: int | None = None
    step: float = 1.0

    def __post_init__(self) -> None:
        if self.every is not None:
            object.__setattr__(self, "every", count("every", self.every))
        check_step(self.step)

    def plan(self, past: Past) -> Plan:
        """Solve if a batch has ended. Keep the prices for a batch, or for one arrival at an end."""
        n, seen = past.n, past.seen
        batch = min(self.every or math.ceil(math.sqrt(n)), n)
        if seen == 0:
            _start(past, gamma=self.step / math.sqrt(batch))
        elif seen % batch == 0:
            past.notes["prices"] = past.resolve(paced_capacity(past, seen))

        prices = past.notes["prices"]
        if batch <= seen < n - batch:
            return Plan(prices, min(seen + batch, n - batch))
        return Plan(prices, seen + 1, ask=True)

    def choose(self, past: Past, rewards: Floats, demands: Floats) -> int | None:
        """Apply the price rule, then take one step."""
        return _scaled_step(past, rewards, demands)


def _start(past: Past, gamma: float) -> None:
    zeros = np.zeros(past.m)
    past.notes["prices"] = zeros
    past.notes["gamma"] = gamma
    past.notes["per arrival"] = past.capacity / past.n
    past.notes["largest demand"] = zeros
    past.notes["per unit"] = zeros
    past.notes["total demand"] = zeros
    past.notes["total reward"] = 0.0


def _printed_step(past: Past, rewards: Floats, demands: Floats) -> int | None:
    notes = past.notes
    option = best_option(rewards - demands.dot(notes["prices"]))
    excess = excess_demand(option, demands, notes["per arrival"])
    notes["prices"] = np.maximum(notes["prices"] + notes["gamma"] * excess, 0)
    return option


def _scaled_step(past: Past, rewards: Floats, demands: Floats) -> int | None:
    notes = past.notes
    if np.count_nonzero(demands > notes["largest demand"]):
        could_fit = (demands <= past.capacity * (1 + ACCURACY)).all(axis=1)
        rewards = np.where(could_fit, rewards, 0)
        largest = np.maximum(notes["largest demand"], demands[could_fit].max(axis=0, initial=0))
        notes["largest demand"] = largest
        notes["per unit"] = 1 / nonzero(largest)  # 0 for a resource that nobody has wanted
    per_unit = notes["per unit"]

    pays = np.heaviside(rewards, 0)  # 1 where the reward is positive
    notes["total demand"] = notes["total demand"] + pays.dot(demands)
    notes["total reward"] = notes["total reward"] + pays.dot(rewards)
    units_wanted = notes["total demand"].dot(per_unit)
    reward_per_unit = notes["total reward"] / units_wanted if units_wanted else 0.0

    option = best_option(rewards - demands.dot(notes["prices"]))
    excess_units = excess_demand(option, demands, notes["per arrival"]) * per_unit
    change = excess_units * (notes["gamma"] * reward_per_unit) * per_unit
    notes["prices"] = np.maximum(notes["prices"] + change, 0)
    return option
