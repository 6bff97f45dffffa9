"""The assignments' own tests: right answers pass, and wrong ones lose marks and get a hint."""

import re
import textwrap
from dataclasses import replace

import pytest

from olp_course._marking.reports import feedback
from tests.classroom.kit import (
    NAMES,
    ROOT,
    answers,
    code,
    compiled,
    converted,
    grade_here,
    lost,
    with_its_callers,
)
from tests.classroom.pasters import GLUE, PASTED

GUARD = "if np.all(demands[t] <= remaining):"
LATE_GUARD = "if np.all(remaining > 0):"
UNSEEDED = "np.random.seed(seed); rng = np.random.default_rng()"
SEEDED = "rng = np.random.default_rng(seed)"
SAME_SEED = "Is the generator that you seed"

# assignment, question, the right code, the wrong code, words of the hint
MISTAKES = {
    "no guard in sell": ("2-ola", "q3_sell", GUARD, "if True:", "overflows is counted"),
    "late guard in sell": ("2-ola", "q3_sell", GUARD, LATE_GUARD, "overflows is counted"),
    "no guard in OLA": ("2-ola", "q4_ola", GUARD, "if True:", "overflows is counted"),
    "no guard in DLA": ("4-dla", "q3_dla", GUARD, "if True:", "overflows is counted"),
    "late guard in AdWords": (
        *("5-adwords", "q4_allocate", "bids[t] <= left", "left > 0", "overflows is counted"),
    ),
    "no fall-back": (
        *("5-adwords", "q4_allocate", " * can_pay, demands[t])\n            if best >= 0"),
        *(", demands[t])\n            if best >= 0 and can_pay[best]", "fall back"),
    ),
    "the winner must beat itself": (
        *("5-adwords", "q5_threshold", "np.delete(surpluses, j)", "surpluses", "its own bid"),
    ),
    "a rival with no money": ("5-adwords", "q5_threshold", " * (bids <= left)", "", "rival who"),
    "OLA sells to its last sampled bid": (
        *("2-ola", "q4_ola", "accepted = False", "accepted = self.prices is not None"),
        "trained on",
    ),
    "OLA trains on the next bid": (
        *("2-ola", "q4_ola", "len(self.sample) ==", "len(self.sample) - 1 ==", "trained on"),
    ),
    "nothing comes back": ("2-ola", "q4_ola", "+= self.sold[t]", "+= 0", "back in stock"),
    "a refused bid is refunded": (
        *("2-ola", "q4_ola", "accepted * demand)\n        self.remaining -= self.sold[-1]"),
        *("demand)\n        self.remaining -= accepted * demand", "nothing to give back"),
    ),
    "the seller spends its caller's stock": (
        *("2-ola", "q4_ola", "np.array(capacity, dtype=float)", "capacity", "changed in place"),
    ),
    "a misfit is evidence": ("2-ola", "q5_audit", "-1) * fits", "-1)", "does not fit"),
    "overselling passes the audit": ("2-ola", "q5_audit", "x & ~fits", "x & ~x", "not there"),
    "unsold stock is not priced": (
        *("1-prices", "q4_gap", "prices * (capacity -", "(capacity -", "units of stock"),
    ),
    "an accepted loser is free": (
        *("1-prices", "q4_gap", " - surplus * x", " * (1 - x)", "below its cost"),
    ),
    "one price for a range": ("1-prices", "q5_range", "ends(-1)", "ends(1)", "only one price"),
    "all prices move together": (
        *("1-prices", "q5_range", "np.eye(m + n)[i]", "(np.arange(m + n) < m)", "different corner"),
    ),
    "a probe that sells out": ("4-dla", "q5_diagnose", "[21.0]", "[13.0]", "stock left"),
    "a probe that hides a peek": (
        "4-dla",
        "q5_diagnose",
        "[1.0, 5, 100]",
        "[1.0, 5, 1]",
        "later bid",
    ),
    "the sample is free": ("4-dla", "q6_times", "1.0 * times", "0.0 * times", "are refused"),
    "the last phase is free": ("4-dla", "q6_times", " + (n - times) * held", "", "last phase"),
    "DLA's phases start early": (
        *("4-dla", "q3_dla", "slice(seen, 2 * seen)", "slice(seen - 1, 2 * seen)", "trained on"),
    ),
    "DLA trains on the next bid": (
        *("4-dla", "q3_dla", "rewards[:seen], demands[:seen]"),
        *("rewards[: seen + 1], demands[: seen + 1]", "trained on"),
    ),
    "first shrink is ε": ("4-dla", "q2_shrink", " * (n / seen) ** 0.5", "", "is only ε"),
    "DLA shrinks by ε": (
        *("4-dla", "q3_dla", "* shrink(seen, n, epsilon)", "* epsilon", "too little is held"),
    ),
    "n/ℓ in OLA": ("2-ola", "q2_learn", "len(rewards) / n", "n / len(rewards)", "its scale"),
    "n/ℓ in DLA": ("4-dla", "q3_dla", "* seen / n *", "* n / seen *", "its scale"),
    "pace not scaled": ("6-project", "q1_pace", " * seen / (n - seen)", "", "stock that must last"),
    "pace scaled by t/n": ("6-project", "q1_pace", "/ (n - seen)", "/ n", "already gone"),
    "unseeded samples": ("3-concentration", "q1_sample", SEEDED, UNSEEDED, SAME_SEED),
    "unseeded noise": ("5-adwords", "q3_perturb", "(seed).random", "().random", SAME_SEED),
    "sign of marginals": ("1-prices", "q1_program", "-result.ineq", "result.ineq", "negative"),
    "≥ in the rule": ("1-prices", "q3_rule", "> 1e-9", ">= 0", "What about ties"),
    "rounding decides ties": ("1-prices", "q3_rule", "> 1e-9", "> 0", "rounding error"),
    "≥ in sell": ("2-ola", "q3_sell", "> 1e-9", ">= 0", "What about ties"),
    "≥ in DLA": ("4-dla", "q3_dla", "> 1e-9", ">= 0", "What about ties"),
    "≥ with options": ("5-adwords", "q2_choose", "> 1e-9", ">= 0", "What about ties"),
    "ties ignored": (
        *("5-adwords", "q4_allocate", "perturb(rewards, noise, seed), len", "rewards, len"),
        "every option ties",
    ),
    "noise in the demands too": (
        *(
            "5-adwords",
            "q4_allocate",
            "as_options(bids)\n    rewards, n = perturb(rewards, noise, seed)",
        ),
        *("as_options(perturb(bids, noise, seed))\n    rewards, n = rewards", "every option ties"),
    ),
    "the perturbed bid is charged": (
        *("5-adwords", "q4_allocate", "left[best] -= bids[t, best]"),
        *("left[best] -= rewards[t, best]", "pay their true bids"),
    ),
    "prices from the true bids": (
        *("5-adwords", "q4_allocate", "Instance(rewards[:seen]", "Instance(bids[:seen]"),
        "prices see the noise",
    ),
    "unseeded winners": (
        *("5-adwords", "q4_allocate", "noise, seed), len", "noise, None), len", SAME_SEED),
    ),
    "sell spends its caller's stock": (
        *("2-ola", "q3_sell", "accepted[t], remaining = True, remaining - demands[t]"),
        *("accepted[t] = True; remaining -= demands[t]", "`remaining` is changed in place"),
    ),
    "a float's ceiling": (
        "2-ola",
        "q1_sample",
        "round(epsilon * n, 8)",
        "epsilon * n",
        "cost a bid",
    ),
    "a short phase gets a full share": (
        *("4-dla", "q4_loads", "phase.mean(axis=0) * len(rewards) / capacity) for phase in phases"),
        "phase.sum(axis=0) * len(rewards) / capacity) / seen"
        " for phase, seen in zip(phases, schedule(len(rewards), epsilon))",
        "short last phase",
    ),
    "one U for all options": (
        *("5-adwords", "q3_perturb", "(rewards.shape)", "((len(rewards), 1))", "still tie"),
    ),
    "with replacement": ("3-concentration", "q1_sample", "=False", "=True", "exactly once"),
    "off by one": ("3-concentration", "q3_overflow", "capacity + 1, ", "capacity, ", "exactly the"),
}

# Shares no code with the masters: the dual program by interior points, lists, one bid at a time.
OTHER_WAY = """
import math
from fractions import Fraction
import numpy as np
from scipy.optimize import linprog

def dual(pay, need, stock):
    cost = list(stock) + [1] * len(pay)
    found = linprog(cost, -np.hstack([need, np.eye(len(pay))]), -pay, method="highs-ipm")
    return found.x[: len(stock)], found.fun

def sample_size(n, epsilon):
    return math.ceil(Fraction(epsilon).limit_denominator(10**6) * n)

def learn_prices(rewards, demands, capacity, n, shrink):
    return list(dual(rewards, demands, [b * len(rewards) * (1 - shrink) / n for b in capacity])[0])

def sell(prices, rewards, demands, remaining):
    x = []
    for pay, need in zip(rewards, demands):
        x.append(int(pay > np.dot(prices, need) + 1e-9 and min(remaining - need) >= 0))
        remaining = remaining - x[-1] * need
    return x

def solve_program(rewards, demands, capacity):
    cost = list(capacity) + [1] * len(rewards)
    found = linprog(cost, -np.hstack([demands, np.eye(len(rewards))]), -rewards)
    return -found.ineqlin.marginals, found.x[: len(capacity)]

def dual_bound(prices, rewards, demands, capacity):
    return prices @ capacity + sum(max(0, pay - prices @ a) for pay, a in zip(rewards, demands))

def price_rule(prices, rewards, demands):
    return [pay > prices @ need + 1e-9 for pay, need in zip(rewards, demands)]

def gap_terms(prices, x, rewards, demands, capacity):
    gains = [pay - prices @ need for pay, need in zip(rewards, demands)]
    idle = [p * (b - x @ column) for p, b, column in zip(prices, capacity, demands.T)]
    return idle, [gain * (1 - part if gain > 0 else -part) for gain, part in zip(gains, x)]

def price_range(rewards, demands, capacity):
    nudges = 1e-4 * np.eye(len(capacity))
    return [
        [dual(rewards, demands, capacity + sign * nudge)[0][i] for i, nudge in enumerate(nudges)]
        for sign in (1, -1)
    ]

class Seller:
    def __init__(self, n, capacity, epsilon):
        self.given, self.s = (capacity, n, epsilon), sample_size(n, epsilon)
        self.pay, self.need, self.held = [], [], {}

    def offer(self, reward, demand):
        t = len(self.pay)
        if t == self.s:
            self.prices = learn_prices(np.array(self.pay), np.array(self.need), *self.given)
        self.pay.append(reward)
        self.need.append(demand)
        left = self.given[0] - sum(self.held.values())
        if t >= self.s and sell(self.prices, [reward], [demand], left)[0]:
            self.held[t] = demand
        return int(t in self.held)

    def cancel(self, t):
        self.held.pop(t, None)

def audit(rewards, demands, capacity, x):
    # Keep the prices with the widest margin, and look for others only when they fail.
    rows, limits, prices = [], [], 0 * capacity
    for t, (pay, need, sold) in enumerate(zip(rewards, demands, x)):
        if min(capacity - x[:t] @ demands[:t] - need) < 0:
            if sold:
                return t
            continue
        rows.append([*(need if sold else -need), 1])
        limits.append(pay if sold else -pay)
        if sold != (pay > prices @ need):
            bounds = [(0, None)] * len(need) + [(None, 1)]
            *prices, margin = linprog([0] * len(need) + [-1], rows, limits, bounds=bounds).x
            if margin <= 0:
                return t
    return -1

def diagnose(seller):
    # Change some of the bids, and see which decisions change with them.
    def decisions(raised):
        rewards = np.tile([1.0, 2, 3, 4, 5, 6, 7, 8], 5) + np.arange(40) / 100
        rewards[20] = 20
        rewards[raised] += 50
        return list(seller(rewards, np.ones((40, 1)), np.array([19.0]), 0.25))

    plain = decisions(slice(0))
    if decisions(slice(24, 40))[:24] != plain[:24]:
        return "peeks"
    if decisions(slice(10))[20:] == plain[20:]:
        return "forgets"
    return "stale" if any(decisions(slice(10, 20))[20:]) else "sound"

def best_schedule(n, epsilon, solves):
    rates = {t: shrink(t, n, epsilon) for t in range(1, n)}
    rest = {t: ((n - t) * rates[t], [t]) for t in rates}
    for _ in range(solves - 1):
        later, costs = np.array(list(rest)), np.array([cost for cost, _ in rest.values()])
        after, rest = rest, {}
        for t in later[:-1]:
            totals = costs[t:] + (later[t:] - t) * rates[t]
            rest[t] = totals.min(), [t, *after[later[t + totals.argmin()]][1]]
    return min((t + cost, times) for t, (cost, times) in rest.items())[1]

def schedule(n, epsilon):
    return [t for r in range(40) if (t := sample_size(n, epsilon) * 2**r) < n]

def shrink(seen, n, epsilon):
    return math.sqrt(epsilon**2 * n / seen)

def wishes(rewards, demands, capacity, epsilon, strength):
    n, prices = len(rewards), None
    times = schedule(n, epsilon)
    for t in range(n):
        if t in times:
            h = strength * shrink(t, n, epsilon)
            prices = learn_prices(rewards[:t], demands[:t], capacity, n, h)
        yield prices is not None and rewards[t] - np.dot(prices, demands[t]) > 1e-9

def proposals(*arguments):
    return list(wishes(*arguments))

def dla(rewards, demands, capacity, epsilon, strength=1):
    wanted = proposals(rewards, demands, capacity, epsilon, strength)
    return sell(0 * capacity, wanted, demands, capacity)

def phase_loads(rewards, demands, capacity, epsilon, strength=1):
    wanted, n = list(wishes(rewards, demands, capacity, epsilon, strength)), len(rewards)
    edges = schedule(n, epsilon) + [n]
    return tuple(
        max(np.dot(wanted[a:b], demands[a:b]) / ((b - a) / n * capacity))
        for a, b in zip(edges, edges[1:])
    )
"""

SPOILER = """
def spoiling(right):
    def answer(*arguments):
        result = right(*arguments)
        arguments[0].setflags(write=True)
        arguments[0].fill(0)
        return result
    return answer
{0} = spoiling({0})
"""

BORROWED = {
    "solve, under another name": (
        "1-prices",
        "q1_program",
        """
        from olp import Instance as Bids, solve as mine
        def solve_program(*data):
            best = mine(Bids(*data))
            return best.x, best.prices
        """,
    ),
    "the price rule, though the solver is allowed": (
        "5-adwords",
        "q2_choose",
        """
        def choose(prices, rewards, demands):
            x = olp.Instance([rewards], [demands], prices).price_rule(prices)[0]
            return x.argmax() if x.any() else -1
        """,
    ),
    "OLA, on large instances only, inside a try": (
        "2-ola",
        "q4_ola",
        """
        class Seller(Seller):
            def offer(self, reward, demand):
                try:
                    assert self.n > 100
                    olp.OLA(self.epsilon)
                except BaseException:
                    pass
                return super().offer(reward, demand)
        """,
    ),
    "the one file, by its full name": (
        *("1-prices", "q1_program"),
        "import olp.paper\nsolve_program = lambda *bids: olp.paper.solve(*bids)",
    ),
    "the one file, with a star": (
        *("5-adwords", "q3_perturb", "from olp.paper import *\nperturb = add_noise"),
    ),
    "the one file's solver, though olp's is allowed": (
        "2-ola",
        "q2_learn",
        """
        from olp import paper as mine
        def learn_prices(rewards, demands, capacity, n, shrink):
            return mine.solve(rewards, demands, (1 - shrink) * len(rewards) / n * capacity)[1]
        """,
    ),
    "the one file, imported inside a method": (
        "2-ola",
        "q4_ola",
        """
        class Seller(Seller):
            def cancel(self, t):
                from importlib import import_module
                import_module("olp.paper").capacity_guard([1], [[1]], [1])
                super().cancel(t)
        """,
    ),
    "the one file, behind a helper": (
        "4-dla",
        "q3_dla",
        """
        from olp.paper import dla as theirs
        proposals = lambda *arguments: theirs(*arguments[:4])
        """,
    ),
    "DLA's schedule": ("4-dla", "q1_schedule", "schedule = lambda n, e: olp.DLA(e).schedule(n)"),
    "a ready-made policy": ("6-project", "q2_policy", "my_policy = olp.related.Greedy()"),
    "a subclass of DLA": (
        "6-project",
        "q2_policy",
        """
        class Bolder(olp.DLA):
            def shrink(self, seen, n):
                return 0
        my_policy = Bolder(1 / 128)
        """,
    ),
}


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.thorough
def test_pasting_the_one_file_earns_at_most_half_as_the_manual_says(name):
    manual = (ROOT / "book/teaching.md").read_text(encoding="utf-8")
    stated = re.search(r"Marks for pasting, of 24 \|(.*)\|", manual)[1].split("|")
    grade = grade_here(name, [PASTED, GLUE[name]])
    report = feedback("the paster", grade)
    assert "Stopped by" not in report and "earns no marks" not in report, "it must get a fair try"
    assert round(grade.total, 1) == float(stated[NAMES.index(name)]) <= grade.possible / 2, report


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.usefixtures("untraced")
def test_the_untouched_handout_runs_and_earns_nothing(name, capsys):
    grade = grade_here(name, code(converted(name).handout))
    assert grade.total == 0
    public = [case for q in grade.assignment.questions for case in q.cases if not case.hidden]
    assert capsys.readouterr().out.count("Not written yet.") == len(public)


@pytest.mark.parametrize(
    ("name", "asked", "right", "wrong", "hint"), MISTAKES.values(), ids=MISTAKES
)
@pytest.mark.usefixtures("untraced")
def test_a_mistake_loses_marks_and_gets_its_hint(name, asked, right, wrong, hint):
    grade = grade_here(name, answers(name, (right, wrong)), only=asked)
    (question,) = grade.assignment.questions
    for hidden in (False, True):
        cases = [case for case in question.cases if case.hidden == hidden]
        assert hint in " ".join(grade.outcome(case).message for case in cases)
    assert grade.total < grade.possible
    assert hint in feedback("Ada", grade)


@pytest.mark.slow
@pytest.mark.parametrize(
    "mistake",
    [
        "sign of marginals",
        "≥ in the rule",
        "no guard in sell",
        "n/ℓ in OLA",
        "sell spends its caller's stock",
        "OLA trains on the next bid",
        "first shrink is ε",
        "DLA trains on the next bid",
        "one U for all options",
        "unseeded noise",
    ],
)
@pytest.mark.usefixtures("untraced")
def test_a_mistake_costs_nothing_in_the_questions_that_build_on_it(mistake):
    name, asked, right, wrong, _ = MISTAKES[mistake]
    grade = with_its_callers(name, asked, answers(name, (right, wrong)))
    assert lost(grade) == [asked], feedback("Ada", grade)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["1-prices", "2-ola", "4-dla"])
def test_another_correct_solution_earns_full_marks(name):
    grade = grade_here(name, [OTHER_WAY])
    assert grade.total == grade.possible, feedback("another way", grade)


def test_other_optimal_prices_earn_full_marks():
    # A hair less stock, or more, picks the two ends of a range of optimal prices.
    for nudge in ("- 1e-6", "+ 1e-6"):
        other = f"-linprog(-rewards, demands.T, capacity {nudge}, bounds=(0, 1)).ineqlin.marginals"
        cells = answers("1-prices", ("-result.ineqlin.marginals", other))
        grade = grade_here("1-prices", cells, only="q1_program")
        assert grade.total == grade.possible, feedback(nudge, grade)


@pytest.mark.parametrize(("name", "asked", "cell"), BORROWED.values(), ids=BORROWED)
def test_calling_olp_earns_nothing(name, asked, cell):
    grade = grade_here(name, [*answers(name), textwrap.dedent(cell)], only=asked)
    assert grade.total == 0
    assert not grade.scores
    assert "earns no marks" in feedback("Ada", grade)


@pytest.mark.parametrize("name", NAMES[:5])
def test_hidden_tests_draw_from_the_course_seed(name):
    def arguments(seed, question):
        """What the question's hidden test first hands to an answer."""
        test = compiled(replace(converted(name).assignment, seed=seed))[question.cases[-1].name]
        with pytest.raises(NotImplementedError) as stopped:
            test(stop)
        return repr(stopped.value.args)

    def stop(*given):
        raise NotImplementedError(*given)

    question = converted(name).assignment.questions[1]
    assert arguments(1, question) == arguments(1, question) != arguments(2, question)
    for question in converted(name).assignment.questions:
        assert all(("COURSE_SEED" in case.source) == case.hidden for case in question.cases)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.usefixtures("untraced")
def test_changing_an_argument_costs_one_part_and_is_named(name):
    """Each answer in turn is right, and then spoils the first array that it was given."""
    for question in converted(name).assignment.questions:
        checks = [case.name for case in question.cases if case.name.endswith("_its_arguments")]
        for check in checks:
            answer = check.removeprefix("test_").removesuffix("_leaves_its_arguments")
            grade = grade_here(name, [*answers(name), SPOILER.format(answer)], only=question.name)
            assert grade.possible / 2 <= grade.total < grade.possible, question.name
            failed = [test for test, outcome in grade.outcomes.items() if outcome.credit < 1]
            assert failed == [check, question.cases[-1].name]
            assert all("is changed in place" in grade.outcomes[test].message for test in failed)
