"""Matching the rows to the class list, which shows who handed in nothing."""

from collections import Counter
from dataclasses import dataclass, field

from olp_course._marking.edits import flag
from olp_course._marking.record import Entry, Record, key_of
from olp_course._names import own_words, spellings, words
from olp_course._sites import moodle
from olp_course._sites.exchange import Person

_NOTHING = "Handed in nothing."
_UNKNOWN_SITE = "the class list"


@dataclass
class Attendance:
    people: dict[str, list[Person]] = field(default_factory=dict)  # by key; a group's row has many
    absent: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def call_the_roll(record: Record) -> Attendance:
    """Give a row to each person who has none, and drop the rows that nobody needs."""
    listed, site = record.class_list.people, record.class_list.site or _UNKNOWN_SITE
    seen: Counter[str] = Counter()
    people = {}  # by the key of the row that each gets if they hand in nothing
    for person in listed:
        seen[who := person.id or person.name] += 1
        people[key_of(person.name, f"{who} {seen[who]}", _UNKNOWN_SITE)] = person
    for key, student in list(record.students.items()):
        if not (student.handed_in or record.typed(key)):
            del record.students[key]
            record.entries.pop(key, None)

    found, claims = Attendance(), {}
    labels, matcher = record.labels(), _Matcher(record, people)
    for key in labels if listed else ():
        if not record.students[key].handed_in and key in people:
            continue
        claims[key], is_group = matcher.candidates(key)
        if len(claims[key]) == 1 or is_group:
            found.people[key] = [people[candidate] for candidate in claims[key]]
        else:
            doubt = f"could be any of {len(claims[key])}" if claims[key] else "is not"
            remedy = "type their `id` or `name` as it is there"
            found.problems.append(f"{labels[key]}, who {doubt} on the class list: {remedy}")

    for own, person in people.items():
        rows = [key for key in claims if own in claims[key]]
        if len(rows) == 1 and found.people.get(rows[0]) == [person]:
            _move(record, own, rows[0])
        elif not rows or (own in record.students and not record.students[own].handed_in):
            record.add_absent(own, person.name, person.id, site).grade.note(_NOTHING)
            found.people[own] = [person]
            rows.append(own)
        if len(rows := [key for key in rows if key in found.people]) > 1:
            names = " and ".join(labels.get(key, person.name) for key in rows)
            found.problems.append(f"{names}: each row seems to be {person.name}'s; type the IDs")
            for key in rows:
                found.people[key] = [other for other in found.people[key] if other is not person]
        elif rows and not record.students[rows[0]].handed_in:
            found.absent.append(person.name)
    return found


def _move(record: Record, own: str, key: str) -> None:
    """What was typed for someone who had handed in nothing follows them to their submission."""
    if own != key and own in record.students and not record.students[own].handed_in:
        del record.students[own]
        entry = record.entries.setdefault(key, Entry())
        for title, cell in record.entries.pop(own).cells.items():
            entry.cells.setdefault(title, cell)
            flag(entry, f"{title} was {cell} when nothing had been handed in")


class _Matcher:
    def __init__(self, record: Record, people: dict[str, Person]) -> None:
        self.record, self.people = record, people
        self.ids = {own: set(map(_loose, person.ids)) for own, person in people.items()}
        self.words = {own: words(person.name) for own, person in people.items()}
        # The sites whose IDs this list has. For those, a namesake with another ID is someone else.
        known = set().union(*self.ids.values())
        students = [s for s in record.students.values() if s.handed_in and s.id]
        self.sites = {s.site for s in students if _loose(s.id) in known} - {moodle.SITE}
        self.sites = (self.sites - {"Brightspace"}) | {record.class_list.site} - {""}

    def candidates(self, key: str) -> tuple[list[str], bool]:
        """The people whose row this may be, and whether it is all of them, as a group."""
        student, typed = self.record.students[key], self.record.typed(key)
        if key in self.people:
            return [key], False
        name = typed.get("name") or typed.get("student") or student.name
        parts = own_words(name, self.record.assignment.name) if not student.site else words(name)
        forms = {"".join(words(name)), "".join(parts)} - {""}
        exact = [own for own in self.people if "".join(self.words[own]) in forms]
        named = [own for own in self.people if spellings(self.words[own]) & forms]
        if "id" in typed and (found := self._with_id(typed["id"])):
            return found, False
        groups = [own for own, p in self.people.items() if "".join(words(p.group)) in forms]
        if groups and not named:
            return groups, True
        if student.id and student.site in self.sites:
            found = self._with_id(student.id, first=student.site == self.record.class_list.site)
            if student.site == moodle.SITE:  # a group's number may be some participant's too
                found = [own for own in found if self._may_be_called(own, name, named)]
            if found or not typed.keys() & {"name", "student"}:
                return [own for own in found if own in named] or found, False
        # A family name that comes first in one place may come last in another.
        by_name = exact if len(named) > 1 and not student.site and exact else named
        numbers = [part for part in parts if part.isdigit() and len(part) > 3]
        by_id = [own for known in (name, *numbers) for own in self._with_id(known)]
        return list(dict.fromkeys(by_id)) or by_name, False

    def _with_id(self, known: str, first: bool = False) -> list[str]:
        if first:
            return [own for own, p in self.people.items() if _loose(p.id) == _loose(known)]
        users = {own: {i.partition("@")[0] for i in self.ids[own]} for own in self.people}
        return [own for own in self.people if _loose(known) in self.ids[own] | users[own]]

    def _may_be_called(self, own: str, name: str, named: list[str]) -> bool:
        person = self.people[own]
        is_hidden = person.name == person.id or words(name) == ["participant"]
        is_akin = is_hidden or bool({*words(name)} & {*self.words[own]})
        return own in named or (is_akin and not person.group)


def _loose(known: str) -> str:
    return known.casefold().lstrip("0")
