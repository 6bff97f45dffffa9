"""Keep a stop or a mark on the same line as the formula before it, as browsers do not."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

_STOPS = re.compile(r"[.,;:?)]+")


def _is_algebra_mark(node: nodes.Node) -> bool:
    return isinstance(node, nodes.raw) and "algebra" in node.attributes


def _attach(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html":
        return
    for formula in list(doctree.findall(nodes.math)):
        _join_to_what_follows(formula)


def _join_to_what_follows(formula: nodes.math) -> None:
    """Put a formula, its stops and its mark, in that order, into one unbroken piece."""
    line = formula.parent
    place = line.index(formula)
    rest = line.children[place + 1 :]
    attached: list[nodes.Node] = []
    if rest and _is_algebra_mark(rest[0]):
        attached.append(rest.pop(0))
    if rest and isinstance(rest[0], nodes.Text) and (stops := _STOPS.match(rest[0])):
        attached.insert(0, nodes.Text(stops[0]))
        rest[0] = nodes.Text(rest[0][stops.end() :])
    if attached:
        unbroken = nodes.inline("", "", formula, *attached, classes=["unbroken"])
        line[place:] = [unbroken, *rest]


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", _attach)
    return {"parallel_read_safe": True}
