"""A program whose arrivals have very different numbers of options, stored without the padding.

To its user every arrival has k options, and the missing ones pay nothing and need nothing. If one
arrival in thousands has hundreds, that padding would take nearly all the time and memory.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from olp._solver.arrivals import Arrivals, SparseArrivals, with_room
from olp._solver.program import REFUSE, Program
from olp._support.arguments import Floats, Ints
from olp._support.labels import Labels
from olp._support.tolerances import TIE


@dataclass(frozen=True, eq=False, kw_only=True)
class Ragged(Program):
    """`rewards` is one column and `demands` is sparse, each with a row for each real option.

    The options of arrival t are the rows from `starts[t]` to `starts[t + 1]`. It has at least one.
    """

    starts: Ints
    most_options: int

    @classmethod
    def of(cls, options: Program, sizes: Ints) -> Ragged:
        """Group the bids of a sparse program without options into arrivals of these sizes."""
        return cls(
            options.rewards,
            options.demands,
            options.capacity,
            resources=options.resources,
            starts=np.append(0, sizes.cumsum()),
            most_options=int(sizes.max()),
        )

    @property
    def n(self) -> int:
        return self.starts.size - 1

    @property
    def k(self) -> int:
        return self.most_options

    @cached_property
    def sizes(self) -> Ints:
        """The number of real options of each arrival."""
        return np.diff(self.starts)

    @cached_property
    def places(self) -> tuple[Ints, Ints]:
        """Where each row stands in an (n, k) table: its arrival, and which option it is."""
        arrivals = np.arange(self.n).repeat(self.sizes)
        return arrivals, np.arange(arrivals.size) - self.starts[arrivals]

    @cached_property
    def padded(self) -> Program:
        rewards = np.zeros((self.n, self.k))
        rewards[self.places] = self.rewards[:, 0]
        padded_rows = np.ravel_multi_index(self.places, rewards.shape)
        entries = self.demands.tocoo()
        where = padded_rows[entries.row], entries.col
        demands = sparse.csr_array((entries.data, where), shape=(rewards.size, self.m))
        return Program(rewards, demands, self.capacity, self.flat, self.resources).read_only()

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves out the padded copy."""
        return {name: value for name, value in vars(self).items() if name != "padded"}

    def with_padding(self, values: NDArray[Any]) -> NDArray[Any]:
        # By columns, and only what is not 0: memory that is never written costs nothing.
        table = np.zeros((self.n, self.k), values.dtype, order="F")
        arrivals, options = self.places
        rows = np.flatnonzero(values)
        table[arrivals[rows], options[rows]] = values[rows, 0]
        return table

    def without_padding(self, table: NDArray[Any]) -> NDArray[Any]:
        return table[self.places][:, None]

    def first_rows(self, arrivals: Ints) -> Ints:
        return self.starts[arrivals]

    def owners(self, options: Ints) -> Ints:
        arrivals, _ = self.places
        return arrivals[options]

    def best_of_each(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values[:, 0], self.starts[:-1]).clip(min=0)

    def take(self, arrivals: Ints | slice) -> Ragged:
        sizes = self.sizes[arrivals]
        starts = np.append(0, sizes.cumsum())
        shifts = self.starts[:-1][arrivals] - starts[:-1]
        rows = np.arange(starts[-1]) + shifts.repeat(sizes)
        return replace(self, rewards=self.rewards[rows], demands=self.demands[rows], starts=starts)

    def choices(self, prices: Floats) -> Ints:
        surplus = self.surplus(prices)[:, 0]
        tolerance = TIE * np.abs(self.rewards[:, 0])
        choices = np.full(self.n, REFUSE)
        best = np.zeros(self.n)
        arrivals = np.arange(self.n)
        for option in range(self.sizes.max(initial=0)):
            arrivals = arrivals[self.sizes[arrivals] > option]
            rows = self.starts[arrivals] + option
            better = surplus[rows] - tolerance[rows] > best[arrivals]
            choices[arrivals[better]] = option
            best[arrivals[better]] = surplus[rows[better]]
        return choices


class RaggedArrivals(Arrivals):
    """Each real option is kept as an arrival of `options`."""

    def __init__(self, k: int, m: int) -> None:
        super().__init__(k, m, flat=False)
        self.options = SparseArrivals(1, m, flat=False)
        self.starts = np.zeros(1, np.intp)
        self.padded_so_far = 0  # arrivals in `rewards`, which only a policy that re-solves needs

    def program(self, n: int, capacity: Floats, resources: Labels = None) -> Ragged:
        real = self.options.program(self.starts[n], capacity, resources)
        return Ragged(**vars(real), starts=self.starts[: n + 1], most_options=self.k)

    def reserve(self, n: int) -> None:
        self.starts = with_room(self.starts, n + 1)

    def write_one(self, t: int, rewards: Floats, demands: Floats) -> None:
        # The arrival comes padded. A last real option of all zeros is like padding, and goes too.
        size = 1 + max(_last_nonzero(rewards), _last_nonzero(demands) // self.m)
        first = self.starts.item(t)
        self.starts[t + 1] = first + size
        self.options.reserve(first + size)
        for option in range(size):
            self.options.write_one(first + option, rewards[option], demands[option, None])

    def write_block(self, first: int, block: Program) -> None:
        stop = first + block.n
        first_row = self.starts[first]
        self.starts[first : stop + 1] = first_row + block.first_rows(np.arange(block.n + 1))
        self.options.reserve(self.starts[stop])
        self.options.write_block(first_row, Program(block.rewards, block.demands, block.capacity))

    def count_options(self, n: int) -> int:
        return self.starts.item(n)

    def reward_table(self, n: int) -> Floats:
        self.rewards = with_room(self.rewards, self.starts.size)
        for t in range(self.padded_so_far, n):
            real = self.options.rewards[self.starts[t] : self.starts[t + 1], 0]
            self.rewards[t, : real.size] = real
        self.padded_so_far = n
        return self.rewards[:n]

    def dense_demands(self, first: int, stop: int) -> Floats:
        is_real = np.arange(self.k) < np.diff(self.starts[first : stop + 1])[:, None]
        table = np.zeros((stop - first, self.k, self.m))
        table[is_real] = self.options.dense_demands(self.starts[first], self.starts[stop])[:, 0]
        return table


def _last_nonzero(array: Floats) -> int:
    """The flat index of the last entry that is not 0, or else 0."""
    [indices] = (array.ravel() != 0).nonzero()
    return indices.item(-1) if indices.size else 0
