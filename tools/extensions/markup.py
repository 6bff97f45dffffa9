"""Turn the chapters' plain markup into the site's folds, and marks on machine-checked formulas."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

INLINE = re.compile(r"\$(?P<math>\S[^$]*)\$|`(?P<code>[^`]+)`")  # A formula or code, in Markdown.
_FOLD = re.compile(r"<details( open)?>\s*<summary>(.*?)</summary>", re.DOTALL)
_ALGEBRA = re.compile(r"<!--\s*algebra:\s*([\w.-]+)\s*-->")
_CHECKED = "Algebra checked by machine"
_MARK = '<a class="algebra-mark" href="{address}" aria-label="{meaning}" title="{meaning}"></a>'


def fold_kind(title: str) -> str:
    """A fold is a "hint" or an "answer" if its title starts with that word, or else an "aside"."""
    first = re.match(r"(hint|answer)\b", title.strip().lower())
    return first[1] if first else "aside"


def _inline_html(found: re.Match[str]) -> str:
    if found["code"]:
        return f"<code>{found['code']}</code>"
    return rf'<span class="math nohighlight">\({found["math"]}\)</span>'


def _fold(found: re.Match[str]) -> str:
    """Markdown is not read inside a summary, so its formulas and code are set here."""
    open_attribute, title = found.groups("")
    title = INLINE.sub(_inline_html, title)
    return f'<details class="fold {fold_kind(title)}"{open_attribute}><summary>{title}</summary>'


def _style_folds(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    if "body" in context:
        # MyST-NB's label would hide the words "Show the code" from a screen reader.
        body = context["body"].replace(' aria-label="Toggle hidden content"', "")
        context["body"] = _FOLD.sub(_fold, body)


def _mark_algebra(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Turn each comment ``<!-- algebra: ID -->`` into a link to that step on the proof map."""
    if app.builder.format != "html":
        return
    proof_map = app.builder.get_relative_uri(docname, "book/proof-map")

    def mark(comment: re.Match[str]) -> str:
        anchor = comment[1].replace(".", "-")
        return _MARK.format(address=f"{proof_map}#{anchor}", meaning=_CHECKED)

    for raw in list(doctree.findall(nodes.raw)):
        marked, count = _ALGEBRA.subn(mark, raw.astext())
        if not count:
            continue
        raw[:] = [nodes.Text(marked)]
        raw["algebra"] = True  # For punctuation.py.
        if isinstance(raw.previous_sibling(), nodes.math_block):
            _put_beside_formula(raw)


def _put_beside_formula(mark: nodes.raw) -> None:
    """Make one row of a mark and the displayed formula before it."""
    parent = mark.parent
    place = parent.index(mark)
    parent.insert(place + 1, nodes.raw("", "</div>", format="html"))
    parent.insert(place - 1, nodes.raw("", '<div class="checked">', format="html"))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", _mark_algebra, priority=400)  # Before the punctuation.
    app.connect("html-page-context", _style_folds)
    return {"parallel_read_safe": True}
