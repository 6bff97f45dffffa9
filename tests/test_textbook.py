"""The method for small programs answers as the careful one does, or not at all."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import olp
from olp._solver import routes
from olp._solver.program import Stalled
from olp._solver.textbook import textbook
from olp.instance import unwrap
from tests.programs import KINDS, awkward
from tests.reference import highs


@pytest.mark.parametrize("m", [1, 2, 5, 30])
@given(n=st.integers(1, 2500), seed=st.integers(0, 2**32))
@settings(max_examples=15)
def test_without_ties_it_answers_as_highs_does(m, n, seed):
    bids = olp.examples.uniform(n, m, rng=seed)
    best = routes.certified(unwrap(bids), *textbook(unwrap(bids)))
    value, prices = highs(bids.rewards, bids.demands, bids.capacity)
    assert best.value == pytest.approx(value, rel=1e-7)
    np.testing.assert_allclose(best.prices, prices, rtol=1e-5, atol=1e-7)


def test_it_gives_up_where_two_bids_could_be_swapped():
    with pytest.raises(Stalled):
        textbook(unwrap(olp.Instance([3, 2, 2], [1, 1, 1], 1.5)))


def answers(bids):
    """Whether it answers. If it does, the prices must be those of the careful method."""
    try:
        with np.errstate(all="ignore"):
            plain = routes.certified(unwrap(bids), *textbook(unwrap(bids)))
    except Stalled:
        return False
    with mock.patch.object(routes, "by_sorting", side_effect=Stalled):
        careful = olp.solve(bids, start=np.zeros(bids.m))
    assert np.abs(plain.prices - careful.prices) @ bids.capacity <= 1e-8 * careful.value
    return True


def whole_numbers(n, m, rng):
    return olp.Instance(
        rng.integers(-2, 7, n), rng.integers(4, size=(n, m)), rng.integers(1, 13, m)
    )


def test_whole_numbers_get_the_same_prices():
    rng = np.random.default_rng(0)
    programs = (whole_numbers(rng.integers(1, 15), rng.integers(1, 5), rng) for _ in range(500))
    assert sum(map(answers, programs)) >= 150  # it may give up on a tie, and most have some


def share_answered(kind):
    rng = np.random.default_rng(0)
    sizes = zip(rng.integers(1, 301, 100), rng.choice([1, 2, 3, 6, 20], 100), strict=True)
    programs = [awkward(kind, n, 1, m, seed) for seed, (n, m) in enumerate(sizes)]
    return np.mean([answers(bids) for bids in programs if bids.capacity.all()])


def test_awkward_programs_get_the_same_prices():
    shares = {kind: share_answered(kind) for kind in KINDS}
    assert min(shares.pop("continuous"), shares.pop("sorted")) >= 0.9  # these have no ties
    assert np.mean(list(shares.values())) >= 0.2
