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
from tools.extensions.boxes import is_check


def _chapter(app: Sphinx, docname: str) -> NotebookNode | None:
    """A page's notebook, or None if the page is not a chapter.

    Under `make book` it is freshly executed, and otherwise as stored.
    """
    path = Path(app.env.doc2path(docname))
    if path.suffix != ".ipynb" or path.parent == HANDOUTS:
        return None
    if executed := os.environ.get("OLP_EXECUTED"):
        path = Path(executed, f"{docname}.ipynb")
    notebook = nbformat.read(path, as_version=4)
    tidy(notebook)
    return notebook


def _join_hidden_cells(notebook: NotebookNode) -> None:
    """Make one fold of neighbouring `hide-cell` cells, such as the imports and `EFFORT`."""
    cells: list[NotebookNode] = []
    for cell in notebook.cells:
        if cells and _is_hidden_code(cells[-1]) and _is_hidden_code(cell):
            cells[-1].source += f"\n\n{cell.source}"
            cells[-1].outputs += cell.outputs
        else:
            cells.append(cell)
    notebook.cells = cells


def _is_hidden_code(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and "hide-cell" in tags(cell)


def _pair_boxes_with_listings(notebook: NotebookNode) -> None:
    """Put a `div` around each cell that is tagged `beside` and the cell after it.

    A style sheet could not find the pair, since MyST-NB drops the tags of a Markdown cell.
    """
    cells = notebook.cells
    for index in reversed(range(len(cells))):  # Backwards, since inserting moves the later cells.
        if "beside" in tags(cells[index]):
            # The theme moves the page's contents out of the way of what is `full-width`.
            cells[index].source = f'<div class="beside full-width">\n\n{cells[index].source}'
            after_the_pair = index + 2
            cells.insert(after_the_pair, nbformat.v4.new_markdown_cell("</div>"))


def _prepare_chapter(app: Sphinx, docname: str, source: list[str]) -> None:
    """Replace the text that Sphinx has just read, which it passes in a list of one."""
    notebook = _chapter(app, docname)
    if notebook is None:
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


class _ShowChecksAsCharts(SphinxPostTransform):
    """Keep only the HTML of a check's output. MyST-NB would choose its Markdown, made for print."""

    default_priority = 3  # just before MyST-NB chooses
    formats = ("html",)

    def run(self, **_: Any) -> None:
        for raw in list(self.document.findall(nodes.raw)):
            if is_check(raw) and "mime_type" in raw.parent:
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
        docname = name.with_suffix("").as_posix()
        notebook = _chapter(app, docname)
        if notebook is None:  # A handout.
            notebook = nbformat.read(path, as_version=4)
        save(for_download(notebook, path, site), Path(app.outdir, "_sources", name))
        if site:
            save(for_colab(notebook, path, site), colab / name)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("source-read", _prepare_chapter)
    app.connect("doctree-read", _describe_pictures)
    app.add_post_transform(_ShowChecksAsCharts)
    app.connect("build-finished", _write_downloads)
    return {"parallel_read_safe": True}
