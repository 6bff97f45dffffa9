"""The names under which release 0.2.0 pickled these policies, and sellers that use them."""

from olp.related._dual_descent import DualDescent, WaitLess
from olp.related._multiplicative_weights import MultiplicativeWeights

__all__ = ["DualDescent", "MultiplicativeWeights", "WaitLess"]


class _Descent:
    """What `DualDescent` remembered. It is not read: see `olp._runner.desk`."""
