"""The theorems follow from the boxes alone. Every constant here is read from the printed box."""

import itertools
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

import olp
from tests.chapters.reading import STOCK, boxes, formula, printed, prose

seeded = settings(derandomize=True, deadline=None)
first_samples = st.floats(1, 2) | st.floats(1, 1e6)  # εn; rounding hurts most just above 1

CHANCE = r"probability at least \$(.*?)\$"
SHARE = r"\$?\(([^()]*)\)\\, ?\\mathrm\{OPT\}"
NOISE = r"\\eta \\le (.*?)\$"


def phases(e, n):
    starts = [math.ceil(e * n)]
    while 2 * starts[-1] < n:
        starts.append(2 * starts[-1])
    return list(zip(starts, [*starts[1:], n], strict=True))


def failure(e, *names):
    return sum(1 - printed(name, CHANCE)(e=e) for name in names)


def losses(chapter):
    """The last column of a table of losses, and the total below it, in units of ε."""
    rows = re.findall(r"\| \$([\d.]+)\\epsilon\$ \|$", prose(chapter), re.MULTILINE)
    return list(map(float, rows)), float(re.search(r"total is \$([\d.]+)", prose(chapter))[1])


def assert_paid(terms, e, chapter, theorem):
    rows, total = losses(chapter)
    assert all(term <= row * e + 1e-12 for term, row in zip(terms, rows, strict=True))
    assert sum(rows) == pytest.approx(total)
    assert 1 - total * e >= printed(theorem, SHARE)(e=e)


def test_formulas_are_read_as_printed():
    stock = formula(r"\frac{10\, m \log(nk/\epsilon)}{\epsilon^2}")
    assert stock(m=3, n=5, k=2, e=0.5) == pytest.approx(120 * math.log(20))
    assert formula(r"1 - 2h_\ell - \frac{\epsilon}{10}")(h=0.25, e=1) == pytest.approx(0.4)


@seeded
@given(st.floats(1e-4, 1 / 6), first_samples)
def test_proposition_1_follows_from_its_lemmas(e, first_sample):
    n = math.ceil(first_sample / e)
    terms = [
        failure(e, "Lemma 2", "Lemma 3"),
        math.ceil(e * n) / n,
        1 - printed("Lemma 3", SHARE)(e=e),
        printed("Proposition 1", NOISE)(e=e),
    ]
    assert_paid(terms, e, "learning-once", "Proposition 1")


@pytest.mark.parametrize(
    "theorem, lemmas",
    [
        ("Theorem 1", ["Lemma 5", "Lemma 6"]),
        ("Theorem 3", ["The phases, with options"] * 2),
        ("Corollary 1", ["The phases, with options"] * 2),
    ],
)
@seeded
@given(e=st.floats(1e-4, 1 / 15), first_sample=first_samples)
def test_the_losses_of_dla_follow_from_its_lemmas(theorem, lemmas, e, first_sample):
    n, kept = math.ceil(first_sample / e), printed("Lemma 6", r"\\Big\((.*?)\\Big\)")
    ends = np.array([end / n for _, end in phases(e, n)])
    shortfalls = np.array([1 - kept(e=e, h=e * math.sqrt(n / start)) for start, _ in phases(e, n)])
    slack = 1 - kept(e=e, h=0)
    terms = [
        failure(e, *lemmas),
        math.ceil(e * n) / n,
        (shortfalls - slack) @ ends,
        slack * ends.sum(),
        printed(theorem, NOISE)(e=e),
    ]
    assert_paid(terms, e, "learning-as-you-go", theorem)


@pytest.mark.parametrize(
    "theorem, k, lemmas",
    [
        ("Proposition 1", 1, ["Lemma 2", "Lemma 3"]),
        ("Theorem 1", 1, ["Lemma 5", "Lemma 6"]),
        ("Theorem 3", 4, ["The phases, with options", "Corollary 1"]),
    ],
)
def test_a_theorem_its_lemmas_and_the_library_ask_for_the_same_stock(theorem, k, lemmas):
    policy = olp.OLA(0.05) if theorem == "Proposition 1" else olp.DLA(0.05)
    needed = policy.guarantee(olp.examples.uniform(100, 3, k=k, rng=0)).needed
    for name in [theorem, *lemmas]:
        assert printed(name, STOCK)(e=0.05, n=100, m=3, k=k) == pytest.approx(needed)


@seeded
@given(st.floats(1e-4, 0.999), first_samples, st.integers(1, 30), st.integers(1, 50))
def test_the_union_bounds_give_the_printed_chances(e, first_sample, m, k):
    n = max(4, math.ceil(first_sample / e))

    def closes(name, k, exponent, phase_count):
        patterns = sum(math.comb(n * k * (k + 1) // 2, i) for i in range(m + 1))
        stock = printed(name, STOCK)(e=e, n=n, m=m, k=k)
        chance = math.log(2 * patterns * m * phase_count) - exponent * stock
        return chance <= math.log(failure(e, name))

    count = len(phases(e, n))
    assert count <= 1 / e
    assert closes("Lemma 2", 1, e**3 / 3, 1) and closes("Lemma 3", 1, e**3 / 3, 1)
    assert closes("Lemma 5", 1, e**2 / 4, count) and closes("Lemma 6", 1, e**2 / 4, count)
    assert e >= 1 / 15 or closes("The phases, with options", k, 0.245 * e**2, count)


@pytest.mark.parametrize(
    "symbol, definition",
    [
        (r"\\hat p", r"the prices that \[[OD]LA\]"),
        (r"\\mathrm\{OPT\}(?![_(])", "optimum"),
        (r"\\mathrm\{OPT\}_", "the optimum of the first"),
        (r"h_\\ell", r"h_\\ell = "),
        (r"\\ell'", r"\\ell' = "),
        (r"x_t\(", r"\\pi_t > "),
        (r"\bB\b", r"(stock|capacity|room for)\D{0,8}\$ ?B"),
        (r"\\eta", r"[Nn]oise.* size \$(0 < )?\\eta"),
        (r"\\log\(nk?/\\epsilon\)", r"\\epsilon < 1"),
    ],
)
def test_a_box_defines_its_symbols(symbol, definition):
    using = {name: text for name, text in boxes().items() if re.search(symbol, text)}
    assert using
    assert [name for name, text in using.items() if not re.search(definition, text)] == []


def test_a_box_about_optimal_or_learned_prices_says_that_any_will_do():
    prices = re.compile(r"\\hat p|p\^\*|\[[OD]LA\]\([^)]*\)(,| earns)|learned prices")
    about = {name: text for name, text in boxes().items() if prices.search(text)}
    assert {"Lemma 1", "Lemma 5", "Lemma 8", "Theorem 1", "Corollary 1"} <= set(about)
    free = re.compile(r"[Aa]ny (optimal|(choice )?will do)")
    assert [name for name, text in about.items() if not free.search(text)] == []


@seeded
@given(
    st.lists(st.sampled_from([0, 1]) | st.floats(0, 1), min_size=2, max_size=10),
    st.floats(0.01, 0.99),
)
def test_the_pairing_bound_holds_over_every_split(numbers, h):
    """The chance changes only where c passes a total, so those values of c are the hardest."""
    exponent = printed("The pairing bound", r"\\exp\((.*?)\)\. \\end")
    half = len(numbers) // 2
    numbers = numbers[: 2 * half]
    first = np.array([sum(part) for part in itertools.combinations(numbers, half)])
    second = sum(numbers) - first
    for c in np.unique(second[second > 1e-6]) - 1e-9:
        chance = np.mean((first <= (1 - h) * c) & (second > c))
        assert chance <= math.exp(exponent(h=h, c=c))


@pytest.mark.parametrize("seed", range(30))
def test_rounding_a_vertex_down_keeps_the_printed_share_despite_ties(seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 4), 60
    rewards, demands = rng.integers(0, 4, n), rng.integers(0, 4, (n, m))
    stock = rng.uniform(10, 40, m)
    best = optimize.linprog(-rewards, demands.T, stock, bounds=(0, 1), method="highs-ds")
    whole = np.floor(best.x + 1e-9)
    assert np.sum(best.x - whole > 1e-9) <= m
    assert rewards @ whole >= (1 - m / min(stock / demands.max(axis=0))) * -best.fun


@pytest.mark.parametrize("seed", range(20))
def test_bids_with_no_reward_do_not_disturb_lemma_1(seed):
    """Half of the bids offer nothing, and many of those tie, since one resource is free."""
    rng = np.random.default_rng(seed)
    rewards = rng.random(200) * (rng.random(200) < 0.5)
    bids = olp.Instance(rewards, rng.integers(0, 2, (200, 3)), [10.5, 15.2, 200])
    prices = olp.solve(bids).prices
    assert np.sum(np.isclose(bids.surplus(prices), 0)) > bids.m
    spare = bids.capacity - bids.usage(bids.price_rule(prices))
    assert (spare >= 0).all() and (spare[prices > 0] <= bids.m).all()


@pytest.mark.parametrize("z, s", [(1, 1), (2, 1), (2, 2), (3, 1)])
@pytest.mark.parametrize("seed", range(5))
def test_claim_1_charges_every_fractional_solution_for_its_wrong_answers(z, s, seed):
    """Value plus charges is linear once the signs of r − K are fixed, so HiGHS can maximise it."""
    places = 4 * s**2
    bids = olp.worst_case(z, z * places, rng=seed)
    for_w = bids.rewards < 4
    pairs = [(bids.demands == w).all(axis=1) for w in np.unique(bids.demands[for_w], axis=0)]
    charged, fixed = bids.rewards.copy(), 0
    for pair in pairs:
        threes, twos = np.sum(bids.rewards[pair] == 3), pair & (bids.rewards == 2)
        if threes >= places:
            charged[twos] += 1
        elif threes <= places - s:
            charged[twos] -= 1
            fixed += s

    def most(objective):
        return -optimize.linprog(-objective, bids.demands.T, bids.capacity, bounds=(0, 1)).fun

    worst = max(
        most(charged + np.dot(signs, pairs)) + fixed - sum(signs) * places
        for signs in itertools.product([-1, 1], repeat=z)
    )
    assert worst == pytest.approx(most(bids.rewards))
    assert most(bids.rewards) <= 7 * z * places
