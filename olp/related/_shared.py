"""Small steps that several policies or experiments take."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from scipy import sparse

from olp import Instance
from olp._support.arguments import Floats, real

Entrant = TypeVar("Entrant")


def memoryless(validate: Any) -> Any:
    """Mark a `validate` that keeps nothing, so that `run` may show it all the arrivals at once."""
    validate.memoryless = True
    return validate


def best_option(scores: Floats) -> int | None:
    """The first option of largest score, if that score is positive."""
    option = int(scores.argmax())
    return option if scores[option] > 0 else None


def nonzero(divisors: Floats) -> Floats:
    """Replace each 0 by ∞, so that a resource with no capacity drops out of a quotient."""
    return np.where(divisors > 0, divisors, np.inf)


def largest_shares(arrivals: Instance) -> Floats:
    """For each option, its largest demand as a fraction of capacity: ∞ if that capacity is 0."""
    demands = sparse.coo_array(arrivals.demands.reshape(-1, arrivals.m))
    with np.errstate(divide="ignore", invalid="ignore"):
        fractions = demands.data / arrivals.capacity[demands.col]
        largest = np.zeros(demands.shape[0])
        np.fmax.at(largest, demands.row, fractions)  # fmax skips the NaN of a stored 0 ÷ 0
    return largest


def excess_demand(option: int | None, demands: Floats, per_arrival: Floats) -> Floats:
    """a·x − b/n: what the chosen option uses, less each arrival's part of the capacity."""
    if option is None:
        return -per_arrival
    return demands[option] - per_arrival


def check_step(step: float) -> None:
    real("step", step, "be a positive number", lambda x: 0 < x < math.inf)


def labelled(policies: Iterable[Entrant] | Mapping[str, Entrant]) -> dict[str, Entrant]:
    """The policies under their labels. In a list, a policy's label is its `repr`."""
    if not isinstance(policies, Iterable):
        raise TypeError(f"policies must be a list or a dictionary of policies, not {policies!r}")
    if isinstance(policies, Mapping):
        pairs = list(policies.items())
    else:
        pairs = [(repr(policy), policy) for policy in policies]
    if not pairs:
        raise ValueError("policies is empty: there is nothing to compare")
    by_label = dict(pairs)
    if len(by_label) < len(pairs):
        raise ValueError("two policies have the same label: name them in a dictionary")
    return by_label
