"""A few large groups among single bids are stored without padding, and nothing shows it."""

import pickle

import numpy as np
import pandas as pd
import pytest

import olp
from olp import related
from olp._solver import routes
from olp._solver.highs import highs
from olp._solver.ragged import Ragged
from olp.cli import main
from olp.instance import unwrap
from olp.tables import read_bids
from olp_tables import _groups
from tests.related.test_every_policy import WITH_OPTIONS, policy_for


def table(seed, n=300, whole=False):
    """Single bids, pairs and two large groups, whose rows are scattered. Some pay or need 0."""
    draw = np.random.default_rng(seed)
    groups = draw.permutation([*range(n), *range(20), *[n // 2] * 40, *[n // 3] * 25])
    rewards = draw.integers(-1, 9, groups.size) if whole else draw.uniform(-1, 9, groups.size)
    a, b = draw.integers(0, 4, (2, groups.size))
    frame = pd.DataFrame({"group": groups, "reward": rewards, "a": a, "b": b})
    no_purchase = pd.DataFrame({"group": [n // 2, 0], "reward": 0, "a": 0, "b": 0})
    return pd.concat([frame, no_purchase], ignore_index=True)


def by_hand(frame, capacity):
    """The same bids as plain arrays with padding, and each row's arrival and option."""
    arrivals, _ = pd.factorize(frame.group)
    options = frame.groupby("group").cumcount().to_numpy()
    rewards = np.zeros((arrivals.max() + 1, options.max() + 1))
    demands = np.zeros((*rewards.shape, 2))
    rewards[arrivals, options] = frame.reward
    demands[arrivals, options] = frame[["a", "b"]]
    return olp.Instance(rewards, demands, list(capacity.values())), (arrivals, options)


@pytest.fixture(autouse=True)
def small_tables_count_too(monkeypatch):
    monkeypatch.setattr(_groups, "_MANY_OPTIONS", 0)


def both(seed, capacity=None, **shape):
    capacity = capacity or {"a": 90, "b": 70}
    frame = table(seed, **shape)
    ragged = read_bids(frame, capacity, group="group", keep_all=True).instance
    assert isinstance(unwrap(ragged), Ragged)
    return ragged, by_hand(frame, capacity)[0]


def assert_same(ragged, padded):
    assert (ragged.n, ragged.k, ragged.m) == (padded.n, padded.k, padded.m)
    assert np.array_equal(ragged.rewards, padded.rewards)
    assert np.array_equal(ragged.demands.toarray(), padded.demands.reshape(-1, padded.m))
    assert not ragged.rewards.flags.writeable


@pytest.mark.parametrize("seed", range(3))
def test_every_method_of_an_instance_agrees(seed):
    ragged, padded = both(seed)
    assert_same(ragged, padded)
    assert_same(pickle.loads(pickle.dumps(ragged)), padded)
    assert_same(ragged.shuffled(rng=1), padded.shuffled(rng=1))
    for which in (
        slice(7, 200),
        slice(9, 3),
        slice(None, None, -2),
        [-1, 5, 5],
        padded.rewards[:, 0] > 4,
    ):
        assert_same(ragged.take(which), padded.take(which))
    extra = padded.rewards[0], padded.demands[0]
    assert_same(ragged.extended(*extra), padded.extended(*extra))

    x = np.random.default_rng(seed).random(padded.rewards.shape)
    assert ragged.value(x) == pytest.approx(padded.value(x))
    assert ragged.usage(x) == pytest.approx(padded.usage(x))
    assert ragged.surplus([1, 2]) == pytest.approx(padded.surplus([1, 2]))
    assert np.array_equal(ragged.price_rule([1, 2]), padded.price_rule([1, 2]))
    assert ragged.effective_capacity == padded.effective_capacity
    assert related.PrimalRounding().guarantee(ragged) == related.PrimalRounding().guarantee(padded)
    with pytest.raises(IndexError):
        ragged.take([padded.n])


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("n", [300, 12_000])
@pytest.mark.parametrize("a", [0, 90])
def test_the_optimum_is_that_of_the_padded_program(whole, n, a):
    ragged, padded = both(n + a, {"a": a, "b": 70}, n=n, whole=whole)
    found, right = olp.solve(ragged), olp.solve(padded)
    assert found.value == pytest.approx(right.value)
    assert found.prices == pytest.approx(right.prices)
    assert padded.value(found.x) == pytest.approx(right.value)
    assert (padded.usage(found.x) <= padded.capacity + 1e-6).all()
    assert found.x.min() >= 0 and found.x.sum(axis=1).max() <= 1 + 1e-9


def test_highs_takes_it_too():
    ragged, padded = both(0)
    best = routes.certified(unwrap(ragged), *highs(unwrap(ragged), "highs-ds"))
    assert best.value == pytest.approx(olp.solve(padded).value)


class TakesThePadding(olp.Policy):
    def choose(self, past, rewards, demands):
        assert past.x.shape == past.arrivals.rewards.shape == (past.seen, past.k)
        return past.k - 1


@pytest.mark.parametrize("kind", [*WITH_OPTIONS, olp.OLA, olp.DLA, TakesThePadding])
def test_one_seed_gives_the_same_run(kind):
    found, right = (
        olp.run(kind(1 / 16) if kind in (olp.OLA, olp.DLA) else policy_for(kind, bids), bids, rng=0)
        for bids in both(0)
    )
    assert right.x.any()
    assert np.array_equal(found.x, right.x)
    assert np.array_equal(found.proposed, right.proposed)
    assert found.value == pytest.approx(right.value)
    assert found.prices == pytest.approx(right.prices)
    assert found.used_history == pytest.approx(right.used_history)
    assert_same(found.observed, right.observed)


def test_the_command_never_pads_the_whole_table(tmp_path, monkeypatch):
    frame = table(0, n=8000)
    frame.to_csv(tmp_path / "bids.csv", index=False)
    padded, places = by_hand(frame, {"a": 900, "b": 700})
    pad, lengths = Ragged.padded.func, []
    monkeypatch.setattr(Ragged.padded, "func", lambda own: lengths.append(own.n) or pad(own))

    flags = "--group group --capacity a=900 --capacity b=700 --keep-all --seed 0 --output"
    assert main(["run", str(tmp_path / "bids.csv"), *flags.split(), str(tmp_path / "out.csv")]) == 0
    assert max(lengths) < padded.n / 2
    right = olp.run(olp.DLA(1 / 64), padded, rng=0).x[places]
    assert np.array_equal(pd.read_csv(tmp_path / "out.csv").accepted, right)
