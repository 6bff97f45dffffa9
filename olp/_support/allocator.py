"""Tuning glibc's malloc, in the `olp` command, in its workers, and for a while in Dask's.

Each trial frees a copy of the instance, and the next needs as much again. Unless malloc keeps
that memory, it is fetched from the system each time. Malloc's own adaptive thresholds cannot be
brought back, so a process that merely imports `olp` is never tuned.
"""

import ctypes
import os
import sys
from functools import cache

_M_TRIM_THRESHOLD = -1  # see mallopt(3)
_M_MMAP_THRESHOLD = -3
_DEFAULT_THRESHOLD = 128 * 2**10
_MEBIBYTE = 2**20

_process_is_ours = False


def claim_process() -> None:
    """Say that this process is the `olp` command, so that its trials may tune it."""
    global _process_is_ours
    _process_is_ours = True


def may_tune() -> bool:
    return _process_is_ours


@cache
def keep_freed_memory() -> None:
    """Have malloc keep up to 256 MiB of freed memory, and serve blocks of up to 32 MiB from it."""
    _set_thresholds(trim=256 * _MEBIBYTE, mmap=32 * _MEBIBYTE)


def can_restore() -> bool:
    """Whether the process was started with fixed thresholds, as Dask's workers are."""
    return os.environ.get("MALLOC_TRIM_THRESHOLD_", "").isdigit()


def restore() -> None:
    """Go back to the fixed thresholds with which the process was started."""
    trim = _at_start("MALLOC_TRIM_THRESHOLD_")
    mmap = _at_start("MALLOC_MMAP_THRESHOLD_")
    _set_thresholds(trim, mmap)
    keep_freed_memory.cache_clear()


def _at_start(variable: str) -> int:
    value = os.environ.get(variable, "")
    return int(value) if value.isdigit() else _DEFAULT_THRESHOLD


def _set_thresholds(trim: int, mmap: int) -> None:
    if sys.platform != "linux":
        return
    mallopt = getattr(ctypes.CDLL(None), "mallopt", None)  # only glibc is sure to have it
    if mallopt is not None:
        mallopt(_M_TRIM_THRESHOLD, trim)
        mallopt(_M_MMAP_THRESHOLD, mmap)
