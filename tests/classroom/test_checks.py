import json
import sys
from dataclasses import asdict

import numpy as np
import pytest
from scipy import stats

import olp
from olp import classroom
from olp._support.intervals import margin
from olp_course._marking.reports import ranks
from olp_course._student.checks import CaseResult, Credit, run_test
from olp_course._student.hints import expect_unchanged


def test_check_prints_a_line_for_each_test(capsys):
    names = {"classroom": classroom}
    exec(
        "def double(x): return 2 * x\n"
        "def mute(x): pass\n"
        "def test_right(double): classroom.expect(double(2), 4, 'no')\n"
        "def test_wrong(double): classroom.expect(double(2), 5, 'no', (4, 'One short.'))\n"
        "def test_error(double): double(None)\n"
        "def test_absent(triple): pass\n"
        "def test_no_return(mute): classroom.own_work(mute)(1)\n"
        "classroom.check(test_right, test_wrong, test_error, test_absent, test_no_return)",
        names,
    )
    right, wrong, error, absent, mute = capsys.readouterr().out.splitlines()
    assert (right, wrong) == ("passed  right", "FAILED  wrong: One short.")
    assert error.startswith("FAILED  error: Stopped by TypeError")
    assert "`triple` is not defined" in absent
    assert "returned nothing" in mute


@pytest.mark.parametrize("answer", [1, [[1, 1]], [1, np.nan], "ones", [1, [1]], None, [1, 1.001]])
def test_expect_neither_broadcasts_nor_forgives(answer):
    with pytest.raises(AssertionError):
        classroom.expect(answer, [1, 1], "Wrong.")


def test_a_seed_that_is_ignored_is_noticed():
    classroom.expect_seeded(lambda seed: np.random.default_rng(seed).random(3))
    with pytest.raises(AssertionError, match="seed is not being used"):
        classroom.expect_seeded(lambda seed: np.random.default_rng(0).random(3))


def test_own_work_protects_the_arguments_and_puts_the_tracer_back():
    stock, tracer = np.ones(2), sys.gettrace()
    assert classroom.own_work(lambda array: np.negative(array, out=array))(stock)[0] == -1
    assert stock[0] == 1
    with pytest.raises(AssertionError, match="olp's own `least_loss`"):
        classroom.own_work(lambda: olp.least_loss(2, 8), "solver")()
    assert sys.gettrace() is tracer


def test_whoever_may_solve_may_print_the_solution():
    def answer():
        return repr(olp.solve(olp.Instance([3, 5], [1, 1], 1)))

    assert classroom.own_work(answer, "solver")() == answer()


def test_the_score_is_the_least_share_and_follows_the_seed():
    scores = classroom.score(olp.DLA(1 / 8), rng=1)
    assert (
        scores == classroom.score(olp.DLA(1 / 8), rng=1) != classroom.score(olp.DLA(1 / 8), rng=2)
    )
    assert scores.pop("score") == min(scores.values())
    for family, instance in classroom.arena(rng=1).items():
        mean = olp.simulate(olp.DLA(1 / 8), instance, trials=10, rng=0, progress=False).mean
        assert scores[family] == pytest.approx(mean, abs=0.15)


def test_a_test_may_award_part_of_its_points(capsys):
    def test_halfway():
        return Credit(0.5, "Half way.", {"score": 3.0}, [2.0, 4.0])

    outcome = run_test(test_halfway, {})
    assert (outcome.credit, outcome.scores, outcome.rounds) == (0.5, {"score": 3}, [2, 4])
    assert CaseResult(**json.loads(json.dumps(asdict(outcome)))) == outcome
    assert run_test(lambda: Credit(np.nan), {}).credit == 0
    assert run_test(lambda: {"score": 3.0}, {}) == CaseResult(True, scores={"score": 3.0})
    classroom.check(test_halfway)
    assert capsys.readouterr().out == "partly  halfway: Half way.\n"


def test_a_changed_argument_is_named():
    stock = np.ones(2)
    expect_unchanged(lambda price, stock: stock - price, 1, stock)
    with pytest.raises(AssertionError, match="`stock` is changed"):
        expect_unchanged(lambda price, stock: stock.fill(price), 2, stock)
    assert stock[0] == 1


@pytest.mark.parametrize(
    "argument",
    [np.random.default_rng(0), olp.Instance([3, 5], [1, 1], 1), np.array([1, np.nan]), [[1], []]],
)
def test_an_argument_that_does_not_equal_its_own_copy_is_not_called_changed(argument):
    def part(answer):
        assert answer(argument) == 1

    assert classroom.in_parts(lambda anything: 1, part, ()) == Credit(1)


def test_an_array_with_a_gap_is_still_watched():
    with pytest.raises(AssertionError, match="`stock` is changed"):
        expect_unchanged(lambda stock: stock.fill(0), np.array([1, np.nan]))


def test_an_answer_that_yields_is_told_which_array_it_changes():
    def sales(stock):
        stock -= 1
        yield 1

    def part(answer):
        assert answer(np.ones(2)) == [1]

    with pytest.raises(AssertionError, match="`stock` is changed"):
        classroom.in_parts(sales, part, ())


def test_credit_by_parts_keeps_the_first_hint_and_forfeits_borrowed_work():
    def part(half, x):
        classroom.expect(half(x), x / 2, f"Wrong at {x}.")

    credit = classroom.in_parts(lambda x: x // 2, part, (2,), (3,), (5,), ("an error",))
    assert credit == Credit(0.25, "Right in 1 of 4 parts. Wrong at 3.")
    with pytest.raises(AssertionError, match="Wrong at 3"):
        classroom.in_parts(lambda x: x // 2, part, (3,), (5,))

    def borrower(x):
        return x / 2 if x == 2 else olp.least_loss(2, 8)

    assert run_test(lambda: classroom.in_parts(borrower, part, (2,), (4,)), {}).forfeits


def test_the_margin_is_students():
    rounds = np.random.default_rng(0).normal(size=7)
    low, high = stats.ttest_1samp(rounds, 0).confidence_interval()
    assert margin(rounds) == pytest.approx((high - low) / 2)


def test_entries_share_a_rank_unless_paired_rounds_part_them():
    luck, wobble = np.array([0.5, 0.9, 0.6, 0.8]), np.array([0.02, -0.02, 0.02, -0.02])
    rounds = {"d": luck - 0.2, "a": luck, "twin": luck, "b": luck + wobble - 0.01, "c": luck - 0.02}
    assert list(ranks(rounds).items()) == [("a", 1), ("twin", 1), ("b", 1), ("c", 4), ("d", 5)]
    assert ranks({"a": [0.9], "b": [0.1]}) == {"a": 1, "b": 1}
