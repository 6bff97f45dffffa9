"""For `olp.run`: decide a whole instance, in blocks wherever one plan covers many arrivals."""

from dataclasses import replace

import numpy as np

from olp._runner.ledger import Ledger
from olp._runner.runner import Runner
from olp._solver.arrivals import Arrivals, no_arrivals
from olp._solver.program import BLOCK, REFUSE, Program, as_dense
from olp._solver.ragged import Ragged, RaggedArrivals
from olp._support.arguments import Floats, Seed
from olp.instance import wrap
from olp.policy import Policy

_SHORTEST_BLOCK = 12  # arrivals under one plan; fewer are decided faster one by one


class BatchRunner(Runner):
    """Cuts the instance into *chunks* that fit the cache, and those into *blocks* of one plan."""

    def __init__(self, policy: Policy, program: Program, noise: float, rng: Seed) -> None:
        arrivals: Arrivals
        if isinstance(program, Ragged):
            arrivals = RaggedArrivals(program.k, program.m)
        else:
            arrivals = no_arrivals(program.k, program.m, flat=program.flat, dense=program.dense)
        ledger = Ledger(arrivals, program.capacity, program.resources, program.n)
        super().__init__(policy, ledger, program.n, noise, rng)
        self.program = program

    def decide_all(self) -> None:
        """Go through the arrivals in chunks that are small enough to stay in the cache."""
        program = self.program
        # A `validate` marked `@memoryless` stores nothing, so it may see all the arrivals at once.
        if getattr(self.policy.validate, "memoryless", False):
            self.policy.validate(wrap(program))
            self.must_validate = False
        self.ledger.reserve(self.n)
        entries_per_arrival = program.k * program.m if program.dense else program.k + program.m
        chunk_size = max(1, BLOCK // (2 + entries_per_arrival))
        for first in range(0, self.n, chunk_size):
            stop = min(first + chunk_size, self.n)
            self._decide_chunk(program.take(slice(first, stop)))

    def _decide_chunk(self, chunk: Program) -> None:
        ledger = self.ledger
        first = ledger.seen
        size = chunk.n
        factors = chunk.without_padding(self.noise_factors(first, size))
        noisy = replace(chunk, rewards=chunk.rewards * factors)
        demands = chunk.demands.reshape(size, -1, chunk.m) if chunk.dense else _Unpacker(chunk)
        t = 0  # counts within the chunk
        while t < size:
            if self.plan.until <= ledger.seen:
                self.replan()
            as_block = not self.plan.ask and self.plan.until >= ledger.seen + _SHORTEST_BLOCK
            stop = int(min(self.plan.until - first, size)) if as_block else t + 1
            if self.must_validate:
                self.validate(chunk.take(slice(t, stop)))
            if not as_block:
                self.decide_one(noisy.padded.rewards[t], demands[t])
            elif stop - t == size:
                self._decide_block(noisy)  # slicing a sparse array would copy it
            else:
                self._decide_block(noisy.take(slice(t, stop)))
            t = stop

    def _decide_block(self, block: Program) -> None:
        """The same as `decide_one` for each arrival in turn, under a plan that does not ask."""
        ledger = self.ledger
        places = slice(ledger.seen, ledger.seen + block.n)
        ledger.arrivals.write_block(ledger.seen, block)
        if self.plan.prices is None:
            ledger.proposals[places] = REFUSE
            ledger.choices[places] = REFUSE
        else:
            choices = block.choices(ledger.prices[-1])
            ledger.proposals[places] = choices
            wanted = np.flatnonzero(choices != REFUSE)
            demands = as_dense(block.rows(block.first_rows(wanted) + choices[wanted]))
            admitted = ledger.admit_block(demands)
            choices[wanted[~admitted]] = REFUSE
            ledger.choices[places] = choices
        ledger.seen = places.stop


class _Unpacker:
    """Gives each arrival's sparse demands as a dense (k, m) array, if asked for them in order.

    It unpacks many arrivals at a time, since each call to SciPy is slow.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.first = 0  # the arrival with which `unpacked` starts
        self.unpacked = np.empty(0)

    def __getitem__(self, t: int) -> Floats:
        if t >= self.first + len(self.unpacked):
            n, k, m = self.program.n, self.program.k, self.program.m
            stop = min(n, t + 1 + BLOCK // (k * m))
            arrivals = self.program.take(slice(t, stop)).padded
            self.unpacked = arrivals.demands.toarray().reshape(-1, k, m)
            self.first = t
        return self.unpacked[t - self.first]
