"""What the chapters on prices, sampling and OLA work out in prose, worked out again another way."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

import olp
from olp import paper
from tests.chapters.reading import functions, prose

HOUSE = olp.examples.guest_house()
FRIDAY = olp.Instance(HOUSE.rewards[HOUSE.demands[:, 1] == 0], np.ones(11), 4)
SAMPLE = HOUSE.take(slice(8)).with_capacity([1.5, 1.5])
# All rewards are multiples of 5, so these prices meet every corner, edge and region.
PRICES = np.array(list(itertools.product(np.arange(0, 260, 1.25), repeat=2)))
SURPLUSES = HOUSE.rewards - PRICES @ HOUSE.demands.T


def says(chapter, *phrases):
    text = " ".join(prose(chapter).split())
    assert [phrase for phrase in phrases if phrase not in text] == []


def optimum(bids):
    return -optimize.linprog(-bids.rewards, bids.demands.T, bids.capacity, bounds=(0, 1)).fun


def dual_bound(bids, prices):
    return bids.capacity @ prices + np.maximum(bids.surplus(prices), 0).sum()


def pair(values):
    return "$({:g}, {:g})$".format(*values)


def rooms(prices):
    return HOUSE.usage(HOUSE.price_rule(prices))


def test_the_opening_prices_pick_an_optimal_set_of_guests():
    assert HOUSE.value(HOUSE.price_rule([80, 110])) == optimum(HOUSE)
    assert rooms([80, 110]).tolist() == [8, 8]
    says(
        "prices",
        f"earns {optimum(HOUSE):,.0f}",
        rf"\pi_2 = {HOUSE.rewards[1]:g}",
        f"175 - 190 = {HOUSE.surplus([80, 110])[1]:g}",
    )


def test_the_prose_has_the_prices_that_the_solver_picks():
    whole, learned = (paper.solve(b.rewards, b.demands, b.capacity)[1] for b in (HOUSE, SAMPLE))
    earned = HOUSE.value(paper.ola(HOUSE.rewards, HOUSE.demands, HOUSE.capacity, 1 / 4))
    total, seen = rooms(learned)[0], SAMPLE.usage(SAMPLE.price_rule(learned))[0]
    says("prices", f"The solver says {pair(whole)}")
    says(
        "learning-once",
        f"earn {earned:,.0f} of",
        f"run at {pair(learned)} sells $T = {total:g}$",
        rf"\rho T = {total / 4}$",
        f"$Y(S) = {seen:g}$",
    )


def test_the_friday_requests():
    least = [p for p in range(130) if dual_bound(FRIDAY, [p]) == optimum(FRIDAY)]
    assert [FRIDAY.price_rule([p]).sum() for p in least] == [4] * (len(least) - 1) + [3]
    says(
        "prices",
        f"any four pay at most {dual_bound(FRIDAY, [65]):g}",
        f"the gap of {dual_bound(FRIDAY, [65]) - optimum(FRIDAY):g}",
        f"least, at {optimum(FRIDAY):g}, for prices from {least[0]} to {least[-1]}",
    )
    sold = FRIDAY.price_rule([95])
    cost, earned, share = 95 * sold.sum(), FRIDAY.value(sold), sold.sum() / 4
    says(
        "learning-once",
        f"${cost} + {earned - cost:g} = {earned:g}$",
        f"is ${share * optimum(FRIDAY):g}$",
    )


def test_the_optimal_prices_form_the_triangle_that_the_reader_is_to_find():
    bounds = PRICES @ HOUSE.capacity + np.maximum(SURPLUSES, 0).sum(axis=1)
    friday, saturday = PRICES.T
    triangle = (friday >= 80) & (saturday >= 110) & (friday + saturday <= 195)
    assert ((bounds == optimum(HOUSE)) == triangle).all()
    best = HOUSE.price_rule([80, 110])
    for prices in PRICES[triangle]:
        accepted = HOUSE.price_rule(prices)
        assert HOUSE.rewards[accepted != best].tolist() == ([195] if sum(prices) == 195 else [])
    says("prices", "corners $(80, 110)$, $(85, 110)$ and $(80, 115)$")


def test_the_ties_of_the_guest_house():
    assert (SURPLUSES == 0).sum(axis=1).max() == HOUSE.m
    assert np.sum(HOUSE.surplus([85, 110]) == 0) == 2
    with_ties = HOUSE.usage(HOUSE.surplus([80, 110]) >= 0)
    assert with_ties[0] == with_ties[1]
    says("prices", f"u = {pair(rooms([85, 110]))[1:]}", f"needs {with_ties[0]:g} rooms on each")


def test_the_exercise_with_three_bids():
    bids = olp.Instance([6, 5, 2], [1, 1, 0.5], 1.5)
    assert dual_bound(bids, [5]) == optimum(bids)
    says("prices", rf"\mathrm{{OPT}} = {optimum(bids)}")


def test_the_sample_of_the_guest_house():
    sold = HOUSE.price_rule([80, 110]) * HOUSE.demands[:, 0]
    patterns = np.unique((SURPLUSES > 0) @ 2 ** np.arange(32, dtype=np.int64)).size
    says(
        "sampling",
        f"$T = {sold.sum():g}$",
        f"It buys {sold[:8].sum():g},",
        "$v = {}/{}$".format(*sold.var().as_integer_ratio()),
        f"make {patterns} patterns",
        f"1 + 32 + {math.comb(32, 2)} = {sum(math.comb(32, j) for j in range(3))}",
        f"$T = {HOUSE.demands[:, 0].sum():g}{{,}}000$",
    )


def test_the_optimum_splits_into_rooms_and_surplus():
    worth = HOUSE.capacity @ [80, 110]
    says("learning-once", f"{worth:,.0f} for the rooms plus {optimum(HOUSE) - worth:g} of surplus")


def test_the_festival_meets_the_hypothesis_and_first_come_meets_the_promise():
    festival = olp.examples.secretary(131_072, capacity=43_008, rng=0)
    assert olp.OLA(1 / 8).guarantee(festival).met
    best = np.sort(festival.rewards)[-43_008:]
    assert festival.rewards.mean() / best.mean() > 1 - 6 / 8


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.integers(-9, 9), min_size=2, max_size=5, unique=True), st.data())
def test_each_step_in_the_proof_of_lemma_10_over_every_sample(numbers, data):
    """The steps that take means, which the machine's algebra does not reach."""
    centred, draws = numbers - np.mean(numbers), data.draw(st.integers(1, len(numbers)))
    spread, variance = np.ptp(centred), centred.var()
    without = np.sum(list(itertools.combinations(centred, draws)), axis=1)
    replaced = np.sum(list(itertools.product(centred, repeat=draws)), axis=1)
    for corner in replaced:  # Up to a line, every convex function is a mixture of such hinges.
        assert np.maximum(without - corner, 0).mean() <= (
            np.maximum(replaced - corner, 0).mean() + 1e-12
        )
    rate = data.draw(st.floats(0.01, 1.9)) / spread
    assert np.log(np.exp(rate * centred).mean()) <= rate**2 * variance / (2 - rate * spread)


def test_the_exact_tails_agree_with_a_count_of_every_sample():
    exact_tail = functions("sampling")["exact_tail"]
    ones = np.sum(list(itertools.combinations(np.arange(12) < 5, 4)), axis=1)
    for error in (0.5, 1, 2):
        assert exact_tail(error, 12, 5, 4) == pytest.approx(np.mean(abs(ones - 5 / 3) >= error))


@pytest.mark.parametrize("shrink", [0.1, 0.6])
def test_the_chance_of_overselling_agrees_with_solving_every_sample(shrink):
    bids = olp.Instance(np.arange(1, 11), np.ones(10), 5)
    shrunk = bids.with_capacity((1 - shrink) * 4 / 10 * 5)
    oversold = [
        bids.price_rule(olp.solve(shrunk.take(sample)).prices).sum() > 5
        for sample in itertools.combinations(range(10), 4)
    ]
    chance = functions("learning-once")["chance_of_overselling"](shrink, 10, 5, 4)
    assert 0 < chance == pytest.approx(np.mean(oversold))
