"""The bad events of Lemmas 2, 3, 5 and 6, and their chances, against every order of a few bids."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import olp
from olp import proofs
from olp.proofs._events import CheckedPhase, falls_short, oversells, phases
from olp.proofs._mistake import NO_MISTAKE
from olp.proofs._tickets import ticket_chance


@given(st.floats(0.001, 0.9), st.integers(20, 10**7))
def test_the_real_algorithms_keep_to_the_papers_phases(epsilon, n):
    for policy in (olp.OLA(epsilon), olp.DLA(epsilon)):
        found = phases(policy, n)
        assert [phase.start for phase in found] == policy.schedule(n)
        assert found[-1].end == n and sum(phase.allowed for phase in found) <= 1 + 1e-12


def test_the_phases_are_not_asked_of_the_policy(monkeypatch):
    monkeypatch.setattr(olp.DLA, "schedule", lambda self, n: [5])
    monkeypatch.setattr(olp.DLA, "shrink", lambda self, seen, n: 0.5)
    first, last = phases(olp.DLA(0.36), 100)
    assert (first.start, first.end, last.start, last.end) == (36, 72, 72, 100)
    assert first.promised == pytest.approx(1 - 2 * 0.6 - 0.036)
    assert (first.allowed, last.allowed) == pytest.approx((0.36, 0.28 + 0.36))


@pytest.mark.parametrize(("late_winners", "expected"), [(2, False), (3, True)])
def test_a_short_last_phase_may_use_its_share_and_the_unsold_one(late_winners, expected):
    # Phases are (4, 8] and (8, 12], and the last may use (4/12 + 1/3) × 3.3 = 2.2 units.
    rewards = [9, 8, 7, 6, 1, 2, 3, 4] + [20] * late_winners + [1] * (4 - late_winners)
    outcome = olp.run(olp.DLA(1 / 3), olp.Instance(rewards, [1] * 12, 3.3), rng=0)
    assert oversells(outcome, NO_MISTAKE, phases(outcome.policy, 12)[-1]) == expected


@pytest.mark.parametrize("k", [None, 3])
@pytest.mark.parametrize("scale", [0.2, 1, 3])
def test_the_duality_shortcut_never_changes_an_answer(scale, k):
    bids = olp.examples.uniform(501, 2, k=k, rng=1)
    best = olp.solve(bids)
    outcome = replace(olp.run(olp.OLA(0.1), bids, noise=0), prices=scale * best.prices[None])
    share = bids.value(bids.price_rule(scale * best.prices)) / best.value
    assert falls_short(outcome, NO_MISTAKE, CheckedPhase(51, 501, 0, 1, share + 1e-6))
    assert not falls_short(outcome, NO_MISTAKE, CheckedPhase(51, 501, 0, 1, share - 1e-6))


def test_bids_that_are_all_alike_are_judged_without_a_solve(monkeypatch):
    bids = olp.Instance(np.ones(400), np.ones(400), 100)
    outcome = olp.run(olp.OLA(0.25), bids, rng=0)
    share = bids.value(outcome.observed.price_rule(outcome.prices[0])) / 100
    monkeypatch.setattr("olp.proofs._events.solve", None)
    assert falls_short(outcome, NO_MISTAKE, CheckedPhase(100, 400, 0, 1, share + 1e-3))
    assert not falls_short(outcome, NO_MISTAKE, CheckedPhase(100, 400, 0, 1, share - 1e-3))


def every_order(policy, n):
    """One order for each way to deal n ranks to the sample and the phases."""
    found = phases(policy, n)
    hands = [np.arange(n)[:0]]
    for end in (phase.start for phase in found):
        hands = [
            np.append(hand, more)
            for hand in hands
            for more in itertools.combinations(np.setdiff1d(np.arange(n), hand), end - len(hand))
        ]
    return [np.append(hand, np.setdiff1d(np.arange(n), hand)) for hand in hands]


@pytest.mark.parametrize(
    ("event", "policy", "n", "stock", "share"),
    [
        (oversells, olp.OLA(1 / 3), 12, 5, 0.7),
        (oversells, olp.DLA(1 / 4), 8, 4.6, 1),
        (oversells, olp.DLA(0.28), 7, 2.9, 1),  # a short last phase
        (falls_short, olp.OLA(0.2), 15, 9, 0.7),
        (falls_short, olp.DLA(0.12), 6, 4.1, 0.9),
    ],
)
def test_the_computed_chance_is_that_of_real_runs_on_every_order(event, policy, n, stock, share):
    mistake = proofs.Mistake("x", stock=lambda h, rho, epsilon: share * rho, noise=0)
    bids = olp.Instance(1 + np.arange(n) * 1e-5, np.ones(n), stock)
    happened = []
    for order in every_order(policy, n):
        outcome = mistake.run(policy, bids.take(order))
        happened.append(any(event(outcome, mistake, phase) for phase in phases(policy, n)))
    computed = ticket_chance(event, policy, bids, proofs.Mistake("x", stock=mistake.stock))
    assert 0.02 < np.mean(happened) < 0.98
    assert (computed.low, computed.high) == pytest.approx([np.mean(happened)] * 2)


@pytest.mark.parametrize("event", [oversells, falls_short])
def test_a_whole_stock_leaves_a_range_of_prices_and_so_of_chances(event):
    policy, bids = olp.OLA(0.25), olp.Instance(1 + np.arange(12) * 1e-5, np.ones(12), 8)
    whole = proofs.Mistake("x", stock=lambda h, rho, epsilon: 1 / 8)
    under, over = (replace(whole, stock=lambda *_, c=c: c / 8) for c in (0.9, 1.1))
    ends = sorted(ticket_chance(event, policy, bids, mistake).measured for mistake in (under, over))
    computed = ticket_chance(event, policy, bids, whole)
    assert [computed.low, computed.high] == pytest.approx(ends) and ends[0] < ends[1]


def test_nothing_is_computed_where_ranks_do_not_decide():
    tickets, policy = olp.examples.secretary(100, capacity=30, rng=0), olp.DLA(1 / 8)
    assert ticket_chance(oversells, policy, tickets, NO_MISTAKE)
    assert not ticket_chance(oversells, policy, tickets, proofs.MISTAKES["no noise"])
    assert not ticket_chance(oversells, policy, olp.examples.uniform(100, 1, rng=0), NO_MISTAKE)
