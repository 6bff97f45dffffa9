"""Whose row a new submission belongs in. Where that is in doubt, the instructor is asked."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from olp_course import _notebook
from olp_course._assignment import Assignment
from olp_course._formats import fold
from olp_course._marking.matching import UNKNOWN_SITE, Match, Matcher
from olp_course._marking.record import Record, Student, digest, key_of
from olp_course._names import own_words, words
from olp_course._running.grade import Grade
from olp_course._sites import brightspace, canvas
from olp_course._sites.submission import Submission

_SHORTEST_REAL_ID = 3  # unlike the 2 of hw_2_1234_ada, which only looks like one of Canvas's

Earlier = dict[int, Student]  # whose row each new student takes, by their position among the new


def ungraded(assignment: Assignment, submission: Submission, source: Path) -> Student:
    """The author of a submission, with no row and no marks yet."""
    return Student(
        key="",
        name=submission.name,
        grade=Grade(assignment),
        id=submission.id,
        site=submission.site,
        aliases=submission.aliases,
        source=str(source.resolve()),
        work=_work(assignment, submission),
    )


def in_row_of(owner: str, new: Sequence[Student], record: Record) -> Student:
    """A lone submission, placed in the row of the `owner` whom the instructor has named."""
    if len(new) > 1 or not owner.strip():
        raise ValueError(f"--student names the author of one submission, and there are {len(new)}")
    if old := _listed_as(owner, record) or _labelled(owner, record):
        return replace(new[0], key=old.key, name=old.name, id=old.id, site=old.site)
    student = replace(new[0], name=owner.strip(), id="", site="", aliases=[])
    return replace(student, key=_free_key(student, set(record.students)))


def in_their_rows(new: Sequence[Student], record: Record, same_people: bool) -> list[Student]:
    """The submissions, each placed in its author's earlier row or in a new one.

    The instructor may vouch that those who are called alike are the `same_people`.
    """
    matcher = Matcher(record, new)
    alike = _rows_called_alike(new, record, matcher)
    _refuse_unclear_authors(new, alike, matcher)
    listed = _rows_by_class_list(new, alike, record, matcher)
    unsure = _doubtful(new, alike, record)
    doubtful = [new[position].name for position in unsure if position not in listed]
    if doubtful and not same_people:
        raise ValueError(
            f"other work was already graded under the name {', '.join(doubtful)}, and this may be "
            "someone else's. Say whose it is with --student NAME (for one submission), rename the "
            "file, or add --same-people to replace the earlier work"
        )

    placed = []
    taken = set(record.students)
    for position, student in enumerate(new):
        old = listed.get(position) or alike.get(position)
        if old is None:
            placed.append(replace(student, key=_free_key(student, taken)))
        elif position in alike or student.id:
            placed.append(replace(student, key=old.key))
        else:  # it came by e-mail, and the course site will want its own ID back
            placed.append(replace(student, key=old.key, name=old.name, id=old.id, site=old.site))
    return placed


def _listed_as(owner: str, record: Record) -> Student | None:
    """The row of the person, or group, whom the class list knows by this name or ID."""
    matcher = Matcher(record)
    match = matcher.name(owner)
    if match.is_ambiguous:
        raise ValueError(f"--student {owner} could be {matcher.described(match)}; give the ID")
    if not match.people:
        return None
    if rows := [record.students[key] for key in matcher.rows_of(match)]:
        return max(rows, key=lambda row: (row.handed_in, bool(row.id)))
    if match.is_group:
        return None

    (key,) = match.people
    person = matcher.people[key]
    if person.group and matcher.rows_of(matcher.name(person.group)):
        raise ValueError(
            f"{person.name} shares the row of {person.group}; give that name to --student, "
            "or take them out of the group on the class list"
        )
    site = record.class_list.site or UNKNOWN_SITE
    return Student(key, person.name, Grade(record.assignment), person.id, site)


def _labelled(owner: str, record: Record) -> Student | None:
    """The row that has this label or, failing that, this name or ID."""
    for titles in (["student"], ["name", "id"]):
        rows = {
            key: row
            for key, row in record.rows.items()
            if fold(owner) in [fold(row[title]) for title in titles]
        }
        if len(rows) > 1:
            labels = " or ".join(row["student"] for row in rows.values())
            raise ValueError(f"--student {owner} could be {labels}; give one of those")
        if rows:
            return record.students[next(iter(rows))]
    return None


def _rows_by_class_list(
    new: Sequence[Student], alike: Earlier, record: Record, matcher: Matcher
) -> Earlier:
    """The rows with earlier work by the same person on the class list."""
    graded = {
        person: old
        for key, old in record.students.items()
        if old.handed_in and (person := matcher.row(key).person)
    }
    claimed = {old.key for old in alike.values()}
    rows = {}
    for position, student in enumerate(new):
        match = matcher.student(student)
        if match.person is None:
            continue
        if position in alike:
            if match == matcher.row(alike[position].key):
                rows[position] = alike[position]
            continue
        old = graded.get(match.person)
        if old and old.key not in claimed and not _have_different_ids(student, old):
            rows[position] = old
            claimed.add(old.key)
    return rows


def _refuse_unclear_authors(new: Sequence[Student], alike: Earlier, matcher: Matcher) -> None:
    """Refuse a submission that fits several people on the list, and two that fit one person."""
    first_by_person: dict[str, Student] = {}
    for position, student in enumerate(new):
        if position in alike:  # what was typed in its earlier row may say whose it is
            match = matcher.row(alike[position].key)
        else:
            match = matcher.student(student)
            _refuse_ambiguous(student, match, matcher)
        if match.person is None:
            continue
        first = first_by_person.setdefault(match.person, student)
        if first is not student and not _have_different_ids(student, first):
            raise ValueError(
                f"{first.name} and {student.name} are both {matcher.people[match.person].name} on "
                "the class list; remove the one that should not count, or rename it"
            )


def _refuse_ambiguous(student: Student, match: Match, matcher: Matcher) -> None:
    # A course site's ID keeps namesakes in rows of their own, even if the list cannot place them.
    if match.is_ambiguous and not student.id:
        raise ValueError(
            f"{student.name} could be {matcher.described(match)}; name the submission after its "
            "author's ID on the class list, or grade it alone with --student ID"
        )


def _have_different_ids(one: Student, other: Student) -> bool:
    return bool(one.id and other.id) and one.site == other.site and one.id != other.id


def _rows_called_alike(new: Sequence[Student], record: Record, matcher: Matcher) -> Earlier:
    """The rows that go by the same name or ID. The surest kind of likeness is matched first."""
    unclaimed = [
        old for key, old in record.students.items() if old.handed_in or key not in matcher.people
    ]
    rows: Earlier = {}
    for is_alike in (_is_unchanged, _is_called_alike, _has_the_same_file):
        for position, student in enumerate(new):
            candidates = [old for old in unclaimed if is_alike(student, old)]
            if candidates and position not in rows:
                same_name = [old for old in candidates if old.name == student.name]
                rows[position] = (same_name or candidates)[0]
                unclaimed = [old for old in unclaimed if old is not rows[position]]
    return rows


def _is_unchanged(new: Student, old: Student) -> bool:
    """Namesakes are numbered as they are found, so their numbers can change places."""
    if new.id or old.id or not new.work or new.work != old.work:
        return False
    return _unnumbered(new.name) == _unnumbered(old.name)


def _unnumbered(name: str) -> str:
    return re.sub(r" \(\d+\)$", "", name).casefold()


def _is_called_alike(new: Student, old: Student) -> bool:
    if new.id or old.id:
        return (new.site, new.id) == (old.site, old.id)
    return new.name.casefold() == old.name.casefold()


def _has_the_same_file(new: Student, old: Student) -> bool:
    """Its name holds the site's IDs, which an earlier release may have read in another way."""
    has_ids = new.site in (canvas.SITE, brightspace.SITE)
    return has_ids and not set(new.aliases).isdisjoint(old.aliases)


def _doubtful(new: Sequence[Student], alike: Earlier, record: Record) -> list[int]:
    """The positions of those who may only share a name with the author of the earlier work."""
    # If most of the class is here again, this is a new download in which names mean what they did.
    most_are_back = len(alike) > 1 and len(alike) > len(record.students) / 2
    some_are_unchanged = any(
        old.work is None or old.work == new[position].work for position, old in alike.items()
    )
    is_the_class = most_are_back and some_are_unchanged
    is_lone_file = len(new) == 1 and Path(new[0].source).is_file()
    return [
        position
        for position, old in alike.items()
        if not _is_one_person(new[position], old, is_the_class, is_lone_file)
    ]


def _is_one_person(new: Student, old: Student, is_the_class: bool, is_lone_file: bool) -> bool:
    """Whether two submissions that are called alike are certainly by the same person."""
    if not old.handed_in:
        return True
    if new.id != old.id and _has_the_same_file(new, old):
        return True
    is_named = bool(own_words(new.name, new.grade.assignment.name))
    has_real_id = bool(new.id) and (is_named or len(new.id) >= _SHORTEST_REAL_ID)
    if has_real_id and words(new.name) == words(old.name):
        return True
    if old.work is None:  # an earlier release did not record it
        return is_named or is_the_class

    is_unchanged = new.work == old.work
    is_from_same_place = new.source == old.source
    if not is_named:  # as with the handout's own name, which anyone may have kept
        return is_unchanged and (is_from_same_place or is_the_class)
    kept_cells = set(old.work).intersection(new.work or ())
    keeps_half = bool(kept_cells) and len(kept_cells) >= len(old.work) / 2
    is_revised = is_unchanged or keeps_half
    return is_revised or is_the_class or (is_from_same_place and not is_lone_file)


def _work(assignment: Assignment, submission: Submission) -> list[str]:
    """A digest of each cell that the student wrote or changed."""
    notebook = _notebook.read_if_possible(submission.notebook)
    if notebook is None:
        return []
    written = {_without_spaces(cell.source) for cell in notebook.contents}
    given = {"", *map(_without_spaces, assignment.handout)}
    return sorted(map(digest, written - given))


def _without_spaces(source: str) -> str:
    return "".join(source.split())


def _free_key(student: Student, taken: set[str]) -> str:
    """A key that no row has, which is then taken."""
    key = key_of(student.name, student.id, student.site)
    while key in taken:
        key = key_of(key)
    taken.add(key)
    return key
