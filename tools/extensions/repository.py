"""Add source, Binder and Colab buttons when the environment says where the repository lives."""

import os
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from tools.contents import site_address

_BINDER = {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}


def repository_options() -> dict[str, Any]:
    """The theme's options for the buttons. Binder can open only a public repository."""
    repository = os.environ.get("GITHUB_REPOSITORY")
    if not repository:
        return {}
    server = os.environ.get("GITHUB_SERVER_URL", "https://github.com")
    is_private = os.environ.get("REPOSITORY_IS_PRIVATE") == "true"
    return {
        "repository_url": f"{server}/{repository}",
        "repository_provider": "github",
        "repository_branch": os.environ.get("GITHUB_REF_NAME", "main"),
        "use_repository_button": True,
        "use_source_button": True,
        "launch_buttons": {} if is_private else _BINDER,
    }


def _configure(app: Sphinx, config: Config) -> None:
    config.html_baseurl = site_address()
    config.html_theme_options.update(repository_options())


def _add_colab(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    """Put Colab beside Binder. The theme's own button would open a notebook that lacks `olp`.

    Ours opens a copy that installs it, on the branch where the workflow publishes those copies.
    """
    branch = os.environ.get("COLAB_BRANCH")
    if not branch:
        return
    for group in context.get("header_buttons", []):
        if group.get("label") == "launch-buttons":
            file = f"{os.environ['GITHUB_REPOSITORY']}/blob/{branch}/{page}.ipynb"
            button = {
                "type": "link",
                "text": "Colab",
                "tooltip": "Launch on Colab",
                "icon": "_static/images/logo_colab.png",
                "url": f"https://colab.research.google.com/github/{file}",
            }
            group["buttons"].append(button)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("config-inited", _configure)
    app.connect("html-page-context", _add_colab, priority=600)  # After the theme.
    return {"parallel_read_safe": True}
