"""Brightspace: a folder USER-TASK - NAME - DATE TIME for each attempt, or files that begin so."""

import re
from collections.abc import Iterator
from pathlib import Path

from olp_course._names import printable, words
from olp_course._sites.exchange import Upload

_NAME = re.compile(
    r"(?P<id>\d+)-\d+ - (?P<name>.+?) ?- "
    r"(?P<date>(?:(?!- ).)*?\b\d{4}\b(?:(?!- ).)*?),? (?P<hour>\d\d?)[_:.h]?(?P<minute>\d\d)"
    r"(?:\s?(?P<half>[AaPp])\.? ?[Mm]\.?)?(?: - (?P<file>.+))?"
)
# How each month begins in English, French, Spanish, Portuguese, German and Dutch.
_MONTHS = "jan|ene feb|fev mar|mrt|maa apr|avr|abr may|mai|mei jun|juin jul|juil aug|aou|ago"
_MONTHS += " sep|set oct|okt|out nov dec|dic|dez"


def uploads(entries: list[Path]) -> Iterator[Upload]:
    for path in entries:
        match = _NAME.fullmatch(printable(path.name))
        if match and (match["file"] or path.is_dir()):
            file = "" if path.is_dir() else match["file"]
            yield Upload(path, file, "Brightspace", match["name"], match["id"], _time(match))


def _time(match: re.Match[str]) -> str:
    """The time in a form that sorts, or nothing: the files' own times must then do."""
    parts = words(match["date"])
    numbers = [int(part) for part in parts if part.isdigit()]
    months = [
        number
        for number, start in enumerate(_MONTHS.split(), 1)
        if any(re.match(start, part) for part in parts)
    ]
    if len(numbers) == 3 and numbers[0] > 31:
        year, month, day = numbers
    elif len(numbers) == 2 and len(months) == 1:
        year, month, day = max(numbers), months[0], min(numbers)
    else:
        return ""
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] in "Pp")
    return f"{year}-{month:02}-{day:02} {hour:02}:{match['minute']}"
