"""Re-solving for bids of a few types, with a vote in place of a price."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from olp import Instance, Past, Policy
from olp._support.arguments import Bools, Floats, fraction
from olp._support.tolerances import ACCURACY
from olp.related._shared import nonzero

_FEW = 100  # types and resources; with more, inverting a basis costs more than solving afresh


@dataclass(frozen=True)
class BayesSelector(Policy):
    """Do with this bid what the linear program does with most bids of its type.

    At each arrival, solve the program on the bids still expected, with the capacity that is left.
    Accept if the solution takes at least half of this arrival's type. With options, do whatever it
    does most often with the type, refusing included.

    Its authors know each type's chance, and prove a regret that does not grow with n. We count the
    types in the past instead, so we claim no guarantee. It is slow if most bids are of a new type.

    Parameters
    ----------
    tolerance
        Bids are of one type if their demands are equal and their rewards differ by at most this
        fraction. Keep it above the run's `noise`, which would otherwise split one type into many.

    Raises
    ------
    ValueError
        If `tolerance` is not strictly between 0 and 1.

    References
    ----------
    After Vera and Banerjee (2019).

    Examples
    --------
    >>> import olp
    >>> olp.run(BayesSelector(), olp.Instance([1, 2] * 50, [1] * 100, capacity=50), rng=0).value
    99.0
    """

    tolerance: float = 1e-3

    def __post_init__(self) -> None:
        object.__setattr__(self, "tolerance", fraction("tolerance", self.tolerance))

    def choose(self, past: Past, rewards: Floats, demands: Floats) -> int | None:
        """Count the arrival under its type, and follow the majority of that type."""
        own_type = _count(past, rewards, demands, self.tolerance)
        votes = _solve(past)[own_type]
        votes_to_refuse = 1 - votes.sum()
        votes = np.where(past.fits(demands), votes, 0)
        option = int(votes.argmax())
        if votes[option] > max(votes_to_refuse - ACCURACY, ACCURACY):
            return option
        return None


class _SeenTypes(NamedTuple):
    """The types seen so far, each with the rewards of its first bid."""

    rewards: Floats  # (types, k)
    demands: Floats  # (types, k, m)
    counts: Floats  # (types,)


class _Basis(NamedTuple):
    """The variables that an optimal solution uses: options, unsold capacity, and refusals.

    The next arrival changes only the right-hand side, so these are often optimal still. Trying
    them first saves most of the solves.
    """

    in_use: Bools
    columns: Floats
    inverse: Floats
    unit: Floats  # in which each resource is counted


def _count(past: Past, rewards: Floats, demands: Floats, tolerance: float) -> int:
    """Count one more bid, and return the index of its type."""
    types = past.notes.get("types")
    if types is None:
        types = _SeenTypes(np.empty((0, past.k)), np.empty((0, past.k, past.m)), np.empty(0))

    close = np.abs(types.rewards - rewards) <= tolerance * np.abs(rewards)
    for index in np.flatnonzero(close.all(axis=1)).tolist():
        if (types.demands[index] == demands).all():
            counts = types.counts.copy()
            counts[index] += 1
            past.notes["types"] = _SeenTypes(types.rewards, types.demands, counts)
            return index

    past.notes["types"] = _SeenTypes(
        np.concatenate([types.rewards, [rewards]]),
        np.concatenate([types.demands, [demands]]),
        np.append(types.counts, 1),
    )
    past.notes["basis"] = None
    return len(types.counts)


def _solve(past: Past) -> Floats:
    """The fraction of each type that gets each option, of shape (types, k)."""
    types, basis = past.notes["types"], past.notes["basis"]
    remaining = past.remaining
    # The arrival in hand has been counted, and is also one of those still to be decided.
    expected = types.counts * ((past.n - past.seen) / (past.seen + 1))

    amounts = None if basis is None else _solve_on(basis, remaining, expected)
    if amounts is not None:
        accepted = amounts[: types.rewards.size].reshape(types.rewards.shape)
        return accepted / expected[:, None]

    rewards = types.rewards * expected[:, None]
    demands = types.demands * expected[:, None, None]
    program = Instance(rewards, demands, remaining)
    x = past.solve(remaining, program).x

    types_recur = len(expected) < past.seen / 2
    if types_recur and len(expected) + past.m <= _FEW:
        unsold = remaining - program.usage(x)
        past.notes["basis"] = _basis(types, x, unsold, nonzero(past.capacity))
    return x


def _basis(types: _SeenTypes, x: Floats, unsold: Floats, unit: Floats) -> _Basis:
    """The basis of the solution x. Its rows are the resources, and then the types."""
    number, k, m = types.demands.shape
    resource_rows = (types.demands / unit).reshape(-1, m).T
    type_rows = np.eye(number).repeat(k, axis=1)
    options = np.vstack([resource_rows, type_rows])
    slacks = np.eye(m + number)

    refused = 1 - x.sum(axis=1)
    in_use = np.concatenate([x.ravel(), unsold / unit, refused]) > ACCURACY
    columns = np.hstack([options, slacks])[:, in_use]
    return _Basis(in_use, columns, np.linalg.pinv(columns), unit)


def _solve_on(basis: _Basis, remaining: Floats, expected: Floats) -> Floats | None:
    """A feasible solution with these variables, if any. By complementary slackness, it is best."""
    right_side = np.concatenate([remaining / basis.unit, expected])
    levels = basis.inverse.dot(right_side)
    residual = np.abs(basis.columns.dot(levels) - right_side)
    if levels.min() < -ACCURACY or residual.max() > ACCURACY:
        return None
    amounts = np.zeros(basis.in_use.size)
    amounts[basis.in_use] = levels
    return amounts


class _Types:
    """Named in sellers that release 0.2.0 pickled. It is not read: see `olp._runner.desk`."""
