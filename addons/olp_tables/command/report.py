"""What `olp run` measures, as plain data for `--json`, and the same in words."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import olp
from olp._support import tabulate
from olp._support.arguments import Bools
from olp._support.display import number
from olp._support.tolerances import ACCURACY

if TYPE_CHECKING:
    from olp_tables._bids import Bids

Result = dict[str, Any]

_FIRST_COME = "first come, first served"
_RESOURCES_SHOWN, _PERIODS_SHOWN = 20, 5


def measure(
    policy: olp.Policy, bids: Bids, seed: int, trials: int | None, n_jobs: int
) -> tuple[Bools, Result]:
    """The policy's decisions in the table's own order, and every figure of the report."""
    from olp_tables.command.order import check_order
    from olp_tables.command.promise import proved
    from olp_tables.command.rivals import forecast, resolving

    instance, greedy = bids.instance, olp.related.Greedy()
    policy.validate(instance)
    best = olp.solve(instance)

    def earnings(run: olp.Run) -> Result:
        ratio = run.value / best.value if best.value else 1.0
        return {"value": run.value, "ratio": ratio, "accepted": int(run.x.sum())}

    first_come = earnings(olp.run(greedy, instance, rng=seed))
    run = olp.run(policy, instance, rng=seed)

    def beside(rival: olp.related.Resolving | olp.related.Forecast) -> Result:
        own = run if rival == policy else olp.run(rival, instance, rng=seed)
        return earnings(own) | {"every": rival.every}

    posts_prices = len(run.prices) > 0 and policy != greedy
    resources = {
        "name": bids.resources,
        "capacity": instance.capacity.tolist(),
        "used": run.used.tolist(),
        "price": run.prices[-1].tolist() if posts_prices else [None] * instance.m,
        "hindsight_price": best.prices.tolist(),
    }
    result: Result = {"n": instance.n, "k": instance.k, "m": instance.m, "optimum": best.value}
    result |= earnings(run) | {
        "first_come": first_come,
        "resolving": beside(
            policy if isinstance(policy, olp.related.Resolving) else resolving(instance)
        ),
        "forecast": beside(forecast(instance, bids.history)) if bids.history else None,
        "history": bids.alignment,
        "periods": bids.periods,
        "resources": [
            {key: column[i] for key, column in resources.items()} for i in range(instance.m)
        ],
        **proved(policy, instance),
        "order": check_order(instance, bids.resources, len(bids.periods), seed),
        "shuffles": None,
    }
    if trials is not None:
        rivals = {"policy": policy, "first_come": greedy}
        table = olp.related.compare(rivals, instance, trials=trials, rng=seed, n_jobs=n_jobs)
        own, other = ({"mean": e.mean, "interval": e.interval} for e in table.values())
        result["shuffles"] = {"trials": trials, **own, "first_come": other}
    return run.x, result


def as_text(result: Result, setting: str) -> str:
    """The report for a terminal, in ASCII but for the user's own names."""
    from olp_tables.command.promise import promise_in_words, theorem_in_words

    policy, periods = result["policy"], result["periods"]
    size = _count(result["n"], "bid")
    if result["k"] > 1:
        size = f"{_count(result['n'], 'arrival')} with up to {result['k']:,} options"
    stock = _count(result["m"], "resource")
    if periods:
        stock = f"{_count(len(periods), 'period')}, {periods[0]} to {periods[-1]}"
    rows = {policy: result}
    for key, name in [("forecast", "forecast"), ("resolving", "re-solving")]:
        if result[key]:
            label = f"{name}, every {result[key]['every']:,}"
            rows = {label: result} if key == policy else rows | {label: result[key]}
    amount = ("{:,.2f}" if 1 <= result["optimum"] < 1e15 else "{:#.4g}").format
    earned = [
        (name, amount(row["value"]), f"{row['ratio']:.1%}", f"{row['accepted']:,}")
        for name, row in [*rows.items(), (_FIRST_COME, result["first_come"])]
    ]
    earned.append(("hindsight optimum", amount(result["optimum"]), "100.0%", ""))
    parts = [
        f"{size} for {stock};{chr(10) if periods else ' '}policy {policy}, {setting}",
        _columns(("in the file's order", "earned", "of optimum", "accepted"), earned),
    ]
    if shuffles := result["shuffles"]:
        means = [
            (name, f"{row['mean']:.1%}", "{:.1%} to {:.1%}".format(*row["interval"]))
            for name, row in [(policy, shuffles), (_FIRST_COME, shuffles["first_come"])]
        ]
        parts.append(
            _columns((f"in {shuffles['trials']:,} shuffles", "mean", "95% interval"), means)
        )
    resources = result["resources"]
    parts += _periods(resources, periods) if periods else [_resources(resources, "resource")]
    parts += [_wrapped(f"History in {line}.") for line in result["history"]]
    parts += [
        _wrapped(theorem_in_words(result)),
        _order(result),
        _wrapped(promise_in_words(result)),
    ]
    return "\n\n".join(filter(None, parts))


def _order(result: Result) -> str:
    if drifts := result["order"]["drifts"]:
        return f"The file's order is not random: {' and '.join(drifts[:2])}."
    return "A permutation test finds no drift in the file's order."


def _periods(resources: list[Result], periods: Sequence[str]) -> list[str]:
    """A line for each kind of stock, and then the dearest periods."""
    kinds = []
    for first in range(0, len(resources), len(periods)):
        own = resources[first : first + len(periods)]
        capacity, used = own[0]["capacity"], [row["used"] for row in own]
        name = own[0]["name"].removesuffix(periods[0]).strip() or "units"
        share = f"{sum(used) / len(own) / capacity:.1%}" if capacity else "-"
        full = sum(amount >= capacity * (1 - ACCURACY) for amount in used)
        scarce = sum(row["hindsight_price"] > 0 for row in own)
        kinds.append((name, number(capacity), share, f"{full:,}", f"{scarce:,}"))
    header = "stock", "in each period", "mean use", "periods full", "scarce in hindsight"
    # By the worth of all the stock, since prices of different kinds are in different units.
    dear = [row for row in resources if row["hindsight_price"] > 0]
    dear.sort(key=lambda row: -row["hindsight_price"] * row["capacity"])
    dearest = (
        _resources(dear[:_PERIODS_SHOWN], "dearest periods") if dear else "No period is scarce."
    )
    return [_first_rows(header, kinds), dearest]


def _resources(resources: list[Result], title: str) -> str:
    keys = "capacity", "used", "price", "hindsight_price"
    rows = [
        (row["name"], *("-" if row[k] is None else number(row[k]) for k in keys))
        for row in resources
    ]
    return _first_rows((title, "capacity", "used", "final price", "hindsight price"), rows)


def _first_rows(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    shown = [(" ".join(name.split()), *cells) for name, *cells in rows[:_RESOURCES_SHOWN]]
    hidden = len(rows) - len(shown)
    return _columns(header, shown) + (
        f"\nand {hidden:,} more, which --json lists" if hidden else ""
    )


def _count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'s' * (amount != 1)}"


def _columns(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return tabulate.as_text([header, *rows], gap=3)


def _wrapped(text: str) -> str:
    """A no-break space holds a flag and its value on one line."""
    lines = textwrap.fill(text, 76, break_on_hyphens=False, break_long_words=False)
    return lines.replace("\N{NO-BREAK SPACE}", " ")
