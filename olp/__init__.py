"""Online linear programming, after Agrawal, Wang and Ye.

>>> import olp
>>> bids = olp.examples.uniform(20_000, 3, rng=0)
>>> earned = olp.run(olp.DLA(1 / 32), bids, rng=0).value
>>> round(earned / olp.solve(bids).value, 1)
0.9
"""

from importlib import import_module
from types import ModuleType

from olp.instance import Instance
from olp.learning import DLA, OLA, Guarantee
from olp.lower_bound import least_loss, worst_case
from olp.offline import Solution, solve
from olp.online import Run, Seller, run
from olp.policy import Past, Plan, Policy
from olp.trials import Estimate, repeat, simulate

__version__ = "0.3.0"

__all__ = [
    "DLA",
    "OLA",
    "Estimate",
    "Guarantee",
    "Instance",
    "Past",
    "Plan",
    "Policy",
    "Run",
    "Seller",
    "Solution",
    "least_loss",
    "repeat",
    "run",
    "simulate",
    "solve",
    "worst_case",
]

_LAZY = ("algebra", "classroom", "examples", "figures", "paper", "proofs", "related", "tables")


def __getattr__(name: str) -> ModuleType:
    """Load a subpackage on first use, so that `import olp` stays light."""
    if name in _LAZY:
        return import_module(f"olp.{name}")
    raise AttributeError(f"module 'olp' has no attribute {name!r}")
