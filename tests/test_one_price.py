"""Where many prices are optimal, every route returns the same one."""

import numpy as np
import pytest
from scipy import sparse

import olp
from olp._solver import routes
from olp._solver.program import Stalled
from olp.instance import unwrap
from tests.programs import assert_optimal, whole_numbers
from tests.reference import highs


def highs_prices(bids, capacity):
    return highs(bids.rewards, bids.demands, capacity, options={"presolve": False})[1]


@pytest.mark.parametrize("seed", range(20))
def test_whatever_the_order_the_start_or_the_route(seed, monkeypatch):
    bids = whole_numbers(seed)
    prices, rng = olp.solve(bids).prices, np.random.default_rng(seed)
    stored_sparse = sparse.csr_array(bids.demands.reshape(-1, bids.m))
    monkeypatch.setattr(routes, "_FEW_ENTRIES", 0)  # or a small one would be made dense again
    others = [olp.solve(olp.Instance(bids.rewards, stored_sparse, bids.capacity))]
    others += [olp.solve(bids.shuffled(rng=order)) for order in range(3)]
    others += [olp.solve(bids, start=start) for start in (prices, 2 * prices, rng.random(bids.m))]
    short_cuts = routes.textbook, routes.by_sorting
    careful = [each for each in routes.routes(unwrap(bids), None) if each.func not in short_cuts]
    for route in careful[1:]:
        with monkeypatch.context() as patch:
            patch.setattr(routes, "routes", lambda *_, route=route: [route])
            others.append(olp.solve(bids))
    for other in others:
        np.testing.assert_allclose(other.prices, prices, rtol=1e-9, atol=1e-12)


def test_these_programs_do_have_many_optimal_prices():
    def prices_with(change, bids):
        return highs_prices(bids, bids.capacity + change)

    programs = [whole_numbers(seed) for seed in range(20)]
    same = [np.allclose(prices_with(1e-4, bids), prices_with(-1e-4, bids)) for bids in programs]
    assert sum(same) <= 10


@pytest.mark.parametrize("seed", range(20))
def test_it_is_the_rule_that_the_docs_state(seed):
    bids = whole_numbers(seed)
    # The same direction, but far enough for an unaided HiGHS to see.
    grown = bids.capacity * (1 + 1e-6 * (2 + np.sin(np.arange(1, bids.m + 1) ** 2)))
    best = olp.solve(bids)
    np.testing.assert_allclose(best.prices, highs_prices(bids, grown), atol=1e-8)
    assert_optimal(bids, best)


def test_one_resource_gets_the_lowest_price():
    assert olp.solve(olp.Instance([5, 3, 2], [1, 1, 1], 2)).prices == [2]
    assert olp.solve(olp.Instance([5, 3, 2], [1, 1, 1], 3)).prices == [0]


def test_a_singular_basis_is_noticed_where_it_raises_nothing(monkeypatch):
    bids = olp.examples.uniform(200, 3, rng=0)
    monkeypatch.setattr(np.linalg, "inv", lambda matrix: np.full_like(matrix, np.nan))
    with pytest.raises(Stalled):
        routes.sift(unwrap(bids), None)
    assert_optimal(bids, olp.solve(bids))
