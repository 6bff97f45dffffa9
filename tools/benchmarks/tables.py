"""Long tables of made-up bids, and the flags with which `olp run` reads each."""

import csv
import random
from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from pathlib import Path

RESOURCES = ["cpu", "memory", "disk", "network", "licences"]
LARGE_GROUP = 480  # rows

Draw = Callable[[], float]
Rows = Iterator[tuple[object, ...]]
Table = Callable[[int, Draw], Rows]


def plain(size: int, draw: Draw) -> Rows:
    return _customers(range(size), draw)


def options(size: int, draw: Draw) -> Rows:
    return _customers((row // 3 for row in range(3 * size)), draw)


def one_large_group(size: int, draw: Draw) -> Rows:
    return _customers([0] * LARGE_GROUP + list(range(1, size)), draw)


def _customers(customer_of_row: Iterable[int], draw: Draw) -> Rows:
    yield "customer", "reward", *RESOURCES
    for customer in customer_of_row:
        numbers = [f"{100 * draw():.2f}" for _ in range(1 + len(RESOURCES))]
        yield f"customer {customer}", *numbers


def offers(size: int, draw: Draw) -> Rows:
    yield "view", "advertiser", "reward"
    for row in range(3 * size):
        yield row // 3, f"a{int(100 * draw())}", f"{draw():.2f}"


def stays(size: int, draw: Draw) -> Rows:
    yield "arrival", "nights", "reward"
    for _ in range(size):
        first = date(2026, 1, 1) + timedelta(int(365 * draw()))
        nights = 1 + int(7 * draw())
        yield first, nights, f"{nights * (50 + 100 * draw()):.2f}"


def write(path: Path, table: Table, size: int) -> None:
    """Write the table with this many arrivals as a CSV file."""
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(table(size, random.Random(0).random))


def flags(table: Table, size: int) -> list[str]:
    if table is stays:
        return ["--start=arrival", "--length=nights", f"--units={size // 200}"]
    if table is offers:
        budgets = [f"--capacity=a{i}={size // 200}" for i in range(100)]
        return ["--group=view", "--resource=advertiser", *budgets]
    stock = [f"--capacity={name}={12 * size}" for name in RESOURCES]
    if table is plain:
        return stock
    return [*stock, "--group=customer"]
