"""Leave out the scripts and styles of Jupyter Book's features that this book does not use.

They slow every page, and Thebe's raises an error on each.
"""

import re
from typing import Any

from sphinx.application import Sphinx

_UNUSED = re.compile("thebe|togglebutton|toggleHint|toggleOpen|design-tabs|sphinx-design")


def _drop_unused(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    for files in (context["script_files"], context["css_files"]):
        files[:] = [file for file in files if not _is_unused(file)]


def _is_unused(file: Any) -> bool:
    """A script that is written into the page has no name, and its code is among its attributes."""
    return bool(_UNUSED.search(f"{file.filename} {file.attributes}"))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", _drop_unused, priority=900)  # After all who add one.
    return {"parallel_read_safe": True}
