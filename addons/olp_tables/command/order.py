"""Does a table's order look random? A permutation test on what the bids pay and need.

In a random order, blocks of equally many consecutive arrivals are exchangeable. So the table and
its shuffled blocks are equally likely to score highest, whatever the bids and the score.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from olp import Instance
from olp._solver.program import best_or_zero
from olp._support.arguments import Floats
from olp._support.tolerances import ACCURACY
from olp.related._shared import nonzero

_BLOCKS = _COLUMNS = 256  # at most; with more resources, neighbours share a column
_SHUFFLES, _LEVEL = 999, 1 / 200


def check_order(
    instance: Instance, resources: Sequence[str], periods: int, seed: int
) -> dict[str, Any]:
    """Whether the order passes for random, the p-value, and the drifts, strongest first.

    With stays, `periods` is how many there are, and the resources run through them for each kind.
    """
    paid, needed = _blocks(instance, periods)
    size = needed.sum(axis=1)
    mix = _centred(needed / nonzero(size)[:, None])
    series = {"rewards": paid, "demands": size, "rewards per unit": paid / nonzero(size)}
    features = [*(_centred(_ranks(values))[:, None] for values in series.values()), mix]

    time = np.arange(len(paid))
    shuffles = np.random.default_rng(seed).permuted(np.tile(time, (_SHUFFLES, 1)), axis=1)
    orders = np.vstack([time, shuffles])
    scores = np.array([_scores(feature, orders) for feature in features])  # feature, score, order
    highest = scores.max(axis=(0, 1))
    p_values = (highest >= scores[:, :, :1] - ACCURACY).mean(axis=2)  # ties count against an alarm

    drifts: dict[str, str] = {}  # by subject, so that rewards are named once
    for index in np.argsort(-scores[:, :, 0].max(axis=1), kind="stable"):
        slopes, trend = _centred(time) @ features[index], p_values[index, 0] <= _LEVEL
        if p_values[index].min() > _LEVEL:
            continue
        if index < len(series):
            verb = ("rise" if slopes[0] > 0 else "fall") if trend else "come in runs"
            name = list(series)[index]
            drifts.setdefault(name.split()[0], f"{name} {verb}")
        else:
            drifts["mix"] = _mix_in_words(slopes if trend else None, resources, periods)
    return {"random": not drifts, "p_value": float(p_values.min()), "drifts": [*drifts.values()]}


def _blocks(instance: Instance, periods: int) -> tuple[Floats, Floats]:
    """What each block's best options pay, and the share of each capacity that its options need."""
    length, width = -(-instance.n // _BLOCKS), periods or instance.m
    columns = np.arange(instance.m) % width * min(width, _COLUMNS) // width
    paid, needed, unit = [], [], nonzero(instance.capacity)
    for first in range(0, instance.n - length + 1, length):
        block = instance.take(slice(first, first + length))
        paid.append(best_or_zero(block.rewards.reshape(length, -1)).sum())
        needed.append(np.bincount(columns, block.usage(np.ones(block.rewards.shape)) / unit))
    return np.array(paid), np.array(needed)


def _ranks(values: Floats) -> Floats:
    """So that one huge bid cannot hide a drift. Values that differ by rounding error are tied."""
    with np.errstate(divide="ignore"):
        rough = np.log(values).round(9)
    return ((rough[:, None] > rough) + (rough[:, None] == rough) / 2).sum(axis=1)


def _centred(values: np.ndarray) -> Floats:
    return (values - values.mean(axis=0)).round(9)


def _scores(feature: Floats, orders: np.ndarray) -> Floats:
    """For each order, the trend and the likeness of neighbours, in standard deviations."""
    trend = np.linalg.norm(orders.argsort(axis=1) @ feature, axis=1)
    likeness = (feature @ feature.T)[orders[:, :-1], orders[:, 1:]].sum(axis=1)
    scores = np.array([trend, likeness])
    return (scores - scores.mean(axis=1, keepdims=True)) / nonzero(scores.std(axis=1))[:, None]


def _mix_in_words(slopes: Floats | None, resources: Sequence[str], periods: int) -> str:
    if slopes is not None and periods:
        return f"stays get {'later' if slopes @ np.arange(slopes.size) > 0 else 'earlier'}"
    if slopes is not None and slopes.size == len(resources):
        return f"demand shifts to {' '.join(resources[int(slopes.argmax())].split())}"
    return f"the mix of {'periods' if periods else 'resources'} shifts"
