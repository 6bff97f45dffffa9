"""Finding written answers, and showing them so that nothing in them runs."""

import json
import re
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st

from olp_course._assignment import TEXT_PLACEHOLDER
from olp_course._marking import pages, render
from olp_course._marking.answers import written_answers
from olp_course._notebook import parse
from tests.classroom.quiz import DOT, HOSTILE, QUIZ, code, text, work


def answers(notebook):
    return written_answers(QUIZ, parse(notebook.encode()))


def shown(*cells, files=None):
    return pages.answer_html(answers(work(plot=cells))["q3"], files or {}, {})


class Inert(HTMLParser):
    def handle_starttag(self, tag, attributes):
        assert tag not in (
            "script",
            "iframe",
            "object",
            "svg",
            "a",
            "style",
            "meta",
            "form",
            "link",
        )
        for key, value in attributes:
            assert not key.startswith("on") and key != "href"
            assert key != "style" or value.startswith("text-align:")
            assert key != "src" or (tag == "img" and value.startswith("data:image/"))


def test_an_answer_is_what_the_student_added_under_the_heading():
    found = answers(work(plot=[code("plot()"), "It falls."], proof=TEXT_PLACEHOLDER))
    assert [cell.source for cell in found["q3"].cells] == ["plot()", "It falls."]
    assert found["q4"].is_blank
    assert "Blank" in pages.answer_html(found["q4"], {}, {})


def test_an_answer_typed_into_the_question_or_beside_the_placeholder_counts():
    notebook = json.loads(work(plot=[], proof=TEXT_PLACEHOLDER + "\nTrivial."))
    notebook["cells"][2]["source"] += "\nIt rises."
    found = answers(json.dumps(notebook))
    assert [found[name].cells[0].source for name in ("q3", "q4")] == ["It rises.", "Trivial."]


def test_a_lost_heading_is_not_taken_for_a_blank():
    answer = answers(work().replace("## Question 4", "Last part"))["q4"]
    page = pages.answer_html(answer, {}, {})
    assert not answer.is_blank
    assert "heading is not in this notebook" in page and "By induction." in page


def test_the_digest_follows_the_answer_and_not_the_run():
    def digest(words, count):
        line = {
            "data": {"text/plain": f"<Line at {0xABCDEF + count:#x}>"},
            "execution_count": count,
        }
        return answers(work(plot=[code("plot()", line), words]))["q3"].digest({})

    assert digest("It rises.", 1) == digest("It  rises.\n", 2) != digest("It falls.", 1)


@pytest.mark.parametrize(
    "source",
    [
        r"So $\frac{a}{b}$ is small.",
        r"So $ \frac{a}{b} $ is small.",
        "So\n$$\n\\frac{a}{b}\n$$\nis small.",
        r"So \( \frac{a}{b} \) is small.",
        r"With $x$, \[ \frac{a}{b} \] is small.",
        "\\begin{align*}\nx &= \\frac{a}{b} \\\\[2pt]\n&< 1\n\\end{align*}",
        "So\n\\begin{equation}\nx = \\frac{a}{b}\n\\end{equation}\nis small.",
        "$$\\begin{aligned} x &= \\frac{a}{b} \\\\\n- y &< 1 \\end{aligned}$$",
        "| a |\n|---|\n| $|\\frac{a}{b}|$ |",
        "We have\n$$\nx\n=\n\\frac{a}{b}\n+ 1\n$$",
    ],
)
def test_mathematics_is_rendered(source):
    page = render.markdown(source)
    assert "<mfrac>" in page and "$" not in page and "\\" not in page


def test_code_and_broken_mathematics_are_shown_as_typed():
    assert "<code>a$b$</code>" in render.markdown("`a$b$`")
    assert r"\left( x" in render.markdown(r"$\left( x$")


def test_figures_come_from_outputs_attachments_and_files(tmp_path):
    (tmp_path / "my scan.png").write_bytes(b"scan")
    cells = [
        code("plot()", {"data": {"image/png": DOT}}),
        text("![](attachment:a.png)", attachments={"a.png": {"image/png": DOT}}),
        '<img src="my scan.png" width=300> ![](lost.png)',
    ]
    page = shown(*cells, files={"my scan.png": tmp_path / "my scan.png"})
    assert page.count('<img src="data:image/png;base64,') == 3
    assert "picture not handed in: lost.png" in page


@pytest.mark.parametrize("output", [None, 3, {"data": 3}, {"text": [3]}, {"ename": "E"}])
def test_a_damaged_output_is_called_so(output):
    assert "An output is damaged" in shown(code("plot()", output))


def test_what_is_printed_after_a_long_progress_bar_is_shown():
    bar = "".join(f"\r{done} of 5000" for done in range(5001))
    page = shown(code("simulate()", {"text": f"{bar}\nThe mean is 0.93."}))
    assert "<pre>5000 of 5000\nThe mean is 0.93.</pre>" in page


@pytest.mark.parametrize("kind", ["text/plain", "text/markdown"])
def test_an_output_that_is_cut_says_so(kind):
    long_output = {"data": {kind: "\x1b[1mA word. " * 5000}}
    assert "[The rest is cut.]" in shown(code("report()", long_output))


def test_nothing_in_an_answer_is_live():
    Inert().feed(shown(*HOSTILE))
    with pytest.raises(AssertionError):
        Inert().feed(HOSTILE[0])


PIECES = ["$", "$$", "\n", "`", "![", "](", ")", "{", "}", '"', "<img src=x onerror=f()>", "&lt;"]
PIECES += ["\\text{", "\\href{", "\\style{", "\\begin{align}", "\\end{align}", "<script>", "data:"]
PIECES += ["&#xe000;0&#xe000;", "```", "    "]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_no_mixture_of_markup_is_live(source):
    Inert().feed(render.markdown(source))


@pytest.mark.parametrize(
    ("proof", "position", "cell", "is_blank"),
    [
        ("By induction.", None, None, True),
        ("By induction.", 99, text("It rises."), False),
        ("By induction.", 99, code("plot()"), False),
        ("By induction.", 1, text("It rises."), False),
        (TEXT_PLACEHOLDER, 99, text("It rises."), False),
        ("By induction.\n\nQ3: it rises.", None, None, False),
        ("By induction on 3 cases.", None, None, True),
    ],
)
def test_an_answer_is_blank_only_if_it_cannot_be_elsewhere(proof, position, cell, is_blank):
    notebook = json.loads(work(plot=[], proof=proof))
    if cell:
        notebook["cells"].insert(position, cell)
    answer = answers(json.dumps(notebook))["q3"]
    assert answer.is_blank == is_blank
    assert is_blank or re.search(r"[Ii]t rises|plot\(\)", pages.answer_html(answer, {}, {}))
