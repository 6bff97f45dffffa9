"""The later papers' experiment: a fresh instance for each trial, at growing sizes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from olp import Instance, Policy, run, solve
from olp._support.arguments import Floats, Seed, count, streams
from olp._support.tabulate import as_html, as_text
from olp._support.tolerances import NOISE
from olp.related._shared import labelled
from olp.trials import run_trials

Draw = Callable[[int, np.random.Generator], Instance]
PolicyForSize = Policy | Callable[[int], Policy]


@dataclass(frozen=True, eq=False, repr=False)
class Regret:
    """What `regret` returns, printed as a table.

    Attributes
    ----------
    rows
        A dictionary of plain values for each size and policy, in the order of `n`, ready for
        ``pandas.DataFrame``. Its keys are ``policy``, ``n``, ``trials``, the mean ``regret``, the
        ``standard_error`` of that mean (NaN after one trial), and the mean ``overdraft``.
    n
        The sizes.
    values
        For each policy's label, an array for each size, with the regret of each trial.
        ``exponent(table.n, table.values[label])`` fits its growth.
    """

    rows: list[dict[str, Any]]
    n: list[int]
    values: dict[str, list[Floats]]

    def _cells(self) -> list[list[str]]:
        cells = [["policy", "n", "regret", "standard error", "overdraft"]]
        for row in self.rows:
            measured = [f"{row[key]:.4g}" for key in ("regret", "standard_error", "overdraft")]
            cells.append([str(row["policy"]), f"{row['n']:,}", *measured])
        return cells

    def __repr__(self) -> str:
        return as_text(self._cells())

    def _repr_html_(self) -> str:
        return as_html(self._cells())


def regret(
    policies: Iterable[Policy] | Mapping[str, PolicyForSize],
    draw: Draw,
    n: int | Iterable[int],
    *,
    trials: int | Iterable[int] = 100,
    noise: float = NOISE,
    rng: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Regret:
    """Measure each policy's regret and overdraft as n grows, on a fresh instance for each trial.

    The *regret* is the offline optimum less what the policy earns, behind the capacity guard. The
    *overdraft* is how far its proposals would exceed the capacity with no guard: the Euclidean
    norm of (Σ aₜxₜ − b)₊, which the later papers call the constraint violation.

    In a trial all the policies see the same instance, in the order drawn, with the same noise. One
    seed gives the same instances whatever the policies, the other sizes and `n_jobs` are, and more
    trials extend fewer.

    Parameters
    ----------
    policies
        A list of policies, or a dictionary from labels to policies. In a dictionary, a function
        that takes n and returns a policy will do too.
    draw
        ``draw(n, rng)`` returns an `olp.Instance`, drawn with the generator that it is given.
    n
        The sizes.
    trials
        The number of instances at each size: one number, or one for each size.
    noise
        As in `olp.Seller`.
    rng, n_jobs, progress
        As in `olp.repeat`.

    Returns
    -------
    Regret
        A row for each size and policy, and the regret of each trial.

    Raises
    ------
    TypeError
        If `draw` is not a function that returns an `olp.Instance`.
    ValueError
        If there is no policy or no size, or `trials` does not match `n`.

    References
    ----------
    The measures are those of Li, Sun and Ye (2020).

    Examples
    --------
    >>> import olp
    >>> def draw(n, rng):
    ...     return olp.examples.uniform(n, m=2, rng=rng)
    >>> policies = {"descent": olp.related.DualDescent(scale=False)}
    >>> table = regret(policies, draw, n=[100, 400], trials=10, rng=0)
    >>> [(row["n"], row["regret"] > 0) for row in table.rows]
    [(100, True), (400, True)]
    """
    by_label: Mapping[str, Any] = labelled(policies)
    if not callable(draw):
        raise TypeError(f"draw must be a function of n and rng, not {type(draw).__name__}")
    sizes = _counts("n", n)
    trial_counts = _counts("trials", trials)
    if len(trial_counts) not in (1, len(sizes)):
        raise ValueError(f"trials must be one number, or one for each of the {len(sizes)} sizes")
    (root,) = streams(rng, 1)

    table = Regret(rows=[], n=sizes, values={label: [] for label in by_label})
    for size, number in zip(sizes, np.broadcast_to(trial_counts, len(sizes)), strict=True):
        entrants = [_policy_for(size, label, policy) for label, policy in by_label.items()]
        trial = partial(_trial, entrants, draw, size, noise)
        seeds = np.random.SeedSequence(root.entropy, spawn_key=(size,)).spawn(number)
        outcomes = run_trials(trial, seeds, n_jobs=n_jobs, progress=progress, unit="instance")
        for place, label in enumerate(by_label):
            regrets, overdrafts = np.array([outcome[place] for outcome in outcomes]).T
            table.values[label].append(regrets)
            table.rows.append(_row(label, size, regrets, overdrafts))
    return table


def _counts(name: str, given: int | Iterable[int]) -> list[int]:
    values = list(given) if isinstance(given, Iterable) else [given]
    if not values:
        raise ValueError(f"{name} is empty: give at least one number")
    return [count(name, value) for value in values]


def _policy_for(n: int, label: str, given: Any) -> Policy:
    is_function = callable(given) and not isinstance(given, Policy | type)
    policy = given(n) if is_function else given
    if not isinstance(policy, Policy):
        raise TypeError(
            f"{label} must be a policy, such as DLA(0.1), or a function of n that returns one, "
            f"not {policy!r}"
        )
    return policy


def _trial(
    policies: list[Policy], draw: Draw, n: int, noise: float, seed: np.random.SeedSequence
) -> list[tuple[float, float]]:
    """Each policy's regret and overdraft on one fresh instance."""
    rng = np.random.default_rng(seed)
    instance = draw(n, rng)
    if not isinstance(instance, Instance):
        raise TypeError(f"draw must return an olp.Instance, not {type(instance).__name__}")
    optimum = solve(instance).value
    shared_seed = int(rng.integers(2**63))

    outcomes = []
    for policy in policies:
        outcome = run(policy, instance, noise=noise, rng=shared_seed)
        excess = np.maximum(instance.usage(outcome.proposed) - instance.capacity, 0)
        outcomes.append((optimum - outcome.value, float(np.linalg.norm(excess))))
    return outcomes


def _row(label: str, n: int, regrets: Floats, overdrafts: Floats) -> dict[str, Any]:
    deviation = regrets.std(ddof=1) if regrets.size > 1 else np.nan
    return {
        "policy": label,
        "n": n,
        "trials": regrets.size,
        "regret": float(regrets.mean()),
        "standard_error": float(deviation / np.sqrt(regrets.size)),
        "overdraft": float(overdrafts.mean()),
    }
