import re

import pytest

from olp_course._marking import pages
from olp_course._marking.answers import written_answers
from olp_course._notebook import parse
from tests.classroom.quiz import DOT, HOSTILE, QUIZ, code, work


@pytest.mark.browser
@pytest.mark.parametrize("policy", [True, False], ids=["whole", "by escaping alone"])
def test_the_markers_page_shows_answers_offline_and_runs_none(tab, tmp_path, policy):
    honest = [code("plot()", {"data": {"image/png": DOT}}), r"$\frac{top}{bottom}$"]
    sections = []
    for student, cells in {"<b>Eve": HOSTILE, "Ada": honest}.items():
        answer = written_answers(QUIZ, parse(work(plot=cells).encode()))["q3"]
        sections.append((student, "", pages.answer_html(answer, {}, {})))
    page = pages.page("quiz", QUIZ.written[0], sections)
    path = tmp_path / "q3.html"
    path.write_text(page if policy else re.sub("<meta http-equiv[^>]*>", "", page), "utf-8")
    asked = []
    tab.on("request", lambda request: asked.append(request.url))
    tab.goto(path.as_uri())

    assert tab.title() == "quiz: q3"
    assert [url for url in asked if not url.startswith("data:")] == [path.as_uri()]
    assert tab.locator("section > h2").all_inner_texts() == ["<b>Eve", "Ada"]
    ada = tab.locator("section").last
    assert ada.locator("img").evaluate("image => image.naturalWidth") == 1
    top, bottom = (part.bounding_box() for part in ada.locator("mfrac > *").all())
    assert top["y"] + top["height"] <= bottom["y"]
