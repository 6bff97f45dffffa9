"""The process in which a student's code runs.

It logs each step before it begins, so that the supervisor knows which step crashed or hung.

Usage: python -P -m olp_course._running.worker JOB LOG GRADER_PID
"""

import json
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from itertools import groupby
from pathlib import Path, PureWindowsPath
from typing import Any, TextIO

import psutil

from olp import classroom
from olp_course import _notebook
from olp_course._assignment import Assignment
from olp_course._running.examiner import Examiner
from olp_course._running.job import Job
from olp_course._running.namespace import Namespace
from olp_course._running.shell import Shell
from olp_course._running.statements import Statement, needed, split
from olp_course._student.checks import CaseResult, describe


class _Worker:
    def __init__(self, job: Job, log: TextIO) -> None:
        self._job = job
        self._log_file = log
        self._assignment = Assignment.from_json(job.assignment)
        self._shell = Shell.start()
        self._space = Namespace(self._shell.user_ns, self._assignment.names)

    def run(self) -> None:
        cells = dict(_expand_run_magics(self._job.cells, set()))
        for cell, statements in groupby(self._statements(cells), lambda found: found.cell):
            kept = [found for found in statements if found.step not in self._job.left_out]
            self._run_cell(cell, cells[cell], kept)
        self._run_tests()
        self._log("done")

    def _statements(self, cells: dict[str, str]) -> list[Statement]:
        statements = []
        for cell, source in cells.items():
            if cell not in self._job.left_out:
                self._log("cell", cell)  # even parsing can crash Python
                statements += split(cell, source, self._shell.transform_cell)
        if self._job.answers_only:
            return needed(statements, self._assignment.names)
        return statements

    def _run_cell(self, cell: str, source: str, statements: list[Statement]) -> None:
        is_recorded = cell in self._job.recorded
        with self._shell.cell(with_figures=is_recorded) as screen:
            for statement in statements:
                self._log("cell", statement.step)
                try:
                    self._shell.run_statement(statement, source, statement is statements[-1])
                except BaseException as error:
                    self._log("note", f"{statement.step.capitalize()}: {describe(error)}")
                self._space.notice(statement.step)
        if is_recorded:
            self._log("outputs", cell, screen.outputs())

    def _run_tests(self) -> None:
        known = {test: CaseResult(**outcome) for test, outcome in self._job.known.items()}
        examiner = Examiner(self._assignment, self._space, lambda test: self._log("test", test))
        for test, outcome in examiner.outcomes(known, self._job.with_all_stand_ins):
            self._log("outcome", test, asdict(outcome))

    def _log(self, *event: Any) -> None:
        """Write an event as one line of JSON, after any notes that are waiting."""
        for note in self._space.notes:
            print(json.dumps(["note", note]), file=self._log_file)
        self._space.notes.clear()
        print(json.dumps(event), file=self._log_file)


def _expand_run_magics(cells: dict[str, str], included: set[Path]) -> Iterator[tuple[str, str]]:
    """Put the cells of a notebook in place of its `%run`, which would stop at the first error.

    A notebook that is already `included` is not put in again, since two may run each other.
    """
    for cell, source in cells.items():
        for magic in _notebook.RUN_MAGIC.finditer(source):
            line = magic[0]
            if line.startswith(" "):  # inside an `if` or a function, so it may never be reached
                continue
            path = _find_notebook(magic[1])
            notebook = _notebook.read_if_possible(path)
            if path is None or notebook is None:  # IPython will say what is wrong
                continue
            source = source.replace(line, "")
            if path not in included:
                included.add(path)
                named = {f"{name} of {path.name}": code for name, code in notebook.cells.items()}
                yield from _expand_run_magics(named, included)
        yield cell, source


def _find_notebook(written: str) -> Path | None:
    """A course site keeps no folders, so ../week1/a.ipynb may be here as a.ipynb."""
    path = PureWindowsPath(written)  # which understands both kinds of slash
    for candidate in (Path(path.as_posix()), Path(path.name)):
        if candidate.is_file():
            return candidate
    return None


def _exit_after(grader: psutil.Process) -> None:
    """Wait until the grader has gone, and then exit, so that no endless loop outlives it.

    The process is polled because on Windows `getppid` does not change when a parent is killed.
    """
    with suppress(psutil.Error):
        while grader.is_running() and grader.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    os._exit(1)


def main(job_path: Path, log_path: Path, grader_pid: int) -> None:
    job = Job(**json.loads(job_path.read_bytes()))
    job_path.unlink()  # it holds the hidden tests
    threading.Thread(target=_exit_after, args=[psutil.Process(grader_pid)], daemon=True).start()
    if sys.platform == "linux":
        with suppress(OSError):  # if memory runs out, let Linux kill us and not the grader
            Path("/proc/self/oom_score_adj").write_bytes(b"1000")
    classroom.check = lambda *tests: None  # the examiner runs its own copies of the public tests

    with log_path.open("a", encoding="ascii", buffering=1) as log:
        worker = _Worker(job, log)
        sys.path.insert(0, os.getcwd())  # only now, so that no helper module replaces one of ours
        os.dup2(1, 2)  # from here on, errors are the student's, and could fill a disk
        worker.run()
    os._exit(0)  # without waiting for threads that the student left running


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]))
