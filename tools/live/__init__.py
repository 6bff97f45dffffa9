"""The site's folder `live`: JupyterLite, with a copy of every notebook and the real `olp`."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

from tools import python_command
from tools.contents import notebooks, site_address
from tools.copies import for_browser
from tools.execute import BuildFailed, save
from tools.live.python import KERNEL, write_python
from tools.wheel import build_wheel, notice

_EXTENSIONS = [KERNEL, "@jupyter-widgets/jupyterlab-manager"]
_PAGES = ["notebooks", "tree", "edit"]  # An open notebook, the list of files, and the text editor.
_BUILD_SETTINGS = {
    "apps": _PAGES,
    "contents": ["files"],
    "no_sourcemaps": True,
    "no_unused_shared_packages": True,
    # Only these, and not whatever else the environment has installed.
    "ignore_sys_prefix": ["federated_extensions"],
    "federated_extensions": [
        str(Path(sys.prefix, "share/jupyter/labextensions", name)) for name in _EXTENSIONS
    ],
}
_PAGE_SETTINGS = {
    "appName": "Online Linear Programming",
    "appUrl": "./tree",
    "exposeAppInBrowser": True,  # For web/page.js.
    "litePluginSettings": {
        f"{KERNEL}:kernel": {
            "pyodideUrl": "./python/loader.js",
            "disablePyPIFallback": True,
        }
    },
    # These put items on the menus that lead to JupyterLab or to a console, which the site lacks.
    "disabledExtensions": [
        "@jupyter-notebook/application-extension:pages",
        "@jupyter-notebook/console-extension",
        "@jupyterlab/console-extension",
        "@jupyterlab/notebook-extension:code-console",
    ],
}
_OUR_TAGS = (
    '<link rel="stylesheet" href="../book/page.css">'
    '<script type="module" src="../book/page.js"></script>'
)


def address(path: Path) -> str:
    """Where a notebook of the book opens, from the top of the site."""
    return f"live/notebooks/index.html?path={path.name}"


def add_live(site: Path, pyodide: str = "") -> None:
    """Add the folder ``live``, and the book's wheel, to a built site.

    A reader's browser fetches Pyodide's release from its makers. To put the release into the site
    instead, give its source as ``pyodide``: see `tools.live.python.copy_release`.
    """
    print("Adding JupyterLite", flush=True)
    live = site / "live"
    _run_jupyterlite(live)
    _add_our_scripts(live)
    write_python(live / "python", build_wheel(site), pyodide)


def _run_jupyterlite(live: Path) -> None:
    command = python_command("from jupyterlite_core.app import main; main()")
    command += ["build", "--output-dir", str(live)]
    with tempfile.TemporaryDirectory() as folder:
        _write_files(Path(folder, "files"))
        _write_settings(Path(folder))
        done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    if done.returncode:
        raise BuildFailed(f"JupyterLite did not build:\n{done.stdout}{done.stderr}")


def _write_files(folder: Path) -> None:
    """What a reader finds under File → Open."""
    for path in notebooks():
        copy = folder / path.name
        if copy.exists():
            raise BuildFailed(f"Two notebooks are called {path.name}: rename one.")
        notebook = nbformat.read(path, as_version=4)
        save(for_browser(notebook, path, site_address()), copy)
    (folder / "data-credits.txt").write_text(notice(), encoding="utf-8")


def _write_settings(folder: Path) -> None:
    for_build = {"LiteBuildConfig": _BUILD_SETTINGS}
    for_pages = {"jupyter-lite-schema-version": 0, "jupyter-config-data": _PAGE_SETTINGS}
    (folder / "jupyter_lite_config.json").write_text(json.dumps(for_build), encoding="utf-8")
    (folder / "jupyter-lite.json").write_text(json.dumps(for_pages), encoding="utf-8")


def _add_our_scripts(live: Path) -> None:
    shutil.copytree(Path(__file__).with_name("web"), live / "book")
    for name in _PAGES:
        page = live / name / "index.html"
        markup = page.read_text(encoding="utf-8")
        page.write_text(markup.replace("</head>", f"{_OUR_TAGS}</head>"), encoding="utf-8")
