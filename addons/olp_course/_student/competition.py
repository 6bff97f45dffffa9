"""The project's mark: a policy beside reference policies, on the same instances and orders."""

import copy
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from olp._support.arguments import Seed, count
from olp._support.intervals import margin
from olp.instance import Instance
from olp.offline import solve
from olp.online import run
from olp.policy import Past, Plan, Policy, paced_capacity
from olp_course._student.borrowing import BorrowedWork, own_work
from olp_course._student.checks import Credit, describe
from olp_course._student.project import seasons

_SECONDS = 25  # with the reference policies, well inside the minute that a test may take
_ABOVE_LUCK = 1.2  # a fixed price learns nothing, yet can beat first come, first served
_PASS = 0.6


@dataclass(frozen=True)
class _Reference(Policy):
    """Marks are measured against these, so they must not move as `olp.related` improves."""

    learns: bool  # it re-solves after every 100 arrivals; if not, it is first come, first served

    def plan(self, past: Past) -> Plan:
        if not (self.learns and past.remaining.any()):
            return Plan(np.zeros(past.m), past.n)
        if not past.seen:
            return Plan(None, 100)
        return Plan(past.solve(paced_capacity(past, past.seen)).prices, past.seen + 100)


@dataclass(frozen=True)
class _Match:
    family: str
    bids: Instance
    optimum: float
    seed: int

    def share(self, policy: Policy) -> float:
        return run(copy.deepcopy(policy), self.bids, rng=self.seed).value / self.optimum

    @cached_property
    def references(self) -> tuple[float, float]:
        return self.share(_Reference(learns=False)), self.share(_Reference(learns=True))


Played = Sequence[tuple[_Match, float]]  # each season, with the share earned in it


def compete(policy: Policy, *, rng: Seed = None, rounds: int = 8, graded: bool = False) -> Credit:
    """Score a policy on `rounds` draws of ``seasons``, and work out the credit that it earns.

    The score is the share of the optimum, averaged within each family and then over the four. One
    seed shows every policy the same instances in the same orders. Credit rises in straight lines
    through three scores that are measured on them too:

    - none at a fifth more than first come, first served earns;
    - 60% at what plain re-solving earns, with new prices after every 100 arrivals;
    - all at halfway from that to the optimum.

    The result's ``scores`` are the score, the half-width of its 95% interval, and the four shares.

    With ``graded=True``, a policy that runs one of ``olp``'s is refused, and a run that raises an
    error earns nothing. Play stops after 25 seconds of processor time: a policy that is cut short
    is marked on the instances that it has played, and has no ``scores``.

    Examples
    --------
    >>> import olp
    >>> 0 < compete(olp.DLA(1 / 128), rng=0, rounds=1).fraction < 0.6
    True
    """
    if not isinstance(policy, Policy):
        raise TypeError(f"policy must be an olp.Policy such as MyPolicy(), not {policy!r}")
    seeds = np.random.default_rng(rng).integers(2**63, size=count("rounds", rounds)).tolist()
    drawn = [season for seed in seeds for season in _round(seed)]
    size = len(drawn) // rounds
    errors: list[str] = []
    shares = _graded(policy, drawn, size, errors) if graded else (s.share(policy) for s in drawn)
    played = list(zip(drawn, shares, strict=False))

    score, families = _score(played), _by_family(played)
    first_come, resolving = (_score([(s, s.references[i]) for s, _ in played]) for i in (0, 1))
    # On a handful of instances, luck can put the two references the wrong way round.
    levels = min(_ABOVE_LUCK * first_come, 0.9 * resolving), resolving, (1 + resolving) / 2
    fraction = float(np.interp(score, levels, [0, _PASS, 1]))
    message = (
        f"The score is {score:.3f}. Credit starts at {levels[0]:.3f}, is {_PASS:.0%} at "
        f"{levels[1]:.3f} and is full at {levels[2]:.3f}. "
        f"The weakest family is {min(families, key=families.__getitem__)}."
    )
    if errors:
        message += f" An error cost {len(errors)} of the runs. The first was on {errors[0]}"
    if len(played) < len(drawn):
        message += f" There was time for {len(played)} of {len(drawn)} runs: too few to be ranked."
        return Credit(fraction, message)
    scores = [_score(played[start : start + size]) for start in range(0, len(played), size)]
    return Credit(fraction, message, {"score": score, "margin": margin(scores), **families}, scores)


def _graded(policy: Policy, drawn: list[_Match], size: int, errors: list[str]) -> Iterator[float]:
    """Shares, while time lasts.

    The first run of each family is neither timed nor watched for borrowed work, so that a policy
    can compile in peace. Watching is slow, and stops after `size` runs, which hold every kind.
    """
    families, deadline = len({season.family for season in drawn}), np.inf
    for number, season in enumerate(drawn):
        if number == families:
            deadline = time.process_time() + _SECONDS
        if time.process_time() > deadline:
            return
        watched = families <= number < families + size
        try:
            yield (own_work(season.share, "runner") if watched else season.share)(policy)
        except (BorrowedWork, NotImplementedError):
            raise
        except Exception as error:
            shape = f"m = {season.bids.m} and k = {season.bids.k}"
            errors.append(f"{season.family}, with {shape}. {describe(error)}")
            yield 0


@lru_cache(maxsize=16)
def _round(seed: int) -> list[_Match]:
    """The families take turns, so that a round which is cut short is still a fair sample."""
    generator = np.random.default_rng(seed)
    turns = [
        (i / len(drawn), _Match(family, bids, solve(bids).value, int(generator.integers(2**63))))
        for family, drawn in seasons(rng=generator).items()
        for i, bids in enumerate(drawn)
    ]
    return [season for _, season in sorted(turns, key=lambda turn: turn[0])]


def _by_family(played: Played) -> dict[str, float]:
    shares: dict[str, list[float]] = {}
    for season, share in played:
        shares.setdefault(season.family, []).append(share)
    return {family: float(np.mean(shares[family])) for family in shares}


def _score(played: Played) -> float:
    return float(np.mean(list(_by_family(played).values())))
