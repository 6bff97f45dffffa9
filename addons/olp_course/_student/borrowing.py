"""Noticing when an answer hands the question over to `olp`."""

import copy
import sys
from collections.abc import Callable
from traceback import walk_stack
from types import FrameType
from typing import Any, Literal

from olp.instance import Instance
from olp.offline import Solution, solve
from olp.policy import Policy

Allowance = Literal["nothing", "solver", "runner"]

_OUR_PACKAGES = ("olp.", "olp_tables.", "olp_course.")
_PAPER = "olp.paper"  # never allowed; named, since importing it would slow every start
# Whoever may solve may also print the solution, and its `__repr__` is in a module of its own.
_SOLVER_MODULES = {solve.__module__, Instance.__module__, Solution.__repr__.__module__}
_PRICE_RULE = (Instance.price_rule.__code__, Instance.surplus.__code__)


class BorrowedWork(AssertionError):
    """The answer ran `olp`'s own implementation of what the question asks for."""


def own_work(function: Callable[..., Any], allow: Allowance = "nothing") -> Callable[..., Any]:
    """Wrap an answer so that it fails if it calls into `olp`, under whatever name.

    The answer gets copies of its arguments, so it cannot spoil a test's data. Code that was copied
    out of `olp` is not noticed.

    Parameters
    ----------
    function : callable
        The student's answer.
    allow : {"nothing", "solver", "runner"}
        What it may call. "solver" permits `Instance` and `solve`, but not the price rule. "runner"
        permits everything but the ready-made policies. Neither permits `olp.paper`.

    Returns
    -------
    callable
        It takes the answer's arguments by position, and returns the answer's result. It raises
        `AssertionError` if the answer calls what it may not, or returns None.

    Raises
    ------
    ValueError
        If `allow` is none of the three.

    Examples
    --------
    >>> import olp
    >>> own_work(olp.solve, allow="solver")(olp.Instance([3, 5], [1, 1], 1)).value
    5.0
    """
    if allow not in ("nothing", "solver", "runner"):
        raise ValueError(f"allow must be 'nothing', 'solver' or 'runner', not {allow!r}")

    def watched(*arguments: Any) -> Any:
        answer = _call_traced(function, copy.deepcopy(arguments), allow)
        if answer is None:
            raise AssertionError("Your function returned nothing. Is a `return` missing?")
        return answer

    return watched


def _call_traced(function: Callable[..., Any], arguments: tuple[Any, ...], allow: Allowance) -> Any:
    """Call the function, and raise `BorrowedWork` if it has run code that it may not.

    Tracing sees the code that runs. Patching names would miss `from olp import solve`.
    """
    borrowed: list[str] = []

    def on_call(frame: FrameType, event: str, argument: Any) -> None:
        if not borrowed and _is_olp(frame) and _is_forbidden(frame, allow):
            borrowed.append(_name(frame))

    previous = sys.gettrace()
    sys.settrace(on_call)
    try:
        return function(*arguments)
    finally:
        sys.settrace(previous)
        if borrowed:  # raised only now, so that the answer cannot catch it
            raise BorrowedWork(
                f"This calls olp's own `{borrowed[0]}`, which earns no marks in this question."
            )


def _is_forbidden(frame: FrameType, allow: Allowance) -> bool:
    """Whether the answer may not run this frame, which is one of `olp`'s."""
    if _is_an_import(frame):
        return False
    if allow == "nothing" or frame.f_globals["__name__"] == _PAPER:
        return True
    if allow == "runner":
        return _is_a_ready_made_policy(frame)
    entry = _entry_into_olp(frame)
    return entry.f_globals["__name__"] not in _SOLVER_MODULES or entry.f_code in _PRICE_RULE


def _is_olp(frame: FrameType) -> bool:
    """Whether a frame runs our code, other than the wrappers that the grader puts around answers.

    A module that has such wrappers says so by defining `RUNS_INSIDE_ANSWERS`.
    """
    module = str(frame.f_globals.get("__name__"))
    return module.startswith(_OUR_PACKAGES) and "RUNS_INSIDE_ANSWERS" not in frame.f_globals


def _is_an_import(frame: FrameType) -> bool:
    """Whether a frame only loads a module. A package's `__getattr__` does so on first use."""
    return frame.f_code.co_name in ("<module>", "__getattr__")


def _is_a_ready_made_policy(frame: FrameType) -> bool:
    """Whether a frame runs a method of a subclass of `Policy`. The base class is free to use."""
    class_name = _name(frame).partition(".")[0]
    owner = frame.f_globals.get(class_name)
    return isinstance(owner, type) and issubclass(owner, Policy) and owner is not Policy


def _entry_into_olp(frame: FrameType) -> FrameType:
    """The function of `olp` that the answer itself called, and that has led to this one."""
    entry = frame
    for caller, _ in walk_stack(frame):
        if caller.f_globals is globals():  # here the answer was called
            break
        if _is_olp(caller):
            entry = caller
    return entry


def _name(frame: FrameType) -> str:
    """What the student called."""
    name = frame.f_code.co_qualname.partition(".__")[0]
    if name.startswith("__"):  # a dataclass's generated methods do not bear its name
        return type(frame.f_locals.get("self")).__name__
    return name
