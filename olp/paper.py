"""Agrawal, Wang and Ye's algorithms for online linear programming, in one file.

Bid t offers a reward πₜ for a bundle aₜ of m resources, whose capacities are b. The n
bids come in random order, and each is accepted or refused at once. The idea: solve the
program on the bids seen so far, and charge its shadow prices to those that follow.

                  one bid an arrival    k options an arrival, at most one taken
    rewards   π   shape (n,)            (n, k)
    demands   a   (n, m)                (n, k, m)
    capacity  b   (m,)                  (m,)
    decisions x   (n,)                  (n, k)

This file needs only NumPy and SciPy. Copy it anywhere, and run: python paper.py
"""

import math
import warnings
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

__all__ = ["add_noise", "capacity_guard", "dla", "ola", "price_rule", "solve", "worst_case"]

Array = np.ndarray
Seed = int | np.random.Generator | None

_ROUNDING = 1e-12  # a relative difference this small is the computer's, not the bids'


def solve(rewards: Array, demands: Array, capacity: Array) -> tuple[Array, Array]:
    """The offline program: an optimal x, and a shadow price for each resource.

    maximise Σ πₜxₜ   subject to   Σ aₜxₜ ≤ b,   0 ≤ xₜ ≤ 1
    """
    rewards, demands, capacity = _checked(rewards, demands, capacity)
    n, m = len(rewards), len(capacity)
    rows = demands.reshape(-1, m).T

    # The solver's tolerances are absolute, so give it numbers of about 1.
    money = _unit(rewards)
    units = np.array([_unit(row) for row in rows])
    rows = rows / units[:, None]
    limits = capacity / units  # Σ aₜxₜ ≤ b

    if rewards.ndim == 2:  # with options, also Σⱼ xₜⱼ ≤ 1 for each arrival t
        one_each = sparse.kron(sparse.eye(n), np.ones(rewards.shape[1]))
        rows = sparse.vstack([rows, one_each])
        limits = np.append(limits, np.ones(n))

    best = linprog(-rewards.ravel() / money, rows, limits, bounds=(0, 1))  # minimises
    if not best.success:
        raise ArithmeticError(best.message)
    x = best.x.reshape(rewards.shape) + 0.0  # adding 0 turns −0 into 0
    prices = np.abs(best.ineqlin.marginals[:m])  # if many are optimal, any will do
    return x, prices * money / units


def price_rule(rewards: Array, demands: Array, prices: Array) -> Array:
    """x(p): want each bid that offers more than its bundle costs. A tie is refused."""
    rewards, demands, prices = _checked(rewards, demands, prices)
    surplus = rewards - demands @ prices  # πₜ − p·aₜ
    wanted = surplus > _ROUNDING * abs(rewards)  # πₜ > p·aₜ
    if rewards.ndim == 2:  # with options, only the first of largest surplus
        largest = surplus.max(axis=1, keepdims=True)
        wanted &= surplus >= largest - _ROUNDING * abs(rewards)
        wanted &= wanted.cumsum(axis=1) == 1
    return wanted


def capacity_guard(wanted: Array, demands: Array, capacity: Array) -> Array:
    """Go through the wanted bids in order of arrival, and accept each that fits."""
    wanted, demands, capacity = _checked(wanted, demands, capacity)
    x = np.zeros(wanted.shape, bool)
    used = np.zeros(len(capacity))
    for bid in zip(*wanted.nonzero(), strict=True):
        if all(used + demands[bid] <= capacity * (1 + _ROUNDING)):  # Σ aₜxₜ ≤ b
            x[bid] = True
            used += demands[bid]
    return x


def ola(rewards: Array, demands: Array, capacity: Array, epsilon: float) -> Array:
    """One-time learning: prices from the first εn bids decide all the rest."""
    rewards, demands, capacity = _checked(rewards, demands, capacity)
    n = len(rewards)
    wanted = np.zeros(rewards.shape, bool)
    s = _sample_size(epsilon, n)  # s = ⌈εn⌉ bids are refused
    share = (1 - epsilon) * s / n  # (1 − ε) ρ
    _, prices = solve(rewards[:s], demands[:s], share * capacity)  # p̂
    wanted[s:] = price_rule(rewards[s:], demands[s:], prices)  # xₜ(p̂)
    return capacity_guard(wanted, demands, capacity)


def dla(rewards: Array, demands: Array, capacity: Array, epsilon: float) -> Array:
    """Dynamic learning: prices from the first ℓ bids decide the next ℓ."""
    rewards, demands, capacity = _checked(rewards, demands, capacity)
    n = len(rewards)
    wanted = np.zeros(rewards.shape, bool)
    seen = _sample_size(epsilon, n)  # ℓ = ⌈εn⌉ bids are refused
    while seen < n:
        past = slice(0, seen)
        phase = slice(seen, 2 * seen)
        shrink = epsilon * math.sqrt(n / seen)  # h = ε √(n/ℓ)
        share = (1 - shrink) * seen / n  # (1 − h) ℓ/n
        _, prices = solve(rewards[past], demands[past], share * capacity)  # p̂
        wanted[phase] = price_rule(rewards[phase], demands[phase], prices)  # xₜ(p̂)
        seen *= 2  # ℓ doubles
    return capacity_guard(wanted, demands, capacity)


def add_noise(rewards: Array, size: float = 1e-4, rng: Seed = None) -> Array:
    """Break ties: where bids are equal, a price can only want them all or none."""
    uniform = np.random.default_rng(rng).random(np.shape(rewards))  # Uₜ
    return rewards * (1 + size * uniform)  # πₜ (1 + ηUₜ)


def worst_case(z: int, capacity: int, rng: Seed = None) -> tuple[Array, Array, Array]:
    """Theorem 2's bids for m = 2ᶻ resources, in random order. B must be 4zτ²."""
    twos = math.isqrt(int(capacity) // (4 * z)) if min(z, capacity) >= 1 else 0  # τ
    if twos == 0 or capacity != 4 * z * twos**2:
        raise ValueError("z must be at least 1, and capacity 4z times a square")
    rng = np.random.default_rng(rng)
    places = 4 * twos**2  # K = B/z
    bids = []
    for i in range(z):
        v = (np.arange(2**z) >> i) & 1  # vᵢ: the resources whose number has bit i set
        w = 1 - v  # wᵢ: all the others
        bids += [(4, v)] * places  # K bids of 4
        bids += [(2, w)] * twos  # τ = √K/2 bids of 2
        coins = rng.choice([1, 3], 2 * places)
        bids += [(coin, w) for coin in coins]  # 2K bids of 1 or 3
    order = rng.permutation(len(bids))
    rewards = np.array([reward for reward, _ in bids], float)
    demands = np.array([bundle for _, bundle in bids], float)
    return rewards[order], demands[order], np.full(2**z, float(capacity))


def _sample_size(epsilon: float, n: int) -> int:
    """⌈εn⌉, minding that 0.07 × 100 is just above 7 on a computer."""
    if not 0 < epsilon < 1:
        raise ValueError(f"epsilon must lie strictly between 0 and 1, not {epsilon}")
    return math.ceil(epsilon * n * (1 - 1e-15))


def _unit(amounts: Array) -> float:
    """A power of 2 near the largest amount. Dividing by it adds no rounding error."""
    largest = amounts.max(initial=0)
    return 2.0 ** math.ceil(math.log2(largest)) if largest > 0 else 1.0


def _checked(rewards: Array, demands: Array, amounts: Array) -> tuple[Array, Array, Array]:
    """Lists and sparse matrices become arrays, of the shapes at the top of this file."""
    if isinstance(demands, sparse.sparray | sparse.spmatrix):
        demands = demands.toarray()
    if _names_differ(demands, amounts):
        warnings.warn("resources go by position here, but their names differ", stacklevel=3)
    pi, a, b = (np.asarray(each, float) for each in (rewards, demands, amounts))
    if pi.ndim not in (1, 2) or b.ndim != 1 or a.shape != (*pi.shape, len(b)):
        raise ValueError(
            "rewards, demands and capacity (or prices) must have shapes (n,), (n, m), (m,) "
            f"or (n, k), (n, k, m), (m,), not {pi.shape}, {a.shape}, {b.shape}"
        )
    if not all(np.isfinite(each).all() for each in (pi, a, b)):
        raise ValueError("rewards, demands, capacity and prices must be finite numbers")
    if (a < 0).any() or (b < 0).any():
        raise ValueError("demands, capacity and prices may not be negative")
    return pi, a, b


def _names_differ(demands: Any, amounts: Any) -> bool:
    """For a data frame and a series of pandas. The default labels 0, 1, … are no names."""
    if not (hasattr(demands, "columns") and hasattr(amounts, "keys")):
        return False
    columns, keys = list(demands.columns), list(amounts.keys())
    return columns != keys and list(range(len(keys))) not in (columns, keys)


if __name__ == "__main__":
    draw = np.random.default_rng(0).random
    rewards = draw(10_000)
    demands = draw((10_000, 3))
    capacity = np.full(3, 1250)
    best, _ = solve(rewards, demands, capacity)
    optimum = rewards @ best
    for algorithm, epsilon in [(ola, 1 / 16), (dla, 1 / 64)]:
        x = algorithm(add_noise(rewards, rng=1), demands, capacity, epsilon)
        print(f"{algorithm.__name__} earns {rewards @ x / optimum:.0%} of the optimum")
