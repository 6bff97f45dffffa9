"""What a slide may take from a chapter, as HTML. A name that is not there fails the build."""

import re
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode

from olp import algebra
from tools.copies import standalone
from tools.execute import BuildFailed

_HEADING = r"^#+ (?P<heading>.+)$"
_BOX = r'<div class="(?P<kind>theorem|algorithm)"[^>]*>(?P<text>[\s\S]*?)</div>'
_HEADING_OR_BOX = re.compile(f"{_HEADING}|{_BOX}", re.MULTILINE)
_LINK_WITHIN_PAGE = re.compile(r"\[([^][]+)\]\(#[\w-]+\)")
_FORMULA_AND_STOP = re.compile(r'<span class="math inline">[^<]*</span>[.,:;?]')
# To fit a phone, a chapter continues a formula on an indented line. A slide is wide enough.
_BREAK_FOR_A_PHONE = re.compile(r"\\\\\s*&\s*\\q?quad\b")


def _for_mathjax(tex: str, options: dict[str, Any]) -> str:
    if not options["display_mode"]:
        return rf"\({escape(tex)}\)"
    unbroken = _BREAK_FOR_A_PHONE.sub(r"\\;", tex)
    return rf"\[{escape(unbroken)}\]"


_MARKDOWN = MarkdownIt("commonmark", {"typographer": True}).enable(["table", "smartquotes"])
_MARKDOWN.use(dollarmath_plugin, renderer=_for_mathjax)


def rendered(text: str) -> str:
    """Markdown as HTML, in which no line breaks between a formula and its punctuation."""
    return _FORMULA_AND_STOP.sub(r'<span class="unbroken">\g<0></span>', _MARKDOWN.render(text))


def rendered_inline(text: str) -> str:
    """One line of Markdown as HTML, with no paragraph around it."""
    return str(_MARKDOWN.renderInline(text))


class Chapters:
    """The book's notebooks, each read when a slide first names it.

    Parameters
    ----------
    root
        The folder that holds ``notebooks`` and ``book``.
    """

    def __init__(self, root: Path) -> None:
        self.root = root
        self.notebooks: dict[str, list[NotebookNode]] = {}
        self.claims = {step.id: step.claim for step in algebra.steps()}

    def cells(self, chapter: str) -> list[NotebookNode]:
        """The cells of the notebook with this name."""
        if chapter not in self.notebooks:
            self.notebooks[chapter] = nbformat.read(self._path(chapter), as_version=4).cells
        return self.notebooks[chapter]

    def prose(self, chapter: str) -> str:
        """A chapter's Markdown, with each link reduced to its words."""
        cells = [cell.source for cell in self.cells(chapter) if cell.cell_type == "markdown"]
        text = standalone("\n\n".join(cells), None)
        return _LINK_WITHIN_PAGE.sub(r"\1", text)

    def box(self, chapter: str, name: str) -> str:
        """The first box under the heading `name`. It opens with its name, in bold."""
        heading = ""
        for found in _HEADING_OR_BOX.finditer(self.prose(chapter)):
            if found["heading"]:
                heading = found["heading"].strip()
            elif heading == name:
                text = found["text"].strip()
                if not text.startswith("**"):
                    text = f"**{name}.** {text}"
                return f'<div class="{found["kind"]}">{rendered(text)}</div>'
        raise BuildFailed(f"{chapter} has no box under the heading {name!r}")

    def formula(self, step: str) -> str:
        """The claim of a step of `olp.algebra`, displayed."""
        if step not in self.claims:
            raise BuildFailed(f"{step} is not a step of olp/algebra")
        return rendered(f"$$\n{self.claims[step].strip()}\n$$")

    def output(self, chapter: str, cell_id: str) -> str:
        """All that a cell shows."""
        for cell in self.cells(chapter):
            if cell.id == cell_id and cell.get("outputs"):
                return "".join(_shown(output) for output in cell.outputs)
        raise BuildFailed(f"{chapter} has no cell {cell_id!r} with an output")

    def _path(self, chapter: str) -> Path:
        for folder in ("notebooks", "book"):
            path = self.root / folder / f"{chapter}.ipynb"
            if path.exists():
                return path
        raise BuildFailed(f"there is no chapter {chapter}")


def _shown(output: NotebookNode) -> str:
    """The richest form of an output, as HTML."""
    data = output.get("data", {})
    html = data.get("text/html", "")
    # Markdown takes the deck's style. But a check's chart is only in its HTML.
    is_check = "olp-check" in html
    prefer_markdown = "text/markdown" in data and not is_check
    if html and not prefer_markdown:
        return f'<div class="output" data-prevent-swipe>{html}</div>'
    if "image/png" in data:
        alt = escape(output.metadata.get("image/png", {}).get("alt", ""))
        if not alt:
            raise BuildFailed("its picture has no alternative text: show it with figures.picture")
        return f'<img class="figure" src="data:image/png;base64,{data["image/png"]}" alt="{alt}">'
    if "text/markdown" in data:
        return rendered(standalone(data["text/markdown"], None))
    return f"<pre>{escape(output.get('text') or data['text/plain'])}</pre>"
