"""The browser's Python: its pinned files, and the list from which loader.js fetches them."""

import json
import shutil
import tomllib
from pathlib import Path
from typing import Any
from urllib.request import urlopen

from packaging.utils import parse_wheel_filename

from tools.downloads import fill, sha256, wheels
from tools.execute import BuildFailed

_HERE = Path(__file__).parent
KERNEL = "@jupyterlite/pyodide-kernel-extension"
PINS = tomllib.loads((_HERE / "python.toml").read_text(encoding="utf-8"))
RELEASE_FILES = PINS["runtime"] | PINS["from_release"]


def write_python(folder: Path, our_wheel: Path, pyodide: str) -> None:
    """Fill the site's folder ``live/python``. With ``pyodide``, the release goes there too."""
    folder.mkdir(parents=True)
    shutil.copy(_HERE / "loader.js", folder)
    fetched = wheels(PINS["from_index"])
    fill(folder, PINS["from_index"], lambda name: (fetched / name).read_bytes())
    release = PINS["release"]
    if pyodide:
        copy_release(pyodide, folder)
        release = "./"
    packages = _packages(release, our_wheel)
    listing = {
        "release": release,
        "runtime": PINS["runtime"],
        "packages": [name for name in packages if name not in PINS["on_import"]],
        "lock": {"info": PINS["info"], "packages": packages},
        "modules": {"nbformat.py": (_HERE / "small_nbformat.py").read_text(encoding="utf-8")},
        "kernel_scripts": _kernel_scripts(folder.parent),
    }
    (folder / "python.json").write_text(json.dumps(listing, indent=1), encoding="utf-8")


def _packages(release: str, our_wheel: Path) -> dict[str, dict[str, Any]]:
    """Each package's entry in Pyodide's lock file. Addresses start from ``live/python``."""
    digests = {release + name: digest for name, digest in PINS["from_release"].items()}
    digests |= PINS["from_index"]
    digests[f"../../{our_wheel.name}"] = sha256(our_wheel.read_bytes())
    entries = [_lock_entry(address, digest) for address, digest in digests.items()]
    return {entry["name"]: entry for entry in entries}


def _kernel_scripts(live: Path) -> list[str]:
    """The addresses of the scripts that start the kernel, for the page to name one that is lost."""
    scripts = sorted(live.glob(f"extensions/{KERNEL}/static/*.js"))
    return [f"../{script.relative_to(live).as_posix()}" for script in scripts]


def copy_release(source: str, folder: Path) -> None:
    """Copy the pinned files of Pyodide's release, from a folder or an address."""
    if source == "download":
        source = PINS["release"]
    elif not source.startswith(("http://", "https://")):
        source = Path(source).expanduser().resolve().as_uri()

    def read(name: str) -> bytes:
        try:
            with urlopen(f"{source.rstrip('/')}/{name}", timeout=60) as response:
                return response.read()
        except OSError as error:
            raise BuildFailed(
                f"PYODIDE: cannot read {name} from {source} ({error}). "
                f"It should hold the files of {PINS['release']}"
            ) from None

    fill(folder, RELEASE_FILES, read)


def _lock_entry(address: str, digest: str) -> dict[str, Any]:
    name, version, *_ = parse_wheel_filename(address.rpartition("/")[2])
    return {
        "name": name,
        "version": str(version),
        "file_name": address,
        "sha256": digest,
        # All else is loaded at the start, so no dependencies need be listed.
        "imports": [name] if name in PINS["on_import"] else [],
        "depends": [],
        "install_dir": "site",
        "package_type": "package",
    }
