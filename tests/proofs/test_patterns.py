import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import olp
from olp import proofs


def test_the_repair_is_tight_where_the_printed_bound_fails():
    result = proofs.lemma_9(rng=0)
    assert result.passed
    assert result.measured == result.bound == 7
    assert (result.control.finding.measured, result.control.finding.bound) == (7, 6)


@pytest.mark.parametrize("units", [[1, 1], [1e9, 1e-9]])
def test_separate_resources_multiply_their_patterns(units):
    demands = np.repeat(np.eye(2), [3, 2], axis=0) * units
    assert proofs.lemma_9(olp.Instance([1, 2, 3, 1, 2], demands, units)).measured == 4 * 3


def test_identical_options_count_once():
    assert proofs.lemma_9(olp.Instance([[1, 1], [2, 2]], np.ones((2, 2)), 1)).measured == 3


@settings(max_examples=3, deadline=None)
@given(st.integers(0, 2**32))
def test_a_grid_of_prices_finds_no_more(seed):
    arrivals = olp.examples.uniform(4, 2, k=2, rng=seed)
    grid = itertools.product(np.tan(np.linspace(0, 1.56, 40)), repeat=2)
    on_grid = {arrivals.price_rule(prices).tobytes() for prices in grid}
    result = proofs.lemma_9(arrivals)
    assert len(on_grid) <= result.measured <= result.bound


def test_sparse_demands_give_the_same_count():
    ads = olp.examples.adwords(4, 2, rng=0)
    dense = olp.Instance(ads.rewards, ads.demands.toarray().reshape(4, 2, 2), ads.capacity)
    assert proofs.lemma_9(ads).measured == proofs.lemma_9(dense).measured > 1


def test_a_large_instance_is_refused():
    with pytest.raises(ValueError, match="too many patterns"):
        proofs.lemma_9(olp.examples.uniform(1000, 3, rng=0))
