"""Algorithms from before and after the paper, and ways to compare them fairly.

Each is a short `olp.Policy` that uses nothing a reader's own policy could not. To learn prices
once with options, as Devanur and Hayes (2009) and Feldman et al. (2010) do, use `olp.OLA`, or
`Geometric` with ``growth=math.inf`` and ``caution=0`` to leave out the shrink.
"""

from olp.related._bayes_selector import BayesSelector
from olp.related._compare import compare
from olp.related._comparison import Comparison
from olp.related._dual_descent import DualDescent, WaitLess
from olp.related._exponent import exponent
from olp.related._forecast import Forecast
from olp.related._geometric import Geometric
from olp.related._greedy import MSVV, Greedy
from olp.related._guarantee import guaranteed_share
from olp.related._kleinberg import Kleinberg
from olp.related._multiplicative_weights import MultiplicativeWeights
from olp.related._primal_rounding import PrimalRounding
from olp.related._regret import Regret, regret
from olp.related._resolving import Resolving
from olp.related._rounded_columns import RoundedColumns

__all__ = [
    "MSVV",
    "BayesSelector",
    "Comparison",
    "DualDescent",
    "Forecast",
    "Geometric",
    "Greedy",
    "Kleinberg",
    "MultiplicativeWeights",
    "PrimalRounding",
    "Regret",
    "Resolving",
    "RoundedColumns",
    "WaitLess",
    "compare",
    "exponent",
    "guaranteed_share",
    "regret",
]
