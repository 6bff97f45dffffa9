"""A message names an option as its reader would give it: as a keyword, or as a flag."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_STYLE: ContextVar[str | None] = ContextVar("style", default="keywords")


@contextmanager
def options_as(style: str | None) -> Iterator[None]:
    """Within the block, name options as "flags" or, with None, `offer` none."""
    token = _STYLE.set(style)
    try:
        yield
    finally:
        _STYLE.reset(token)


def option(name: str, value: object = None, typed: str | None = None) -> str:
    """The option, perhaps with a value, which a command may want `typed` in another way.

    >>> with options_as("flags"):
    ...     option("decimal", ",", "comma")
    '--decimal comma'
    >>> option("decimal", ",", "comma")
    "decimal=','"
    """
    if _STYLE.get() != "flags":
        return f"{name}=..." if value is None else f"{name}={value!r}"
    flag = "--" + name.replace("_", "-")
    if value is None or value is True:
        return flag
    return f"{flag} {shlex.quote(typed or str(value))}"


def offer(advice: str, name: str, value: object = None) -> str:
    """Advice that ends in an option, or nothing for a reader who has no options."""
    if _STYLE.get() is None:
        return ""
    return f"{advice} {option(name, value)}"
