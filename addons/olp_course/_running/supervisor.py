"""Running a worker under limits on time and memory. These stop accidents; they are no sandbox."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import psutil

from olp_course._names import on_disk

Report = Callable[..., None]  # is told the worker's notes, outcomes and outputs

CELLS_SHARE = 1 / 3  # of a submission's time, after which only what the tests need is run
TOO_SLOW = "ran out of time for cells"
_STEP_LIMITS_IN_ALL = 20
_BACKEND = "module://matplotlib_inline.backend_inline"
_POLL_SECONDS = 0.05
_START_SECONDS = 300
_WAITING_FACTOR = 5  # a step that sleeps uses no processor, so the clock is watched as well
_ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")


@dataclass(frozen=True)
class Limits:
    seconds: int = 60  # of processor time for each statement and test, so that load does not count
    megabytes: int = 2000
    deadline: float | None = None  # seconds on the clock for a whole submission
    cancelled: threading.Event = field(default_factory=threading.Event)

    @property
    def whole(self) -> float:
        """The seconds for a whole submission: of processor time, unless there is a deadline."""
        return self.deadline or _STEP_LIMITS_IN_ALL * self.seconds


@dataclass
class Attempt:
    """One life of a worker."""

    kind: str = ""  # of the last step that began: "cell", "test" or "done"
    step: str = ""
    ending: str = ""  # why the worker went no further
    spent: float = 0  # of the submission's time, earlier lives included


def attempt(
    job: dict[str, Any], files: Mapping[str, Path], limits: Limits, spent: float, report: Report
) -> Attempt:
    """Run a job in a folder that holds only `files`, until it ends or passes a limit."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        tempfile.TemporaryFile() as errors,
    ):
        job_path, log, home = (Path(scratch, name) for name in ("job", "log", "home"))
        job_path.write_text(json.dumps(job | {"grader": os.getpid()}), encoding="ascii")
        log.touch()
        home.mkdir()
        for name, path in files.items():
            with suppress(OSError):  # the statement that wants it will say so
                copy = home / on_disk(name)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, copy)
        settings = {"MPLBACKEND": _BACKEND, "IPYTHONDIR": scratch, "PYTHONUTF8": "1", **_ONE_THREAD}
        settings["PYTHONOPTIMIZE"] = ""  # the tests are assertions, which -O would remove
        worker = psutil.Popen(
            [sys.executable, "-P", "-m", "olp_course._running.worker", job_path, log],
            cwd=home,
            env=os.environ | settings,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            start_new_session=True,
        )
        try:
            with log.open("rb") as lines:
                result = _watch(worker, lines, limits, spent, job["hurry"], report)
        finally:
            _kill(worker)
        if not result.kind and result.spent < limits.whole:
            errors.seek(0)
            cause = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise OSError(f"the grader {result.ending} before any student's code ran. {cause}")
    return result


def _watch(
    worker: psutil.Popen, lines: BinaryIO, limits: Limits, spent: float, hurry: bool, report: Report
) -> Attempt:
    result, partial = Attempt(), b""
    born = began = time.monotonic()
    used = used_before = 0.0
    spent_before = spent
    while not result.ending:
        if limits.cancelled.wait(_POLL_SECONDS):
            raise KeyboardInterrupt
        code = worker.poll()  # before reading, so that its last words are not missed
        seconds, megabytes = _usage(worker)
        used, now = max(used, seconds), time.monotonic()
        result.spent = spent + (now - born if limits.deadline else used)
        *complete, partial = (partial + lines.read()).split(b"\n")
        for kind, *details in map(json.loads, complete):
            if kind in ("cell", "test", "done"):
                result.kind, result.step = kind, "".join(details)
                began, used_before, spent_before = now, used, result.spent
            else:
                report(kind, *details)

        if result.kind == "done":
            result.ending = "finished"
        elif code is not None:
            cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
            result.ending = f"crashed Python ({cause})"
        elif megabytes > limits.megabytes:
            result.ending = f"took more than {limits.megabytes} MB of memory"
        elif result.spent >= limits.whole:
            result.ending = "used the last of this submission's time"
        elif not result.kind:
            result.ending = "hung" if now - began > _START_SECONDS else ""
        elif used - used_before > limits.seconds:
            result.ending = f"ran for more than {limits.seconds} s"
        elif now - began > _WAITING_FACTOR * limits.seconds:
            result.ending = f"was still waiting after {_WAITING_FACTOR * limits.seconds} s"
        elif result.spent - spent_before > (limits.whole - spent_before) / 2:
            result.ending = "used half of the time that this submission had left"
        elif result.kind == "cell" and not hurry and result.spent > CELLS_SHARE * limits.whole:
            result.ending = TOO_SLOW
    return result


def _family(worker: psutil.Popen) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return [worker, *worker.children(recursive=True)]
    return []


def _usage(worker: psutil.Popen) -> tuple[float, float]:
    """Processor seconds and megabytes of the worker, with all that it has started."""
    seconds = megabytes = 0.0
    for process in _family(worker):
        with suppress(psutil.Error):
            seconds += sum(process.cpu_times()[:4])
            megabytes += process.memory_info().rss / 2**20
    return seconds, megabytes


def _kill(worker: psutil.Popen) -> None:
    for process in _family(worker):
        with suppress(psutil.Error):
            process.kill()
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(worker.pid, signal.SIGKILL)  # children whose parent has already gone
    worker.wait()
