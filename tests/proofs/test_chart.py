"""The chart must never put a mark on the wrong side of its bound."""

import math
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from olp.proofs import Case, Finding, Hypothesis, Result
from olp.proofs._chart import _Row
from olp.proofs._evidence import chance, exactly

RAIN = Result(
    "lemma-5",
    "it seldom rains",
    (Case("<script>", exactly("rain", 1, "<=", 2), Hypothesis("June & July", met=False)),),
    Case("a monsoon", chance("rain", [True] * 15 + [False], "<=", 0.25)),
)
values = st.floats(allow_nan=False)


def parsed(result):
    return ElementTree.fromstring(result._repr_html_().replace("&nbsp;", " "))


@given(
    st.lists(values, min_size=3, max_size=3), st.floats(-1e300, 1e300), st.sampled_from([16, 100])
)
def test_marks_keep_their_order_and_their_side(numbers, bound, steps):
    low, value, high = sorted(numbers)
    places = _Row("", Finding("x", value, "<=", bound, low, high, 9), False).places(steps)
    assert 0 <= places[0] <= places[1] <= places[2] <= steps
    for number, place in zip((low, value, high), places, strict=True):
        assert (number < bound, number > bound) == (place < steps / 2, place > steps / 2)


@pytest.mark.parametrize(("value", "place"), [(0, 0), (1, 25), (2, 50), (4, 75), (math.inf, 100)])
def test_the_scale(value, place):
    assert _Row("", exactly("x", value, "<=", 2), False).places(100) == [place] * 3


def test_forgiven_rounding_is_not_shown_as_a_breach():
    row = _Row("", exactly("x", 1 + 1e-12, "<=", 1, tolerance=1e-9), False)
    assert (row.places(100), row.comparison) == ([50] * 3, "1 ≤ 1")


def test_the_chart_says_in_words_what_it_draws_and_folds_the_rest():
    page = parsed(RAIN)
    (fold,) = page.findall("details")
    page.remove(fold)
    shown, folded = (" ".join("".join(part.itertext()).split()) for part in (page, fold))
    assert shown.startswith("Check of Lemma 5: holds, but the paper promises nothing here.")
    assert "<script> (hypothesis not met) ✓ 1 ≤ 2" in shown
    assert "control: a monsoon ✗ 0.938 > 0.25" in shown
    assert "June & July (NOT met)" in folded and "16 trials, 99% limits 0.651 and 0.999" in folded


@pytest.mark.parametrize(
    ("relation", "shaded", "drawn"),
    [
        ("<=", "left:50%;width:50%", "····●···│░░░░░░░░"),
        (">=", "left:0%;width:50%", "░░░░●░░░│····"),
    ],
)
def test_the_side_that_is_ruled_out_is_shaded(relation, shaded, drawn):
    case = Case("a day", exactly("rain", 1, relation, 2))
    result = Result("lemma-5", "it seldom rains", (case,), case)
    assert shaded in result._repr_html_() and f"`{drawn}" in result._repr_markdown_()


def test_an_untrusted_notebook_keeps_the_chart():
    """JupyterLab strips SVG, style sheets and most attributes from such a notebook's outputs."""
    for element in parsed(RAIN).iter():
        assert re.fullmatch("div|span|b|i|p|ul|li|details|summary", element.tag)
        assert set(element.attrib) <= {"class", "style"}


def test_a_computed_value_is_drawn_where_its_number_says():
    at_most = Finding("rain", 0.25, "<=", 0.5, low=0.0, high=0.25)
    row = _Row("June", at_most, control=False)
    assert row.places(100) == [0, 25, 25]
