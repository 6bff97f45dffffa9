"""The browser's Python: its pinned files, and the list from which loader.js fetches them."""

import json
import posixpath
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
    listing = _listing(release, our_wheel, live=folder.parent)
    (folder / "python.json").write_text(json.dumps(listing, indent=1), encoding="utf-8")


def _listing(release: str, our_wheel: Path, live: Path) -> dict[str, Any]:
    """What loader.js needs to know. ``release`` is the address of Pyodide's files."""
    packages = _packages(release, our_wheel)
    loaded_at_start = [name for name in packages if name not in PINS["on_import"]]
    small_nbformat = (_HERE / "small_nbformat.py").read_text(encoding="utf-8")
    return {
        "release": release,
        "runtime": PINS["runtime"],
        "packages": loaded_at_start,
        "lock": {"info": PINS["info"], "packages": packages},
        "modules": {"nbformat.py": small_nbformat},  # Written into site-packages.
        "kernel_scripts": _kernel_scripts(live),
    }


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
    """Copy the pinned files of Pyodide's release.

    ``source`` is a folder, an address, or the word "download" for the address in python.toml.
    """
    address = _address_of(source)

    def read(name: str) -> bytes:
        try:
            with urlopen(f"{address.rstrip('/')}/{name}", timeout=60) as response:
                return response.read()
        except OSError as error:
            raise BuildFailed(
                f"PYODIDE: cannot read {name} from {address} ({error}). "
                f"It should hold the files of {PINS['release']}"
            ) from None

    fill(folder, RELEASE_FILES, read)


def _address_of(source: str) -> str:
    if source == "download":
        return PINS["release"]
    if source.startswith(("http://", "https://")):
        return source
    return Path(source).expanduser().resolve().as_uri()


def _lock_entry(address: str, digest: str) -> dict[str, Any]:
    name, version, *_ = parse_wheel_filename(posixpath.basename(address))
    return {
        "name": name,
        "version": str(version),
        "file_name": address,
        "sha256": digest,
        "imports": [name] if name in PINS["on_import"] else [],
        "depends": [],  # Whatever a package needs is loaded at the start.
        "install_dir": "site",
        "package_type": "package",
    }
