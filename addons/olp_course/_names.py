"""People's names, as files, course sites and class lists spell them."""

import os
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

_FORBIDDEN = re.compile(r'[<>:"/\\|?*\0-\x1f]')
_WINDOWS_DEVICE = re.compile(r"(?i)con|prn|aux|nul|(com|lpt)\d")
_LONGEST_NAME = 200  # bytes
# Words in a file's name that say nothing about its author.
_NOT_NAMES = (
    "assignment assign homework hw hwk ps pset problem set exercise ex lab project task week "
    "notebook untitled submission submissions solution solutions answer answers work main "
    "copy of my final draft new late v ipynb zip"
)


def words(name: str) -> list[str]:
    """The words and numbers of a name, without capitals or Latin accents."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))
    spaced = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in plain)
    return re.findall(r"\d+|[^\d ]+", spaced)


def own_words(name: str, assignment: str) -> list[str]:
    """The words of a file's name that may say whose it is.

    >>> own_words("Copy of 2-ola (1)", "2-ola"), own_words("hw2_Ada", "2-ola")
    ([], ['ada'])
    """
    if name.isdigit():  # an ID
        return words(name)
    common = {*_NOT_NAMES.split(), *words(assignment)}
    return [word for word in words(name) if word not in common and not _is_small_number(word)]


def _is_small_number(word: str) -> bool:
    return word.isdigit() and len(word) < 3


def squashed(name: str) -> str:
    """A name run together, as Canvas writes it."""
    return "".join(words(name))


def spellings(name: str) -> set[str]:
    """A name run together, with the family name first or last.

    >>> sorted(spellings("Berg, Zoë"))
    ['bergzoe', 'zoeberg']
    """
    parts = words(name)
    return {"".join(parts[start:] + parts[:start]) for start in range(len(parts))}


def printable(name: str) -> str:
    """A name from the file system or the command line, as text."""
    with suppress(UnicodeError):  # it may be UTF-8, whatever the locale says
        name = os.fsencode(name).decode()
    name = unicodedata.normalize("NFC", name)  # macOS stores é as two characters
    return "".join("_" if unicodedata.category(c) in ("Cc", "Cs") else c for c in name)


def on_disk(name: str) -> str:
    """A name that the file system takes even if the locale lacks its letters."""
    try:
        os.fsencode(name)
    except UnicodeError:
        return os.fsdecode(name.encode(errors="replace"))
    return name


def file_names(labels: Iterable[str]) -> list[str]:
    """A name for each that any file system accepts, and tells from the others."""
    names: dict[str, str] = {}
    for label in labels:
        name = _FORBIDDEN.sub("_", label)
        name = name.encode()[:_LONGEST_NAME].decode(errors="ignore")
        while name.casefold() in names or _WINDOWS_DEVICE.fullmatch(name):
            name += "_"
        names[name.casefold()] = name
    return list(names.values())
