"""Wrong algorithms, and which checks catch them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import olp
from olp import proofs
from olp.proofs import MISTAKES, Mistake
from olp.proofs._mistake import Trial

LEMMAS = ("lemma-2", "lemma-3", "lemma-5", "lemma-6")
OVERSELLS, UNDERSELLS = ["lemma-2", "lemma-5"], ["lemma-3", "lemma-6"]
CAUGHT_BY = {
    "DLA learns only once": ["lemma-6"],
    "DLA skips every other doubling": [],
    "a first sample of √ε n": UNDERSELLS,
    "bid ℓ is priced by a sample that holds it": [],
    "no shrink": OVERSELLS,
    "half the shrink": [],
    "DLA's first shrink is ε, not √ε": ["lemma-5"],
    "DLA's shrink has no root": ["lemma-6"],
    "1 + h for 1 − h": OVERSELLS,
    "h for 1 − h": UNDERSELLS,
    "stock scaled by n/ℓ, not ℓ/n": OVERSELLS,
    "prices negated, then cut off at 0": OVERSELLS,
    "only the dearest resource is priced": OVERSELLS,
    "one mean price for all resources": OVERSELLS,
    "the highest price for all resources": UNDERSELLS,
    "prices rounded to two decimals": OVERSELLS,
    "no noise": UNDERSELLS,
    "≥ for >": [],
    "≥ for >, and no noise": OVERSELLS,
    "no capacity guard": [],
    "the best-paying option that covers its cost": ["lemma-5"],
    "the option with most reward for its cost": ["lemma-6"],
}


@pytest.mark.slow
def test_which_lemma_catches_which_mistake():
    screening = proofs.screen(MISTAKES.values(), LEMMAS, rng=1)
    assert {name: screening.caught(name) for name in MISTAKES} == CAUGHT_BY
    assert all(case.hypothesis.met for row in screening.cases.values() for case in row.values())


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.sampled_from([olp.OLA, olp.DLA]), st.sampled_from([None, 3]))
def test_replacing_every_step_by_the_papers_gives_the_real_algorithm(seed, kind, k):
    """So a mistake differs from the real thing in its own step alone. The guard is needed here."""
    same = Mistake(
        "none",
        schedule=lambda times, n: times,
        stock=lambda h, rho, epsilon: (1 - h) * rho,
        prices=lambda prices: prices,
        score=lambda rewards, costs: rewards * (1 - 1e-12) - costs,
    )
    bids, policy = olp.examples.uniform(150, 2, share=0.1, k=k, rng=seed), kind(0.03)
    copy, real = same.run(policy, bids, rng=seed), olp.run(policy, bids, rng=seed)
    for field in ("x", "proposed", "prices", "used", "value"):
        assert getattr(copy, field) == pytest.approx(getattr(real, field))


@pytest.mark.parametrize("name", MISTAKES)
def test_every_mistake_changes_some_decision(name):
    def differs(seed):
        bids = olp.examples.uniform(600, 2, share=0.15, k=2, rng=seed)
        if seed % 2:
            bids = olp.Instance(np.ones(600), np.ones(600), 90)
        policy = olp.DLA(1 / 64)
        wrong, right = MISTAKES[name].run(policy, bids, rng=seed), olp.run(policy, bids, rng=seed)
        return not np.array_equal(wrong.x, right.x)

    if name == "≥ for >":  # with noise, a bid ties only with prices that were learned from it
        tie = olp.Instance([2], [1], 1)
        assert MISTAKES[name].rule(tie, np.array([2.0])) != tie.price_rule([2])
    else:
        assert any(map(differs, range(8)))


@pytest.mark.parametrize("policy", [olp.OLA(1 / 8), olp.DLA(1 / 16)])
def test_mistakes_that_share_a_trial_decide_as_they_do_alone(policy):
    bids = olp.examples.uniform(300, 2, share=0.15, k=2, rng=0)
    trial = Trial(bids, np.random.default_rng(1))
    for mistake in (Mistake("in place", prices=lambda p: p.__imul__(2)), *MISTAKES.values()):
        shared, alone = trial.run(policy, mistake), mistake.run(policy, bids, rng=1)
        assert np.array_equal(shared.prices, alone.prices) and np.array_equal(shared.x, alone.x)


def test_a_computed_chance_needs_no_orders_and_sees_what_sampling_cannot():
    chance = proofs.exact_chance("lemma-5", MISTAKES["DLA's first shrink is ε, not √ε"])
    assert (1 / 32) ** 2 < chance < 1 / 32


def test_a_catch_that_is_not_settled_is_shown_as_such():
    mistakes = [MISTAKES[name] for name in ("no noise", "h for 1 − h", "half the shrink")]
    screening = proofs.screen(mistakes, ["lemma-3"], effort=0.005, rng=0)
    assert [line[-1] for line in repr(screening).splitlines()] == list("3?✗·")
    assert screening.caught("no noise") == []
    assert "| no noise | ? |" in screening._repr_markdown_()
    assert proofs.screen(mistakes, "lemma-3", effort=0.05, rng=0).caught("no noise") == ["lemma-3"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: proofs.screen(MISTAKES), "expected a Mistake"),
        (lambda: proofs.screen([Mistake("a"), Mistake("a", noise=0)]), "same name"),
        (lambda: proofs.screen([Mistake("a")], ["lemma-9"]), "choose from lemma-2"),
        (lambda: proofs.screen([Mistake("a")], trials=0), "trials"),
        (lambda: proofs.exact_chance("theorem-1", Mistake("a")), "only Lemmas"),
        (lambda: proofs.exact_chance("lemma-2", MISTAKES["no noise"]), "must be sampled"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
