"""The lectures: their form, and every slide in a browser, from disk."""

import re
from itertools import pairwise
from pathlib import Path

import nbformat
import pytest

from tests.site.reader import serving
from tools.contents import ROOT
from tools.execute import BuildFailed
from tools.slides import LECTURES, add_slides, page
from tools.slides.chapters import Chapters
from tools.slides.deck import markup, read

each_deck = pytest.mark.parametrize("path", LECTURES, ids=lambda path: path.stem)
TURN_EVERY_SLIDE = Path(__file__).with_name("turn_every_slide.js").read_text(encoding="utf-8")
GIVE_THE_LECTURE = Path(__file__).with_name("give_the_lecture.js").read_text(encoding="utf-8")
# Words that answer a question in the notes of their slide, which is named by its title.
ANSWERS = {
    "The lowest ceiling is the dual program": "So the dual minimises",
    "The gap under the ceiling has two causes": "gap identity",
    "Proof, part 1: the rule never sells too much": "The rule accepts too",
    "At the guest house, eight requests set the prices": "the first 8",
    "Proof: bound the sample by weak duality": "Fix shadow prices",
    "Proof: underselling needs a bad event too": "It can be learned",
    "Where does the cube come from?": "two jobs",
    "Why the square root?": "equally safe",
}


@pytest.fixture(scope="module")
def decks(tmp_path_factory):
    site = tmp_path_factory.mktemp("slides")
    add_slides(site)
    return site / "lectures"


@pytest.fixture
def show(tab):
    def open_deck(path, query=""):
        tab.goto(path.as_uri() + query)
        tab.wait_for_function("Reveal.isReady?.()")
        return tab

    errors = []
    tab.set_viewport_size({"width": 1280, "height": 720})
    tab.on("pageerror", lambda error: errors.append(error))
    tab.on("requestfailed", lambda request: errors.append(request.url))
    yield open_deck
    assert errors == []


def deck_of(text, folder):
    (folder / "mine.md").write_text(text, encoding="utf-8")
    (folder / "mine.html").write_text(page(read(folder / "mine.md"), Chapters(ROOT)), "utf-8")
    return folder / "mine.html"


@each_deck
def test_a_deck_is_a_lecture_of_75_minutes(path):
    slides = read(path)
    assert 20 <= len(slides) <= 35 and sum(slide.minutes for slide in slides) == 75
    assert len({slide.title for slide in slides}) == len(slides)
    assert [slide.title for slide in slides if len(slide.notes.split()) < 12] == []
    assert [slide.title for slide in slides if "$" in slide.notes] == []  # Notes are not typeset.
    questions = [slide.body for slide in slides if slide.is_question]
    assert len(questions) >= 3
    assert all(body.count("- [x]") == 1 and body.count("- [ ]") >= 2 for body in questions)


@each_deck
def test_a_number_typed_on_a_slide_is_one_that_its_chapters_print(path):
    def numbers(text):
        return set(re.findall(r"\d+\.\d+|\d{3,}", re.sub(r"(?<=\d)(,|\{,\})(?=\d{3})", "", text)))

    chapters, slides = Chapters(ROOT), read(path)
    page(slides, chapters)
    printed = [
        output.get("text") or output.get("data", {}).get("text/plain", "")
        for cells in chapters.notebooks.values()
        for cell in cells
        for output in cell.get("outputs", [])
    ]
    known = numbers(" ".join([*printed, *map(chapters.prose, chapters.notebooks)]))
    # A question may make up its own numbers.
    typed = "\n".join(f"{slide.title}\n{slide.body}" for slide in slides if not slide.is_question)
    assert numbers(re.sub("(?m)^@.*", "", typed)) - known == set()


@each_deck
def test_a_deck_uses_the_books_words(path):
    text = re.sub("(?m)^@formula.*", "", path.read_text(encoding="utf-8"))
    retired = r"\b(?:bill|loan|dear|busy|paces?|overdraws?|(?:imagined|real) sale)\b"
    assert re.findall(retired, text, re.IGNORECASE) == []


def test_each_listed_answer_is_on_its_slide():
    bodies = {slide.title: slide.body for path in LECTURES for slide in read(path)}
    assert [title for title, answer in ANSWERS.items() if answer not in bodies[title]] == []


@pytest.mark.browser
@each_deck
def test_every_slide_holds_back_its_answers_keeps_the_focus_and_fits(show, decks, path):
    tab = show(decks / f"{path.stem}.html")
    assert tab.evaluate(GIVE_THE_LECTURE, ANSWERS) == []
    assert tab.evaluate(TURN_EVERY_SLIDE) == []
    for index, slide in enumerate(read(path)):
        if "@show" in slide.body or "@address" in slide.body:
            check_the_controls_with_real_keys(tab, index)


def check_the_controls_with_real_keys(tab, index):
    """Tab reaches each control of a slide, and Escape, Space or Page Down leaves each input."""
    go_to_its_last_step = "index => Reveal.slide(index, 0, 99)"
    where = "Reveal.getIndices().h"
    tab.evaluate(go_to_its_last_step, index)
    controls = tab.locator("section.present :is(a, button, input):visible").all()
    for control, following in pairwise(controls):
        control.press("Tab")
        assert following.evaluate("control => control === document.activeElement")
    for field in tab.locator("section.present input").element_handles():
        before = field.input_value()
        field.press("ArrowUp")
        assert field.input_value() != before and tab.evaluate(where) == index
        field.press("Escape")
        assert tab.evaluate("document.activeElement === document.body && !Reveal.isOverview()")
        for key in ("Space", "PageDown"):
            field.press(key)
            assert tab.evaluate(where) == index + 1
            assert tab.evaluate("document.activeElement === document.body")
            tab.evaluate(go_to_its_last_step, index)


@pytest.mark.browser
def test_a_slide_that_gives_its_answer_away_is_noticed(show, decks):
    bodies = {"below": "Why?\n\nBecause.", "beside": "Why? Because.", "listed": "It is 7."}
    bodies |= {"paused": "Why?\n@pause\nBecause.", "inline": "Why? @pause Because."}
    text = "".join(f"## {name}\n\n{body}\n@notes 1\n" for name, body in bodies.items())
    faults = show(deck_of(text, decks)).evaluate(GIVE_THE_LECTURE, {"listed": "7"})
    assert [re.search(r"\w+(?=:)", fault)[0] for fault in faults] == list(bodies)[:3]


@pytest.mark.browser
def test_the_offers_can_be_read_from_the_back(show, decks):
    for cell in ("drag-one-price", "drag-two-prices"):
        tab = show(deck_of(f"## Drag\n@show prices {cell}\n@notes 1\n", decks))
        sizes = tab.locator("svg.offers text").evaluate_all(
            "all => all.map(t => parseFloat(getComputedStyle(t).fontSize) * t.getScreenCTM().a)"
        )
        assert min(sizes) >= 22


@pytest.mark.browser
def test_the_first_slide_has_an_address_to_type(tab, decks, monkeypatch):
    text = "# Hello\n@address\n@notes 1\n"
    monkeypatch.setenv("SITE_URL", "https://example.org/name")
    tab.goto(deck_of(text, decks).as_uri())
    assert tab.locator(".address").text_content() == "example.org/name/play"
    monkeypatch.delenv("SITE_URL")
    deck_of(text, decks)
    with serving(decks.parent) as address:
        tab.goto(f"{address}lectures/mine.html")
        assert f"http://{tab.locator('.address').text_content()}" == f"{address}play"


@pytest.mark.browser
def test_a_slide_that_does_not_is_noticed(show, decks):
    bodies = {"long": "line\n\n" * 20, "wide": "$$\n" + "x + " * 60 + "x\n$$", "open": "costs $x"}
    bodies |= {"unknown": r"$\nosuch$", "hidden": "@pause\n" + "line\n\n" * 20, "fine": "$x$"}
    text = "".join(f"## {name}\n\n{body}\n@notes 1\n" for name, body in bodies.items())
    faults = show(deck_of(text, decks)).evaluate(TURN_EVERY_SLIDE)
    assert [re.search(r"\w+(?=:)", fault)[0] for fault in faults] == list(bodies)[:-1]


@pytest.mark.browser
def test_the_space_bar_plays_the_game_without_turning_the_slide(show, decks):
    tab = show(
        deck_of("## Play\n@show problem game\n@notes 1\n## Next\n@notes 1\n", decks), "?order=7"
    )
    tab.get_by_role("button", name="Accept").press("Space")
    assert "You accepted" in tab.locator("olp-game").get_by_role("status").inner_text()
    assert tab.get_by_label("Order").input_value() == "7"
    assert tab.evaluate("Reveal.getIndices().h") == 0


@pytest.mark.browser
@pytest.mark.parametrize("answer", ["Accept", "Refuse"])
def test_the_end_of_the_game_fits_its_slide(show, decks, answer):
    tab = show(deck_of("## Play\n@show problem game\n@notes 1\n", decks))
    tab.get_by_role("button", name=answer).evaluate(
        "button => { for (let t = 0; t < 32 && button.checkVisibility(); t++) button.click() }"
    )
    assert "Hindsight" in tab.locator("olp-game table").inner_text()
    assert tab.evaluate(TURN_EVERY_SLIDE) == []


@pytest.mark.browser
def test_the_speaker_sees_the_notes_and_their_minutes(show, decks):
    text = "## One\n@notes 2\nHello\n## Two\n@show sampling slider-regions\n@notes 3\nAsk them\n"
    tab = show(deck_of(text, decks), "#/1")
    with tab.expect_popup() as opened:
        tab.get_by_role("slider").press("s")
    notes = opened.value.locator(".speaker-controls-notes .value", has_text="Ask them")
    assert notes.inner_text().startswith("Minutes 2 to 5.")
    opened.value.close()


@pytest.mark.browser
def test_a_deck_prints_one_page_to_a_slide(show, decks):
    tab = show(decks / f"{LECTURES[0].stem}.html", "?print-pdf")
    tab.locator(".pdf-page").last.wait_for()
    printed = tab.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", printed)) == len(read(LECTURES[0]))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("@box prices Lemma 99", "prices has no box under the heading 'Lemma 99'"),
        ("@show prices gone", "prices has no cell 'gone'"),
        ("@show gone game", "there is no chapter gone"),
        ("@formula lemma-2.gone", "not a step of olp/algebra"),
        ("@shw problem game", "cannot read the line"),
        ("@reuse gone", "gone.md has no slide 'Title'"),
        ("@reuse mine", "leads back to this slide"),
        ("@notes 2", "needs one line"),
    ],
)
def test_a_name_that_is_not_there_fails_the_build(tmp_path, line, cause):
    with pytest.raises(BuildFailed, match=f"mine.md.*{cause}"):
        deck_of(f"## Title\n{line}\n@notes 1\n", tmp_path)


def test_two_decks_may_reuse_slides_of_each_other(tmp_path):
    (tmp_path / "a.md").write_text("# A\nOne\n@notes 1\nSay\n## B\n@reuse b\n@notes 1\n")
    (tmp_path / "b.md").write_text("# B\nTwo\n@notes 1\n## A\n@reuse a\n@notes 2\n")
    assert [slide.body for slide in read(tmp_path / "a.md")] == ["One\n", "Two\n"]
    reused = read(tmp_path / "b.md")[1]
    assert (reused.body, reused.minutes, reused.notes) == ("One\n", 2, "Say")


def test_code_on_a_slide_may_have_comments_and_decorators(tmp_path):
    code = "# a comment\n@dataclass\nclass Mine:\n    pass\n"
    (tmp_path / "mine.md").write_text(f"# Code\n```\n{code}```\n@notes 1\n")
    [slide] = read(tmp_path / "mine.md")
    assert f"<code>{code}</code>" in markup(slide, 0, chapters=None)


def test_a_deck_saved_on_windows_keeps_its_first_slide(tmp_path):
    text = "# First\n@notes 1\n## Second\n@notes 1\n"
    (tmp_path / "mine.md").write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert [slide.title for slide in read(tmp_path / "mine.md")] == ["First", "Second"]


@pytest.mark.parametrize("text", ["", "#First\n@notes 1\n## Second\n@notes 1\n"])
def test_a_deck_that_starts_with_no_heading_is_refused(tmp_path, text):
    with pytest.raises(BuildFailed, match="mine.md: a deck starts with a heading"):
        deck_of(text, tmp_path)


def test_a_picture_without_alternative_text_is_refused(tmp_path):
    output = nbformat.v4.new_output("display_data", {"image/png": "AAAA"})
    cell = nbformat.v4.new_code_cell(id="plot", outputs=[output])
    (tmp_path / "notebooks").mkdir()
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "notebooks" / "own.ipynb")
    (tmp_path / "mine.md").write_text("# Title\n@show own plot\n@notes 1\n")
    with pytest.raises(BuildFailed, match="mine.md, 'Title': .*no alternative text"):
        page(read(tmp_path / "mine.md"), Chapters(tmp_path))


def test_a_slide_follows_its_chapter(tmp_path):
    chapter = Path("notebooks", "learning-as-you-go.ipynb")
    changed = (ROOT / chapter).read_text("utf-8").replace("1 - 15", "1 - 16")
    (tmp_path / "notebooks").mkdir()
    (tmp_path / chapter).write_text(changed, "utf-8")
    assert r"1 - 16\epsilon" in Chapters(tmp_path).box("learning-as-you-go", "Theorem 1")


@pytest.mark.browser
def test_the_teaching_page_links_each_deck(tab, site):
    tab.goto((site / "book" / "teaching.html").as_uri())
    links = tab.get_by_role("link", name="Slides", exact=True).evaluate_all(
        "all => all.map(a => a.href)"
    )
    decks = [site / "lectures" / f"{path.stem}.html" for path in LECTURES]
    assert sorted(links) == [deck.as_uri() for deck in decks] and len(decks) == 8
    assert all(deck.exists() for deck in decks)
