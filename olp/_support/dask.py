"""Trials on a Dask cluster. This is imported only once joblib has been pointed at one.

The trials go to the backend's client, not through `joblib.Parallel`. That would send the instance
with every batch, or else scatter a copy that dies with its worker; and it waits for ever on a
trial that Dask has given up.
"""

from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any
from uuid import uuid4

from distributed import WorkerPlugin, get_worker

from olp._support import allocator

_BATCHES_PER_THREAD = 32  # enough to share the work evenly, and few enough to cost nothing


class _Job(WorkerPlugin):
    """Dask gives a plugin to each worker once, and also to one that joins or restarts later."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function

    def setup(self, worker: Any) -> None:
        if _may_tune(worker):
            allocator.keep_freed_memory()

    def teardown(self, worker: Any) -> None:
        if _may_tune(worker):
            allocator.restore()


def _may_tune(worker: Any) -> bool:
    """A worker outlives the job, and one with no nanny may be a thread of the caller's process."""
    return worker.nanny is not None and allocator.can_restore()


def results(
    backend: Any, function: Callable[[Any], Any], seeds: Sequence[Any]
) -> Generator[Any, None, None]:
    """Yield `function(seed)` for each seed in turn, from the cluster of joblib's Dask backend."""
    client = backend.client
    name = f"olp-{uuid4().hex}"
    threads = max(1, backend.effective_n_jobs(-1))
    batch_size = 1 + len(seeds) // (_BATCHES_PER_THREAD * threads)
    futures = []
    try:
        _send_to_workers(client, _Job(function), name)
        for start in range(0, len(seeds), batch_size):
            batch = partial(_run_batch, name, seeds[start : start + batch_size])
            futures.append(client.submit(batch, key=(name, start)))
        for future in futures:
            yield from future.result()
    finally:
        if client.status == "running":
            with suppress(OSError, ValueError):  # ValueError: it was never registered
                client.cancel(futures)
                client.unregister_worker_plugin(name)


def _send_to_workers(client: Any, job: _Job, name: str) -> None:
    try:
        client.register_plugin(job, name=name)
    except OSError:  # a worker was lost just then
        client.register_plugin(job, name=name)


def _run_batch(name: str, seeds: Sequence[Any]) -> list[Any]:
    job: Any = get_worker().plugins[name]
    return [job.function(seed) for seed in seeds]
