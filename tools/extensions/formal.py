"""Show Coq's statements in the book, as they stand in formal/statements/ at each build.

Each box gets a fold with its own. The directive `coq` shows definitions by name, and `coq-file`
shows a whole file. In all of them, a name that we define links to its definition.
"""

import re
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from tools import formal
from tools.extensions import boxes

_GUIDE = "book/formal"
_ALL_STATEMENTS = "book/formal-statements"
_TOKEN = re.compile(
    rf"(?P<comment>{formal.COMMENT.pattern})|(?P<name>{formal.NAME.pattern})|.", re.DOTALL
)


def _listing(text: str, file: str, with_anchors: bool = False) -> nodes.literal_block:
    """The PDF prints this as it is. For the site, `_link_listings` replaces it."""
    return nodes.literal_block(text, text, language="coq", coq_file=file, with_anchors=with_anchors)


class Definitions(SphinxDirective):
    """`{coq} Sale in_range OPT` shows two definitions from the file Sale.v."""

    required_arguments = 2
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        file, names = self.arguments
        chosen = [formal.definitions(file)[name].text for name in names.split()]
        return [_listing("\n\n".join(chosen), file)]


class WholeFile(SphinxDirective):
    """`{coq-file} Sale` shows the file Sale.v. Its definitions are what the links lead to."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (file,) = self.arguments
        return [_listing(formal.source(file).strip(), file, with_anchors=True)]


def as_html(text: str, file: str, statements_page: str, with_anchors: bool = False) -> str:
    """Some text of a Coq file as HTML, with its comments set apart.

    A name that we define is bold where it is declared, and elsewhere a link to the address
    ``statements_page``. That page has the anchors, so its listings are made ``with_anchors``.
    """
    known = formal.visible(file)
    declared_at = {found.start(1) for found in formal.DECLARATION.finditer(text)}

    def marked_up(token: re.Match[str]) -> str:
        escaped = escape(token[0], quote=False)
        if token["comment"]:
            return f'<span class="comment">{escaped}</span>'
        name = token["name"]
        if name not in known:
            return escaped
        anchor = _anchor(known[name])
        if token.start() not in declared_at:
            return f'<a href="{statements_page}#{anchor}" tabindex="-1">{name}</a>'
        return f'<b id="{anchor}">{name}</b>' if with_anchors else f"<b>{name}</b>"

    return f'<pre class="coq">{_TOKEN.sub(marked_up, text)}</pre>'


def _anchor(definition: formal.Definition) -> str:
    return f"{definition.file}.{definition.name}"


def _link_listings(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html":
        return
    statements_page = app.builder.get_relative_uri(docname, _ALL_STATEMENTS)
    for listing in list(doctree.findall(nodes.literal_block)):
        if "coq_file" in listing:
            file = listing["coq_file"]
            html = as_html(listing.astext(), file, statements_page, listing["with_anchors"])
            listing.replace_self(nodes.raw("", html, format="html"))


def _add_folds(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html" or not docname.startswith("notebooks/"):
        return
    guide = app.builder.get_relative_uri(docname, _GUIDE)
    statements_page = app.builder.get_relative_uri(docname, _ALL_STATEMENTS)
    for box in boxes.statement_boxes(doctree):
        statement = formal.titled(boxes.title_of(box))
        if statement is not None:
            boxes.append(box, _fold(statement, guide, statements_page))


def _fold(statement: formal.Definition, guide: str, statements_page: str) -> str:
    """A fold that shows a statement in Coq, with links to those two addresses."""
    title = "Proved in Coq" if statement.name in formal.checked() else "Defined in Coq"
    listing = as_html(statement.text, statement.file, statements_page)
    links = (
        f'<a href="{guide}">How to read this</a> '
        f'<a href="{statements_page}#{_anchor(statement)}">Its definitions</a>'
    )
    return f'<details class="formal"><summary>{title}</summary>{listing}<p>{links}</p></details>'


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("coq", Definitions)
    app.add_directive("coq-file", WholeFile)
    app.connect("doctree-resolved", _link_listings)
    app.connect("doctree-resolved", _add_folds, priority=290)  # Before box_links.py.
    return {"parallel_read_safe": True}
