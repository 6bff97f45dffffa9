"""Noticing when an answer hands the question over to `olp`."""

import copy
import sys
from collections.abc import Callable
from itertools import takewhile
from traceback import walk_stack
from types import FrameType
from typing import Any, Literal

from olp.instance import Instance
from olp.offline import Solution, solve
from olp.policy import Policy

Allowance = Literal["nothing", "solver", "runner"]

_OUR_PACKAGES = ("olp.", "olp_tables.", "olp_course.")
_PAPER = "olp.paper"  # never allowed; named, since importing it would slow every start
_SOLVER = {thing.__module__ for thing in (solve, Instance, Solution.__repr__)}
_PRICE_RULE = (Instance.price_rule.__code__, Instance.surplus.__code__)


class BorrowedWork(AssertionError):
    """The answer ran `olp`'s own implementation of what the question asks for."""


def own_work(function: Callable[..., Any], allow: Allowance = "nothing") -> Callable[..., Any]:
    """Wrap an answer so that it fails if it calls into `olp`, under whatever name.

    ``allow="solver"`` permits `Instance` and `solve`; ``allow="runner"`` permits everything but
    the ready-made policies. Neither permits `olp.paper`. The answer gets copies of its arguments,
    so it cannot spoil a test's data, and it must return something. A failure is an
    `AssertionError`.

    Examples
    --------
    >>> import olp
    >>> own_work(olp.solve, allow="solver")(olp.Instance([3, 5], [1, 1], 1)).value
    5.0
    """
    if allow not in ("nothing", "solver", "runner"):
        raise ValueError(f"allow must be 'nothing', 'solver' or 'runner', not {allow!r}")

    def watched(*arguments: Any) -> Any:
        borrowed: list[str] = []

        # Tracing sees the code that runs. Patching names would miss `from olp import solve`.
        def notice(frame: FrameType, event: str, argument: Any) -> None:
            if not borrowed and _is_forbidden(frame, allow):
                borrowed.append(_name(frame))

        arguments = copy.deepcopy(arguments)
        previous = sys.gettrace()
        sys.settrace(notice)
        try:
            answer = function(*arguments)
        finally:
            sys.settrace(previous)
            if borrowed:
                raise BorrowedWork(
                    f"This calls olp's own `{borrowed[0]}`, which earns no marks in this question."
                )
        if answer is None:
            raise AssertionError("Your function returned nothing. Is a `return` missing?")
        return answer

    return watched


def _is_forbidden(frame: FrameType, allow: Allowance) -> bool:
    if not _is_olp(frame) or frame.f_code.co_name in ("<module>", "__getattr__"):  # an import
        return False
    if allow == "nothing" or frame.f_globals["__name__"] == _PAPER:
        return True
    if allow == "runner":  # the base class is there to be used
        owner = frame.f_globals.get(_name(frame).partition(".")[0])
        return isinstance(owner, type) and issubclass(owner, Policy) and owner is not Policy
    entry = frame  # will be the answer's own call into olp
    for caller, _ in takewhile(lambda call: call[0].f_globals is not globals(), walk_stack(frame)):
        entry = caller if _is_olp(caller) else entry
    return entry.f_globals["__name__"] not in _SOLVER or entry.f_code in _PRICE_RULE


def _is_olp(frame: FrameType) -> bool:
    names = frame.f_globals
    return (
        str(names.get("__name__")).startswith(_OUR_PACKAGES) and "RUNS_INSIDE_ANSWERS" not in names
    )


def _name(frame: FrameType) -> str:
    """What the student called. A dataclass's generated methods do not bear its name."""
    name = frame.f_code.co_qualname.partition(".__")[0]
    return type(frame.f_locals.get("self")).__name__ if name.startswith("__") else name
