"""The time and memory of `olp run` on long tables, beside pandas. Needs a POSIX system."""

import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path

import pandas

from olp.tables import read_bids
from tools.benchmarks.measure import cpu_seconds

RESOURCES = ["cpu", "memory", "disk", "network", "licences"]
Draw = Callable[[], float]
Table = Iterator[tuple[object, ...]]


def plain(size: int, draw: Draw) -> Table:
    yield "customer", "reward", *RESOURCES
    for row in range(size):
        yield f"customer {row}", *(f"{100 * draw():.2f}" for _ in range(1 + len(RESOURCES)))


def options(size: int, draw: Draw) -> Table:
    for row, (label, *numbers) in enumerate(plain(3 * size, draw)):
        yield f"customer {(row - 1) // 3}" if row else label, *numbers


def offers(size: int, draw: Draw) -> Table:
    yield "view", "advertiser", "reward"
    for row in range(3 * size):
        yield row // 3, f"a{int(100 * draw())}", f"{draw():.2f}"


def stays(size: int, draw: Draw) -> Table:
    yield "arrival", "nights", "reward"
    for _ in range(size):
        first, nights = date(2026, 1, 1) + timedelta(int(365 * draw())), 1 + int(7 * draw())
        yield first, nights, f"{nights * (50 + 100 * draw()):.2f}"


def flags(table: Callable[[int, Draw], Table], size: int) -> list[str]:
    if table is stays:
        return ["--start=arrival", "--length=nights", f"--units={size // 200}"]
    if table is offers:
        budgets = [f"--capacity=a{i}={size // 200}" for i in range(100)]
        return ["--group=view", "--resource=advertiser", *budgets]
    stock = [f"--capacity={name}={12 * size}" for name in RESOURCES]
    return stock + ["--group=customer"] * (table is options)


def command(*arguments: object) -> tuple[float, float]:
    """CPU seconds and peak megabytes of `olp run`, in a process of its own."""
    line = [sys.executable, "-m", "olp.cli", "run", *map(str, arguments)]
    with subprocess.Popen(line, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("olp run failed")
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6


def show(what: str, value: float, limit: float, unit: str) -> None:
    verdict = "met" if value <= limit else "MISSED"
    print(f"  {what}: {value:,.1f}{unit}, limit {limit:,}{unit} {verdict}")


def growth(path: Path, title: str, table: Callable[[int, Draw], Table], size: int) -> float:
    """Leave the larger table at `path`, and return the command's time on it."""
    print(f"{size:,} {title}")
    times = []
    for each in size // 10, size:
        with path.open("w", encoding="utf-8") as file:
            rows = table(each, random.Random(0).random)
            file.writelines(",".join(map(str, row)) + "\n" for row in rows)
        seconds, peak = command(path, *flags(table, each))
        times.append(seconds)
    show(
        f"olp run, {seconds:.1f} CPU seconds, against a tenth of them", seconds / times[0], 15, "×"
    )
    show("its peak memory", peak, 1000, " MB")
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bids.csv")
        growth(path, "arrivals of 3 options with --group, m = 5", options, 100_000)
        growth(path, "arrivals of 3 offers with --resource, m = 100", offers, 100_000)
        growth(path, "stays in a year, m = 371", stays, 100_000)
        whole = growth(path, "rows of a CSV file, m = 5", plain, 1_000_000)
        seconds, peak = command(path, *flags(plain, 1_000_000), "--output", path.with_stem("out"))
        show(f"with --output, {seconds:.1f} CPU seconds; peak memory", peak, 1000, " MB")
        # Last, since a child's peak memory starts from that of its parent.
        peer = cpu_seconds(lambda: pandas.read_csv(path), 3)[0]
        own = cpu_seconds(lambda: read_bids(path, dict.fromkeys(RESOURCES, 1)), 3)[0]
        show(
            f"read_bids, {own:.1f} seconds, against pandas.read_csv, {peer:.2f}",
            own / peer,
            10,
            "×",
        )
        print(f"  the whole command against pandas.read_csv: {whole / peer:.1f}×")


if __name__ == "__main__":
    main()
