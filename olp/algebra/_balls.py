"""A formula at one point: exactly where possible, and otherwise with rigorous error bars.

This is FLINT's ball arithmetic. A *ball* is an interval, kept as a midpoint and a radius.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from olp.algebra._terms import ARITHMETIC, COMPARISONS, Term, variables

Number = Any  # an exact fmpq, or an arb: an interval that is certain to hold the true value
Point = Mapping[str, Number]

_OPPOSITE = {"=": "≠", "≠": "=", "<": "≥", "≥": "<", ">": "≤", "≤": ">"}
_SIGNIFICANT_BITS = 30


def value(term: Term, point: Point) -> Number:
    """The value of a term, where its variables have the values in `point`."""
    if isinstance(term, Fraction):
        return fmpq(term.numerator, term.denominator)
    if isinstance(term, str):
        if term not in point:
            raise ValueError(f"`at` must give a value to {term}")
        return point[term]
    operation, *parts = term
    return _OPERATIONS[operation](*(value(part, point) for part in parts))


def truth(statement: Term, point: Point) -> bool | None:
    """Whether a statement is true at a point: `None` if the error bars are too wide to tell."""
    operation, *parts = statement
    if operation == "and":
        answers = [truth(part, point) for part in parts]
        if False in answers:
            return False
        return None if None in answers else True

    if operation == "implies":
        premise, conclusion = (truth(part, point) for part in parts)
        if premise is False or conclusion is True:
            return True
        return conclusion if premise else None

    # Intervals compare as true only if all their points do.
    left, right = (value(part, point) for part in parts)
    if COMPARISONS[operation](left, right):
        return True
    if COMPARISONS[_OPPOSITE[operation]](left, right):
        return False
    return None


def satisfying(given: Sequence[Term], values: Point) -> dict[str, Number] | None:
    """Extend `values` by the definitions in `given`, such as h = 2x, to a whole point.

    Return that point if it certainly meets the rest of `given`, and otherwise `None`.
    """
    point = dict(values)
    conditions = list(given)
    while definition := _next_definition(conditions, point):
        _, name, term = definition
        point[name] = value(term, point)
        conditions.remove(definition)
    return point if truth(("and", *conditions), point) else None


def _next_definition(comparisons: Sequence[Term], point: Point) -> Term | None:
    """The first equation that gives a new variable in terms of known ones."""
    for relation, left, right in comparisons:
        is_new_variable = isinstance(left, str) and left not in point
        if relation == "=" and is_new_variable and variables(right) <= set(point):
            return relation, left, right
    return None


def enclosure(term: Term) -> tuple[Fraction, Fraction]:
    """Short fractions on either side of a constant such as log 2."""
    ball = arb(value(term, {}))
    if not ball.is_finite():
        raise ValueError("a constant is undefined, as the logarithm of 0 is")
    mantissa, exponent = map(int, ball.abs_upper().man_exp())
    shift = _SIGNIFICANT_BITS - mantissa.bit_length() - exponent
    scaled = ball * arb(2) ** shift
    low: Any = scaled.lower().floor().unique_fmpz()
    high: Any = scaled.upper().ceil().unique_fmpz()
    scale = Fraction(2) ** shift
    return int(low) / scale, int(high) / scale


def _power(base: Number, exponent: Number) -> Number:
    is_whole = isinstance(exponent, fmpq) and exponent.q == 1
    if is_whole and abs(exponent) <= 1000:
        return base ** int(exponent.p)
    if exponent == fmpq(1, 2):
        return _exact_if_whole(arb(base).sqrt())
    return _exact_if_whole(arb(base) ** arb(exponent))


def _exact_if_whole(ball: arb) -> Number:
    if not (ball.is_exact() and abs(ball) < 2**53):
        return ball
    whole = ball.unique_fmpz()
    return ball if whole is None else fmpq(whole)


def _larger(a: Number, b: Number) -> Number:
    if a >= b:
        return a
    if b >= a:
        return b
    return arb(a).max(arb(b))  # the intervals overlap


def _smaller(a: Number, b: Number) -> Number:
    return -_larger(-a, -b)


_OPERATIONS: dict[str, Callable[..., Number]] = {
    **ARITHMETIC,
    "^": _power,
    "abs": abs,
    "max": _larger,
    "min": _smaller,
    "ceil": lambda x: _exact_if_whole(arb(x.ceil())),
    "floor": lambda x: _exact_if_whole(arb(x.floor())),
    "exp": lambda x: arb(x).exp(),
    "log": lambda x: arb(x).log(),
    "Phi": lambda x: (-arb(x) / arb(2).sqrt()).erfc() / 2,
    "pi": arb.pi,
}
