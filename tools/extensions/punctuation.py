"""Stop a browser from breaking the line between a formula and its punctuation or algebra mark."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

_PUNCTUATION = re.compile(r"[.,;:?)]+")


def _is_algebra_mark(node: nodes.Node) -> bool:
    return isinstance(node, nodes.raw) and "algebra" in node.attributes


def _attach(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html":
        return
    for formula in list(doctree.findall(nodes.math)):
        _join_to_what_follows(formula)


def _join_to_what_follows(formula: nodes.math) -> None:
    """Put a formula, its punctuation and its mark, in that order, into one unbroken piece."""
    line = formula.parent
    place = line.index(formula)
    rest = line.children[place + 1 :]
    mark = _take_mark(rest)  # In the source, the mark comes before the punctuation.
    punctuation = _take_punctuation(rest)
    if mark or punctuation:
        unbroken = nodes.inline("", "", formula, *punctuation, *mark, classes=["unbroken"])
        line[place:] = [unbroken, *rest]


def _take_mark(rest: list[nodes.Node]) -> list[nodes.Node]:
    """Remove an algebra mark from the start of ``rest``, and return what was removed."""
    if rest and _is_algebra_mark(rest[0]):
        return [rest.pop(0)]
    return []


def _take_punctuation(rest: list[nodes.Node]) -> list[nodes.Node]:
    """Remove any punctuation from the start of ``rest``, and return what was removed."""
    if not rest or not isinstance(rest[0], nodes.Text):
        return []
    text = rest[0]
    punctuation = _PUNCTUATION.match(text)
    if not punctuation:
        return []
    rest[0] = nodes.Text(text[punctuation.end() :])
    return [nodes.Text(punctuation[0])]


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", _attach)
    return {"parallel_read_safe": True}
