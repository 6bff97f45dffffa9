"""Wall time and peak memory of `olp verify`, and of each chapter, on two cores."""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
EXECUTE = "import sys, nbclient, nbformat; nbclient.execute(nbformat.read(sys.argv[1], 4))"
VERIFY_SECONDS = 90
VERIFY_GIGABYTES = 2
CHAPTER_SECONDS = 90


def measure(*arguments: str) -> tuple[float, float]:
    """Seconds and peak gigabytes of a Python command, run in an empty folder."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        peak = 0
        process = psutil.Popen(
            [sys.executable, *arguments], cwd=folder, stdout=log, stderr=subprocess.STDOUT
        )
        while process.poll() is None:
            peak = max(peak, resident_bytes(process))
            time.sleep(0.2)  # looking more often takes time from the work
        if process.returncode:
            log.seek(0)
            sys.exit(f"{' '.join(arguments)} failed:\n{log.read().decode(errors='replace')}")
        return time.perf_counter() - start, peak / 1e9


def resident_bytes(process: psutil.Process) -> int:
    """Of a process and its workers. Pages that they share are counted once for each."""
    total = 0
    with contextlib.suppress(psutil.NoSuchProcess):
        for member in [process, *process.children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                total += member.memory_info().rss
    return total


def report(name: str, seconds: float, gigabytes: float, budget: str, within: bool) -> None:
    outcome = "within" if within else "OVER"
    print(f"{name:20}{seconds:8.0f}{gigabytes:9.2f}   {outcome} {budget}", flush=True)


def main() -> None:
    this = psutil.Process()
    if hasattr(this, "cpu_affinity"):  # macOS has none
        this.cpu_affinity(this.cpu_affinity()[:2])
    print("Wall time on two cores, and memory of all processes, sampled 5 times a second")
    print(f"{'':20}{'seconds':>8}{'peak GB':>9}   budget")
    seconds, gigabytes = measure("-m", "olp.cli", "verify", "--jobs", "2")
    within = seconds <= VERIFY_SECONDS and gigabytes <= VERIFY_GIGABYTES
    report("olp verify", seconds, gigabytes, f"{VERIFY_SECONDS} s, {VERIFY_GIGABYTES} GB", within)
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        seconds, gigabytes = measure("-c", EXECUTE, str(path))
        report(path.stem, seconds, gigabytes, f"{CHAPTER_SECONDS} s", seconds <= CHAPTER_SECONDS)


if __name__ == "__main__":
    main()
