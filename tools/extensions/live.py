"""Put the link "Run in your browser" under the title of every notebook's page."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from tools.contents import ROOT
from tools.live import address
from tools.live.python import PINS

_RERUN = ROOT / "book" / "rerun.ipynb"
_PAGES_THAT_OPEN_RERUN = ("book/welcome", "book/verdicts")
# _static/live.js shows the second note in place of the first when the page is opened from disk.
_LINK = """\
<p class="run-live"><a href="{address}">Run in your browser</a>
<span>{purpose}Nothing to install; about {megabytes}&nbsp;MB to download.</span>
<span hidden>This needs a server, and the page was opened from disk. Run <code>make serve</code>
in the book's folder, and open the address that it prints.</span></p>"""


def _add_link(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    """Add the link to the finished HTML, so that search does not index its words."""
    if doctree is None:
        return
    path = Path(app.env.doc2path(page))
    purpose = ""
    if page in _PAGES_THAT_OPEN_RERUN:
        path = _RERUN
        purpose = "Rerun a lemma on your own ε. "
    if path.suffix == ".ipynb":
        target = context["content_root"] + address(path)
        link = _LINK.format(address=target, purpose=purpose, megabytes=PINS["megabytes"])
        context["body"] = context["body"].replace("</h1>", f"</h1>\n{link}", 1)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", _add_link)
    return {"parallel_read_safe": True}
