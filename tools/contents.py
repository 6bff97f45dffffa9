"""Which files make up the book, and where it is published."""

import os
from pathlib import Path

from sphinx_external_toc.parsing import parse_toc_yaml

ROOT = Path(__file__).resolve().parent.parent
HANDOUTS = ROOT / "book" / "assignments"


def pages() -> list[Path]:
    """The source of every page in _toc.yml."""
    toc = parse_toc_yaml(ROOT / "_toc.yml")
    # It names a page without its suffix, or several pages by a pattern with a star.
    patterns = [*toc.keys(), *toc.globs()]
    paths = []
    for pattern in patterns:
        paths += sorted(ROOT.glob(f"{pattern}.md"))
        paths += sorted(ROOT.glob(f"{pattern}.ipynb"))
    return paths


def notebooks() -> list[Path]:
    """The chapters and the handouts."""
    return [path for path in pages() if path.suffix == ".ipynb"]


def chapters() -> list[Path]:
    """The pages that are executed. A handout is not: its blanks are the student's to fill."""
    return [path for path in notebooks() if path.parent != HANDOUTS]


def site_address() -> str:
    """The published site's address, with its last slash, or an empty string if there is none."""
    address = os.environ.get("SITE_URL", "")
    return address.rstrip("/") + "/" if address else ""
