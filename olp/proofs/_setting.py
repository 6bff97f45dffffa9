"""What a case says of its instance: its size in words and numbers, and the hypothesis on it."""

import numpy as np

from olp._solver.program import as_dense
from olp._support.arguments import Floats
from olp.instance import Instance, unwrap
from olp.learning import DLA, OLA
from olp.proofs._case import Hypothesis
from olp.proofs._evidence import number


def require_learning(policy: OLA | DLA, instance: Instance) -> None:
    """Refuse an instance on which the policy never learns prices."""
    if not policy.schedule(unwrap(instance).n):
        raise ValueError(
            f"with ε = {policy.epsilon:g} the first sample takes all {instance.n:,} arrivals, "
            "so no prices are learned: use a smaller ε or more arrivals"
        )


def largest_demands(instance: Instance) -> Floats:
    """The paper's ā: the largest demand for each resource, or 1 if nobody wants it."""
    largest = as_dense(instance.demands.reshape(-1, instance.m).max(axis=0)).ravel()
    return np.where(largest > 0, largest, 1)


def describe(instance: Instance) -> str:
    """The instance's size, in the paper's letters."""
    options = f", k = {instance.k}" if instance.k > 1 else ""
    return f"n = {instance.n:,}, m = {instance.m}{options}"


def describe_run(policy: OLA | DLA, instance: Instance, name: str = "") -> str:
    """The instance's name if it has one, its size, and the policy's ε."""
    inverse = 1 / policy.epsilon
    epsilon = f"1/{inverse:.0f}" if inverse.is_integer() else number(policy.epsilon)
    description = f"{describe(instance)}, ε = {epsilon}"
    return f"{name}, {description}" if name else description


def parameters(instance: Instance) -> dict[str, float]:
    """The instance's size, for `Case.parameters`."""
    return {"n": instance.n, "m": instance.m, "stock": float(instance.capacity.min())}


def parameters_of_run(policy: OLA | DLA, instance: Instance) -> dict[str, float]:
    """The same, with the policy's ε and the stock that its hypothesis asks for."""
    guarantee = policy.guarantee(instance)
    stock = float(instance.capacity.min())
    # The hypothesis counts the stock in largest demands, and the rows in the instance's own units.
    unit = stock / guarantee.available if 0 < guarantee.available < np.inf else 1.0
    needed = guarantee.needed * unit
    return parameters(instance) | {"epsilon": policy.epsilon, "stock_needed": needed}


def stock_hypothesis(policy: OLA | DLA, instance: Instance, *, options: bool) -> Hypothesis:
    """The hypothesis of the policy's statements. `options` says whether they allow k > 1."""
    if instance.k > 1 and not options:
        return Hypothesis(f"one option an arrival, but k = {instance.k}", met=False)
    guarantee = policy.guarantee(instance)
    if guarantee.caveat:
        return Hypothesis(guarantee.caveat, met=False)
    if isinstance(policy, OLA):
        formula = "6m log(n/ε)/ε³"
    elif options:
        formula = "10m log(nk/ε)/ε²"
    else:
        formula = "10m log(n/ε)/ε²"
    sign = "≥" if guarantee.met else "<"
    comparison = f"B = {number(guarantee.available)} {sign} {formula} = {number(guarantee.needed)}"
    return Hypothesis(comparison, guarantee.met)
