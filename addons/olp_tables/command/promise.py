"""What is proved about a table: by the paper for the chosen policy, and for primal rounding."""

import math
from dataclasses import asdict
from typing import Any

import olp
from olp._support.display import finite, number
from olp._support.tolerances import ACCURACY
from olp.related import PrimalRounding
from olp.related._guarantee import Bound
from olp.related._primal_rounding import promise
from olp_tables.command.policies import EXACT_ROUNDING

Result = dict[str, Any]

_ONE_PERCENT = 0.01  # a smaller promise would be shown as 0%


def proved(policy: olp.Policy, instance: olp.Instance) -> Result:
    """The keys `guarantee`, for the policy that was run, and `promise`, for primal rounding."""
    bound = Bound.of(instance)
    guarantee = None
    warm_up = 0.0
    if isinstance(policy, olp.OLA | olp.DLA):
        guarantee = policy.guarantee(instance)
    elif isinstance(policy, PrimalRounding) and policy.every == 1:
        guarantee = promise(policy, bound)
        warm_up = policy.warm_up

    as_data = None
    if guarantee is not None:
        as_data = asdict(guarantee)
        as_data["available"] = finite(guarantee.available)
        as_data["met"] = guarantee.met
    return {
        "guarantee": as_data,
        "promise": {
            "policy": EXACT_ROUNDING,
            "capacity": finite(bound.least_capacity),
            "d": bound.d,
            **_with_warm_up(warm_up, bound),
            "best_warm_up": _with_warm_up(bound.best_warm_up(), bound),
        },
    }


def _with_warm_up(warm_up: float, bound: Bound) -> Result:
    """What primal rounding is proved to earn with this warm-up, and the flags that run it."""
    flags = f"--policy {EXACT_ROUNDING}"
    if warm_up:
        flags += f" --warm-up {warm_up}"
    ratio = promise(PrimalRounding(warm_up=warm_up), bound).ratio
    return {"warm_up": warm_up, "flags": flags, "ratio": ratio}


def theorem_in_words(result: Result) -> str:
    """What the paper says of the policy that was run, or "" for primal rounding."""
    guarantee, policy = result["guarantee"], result["policy"]
    if guarantee is None:
        return "The paper has no theorem for this policy on such a table."
    if policy not in ("ola", "dla"):
        return ""
    verdict = "met" if guarantee["met"] else "not met"
    available = "any number" if guarantee["available"] is None else number(guarantee["available"])
    facts = (
        f"The hypothesis of {guarantee['statement']} is {verdict}. It asks that each capacity be "
        f"{math.ceil(guarantee['needed']):,} times the largest demand on it, and the tightest "
        f"here is {available} times."
    )
    if not guarantee["met"]:
        caveat = guarantee["caveat"].replace("εn", "epsilon * n").replace("ε", "epsilon")
        reason = f": {caveat}" if caveat else ""
        return f"{facts} So it says nothing of {policy}{reason}."
    if not guarantee["ratio"]:
        return f"{facts} But epsilon is too large for its bound to be above 0."
    return (
        f"{facts} It promises at least {_percent(guarantee['ratio'], 1)} of the optimum on average "
        "over random orders, though not in each one."
    )


def promise_in_words(result: Result) -> str:
    """What is proved for primal rounding, and how to run it."""
    promised = result["promise"]
    ratio = promised["ratio"]
    best = promised["best_warm_up"]
    if ratio is None:
        return (
            "Nothing is proved for primal rounding, since one bid needs more of a resource than "
            "there is in all."
        )
    if max(ratio, best["ratio"]) < _ONE_PERCENT:
        return "Capacity is so small that less than 1% is proved even for primal rounding."
    text = (
        f"Primal rounding is proved to earn at least {_percent(ratio)} of the optimum on "
        "this table, on average over random orders"
    )
    text += ". " if result["order"]["random"] else ", which the file's is not. "
    if result["policy"] == EXACT_ROUNDING:
        text += "It is the policy that was run."
    else:
        text += f"To run exactly that policy, use {_on_one_line(promised['flags'])}."
    gain_shows = best["ratio"] > ratio and _percent(best["ratio"]) != _percent(ratio)
    if gain_shows:
        flag = _on_one_line(f"--warm-up {best['warm_up']:g}")
        text += f" With {flag}, the promise rises to {_percent(best['ratio'])}."
    return text


def _percent(ratio: float, places: int = 0) -> str:
    """A promise is rounded down."""
    rounded = math.floor(ratio * 10 ** (2 + places) + ACCURACY) / 10**places
    return f"{rounded:.{places}f}%"


def _on_one_line(flags: str) -> str:
    """The flags with spaces at which the report does not wrap, so that they can be copied."""
    return flags.replace(" ", "\N{NO-BREAK SPACE}")
