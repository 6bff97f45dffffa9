"""Reading a class list: a course site's grade book or worksheet, or a plain list of names."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from olp_course._formats import ROUNDED_ID, find_grid, text
from olp_course._names import words
from olp_course._sites import canvas, moodle
from olp_course._sites.exchange import Person
from olp_tables._files.sheet import fold, tidy
from olp_tables._files.table import Grid

_FULL = ("full name", "student name", "name", "student")
_FIRST, _LAST = ("first name", "given name", "forename"), ("last name", "family name", "surname")
_IDS = ["id", "student id", "id number", "student number", "sid", "org defined id", "user id"]
_IDS += ["sis user id", "sis login id", "username", "email", "e-mail", "email address"]
_GROUPS = ("group", "group name", "team")
_NOT_STUDENTS = ("points possible", "student, test")  # in Canvas's grade book
_WHOLE = re.compile(r"^(\d+)[.,]00?$")  # pandas saves 1742 as 1742.0 in a column with a gap


@dataclass
class ClassList:
    people: list[Person] = field(default_factory=list)
    site: str = ""  # whose IDs these are, if that is known
    worksheet: list[list[str]] = field(default_factory=list)  # Moodle's, from its header down


def read(path: Path, is_worksheet: bool = False) -> ClassList:
    grid = find_grid(path, moodle.COLUMNS)
    if is_worksheet or (grid.has("Identifier") and grid.has("Last modified (grade)")):
        found = _worksheet(path, grid)
    elif headed := _headed(path):
        is_canvas = all(map(headed.has, ("ID", "Section", "SIS Login ID")))
        found = ClassList(_people(headed), canvas.SITE if is_canvas else "")
    else:
        found = ClassList(_bare_names(path))
    if not found.people:
        raise ValueError(f"{path} has a header, but no students")
    return found


def _worksheet(path: Path, grid: Grid) -> ClassList:
    if missing := [title for title in moodle.COLUMNS if not grid.has(title)]:
        raise ValueError(
            f"{path} has no column {missing[0]!r}; give Moodle's grading worksheet, downloaded "
            "with Moodle in English, for an assignment that is graded in points"
        )
    who, _, most, _ = grid.columns(moodle.COLUMNS)
    rows = [[*map(text, grid.header)]]
    for number, cells in grid.rows():
        row = [*map(text, cells)]
        if row != rows[0]:
            if not moodle.participant(row[who]).isdecimal():
                raise grid.error(number, "this is no participant; download the file again", who)
            if not moodle.maximum(row[most]):
                raise grid.error(number, "this is not a number; download the file again", most)
            rows.append(row)
    return ClassList(_people(grid), moodle.SITE, rows)


def _headed(path: Path) -> Grid | None:
    for title in (*_LAST, *_FULL, *_IDS):
        for spelling in dict.fromkeys(title.replace(" ", gap) for gap in (" ", "_", "")):
            if (grid := find_grid(path, [spelling])).has(spelling):
                return grid
    return None


def _people(grid: Grid) -> list[Person]:
    titles = [_squeezed(title) for title in grid.header]
    people: list[Person] = []
    for _, cells in grid.rows():
        texts = (_WHOLE.sub(r"\1", text(cell)) for cell in cells)
        row = dict(zip(titles, texts, strict=False))
        first, last, full, ids, groups = (
            [row[title] for title in map(_squeezed, kind) if row.get(title)]
            for kind in (_FIRST, _LAST, _FULL, _IDS, _GROUPS)
        )
        # Brightspace puts # before an ID.
        ids = [known.lstrip("#") for known in ids if not ROUNDED_ID.fullmatch(known)]
        if "last modified (grade)" in map(fold, grid.header):
            ids = [moodle.participant(row["identifier"]), *ids]
        if last and "name" in row and not first:  # Name and Surname
            first = [row["name"]]
        parts = " ".join(first[:1] + last[:1])
        name = tidy(parts if first and last else next(filter(None, [*full, parts, *ids]), ""))
        person = Person(name, ids[0] if ids else "", ids, groups[0] if groups else "")
        is_header = [*map(_squeezed, cells)] == titles
        is_repeat = ids and person in people  # as for someone who is in two sections
        if words(name) and not (is_header or is_repeat or fold(name) in _NOT_STUDENTS):
            people.append(person)
    return people


def _bare_names(path: Path) -> list[Person]:
    rows = [[*filter(None, map(text, cells))] for _, cells in find_grid(path, _FULL).sheet.rows()]
    names = [", ".join(row) for row in rows if words("".join(row))]
    # Two cells are "Li, Wei" in a text file, but in a table they are columns that we do not know.
    widest = 2 if path.suffix.lower() == ".txt" else 1
    if max(map(len, rows)) > widest or any(re.search(r"[;\t|]", name) for name in names):
        raise ValueError(
            f"{path} has no column of names or IDs; head one `name` or `id`, "
            "or give a .txt file with one name on each line"
        )
    return [Person(name) for name in names]


def _squeezed(title: object) -> str:
    return re.sub("[ _]", "", fold(title))
