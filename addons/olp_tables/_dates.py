"""Dates as people type them. The whole table decides which of day and month comes first."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import cache

import numpy as np

from olp._support.arguments import Floats, Ints
from olp_tables._columns import Columns, Labels
from olp_tables._files.sheet import Cell, fold, is_empty, quoted
from olp_tables._options import option
from olp_tables._words import MONTHS

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_TIME = re.compile(
    r"(?:(?<=\d)t|,? (?:at )?)"
    r"(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?|\d{1,2} ?[ap]m)"
    r" ?(?:z|utc|gmt)?(?:[-+]\d\d(?::?\d\d)?)?$"
)
_FILLERS = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|[年月日년월일]")
_WHOLE = re.compile(r"([-+]?\d{1,15})(?:[.,]00?)?")
_CLOCK = re.compile(r"\d\d?:\d\d[\d:.,]* ?(?:[ap]\.?m\.?)?")
# With no separators, and perhaps stored as a number: 20260731, 1072026.0, or if told so, 260731.
_COMPACT = re.compile(
    r"(?:((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)|([0-3]?\d)([0-3]\d)(20\d\d)|(\d\d?)(\d\d)(\d\d))"
    r"(?:[.,]00?)?"
)
_FEW_YEARS = 5 * 366
_DATE_LIKE = 40_000  # a spreadsheet stores 2010 as about this
DAY = 86_400  # seconds


def read_periods(
    read: Columns, columns: list[Labels], order: str | None
) -> tuple[list[Ints], bool]:
    """Columns that all hold whole numbers or, with True, the ordinals of dates."""
    for labels in columns:
        read.refuse(labels.empty(), labels.column, "give a date or a whole number")
    first = columns[0].cells[0]
    if not _WHOLE.fullmatch(_text(first)) or _is_compact_date(_text(first), order):
        return _days(read, columns, order), True
    periods = []
    for labels in columns:
        found = [_WHOLE.fullmatch(_text(cell)) for cell in labels.cells]
        problem = f", which is not a whole number, as {quoted(first)} is"
        read.refuse(np.array([not each for each in found])[labels.codes], labels.column, problem)
        periods.append(np.array([int(each[1]) for each in found if each], np.int64)[labels.codes])
    if periods[0].min() >= _DATE_LIKE:
        read.note(f": {quoted(first)} counts as the number of a period, and not as a date or time")
    return periods, False


def are_dates(cells: list[Cell]) -> bool:
    """Whether to compare these as dates or times, which is judged by the first if it can be."""
    if _WHOLE.fullmatch(text := _text(cells[0])):
        return all(_is_compact_date(_text(cell), None) for cell in cells)
    return bool(_meanings(text) or _CLOCK.fullmatch(text))


def read_moments(read: Columns, labels: Labels, order: str | None, local: bool) -> Floats:
    """Each row's time in seconds, by the `local` clock or else allowing for its time zone."""
    try:  # much the quickest, where every row has a time of its own
        moments = [datetime.fromisoformat(str(c).strip() or "2000-01-01") for c in labels.cells]
    except ValueError:
        clock = np.array([_seconds(_text(cell)) for cell in labels.cells])[labels.codes]
        if all(_CLOCK.fullmatch(_text(cell) or "0:00") for cell in labels.cells):
            return clock
        return DAY * _days(read, [labels], order)[0] + clock
    zones = [0 if local else (m.utcoffset() or timedelta()).total_seconds() for m in moments]
    clocks = [(m.replace(tzinfo=None) - datetime.min).total_seconds() + DAY for m in moments]
    return np.subtract(clocks, zones)[labels.codes]


def typed_moment(value: str, order: str | None, asked: str) -> tuple[float, bool]:
    """A date in an argument, in seconds, and whether it stands for the whole day."""
    text = _text(value)
    days = {day for each, day in _meanings(text).items() if order in (None, each)}
    if len(days) != 1 and not _CLOCK.fullmatch(text):
        raise ValueError(f"{asked}, on a column of dates: write the date like 2026-07-31")
    return DAY * sum(days) + _seconds(text), not _TIME.search(f" {value.lower().strip()}")


def has_times(labels: Labels) -> bool:
    return any(_seconds(_text(cell)) for cell in labels.cells)


def _days(read: Columns, columns: list[Labels], order: str | None) -> list[Ints]:
    """The ordinal of each row's date, in each column. An empty cell is left to the caller."""
    places = [(own, i) for own in columns for i, cell in enumerate(own.cells) if not is_empty(cell)]
    cells = [labels.cells[code] for labels, code in places]

    def error(index: int, problem: str) -> ValueError:
        labels, code = places[index]
        return read.fault(labels.codes == code, labels.column, problem)

    meanings = [_meanings(_text(cell)) for cell in cells]
    orders, witness = [order] if order else list(ORDERS), None
    for index, meaning in enumerate(meanings):
        if not meaning:
            raise error(index, ", which is not a date with a year; write it like 2026-07-31")
        if not meaning.keys() & orders:
            why = f"{option('dates')} says so" if order else f"as in {quoted(cells[witness or 0])}"
            raise error(index, f", but dates are {ORDERS[orders[0]]} ({why}); use one order")
        if not meaning.keys() >= set(orders):
            orders, witness = [each for each in orders if each in meaning], index
    days = {each: [meaning[each] for meaning in meanings] for each in orders}
    if "ymd" in days and len(days) > 1:  # 31/07/26 might be in 2031, but a season is not decades
        days = {key: own for key, own in days.items() if max(own) - min(own) < _FEW_YEARS} or days
    if len(set(map(tuple, days.values()))) > 1:  # another column may tell, or a row filtered out
        for cell in (cell for labels in read.unfiltered.values() for cell in labels.cells):
            days = {each: days[each] for each in _meanings(_text(cell)) if each in days} or days
    (chosen, values), *rivals = days.items()
    for rival, own in rivals:
        for index in np.flatnonzero(np.not_equal(values, own))[:1]:
            one, other = (
                f"{option('dates', each)} if it means {_spelt(days[each][index])}"
                for each in (chosen, rival)
            )
            raise error(index, f", which is ambiguous; give {one}, or {other}")

    if typed := [
        i for i, each in enumerate(meanings) if len(each) < 3 or len({*each.values()}) > 1
    ]:
        stored = [index for index, cell in enumerate(cells) if isinstance(cell, date)]
        if _half_converted([cells[i] for i in stored], [values[i] for i in typed]):
            raise error(
                stored[0],
                f" as a date, but {quoted(cells[typed[0]])} as text, so the spreadsheet may have "
                "swapped day and month wherever it could; import the dates again as text",
            )
        if order is None and f"dates {ORDERS[chosen]}" not in " ".join(read.notes):
            example = typed[0] if witness is None else witness
            meant = f"{quoted(cells[example])} is {_spelt(values[example])}"
            read.note(f" has its dates {ORDERS[chosen]} ({meant})")
    day = dict(zip(cells, values, strict=True))
    return [np.array([day.get(c, 0) for c in own.cells], np.int64)[own.codes] for own in columns]


def _text(cell: Cell) -> str:
    return fold(cell).removeprefix("'")


def _is_compact_date(text: str, order: str | None) -> bool:
    compact = _COMPACT.fullmatch(text)
    return compact is not None and bool(order or not compact[7] and _meanings(text))


def _meanings(text: str) -> dict[str, int]:
    """The day under each order that makes sense of the text.

    >>> list(_meanings("13/7/2026")), len(set(_meanings("wed, 1st july 2026").values()))
    (['dmy'], 1)
    """
    text = _FILLERS.sub(" ", _TIME.sub("", text))
    if not re.fullmatch(r"[\w\s,./'-]{5,60}", text):
        return {}
    compact = _COMPACT.fullmatch(text)
    parts = re.findall(r"\d+|[^\W\d_]+", " ".join(compact.groups("")) if compact else text)
    if len(parts) == 4 and parts[0].isalpha():  # the day of the week
        del parts[0]
    if len(parts) != 3:
        return {}
    days = {}
    for order in ORDERS:
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        if len(year) in (2, 4) and len(day) <= 2:
            with suppress(ValueError):
                century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
                days[order] = date(century + int(year), _month(month), int(day)).toordinal()
    # A year in front, or a month in words with the year in full, leaves no doubt.
    plain = len(parts[0]) == 4 or not "".join(parts).isdecimal()
    return dict.fromkeys(ORDERS, *days.values()) if plain and len(days) == 1 else days


@cache
def _month(word: str) -> int:
    if word.isdecimal():
        return int(word[:3])
    found = [i for i, names in enumerate(MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) >= 3 else 0


def _half_converted(stored: list[date], typed: list[int]) -> bool:
    """A spreadsheet that expects the other order converts 1/7 wrongly, and leaves 13/7 as text."""
    return (
        any(day.day != day.month for day in stored)
        and all(day.day <= 12 for day in stored)
        and all(date.fromordinal(day).day > 12 for day in typed)
    )


def _seconds(text: str) -> float:
    """The time of day that ends the text, if any.

    >>> _seconds("7/31/2026 12:01 am"), _seconds("3pm") / 3600, _seconds("2026-07-31")
    (60.0, 15.0, 0)
    """
    if not (found := _TIME.search(f" {text}")):
        return 0
    hours, *rest = map(float, re.findall(r"\d+(?:\.\d+)?", found[1].replace(",", ".")))
    hours = hours % 12 + 12 * ("p" in found[1]) if "m" in found[1] else hours
    return sum(part * unit for part, unit in zip([hours, *rest], [3600, 60, 1], strict=False))


def _spelt(day: int) -> str:
    when = date.fromordinal(day)
    return f"{when.day} {MONTHS[when.month - 1].split()[0].title()} {when.year}"
