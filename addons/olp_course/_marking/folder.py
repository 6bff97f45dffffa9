"""The files in an assignment's folder of results: their names, and their safe replacement."""

from collections.abc import Mapping
from itertools import count
from pathlib import Path
from urllib.parse import quote

from olp._support.output import check_target, write
from olp_course._marking.record import RECORD
from olp_course._names import on_disk, printable

TABLE = "grades.csv"
WORKBOOKS = ("grades.xlsx", "grades.xls", "grades.ods")  # Excel urges people to save as one
LEADERBOARD = "leaderboard.csv"
IGNORED = "ignored.txt"
CANVAS = "canvas.csv"
WORKSHEET = "moodle.csv"
FEEDBACK_ZIP = "moodle-feedback.zip"
FOR_SITES = (CANVAS, WORKSHEET, FEEDBACK_ZIP)  # what a course site imports
REWRITTEN = ("feedback", "written", LEADERBOARD, IGNORED, *FOR_SITES)  # without being read first
OURS = (TABLE, *WORKBOOKS, RECORD, "earlier", *REWRITTEN)  # all that the commands read or write


def refuse_locked(table: Path) -> None:
    try:
        check_target(table).open("r+b").close()
    except PermissionError:
        raise ValueError(f"{table} is locked; close it in your spreadsheet first") from None


def write_unless_locked(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Write each file that can be written, and return the others."""
    locked = []
    for name, data in files.items():
        try:
            write(folder / on_disk(name), data)
        except PermissionError:
            locked.append(folder / name)
    return locked


def keep_copy(path: Path) -> Path:
    """Copy a file that is about to be replaced into `earlier`, unless such a copy is there."""
    data = path.read_bytes()
    for number in count(1):
        kept = path.parent / "earlier" / f"{path.stem}-{number}{path.suffix}"
        if not kept.exists() or kept.read_bytes() == data:
            break
    write(kept, data)
    return kept


def put_aside(path: Path) -> str:
    """Move a file into `earlier`, and return a remark that says so."""
    kept = keep_copy(path)
    path.unlink()
    return f"The {path.name} that was here is now {kept}"


def remove_stale(folder: Path, files: Mapping[str, bytes], spared: list[str]) -> None:
    """Delete the feedback and pages that are not among `files`, nor linked from them."""
    # Compared as a file system that ignores case would, or a renamed student's file could go.
    current = {name.casefold() for name in (*files, *spared)}
    pages = b"".join(data for name, data in files.items() if name.endswith(".html"))
    for pattern in ("feedback/*.txt", "written/*.html", "written/files/*/*", LEADERBOARD):
        for path in folder.glob(pattern):
            name = printable(path.relative_to(folder).as_posix())
            link = f'"{quote(name.removeprefix("written/"))}"'
            if name.casefold() not in current and link.encode() not in pages:
                path.unlink()
