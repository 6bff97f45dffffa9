"""Tables and zip files, as the instructor's programs write and read them."""

import csv
import io
import re
import stat
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from olp._support.output import keep_text
from olp_tables._files.sheet import fold, tidy
from olp_tables._files.table import Grid, find_table
from olp_tables._options import options_as

__all__ = ["ROUNDED_ID", "Grid", "amount", "as_csv", "as_zip", "find_grid", "fold", "text", "tidy"]

ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)  # as a spreadsheet saves a long one


def find_grid(path: Path, titles: Sequence[str]) -> Grid:
    """The table whose header has these titles or, failing that, the one that comes closest."""
    with options_as(None):
        return find_table(path, titles, sheet="grades", insist=False)


def text(cell: object) -> str:
    """A cell as it was typed, without the apostrophe that `as_csv` may have given it."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    typed = str(cell).strip()
    has_our_apostrophe = typed.startswith("'") and keep_text(typed[1:]) == typed
    return typed[1:] if has_our_apostrophe else typed


def amount(cell: str) -> float:
    """The points in a cell of a course site's table, or 0 if it holds no plain number."""
    plain = fold(cell).replace(",", ".")
    return float(plain) if re.fullmatch(r"\d+(\.\d+)?(e\+?\d\d?)?", plain) else 0


def as_csv(
    rows: Iterable[Sequence[str]], separator: str = ",", encoding: str = "utf-8-sig"
) -> bytes:
    """Without the byte-order mark of the default encoding, Excel garbles accents."""
    lines = io.StringIO()
    writer = csv.writer(lines, delimiter=separator)
    for row in rows:
        # A lone dash is no formula, and Moodle wants it back as it wrote it.
        writer.writerow(cell if cell == "-" else keep_text(cell) for cell in row)
    return lines.getvalue().encode(encoding, errors="replace")


def as_zip(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            permissions = 0o755 if data.startswith(b"#!") else 0o644
            entry.external_attr = (stat.S_IFREG | permissions) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
