"""The loss of DLA with no sampling error, as the chapter "How tight is 15?" works it out."""

import math
from fractions import Fraction
from itertools import permutations
from types import SimpleNamespace

import numpy as np
import pytest

import olp
from tests.chapters.reading import functions

chapter = SimpleNamespace(**functions("how-tight", epsilon=1 / 16, EFFORT=1))
EQUAL = chapter.tickets(np.ones(4000), 1000)


@pytest.mark.parametrize("doublings", range(1, 21))
def test_the_closed_form_is_the_sum_over_the_librarys_phases(doublings):
    policy, n = olp.DLA(0.5**doublings), 2**30
    held_back = sum(seen / n * policy.shrink(seen, n) for seen in policy.schedule(n))
    assert chapter.closed_form(policy.epsilon) == pytest.approx(1 + held_back / policy.epsilon)


@pytest.mark.parametrize("e", [1 / 4, 1 / 16, 1 / 256])
def test_the_limit_matches_the_closed_forms_for_equal_and_for_uniform_bids(e):
    assert chapter.limit(EQUAL, e) == pytest.approx(chapter.closed_form(e))
    shares, shrinks = chapter.phases(e)
    sold = (1 - shrinks) / 4  # the best share q of uniform bids is worth q − q²/2 a bid
    by_hand = (1 - shares @ (sold - sold**2 / 2) / (1 / 4 - 1 / 32)) / e
    uniform = chapter.tickets((np.arange(4000) + 0.5) / 4000, 1000)
    assert chapter.limit(uniform, e) == pytest.approx(by_hand, abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_no_bids_and_no_epsilon_have_a_larger_limit_than_equal_bids(seed):
    rng = np.random.default_rng(seed)
    e, bids = rng.uniform(0.002, 1 / 15), olp.examples.uniform(300, 1 + seed % 4, rng=rng)
    assert chapter.limit(bids, e, noise=0) <= chapter.limit(EQUAL, e) < 2 + math.sqrt(2)


@pytest.mark.parametrize("gap", [0.2, 0.5, 0.8])
def test_noise_costs_near_ties_what_the_chapter_says(gap):
    e, n, stock = 0.5**12, 2**17, 2**11
    bids = chapter.tickets(np.where(np.arange(n) < stock, 1 + gap * e / 2, 1), stock)
    extra = chapter.limit(bids, e, noise=e / 2) - chapter.closed_form(e)
    assert extra == pytest.approx(gap * (1 - gap) / 2, abs=0.02)


@pytest.mark.parametrize("stock", [2, 3, 4])
def test_the_floor_for_equal_bids_holds_over_every_ranking(stock):
    """Four bids, ε = 1/4. The chance that a later bid beats the price is counted exactly."""
    policy, rankings = olp.DLA(1 / 4), list(permutations([1, 2, 3, 4]))
    runs = [olp.run(policy, chapter.tickets(ranks, stock), noise=0) for ranks in rankings]
    for seen in policy.schedule(4):
        c = (1 - policy.shrink(seen, 4)) * seen / 4 * stock
        chance = Fraction(sum(int(run.proposed[seen]) for run in runs), len(runs))
        assert chance <= Fraction(math.floor(c) + 1, seen + 1)
        assert c.is_integer() or chance == Fraction(math.floor(c) + 1, seen + 1)


@pytest.mark.parametrize("factor, side", [(0.8, -1), (1, 0), (1.2, 1)])
@pytest.mark.parametrize("lowest", [0, 1])
def test_simulation_meets_the_limit_and_a_wrong_shrink_misses_it(lowest, factor, side):
    n, stock = chapter.least_size(2, 1 / 16)
    bids = chapter.tickets(np.linspace(lowest, 1, n), stock)
    assert olp.DLA(1 / 16).guarantee(bids).met
    assert not olp.DLA(1 / 16).guarantee(bids.with_capacity(stock - 1)).met
    sample = chapter.losses(chapter.with_shrink(factor), bids, trials=30, rng=0)
    mean, error = chapter.interval(sample)
    miss = mean - chapter.limit(bids, 1 / 16)
    assert np.sign(miss) * (abs(miss) > 2 * error) == side
