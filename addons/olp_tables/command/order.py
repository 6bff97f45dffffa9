"""Does a table's order look random? A permutation test on what the bids pay and need.

In a random order, blocks of equally many consecutive arrivals are exchangeable. So the table and
its shuffled blocks are equally likely to score highest, whatever the bids and the score.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from olp import Instance
from olp._support.arguments import Floats, Ints
from olp._support.tolerances import ACCURACY
from olp.instance import unwrap
from olp.related._shared import nonzero

_MOST_BLOCKS = 256
_MOST_COLUMNS = 256  # with more resources, neighbours share a column
_SHUFFLES = 999
_LEVEL = 1 / 200
_TREND = 0  # the first of a feature's two scores; the other is the likeness of neighbours
_DECIMALS = 9  # values that agree this far differ only by rounding error
_MIX = "mix"
_PER_UNIT = "rewards per unit"


def check_order(
    instance: Instance, resources: Sequence[str], periods: int, seed: int
) -> dict[str, Any]:
    """Whether the order passes for random, the p-value, and the drifts, strongest first.

    With stays, `periods` is how many there are, and the resources run through them for each kind.
    """
    features = _features(instance, periods)
    scores, p_values = _permutation_test(list(features.values()), seed)

    names = list(features)
    drifts: dict[str, str] = {}  # by subject, so that rewards are named once
    strongest_first = np.argsort(-scores.max(axis=1), kind="stable")
    for index in strongest_first:
        if p_values[index].min() > _LEVEL:
            continue
        name = names[index]
        has_trend = p_values[index, _TREND] <= _LEVEL
        slopes = _slopes(features[name]) if has_trend else None
        if name == _MIX:
            drifts[name] = _mix_in_words(slopes, resources, periods)
        else:
            subject = "rewards" if name == _PER_UNIT else name
            drifts.setdefault(subject, _series_in_words(name, slopes))
    return {"random": not drifts, "p_value": float(p_values.min()), "drifts": [*drifts.values()]}


def _permutation_test(features: list[Floats], seed: int) -> tuple[Floats, Floats]:
    """The table's scores and their p-values, with a row of two for each feature."""
    time = np.arange(len(features[0]))
    shuffles = np.random.default_rng(seed).permuted(np.tile(time, (_SHUFFLES, 1)), axis=1)
    orders = np.vstack([time, shuffles])  # the table's own comes first
    scores = np.array([_scores(feature, orders) for feature in features])

    # Each of the table's scores is compared with the highest of each order, which allows for
    # there being several. A tie counts against an alarm.
    own = scores[:, :, 0]  # by feature and score
    highest = scores.max(axis=(0, 1))  # by order
    p_values = (highest >= own[:, :, None] - ACCURACY).mean(axis=2)
    return own, p_values


def _slopes(feature: Floats) -> Floats:
    """How each column of a feature goes with time, up to a positive factor."""
    time = np.arange(len(feature))
    return _centred(time) @ feature


def _features(instance: Instance, periods: int) -> dict[str, Floats]:
    """The four things that are followed from block to block. Each has a row for each block."""
    paid, needed = _blocks(instance, periods)
    size = needed.sum(axis=1)
    series = {"rewards": paid, "demands": size, _PER_UNIT: paid / nonzero(size)}
    features = {name: _centred(_ranks(values))[:, None] for name, values in series.items()}
    features[_MIX] = _centred(needed / nonzero(size)[:, None])
    return features


def _blocks(instance: Instance, periods: int) -> tuple[Floats, Floats]:
    """What each block's best options pay, and the fraction of each capacity that it asks for."""
    length = math.ceil(instance.n / _MOST_BLOCKS)
    column_of = _columns(instance.m, periods)
    paid, needed = [], []
    for first in range(0, instance.n - length + 1, length):
        block = unwrap(instance).take(slice(first, first + length))
        paid.append(block.best_of_each(block.rewards).sum())
        fractions = block.usage(np.ones(block.rewards.shape)) / nonzero(instance.capacity)
        needed.append(np.bincount(column_of, fractions))
    return np.array(paid), np.array(needed)


def _columns(m: int, periods: int) -> Ints:
    """The column of the mix in which each resource is counted."""
    width = periods or m
    columns = np.arange(m) % width  # the kinds of stock in one period share a column
    if width > _MOST_COLUMNS:
        return columns * _MOST_COLUMNS // width
    return columns


def _ranks(values: Floats) -> Floats:
    """The rank of each value, so that one huge bid cannot hide a drift. Ties get their mean."""
    with np.errstate(divide="ignore"):
        rounded = np.log(values).round(_DECIMALS)  # of the logarithm, so that units do not matter
    smaller = (rounded[:, None] > rounded).sum(axis=1)
    equal = (rounded[:, None] == rounded).sum(axis=1)
    return smaller + equal / 2


def _centred(values: np.ndarray) -> Floats:
    return (values - values.mean(axis=0)).round(_DECIMALS)


def _scores(feature: Floats, orders: np.ndarray) -> Floats:
    """For each order, the trend and the likeness of neighbours, in standard deviations."""
    times = orders.argsort(axis=1)  # at which each block comes
    trend = np.linalg.norm(times @ feature, axis=1)
    products = feature @ feature.T  # of each pair of blocks
    likeness = products[orders[:, :-1], orders[:, 1:]].sum(axis=1)
    scores = np.array([trend, likeness])
    deviations = scores - scores.mean(axis=1, keepdims=True)
    return deviations / nonzero(scores.std(axis=1, keepdims=True))


def _series_in_words(name: str, slopes: Floats | None) -> str:
    if slopes is None:
        return f"{name} come in runs"
    return f"{name} rise" if slopes[0] > 0 else f"{name} fall"


def _mix_in_words(slopes: Floats | None, resources: Sequence[str], periods: int) -> str:
    """`slopes` has the trend of each column, or is None if there is no trend."""
    if slopes is not None and periods:
        later = slopes @ np.arange(slopes.size) > 0
        return "stays get later" if later else "stays get earlier"
    if slopes is not None and slopes.size == len(resources):
        name = " ".join(resources[int(slopes.argmax())].split())
        return f"demand shifts to {name}"
    return "the mix of periods shifts" if periods else "the mix of resources shifts"
