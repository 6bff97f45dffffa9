"""A mistake in OLA or DLA: the paper's algorithm with one step replaced."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np

from olp._support.arguments import Bools, Floats, Seed
from olp._support.tolerances import NOISE
from olp.instance import Instance
from olp.learning import DLA, OLA
from olp.online import Run, run
from olp.policy import Past, Plan, Policy

_Learned = dict[tuple[float, int, float], Floats]  # prices, by noise, sample size and share


@dataclass(frozen=True)
class Mistake:
    """OLA or DLA with a step replaced. A step that is not given stays the paper's.

    Attributes
    ----------
    name
        What the mistake is, in a few words.
    schedule
        ``schedule(times, n)`` returns the times at which to learn, given the paper's `times`.
    stock
        ``stock(h, rho, epsilon)`` returns the share of the stock that the sample is given. Here h
        is the shrink, and ρ = ℓ/n the fraction of the bids seen. The paper's share is (1 − h)ρ.
    prices
        ``prices(learned)`` returns the prices to post, given those that were learned.
    score
        ``score(rewards, costs)`` returns a score for each option. An arrival gets the option with
        the highest score, if that is positive. The paper's score is reward less cost.
    early
        How many bids at the end of each sample are decided by the prices learned from it.
    guard
        Whether a bid that does not fit is refused.
    noise
        The size of the noise that breaks ties.

    Examples
    --------
    >>> import olp
    >>> bids = olp.Instance([5, 3, 7, 2, 9, 8, 1, 6], [1] * 8, capacity=4)
    >>> free = Mistake("gives the stock away", prices=lambda prices: 0 * prices)
    >>> free.run(olp.OLA(1 / 4), bids, rng=0).value
    26.0
    """

    name: str
    _: KW_ONLY
    schedule: Callable[[list[int], int], list[int]] | None = None
    stock: Callable[[float, float, float], float] | None = None
    prices: Callable[[Floats], Floats] | None = None
    score: Callable[[Floats, Floats], Floats] | None = None
    early: int = 0
    guard: bool = True
    noise: float = NOISE

    def run(self, policy: OLA | DLA, instance: Instance, *, rng: Seed = None) -> Run:
        """Do as ``olp.run(policy, instance)`` does, with the mistake made.

        Parameters
        ----------
        policy
            The algorithm in which to make it.
        instance
            The bids, in their order of arrival.
        rng
            A seed or a generator, for the noise.

        Returns
        -------
        Run
            The decisions, and what they earn.
        """
        changes_prices = self.schedule or self.stock or self.prices
        seller = _Mistaken(policy, self) if changes_prices else policy
        return _run(seller, self, instance, rng)

    def rule(self, bids: Instance, prices: Floats) -> Bools:
        """Do as ``bids.price_rule(prices)`` does, with the mistake made.

        Parameters
        ----------
        bids
            The bids to decide.
        prices
            One for each resource.

        Returns
        -------
        ndarray of bool
            The decisions, shaped like the rewards.
        """
        if self.score is None:
            return bids.price_rule(prices)
        costs = bids.rewards - bids.surplus(prices)
        scores = self.score(bids.rewards, costs)
        if scores.ndim == 1:
            return scores > 0
        is_best = scores.argmax(axis=1)[:, None] == np.arange(bids.k)
        return is_best & (scores > 0)

    def share(self, policy: OLA | DLA, seen: int, n: int) -> float:
        """Find the share of the stock that a sample is given.

        Parameters
        ----------
        policy
            The algorithm, which sets the shrink h.
        seen, n
            The sample is the first `seen` of `n` bids.

        Returns
        -------
        float
            The paper's (1 − h)ρ, or what `stock` puts in its place, but never below 0.
        """
        h = policy.shrink(seen, n)
        rho = seen / n
        share = (1 - h) * rho if self.stock is None else self.stock(h, rho, policy.epsilon)
        return max(0.0, share)

    def __repr__(self) -> str:
        return f"Mistake({self.name!r})"


NO_MISTAKE = Mistake("no mistake")


class Trial:
    """One order and one draw of the noise. Runs on it share the work that they have in common."""

    def __init__(self, order: Instance, rng: np.random.Generator) -> None:
        self.order = order
        self.rng = rng
        self._learned: _Learned = {}
        self._last_run: Run | None = None
        self._last_policy: Policy | None = None
        self._last_mistake: Mistake | None = None

    def run(self, policy: Any, mistake: Mistake) -> Run:
        """With no mistake this is `olp.run`, and any policy will do."""
        if self._last_run and policy is self._last_policy and mistake is self._last_mistake:
            return self._last_run
        seller = policy if mistake == NO_MISTAKE else _Mistaken(policy, mistake, self._learned)
        state = self.rng.bit_generator.state
        self._last_run = _run(seller, mistake, self.order, self.rng)
        self.rng.bit_generator.state = state  # so that the next run gets the same noise
        self._last_policy = policy
        self._last_mistake = mistake
        return self._last_run


class FirstCome(Policy):
    """Learns nothing: every price is 0, so each arrival gets its best-paying option if it fits."""

    def plan(self, past: Past) -> Plan:
        return Plan(np.zeros(past.m), past.n)


@dataclass(frozen=True)
class _Mistaken(Policy):
    """The algorithm, with the mistake's schedule, stock and prices."""

    algorithm: OLA | DLA
    mistake: Mistake
    learned: _Learned = field(default_factory=dict, repr=False, compare=False)

    def plan(self, past: Past) -> Plan:
        times = self.algorithm.schedule(past.n)
        if self.mistake.schedule:
            times = self.mistake.schedule(times, past.n)
        until = min((time for time in times if time > past.seen), default=past.n)
        if past.seen == 0:
            return Plan(None, until)
        share = self.mistake.share(self.algorithm, past.seen, past.n)
        key = self.mistake.noise, past.seen, share
        if key not in self.learned:
            self.learned[key] = past.solve(share * past.capacity).prices
        prices = self.learned[key].copy()
        if self.mistake.prices:
            prices = self.mistake.prices(prices)
        return Plan(prices, until)


def _run(seller: Policy, mistake: Mistake, bids: Instance, rng: Seed) -> Run:
    outcome = run(seller, bids, noise=mistake.noise, rng=rng)
    changes_decisions = mistake.score or mistake.early or not mistake.guard
    return _decided_again(outcome, mistake, bids) if changes_decisions else outcome


def _decided_again(outcome: Run, mistake: Mistake, bids: Instance) -> Run:
    """The run with the same prices, and the mistake's way of deciding.

    The runner lets no policy oversell or look ahead. But the prices of OLA and DLA depend on no
    decision, so such mistakes can be made afterwards.
    """
    proposed = np.zeros_like(outcome.proposed)
    starts = np.maximum(outcome.price_times - mistake.early, 0)
    ends = [*starts[1:], bids.n]
    for start, end, prices in zip(starts, ends, outcome.prices, strict=False):
        proposed[start:end] = mistake.rule(outcome.observed.take(slice(start, end)), prices)
    x = _what_fits(bids, proposed) if mistake.guard else proposed
    return replace(outcome, x=x, value=bids.value(x), used=bids.usage(x), proposed=proposed)


def _what_fits(instance: Instance, proposed: Bools) -> Bools:
    """The proposals that the runner's own capacity guard lets through."""
    if np.all(instance.usage(proposed) <= instance.capacity):
        return proposed
    # With a reward of 1 for each proposal and 0 for the rest, first come takes those that fit.
    wanted = Instance(proposed, instance.demands, instance.capacity)
    return run(FirstCome(), wanted, noise=0).x
