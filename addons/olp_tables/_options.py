"""A message names an option as its reader would give it: as a keyword, or as a flag."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_STYLE: ContextVar[str | None] = ContextVar("style", default="keywords")


@contextmanager
def options_as(style: str | None) -> Iterator[None]:
    """Name options as "flags" within the block or, with None, `offer` none."""
    token = _STYLE.set(style)
    try:
        yield
    finally:
        _STYLE.reset(token)


def option(name: str, value: object = None, typed: str | None = None) -> str:
    """The option, perhaps with a value, which a command may want `typed` in another way."""
    if _STYLE.get() != "flags":
        return f"{name}={'...' if value is None else repr(value)}"
    flag = "--" + name.replace("_", "-")
    return flag if value in (None, True) else f"{flag} {shlex.quote(typed or str(value))}"


def offer(advice: str, name: str, value: object = None) -> str:
    """Advice that ends in an option, for a reader who has options."""
    return f"{advice} {option(name, value)}" if _STYLE.get() else ""
