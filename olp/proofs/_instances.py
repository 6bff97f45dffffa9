"""Instances that meet the hypotheses of the paper's upper bounds, with every resource scarce.

Each is close to the smallest that will do, which is still up to a million bids. A *ticket* is one
unit of the only resource, where every bid wants just one: that is the secretary problem.
"""

import numpy as np

from olp import examples
from olp.instance import Instance
from olp.learning import DLA, OLA


def tickets(policy: OLA | DLA) -> Instance:
    """One resource and unit demands, with stock for OLA at ε = 1/8 or DLA at ε = 1/32."""
    n = 2**17 if isinstance(policy, OLA) else 2**19
    return examples.secretary(n, capacity=n * 21 // 64, rng=0)


def equal_bids(policy: OLA | DLA) -> Instance:
    """Tickets that all pay 1, so that earnings equal sales, and only the noise ranks them."""
    sale = tickets(policy)
    return Instance(np.ones(sale.n), sale.demands, sale.capacity)


def short_last_phase(first_sample: int, doublings: int, capacity: int) -> tuple[DLA, Instance]:
    """Equal bids, and a DLA that learns for the last time 20 bids before the end.

    Its ε is just under 1/2 to the power of `doublings`.
    """
    n = first_sample * 2**doublings + 20
    return DLA(first_sample / n), Instance(np.ones(n), np.ones(n), capacity)


def bundles(policy: OLA | DLA) -> Instance:
    """Bids for bundles of three resources, which are worth about 1, 10 and 100 a unit.

    Each resource is also wanted alone, so that even the least price decides many bids. The stock
    is enough for the policy at ε = 1/8.
    """
    n = 302_001 if isinstance(policy, OLA) else 56_000
    generator = np.random.default_rng(0)
    amounts = generator.uniform(0.9, 1, (n, 3))
    wanted = generator.random((n, 3)) < 0.6
    demands = amounts * wanted
    worth = (demands * [1, 10, 100]).sum(axis=1)
    rewards = worth * generator.uniform(0.5, 1.5, n)
    return Instance(rewards, demands, [round(0.45 * n)] * 3)


def rare_high_bids(policy: OLA | DLA, unit: float = 1) -> Instance:
    """Tickets, half of which should go to bids that pay a thousand times the rest.

    A seller who learns nothing is sold out after a fraction B/n of the bids, and so meets only that
    fraction of the high ones. B/n is 0.05 for OLA at ε = 1/8, and 0.17 for DLA at ε = 1/32.
    """
    n = 2**20
    capacity = 49_000 if isinstance(policy, OLA) else 180_000
    rewards = np.random.default_rng(0).uniform(0.5, 1.5, n)
    rewards[: capacity // 2] *= 1000
    return Instance(rewards, np.full(n, unit), capacity * unit)


def two_sizes(n: int, capacity: int) -> Instance:
    """Each customer would take a large amount or a small one, of one resource.

    Most pay hardly more for the large, and should get the small. One in twenty should get the
    large, although the small pays more a unit. So only the surplus chooses well.
    """
    rewards = np.random.default_rng(0).uniform([1.05, 0.9], [1.15, 1], (n, 2))
    demands = np.tile([1, 0.05], (n, 1))
    rewards[: n // 20, 0] *= 200
    demands[: n // 20, 1] = 0.001
    return Instance(rewards, demands, capacity)


def two_resources(policy: OLA | DLA) -> Instance:
    """Uniform bids for two resources. An odd n makes εn fractional, and the last phase short."""
    n = 250_001 if isinstance(policy, OLA) else 1_000_001
    return examples.uniform(n, 2, share=0.72, rng=0)


def two_advertisers() -> Instance:
    """AdWords with both budgets so scarce that both prices are 1, and so every bid is a tie."""
    bids = np.random.default_rng(0).uniform(0.8, 1, (900_000, 2))
    return Instance(bids, bids[:, :, None] * np.eye(2), [368_000, 368_000])


def mixed_units() -> Instance:
    """One resource counted in millions, and the other in millionths."""
    generator = np.random.default_rng(0)
    units = np.array([1e6, 1e-6])
    demands = generator.uniform(0.6, 1, (2**19, 2))
    return Instance(generator.random(2**19), demands * units, 345_000 * units)


def high_and_low_bids(n: int, capacity: int, low: float = 0.01) -> Instance:
    """Bids for one unit each: as many bids of 1 as there are units, and the rest of `low`."""
    return Instance(np.where(np.arange(n) < capacity, 1, low), np.ones(n), capacity)
