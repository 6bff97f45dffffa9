"""The chapter "How much stock do the lemmas really need?": its formulas, and its numbers."""

import math
from types import SimpleNamespace

import pytest
from scipy import stats

import olp
from olp import proofs
from tests.chapters.reading import functions, notebook, says

PAGE = "../book/rerun"
chapter = SimpleNamespace(**functions(PAGE))


def printed_table(cell_id):
    """The rows of a cell's stored table, by their first entry. nbval holds them to the code."""
    (cell,) = (cell for cell in notebook(PAGE).cells if cell.id == cell_id)
    lines = cell.outputs[0].data["text/markdown"].splitlines()[2:]
    rows = [line.strip("| ").split(" | ") for line in lines]
    return {name: entries for name, *entries in rows}


@pytest.mark.parametrize(
    ("lemma", "stock"), [("lemma-2", 64), ("lemma-3", 9), ("lemma-5", 41), ("lemma-6", 7)]
)
def test_each_exact_chance_is_the_librarys_and_that_of_real_runs(lemma, stock):
    exact = getattr(chapter, f"{lemma.replace('-', '_')}_fails")(stock, 0.2)
    table = proofs.sweep(lemma, chapter.equal_bids, stock=stock, epsilon=0.2, trials=150, rng=0)
    sampled, computed = table.rows
    assert 0.05 < exact < 0.95
    assert computed["low"] - 1e-9 <= exact <= computed["high"] + 1e-9
    assert stats.binomtest(round(150 * sampled["measured"]), 150, exact).pvalue > 1e-5


@pytest.mark.parametrize("policy", [olp.OLA(1 / 8), olp.DLA(1 / 8)])
def test_the_exact_mean_loss_is_that_of_real_runs(policy):
    ratios = olp.simulate(policy, chapter.equal_bids(19), trials=200, rng=0).ratios
    assert abs(1 - ratios.mean() - chapter.mean_loss(policy, 19)) < 4.5 * stats.sem(ratios)


@pytest.mark.parametrize(
    ("statement", "policy", "k"),
    [("lemma-3", olp.OLA, None), ("lemma-5", olp.DLA, None), ("theorem-3", olp.DLA, 2)],
)
def test_the_hypotheses_are_the_librarys(statement, policy, k):
    least = chapter.stock_asked(statement, 0.5, 2)
    needed = policy(0.5).guarantee(chapter.uniform_bids(least, k)).needed
    assert least == math.ceil(needed)


def test_a_start_comes_after_the_last_failure():
    assert chapter.least_stock(lambda stock: stock not in (1, 2, 30, 55)) == 56
    verdicts = ["fails", "holds", "fails", "inconclusive", "holds", "holds"]
    rows = [{"stock": 2**i, "verdict": verdict} for i, verdict in enumerate(verdicts)]
    assert chapter.limits_of_start(rows) == (4, 16)
    assert chapter.limits_of_start(rows[3:4]) == (0, math.inf)


def test_the_opening_and_the_steps():
    exact, *_, hypothesis = chapter.stock_after_each_step("lemma-2", 0.2)
    assert 9500 < hypothesis < 10_000
    says(PAGE, f"holds from {exact}.", "nearly 10,000 tickets", f"close to the exact {exact}")
    says(PAGE, f"that is {7 / 8 * 1.75**2 * 0.8 / 0.2**3:.0f}", f"z = {stats.norm.isf(0.04):.2f}")
    factors = {
        step: {round(float(entry.strip("× "))) for entry in entries[1::2]}
        for step, entries in list(printed_table("table-steps").items())[1:]
    }
    assert factors["Tail bound"] | factors["Union bound"] == {3, 4}
    assert factors["Rounded constants"] == {2}
    says(PAGE, "a factor of about 3 or 4, and the rounding costs about 2")


def test_the_first_sweep():
    (cell,) = (cell for cell in notebook(PAGE).cells if cell.id == "five-lines")
    rows = [line.split() for line in cell.outputs[0].data["text/plain"].splitlines()[1:]]
    verdicts = {int(row[1]): row[-1] for row in rows}
    assert (verdicts[64], verdicts[128], verdicts[512]) == ("fails", "inconclusive", "holds")
    says(PAGE, "between a stock of 64 and one of 512", "inconclusive at a stock of 128")


def test_the_starts_and_the_gaps():
    def numbers(entry):
        return [int(word.replace(",", "")) for word in entry.split() if word[0].isdigit()]

    table = printed_table("table-starts")
    for name, (start, asked, gap) in table.items():
        if name.startswith(("Lemma 2", "Lemma 5")):
            assert all(10 <= times < 1000 for times in numbers(gap))
            assert max(numbers(start)) < 300 and numbers(asked)[0] > 2000
        else:
            assert min(numbers(gap)) > 100
        if not name.startswith("Lemma"):
            assert max(numbers(start)) <= 8
    assert 4 * int(table["Lemma 3, equal"][0]) <= int(table["Lemma 2, equal"][0])
    assert table["Theorem 1, equal"][0] == "1" and " to " in table["Theorem 1, rare high"][0]
    assert not chapter.holds_on_equal_bids("theorem-1", 1 / 1024, 500)
    says(
        PAGE, "tens or hundreds of times", "a few hundred units or fewer", "a quarter of the stock"
    )


def test_the_powers_agree_with_the_hypotheses():
    for power, found, corrected in printed_table("table-powers").values():
        assert float(found if corrected == "–" else corrected) == pytest.approx(
            int(power), abs=0.15
        )
