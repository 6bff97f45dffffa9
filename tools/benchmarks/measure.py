"""Timing, for every benchmark."""

import math
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def cpu_seconds(job: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The least CPU time of `repeats` calls, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = job()
        times.append(time.process_time() - start)
    return min(times), result


def race(job: str, ours: Callable[[], float], theirs: Callable[[], float], target: float) -> None:
    """Time two ways to one value in turn, up to five times each, and print the best of each."""
    our_times: list[float] = []
    their_times: list[float] = []
    while len(our_times) < 5:
        seconds, our_value = cpu_seconds(ours)
        our_times.append(seconds)
        if sum(their_times) < 3:
            seconds, their_value = cpu_seconds(theirs)
            their_times.append(seconds)
        elif sum(our_times) > 3:
            break
    report(job, min(our_times), min(their_times), target)
    if not math.isclose(our_value, their_value, rel_tol=1e-7):
        raise SystemExit(f"{job}: the answers differ, {our_value} and {their_value}")


def report(job: str, ours: float, theirs: float, target: float) -> None:
    """Print both times and their ratio. A target of 0 means that there is none."""
    line = f"  {job:<44}{ours:7.3f}{theirs:9.3f}{theirs / ours:8.2f}×"
    if target:
        verdict = "met" if theirs >= target * ours else "MISSED"
        line += f"  target {target:g}× {verdict}"
    print(line, flush=True)
