"""The project's mark: a policy beside reference policies, on the same instances and orders."""

import copy
import time
from collections import defaultdict
from collections.abc import Sequence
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
# Credit starts at this multiple of what first come, first served earns, since even a fixed price,
# which learns nothing, can beat that.
_TIMES_FIRST_COME = 1.2
_TIMES_RESOLVING = 0.9  # but no higher than this multiple of what re-solving earns
_RESOLVING_CREDIT = 0.6
_SOLVE_EVERY = 100


# Marks are measured against these two, so they must not move as `olp.related` improves.
class _FirstCome(Policy):
    def plan(self, past: Past) -> Plan:
        return Plan(np.zeros(past.m), past.n)


class _Resolving(Policy):
    def plan(self, past: Past) -> Plan:
        if not past.remaining.any():
            return Plan(np.zeros(past.m), past.n)
        if not past.seen:
            return Plan(None, _SOLVE_EVERY)
        prices = past.solve(paced_capacity(past, past.seen)).prices
        return Plan(prices, past.seen + _SOLVE_EVERY)


@dataclass(frozen=True)
class _Season:
    """One instance, in the order and with the seed that every policy gets."""

    family: str
    bids: Instance
    optimum: float
    seed: int

    def fraction(self, policy: Policy) -> float:
        return run(copy.deepcopy(policy), self.bids, rng=self.seed).value / self.optimum

    @cached_property
    def first_come_fraction(self) -> float:
        return self.fraction(_FirstCome())

    @cached_property
    def resolving_fraction(self) -> float:
        return self.fraction(_Resolving())


def compete(policy: Policy, *, rng: Seed = None, rounds: int = 8, graded: bool = False) -> Credit:
    """Score a policy on several draws of `seasons`, and work out the credit that it earns.

    The score is the fraction of the optimum, averaged within each family and then over the four.
    Credit rises in straight lines through three scores that are measured on the same instances:

    - none at a fifth more than first come, first served earns;
    - 60% at what plain re-solving earns, with new prices after every 100 arrivals;
    - all at halfway from that to the optimum.

    Parameters
    ----------
    policy : Policy
        The policy to score. Each run gets a fresh copy.
    rng : int or numpy.random.Generator, optional
        One seed shows every policy the same instances in the same orders.
    rounds : int
        How many times to draw `seasons`.
    graded : bool
        Whether to play as the grader does. A policy that runs one of `olp`'s is then refused, and
        a run that raises an error earns nothing. Play stops after 25 seconds of processor time.

    Returns
    -------
    Credit
        Its ``scores`` are the score, the half-width of its 95% interval, and the fraction in each
        family. Its ``rounds`` are the score in each round. A policy that runs out of time is
        marked on the instances that it has played, and has neither.

    Raises
    ------
    TypeError
        If `policy` is not a `Policy`.
    AssertionError
        If `graded` is true, and the policy runs one of `olp`'s.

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
    round_size = len(drawn) // rounds

    if graded:
        fractions, errors = _play_graded(policy, drawn, round_size)
    else:
        fractions = [season.fraction(policy) for season in drawn]
        errors = []
    played = drawn[: len(fractions)]

    credit, message = _credit_and_message(played, fractions)
    if errors:
        message += f" An error cost {len(errors)} of the runs. The first was on {errors[0]}"
    if len(played) < len(drawn):
        message += f" There was time for {len(played)} of {len(drawn)} runs: too few to be ranked."
        return Credit(credit, message)

    each_round = [slice(start, start + round_size) for start in range(0, len(drawn), round_size)]
    round_scores = [_score(drawn[part], fractions[part]) for part in each_round]
    scores = {
        "score": _score(drawn, fractions),
        "margin": margin(round_scores),
        **_by_family(drawn, fractions),
    }
    return Credit(credit, message, scores, round_scores)


def _credit_and_message(played: Sequence[_Season], fractions: Sequence[float]) -> tuple[float, str]:
    """The credit for these fractions of the optimum, and how it was worked out."""
    score = _score(played, fractions)
    no_credit, resolving, full_credit = _levels(played)
    credit = np.interp(score, [no_credit, resolving, full_credit], [0, _RESOLVING_CREDIT, 1])
    families = _by_family(played, fractions)
    weakest = min(families, key=lambda family: families[family])
    message = (
        f"The score is {score:.3f}. Credit starts at {no_credit:.3f}, "
        f"is {_RESOLVING_CREDIT:.0%} at {resolving:.3f} and is full at {full_credit:.3f}. "
        f"The weakest family is {weakest}."
    )
    return float(credit), message


def _levels(played: Sequence[_Season]) -> tuple[float, float, float]:
    """The score at which credit starts, the score of re-solving, and the score for full credit."""
    first_come = _score(played, [season.first_come_fraction for season in played])
    resolving = _score(played, [season.resolving_fraction for season in played])
    # On a handful of instances, luck can put the two references the wrong way round.
    no_credit = min(_TIMES_FIRST_COME * first_come, _TIMES_RESOLVING * resolving)
    full_credit = (1 + resolving) / 2
    return no_credit, resolving, full_credit


def _play_graded(
    policy: Policy, drawn: Sequence[_Season], round_size: int
) -> tuple[list[float], list[str]]:
    """The policy's fraction in each season, while time lasts, and the errors that it raised.

    The first run of each family is a warm-up, in which a policy can compile: it is neither timed
    nor watched for borrowed work. Watching is slow, so it then lasts for one round's worth of runs.
    """
    warm_up = len({season.family for season in drawn})
    deadline = np.inf
    fractions: list[float] = []
    errors: list[str] = []
    for number, season in enumerate(drawn):
        if number == warm_up:
            deadline = time.process_time() + _SECONDS
        if time.process_time() > deadline:
            break
        is_watched = warm_up <= number < warm_up + round_size
        play = own_work(season.fraction, "runner") if is_watched else season.fraction
        try:
            fractions.append(play(policy))
        except (BorrowedWork, NotImplementedError):
            raise
        except Exception as error:
            shape = f"m = {season.bids.m} and k = {season.bids.k}"
            errors.append(f"{season.family}, with {shape}. {describe(error)}")
            fractions.append(0)
    return fractions, errors


@lru_cache(maxsize=16)
def _round(seed: int) -> list[_Season]:
    """One draw of `seasons`, in the order of play.

    Each family is spread evenly over the round, so that one cut short is still a fair sample.
    """
    generator = np.random.default_rng(seed)
    schedule = []
    for family, instances in seasons(rng=generator).items():
        for position, bids in enumerate(instances):
            run_seed = int(generator.integers(2**63))
            when = position / len(instances)  # as a fraction of the round
            schedule.append((when, _Season(family, bids, solve(bids).value, run_seed)))
    schedule.sort(key=lambda pair: pair[0])
    return [season for _, season in schedule]


def _by_family(played: Sequence[_Season], fractions: Sequence[float]) -> dict[str, float]:
    grouped = defaultdict(list)
    for season, fraction in zip(played, fractions, strict=True):
        grouped[season.family].append(fraction)
    return {family: float(np.mean(its_fractions)) for family, its_fractions in grouped.items()}


def _score(played: Sequence[_Season], fractions: Sequence[float]) -> float:
    return float(np.mean(list(_by_family(played, fractions).values())))
