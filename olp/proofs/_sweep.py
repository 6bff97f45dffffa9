"""Run a statement's check over a grid of stock and ε."""

import inspect
import math
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from olp import examples
from olp._support.arguments import Seed, fraction, real
from olp._support.progress import progress_bar
from olp.instance import Instance
from olp.proofs import _learned_prices, _ratios, _sample_optimum
from olp.proofs._case import Row, as_row
from olp.proofs._experiment import Experiment, Sampler
from olp.proofs._mistake import Trial
from olp.proofs._statements import check
from olp.proofs._sweep_table import Sweep

Bids = Instance | Callable[[Any], Instance] | None
Axis = float | Iterable[float] | None

_ON_THE_HARD_INSTANCE = ("claim-1", "theorem-2")
_WITHOUT_STOCK = ("lemma-9", "lemma-10")  # they take an instance, but are not about its stock
_WITH_OPTIONS = ("lemma-8", "theorem-3")

_BIDS_FOR_A_UNIT = 4  # of stock, in our instances
_MOST_STOCK = 5_000_000  # of our instances together, since all are held in memory
_FEWEST_ORDERS_TO_TIME = 50  # with fewer, the timed orders would add too much
_LONG_SECONDS = 120


class _Point(NamedTuple):
    """One point of the grid: the check's arguments, and its experiments if it runs any."""

    arguments: dict[str, Any]
    experiments: list[Experiment]


def sweep(
    statement: str,
    bids: Bids = None,
    *,
    stock: Axis = None,
    epsilon: Axis = None,
    trials: int | None = None,
    controls: bool = False,
    rng: Seed = None,
    n_jobs: int | None = 1,
    progress: bool | None = None,
) -> Sweep:
    """Run a statement's check at each stock and each ε, and collect the numbers.

    With a whole number for `rng`, a point's numbers are those of the check itself on the same
    instance. They depend neither on `n_jobs` nor on the other points.

    Parameters
    ----------
    statement
        The id of the check, such as ``"lemma-2"``.
    bids
        An instance, whose capacities are scaled so that the least is the stock. Or a function from
        the stock to an instance. By default there are four uniform bids for each ticket, or, for
        Lemma 8 and Theorem 3, bids with two options. Claim 1 and Theorem 2 take none: they use
        ``olp.worst_case(2, stock)``.
    stock, epsilon
        A number, or several. One that is left out stays as it is in the check.
    trials
        The number of random orders at each point. The default is the check's.
    controls
        Whether to run the controls too.
    rng, n_jobs
        As in `olp.repeat`.
    progress
        As in `olp.repeat`. Unless it is false, a sweep that will take over two minutes starts by
        printing an estimate of its time. Only the checks that run OLA or DLA, and those of
        Lemmas 4 and 7, are timed.

    Returns
    -------
    Sweep
        A row for each case at each point, by ε and then by stock, in the order given.

    Raises
    ------
    ValueError
        If the statement has no ε or no stock to vary, or an argument is out of range.
    TypeError
        If `bids` is neither an instance nor a function that returns one.

    Examples
    --------
    >>> import olp
    >>> bids = olp.examples.uniform(2000, 2, rng=0)
    >>> table = sweep("lemma-2", bids, stock=[10, 800], epsilon=0.2, trials=200, rng=0)
    >>> [(row["stock"], row["verdict"], row["hypothesis_met"]) for row in table.rows]
    [(10.0, 'fails', False), (800.0, 'holds', False)]
    """
    require_axes(statement, stock, epsilon)
    sampler = Sampler(trials, 1, rng, n_jobs, progress)
    stocks = _values("stock", stock, _positive)
    epsilons = _values("epsilon", epsilon, fraction)
    at_each_stock = _stock_arguments(statement, bids, stocks)
    points = [_point(statement, at_stock, each) for each in epsilons for at_stock in at_each_stock]

    if progress is not False:
        _announce_if_long([each for point in points for each in point.experiments], sampler)
    if len(points) > 1:  # the bar then counts points, and not the orders within each
        sampler = replace(sampler, progress=False)
    rows = []
    show_points = progress if len(points) > 1 else False
    for point in progress_bar(points, len(points), "point", show_points):
        rows += _rows(statement, point, sampler, controls)
    return Sweep(rows)


def require_axes(statement: str, stock: Axis, epsilon: Axis) -> None:
    """Refuse to vary what the statement does not have."""
    has_stock = _takes(statement, "instance") or statement in _ON_THE_HARD_INSTANCE
    if stock is not None and (not has_stock or statement in _WITHOUT_STOCK):
        raise ValueError(f"the check of {statement} has no stock to vary")
    if epsilon is not None and not _takes(statement, "epsilon"):
        raise ValueError(f"the check of {statement} has no ε to vary")


def _takes(statement: str, argument: str) -> bool:
    return argument in inspect.signature(check(statement)).parameters


def _positive(name: str, value: float) -> float:
    """Whole numbers stay whole, so that a function of the stock can count bids with them."""
    value = real(name, value, "be a number above 0", lambda x: 0 < x < math.inf)
    return int(value) if float(value).is_integer() else value


def _values(name: str, given: Axis, checked: Callable[[str, Any], float]) -> list[Any]:
    """The values on one axis of the grid, or just None if the axis is left out."""
    if given is None:
        return [None]
    several = np.iterable(given) and not isinstance(given, str)
    values = list(given) if several else [given]  # type: ignore[arg-type]
    if not values:
        raise ValueError(f"{name} is empty: give at least one number")
    return [checked(name, value) for value in values]


def _stock_arguments(statement: str, bids: Bids, stocks: Sequence[Any]) -> list[dict[str, Any]]:
    """For each stock, the arguments that give it to the check."""
    if bids is not None and not _takes(statement, "instance"):
        raise ValueError(f"the check of {statement} takes no bids")
    if not (bids is None or isinstance(bids, Instance) or callable(bids)):
        raise TypeError(
            f"bids must be an olp.Instance or a function of the stock, not {type(bids).__name__}"
        )
    if stocks == [None]:
        if callable(bids):
            raise ValueError("bids is a function of the stock, so pass `stock` too")
        return [{} if bids is None else {"instance": bids}]
    if statement in _ON_THE_HARD_INSTANCE:
        return [{"z": 2, "capacity": stock} for stock in stocks]
    if bids is None and sum(stocks) > _MOST_STOCK:
        raise ValueError(f"on our instances, the stocks may add up to at most {_MOST_STOCK:,}")
    return [{"instance": _instance(statement, bids, stock)} for stock in stocks]


def _instance(statement: str, bids: Bids, stock: float) -> Instance:
    if bids is None:
        n = math.ceil(_BIDS_FOR_A_UNIT * stock)
        if statement in _WITH_OPTIONS:
            return examples.uniform(n, 2, k=2, rng=0).with_capacity([stock, stock])
        return examples.secretary(n, stock, rng=0)
    if isinstance(bids, Instance):
        least = bids.capacity.min()
        if least == 0:
            raise ValueError("a capacity is 0, so no scaling can make the least equal the stock")
        return bids.with_capacity(bids.capacity / least * stock)
    instance = bids(stock)
    if not isinstance(instance, Instance):
        raise TypeError(f"bids must return an olp.Instance, not {type(instance).__name__}")
    return instance


def _point(statement: str, at_stock: dict[str, Any], epsilon: float | None) -> _Point:
    instance = at_stock.get("instance")
    if statement in _learned_prices.LEMMAS:
        experiments = _learned_prices.experiments([statement], instance, epsilon)[statement]
    elif statement in _ratios.CLAIMS:
        experiments = _ratios.experiments(statement, instance, epsilon)
    elif statement in ("lemma-4", "lemma-7"):
        experiments = _sample_optimum.experiments(statement, instance, epsilon)
    else:
        experiments = []
    arguments = at_stock if epsilon is None else at_stock | {"epsilon": epsilon}
    return _Point(arguments, experiments)


def _rows(statement: str, point: _Point, sampler: Sampler, controls: bool) -> list[Row]:
    if point.experiments and not controls:
        cases = sampler.cases(point.experiments)
        return [as_row(statement, case, index) for index, case in enumerate(cases)]
    result = check(statement)(
        **point.arguments, trials=sampler.trials, rng=sampler.rng, n_jobs=sampler.n_jobs
    )
    return [row for row in result.rows if controls or not row["control"]]


def _announce_if_long(experiments: Sequence[Experiment], sampler: Sampler) -> None:
    sampled = sorted(filter(sampler.orders, experiments), key=lambda each: each.instance.n)
    orders = [sampler.orders(experiment) for experiment in sampled]
    if sum(orders) < _FEWEST_ORDERS_TO_TIME:
        return
    seconds = math.inf
    for _ in range(3):  # the first orders also load the solver, and any may meet a busy spell
        seconds = min(seconds, _estimated_seconds(sampled, orders))
        if seconds <= _LONG_SECONDS:
            return
    estimate = f"{sum(orders):,} orders will take about {_duration(seconds)} on one core"
    print(f"olp: {estimate}", file=sys.stderr, flush=True)


def _estimated_seconds(by_size: Sequence[Experiment], orders: Sequence[int]) -> float:
    """Time an order of the smallest instance and of the largest, and interpolate for the rest."""
    times = [_seconds_for_an_order(by_size[0]), _seconds_for_an_order(by_size[-1])]
    sizes = [experiment.instance.n for experiment in by_size]
    return float(np.dot(orders, np.interp(sizes, [sizes[0], sizes[-1]], times)))


def _seconds_for_an_order(experiment: Experiment) -> float:
    start = time.perf_counter()
    rng = np.random.default_rng(0)  # not the caller's, whose numbers must not change
    order = experiment.instance.shuffled(rng=rng) if experiment.shuffled else experiment.instance
    experiment.measure(experiment.policy, Trial(order, rng), experiment.mistake)
    return time.perf_counter() - start


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} seconds"
