"""End each boxed statement with links to its proof and to its own check.

A statement is known by the heading above its box. Its proof is where the chapter says "proof of"
and that heading, or else the first "Proof" after the box in the same section. Its check is the
chapter's output that is titled "Check of" and that heading.
"""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from tools.extensions import boxes

_FOLD_TITLE = re.compile(r"<summary>(.*?)</summary>", re.DOTALL)
_CHECK_TITLE = re.compile(r"Check of (.+?):")
# The checks that are not named after their statement's heading.
_CHECK_NAMES = {"sample": "sample-worth"}


def _add_links(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html" or not docname.startswith("notebooks/"):
        return
    checks = _anchor_checks(doctree)
    for box in boxes.statement_boxes(doctree):
        name = nodes.make_id(boxes.heading_of(box))
        anchors = {
            "Proof": _anchor_proof(box, name, doctree),
            "Check": checks.get(_check_name(name)),
        }
        links = [f'<a href="#{anchor}">{text}</a>' for text, anchor in anchors.items() if anchor]
        if links:
            boxes.append(box, f'<p class="box-links">{" ".join(links)}</p>')


def _anchor_proof(box: nodes.raw, name: str, chapter: nodes.document) -> str | None:
    """The anchor of a statement's proof, if it has a proof. A proof with no anchor gets one."""
    proof = _proof_that_names(name, chapter) or _proof_after(box)
    if proof is None:
        return None
    if proof["ids"]:
        return proof["ids"][0]
    anchor = f"proof-of-{name}"
    boxes.insert_before(proof, f'<span id="{anchor}"></span>')
    return anchor


def _anchor_checks(chapter: nodes.document) -> dict[str, str]:
    """Give an anchor to the first check of each statement, and return the anchors by name."""
    anchors = {}
    for output in list(chapter.findall(nodes.raw)):
        if not boxes.is_check(output):
            continue
        title = _CHECK_TITLE.search(boxes.without_tags(output.astext()))
        if title is None:
            continue
        name = nodes.make_id(title[1])
        if name not in anchors:
            anchors[name] = f"check-of-{name}"
            boxes.insert_before(output, f'<span id="{anchors[name]}"></span>')
    return anchors


def _check_name(name: str) -> str:
    """The name that `olp verify` knows: "the-coin-tossing-lemma" gives "coin-tossing"."""
    short = name.removeprefix("the-").removesuffix("-lemma")
    return _CHECK_NAMES.get(short, short)


def _titled_parts(part: nodes.Element) -> Iterator[tuple[nodes.Element, str]]:
    """Each section, fold, and paragraph that starts in bold, with its title written as an id."""
    for node in part.findall(nodes.Element):
        if isinstance(node, nodes.section):
            yield node, nodes.make_id(node[0].astext())
        elif isinstance(node, nodes.strong):
            paragraph = node.parent
            if paragraph.astext().startswith(node.astext()):
                yield paragraph, nodes.make_id(node.astext())
        elif isinstance(node, nodes.raw):
            fold_title = _FOLD_TITLE.search(node.astext())
            if fold_title:
                yield node, nodes.make_id(fold_title[1])


def _proof_that_names(name: str, chapter: nodes.document) -> nodes.Element | None:
    wanted = re.compile(rf"(the-|a-)?proof-of-{name}")
    return next((part for part, title in _titled_parts(chapter) if wanted.fullmatch(title)), None)


def _proof_after(box: nodes.raw) -> nodes.Element | None:
    """The first proof between a box and the next heading, unless it says what else it proves."""
    for block in boxes.blocks_after(box):
        if isinstance(block, nodes.section):
            break
        for part, title in _titled_parts(block):
            if title.startswith("proof") and not title.startswith("proof-of-"):
                return part
    return None


def setup(app: Sphinx) -> dict[str, Any]:
    # Before markup.py puts a `div` of its own around a checked formula inside a box.
    app.connect("doctree-resolved", _add_links, priority=300)
    return {"parallel_read_safe": True}
