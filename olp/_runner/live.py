"""For `olp.Seller`: decide bids that come from outside, and undo one that fails half way."""

from bisect import bisect_left
from typing import Any

import numpy as np
from scipy import sparse

from olp._runner.ledger import Ledger
from olp._runner.runner import Runner
from olp._solver.arrivals import no_arrivals
from olp._solver.program import REFUSE, Program
from olp._support.arguments import Bools, Floats, Seed
from olp._support.bids import read_arrival
from olp._support.labels import Labels
from olp.policy import Plan, Policy

LOOKAHEAD = 256  # arrivals for which noise is drawn, and room is made, at a time

# These are plain tuples, not named ones, for speed: each bid makes them.
# What a call to the policy may change: the plan; the ledger's ceiling, solves and jittered_count;
# the notes; and the generator's state.
PolicyState = tuple[Plan, Floats, int, int, dict[str, Any], Any]
# What any bid may change: the ledger's seen, used, earned and resources.
Checkpoint = tuple[int, Floats, float, Labels, PolicyState | None]


class LiveRunner(Runner):
    """Take a `checkpoint` before each call to `decide`, and `restore` it if the call fails."""

    def __init__(
        self, policy: Policy, capacity: Floats, resources: Labels, n: int, noise: float, rng: Seed
    ) -> None:
        arrivals = no_arrivals(1, capacity.size, flat=True, dense=True)  # `start` replaces it
        super().__init__(policy, Ledger(arrivals, capacity, resources, n), n, noise, rng)
        self.factors = np.empty(0)  # the noise of the present `LOOKAHEAD` arrivals

    def decide(self, reward: Any, demand: Any) -> bool | Bools:
        """A bool for an arrival without options, and otherwise one for each option."""
        ledger = self.ledger
        t = ledger.seen
        if t == self.n:
            raise ValueError(f"more arrivals than n = {self.n:,}, the number that was announced")
        k = ledger.arrivals.k if t > 0 else None
        rewards, demands, names = read_arrival(reward, demand, k, ledger.m, ledger.resources)
        ledger.resources = names

        if t == 0:
            self.start(rewards.size, flat=rewards.ndim == 0, dense=not sparse.issparse(demand))
        place = t % LOOKAHEAD
        if place == 0:
            self.look_ahead()
        if self.plan.until <= t:
            self.replan()
        if self.must_validate:
            flat = ledger.arrivals.flat
            self.validate(Program(rewards.reshape(1, -1), demands, ledger.capacity, flat, names))
        chosen = self.decide_one(rewards * self.factors[place], demands)

        if chosen != REFUSE:
            ledger.earned += rewards.item(chosen)
        if ledger.arrivals.flat:
            return chosen != REFUSE
        return np.arange(rewards.size) == chosen

    def start(self, k: int, flat: bool, dense: bool) -> None:
        """Set up storage in the form of the first arrival, which all the others must share."""
        self.ledger.arrivals = no_arrivals(k, self.ledger.m, flat=flat, dense=dense)

    def look_ahead(self) -> None:
        """Make room for the next arrivals, and draw their noise."""
        t = self.ledger.seen
        self.ledger.reserve(min(t + LOOKAHEAD, self.n))
        self.factors = self.noise_factors(t, LOOKAHEAD)

    def checkpoint(self) -> Checkpoint:
        """All that the next bid may change, but for rows of arrays that are not yet in use."""
        ledger = self.ledger
        calls_policy = self.plan.ask or self.plan.until <= ledger.seen
        policy_state = self._policy_state() if calls_policy else None
        return ledger.seen, ledger.used, ledger.earned, ledger.resources, policy_state

    def restore(self, checkpoint: Checkpoint) -> None:
        """Undo the bid that came after `checkpoint`. Doing so twice does no harm."""
        ledger = self.ledger
        ledger.seen, ledger.used, ledger.earned, ledger.resources, policy_state = checkpoint
        if policy_state is not None:
            self._restore_policy_state(policy_state)

    def _policy_state(self) -> PolicyState:
        ledger = self.ledger
        rng_state = None if ledger.policy_rng is None else ledger.policy_rng.bit_generator.state
        notes = self.past.notes.copy()
        return self.plan, ledger.ceiling, ledger.solves, ledger.jittered_count, notes, rng_state

    def _restore_policy_state(self, state: PolicyState) -> None:
        ledger = self.ledger
        self.plan, ledger.ceiling, ledger.solves, ledger.jittered_count, notes, rng_state = state
        ledger.asking = False
        ledger.resolvers.clear()  # they only save time, and may hold the bid that is undone

        posted = bisect_left(ledger.price_times, ledger.seen)  # for the bids that stand
        del ledger.prices[posted:]
        del ledger.price_times[posted:]

        self.past.notes = notes.copy()
        if rng_state is None:
            ledger.policy_rng = None
        else:
            self.past.rng.bit_generator.state = rng_state
