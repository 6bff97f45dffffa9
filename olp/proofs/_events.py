"""The bad events of Lemmas 2, 3, 5 and 6, and how to see one in a run.

The phases and their shares are the paper's, worked out here. None is asked of the policy, which
would then be checking itself.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from olp._solver.program import best_or_zero
from olp._support.arguments import Floats
from olp._support.tolerances import DECIMAL
from olp.instance import Instance
from olp.learning import DLA, OLA
from olp.offline import solve
from olp.online import Run
from olp.proofs._mistake import Mistake


@dataclass(frozen=True)
class CheckedPhase:
    """The bids on which one set of learned prices is judged.

    Attributes
    ----------
    start, end
        The prices are learned from the first `start` bids, and judged up to bid `end`.
    counts_sample
        Whether what the prices would sell to their own sample counts as sold, as in Lemma 2.
    allowed
        The share of the stock that they may sell.
    promised
        The fraction that they must earn of the optimum of the first `end` bids.
    """

    start: int
    end: int
    counts_sample: bool
    allowed: float
    promised: float


Event = Callable[[Run, Mistake, CheckedPhase], bool]


def phases(policy: OLA | DLA, n: int, *, extra_for_short_phase: bool = True) -> list[CheckedPhase]:
    """The paper's phases for this policy's ε.

    A last phase that is cut short may also sell the εb that the first sample left unsold.
    """
    epsilon = policy.epsilon
    start = math.ceil(epsilon * n * (1 - DECIMAL))
    if isinstance(policy, OLA):
        return [CheckedPhase(start, n, counts_sample=True, allowed=1, promised=1 - 3 * epsilon)]
    found = []
    while start < n:
        end = min(2 * start, n)
        allowed = (end - start) / n
        if end < 2 * start and extra_for_short_phase:
            allowed += epsilon
        shrink = epsilon * math.sqrt(n / start)
        promised = 1 - 2 * shrink - epsilon / 10
        found.append(
            CheckedPhase(start, end, counts_sample=False, allowed=allowed, promised=promised)
        )
        start = end
    return found


def oversells(outcome: Run, mistake: Mistake, phase: CheckedPhase) -> bool:
    """Whether the phase asks for too much of some resource, before the capacity guard."""
    so_far = outcome.observed.take(slice(phase.end))
    sold = outcome.proposed[: phase.end].copy()
    if not phase.counts_sample:
        sold[: phase.start] = False
    elif (prices := _prices_at_start(outcome, phase)) is not None:
        sold[: phase.start] = mistake.rule(so_far.take(slice(phase.start)), prices)
    return bool(np.any(so_far.usage(sold) > phase.allowed * so_far.capacity))


def falls_short(outcome: Run, mistake: Mistake, phase: CheckedPhase) -> bool:
    """Whether the prices at the start of the phase earn too little on all the bids to its end."""
    bids = outcome.observed
    so_far = bids.take(slice(phase.end)).with_capacity(phase.end / bids.n * bids.capacity)
    prices = _prices_at_start(outcome, phase)
    if prices is None:
        return phase.promised > 0 and bool(solve(so_far).value > 0)
    earned = so_far.value(mistake.rule(so_far, prices))
    # A bound on the optimum usually settles it, and saves a solve.
    if earned >= phase.promised * _dual_bound(so_far, prices):
        return False
    if earned < phase.promised * _feasible_value(so_far):
        return True
    return earned < phase.promised * solve(so_far).value


def _prices_at_start(outcome: Run, phase: CheckedPhase) -> Floats | None:
    posted = outcome.prices[outcome.price_times <= phase.start]
    return posted[-1] if len(posted) else None


def _dual_bound(bids: Instance, prices: Floats) -> float:
    """At least the optimum, by weak duality."""
    best_surplus = best_or_zero(bids.surplus(prices).reshape(bids.n, -1))
    return float(prices @ bids.capacity + best_surplus.sum())


def _feasible_value(bids: Instance) -> float:
    """At most the optimum: the value of taking the same fraction of every bid that pays."""
    everything = (bids.rewards > 0) / bids.k
    used = bids.usage(everything)
    fraction_that_fits = np.min(bids.capacity[used > 0] / used[used > 0], initial=1)
    return float(fraction_that_fits * bids.value(everything))
