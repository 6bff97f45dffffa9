"""Tell the search page which statements each page mentions, since Sphinx indexes no numbers."""

import json
from typing import Any

from sphinx.application import Sphinx

from tools.extensions.boxes import without_tags
from tools.extensions.statements import split


def setup(app: Sphinx) -> dict[str, Any]:
    mentions: dict[str, list[str]] = {}

    def on_page(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
        if page == "search":  # Sphinx writes it after all the pages of the book.
            app.add_js_file(None, body=f"window.olpMentions = {json.dumps(mentions)};")
        elif doctree is not None:
            text = without_tags(context["body"])
            mentions[page] = sorted({label for _, label in split(text) if label})

    app.connect("html-page-context", on_page)
    return {"parallel_read_safe": True, "parallel_write_safe": False}
