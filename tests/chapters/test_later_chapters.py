"""What the chapters on DLA, the lower bound and options say in numbers, worked out another way."""

import itertools
import math

import numpy as np
import pytest

import olp
from olp import paper
from tests.chapters.reading import functions, says

HOUSE = olp.examples.guest_house()


def optimum(rewards, demands, capacity):
    return np.sum(rewards * paper.solve(rewards, demands, capacity)[0])


def so_far(j, shrink=0):
    return HOUSE.rewards[:j], HOUSE.demands[:j], (1 - shrink) * j / 32 * HOUSE.capacity


def dual_bound(rewards, demands, capacity, prices):
    return capacity @ prices + np.maximum(rewards - demands @ prices, 0).sum()


def test_the_last_phase_at_the_guest_house():
    sample = so_far(16, shrink=math.sqrt(2) / 8)
    prices = paper.solve(*sample)[1]
    wanted = HOUSE.price_rule(prices)
    before, during = (wanted[:, None] * HOUSE.demands).reshape(2, 16, 2).sum(axis=1)
    accepted = paper.dla(*so_far(32), 1 / 8)
    assert wanted[16:].sum() - accepted[16:].sum() == 1
    says(
        "learning-as-you-go",
        f"only {sample[2][0]:.2f}, and gets {prices[0]:g} for Friday and {prices[1]:g} for",
        f"want {during[0]:g} and {during[1]:g} rooms",
        f"$Y(S) = {before[1]:g}$",
        f"$Y(S') = {during[1]:g}$",
        "one guest is turned away",
    )


def test_the_bad_event_over_every_way_to_swap_the_pairs():
    first, second = (HOUSE.price_rule([80, 100]) * HOUSE.demands[:, 1]).reshape(2, 16)
    swapped = np.arange(2**16)[:, None] >> np.arange(16) & 1
    sample = np.where(swapped, second, first).sum(axis=1)
    phase = first.sum() + second.sum() - sample
    bad = (sample <= 3.29) & (phase > 4)
    assert (bad == (phase - sample >= 3)).all()
    assert np.sum(first != second) == 9 and round(bad.mean(), 2) == 0.25
    assert (bad == (phase >= 6)).all() and np.sum(first == second) == 7
    says("learning-as-you-go", "In seven pairs", "buy 6 or more of the 9 rooms")
    says("learning-as-you-go", "nine fair signs", "reach 3, which it does a quarter of the time")


def test_the_optima_so_far():
    optima = [optimum(*so_far(j)) for j in (4, 8, 16, 32)]
    earned = HOUSE.rewards[:16] @ HOUSE.price_rule(paper.solve(*so_far(8, 1 / 4))[1])[:16]
    says(
        "learning-as-you-go",
        "it goes {:,.0f}, {:,.0f}, {:,.0f}, {:,.0f}.".format(*optima),
        rf"\mathrm{{OPT}}_{{16}} = {optima[2]:g}$",
        rf"V_{{16}}(\hat p^8) = {earned:g}$",
    )


def test_the_optimal_prices_after_eight_requests_are_a_segment():
    sample = so_far(8, shrink=1 / 4)
    best = optimum(*sample)
    grid = itertools.product(range(0, 200, 5), repeat=2)
    optimal = [prices for prices in grid if dual_bound(*sample, prices) < best + 1e-9]
    says("learning-as-you-go", f"every price from {optimal[0]} to {optimal[-1]} is")


def test_the_margins_in_standard_deviations():
    festival = olp.Instance(np.ones(2**19), np.ones(2**19), 172_032)
    assert olp.DLA(1 / 32).guarantee(festival).met
    assert math.sqrt(8) / 8 == pytest.approx(1 / 3, abs=0.03)
    says("learning-as-you-go", f"and {math.sqrt(172_032) / 32:.0f} at the festival")


def test_the_cost_of_each_answer_to_the_first_two():
    losses = []
    for coins in itertools.product([1, 3], repeat=8):
        best = sorted(coins, reverse=True)
        answers = np.array([2 + sum(best[:3]), sum(best[:4])])
        losses.append(answers.max() - answers)
    accept, refuse = np.mean(losses, axis=0)
    says("lower-bound", f"accepting loses {accept:.2f} on average, and refusing {refuse:.2f}")


@pytest.mark.parametrize("moved", range(-3, 4))
def test_the_picture_of_moved_places_agrees_with_the_linear_program(moved):
    """The pair that gains places is made to use them, by a reward that is then taken off."""
    best_value = functions("lower-bound")["best_value"]
    v = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])
    rewards, demands, forced = [], [], 0
    for bundle, threes, places in [(v[0], 6, 4 + moved), (v[1], 2, 4 - moved)]:
        offers = np.array(sorted([3] * threes + [2] + [1] * (8 - threes), reverse=True)[:places])
        rewards += [4] * 4 + list(offers + 100)
        demands += [bundle] * 4 + [1 - bundle] * places
        forced += 100 * places
    value = optimum(np.array(rewards), demands, [8] * 4) - forced
    assert value == pytest.approx(best_value(4 + moved, 6) + best_value(4 - moved, 2))


@pytest.mark.parametrize("z, capacity", [(3, 1), (1, 0.5), (1, 4.1), (2, 8), (2, 50)])
def test_the_hard_instance_of_any_size_has_room_for_just_its_capacity(z, capacity):
    scaled, mended = functions("lower-bound")["any_size"](z, capacity)
    hard = olp.worst_case(z, round(scaled.effective_capacity), rng=0)
    assert mended.effective_capacity == pytest.approx(capacity)
    assert (mended.demands.max(axis=0) == 1).all()
    assert olp.solve(mended).value == pytest.approx(olp.solve(hard).value)


def test_the_flexible_guest_house():
    one_night = HOUSE.demands.sum(axis=1) == 1
    rewards = np.column_stack([HOUSE.rewards, one_night * HOUSE.rewards * 0.8])
    demands = np.stack([HOUSE.demands, HOUSE.demands[:, ::-1]], axis=1)
    best = olp.solve(olp.Instance(rewards, demands, HOUSE.capacity))
    surplus = rewards - demands @ best.prices
    assert best.x[31] == pytest.approx([0.5, 0.5])
    assert surplus[31] == pytest.approx([1.5, 1.5]) and surplus[23, 0] == pytest.approx(0)
    assert paper.price_rule(rewards, demands, best.prices)[31].tolist() == [True, False]
    says(
        "many-options",
        "prices {:g} for Friday and {:g} for Saturday".format(*best.prices),
        "Request 3 offers {:g} for Saturday or {:g} for Friday".format(*rewards[2]),
        "are {:g} and {:g}.".format(*rewards[2] - demands[2] @ [80, 110]),
        f"for only {rewards[2, 0] - rewards[2, 1]:g} more",
        "Request 32 offers {:g} for Saturday or {:g} for Friday".format(*rewards[31]),
        f"Request 24 offers {rewards[23, 0]:g} for both",
        f"$H = {32 * math.comb(3, 2)}$",
    )
