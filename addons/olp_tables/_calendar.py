"""What one typed date may mean."""

import re
from contextlib import suppress
from datetime import date
from functools import cache

from olp_tables._times import without_time
from olp_tables._words import MONTHS

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

_FILLERS = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|[年月日년월일]")
_COMPACT = re.compile(
    r"""
    (?: ((?:19|20)\d\d) (0[1-9]|1[0-2]) ([0-3]\d)  # 20260731
      | ([0-3]?\d) ([0-3]\d) (20\d\d)              # 31072026, or stored as a number, 1072026
      | (\d\d?) (\d\d) (?P<short>\d\d)             # 260731
    ) (?:[.,]00?)?
    """,
    re.VERBOSE,
)


def meanings(text: str) -> dict[str, int]:
    """The ordinal of the day, under each order that makes sense of this text in lower case.

    >>> list(meanings("13/7/2026")), len(set(meanings("wed, 1st july 2026").values()))
    (['dmy'], 1)
    """
    parts = _parts(text)
    if len(parts) != 3:
        return {}
    days = {}
    for order in ORDERS:
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        if len(year) in (2, 4) and len(day) <= 2:
            with suppress(ValueError):
                days[order] = date(_year(year), _month(month), int(day)).toordinal()

    # A year in front or a month in words makes it the same date whatever the table's order.
    speaks_for_itself = len(parts[0]) == 4 or not "".join(parts).isdecimal()
    if speaks_for_itself and len(days) == 1:
        return dict.fromkeys(ORDERS, *days.values())
    return days


def is_compact_date(text: str, order: str | None) -> bool:
    """Whether these digits are a date. Six digits are one only if an order is given."""
    compact = _COMPACT.fullmatch(text)
    if compact is None:
        return False
    return order is not None or (compact["short"] is None and bool(meanings(text)))


def spelt_out(ordinal: int) -> str:
    """The day as in "13 July 2026", in English whatever the locale."""
    day = date.fromordinal(ordinal)
    month = MONTHS[day.month - 1].split()[0].title()
    return f"{day.day} {month} {day.year}"


def _parts(text: str) -> list[str]:
    """The numbers and words of a date, without its time or its day of the week."""
    text = _FILLERS.sub(" ", without_time(text))
    if not re.fullmatch(r"[\w\s,./'-]{5,60}", text):
        return []
    if compact := _COMPACT.fullmatch(text):
        return [part for part in compact.groups() if part is not None]
    parts = re.findall(r"\d+|[^\W\d_]+", text)
    if len(parts) == 4 and parts[0].isalpha():
        return parts[1:]
    return parts


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 4:
        return year
    return year + (2000 if year < 70 else 1900)


@cache
def _month(word: str) -> int:
    """The number of the one month whose name begins so, or else 0."""
    if word.isdecimal():
        return int(word[:3])
    found = [number for number, names in enumerate(MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) >= 3 else 0
