"""A notebook as it leaves the book: downloaded, opened in Colab, or run in the browser."""

import copy
import re
from pathlib import Path
from urllib.parse import urljoin

from nbformat import NotebookNode, v4

from tools import wheel
from tools.contents import HANDOUTS, ROOT
from tools.execute import BuildFailed, browser_effort, code_cells, tags

# A Markdown link to a file. The groups are its text, the path, the suffix, and perhaps an anchor.
_PAGE_LINK = re.compile(r"\[([^\[\]]+)\]\(([\w./-]+)\.(ipynb|md|py)(#[^)\s]*)?\)")
_FULL_EFFORT = re.compile(r"^EFFORT = 1(?= *(#|$))", re.MULTILINE)
_FNV_OFFSET_BASIS = 0xCBF29CE484222325
_FNV_PRIME = 0x100000001B3

_NEEDS_OLP = """\
> This notebook needs the book's package, `olp`. **Do not run `pip install olp`:** that name on \
the Python Package Index belongs to an unrelated project. {how}"""
_FROM_SITE = """\
In Jupyter or Colab, run this line in a new cell:
>
> `%pip install {site}{wheel}`"""
_FROM_FILE = """\
Get the file `{wheel}` from the book's page *Installing olp*, or from your instructor. Put it \
beside this notebook, and run this line in a new cell:
>
> `%pip install {wheel}`"""
_RUN = """\
> This copy runs on your own computer, inside the browser. Choose **Run → Run All Cells**, then \
change anything and run it again. Your changes are saved in this browser, which \
[may clear them](book/browser.html#your-work). To get the book's version again, delete yours under \
**File → Open**. [Back to the book]({page})."""
_LESS_EFFORT = """\
> To finish in a few minutes, it sets `EFFORT = {effort}` below, so its numbers are rougher than \
those that the text quotes. `EFFORT = 1` repeats the book's experiments in full."""
_HAND_IN = """\
> **Your work is saved in this browser, on this computer, and nowhere else.** A browser \
[may clear it](book/browser.html#your-work): Safari does after seven days without a visit. So \
choose **File → Download** whenever you stop. To go on from that copy, here or on another \
computer, upload it under **File → Open**.
>
> **To hand it in,** choose **File → Download**, and send the file that you get. \
[Back to the book]({page})."""
_FOLDED = """\
<details><summary>To run a downloaded copy in Jupyter or Colab</summary>

{text}

</details>"""


def standalone(markdown: str, page_url: str | None) -> str:
    """Rewrite the links to the book's files, so that the text can be read away from them.

    ``page_url`` is the address of the page that the text is from. With it, each link leads to the
    site. Without it, only the link's text is kept.
    """

    def replace(link: re.Match[str]) -> str:
        text, page, suffix, anchor = link.groups("")
        if not page_url:
            return text
        if suffix == "py":
            # Sphinx chooses a download's address, so the link leads to the page that offers it.
            return f"[{text}]({page_url})"
        return f"[{text}]({urljoin(page_url, page)}.html{anchor})"

    return _PAGE_LINK.sub(replace, markdown)


def for_download(notebook: NotebookNode, path: Path, site: str) -> NotebookNode:
    """A copy that says how to get `olp`. ``site`` is as `tools.contents.site_address` gives it."""
    page_url = site + _page(path) if site else None
    notebook = _copy_with_links(notebook, page_url)
    _put_first(notebook, v4.new_markdown_cell(_how_to_get_olp(site)))
    return notebook


def for_colab(notebook: NotebookNode, path: Path, site: str) -> NotebookNode:
    """A copy that begins by installing the site's wheel."""
    notebook = _copy_with_links(notebook, site + _page(path))
    _put_first(notebook, v4.new_code_cell(f"%pip install --quiet {site}{wheel.NAME}"))
    return notebook


def for_browser(notebook: NotebookNode, path: Path, site: str) -> NotebookNode:
    """A copy for JupyterLite, with no outputs, the browser's `EFFORT`, and its edition.

    Its links are paths from the top of the site. In the browser, live/web/links.js completes them.
    """
    notebook = _copy_with_links(notebook, _page(path))
    for cell in code_cells(notebook):
        cell.update(outputs=[], execution_count=None)
    effort = _checked_effort(notebook, path.name)
    for cell in _effort_cells(notebook):
        cell.source = _FULL_EFFORT.sub(f"EFFORT = {effort}", cell.source)
    _put_first(notebook, v4.new_markdown_cell(_note_for_browser(path, effort, site)))
    notebook.metadata.kernelspec.update(name="python", display_name="Python (Pyodide)")
    notebook.metadata.olp_edition = edition(notebook)
    return notebook


def edition(notebook: NotebookNode) -> str:
    """The 64-bit FNV-1a hash of a notebook's text, as live/web/text.js computes it."""
    text = "".join(f"{cell.cell_type}\0{cell.source}\0" for cell in notebook.cells if cell.source)
    digest = _FNV_OFFSET_BASIS
    for byte in text.encode():
        digest ^= byte
        digest = (digest * _FNV_PRIME) % 2**64
    return f"{digest:x}"


def _how_to_get_olp(site: str) -> str:
    how = _FROM_SITE if site else _FROM_FILE
    return _NEEDS_OLP.format(how=how.format(site=site, wheel=wheel.NAME))


def _note_for_browser(path: Path, effort: float, site: str) -> str:
    template = _HAND_IN if path.parent == HANDOUTS else _RUN
    note = template.format(page=_page(path))
    if effort < 1:
        note += "\n>\n" + _LESS_EFFORT.format(effort=effort)
    return note + "\n\n" + _FOLDED.format(text=_how_to_get_olp(site))


def _effort_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in code_cells(notebook) if "effort" in tags(cell)]


def _checked_effort(notebook: NotebookNode, name: str) -> float:
    """The value of EFFORT that a notebook asks for in the browser, which is 1 if it has none."""
    effort = browser_effort(notebook)
    cells = _effort_cells(notebook)
    if effort is None and not cells:
        return 1
    has_one_line_to_change = len(cells) == 1 and _FULL_EFFORT.search(cells[0].source)
    if effort is None or not has_one_line_to_change:
        raise BuildFailed(
            f"{name} needs both or neither of these: olp.browser_effort in its metadata, "
            "and one cell tagged `effort` that has the line `EFFORT = 1`."
        )
    return effort


def _page(path: Path) -> str:
    return path.relative_to(ROOT).with_suffix(".html").as_posix()


def _copy_with_links(notebook: NotebookNode, page_url: str | None) -> NotebookNode:
    notebook = copy.deepcopy(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = standalone(cell.source, page_url)
    return notebook


def _put_first(notebook: NotebookNode, cell: NotebookNode) -> None:
    """Put a cell at the very top, with an id that is the same in every build."""
    cell.id = "from-the-site"
    if notebook.nbformat_minor < 5:  # Cells had no ids then.
        del cell["id"]
    notebook.cells.insert(0, cell)
