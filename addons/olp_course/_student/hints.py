"""Assertions that turn a wrong answer into a hint."""

import copy
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from olp._support.tolerances import ACCURACY, TIE

_CLOSE = 1e-6  # relative: a student's solver may be HiGHS, which stops at 1e-7


def expect(answer: Any, right: Any, hint: str, *mistakes: tuple[Any, str]) -> None:
    """Assert that a number or an array is close to the right one.

    Parameters
    ----------
    answer : array_like
        What the student's function returned. Its type does not matter, but its shape does.
    right : array_like
        The right answer. A relative error of 1e-6 is allowed.
    hint : str
        What to tell the student if the answer is wrong.
    *mistakes : tuple of (array_like, str)
        Wrong answers that are common, each with a hint of its own.

    Raises
    ------
    AssertionError
        With the hint, if the answer is wrong.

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

    if _is_close(answer, right):
        return
    for wrong, its_hint in mistakes:
        if _is_close(answer, wrong):
            raise AssertionError(its_hint)
    if answer.shape != np.shape(right):
        hint += f" Your answer has shape {answer.shape}, and should have {np.shape(right)}."
    raise AssertionError(hint)


def _is_close(answer: np.ndarray, other: Any) -> bool:
    if answer.shape != np.shape(other):
        return False
    return np.allclose(answer, other, rtol=_CLOSE, atol=ACCURACY)


def expect_seeded(draw: Callable[[int], Any]) -> None:
    """Assert that a random answer depends on its seed, and on nothing else.

    Parameters
    ----------
    draw : callable
        Takes an integer seed, and returns a number or an array.

    Raises
    ------
    AssertionError
        With a hint, if one seed gives two answers, or two seeds give the same.

    Examples
    --------
    >>> expect_seeded(lambda seed: np.random.default_rng(0).random(3))
    Traceback (most recent call last):
    AssertionError: Two seeds gave the same answer, so the seed is not being used.
    """
    first = draw(1)
    again = draw(1)
    if np.shape(first) != np.shape(again) or not np.allclose(first, again, rtol=TIE, atol=0):
        raise AssertionError(
            "The same seed gave two different answers. "
            "Is the generator that you seed the one that you draw from?"
        )
    if np.array_equal(first, draw(2)):
        raise AssertionError("Two seeds gave the same answer, so the seed is not being used.")


def expect_unchanged(function: Callable[..., Any], *arguments: Any) -> None:
    """Assert that a call changes none of the arrays that it is given.

    Parameters
    ----------
    function : callable
        The student's function.
    *arguments
        What to call it with. It gets copies, so these stay as they are.

    Raises
    ------
    AssertionError
        With a hint that names the argument which was changed.

    Examples
    --------
    >>> def sell_one(left):
    ...     left -= 1
    >>> expect_unchanged(sell_one, np.ones(2))
    Traceback (most recent call last):
    AssertionError: The caller's array `left` is changed in place, as by `-=`. Work on a copy.
    """
    copies = copy.deepcopy(arguments)
    function(*copies)
    for position, (before, after) in enumerate(zip(arguments, copies, strict=True)):
        if _has_changed(before, after):
            names = list(inspect.signature(function).parameters)
            name = names[min(position, len(names) - 1)]  # the last may be *arguments
            raise AssertionError(
                f"The caller's array `{name}` is changed in place, as by `-=`. Work on a copy."
            )


def _has_changed(before: Any, after: Any) -> bool:
    if isinstance(before, np.ndarray) and np.issubdtype(before.dtype, np.floating):
        return not np.array_equal(before, after, equal_nan=True)
    # An object such as a random generator differs even from an untouched copy.
    can_be_compared = np.array_equal(before, copy.deepcopy(before))
    return can_be_compared and not np.array_equal(before, after)
