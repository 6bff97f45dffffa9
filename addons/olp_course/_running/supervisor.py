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
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO, Any

import psutil

from olp_course._names import on_disk
from olp_course._running.job import Job

Report = Callable[..., None]  # is told the worker's notes, outcomes and outputs

CELLS_SHARE = 1 / 3  # of a submission's time, after which only what the tests need is run
TOO_SLOW = "ran out of time for cells"
_SUBMISSION_FACTOR = 20  # a submission may take as long as this many steps
_WAITING_FACTOR = 5  # a step that sleeps uses no processor, so the clock is watched as well
_POLL_SECONDS = 0.05
_START_SECONDS = 300
_ENVIRONMENT = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "PYTHONUTF8": "1",
    "PYTHONOPTIMIZE": "",  # the tests are assertions, which -O would remove
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
}


@dataclass(frozen=True)
class Limits:
    seconds: int = 60  # of processor time for each statement and test, so that load does not count
    megabytes: int = 2000
    deadline: float | None = None  # seconds on the clock for a whole submission
    cancelled: threading.Event = field(default_factory=threading.Event)

    @property
    def submission_seconds(self) -> float:
        """The time for a whole submission: processor time, unless there is a deadline."""
        return self.deadline or _SUBMISSION_FACTOR * self.seconds


@dataclass
class Attempt:
    """How far one worker got."""

    stage: str = ""  # "cell", "test" or "done"; empty until the worker has started
    step: str = ""  # the last statement or test that began
    ending: str = ""  # why the worker went no further
    spent: float = 0  # of the submission's time, with that of earlier workers


@dataclass(frozen=True)
class _Usage:
    """What a worker has used by some moment."""

    clock: float
    processor: float = 0
    megabytes: float = 0
    spent: float = 0  # as in `Attempt`


def attempt(
    job: Job, files: Mapping[str, Path], limits: Limits, spent: float, report: Report
) -> Attempt:
    """Run a job in a folder that holds only `files`, until it ends or passes a limit."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        tempfile.TemporaryFile() as errors,
    ):
        scratch = Path(folder)
        _copy_files(files, scratch / "home")
        worker = _start_worker(job, scratch, errors)
        try:
            with (scratch / "log").open("rb") as log:
                result = _Watch(worker, log, job, limits, spent).until_it_ends(report)
        finally:
            _kill(worker)

        never_started = not result.stage
        had_time = result.spent < limits.submission_seconds
        if never_started and had_time:  # so the fault is the grader's, and not the student's
            errors.seek(0)
            last_line = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise OSError(f"the grader {result.ending} before any student's code ran. {last_line}")
    return result


def _copy_files(files: Mapping[str, Path], home: Path) -> None:
    home.mkdir()
    for name, path in files.items():
        with suppress(OSError):  # the statement that wants the file will say so
            copy = home / on_disk(name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)


def _start_worker(job: Job, scratch: Path, errors: IO[bytes]) -> psutil.Popen:
    job_path = scratch / "job"
    job_path.write_text(json.dumps(asdict(job)), encoding="ascii")
    log_path = scratch / "log"
    log_path.touch()
    module = "olp_course._running.worker"
    return psutil.Popen(
        [sys.executable, "-P", "-m", module, job_path, log_path, str(os.getpid())],
        cwd=scratch / "home",
        env=os.environ | _ENVIRONMENT | {"IPYTHONDIR": str(scratch)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=errors,
        start_new_session=True,  # which Windows ignores
    )


class _Watch:
    """Follows one worker through its log, and measures what it uses."""

    def __init__(
        self, worker: psutil.Popen, log: IO[bytes], job: Job, limits: Limits, spent: float
    ) -> None:
        self._worker = worker
        self._log = log
        self._job = job
        self._limits = limits
        self._unfinished_line = b""
        self._at_start = _Usage(time.monotonic(), spent=spent)
        self._at_step = self._at_start  # when the current step began
        self._now = self._at_start

    def until_it_ends(self, report: Report) -> Attempt:
        result = Attempt()
        while not result.ending:
            if self._limits.cancelled.wait(_POLL_SECONDS):
                raise KeyboardInterrupt
            exit_code = self._worker.poll()  # before reading, so that no last event is missed
            self._now = self._measure()
            for kind, *details in self._new_events():
                if kind in ("cell", "test", "done"):
                    result.stage = kind
                    result.step = details[0] if details else ""
                    self._at_step = self._now
                else:
                    report(kind, *details)
            result.spent = self._now.spent
            result.ending = self._ending(result.stage, exit_code)
        return result

    def _new_events(self) -> Iterator[list[Any]]:
        unread = self._unfinished_line + self._log.read()
        *lines, self._unfinished_line = unread.split(b"\n")
        return map(json.loads, lines)

    def _measure(self) -> _Usage:
        """The use of the worker, with all the processes that it has started."""
        processor = 0.0
        megabytes = 0.0
        for process in _with_children(self._worker):
            with suppress(psutil.Error):
                times = process.cpu_times()
                processor += times.user + times.system + times.children_user + times.children_system
                megabytes += process.memory_info().rss / 2**20
        processor = max(processor, self._now.processor)  # one that has ended reports nothing
        clock = time.monotonic()
        charged = clock - self._at_start.clock if self._limits.deadline else processor
        return _Usage(clock, processor, megabytes, self._at_start.spent + charged)

    def _ending(self, stage: str, exit_code: int | None) -> str:
        """Why the worker must go no further, if it must not."""
        limits = self._limits
        now = self._now
        allowed = limits.submission_seconds
        left_before_step = allowed - self._at_step.spent
        # What the current step has taken so far.
        waited = now.clock - self._at_step.clock
        computed = now.processor - self._at_step.processor
        charged = now.spent - self._at_step.spent

        if stage == "done":
            return "finished"
        if exit_code is not None:
            cause = signal.strsignal(-exit_code) if exit_code < 0 else f"exit code {exit_code}"
            return f"crashed Python ({cause})"
        if now.megabytes > limits.megabytes:
            return f"took more than {limits.megabytes} MB of memory"
        if now.spent >= allowed:
            return "used the last of this submission's time"
        if not stage:
            return "hung" if waited > _START_SECONDS else ""
        if computed > limits.seconds:
            return f"ran for more than {limits.seconds} s"
        if waited > _WAITING_FACTOR * limits.seconds:
            return f"was still waiting after {_WAITING_FACTOR * limits.seconds} s"
        if charged > left_before_step / 2:
            return "used half of the time that this submission had left"
        if stage == "cell" and not self._job.answers_only and now.spent > CELLS_SHARE * allowed:
            return TOO_SLOW
        return ""


def _with_children(worker: psutil.Popen) -> list[psutil.Process]:
    try:
        return [worker, *worker.children(recursive=True)]
    except psutil.Error:
        return []


def _kill(worker: psutil.Popen) -> None:
    for process in _with_children(worker):
        with suppress(psutil.Error):
            process.kill()
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(worker.pid, signal.SIGKILL)  # children whose parent has already gone
    worker.wait()
