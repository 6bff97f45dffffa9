"""Coq's `dla` with options is that of olp/paper.py, by the method of test_algorithms.py."""

import shutil
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from olp import paper
from tests.formal.test_algorithms import Sale, enclosure, naturals, reals, root_enclosure, rows


def small_sale(n, m, k, epsilon, seed):
    """Rewards and demands take few values, so that ties are common."""
    rng = np.random.default_rng(seed)
    rewards = rng.integers(0, 4, (n, k)).astype(float)
    demands = rng.choice([0, 0.5, 1, 1], (n, k, m))
    capacity = rng.integers(2, n // 2, m) / 2
    return Sale(rewards, demands, capacity, Fraction(epsilon), rng.permutation(n))


SIZES = [(8, 1, 2, "1/4"), (9, 2, 2, "1/9"), (10, 2, 3, "1/4")]
SALES = [small_sale(*size, seed) for size in SIZES for seed in range(2)]


def run_paper(sale):
    """The share of the stock and the prices for each sample, and each arrival's option, or 0."""
    learned, solve = {}, paper.solve

    def recording(rewards, demands, capacity):
        x, prices = solve(rewards, demands, capacity)
        learned[len(rewards)] = capacity[0] / sale.capacity[0], prices
        return x, prices

    arrivals = sale.rewards[sale.order], sale.demands[sale.order]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(paper, "solve", recording)
        x = paper.dla(*arrivals, sale.capacity, float(sale.epsilon))
    return learned, x @ np.arange(1, x.shape[1] + 1)


def goals(sale, learned, options):
    n, times = len(sale.rewards), list(learned)
    rewards = np.insert(sale.rewards, 0, 0, axis=1)
    demands = np.insert(sale.demands, 0, 0, axis=1)
    prices = [learned[seen][1] if seen in learned else [] for seen in range(n)]
    sold = [f"({t}, {j})" for t, j in zip(sale.order, options, strict=True) if j]
    yield f"""
        Definition sale :=
          options_of {rows(rewards)} [{"; ".join(map(rows, demands))}] {reals(sale.capacity)}.
        Definition eps := {sale.epsilon}.
        Definition order := {naturals(sale.order)}.
        Definition solver := solver_of {rows(prices)}.
        Lemma first : sample_size (n sale) eps = {times[0]}%nat. Proof. round_up. Qed.
        Lemma times : learning_times (n sale) eps = {naturals(times)}.
        Proof. unfold learning_times. now rewrite first. Qed.
        Goal without_refusals (dla sale eps solver order) = {naturals(sold)}.
        Proof. unfold dla, dla_wants. rewrite times. decide_options. Qed.
    """
    for seen, (share, _) in learned.items():
        yield f"""
            Goal optimal_prices sale (firstn {seen} order) (dla_stock sale eps {seen})
                   (learned solver {seen} order).
            Proof. prices_are_optimal {enclosure(share)} {root_enclosure(Fraction(n, seen))}. Qed.
        """


@pytest.fixture(scope="module")
def replay(coq, tmp_path_factory):
    folder = tmp_path_factory.mktemp("replay")
    for name in "Replay.v", "ReplayOptions.v":
        compiled = coq(Path(shutil.copy(Path(__file__).with_name(name), folder)))
        assert compiled.returncode == 0, compiled.stderr

    def check(runs):
        lines = ["Require Import ReplayOptions."]
        for index, run in enumerate(runs):
            lines += [f"Module Sale{index}.", *goals(*run), f"End Sale{index}."]
        (folder / "Goals.v").write_text("\n".join(lines))
        return coq(folder / "Goals.v")

    return check


def test_coq_chooses_as_paper_py_does(replay):
    checked = replay([(sale, *run_paper(sale)) for sale in SALES])
    assert checked.returncode == 0, checked.stderr


def test_coq_refuses_another_option(replay):
    learned, options = run_paper(SALES[0])
    swapped = np.array([0, 2, 1])[options]
    assert "Error" in replay([(SALES[0], learned, swapped)]).stderr


def test_the_sales_have_ties_between_options_and_work_for_the_guard():
    ties = blocked = 0
    for sale in SALES:
        learned, options = run_paper(sale)
        for seen, (_, prices) in learned.items():
            phase = sale.order[seen : 2 * seen]
            surplus = np.sort(sale.rewards[phase] - sale.demands[phase] @ prices)
            wanted = surplus[:, -1] > 1e-9
            ties += np.sum(wanted & np.isclose(surplus[:, -1], surplus[:, -2]))
            blocked += np.sum(wanted & (options[seen : 2 * seen] == 0))
    assert min(ties, blocked) >= 2
