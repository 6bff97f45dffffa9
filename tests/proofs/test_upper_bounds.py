"""The checks of OLA and DLA, on small instances. tests/cli/test_verify.py runs the large ones."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

import olp
from olp import proofs
from olp.proofs import _instances
from olp.proofs._experiment import Sampler
from olp.proofs._learned_prices import PAIRS, _results

SAMPLED = [
    *(proofs.lemma_2, proofs.lemma_3, proofs.proposition_1),
    *(proofs.lemma_5, proofs.lemma_6, proofs.theorem_1, proofs.theorem_3),
]
SMALL = olp.examples.uniform(501, 2, rng=1)


@pytest.mark.parametrize("check", SAMPLED)
def test_a_small_instance_is_measured_but_is_no_evidence(check):
    result = check(SMALL, epsilon=0.05, trials=6, rng=0)
    assert not result.hypothesis_met and not result.passed
    assert result.finding.trials == 6
    assert "promises nothing" in repr(result)
    assert result == check(SMALL, epsilon=0.05, trials=6, rng=0)


@pytest.mark.parametrize("check", [*SAMPLED, proofs.lemma_4, proofs.lemma_7])
def test_sparse_demands_and_options_give_the_dense_result(check):
    dense = olp.examples.uniform(60, 2, k=3, rng=0)
    thin = olp.Instance(
        dense.rewards, sparse.csr_array(dense.demands.reshape(-1, 2)), dense.capacity
    )
    first, second = (check(bids, epsilon=0.1, trials=3, rng=0) for bids in (dense, thin))
    assert first.measured == pytest.approx(second.measured)


@pytest.mark.parametrize("check", [*SAMPLED, proofs.lemma_4, proofs.lemma_7])
def test_bad_arguments_are_named(check):
    with pytest.raises(ValueError, match="epsilon"):
        check(SMALL, epsilon=1.5)
    with pytest.raises(ValueError, match="trials"):
        check(SMALL, trials=0)
    for effort in (0, math.nan, "half") if check in SAMPLED else ():
        with pytest.raises(ValueError, match="effort"):
            check(SMALL, effort=effort)
    with pytest.raises(ValueError, match="takes all 1 arrivals"):
        check(olp.Instance([1], [1], 1))
    with pytest.raises(TypeError, match="olp.Instance"):
        check([1, 2, 3])


@pytest.mark.parametrize("policy", [olp.OLA(1 / 8), olp.DLA(1 / 32)])
@pytest.mark.parametrize("build", [_instances.tickets, _instances.two_resources])
def test_default_instances_meet_the_hypothesis_and_every_resource_is_scarce(build, policy):
    bids = build(policy)
    power, constant = (3, 6) if isinstance(policy, olp.OLA) else (2, 10)
    needed = constant * bids.m * math.log(bids.n / policy.epsilon) / policy.epsilon**power
    assert bids.demands.max() <= 1 and bids.capacity.min() >= needed
    assert olp.solve(bids).prices.min() > 0


def test_the_advertisers_meet_the_hypothesis_and_their_budgets_are_scarce():
    bids = _instances.two_advertisers()
    assert bids.demands.max() <= 1
    assert bids.capacity.min() >= 10 * 2 * math.log(bids.n * 2 * 32) * 32**2
    assert bids.rewards.min(axis=1).sum() > bids.capacity.sum()


def test_the_hypothesis_needs_more_than_capacity():
    plenty = olp.examples.uniform(10, 1, k=2, rng=0).with_capacity(1e12)
    assert proofs.theorem_3(plenty, epsilon=0.1, trials=1).hypothesis_met
    assert not proofs.theorem_3(plenty, epsilon=0.01, trials=1).hypothesis_met  # εn < 1
    assert not proofs.theorem_1(plenty, epsilon=0.1, trials=1).hypothesis_met  # k = 2


@pytest.mark.parametrize(("epsilon", "met"), [(1e-4, False), (2e-4, True)])
def test_the_bounds_on_earnings_need_noise_of_at_most_half_of_epsilon(epsilon, met):
    bids = olp.Instance(np.ones(10_000), np.ones(10_000), 1e12)
    assert proofs.theorem_1(bids, epsilon=epsilon, trials=1).hypothesis_met == met


@given(st.lists(st.tuples(*[st.integers(0, 2)] * 3), min_size=4, max_size=6), st.integers(0, 4))
@settings(max_examples=15)
def test_no_case_fails_inside_the_hypothesis_that_it_prints(rows, capacity):
    """Small whole numbers are full of ties and zeros, which is where a hidden hypothesis shows."""
    bids = olp.Instance(np.array(rows)[:, 0], np.array(rows)[:, 1:], [capacity, 1.5])
    results = [check(bids, noise=0, trials=1) for check in (proofs.lemma_1, proofs.lemma_8)]
    results += [check(bids) for check in (proofs.lemma_4, proofs.lemma_7)]
    for case in (case for result in results for case in result.cases):
        assert case.finding.verdict == "holds" or not case.hypothesis.met


@pytest.mark.parametrize("check", [proofs.lemma_5, proofs.theorem_1])
def test_a_first_sample_of_exactly_one_bid_meets_the_hypothesis_despite_rounding(check):
    bids, epsilon = olp.Instance(np.arange(49), np.ones(49), 1e12), 1 / 49
    assert epsilon * 49 < 1 and olp.DLA(epsilon).guarantee(bids).met
    assert check(bids, epsilon=epsilon, trials=1).hypothesis_met


@pytest.mark.parametrize("check", [proofs.lemma_2, proofs.lemma_3, proofs.lemma_5, proofs.lemma_6])
def test_the_bound_is_epsilon_squared_for_any_number_of_orders(check):
    for trials in (1, 20):
        result = check(SMALL, epsilon=0.25, trials=trials, rng=0)
        assert result.bound == result.control.finding.bound == 0.25**2


def test_too_few_orders_are_inconclusive_and_say_how_many_would_do():
    ample = SMALL.with_capacity([1e6, 1e6])
    few = proofs.lemma_2(ample, epsilon=1 / 3, trials=39, rng=0)
    assert few.verdict == "inconclusive"
    assert "About 40 trials" in " ".join(repr(few).split())
    assert proofs.lemma_2(ample, epsilon=1 / 3, trials=40, rng=0).verdict == "holds"


@pytest.mark.parametrize(
    ("check", "epsilon"),
    [
        (proofs.lemma_3, 1 / 3),
        (proofs.lemma_6, 1 / 2),
        (proofs.proposition_1, 1 / 6),
        (proofs.theorem_1, 1 / 4),
        (proofs.theorem_3, 1 / 15),
        (proofs.corollary_1, 1 / 4),
    ],
)
def test_a_bound_that_says_nothing_is_called_vacuous(check, epsilon):
    result = check(SMALL, epsilon=epsilon, trials=2, rng=0)
    assert result.vacuous and not result.passed
    assert "Verdict: vacuous" in repr(result) and "vacuous" in result._repr_html_()
    assert not check(SMALL, epsilon=0.06, trials=1, rng=0).vacuous


def test_lemmas_4_and_7_reach_a_verdict_on_an_instance_too_large_to_list():
    bids = olp.examples.uniform(2000, 2, rng=0).with_capacity([100, 100])
    assert proofs.lemma_4(bids, trials=150, rng=0).verdict == "holds"
    few_bids = olp.examples.uniform(40, 4, rng=0)
    first, _ = proofs.sweep("lemma-7", few_bids, trials=300, rng=0).rows
    assert (first["verdict"], first["trials"]) == ("holds", 300)


@pytest.mark.slow
@pytest.mark.parametrize("check", [proofs.lemma_5, proofs.proposition_1])
def test_less_effort_is_inconclusive_and_stays_inside_the_hypothesis(check, recwarn):
    result = check(effort=0.001, rng=0)
    assert result.hypothesis_met and result.verdict == "inconclusive" and not recwarn.list


@pytest.mark.parametrize("policy", [olp.OLA(1 / 8), olp.DLA(1 / 8)])
def test_the_prices_of_the_bundles_differ_widely_and_each_one_matters(policy):
    bids = _instances.bundles(policy)
    prices = olp.solve(bids).prices
    assert np.all(prices[1:] > 5 * prices[:-1]) and prices[0] > 0
    for free in np.eye(3, dtype=bool):
        assert bids.usage(bids.price_rule(prices * ~free))[free] > 1.05 * bids.capacity[free]


@pytest.mark.parametrize("pair", PAIRS)
def test_sharing_runs_keeps_each_lemmas_own_count(pair):
    shared = _results(pair, Sampler(20, 1, 5, 1), SMALL, 0.05)
    assert shared == [proofs.check(name)(SMALL, epsilon=0.05, trials=20, rng=5) for name in pair]
    assert shared[0].measured != shared[1].measured


@pytest.mark.parametrize("ids", [(), ("lemma-2", "lemma-5"), ("lemma-2", "lemma-2")])
def test_only_lemmas_about_one_algorithm_share_their_runs(ids):
    with pytest.raises(ValueError, match="share their runs"):
        proofs.together(*ids)


def highs(bids, rows, share):
    rows = list(rows)
    limits = {"A_ub": bids.demands[rows].T, "b_ub": share * bids.capacity, "bounds": (0, 1)}
    return -linprog(-bids.rewards[rows], **limits).fun


@pytest.mark.parametrize(("check", "shrink"), [(proofs.lemma_4, 1 / 3), (proofs.lemma_7, 0)])
def test_sample_optima_agree_with_highs(check, shrink):
    bids = olp.examples.uniform(6, 2, rng=2)
    samples = itertools.combinations(range(6), 2)
    average = np.mean([highs(bids, sample, (1 - shrink) / 3) for sample in samples])
    finding = check(bids, epsilon=1 / 3).cases[0].finding
    assert finding.trials is None
    assert finding.measured == pytest.approx(average / highs(bids, range(6), 1))


def test_lemma_4_is_tight_with_ample_stock_and_then_needs_the_rounded_share():
    result = proofs.lemma_4(olp.Instance(range(1, 8), [1] * 7, 100), epsilon=0.2)
    assert result.measured == pytest.approx(2 / 7) and result.measured > 0.2
    assert result.verdict == "holds" and "not whole" in result.repair
