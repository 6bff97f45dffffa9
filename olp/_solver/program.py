"""The plain record of arrays that `olp.Instance` wraps, and that the machinery works on."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import numpy as np

from olp._support.arguments import Bools, Floats, Ints, Matrix
from olp._support.labels import Labels
from olp._support.tolerances import PERTURBATION, TIE

BLOCK = 2**17  # entries in the largest dense piece, so that it stays in the cache
REFUSE = -1  # in an array of chosen options

Answer = tuple[Floats, Floats]  # x in the shape of the rewards, and prices


class Stalled(Exception):
    """A method gave up, most often because many bids are tied."""


@cache
def perturbation(m: int) -> Floats:
    """The tiny fraction by which every method raises each capacity, so that one price is optimal.

    This is the perturbation method against degeneracy. Many prices are optimal when the capacity
    is exactly the sum of some bids' demands. No whole-number combination of these fractions is
    zero, so the raised capacity is not such a sum.
    """
    return PERTURBATION * (2 + np.sin(np.arange(1.0, m + 1) ** 2))


@dataclass(frozen=True, eq=False)
class Program:
    """Arrays that have been checked already.

    A *table* has shape (n, k). Here `rewards` is one, but a `Ragged` program stores fewer numbers.
    An x or a surplus always has the shape of `rewards`, and `with_padding` makes a table of it.
    """

    rewards: Floats
    demands: Matrix  # dense or CSR, with a row for each reward: t·k + j is option j of arrival t
    capacity: Floats
    flat: bool = False  # whether the user's rewards have shape (n,)
    resources: Labels = None

    @property
    def n(self) -> int:
        return self.rewards.shape[0]

    @property
    def k(self) -> int:
        return self.rewards.shape[1]

    @property
    def m(self) -> int:
        return self.capacity.size

    @property
    def dense(self) -> bool:
        return isinstance(self.demands, np.ndarray)

    @property
    def public_shape(self) -> tuple[int, ...]:
        """The shape of the rewards, and of an x, as the user sees them."""
        return (self.n,) if self.flat else (self.n, self.k)

    @property
    def padded(self) -> Program:
        """This program, with k options stored for each arrival. `Ragged` builds it once."""
        return self

    def with_padding(self, values: np.ndarray) -> np.ndarray:
        """Values in the shape of `rewards`, as a table."""
        return values

    def without_padding(self, table: np.ndarray) -> np.ndarray:
        """A table, in the shape of `rewards`."""
        return table

    def first_rows(self, arrivals: Ints) -> Ints:
        """The row of `demands` at which each of these arrivals starts."""
        return arrivals * self.k

    def owners(self, options: Ints) -> Ints:
        """The arrival that each of these rows of `demands` belongs to."""
        return options // self.k

    def best_of_each(self, values: Floats) -> Floats:
        """Of values in the shape of `rewards`, each arrival's largest, or 0."""
        return best_or_zero(values)

    def read_only(self) -> Program:
        """Lock the arrays, and return this program."""
        demands = self.demands
        parts = [demands] if self.dense else [demands.data, demands.indices, demands.indptr]
        for array in (self.rewards, self.capacity, *parts):
            array.flags.writeable = False
        return self

    def take(self, arrivals: Ints | slice) -> Program:
        """The arrivals with these indices, or a view of those from `start` to `stop`."""
        k = self.k
        if isinstance(arrivals, slice):
            rewards = self.rewards[arrivals]
            demands = self.demands[arrivals.start * k : arrivals.stop * k]
        elif self.dense:
            rewards = self.rewards.take(arrivals, axis=0)
            by_arrival = self.demands.reshape(-1, k * self.m)
            demands = by_arrival.take(arrivals, axis=0).reshape(-1, self.m)
        else:
            rewards = self.rewards.take(arrivals, axis=0)
            demands = self.rows(arrivals[:, None] * k + np.arange(k))
        return Program(rewards, demands, self.capacity, self.flat, self.resources)

    def rows(self, options: Ints) -> Matrix:
        """The demands of these options, which are numbered as the rows of `demands` are."""
        options = options.ravel()
        return self.demands.take(options, axis=0) if self.dense else self.demands[options]

    def surplus(self, prices: Floats) -> Floats:
        cost = self.demands.dot(prices).reshape(self.rewards.shape)
        return np.subtract(self.rewards, cost, out=cost)

    def choices(self, prices: Floats) -> Ints:
        """The price rule: the option that each arrival takes, or `REFUSE`."""
        surplus = self.surplus(prices)
        tolerance = TIE * np.abs(self.rewards)
        choices = (surplus[:, 0] > tolerance[:, 0]) + REFUSE  # True − 1 is option 0
        if self.k == 1:
            return choices
        best = np.where(choices == REFUSE, 0, surplus[:, 0])
        for option in range(1, self.k):
            better = surplus[:, option] - tolerance[:, option] > best
            set_where(choices, better, option)
            best = np.where(better, surplus[:, option], best)
        return choices

    def decisions(self, choices: Ints) -> Bools:
        """Chosen options as a table."""
        if 1 < self.k <= 4:  # later steps are slow on the transpose of so short a table
            return np.stack([choices == option for option in range(self.k)], axis=1)
        return (choices == np.arange(self.k)[:, None]).T

    def shaped(self, table: np.ndarray) -> np.ndarray:
        """A table in the shape of the user's rewards."""
        return table[:, 0] if self.flat else table

    def usage(self, x: Floats) -> Floats:
        return x.ravel() @ self.demands

    def value(self, x: Floats) -> float:
        # Not a BLAS product, whose last digits would depend on the number of threads.
        return float((x.ravel() * self.rewards.ravel()).sum())


def choice(rewards: list[float], costs: list[float]) -> int:
    """`Program.choices` for one arrival, where lists are far faster than arrays."""
    chosen = REFUSE
    best = 0.0
    for option, reward in enumerate(rewards):
        surplus = reward - costs[option]
        if surplus - TIE * abs(reward) > best:
            chosen = option
            best = surplus
    return chosen


def set_where(choices: Ints, mask: Bools, option: int) -> None:
    """Do `choices[mask] = option` by arithmetic, which is twice as fast on a random mask."""
    choices += mask * (option - choices)


def best_or_zero(table: Floats) -> Floats:
    """The largest entry of each row, or 0. NumPy's own maximum is slow on short rows."""
    if table.shape[1] > 16:
        return table.max(axis=1, initial=0)
    best = np.maximum(table[:, 0], 0)
    for column in table.T[1:]:
        np.maximum(best, column, out=best)
    return best


def power_of_two(amounts: Floats | np.float64) -> Floats:
    """Round each amount down to a power of two. Dividing by that adds no rounding error."""
    _, exponents = np.frexp(amounts)
    return np.ldexp(0.5, exponents)


def inverted(basis: Floats) -> Floats:
    """The inverse of a basis matrix. A singular one raises `Stalled`."""
    with suppress(np.linalg.LinAlgError):
        inverse = np.linalg.inv(basis).astype(float, copy=False)
        if np.isfinite(inverse).all():  # in WebAssembly a singular basis raises nothing
            return inverse
    raise Stalled


def pivot_inverse(inverse: Floats, position: int, column: Floats) -> None:
    """Update a basis's inverse in place. `column` is the old inverse times the entering column."""
    row = inverse[position] / column[position]
    inverse -= column[:, None] * row
    inverse[position] = row


def as_dense(matrix: Matrix) -> Floats:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
