"""Read a formula as it is printed. Whatever a reader could take in two ways is refused."""

import re
from collections.abc import Sequence
from fractions import Fraction

from olp.algebra._terms import COMPARISONS, Term
from olp.algebra._tokens import VARIABLE, tokens, without_layout

_CLOSERS = {
    "(": ")",
    "[": "]",
    "{": "}",
    r"\lceil": r"\rceil",
    r"\lfloor": r"\rfloor",
    r"\lvert": r"\rvert",
}
_BRACKET_OPERATIONS = {r"\lceil": "ceil", r"\lfloor": "floor", r"\lvert": "abs"}
_FUNCTIONS = (r"\log", r"\exp", r"\Phi", r"\max", r"\min")
_E = ("exp", Fraction(1))
_CONSTANTS = {"e": _E, r"\pi": ("pi",)}


def parse(latex: str, names: Sequence[str] = ()) -> list[Term]:
    """The comparisons in a formula, all of which it asserts. Each of `names` is one variable."""
    try:
        return _Parser(latex, names).formula()
    except ValueError as error:
        raise ValueError(f"cannot read {latex!r}: {error}") from None


class _Parser:
    """Recursive descent: a method for each level of the grammar, from the loosest down."""

    def __init__(self, latex: str, names: Sequence[str]) -> None:
        self.names = [without_layout(name) for name in names]
        self.tokens = tokens(latex, self.names)

    @property
    def next(self) -> str:
        return self.tokens[0] if self.tokens else "the end"

    def take(self, *wanted: str) -> str | None:
        """Remove and return the next token, if it is one of these."""
        return self.tokens.pop(0) if self.next in wanted else None

    def need(self, *wanted: str) -> str:
        """Remove and return the next token, which must be one of these."""
        if self.next not in wanted:
            raise ValueError(f"expected {' or '.join(wanted)} before {self.next}")
        return self.tokens.pop(0)

    def formula(self) -> list[Term]:
        comparisons = self.chains()
        if self.take(r"\implies"):
            premise = ("and", *comparisons)
            conclusion = ("and", *self.chains())
            comparisons = [("implies", premise, conclusion)]
        if self.tokens:
            raise ValueError(f"did not expect {self.next}")
        return comparisons

    def chains(self) -> list[Term]:
        """Chains, with commas between them."""
        comparisons = self.chain()
        while self.take(","):
            comparisons += self.chain()
        return comparisons

    def chain(self) -> list[Term]:
        """a ≤ b < c, as the comparisons a ≤ b and b < c."""
        comparisons: list[Term] = []
        left = self.sum()
        while self.next in COMPARISONS or not comparisons:
            relation = self.need(*COMPARISONS)
            right = self.sum()
            comparisons.append((relation, left, right))
            left = right
        return comparisons

    def sum(self) -> Term:
        term = Fraction(0) if self.next in ("+", "-") else self.product()
        while sign := self.take("+", "-"):
            term = (sign, term, self.product())
        return term

    def product(self) -> Term:
        term = self.power()
        while self.next in ("*", "/") or self.starts_a_factor():
            if self.next[0].isdigit():
                raise ValueError(rf"put \cdot before the number {self.next}")
            sign = self.take("*", "/") or "*"
            term = (sign, term, self.power())
            if sign == "/" and self.starts_a_factor():
                raise ValueError("a/bc can be read in two ways: add brackets")
        return term

    def power(self) -> Term:
        base = self.factor()
        if self.tokens[:2] in (["^", "+"], ["_", "+"]):  # the positive part
            del self.tokens[:2]
            return ("max", base, Fraction(0))
        if not self.take("^"):
            return base
        exponent = self.argument()
        return ("exp", exponent) if base == _E else ("^", base, exponent)

    def argument(self) -> Term:
        """A command's argument, as TeX takes it: a group, or a single character."""
        if self.next[0].isdigit() and len(self.next) > 1:
            digits = self.tokens.pop(0)
            self.tokens = [digits[0], digits[1:], *self.tokens]
        elif self.next != "{" and re.search(r"[_^']", self.next):
            raise ValueError(f"put braces round {self.next}")
        return self.factor()

    def starts_a_factor(self) -> bool:
        return (
            self.next in (*_CLOSERS, *_FUNCTIONS, r"\frac", r"\sqrt", *self.names)
            or self.next[0].isdigit()
            or VARIABLE.fullmatch(self.next) is not None
        )

    def factor(self) -> Term:
        if not self.starts_a_factor():
            raise ValueError(f"did not expect {self.next}")
        token = self.tokens.pop(0)
        if token[0].isdigit():
            return Fraction(token)
        if token in _CLOSERS:
            return self.bracketed(token)
        if token == r"\frac":
            return ("/", self.argument(), self.argument())
        if token == r"\sqrt":
            if self.next == "[":
                raise ValueError("write a root as a power, such as x^{1/3}")
            return ("^", self.argument(), Fraction(1, 2))
        if token in (r"\max", r"\min"):
            return self.extremum(token.removeprefix("\\"))
        if token in _FUNCTIONS:
            return self.function(token.removeprefix("\\"))
        return self.variable(token)

    def bracketed(self, opener: str) -> Term:
        inside = self.sum()
        self.need(_CLOSERS[opener])
        if opener in _BRACKET_OPERATIONS:
            return (_BRACKET_OPERATIONS[opener], inside)
        return inside

    def extremum(self, name: str) -> Term:
        opener = self.need("(", r"\{")
        closer = ")" if opener == "(" else r"\}"
        term = self.sum()
        while self.need(",", closer) == ",":
            term = (name, term, self.sum())
        return term

    def function(self, name: str) -> Term:
        base = self.argument() if name == "log" and self.take("_") else None
        if self.next in _CLOSERS:
            term = (name, self.factor())
        else:
            term = (name, self.power())
            if self.starts_a_factor():
                raise ValueError(f"{name} ab can be read in two ways: add brackets")
        return term if base is None else ("/", term, ("log", base))

    def variable(self, token: str) -> Term:
        """A variable or a constant. f(x) is refused: it could be a product, or one quantity."""
        match self.tokens:
            case ["(", inside, ")", *_] | ["[", inside, "]", *_]:
                raise ValueError(f"is {token}({inside}) one quantity? List it under `names`")
        if token in _CONSTANTS:
            return _CONSTANTS[token]
        return re.sub(r"[\s{}]", "", token)
