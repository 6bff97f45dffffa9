"""Whose row a new submission belongs in. Where that is in doubt, the instructor is asked."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from olp_course import _notebook
from olp_course._assignment import Assignment
from olp_course._marking.record import Record, Student, digest, key_of
from olp_course._names import own_words, words
from olp_course._running.grade import Grade
from olp_course._sites.roster import Submission
from olp_tables._files.sheet import fold


def newcomers(
    record: Record,
    found: Sequence[Submission],
    source: Path,
    owner: str | None = None,
    same_people: bool = False,
) -> list[Student]:
    """An ungraded student for each submission, with the key of the row that it will fill.

    The instructor may name the `owner` of a lone submission, or say that those who are called
    alike are the `same_people`.
    """
    assignment, origin = record.assignment, str(source.resolve())
    new = [
        Student("", s.name, Grade(assignment), s.id, s.site, s.aliases, source=origin, work=work)
        for s in found
        for work in [_work(assignment, s)]
    ]
    if owner is not None:
        return [_owned(record, new, owner)]

    unclaimed, earlier = dict(record.students), {}
    for likeness in (_is_unchanged, _is_called_alike, _has_the_same_file):
        for position, student in enumerate(new):
            like = [old for old in unclaimed.values() if likeness(student, old)]
            if like and position not in earlier:
                like.sort(key=lambda old: old.name != student.name)
                earlier[position] = unclaimed.pop(like[0].key)

    pairs = [(new[position], old) for position, old in earlier.items()]
    # Most of the class is here again, so this is a new download in which names mean what they did.
    is_the_class = 2 * len(pairs) > max(len(record.students), 2) and any(
        old.work in (None, student.work) for student, old in pairs
    )
    is_lone = source.is_file() and len(new) == 1
    doubts = [s.name for s, old in pairs if not _is_sure(s, old, is_the_class, is_lone)]
    if doubts and not same_people:
        raise ValueError(
            f"other work was already graded under the name {', '.join(doubts)}, and this may be "
            "someone else's. Say whose it is with --student NAME (for one submission), rename the "
            "file, or add --same-people to replace the earlier work"
        )
    taken = set(record.students)
    for position, student in enumerate(new):
        student.key = earlier[position].key if position in earlier else _free_key(student, taken)
    return new


def _owned(record: Record, new: list[Student], owner: str) -> Student:
    if len(new) > 1 or not owner.strip():
        raise ValueError(f"--student names the author of one submission, and there are {len(new)}")
    for titles in (["student"], ["name", "id"]):
        rows = record.rows.items()
        keys = [key for key, row in rows if fold(owner) in (fold(row[t]) for t in titles)]
        if len(keys) > 1:
            labels = " or ".join(record.rows[key]["student"] for key in keys)
            raise ValueError(f"--student {owner} could be {labels}; give one of those")
        if keys:
            old = record.students[keys[0]]
            return replace(new[0], key=old.key, name=old.name, id=old.id, site=old.site)
    student = replace(new[0], name=owner.strip(), id="", site="", aliases=[])
    return replace(student, key=_free_key(student, set(record.students)))


def _is_called_alike(new: Student, old: Student) -> bool:
    if new.id or old.id:
        return (new.site, new.id) == (old.site, old.id)
    return new.name.casefold() == old.name.casefold()


def _is_unchanged(new: Student, old: Student) -> bool:
    """Namesakes are numbered as they are found, so their numbers can change places."""
    names = {re.sub(r" \(\d+\)$", "", student.name).casefold() for student in (new, old)}
    return not (new.id or old.id) and len(names) == 1 and bool(new.work) and new.work == old.work


def _has_the_same_file(new: Student, old: Student) -> bool:
    """Its name holds the site's IDs, which may have been read in another way, or not at all."""
    return new.site in ("Canvas", "Brightspace") and bool(set(new.aliases) & set(old.aliases))


def _is_sure(new: Student, old: Student, is_the_class: bool, is_lone: bool) -> bool:
    """Whether two submissions that are called alike are certainly one person's."""
    if not old.handed_in or (new.id != old.id and _has_the_same_file(new, old)):
        return True
    is_named = bool(own_words(new.name, new.grade.assignment.name))
    # In hw_2_1234_ada.ipynb, 2 only looks like an ID.
    if new.id and words(new.name) == words(old.name) and (is_named or len(new.id) > 2):
        return True
    if old.work is None:
        return is_named or is_the_class
    if not is_named:  # as with the handout's own name, which anyone may have kept
        return new.work == old.work and (new.source == old.source or is_the_class)
    shared = len(set(new.work or ()) & set(old.work))
    is_revised = new.work == old.work or 2 * shared >= max(len(old.work), 1)
    return is_revised or is_the_class or (new.source == old.source and not is_lone)


def _work(assignment: Assignment, submission: Submission) -> list[str]:
    given = {"", *("".join(source.split()) for source in assignment.handout)}
    notebooks = _notebook.readable([submission.notebook])
    written = {"".join(c.source.split()) for notebook in notebooks for c in notebook.contents}
    return sorted(map(digest, written - given))


def _free_key(student: Student, taken: set[str]) -> str:
    key = key_of(student.name, student.id, student.site)
    while key in taken:
        key = key_of(key)
    taken.add(key)
    return key
