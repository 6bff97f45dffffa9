"""The instance of Theorem 2, and the least that any online algorithm loses on it."""

import math
from functools import cache

import numpy as np

from olp._solver.program import Program
from olp._support.arguments import Seed, count
from olp.instance import Instance, wrap

__all__ = ["least_loss", "worst_case"]

_MOST_ENTRIES = 2**27  # of the demand matrix: a gibibyte
_MOST_PLACES = 128**2  # the recursion takes time in proportion to places^2.5


def worst_case(z: int, capacity: int, *, rng: Seed = None) -> Instance:
    """Draw the paper's hard instance, with m = 2ᶻ resources and `capacity` units of each.

    For each bit i, the demand vᵢ wants the resources whose number has that bit set, and wᵢ wants
    the others. With K = capacity/z, there are K bids of 4 for vᵢ; 2K bids for wᵢ, each of 1 or 3
    by a coin toss; and √K/2 bids of 2 for wᵢ.

    Parameters
    ----------
    z
        The number of bits, and so of pairs of bundles.
    capacity
        B. For all the counts to be whole, it must be 4zτ² with τ whole.
    rng
        A seed or a generator, for the coins and the order.

    Returns
    -------
    Instance
        The bids, in a random order.

    Raises
    ------
    ValueError
        If `capacity` is not of that form, or the demands would take over a gibibyte.

    References
    ----------
    Theorem 2 of the paper, and Claim 1.

    Examples
    --------
    >>> hard = worst_case(3, 48, rng=0)
    >>> hard.n, hard.m
    (150, 8)
    """
    z, places, twos = checked_sizes(z, capacity)
    n = z * (3 * places + twos)
    if z > 27 or n * 2**z > _MOST_ENTRIES:
        raise ValueError(
            f"z = {z} with capacity = {capacity:,} is too large for memory: {n:,} bids for 2^{z} "
            f"resources, where the limit is {_MOST_ENTRIES:,} entries in all"
        )
    rng = np.random.default_rng(rng)
    v = (np.arange(2**z) >> np.arange(z)[:, None]) & 1
    bundles = np.vstack([v, 1 - v]).astype(float)  # each vᵢ, and then each wᵢ

    coin_bids = rng.choice([1.0, 3.0], size=(z, 2 * places))
    by_pair = np.hstack([np.full((z, places), 4.0), np.full((z, twos), 2.0), coin_bids])
    rewards = by_pair.ravel()
    pair = np.repeat(np.arange(z), n // z)
    bundle = np.where(rewards == 4, pair, z + pair)

    order = rng.permutation(n)
    capacities = np.full(2**z, float(capacity))
    return wrap(Program(rewards[order, None], bundles[bundle[order]], capacities, flat=True))


def least_loss(z: int, capacity: int) -> float:
    """Compute the least that any online algorithm loses on `worst_case`, on average.

    The instance splits into z copies of a problem with one resource, which dynamic programming
    solves exactly.

    Parameters
    ----------
    z, capacity
        As in `worst_case`.

    Returns
    -------
    float
        The expected value of OPT − earnings, over the coins and the order.

    Raises
    ------
    ValueError
        If `capacity` is not 4zτ² with τ whole, or capacity/z is above 16,384.

    References
    ----------
    Theorem 2 of the paper says that this is at least of the size √(z · capacity).

    Examples
    --------
    >>> round(least_loss(2, 8), 4)
    0.4444
    """
    z, places, twos = checked_sizes(z, capacity)
    if places > _MOST_PLACES:
        raise ValueError(
            f"capacity = {capacity:,} is too large: capacity / z may be at most {_MOST_PLACES:,}"
        )
    return z * least_loss_of_one_pair(places, twos)


def checked_sizes(z: int, capacity: int) -> tuple[int, int, int]:
    """Return z, K = capacity/z and τ = √K/2, or raise if they are not whole.

    Each pair of bundles (vᵢ, wᵢ) has K *places*, which is room for K bids, and τ bids of 2.
    """
    z = count("z", z)
    if not isinstance(capacity, int | float | np.number) or not 0 < capacity < math.inf:
        raise ValueError(f"capacity must be a positive finite number, not {capacity!r}")
    below = max(1, math.isqrt(int(capacity) // (4 * z)))
    twos = min(below, below + 1, key=lambda tau: abs(4 * z * tau**2 - capacity))
    if 4 * z * twos**2 != capacity:
        raise ValueError(
            f"capacity must be 4·z·τ² for a whole τ, so that every count of bids is whole; "
            f"for z = {z} the nearest to {capacity} is {4 * z * twos**2}"
        )
    return z, 4 * twos**2, twos


@cache
def least_loss_of_one_pair(places: int, twos: int) -> float:
    """The least expected loss in selling `places` units to the bids for one bundle w.

    There are `twos` bids of 2, and 2 · `places` *coin bids*, each of 1 or 3 by a coin toss.
    """
    return _expected_optimum(places, twos) - _best_online_earnings(places, twos)


def _expected_optimum(places: int, twos: int) -> float:
    from scipy.stats import binom  # slow to import

    threes = np.arange(2 * places + 1)
    # Each place earns 1, another 1 if it holds a two or a three, and another if it holds a three.
    optimum = places + np.minimum(threes + twos, places) + np.minimum(threes, places)
    return float(binom.pmf(threes, 2 * places, 0.5) @ optimum)


def _best_online_earnings(places: int, twos: int) -> float:
    """What the best online algorithm expects to earn, by induction on the bids that are left."""
    bids = 2 * places + twos
    # best[d, c] is what can be expected with d twos among the bids left, and c free places.
    best = np.zeros((twos + 1, places + 1))
    twos_left = np.arange(twos + 1)[:, None]
    for left in range(1, bids + 1):
        # Fewer free places cannot be reached from the start, and more than `left` are of no use.
        fewest = max(1, places - (bids - left))
        most = min(left, places)
        best[:, most] = best[:, min(left - 1, places)]

        if_refused = best[:, fewest : most + 1]
        if_accepted = best[:, fewest - 1 : most]  # without the bid's own reward
        place_is_worth = if_refused - if_accepted
        coin_bid = if_accepted + (np.maximum(place_is_worth, 1) + np.maximum(place_is_worth, 3)) / 2
        two = if_accepted + np.maximum(place_is_worth, 2)

        chance_of_two = np.minimum(twos_left / left, 1)
        expected = (1 - chance_of_two) * coin_bid
        expected[1:] += chance_of_two[1:] * two[:-1]  # after a two, one fewer is left
        best[:, fewest : most + 1] = expected
    return float(best[twos, places])
