import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import olp
from olp import proofs
from olp.proofs._impossibility import _open_chance
from olp.proofs._near_optima import _extremes, _feasible_counts


@pytest.mark.parametrize(
    ("z", "capacity", "epsilon"),
    [(1, 16, 0.001), (1, 16, 0.04), (2, 8, 0.001), (2, 8, 0.2), (3, 12, 0.04)],
)
def test_claim_1_at_other_sizes(z, capacity, epsilon):
    result = proofs.claim_1(z=z, capacity=capacity, epsilon=epsilon)
    assert result.verdict == "holds"
    assert (result.measured == 0) == (epsilon == 0.001)


def test_the_charges_of_claim_1_agree_with_a_list_of_every_solution():
    """One pair with 4 places, for which the loss beyond the charges is quickly listed."""
    slack = math.inf
    for threes in range(9):
        optimum = 16 + sum(([3] * threes + [2] + [1] * (8 - threes))[:4])
        for v, *w in itertools.product(range(5), range(threes + 1), range(2), range(9 - threes)):
            if sum(w) <= 4:
                wrong = w[1] if threes >= 4 else 1 - w[1]
                loss = optimum - 4 * v - np.dot(w, [3, 2, 1])
                slack = min(slack, loss - abs(sum(w) - 4) - wrong)
    _, charged, optimum = (case.finding for case in proofs.claim_1(z=1, capacity=4).cases)
    assert (charged.measured, optimum.measured) == (slack, 7)


def test_the_charges_of_claim_1_go_unpaid_if_the_bids_for_v_pay_less():
    assert _extremes(olp.worst_case(2, 8, rng=0), 2, 0.05, v_reward=2).spare_loss < 0


def test_a_sale_is_feasible_exactly_when_its_places_fit():
    v = np.array([[0, 1, 0, 1], [0, 0, 1, 1]])
    found = {tuple(r): most for r, most in zip(*_feasible_counts(v, 1 - v, 8, 4, 9), strict=True)}
    expected = {}
    for v1, v2, *r in itertools.product(range(5), range(5), range(10), range(10)):
        if max(v1, r[0]) + max(v2, r[1]) <= 8:
            expected[tuple(r)] = max(expected.get(tuple(r), 0), v1 + v2)
    assert found == expected


@given(st.integers(0, 2**32), st.integers(1, 3))
def test_the_loss_of_any_solution_covers_its_mistakes_and_moved_places(seed, z):
    """The inequality that carries the proofs of Claim 1 and Theorem 2."""
    places, rng = 16, np.random.default_rng(seed)
    hard = olp.worst_case(z, z * places, rng=rng)
    tilted = hard.rewards * rng.uniform(0.5, 1.5, hard.n)
    x = olp.solve(olp.Instance(tilted, hard.demands, hard.capacity)).x
    owed = 0
    for bundle in np.unique(hard.demands[hard.rewards == 2], axis=0):
        mine = (hard.demands == bundle).all(axis=1)
        surplus = hard.rewards[mine] - np.sort(hard.rewards[mine])[-places]
        owed += np.sum(np.maximum(surplus, 0) - surplus * x[mine]) + abs(x[mine].sum() - places)
    assert olp.solve(hard).value - hard.value(x) >= owed - 1e-6


@given(st.integers(1, 40), st.data())
def test_open_prefixes_agree_with_the_binomial_distribution(k, data):
    r = data.draw(st.integers(0, 2 * k))
    heads, rest = np.arange(r + 1), stats.binom(2 * k - r, 0.5)
    high = rest.sf(np.ceil(k + math.sqrt(k) / 2 - heads) - 1)
    low = rest.cdf(k - math.sqrt(k) / 2 - heads)
    is_open = np.minimum(high, low) >= 1 / 32 - 1e-13
    assert _open_chance(80)(k, r) == pytest.approx(stats.binom.pmf(heads, r, 0.5) @ is_open)


@pytest.mark.parametrize(("z", "capacity"), [(2, 8), (3, 48), (4, 256)])
def test_the_b_of_theorem_2_is_counted_in_largest_demands(z, capacity):
    assert olp.worst_case(z, capacity, rng=0).effective_capacity == capacity


def test_theorem_2_at_a_chosen_size():
    result = proofs.theorem_2(z=2, capacity=8)
    assert result.measured == pytest.approx(4 / 9)
    assert result.bound == 2 / 320
    assert result.control.finding.measured == 0


def test_a_policy_meets_fresh_hard_instances_and_loses_no_less_than_the_best():
    class Refuse(olp.Policy):
        def choose(self, past, rewards, demands):
            return None

    greedy = proofs.theorem_2(z=2, capacity=8, policy=olp.related.Greedy(), trials=40, rng=0)
    assert greedy.passed and greedy.finding.low > olp.least_loss(2, 8)
    assert "the best online algorithm loses 0.444" in greedy.note
    optima = proofs.theorem_2(z=2, capacity=8, policy=Refuse(), trials=20, rng=0).finding.values
    assert len(set(optima.round(6))) > 1 and optima.min() >= 5 * 8
    with pytest.raises(TypeError, match="olp.Policy"):
        proofs.theorem_2(policy=olp.DLA)


def test_a_policy_that_knew_the_future_would_break_theorem_2(monkeypatch):
    monkeypatch.setattr("olp.proofs._impossibility.run", lambda _, bids, rng: olp.solve(bids))
    result = proofs.theorem_2(z=2, capacity=8, policy=olp.DLA(0.1), trials=5, rng=0)
    assert result.measured == 0 and not result.passed


@pytest.mark.parametrize(
    ("check", "arguments", "message"),
    [
        (proofs.claim_1, {"z": 4, "capacity": 256}, "too many solutions"),
        (proofs.claim_1, {"capacity": 9}, "nearest"),
        (proofs.lemma_11, {"largest": 10**6}, "between 2 and"),
        (proofs.theorem_2, {"z": 2}, "both z and capacity"),
        (proofs.theorem_2, {"z": 2, "capacity": 9}, "nearest"),
    ],
)
def test_bad_sizes_are_refused(check, arguments, message):
    with pytest.raises(ValueError, match=message):
        check(**arguments)
