"""Break the real algorithms, and see a verdict turn: the checks do not run a private copy."""

import numpy as np
import pytest

import olp
from olp import proofs
from olp._runner.runner import Runner
from olp._solver.program import Program
from olp.proofs import _learned_prices, _ratios
from olp.proofs._experiment import Sampler

pytestmark = pytest.mark.slow


def assert_the_first_case_fails_inside_the_hypothesis(name, trials):
    if name.startswith("lemma"):
        first = _learned_prices.experiments([name])[name][0]
    else:
        first = _ratios.experiments(name)[0]
    table = proofs.sweep(name, first.instance, epsilon=first.policy.epsilon, trials=trials, rng=0)
    assert (table.rows[0]["hypothesis_met"], table.rows[0]["verdict"]) == (True, "fails")


@pytest.mark.parametrize("name", ["proposition-1", "theorem-1", "theorem-3", "corollary-1"])
def test_learning_prices_of_zero_earns_less_than_each_bound(monkeypatch, name):
    """One order shows which side of the bound it is on. The controls have the full count."""

    def solve(instance, **options):
        return olp.Solution(0, np.zeros(instance.rewards.shape), np.zeros(instance.m), 0)

    monkeypatch.setattr("olp.policy.solve", solve)
    hardest = _ratios.experiments(name)[-1]
    (case,) = Sampler(trials=1, effort=1, rng=0, n_jobs=1).cases([hardest])
    assert case.hypothesis.met and case.finding.measured < case.finding.bound / 2


@pytest.mark.parametrize(
    ("policy", "name", "trials"), [(olp.OLA, "lemma-2", 20), (olp.DLA, "lemma-5", 12)]
)
def test_dropping_the_shrink(monkeypatch, policy, name, trials):
    monkeypatch.setattr(policy, "shrink", lambda self, seen, n: 0.0)
    assert_the_first_case_fails_inside_the_hypothesis(name, trials)


def test_a_dla_that_learns_only_once(monkeypatch):
    honest = olp.DLA.schedule
    monkeypatch.setattr(olp.DLA, "schedule", lambda self, n: honest(self, n)[:1])
    assert_the_first_case_fails_inside_the_hypothesis("lemma-6", trials=3)


def test_reversing_the_price_rule(monkeypatch):
    honest_rule, honest_solve = Program.choices, olp.solve

    def reversed_rule(self, prices):
        return -1 - honest_rule(self, prices)  # accept (0) and refuse (−1) change places

    def solve(instance, **options):  # the solver uses the rule too, and is not the target here
        with monkeypatch.context() as patch:
            patch.setattr(Program, "choices", honest_rule)
            return honest_solve(instance, **options)

    monkeypatch.setattr(Program, "choices", reversed_rule)
    monkeypatch.setattr("olp.policy.solve", solve)
    assert_the_first_case_fails_inside_the_hypothesis("lemma-5", trials=4)


def test_leaving_out_the_noise(monkeypatch):
    monkeypatch.setattr(Runner, "noise_factors", lambda self, *which: 1)
    assert_the_first_case_fails_inside_the_hypothesis("theorem-3", trials=8)


def test_a_solver_whose_prices_are_too_high(monkeypatch):
    def solve(instance, **options):
        best = olp.solve(instance, **options)
        return olp.Solution(best.value, best.x, 1.3 * best.prices, best.gap)

    monkeypatch.setattr("olp.policy.solve", solve)
    assert_the_first_case_fails_inside_the_hypothesis("lemma-3", trials=8)
