"""End each boxed statement with links to its proof and to its own check.

A statement is known by the heading above its box. Its proof is where the chapter says "proof of"
and that heading, or else the first "Proof" after the box in the same section.
"""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from tools.contents import ROOT

_VERDICTS = "book/verdicts"
# The checks that are not named after their statement's heading.
_CHECK_IDS = {"sample": "sample-worth"}
_FOLD_TITLE = re.compile(r"<summary>(.*?)</summary>", re.DOTALL)


def _add_links(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html" or not docname.startswith("notebooks/"):
        return
    verdicts_source = (ROOT / f"{_VERDICTS}.md").read_text(encoding="utf-8")
    verdicts_page = app.builder.get_relative_uri(docname, _VERDICTS)
    for box in list(doctree.findall(_opens_statement)):
        name = nodes.make_id(_section_of(box)[0].astext())
        links = []
        proof = _proof_that_names(name, doctree) or _proof_after(box)
        if proof is not None:
            links.append(f'<a href="#{_anchor(proof, f"proof-of-{name}")}">Proof</a>')
        check = f"check-{_check_id(name)}"
        if f'id="{check}"' in verdicts_source:
            links.append(f'<a href="{verdicts_page}#{check}">Check</a>')
        if links:
            _insert_before(_end_of(box), f'<p class="box-links">{" ".join(links)}</p>')


def _opens_statement(node: nodes.Node) -> bool:
    return isinstance(node, nodes.raw) and node.astext().startswith('<div class="theorem"')


def _section_of(node: nodes.Element) -> nodes.Element:
    while not isinstance(node, nodes.section):
        node = node.parent
    return node


def _end_of(box: nodes.raw) -> nodes.Element:
    later = box.findall(nodes.raw, include_self=False, descend=False, siblings=True)
    return next(raw for raw in later if raw.astext().startswith("</div>"))


def _check_id(name: str) -> str:
    """The name that `olp verify` knows: "the-coin-tossing-lemma" gives "coin-tossing"."""
    short = name.removeprefix("the-").removesuffix("-lemma")
    return _CHECK_IDS.get(short, short)


def _titled_parts(part: nodes.Element) -> Iterator[tuple[nodes.Element, str]]:
    """Each section, fold, and paragraph that starts in bold, with its title written as an id."""
    for node in part.findall(nodes.Element):
        if isinstance(node, nodes.section):
            yield node, nodes.make_id(node[0].astext())
        elif isinstance(node, nodes.strong) and node.parent.astext().startswith(node.astext()):
            yield node.parent, nodes.make_id(node.astext())
        elif isinstance(node, nodes.raw) and (title := _FOLD_TITLE.search(node.astext())):
            yield node, nodes.make_id(title[1])


def _proof_that_names(name: str, chapter: nodes.document) -> nodes.Element | None:
    wanted = re.compile(rf"(the-|a-)?proof-of-{name}")
    return next((part for part, title in _titled_parts(chapter) if wanted.fullmatch(title)), None)


def _proof_after(box: nodes.raw) -> nodes.Element | None:
    for block in box.findall(nodes.Element, include_self=False, descend=False, siblings=True):
        if isinstance(block, nodes.section):
            break
        for part, title in _titled_parts(block):
            if title.startswith("proof") and not title.startswith("proof-of-"):
                return part
    return None


def _anchor(part: nodes.Element, name: str) -> str:
    """The id of a part of the page. If it has none, it gets ``name``."""
    if part["ids"]:
        return part["ids"][0]
    _insert_before(part, f'<span id="{name}"></span>')
    return name


def _insert_before(node: nodes.Element, markup: str) -> None:
    node.parent.insert(node.parent.index(node), nodes.raw("", markup, format="html"))


def setup(app: Sphinx) -> dict[str, Any]:
    # Before markup.py puts a `div` of its own around a checked formula inside a box.
    app.connect("doctree-resolved", _add_links, priority=300)
    return {"parallel_read_safe": True}
