"""The paper quizzes: their numbers are the model answers', and they are kept from students."""

import re
from fractions import Fraction
from math import comb

import numpy as np
import pytest

from tests.classroom.kit import NAMES, QUIZZES, solutions
from tests.classroom.leaks import leaks_in_folder


def prices_quiz(model):
    hotel = np.array([9.0, 7, 5, 2]), np.ones((4, 1)), np.array([3.0])
    rewards, demands, _ = hotel
    optimum = rewards @ model.solve_program(*hotel)[0]
    bound = model.dual_bound(np.array([6.0]), *hotel)
    accepted = model.price_rule(np.array([5.0]), rewards, demands)
    of_rooms, of_bids = model.gap_terms(np.array([5.0]), accepted, *hotel)
    assert not of_bids.any()
    return [optimum, *np.ravel(model.price_range(*hotel)), bound, *rewards[accepted], *of_rooms]


def ola_quiz(model):
    seller = model.Seller(20, np.array([10.0]), 1 / 4)
    for reward in (8.0, 3, 6, 1, 4, *[50] * 9):  # which leaves one unit, at the price 6
        seller.offer(reward, np.ones(1))
    decisions = [seller.offer(reward, np.ones(1)) for reward in (6, 9, 10)]
    for withdrawn, reward in [(16, 7), (15, 8)]:
        seller.cancel(withdrawn)
        decisions.append(seller.offer(reward, np.ones(1)))
    assert decisions == [False, True, False, False, True]

    ledger = np.array([6.0, 2, 40, 4]), np.array([[2.0], [1], [4], [1]]), np.array([5.0])
    stock = 3 / 4 * model.sample_size(20, 1 / 4) / 20 * 10
    return [stock, *seller.prices, model.audit(*ledger, np.arange(4) == 0)]


def concentration_quiz(model):
    patterns = sum(comb(4, j) for j in range(3))
    return [model.oversell_probability(4, 2, 2, 1), model.largest_gap(np.arange(6) < 2), patterns]


def dla_quiz(model):
    shrink = model.shrink(40, 160, 1 / 16)
    rewards = np.ones(160)
    rewards[40:60] = 2  # twenty bids of the phase beat the price of 1
    loads = model.phase_loads(rewards, np.ones((160, 1)), np.array([64.0]), 1 / 16, 1)
    return [*model.schedule(160, 1 / 16), shrink, (1 - shrink) * 64 / 4, loads[2]]


def adwords_quiz(model):
    bids, prices = np.array([6.0, 4, 1]), np.array([0.5, 0, 0])
    (rewards,), (demands,) = model.as_options(bids[None])
    surplus = rewards[0] - demands[0] @ prices
    winners = [
        model.choose(prices, rewards * (bids <= left), demands) for left in (10, [10, 3, 10])
    ]
    assert model.bids_to_beat(prices, bids, np.array([7, 10, 10]))[0] == np.inf
    return [*demands[0], surplus, *winners, model.bids_to_beat(prices, bids, np.full(3, 10))[0]]


def project_quiz(model):
    return model.paced_stock(np.array([30, 12]), 200, 1000)


WORKED = [prices_quiz, ola_quiz, concentration_quiz, dla_quiz, adwords_quiz, project_quiz]


@pytest.mark.parametrize(("name", "worked"), list(zip(NAMES, WORKED, strict=True)))
def test_each_question_has_an_answer_and_the_model_code_gives_its_bold_numbers(name, worked):
    quiz = (QUIZZES / f"{name}.md").read_text(encoding="utf-8")
    key = (QUIZZES / f"{name}-answers.md").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^\d\.", quiz) == re.findall(r"(?m)^\d\.", key) != []
    bold = [float(Fraction(number)) for number in re.findall(r"\*\*(.+?)\*\*", key)]
    assert bold == pytest.approx(list(worked(solutions(name))), abs=1e-6)


def test_the_search_of_the_site_would_find_any_quiz_or_its_answers(tmp_path):
    for path in QUIZZES.iterdir():
        (tmp_path / "page.html").write_bytes(path.read_bytes())
        assert leaks_in_folder(tmp_path), path.name
