"""The four bounds, put to a policy that is not the paper's."""

import numpy as np
import pytest

import olp
from olp import proofs

BOUNDS = [proofs.proposition_1, proofs.theorem_1, proofs.theorem_3, proofs.corollary_1]
AMPLE = olp.Instance(np.arange(1, 401), np.ones(400), 1e9)  # inside every hypothesis


class Refuse(olp.Policy):
    def choose(self, past, rewards, demands):
        return None


class Timid(olp.DLA):
    def shrink(self, seen, n):
        return 0.5


@pytest.mark.parametrize("check", BOUNDS)
@pytest.mark.parametrize("policy", [olp.related.Greedy(), olp.DLA(1 / 50), Timid(1 / 32)])
def test_it_is_measured_but_promised_nothing(check, policy):
    result = check(AMPLE, policy=policy, rng=0)
    assert result.measured == pytest.approx(olp.simulate(policy, AMPLE, trials=20, rng=0).mean)
    assert result.verdict == "holds" and not result.hypothesis_met and not result.passed
    assert repr(policy) in result.claim and not result.repair
    for text in (repr(result), result._repr_markdown_()):
        assert "promises nothing" in " ".join(text.split()) and type(policy).__name__ in text


@pytest.mark.parametrize("check", BOUNDS)
def test_a_policy_that_earns_nothing_fails(check):
    result = check(AMPLE.take(slice(40)), policy=Refuse(), rng=0)
    assert (result.measured, result.verdict) == (0, "fails")


def test_the_papers_own_policy_keeps_its_promise():
    result = proofs.theorem_1(AMPLE, policy=olp.DLA(1 / 32), trials=2, rng=0)
    assert result.hypothesis_met and result == proofs.theorem_1(AMPLE, trials=2, rng=0)


@pytest.mark.parametrize("policy", [olp.DLA, "dla", proofs.MISTAKES["no shrink"]])
def test_what_is_not_a_policy_is_refused(policy):
    with pytest.raises(TypeError, match="policy must be an olp.Policy"):
        proofs.theorem_1(policy=policy)


def test_on_your_own_instance_a_note_says_whether_learning_was_needed():
    assert "earns 1 here, which meets the bound too" in proofs.theorem_1(AMPLE, trials=2).note
    rare_high = olp.Instance([1000] * 20 + [1] * 380, np.ones(400), 40)
    assert "meets the bound" not in proofs.theorem_1(rare_high, trials=9, rng=0).note
