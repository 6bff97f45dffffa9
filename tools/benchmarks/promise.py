"""What the promise and the test of the order add to `olp run` on a million rows. Needs POSIX."""

import io
import random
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

from tools.benchmarks.measure import cpu_seconds
from tools.benchmarks.table_reader import flags, plain, show

ROWS = 1_000_000


def command(part: str, *arguments: str) -> None:
    """Run the command. Print its CPU seconds, those of the two steps, and its peak memory."""
    from olp import Instance, cli
    from olp_tables.command import order as _order
    from olp_tables.command import promise as _promise

    spent = []

    def timed(step: Callable[..., Any], *given: Any) -> Any:
        if part == "without":  # so that the step takes no memory
            given = tuple(each.take([0]) if isinstance(each, Instance) else each for each in given)
        seconds, result = cpu_seconds(partial(step, *given))
        spent.append(seconds)
        return result

    for module, name in (_order, "check_order"), (_promise, "proved"):
        setattr(module, name, partial(timed, getattr(module, name)))
    with redirect_stdout(io.StringIO()):
        if cli.main(["run", *arguments]) or len(spent) != 2:
            sys.exit("olp run failed, or did not take both steps")
    print(time.process_time(), sum(spent), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def main() -> None:
    print(f"The promise and the test of the order, on {ROWS:,} rows with m = 5")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bids.csv")
        with path.open("w", encoding="utf-8") as file:
            rows = plain(ROWS, random.Random(0).random)
            file.writelines(",".join(map(str, row)) + "\n" for row in rows)
        whole, steps, peak = measure("with", path)
        _, _, peak_without = measure("without", path)
    added_time = 100 * steps / (whole - steps)
    show(f"added time, {steps:.2f} of {whole:.1f} CPU seconds", added_time, 20, "%")
    show("added peak memory", 100 * (peak / peak_without - 1), 20, "%")


def measure(part: str, path: Path) -> list[float]:
    """What `command` prints, from a fresh process."""
    arguments = [part, str(path), *flags(plain, ROWS)]
    this_module = [sys.executable, "-m", "tools.benchmarks.promise"]
    printed = subprocess.check_output([*this_module, *arguments])
    return [float(word) for word in printed.split()]


if __name__ == "__main__":
    if len(sys.argv) > 1:
        command(*sys.argv[1:])
    else:
        main()
