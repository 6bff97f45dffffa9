"""Reading a class list: a course site's grade book or worksheet, or a plain list of names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from olp_course._formats import ROUNDED_ID, Grid, amount, find_grid, fold, text, tidy
from olp_course._names import words
from olp_course._sites import canvas, moodle
from olp_course._sites.exchange import Person

# The headings of each kind of column, the most telling first.
_FULL_NAME = ("full name", "student name", "name", "student")
_FIRST_NAME = ("first name", "given name", "forename")
_LAST_NAME = ("last name", "family name", "surname")
_NUMBERS = ("id", "student id", "id number", "student number", "sid", "org defined id", "user id")
_LOGINS = ("sis user id", "sis login id", "username", "email", "e-mail", "email address")
_IDS = _NUMBERS + _LOGINS
_GROUP = ("group", "group name", "team")

_CANVAS_COLUMNS = ("ID", "Section", "SIS Login ID")
_NOT_STUDENTS = (fold(canvas.POINTS_POSSIBLE), "student, test")  # in Canvas's grade book
_WHOLE = re.compile(r"^(\d+)[.,]00?$")  # pandas saves 1742 as 1742.0 in a column with a gap
_TOTAL = re.compile(r"(grand |sub-?)?totals?([:, ]+\d*)?")  # as in "Total" and "Total: 31"

NumberedPerson = tuple[int, Person]  # with the number of their row in the file


@dataclass
class ClassList:
    people: list[Person] = field(default_factory=list)
    site: str = ""  # whose IDs these are, if that is known
    worksheet: list[list[str]] = field(default_factory=list)  # Moodle's, from its header down
    maxima: dict[str, float] = field(default_factory=dict)  # of Canvas's assignments, by heading


def read(path: Path, remarks: list[str], is_worksheet: bool = False) -> ClassList:
    """Read a class list. What the instructor should know goes in `remarks`."""
    grid = find_grid(path, moodle.COLUMNS)
    if is_worksheet or (grid.has(moodle.IDENTIFIER) and grid.has(moodle.MODIFIED)):
        found = ClassList(site=moodle.SITE, worksheet=_worksheet(path, grid))
        rows = _people(grid)
    elif headed := _with_known_heading(path):
        site = canvas.SITE if all(map(headed.has, _CANVAS_COLUMNS)) else ""
        found = ClassList(site=site, maxima=_maxima(headed))
        rows = _people(headed)
    else:
        found = ClassList()
        rows = _bare_names(path)
    found.people = _without_totals(rows, path, remarks)
    if not found.people:
        raise ValueError(f"{path} has a header, but no students")
    return found


def _without_totals(rows: Iterator[NumberedPerson], path: Path, remarks: list[str]) -> list[Person]:
    """Leave out a row that says "Total" and has no other name or ID. If it has one, it stays."""
    people = []
    for number, person in rows:
        name_and_ids = [person.name, *person.ids]
        labels = [cell for cell in name_and_ids if _TOTAL.fullmatch(fold(cell))]
        if labels == name_and_ids:
            remarks.append(f"{path}, row {number}: {labels[0]!r} is not counted as a student")
            continue
        if labels:
            remarks.append(
                f"{path}, row {number}: {labels[0]!r} is counted as a student, since the row has "
                "another name or ID; if it is a total, delete it and give the list again"
            )
        people.append(person)
    return people


def _worksheet(path: Path, grid: Grid) -> list[list[str]]:
    if missing := [title for title in moodle.COLUMNS if not grid.has(title)]:
        raise ValueError(
            f"{path} has no column {missing[0]!r}; give Moodle's grading worksheet, downloaded "
            "with Moodle in English, for an assignment that is graded in points"
        )
    identifier, _, maximum, _ = grid.columns(moodle.COLUMNS)
    header = [text(title) for title in grid.header]
    rows = [header]
    for number, cells in grid.rows():
        row = [text(cell) for cell in cells]
        if row == header:
            continue
        if not moodle.participant(row[identifier]).isdecimal():
            raise grid.error(number, "this is no participant; download the file again", identifier)
        if not amount(row[maximum]):
            raise grid.error(number, "this is not a number; download the file again", maximum)
        rows.append(row)
    return rows


def _maxima(grid: Grid) -> dict[str, float]:
    """The numbers in the row "Points Possible" of Canvas's grade book."""
    for _, cells in grid.rows():
        if fold(canvas.POINTS_POSSIBLE) in map(fold, cells):
            pairs = zip(grid.header, cells, strict=False)
            points = {text(heading): amount(text(cell)) for heading, cell in pairs}
            return {heading: most for heading, most in points.items() if most > 0}
    return {}


def _with_known_heading(path: Path) -> Grid | None:
    for title in (*_LAST_NAME, *_FULL_NAME, *_IDS):
        for spelling in dict.fromkeys(title.replace(" ", gap) for gap in (" ", "_", "")):
            grid = find_grid(path, [spelling])
            if grid.has(spelling):
                return grid
    return None


def _people(grid: Grid) -> Iterator[NumberedPerson]:
    titles = [_plain_title(title) for title in grid.header]
    seen: list[Person] = []
    for number, cells in grid.rows():
        if [_plain_title(cell) for cell in cells] == titles:  # the header again
            continue
        texts = [_WHOLE.sub(r"\1", text(cell)) for cell in cells]
        person = _person(dict(zip(titles, texts, strict=False)))
        is_student = words(person.name) and fold(person.name) not in _NOT_STUDENTS
        is_repeated = person.ids and person in seen  # as for someone who is in two sections
        if is_student and not is_repeated:
            seen.append(person)
            yield number, person


def _person(row: dict[str, str]) -> Person:
    # Brightspace puts # before an ID.
    ids = [known.lstrip("#") for known in _cells(row, _IDS) if not ROUNDED_ID.fullmatch(known)]
    if _plain_title(moodle.MODIFIED) in row:
        ids.insert(0, moodle.participant(_first(row, (moodle.IDENTIFIER,))))
    id = ids[0] if ids else ""
    return Person(tidy(_name(row) or id), id, ids, _first(row, _GROUP))


def _name(row: dict[str, str]) -> str:
    last = _first(row, _LAST_NAME)
    first = _first(row, _FIRST_NAME)
    if last and not first:  # under the headings Name and Surname
        first = row.get("name", "")
    if first and last:
        return f"{first} {last}"
    return _first(row, _FULL_NAME) or first or last


def _cells(row: dict[str, str], titles: tuple[str, ...]) -> list[str]:
    """What the row has under these headings."""
    cells = [row.get(_plain_title(title), "") for title in titles]
    return [cell for cell in cells if cell]


def _first(row: dict[str, str], titles: tuple[str, ...]) -> str:
    return next(iter(_cells(row, titles)), "")


def _bare_names(path: Path) -> Iterator[NumberedPerson]:
    """A list with no header, and one name on each line."""
    # Two cells are "Li, Wei" in a text file, but in a table they are columns that we do not know.
    most_cells = 2 if path.suffix.lower() == ".txt" else 1
    for number, cells in find_grid(path, _FULL_NAME).sheet.rows():
        parts = [text(cell) for cell in cells if text(cell)]
        name = ", ".join(parts)
        if len(parts) > most_cells or (words(name) and re.search(r"[;\t|]", name)):
            raise ValueError(
                f"{path} has no column of names or IDs; head one `name` or `id`, "
                "or give a .txt file with one name on each line"
            )
        if words(name):
            yield number, Person(name)


def _plain_title(title: object) -> str:
    return re.sub("[ _]", "", fold(text(title)))
