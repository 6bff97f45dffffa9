"""For `olp.Seller`: decide bids that come from outside, and undo one that fails half way."""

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

_LOOKAHEAD = 256  # arrivals for which noise is drawn, and room is made, at a time

Arrival = tuple[Floats, Floats, Labels, bool]  # as from `read_arrival`, and whether it was sparse
PolicyMemory = tuple[dict[str, Any], dict[str, Any] | None]  # its notes, and its generator's state
Checkpoint = tuple[dict[str, Any], Plan, PolicyMemory | None]  # starts with the ledger's fields


class LiveRunner(Runner):
    """A bid is first `read`, which changes nothing. After a `checkpoint`, it goes to `decide`."""

    def __init__(
        self, policy: Policy, capacity: Floats, resources: Labels, n: int, noise: float, rng: Seed
    ) -> None:
        arrivals = no_arrivals(1, capacity.size, flat=True, dense=True)  # until the first shows k
        super().__init__(policy, Ledger(arrivals, capacity, resources, n), n, noise, rng)
        self.factors = np.empty(0)  # the noise of the present `_LOOKAHEAD` arrivals

    def read(self, reward: Any, demand: Any) -> Arrival:
        ledger = self.ledger
        if ledger.seen == self.n:
            raise ValueError(f"more arrivals than n = {self.n:,}, the number that was announced")
        if ledger.seen == 0:
            arrival = read_arrival(reward, demand, None, ledger.m, ledger.resources)
            return *arrival, sparse.issparse(demand)
        return *read_arrival(reward, demand, ledger.arrivals.k, ledger.m, ledger.resources), False

    def decide(self, arrival: Arrival) -> bool | Bools:
        """A bool for an arrival without options, and otherwise one for each option."""
        reward, demands, resources, is_sparse = arrival
        rewards = reward.reshape(-1)
        ledger = self.ledger
        ledger.resources = resources
        flat = reward.ndim == 0
        self.prepare(rewards.size, flat=flat, dense=not is_sparse)
        if self.must_validate:
            self.validate(Program(rewards[None], demands, ledger.capacity, flat, resources))
        chosen = self.decide_one(rewards * self.factors[ledger.seen % _LOOKAHEAD], demands)

        if chosen != REFUSE:
            ledger.earned += rewards.item(chosen)
        if ledger.arrivals.flat:
            return chosen != REFUSE
        return np.arange(rewards.size) == chosen

    def prepare(self, k: int, flat: bool, dense: bool) -> None:
        """See that the next arrival has room, noise and a plan. The first fixes the form of all."""
        ledger = self.ledger
        t = ledger.seen
        if t % _LOOKAHEAD == 0:
            if t == 0:
                ledger.arrivals = no_arrivals(k, ledger.m, flat=flat, dense=dense)
            ledger.reserve(min(t + _LOOKAHEAD, self.n))
            self.factors = self.noise_factors(t, _LOOKAHEAD)
        if self.plan.until <= t:
            self.replan()

    def checkpoint(self) -> Checkpoint:
        """All that the next bid may change."""
        policy_is_called = self.plan.ask or self.plan.until <= self.ledger.seen
        memory = self._policy_memory() if policy_is_called else None
        return vars(self.ledger).copy(), self.plan, memory

    def restore(self, checkpoint: Checkpoint) -> None:
        """Undo the bid that came after `checkpoint`. Doing so twice does no harm."""
        fields, self.plan, memory = checkpoint
        self.ledger.restore(fields)
        if memory is not None:
            self._restore_policy_memory(memory)

    def _policy_memory(self) -> PolicyMemory:
        rng = vars(self.past).get("rng")  # it is made on first use, and most policies use none
        rng_state = rng.bit_generator.state if isinstance(rng, np.random.Generator) else None
        return self.past.notes.copy(), rng_state

    def _restore_policy_memory(self, memory: PolicyMemory) -> None:
        notes, rng_state = memory
        self.past.notes = notes.copy()
        if rng_state is None:
            vars(self.past).pop("rng", None)
        else:
            self.past.rng.bit_generator.state = rng_state
