"""Recognise a file by its content, and unpack it if it is within the limits."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path, PurePosixPath
from typing import IO

from olp_tables._files.sheet import LONGEST_ROW, MAX_BYTES, MAX_ROWS, check_size

# Each kind of file is known by its first bytes.
ZIP = b"PK\x03\x04"
XLS = b"\xd0\xcf\x11\xe0"
_PACKERS = {rb"\x1f\x8b": "gzip", rb"BZh\d(1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ": "lzma"}
_OTHER_FORMATS = {
    rb"%PDF-": "a PDF",
    rb"PAR1\x15": "a Parquet file",
    rb"\x1f\x8b|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "packed twice, or not by gzip, bzip2 or xz",
    rb"(?s).{257}ustar[\0 ]": "a tar archive",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|meta)": "a web page or XML",
}


def contents(path: Path) -> bytes:
    """The text or the workbook that a file holds."""
    name = str(path)
    check_size(name, path.stat().st_size)
    with path.open("rb") as source:
        file: IO[bytes] = source
        if not source.seekable():  # a pipe
            file = io.BytesIO(source.read(MAX_BYTES + 1))
        with reading(name, "an archive"):
            unpacked = _unpacked(name, file)
            # Measured before it is kept, so that a refusal takes no memory.
            _measure(name, unpacked, "holds" if unpacked is file else "unpacks to")
            unpacked.seek(0)
            data = unpacked.read()
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, data[:512]):
            raise ValueError(f"{name} is {kind}; save the table as a plain .xlsx or CSV file")
    return data


@contextmanager
def reading(name: str, kind: str) -> Iterator[None]:
    """Damage surfaces as almost any exception, from zlib, XML or a reader."""
    try:
        yield
    except MemoryError:
        raise
    except ImportError as error:  # as in the browser
        raise ValueError(f"{name} needs {error.name}, which is missing: save it as CSV") from error
    except Exception as error:
        if isinstance(error, ValueError) and str(error).startswith(name):
            raise  # one of our own
        cause = " ".join(str(error).split())[:100]
        raise ValueError(
            f"{name} is damaged, has a password or is not {kind} ({cause}); "
            "save the table again as .xlsx or CSV"
        ) from error


def _unpacked(name: str, file: IO[bytes]) -> IO[bytes]:
    """The one file inside an archive, or else the file itself."""
    start = file.read(10)
    file.seek(0)
    for mark, module in _PACKERS.items():
        if re.match(mark, start):
            return import_module(module).open(file)  # not every Python has all three
    if not start.startswith(ZIP):
        return file
    archive = zipfile.ZipFile(file)
    if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
        return file  # a workbook
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not PurePosixPath(member.filename).name.startswith(".")
    ]
    if len(members) != 1:
        raise ValueError(f"{name} holds {len(members)} files; unpack it, and name the table")
    check_size(name, members[0].file_size, "unpacks to")
    return archive.open(members[0])


def _measure(name: str, file: IO[bytes], verb: str) -> None:
    """Refuse a file with too many bytes, and a text with too many rows or too long a one."""
    file.seek(0)
    is_text = not file.read(4).startswith((ZIP, XLS))
    file.seek(0)
    size = 0
    since_line_end = 0
    line_ends = {b"\n": 0, b"\r": 0}
    while piece := file.read(1 << 20):
        size += len(piece)
        check_size(name, size, verb)
        if not is_text:
            continue
        since_line_end += len(piece)
        for end in line_ends:
            if end in piece:  # much quicker than counting
                line_ends[end] += piece.count(end)
                since_line_end = 0
        if since_line_end > LONGEST_ROW:
            raise ValueError(
                f"{name} has a row past the limit of {LONGEST_ROW:,} bytes; give each bid a line"
            )
        if max(line_ends.values()) > MAX_ROWS:
            raise ValueError(f"{name} has more than the limit of {MAX_ROWS:,} rows; use fewer")
