"""Reading a student's notebook, however it was saved."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from olp_tables._files.text import code_pages

LARGEST_MEGABYTES = 50
RUN_MAGIC = re.compile(r"""(?m)^ *%run +(?:-\w+ +)*["']?(.+?\.ipynb)\b.*""")
_IS_CODE = {"code": True, "markdown": False, "raw": False}
_LOST = "\ufffd"  # what decoding puts for a byte that it cannot read


@dataclass(frozen=True)
class Cell:
    name: str  # like "cell 3"
    is_code: bool
    source: str
    stored: dict[str, Any]  # as in the file, with its outputs and attachments, all unchecked


@dataclass(frozen=True)
class Notebook:
    contents: tuple[Cell, ...]
    assignment: str | None  # the handout that it started from, if it still says
    warning: str = ""

    @property
    def cells(self) -> dict[str, str]:
        """The code, by the name of its cell."""
        return {cell.name: cell.source for cell in self.contents if cell.is_code}

    @property
    def runs(self) -> set[str]:
        """The names of the other notebooks that it runs."""
        paths = RUN_MAGIC.findall("\n".join(self.cells.values()))
        return {PureWindowsPath(path).name for path in paths}


def read(path: Path | None) -> Notebook:
    """Read a notebook, or raise `ValueError` with a reason that its author can act on."""
    if path is None:
        raise ValueError("no notebook was handed in")
    try:
        if path.stat().st_size > LARGEST_MEGABYTES * 2**20:
            raise ValueError(f"the file is larger than {LARGEST_MEGABYTES} MB; clear its outputs")
        return parse(path.read_bytes())
    except OSError as error:
        raise ValueError(f"the file cannot be read ({error.strerror})") from None


def read_if_possible(path: Path | None) -> Notebook | None:
    try:
        return read(path)
    except ValueError:
        return None


def readable(paths: Iterable[Path | None]) -> Iterator[Notebook]:
    """Those of the notebooks that can be read."""
    for path in paths:
        if notebook := read_if_possible(path):
            yield notebook


def parse(data: bytes) -> Notebook:
    if data.startswith(b"PK"):
        raise ValueError("the file is a zip archive with no notebook in it")
    if not data.strip():
        raise ValueError("the file is empty")
    text, code_page = decoded(data)
    try:
        stored = json.loads(text)
        cells = tuple(_cell(number, cell) for number, cell in enumerate(stored["cells"], 1))
        handout = stored.get("metadata", {}).get("otter", {}).get("assignment_name")
    except json.JSONDecodeError as error:
        raise ValueError(
            f"the file is damaged or is not a notebook (invalid JSON at line {error.lineno})"
        ) from None
    except (KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError("the file is damaged or is not a notebook (no readable cells)") from None

    if code_page:
        return Notebook(cells, handout, _not_in_utf8(f"it was read as {code_page}"))
    if _has_lost_letters(data, text):
        return Notebook(cells, handout, _not_in_utf8("some letters were lost"))
    return Notebook(cells, handout)


def decoded(data: bytes) -> tuple[str, str]:
    """The text of a file and, if an editor on Windows saved it in one, the likeliest code page."""
    text = data.decode(json.detect_encoding(data), errors="replace")
    if not _has_lost_letters(data, text):
        return text, ""
    # A stray byte in a UTF-8 file loses one letter of many. A code page loses over a quarter:
    # not all, since some pairs of bytes in GBK happen to be UTF-8.
    not_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    if text.count(_LOST) > not_ascii / 4 and (pages := code_pages(data)):
        return data.decode(pages[0]), pages[0]
    return text, ""


def _has_lost_letters(data: bytes, text: str) -> bool:
    return _LOST in text and _LOST.encode() not in data


def _not_in_utf8(consequence: str) -> str:
    return f"The file is not in UTF-8, so {consequence}. If it looks wrong, save it as UTF-8."


def _cell(number: int, stored: dict[str, Any]) -> Cell:
    source = "".join(stored["source"]).replace("\r\n", "\n")
    return Cell(f"cell {number}", _IS_CODE[stored["cell_type"]], source, stored)
