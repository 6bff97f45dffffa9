import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import olp
from olp.examples import secretary, uniform
from tests.programs import option_rows, small_instances
from tests.reference import dual_value, highs


@given(small_instances(), st.sampled_from([0, 1e-4]))
def test_each_price_is_optimal_for_its_sample_even_with_ties(instance, noise):
    run = olp.run(olp.DLA(0.2), instance, noise=noise, rng=0)
    assert run.solves == len(run.prices) == len(olp.DLA(0.2).schedule(instance.n))
    for seen, prices in zip(run.price_times, run.prices, strict=True):
        capacity = (1 - 0.2 * math.sqrt(instance.n / seen)) * seen / instance.n * instance.capacity
        sample = run.observed.rewards[:seen], option_rows(instance)[: seen * instance.k], capacity
        assert dual_value(*sample, prices) == pytest.approx(highs(*sample)[0], abs=1e-6)


@pytest.mark.parametrize(
    ("epsilon", "n", "times"),
    [
        (0.07, 100, [7, 14, 28, 56]),
        (0.25, 8, [2, 4]),
        (0.25, 9, [3, 6]),
        (1e-9, 5, [1, 2, 4]),
        (0.9, 1, []),
    ],
)
def test_schedule(epsilon, n, times):
    assert olp.DLA(epsilon).schedule(n) == times
    assert olp.OLA(epsilon).schedule(n) == times[:1]


@pytest.mark.parametrize("seed", range(3))
def test_equal_bids_sell_only_when_ties_are_broken(seed):
    equal = olp.Instance(np.ones(8192), np.ones(8192), 2048)
    assert olp.run(olp.DLA(1 / 32), equal, noise=0).value == 0
    run = olp.run(olp.DLA(1 / 32), equal, rng=seed)
    assert run.value == run.used[0] > 0.8 * 2048


def test_each_option_has_its_own_noise():
    equal = olp.Instance(np.ones((4096, 2)), np.tile(np.eye(2), (4096, 1, 1)), [1500, 1500])
    assert (olp.run(olp.DLA(1 / 32), equal, rng=0).used > 1200).all()


@pytest.mark.parametrize("policy", [olp.OLA, olp.DLA])
@pytest.mark.parametrize("epsilon", [0, 1, -0.1, 32, np.nan, "0.1", None, True])
def test_epsilon_lies_between_0_and_1(policy, epsilon):
    with pytest.raises(ValueError, match="epsilon must lie strictly between 0 and 1"):
        policy(epsilon)


def test_guarantees_at_their_thresholds():
    for policy, n, needed, ratio in [
        (olp.OLA(1 / 8), 2**17, 6 * 512 * 20 * math.log(2), 0.25),
        (olp.DLA(1 / 32), 2**19, 10 * 1024 * 24 * math.log(2), 17 / 32),
    ]:
        inside = policy.guarantee(secretary(n, needed + 1, rng=0))
        assert (inside.needed, inside.met, inside.ratio) == (pytest.approx(needed), True, ratio)
        outside = policy.guarantee(secretary(n, needed - 1, rng=0))
        assert (outside.met, outside.ratio) == (False, None)
        assert "outside the hypothesis" in repr(outside)


def test_guarantees_with_options_and_with_too_few_arrivals():
    options = uniform(64, 3, share=1e9, k=2, rng=0)
    promise = olp.DLA(1 / 32).guarantee(options)
    assert (promise.statement, promise.met) == ("Theorem 3", True)
    assert promise.needed == pytest.approx(10 * 3 * 1024 * math.log(64 * 2 * 32))
    assert not olp.OLA(1 / 8).guarantee(options).met
    assert "εn ≥ 1" in repr(olp.DLA(1 / 32).guarantee(secretary(10, 1e9, rng=0)))
    assert "too large" in repr(olp.DLA(1 / 2).guarantee(secretary(10, 1e9, rng=0)))


@pytest.mark.parametrize("policy", [olp.OLA(0.1), olp.DLA(0.1)], ids=repr)
def test_a_guarantee_needs_an_instance_with_bids(policy):
    with pytest.raises(TypeError, match="olp.Instance"):
        policy.guarantee([1, 2])
    with pytest.raises(ValueError, match="no arrivals"):
        policy.guarantee(olp.Instance([1], [1], 1).take([]))
