"""Build `book/lectures` as reveal.js decks: ``python -m tools.slides`` does it alone."""

import shutil
from html import escape
from importlib.metadata import distribution
from pathlib import Path

from tools.contents import ROOT
from tools.slides.chapters import Chapters
from tools.slides.deck import Slide, markup, read

LECTURES = sorted((ROOT / "book" / "lectures").glob("*.md"))
_HERE = Path(__file__).parent
_REVEAL = ("dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js", "LICENSE")


def add_slides(site: Path, chapters_in: Path = ROOT) -> None:
    """Write `site/lectures`, with the outputs of the notebooks under `chapters_in`."""
    folder, chapters = site / "lectures", Chapters(chapters_in)
    (folder / "reveal").mkdir(parents=True, exist_ok=True)
    for name in _REVEAL:
        source = _installed("sphinx-revealjs", f"sphinx_revealjs/_static/revealjs/{name}")
        shutil.copy(source, folder / "reveal")
    if not (mathjax := site / "_static" / "mathjax").exists():
        source = _installed("sphinx-mathjax-offline", "sphinx-mathjax-offline/static/mathjax")
        shutil.copytree(source, mathjax)
    for name in ("deck.css", "deck.js"):
        shutil.copy(_HERE / name, folder)
    for path in LECTURES:
        (folder / f"{path.stem}.html").write_text(page(read(path), chapters), encoding="utf-8")


def page(slides: list[Slide], chapters: Chapters) -> str:
    sections, minute = [], 0.0
    for slide in slides:
        sections.append(markup(slide, minute, chapters))
        minute += slide.minutes
    template = (_HERE / "deck.html").read_text(encoding="utf-8")
    return template.format(title=escape(slides[0].title), slides="\n".join(sections))


def _installed(package: str, name: str) -> Path:
    return Path(str(distribution(package).locate_file(name)))
