"""Moodle: NAME_ID_assignsubmission_file out, and a grading worksheet and a zip file back in.

The rules are those of classes/downloader.php, gradingtable.php, feedback/offline and
feedback/file/importziplib.php in Moodle's mod/assign.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from olp_course._formats import as_zip
from olp_course._names import file_names
from olp_course._sites.exchange import Returned, Upload
from olp_tables._files.sheet import fold

SITE = "Moodle"
COLUMNS = ("Identifier", "Grade", "Maximum grade", "Last modified (grade)")
_NAME = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assign(submission|feedback)_[a-z]+_?(?P<file>.*)")


def uploads(entries: list[Path]) -> Iterator[Upload]:
    for path in entries:
        if match := _NAME.fullmatch(path.name):
            yield Upload(path, match["file"], SITE, match["name"], match["id"])


def participant(identifier: str) -> str:
    """The number in "Participant 1742"."""
    return re.sub(r"^\D*", "", identifier)


def maximum(cell: str) -> float:
    """The maximum grade, or 0 if there is none."""
    plain = fold(cell).replace(",", ".")
    return float(plain) if re.fullmatch(r"\d+(\.\d+)?(e\+?\d\d?)?", plain) else 0


def worksheet(
    blank: list[list[str]], points: float, results: Sequence[Returned]
) -> tuple[list[list[str]], list[str]]:
    """The rows that have a total, filled in, and what the instructor should know about them.

    The columns of feedback are left out: Moodle would put them over any that was typed there since.
    """
    header, *rows = blank
    who, grade, most, modified = ([*map(fold, header)].index(fold(title)) for title in COLUMNS)
    needed = dict(zip((who, grade, modified), COLUMNS[:2] + COLUMNS[3:], strict=True))
    header = [needed.get(c, title) for c, title in enumerate(header)]  # it matches these exactly
    before = [c for c in range(modified) if "feedback" not in fold(header[c])]
    kept = sorted({*before, *needed, most})
    frozen = [c for c, title in enumerate(header) if fold(title) == "grade can be changed"]
    by_id = {result.id: result for result in results if result.site == SITE}
    filled, remarks = [header], []
    for row in rows:
        result = by_id.pop(participant(row[who]), None)
        if result is None or result.total is None:
            continue
        top = maximum(row[most])
        if top != points:
            remarks.append(f"Moodle's maximum grade is {top:g}, so its worksheet is scaled to that")
        if result.total > points:
            remarks.append(f"Moodle will skip {result.name}, whose total is above the maximum")
        if any(fold(row[column]) == "no" for column in frozen):
            remarks.append(f"Moodle will skip {result.name}, whose grade is locked there")
        mark = f"{result.total * top / points:.2f}".replace(".", "," if "," in row[most] else ".")
        filled.append([*row[:grade], mark, *row[grade + 1 :]])
    return [[row[column] for column in kept] for row in filled], list(dict.fromkeys(remarks))


def feedback_zip(results: Sequence[Returned]) -> bytes:
    files = {}
    for result in results:
        if result.site == SITE and result.feedback:
            # Moodle splits a name at its underscores, and skips one that looks hidden.
            name = file_names([result.name])[0].replace("_", " ").lstrip(".~")
            data = result.feedback.encode(errors="replace")
            files[f"{name}_{result.id}_assignsubmission_file_feedback.txt"] = data
    return as_zip(files)
