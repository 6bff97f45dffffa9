"""Cut a formula in LaTeX into numbers, variables and signs, and drop its layout."""

import re
from collections.abc import Sequence

from olp.algebra._terms import COMPARISONS

_LAYOUT = re.compile(
    r"\\(?:begin|end)\{(?:aligned|gathered)\}"
    r"|\\[,;! ]|[&~]|\{,?\}"  # spaces and marks of alignment
    r"|\\(?:[Bb]igg?[lr]?|left|right|textstyle|displaystyle)(?![A-Za-z])"  # sizes
)

_GREEK = (
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|chi|"
    "psi|omega|Gamma|Delta|Lambda|ell"
)
_LETTER = rf"(?:[A-Za-z]|\\(?:{_GREEK})(?![A-Za-z]))"
_WORD = r"\\(?:mathrm|text)\{[\w ]+\}"
_ACCENTED = rf"\\(?:hat|bar|tilde)\s*(?:\{{{_LETTER}\}}|{_LETTER})"
_SUBSCRIPT = r"_(?:\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+|\w)"
VARIABLE = re.compile(rf"(?:{_WORD}|{_ACCENTED}|{_LETTER})(?:'|\^\*|{_SUBSCRIPT})*")
_COMMAND = r"\\[A-Za-z]+|\\."
_NUMBER = r"\d+(?:\.\d+)?"

_BREAK = r"\\"
_SYNONYMS = {
    r"\le": "≤",
    r"\leq": "≤",
    r"\ge": "≥",
    r"\geq": "≥",
    r"\ne": "≠",
    r"\neq": "≠",
    r"\cdot": "*",
    r"\times": "*",
    r"\tfrac": r"\frac",
    r"\dfrac": r"\frac",
    r"\ln": r"\log",
    r"\Rightarrow": r"\implies",
    r"\text{and}": ",",
    r"\quad": _BREAK,
    r"\qquad": _BREAK,
}
_JOINERS = (*COMPARISONS, "+", "-", "*", ",", r"\implies", _BREAK)


def without_layout(latex: str) -> str:
    return _LAYOUT.sub(" ", latex)


def tokens(latex: str, names: Sequence[str]) -> list[str]:
    """The tokens of a formula. Each of `names`, which have no layout, is one token."""
    latex = latex.replace("{,}", "")  # the comma of 1{,}000
    latex = without_layout(latex.replace(_BREAK, r" \quad "))
    longest_first = sorted(names, key=len, reverse=True)
    patterns = [*map(re.escape, longest_first), VARIABLE.pattern, _COMMAND, _NUMBER, r"\S"]
    found = [_SYNONYMS.get(token, token) for token in re.findall("|".join(patterns), latex)]
    while found and found[-1] in (".", ",", ";", _BREAK):
        found.pop()
    return _without_breaks(found)


def _without_breaks(found: list[str]) -> list[str]:
    """A new line or a wide space starts a new comparison, unless it stands beside an operator."""
    kept: list[str] = []
    for token, following in zip(found, [*found[1:], ""], strict=False):
        if token != _BREAK:
            kept.append(token)
        elif kept and kept[-1] not in _JOINERS and following not in _JOINERS:
            kept.append(",")
    return kept
