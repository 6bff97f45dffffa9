"""What the build does to a notebook that leaves the book."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tools import wheel
from tools.contents import HANDOUTS, ROOT
from tools.copies import for_browser, for_download, standalone
from tools.execute import BuildFailed

CHAPTER = ROOT / "notebooks" / "chapter.ipynb"


def notebook(*cells, **olp):
    kernel = {"name": "python3", "display_name": "Python 3"}
    return new_notebook(cells=list(cells), metadata={"kernelspec": kernel, "olp": olp})


def effort_cell(source="EFFORT = 1  # 1 is the book's"):
    return new_code_cell(source, metadata={"tags": ["effort"]})


def test_a_downloads_links_lead_to_the_site_or_become_text():
    text = (
        "[the\nrule](prices.ipynb#ties), [all](../book/errata.md), [it](https://example.org/a.md)"
    )
    assert standalone(text, None) == "the\nrule, all, [it](https://example.org/a.md)"
    assert standalone(text, "https://example.org/b/notebooks/hotel.html") == (
        "[the\nrule](https://example.org/b/notebooks/prices.html#ties), "
        "[all](https://example.org/b/book/errata.html), [it](https://example.org/a.md)"
    )
    assert standalone("[file](../olp/paper.py)", "book/code.html") == "[file](book/code.html)"


@pytest.mark.parametrize("site", ["", "https://example.org/b/"])
@pytest.mark.parametrize("copy", [for_download, for_browser])
def test_a_copy_says_how_to_get_olp_whether_or_not_the_site_has_an_address(copy, site):
    stored = notebook(new_code_cell("import olp"))
    note, code = copy(stored, CHAPTER, site).cells
    assert f"`%pip install {site}{wheel.NAME}`" in note.source
    assert "Do not run `pip install olp`" in note.source
    assert code == stored.cells[0]


def test_the_browsers_copy_has_less_effort_and_says_so():
    ran = new_code_cell("EFFORT = 1", execution_count=2, outputs=[new_output("stream", text="1")])
    stored = notebook(effort_cell(), ran, browser_effort=0.25)
    copy = for_browser(stored, CHAPTER, "")
    nbformat.validate(copy)
    note, effort, other = copy.cells
    assert "`EFFORT = 0.25`" in note.source
    assert effort.source == "EFFORT = 0.25  # 1 is the book's"
    assert (other.source, other.outputs, other.execution_count) == ("EFFORT = 1", [], None)
    assert stored.cells[0].source.startswith("EFFORT = 1 ")


@pytest.mark.parametrize(
    "stored",
    [
        notebook(effort_cell()),
        notebook(new_code_cell("EFFORT = 1"), browser_effort=0.5),
        notebook(effort_cell("EFFORT = 10"), browser_effort=0.5),
        notebook(effort_cell("EFFORT = 1.5"), browser_effort=0.5),
        notebook(effort_cell(), effort_cell(), browser_effort=0.5),
    ],
)
def test_half_of_the_effort_setting_fails_the_build(stored):
    with pytest.raises(BuildFailed, match="chapter.ipynb needs both or neither"):
        for_browser(stored, CHAPTER, "")


def test_the_browsers_copy_of_a_handout_says_where_the_work_is_kept():
    stored = notebook(new_markdown_cell("[a](../../notebooks/prices.ipynb#ties)"))
    note, text = for_browser(stored, HANDOUTS / "1-prices.ipynb", "").cells
    assert "saved in this browser" in note.source and "File → Download" in note.source
    assert text.source == "[a](notebooks/prices.html#ties)"
