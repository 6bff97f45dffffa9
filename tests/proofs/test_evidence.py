import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from olp.proofs._evidence import chance, exactly, mean
from olp.proofs._limits import RISK, mean_limits


def outcomes(hits, trials):
    return np.arange(trials) < hits


@pytest.mark.parametrize("method", [chance, mean])
@pytest.mark.parametrize("trials", [1, 7, 40])
def test_each_limit_errs_with_probability_at_most_one_percent(method, trials):
    findings = [method("q", outcomes(hits, trials), "<=", 0.5) for hits in range(trials + 1)]
    low, high = np.array([(finding.low, finding.high) for finding in findings]).T
    truths = np.linspace(0.001, 0.999, 200)[:, None]
    weights = stats.binom.pmf(range(trials + 1), trials, truths)
    assert np.all((weights * (low > truths)).sum(axis=1) <= RISK)
    assert np.all((weights * (high < truths)).sum(axis=1) <= RISK)


@pytest.mark.parametrize("trials", [1, 2, 5, 24])
@pytest.mark.parametrize("points", [(0, 0.9, 1), (0.49, 0.5, 1), (0, 0.01, 0.02)])
def test_the_limits_of_a_mean_cover_it_when_a_rare_value_hides_the_variance(points, trials):
    """Summed over every sample, for laws on three points. Student's limits fail this."""
    pairs = itertools.combinations_with_replacement(range(trials + 1), 2)
    counts = np.array([(first, second - first, trials - second) for first, second in pairs])
    low, high = np.transpose([mean_limits(np.repeat(points, each) * 1.0, 1) for each in counts])
    for first, last in itertools.product([0.001, 0.02, 0.1, 0.25, 0.45], repeat=2):
        law = np.array([first, 1 - first - last, last])
        weights = stats.multinomial.pmf(counts, trials, law)
        assert weights.sum() == pytest.approx(1)
        assert weights[low > law @ points].sum() <= RISK
        assert weights[high < law @ points].sum() <= RISK


def test_the_limits_of_a_mean_use_its_variance():
    steady = mean("q", np.tile([0.49, 0.51], 500), "<=", 0.6)
    wild = mean("q", np.tile([0, 1], 500), "<=", 0.6)
    hoeffding = math.sqrt(-math.log(RISK) / 2000)
    assert steady.high - 0.5 < hoeffding / 10
    assert hoeffding / 2 < wild.high - 0.5 < 1.5 * hoeffding


def test_the_limit_without_a_hit_has_its_closed_form():
    assert chance("q", outcomes(0, 50), "<=", 0.5).high == pytest.approx(1 - RISK ** (1 / 50))


@pytest.mark.parametrize("method", [chance, mean])
@pytest.mark.parametrize("bound", [1 / 8, 1 / 32, 0.003])
def test_trials_needed_is_the_least_that_settles_the_claim(method, bound):
    needed = method("q", outcomes(0, 3), "<=", bound).trials_needed
    enough = method("q", outcomes(0, needed), "<=", bound)
    assert (enough.verdict, enough.trials_needed) == ("holds", None)
    assert method("q", outcomes(0, needed - 1), "<=", bound).verdict == "inconclusive"


@pytest.mark.parametrize("method", [chance, mean])
def test_trials_needed_also_foresees_a_failure_and_a_dead_heat(method):
    needed = method("q", outcomes(1, 4), "<=", 0.2).trials_needed
    quarter = math.ceil(needed / 4)
    assert method("q", outcomes(quarter, 4 * quarter), "<=", 0.2).verdict == "fails"
    assert method("q", outcomes(1, 4), "<=", 0.25).trials_needed is None


@given(st.lists(st.floats(0, 1), min_size=1, max_size=60))
def test_the_limits_of_a_mean_surround_it(values):
    finding = mean("q", values, ">=", 0.5)
    assert 0 <= finding.low <= finding.measured <= finding.high + 1e-12 <= 1 + 1e-12


def test_a_finding_keeps_its_values_and_its_standard_error():
    finding = mean("q", [0.1, 0.4, 0.7], ">=", 0.5)
    assert finding.values.tolist() == [0.1, 0.4, 0.7]
    assert finding.standard_error == pytest.approx(stats.sem([0.1, 0.4, 0.7]))
    assert mean("q", [0.1], ">=", 0.5).standard_error is None
    assert exactly("q", 1, "<=", 2).values is None


@pytest.mark.parametrize("values", [[], [1.5], [-0.1], [math.nan]])
def test_a_mean_refuses_values_for_which_its_limits_are_not_valid(values):
    with pytest.raises(ValueError, match="between 0 and 1"):
        mean("q", values, ">=", 0.5)


@pytest.mark.parametrize(
    ("measured", "relation", "tolerance", "verdict"),
    [
        (1, "<=", 0, "holds"),
        (1, ">=", 0, "holds"),
        (1 + 1e-12, "<=", 0, "fails"),
        (1 + 1e-12, "<=", 1e-9, "holds"),
        (0.9, ">=", 1e-9, "fails"),
        (math.nan, "<=", 0, "inconclusive"),
    ],
)
def test_exact_verdicts(measured, relation, tolerance, verdict):
    assert exactly("q", measured, relation, 1, tolerance=tolerance).verdict == verdict
