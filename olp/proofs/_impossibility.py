"""Lemma 11 and Theorem 2: what no online algorithm can do."""

import bisect
import itertools
import math
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from olp._support.arguments import Seed, count
from olp.instance import Instance
from olp.lower_bound import checked_sizes, least_loss, least_loss_of_one_pair, worst_case
from olp.offline import solve
from olp.online import run
from olp.policy import Policy
from olp.proofs._case import Case, Hypothesis
from olp.proofs._evidence import Finding, exactly, mean, number
from olp.proofs._experiment import Sampler
from olp.proofs._near_optima import hard_parameters, whole_counts
from olp.proofs._result import Result
from olp.trials import repeat

_LARGEST_K = 1000
_SIZES = (2, 8), (4, 256), (8, 2048)  # z and B
_DRAWS = 100  # of the hard instance, for a reader's policy


def lemma_11(
    *, largest: int = 400, trials: int | None = None, rng: Seed = None, n_jobs: int | None = 1
) -> Result:
    """Check that the first r ≤ k of 2k coins often leave both tails of the total open.

    A prefix is *open* if, given it, the total is at least k + √k/2 with probability 1/32 or more,
    and at most k − √k/2 likewise. It must be open with probability at least 1/5.

    Parameters
    ----------
    largest
        Every k from 2 to this is tried. It may be at most 1,000.
    trials, rng, n_jobs
        Unused, as the outcomes are counted.

    Returns
    -------
    Result
        The least chance over all k and r. The control sees 1.75k coins.

    Raises
    ------
    ValueError
        If `largest` is out of range.

    References
    ----------
    Lemma 11, in the book's repaired form.

    Examples
    --------
    >>> lemma_11(largest=10).passed
    True
    """
    largest = count("largest", largest)
    if not 2 <= largest <= _LARGEST_K:
        raise ValueError(f"largest must be between 2 and {_LARGEST_K}, not {largest}")
    open_chance = _open_chance(coins=2 * max(largest, 400))

    def case(setting: str, prefixes: Iterable[tuple[int, int]], met: bool) -> Case:
        least = min(open_chance(k, r) for k, r in prefixes)
        finding = exactly("least chance of an open prefix", least, ">=", 1 / 5)
        return Case(setting, finding, Hypothesis("r ≤ k", met))

    short = ((k, r) for k in range(2, largest + 1) for r in range(k + 1))
    long = ((k, 7 * k // 4) for k in range(100, 401))
    return Result(
        "lemma-11",
        "after at most half of 2k coins, the total can still end well above or well below k",
        cases=(case(f"every prefix, 2 ≤ k ≤ {largest}", short, met=True),),
        control=case("a prefix of 1.75k coins, k ≥ 100", long, met=False),
        repair="each tail has probability at least 1/32; the two need not be equal",
    )


def theorem_2(
    *,
    z: int | None = None,
    capacity: int | None = None,
    policy: Policy | None = None,
    trials: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = 1,
) -> Result:
    """Check that every online algorithm loses √(zB)/640 on average on the hard instance.

    The optimum is at most 7B, so that is a fraction √(log₂ m / B)/4480 of it or more.

    Parameters
    ----------
    z, capacity
        The size of the instance, as in `olp.worst_case`. By default there are three sizes, of
        which a `policy` meets the two smaller.
    policy
        A policy to run, with fresh coins and a fresh order in each trial. By default the check
        computes the loss of the best online algorithm, which is `olp.least_loss`.
    trials
        The number of instances that `policy` meets at each size, by default 100.
    rng, n_jobs
        As in `olp.repeat`.

    Returns
    -------
    Result
        A case for each size. For a `policy`, the note gives the best algorithm's loss. The control
        is the best algorithm on an instance with no bids of 2.

    Raises
    ------
    ValueError
        If only one of `z` and `capacity` is given, or there is no instance of that size.
    TypeError
        If `policy` is not an `olp.Policy`.

    References
    ----------
    Theorem 2, with the book's constant.

    Examples
    --------
    >>> import olp
    >>> round(theorem_2(z=2, capacity=8).measured, 3)
    0.444
    >>> theorem_2(z=2, capacity=8, policy=olp.OLA(1 / 4), trials=20, rng=0).verdict
    'holds'
    """
    if not isinstance(policy, Policy | None):
        raise TypeError(f"policy must be an olp.Policy such as olp.DLA(1 / 32), not {policy!r}")
    if z is not None and capacity is not None:
        sizes = [(z, capacity)]
    elif z is None and capacity is None:
        sizes = list(_SIZES if policy is None else _SIZES[:2])
    else:
        raise ValueError("pass both z and capacity, or neither")

    least_losses = [least_loss(*size) for size in sizes]
    if policy is None:
        findings = [_best_loss(*size, loss) for size, loss in zip(sizes, least_losses, strict=True)]
        note = ""
    else:
        sampler = Sampler(trials, 1, rng, n_jobs)
        findings = [_loss_of_policy(policy, *size, sampler) for size in sizes]
        note = f"the best online algorithm loses {' and '.join(map(number, least_losses))}"
    cases = tuple(_case(*size, finding) for size, finding in zip(sizes, findings, strict=True))
    return Result(
        "theorem-2",
        "every online algorithm loses a fraction in proportion to √(log m / B) on some instance",
        cases,
        control=_without_twos(*sizes[-1]),
        repair="the fraction is capped, min{1, √(log m / B)}; the constant is the book's",
        note=note,
    )


def _open_chance(coins: int) -> Callable[[int, int], float]:
    """The function from (k, r) to the chance that the prefix is open, for 2k ≤ `coins`."""
    # fewer[n][j] counts the outcomes of n coins with under j heads. It follows Pascal's rule.
    fewer = [[0, 1]]
    for n in range(coins):
        last_row = [*fewer[n], 2**n]
        fewer.append([0, *(left + right for left, right in itertools.pairwise(last_row))])
    # reach[n] is the most heads that n coins reach or pass with probability at least 1/32.
    reach = [bisect.bisect_right(row, 31 * 2**n // 32) - 1 for n, row in enumerate(fewer)]

    def chance(k: int, r: int) -> float:
        upper_tail = k + math.ceil(math.sqrt(k) / 2)
        # The upper tail needs this many heads in the prefix, and the lower as many tails.
        least_heads = max(0, upper_tail - reach[2 * k - r])
        if 2 * least_heads > r:
            return 0.0
        closed = 2 * fewer[r][least_heads]
        return (2**r - closed) / 2**r

    return chance


def _bound(z: int, capacity: int) -> float:
    return math.sqrt(z * capacity) / 640


def _case(z: int, capacity: int, finding: Finding, setting: str = "") -> Case:
    setting = setting or f"m = {2**z:,}, B = {capacity:,}"
    return Case(setting, finding, whole_counts(z, capacity), hard_parameters(z, capacity))


def _best_loss(z: int, capacity: int, loss: float) -> Finding:
    return exactly("least expected loss", loss, ">=", _bound(z, capacity))


def _without_twos(z: int, capacity: int) -> Case:
    _, places, _ = checked_sizes(z, capacity)
    loss = round(z * least_loss_of_one_pair(places, twos=0), 9)
    return _case(z, capacity, _best_loss(z, capacity, loss), "no bids of 2")


def _loss_of_policy(policy: Policy, z: int, capacity: int, sampler: Sampler) -> Finding:
    measure = partial(_loss_on_fresh_instance, policy, z, capacity)
    unused = Instance([1], [1], 1)  # `repeat` must shuffle something
    trials = sampler.trials or _DRAWS
    losses = repeat(measure, unused, trials=trials, rng=sampler.rng, n_jobs=sampler.n_jobs)
    quantity = f"mean loss of {policy!r}"
    return mean(quantity, losses, ">=", _bound(z, capacity), largest=7 * capacity)


def _loss_on_fresh_instance(
    policy: Policy, z: int, capacity: int, _: Instance, rng: np.random.Generator
) -> float:
    instance = worst_case(z, capacity, rng=rng)
    return solve(instance).value - run(policy, instance, rng=rng).value
