import numpy as np
import pytest

import olp
from olp.proofs import _exact_shares, _guarantee
from olp.proofs._all_orders import fair_solver, mean_share
from olp.proofs._exact_shares import exact_share
from olp.proofs._instances import high_and_low_bids
from olp.related import PrimalRounding

# The chapter runs every check in full and asserts that it passes, so these try to break them.


@pytest.mark.parametrize("low", [1, 0.3, 1e-5])
def test_the_exact_shares_are_the_sum_over_all_orders(low):
    bids = high_and_low_bids(7, 3, low)
    ranked = olp.Instance(bids.rewards * (1 + 1e-8 * np.arange(7)), bids.demands, 3)
    assert mean_share(ranked, fair_solver(ranked)) == pytest.approx(exact_share(7, 3, low))


def test_a_bound_without_the_blocking_is_caught(monkeypatch):
    monkeypatch.setattr(_guarantee.Bound, "_blocking", lambda self, times: 0 * times)
    assert _guarantee.guarantee(high_and_low_bids(6, 2)).verdict == "fails"


@pytest.mark.parametrize("factor", [0.5, 1.5])
def test_a_policy_with_the_wrong_capacity_is_caught_from_either_side(monkeypatch, factor):
    allot = olp.Past.allot
    monkeypatch.setattr(olp.Past, "allot", lambda past, capacity: allot(past, factor * capacity))
    earned = _exact_shares._over_all_orders(high_and_low_bids(4, 2, 1), "compiled")
    assert (earned - exact_share(4, 2, 1)) * (factor - 1) > 0.01


def test_the_fresh_route_is_really_another_route(monkeypatch):
    solves, solve = [], olp._solver.routes.solve
    monkeypatch.setattr(olp._solver.routes, "solve", lambda *a: solves.append(1) or solve(*a))
    with _exact_shares.on_route("fresh"):
        olp.run(PrimalRounding(), high_and_low_bids(8, 4), rng=0)
    assert len(solves) == 8


def test_too_many_bids_are_refused_at_once():
    with pytest.raises(ValueError, match="at most 10 bids"):
        _guarantee.guarantee(olp.examples.guest_house())
