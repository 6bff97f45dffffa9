"""Execute notebooks, several at a time, and remember their outputs until something changes.

The other tools also take `BuildFailed` from here, and the small functions on notebooks.
"""

import hashlib
import os
import sys
import tempfile
import time
from importlib import metadata
from pathlib import Path

import joblib
import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from traitlets.config import Config

CELL_SECONDS = 1800
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


class BuildFailed(Exception):
    """A notebook, Sphinx or LaTeX failed, and the message says where."""


def fingerprint(package: Path) -> str:
    """A digest of what outputs depend on besides the cells: the package, and what is installed."""
    installed = sorted({f"{each.name} {each.version}" for each in metadata.distributions()})
    digest = hashlib.sha256(repr((sys.version, installed)).encode())
    for path in sorted(package.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.relative_to(package).as_posix().encode())
            digest.update(path.read_bytes())
    return digest.hexdigest()


def execute(paths: list[Path], cache: Path, key: str, jobs: int = 2) -> dict[Path, NotebookNode]:
    """Return each notebook with outputs that are up to date. Its file is not changed.

    The folder ``cache`` has one entry for each notebook: an executed copy, named by a digest of its
    code and of ``key``, which is a `fingerprint`. Only a notebook that has no entry is run.
    """
    notebooks = {path: nbformat.read(path, as_version=4) for path in paths}
    entries = {path: cache / _entry_name(notebooks[path], key) for path in paths}
    stale = {path: notebooks[path] for path in paths if not entries[path].exists()}
    print(f"{len(stale)} of {len(paths)} notebooks to execute", flush=True)
    cache.mkdir(parents=True, exist_ok=True)
    _run_all(stale, entries, jobs)
    for unused in set(cache.iterdir()) - set(entries.values()):
        unused.unlink()
    for path, notebook in notebooks.items():
        _copy_outputs(nbformat.read(entries[path], as_version=4), notebook)
        tidy(notebook)
    return notebooks


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def tags(cell: NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", []))


def browser_effort(notebook: NotebookNode) -> float | None:
    """The fraction of a notebook's work that a browser can afford, if the notebook says."""
    return notebook.metadata.get("olp", {}).get("browser_effort")


def tidy(notebook: NotebookNode) -> None:
    """Have JupyterLab fold the code that the site folds, and drop the stored widgets."""
    for cell in code_cells(notebook):
        if "hide-input" in tags(cell) or "hide-cell" in tags(cell):
            cell.metadata["jupyter"] = {"source_hidden": True}
        for output in cell.outputs:
            # A widget dies with its kernel, and would show an error in place of its picture.
            output.get("data", {}).pop(WIDGET_VIEW, None)


def save(notebook: NotebookNode, path: Path) -> None:
    """Write a notebook whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".partial")
    nbformat.write(notebook, partial)
    os.replace(partial, path)


def _entry_name(notebook: NotebookNode, key: str) -> str:
    code = [cell.source for cell in code_cells(notebook)]
    return hashlib.sha256(repr((key, code)).encode()).hexdigest() + ".ipynb"


def _copy_outputs(source: NotebookNode, target: NotebookNode) -> None:
    for ran, cell in zip(code_cells(source), code_cells(target), strict=True):
        cell.outputs = ran.outputs
        cell.execution_count = ran.execution_count


def _run_all(notebooks: dict[Path, NotebookNode], entries: dict[Path, Path], jobs: int) -> None:
    """Execute each notebook into its entry in the cache."""
    # A slow notebook asks for little effort in the browser. It starts early, or it would end alone.
    slowest_first = sorted(notebooks, key=lambda path: browser_effort(notebooks[path]) or 1)
    some_must_wait = len(notebooks) > jobs
    cores_are_full = some_must_wait and jobs >= joblib.cpu_count()
    tasks = (
        joblib.delayed(_run)(path.name, notebooks[path], entries[path], cores_are_full)
        for path in slowest_first
    )
    parallel = joblib.Parallel(jobs, return_as="generator_unordered", batch_size=1)
    for count, report in enumerate(parallel(tasks), start=1):
        print(f"[{count}/{len(notebooks)}] {report}", flush=True)


def _run(name: str, notebook: NotebookNode, entry: Path, cores_are_full: bool) -> str:
    """Execute one notebook, save it as ``entry``, and return a line that says how long it took."""
    started = time.monotonic()
    environment = dict(os.environ)
    if cores_are_full:
        # If the notebook started workers, they would find no free core, and only cost time.
        environment["JOBLIB_MULTIPROCESSING"] = "0"
    # An empty folder, like that of a reader who downloaded this chapter alone.
    with tempfile.TemporaryDirectory() as folder:
        client = _client(notebook, folder)
        try:
            executed = client.execute(cwd=folder, env=environment)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            raise BuildFailed(f"{name} failed. {error}") from None
    save(executed, entry)
    return f"{name} ({time.monotonic() - started:.0f} s)"


def _client(notebook: NotebookNode, folder: str) -> NotebookClient:
    # Sockets are files in the folder, so that kernels started together cannot pick the same port.
    sockets = {"transport": "ipc", "ip": f"{folder}/.kernel"} if os.name == "posix" else {}
    return NotebookClient(
        notebook,
        config=Config(KernelManager=sockets),
        timeout=CELL_SECONDS,
        coalesce_streams=True,
        record_timing=False,
        store_widget_state=False,
    )
