"""Rewards and demands as users give them, turned into checked arrays with the resources last."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from olp._support.arguments import (
    Floats,
    Matrix,
    first_fault,
    floats,
    is_plain,
    per_resource,
    resource_labels,
)
from olp._support.labels import (
    AxisLabels,
    Labels,
    check_same_rows,
    exact_permutation,
    first_named,
    is_named,
    is_named_tuple,
    labels_of_axis,
    order_by_name,
    same_labels,
    share_a_name,
    split_labels,
)
from olp._support.warning import warn


class _Labelled(NamedTuple):
    array: Matrix
    labels: AxisLabels


def read_instance(
    rewards: Any, demands: Any, capacity: Any
) -> tuple[Floats, Matrix, Floats, Labels]:
    """The rewards, the demands with a row for each option, the capacity, and the resources' names.

    The resources keep the order that they have in the demands.
    """
    check_same_rows("rewards", rewards, "the rows of demands", demands)
    offered = _read("rewards", rewards, signed=True)
    needed = _read_demands("demands", demands)
    if _is_dictionary(demands):  # of columns, as pandas would read it
        needed = _keys_last(needed)

    capacity_labels = resource_labels(capacity)
    columns = _column_labels("demands", needed, offered, capacity_labels)
    capacity = per_resource("capacity", capacity, resources=columns)
    rows = _option_rows(offered.array.shape, _in_order_of(offered, needed), capacity.size)
    return offered.array, rows, capacity, first_named(columns, capacity_labels)


def read_arrival(
    reward: Any, demand: Any, k: int | None, m: int, resources: Labels
) -> tuple[Floats, Floats, Labels]:
    """A reward of shape () or (k,), its demands of shape (k, m), and the resources' names.

    `k` is `None` before the first arrival. If the resources have no names yet, they take those
    of this demand.
    """
    if k == 1 and isinstance(reward, float) and math.isfinite(reward) and is_plain(demand, (m,)):
        return np.array(reward), demand[None], resources  # the usual bid needs none of the rest

    if getattr(demand, "ndim", 0) == 2:
        check_same_rows("reward", reward, "the rows of demand", demand)
    offered = _read("reward", reward, signed=True)
    _check_number_of_options(offered.array, k)
    if sparse.issparse(demand):
        rows = demand.reshape(1, -1) if demand.ndim == 1 else demand
        dense = _sparse_floats("demand", rows).toarray()
        return offered.array, _arrival_rows(offered.array, dense, m), resources
    needed = _read("demand", demand)
    if not needed.labels:
        return offered.array, _arrival_rows(offered.array, needed.array, m), resources

    if _is_dictionary(demand) and _keys_are_resources(needed, offered, m, resources):
        needed = _keys_last(needed)
    columns = _column_labels("demand", needed, offered, resources)
    order = order_by_name("demand", columns, resources)
    rows = _arrival_rows(offered.array, _in_order_of(offered, needed), m)
    if order is not None:
        rows = rows[:, order]
    return offered.array, rows, first_named(resources, columns)


def in_order_of_resources(name: str, demands: Any, resources: Labels) -> Floats:
    """One demand or several, as an array whose last axis has the order of `resources`."""
    unlabelled, labels = split_labels(name, demands)
    array = np.asarray(unlabelled, dtype=float)
    order = order_by_name(name, labels_of_axis(labels, array.ndim - 1), resources)
    return array if order is None else array[..., order]


def _read(name: str, values: Any, signed: bool = False) -> _Labelled:
    unlabelled, labels = split_labels(name, values)
    return _Labelled(floats(name, unlabelled, signed=signed), labels)


def _read_demands(name: str, values: Any) -> _Labelled:
    if sparse.issparse(values):
        return _Labelled(_sparse_floats(name, values), {})
    return _read(name, values)


def _sparse_floats(name: str, values: Any) -> Matrix:
    """A copy in CSR format, checked as `floats` checks a dense array."""
    if values.ndim != 2 or values.dtype.kind == "c":
        raise ValueError(f"sparse {name} must be real, with a row for each option: shape (n·k, m)")
    matrix = sparse.csr_array(values, dtype=float, copy=True)
    matrix.sum_duplicates()
    if fault := first_fault(matrix.data, signed=False):
        index, cause = fault
        row = np.searchsorted(matrix.indptr, index, side="right") - 1
        raise ValueError(f"{name}[{row}, {matrix.indices[index]}] is {cause}")
    return matrix


def _is_dictionary(values: Any) -> bool:
    return isinstance(values, Mapping) or is_named_tuple(values)


def _keys_are_resources(demand: _Labelled, reward: _Labelled, m: int, resources: Labels) -> bool:
    """For one arrival's dictionary of lists: is there a list for each resource, or for each option?

    The names decide if they can, and then the shape. If neither can, the keys are options, and
    the caller is warned.
    """
    if demand.array.ndim != 2:
        return False
    keys = labels_of_axis(demand.labels, 0)
    if share_a_name(keys, resources):
        return True
    if share_a_name(labels_of_axis(demand.labels, 1), resources):
        return False
    if share_a_name(keys, labels_of_axis(reward.labels, 0)):
        return False
    k = reward.array.size
    if k != m:
        return demand.array.shape == (m, k)
    if k > 1 and is_named(keys):
        warn(
            f"demand is read as a list for each option, because its keys {list(keys or ())[:5]} "
            "name no resource: if they are resources, give the capacity the same keys; if they "
            "are options, give the reward the same keys"
        )
    return False


def _keys_last(demands: _Labelled) -> _Labelled:
    """Move the first axis, which is that of a dictionary's keys, to the end."""
    array = np.ascontiguousarray(np.moveaxis(demands.array, 0, -1))
    labels = {(axis - 1) % array.ndim: each for axis, each in demands.labels.items()}
    return _Labelled(array, labels)


def _column_labels(name: str, demands: _Labelled, rewards: _Labelled, resources: Labels) -> Labels:
    """The labels that the demands give to the resources. Warn if they are on another axis."""
    shape = demands.array.shape
    if shape == rewards.array.shape:  # one resource, which has no axis of its own
        return None
    last = len(shape) - 1
    columns = labels_of_axis(demands.labels, last)
    if is_named(columns):
        return columns
    for axis in range(last):
        if shape[axis] == shape[last]:  # otherwise a transposed array is refused for its shape
            rows = labels_of_axis(demands.labels, axis)
            if shape[last] > 1 and share_a_name(rows, resources):
                warn(
                    f"{name} is read by position, with a column for each resource, but the "
                    "resources' names are on its rows: transpose it, or name its columns"
                )
    return columns


def _in_order_of(rewards: _Labelled, demands: _Labelled) -> Matrix:
    """Reorder the demands' arrivals and options to match the rewards', where both are labelled."""
    array = demands.array
    if array.shape[: rewards.array.ndim] != rewards.array.shape:
        return array
    for axis in rewards.labels.keys() & demands.labels.keys():
        given = demands.labels[axis]
        wanted = rewards.labels[axis]
        if not same_labels(given, wanted):
            order = exact_permutation(given, wanted)
            if order is not None:
                array = array.take(order, axis=axis)
    return array


def _option_rows(shape: tuple[int, ...], demands: Matrix, m: int) -> Matrix:
    """The demands with one row for each option, once their shape agrees with the rewards'."""
    if len(shape) not in (1, 2) or 0 in shape:
        raise ValueError(f"rewards must have shape (n,) or (n, k) and not be empty, not {shape}")
    if sparse.issparse(demands):
        expected: tuple[int, ...] = (math.prod(shape), m)
        if demands.shape == expected:
            return demands
    else:
        expected = (*shape, m)
        if demands.shape == expected or (m == 1 and demands.shape == shape):
            return demands.reshape(-1, m)
    message = (
        f"demands has shape {demands.shape}, but rewards of shape {shape} and capacity of shape "
        f"({m},) call for {expected}"
    )
    if sorted(demands.shape) == sorted(expected):
        message += ": it looks transposed; arrivals come first and resources last"
    raise ValueError(message)


def _check_number_of_options(reward: Floats, k: int | None) -> None:
    if k is None:
        if reward.ndim > 1 or reward.size == 0:
            raise ValueError(
                f"reward must be a number or a list of them, but has shape {reward.shape}"
            )
    elif reward.ndim > 1 or reward.size != k:
        raise ValueError(
            f"reward must be {k} option(s), like the earlier arrivals, but has shape {reward.shape}"
        )


def _arrival_rows(reward: Floats, demand: Floats, m: int) -> Floats:
    """The demand in shape (k, m). An axis of length 1 may have been left out."""
    k = reward.size
    flat_will_do = k == 1 or m == 1
    if demand.shape == (k, m) or (flat_will_do and demand.ndim < 2 and demand.size == k * m):
        return demand.reshape(k, m)
    message = (
        f"demand has shape {demand.shape}, but {k} option(s) and {m} resource(s) "
        f"call for {(*reward.shape, m)}"
    )
    if demand.shape == (m, k):
        message += ": it looks transposed"
    raise ValueError(message)
