"""Coq's `ola` and `dla` are those of olp/paper.py.

We run paper.py on a small sale, and record what it asks of its solver. Coq must then prove that its
own algorithm learns at the same times and with the same stock, that the recorded prices are optimal
there, and that it accepts the same bids.
"""

import math
import shutil
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from olp import paper

CLOSE = Fraction(1, 10**9)


class Sale(NamedTuple):
    rewards: np.ndarray
    demands: np.ndarray
    capacity: np.ndarray
    epsilon: Fraction
    order: np.ndarray


class Run(NamedTuple):
    shares: dict  # of the stock, for each length of sample
    prices: dict
    accepted: list


def small_sale(n, m, epsilon, seed):
    """Rewards and demands take few values, so that ties are common."""
    rng = np.random.default_rng(seed)
    rewards = rng.integers(0, 5, n).astype(float)
    demands = rng.choice([0, 0.5, 1, 1], (n, m))
    capacity = rng.integers(2, n // 2, m) / 2
    return Sale(rewards, demands, capacity, Fraction(epsilon), rng.permutation(n))


SIZES = [(8, 1, "1/4"), (9, 2, "1/9"), (12, 2, "1/4"), (13, 1, "1/5"), (14, 3, "1/10")]
SALES = [small_sale(*size, seed) for size in SIZES for seed in range(2)]


def run_paper(algorithm, sale):
    shares, prices, solve = {}, {}, paper.solve

    def recording(rewards, demands, capacity):
        x, found = solve(rewards, demands, capacity)
        np.testing.assert_array_equal(rewards, sale.rewards[sale.order[: len(rewards)]])
        np.testing.assert_allclose(capacity / sale.capacity, capacity[0] / sale.capacity[0])
        shares[len(rewards)] = capacity[0] / sale.capacity[0]
        prices[len(rewards)] = found
        return x, found

    arrivals = sale.rewards[sale.order], sale.demands[sale.order]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(paper, "solve", recording)
        x = getattr(paper, algorithm)(*arrivals, sale.capacity, float(sale.epsilon))
    return Run(shares, prices, sale.order[x].tolist())


def exact(number):
    return Fraction(number).limit_denominator(10**4)


def enclosure(number):
    """Both ends in Coq: the number itself if it is a simple fraction, or just either side of it."""
    if math.isclose(exact(number), number, rel_tol=1e-14):
        return f"({exact(number)}) ({exact(number)})"
    return f"({Fraction(number) - CLOSE}) ({Fraction(number) + CLOSE})"


def root_enclosure(square):
    root = math.sqrt(square)
    if exact(root) ** 2 == square:
        return enclosure(root)
    return f"({Fraction(root) - CLOSE / 10}) ({Fraction(root) + CLOSE / 10})"


def reals(numbers):
    return f"[{'; '.join(str(exact(number)) for number in numbers)}]"


def rows(table):
    return f"[{'; '.join(map(reals, table))}]"


def naturals(numbers):
    return f"[{'; '.join(map(str, numbers))}]%nat"


def goals(algorithm, sale, run):
    n, times = len(sale.rewards), list(run.prices)
    yield f"""
        Definition sale :=
          sale_of {reals(sale.rewards)} {rows(sale.demands)} {reals(sale.capacity)}.
        Definition eps := {sale.epsilon}.
        Definition order := {naturals(sale.order)}.
        Definition solver := solver_of {rows(run.prices.get(seen, []) for seen in range(n))}.
        Lemma first : sample_size (n sale) eps = {times[0]}%nat. Proof. round_up. Qed.
    """
    if algorithm == "dla":
        yield f"""
            Lemma times : learning_times (n sale) eps = {naturals(times)}.
            Proof. unfold learning_times. now rewrite first. Qed.
        """
    for seen, share in run.shares.items():
        stock = f"dla_stock sale eps {seen}" if algorithm == "dla" else "ola_stock sale eps"
        yield f"""
            Goal optimal_prices sale (firstn {seen} order) ({stock}) (learned solver {seen} order).
            Proof.
              unfold ola_stock, dla_stock. rewrite ?first.
              prices_are_optimal {enclosure(share)} {root_enclosure(Fraction(n, seen))}.
            Qed.
        """
    schedule = "times" if algorithm == "dla" else "first"
    yield f"""
        Goal {algorithm} sale eps solver order = {naturals(run.accepted)}.
        Proof. unfold {algorithm}. rewrite {schedule}. decide_bids. Qed.
    """


@pytest.fixture(scope="module")
def replay(coq, tmp_path_factory):
    folder = tmp_path_factory.mktemp("replay")
    compiled = coq(Path(shutil.copy(Path(__file__).with_name("Replay.v"), folder)))
    assert compiled.returncode == 0, compiled.stderr

    def check(algorithm, sales_and_runs):
        lines = ["Require Import Replay."]
        for index, (sale, run) in enumerate(sales_and_runs):
            lines += [f"Module Sale{index}.", *goals(algorithm, sale, run), f"End Sale{index}."]
        (folder / "Goals.v").write_text("\n".join(lines))
        return coq(folder / "Goals.v")

    return check


@pytest.mark.parametrize("algorithm", ["ola", "dla"])
def test_coq_decides_as_paper_py_does(replay, algorithm):
    checked = replay(algorithm, [(sale, run_paper(algorithm, sale)) for sale in SALES])
    assert checked.returncode == 0, checked.stderr


@pytest.mark.parametrize("part", Run._fields)
def test_coq_refuses_a_run_that_differs(replay, part):
    sale = SALES[4]
    run = run_paper("dla", sale)
    wrong = {
        "shares": {seen: 1.001 * share for seen, share in run.shares.items()},
        "prices": {seen: prices + 0.01 for seen, prices in run.prices.items()},
        "accepted": run.accepted[:-1],
    }
    checked = replay("dla", [(sale, run._replace(**{part: wrong[part]}))])
    assert "Error" in checked.stderr


def test_the_sales_have_ties_short_phases_rounding_and_work_for_the_guard():
    ties = blocked = short = rounded = 0
    for sale in SALES:
        n, run = len(sale.rewards), run_paper("dla", sale)
        for seen, prices in run.prices.items():
            phase = sale.order[seen : 2 * seen]
            surplus = sale.rewards[phase] - sale.demands[phase] @ prices
            ties += np.sum(np.isclose(surplus, 0) & (sale.rewards[phase] > 0))
            blocked += len(set(phase[surplus > 1e-9]) - set(run.accepted))
            short += 2 * seen > n
        rounded += (sale.epsilon * n).denominator > 1
    assert min(ties, blocked, short, rounded) >= 3
