"""How sure a mean is."""

import numpy as np
from numpy.typing import ArrayLike


def margin(sample: ArrayLike) -> float:
    """Half the width of Student's 95% interval for the mean of independent values."""
    values = np.asarray(sample, dtype=float)
    if values.size < 2:
        return np.inf
    return float(student(values.size) * values.std(ddof=1) / np.sqrt(values.size))


def student(size: int) -> float:
    """How many standard errors make the margin, for a sample of this size."""
    from scipy.special import stdtrit  # slow to import

    return float(stdtrit(size - 1, 0.975))
