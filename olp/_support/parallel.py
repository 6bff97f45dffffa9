"""Sharing trials out: to joblib's workers, or to a Dask cluster if joblib is pointed at one."""

import os
from collections.abc import Callable, Generator, Sequence
from functools import partial
from types import ModuleType
from typing import Any

from olp._support import allocator


def results(
    trial: Callable[[Any], Any], seeds: Sequence[Any], n_jobs: int | None
) -> Generator[Any, None, None]:
    """Yield `trial(seed)` for each seed in turn. Closing the generator stops the work."""
    joblib = _import_joblib()
    backend, _ = joblib.parallel.get_active_backend()
    if hasattr(backend, "client"):  # only Dask's has one
        from olp._support import dask

        return dask.results(backend, trial, seeds)
    if allocator.may_tune():
        trial = partial(_with_tuned_malloc, trial)
    tasks = (joblib.delayed(trial)(seed) for seed in seeds)
    return joblib.Parallel(n_jobs, return_as="generator")(tasks)


def _import_joblib() -> ModuleType:
    """Import joblib late, as it is slow, and remove the environment variable that it sets."""
    was_set = "KMP_INIT_AT_FORK" in os.environ
    import joblib

    if not was_set:
        os.environ.pop("KMP_INIT_AT_FORK", None)
    return joblib


def _with_tuned_malloc(trial: Callable[[Any], Any], seed: Any) -> Any:
    allocator.keep_freed_memory()
    return trial(seed)
