"""Read the statements in formal/statements/, and the list of those that Coq checks."""

import re
from dataclasses import dataclass
from functools import cache

from tools.contents import ROOT

FORMAL = ROOT / "formal"
COMMENT = re.compile(r"\(\*.*?\*\)", re.DOTALL)
NAME = re.compile(r"(?<![\w.'])[A-Za-z_][\w']*")  # Not after a dot, like `add` in `Nat.add`.
DECLARATION = re.compile(r"^(?:Definition|Fixpoint|Record|Notation|Ltac) ([\w']+)", re.MULTILINE)
_IMPORT = re.compile(r"From OLP\.statements Require (?:Export|Import) ([\w ]+)\.")
_THEOREM = re.compile(r"^Theorem \w+ : (\w+)\.", re.MULTILINE)


@dataclass(frozen=True)
class Definition:
    """A paragraph of a file that declares a name. Its text includes the comment above it."""

    file: str
    name: str
    text: str

    @property
    def code(self) -> str:
        return COMMENT.sub("", self.text).strip()

    @property
    def title(self) -> str:
        """Its comment up to the first full stop, such as "Lemma 2"."""
        opening = re.match(r"\(\*\* ([^.]*)\.", self.text)
        return opening[1] if opening else ""


@cache
def source(file: str) -> str:
    """The text of a file. Throughout, a file is named without its suffix, such as "Sale"."""
    return (FORMAL / "statements" / f"{file}.v").read_text(encoding="utf-8")


def files() -> list[str]:
    return sorted(path.stem for path in (FORMAL / "statements").glob("*.v"))


@cache
def definitions(file: str) -> dict[str, Definition]:
    """What one file declares, by name."""
    found = {}
    for paragraph in source(file).split("\n\n"):
        for name in DECLARATION.findall(paragraph):
            found[name] = Definition(file, name, paragraph.strip())
    return found


@cache
def visible(file: str) -> dict[str, Definition]:
    """What a file can use. As in Coq, a later definition hides an earlier one of the same name."""
    found: dict[str, Definition] = {}
    for imported in _IMPORT.findall(source(file)):
        for other in imported.split():
            found |= visible(other)
    return found | definitions(file)


def all_definitions() -> list[Definition]:
    return [each for file in files() for each in definitions(file).values()]


def titled(title: str) -> Definition | None:
    """The definition whose comment starts with the title of one of the book's statements."""
    return next((each for each in all_definitions() if each.title == title), None)


@cache
def checked() -> frozenset[str]:
    """The statements that Checked.v proves, and that `make formal` audits."""
    theorems = COMMENT.sub("", (FORMAL / "Checked.v").read_text(encoding="utf-8"))
    return frozenset(_THEOREM.findall(theorems))
