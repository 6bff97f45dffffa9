"""The files of the built site."""

import json
import re
import zipfile
from functools import cache
from importlib import import_module
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup

from olp import proofs
from tests.classroom.leaks import leaks, leaks_in_folder
from tests.site.visitor import PAGES
from tools import wheel
from tools.contents import HANDOUTS, ROOT, chapters, notebooks
from tools.execute import WIDGET_VIEW, code_cells

pytestmark = pytest.mark.slow


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@cache
def anchors(path):
    return {element["id"] for element in parsed(path)(id=True)}


@pytest.mark.parametrize("page", PAGES)
def test_page_is_light_and_described_and_its_links_lead_somewhere(site, page):
    path = site / page
    assert path.stat().st_size <= 3_000_000
    for image in parsed(path).select("article img"):
        assert " " in image["alt"], "alternative text should be words, not a file name"
    assert parsed(path).select("button i.theme-switch") and not parsed(path).select("i[title]")
    for link in parsed(path).select("a[href]"):
        url = urlsplit(link["href"])
        if not url.scheme:
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            assert target.is_file() and target.is_relative_to(site), link["href"]
            assert not url.fragment or unquote(url.fragment) in anchors(target), link["href"]


@pytest.mark.parametrize("page", PAGES)
def test_each_mention_of_a_statement_links_to_it(site, page):
    mention = re.compile(
        r"\b(Lemma|Theorem|Claim|Corollary|Proposition|Assumption)\s(\d+)\b(?!\.\d)"
    )
    for text in parsed(site / page).article.find_all(string=mention):
        if not text.find_parent(["pre", "code", "h1", "h2", "h3", "h4", "script", "summary"]):
            assert text.find_parent("a"), text


@pytest.mark.parametrize("page", [page for page in PAGES if page.startswith("notebooks/")])
def test_each_box_leads_to_its_proof_its_check_and_its_statement_in_coq(site, page):
    for box in parsed(site / page).select("article div.theorem"):
        heading = box.find_parent("section")["id"]
        links = {link.text: link["href"] for link in box.select(".box-links a")}
        mark = box.select_one("details.formal > summary")
        if mark and mark.text == "Proved in Coq":
            assert "Proof" in links, heading
        if heading in proofs.STATEMENTS:
            assert links.get("Check") == f"#check-of-{heading}"
            assert mark, heading


def test_the_proof_map_leads_to_each_statements_own_check(site):
    links = parsed(site / "book/proof-map.html").find_all("a", string="check")
    wanted = [f"check-of-{name}" for name in proofs.STATEMENTS + proofs.BEYOND_THE_PAPER]
    assert sorted(urlsplit(link["href"]).fragment for link in links) == sorted(wanted)


def test_the_table_from_the_paper_reaches_every_statement(site):
    links = parsed(site / "book/paper-map.html").select("article table a")
    counts = {"lemma": 11, "theorem": 3, "assumption": 3}
    counts |= dict.fromkeys(["proposition", "claim", "corollary", "definition"], 1)
    wanted = {f"{kind}-{i + 1}" for kind, count in counts.items() for i in range(count)}
    assert wanted <= {urlsplit(link["href"]).fragment for link in links}


@pytest.mark.parametrize("page", [page for page in PAGES if page.startswith("book/reference")])
def test_the_reference_has_every_public_function_and_class(site, page):
    package = import_module("olp" if page == "book/reference.html" else f"olp.{Path(page).stem}")
    public = [name for name in package.__all__ if callable(getattr(package, name))]
    assert {f"{package.__name__}.{name}" for name in public} <= anchors(site / page)


def code(notebook):
    return [cell.source for cell in code_cells(notebook)]


@pytest.mark.parametrize("path", notebooks(), ids=lambda path: path.stem)
def test_a_download_has_the_same_code_and_needs_only_the_sites_wheel(site, path):
    download = nbformat.read(site / "_sources" / path.relative_to(ROOT), 4)
    colab = nbformat.read(site.parent / "colab" / path.relative_to(ROOT), 4)
    address = f"https://example.org/name/{wheel.NAME}"
    assert (site / wheel.NAME).is_file()
    assert f"`%pip install {address}`" in download.cells[0].source
    assert code(download) == code(nbformat.read(path, 4))
    assert code(colab) == [f"%pip install --quiet {address}", *code(download)]
    assert WIDGET_VIEW not in json.dumps(download)
    prose = "\n".join(cell.source for cell in download.cells if cell.cell_type == "markdown")
    assert re.findall(r"\]\((?!https?:|#)[\w./-]+\.[a-z]+[^)]*\)|```\{|\{[a-z]+\}`", prose) == []


@pytest.mark.parametrize("path", [*notebooks(), ROOT / "book/verdicts.md"], ids=lambda p: p.stem)
def test_a_page_opens_with_a_link_to_its_copy_in_the_browser(site, path):
    line = parsed(site / path.relative_to(ROOT).with_suffix(".html")).article.h1.find_next("p")
    name = "rerun.ipynb" if path.stem in ("welcome", "verdicts") else path.name
    assert line.a.text == "Run in your browser"
    assert line.a["href"].endswith(f"/live/notebooks/index.html?path={name}")
    assert re.search(r"about \d+\sMB", line.text)
    assert (site / "live/files" / name).is_file()


@pytest.mark.parametrize("page", PAGES)
def test_a_page_says_who_wrote_the_proofs(site, page):
    footer = " ".join(parsed(site / page).select_one(".extra_footer").text.split())
    assert "model-written" in footer and "not been peer reviewed" in footer


def test_the_welcome_page_leads_to_the_first_chapter(site):
    page = parsed(site / "book/welcome.html")
    assert page.select_one("a.right-next")["href"] == "../notebooks/problem.html"
    assert "model-written" in page.article.text


@pytest.mark.parametrize("path", chapters(), ids=lambda path: path.stem)
def test_each_machine_checked_formula_has_its_mark(site, path):
    prose = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown"]
    claims = re.findall(r"<!-- algebra: (\S+) -->", "".join(prose))
    page = parsed(site / path.relative_to(ROOT).with_suffix(".html"))
    marks = page.find_all("a", attrs={"aria-label": "Algebra checked by machine"})
    assert [mark["href"].partition("#")[2] for mark in marks] == [
        claim.replace(".", "-") for claim in claims
    ]


def test_the_buttons_take_their_address_from_the_environment(site):
    links = {link["href"] for link in parsed(site / "notebooks/problem.html").select("a[href]")}
    assert "https://github.com/owner/name" in links
    binder = "https://mybinder.org/v2/gh/owner/name/trunk?urlpath=lab/tree/notebooks/problem.ipynb"
    assert binder in links
    colab = "https://colab.research.google.com/github/owner/name/blob/for-colab"
    assert f"{colab}/notebooks/problem.ipynb" in links


def test_no_master_is_in_the_site(site):
    index = (site / "searchindex.js").read_text(encoding="utf-8")
    assert "notebooks/assignments" not in index and "notebooks/quizzes" not in index
    assert list(site.glob("**/notebooks/assignments")) == list(site.glob("**/quizzes")) == []
    assert leaks_in_folder(site.parent / "colab") == leaks_in_folder(site) == []
    with zipfile.ZipFile(site / wheel.NAME) as packed:
        assert leaks("".join(packed.read(name).decode() for name in packed.namelist())) == []
    handouts = list(HANDOUTS.glob("*.ipynb"))
    assert handouts
    for handout in handouts:
        for copy in [
            site / "_sources" / handout.relative_to(ROOT),
            site / "live/files" / handout.name,
        ]:
            assert code(nbformat.read(copy, 4)) == code(nbformat.read(handout, 4))
