"""What `olp run` measures, as the plain data that `--json` prints."""

from typing import Any

import olp
from olp._support.arguments import Bools
from olp.related import DualDescent, Forecast, Greedy, Resolving
from olp_tables._bids import Bids
from olp_tables.command import order, promise, rivals

Result = dict[str, Any]


def measure(
    policy: olp.Policy, bids: Bids, seed: int, trials: int | None, n_jobs: int
) -> tuple[Bools, Result]:
    """The policy's decisions in the table's own order, and every figure of the report."""
    instance = bids.instance
    policy.validate(instance)
    best = olp.solve(instance)
    run = olp.run(policy, instance, rng=seed)

    def earnings(other: olp.Policy) -> Result:
        its_run = run if other == policy else olp.run(other, instance, rng=seed)
        ratio = its_run.value / best.value if best.value else 1.0
        return {"value": its_run.value, "ratio": ratio, "accepted": int(its_run.x.sum())}

    def earnings_and_gap(other: Resolving | Forecast) -> Result:
        return {**earnings(other), "every": other.every}

    resolving = policy if isinstance(policy, Resolving) else rivals.resolving(instance)
    forecast = rivals.forecast(instance, bids.history) if bids.history else None
    result = {
        "n": instance.n,
        "k": instance.k,
        "m": instance.m,
        "optimum": best.value,
        **earnings(policy),
        "first_come": earnings(Greedy()),
        "resolving": earnings_and_gap(resolving),
        "forecast": None if forecast is None else earnings_and_gap(forecast),
        # Neither scaling of its step wins on every table, so both are shown.
        "unscaled": earnings(DualDescent(scale=False)) if policy == DualDescent() else None,
        "history": bids.alignment,
        "periods": bids.periods,
        "resources": _resources(bids, policy, run, best.prices.tolist()),
        **promise.proved(policy, instance),
        "order": order.check_order(instance, bids.resources, len(bids.periods), seed),
        "shuffles": None if trials is None else _shuffles(policy, instance, trials, seed, n_jobs),
    }
    return run.x, result


def _resources(
    bids: Bids, policy: olp.Policy, run: olp.Run, hindsight_prices: list[float]
) -> list[Result]:
    posts_prices = len(run.prices) > 0 and policy != Greedy()
    return [
        {
            "name": name,
            "capacity": float(bids.instance.capacity[i]),
            "used": float(run.used[i]),
            "price": float(run.prices[-1][i]) if posts_prices else None,
            "hindsight_price": hindsight_prices[i],
        }
        for i, name in enumerate(bids.resources)
    ]


def _shuffles(
    policy: olp.Policy, instance: olp.Instance, trials: int, seed: int, n_jobs: int
) -> Result:
    policies = {"policy": policy, "first_come": Greedy()}
    table = olp.related.compare(policies, instance, trials=trials, rng=seed, n_jobs=n_jobs)
    figures = {name: {"mean": row.mean, "interval": row.interval} for name, row in table.items()}
    return {"trials": trials, **figures["policy"], "first_come": figures["first_come"]}
