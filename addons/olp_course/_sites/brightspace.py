"""Brightspace: a folder USER-TASK - NAME - DATE TIME for each attempt, or files that begin so."""

import re
from collections.abc import Iterator
from pathlib import Path

from olp_course._names import printable, words
from olp_course._sites.exchange import Upload

SITE = "Brightspace"
_NAME = re.compile(
    r"(?P<id>\d+)-\d+ - (?P<name>.+?) ?- "
    r"(?P<date>(?:(?!- ).)*?\b\d{4}\b(?:(?!- ).)*?),? (?P<hour>\d\d?)[_:.h]?(?P<minute>\d\d)"
    r"(?:\s?(?P<half>[AaPp])\.? ?[Mm]\.?)?(?: - (?P<file>.+))?"
)
# How each month begins in English, French, Spanish, Portuguese, German and Dutch.
_MONTHS = {
    1: ("jan", "ene"),
    2: ("feb", "fev"),
    3: ("mar", "mrt", "maa"),
    4: ("apr", "avr", "abr"),
    5: ("may", "mai", "mei"),
    6: ("jun", "juin"),
    7: ("jul", "juil"),
    8: ("aug", "aou", "ago"),
    9: ("sep", "set"),
    10: ("oct", "okt", "out"),
    11: ("nov",),
    12: ("dec", "dic", "dez"),
}


def uploads(entries: list[Path]) -> Iterator[Upload]:
    for path in entries:
        match = _NAME.fullmatch(printable(path.name))
        if match and (match["file"] or path.is_dir()):
            file = "" if path.is_dir() else match["file"]
            yield Upload(path, file, SITE, match["name"], match["id"], _time(match))


def _time(match: re.Match[str]) -> str:
    """The time in a form that sorts, or nothing: the files' own times must then do."""
    date = _date(words(match["date"]))
    if not date:
        return ""
    hour = int(match["hour"])
    if match["half"]:
        hour %= 12
        if match["half"] in "Pp":
            hour += 12
    return f"{date} {hour:02}:{match['minute']}"


def _date(parts: list[str]) -> str:
    """The date, if the year comes first or the month is named. 01/02/2026 could be either."""
    numbers = [int(part) for part in parts if part.isdigit()]
    months = [n for n, starts in _MONTHS.items() if any(p.startswith(starts) for p in parts)]
    if len(numbers) == 3 and numbers[0] > 31:
        year, month, day = numbers
    elif len(numbers) == 2 and len(months) == 1:
        year, month, day = max(numbers), months[0], min(numbers)
    else:
        return ""
    return f"{year}-{month:02}-{day:02}"
