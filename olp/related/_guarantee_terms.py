"""αₜ and qₜ, the terms of primal rounding's guarantee, at many times t at once.

Each rests on a distribution: a hypergeometric H or a binomial Z. Row r of every array here
belongs to one time, and holds the values near that distribution's mean, or their probabilities.
"""

import math

import numpy as np
from scipy import special

from olp._support.arguments import Floats, Ints

PIECE = 2**16  # entries handled at a time, which bounds the memory


def alpha(times: Ints, n: int, capacity: int, d: int) -> Floats:
    """αₜ = c / min over h ≥ c of [h + d·E(1 + H − h)₊], where c = tB/n."""
    return np.concatenate([_alpha(t, n, capacity, d) for t in _in_pieces(times, capacity)])


def q_general(times: Ints, n: int, capacity: int) -> Floats:
    """qₜ = inf over h < B − 1 of E(Z − h)₊ / (B − 1 − h), for any demands."""
    return np.concatenate([_q_general(t, n, capacity) for t in _in_pieces(times, capacity)])


def q_zero_one(times: Ints, n: int, capacity: float, units: int) -> Floats:
    """qₜ = P(Z ≥ units), for demands of 0 or 1, with Z ~ Binomial(t − 1, capacity/n)."""
    tail = special.betainc(units, np.maximum(times - units, 1), capacity / n)
    return np.where(times > units, tail, 0)


def radius(capacity: int) -> int:
    """By Bernstein's inequality, H and Z stray this far from their means with a chance of 1e-13."""
    return int(8 * math.sqrt(capacity)) + 30


def _in_pieces(times: Ints, capacity: int) -> list[Floats]:
    """The times as columns, each short enough that its table has about `PIECE` entries."""
    entries = times.size * 2 * radius(capacity)
    pieces = min(times.size, 1 + entries // PIECE)
    return np.array_split(times[:, None].astype(float), pieces)


def _alpha(t: Floats, n: int, capacity: int, d: int) -> Floats:
    c = t * capacity / n
    marked, drawn = capacity - 1, t - 1  # of the n − 1 balls in the urn
    least_possible = np.maximum(marked + drawn - (n - 1), 0)
    first_value = np.maximum(np.floor(c) - radius(capacity), least_possible)
    values = first_value + np.arange(min(2 * radius(capacity), capacity))

    # For the hypergeometric H, P(H = v + 1) / P(H = v) is ways_up / ways_down.
    ways_up = np.maximum(marked - values, 0) * np.maximum(drawn - values, 0)
    ways_down = (values + 1) * (n - marked - drawn + values)
    probabilities = _from_ratios(ways_up / ways_down)

    # The denominator is linear between whole numbers, so the best h is one of those, or c.
    h = 1 + values
    at_each_h = h + d * _expected_excess(probabilities)
    at_whole_h = np.where(h >= c, at_each_h, np.inf).min(axis=1)
    at_c = c[:, 0] + d * (probabilities * np.maximum(h - c, 0)).sum(axis=1)
    return c[:, 0] / np.minimum(at_whole_h, at_c)


def _q_general(t: Floats, n: int, capacity: int) -> Floats:
    tosses = t - 1
    first_value = np.maximum(tosses * capacity // n - radius(capacity), 0)
    h = first_value + np.arange(2 * radius(capacity))

    odds = capacity / (n - capacity)
    probabilities = _from_ratios(np.maximum(tosses - h, 0) / (h + 1) * odds)

    room = capacity - 1 - h
    bounds = _expected_excess(probabilities) / np.maximum(room, 1)
    return bounds.min(axis=1, where=room > 0, initial=1)


def _from_ratios(ratios: Floats) -> Floats:
    """A distribution in each row, from P(X = v + 1) / P(X = v) at each value v."""
    logs = np.zeros(ratios.shape)
    with np.errstate(divide="ignore"):
        logs[:, 1:] = np.log(ratios[:, :-1]).cumsum(axis=1)
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)


def _expected_excess(probabilities: Floats) -> Floats:
    """E(X − h)₊ at each value h of X, which is the sum of P(X ≥ v) over the values v > h."""
    tails = _sums_to_the_end(probabilities)
    excess = np.zeros(probabilities.shape)
    excess[:, :-1] = _sums_to_the_end(tails[:, 1:])
    return excess


def _sums_to_the_end(rows: Floats) -> Floats:
    return np.fliplr(np.fliplr(rows).cumsum(axis=1))
