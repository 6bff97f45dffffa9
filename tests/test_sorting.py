"""The short cut for one resource and equal demands, against the general method and HiGHS."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import olp
from olp._solver import routes
from olp._solver.program import Stalled
from olp.instance import unwrap
from tests.reference import highs


@given(st.integers(0, 2**32), st.sampled_from([1, 0.1, 1e6]), st.integers(1, 58))
def test_it_finds_the_optimum_and_the_price_that_sifting_finds(seed, demand, halves):
    rewards = np.random.default_rng(seed).permutation(np.arange(-5, 30) + 0.5)
    bids = olp.Instance(rewards, np.full(35, demand), halves / 2 * demand)
    x, prices = routes.by_sorting(unwrap(bids))
    sifted, sifted_prices = routes.sift(unwrap(bids), None)
    np.testing.assert_allclose(x, sifted, atol=1e-9)
    np.testing.assert_allclose(prices, sifted_prices)
    assert bids.value(x[:, 0]) == pytest.approx(highs(rewards, bids.demands, bids.capacity)[0])


@pytest.mark.parametrize(
    ("rewards", "demands", "capacity"),
    [([3, 2, 2], [1, 1, 1], 2), ([3, 2, 1], [1, 2, 1], 2), ([3, -1], [1, 1], 1), ([3], [1], 1)],
    ids=["a tie", "unequal demands", "too few worth having", "all fit"],
)
def test_it_leaves_the_rest_to_other_routes(rewards, demands, capacity):
    with pytest.raises(Stalled):
        routes.by_sorting(unwrap(olp.Instance(rewards, demands, capacity)))


def test_a_large_sale_takes_the_short_cut(monkeypatch):
    monkeypatch.setattr(routes, "sift", lambda *_: pytest.fail("sifted"))
    assert olp.solve(olp.Instance(np.arange(5000), np.ones(5000), 1000)).prices == [3999]
