"""The arrivals of a program that grows, in arrays that have room for more."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from olp._solver.program import Program
from olp._support.arguments import Floats, Matrix
from olp._support.labels import Labels


def with_room(array: NDArray[Any], size: int) -> NDArray[Any]:
    """`array`, or a longer copy if it has fewer than `size` rows."""
    if size <= len(array):
        return array
    length = max(size, 2 * len(array))
    # Zeros, because unwritten memory could hold arrivals that are still to come.
    longer = np.zeros((length, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer


class Arrivals:
    """Copies of arrivals, written in order. Writing arrival t again discards the later ones.

    `flat` is as in `Program`.
    """

    def __init__(self, k: int, m: int, flat: bool) -> None:
        self.k = k
        self.m = m
        self.flat = flat
        self.rewards = np.zeros((0, k))

    def program(self, n: int, capacity: Floats, resources: Labels = None) -> Program:
        """A view of the first n arrivals."""
        return Program(self.rewards[:n], self.option_rows(n), capacity, self.flat, resources)

    def reserve(self, n: int) -> None:
        """Make room for n arrivals in all."""
        raise NotImplementedError

    def write_one(self, t: int, rewards: Floats, demands: Floats) -> None:
        """Write arrival t, whose demands have shape (k, m)."""
        raise NotImplementedError

    def write_block(self, first: int, block: Program) -> None:
        """Write the arrivals of `block`, from place `first` on."""
        raise NotImplementedError

    def count_options(self, n: int) -> int:
        """How many options are stored for the first n arrivals."""
        return n * self.k

    def reward_table(self, n: int) -> Floats:
        """A view of the rewards of the first n arrivals, of shape (n, k)."""
        return self.rewards[:n]

    def option_rows(self, n: int) -> Matrix:
        """A view of the demands of the first n arrivals, of shape (n·k, m)."""
        raise NotImplementedError

    def dense_demands(self, first: int, stop: int) -> Floats:
        """The demands of these arrivals, of shape (stop − first, k, m)."""
        raise NotImplementedError


class DenseArrivals(Arrivals):
    def __init__(self, k: int, m: int, flat: bool) -> None:
        super().__init__(k, m, flat)
        self.demands = np.zeros((0, k, m))

    def reserve(self, n: int) -> None:
        self.rewards = with_room(self.rewards, n)
        self.demands = with_room(self.demands, n)

    def write_one(self, t: int, rewards: Floats, demands: Floats) -> None:
        self.rewards[t] = rewards
        self.demands[t] = demands

    def write_block(self, first: int, block: Program) -> None:
        stop = first + block.n
        self.rewards[first:stop] = block.rewards
        self.demands[first:stop] = block.demands.reshape(-1, self.k, self.m)

    def option_rows(self, n: int) -> Matrix:
        return self.demands[:n].reshape(-1, self.m)

    def dense_demands(self, first: int, stop: int) -> Floats:
        return self.demands[first:stop]


class SparseArrivals(Arrivals):
    """The demands are kept as the three arrays of a CSR matrix, under SciPy's names."""

    def __init__(self, k: int, m: int, flat: bool) -> None:
        super().__init__(k, m, flat)
        self.data = np.zeros(0)
        self.indices = np.zeros(0, int)
        self.indptr = np.zeros(1, int)

    def reserve(self, n: int) -> None:
        self.rewards = with_room(self.rewards, n)
        self.indptr = with_room(self.indptr, len(self.rewards) * self.k + 1)

    def write_one(self, t: int, rewards: Floats, demands: Floats) -> None:
        self.rewards[t] = rewards
        rows, columns = demands.nonzero()
        row_ends = rows.size if self.k == 1 else np.bincount(rows, minlength=self.k).cumsum()
        self._write_entries(t, t + 1, demands[rows, columns], columns, row_ends)

    def write_block(self, first: int, block: Program) -> None:
        stop = first + block.n
        rows = block.demands
        self.rewards[first:stop] = block.rewards
        self._write_entries(first, stop, rows.data, rows.indices, rows.indptr[1:].astype(int))

    def option_rows(self, n: int) -> Matrix:
        indptr = self.indptr[: n * self.k + 1]
        entries = indptr[-1]
        parts = self.data[:entries], self.indices[:entries], indptr
        return sparse.csr_array(parts, shape=(n * self.k, self.m))

    def dense_demands(self, first: int, stop: int) -> Floats:
        indptr = self.indptr[first * self.k : stop * self.k + 1]
        entries = slice(indptr[0], indptr[-1])
        table = np.zeros((indptr.size - 1, self.m))
        rows = np.arange(len(table)).repeat(indptr[1:] - indptr[:-1])
        table[rows, self.indices[entries]] = self.data[entries]
        return table.reshape(-1, self.k, self.m)

    def _write_entries(
        self, first: int, stop: int, data: Floats, indices: NDArray[Any], row_ends: Any
    ) -> None:
        """Write the demands of these arrivals. `row_ends` counts entries from the first of them."""
        start = self.indptr[first * self.k]
        end = start + data.size
        self.data = with_room(self.data, end)
        self.indices = with_room(self.indices, end)
        self.data[start:end] = data
        self.indices[start:end] = indices
        self.indptr[first * self.k + 1 : stop * self.k + 1] = start + row_ends


def no_arrivals(k: int, m: int, *, flat: bool, dense: bool) -> Arrivals:
    return DenseArrivals(k, m, flat) if dense else SparseArrivals(k, m, flat)
