"""A formula as a tree.

A term is a `Fraction`, the name of a variable, or a tuple of an operation and its terms. So
x + 1 ≤ y is ``("≤", ("+", "x", Fraction(1)), "y")``.
"""

import operator
from typing import Any

Term = Any

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
COMPARISONS = {
    "=": operator.eq,
    "≠": operator.ne,
    "<": operator.lt,
    "≤": operator.le,
    ">": operator.gt,
    "≥": operator.ge,
}


def variables(term: Term) -> set[str]:
    """The names of the variables in a term."""
    if isinstance(term, str):
        return {term}
    if isinstance(term, tuple):
        return {name for part in term[1:] for name in variables(part)}
    return set()
