"""Find the boxed statements of a chapter. A box is a `div` in raw HTML, around some blocks."""

from docutils import nodes


def statement_boxes(chapter: nodes.document) -> list[nodes.raw]:
    """The opening tag of each."""
    tags = chapter.findall(nodes.raw)
    return [tag for tag in tags if tag.astext().startswith('<div class="theorem"')]


def heading_of(box: nodes.raw) -> str:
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
    later = box.findall(nodes.raw, include_self=False, descend=False, siblings=True)
    closing_tag = next(tag for tag in later if tag.astext().startswith("</div>"))
    insert_before(closing_tag, markup)


def insert_before(node: nodes.Element, markup: str) -> None:
    node.parent.insert(node.parent.index(node), nodes.raw("", markup, format="html"))
