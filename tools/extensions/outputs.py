"""Carry the chapters' outputs into the pages, and into downloads that stand alone."""

import base64
import hashlib
import os
import shutil
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

from tools.contents import HANDOUTS, ROOT, notebooks, site_address
from tools.copies import for_colab, for_download
from tools.execute import code_cells, save, tags, tidy


def _chapter(app: Sphinx, docname: str) -> NotebookNode | None:
    """The notebook behind a page: freshly executed under `make book`, and otherwise as stored."""
    path = Path(app.env.doc2path(docname))
    if path.suffix != ".ipynb" or path.parent == HANDOUTS:
        return None
    if executed := os.environ.get("OLP_EXECUTED"):
        path = Path(executed, f"{docname}.ipynb")
    notebook = nbformat.read(path, as_version=4)
    tidy(notebook)
    return notebook


def _join_hidden_cells(notebook: NotebookNode) -> None:
    """A run of `hide-cell` cells, such as the imports and `EFFORT`, is one fold."""
    cells = notebook.cells
    for index in reversed(range(1, len(cells))):
        first = cells[index - 1]
        second = cells[index]
        if _is_hidden_code(first) and _is_hidden_code(second):
            first.source += f"\n\n{second.source}"
            first.outputs += second.outputs
            del cells[index]


def _is_hidden_code(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and "hide-cell" in tags(cell)


def _pair_boxes_with_listings(notebook: NotebookNode) -> None:
    """Put a cell tagged `beside` into one block with the next. MyST-NB drops such a cell's tags."""
    cells = notebook.cells
    for index in reversed(range(len(cells))):
        if "beside" in tags(cells[index]):
            # The theme moves the page's contents out of the way of what is `full-width`.
            cells[index].source = f'<div class="beside full-width">\n\n{cells[index].source}'
            cells.insert(index + 2, nbformat.v4.new_markdown_cell("</div>"))


def _read(app: Sphinx, docname: str, source: list[str]) -> None:
    if (notebook := _chapter(app, docname)) is None:
        return
    _join_hidden_cells(notebook)
    _pair_boxes_with_listings(notebook)
    source[0] = nbformat.writes(notebook)
    app.env.temp_data["pictures"] = _descriptions(notebook)


def _descriptions(notebook: NotebookNode) -> dict[str, dict[str, str]]:
    """Each picture's description, which MyST-NB drops, under the digest that names its file."""
    descriptions = {}
    for cell in code_cells(notebook):
        for output in cell.outputs:
            if description := output.get("metadata", {}).get("image/png"):
                picture = base64.b64decode(output.data["image/png"])
                descriptions[hashlib.sha256(picture).hexdigest()] = description
    return descriptions


def _describe_pictures(app: Sphinx, doctree: nodes.document) -> None:
    pictures = app.env.temp_data.get("pictures", {})
    for image in list(doctree.findall(nodes.image)):
        described = pictures.get(Path(image["uri"]).stem, {})
        if "alt" in described:
            image["alt"] = described["alt"]
        if "caption" in described:
            # Only print shows a slider as an image, and must say where the slider stood.
            caption = f"Drawn for {described['caption']}. Online, this picture is on a slider."
            image.parent += nodes.paragraph("", "", nodes.emphasis(text=caption))


class _ChartChecks(SphinxPostTransform):
    """The site prefers an output's Markdown to its HTML, but a check's Markdown is for print."""

    default_priority = 3  # just before MyST-NB chooses
    formats = ("html",)

    def run(self, **_: Any) -> None:
        for raw in list(self.document.findall(nodes.raw)):
            if raw.astext().startswith('<div class="olp-check') and "mime_type" in raw.parent:
                html_form = raw.parent
                all_forms = html_form.parent
                all_forms[:] = [html_form]


def _write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    site = site_address()
    colab = Path(app.outdir).with_name("colab")
    shutil.rmtree(colab, ignore_errors=True)
    for path in notebooks():
        name = path.relative_to(ROOT)
        notebook = _chapter(app, name.with_suffix("").as_posix()) or nbformat.read(path, 4)
        save(for_download(notebook, path, site), Path(app.outdir, "_sources", name))
        if site:
            save(for_colab(notebook, path, site), colab / name)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("source-read", _read)
    app.connect("doctree-read", _describe_pictures)
    app.add_post_transform(_ChartChecks)
    app.connect("build-finished", _write_downloads)
    return {"parallel_read_safe": True}
