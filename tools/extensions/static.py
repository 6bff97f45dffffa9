"""Give every page the styles and scripts in `book/_static`."""

from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from tools.contents import ROOT

STATIC = ROOT / "book" / "_static"


def _add_files(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(STATIC))
    for path in sorted(STATIC.glob("*.css")):
        config.html_css_files.append(path.name)
    for path in sorted(STATIC.glob("*.js")):
        config.html_js_files.append(path.name)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("config-inited", _add_files)
    return {"parallel_read_safe": True}
