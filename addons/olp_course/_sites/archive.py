"""Unpacking a zip file that strangers filled: inside one folder, and within limits."""

import os
import re
import shutil
import stat
import time
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from olp_course._names import on_disk

MOST_MEGABYTES = 2000
MOST_FILES = 20_000
_UTF8_NAMES = 0x800  # the flag by which an entry says that its name is in UTF-8
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)


@dataclass
class Unpacker:
    """Unpacks into sub-folders of `scratch`. All that it unpacks counts against one limit."""

    scratch: Path
    skipped: list[str] = field(default_factory=list)
    archives: int = 0
    files: int = 0
    size: int = 0

    def unpack(self, path: Path, megabytes: int | None = None) -> Path:
        """Return the new folder, or raise `ValueError` before anything is written."""
        try:
            archive = zipfile.ZipFile(path)
        except _DAMAGED:
            raise ValueError(f"{path.name} is damaged, or is not a zip file") from None
        with archive:
            entries = archive.infolist()
            size = sum(entry.file_size for entry in entries)  # zipfile never reads past these
            if megabytes and size > megabytes * 2**20:
                raise ValueError(f"{path.name} unpacks to more than the limit of {megabytes} MB")
            if self.size + size > MOST_MEGABYTES * 2**20 or self.files + len(entries) > MOST_FILES:
                raise ValueError(
                    f"{path.name} passes the limit of {MOST_MEGABYTES:,} MB and {MOST_FILES:,} "
                    "files; unpack it yourself, and give the folder"
                )
            self.size += size
            self.files += len(entries)
            self.archives += 1
            folder = self.scratch / str(self.archives)
            folder.mkdir()
            for entry in entries:
                if reason := _extract(archive, entry, folder):
                    self.skipped.append(f"{entry.filename} in {path.name}: {reason}")
        return folder


def _name(entry: zipfile.ZipInfo) -> str:
    name = entry.filename.replace("\\", "/")
    if not entry.flag_bits & _UTF8_NAMES:
        with suppress(UnicodeError):  # many programs write UTF-8 without saying so
            return name.encode("cp437").decode()
    return name


def _extract(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, folder: Path) -> str:
    """Write one entry, or return the reason why not."""
    name = _name(entry)
    parts = [part for part in name.split("/") if part not in ("", ".")]
    is_absolute = re.match("/|[A-Za-z]:/", name)
    climbs = any(not part.strip(". ") for part in parts)  # Windows takes ".. " for ".."
    if is_absolute or climbs:
        return "its path leads outside the folder"
    if stat.S_ISLNK(entry.external_attr >> 16):
        return "it is a link"
    target = folder.joinpath(*(on_disk(re.sub(r'[<>:"|?*]', "_", part)) for part in parts))
    try:
        if name.endswith("/") or not parts:
            target.mkdir(parents=True, exist_ok=True)
            return ""
        target.parent.mkdir(parents=True, exist_ok=True)
        while target.exists():  # a repeated name, or one that differs only in case
            target = target.with_stem(target.stem + "_")
        # The file is made first, so that a student whose entry is damaged still gets a row.
        with target.open("wb") as copy, archive.open(entry) as original:
            shutil.copyfileobj(original, copy)
        modified = time.mktime((*entry.date_time, 0, 0, -1))
        os.utime(target, (modified, modified))
    except _DAMAGED:
        return "it is damaged, has a password, or has a name that cannot be written"
    return ""
