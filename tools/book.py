"""Build the book: ``python -m tools.book {book,read,serve,pdf,refresh}``, as the Makefile does."""

import argparse
import contextlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from tools import python_command
from tools.contents import ROOT, chapters
from tools.execute import BuildFailed, execute, fingerprint, save
from tools.formulas import write_formulas
from tools.live import add_live
from tools.serve import server
from tools.slides import add_slides

BUILD = ROOT / "_build"
LATEX_PACKAGES = (
    "latexmk texlive-xetex texlive-latex-extra texlive-fonts-recommended fonts-freefont-otf "
    "tex-gyre"
)
_GET_LATEX = f"On Debian or Ubuntu: sudo apt-get install --no-install-recommends {LATEX_PACKAGES}"


def build(builder: str = "html", under: Path = ROOT, executed: Path | None = None) -> Path:
    """Build the book afresh in ``under/_build``, and return the folder that was filled.

    The chapters' outputs are the stored ones, unless ``executed`` names a folder that
    `execute_chapters` has filled.
    """
    folder = under / "_build" / builder
    shutil.rmtree(folder, ignore_errors=True)
    _run_jupyter_book(builder, under, executed)
    if builder == "html":
        add_slides(folder, executed or ROOT)
        add_live(folder, os.environ.get("PYODIDE", ""))
    return folder


def _run_jupyter_book(builder: str, under: Path, executed: Path | None) -> None:
    print(f"Building the {builder} pages", flush=True)
    command = python_command("from jupyter_book.cli.main import main; main()")
    command += ["build", str(ROOT), "--builder", builder, "--path-output", str(under)]
    command += ["--all", "--quiet", "--warningiserror", "--keep-going"]
    environment = os.environ | {"OLP_EXECUTED": str(executed or "")}  # For extensions/outputs.py.
    # Warnings go to standard error. The rest is Jupyter Book's banner.
    done = subprocess.run(command, env=environment, stdout=subprocess.DEVNULL)
    if done.returncode:
        raise BuildFailed("The book did not build: see the warnings above.")


def pdf() -> None:
    """Build the PDF from the stored outputs."""
    missing = [name for name in ("latexmk", "xelatex") if not shutil.which(name)]
    if missing:
        names = " and ".join(missing)
        raise BuildFailed(f"The PDF needs LaTeX, and {names} cannot be found.\n{_GET_LATEX}")
    (source,) = build("latex").glob("*.tex")
    _typeset(source)
    print(f"The PDF is at {source.with_suffix('.pdf')}")


def _typeset(source: Path) -> None:
    print("Typesetting", flush=True)
    command = ["latexmk", "-xelatex", "-interaction=nonstopmode", "-halt-on-error", source.name]
    done = subprocess.run(command, cwd=source.parent, capture_output=True)
    if done.returncode:
        log = source.with_suffix(".log")
        advice = f"It may lack a package or a font. {_GET_LATEX}"
        raise BuildFailed(f"LaTeX failed: see {log}.\n{advice}")


def serve(port: int) -> None:
    """Serve the site until Ctrl+C. Build it first if there is none, or if PYODIDE is set."""
    site = BUILD / "html"
    if not (site / "live").is_dir() or os.environ.get("PYODIDE"):
        build()
    try:
        running = server(site, port)
    except (OSError, OverflowError) as error:
        raise BuildFailed(f"Cannot serve on port {port} ({error}). Try PORT=8001.") from None
    print(f"The book is at http://127.0.0.1:{running.server_port}/ until Ctrl+C", flush=True)
    with running, contextlib.suppress(KeyboardInterrupt):
        running.serve_forever()


def read(executed: Path | None = None) -> None:
    """Build the site, and say where it is."""
    first_page = build(executed=executed) / "index.html"
    print(f"The book is at {first_page.as_uri()}")
    print("To run its notebooks in the browser too: make serve")


def execute_chapters(into: Path, jobs: int) -> None:
    """Write each chapter, with outputs that are up to date, to its own path under ``into``."""
    notebooks = execute(chapters(), BUILD / "cache", fingerprint(ROOT / "olp"), jobs)
    for path, notebook in notebooks.items():
        save(notebook, into / path.relative_to(ROOT))


def make(target: str, jobs: int, port: int) -> None:
    """Do the work of the Makefile's target of that name."""
    match target:
        case "book":
            execute_chapters(BUILD / "executed", jobs)
            read(BUILD / "executed")
        case "read":
            read()
        case "serve":
            serve(port)
        case "pdf":
            pdf()
        case "refresh":
            write_formulas(chapters())
            execute_chapters(ROOT, jobs)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.book", description=__doc__)
    parser.add_argument("target", choices=["book", "read", "serve", "pdf", "refresh"])
    parser.add_argument("--jobs", type=int, default=2, help="notebooks executed at a time")
    parser.add_argument("--port", type=int, default=8000, help="where `serve` listens")
    arguments = parser.parse_args()
    try:
        make(arguments.target, arguments.jobs, arguments.port)
    except BuildFailed as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
