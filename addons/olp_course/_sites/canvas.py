"""Canvas: NAME[_LATE]_USER_UPLOAD_FILE out, and a grade book back in.

The rules are those of lib/content_zipper.rb and lib/gradebook_importer.rb in canvas-lms.
"""

import math
import re
import statistics
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from olp_course._names import printable, words
from olp_course._sites.exchange import Returned, Upload

SITE = "Canvas"
_AFTER_THE_NAME = re.compile(
    r"(?P<late>(LATE|late)_)?(?P<id>[1-9][0-9]*|anon_[^\W_]+)_"
    r"((?P<upload>[1-9][0-9]*)_(?P<file>.+)|(text|link)\.html)"
)


def uploads(entries: list[Path]) -> list[Upload]:
    readings = [found for path in entries if path.is_file() and (found := list(_readings(path)))]
    sure = [found[0] for found in readings if len(found) == 1]
    return [_likeliest(found, sure) for found in readings]


def _readings(path: Path) -> Iterator[Upload]:
    """A group's name may end in a number, and a file's begin with one, so there may be two."""
    whole = printable(path.name)
    for start in [0, *(mark.end() for mark in re.finditer("_", whole))]:
        name, match = whole[:start].removesuffix("_"), _AFTER_THE_NAME.fullmatch(whole, start)
        # Canvas keeps only the letters, accents and digits of a name, and removes each _12_.
        in_words = all(c == "_" or unicodedata.category(c)[0] in "LMN" for c in name)
        if not in_words or re.search(r"_\d+_", name):
            return
        if match and (start or match["id"].startswith("anon_")):
            # Canvas adds -1, -2 and so on to a name that the student has used before.
            file = re.sub(r"-\d+(?=\.py$)", "", match["file"] or "")
            note = "The course site marks this as late." if match["late"] else ""
            number = int(match["upload"] or 0)
            yield Upload(path, file, SITE, name or match["id"], match["id"], "", number, note)
            if match["late"] or not match["id"].isdigit():
                return


def _likeliest(readings: list[Upload], sure: list[Upload]) -> Upload:
    """Is team_1_1742_9031_a.ipynb from user 1742 of team_1, or from user 1, who is called team?"""
    first, last = readings[0], readings[-1]
    if first is last or last.note or not last.id.isdigit():
        return last
    if known := [upload.number for upload in sure if upload.number]:
        # The files of one assignment were uploaded at about one time, so their numbers are close.
        usual = statistics.median(known)
        gaps = [abs(math.log(max(upload.number, 1) / usual)) for upload in (first, last)]
        if last.number and abs(gaps[0] - gaps[1]) > math.log(2):
            return first if gaps[0] < gaps[1] else last
    if 0 < last.number < 100:
        return first
    if int(first.id) < 100:
        return last
    chosen, other = (last, first) if int(first.id) < 1000 else (first, last)
    return replace(chosen, note=f"The Canvas ID is taken to be {chosen.id}; it may be {other.id}.")


def gradebook(title: str, points: float, results: Sequence[Returned]) -> list[list[str]]:
    """The totals. Whoever has none is left out, because an empty cell would remove their grade."""
    table = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", title],
        ["Points Possible", "", "", "", "", f"{points:g}"],
    ]
    for result in results:
        if result.total is not None and can_place(result, results):
            table.append([result.name, _id(result), "", "", "", f"{result.total:g}"])
    return table


def can_place(result: Returned, results: Sequence[Returned]) -> bool:
    """Without an ID, Canvas gives the grade to the first student who has the name."""
    namesakes = [other for other in results if words(other.name) == words(result.name)]
    return bool(_id(result)) or len(namesakes) == 1


def _id(result: Returned) -> str:
    """Another site's number would be taken for some other student's."""
    return result.id if result.site in (SITE, "") and result.id.isdecimal() else ""
