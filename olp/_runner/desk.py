"""Opening a `Seller` that was pickled by release 0.2.0. Such a pickle names this module.

Its arrivals are put to the policy again, with the same seeds, which rebuilds whatever the policy
remembers. The decisions that were recorded stand, whatever the policy answers this time.
"""

from typing import Any

from scipy import sparse

from olp._runner.live import LOOKAHEAD, LiveRunner
from olp._solver.program import REFUSE
from olp._support.arguments import Floats
from olp.policy import Past


class Desk:
    """The runner of that release. Unpickling fills in its attributes."""


def reopened(desk: Any) -> LiveRunner:
    """A runner that carries on from where `desk` stopped."""
    old = desk.ledger
    runner = LiveRunner(desk.policy, old.capacity, old.resources, desk.past.n, desk.noise, rng=0)
    ledger = runner.ledger
    runner.noise_seed, policy_seed = desk.seeds
    runner.past = Past(ledger, runner.n, policy_seed)

    if old.seen > 0:
        runner.start(old.arrivals.k, flat=old.arrivals.flat, dense=old.arrivals.dense)
    for t in range(old.seen):
        demands = _demands(old.arrivals, t)
        if t % LOOKAHEAD == 0:
            runner.look_ahead()
        if runner.plan.until <= t:
            runner.replan()
        used_before = ledger.used
        runner.decide_one(old.arrivals.rewards[t], demands)
        recorded = old.choices[t]
        ledger.choices[t] = recorded
        ledger.used = used_before if recorded == REFUSE else used_before + demands[recorded]
    ledger.earned = desk.earned
    return runner


def _demands(arrivals: Any, t: int) -> Floats:
    if arrivals.dense:
        return arrivals.demands[t]
    k = arrivals.k
    row_ends = arrivals.ends[t * k : (t + 1) * k + 1]
    entries = slice(row_ends[0], row_ends[-1])
    parts = arrivals.amounts[entries], arrivals.columns[entries], row_ends - row_ends[0]
    return sparse.csr_array(parts, shape=(k, arrivals.m)).toarray()
