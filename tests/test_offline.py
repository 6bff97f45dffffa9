from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import olp
from olp._solver import routes
from olp._solver.program import Stalled
from olp.examples import secretary, uniform
from tests.programs import KINDS, assert_optimal, awkward, small_instances
from tests.reference import highs


def highs_on(instance):
    return highs(instance.rewards, instance.demands, instance.capacity, method="highs-ipm")


def solutions(instance):
    """As a user gets it, and again without the short cuts for small programs and equal demands."""
    usual = olp.solve(instance)
    if instance.k > 1 and not sparse.issparse(instance.demands):  # no short cut applies
        return (usual,)
    stalls = mock.Mock(side_effect=Stalled)
    with (
        mock.patch.multiple(routes, _FEW_ENTRIES=0, textbook=stalls, by_sorting=stalls),
        mock.patch("olp._solver.sifting.textbook", stalls),
    ):
        return usual, olp.solve(instance)


@pytest.fixture
def without_highs(monkeypatch):
    """A broken simplex must not hide behind the fallback."""
    monkeypatch.setattr(routes, "highs", lambda *_: pytest.fail("fell back to HiGHS"))


@settings(max_examples=300)
@given(small_instances())
def test_agrees_with_highs_on_small_degenerate_programs(instance):
    value, _ = highs_on(instance)
    for best in solutions(instance):
        assert best.value == pytest.approx(value, abs=1e-8)
        assert_optimal(instance, best)


@pytest.mark.parametrize("kind", KINDS)
@given(
    n=st.sampled_from([1, 2, 7, 40, 300, 4000]),
    k=st.sampled_from([1, 2, 4]),
    m=st.sampled_from([1, 2, 3, 6, 20]),
    seed=st.integers(0, 2**32),
)
@settings(max_examples=50)
def test_degenerate_and_lopsided_programs(kind, n, k, m, seed):
    instance = awkward(kind, n, k, m, seed)
    for best in (*solutions(instance), olp.solve(instance, start=np.zeros(m))):
        assert_optimal(instance, best)


@pytest.mark.parametrize(("n", "m", "k"), [(500, 5, None), (25_000, 3, None), (4000, 12, 3)])
def test_sifting_finds_the_unique_prices(n, m, k, without_highs):
    instance = uniform(n, m, k=k, rng=n)
    value, prices = highs(
        instance.rewards,
        instance.demands,
        instance.capacity,
        options={"presolve": False},
        method="highs-ipm",
    )
    for start in (None, prices, prices * 1.05, np.full(m, 100.0), np.zeros(m)):
        best = olp.solve(instance, start=start)
        assert best.value == pytest.approx(value, rel=1e-9)
        np.testing.assert_allclose(best.prices, prices, rtol=1e-6, atol=1e-9)


def test_one_resource_has_a_closed_form(without_highs):
    instance = secretary(200_000, 50_000.5, rng=0)
    ranked, best = np.sort(instance.rewards)[::-1], olp.solve(instance)
    assert best.value == pytest.approx(ranked[:50_000].sum() + ranked[50_000] / 2, rel=1e-12)
    assert best.prices == pytest.approx([ranked[50_000]], rel=1e-13)


def test_masses_of_ties_get_exact_prices(without_highs):
    rewards = np.tile([1.0, 2.0, 3.0], 40_000)
    best = olp.solve(olp.Instance(rewards, np.ones(120_000), 60_000))
    assert (best.value, best.prices[0]) == (160_000, 2)


def test_x_follows_the_price_rule_through_near_ties(without_highs):
    rng, n = np.random.default_rng(0), 2**18
    bids = rng.choice([0.5, 1.0], size=(n, 2))
    noisy = bids * (1 + 1e-4 * rng.random((n, 2)))
    instance = olp.Instance(noisy, bids[:, :, None] * np.eye(2), [n / 4.1, n / 3.3])
    best = olp.solve(instance)
    assert (best.x != instance.price_rule(best.prices)).any(axis=1).sum() <= instance.m


@pytest.mark.parametrize("n", [300, 6000])
@pytest.mark.parametrize("k", [None, 3])
@pytest.mark.parametrize(
    ("rows", "rewards"), [(1e-10, 1), (1e16, 1), (1, 1e12), (1, 1e-8), ([1e-10, 1, 1e16], 1e12)]
)
def test_units_do_not_matter(n, k, rows, rewards):
    plain = uniform(n, 3, k=k, rng=1)
    scaled = olp.Instance(plain.rewards * rewards, plain.demands * rows, plain.capacity * rows)
    before, after = olp.solve(plain), olp.solve(scaled)
    assert after.value == pytest.approx(before.value * rewards, rel=1e-11, abs=0)
    np.testing.assert_allclose(after.x, before.x, atol=1e-8)
    np.testing.assert_allclose(after.prices * rows / rewards, before.prices, rtol=1e-8)
    for policy in (olp.OLA(1 / 8), olp.DLA(1 / 32)):
        assert (olp.run(policy, scaled, rng=0).x == olp.run(policy, plain, rng=0).x).all()


@pytest.mark.parametrize(
    ("rewards", "demands", "capacity", "value"),
    [
        ([0, 0], [1, 1], 1, 0),
        ([-1, -2], [0, 1], 5, 0),
        ([3, 4], [0, 0], 0, 7),
        ([3, 4], [0, 1e-300], 0, 3),
        ([3, 4], [[1, 0], [0, 1]], [0, 1e300], 4),
        ([1e20, 0.5], [1e20, 1], 1, 1),
        ([1e15, 1, 2], [1, 1, 1], 2, 1e15 + 2),
        ([1e-200, 2e-200], [1, 1], 1, 2e-200),
        ([[2, 1]], [[1, 0]], 0.5, 1.5),
    ],
)
def test_cases_worked_by_hand(rewards, demands, capacity, value):
    instance = olp.Instance(rewards, demands, capacity)
    best = olp.solve(instance)
    assert best.value == pytest.approx(value, rel=1e-12, abs=0)
    assert_optimal(instance, best)


@pytest.mark.parametrize("k", [1, 2])
def test_many_rows_go_to_highs_with_scaling(k):
    rng = np.random.default_rng(k)
    rewards, demands = (
        rng.random((600, k)),
        sparse.random_array((600 * k, 500), density=0.01, random_state=rng),
    )
    capacity = np.full(500, 0.7)
    scaled = olp.Instance(rewards * 1e12, demands * 1e-10, capacity * 1e-10)
    best = olp.solve(scaled)
    assert best.value == pytest.approx(
        1e12 * highs(rewards, demands.tocsr(), capacity)[0], rel=1e-8
    )
    assert_optimal(scaled, best)


@pytest.mark.parametrize("share", [0.0, 1.0], ids=["poor", "infeasible"])
def test_a_wrong_answer_is_never_returned(share, monkeypatch):
    instance = uniform(50, 2, rng=0)

    def wrong(*_, **__):
        return np.full((50, 1), share), np.zeros(2)

    for ours in ("textbook", "sift", "sift_with_ties_broken"):
        monkeypatch.setattr(routes, ours, wrong)
    assert olp.solve(instance).value == pytest.approx(highs_on(instance)[0])
    monkeypatch.setattr(routes, "highs", wrong)
    with pytest.raises(ArithmeticError, match="certified"):
        olp.solve(instance)


def test_bad_arguments():
    with pytest.raises(ValueError, match="start must have one entry for each resource"):
        olp.solve(uniform(5, 2, rng=0), start=[1])
    with pytest.raises(ValueError, match="no arrivals"):
        olp.solve(uniform(5, 2, rng=0).take([]))
    with pytest.raises(TypeError, match="olp.Instance"):
        olp.solve([1, 2])
