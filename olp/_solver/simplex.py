"""The dual simplex method, for programs with few rows and very many columns.

It is the textbook's method with two standard additions.

*Keys* (Dantzig and Van Slyke's generalised upper bounds). Give each arrival one more variable, for
refusing it, so that its variables add up to 1. One of them, the *key*, is eliminated with that
equation, and is always one of largest surplus. The basis is then m × m however many arrivals there
are: each basic variable is tied with its arrival's key, or is the slack of a resource whose price
is zero. With one option an arrival, the key just says at which bound the bid is.

*Long steps* (the bound-flipping ratio test). The prices move along an edge for as long as the dual
objective, b·p + Σₜ max(0, best surplus of t), falls. Each variable that overtakes its key on the
way becomes the key, so one step can accept or refuse thousands of bids.

An iteration is `choose_leaving` (dual steepest edge), `ratio_test`, `change_keys` and `pivot`.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from olp._solver.program import (
    Answer,
    Program,
    Stalled,
    inverted,
    perturbation,
    pivot_inverse,
    power_of_two,
)
from olp._support.arguments import Bools, Floats, Ints, Matrix
from olp._support.tolerances import ACCURACY, DECIMAL, PIVOT, ROUNDOFF, TIE

_REFACTOR_EVERY = 40  # steps, before rounding errors build up
_NEARLY = 1 - 1e-6  # of the steepest edge: the norms carry the error of many pivots


class Infeasible(Stalled):
    """Even refusing every bid overspends: some capacity is negative."""


class Breakpoints(NamedTuple):
    """After a step of each length, a variable overtakes the leader of its arrival.

    There the dual's slope rises by the gain. They are in order of length.
    """

    lengths: Floats
    gains: Floats
    variables: Ints

    def take(self, which: Any) -> "Breakpoints":
        return Breakpoints(self.lengths[which], self.gains[which], self.variables[which])

    def merged_with(self, others: "Breakpoints") -> "Breakpoints":
        if self.lengths.size == 0:
            return others
        both = Breakpoints(
            np.concatenate([self.lengths, others.lengths]),
            np.concatenate([self.gains, others.gains]),
            np.concatenate([self.variables, others.variables]),
        )
        return both.take(np.argsort(both.lengths, kind="stable"))


class Simplex:
    """Solve `program` with only `available` of its capacity, starting from `prices`.

    The variables are numbered: the options worth having, then m slacks, then one refusal for each
    arrival, and one for an extra arrival that owns the slacks. A variable's `owner` is its arrival.
    `values` are those of the basic variables, by position in the basis. Variables with the same
    owner are *siblings*. During a step, an arrival's *leader* is its variable of largest surplus.
    """

    def __init__(self, program: Program, available: Floats, prices: Floats) -> None:
        n, k, m = program.n, program.k, program.m
        self.n, self.k, self.m = n, k, m
        self.shape = program.rewards.shape

        rows = program.rewards.size
        mean_demand = np.full(rows, 1 / rows) @ program.demands
        self.unit = power_of_two(np.maximum(program.capacity, mean_demand))
        self.available = available / self.unit
        self.perturbation = perturbation(m) * program.capacity / self.unit
        self.prices = prices * self.unit

        self.options = np.flatnonzero(program.rewards > 0)
        self.first_slack = self.options.size
        self.first_refusal = self.first_slack + m
        self.owner = np.concatenate([program.owners(self.options), np.full(m, n), np.arange(n + 1)])
        self.reward = np.zeros(self.owner.size)
        self.change_rewards(program.rewards)
        self.matrix = _with_slacks(program.rows(self.options), self.unit)
        self.size = self.cost(np.ones(m))  # sets the rounding error of a variable's cost
        self.relative_size = self.cost(self.unit / program.capacity)  # its demand, in capacities

        self.first_basis()

    def solve(self) -> Answer:
        """The optimal x, shaped like the rewards, and the optimal prices."""
        self.refactor()
        steps_since_refactor = 0
        degenerate_steps = 0  # in a row
        for _ in range(200 + 40 * self.m):
            position = self.choose_leaving()
            if position is None and steps_since_refactor == 0:
                return self.primal(), np.maximum(self.prices, 0) / self.unit
            if position is None or steps_since_refactor == _REFACTOR_EVERY:
                self.refactor()
                steps_since_refactor = 0
                continue

            direction = -np.sign(self.values[position]) * self.inverse[position]
            rate = self.cost(direction)  # at which each surplus falls
            speed = np.abs(direction).max()  # of the price that moves fastest
            length, passed, entering = self.ratio_test(position, rate, speed)
            prices_move = length * speed > DECIMAL * self.prices.max()
            degenerate_steps = 0 if prices_move else degenerate_steps + 1
            if degenerate_steps > 20 + self.m:
                break

            self.prices = self.prices + length * direction
            self.surplus -= length * rate
            self.change_keys(passed)
            self.pivot(position, entering)
            steps_since_refactor += 1
        raise Stalled

    def first_basis(self) -> None:
        """Choose keys, and the vertex that the starting prices are at, if they are at one."""
        surplus = self.reward - self.cost(self.prices)
        best = np.zeros(self.n + 1)
        np.maximum.at(best, self.owner, surplus)
        is_best = surplus + ROUNDOFF * self.reward >= best[self.owner]
        best_options = np.flatnonzero(is_best[: self.first_slack])
        self.key = np.arange(self.first_refusal, self.owner.size)
        self.key[self.owner[best_options]] = best_options

        own_key = self.key[self.owner]
        tied = surplus[own_key] - surplus <= TIE * (self.reward + self.reward[own_key])
        tied[self.key] = False
        self.basis = np.flatnonzero(tied)
        self.artificial = np.zeros(self.m, dtype=bool)
        if self.basis.size != self.m:
            # Each price is held where it is by an artificial slack, which must end up zero.
            self.basis = np.arange(self.first_slack, self.first_refusal)
            self.artificial = self.prices > 0

    def refactor(self) -> None:
        """Compute the inverse, the prices and the values afresh, from the basis and the keys."""
        keys = self.key[self.owner[self.basis]]
        self.columns = self.demand(self.basis) - self.demand(keys)
        self.inverse = inverted(self.columns.T)

        # The prices make each basic variable tie with its key.
        extra_reward = self.reward[self.basis] - self.reward[keys]
        extra_reward[self.artificial] += self.prices[self.artificial]
        self.prices = extra_reward @ self.inverse
        # One step of iterative refinement, so that small bids tie accurately too.
        self.prices += (extra_reward - self.columns @ self.prices) @ self.inverse
        is_slack = (self.owner[self.basis] == self.n) & ~self.artificial
        self.prices[self.basis[is_slack] - self.first_slack] = 0
        self.surplus = self.reward - self.cost(self.prices)

        # The basic variables use what the keys leave.
        self.residual = self.available - self.total_demand(self.key)
        self.values = self.values_that_use(self.residual + self.perturbation)

        # A key's value is 1 less its siblings', which loses digits if it is near 0. A huge demand
        # would magnify that error, so such a key is made basic instead.
        key_is_huge = self.relative_size[keys] > np.maximum(100, self.relative_size[self.basis])
        slivers = key_is_huge & (self.values > 0.99)
        if slivers.any():
            self.swap_with_key(int(slivers.argmax()))
            self.refactor()

    def choose_leaving(self) -> int | None:
        """The position that leaves the basis, or `None` if all are within their bounds.

        By dual steepest edge, it has the largest excess ÷ length of its row of the inverse.
        If it is a key that is out of bounds, this swaps the key into that position.
        """
        owners = self.owner[self.basis]
        siblings = (owners[:, None] == owners) & (owners != self.n)
        own_excess = np.where(self.artificial, np.abs(self.values), -self.values)
        key_excess = siblings @ self.values - 1  # a key's value is what its siblings leave of 1
        excess = np.maximum(own_excess, key_excess)
        size = self.relative_size[self.basis] + self.relative_size[self.key[owners]]
        excess[excess * np.maximum(1, size) <= ROUNDOFF] = 0

        squared_edge_lengths = np.einsum("ij,ij->i", self.inverse, self.inverse)
        steepness = excess**2 / squared_edge_lengths
        # Where x is not unique, rounding must not pick it: take the first of near equals.
        position = int(np.argmax(steepness >= steepness.max() * _NEARLY))
        if excess[position] == 0:
            return None

        if key_excess[position] > own_excess[position] + ACCURACY * abs(own_excess[position]):
            self.swap_with_key(position)  # the key must leave, so first make it basic
            self.inverse[position] = -(siblings[position] @ self.inverse)
            self.values[position] = -key_excess[position]
        return position

    def ratio_test(self, position: int, rate: Floats, speed: float) -> tuple[float, Ints, int]:
        """The step length, the variables that become keys on the way, and the one that enters.

        Each surplus falls at its `rate`. The dual's slope starts at −excess, and each breakpoint
        raises it. The step ends at the one that brings it to zero.
        """
        excess = abs(self.values[position])
        tolerance = ROUNDOFF * self.prices.max() / speed
        candidates = self.gaining_on_keys(position, rate)
        if self.k == 1:  # an arrival then has only one breakpoint
            breakpoints = self.overtakings(candidates, self.key, rate, speed)
            passed = _until_level(breakpoints, excess, tolerance)
        else:
            passed = self.passed_with_options(candidates, rate, speed, excess, tolerance)

        # Twice the tolerance of `_is_enough`, since `sum` and `cumsum` round differently.
        if passed.gains.sum() < excess * (1 - 2 * PIVOT):
            raise Infeasible
        return passed.lengths[-1], passed.variables[:-1], passed.variables[-1]

    def passed_with_options(
        self, candidates: Ints, rate: Floats, speed: float, excess: float, tolerance: float
    ) -> Breakpoints:
        """The breakpoints of a step, where an arrival's lead can change several times.

        Each round adds the next breakpoint of each arrival. That can only shorten the step, so
        whatever lies beyond the step so far is dropped.
        """
        leader = self.key.copy()
        passed = Breakpoints(np.zeros(0), np.zeros(0), np.zeros(0, np.intp))
        while candidates.size:
            rivals = self.overtakings(candidates, leader, rate, speed)
            is_earliest = self.promote_earliest(rivals.variables, leader)
            passed = _until_level(passed.merged_with(rivals.take(is_earliest)), excess, tolerance)
            length_so_far = passed.lengths[-1] if _is_enough(passed, excess) else np.inf
            candidates = rivals.variables[~is_earliest & (rivals.lengths < length_so_far)]
        return passed

    def promote_earliest(self, variables: Ints, leader: Ints) -> Bools:
        """Make the first of these variables in each arrival its leader, and say which those are."""
        owners = self.owner[variables]
        leader[owners[::-1]] = variables[::-1]  # backwards, since the last write wins
        return leader[owners] == variables

    def gaining_on_keys(self, position: int, rate: Floats) -> Ints:
        """The variables whose surplus falls more slowly than their key's."""
        gaining = rate[self.key][self.owner] > rate
        leaving_is_gaining = gaining[self.basis[position]]
        gaining[self.basis] = False  # the other basic variables stay tied
        gaining[self.basis[position]] = leaving_is_gaining
        return np.flatnonzero(gaining)

    def overtakings(self, variables: Ints, leader: Ints, rate: Floats, speed: float) -> Breakpoints:
        """Where each variable would overtake the leader of its arrival, if it would."""
        ahead = leader[self.owner[variables]]
        gains = rate[ahead] - rate[variables]
        is_real = gains > PIVOT * speed * (self.size[ahead] + self.size[variables])
        if not is_real.all():
            variables = variables[is_real]
            ahead = ahead[is_real]
            gains = gains[is_real]
        lengths = np.maximum(self.surplus[ahead] - self.surplus[variables], 0) / gains

        # A key that has basic siblings cannot simply be replaced, so the step must end there.
        key_must_stay = np.zeros(self.key.size, dtype=bool)
        key_must_stay[self.owner[self.basis]] = True
        key_must_stay[self.n] = True  # the slacks' key
        gains[key_must_stay[self.owner[variables]]] = np.inf
        return Breakpoints(lengths, gains, variables).take(np.argsort(lengths))

    def change_keys(self, passed: Ints) -> None:
        """Make the variables that were passed in this step the keys of their arrivals."""
        if passed.size == 0:
            return
        owners = self.owner[passed]
        former = self.key[owners]
        self.key[owners] = passed  # in order, so the last to overtake wins
        won = self.key[owners] == passed
        self.residual += self.total_demand(former[won]) - self.total_demand(passed[won])

    def pivot(self, position: int, entering: int) -> None:
        column = self.inverse @ self.extra_demand(entering)
        if not abs(column[position]) > 0:
            raise Stalled
        pivot_inverse(self.inverse, position, column)
        self.basis[position] = entering
        self.artificial[position] = False
        self.values = self.inverse @ (self.residual + self.perturbation)

    def primal(self) -> Floats:
        """The vertex's x at the true capacity or, if that is infeasible, at the perturbed one."""
        x = self.all_values(self.values_that_use(self.residual))
        in_capacities = x * np.maximum(1, self.relative_size)
        if not in_capacities[:-1].min() > -10 * PIVOT:  # the last is the slacks' key
            x = self.all_values(self.values)
        table = np.zeros(self.shape)
        table.put(self.options, x[: self.first_slack].clip(0, 1))
        return table

    def all_values(self, basic_values: Floats) -> Floats:
        """The value of every variable. A key's is 1 less the values of its basic siblings."""
        x = np.zeros(self.owner.size)
        x[self.key] = 1
        x[self.basis] = basic_values
        np.subtract.at(x, self.key[self.owner[self.basis]], basic_values)
        return x

    def change_rewards(self, rewards: Floats) -> None:
        self.reward[: self.first_slack] = rewards.take(self.options)

    def swap_with_key(self, position: int) -> None:
        """Exchange a basic variable with its key. The caller must then update the inverse."""
        variable = self.basis[position]
        owner = self.owner[variable]
        self.residual -= self.extra_demand(variable)
        self.basis[position] = self.key[owner]
        self.key[owner] = variable

    def values_that_use(self, capacity: Floats) -> Floats:
        """The basic values that use up `capacity`, refined once. Call it just after `refactor`."""
        values = self.inverse @ capacity
        return values + self.inverse @ (capacity - values @ self.columns)

    def cost(self, prices: Floats) -> Floats:
        """The cost of each variable's demand at these prices."""
        cost = np.zeros(self.owner.size)
        cost[: self.first_refusal + 1] = self.matrix.dot(prices)
        return cost

    def demand(self, variables: Ints) -> Floats:
        """A dense row for each variable."""
        rows = np.minimum(variables, self.first_refusal)  # refusals share the last row, of zeros
        if isinstance(self.matrix, np.ndarray):
            return self.matrix.take(rows, axis=0)
        dense = np.zeros((rows.size, self.m))
        for out, row in zip(dense, rows.tolist(), strict=True):  # faster than SciPy's indexing
            entries = slice(self.matrix.indptr[row], self.matrix.indptr[row + 1])
            out[self.matrix.indices[entries]] = self.matrix.data[entries]
        return dense

    def extra_demand(self, variable: int) -> Floats:
        """What a variable needs beyond its arrival's key: its column, once keys are eliminated."""
        key = self.key[self.owner[variable]]
        both = self.demand(np.array([variable, key]))
        return both[0] - both[1]

    def total_demand(self, variables: Ints) -> Floats:
        if variables.size < 16:
            return self.demand(variables).sum(axis=0)
        taken = np.zeros(self.owner.size)
        taken[variables] = 1
        return taken[: self.first_refusal + 1] @ self.matrix


def _with_slacks(demands: Matrix, unit: Floats) -> Matrix:
    """The options' demands in these units, then a row for each slack, then a row of zeros."""
    m = unit.size
    if isinstance(demands, np.ndarray):
        return np.concatenate([demands / unit, np.eye(m + 1, m)])
    demands.data /= unit[demands.indices]
    return sparse.vstack([demands, sparse.eye_array(m + 1, m)], format="csr")


def _is_enough(passed: Breakpoints, excess: float) -> bool:
    return passed.gains.size > 0 and passed.gains.cumsum()[-1] >= excess * (1 - PIVOT)


def _until_level(breakpoints: Breakpoints, excess: float, tolerance: float) -> Breakpoints:
    """The first few breakpoints, whose gains add up to `excess`; or all, if they never do.

    Those within `tolerance` of the last are put in order of number, in place, so that rounding
    error does not choose among them.
    """
    lengths, gains, variables = breakpoints
    target = excess * (1 - PIVOT)
    last = gains.cumsum().searchsorted(target)
    if last < lengths.size:
        together = np.abs(lengths - lengths[last]) <= tolerance
        if np.count_nonzero(together) > 1:
            by_number = np.argsort(variables[together])
            gains[together] = gains[together][by_number]
            variables[together] = variables[together][by_number]
            last = gains.cumsum().searchsorted(target)
    return breakpoints.take(slice(last + 1))
