"""The dual simplex method of `simplex`, in loops for Numba, for a program that grows.

A new arrival takes its best variable as key, so the old basis stays dual feasible, and a few
steps restore the optimum. They look only at the *near* arrivals: those whose key could change
while every price stays within a radius of where it was. Before a step would leave that radius, the
near arrivals are chosen anew. The radius adapts so that steps and choosing cost about the same.
A near arrival is passed over too, until the prices have travelled far enough to sway it.

A line that is marked "without a branch" computes with a test's result in place of an `if`. Such
tests are hard to predict, and with branches the benchmark's dense runs take a tenth longer.

Nothing here is trusted for having terminated. `reoptimise` checks the optimality conditions, and
returns False if rounding error has spoilt them. It is all one file because Numba renews its cache
only when the file of a cached function changes.
"""

from functools import partial
from typing import Any

import numba
import numpy as np

from olp._solver.tableau import (
    ANCHOR,
    CAPACITY,
    LEAST,
    NORMS,
    PEAK,
    PERTURBATION,
    PRICES,
    RECIPROCAL,
    SCRATCH,
    UNIT,
    USED,
    VALUES,
    Records,
    Tableau,
)
from olp._support.arguments import Floats
from olp._support.tolerances import ACCURACY, PIVOT, RESIDUAL, ROUNDOFF

_DOUBTFUL = 10 * PIVOT  # a value this little out of bounds may be rounding error
_MOST_DOUBLINGS = 50  # of the radius in one solve; if nothing has entered by then, nothing will
_SHORT = 1 / 256  # of the radius: the least step that is tried
# A running sum that has been this many times the capacity has lost the digits of the perturbation.
_CANCELLING = 1e3

_jit: Any = partial(numba.njit, error_model="numpy", fastmath={"reassoc", "contract"})
# Nothing here allocates, so reference counting only slows it down. Numba may drop the switch.
if hasattr(getattr(numba.core.cpu, "CPUTargetOptions", None), "_nrt"):
    _jit = partial(_jit, _nrt=False)
_inner = _jit(no_cpython_wrapper=True, no_cfunc_wrapper=True)  # quicker to compile
# The inlined functions have short loops, which run slower if the compiler may vectorise them.
_inlined = _jit(no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True, fastmath=False)


def _exported(function: Any) -> Any:
    """Compile a function that Python calls, and cache it on disk."""
    try:
        return _jit(cache=True, no_cfunc_wrapper=True)(function)
    except RuntimeError:  # no folder for the cache can be written
        return _jit(no_cfunc_wrapper=True)(function)


@_exported
def append(lp: Tableau, rewards: Floats, demands: Floats) -> None:
    """Add arrivals, with rewards of shape (n, k) and demands of shape (n, k, m)."""
    state = lp.state[0]
    for new in range(len(rewards)):
        t = state.arrivals
        arrival = lp.arrivals[t]
        arrival.first = state.variables
        arrival.key = state.variables

        refusal = lp.variables[state.variables]
        refusal.owner = t
        refusal.start = state.entries
        refusal.stop = state.entries
        state.variables += 1
        for option in range(rewards.shape[1]):
            if rewards[new, option] > 0:
                append_option(lp, option, rewards[new, option], demands[new, option])

        arrival.stop = state.variables
        state.arrivals += 1
        update_key(lp, t)
        write_as_near(lp, t)
        state.near += 1


@_inlined
def append_option(lp: Tableau, option: int, reward: float, demand: Floats) -> None:
    """Add a variable to the arrival that is being appended."""
    state = lp.state[0]
    variable = lp.variables[state.variables]
    variable.owner = state.arrivals
    variable.option = option
    variable.reward = reward
    variable.start = state.entries
    for i in range(len(demand)):
        if demand[i] > 0:
            entry = lp.entries[state.entries]
            entry.resource = i
            entry.amount = demand[i] / lp.vectors[UNIT, i]
            variable.size += entry.amount
            lp.arrivals[state.arrivals].needs |= resource_bit(i, len(demand))
            lp.vectors[LEAST, i] = min(lp.vectors[LEAST, i], entry.amount)
            state.entries += 1
    variable.stop = state.entries
    state.variables += 1


@_inlined
def resource_bit(i: int, m: int) -> int:
    """Resource i's bit in a mask of 64 bits. With more than 64 resources, neighbours share one."""
    return 1 << (64 * i // m)


@_exported
def reoptimise(lp: Tableau, capacity: Floats, prices: Floats, newest_x: Floats) -> bool:
    """Solve for this capacity, and fill in `prices` and `newest_x`. False means a stall."""
    vectors = lp.vectors
    state = lp.state[0]
    for i in range(len(capacity)):
        vectors[CAPACITY, i] = capacity[i] / vectors[UNIT, i] * (1 + vectors[PERTURBATION, i])
        scale = vectors[CAPACITY, i] if capacity[i] > 0 else vectors[LEAST, i]
        vectors[RECIPROCAL, i] = 1 / scale
    state.anchorings = 0
    has_stepped = False

    for _ in range(200 + 40 * len(capacity)):
        find_values(lp)
        position = choose_leaving(lp)
        if position >= 0 and vectors[VALUES, position] > -_DOUBTFUL:
            refine_values(lp)
            position = choose_leaving(lp)
        if position < 0:  # optimal, unless rounding error has misled the steps
            if has_stepped and not update_doubtful_keys(lp):
                return False
            refine_values(lp)
            position = choose_leaving(lp)
        if position < 0:
            read_prices(lp, prices)
            read_newest(lp, newest_x)
            return is_accurate(lp)

        too_many_near = state.work > 4 * state.arrivals and not has_stepped
        if too_many_near and not choose_near(lp):
            return False
        entering = ratio_test(lp, position)
        has_stepped = True
        if entering >= 0:
            pivot(lp, position, entering)
        elif not choose_near(lp):
            return False
    return False


@_inner
def choose_leaving(lp: Tableau) -> int:
    """The position whose variable is furthest out of bounds for the length of its edge, or -1."""
    m = len(lp.basis)
    values = lp.vectors[VALUES]
    reciprocal = lp.vectors[RECIPROCAL]
    for position in range(m):
        lp.arrivals[owner_at(lp, position)].basic_total = 0
    for position in range(m):
        lp.arrivals[owner_at(lp, position)].basic_total += values[position]

    leaving = -1
    steepest = 0.0
    key_leaves = False
    for position in range(m):
        t = owner_at(lp, position)
        key_excess = lp.arrivals[t].basic_total - 1 if t >= m else 0.0
        excess = max(-values[position], key_excess)
        if excess > 0 and excess * excess >= steepest * lp.vectors[NORMS, position]:
            size = dot(lp, lp.basis[position], reciprocal) + dot(lp, lp.arrivals[t].key, reciprocal)
            if excess * max(1.0, size) > ROUNDOFF:
                steepest = excess * excess / lp.vectors[NORMS, position]
                leaving = position
                key_leaves = key_excess > -values[position]
    if key_leaves:
        swap_with_key(lp, leaving)
    return leaving


@_inner
def swap_with_key(lp: Tableau, position: int) -> None:
    """Exchange a basic variable with its key, since a key must be basic before it can leave."""
    variable = lp.basis[position]
    row = lp.inverse[position]
    t = owner_at(lp, position)
    for other in range(len(row)):
        if other != position and owner_at(lp, other) == t:
            for i in range(len(row)):
                row[i] += lp.inverse[other, i]
    norm = 0.0
    for i in range(len(row)):
        norm += row[i] * row[i]
        row[i] = -row[i]
    lp.vectors[NORMS, position] = norm
    lp.vectors[VALUES, position] = 1 - lp.arrivals[t].basic_total
    enter(lp, position, lp.arrivals[t].key)
    change_key(lp, variable)


@_inner
def ratio_test(lp: Tableau, position: int) -> int:
    """Move the prices along the edge while the dual falls, and return the variable that enters.

    If that would take them past the radius, they stay where they are, and the result is -1.
    """
    direction = lp.inverse[position]
    heap = lp.heap
    state = lp.state[0]

    speed = 0.0  # of the price that moves fastest
    reach = np.inf  # the longest step that stays within the radius
    moving = 0  # the bits of the resources whose prices move
    for i, rate in enumerate(direction):
        if rate != 0:
            drift = lp.vectors[PRICES, i] - lp.vectors[ANCHOR, i]
            reach = min(reach, state.radius / abs(rate) - drift / rate)
            speed = max(speed, abs(rate))
            moving |= resource_bit(i, len(direction))

    slope = lp.vectors[VALUES, position] * (1 - PIVOT)
    limit = min(max(2 * state.last_step, _SHORT * state.radius) / speed, reach)
    while True:  # try for a step like the last, and look further only if need be
        count = fill_heap(lp, direction, speed, moving, limit)
        while count and heap[0].length < limit:
            variable = heap[0].variable
            t = lp.variables[variable].owner
            slope += lp.variables[lp.arrivals[t].key].rate - lp.variables[variable].rate
            if slope >= 0 or lp.arrivals[t].basic_count:
                for i in range(len(direction)):
                    lp.vectors[PRICES, i] += heap[0].length * direction[i]
                state.last_step = heap[0].length * speed
                state.travelled += state.last_step
                return variable
            change_key(lp, variable)
            heap[0].length, heap[0].variable = breakpoint_of(lp, t, speed)
            sift_down(heap, 0, count)
        if not 0 < limit < reach:
            return -1
        limit = min(4 * limit, reach)


@_inner
def fill_heap(lp: Tableau, direction: Floats, speed: float, moving: int, limit: float) -> int:
    """Make a heap of each arrival's first breakpoint, if that comes before `limit`. Its size."""
    heap = lp.heap
    state = lp.state[0]
    horizon = state.travelled + limit * speed

    # List the near arrivals that this step could sway. The heap serves as scratch space.
    looked = 0
    for index in range(state.near):
        is_touched = (lp.near[index].needs & moving) != 0
        is_close = lp.near[index].safe_until <= horizon
        heap[looked].variable = index
        looked += is_touched & is_close  # without a branch

    count = 0
    for index in range(looked):
        near = lp.near[heap[index].variable]
        price_out(lp, near.arrival, direction)
        near.safe_until = state.travelled + safe_distance(lp, near.arrival)
        heap[count].length, heap[count].variable = breakpoint_of(lp, near.arrival, speed)
        count += heap[count].length < limit  # without a branch
    state.work += looked + state.near / 16

    for root in range(count // 2, -1, -1):
        sift_down(heap, root, count)
    return count


@_inlined
def price_out(lp: Tableau, t: int, direction: Floats) -> None:
    """Each option's surplus, and the rate at which it falls as the prices move in `direction`."""
    for index in range(lp.arrivals[t].first + 1, lp.arrivals[t].stop):
        variable = lp.variables[index]
        cost = 0.0
        rate = 0.0
        for entry in range(variable.start, variable.stop):
            amount = lp.entries[entry].amount
            i = lp.entries[entry].resource
            cost += amount * lp.vectors[PRICES, i]
            rate += amount * direction[i]
        variable.surplus = variable.reward - cost
        variable.rate = rate


@_inlined
def breakpoint_of(lp: Tableau, t: int, speed: float) -> tuple[float, int]:
    """After how long a step the key of arrival t is first overtaken, and by which variable."""
    arrival = lp.arrivals[t]
    key = lp.variables[arrival.key]
    shortest = np.inf
    first = 0
    for index in range(arrival.first, arrival.stop):
        rival = lp.variables[index]
        gain = key.rate - rival.rate
        length = max(key.surplus - rival.surplus, 0.0) / gain
        is_gaining = gain > PIVOT * speed * (key.size + rival.size)
        is_sooner = is_gaining & (rival.basic == 0) & (length < shortest)  # without a branch
        shortest = length if is_sooner else shortest
        first = index if is_sooner else first
    return shortest, first


@_inner
def sift_down(heap: Records, root: int, count: int) -> None:
    """Move the breakpoint at `root` down, until neither of its children is shorter."""
    length = heap[root].length
    variable = heap[root].variable
    while 2 * root + 1 < count:
        child = 2 * root + 1
        if child + 1 < count and heap[child + 1].length < heap[child].length:
            child += 1
        if heap[child].length >= length:
            break
        heap[root].length = heap[child].length
        heap[root].variable = heap[child].variable
        root = child
    heap[root].length = length
    heap[root].variable = variable


@_inner
def pivot(lp: Tableau, position: int, entering: int) -> None:
    """Update the inverse and the norms of its rows, and put `entering` in the basis."""
    arrival = lp.arrivals[lp.variables[entering].owner]
    pivot_row = lp.inverse[position]
    element = dot(lp, entering, pivot_row) - dot(lp, arrival.key, pivot_row)
    for other in range(len(lp.basis)):
        row = lp.inverse[other]
        factor = (dot(lp, entering, row) - dot(lp, arrival.key, row)) / element
        if factor != 0 and other != position:
            norm = 0.0
            for i in range(len(row)):
                row[i] -= factor * pivot_row[i]
                norm += row[i] * row[i]
            lp.vectors[NORMS, other] = norm
    norm = 0.0
    for i in range(len(pivot_row)):
        pivot_row[i] /= element
        norm += pivot_row[i] * pivot_row[i]
    lp.vectors[NORMS, position] = norm
    lp.arrivals[owner_at(lp, position)].basic_count -= 1
    arrival.basic_count += 1
    enter(lp, position, entering)


@_inner
def choose_near(lp: Tableau) -> bool:
    """Anchor the prices where they are, and list the arrivals within a new radius of them."""
    state = lp.state[0]
    vectors = lp.vectors
    refine_prices(lp)
    for i in range(len(lp.basis)):
        vectors[ANCHOR, i] = vectors[PRICES, i]
    adapt_radius(lp)

    state.work = 0
    state.travelled = 0
    state.near = 0
    state.anchorings += 1
    for t in range(state.arrivals):
        if not update_key(lp, t):
            return False
        write_as_near(lp, t)
        state.near += lp.near[state.near].safe_until <= state.radius  # without a branch
    return state.anchorings < _MOST_DOUBLINGS


@_inlined
def adapt_radius(lp: Tableau) -> None:
    """Aim for a radius within which the steps look at as many arrivals as `choose_near` does."""
    state = lp.state[0]
    highest_price = 0.0
    for price in lp.vectors[PRICES]:
        highest_price = max(highest_price, price)

    if state.anchorings > 0:  # the last radius did not last for one solve
        state.radius *= 2
    elif highest_price > 0:
        # Twice the radius holds twice the arrivals for twice as long: four times the work.
        factor = clip(np.sqrt(state.arrivals / state.work), 0.5, 2.0)
        state.radius = clip(state.radius * factor, ACCURACY * highest_price, highest_price)


@_inner
def update_doubtful_keys(lp: Tableau) -> bool:
    """`update_key` for each arrival that rounding error in the prices could have swayed."""
    state = lp.state[0]
    refine_prices(lp)
    horizon = state.travelled + _SHORT * state.radius
    all_well = True
    for index in range(state.near):
        if lp.near[index].safe_until <= horizon:
            all_well &= update_key(lp, lp.near[index].arrival)
    return all_well


@_inlined
def update_key(lp: Tableau, t: int) -> bool:
    """Make the best variable of arrival t its key. False if that has spoilt the basis."""
    price_out(lp, t, lp.vectors[PRICES])
    best = lp.arrivals[t].key
    for index in range(lp.arrivals[t].first, lp.arrivals[t].stop):
        leader = lp.variables[best]
        rival = lp.variables[index]
        if rival.surplus - leader.surplus > RESIDUAL * (rival.reward + leader.reward):
            best = index
    if best == lp.arrivals[t].key:
        return True
    change_key(lp, best)
    return lp.arrivals[t].basic_count == 0


@_inlined
def write_as_near(lp: Tableau, t: int) -> None:
    """Write a newly priced arrival after the last near one. The caller may then count it in."""
    near = lp.near[lp.state[0].near]
    near.arrival = t
    near.needs = lp.arrivals[t].needs
    near.safe_until = lp.state[0].travelled + safe_distance(lp, t)


@_inlined
def safe_distance(lp: Tableau, t: int) -> float:
    """The key of arrival t stays best until some price has moved by at least this."""
    arrival = lp.arrivals[t]
    key = lp.variables[arrival.key]
    least = np.inf
    for index in range(arrival.first, arrival.stop):
        rival = lp.variables[index]
        move = (key.surplus - rival.surplus) / (key.size + rival.size)
        is_less = (index != arrival.key) & (move < least)  # without a branch
        least = move if is_less else least
    return least


@_inner
def find_values(lp: Tableau) -> None:
    """The basic variables' values: they use what the keys leave of the capacity."""
    vectors = lp.vectors
    for i in range(len(lp.basis)):
        vectors[SCRATCH, i] = vectors[CAPACITY, i] - vectors[USED, i]
        vectors[VALUES, i] = 0
    add_to_values(lp)


@_inner
def refine_values(lp: Tableau) -> None:
    """`find_values`, with one step of iterative refinement."""
    if has_lost_digits(lp):
        add_up_keys(lp)
    find_values(lp)
    find_residual(lp)
    add_to_values(lp)


@_inner
def add_up_keys(lp: Tableau) -> None:
    """Compute what the keys use afresh. A huge bid that is mostly refused stops being a key."""
    m = len(lp.basis)
    vectors = lp.vectors
    for position in range(m):
        if owner_at(lp, position) >= m and vectors[VALUES, position] > 0.5:
            swap_with_key(lp, position)
    for i in range(m):
        vectors[USED, i] = 0
    for t in range(lp.state[0].arrivals):
        add(lp, lp.arrivals[t].key, 1.0, vectors[USED])
    for i in range(m):
        vectors[PEAK, i] = vectors[USED, i]


@_inner
def has_lost_digits(lp: Tableau) -> bool:
    """Whether the running sum `USED` has been so large that it must be added up afresh."""
    lost = False
    for i in range(len(lp.basis)):
        lost |= lp.vectors[PEAK, i] * lp.vectors[RECIPROCAL, i] > _CANCELLING
    return lost


@_inner
def add_to_values(lp: Tableau) -> None:
    """Change the basic values so that they also use the capacity in `SCRATCH`."""
    residual = lp.vectors[SCRATCH]
    for position in range(len(residual)):
        total = 0.0
        for i in range(len(residual)):
            total += lp.inverse[position, i] * residual[i]
        lp.vectors[VALUES, position] += total


@_inner
def find_residual(lp: Tableau) -> None:
    """Put in `SCRATCH` the capacity that no variable accounts for. It should be none."""
    vectors = lp.vectors
    for i in range(len(lp.basis)):
        vectors[SCRATCH, i] = vectors[CAPACITY, i] - vectors[USED, i]
    for position, variable in enumerate(lp.basis):
        add(lp, variable, -vectors[VALUES, position], vectors[SCRATCH])
        add(lp, key_of(lp, variable), vectors[VALUES, position], vectors[SCRATCH])


@_inner
def refine_prices(lp: Tableau) -> None:
    """Correct the prices for rounding error, so that each basic variable ties with its key."""
    prices = lp.vectors[PRICES]
    m = len(lp.basis)
    for position, variable in enumerate(lp.basis):
        error = surplus(lp, variable) - surplus(lp, key_of(lp, variable))
        if error != 0:
            for i in range(m):
                prices[i] += error * lp.inverse[position, i]
            lp.state[0].travelled += abs(error) * np.sqrt(lp.vectors[NORMS, position])
    for i in range(m):
        slack = lp.variables[2 * i + 1]
        if prices[i] < 0 or slack.basic:
            lp.state[0].travelled += abs(prices[i])
            prices[i] = 0


@_inner
def is_accurate(lp: Tableau) -> bool:
    """Whether the basis's own equations hold, within the radius. Written so that a NaN fails."""
    vectors = lp.vectors
    accurate = not has_lost_digits(lp)
    find_residual(lp)
    for i, variable in enumerate(lp.basis):
        key = key_of(lp, variable)
        allowed = RESIDUAL * (lp.variables[variable].reward + lp.variables[key].reward)
        accurate &= abs(surplus(lp, variable) - surplus(lp, key)) <= allowed
        accurate &= abs(vectors[PRICES, i] - vectors[ANCHOR, i]) <= lp.state[0].radius
        accurate &= abs(vectors[SCRATCH, i]) * vectors[RECIPROCAL, i] <= 10 * RESIDUAL
    return accurate


@_inner
def read_prices(lp: Tableau, prices: Floats) -> None:
    """Fill in the prices, in the user's units."""
    vectors = lp.vectors
    any_empty = False
    for i in range(len(prices)):
        prices[i] = vectors[PRICES, i] if vectors[CAPACITY, i] > 0 else 0.0
        any_empty |= vectors[CAPACITY, i] == 0
    if any_empty:
        price_empty_resources(lp, prices)
    for i in range(len(prices)):
        prices[i] /= vectors[UNIT, i]


@_inner
def price_empty_resources(lp: Tableau, prices: Floats) -> None:
    """As in `routes`, each gets the least price that alone shuts out every bid for it."""
    other_prices = lp.vectors[SCRATCH]
    for i in range(len(prices)):
        other_prices[i] = prices[i]
    first_bid = 2 * len(prices)
    for index in range(first_bid, lp.state[0].variables):
        variable = lp.variables[index]
        gain = variable.reward - dot(lp, index, other_prices)
        if gain > 0:
            for entry in range(variable.start, variable.stop):
                i = lp.entries[entry].resource
                if lp.vectors[CAPACITY, i] == 0:
                    prices[i] = max(prices[i], gain / lp.entries[entry].amount * (1 + ROUNDOFF))


@_inner
def read_newest(lp: Tableau, x: Floats) -> None:
    """Fill in the fraction that the solution takes of each option of the last arrival."""
    t = lp.state[0].arrivals - 1
    arrival = lp.arrivals[t]
    rest = 1.0  # what the basic variables leave for the key
    for option in range(len(x)):
        x[option] = 0
    for position, variable in enumerate(lp.basis):
        if lp.variables[variable].owner == t:
            value = clip(lp.vectors[VALUES, position], 0.0, rest)
            rest -= value
            if variable != arrival.first:
                x[lp.variables[variable].option] = value
    if arrival.key != arrival.first:
        x[lp.variables[arrival.key].option] = rest


@_inner
def change_key(lp: Tableau, variable: int) -> None:
    arrival = lp.arrivals[lp.variables[variable].owner]
    used = lp.vectors[USED]
    peak = lp.vectors[PEAK]
    add(lp, arrival.key, -1.0, used)
    arrival.key = variable
    for entry in range(lp.variables[variable].start, lp.variables[variable].stop):
        i = lp.entries[entry].resource
        used[i] += lp.entries[entry].amount
        peak[i] = max(peak[i], used[i])


@_inlined
def enter(lp: Tableau, position: int, variable: int) -> None:
    lp.variables[lp.basis[position]].basic = False
    lp.variables[variable].basic = True
    lp.basis[position] = variable


@_inlined
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@_inlined
def owner_at(lp: Tableau, position: int) -> int:
    """The arrival of a basic variable."""
    return lp.variables[lp.basis[position]].owner


@_inlined
def key_of(lp: Tableau, variable: int) -> int:
    return lp.arrivals[lp.variables[variable].owner].key


@_inlined
def surplus(lp: Tableau, variable: int) -> float:
    return lp.variables[variable].reward - dot(lp, variable, lp.vectors[PRICES])


@_inlined
def dot(lp: Tableau, variable: int, vector: Floats) -> float:
    """A variable's column times `vector`."""
    total = 0.0
    for entry in range(lp.variables[variable].start, lp.variables[variable].stop):
        total += lp.entries[entry].amount * vector[lp.entries[entry].resource]
    return total


@_inlined
def add(lp: Tableau, variable: int, multiple: float, vector: Floats) -> None:
    """Add a multiple of a variable's column to `vector`."""
    for entry in range(lp.variables[variable].start, lp.variables[variable].stop):
        vector[lp.entries[entry].resource] += multiple * lp.entries[entry].amount
