"""What the promise and the test of the order add to `olp run` on a million rows. Needs POSIX."""

import io
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

from tools.benchmarks import tables
from tools.benchmarks.measure import cpu_seconds, report_limit

ROWS = 1_000_000
MOST_ADDED_PERCENT = 20
ON_ALL_BIDS = "all"
ON_ONE_BID = "one"  # so that the two steps take no memory


def command(bids_to_use: str, *arguments: str) -> None:
    """Run the command. Print its CPU seconds, those of the two steps, and its peak memory."""
    from olp import Instance, cli
    from olp_tables.command import order, promise

    step_seconds = []

    def timed(step: Callable[..., Any], *given: Any) -> Any:
        if bids_to_use == ON_ONE_BID:
            given = tuple(each.take([0]) if isinstance(each, Instance) else each for each in given)
        seconds, result = cpu_seconds(partial(step, *given))
        step_seconds.append(seconds)
        return result

    with (
        mock.patch.object(order, "check_order", partial(timed, order.check_order)),
        mock.patch.object(promise, "proved", partial(timed, promise.proved)),
        redirect_stdout(io.StringIO()),
    ):
        status = cli.main(["run", *arguments])
    if status != 0 or len(step_seconds) != 2:
        sys.exit("olp run failed, or did not take both steps")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(time.process_time(), sum(step_seconds), peak)


def measure(bids_to_use: str, path: Path) -> list[float]:
    """What `command` prints, from a fresh process."""
    arguments = [bids_to_use, str(path), *tables.flags(tables.plain, ROWS)]
    this_module = [sys.executable, "-m", "tools.benchmarks.promise"]
    printed = subprocess.check_output([*this_module, *arguments])
    return [float(word) for word in printed.split()]


def main() -> None:
    print(f"The promise and the test of the order, on {ROWS:,} rows with m = 5")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bids.csv")
        tables.write(path, tables.plain, ROWS)
        whole, steps, peak = measure(ON_ALL_BIDS, path)
        _, _, peak_without = measure(ON_ONE_BID, path)
    what = f"added time, {steps:.2f} of {whole:.1f} CPU seconds"
    report_limit(what, 100 * steps / (whole - steps), MOST_ADDED_PERCENT, "%")
    report_limit("added peak memory", 100 * (peak / peak_without - 1), MOST_ADDED_PERCENT, "%")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        command(*sys.argv[1:])
    else:
        main()
