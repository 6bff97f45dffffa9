"""Tuning glibc's malloc, which is done only in the `olp` command and the workers that it starts.

Each trial frees a copy of the instance, and the next needs as much again. Unless malloc keeps
that memory, it is fetched from the system each time. The tuning cannot be undone, so a process
that merely imports `olp` is never tuned.
"""

import ctypes
import sys
from functools import cache

_M_TRIM_THRESHOLD = -1  # see mallopt(3)
_M_MMAP_THRESHOLD = -3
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
    if sys.platform != "linux":
        return
    mallopt = getattr(ctypes.CDLL(None), "mallopt", None)  # only glibc is sure to have it
    if mallopt is not None:
        mallopt(_M_TRIM_THRESHOLD, 256 * _MEBIBYTE)
        mallopt(_M_MMAP_THRESHOLD, 32 * _MEBIBYTE)
