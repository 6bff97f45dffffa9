"""Keep the site's addresses true: those of sections that have moved, and that of its wheel."""

import posixpath
import tomllib
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from olp import __version__
from tools.contents import site_address

MOVED: dict[str, dict[str, str]] = tomllib.loads(
    Path(__file__).with_name("moved.toml").read_text(encoding="utf-8")
)


def with_old_anchors(body: str, page: str, moved: dict[str, str]) -> str:
    """A page's HTML, in which each old anchor leads to where its section is now.

    ``moved`` is the page's table in moved.toml. If the section is on another page, the anchor names
    that page, and addresses.js takes the reader there.
    """
    for old, new in moved.items():
        is_in_use = f'id="{old}"' in body
        if is_in_use:
            continue
        other_page, hash_sign, anchor = new.partition("#")
        if other_page:
            path = posixpath.relpath(other_page, posixpath.dirname(page))
            body += f'<span id="{old}" data-moved-to="{path}.html{hash_sign}{anchor}"></span>'
        else:
            body = _insert_inside(body, anchor, f'<span id="{old}"></span>')
    return body


def _insert_inside(body: str, anchor: str, markup: str) -> str:
    """Put some markup at the start of the element whose id is ``anchor``, if there is one."""
    attribute = body.find(f' id="{anchor}"')
    if attribute < 0:
        return body
    end_of_tag = body.index(">", attribute) + 1
    return body[:end_of_tag] + markup + body[end_of_tag:]


def _add_old_anchors(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    if page in MOVED:
        context["body"] = with_old_anchors(context["body"], page, MOVED[page])


def _name_wheel(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname == "book/install":
        source[0] = source[0].replace("olp_book-VERSION-", f"olp_book-{__version__}-")
        if site := site_address():
            source[0] = source[0].replace("SITE/", site)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("source-read", _name_wheel)
    app.connect("html-page-context", _add_old_anchors, priority=700)  # After the previews.
    return {"parallel_read_safe": True}
