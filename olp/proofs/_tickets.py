"""The chance of a bad event, computed without sampling, when every bid is for one ticket.

Let a sample have the stock c. Its price is then its ⌈c⌉th best bid or, if c is whole, anything
from there down to the next. So what the price sells depends only on how the bids rank, and follows
a hypergeometric law. How a phase's bids rank among the earlier ones says nothing of how those
rank among themselves, so the phases are independent.
"""

import math
from collections.abc import Sequence

import numpy as np

from olp.instance import Instance
from olp.learning import DLA, OLA
from olp.proofs._events import CheckedPhase, Event, oversells, phases
from olp.proofs._evidence import Finding
from olp.proofs._mistake import Mistake

Limits = tuple[float, float]  # the least and the most that a chance can be


def is_ticket_sale(bids: Instance) -> bool:
    """Whether every bid pays for exactly one unit of a single scarce resource."""
    if bids.m > 1 or bids.k > 1 or bids.capacity[0] >= bids.n:
        return False
    return bool(bids.rewards.min() > 0 and bids.demands.min() == bids.demands.max() == 1)


def ticket_chance(
    event: Event,
    policy: OLA | DLA,
    bids: Instance,
    mistake: Mistake,
    *,
    extra_for_short_phase: bool = True,
) -> Finding | None:
    """Bound the chance that the event happens in some phase, and compare that with ε².

    This works only if the bids are for tickets, and the mistake changes nothing but the sample's
    stock. Otherwise the result is None.
    """
    only_in_stock = mistake == Mistake(mistake.name, stock=mistake.stock)
    if not (only_in_stock and is_ticket_sale(bids)):
        return None
    capacity = float(bids.capacity[0])
    spread = bids.rewards.max() / bids.rewards.min() * (1 + mistake.noise)
    limits = []
    for phase in phases(policy, bids.n, extra_for_short_phase=extra_for_short_phase):
        ranks = _ranks_of_price(mistake.share(policy, phase.start, bids.n) * capacity, phase.start)
        if event is oversells:
            limits.append(_chance_of_overselling(phase, ranks, phase.allowed * capacity))
        else:
            enough = phase.promised * phase.end / bids.n * capacity
            limits.append(_chance_of_falling_short(phase, ranks, enough, spread))
    lows, highs = zip(*limits, strict=True)
    low, high = _chance_of_any(lows), _chance_of_any(highs)
    return Finding("hypergeometric bound on the chance", high, "<=", policy.epsilon**2, low, high)


def _ranks_of_price(stock: float, sample_size: int) -> tuple[int, int]:
    """The ranks in the sample of its highest optimal price and of its lowest. The best bid is 1."""
    stock = round(stock, 9)  # 0.8 × 0.2 × 100 is whole, whatever floating point says
    stock = min(stock, sample_size + 0.5)  # with more, the price is 0 all the same
    return math.ceil(stock), math.floor(stock) + 1


def _chance_of_overselling(phase: CheckedPhase, ranks: tuple[int, int], allowed: float) -> Limits:
    highest, lowest = ranks
    too_many = math.floor(allowed) + 1
    if not phase.counts_sample:
        too_many += lowest - 1  # the bids of the sample that beat the price
    return _sells_at_least(phase, too_many, highest), _sells_at_least(phase, too_many, lowest)


def _chance_of_falling_short(
    phase: CheckedPhase, ranks: tuple[int, int], enough: float, spread: float
) -> Limits:
    """Limits for the chance that the prices earn too little, from how many tickets they sell.

    Prices that sell `enough` tickets surely earn enough. Those that sell under `enough / spread`
    surely do not. The spread is the highest reward over the lowest, so it is near 1 for equal bids.
    """
    highest, lowest = ranks
    surely_short = _sells_fewer(phase, math.ceil(enough / spread), lowest)
    perhaps_short = _sells_fewer(phase, math.ceil(enough), highest)
    return surely_short, perhaps_short


def _sells_at_least(phase: CheckedPhase, tickets: int, rank: int) -> float:
    """The chance that the price of this rank sells so many to the bids up to the phase's end.

    It does just when fewer than `rank` of the `tickets` best of those bids are in the sample.
    """
    from scipy.stats import hypergeom  # slow to import, and the workers never need it

    if tickets <= 0:
        return 1.0
    if tickets > phase.end:
        return 0.0
    return float(hypergeom.cdf(rank - 1, phase.end, tickets, phase.start))


def _sells_fewer(phase: CheckedPhase, tickets: int, rank: int) -> float:
    """1 − `_sells_at_least`, but accurate when it is tiny."""
    from scipy.stats import hypergeom

    if tickets <= 0:
        return 0.0
    if tickets > phase.end:
        return 1.0
    return float(hypergeom.sf(rank - 1, phase.end, tickets, phase.start))


def _chance_of_any(chances: Sequence[float]) -> float:
    """1 − Π(1 − p) for independent events, by logarithms so that a tiny chance is not lost."""
    with np.errstate(divide="ignore"):
        log_of_none = np.log1p(-np.clip(chances, 0, 1)).sum()
    return abs(float(np.expm1(log_of_none)))
