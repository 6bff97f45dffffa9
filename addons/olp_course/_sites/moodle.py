"""Moodle: NAME_ID_assignsubmission_file out, and a grading worksheet and a zip file back in.

The rules are those of classes/downloader.php, gradingtable.php, feedback/offline and
feedback/file/importziplib.php in Moodle's mod/assign.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from olp_course._formats import amount, as_zip, fold
from olp_course._names import file_names
from olp_course._sites.exchange import Returned, Upload

SITE = "Moodle"
IDENTIFIER = "Identifier"
GRADE = "Grade"
MAXIMUM = "Maximum grade"
MODIFIED = "Last modified (grade)"
COLUMNS = (IDENTIFIER, GRADE, MAXIMUM, MODIFIED)
_CHANGEABLE = "Grade can be changed"
_NAME = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assign(submission|feedback)_[a-z]+_?(?P<file>.*)")


def uploads(entries: list[Path]) -> Iterator[Upload]:
    for path in entries:
        if match := _NAME.fullmatch(path.name):
            yield Upload(path, match["file"], SITE, match["name"], match["id"])


def participant(identifier: str) -> str:
    """The number in "Participant 1742"."""
    return re.sub(r"^\D*", "", identifier)


def worksheet(
    blank: list[list[str]], points: float, results: Sequence[Returned]
) -> tuple[list[list[str]], list[str]]:
    """The rows that have a total, filled in, and what the instructor should know about them."""
    header, *rows = blank
    # Moodle finds its columns only if they are spelled its own way.
    spelled = {fold(title): title for title in (*COLUMNS, _CHANGEABLE)}
    header = [spelled.get(fold(title), title) for title in header]
    by_id = {result.id: result for result in results if result.site == SITE}

    filled = [header]
    remarks: list[str] = []
    for row in rows:
        cells = dict(zip(header, row, strict=False))
        result = by_id.pop(participant(cells[IDENTIFIER]), None)
        if result is None or result.total is None:
            continue
        maximum = amount(cells[MAXIMUM])
        scaled = round(result.total * maximum / points, 2)
        decimal_sign = "," if "," in cells[MAXIMUM] else "."
        row = list(row)
        row[header.index(GRADE)] = f"{scaled:.2f}".replace(".", decimal_sign)
        filled.append(row)
        if maximum != points:
            remarks.append(
                f"Moodle's maximum grade is {maximum:g}, so its worksheet is scaled to that"
            )
        remarks += _reasons_to_skip(result.name, scaled, cells)

    kept = _without_feedback(header)
    return [[row[column] for column in kept] for row in filled], list(dict.fromkeys(remarks))


def _reasons_to_skip(name: str, grade: float, cells: dict[str, str]) -> Iterator[str]:
    if grade > amount(cells[MAXIMUM]):
        yield f"Moodle will skip {name}, whose total is above the maximum"
    if fold(cells.get(_CHANGEABLE, "")) == "no":
        yield f"Moodle will skip {name}, whose grade is locked there"
    if grade == 0:
        yield f"Recent versions of Moodle skip a grade of 0, so enter it there for {name}"


def _without_feedback(header: list[str]) -> list[int]:
    """The columns to send back. One of feedback would replace any that was typed in Moodle since.

    Moodle puts the columns of feedback last, after the date of the grade.
    """
    last = header.index(MODIFIED)
    return [
        column
        for column, title in enumerate(header)
        if title in COLUMNS or (column < last and "feedback" not in fold(title))
    ]


def feedback_zip(results: Sequence[Returned]) -> bytes:
    files = {}
    for result in results:
        if result.site == SITE and result.feedback:
            # Moodle splits a name at its underscores, and skips one that looks hidden.
            name = file_names([result.name])[0].replace("_", " ").lstrip(".~")
            data = result.feedback.encode(errors="replace")
            files[f"{name}_{result.id}_assignsubmission_file_feedback.txt"] = data
    return as_zip(files)
