"""`olp/paper.py` is the specification: right by hand and by duality, and the engine agrees."""

import itertools
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import olp
from olp import paper
from olp.examples import guest_house, hotel, uniform
from tests.programs import small_instances
from tests.reference import dual_value

SOURCE = Path(paper.__file__)
PAIRS = [(olp.OLA, paper.ola), (olp.DLA, paper.dla)]
pairs = st.sampled_from(PAIRS)
epsilons = st.sampled_from([1 / 32, 0.07, 1 / 8, 0.3, 1 / 2]) | st.floats(0.01, 0.99)


def arrays(bids):
    demands = bids.demands.toarray() if hasattr(bids.demands, "toarray") else bids.demands
    return bids.rewards, demands.reshape(*bids.rewards.shape, bids.m), bids.capacity


@st.composite
def in_general_position(draw, options):
    """Continuous bids and capacities, so that each sample has just one optimal price."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, m = rng.integers(1, 300), rng.integers(1, 5)
    shape = (n, rng.integers(1, 5)) if options else (n,)
    demands = rng.random((*shape, m)) * (rng.random((*shape, m)) < rng.choice([0.5, 1]))
    return olp.Instance(rng.random(shape) - 0.1, demands, rng.uniform(0.01, 0.4, m) * n)


@pytest.mark.parametrize("options", [False, True])
@settings(max_examples=60)
@given(data=st.data(), pair=pairs, epsilon=epsilons, noise=st.sampled_from([0, 1e-4, 0.1]))
def test_the_engine_makes_the_same_decisions(options, data, pair, epsilon, noise):
    (policy, algorithm), bids = pair, data.draw(in_general_position(options))
    run = olp.run(policy(epsilon), bids, noise=noise, rng=0)
    assert np.array_equal(run.x, algorithm(*arrays(run.observed), epsilon))


@given(small_instances(), pairs, epsilons)
def test_with_ties_the_engine_differs_only_in_which_optimal_prices_it_takes(bids, pair, epsilon):
    (policy, algorithm), solve = pair, paper.solve
    run = olp.run(policy(epsilon), bids, noise=0)
    posted = list(run.prices)

    def engines_choice(rewards, demands, capacity):
        if len(rewards) == bids.n:  # no bid is left to price, so the engine does not solve
            return solve(rewards, demands, capacity)
        x, prices = solve(rewards, demands, capacity)[0], posted.pop(0)
        optimum = np.sum(rewards * x)
        assert dual_value(rewards, demands, capacity, prices) == pytest.approx(optimum, abs=1e-6)
        return x, prices

    with mock.patch.object(paper, "solve", engines_choice):
        assert np.array_equal(run.x, algorithm(*arrays(bids), epsilon))
    assert posted == []


@pytest.mark.parametrize(("policy", "algorithm"), PAIRS)
@pytest.mark.parametrize("epsilon", [1 / 32, 0.07, 0.3])
@pytest.mark.parametrize(
    ("n", "m", "k"), [(100, 1, None), (777, 4, None), (6000, 2, None), (500, 3, 4)]
)
def test_they_agree_on_each_route_of_the_solver(policy, algorithm, epsilon, n, m, k):
    bids = uniform(n, m, k=k, rng=n)
    run = olp.run(policy(epsilon), bids, noise=0)
    assert np.array_equal(run.x, algorithm(*arrays(bids), epsilon))


def test_a_run_worked_by_hand():
    """ε = 1/4. The sample (5, 3) has 3/4 of a unit, so the price is 5, and 5 is refused."""
    rewards, ones = [5, 3, 7, 5, 9, 8, 6, 7], np.ones((8, 1))
    assert paper.ola(rewards, ones, [4], 1 / 4).tolist() == [0, 0, 1, 0, 1, 1, 1, 0]
    # With 6 units DLA prices 3/4 of a unit at 5, and then (1 − √2/4)·3 = 1.94 units at 5 again.
    assert paper.dla(rewards, ones, [6], 1 / 4).tolist() == [0, 0, 1, 0, 1, 1, 1, 1]
    # With 3 units its second sample has 0.97 of a unit, so the price rises to 7.
    assert paper.dla(rewards, ones, [3], 1 / 4).tolist() == [0, 0, 1, 0, 1, 1, 0, 0]


@given(small_instances())
def test_solve_returns_a_feasible_x_and_prices_that_prove_it_optimal(bids):
    rewards, demands, capacity = arrays(bids)
    x, prices = paper.solve(rewards, demands, capacity)
    assert x.min() >= -1e-9 and x.reshape(bids.n, -1).sum(axis=1).max() <= 1 + 1e-9
    assert (bids.usage(x) <= capacity + 1e-9).all()
    assert dual_value(rewards, demands, capacity, prices) == pytest.approx(bids.value(x), abs=1e-7)


@settings(max_examples=25)
@given(in_general_position(options=True), pairs, epsilons, st.floats(0, 1))
def test_no_decision_depends_on_a_later_bid(bids, pair, epsilon, share):
    (rewards, demands, capacity), t = arrays(bids), round(share * bids.n)
    other_rewards = np.concatenate([rewards[:t], 9 * rewards[t:][::-1]])
    other_demands = np.concatenate([demands[:t], 2 * demands[t:]])
    x = pair[1](rewards, demands, capacity, epsilon)
    assert np.array_equal(x[:t], pair[1](other_rewards, other_demands, capacity, epsilon)[:t])


def test_rounding_neither_breaks_a_tie_nor_shuts_out_a_bid_that_fits():
    assert not paper.price_rule([0.1 + 0.2], [[1]], [0.3]).any()
    assert paper.price_rule([[0.3, 0.1 + 0.2]], [[[0], [0]]], [1]).tolist() == [[True, False]]
    assert paper.capacity_guard([1] * 4, [[0.1]] * 4, [0.3]).tolist() == [1, 1, 1, 0]


def test_equal_bids_sell_only_with_noise():
    rewards, demands = np.ones(2000), np.ones((2000, 1))
    assert not paper.dla(rewards, demands, [500], 1 / 16).any()
    noisy = paper.add_noise(rewards, 0.01, rng=0)
    assert np.unique(noisy).size == 2000 and noisy.min() >= 1 and 1.009 < noisy.max() <= 1.01
    assert paper.dla(noisy, demands, [500], 1 / 16).sum() > 300


def test_the_guest_house_is_in_general_position():
    bids = guest_house()
    columns = np.column_stack([bids.demands, bids.rewards])
    for three in map(np.array, itertools.combinations(columns, 3)):
        assert np.linalg.matrix_rank(three) > np.linalg.matrix_rank(three[:, :2])


@pytest.mark.parametrize(("z", "capacity"), [(1, 4), (2, 32), (3, 108)])
def test_the_worst_case_is_the_engines(z, capacity):
    ours, engines = paper.worst_case(z, capacity, rng=7), olp.worst_case(z, capacity, rng=7)
    assert all(map(np.array_equal, ours, arrays(engines)))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: paper.solve([1, 2, 3], np.ones((2, 3)), [1, 1]), r"not \(3,\), \(2, 3\), \(2,\)"),
        (lambda: paper.solve([1, np.nan], [[1], [1]], [1]), "finite"),
        (lambda: paper.solve([1], [[-1]], [1]), "negative"),
        (lambda: paper.dla([1], [[1]], [1], 0), "epsilon must lie"),
        (lambda: paper.ola([1], [[1]], [1], 32), "epsilon must lie"),
        (lambda: paper.worst_case(3, 50), "times a square"),
        (lambda: paper.worst_case(0, 4), "at least 1"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_the_hotels_sparse_demands_go_in_as_they_are():
    bids = hotel()
    x, _ = paper.solve(bids.rewards, bids.demands, bids.capacity)
    assert bids.rewards @ x == pytest.approx(olp.solve(bids).value)
    for _, algorithm in PAIRS:
        x = algorithm(bids.rewards, bids.demands, bids.capacity, 1 / 4)
        assert x.any() and np.array_equal(x, algorithm(*arrays(bids), 1 / 4))


def test_it_is_short_and_runs_alone_in_an_empty_folder(tmp_path):
    source = SOURCE.read_text(encoding="utf-8")
    assert len(source.splitlines()) <= 200
    imported = re.findall(r"^\s*(?:from|import) (\w+)", source, re.MULTILINE)
    assert set(imported) - sys.stdlib_module_names == {"numpy", "scipy"}
    shutil.copy(SOURCE, tmp_path)
    printed = subprocess.check_output([sys.executable, "paper.py"], cwd=tmp_path, text=True)
    once, dynamic = map(int, re.findall(r"earns (\d+)%", printed))
    assert 70 < once < dynamic <= 100


@pytest.mark.parametrize("money", [1e-9, 1, 1e9])
@pytest.mark.parametrize("units", [[1e-9, 1e-9], [1e9, 1e-9], [1, 1e12]])
def test_any_units_give_the_same_answers(money, units):
    bids = uniform(400, 2, rng=0)
    rewards, demands, capacity = bids.rewards * money, bids.demands * units, bids.capacity * units
    x, prices = paper.solve(rewards, demands, capacity)
    best = olp.solve(bids)
    assert x == pytest.approx(best.x, abs=1e-9)
    assert prices * units / money == pytest.approx(best.prices)
    for algorithm in (paper.ola, paper.dla):
        expected = algorithm(*arrays(bids), 1 / 8)
        assert np.array_equal(algorithm(rewards, demands, capacity, 1 / 8), expected)


def test_resources_with_other_names_get_a_warning():
    pd = pytest.importorskip("pandas")
    demands = pd.DataFrame({"cpu": [1, 1], "mem": [8, 1]})
    with pytest.warns(UserWarning, match="by position"):
        paper.solve([3, 2], demands, pd.Series({"mem": 9, "cpu": 1}))
    with warnings.catch_warnings(action="error"):
        paper.solve([3, 2], demands, pd.Series({"cpu": 1, "mem": 9}))
        paper.solve([3, 2], demands, pd.Series([1, 9]))
