"""Find the boxed statements of a chapter, and work with its raw HTML.

To Sphinx a box is not one node. Its opening tag, its blocks and its closing tag are siblings, and
here the opening tag stands for the box.
"""

import re
from collections.abc import Iterator

from docutils import nodes

_TAG = re.compile(r"<[^>]*>")


def statement_boxes(chapter: nodes.document) -> list[nodes.raw]:
    """The opening tag of each box that holds a statement."""
    tags = chapter.findall(nodes.raw)
    return [tag for tag in tags if tag.astext().startswith('<div class="theorem"')]


def heading_of(box: nodes.raw) -> str:
    """The heading of the section that a box is in."""
    section: nodes.Element = box
    while not isinstance(section, nodes.section):
        section = section.parent
    return section[0].astext()


def title_of(box: nodes.raw) -> str:
    """Its first sentence if that is in bold, or else the heading above it."""
    first_block = box.next_node(descend=False, siblings=True)
    bold = first_block.next_node(nodes.strong)
    if bold is not None and bold.astext().endswith("."):
        return bold.astext().removesuffix(".").replace("’", "'")
    return heading_of(box)


def append(box: nodes.raw, markup: str) -> None:
    """Put some HTML at the end of a box."""
    tags = (block for block in blocks_after(box) if isinstance(block, nodes.raw))
    closing_tag = next(tag for tag in tags if tag.astext().startswith("</div>"))
    insert_before(closing_tag, markup)


def blocks_after(box: nodes.raw) -> Iterator[nodes.Element]:
    """The later siblings of a box's opening tag: its own blocks, and the rest of its section."""
    return box.findall(nodes.Element, include_self=False, descend=False, siblings=True)


def is_check(output: nodes.raw) -> bool:
    """Whether some HTML is the chart that a check of `olp.proofs` shows."""
    return output.astext().startswith('<div class="olp-check')


def without_tags(markup: str) -> str:
    return _TAG.sub("", markup)


def insert_before(node: nodes.Element, markup: str) -> None:
    node.parent.insert(node.parent.index(node), nodes.raw("", markup, format="html"))
