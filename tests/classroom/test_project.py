"""The project's mark: steady between course seeds, smooth in the score, and hard to top."""

import numpy as np
import pytest

import olp
from olp import classroom
from olp_course._marking.reports import ranks
from olp_course._student import competition
from tests.classroom.kit import compiled, converted, solutions


class Pacer(olp.Policy):
    """The manual's example, with its two constants free."""

    def __init__(self, watch, every):
        self.watch, self.every = watch, every

    def plan(self, past):
        if past.seen == 0:
            return olp.Plan(None, self.watch)
        stock = past.seen / (past.n - past.seen) * past.remaining
        return olp.Plan(past.solve(stock).prices, past.seen + self.every)


def model(*ideas):
    return solutions("6-project").MyPolicy(*ideas)


def marks(credit):
    """Out of 24, with Question 1 right."""
    return 4 + 20 * credit.fraction


@pytest.mark.slow
@pytest.mark.usefixtures("untraced")
@pytest.mark.thorough
def test_a_mark_moves_by_at_most_2_between_course_seeds():
    assignment = converted("6-project").assignment
    unseen = assignment.questions[1].cases[-1]
    test = compiled(assignment)[unseen.name]
    policies = Pacer(20, 200), model(["wait"])  # one on each slope of the credit
    found = []
    for seed in (48151623, 5, 0, 1):
        test.__globals__["COURSE_SEED"] = seed
        found.append([marks(test(policy)) for policy in policies])
    assert unseen.points == 20
    assert np.all(np.ptp(found, axis=0) <= 2), found
    assert np.all(np.ptp(found, axis=0) > 0), "the seed must matter, and neither be at the top"


@pytest.mark.slow
@pytest.mark.thorough
def test_tuning_the_pacer_earns_a_pass_and_new_ideas_earn_the_rest():
    constants = [(100, 500), (20, 200), (5, 1000), (400, 100), (150, 100), (50, 50), (100, 20)]
    tuned = [classroom.compete(Pacer(*pair), rng=0, rounds=2) for pair in constants]
    assert 15 < max(map(marks, tuned)) < 19
    tuned.sort(key=lambda credit: credit.scores["score"])
    assert np.all(np.diff([credit.fraction for credit in tuned]) > 0), "there is no plateau"

    best = classroom.compete(model(), rng=0, rounds=2)
    assert marks(best) == 24
    for family in ("drifting", "rare large bids"):
        assert best.scores[family] > 0.15 + max(credit.scores[family] for credit in tuned)


def test_plain_resolving_earns_the_same_on_any_seed():
    for seed in (0, 1):
        credit = classroom.compete(Pacer(100, 100), rng=seed, rounds=1)
        assert credit.fraction == pytest.approx(0.6, abs=0.01)


@pytest.mark.usefixtures("untraced")
def test_the_score_is_the_mean_of_the_families_and_of_the_rounds():
    credit = classroom.compete(Pacer(100, 500), rng=0, rounds=2)
    score, _, *families = credit.scores.values()
    assert len(families) == 4
    assert np.mean(families) == pytest.approx(score) == np.mean(credit.rounds)
    assert classroom.compete(Pacer(100, 500), rng=0, rounds=2, graded=True) == credit


@pytest.mark.usefixtures("untraced")
def test_an_error_costs_only_its_own_runs():
    class NoOptions(Pacer):
        def plan(self, past):
            assert past.k == 1, "one at a time"
            return super().plan(past)

    whole = classroom.compete(Pacer(100, 500), rng=0, rounds=1)
    credit = classroom.compete(NoOptions(100, 500), rng=0, rounds=1, graded=True)
    assert "An error cost 1 of the runs. The first was on steady" in credit.message
    assert "one at a time" in credit.message
    assert 0 < whole.scores["score"] - credit.scores["score"] < 1 / 7 / 4
    with pytest.raises(AssertionError, match="one at a time"):
        classroom.compete(NoOptions(100, 500), rng=0, rounds=1)


def test_a_slow_policy_is_marked_on_every_family_and_is_not_ranked(monkeypatch):
    monkeypatch.setattr(competition, "_SECONDS", -1)
    credit = classroom.compete(Pacer(100, 100), rng=0, rounds=2, graded=True)
    assert "time for 4 of 86 runs" in credit.message
    assert credit.fraction == pytest.approx(0.6, abs=0.01)
    assert credit.scores is None
    assert [s.family for s in competition._round(0)[:4]] == list(classroom.seasons(rng=0))


def test_a_policy_carries_nothing_from_one_run_to_the_next():
    class Forgetful(olp.Policy):
        runs = 0

        def plan(self, past):
            self.runs += 1
            assert self.runs == 1
            return olp.Plan(None, past.n)

    assert classroom.compete(Forgetful(), rng=0, rounds=1).scores["score"] == 0
    with pytest.raises(TypeError, match=r"such as MyPolicy\(\)"):
        classroom.compete(Forgetful)


@pytest.mark.parametrize("seed", range(3))
def test_the_families_are_what_the_handout_says(seed):
    drawn = classroom.seasons(rng=seed)
    for bids in drawn["little stock"]:
        assert 2 <= bids.capacity[0] <= 5 and np.all(bids.demands == 1)
    for bids in drawn["rare large bids"]:
        sizes = bids.demands[:, 0]
        assert 3 <= np.sum(sizes > 1) <= 6
        assert 0.5 < sizes[sizes > 1].sum() / bids.capacity[0] <= 1
        assert (bids.rewards / sizes)[sizes > 1].min() > 2 * bids.rewards[sizes == 1].max()
    trends = [
        np.polyfit(np.linspace(0, 1, bids.n), np.log2(bids.rewards / bids.demands.sum(1)), 1)[0]
        for bids in drawn["drifting"]
    ]
    assert sorted(np.sign(trends)) == [-1, -1, 1, 1]
    assert np.all(np.abs(np.abs(trends) - 1.5) < 0.5 + 0.15)


def test_equal_entries_are_parted_one_time_in_twenty_and_unequal_ones_nearly_always():
    rng = np.random.default_rng(0)

    def parted(lead):
        luck, own = rng.normal(0, 0.1, 8), rng.normal(0, 0.01, (2, 8))
        return max(ranks({"a": luck + own[0] + lead, "b": luck + own[1]}).values()) == 2

    assert np.mean([parted(0) for _ in range(2000)]) == pytest.approx(0.05, abs=0.025)
    assert np.mean([parted(0.03) for _ in range(200)]) > 0.95
