"""The Gradescope bundle: Otter's zip file, with `olp`, the course seed and our grader added."""

import base64
import hashlib
import io
import re
import zipfile
from importlib.metadata import distribution
from pathlib import Path
from types import ModuleType

import olp
import olp_course
import olp_tables
from olp_course._assignment import MANIFEST, Assignment
from olp_course._formats import as_zip

# Otter's own runner has no limits on time or memory, so ours takes its place.
_RUNNER = """\
from pathlib import Path

from olp.classroom._gradescope import main

main(Path(__file__).resolve().parent.parent)
"""
_WHEEL = "Wheel-Version: 1.0\nGenerator: olp\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def make_wheel() -> tuple[str, bytes]:
    """Pack `olp` and its add-ons as a wheel, which needs neither a repository nor a network."""
    installed = distribution("olp-book")
    stem = f"olp_book-{olp.__version__}"
    files = _files_of(olp) | _files_of(olp_tables) | _files_of(olp_course)
    for name in ("METADATA", "entry_points.txt", "licenses/LICENSE"):
        if text := installed.read_text(name):
            # In a checkout, the installed metadata may be older than the code.
            text = re.sub(r"(?m)^Version: .*", f"Version: {olp.__version__}", text, count=1)
            files[f"{stem}.dist-info/{name}"] = text.encode()
    files[f"{stem}.dist-info/WHEEL"] = _WHEEL.encode()
    list_name = f"{stem}.dist-info/RECORD"
    files[list_name] = _list_of_files(files, list_name)
    return f"{stem}-py3-none-any.whl", as_zip(files)


def make_bundle(otter_zip: bytes, assignment: Assignment, wheel: tuple[str, bytes]) -> bytes:
    with zipfile.ZipFile(io.BytesIO(otter_zip)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    for name in files:
        if name.startswith("tests/"):
            files[name] = assignment.preamble.encode() + files[name]
    files["run_otter.py"] = _RUNNER.encode()
    files[MANIFEST] = assignment.to_json().encode()
    wheel_name, wheel_bytes = wheel
    files[wheel_name] = wheel_bytes
    return as_zip(files)


def _files_of(package: ModuleType) -> dict[str, bytes]:
    """Each file of a package, under its name in a wheel."""
    folder = Path(package.__path__[0])
    return {
        path.relative_to(folder.parent).as_posix(): path.read_bytes()
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not path.parent.name.startswith((".", "__pycache__"))
    }


def _list_of_files(files: dict[str, bytes], own_name: str) -> bytes:
    """A wheel's RECORD: the hash and size of each file, and last its own name with neither."""
    lines = [f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in files.items()]
    lines.append(f"{own_name},,\n")
    return "".join(lines).encode()


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
