"""Rules that learn nothing: take the best bid, or the best after a discount for spent budget."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from olp import Instance, Past, Plan, Policy
from olp._support.arguments import Floats
from olp._support.tolerances import LEAST_NOISE
from olp.related._shared import best_option, memoryless, nonzero


@dataclass(frozen=True)
class Greedy(Policy):
    """First come, first served: take the best-paying option that still fits.

    Examples
    --------
    >>> import olp
    >>> olp.run(Greedy(), olp.Instance([1, 2, 9, 3], [2, 2, 2, 1], capacity=5)).x
    array([ True,  True, False,  True])
    """

    def plan(self, past: Past) -> Plan:
        """With one option, zero prices and the capacity guard are the whole rule."""
        return Plan(np.zeros(past.m), until=past.n, ask=past.k > 1)

    def choose(self, past: Past, rewards: Floats, demands: Floats) -> int | None:
        """The option of largest reward among those that fit; the first, if several tie."""
        return best_option(np.where(past.fits(demands), rewards, 0))


@dataclass(frozen=True)
class MSVV(Policy):
    """For AdWords: take the largest bid, after a discount for the budget already spent.

    Among the advertisers who can still pay, take the largest bid · (1 − e^(spent − 1)), where
    `spent` is the fraction of its budget that is gone. As bids become small beside budgets, this
    earns 1 − 1/e of the optimum in every order. It is defined only for AdWords: each option
    takes its own reward from one budget. On anything else, a run raises `ValueError`.

    References
    ----------
    Mehta, Saberi, Vazirani and Vazirani (2007).

    Examples
    --------
    >>> import olp
    >>> queries = olp.examples.adwords_adversarial(m=20, queries=50)
    >>> best = olp.solve(queries).value
    >>> [round(olp.run(rule, queries, noise=0).value / best, 2) for rule in (Greedy(), MSVV())]
    [0.5, 0.64]
    """

    def choose(self, past: Past, rewards: Floats, demands: Floats) -> int | None:
        """The option of largest discounted bid among those that fit."""
        unspent = past.remaining / nonzero(past.capacity)
        advertisers = demands.argmax(axis=1)
        discount = 1 - np.exp(-unspent[advertisers])
        return best_option(np.where(past.fits(demands), rewards * discount, 0))

    @memoryless
    def validate(self, arrivals: Instance) -> None:
        """Refuse anything but AdWords."""
        bids, demands = arrivals.rewards, arrivals.demands
        entries = demands.data if sparse.issparse(demands) else demands
        one_budget_each = np.count_nonzero(entries) == np.count_nonzero(bids)
        bid_less_charge = arrivals.surplus(np.ones(arrivals.m))
        charged_its_bid = (np.abs(bid_less_charge) <= LEAST_NOISE * bids).all()
        if not (one_budget_each and charged_its_bid):
            raise ValueError(
                "MSVV is defined only for AdWords, where each option uses one budget "
                "and takes from it exactly its reward"
            )
