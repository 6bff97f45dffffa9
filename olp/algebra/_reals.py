"""A formula for all real values: z3 decides whether polynomial inequalities can hold together.

Whatever is not a polynomial becomes a new variable, of which z3 is told only things that are true.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import z3

from olp.algebra._balls import enclosure
from olp.algebra._terms import ARITHMETIC, COMPARISONS, Term, variables

Expression = Any  # z3's own

# z3's time depends wildly on the order of the variables, so try several orders before waiting long.
_PATIENCE_MS = [250] * 8 + [2000] * 6 + [20_000] * 2

_KNOWN_TO_Z3: dict[str, Callable[..., Expression]] = {
    **ARITHMETIC,
    **COMPARISONS,
    "and": z3.And,
    "implies": z3.Implies,
    "max": lambda a, b: z3.If(a >= b, a, b),
    "min": lambda a, b: z3.If(a <= b, a, b),
    "abs": lambda a: z3.If(a >= -a, a, -a),
}
# The increasing functions, each with one point (x, f(x)) of its graph.
_INCREASING = {"exp": (0, 1), "log": (1, 0), "Phi": (0, 0.5)}


class Reals:
    """The real numbers that meet some assumptions.

    Attributes
    ----------
    known
        The assumptions, and what is true of the new variables.
    well_defined
        What must be proved too: no division by 0, and no root or log of a negative number.
    exact
        Whether `known` says all about the new variables. If not, z3's examples may be false ones.
    """

    def __init__(self, assumptions: Sequence[Term]) -> None:
        self.known: list[Expression] = []
        self.well_defined: list[Expression] = []
        self.exact = True
        self._context = z3.Context()
        self._stand_ins: dict[tuple[str, ...], Expression] = {}
        self._graphs: dict[str, list[Any]] = {name: [point] for name, point in _INCREASING.items()}
        translated = [self._translate(assumption) for assumption in assumptions]
        self.known += translated

    def counterexample(self, claims: Sequence[Term]) -> str | None:
        """`None` if the claims hold everywhere; else a point where one may not, or "unknown"."""
        goals = [self._translate(claim) for claim in claims]
        for goal in goals + self.well_defined:
            point = self._search(z3.Not(goal))
            if point == "unknown":
                return "unknown"
            if point is not None:
                return f"{goal} is false at {point}"
        return None

    def _search(self, condition: Expression) -> str | None:
        """A point that meets the condition, `None` if there is none, or "unknown"."""
        for seed, patience in enumerate(_PATIENCE_MS):
            method = z3.Tactic("qfnra-nlsat", self._context)
            solver = z3.With(method, seed=seed, shuffle_vars=seed > 0).solver()
            solver.set(timeout=patience)
            solver.add(*self.known, condition)
            answer = solver.check()
            if answer == z3.sat:
                return str(solver.model())
            if answer == z3.unsat:
                return None
        return "unknown"

    def _translate(self, term: Term) -> Expression:
        if isinstance(term, Fraction):
            return z3.RealVal(str(term), self._context)
        if isinstance(term, str):
            return z3.Real(term, self._context)

        operation = term[0]
        parts = [self._translate(part) for part in term[1:]]
        if operation == "/":
            self.well_defined.append(parts[1] != 0)
        if operation in _KNOWN_TO_Z3:
            return _KNOWN_TO_Z3[operation](*parts)
        if operation == "^":
            exponent = z3.simplify(parts[1])
            if z3.is_rational_value(exponent):
                return self._rational_power(parts[0], exponent.as_fraction())

        self.exact = False
        stand_in = self._stand_in(operation, parts)
        if not variables(term):
            low, high = map(self._translate, enclosure(term))
            self.known += [low <= stand_in, stand_in <= high]
        return stand_in

    def _rational_power(self, base: Expression, exponent: Fraction) -> Expression:
        if exponent.denominator > 1:
            base = self._root(base, exponent.denominator)
        if exponent <= 0:
            self.well_defined.append(base != 0)
        one = self._translate(Fraction(1))
        power = math.prod([base] * abs(exponent.numerator), start=one)
        return power if exponent >= 0 else one / power

    def _root(self, base: Expression, degree: int) -> Expression:
        root = self._stand_in(f"root{degree}", [base])
        is_the_root = z3.And(root >= 0, math.prod([root] * degree) == base)
        self.known.append(z3.Implies(base >= 0, is_the_root))
        self.well_defined.append(base >= 0)
        return root

    def _stand_in(self, operation: str, parts: list[Expression]) -> Expression:
        """The variable for a function's value. Equal arguments get the same one."""
        key = (operation, *(z3.simplify(part).sexpr() for part in parts))
        if key not in self._stand_ins:
            y = z3.Real(f"{operation}#{len(self._stand_ins)}", self._context)
            self._stand_ins[key] = y
            if parts:
                self._describe(operation, parts[0], y)
        return self._stand_ins[key]

    def _describe(self, operation: str, x: Expression, y: Expression) -> None:
        """Tell z3 what is true of y = operation(x)."""
        if operation in ("log", "^"):
            self.well_defined.append(x > 0)
        if operation in ("exp", "^", "Phi"):
            self.known.append(y > 0)
        if operation == "ceil":
            self.known += [x <= y, y < x + 1]
        if operation == "floor":
            self.known += [x - 1 < y, y <= x]
        if operation in _INCREASING:
            for other_x, other_y in self._graphs[operation]:
                same_order = z3.And((x < other_x) == (y < other_y), (x > other_x) == (y > other_y))
                self.known.append(same_order)
            self._graphs[operation].append((x, y))
