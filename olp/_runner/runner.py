"""The loop: ask the policy for a plan when one is due, apply it, guard capacity, and record.

`decide_one` is the whole way of one bid. `decide_block` does the same for many at once.
"""

import warnings
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from olp._runner.ledger import Ledger
from olp._solver.program import BLOCK, REFUSE, Program, as_dense, choice
from olp._support.arguments import Floats, Seed, floats, one_arrival, per_resource, streams
from olp._support.labels import resource_labels
from olp._support.tolerances import LEAST_NOISE
from olp.instance import wrap
from olp.policy import Past, Plan, Policy

_FEW = 12  # arrivals under one plan; fewer are decided faster one by one
_DRAWS = 256  # arrivals whose noise `receive` draws at a time
_WHOLE = (int, np.integer, Integral)  # the last alone would do, slowly


class Runner:
    """One run of a policy on n arrivals like those of `like`. `past` has no way back to it."""

    def __init__(self, policy: Policy, like: Program, n: int, noise: float, rng: Seed) -> None:
        if not isinstance(policy, Policy):
            raise TypeError(f"policy must be an olp.Policy such as olp.DLA(1 / 32), not {policy!r}")
        self.policy, self.name, self.noise = policy, type(policy).__name__, _checked(noise)
        self.validates = getattr(policy.validate, "__func__", None) is not Policy.validate
        self.like, self.seeds = like, streams(rng, 2)
        self.open(like, n)

    def open(self, like: Program, n: int) -> None:
        self.noise_rng, policy_rng = map(np.random.default_rng, self.seeds)
        self.ledger, self.plan, self.drawn, self.earned = Ledger(like, n), Plan(None, 0), 0, 0.0
        self.past = Past(self.ledger, n, policy_rng)

    def decide_one(self, rewards: Floats, demands: Floats) -> int:
        """The option that an arrival gets, or `REFUSE`. Its rewards have their noise already."""
        ledger, t = self.ledger, self.ledger.seen
        ledger.arrivals.write_one(t, rewards, demands)
        if self.plan.ask:
            proposal = self.ask(rewards, demands)
        elif self.plan.prices is None:
            proposal = REFUSE
        else:
            proposal = choice(rewards.tolist(), demands.dot(ledger.prices[-1]).tolist())
        chosen = proposal if proposal != REFUSE and ledger.admit_one(demands[proposal]) else REFUSE
        ledger.proposals[t], ledger.choices[t], ledger.seen = proposal, chosen, t + 1
        return chosen

    def decide_block(self, block: Program) -> None:
        ledger, first, stop = self.ledger, self.ledger.seen, self.ledger.seen + block.n
        ledger.arrivals.write(first, block)
        if self.plan.prices is None:
            ledger.proposals[first:stop] = ledger.choices[first:stop] = REFUSE
        else:
            ledger.proposals[first:stop] = choices = block.choices(ledger.prices[-1])
            (wanted,) = (choices != REFUSE).nonzero()
            demands = as_dense(block.rows(wanted * block.k + choices[wanted]))
            choices[wanted[~ledger.admit(demands)]] = REFUSE
            ledger.choices[first:stop] = choices
        ledger.seen = stop

    def work_through(self, program: Program) -> None:
        """For `run`: decide a whole instance, in blocks wherever one plan covers many arrivals."""
        ledger, n, k, m = self.ledger, program.n, program.k, program.m
        if getattr(self.policy.validate, "memoryless", False):
            self.policy.validate(wrap(program))
            self.validates = False
        ledger.reserve(n)
        longest = max(1, BLOCK // (2 + (k * m if program.dense else k + m)))
        for first in range(0, n, longest):
            true = program.take(slice(first, min(first + longest, n)))
            noisy = replace(true, rewards=true.rewards * self.noise_factors(true.rewards.shape))
            size = true.n
            singles = true.demands.reshape(size, k, m) if true.dense else _Unpacked(true)
            while (t := ledger.seen - first) < size:
                plan = self.plan if self.plan.until > ledger.seen else self.replan()
                in_block = plan.until >= ledger.seen + _FEW and not plan.ask
                stop = min(plan.until - first, size) if in_block else t + 1
                if self.validates:
                    self.validate(true.take(slice(t, stop)))
                if in_block:
                    self.decide_block(noisy if stop - t == size else noisy.take(slice(t, stop)))
                else:
                    self.decide_one(noisy.rewards[t], singles[t])

    def receive(self, reward: Any, demand: Any) -> int:
        """For `Seller`: check and decide one arrival. If that fails, it is as if it never came."""
        ledger, t, n = self.ledger, self.ledger.seen, self.past.n
        if t == n:
            raise ValueError(f"more arrivals than n = {n:,}, the number that was announced")
        k = ledger.arrivals.k if t else None
        rewards, demands = one_arrival(reward, demand, k, ledger.m, ledger.resources)
        flat, rewards = rewards.ndim == 0, rewards.reshape(-1)
        if t == 0:  # it fixes k, whether the past is kept sparse, and perhaps the resources' names
            names = ledger.resources or (resource_labels(demand) if ledger.m > 1 else None)
            stored = demand if hasattr(demand, "tocsr") else demands
            self.open(Program(rewards[None], stored, ledger.capacity, flat, names), n)
            ledger = self.ledger
        if t == self.drawn:
            ledger.reserve(min(t + _DRAWS, n))
            self.factors, self.drawn = self.noise_factors((_DRAWS, rewards.size)), t + _DRAWS
        try:
            if self.plan.until <= t:
                self.replan()
            if self.validates:
                arrival = Program(rewards[None], demands, ledger.capacity, flat, ledger.resources)
                self.validate(arrival)
            chosen = self.decide_one(rewards * self.factors[t % _DRAWS], demands)
        except Exception:
            ledger.resolvers.pop("allot", None)  # it may hold the arrival that failed
            if t == 0:
                self.open(self.like, n)
            raise
        if chosen != REFUSE:
            self.earned += rewards.item(chosen)
        return chosen

    def noise_factors(self, shape: tuple[int, ...]) -> Floats:
        return 1 + self.noise * self.noise_rng.random(shape)

    def validate(self, arrivals: Program) -> None:
        # Copies, because a view would lead the policy to the rest.
        rewards, demands = arrivals.rewards.copy(), arrivals.demands.copy()
        self.policy.validate(wrap(replace(arrivals, rewards=rewards, demands=demands)))

    def replan(self) -> Plan:
        ledger, plan = self.ledger, self.policy.plan(self.past)
        if not isinstance(plan, Plan):
            raise TypeError(f"{self.name}.plan must return an olp.Plan, not {type(plan).__name__}")
        if not isinstance(plan.until, _WHOLE) or plan.until <= ledger.seen:
            raise ValueError(
                f"{self.name}.plan: until must be a whole number above the {ledger.seen:,} "
                f"arrivals already seen, not {plan.until!r}"
            )
        ledger.restrict(None if plan.limit is None else self.checked("limit", plan.limit))
        if plan.prices is not None:
            ledger.prices.append(self.checked("prices", plan.prices))
            ledger.price_times.append(ledger.seen)
        self.plan = plan
        return plan

    def checked(self, name: str, values: Any) -> Floats:
        ledger = self.ledger
        return per_resource(f"{self.name}.plan: {name}", values, ledger.m, ledger.resources)

    def ask(self, rewards: Floats, demands: Floats) -> int:
        self.ledger.asking = True
        try:
            # Copies, which the policy may keep or change, and which lead to no other arrival.
            option = self.policy.choose(self.past, rewards.copy(), demands.copy())
        finally:
            self.ledger.asking = False
        if option is None:
            return REFUSE
        if type(option) is bool or not isinstance(option, _WHOLE) or not 0 <= option < len(rewards):
            raise ValueError(
                f"{self.name}.choose must return None to refuse, or the index of an option from 0 "
                f"to {len(rewards) - 1}, not {option!r}"
            )
        return int(option) if rewards[option] >= 0 else REFUSE


class _Unpacked:
    """Sparse demands as dense (k, m) arrays, asked for in order and unpacked many at a time."""

    def __init__(self, program: Program) -> None:
        self.program, self.first, self.piece = program, 0, np.empty(0)

    def __getitem__(self, t: int) -> Floats:
        if t >= self.first + len(self.piece):
            n, k, m = self.program.n, self.program.k, self.program.m
            piece = self.program.take(slice(t, min(n, t + 1 + BLOCK // (k * m))))
            self.first, self.piece = t, piece.demands.toarray().reshape(-1, k, m)
        return self.piece[t - self.first]


def _checked(noise: float) -> float:
    if np.ndim(noise):
        raise ValueError(f"noise must be one number, not {noise!r}")
    noise = float(floats("noise", noise))
    if 0 < noise < LEAST_NOISE:
        warnings.warn(
            f"noise={noise:g} is too small to break ties in floating point, so equal bids may be "
            f"oversold or all refused: use at least {LEAST_NOISE:g}",
            stacklevel=4,
        )
    return noise
