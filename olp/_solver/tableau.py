"""The arrays that the compiled dual simplex method keeps from one solve to the next.

The words are those of `simplex`. Each table is a NumPy array of records, which Numba reads as fast
as a C struct. Each is longer than need be, and `STATE` says how much of it is in use.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from olp._solver.arrivals import with_room
from olp._solver.program import perturbation, power_of_two
from olp._support.arguments import Floats

Records = NDArray[Any]

_REAL = np.float64
_INDEX = np.uint32
# A bit for each 64th of the resources. It lets a step skip an arrival whose prices do not move.
_RESOURCE_BITS = np.int64
_ALL_RESOURCES = -1


def _record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


VARIABLE = _record(
    reward=_REAL,
    size=_REAL,  # the sum of its demands
    surplus=_REAL,
    rate=_REAL,  # at which its surplus falls in this step
    start=_INDEX,  # its demands are entries[start:stop]
    stop=_INDEX,
    owner=_INDEX,  # its arrival
    option=_INDEX,  # its number within that arrival
    basic=_INDEX,  # 1 if it is in the basis
)
ENTRY = _record(amount=_REAL, resource=_INDEX)
ARRIVAL = _record(
    basic_total=_REAL,  # the sum of the values of its basic variables
    needs=_RESOURCE_BITS,
    first=_INDEX,  # its variables are variables[first:stop], and the first is the refusal
    stop=_INDEX,
    key=_INDEX,
    basic_count=_INDEX,
)
# After a step of this length, this variable overtakes its key.
BREAKPOINT = _record(length=_REAL, variable=_INDEX)
# No step can change this arrival's key until the prices have travelled `safe_until` in all.
NEAR = _record(safe_until=_REAL, needs=_RESOURCE_BITS, arrival=_INDEX)
STATE = _record(
    radius=_REAL,  # how far any price may move from its anchor
    work=_REAL,  # arrivals looked at, since the prices were last anchored
    travelled=_REAL,  # by the prices, since then
    last_step=_REAL,
    variables=_INDEX,  # the number of records in use, for each of four tables
    entries=_INDEX,
    arrivals=_INDEX,
    near=_INDEX,
    anchorings=_INDEX,  # in the present solve
)

# The rows of `Tableau.vectors`. One array is passed to compiled code faster than twelve.
UNIT = 0
PERTURBATION = 1
CAPACITY = 2
RECIPROCAL = 3  # of the capacity, or of the least demand if that is 0
USED = 4  # by the keys
PEAK = 5  # the most that USED has been
LEAST = 6  # the least positive demand
PRICES = 7
ANCHOR = 8  # the prices when the near arrivals were last chosen
SCRATCH = 9
VALUES = 10  # of the basic variables, by position in the basis
NORMS = 11  # the squared lengths of their edges


class Tableau(NamedTuple):
    """The first m arrivals stand for the slacks. Amounts and prices are in each resource's unit."""

    state: Records  # one record, so that compiled code can change it
    variables: Records
    entries: Records
    arrivals: Records
    near: Records  # the arrivals that prices within the radius could sway
    heap: Records  # of breakpoints
    basis: NDArray[np.uint32]
    inverse: Floats
    vectors: Floats


def empty(capacity: Floats) -> Tableau:
    """No bids yet: every slack is basic, and every price is zero.

    Arrival i has two variables: 2i is its refusal and its key, and 2i + 1 is resource i's slack.
    """
    m = capacity.size
    resources = np.arange(m, dtype=_INDEX)

    entries = np.zeros(m, ENTRY)
    entries["resource"] = resources
    entries["amount"] = 1

    variables = np.zeros(2 * m, VARIABLE)
    variables["owner"] = resources.repeat(2)
    slacks = variables[1::2]
    slacks["start"] = resources
    slacks["stop"] = resources + 1
    slacks["size"] = 1
    slacks["basic"] = 1

    arrivals = np.zeros(m, ARRIVAL)
    arrivals["first"] = 2 * resources
    arrivals["stop"] = 2 * resources + 2
    arrivals["key"] = 2 * resources
    arrivals["basic_count"] = 2  # one too many, so that the key never changes
    arrivals["needs"] = _ALL_RESOURCES

    near = np.zeros(m, NEAR)
    near["arrival"] = resources
    near["needs"] = _ALL_RESOURCES

    state = np.zeros(1, STATE)
    state["radius"] = np.inf
    state["variables"] = 2 * m
    state["entries"] = m
    state["arrivals"] = m
    state["near"] = m

    vectors = np.zeros((NORMS + 1, m))
    vectors[UNIT] = power_of_two(np.where(capacity > 0, capacity, 1))
    vectors[PERTURBATION] = perturbation(m)
    vectors[LEAST] = 1
    vectors[NORMS] = 1

    heap = np.zeros(m, BREAKPOINT)
    basis = 2 * resources + 1
    return Tableau(state, variables, entries, arrivals, near, heap, basis, np.eye(m), vectors)


def enlarged(lp: Tableau, arrivals: int, options: int, entries: int) -> Tableau:
    """`lp` with room for this many arrivals, options and entries, beside those of the slacks."""
    m = len(lp.basis)
    arrivals += m
    entries += m
    variables = arrivals + options + m  # each arrival has one for its refusal
    if (
        arrivals <= len(lp.arrivals)
        and variables <= len(lp.variables)
        and entries <= len(lp.entries)
    ):
        return lp
    return lp._replace(
        arrivals=with_room(lp.arrivals, arrivals),
        variables=with_room(lp.variables, variables),
        entries=with_room(lp.entries, entries),
        near=with_room(lp.near, arrivals),
        heap=with_room(lp.heap, arrivals),
    )
