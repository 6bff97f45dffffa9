"""What must hold for each related algorithm alike."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import olp
from olp import related

KINDS = [getattr(related, name) for name in related.__all__ if name[0].isupper()]
KINDS = [kind for kind in KINDS if issubclass(kind, olp.Policy)]
GENERAL = [kind for kind in KINDS if kind not in (related.Kleinberg, related.MSVV)]
WITH_OPTIONS = [kind for kind in GENERAL if kind is not related.RoundedColumns]


def home_ground(kind):
    if kind is related.Kleinberg:
        return olp.examples.secretary(70, 20, rng=0)
    if kind is related.MSVV:
        return olp.examples.adwords(70, 4, rng=0)
    return olp.examples.uniform(70, 3, k=None if kind is related.RoundedColumns else 2, rng=0)


def policy_for(kind, bids):
    """With its defaults. A forecast's history is the same bids in reverse."""
    return kind(bids.take(slice(None, None, -1)), 5) if kind is related.Forecast else kind()


def rows(instance):
    demands = instance.demands
    return demands.toarray() if sparse.issparse(demands) else demands.reshape(-1, instance.m)


@pytest.mark.parametrize("kind", KINDS)
def test_a_seller_and_a_sparse_copy_decide_as_run_does(kind):
    bids = home_ground(kind)
    x = olp.run(policy_for(kind, bids), bids, rng=0).x
    seller = olp.Seller(policy_for(kind, bids), bids.capacity, bids.n, rng=0)
    demands = rows(bids).reshape(*bids.rewards.shape, bids.m)
    assert x.any()
    assert (x == list(map(seller.decide, bids.rewards, demands))).all()
    copy = olp.Instance(bids.rewards, sparse.csr_array(rows(bids)), bids.capacity)
    assert (x == olp.run(policy_for(kind, copy), copy, rng=0).x).all()


def decide(kind, bids, **options):
    return olp.run(policy_for(kind, bids), bids, rng=0, **options)


@pytest.mark.parametrize("money", [2.0**20, 0.013])
@pytest.mark.parametrize("kind", KINDS)
def test_units_do_not_matter(kind, money):
    bids = home_ground(kind)
    # A secretary is one head, and a budget is counted in money.
    units = {related.Kleinberg: 1, related.MSVV: money}.get(kind, np.array([3e-10, 1, 7e12]))
    other = olp.Instance(bids.rewards * money, bids.demands * units, bids.capacity * units)
    assert (decide(kind, bids).x == decide(kind, other).x).all()


@pytest.mark.parametrize("kind", [*GENERAL, related.Kleinberg])
def test_rare_dear_bids_are_found_among_ties_with_no_noise(kind):
    rewards = np.where(np.random.default_rng(0).permutation(1200) < 120, 100, 1)
    share = decide(kind, olp.Instance(rewards, np.ones(1200), 360), noise=0).value / 12_240
    assert share < 0.45 if kind is related.Greedy else share > 0.85


STRICT = (related.Geometric, related.RoundedColumns, related.Kleinberg)


@pytest.mark.parametrize("kind", KINDS)
def test_equal_bids_with_no_noise_defeat_only_prices_that_ignore_the_sales(kind):
    bids = olp.Instance(np.ones(600), np.ones(600), 150)
    sold = decide(kind, bids, noise=0).value
    # WaitLess, whose batches hold 25, may notice a batch late and then ration its last one.
    assert sold <= 2 if kind in STRICT else sold >= (100 if kind is related.WaitLess else 135)
    assert decide(kind, bids).value >= 110


def with_a_dead_option(bids, capacity):
    """Each arrival gains a best-paying option, which needs a resource that is out of stock."""
    n, k, m = bids.n, bids.k, bids.m
    demands = np.zeros((n, k + 1, m + 1))
    demands[:, 1:, 1:], demands[:, 0, 0] = rows(bids).reshape(n, k, m), 5
    rewards = np.column_stack([np.full(n, 5), bids.rewards])
    return olp.Instance(rewards, demands, [capacity, *bids.capacity])


@pytest.mark.parametrize("kind", [*WITH_OPTIONS, related.MSVV])
def test_an_option_with_no_stock_does_not_block_the_others(kind):
    queries = olp.examples.adwords(400, 3, share=0.8, rng=0)
    without = decide(kind, queries).value
    for capacity in (0, 1e-6):
        assert decide(kind, with_a_dead_option(queries, capacity)).value > 0.95 * without > 0


@pytest.mark.parametrize("kind", GENERAL)
def test_bids_for_a_resource_with_no_stock_do_not_disturb_the_others(kind):
    bids, hopeless = olp.examples.uniform(600, 2, rng=0), np.arange(600) % 3 == 0
    idle = olp.Instance(bids.rewards * ~hopeless, bids.demands, bids.capacity)
    rewards, demands = bids.rewards + 1000 * hopeless, np.column_stack([bids.demands, hopeless])
    barred = olp.Instance(rewards, demands, [*bids.capacity, 0])
    assert decide(kind, barred).value == pytest.approx(decide(kind, idle).value, rel=0.03)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", GENERAL)
@settings(max_examples=40)
@given(st.integers(1, 12), st.integers(1, 3), st.integers(1, 2), st.integers(0, 2**32))
def test_ties_losses_and_empty_resources_do_no_harm(kind, n, m, k, seed):
    rng, k = np.random.default_rng(seed), 1 if kind is related.RoundedColumns else k
    rewards, demands = rng.integers(-1, 3, (n, k)), rng.integers(0, 3, (n, k, m))
    bids = olp.Instance(rewards, demands, rng.integers(0, 4, m))
    run = olp.run(policy_for(kind, bids), bids, noise=1e-4 * (seed % 2), rng=seed)
    assert 0 <= run.value <= olp.solve(bids).value + 1e-9
    assert (bids.usage(run.x) <= bids.capacity).all()


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        (related.Resolving, "every", 0),
        (related.PrimalRounding, "every", 2.5),
        (related.DualDescent, "step", 0),
        (related.DualDescent, "step", "1"),
        (related.MultiplicativeWeights, "epsilon", 1),
        (related.MultiplicativeWeights, "step", -1),
        (related.WaitLess, "every", 0),
        (related.WaitLess, "step", math.inf),
        (related.RoundedColumns, "epsilon", 0),
        (related.Geometric, "epsilon", 32),
        (related.Geometric, "growth", 0.5),
        (related.Geometric, "growth", math.nan),
        (related.Geometric, "caution", -1),
    ],
)
def test_a_bad_parameter_is_named(kind, name, value):
    with pytest.raises(ValueError, match=name):
        kind(**{name: value})
