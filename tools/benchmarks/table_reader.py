"""The time and memory of `olp run` on long tables, beside pandas. Needs a POSIX system."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from tools.benchmarks import tables
from tools.benchmarks.measure import cpu_seconds, report_limit

MOST_GROWTH = 15  # of the time, for ten times the rows
MOST_MEGABYTES = 1000
MOST_BESIDE_PANDAS = 10
MOST_FOR_A_LARGE_GROUP = 3  # times the time, and the memory, of single bids


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(path: Path, table: tables.Table, size: int, *more_flags: str) -> Cost:
    """Write the table to `path`, and measure `olp run` on it in a process of its own."""
    tables.write(path, table, size)
    command = [sys.executable, "-m", "olp.cli", "run", str(path), *tables.flags(table, size)]
    with subprocess.Popen([*command, *more_flags], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("olp run failed")
    peak_bytes = usage.ru_maxrss if sys.platform == "darwin" else 1024 * usage.ru_maxrss
    return Cost(usage.ru_utime + usage.ru_stime, peak_bytes / 1e6)


def growth(path: Path, title: str, table: tables.Table, size: int) -> Cost:
    """Print how the command's time grows from a tenth of this size, and return the larger cost."""
    print(f"{size:,} {title}")
    small = cost(path, table, size // 10)
    large = cost(path, table, size)
    what = f"olp run, {large.seconds:.1f} CPU seconds, against a tenth of them"
    report_limit(what, large.seconds / small.seconds, MOST_GROWTH, "×")
    report_limit("its peak memory", large.megabytes, MOST_MEGABYTES, " MB")
    return large


def large_group(path: Path, size: int) -> None:
    print(f"One group of {tables.LARGE_GROUP} rows among {size:,} single bids, beside no group")
    single = cost(path, tables.plain, size, "--group=customer")
    grouped = cost(path, tables.one_large_group, size)
    what = f"olp run, {grouped.seconds:.1f} CPU seconds"
    report_limit(what, grouped.seconds / single.seconds, MOST_FOR_A_LARGE_GROUP, "×")
    what = f"its peak memory, {grouped.megabytes:.0f} MB"
    report_limit(what, grouped.megabytes / single.megabytes, MOST_FOR_A_LARGE_GROUP, "×")


def beside_pandas(path: Path, command_seconds: float) -> None:
    # Only now, since a child's peak memory starts from that of its parent.
    import pandas

    from olp.tables import read_bids

    capacity = dict.fromkeys(tables.RESOURCES, 1)
    theirs, _ = cpu_seconds(lambda: pandas.read_csv(path), repeats=3)
    ours, _ = cpu_seconds(lambda: read_bids(path, capacity), repeats=3)
    what = f"read_bids, {ours:.1f} seconds, against pandas.read_csv, {theirs:.2f}"
    report_limit(what, ours / theirs, MOST_BESIDE_PANDAS, "×")
    print(f"  the whole command against pandas.read_csv: {command_seconds / theirs:.1f}×")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bids.csv")
        large_group(path, 20_000)
        growth(path, "arrivals of 3 options with --group, m = 5", tables.options, 100_000)
        growth(path, "arrivals of 3 offers with --resource, m = 100", tables.offers, 100_000)
        growth(path, "stays in a year, m = 371", tables.stays, 100_000)
        whole = growth(path, "rows of a CSV file, m = 5", tables.plain, 1_000_000)
        written = cost(path, tables.plain, 1_000_000, f"--output={path.with_stem('out')}")
        what = f"with --output, {written.seconds:.1f} CPU seconds; peak memory"
        report_limit(what, written.megabytes, MOST_MEGABYTES, " MB")
        beside_pandas(path, whole.seconds)


if __name__ == "__main__":
    main()
