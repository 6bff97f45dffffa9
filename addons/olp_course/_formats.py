"""Tables and zip files, as the instructor's programs write and read them."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from olp._support.output import keep_text
from olp_tables._files.table import Grid, find_table
from olp_tables._options import options_as

ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)  # as a spreadsheet saves a long one


def find_grid(path: Path, titles: Sequence[str]) -> Grid:
    """The table whose header has these titles or, failing that, the one that comes closest."""
    with options_as(None):
        return find_table(path, titles, sheet="grades", insist=False)


def text(cell: object) -> str:
    """A cell as it was typed, without the apostrophe that `as_csv` may have given it."""
    typed = (f"{cell:.15g}" if isinstance(cell, float) else str(cell)).strip()
    return typed[1:] if keep_text(typed[1:]) == typed else typed


def as_csv(
    rows: Iterable[Sequence[str]], separator: str = ",", encoding: str = "utf-8-sig"
) -> bytes:
    """Without the byte-order mark of the default encoding, Excel garbles accents."""
    lines = io.StringIO()
    cells = ([cell if cell == "-" else keep_text(cell) for cell in row] for row in rows)
    csv.writer(lines, delimiter=separator).writerows(cells)
    return lines.getvalue().encode(encoding, errors="replace")


def as_zip(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
