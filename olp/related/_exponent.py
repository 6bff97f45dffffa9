"""How fast a measured loss grows with the size of the problem."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from olp._support.arguments import Seed, floats

_RESAMPLES = 2000


def exponent(
    sizes: ArrayLike, samples: Sequence[ArrayLike], *, rng: Seed = 0
) -> tuple[float, tuple[float, float]]:
    """Fit the α for which the means of the samples grow most like size^α.

    α is the least-squares slope on logarithmic axes. Its interval comes from the bootstrap, which
    resamples the runs at each size. So it covers their luck, and not the chance that the curve is
    no power law.

    Parameters
    ----------
    sizes
        At least two different positive numbers.
    samples
        For each size, the results of independent runs, or one exact number.
    rng
        A seed or a generator, for the bootstrap.

    Returns
    -------
    alpha : float
        The fitted exponent.
    interval : tuple of float
        A 95% interval for it.

    Raises
    ------
    ValueError
        If the sizes do not match the samples, or a mean is not clearly positive.

    Examples
    --------
    >>> alpha, interval = exponent([1, 100], [[2, 4], [29, 31]])
    >>> round(alpha, 2)
    0.5
    """
    sizes = floats("sizes", sizes)
    runs = [floats(f"samples[{i}]", each, signed=True).ravel() for i, each in enumerate(samples)]
    if sizes.shape != (len(runs),) or np.unique(sizes).size < 2 or not sizes.all():
        raise ValueError("sizes must be positive, not all equal, and as many as the samples")
    if not all(each.size for each in runs):
        raise ValueError("samples must hold at least one run for each size")

    generator = np.random.default_rng(rng)
    means = np.array([each.mean() for each in runs])
    resampled_means = np.array(
        [generator.choice(each, (_RESAMPLES, each.size)).mean(axis=1) for each in runs]
    )
    if resampled_means.min() <= 0 or means.min() <= 0:
        raise ValueError("a sample's mean is not clearly positive, so it has no logarithm")

    slope, _ = np.polyfit(np.log(sizes), np.log(means), 1)
    resampled_slopes, _ = np.polyfit(np.log(sizes), np.log(resampled_means), 1)
    low, high = np.quantile(resampled_slopes, [0.025, 0.975])
    return float(slope), (float(low), float(high))
