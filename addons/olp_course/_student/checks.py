"""Running an assignment's tests, and turning a wrong answer into a hint."""

import copy
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from olp._support.tolerances import ACCURACY, TIE
from olp_course._student.borrowing import Allowance, BorrowedWork, own_work

_LONGEST_MESSAGE = 600
_CLOSE = 1e-6  # relative: a student's solver may be HiGHS, which stops at 1e-7


@dataclass(frozen=True)
class Credit:
    """What a test returns to award only part of its points.

    Attributes
    ----------
    fraction
        The part that is earned, from 0 to 1.
    message
        What was measured, for the student.
    scores
        An entry for the leaderboard, which is ranked by the first value.
    rounds
        That value in each of several independent rounds, the same rounds for every student. The
        leaderboard uses them to find the entries that it cannot tell apart.
    """

    fraction: float
    message: str = ""
    scores: dict[str, float] | None = None
    rounds: list[float] | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.fraction <= 1:
            raise ValueError(f"fraction must be from 0 to 1, not {self.fraction!r}")


@dataclass(frozen=True)
class CaseResult:
    """How one test went."""

    passed: bool
    message: str = ""
    forfeits: bool = False  # the whole question, and not this test alone
    scores: dict[str, float] | None = None  # for the leaderboard
    rounds: list[float] | None = None
    credit: float = 1  # the part of the points that is earned

    def __post_init__(self) -> None:
        if not self.passed:
            object.__setattr__(self, "credit", 0)


def run_test(test: Callable[..., Any], names: Mapping[str, Any]) -> CaseResult:
    """Call a test with the student's objects that its parameters name, as Otter does."""
    wanted = inspect.signature(test).parameters
    if missing := [name for name in wanted if name not in names]:
        return CaseResult(
            False, f"`{missing[0]}` is not defined. Did its cell run without an error?"
        )
    try:
        result = test(*(names[name] for name in wanted))
    except BorrowedWork as error:
        return CaseResult(False, str(error), forfeits=True)
    except NotImplementedError:
        return CaseResult(False, "Not written yet.")
    except (Exception, SystemExit) as error:
        return CaseResult(False, _hint(error))
    if isinstance(result, Credit):
        return CaseResult(
            True, result.message, False, result.scores, result.rounds, result.fraction
        )
    return CaseResult(True, scores=result)


def _hint(error: BaseException) -> str:
    is_hint = isinstance(error, AssertionError) and error.args
    return str(error)[:_LONGEST_MESSAGE] if is_hint else describe(error)


def describe(error: BaseException) -> str:
    """Name an error in one line of bounded length."""
    kind = "MemoryError" if isinstance(error, MemoryError) else type(error).__name__
    return " ".join(f"Stopped by {kind}: {error}".split()).rstrip(":")[:_LONGEST_MESSAGE]


def check(*tests: Callable[..., Any]) -> None:
    """Run public tests on the notebook that defines them, and print a line for each.

    A test's parameters name the objects that it needs from the notebook.
    """
    for test in tests:
        outcome = run_test(test, test.__globals__)
        title = test.__name__.removeprefix("test_").replace("_", " ")
        verdict = "passed" if outcome.credit == 1 else "partly" if outcome.credit else "FAILED"
        print(f"{verdict}  {title}: {outcome.message}".removesuffix(": "))


def in_parts(
    answer: Callable[..., Any],
    part: Callable[..., Any],
    *cases: tuple[Any, ...],
    allow: Allowance = "nothing",
) -> Credit:
    """Give equal credit for each case in which ``part(answer, *case)`` raises no error.

    The answer is called through `own_work`, and in the last case it must also leave its arguments
    unchanged. Only the first failure's hint is kept, so put the plainest case first. Make each
    case need real work: whatever passes one earns marks.

    Examples
    --------
    >>> def part(size, x):
    ...     expect(size(x), abs(x), "Mind the sign.")
    >>> in_parts(float, part, (3,), (-3,)).message
    'Right in 1 of 2 parts. Mind the sign.'
    """
    watched = own_work(answer, allow)

    def strict(*arguments: Any) -> Any:
        result = watched(*arguments)
        expect_unchanged(answer, *arguments)
        return result

    hints = []
    for number, case in enumerate(cases, 1):
        try:
            part(strict if number == len(cases) else watched, *case)
        except (BorrowedWork, NotImplementedError):
            raise
        except Exception as error:
            hints.append(_hint(error))
    right = len(cases) - len(hints)
    if not right:
        raise AssertionError(hints[0])
    message = f"Right in {right} of {len(cases)} parts. {hints[0]}" if hints else ""
    return Credit(right / len(cases), message)


def expect(answer: Any, right: Any, hint: str, *mistakes: tuple[Any, str]) -> None:
    """Raise `AssertionError` with a hint unless a number or array is close to the right one.

    Each of `mistakes` is a wrong answer and its own hint; `hint` serves for all other answers.

    Examples
    --------
    >>> expect(-5, 5, "Not the price.", (-5, "Look at the sign."))
    Traceback (most recent call last):
    AssertionError: Look at the sign.
    """
    try:
        answer = np.asarray(answer, dtype=float)
    except (TypeError, ValueError):
        raise AssertionError(f"Expected numbers, and got a {type(answer).__name__}.") from None

    def equals(other: Any) -> bool:
        return answer.shape == np.shape(other) and np.allclose(answer, other, _CLOSE, ACCURACY)

    if equals(right):
        return
    if answer.shape != np.shape(right):
        hint += f" Your answer has shape {answer.shape}, and should have {np.shape(right)}."
    raise AssertionError(next((special for wrong, special in mistakes if equals(wrong)), hint))


def expect_seeded(draw: Callable[[int], Any]) -> None:
    """Raise `AssertionError` with a hint unless `draw(seed)` depends on the seed and on no more."""
    first, again, other = draw(1), draw(1), draw(2)
    if np.shape(first) != np.shape(again) or not np.allclose(first, again, TIE, 0):
        raise AssertionError(
            "The same seed gave two different answers. "
            "Is the generator that you seed the one that you draw from?"
        )
    if np.array_equal(first, other):
        raise AssertionError("Two seeds gave the same answer, so the seed is not being used.")


def expect_unchanged(function: Callable[..., Any], *arguments: Any) -> None:
    """Raise `AssertionError` with a hint if a call changes one of the arrays that it is given.

    Examples
    --------
    >>> def sell_one(left):
    ...     left -= 1
    >>> expect_unchanged(sell_one, np.ones(2))
    Traceback (most recent call last):
    AssertionError: The caller's array `left` is changed in place, as by `-=`. Work on a copy.
    """
    given = copy.deepcopy(arguments)
    function(*given)
    for position, (before, after) in enumerate(zip(arguments, given, strict=True)):
        if not np.array_equal(before, after):
            names = list(inspect.signature(function).parameters)
            name = names[min(position, len(names) - 1)]  # the last may be *arguments
            raise AssertionError(
                f"The caller's array `{name}` is changed in place, as by `-=`. Work on a copy."
            )
