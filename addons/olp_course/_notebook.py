"""Reading a student's notebook, however it was saved."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from olp_tables._files.text import code_pages

LARGEST_MEGABYTES = 50
RUN_MAGIC = re.compile(r"""(?m)^ *%run +(?:-\w+ +)*["']?(.+?\.ipynb)\b.*""")
_HOLDS_CODE = {"code": True, "markdown": False, "raw": False}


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
        paths = (path for source in self.cells.values() for path in RUN_MAGIC.findall(source))
        return {re.split(r"[/\\]+", path)[-1] for path in paths}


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


def readable(paths: Iterable[Path | None]) -> Iterator[Notebook]:
    for path in paths:
        with suppress(ValueError):
            yield read(path)


def parse(data: bytes) -> Notebook:
    if data.startswith(b"PK"):
        raise ValueError("the file is a zip archive with no notebook in it")
    if not data.strip():
        raise ValueError("the file is empty")
    try:
        text, page = decoded(data)
        notebook = json.loads(text)
        cells = tuple(
            Cell(f"cell {number}", _HOLDS_CODE[cell["cell_type"]], _source(cell), cell)
            for number, cell in enumerate(notebook["cells"], 1)
        )
        handout = notebook.get("metadata", {}).get("otter", {}).get("assignment_name")
        warning = ""
        if page or ("\ufffd" in text and "\ufffd".encode() not in data):
            how = f"it was read as {page}" if page else "some letters were lost"
            warning = f"The file is not in UTF-8, so {how}. If it looks wrong, save it as UTF-8."
        return Notebook(cells, handout, warning)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"the file is damaged or is not a notebook (invalid JSON at line {error.lineno})"
        ) from None
    except (KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError("the file is damaged or is not a notebook (no readable cells)") from None


def decoded(data: bytes) -> tuple[str, str]:
    """The text of a file and, if an editor on Windows saved it in one, the likeliest code page."""
    text = data.decode(json.detect_encoding(data), errors="replace")
    lost, foreign = text.count("\ufffd"), len(text) - len(text.encode("ascii", errors="ignore"))
    if not lost or "\ufffd".encode() in data:
        return text, ""
    # Some pairs of bytes in GBK happen to be UTF-8, so fewer are lost than in CP1252.
    pages = code_pages(data) if 4 * lost > foreign else []
    return (data.decode(pages[0]), pages[0]) if pages else (text, "")


def _source(cell: dict[str, Any]) -> str:
    return "".join(cell["source"]).replace("\r\n", "\n")
