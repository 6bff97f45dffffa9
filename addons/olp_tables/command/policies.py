"""The policies that `--policy` names."""

import math
from collections.abc import Callable
from typing import NamedTuple

import olp

FORECAST = "forecast"  # which is built from the earlier seasons
EXACT_ROUNDING = "primal-rounding-exact"  # which solves at every arrival, as its proof needs


class Recipe(NamedTuple):
    """A policy's default ε, if it has one, and how to build it from ε and n."""

    default_epsilon: str | None
    build: Callable[[float, int], olp.Policy]


def _every(epsilon: float, n: int) -> int:
    """A policy that solves again and again does so after every εn arrivals."""
    return math.ceil(epsilon * n)


POLICIES = {
    "dla": Recipe("1/64", lambda eps, n: olp.DLA(eps)),
    "ola": Recipe("1/16", lambda eps, n: olp.OLA(eps)),
    "greedy": Recipe(None, lambda eps, n: olp.related.Greedy()),
    "resolving": Recipe("1/64", lambda eps, n: olp.related.Resolving(_every(eps, n))),
    "primal-rounding": Recipe("1/64", lambda eps, n: olp.related.PrimalRounding(_every(eps, n))),
    EXACT_ROUNDING: Recipe(None, lambda eps, n: olp.related.PrimalRounding()),
    "dual-descent": Recipe(None, lambda eps, n: olp.related.DualDescent()),
    "multiplicative-weights": Recipe("1/32", lambda eps, n: olp.related.MultiplicativeWeights(eps)),
    "rounded-columns": Recipe("1/32", lambda eps, n: olp.related.RoundedColumns(eps)),
    "kleinberg": Recipe(None, lambda eps, n: olp.related.Kleinberg()),
    "msvv": Recipe(None, lambda eps, n: olp.related.MSVV()),
}
