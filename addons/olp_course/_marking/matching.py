"""Who on the class list a row, a submission or a name stands for. Every command asks here."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from olp_course._formats import fold
from olp_course._marking.record import Record, Student, key_of
from olp_course._names import own_words, spellings, squashed, words
from olp_course._sites import brightspace, moodle
from olp_course._sites.exchange import Person

UNKNOWN_SITE = "the class list"  # stands for the site of a list that does not say whose IDs it has
_SHORTEST_ID_IN_A_NAME = 4  # digits; a shorter number in a file's name is seldom an ID
# These sites number their submissions afresh, so such a number equals a list's ID only by chance.
_SITES_WITH_OWN_NUMBERS = {moodle.SITE, brightspace.SITE}


class Match(NamedTuple):
    """The people who fit, each by their key in `Matcher.people`."""

    people: list[str]
    is_group: bool = False  # the work is all of theirs

    @property
    def is_ambiguous(self) -> bool:
        return len(self.people) > 1 and not self.is_group

    @property
    def person(self) -> str | None:
        """The one person who fits, if there is just one."""
        return self.people[0] if len(self.people) == 1 else None


class Matcher:
    """The class list of a record, ready to be asked about its rows and about `newcomers`."""

    def __init__(self, record: Record, newcomers: Iterable[Student] = ()) -> None:
        self._record = record
        self.people = _by_key(record.class_list.people)
        self._by_id: dict[str, list[str]] = defaultdict(list)
        self._by_name: dict[str, list[str]] = defaultdict(list)
        self._by_group: dict[str, list[str]] = defaultdict(list)
        for key, person in self.people.items():
            user_names = [known.partition("@")[0] for known in person.ids]
            for known in {*map(_plain_id, person.ids + user_names)}:
                self._by_id[known].append(key)
            for spelling in spellings(person.name):
                self._by_name[spelling].append(key)
            if squashed(person.group):
                self._by_group[squashed(person.group)].append(key)
        self._sites = self._sites_with_listed_ids([*record.students.values(), *newcomers])

    def row(self, key: str) -> Match:
        """Whose row this is, going by what was typed in it before what was handed in."""
        if key in self.people:
            return Match([key])
        return self.student(self._record.students[key], self._record.typed(key))

    def student(self, student: Student, typed: Mapping[str, str] = {}) -> Match:
        """Whose work this is: by a typed ID, a group's name, the site's ID, and last the name."""
        if "id" in typed and (people := self._with_id(typed["id"])):
            return Match(people)
        typed_name = typed.get("name") or typed.get("student")
        name = typed_name or student.name
        is_from_site = student.site and not typed_name  # so it has no other words mixed in
        by_name = self._whole_name(name) if is_from_site else self.name(name)
        if by_name.is_group or not (student.id and student.site in self._sites):
            return by_name

        by_id = self._with_site_id(student, name)
        if typed_name and not by_id:
            return by_name
        # The ID decides, so a namesake with another ID is someone else.
        by_both = [key for key in by_id if key in by_name.people]
        return Match(by_both or by_id)

    def name(self, text: str) -> Match:
        """Who is meant by a name or an ID that someone has typed, or has given to a file."""
        telling = own_words(text, self._record.assignment.name)
        numbers = [w for w in telling if w.isdigit() and len(w) >= _SHORTEST_ID_IN_A_NAME]
        by_id = [key for known in (text, *numbers) for key in self._with_id(known)]
        if by_id:
            return Match(list(dict.fromkeys(by_id)))
        match = self._whole_name(text)
        if not match.people:
            match = self._whole_name(" ".join(telling))
        # Wei Li and Li Wei may both be listed. Only the list's own spelling tells them apart.
        exact = [key for key in match.people if fold(self.people[key].name) == fold(text)]
        return Match(exact) if exact and match.is_ambiguous else match

    def rows_of(self, match: Match) -> list[str]:
        """The keys of the rows that belong to just these people."""
        return [key for key in self._record.students if self.row(key) == match]

    def described(self, match: Match) -> str:
        people = [self.people[key] for key in match.people]
        return " or ".join(f"{p.name} ({p.id})" if p.id else p.name for p in people)

    def _whole_name(self, name: str) -> Match:
        if people := self._by_name.get(squashed(name)):
            return Match(people)
        members = self._by_group.get(squashed(name), [])
        return Match(members, is_group=bool(members))

    def _with_id(self, known: str) -> list[str]:
        return self._by_id.get(_plain_id(known), [])

    def _with_site_id(self, student: Student, name: str) -> list[str]:
        people = self._with_id(student.id)
        if student.site == self._record.class_list.site:  # so we know the column of its IDs
            people = [k for k in people if _plain_id(self.people[k].id) == _plain_id(student.id)]
        if student.site == moodle.SITE:
            people = [key for key in people if _may_be_participant(self.people[key], name)]
        return people

    def _sites_with_listed_ids(self, students: Iterable[Student]) -> set[str]:
        """The site that made the list, and any other whose ID for some student is on it."""
        sites = {s.site for s in students if s.handed_in and s.id and self._with_id(s.id)}
        sites -= _SITES_WITH_OWN_NUMBERS
        sites.add(self._record.class_list.site)
        return sites - {""}


def _by_key(people: list[Person]) -> dict[str, Person]:
    """Each person, by the key of the row that they get if they hand in nothing."""
    times_seen: Counter[str] = Counter()
    keyed = {}
    for person in people:
        who = person.id or person.name
        times_seen[who] += 1
        keyed[key_of(person.name, f"{who} {times_seen[who]}", UNKNOWN_SITE)] = person
    return keyed


def _may_be_participant(person: Person, name: str) -> bool:
    """Moodle gives one number to a group, a participant, and others in other assignments."""
    if squashed(name) in spellings(person.name):
        return True
    is_anonymous = person.name == person.id or words(name) == ["participant"]
    shares_a_word = not set(words(name)).isdisjoint(words(person.name))
    return (is_anonymous or shares_a_word) and not person.group


def _plain_id(known: str) -> str:
    """An ID without its capitals, or the leading zeros that a spreadsheet drops."""
    return known.strip().casefold().lstrip("0")
