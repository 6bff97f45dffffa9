"""The time of day and the time zone that end a date. Times are whole nanoseconds, so exact."""

import re
from decimal import Decimal

from olp_tables._files.sheet import Cell, fold

SECOND = 10**9
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
NANOSECONDS_A_DAY = 24 * HOUR

_TIME = re.compile(
    r"""
    (?: ^ | (?<=\d)t | ,?[ ](?:at[ ])? )
    (?= \d\d?:\d\d | \d\d?[ ]?[ap]m )
    (?P<hours>\d\d?)
    (?: :(?P<minutes>\d\d) (?: :(?P<seconds>\d\d(?:[.,]\d+)?) )? )?
    (?: [ ]?(?P<half>[ap])\.?m\.? )?
    [ ]?(?P<utc>z|utc|gmt)?
    (?: [ ]?(?P<sign>[-+]) (?P<zone_hours>\d\d?) (?: :?(?P<zone_minutes>\d\d) )? )?
    $
    """,
    re.VERBOSE,
)


def cell_text(cell: Cell) -> str:
    """The cell in lower case, without the apostrophe that keeps it text in a spreadsheet."""
    return fold(cell).removeprefix("'")


def without_time(text: str) -> str:
    return _TIME.sub("", text)


def has_time(text: str) -> bool:
    return _TIME.search(text) is not None


def is_only_time(text: str) -> bool:
    return _TIME.fullmatch(text) is not None


def time_of_day(cell: Cell) -> int:
    """The time since midnight by the cell's own clock, or 0 if it has none.

    >>> [time_of_day(cell) // MINUTE for cell in ["7/31/2026 12:01 am", "3pm", "2026-07-31"]]
    [1, 900, 0]
    """
    found = _TIME.search(cell_text(cell))
    if found is None:
        return 0
    hours = int(found["hours"])
    if found["half"]:
        hours = hours % 12 + (12 if found["half"] == "p" else 0)
    seconds = Decimal((found["seconds"] or "0").replace(",", "."))
    return hours * HOUR + int(found["minutes"] or 0) * MINUTE + int(seconds * SECOND)


def zone_offset(cell: Cell) -> int | None:
    """How far the cell's clock is ahead of UTC, or None if it names no zone.

    >>> zone_offset("2026-03-01 10:00 -0530") // MINUTE, zone_offset("5:00 UTC"), zone_offset("5pm")
    (-330, 0, None)
    """
    found = _TIME.search(cell_text(cell))
    if found is None or not (found["utc"] or found["sign"]):
        return None
    offset = int(found["zone_hours"] or 0) * HOUR + int(found["zone_minutes"] or 0) * MINUTE
    return -offset if found["sign"] == "-" else offset
