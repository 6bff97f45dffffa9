"""Fetch files once, and check them. Throughout, ``pins`` maps a file's name to its SHA-256."""

import hashlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from packaging.utils import parse_wheel_filename

from tools.contents import ROOT
from tools.execute import BuildFailed

CACHE = ROOT / ".cache"


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def missing(pins: Mapping[str, str], folder: Path) -> list[str]:
    """The names of the files that the folder lacks, or holds with other contents."""
    return [name for name, digest in pins.items() if not _is_intact(folder / name, digest)]


def _is_intact(path: Path, digest: str) -> bool:
    return path.is_file() and sha256(path.read_bytes()) == digest


def fill(folder: Path, pins: Mapping[str, str], read: Callable[[str], bytes]) -> None:
    """Put each missing file into the folder, from ``read(name)``."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in missing(pins, folder):
        data = read(name)
        if sha256(data) != pins[name]:
            raise BuildFailed(f"{name} is not the pinned file: its SHA-256 is another.")
        # Two builds may fill the cache at once, and neither may see half a file.
        partial = folder / f"{name}.{os.getpid()}"
        partial.write_bytes(data)
        partial.replace(folder / name)


def wheels(pins: Mapping[str, str], folder: Path = CACHE / "wheels") -> Path:
    """Have pip fetch pure wheels into the folder, without installing them or running their code."""
    if names := missing(pins, folder):
        with tempfile.TemporaryDirectory() as fetched:
            _pip_download(names, fetched)
            fill(folder, pins, lambda name: Path(fetched, name).read_bytes())
    return folder


def _pip_download(wheel_names: list[str], folder: str) -> None:
    requirements = []
    for wheel_name in wheel_names:
        project, version, *_ = parse_wheel_filename(wheel_name)
        requirements.append(f"{project}=={version}")
    print(f"Downloading {', '.join(requirements)}", flush=True)
    command = [sys.executable, "-m", "pip", "download", "--dest", folder, "--no-deps"]
    # They are for another Python than this one.
    command += ["--only-binary=:all:", "--platform=any", "--ignore-requires-python"]
    done = subprocess.run([*command, *requirements], capture_output=True, errors="replace")
    if done.returncode:
        raise BuildFailed(f"pip could not download them:\n{done.stderr.strip()}")
