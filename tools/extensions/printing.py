"""Give the PDF what the site gets from HTML: boxes, opened folds, plotting code put away."""

import html
import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from tools.extensions.markup import INLINE, fold_kind

_LONG_TABLE_ROWS = 24
_LEAST_COLUMN_WIDTH = 50  # Widths are relative, and a letter counts for 1.
_TAG = re.compile(r"</?(?:div|details)\b[^>]*>|<summary>(?P<summary>.*?)</summary>", re.DOTALL)
_NUMBERED_CHAPTER = r"\clearpage\setcounter{secnumdepth}{0}"
_UNNUMBERED_CHAPTER = r"\clearpage\setcounter{secnumdepth}{-1}"


def _to_print(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "latex":
        return
    _make_preface(next(doctree.findall(nodes.section)))
    _number_chapters(app, doctree)
    _drop_hidden_code(doctree)
    _centre_pictures(doctree)
    for table in list(doctree.findall(nodes.table)):
        _fit_to_page(table)
    _translate_html(doctree)


def _number_chapters(app: Sphinx, doctree: nodes.document) -> None:
    """Only the chapters that have a number on the site get one here, so that the numbers agree."""
    for page in list(doctree.findall(addnodes.start_of_file)):
        has_number = page["docname"] in app.env.toc_secnumbers
        page.insert(0, _latex(_NUMBERED_CHAPTER if has_number else _UNNUMBERED_CHAPTER))


def _drop_hidden_code(doctree: nodes.document) -> None:
    for cell in _containers(doctree, "tag_hide-input") + _containers(doctree, "tag_hide-cell"):
        for code in _containers(cell, "cell_input"):
            code.parent.remove(code)


def _centre_pictures(doctree: nodes.document) -> None:
    for output in _containers(doctree, "cell_output"):
        for image in output.findall(nodes.image):
            image.attributes.update(width="75%", align="center")


def _translate_html(doctree: nodes.document) -> None:
    """Turn the tags of boxes and folds into LaTeX, and drop all other HTML."""
    endings: list[str] = []  # The LaTeX that will close each tag that is still open.
    for raw in list(doctree.findall(nodes.raw)):
        if raw["format"] == "html":
            raw.replace_self([_printed(tag, endings) for tag in _TAG.finditer(raw.astext())])


def _make_preface(welcome: nodes.section) -> None:
    """Sphinx would print each section of the first page as a chapter, and give it a number."""
    for section in [child for child in welcome.children if isinstance(child, nodes.section)]:
        title, *text = section.children
        section.replace_self([nodes.rubric("", title.astext()), *text])
    welcome.insert(1, _latex(r"\chapter*{Welcome}\markboth{Welcome}{Welcome}"))


def _fit_to_page(table: nodes.table) -> None:
    """LaTeX never wraps the cells of a table that spans pages, unless it is given their widths."""
    rows = list(table.findall(nodes.row))
    if len(rows) <= _LONG_TABLE_ROWS:
        return
    for index, column in enumerate(table.findall(nodes.colspec)):
        longest = max(len(row[index].astext()) for row in rows)
        column["colwidth"] = _LEAST_COLUMN_WIDTH + longest
    table["classes"] = ["colwidths-given", "longtable"]
    place = table.parent.index(table)
    table.parent.insert(place + 1, _latex(r"\endgroup"))
    table.parent.insert(place, _latex(r"\begingroup\footnotesize"))


def _containers(within: nodes.Element, name: str) -> list[nodes.container]:
    return [node for node in within.findall(nodes.container) if name in node["classes"]]


def _latex(code: str) -> nodes.raw:
    return nodes.raw("", code, format="latex")


def _printed(tag: re.Match[str], endings: list[str]) -> nodes.Node:
    """What is printed for one tag. An opening tag adds to ``endings``, and a closing tag pops."""
    if tag["summary"]:
        return _fold_title(tag["summary"])
    if tag[0].startswith("</"):
        return _latex(endings.pop())
    beginning, ending = _environment(tag[0])
    endings.append(ending)
    return _latex(beginning)


def _environment(opening_tag: str) -> tuple[str, str]:
    """The LaTeX that stands for an opening tag, and for its closing tag."""
    if re.search('class="(theorem|algorithm)"', opening_tag):
        return r"\begin{statement}", r"\end{statement}"
    if opening_tag.startswith("<details"):
        return r"\begin{fold}", r"\end{fold}"
    return "", ""


def _fold_title(summary: str) -> nodes.paragraph:
    text = html.unescape(re.sub(r"</?[a-z]+>", "", summary)).strip()
    title = nodes.emphasis() if fold_kind(text) == "hint" else nodes.strong()
    if not text.endswith((".", "?")):
        text += "."
    title.extend(_inline_nodes(text))
    return nodes.paragraph("", "", title, _latex(r"\nopagebreak"))


def _inline_nodes(markdown: str) -> list[nodes.Node]:
    """Cut a line into its words, its formulas and its code."""
    pieces: list[nodes.Node] = []
    done = 0
    for found in INLINE.finditer(markdown):
        pieces.append(nodes.inline(text=markdown[done : found.start()]))
        if found["math"]:
            pieces.append(nodes.math(text=found["math"]))
        else:
            pieces.append(nodes.literal(text=found["code"]))
        done = found.end()
    pieces.append(nodes.inline(text=markdown[done:]))
    return pieces


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", _to_print)
    return {"parallel_read_safe": True}
