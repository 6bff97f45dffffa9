import json
import math

import numpy as np
import pytest

from olp import proofs
from olp.proofs import Case, Hypothesis, Result
from olp.proofs._evidence import chance, exactly
from olp.proofs._table import markdown_table, text_table

HOLDS = Case("a good day", exactly("rain", 1, "<=", 2))
FAILS = Case("a bad day", exactly("rain", 3, "<=", 2))
UNSURE = Case("one day", chance("rain", [False], "<=", 0.5))
OUTSIDE = Case("abroad", HOLDS.finding, Hypothesis("|latitude| ≥ 50", np.False_))


def result(*cases, control=FAILS):
    return Result("lemma-5", "it seldom rains", cases, control)


def test_the_worst_case_gives_the_verdict_and_the_numbers():
    assert result(HOLDS, UNSURE).verdict == "inconclusive"
    worst = result(HOLDS, UNSURE, FAILS)
    assert (worst.verdict, worst.measured, worst.bound) == ("fails", 3, 2)


def test_passing_needs_the_hypothesis_the_bound_and_a_broken_control():
    assert result(HOLDS).passed
    assert not result(HOLDS, OUTSIDE).passed
    assert not result(UNSURE).passed
    assert not result(HOLDS, control=HOLDS).passed
    assert not result(HOLDS, control=UNSURE).passed


def test_every_control_must_break_and_each_is_shown():
    def with_second(control):
        return Result("lemma-5", "it seldom rains", (HOLDS,), FAILS, "", (control,), "in June")

    assert with_second(FAILS).passed and not with_second(HOLDS).control_broke
    weak = with_second(UNSURE)
    assert not weak.passed and weak.control == FAILS
    for text in (
        repr(weak),
        weak._repr_html_(),
        weak._repr_markdown_(),
        json.dumps(weak.as_dict()),
    ):
        assert all(words in text for words in ("a bad day", "one day", "June"))
    assert "broke: a bad day; inconclusive: one day" in markdown_table([weak])


def test_outside_the_hypothesis_the_measurement_stands_with_a_warning():
    text = " ".join(repr(result(OUTSIDE)).split())
    assert "the paper promises nothing here" in text
    assert "rain: 1 (exact)" in text


def test_two_findings_on_one_instance_name_it_once():
    twice = result(OUTSIDE, Case("abroad", UNSURE.finding, OUTSIDE.hypothesis))
    tables = markdown_table([twice]), text_table([twice], 200)
    for text in (repr(twice), *tables):
        assert text.count("latitude") == 1 and "holds" in text and "inconclusive" in text


def test_markdown_keeps_signs_as_text():
    signs = Case("x* <b> $p_i$", HOLDS.finding)
    text = result(signs, OUTSIDE)._repr_markdown_()
    assert r"x\* \<b\> \$p\_i\$" in text
    assert "**holds**: 1 ≤ 2" in text and "the paper promises nothing here" in text


def test_the_dictionary_is_strict_json():
    endless = Case("flood", exactly("rain", math.inf, "<=", 2))
    entry = json.loads(json.dumps(result(OUTSIDE, endless).as_dict(), allow_nan=False))
    assert (entry["hypothesis_met"], entry["measured"]) == (False, None)


@pytest.mark.parametrize("width", [80, 100, 200])
def test_the_table_fits_the_terminal_and_loses_no_word(width):
    long = Case("x", HOLDS.finding, Hypothesis("word " * 30, True))
    table = text_table([result(long, UNSURE)], width)
    assert max(map(len, table.splitlines())) <= width
    assert table.count("word") == 30


def test_tables_show_what_went_wrong():
    bad = [result(OUTSIDE, FAILS, control=HOLDS)]
    for table in (text_table(bad, 200), markdown_table(bad)):
        assert all(word in table for word in ("NOT met", "fails", "DID NOT break"))
    assert {line.replace("\\|", "").count("|") for line in markdown_table(bad).splitlines()} == {8}


def test_every_statement_of_the_paper_has_a_public_check():
    lemmas = {f"lemma-{number}" for number in range(1, 12)}
    others = {"proposition-1", "claim-1", "theorem-1", "theorem-2", "theorem-3", "corollary-1"}
    assert sorted(proofs.STATEMENTS) == sorted(lemmas | others)
    assert all(proofs.check(name).__name__ in proofs.__all__ for name in proofs.STATEMENTS)
