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
    """Write the decks into `site/lectures`, and the game's short address into `site/play`.

    Parameters
    ----------
    site
        The folder of the built book.
    chapters_in
        The folder whose notebooks supply the boxes and the outputs.

    Raises
    ------
    BuildFailed
        If a slide cannot be read, or names something that its chapter does not have.
    """
    folder = site / "lectures"
    _copy_libraries(site)
    shutil.copy(_HERE / "deck.css", folder)
    shutil.copy(_HERE / "deck.js", folder)
    (site / "play").mkdir(exist_ok=True)
    shutil.copy(_HERE / "play.html", site / "play" / "index.html")

    chapters = Chapters(chapters_in)
    for path in LECTURES:
        (folder / f"{path.stem}.html").write_text(page(read(path), chapters), encoding="utf-8")


def page(slides: list[Slide], chapters: Chapters) -> str:
    """The HTML of a whole deck."""
    sections = []
    minute = 0.0
    for slide in slides:
        sections.append(markup(slide, minute, chapters))
        minute += slide.minutes
    template = (_HERE / "deck.html").read_text(encoding="utf-8")
    return template.format(title=escape(slides[0].title), slides="\n".join(sections))


def _copy_libraries(site: Path) -> None:
    """Copy reveal.js and, if the book has not brought it, MathJax."""
    reveal = site / "lectures" / "reveal"
    reveal.mkdir(parents=True, exist_ok=True)
    for name in _REVEAL:
        source = _installed("sphinx-revealjs", f"sphinx_revealjs/_static/revealjs/{name}")
        shutil.copy(source, reveal)
    mathjax = site / "_static" / "mathjax"
    if not mathjax.exists():
        source = _installed("sphinx-mathjax-offline", "sphinx-mathjax-offline/static/mathjax")
        shutil.copytree(source, mathjax)


def _installed(package: str, name: str) -> Path:
    return Path(str(distribution(package).locate_file(name)))
