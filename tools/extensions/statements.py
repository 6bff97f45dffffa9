"""Link each plain mention of a statement, such as "Lemmas 2 and 3", to where it is stated.

It is stated in the chapter's section that has its name for a heading and a theorem box inside.
Mentioning one that is stated nowhere is a warning, and so fails the build.
"""

import re
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging

_KIND = "(Assumption|Claim|Corollary|Definition|Lemma|Proposition|Theorem)"
# "Theorem 2.14" is numbered as the paper never numbers, so it belongs to some other work.
_NUMBER = r"\d+\b(?!\.\d)"
_DIGITS = re.compile(r"\d+")
_JOIN = r"(?:,?\s(?:and|or|to)\s|,\s|[–-])"
_AFTER_SINGULAR = rf"\s{_NUMBER}(?:\sor\s{_NUMBER})?"  # "Lemma 2", or "Theorem 1 or 3".
_AFTER_PLURAL = rf"s\s{_NUMBER}(?:{_JOIN}{_NUMBER})*"  # "Lemmas 2, 3 and 5", or "Lemmas 5–7".
_MENTION = re.compile(rf"\b{_KIND}(?:{_AFTER_SINGULAR}|{_AFTER_PLURAL})")
# A tag, or the whole of an element that may not hold a link. A picture makes its own.
_MARKUP = re.compile(
    r"<(a|button|code|label|pre|script|select|style|summary|svg)[\s>].*?</\1>|<[^>]*>", re.DOTALL
)
_SOURCE_LINK = re.compile(r'(\bhref="[\w./-]+)\.(?:ipynb|md)(?=[#"])')
_LEFT_ALONE = (
    nodes.title,
    nodes.reference,
    addnodes.pending_xref,
    nodes.literal,
    nodes.math,
    nodes.FixedTextElement,
)


def split(text: str) -> Iterator[tuple[str, str | None]]:
    """Cut text into pieces, each with the label of the statement that it names, if any."""
    done = 0
    for mention in _MENTION.finditer(text):
        kind = mention[1].lower()
        numbers = _DIGITS.finditer(text, mention.start(), mention.end())
        for index, number in enumerate(numbers):
            # In "Lemmas 2 and 3", the pieces with a label are "Lemmas 2" and "3".
            start = mention.start() if index == 0 else number.start()
            yield text[done:start], None
            yield text[start : number.end()], f"{kind}-{number[0]}"
            done = number.end()
    yield text[done:], None


def _label_statements(app: Sphinx, doctree: nodes.document) -> None:
    """Give a label, such as "lemma-2", to each section in which a statement is stated."""
    if not app.env.docname.startswith("notebooks/"):
        return
    labels: Any = app.env.get_domain("std")
    for section in doctree.findall(nodes.section):
        title = section[0].astext()
        boxed = any('class="theorem"' in raw.astext() for raw in section.findall(nodes.raw))
        if boxed and re.fullmatch(rf"{_KIND} \d+", title):
            label = nodes.make_id(title)
            if label in labels.anonlabels:  # Despite its name, this holds all of Sphinx's labels.
                logging.getLogger(__name__).warning("%s is stated twice", title, location=section)
            labels.note_hyperlink_target(label, app.env.docname, section["ids"][0], title)


def _link_mentions(app: Sphinx, doctree: nodes.document) -> None:
    for element in list(doctree.findall(nodes.TextElement)):
        if _MENTION.search(element.astext()) and not _is_left_alone(element):
            element[:] = _linked_children(element, app.env.docname)


def _linked_children(element: nodes.Element, docname: str) -> list[nodes.Node]:
    children: list[nodes.Node] = []
    # A line break in the source splits a mention over several text nodes, so they are joined.
    for is_text, group in groupby(element.children, lambda child: isinstance(child, nodes.Text)):
        if is_text:
            text = "".join(child.astext() for child in group)
            children += [_piece(piece, label, docname) for piece, label in split(text)]
        else:
            children += group
    return children


def _is_left_alone(node: nodes.Element | None) -> bool:
    """Whether a node is, or is inside, something that may hold no link."""
    while node is not None:
        if isinstance(node, _LEFT_ALONE):
            return True
        node = node.parent
    return False


def _piece(text: str, label: str | None, docname: str) -> nodes.Node:
    if label is None:
        return nodes.Text(text)
    return addnodes.pending_xref(
        "",
        nodes.inline(text, "\N{NO-BREAK SPACE}".join(text.split())),
        refdomain="std",
        reftype="ref",
        reftarget=label,
        refdoc=docname,
        refexplicit=True,
        refwarn=True,
    )


def link_markup(markup: str, address: Callable[[str], str | None]) -> str:
    """Link the mentions in some HTML or SVG, and point its own links at pages, not their sources.

    ``address`` takes a statement's label, and returns where it is stated, or None.
    """

    def linked(text: str, label: str | None) -> str:
        target = address(label) if label else None
        if target is None:
            return text
        return f'<a class="statement" href="{target}">{text}</a>'

    def with_links(text: str) -> str:
        return "".join(linked(piece, label) for piece, label in split(text))

    pieces = []
    done = 0
    for left_alone in _MARKUP.finditer(markup):
        pieces.append(with_links(markup[done : left_alone.start()]))
        pieces.append(left_alone[0])
        done = left_alone.end()
    pieces.append(with_links(markup[done:]))
    return _with_links_to_pages("".join(pieces))


def _with_links_to_pages(markup: str) -> str:
    """Turn each link to a page's source, such as prices.ipynb, into one to prices.html."""
    return _SOURCE_LINK.sub(r"\1.html", markup)


def _link_html_outputs(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """A cell's HTML output is opaque to Sphinx, so its mentions are linked in the markup."""
    if app.builder.format != "html":
        return
    labels: Any = app.env.get_domain("std")

    def address(label: str) -> str | None:
        if label not in labels.anonlabels:
            return None
        page, anchor = labels.anonlabels[label]
        return f"{app.builder.get_relative_uri(docname, page)}#{anchor}"

    for raw in doctree.findall(nodes.raw):
        if "text_html" in raw["classes"]:
            raw[:] = [nodes.Text(link_markup(raw.astext(), address))]
        elif raw.astext().startswith("<a href="):  # A link written in HTML inside Markdown.
            raw[:] = [nodes.Text(_with_links_to_pages(raw.astext()))]


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-read", _label_statements)
    app.connect("doctree-read", _link_mentions)
    app.connect("doctree-resolved", _link_html_outputs)
    return {"parallel_read_safe": True}
