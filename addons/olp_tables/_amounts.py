"""What one typed number may mean. Only the likes of 1,234 and 1.234 can be read in two ways."""

import re
import unicodedata
from functools import lru_cache

from olp_tables._files.sheet import Cell
from olp_tables._words import CURRENCIES

_LONGEST = 400  # characters, which is more than any float needs

# Not NFKC, which would turn 10² into 102.
_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_LOOKALIKES = _FULL_WIDTH | str.maketrans("\u2212\u2019", "-'", "\u200e\u200f\u200b\ufeff")

_SIGNS = "".join(c for c in map(chr, range(0x10000)) if unicodedata.category(c) == "Sc")
_CURRENCY = rf"[A-Z]{{0,2}}[{_SIGNS}]|(?i:{'|'.join(sorted(CURRENCIES))})\.?"
_SYNONYMS = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "US$": "USD", "SFR": "CHF"}

_AMOUNT = re.compile(
    rf"'?(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<inner_sign>[-+]?) ?(?P<open>\(?)"
    rf"(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?(?:[eE][-+]?\d+)?)"
    rf"(?P<close>\)?) ?(?P<after>{_CURRENCY}|%)?"
)
_DASH = re.compile(rf"(?:{_CURRENCY})? ?[-–—]{{1,3}} ?(?:{_CURRENCY})?")  # an accountant's zero
_NO_CENTS = re.compile(r"(?<=\d[.,])[-–—]{1,2}")  # as in € 12,-


def _digits_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """The digits of a number with this decimal mark, grouped or not."""
    groupings = [r"\d*", rf"[1-9]\d{{0,2}}(?P<gap>[{thousands}' ])\d{{3}}(?:(?P=gap)\d{{3}})*"]
    if thousands == ",":
        groupings.append(r"[1-9]\d?(?:,\d\d)+,\d{3}")  # as in India
    whole_part = "|".join(groupings)
    return re.compile(rf"(?=[{decimal}]?\d)(?:{whole_part})(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?")


# For each decimal mark: what its numbers look like, and how to make them ones that Python reads.
_PATTERNS = {".": _digits_pattern(".", ","), ",": _digits_pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}


def readings(text: str) -> tuple[dict[str, float], str]:
    """The value under each decimal mark that makes sense of the text, and its currency.

    >>> readings("€1.234,50"), readings("1,234"), readings("many")
    (({',': 1234.5}, 'EUR'), ({'.': 1234.0, ',': 1.234}, ''), ({}, ''))
    """
    text = " ".join(text.translate(_LOOKALIKES).split())
    if _DASH.fullmatch(text):
        return dict.fromkeys(_PATTERNS, 0.0), ""
    text = _with_minus_in_front(_NO_CENTS.sub("00", text))
    amount = _AMOUNT.fullmatch(text) if len(text) < _LONGEST else None
    if amount is None or bool(amount["open"]) != bool(amount["close"]):
        return {}, ""

    sign = amount["sign"] + amount["inner_sign"] + ("-" if amount["open"] else "")
    is_percent = amount["after"] == "%"
    if len(sign) > 1 or (is_percent and amount["before"]):
        return {}, ""
    values = {
        mark: float(sign + amount["digits"].translate(_TO_PYTHON[mark]))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(amount["digits"])
    }
    if is_percent:
        return {mark: value / 100 for mark, value in values.items()}, ""
    return values, currency_of(amount["before"] or amount["after"] or "")


def _with_minus_in_front(text: str) -> str:
    """Accountants write −12 as (12) or 12-."""
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1].strip()
    if text.endswith("-"):
        return "-" + text[:-1].strip()
    return text


def is_number(cell: Cell) -> bool:
    """Whether the cell reads as a number under some decimal mark."""
    values, _ = readings(str(cell))
    return bool(values)


@lru_cache
def currency_of(text: str) -> str:
    """The currency that the text names, or "" if it is none."""
    text = text.strip()
    if not re.fullmatch(_CURRENCY, text):
        return ""
    name = text.upper().rstrip(".")
    return _SYNONYMS.get(name, name)


def typed_number(text: str) -> float:
    """A number in an argument, where a point is a decimal point."""
    values, _ = readings(text)
    if not values:
        raise ValueError(f"{text!r} is not a number")
    if "," in text and len(set(values.values())) > 1:
        raise ValueError(f"{text!r} is ambiguous; write {values['.']:g} or {values[',']:g}")
    return values["."] if "." in values else values[","]
