"""What the runner costs for each arrival, beside a plain NumPy loop that checks nothing."""

from dataclasses import dataclass

import numpy as np

import olp
from tools.benchmarks.measure import cpu_seconds, race, report


@dataclass(frozen=True)
class DualStep(olp.Policy):
    """A policy as a reader would write it."""

    def choose(self, past: olp.Past, rewards: np.ndarray, demands: np.ndarray) -> int | None:
        if not past.notes:
            past.notes["prices"] = np.zeros(past.m)
            past.notes["rate"] = past.capacity / past.n
        prices = past.notes["prices"]
        wanted = rewards[0] > prices @ demands[0]
        excess = wanted * demands[0] - past.notes["rate"]
        past.notes["prices"] = np.maximum(prices + excess / past.n**0.5, 0)
        return 0 if wanted else None


def plain_loop(bids: olp.Instance) -> float:
    """The same rule."""
    prices = np.zeros(bids.m)
    rate = bids.capacity / bids.n
    root = bids.n**0.5
    left = bids.capacity
    value = 0.0
    for reward, demand in zip(bids.rewards, bids.demands, strict=True):
        wanted = reward > prices @ demand
        prices = np.maximum(prices + (wanted * demand - rate) / root, 0)
        if wanted and (demand <= left).all():
            left = left - demand
            value += reward
    return value


def sell_one_by_one(bids: olp.Instance) -> float:
    seller = olp.Seller(olp.DLA(1 / 32), bids.capacity, bids.n, rng=0)
    for reward, demand in zip(bids.rewards, bids.demands, strict=True):
        seller.decide(reward, demand)
    return seller.value


def main() -> None:
    bids = olp.examples.uniform(50_000, 5, rng=0)
    print("The runner, n = 50,000, m = 5, beside a plain loop (CPU seconds: olp, rival, ratio)")
    race(
        "run of a policy that takes a dual step",
        lambda: olp.run(DualStep(), bids, noise=0).value,
        lambda: plain_loop(bids),
        target=0.4,
    )
    ours, _ = cpu_seconds(lambda: sell_one_by_one(bids), repeats=5)
    theirs, _ = cpu_seconds(lambda: plain_loop(bids), repeats=5)
    report("Seller.decide under DLA", ours, theirs, target=0.33)


if __name__ == "__main__":
    main()
