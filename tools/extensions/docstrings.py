"""Stop Napoleon from reading the words before a colon in a property's docstring as its type."""

from typing import Any

from sphinx.application import Sphinx


def _give_empty_type(
    app: Sphinx, what: str, name: str, member: Any, options: Any, lines: list[str]
) -> None:
    """Napoleon splits the line at its first colon. With one in front, the rest stays whole."""
    if what in ("property", "attribute") and lines:
        lines[0] = f": {lines[0]}"


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("autodoc-process-docstring", _give_empty_type, priority=400)  # Before Napoleon.
    return {"parallel_read_safe": True}
