"""Running an assignment's tests, and awarding all or part of their points."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import wraps
from itertools import islice
from typing import Any

from olp_course._student.borrowing import Allowance, BorrowedWork, own_work
from olp_course._student.hints import expect_unchanged

RUNS_INSIDE_ANSWERS = True  # so `own_work` does not take `_returning_lists` for borrowed work
_LONGEST_MESSAGE = 600
_LONGEST_ITERATOR = 10**6
_UNWRITTEN = "Not written yet."


@dataclass(frozen=True)
class Credit:
    """What a test returns to award only part of its points.

    Parameters
    ----------
    fraction : float
        The part that is earned, from 0 to 1.
    message : str, optional
        What was measured, for the student.
    scores : dict of str to float, optional
        An entry for the leaderboard, which is ranked by the first value.
    rounds : list of float, optional
        That value in each of several independent rounds, the same rounds for every student. The
        leaderboard uses them to find the entries that it cannot tell apart.

    Raises
    ------
    ValueError
        If `fraction` is not from 0 to 1.

    Examples
    --------
    >>> def test_the_fraction_of_the_optimum():
    ...     return Credit(0.75, "Your policy earns 75% of the optimum.")
    >>> check(test_the_fraction_of_the_optimum)
    partly  the fraction of the optimum: Your policy earns 75% of the optimum.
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

    passed: bool  # it raised no error, though it may have earned only part of its points
    message: str = ""
    forfeits: bool = False  # the whole question earns nothing, and not this test alone
    scores: dict[str, float] | None = None  # these two are as in `Credit`
    rounds: list[float] | None = None
    credit: float = 1  # the part of the points that is earned

    def __post_init__(self) -> None:
        if not self.passed:
            object.__setattr__(self, "credit", 0)


def run_test(test: Callable[..., Any], names: Mapping[str, Any]) -> CaseResult:
    """Call a test with the student's objects that its parameters name, as Otter does.

    A test that passes returns nothing, a `Credit`, or a dictionary of scores for the leaderboard.
    """
    arguments = []
    for name, parameter in inspect.signature(test).parameters.items():
        if name not in names and parameter.default is parameter.empty:
            return CaseResult(False, f"`{name}` is not defined. Did its cell run without an error?")
        arguments.append(names.get(name, parameter.default))

    try:
        result = test(*arguments)
    except BorrowedWork as error:
        return CaseResult(False, str(error), forfeits=True)
    except (Exception, SystemExit) as error:
        return CaseResult(False, _hint(error))
    if isinstance(result, Credit):
        return CaseResult(
            True, result.message, scores=result.scores, rounds=result.rounds, credit=result.fraction
        )
    return CaseResult(True, scores=result)


def _hint(error: BaseException) -> str:
    if isinstance(error, NotImplementedError):
        return _UNWRITTEN
    if isinstance(error, AssertionError) and error.args:
        return str(error)[:_LONGEST_MESSAGE]
    return describe(error)


def describe(error: BaseException) -> str:
    """Name an error in one line of bounded length."""
    kind = type(error).__name__
    if isinstance(error, MemoryError):  # NumPy raises a subclass of its own
        kind = "MemoryError"
    line = " ".join(f"Stopped by {kind}: {error}".split())
    return line.rstrip(":")[:_LONGEST_MESSAGE]


def check(*tests: Callable[..., Any]) -> None:
    """Run public tests on the notebook that defines them, and print a line for each.

    The line begins "passed", "partly" or "FAILED", and ends with any hint. No error is raised.

    Parameters
    ----------
    *tests : callable
        The tests. The parameters of each name the objects that it needs from the notebook.

    Examples
    --------
    >>> def double(x):
    ...     return x + 2
    >>> def test_twice_three(double):
    ...     assert double(3) == 6, "Multiply."
    >>> check(test_twice_three)
    FAILED  twice three: Multiply.
    """
    for test in tests:
        outcome = run_test(test, test.__globals__)
        if outcome.credit == 1:
            verdict = "passed"
        elif outcome.credit > 0:
            verdict = "partly"
        else:
            verdict = "FAILED"
        title = test.__name__.removeprefix("test_").replace("_", " ")
        print(f"{verdict}  {title}: {outcome.message}".removesuffix(": "))


def in_parts(
    answer: Callable[..., Any],
    part: Callable[..., Any],
    *cases: tuple[Any, ...],
    allow: Allowance = "nothing",
) -> Credit:
    """Give equal credit for each case in which ``part(answer, *case)`` raises no error.

    Make each case need real work: whatever passes one earns marks.

    Parameters
    ----------
    answer : callable
        The student's function. It is called through `own_work`. In the last case it must also
        leave its arguments unchanged. It may return an iterator in place of a list.
    part : callable
        Tests the answer on one case, and raises `AssertionError` with a hint if it is wrong.
    *cases : tuple
        The further arguments of `part`. Only the first failure's hint is kept, so put the plainest
        case first.
    allow : {"nothing", "solver", "runner"}
        What the answer may call in `olp`, as in `own_work`.

    Returns
    -------
    Credit
        The fraction of the cases that pass, with the first hint.

    Raises
    ------
    AssertionError
        If no case passes, or if the answer calls what it may not.
    NotImplementedError
        If no case passes, and the first finds the answer unwritten.

    Examples
    --------
    >>> def part(size, x):
    ...     assert size(x) == abs(x), "Mind the sign."
    >>> in_parts(float, part, (3,), (-3,)).message
    'Right in 1 of 2 parts. Mind the sign.'
    """
    errors = []
    for number, case in enumerate(cases, 1):
        is_last = number == len(cases)
        if error := _error_in_case(answer, part, case, allow, must_leave_arguments=is_last):
            errors.append(error)

    if not errors:
        return Credit(1.0)
    right = len(cases) - len(errors)
    if right > 0:
        message = f"Right in {right} of {len(cases)} parts. {_hint(errors[0])}"
        return Credit(right / len(cases), message)
    if isinstance(errors[0], NotImplementedError):
        raise errors[0]
    raise AssertionError(_hint(errors[0]))


def _error_in_case(
    answer: Callable[..., Any],
    part: Callable[..., Any],
    case: tuple[Any, ...],
    allow: Allowance,
    must_leave_arguments: bool,
) -> Exception | None:
    """What goes wrong in one case of `in_parts`, if anything does."""
    watched = own_work(answer, allow)
    returned_an_iterator = False

    def call(*arguments: Any) -> Any:
        nonlocal returned_an_iterator
        result = watched(*arguments)
        returned_an_iterator |= isinstance(result, Iterator)
        if must_leave_arguments:
            expect_unchanged(answer, *arguments)
        return result

    try:
        part(call, *case)
    except BorrowedWork:
        raise
    except Exception as error:
        if not returned_an_iterator:
            return error
        # The test may have failed only because it wants a list, so give it one.
        return _error_in_case(_returning_lists(answer), part, case, allow, must_leave_arguments)
    return None


def _returning_lists(answer: Callable[..., Any]) -> Callable[..., Any]:
    """The answer, with a list in place of any iterator that it returns."""

    @wraps(answer)  # so that a hint can name its parameters
    def wrapped(*arguments: Any) -> Any:
        result = answer(*arguments)
        if isinstance(result, Iterator):
            return list(islice(result, _LONGEST_ITERATOR))
        return result

    return wrapped
