"""What readers have linked to, downloaded or saved stays where they left it."""

import re
import zipfile
from pathlib import Path

import pytest

from tests.site.reader import serving
from tests.site.visitor import visit
from tools import wheel
from tools.contents import ROOT
from tools.extensions.addresses import MOVED, with_old_anchors

LINES = Path(__file__).with_name("published.txt").read_text(encoding="utf-8").splitlines()
PUBLISHED = {page: anchors for page, *anchors in map(str.split, LINES[1:])}


def anchors(site, page):
    return set(re.findall(r' id="([^"]+)"', (site / f"{page}.html").read_text(encoding="utf-8")))


@pytest.mark.slow
def test_every_published_page_and_section_is_still_there(site):
    lost = {page: set(old) - anchors(site, page) for page, old in PUBLISHED.items()}
    advice = "say in tools/extensions/moved.toml where these have gone"
    assert {page: old for page, old in lost.items() if old} == {}, advice
    for page, moved in MOVED.items():
        for other, _, anchor in (new.partition("#") for new in moved.values()):
            assert anchor in anchors(site, other or page) | {""}, (page, other, anchor)


@pytest.mark.browser
def test_an_old_anchor_leads_to_its_section_on_this_page_or_another(tab, tmp_path):
    body = '<p style="height: 5000px"></p><section id="new"><h2>New</h2></section>'
    body = with_old_anchors(body, "a/page", {"old": "#new", "gone": "b/other#there"})
    script = (ROOT / "book" / "_static" / "addresses.js").read_text(encoding="utf-8")
    (tmp_path / "a").mkdir()
    (tmp_path / "a/addresses.js").write_text(script, encoding="utf-8")
    (tmp_path / "a/page.html").write_text(f'<script src="addresses.js"></script>{body}')
    (tmp_path / "b").mkdir()
    (tmp_path / "b/other.html").write_text('<h2 id="there">There</h2>')
    with serving(tmp_path) as address:
        tab.goto(f"{address}a/page.html#old")
        assert tab.evaluate("document.querySelector(':target').parentNode.id") == "new"
        tab.goto(f"{address}a/page.html?again#gone", wait_until="commit")
        tab.wait_for_url(f"{address}b/other.html#there")


@pytest.mark.slow
def test_an_old_download_still_finds_a_wheel_at_the_address_that_it_names(site):
    with zipfile.ZipFile(site / "olp_book-0.1.0-py3-none-any.whl") as old:
        assert b"\nVersion: 0.1.0\n" in old.read("olp_book-0.1.0.dist-info/METADATA")
        with zipfile.ZipFile(site / wheel.NAME) as new:
            package = [name for name in new.namelist() if name.startswith("olp/")]
            assert [old.read(name) for name in package] == [new.read(name) for name in package]


@pytest.mark.slow
@pytest.mark.browser
def test_the_page_on_installing_names_the_wheel_wherever_the_site_is(tab, site, served):
    published = "https://example.org/name/"
    page = (site / "book/install.html").read_text(encoding="utf-8")
    assert published + wheel.NAME in page
    unpublished = page.replace(published + wheel.NAME, f"SITE/{wheel.NAME}")
    tab.route("**/install.html", lambda r: r.fulfill(body=unpublished, content_type="text/html"))
    visit(tab, served, "book/install.html")
    assert tab.inner_text("article pre").strip() == f'pip install "{served}{wheel.NAME}"'


@pytest.mark.slow
def test_every_notebook_that_ran_in_the_browser_keeps_its_name(site):
    names = {Path(page).name for page in PUBLISHED if re.match("notebooks|book/assign", page)}
    assert names <= {path.stem for path in (site / "live/files").iterdir()}
