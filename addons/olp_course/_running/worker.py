"""The process in which a student's code runs. It logs each step, so that its death can be placed.

Usage: python -P -m olp_course._running.worker JOB LOG
"""

import ast
import base64
import io
import json
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout, suppress
from dataclasses import asdict
from itertools import groupby
from pathlib import Path, PureWindowsPath
from typing import Any

import psutil
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from traitlets.config import Config

from olp import classroom
from olp_course import _notebook
from olp_course._assignment import Assignment
from olp_course._running.namespace import Namespace
from olp_course._running.statements import Statement, needed, split
from olp_course._student.checks import CaseResult, describe

_MOST_OUTPUTS, _MOST_PRINTED = 20, 20_000  # of one cell


class _Shell(InteractiveShell):
    """IPython, for the sake of `%magics`, without the cost of a Jupyter kernel."""

    def enable_matplotlib(self, gui: Any = None) -> tuple[str, str]:
        """`%matplotlib` has no window to open."""
        return "inline", "inline"

    def system(self, cmd: str) -> None:
        """A leftover `!pip install` must not change the environment that grades the class."""

    def showtraceback(self, *arguments: Any, **options: Any) -> None:
        """Nobody reads it, and formatting a deep one takes seconds."""


class _Screen(io.StringIO):
    """What a cell shows, in the form in which a notebook stores it."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: list[dict[str, Any]] = []

    def write(self, text: str) -> int:
        super().write(text[: max(0, _MOST_PRINTED - self.tell())])
        return len(text)

    def publish(self, data: dict[str, Any], *arguments: Any, **options: Any) -> None:
        image, text = data.get("image/png"), str(data.get("text/plain", ""))[:_MOST_PRINTED]
        image = base64.b64encode(image).decode() if isinstance(image, bytes) else image
        if len(self.shown) < _MOST_OUTPUTS:
            self.shown.append({"data": {"image/png": image} if image else {"text/plain": text}})

    def outputs(self) -> list[dict[str, Any]]:
        return [{"text": self.getvalue()}] * bool(self.tell()) + self.shown


def _exit_with(grader: psutil.Process) -> None:
    """Leave no endless loop behind if the grader is killed. On Windows `getppid` would not tell."""
    with suppress(psutil.Error):
        while grader.is_running() and grader.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    os._exit(1)


def _execute(shell: _Shell, statement: Statement, source: str, show: bool) -> None:
    if isinstance(statement.code, Exception):
        raise statement.code
    name = shell.compile.cache(source)
    if show and isinstance(statement.code, ast.Expr) and not source.rstrip().endswith(";"):
        code = shell.compile(ast.Expression(statement.code.value), name, "eval")
        if (value := eval(code, shell.user_ns)) is not None:
            display(value)
    else:
        exec(shell.compile(ast.Module([statement.code], []), name, "exec"), shell.user_ns)


def _with_others_run(cells: dict[str, str], begun: set[Path]) -> Iterator[tuple[str, str]]:
    """Put the cells of a notebook in place of its `%run`, which would stop at the first error."""
    for cell, source in cells.items():
        for magic in _notebook.RUN_MAGIC.finditer(source):
            # A course site keeps no folders, so ../week1/a.ipynb may be here as a.ipynb.
            path = PureWindowsPath(magic[1])
            here = [p for p in (Path(path.as_posix()), Path(path.name)) if p.is_file()][:1]
            for other in _notebook.readable(here if magic[0].startswith("%") else []):
                source = source.replace(magic[0], "")
                if here[0] not in begun:
                    begun.add(here[0])
                    theirs = {f"{n} of {path.name}": code for n, code in other.cells.items()}
                    yield from _with_others_run(theirs, begun)
        yield cell, source


def _run_cells(job: dict[str, Any], shell: _Shell, space: Namespace, log: Callable) -> None:
    statements, cells = [], dict(_with_others_run(job["cells"], set()))
    for cell, source in cells.items():
        if cell not in job["left_out"]:
            log("cell", cell)
            statements += split(cell, source, shell.transform_cell)
    if job["hurry"]:
        statements = needed(statements, space.assignment.names)

    publisher: Any = shell.display_pub
    formatter: Any = shell.display_formatter
    for cell, group in groupby(statements, lambda statement: statement.cell):
        steps = [statement for statement in group if statement.step not in job["left_out"]]
        screen, recorded = _Screen(), cell in job["recorded"]
        publisher.publish = screen.publish
        formatter.active_types = ["text/plain", *["image/png"] * recorded]
        with redirect_stdout(screen):
            for statement in steps:
                log("cell", statement.step)
                try:
                    _execute(shell, statement, cells[cell], statement is steps[-1])
                except BaseException as error:
                    log("note", f"{statement.step.capitalize()}: {describe(error)}")
                space.notice(statement.step)
            shell.events.trigger("post_execute")  # Matplotlib shows and closes its figures
        if recorded:
            log("outputs", cell, screen.outputs())


def main(job_path: Path, log_path: Path) -> None:
    job = json.loads(job_path.read_bytes())
    job_path.unlink()
    threading.Thread(target=_exit_with, args=[psutil.Process(job["grader"])], daemon=True).start()
    with suppress(OSError):  # if Linux runs out of memory, let it kill us and not the grader
        Path("/proc/self/oom_score_adj").write_bytes(b"1000")
    shell = _Shell.instance(config=Config(HistoryManager={"enabled": False}))
    space = Namespace(Assignment.from_json(job["assignment"]), shell.user_ns)
    classroom.check = lambda *tests: None  # our own copies of the public tests run below
    sys.path.insert(0, os.getcwd())  # only now, so that no helper module replaces one of ours
    os.dup2(1, 2)  # from here on, errors are the student's, and could fill a disk

    with log_path.open("a", encoding="ascii", buffering=1) as file:

        def log(*event: Any) -> None:
            while space.notes:
                print(json.dumps(["note", space.notes.pop(0)]), file=file)
            print(json.dumps(event), file=file)

        _run_cells(job, shell, space, log)
        known = {test: CaseResult(**outcome) for test, outcome in job["known"].items()}
        for test, outcome in space.outcomes(known, job["assisted"], lambda t: log("test", t)):
            log("outcome", test, asdict(outcome))
        log("done")
    os._exit(0)  # without waiting for threads that the student left running


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
