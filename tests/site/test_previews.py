"""A cited statement's box, shown where it is cited."""

import pytest

from tests.site.accessibility import serious_faults
from tests.site.visitor import PHONE, visit
from tools.extensions.previews import previews_in

LEMMA = "article a[href$='learning-as-you-go.html#lemma-5']"
CITING = "book/teaching.html"


def in_browser(test):
    return pytest.mark.slow(pytest.mark.browser(test))


def shown(tab):
    """The preview, which must be typeset and wholly on the screen."""
    preview = tab.get_by_role("tooltip")
    preview.locator("mjx-container").first.wait_for()
    assert "\\" not in preview.inner_text()
    box, screen = preview.bounding_box(), tab.viewport_size
    assert 0 <= box["x"] <= screen["width"] - box["width"]
    assert 0 <= box["y"] <= screen["height"] - box["height"]
    return preview


def test_a_box_is_kept_under_its_own_section_without_its_links():
    body = """<section id="a"><h1><span class="section-number">3. </span>Prices</h1>
        <section id="b"><h2>The rule<a class="headerlink" href="#b">#</a></h2><p>Words</p>
        <div class="algorithm"><p id="c"><strong>OLA.</strong> By <a href="#a">this</a></p></div>
        </section></section>"""
    box = '<div class="algorithm"><p><strong>OLA.</strong> By this</p></div>'
    entry = {"kind": "box", "heading": "The rule", "chapter": "Prices", "name": "ola", "box": box}
    assert previews_in(body, "notebooks/x") == {"notebooks/x.html#b": [entry]}


@in_browser
def test_pointing_shows_a_box_until_the_pointer_leaves_it(desk, address):
    faults = visit(desk, address, CITING)
    desk.locator(LEMMA).first.hover()
    preview = shown(desk)
    assert preview.inner_text().startswith("Lemma 5")
    preview.hover()
    desk.wait_for_timeout(400)
    assert preview.is_visible()
    desk.mouse.move(0, 0)
    preview.wait_for(state="detached")
    assert faults() == []
    desk.locator(LEMMA).first.click()
    desk.wait_for_url("**/learning-as-you-go.html#lemma-5", wait_until="commit")


@in_browser
def test_a_page_without_mathematics_of_its_own_typesets_a_box_from_disk(desk, site):
    faults = visit(desk, f"{site.as_uri()}/", "book/cluster.html")
    assert desk.evaluate("typeof MathJax") == "undefined"
    link = '<a id="cited" href="../notebooks/prices.html#lemma-1">Lemma 1</a>'
    desk.locator("article h1").evaluate("(h1, a) => h1.insertAdjacentHTML('afterend', a)", link)
    desk.focus("#cited")
    shown(desk)
    assert faults() == []


@in_browser
def test_the_keyboard_shows_scrolls_and_dismisses_a_box(desk, served):
    visit(desk, served, CITING)
    link = desk.locator(LEMMA).first
    link.focus()
    preview = shown(desk)
    assert link.get_attribute("aria-describedby") == preview.get_attribute("id")
    desk.keyboard.press("Escape")
    assert preview.count() == 0 and link.evaluate("a => a === document.activeElement")
    desk.set_viewport_size({"width": 1280, "height": 300})
    desk.keyboard.press("Tab")  # To Lemma 6.
    assert shown(desk).inner_text().startswith("Lemma 6")
    desk.keyboard.press("ArrowDown")
    assert preview.evaluate("preview => preview.lastChild.scrollTop") > 0
    desk.set_viewport_size({"width": 1280, "height": 1200})
    assert serious_faults(desk) == []


@in_browser
def test_a_first_tap_shows_a_box_and_a_second_follows_the_link(browser, served):
    with browser.new_context(viewport=PHONE, has_touch=True, is_mobile=True) as context:
        visit(tab := context.new_page(), served, CITING)
        link = tab.locator(LEMMA).first
        link.tap()
        preview = shown(tab)
        assert tab.url.endswith(CITING)
        tab.touchscreen.tap(2, 400)
        assert preview.count() == 0
        link.tap()
        shown(tab)
        link.tap()
        tab.wait_for_url("**/learning-as-you-go.html#lemma-5", wait_until="commit")


@in_browser
@pytest.mark.parametrize(
    ("page", "link", "kind"),
    [
        ("book/proof-map.html", "svg a[href$='#theorem-1']", "theorem"),
        ("notebooks/learning-as-you-go.html", "a[href='#the-algorithm']", "algorithm"),
        ("notebooks/many-options.html", "a:has-text('gap identity')", "equation"),
    ],
)
def test_a_link_in_a_picture_or_to_a_named_box_has_a_preview(desk, served, page, link, kind):
    visit(desk, served, page)
    desk.locator(f"article {link}:not(.headerlink):visible").first.hover()
    assert shown(desk).locator(f".{kind}").count() == 1
