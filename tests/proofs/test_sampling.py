import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import olp
from olp import proofs
from olp.proofs._sampling import _mixed_tail_over_bound, _tail_over_bound


@given(st.integers(2, 9), st.data(), st.sampled_from([0, 1]))
def test_agrees_with_listing_every_sample(size, data, spread):
    ones, drawn = (data.draw(st.integers(1, size - 1)) for _ in range(2))
    population, share = [1] * ones + [0] * (size - ones), Fraction(ones, size)
    gaps = [abs(sum(s) - drawn * share) for s in itertools.combinations(population, drawn)]
    ratios = [
        sum(gap >= t for gap in gaps)
        / len(gaps)
        / (2 * math.exp(-(t**2) / (2 * drawn * share * (1 - share) + t * spread)))
        for t in set(gaps) - {0}
    ]
    assert _tail_over_bound(size, ones, drawn, spread) == pytest.approx(max(ratios))


def test_an_instance_supplies_the_population():
    bids = olp.Instance(range(1, 101), [1] * 100, 30.5)
    result = proofs.lemma_10(bids, epsilon=0.07)
    assert result.passed
    assert result.cases[1].setting == "7 drawn from 100 with 30 ones"


def test_a_constant_population_never_strays():
    assert proofs.lemma_10(olp.Instance([1, 2], [1, 1], 5)).cases[1].finding.measured == 0


def test_epsilon_is_checked():
    with pytest.raises(ValueError, match="epsilon"):
        proofs.lemma_10(epsilon=2)


def test_mixed_populations_agree_with_a_list_of_every_sample():
    values, worst = np.array([0, 0, 0.25, 0.25, 0.25, 1, 1]), 0
    for drawn in range(1, 7):
        sums = np.sum(list(itertools.combinations(values, drawn)), axis=1)
        strays = np.abs(sums - drawn * values.mean())
        for t in strays:
            bound = 2 * np.exp(-(t**2) / (2 * drawn * values.var() + t))
            worst = max(worst, np.mean(strays >= t - 1e-12) / bound)
    assert _mixed_tail_over_bound((0, 0, 1, 1, 1, 4, 4)) == pytest.approx(worst)
