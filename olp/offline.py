"""The optimum in hindsight."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from olp._solver import routes
from olp._support.arguments import Floats, per_resource
from olp._support.display import Summary, number, numbers
from olp._support.tolerances import ACCURACY
from olp.instance import Instance, unwrap


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Summary):
    """An optimum of the offline program, with the prices that prove it.

    Attributes
    ----------
    value
        The paper's OPT.
    x
        The fraction of each bid that is accepted, shaped like the rewards.
    prices
        An optimal dual solution, one price for each resource. See `solve` for which one.
    gap
        How far the bound b·p + Σ max(0, best surplus) is from `value`, relatively. At most 1e-9.

    Examples
    --------
    >>> best = solve(Instance([6, 5, 1], [2, 2, 2], 3))
    >>> best.value, best.x, best.prices
    (8.5, array([1. , 0.5, 0. ]), array([2.5]))
    """

    value: float
    x: Floats
    prices: Floats
    gap: float

    def _summary(self) -> tuple[str, dict[str, str]]:
        whole = np.count_nonzero(self.x > 1 - ACCURACY)
        some = np.count_nonzero(self.x > ACCURACY)
        return "Offline optimum", {
            "value": number(self.value),
            "prices": numbers(self.prices),
            "accepted": f"{whole:,} in full and {some - whole:,} in part",
        }


def solve(instance: Instance, *, start: ArrayLike | None = None) -> Solution:
    """Solve the offline linear program, and certify the answer by weak duality.

    Parameters
    ----------
    instance
        The bids and the capacity.
    start
        The prices of a nearly identical instance, which save time.

    Returns
    -------
    Solution
        The optimum, a solution that earns it, and the shadow prices.

    Raises
    ------
    ValueError
        If the instance has no arrivals, or `start` has not one price for each resource.
    ArithmeticError
        If no method gives an answer that can be certified.

    Notes
    -----
    Where many prices are optimal, it returns those that stay optimal when the i-th capacity grows
    by the fraction 1e-10 · (2 + sin i²). The sine only makes those fractions unrelated to one
    another. With one resource the result is the lowest optimal price. A resource of capacity 0
    gets the least price that alone shuts out every bid for it.

    References
    ----------
    The paper's offline program and its dual. Lemma 1 is about their solutions.

    Examples
    --------
    >>> solve(Instance([6, 5, 1], [2, 2, 2], 3))
    Offline optimum
      value     8.5
      prices    [2.5]
      accepted  1 in full and 1 in part
    """
    program = unwrap(instance)
    guess = None if start is None else per_resource("start", start, program.m, program.resources)
    value, x, prices, gap = routes.solve(program, guess)
    return Solution(value, program.shaped(program.with_padding(x)), prices, gap)
