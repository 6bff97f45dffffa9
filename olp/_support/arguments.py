"""Checks on arguments. Every error names the argument and the cause."""

from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from olp._support.labels import Labels, labels_of_axis, order_by_name, split_labels

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Ints = NDArray[np.intp]
Matrix = Any  # a two-dimensional Floats or a CSR array; SciPy ships no types to say so
Seed = int | np.random.SeedSequence | np.random.Generator | None

_LITTLE_ENDIAN_FLOAT = np.dtype("<f8")
_FEW_ENTRIES = 256  # up to here, `is_plain` is quicker than NumPy's own tests


def floats(name: str, values: ArrayLike, *, signed: bool = False) -> Floats:
    """A copy of `values` as finite floats, none negative unless `signed`."""
    try:
        given = np.asarray(values)
        if np.ma.is_masked(values):
            raise ValueError("some entries are masked")
        if given.dtype.kind not in "biufO":  # bools, integers, floats or objects
            raise TypeError(f"found {given.dtype.name} values")
        array = np.array(given, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None
    if array.size <= _FEW_ENTRIES and is_plain(array, array.shape):
        return array
    if fault := first_fault(array, signed):
        index, cause = fault
        if array.ndim > 0:
            name += str([int(i) for i in np.unravel_index(index, array.shape)])
        raise ValueError(f"{name} is {cause}")
    return array


def first_fault(array: Floats, signed: bool) -> tuple[int, str] | None:
    """The flat index of the first unusable entry, and what is wrong with it."""
    usable = np.isfinite(array)
    if not signed:
        usable &= array >= 0
    if usable.all():
        return None
    index = int(np.argmin(usable))
    value = array.flat[index]
    if np.isnan(value):
        return index, "NaN, but must be a finite number"
    if np.isinf(value):
        return index, "infinite, but must be a finite number"
    return index, f"negative ({value:g}), but must be at least 0"


def is_plain(values: Any, shape: tuple[int | None, ...]) -> bool:
    """Whether `values` is surely an array of this shape, of finite floats, none negative.

    It reads the last byte of each float, which holds its sign and the top of its exponent. On one
    arrival that takes a fifth of the time of `first_fault`. False proves nothing: it is also the
    answer for −0 and for a huge valid number, so the caller must then make the full check.
    """
    if type(values) is not np.ndarray or values.shape != shape:
        return False
    if values.dtype != _LITTLE_ENDIAN_FLOAT:
        return False
    last_bytes = values.tobytes()[7::8]
    none_negative = last_bytes.isascii()  # no byte has its top bit set
    return none_negative and 0x7F not in last_bytes  # as in an infinity or a NaN


def per_resource(name: str, values: Any, m: int | None = None, resources: Labels = None) -> Floats:
    """One non-negative number for each resource, in the order of `resources` if both have names."""
    if is_plain(values, (m,)):
        return values.copy()
    order = order_by_name(name, resource_labels(values), resources)
    unlabelled, _ = split_labels(name, values)
    array = np.atleast_1d(floats(name, unlabelled))
    if array.ndim != 1 or array.size == 0 or (m is not None and array.size != m):
        raise ValueError(
            f"{name} must have one entry for each resource, shape ({m or 'm'},), "
            f"but has shape {array.shape}"
        )
    return array if order is None else array[order]


def resource_labels(values: Any) -> Labels:
    """The labels of something that has one entry for each resource, such as the capacity."""
    _, labels = split_labels("capacity", values)
    return labels_of_axis(labels, 0)


def count(name: str, value: Any) -> int:
    """A whole number, at least 1. A float such as 1e6 will do."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or isinstance(value, bool) or value < 1:
        raise ValueError(f"{name} must be a whole number, at least 1, not {value!r}")
    return int(value)


def real(name: str, value: Any, must: str, allowed: Callable[[float], bool]) -> float:
    """`value` as a float, if `allowed` accepts it. `must` ends the error "<name> must …"."""
    if not isinstance(value, Real) or not allowed(float(value)):
        raise ValueError(f"{name} must {must}, not {value!r}")
    return float(value)


def fraction(name: str, value: Any) -> float:
    return real(name, value, "lie strictly between 0 and 1", lambda x: 0 < x < 1)


def streams(rng: Seed, number: int) -> list[np.random.SeedSequence]:
    """Independent seeds drawn from `rng`. Asking for more leaves the first ones unchanged."""
    entropy = np.random.default_rng(rng).integers(2**63, size=2).tolist()
    return [np.random.SeedSequence(entropy, spawn_key=(index,)) for index in range(number)]
