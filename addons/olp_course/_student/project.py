"""The instances on which the project's policies are scored."""

from itertools import cycle

import numpy as np

from olp import examples
from olp._support.arguments import Ints, Seed
from olp.instance import Instance
from olp.lower_bound import worst_case
from olp.offline import solve
from olp.online import run
from olp.policy import Policy
from olp_course._student.borrowing import own_work

_ORDERS = 3
_DRIFTING_SEASONS = 4
_NOISY_SEASONS = 16  # a few bids decide a season with little stock or large bids, so it takes more


def arena(*, rng: Seed = None) -> dict[str, Instance]:
    """Draw one instance of each of the project's seven families.

    Sizes, stocks and the unit of money are drawn too, so prices that suit one draw do not suit
    the next.

    Parameters
    ----------
    rng : int or numpy.random.Generator, optional
        The seed of the draw.

    Returns
    -------
    dict of str to Instance
        An instance for each family. "adwords" has options.

    References
    ----------
    "worst case" is the instance of the paper's Theorem 2.

    Examples
    --------
    >>> list(arena(rng=0))
    ['uniform', 'bundles', 'heavy tails', 'knapsack', 'ties', 'adwords', 'worst case']
    """
    generator = np.random.default_rng(rng)
    n = int(generator.integers(1500, 2500))
    m = int(generator.integers(3, 7))
    share = generator.uniform(0.15, 0.25)
    instances = {
        "uniform": examples.uniform(n, m, share=share, rng=generator),
        "bundles": examples.course(n, m, round(share * n / 2), rng=generator),
        "heavy tails": Instance(generator.lognormal(0, 1, n), np.ones(n), round(share * n)),
        "knapsack": examples.knapsack(n, share * n / 2, rng=generator),
        "ties": examples.tied(n, m, kinds=6, share=share, rng=generator),
        "adwords": examples.adwords(n, m, rng=generator),
        "worst case": worst_case(3, 12 * int(generator.integers(6, 9)) ** 2, rng=generator),
    }
    return {
        family: _with_scaled_rewards(bids, generator, powers_of_ten=(-1, 2))
        for family, bids in instances.items()
    }


def score(policy: Policy, *, rng: Seed = None, own: bool = False) -> dict[str, float]:
    """A policy's fraction of the optimum on each instance of ``arena``, averaged over three orders.

    Parameters
    ----------
    policy : Policy
        The policy to score.
    rng : int or numpy.random.Generator, optional
        One seed shows every policy the same instances in the same orders.
    own : bool
        Whether to refuse a policy that runs one of `olp`'s.

    Returns
    -------
    dict of str to float
        First "score", which is the least of the fractions, and then the fraction for each family.

    Raises
    ------
    AssertionError
        If `own` is true, and the policy runs one of `olp`'s.

    Examples
    --------
    >>> import olp
    >>> 0.5 < score(olp.DLA(1 / 32), rng=0)["score"] < 1
    True
    """
    generator = np.random.default_rng(rng)
    earnings = own_work(_earnings, "runner") if own else _earnings
    fractions = {}
    for family, instance in arena(rng=generator).items():
        values = []
        for order_seed, run_seed in generator.integers(2**63, size=(_ORDERS, 2)):
            values.append(earnings(policy, instance.shuffled(rng=order_seed), run_seed))
        fractions[family] = float(np.mean(values)) / solve(instance).value
    return {"score": min(fractions.values()), **fractions}


def _earnings(policy: Policy, instance: Instance, seed: int) -> float:
    return run(policy, instance, rng=seed).value


def seasons(*, rng: Seed = None) -> dict[str, list[Instance]]:
    """Draw the instances of one round of ``compete``, each in the order in which it is sold.

    - "steady": the seven families of ``arena``, in random order.
    - "drifting": what a bundle is worth rises or falls, by a factor of 2 to 4 over the season.
    - "little stock": 2 to 5 units for about a thousand bids.
    - "rare large bids": 3 to 6 bids want most of the stock, and pay far more for each unit.

    Sizes and the unit of money are drawn afresh for each instance.

    Parameters
    ----------
    rng : int or numpy.random.Generator, optional
        The seed of the draw.

    Returns
    -------
    dict of str to list of Instance
        The instances of each of the four families.

    Examples
    --------
    >>> {family: len(instances) for family, instances in seasons(rng=0).items()}
    {'steady': 7, 'drifting': 4, 'little stock': 16, 'rare large bids': 16}
    """
    generator = np.random.default_rng(rng)
    drifts = _drifts(generator)
    steady = [bids.shuffled(rng=generator) for bids in arena(rng=generator).values()]
    drifting = [_drifting(drift, generator) for drift in drifts]
    little_stock = [
        _little_stock(units, order, generator)
        for units, order in zip(cycle([2, 3, 4, 5]), _orders(generator))
    ]
    large_bids = [
        _large_bids(how_many, order, generator)
        for how_many, order in zip(cycle([3, 4, 5, 6]), _orders(generator))
    ]
    families = {
        "steady": steady,
        "drifting": drifting,
        "little stock": little_stock,
        "rare large bids": large_bids,
    }
    return {
        family: [_with_scaled_rewards(bids, generator, powers_of_ten=(-2, 4)) for bids in instances]
        for family, instances in families.items()
    }


def _drifts(generator: np.random.Generator) -> np.ndarray:
    """Factors spread evenly from 2 to 4, of which half are turned into falls."""
    count = _DRIFTING_SEASONS
    spread = (np.arange(count) + generator.random(count)) / count  # one in each part of 0 to 1
    factors = 2 ** (1 + spread)
    directions = generator.permutation(np.resize([1, -1], count))  # -1 turns a rise into a fall
    return factors**directions


def _orders(generator: np.random.Generator) -> list[Ints]:
    """Uniformly random orders, in which each bid comes once in each part of the season.

    This is a Latin hypercube. It keeps a round from being one in which the best bids all happen
    to come early, which makes a mark much steadier than independent orders would.
    """
    sizes = generator.integers(800, 1200, _NOISY_SEASONS)
    in_turn = np.tile(np.arange(_NOISY_SEASONS), (sizes.max(), 1))  # a row for each bid
    parts = generator.permuted(in_turn, axis=1)
    times = parts + generator.random(parts.shape)
    return [np.argsort(times[:n, season]) for season, n in enumerate(sizes)]


def _drifting(drift: float, generator: np.random.Generator) -> Instance:
    n = int(generator.integers(1500, 2500))
    m = int(generator.integers(1, 4))
    demands = generator.uniform(0.1, 1, (n, m))
    unit_values = generator.uniform(0.5, 1.5, m)
    worth = demands @ unit_values * generator.lognormal(0, 0.25, n)
    trend = drift ** (np.arange(n) / n)
    return Instance(worth * trend, demands, np.full(m, n / 9))


def _little_stock(units: int, order: Ints, generator: np.random.Generator) -> Instance:
    """`order` has the number of the bid that comes at each time. Bid 0 pays the most."""
    # The rewards are a distribution's quantiles, so that only their order is luck.
    exponential = -np.log((order + 0.5) / order.size)
    rewards = exponential ** generator.uniform(0.8, 1.2)
    return Instance(rewards, np.ones(order.size), units)


def _large_bids(how_many: int, order: Ints, generator: np.random.Generator) -> Instance:
    """`order` has the number of the bid that comes at each time. The lowest numbers are large."""
    capacity = order.size // 8
    is_large = order < how_many
    large_sizes = np.floor(generator.uniform(0.8, 1, order.size) * capacity / how_many)
    sizes = np.where(is_large, large_sizes, 1)
    per_unit = np.where(is_large, 4, 1) * generator.uniform(0.7, 1, order.size)
    return Instance(sizes * per_unit, sizes, capacity)


def _with_scaled_rewards(
    bids: Instance, generator: np.random.Generator, powers_of_ten: tuple[int, int]
) -> Instance:
    """The same bids in a random unit of money, between these two powers of ten."""
    unit = 10 ** generator.uniform(*powers_of_ten)
    return Instance(unit * bids.rewards, bids.demands, bids.capacity)
