"""Every page in a browser: on a phone, on paper, on a desk and by keyboard."""

import re
from pathlib import Path

import pytest

from tests.site.accessibility import serious_faults
from tests.site.visitor import PAGES, PHONE, faults_of, open_folds, printing, settle, visit
from tools import formal
from tools.contents import chapters

pytestmark = [pytest.mark.slow, pytest.mark.browser]

OPEN_FOLDS = "article details[open]"


def move_sliders(tab):
    for slider in tab.locator(".olp-slider").all():
        seen = []
        for key in ["Home", "ArrowRight", "End"]:
            slider.locator("input").press(key)
            picture, value = slider.locator("img:visible"), slider.locator("b").inner_text()
            assert picture.get_attribute("alt").endswith(f"= {value})")
            seen.append(hash(picture.get_attribute("src")))
        assert seen[0] not in seen[1:]


@pytest.mark.parametrize("page", PAGES)
def test_a_page_from_disk_is_whole_on_paper_and_on_a_phone(tab, site, page):
    tab.emulate_media(color_scheme="dark")
    errors = visit(tab, f"{site.as_uri()}/", page)
    open_before = tab.locator(OPEN_FOLDS).count()
    with printing(tab):
        faults = faults_of(tab, "paper")
    assert tab.locator(OPEN_FOLDS).count() == open_before
    assert tab.locator("html").get_attribute("data-theme") == "dark"

    open_folds(tab)
    faults |= faults_of(tab, "content") | faults_of(tab, "layout")
    assert faults == {}
    move_sliders(tab)
    assert errors() == []


def test_faults_on_a_phone_and_on_paper_are_found(tab, served):
    visit(tab, served, "notebooks/prices.html")
    style = """.theorem .math mjx-math { padding-right: 900px }
        .scrolls::before { content: none !important }
        .olp-check { display: none }"""
    tab.add_style_tag(content=style)
    tab.evaluate("olpFit()")
    assert {"boxes that scroll", "cut off with no way to the rest"} <= set(faults_of(tab, "layout"))
    with printing(tab):
        assert {"cut off on paper", "left off the paper"} <= set(faults_of(tab, "paper"))


def test_a_phone_opens_the_menu_and_the_keyboard_scrolls_the_proof_map(tab, served):
    visit(tab, served, "book/proof-map.html")
    settle(tab)
    picture = tab.locator(".scrolls:has(svg)")
    picture.press("ArrowRight")
    tab.wait_for_function("picture => picture.scrollLeft > 0", arg=picture.element_handle())
    tab.locator("button.primary-toggle:visible").click()
    tab.locator(".bd-docs-nav a", has_text="Bibliography").click(trial=True)


def swipe(tab, figure, right, down):
    """Put a finger on the figure, to the right of its middle, and move it by so many pixels."""
    figure.evaluate("figure => figure.scrollIntoView({block: 'center', behavior: 'instant'})")
    box = figure.bounding_box()
    x, y = box["x"] + 0.7 * box["width"], box["y"] + 0.4 * box["height"]
    touchscreen = tab.context.new_cdp_session(tab)

    def send(kind, *fingers):
        touchscreen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": list(fingers)})

    send("touchStart", {"x": x, "y": y})
    for part in [0.05, 0.1, 0.3, 0.6, 1]:
        send("touchMove", {"x": x + part * right, "y": y + part * down})
    tab.wait_for_timeout(200)  # A finger that leaves at speed flings the page.
    send("touchEnd")
    settle(tab)
    return box["y"] - figure.bounding_box()["y"]


def test_a_finger_that_scrolls_leaves_the_prices_and_one_that_drags_moves_them(browser, served):
    with browser.new_context(viewport=PHONE, has_touch=True, is_mobile=True) as context:
        tab = context.new_page()
        visit(tab, served, "notebooks/prices.html")
        sliders = tab.locator("olp-prices input")

        def prices():
            return sliders.evaluate_all("all => all.map(slider => slider.value)")

        figures = tab.locator("olp-prices svg").all()
        assert len(figures) == 4
        for figure in figures:
            before = prices()
            assert swipe(tab, figure, right=8, down=-120) > 50
            assert prices() == before
            assert swipe(tab, figure, right=-60 if figure in figures[::2] else 50, down=4) == 0
            assert prices() != before
        before = prices()
        figures[-1].tap(position={"x": 80, "y": 150})
        assert prices() != before


def test_a_box_shows_its_statement_in_coq_and_leads_to_its_proof_and_check(desk, served):
    visit(desk, served, "notebooks/learning-as-you-go.html")
    box = desk.locator("#theorem-1 > .theorem")
    listing = box.locator("pre.coq")
    assert not listing.is_visible()
    box.get_by_text("Proved in Coq").press("Enter")
    assert listing.inner_text() == formal.titled("Theorem 1").text

    box.get_by_role("link", name="Proof", exact=True).click()
    assert "proof of theorem 1" in desk.locator(":target > h2").inner_text().lower()
    box.get_by_role("link", name="Check", exact=True).click()
    assert "Check of Theorem 1" in desk.locator(":target + *").inner_text()

    name = listing.locator("a").first
    word = name.inner_text()
    name.click()
    desk.wait_for_url("**/formal-statements.html#*")
    assert desk.locator("pre.coq :target").inner_text() == word


@pytest.mark.parametrize("page", [*PAGES, "search.html?q=prices"])
def test_a_served_page_on_a_desk_has_no_serious_fault_of_accessibility(desk, served, page):
    faults = visit(desk, served, page)
    if page.startswith("search"):
        desk.get_by_text("Search finished").wait_for()
    else:
        open_folds(desk)
        assert faults_of(desk, "layout") == {}
    assert faults() == []
    assert serious_faults(desk) == []


def test_faults_of_accessibility_are_found_in_each_theme(desk, served):
    visit(desk, served, "book/cluster.html")
    desk.add_style_tag(content="[data-theme=dark] .highlight .mi { color: #333 !important }")
    desk.evaluate("document.querySelector('article').append(document.createElement('button'))")
    found = {fault[:2] for fault in serious_faults(desk)}
    assert found == {("light", "button-name"), ("dark", "color-contrast")}


def test_a_box_stands_beside_its_listing_on_a_desk_and_above_it_on_a_phone(desk, served):
    visit(desk, served, "notebooks/learning-once.html")
    box, code = (desk.locator(f".beside {part}").first for part in [".algorithm", "pre:visible"])
    left, right = box.bounding_box(), code.bounding_box()
    assert left["x"] + left["width"] <= right["x"] and abs(left["y"] - right["y"]) < 5
    assert code.evaluate("pre => pre.scrollWidth <= pre.clientWidth")
    desk.set_viewport_size(PHONE)
    above, below = box.bounding_box(), code.bounding_box()
    assert 0 <= below["y"] - above["y"] - above["height"] < 16


def test_the_front_door_shows_the_slider_and_the_three_ways_in_on_one_screen(desk, address):
    desk.set_viewport_size({"width": 1440, "height": 900})
    desk.goto(address + "index.html")
    desk.wait_for_url("**/welcome.html")
    for part in [".olp-slider", ".ways-in li:last-child strong"]:
        box = desk.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 900


def test_from_disk_the_link_says_how_to_serve_the_site(tab, address):
    visit(tab, address, "book/rerun.html")
    from_disk = address.startswith("file:")
    assert ("make serve" in tab.inner_text(".run-live")) == from_disk
    assert tab.get_by_role("link", name="Run in your browser").count() == (not from_disk)


def test_search_finds_a_lemma(tab, address):
    visit(tab, address, "search.html?q=Lemma+5")
    best = tab.locator("ul.search li").first
    assert best.locator("a").get_attribute("href") == "notebooks/learning-as-you-go.html#lemma-5"
    if not address.startswith("file:"):  # There, a page may not read another for an excerpt.
        best.locator("mjx-container").first.wait_for()
        assert "random order" in " ".join(best.inner_text().split())
        assert "\\" not in best.inner_text()
        assert best.locator("mjx-merror").count() == 0


def test_search_tells_one_numbered_statement_from_another(tab, served, site):
    def found(query):
        visit(tab, served, f"search.html?q={query}")
        tab.get_by_text(re.compile("Search finished|did not match")).wait_for()
        return tab.locator("ul.search li > a").evaluate_all("all => all.map(a => a.pathname)")

    assert found("Lemma+99") == []
    pages = found("Lemma+11")
    assert pages[0].endswith("/lower-bound.html")
    for page in pages:
        markup = (site.parent / page.lstrip("/")).read_text(encoding="utf-8")
        assert re.search(r"#lemma-11|Lemma\s11", markup), page


def test_search_finds_the_page_on_installing_and_not_the_link_on_every_chapter(tab, served):
    visit(tab, served, "search.html?q=install")
    tab.get_by_text("Search finished").wait_for()
    found = tab.locator("ul.search li > a").evaluate_all("all => all.map(a => a.pathname)")
    assert found[0].endswith("/book/install.html")
    silent = {path.stem for path in chapters() if "install" not in path.read_text("utf-8").lower()}
    assert len(silent) > 10 and not silent & {Path(page).stem for page in found}
