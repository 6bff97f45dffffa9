"""Timing, for every benchmark."""

import math
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

_ROUNDS = 5
_ENOUGH_SECONDS = 3  # a job that has taken so long in all is not timed again


def cpu_seconds(job: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The least CPU time of `repeats` calls, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = job()
        times.append(time.process_time() - start)
    return min(times), result


def race(job: str, ours: Callable[[], float], theirs: Callable[[], float], target: float) -> None:
    """Time two ways to one value in turn, and print the best time of each."""
    our_times: list[float] = []
    their_times: list[float] = []
    for _ in range(_ROUNDS):
        if sum(our_times) < _ENOUGH_SECONDS:
            seconds, our_value = cpu_seconds(ours)
            our_times.append(seconds)
        if sum(their_times) < _ENOUGH_SECONDS:
            seconds, their_value = cpu_seconds(theirs)
            their_times.append(seconds)
    report(job, min(our_times), min(their_times), target)
    if not math.isclose(our_value, their_value, rel_tol=1e-7):
        raise SystemExit(f"{job}: the answers differ, {our_value} and {their_value}")


def report(job: str, ours: float, theirs: float, target: float | None) -> None:
    """Print both times and their ratio, and whether that is at least the target."""
    line = f"  {job:<44}{ours:7.3f}{theirs:9.3f}{theirs / ours:8.2f}×"
    if target is not None:
        line += f"  target {target:g}× {verdict(theirs >= target * ours)}"
    print(line, flush=True)


def report_limit(what: str, value: float, limit: float, unit: str) -> None:
    """Print a value, and whether it is at most its limit."""
    print(f"  {what}: {value:,.1f}{unit}, limit {limit:,}{unit} {verdict(value <= limit)}")


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
