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
        own = run if other == policy else olp.run(other, instance, rng=seed)
        ratio = own.value / best.value if best.value else 1.0
        figures = {"value": own.value, "ratio": ratio, "accepted": int(own.x.sum())}
        if isinstance(other, Resolving | Forecast):
            figures["every"] = other.every
        return figures

    own_earnings = earnings(policy)
    own_earnings.pop("every", None)
    resolving = policy if isinstance(policy, Resolving) else rivals.resolving(instance)
    result = {
        "n": instance.n,
        "k": instance.k,
        "m": instance.m,
        "optimum": best.value,
        **own_earnings,
        "first_come": earnings(Greedy()),
        "resolving": earnings(resolving),
        "forecast": earnings(rivals.forecast(instance, bids.history)) if bids.history else None,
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
    columns = {
        "name": bids.resources,
        "capacity": bids.instance.capacity.tolist(),
        "used": run.used.tolist(),
        "price": run.prices[-1].tolist() if posts_prices else [None] * bids.instance.m,
        "hindsight_price": hindsight_prices,
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _shuffles(
    policy: olp.Policy, instance: olp.Instance, trials: int, seed: int, n_jobs: int
) -> Result:
    policies = {"policy": policy, "first_come": Greedy()}
    table = olp.related.compare(policies, instance, trials=trials, rng=seed, n_jobs=n_jobs)
    own, first_come = ({"mean": each.mean, "interval": each.interval} for each in table.values())
    return {"trials": trials, **own, "first_come": first_come}
