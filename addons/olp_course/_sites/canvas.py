"""Canvas: NAME[_LATE]_USER_UPLOAD_FILE out, and a grade book back in.

The rules are those of lib/content_zipper.rb and lib/gradebook_importer.rb in canvas-lms.
"""

import math
import re
import statistics
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from olp_course._formats import fold
from olp_course._names import printable, words
from olp_course._sites.exchange import Returned, Upload

SITE = "Canvas"
POINTS_POSSIBLE = "Points Possible"  # the row of the grade book that has each assignment's maximum
_AFTER_THE_NAME = re.compile(
    r"(?P<late>(LATE|late)_)?(?P<id>[1-9][0-9]*|anon_[^\W_]+)_"
    r"((?P<upload>[1-9][0-9]*)_(?P<file>.+)|(text|link)\.html)"
)
_LATE = "The course site marks this as late."
_SMALL = 100  # a number below this is likelier part of a name than one of Canvas's IDs
_LARGE = 1000  # and one from here up is likelier an ID


def uploads(entries: list[Path]) -> list[Upload]:
    """Where a file's name can be read in two ways, the other files' numbers help to choose."""
    by_file = [list(_readings(path)) for path in entries if path.is_file()]
    sure = [readings[0] for readings in by_file if len(readings) == 1]
    sure_numbers = [upload.number for upload in sure if upload.number]
    usual_number = statistics.median(sure_numbers) if sure_numbers else None
    return [_likelier(readings[0], readings[-1], usual_number) for readings in by_file if readings]


def _readings(path: Path) -> Iterator[Upload]:
    """A group's name may end in a number, and a file's begin with one, so there may be two."""
    whole = printable(path.name)
    starts = [0, *(underscore.end() for underscore in re.finditer("_", whole))]
    for start in starts:
        name = whole[:start].removesuffix("_")
        if not _may_be_a_name(name):
            return
        match = _AFTER_THE_NAME.fullmatch(whole, start)
        if match and (start > 0 or match["id"].startswith("anon_")):
            yield _upload(path, name, match)
            if match["late"] or not match["id"].isdigit():  # nothing else could stand there
                return


def _may_be_a_name(name: str) -> bool:
    """Canvas keeps only the letters, accents and digits of a name, and removes each _12_."""
    is_words = all(c == "_" or unicodedata.category(c)[0] in "LMN" for c in name)
    return is_words and not re.search(r"_\d+_", name)


def _upload(path: Path, name: str, match: re.Match[str]) -> Upload:
    return Upload(
        path,
        file=as_first_named(match["file"] or "", ".py"),
        site=SITE,
        name=name or match["id"],
        id=match["id"],
        number=int(match["upload"] or 0),
        note=_LATE if match["late"] else "",
    )


def as_first_named(file: str, ending: str) -> str:
    """Canvas adds -1, -2 and so on to a name that the student has used before."""
    return re.sub(rf"-\d+(?={re.escape(ending)}$)", "", file)


def _likelier(first: Upload, last: Upload, usual_number: float | None) -> Upload:
    """Is team_1_1742_9031_a.ipynb from user 1, called team, or from user 1742 of team_1?"""
    if first is last or last.note == _LATE or not last.id.isdigit():
        return last
    if usual_number and last.number:
        # The files of one assignment were uploaded at about one time, so their numbers are close.
        first_gap = abs(math.log(max(first.number, 1) / usual_number))
        last_gap = abs(math.log(last.number / usual_number))
        if abs(first_gap - last_gap) > math.log(2):
            return first if first_gap < last_gap else last
    if 0 < last.number < _SMALL:
        return first
    if int(first.id) < _SMALL:
        return last
    chosen, other = (first, last) if int(first.id) >= _LARGE else (last, first)
    return replace(chosen, note=f"The Canvas ID is taken to be {chosen.id}; it may be {other.id}.")


def maximum(title: str, maxima: Mapping[str, float]) -> float | None:
    """What the assignment of this title is worth, if the grade book's `maxima` settle that.

    >>> maximum("quiz", {"Quiz (512)": 100, "Quiz 2 (513)": 10})
    100
    """
    found = set()
    for heading, points in maxima.items():
        without_id = re.sub(r" \(\d+\)$", "", fold(heading))
        if fold(title) in (fold(heading), without_id):
            found.add(points)
    return found.pop() if len(found) == 1 else None


def gradebook(
    title: str, points: float, maximum: float, results: Sequence[Returned]
) -> list[list[str]]:
    """The totals, scaled from `points` to `maximum`.

    Whoever has no total is left out, because an empty cell would remove their grade.
    """
    table = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", title],
        [POINTS_POSSIBLE, "", "", "", "", f"{maximum:g}"],
    ]
    left_out = unplaced(results)
    for result in results:
        if result.total is None or (result.name in left_out and not _id(result)):
            continue
        mark = result.total if maximum == points else round(result.total * maximum / points, 2)
        table.append([result.name, _id(result), "", "", "", f"{mark:.10g}"])
    return table


def unplaced(results: Sequence[Returned]) -> list[str]:
    """Those with a namesake and no ID. Canvas would give their grade to the first of that name."""
    namesakes = Counter(tuple(words(result.name)) for result in results)
    names = [r.name for r in results if not _id(r) and namesakes[tuple(words(r.name))] > 1]
    return list(dict.fromkeys(names))


def _id(result: Returned) -> str:
    """Another site's number would be taken for some other student's."""
    return result.id if result.site in (SITE, "") and result.id.isdecimal() else ""
