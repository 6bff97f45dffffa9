"""The way of one bid, which `olp.run` and `olp.Seller` share.

Its rewards get their noise. If the policy's plan has run out, `replan` asks for another. Then
`decide_one` applies the plan, passes the result through the capacity guard, and records it.
"""

from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from olp._runner.ledger import Ledger
from olp._solver.program import REFUSE, Program, choice
from olp._support.arguments import Floats, Seed, floats, per_resource, streams
from olp._support.tolerances import LEAST_NOISE
from olp._support.warning import warn
from olp.instance import wrap
from olp.policy import Past, Plan, Policy

_WHOLE_NUMBER = (int, np.integer, Integral)  # the last alone would do, but is slow to test for


class Runner:
    """One run of a policy on n arrivals.

    The policy is given only `past`. That holds no reference to the runner, so the policy cannot
    reach the arrivals that are still to come.
    """

    def __init__(self, policy: Policy, ledger: Ledger, n: int, noise: float, rng: Seed) -> None:
        if not isinstance(policy, Policy):
            raise TypeError(f"policy must be an olp.Policy such as olp.DLA(1 / 32), not {policy!r}")
        self.policy = policy
        self.policy_name = type(policy).__name__
        # `Policy.validate` itself does nothing, so it need not be called.
        self.must_validate = getattr(policy.validate, "__func__", None) is not Policy.validate
        self.noise = _checked_noise(noise)
        self.noise_seed, policy_seed = streams(rng, 2)
        self.n = n
        self.ledger = ledger
        self.past = Past(ledger, n, policy_seed)
        self.plan = Plan(None, until=0)

    def noise_factors(self, first: int, count: int) -> Floats:
        """1 + noise·U for each option of `count` arrivals from `first` on.

        They depend only on the seed and the arrival's place, however often they are asked for.
        """
        k = self.ledger.arrivals.k
        bits = np.random.PCG64(self.noise_seed).advance(first * k)
        return 1 + self.noise * np.random.Generator(bits).random((count, k))

    def replan(self) -> None:
        """Ask the policy for a plan, check it, and post its prices and its limit."""
        ledger = self.ledger
        plan = self.policy.plan(self.past)
        if not isinstance(plan, Plan):
            raise TypeError(
                f"{self.policy_name}.plan must return an olp.Plan, not {type(plan).__name__}"
            )
        if not isinstance(plan.until, _WHOLE_NUMBER) or plan.until <= ledger.seen:
            raise ValueError(
                f"{self.policy_name}.plan: until must be a whole number above the {ledger.seen:,} "
                f"arrivals already seen, not {plan.until!r}"
            )
        if plan.limit is not None:
            ledger.set_limit(self._per_resource("limit", plan.limit))
        else:
            ledger.lift_limit()
        if plan.prices is not None:
            ledger.prices.append(self._per_resource("prices", plan.prices))
            ledger.price_times.append(ledger.seen)
        self.plan = plan

    def validate(self, arrivals: Program) -> None:
        """Call `Policy.validate` on copies, since a view's `.base` would expose later arrivals."""
        rewards = arrivals.rewards.copy()
        demands = arrivals.demands.copy()
        self.policy.validate(wrap(replace(arrivals, rewards=rewards, demands=demands)))

    def decide_one(self, rewards: Floats, demands: Floats) -> int:
        """The option that an arrival gets, or `REFUSE`. Its rewards have their noise already."""
        ledger = self.ledger
        t = ledger.seen
        ledger.arrivals.write_one(t, rewards, demands)

        plan = self.plan
        if plan.ask:
            proposal = self._ask_policy(rewards, demands)
        elif plan.prices is None:
            proposal = REFUSE
        else:
            costs = demands.dot(ledger.prices[-1])
            proposal = choice(rewards.tolist(), costs.tolist())

        chosen = REFUSE
        if proposal != REFUSE and ledger.admit_one(demands[proposal]):
            chosen = proposal

        ledger.proposals[t] = proposal
        ledger.choices[t] = chosen
        ledger.seen = t + 1
        return chosen

    def _ask_policy(self, rewards: Floats, demands: Floats) -> int:
        self.ledger.asking = True
        # The policy gets copies, as in `validate`. It may keep them or change them.
        option = self.policy.choose(self.past, rewards.copy(), demands.copy())
        self.ledger.asking = False
        if option is None:
            return REFUSE
        is_whole = isinstance(option, _WHOLE_NUMBER) and type(option) is not bool
        if not (is_whole and 0 <= option < len(rewards)):
            raise ValueError(
                f"{self.policy_name}.choose must return None to refuse, or the index of an option "
                f"from 0 to {len(rewards) - 1}, not {option!r}"
            )
        return int(option) if rewards[option] >= 0 else REFUSE

    def _per_resource(self, field: str, values: Any) -> Floats:
        name = f"{self.policy_name}.plan: {field}"
        return per_resource(name, values, self.ledger.m, self.ledger.resources)


def _checked_noise(noise: float) -> float:
    if np.ndim(noise) > 0:
        raise ValueError(f"noise must be one number, not {noise!r}")
    noise = float(floats("noise", noise))
    if 0 < noise < LEAST_NOISE:
        warn(
            f"noise={noise:g} is too small to break ties in floating point, so equal bids may be "
            f"oversold or all refused: use at least {LEAST_NOISE:g}"
        )
    return noise
