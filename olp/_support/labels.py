"""The labels on a user's data, and the rule for matching them.

Where both sides name the resources, they are matched by name. If the names differ, the data go
by position and the caller is warned. Only where a dictionary or a data frame shares some of the
names, but not all, is it refused.
"""

from collections.abc import Mapping, Sequence
from itertools import chain
from numbers import Number
from typing import Any

import numpy as np

from olp._support.warning import warn

Labels = tuple[Any, ...] | None
AxisLabels = dict[int, Sequence[Any]]  # for each axis that has labels

_NEVER_LABELLED = (Number, np.generic, np.ndarray, str)


class LenientLabels(tuple[Any, ...]):
    """Labels that get a warning, and not an error, if they agree with others only in part.

    They are those of a named tuple, of an xarray, or of the rows inside a list.
    """


def split_labels(name: str, values: Any) -> tuple[Any, AxisLabels]:
    """`values` in a form that NumPy reads, and the labels that NumPy would have dropped."""
    if isinstance(values, _NEVER_LABELLED):
        return values, {}
    if type(values) in (list, tuple):
        return _split_rows(name, values)
    if isinstance(values, Mapping):
        rows, labels = _split_rows(name, list(values.values()))
        return rows, labels | {0: tuple(values)}
    if is_named_tuple(values):
        rows, labels = _split_rows(name, list(values))
        return rows, labels | {0: LenientLabels(values._fields)}
    if _is_pandas(values):
        return values, dict(enumerate(values.axes))
    if hasattr(values, "column_names"):  # Arrow
        columns = [np.asarray(column) for column in values.columns]
        return np.transpose(columns), {1: values.column_names}
    if hasattr(values, "columns"):  # polars
        return values, {1: values.columns}
    if hasattr(values, "dims"):  # xarray
        return values, {
            axis: LenientLabels(values.indexes[dimension])
            for axis, dimension in enumerate(values.dims)
            if dimension in values.indexes
        }
    return values, {}


def _split_rows(name: str, rows: Sequence[Any]) -> tuple[Any, AxisLabels]:
    """Rows that have labels of their own are all put in the order of the first that has them."""
    if _holds_only_numbers(rows):
        return rows, {}
    first_labels: dict[int, Labels] = {}
    aligned = []
    for index, row in enumerate(rows):
        row, labels = split_labels(name, row)
        for axis in labels:
            given = LenientLabels(labels[axis])
            order = order_by_name(f"{name}[{index}]", given, first_labels.get(axis))
            if order is not None:
                row = np.take(row, order, axis=axis)
            first_labels[axis] = first_named(first_labels.get(axis), given)
        aligned.append(row)
    return aligned, {axis + 1: labels for axis, labels in first_labels.items() if labels}


def _holds_only_numbers(items: Sequence[Any]) -> bool:
    """Whether nested lists hold nothing that has labels. For speed, it tests a level at a time."""
    kinds = set(map(type, items))
    if kinds <= {int, float}:
        return True
    if kinds <= {list, tuple}:
        return _holds_only_numbers(list(chain.from_iterable(items)))
    return all(issubclass(kind, _NEVER_LABELLED) for kind in kinds)


def is_named_tuple(values: Any) -> bool:
    return isinstance(values, tuple) and hasattr(values, "_fields")


def _is_pandas(values: Any) -> bool:
    return hasattr(values, "iloc")


def labels_of_axis(labels: AxisLabels, axis: int) -> Labels:
    found = labels.get(axis)
    return found if found is None or isinstance(found, tuple) else tuple(found)


def is_named(labels: Labels) -> bool:
    """Whether there are labels, other than the default 0, 1, 2, …"""
    return labels is not None and labels != tuple(range(len(labels)))


def first_named(labels: Labels, others: Labels) -> Labels:
    """`labels`, unless they are missing, or are the default 0, 1, 2, … and `others` are names."""
    if labels is None:
        return others
    if others is None or is_named(labels) or permutation(others, labels) is not None:
        return labels
    return others


def same_labels(labels: Any, others: Any) -> bool:
    if hasattr(labels, "equals") and hasattr(others, "equals"):  # pandas, which may have millions
        return labels.equals(others)
    return tuple(labels) == tuple(others)


def order_by_name(name: str, given: Labels, wanted: Labels) -> list[int] | None:
    """Where each wanted label stands among those given, or `None` to go by position."""
    if given is None or wanted is None or given == wanted:
        return None
    order = permutation(given, wanted)
    if order is not None or not (is_named(given) and is_named(wanted)):
        return order
    lenient = isinstance(given, LenientLabels) or isinstance(wanted, LenientLabels)
    if share_a_name(given, wanted) and not lenient:
        raise ValueError(f"{name} must name each resource once, but {_difference(given, wanted)}")
    if len(given) == len(wanted):  # otherwise its shape is refused
        warn(
            f"{name} is read by position, because its names {_first_few(given)} do not match "
            f"{_first_few(wanted)}: use the same names on both sides, or pass a plain array"
        )
    return None


def permutation(given: Sequence[Any], wanted: Sequence[Any]) -> list[int] | None:
    """Where each wanted label stands among those given, if both have the same labels once each."""
    order = exact_permutation(given, wanted)
    if order is None:
        order = exact_permutation(_spellings(given), _spellings(wanted))
    return order


def exact_permutation(given: Sequence[Any], wanted: Sequence[Any]) -> list[int] | None:
    places = {label: place for place, label in enumerate(given)}
    if len(given) == len(places) == len(wanted) and places.keys() == set(wanted):
        return [places[label] for label in wanted]
    return None


def share_a_name(labels: Labels, others: Labels) -> bool:
    if not (labels and others and is_named(labels) and is_named(others)):
        return False
    return not set(_spellings(labels)).isdisjoint(_spellings(others))


def check_same_rows(name: str, given: Any, other_name: str, other: Any) -> None:
    """Refuse two pandas objects whose rows differ: nothing says which has the order of arrival."""
    if not (_is_pandas(given) and _is_pandas(other)) or given.index.equals(other.index):
        return
    ours = tuple(given.index)
    theirs = tuple(other.index)
    if set(ours) == set(theirs):
        raise ValueError(
            f"{name} has its labels in another order than {other_name}: reindex one to match"
        )
    if is_named(ours) and is_named(theirs) and not set(ours).isdisjoint(theirs):
        raise ValueError(
            f"{name} shares only some of its labels with {other_name}: reindex one to match"
        )


def _spellings(labels: Sequence[Any]) -> list[str]:
    return [_spelling(label) for label in labels]


def _spelling(label: Any) -> str:
    """So that "Mem " is "mem", "1" is 1, and a date is itself whether as text or at midnight."""
    return str(label).strip().casefold().removesuffix(" 00:00:00")


def _difference(given: Sequence[Any], wanted: Sequence[Any]) -> str:
    given_spellings = set(_spellings(given))
    wanted_spellings = set(_spellings(wanted))
    lacking = [label for label in wanted if _spelling(label) not in given_spellings]
    unknown = [label for label in given if _spelling(label) not in wanted_spellings]
    faults = []
    if lacking:
        faults.append(f"lacks {_first_few(lacking)}")
    if unknown:
        faults.append(f"has {_first_few(unknown)} too")
    return " and ".join(faults) or "repeats a name"


def _first_few(labels: Sequence[Any]) -> list[Any]:
    return list(labels[:5])
