"""What passes between a course site and the grader."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Upload:
    """A file or folder that one student handed in."""

    path: Path
    file: str  # what the student called it; empty for a folder, or for what the site itself wrote
    site: str
    name: str
    id: str = ""
    attempt: str = ""  # later ones sort last
    number: int = 0  # so do later files of one attempt
    note: str = ""


@dataclass
class Person:
    """Someone on the class list."""

    name: str
    id: str = ""  # the one that the list's site goes by, if it is a site's
    ids: list[str] = field(default_factory=list)  # all: numbers, user names, e-mail addresses
    group: str = ""


@dataclass(frozen=True)
class Returned:
    """What goes back to one person."""

    name: str
    id: str
    site: str  # whose ID that is; empty if the instructor typed it
    total: float | None
    feedback: str
