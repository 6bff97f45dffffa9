"""Telling a person who is watching, and nobody's log file, that work is under way."""

import sys
import threading
from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")


class _Bar(tqdm):
    monitor_interval = 0  # its thread is not needed, and a browser cannot start one


# tqdm's own lock is multiprocessing's, and making one would fix the caller's start method.
_Bar.set_lock(threading.RLock())


def someone_is_watching() -> bool:
    """Whether this is a terminal, or a notebook that a person runs."""
    if sys.stderr is not None and sys.stderr.isatty():
        return True
    if "IPython" not in sys.modules:
        return False
    kernel = getattr(sys.modules["IPython"].get_ipython(), "kernel", None)
    # A notebook that is being built or tested may not ask for input.
    return getattr(kernel, "_allow_stdin", False)


def progress_bar(items: Iterable[Item], total: int, unit: str, show: bool | None) -> Iterable[Item]:
    """`items`, with a bar after a second if `show`, or by default if someone is watching."""
    if show is None:
        show = someone_is_watching()
    if show:
        return _Bar(items, total=total, unit=unit, leave=False, delay=1)
    return items
