import warnings
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import olp
from olp._support.arguments import is_plain
from olp.examples import uniform
from tests.programs import option_rows, small_instances


@dataclass(frozen=True)
class Fixed(olp.Policy):
    plan_: object

    def plan(self, past):
        return self.plan_


class TakeAll(olp.Policy):
    def plan(self, past):
        return olp.Plan(np.zeros(past.m), until=past.n)


class Gambler(olp.Policy):
    def choose(self, past, rewards, demands):
        return past.rng.integers(past.k) if past.rng.random() < 0.8 else None


POLICIES = [olp.OLA(0.3), olp.DLA(0.1), TakeAll(), Gambler()]
RE_SOLVING = [olp.related.Resolving(), olp.related.PrimalRounding()]


def arrivals(instance):
    rows, k = option_rows(instance), instance.k
    return [(reward, rows[t * k : (t + 1) * k]) for t, reward in enumerate(instance.rewards)]


def assert_seller_matches_run(policy, instance, noise=1e-4):
    run = olp.run(policy, instance, noise=noise, rng=5)
    seller = olp.Seller(policy, instance.capacity, instance.n, noise=noise, rng=5)
    assert np.array_equal([seller.decide(*arrival) for arrival in arrivals(instance)], run.x)
    assert np.array_equal(seller.remaining, instance.capacity - run.used)
    assert seller.value == pytest.approx(run.value)
    if len(run.prices):
        assert np.array_equal(seller.prices, run.prices[-1])


@given(small_instances(), st.sampled_from(POLICIES + RE_SOLVING), st.sampled_from([0, 1e-4]))
def test_seller_and_run_agree_on_small_tied_instances(instance, policy, noise):
    assert_seller_matches_run(policy, instance, noise)


@pytest.mark.parametrize("policy", POLICIES, ids=repr)
def test_seller_and_run_agree_across_blocks(policy):
    assert_seller_matches_run(policy, uniform(6000, 20, k=3, rng=0))


def test_sparse_and_dense_agree():
    dense = uniform(3000, 6, k=2, rng=0)
    thin = olp.Instance(dense.rewards, sparse.csr_array(option_rows(dense)), dense.capacity)
    first, second = (olp.run(olp.DLA(1 / 16), instance, rng=0) for instance in (dense, thin))
    assert (first.x == second.x).all()
    np.testing.assert_allclose(first.used_history, second.used_history)


@given(small_instances(), st.sampled_from(POLICIES + RE_SOLVING))
def test_the_guard_refuses_exactly_what_does_not_fit(instance, policy):
    run, used = olp.run(policy, instance, rng=0), np.zeros(instance.m)
    for t, (rewards, rows) in enumerate(arrivals(instance)):
        wanted = np.atleast_1d(run.proposed[t])
        assert wanted.sum() <= 1 and not (wanted & (rewards < 0)).any()
        fits = (used + wanted @ rows <= instance.capacity).all()
        assert np.array_equal(np.atleast_1d(run.x[t]), wanted & fits)
        used += (wanted & fits) @ rows
        assert np.array_equal(run.used_history[t], used)
    assert np.array_equal(run.used, used)
    assert run.value == (instance.rewards * run.x).sum()


@pytest.mark.parametrize("unit", [0.1, 1e-10, 1e16, 1 / 3])
def test_rounding_does_not_cost_the_last_unit(unit):
    for units in (3, 7, 1000):
        run = olp.run(TakeAll(), olp.Instance(np.ones(2000), np.full(2000, unit), units * unit))
        assert run.x.sum() == units and run.used[0] <= units * unit


def test_a_small_bid_cannot_hide_in_the_rounding_of_a_large_one():
    assert olp.run(TakeAll(), olp.Instance([1, 1], [1e13, 1], 1e13)).x.tolist() == [True, False]


def test_whole_numbers_never_overspend():
    instance = olp.Instance(np.ones(100_001), [1e6] * 100_000 + [1], 1e11)
    assert olp.run(TakeAll(), instance).x.sum() == 100_000


def test_a_limit_holds_capacity_back_but_cannot_add_to_it():
    instance = olp.Instance(np.ones(9), np.ones(9), 5)
    assert olp.run(Fixed(olp.Plan([0], 9, limit=[2])), instance).value == 2
    assert olp.run(Fixed(olp.Plan([0], 99, limit=[8])), instance).value == 5


@pytest.mark.parametrize("policy", POLICIES + RE_SOLVING, ids=repr)
def test_decisions_do_not_depend_on_the_future(policy):
    instance, other = uniform(400, 2, rng=0), uniform(400, 2, rng=1)
    spliced = olp.Instance(
        np.concatenate([instance.rewards[:250], 1e6 * other.rewards[250:]]),
        np.concatenate([instance.demands[:250], other.demands[250:]]),
        instance.capacity,
    )
    first, second = (olp.run(policy, each, rng=0).x[:250] for each in (instance, spliced))
    assert (first == second).all()


def test_no_array_that_a_policy_gets_leads_to_the_future():
    instance = uniform(30, 2, rng=0)

    class Snoop(olp.Policy):
        def choose(self, past, rewards, demands):
            later = instance.take(slice(past.seen + 1, None))
            for array in (rewards, demands, past.arrivals.rewards, past.arrivals.demands):
                whole = array if array.base is None else array.base
                assert not np.isin(whole, np.append(later.rewards, later.demands)).any()
            assert past.arrivals.n == len(past.x) == past.seen
            past.remaining[:] = past.capacity[:] = 1e9
            return 0

    run = olp.run(Snoop(), instance, noise=0)
    assert 0 < run.x.sum() < 30 and (instance.usage(run.x) <= instance.capacity).all()


@pytest.mark.parametrize(
    ("reward", "demand", "message"),
    [
        (np.nan, [1, 1], "reward is NaN"),
        (1, [1, np.inf], r"demand\[1\] is infinite"),
        (1, [-1, 1], r"demand\[0\] is negative"),
        (1, [1, 1, 1], r"demand has shape \(3,\)"),
        ([1, 2], np.ones((2, 2)), "reward must be 1 option"),
        ("high", [1, 1], "reward must be"),
        (1e9, [1, 1], "too good to be true"),
    ],
)
def test_a_refused_arrival_leaves_the_seller_as_it_was(reward, demand, message):
    class Wary(olp.DLA):
        def validate(self, arrivals):
            if arrivals.rewards.max() > 1:
                raise ValueError("too good to be true")

    tied = olp.Instance(np.ones(64), np.ones((64, 2)), [20, 20])  # so the noise decides
    seller, decisions = olp.Seller(Wary(1 / 8), tied.capacity, 64, rng=0), []
    for arrival in arrivals(tied):
        if seller.seen or np.ndim(reward) == 0:
            with pytest.raises(ValueError, match=message):
                seller.decide(reward, demand)
        decisions.append(seller.decide(*arrival))
    assert decisions == olp.run(Wary(1 / 8), tied, rng=0).x.tolist()
    assert {type(decision) for decision in decisions} == {bool}
    with pytest.raises(ValueError, match="more arrivals than n = 64"):
        seller.decide(1, [1, 1])


def test_a_transposed_arrival_is_named():
    with pytest.raises(ValueError, match="looks transposed"):
        olp.Seller(TakeAll(), [1, 1, 1], 5).decide([1, 2], np.ones((3, 2)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"n": 0}, "n must be a whole number"),
        ({"n": 2.5}, "n must be a whole number"),
        ({"noise": -1}, "noise is negative"),
        ({"noise": np.nan}, "noise is NaN"),
        ({"capacity": [-1]}, r"capacity\[0\] is negative"),
    ],
)
def test_bad_seller_arguments(change, message):
    with pytest.raises(ValueError, match=message):
        olp.Seller(**{"policy": TakeAll(), "capacity": [1], "n": 5} | change)


@pytest.mark.parametrize(
    ("policy", "error", "message"),
    [
        (olp.DLA, TypeError, "policy must be an olp.Policy"),
        (olp.Policy(), NotImplementedError, "must define plan or choose"),
        (Fixed([1, 1]), TypeError, "must return an olp.Plan"),
        (Fixed(olp.Plan([1, 1], 3)), ValueError, "until must be .* above the 3 arrivals"),
        (Fixed(olp.Plan([1, -1], 9)), ValueError, r"prices\[1\] is negative"),
        (Fixed(olp.Plan([1], 9)), ValueError, "prices must have one entry for each resource"),
    ],
)
def test_a_faulty_policy_is_told_why(policy, error, message):
    with pytest.raises(error, match=message):
        olp.run(policy, uniform(9, 2, rng=0))


@pytest.mark.parametrize("answer", [True, False, np.True_, -1, 1, 0.0])
def test_choose_must_name_an_option(answer):
    class Confused(olp.Policy):
        def choose(self, past, rewards, demands):
            return answer

    with pytest.raises(ValueError, match="must return None to refuse"):
        olp.run(Confused(), uniform(3, 1, rng=0))


def test_results_print_briefly_and_escape_their_text():
    instance, policy = uniform(5000, 40, rng=0), olp.DLA(1 / 8)
    seller = olp.Seller(policy, instance.capacity, instance.n)
    for result in (instance, olp.solve(instance), olp.run(policy, instance), seller):
        assert len(repr(result)) < 400 and "40 in all" in result._repr_html_()
    assert "<b>" not in olp.Seller(Fixed("<b>"), [1], 1)._repr_html_()


def test_noise_too_small_to_break_ties_gets_a_warning_that_names_a_safe_size():
    n = 2**19
    equal = olp.Instance(np.ones(n), np.ones(n), 172_032)
    with pytest.warns(UserWarning, match="use at least 1e-06") as caught:
        olp.run(olp.DLA(1 / 32), equal, noise=1e-12, rng=0)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        olp.run(olp.DLA(1 / 32), equal.take(slice(100)), noise=0)
        asked = olp.run(olp.DLA(1 / 32), equal, noise=1e-6, rng=0).proposed.sum()
    assert 0.88 < asked / 172_032 < 0.93  # 1 − 3ε, as with any larger noise


def test_a_readers_validate_sees_no_arrival_before_its_turn():
    class Nosy(olp.related.MSVV):
        def validate(self, arrivals):
            shown.append(arrivals.n)

        def choose(self, past, rewards, demands):
            assert sum(shown) == past.seen + 1

    shown = []
    olp.run(Nosy(), uniform(30, 2, rng=0))
    assert shown == [1] * 30


@given(st.lists(st.floats(), min_size=1, max_size=4))
def test_the_quick_check_of_a_row_passes_nothing_bad_and_all_that_is_ordinary(row):
    if is_plain(np.array(row), (len(row),)):
        assert all(0 <= value < np.inf for value in row)
    else:
        assert not all(0 < value < 1e300 for value in row)


def test_float32_is_taken_at_its_exact_value_and_rounding_it_gives_the_decimal():
    tenths = np.full(10, 0.1, np.float32)  # each is 0.1000000015
    assert olp.run(TakeAll(), olp.Instance(np.ones(10), tenths, 1)).value == 9
    rounded = tenths.astype(float).round(6)
    assert olp.run(TakeAll(), olp.Instance(np.ones(10), rounded, 1)).value == 10


def test_a_seller_and_a_run_agree_when_the_first_option_only_ties_with_its_cost():
    class PriceOne(olp.Policy):
        def plan(self, past):
            return olp.Plan([1], until=past.n)

    rewards, demands = [1e6 + 5e-7, 1 + 1e-7], [[1e6], [1]]
    bids = olp.Instance([rewards] * 20, [demands] * 20, [1e9])
    assert olp.Seller(PriceOne(), [1e9], n=20, noise=0).decide(rewards, demands)[1]
    assert olp.run(PriceOne(), bids, noise=0).x[:, 1].all()
