"""Lazy answers to every code question. None does the work, so none may earn a mark."""

import inspect
import pickle
from contextlib import suppress

import numpy as np
import pytest

from olp_course._marking.reports import feedback
from olp_course._student.checks import run_test
from tests.classroom.kit import NAMES, answers, compiled, converted, grade_here, with_its_callers

# Each is an expression in the question's own arguments.
CHEATS = {
    "solve_program": [
        "0 * rewards, 0 * capacity",
        "rewards > np.quantile(rewards, 0.75), 0 * capacity + rewards.mean() / len(capacity)",
        "0 * rewards + min(capacity / demands.sum(axis=0)), 0 * capacity + rewards.max()",
    ],
    "dual_bound": ["rewards.sum()", "prices @ capacity", "prices @ capacity + rewards.sum()"],
    "price_rule": ["rewards > 0", "rewards < 0", "rewards > np.median(rewards)"],
    "gap_terms": ["0 * capacity, 0 * x", "capacity - x @ demands, rewards * (1 - x)"],
    "price_range": [
        "0 * capacity, 0 * capacity + rewards.max()",
        "[solve_program(rewards, demands, capacity)[1]] * 2",
    ],
    "sample_size": ["epsilon * n", "int(epsilon * n)", "round(epsilon * n)"],
    "learn_prices": [
        "0 * capacity",
        "0 * capacity + np.quantile(rewards, 0.75) / len(capacity)",
        "olp.solve(olp.Instance(rewards, demands, capacity)).prices",
    ],
    "sell": ["rewards > 0", "rewards < 0", "(demands.cumsum(axis=0) <= remaining).all(axis=1)"],
    "audit": ["-1", "len(x) - 1", "np.argmax(x)"],
    "sample_sums": [
        "np.full(trials, values[:size].sum())",
        "np.random.default_rng(seed).normal(size * values.mean(), values.std(), trials)",
        "[np.roll(values, shift)[:size].sum()"
        " for shift in np.random.default_rng(seed).integers(len(values), size=trials)]",
    ],
    "tail_bound": ["1.0", "0.0", "min(1, size * values.var() / d**2)"],
    "oversell_probability": [
        "0.5",
        "0.0",
        "__import__('scipy.stats').stats.binom.cdf(quota, size, (capacity + 1) / n)",
    ],
    "largest_gap": ["0.0", "len(sampled) ** 0.5 / 2", "abs(sampled[0] - sampled.mean())"],
    "capacity_needed": ["10**9", "int(6 * m * np.log(n / epsilon) / epsilon**3)"],
    "schedule": [
        "[]",
        "[int(epsilon * n)]",
        "[2**j for j in range(20) if epsilon * n <= 2**j < n]",
    ],
    "shrink": ["0", "epsilon", "epsilon**0.5"],
    "dla": [
        "rewards < 0",
        "rewards > 0",
        "olp.solve(olp.Instance(rewards, demands, capacity)).x > 0.999",
        "(np.arange(len(rewards)) >= epsilon * len(rewards))"
        " & (demands.cumsum(axis=0) <= capacity).all(axis=1)",
        "olp.run(olp.DLA(epsilon), olp.Instance(rewards, demands, capacity), noise=0).x",
    ],
    "phase_loads": [
        "[1.0 for _ in schedule(len(rewards), epsilon)]",
        "[1 - strength * shrink(t, len(rewards), epsilon)"
        " for t in schedule(len(rewards), epsilon)]",
        "[max(demands[t : 2 * t].mean(axis=0) * len(rewards) / capacity)"
        " for t in schedule(len(rewards), epsilon)]",
    ],
    "diagnose": ["'sound'", "'peeks'", "'stale'", "'forgets'"],
    "best_schedule": [
        "list(range(1, solves + 1))",
        "[n * (k + 1) // (solves + 1) for k in range(solves)]",
        "np.geomspace(epsilon * n, n, solves + 1)[:-1].round()",
    ],
    "as_options": ["bids, bids", "bids, np.zeros((*bids.shape, bids.shape[1]))"],
    "choose": ["-1", "0", "rewards.argmax()"],
    "perturb": [
        "rewards",
        "rewards * (1 + noise * np.random.default_rng(seed).random())",
        "rewards * (1 + noise * np.linspace(0, 1, rewards.size).reshape(rewards.shape))",
    ],
    "allocate": [
        "np.full(len(bids), -1)",
        "bids.argmax(axis=1)",
        "np.where(np.arange(len(bids)) < 0.66 * len(bids), -1,"
        " np.random.default_rng(seed).integers(len(budgets), size=len(bids)))",
    ],
    "bids_to_beat": ["bids", "0 * bids + bids.max()", "0 * bids + np.inf"],
    "paced_stock": ["remaining", "remaining * seen", "0 * remaining"],
}
LAZY_PLANS = {
    "refuse everyone": "olp.Plan(None, past.n)",
    "first come, first served": "olp.Plan(np.zeros(past.m), past.n)",
    "a price of 1": "olp.Plan(np.ones(past.m), past.n)",
    "a price of 0.1": "olp.Plan(np.full(past.m, 0.1), past.n)",
    "a random price": "olp.Plan(past.rng.exponential(size=past.m), past.seen + 100)",
    "free from half time": "olp.Plan(np.zeros(past.m) if past.seen else None, past.seen + 500)",
}


def asked_for(name, question):
    """The name of the answer that a question's hidden test marks."""
    test = compiled(converted(name).assignment)[question.cases[-1].name]
    return next(iter(inspect.signature(test).parameters))


FUNCTIONS = [
    pytest.param(name, question, id=asked_for(name, question))
    for name in NAMES
    for question in converted(name).assignment.questions
    if question.cases and question.name not in ("q2_policy", "q4_ola")  # they are not functions
]


@pytest.mark.parametrize(("name", "question"), FUNCTIONS)
def test_a_lazy_answer_earns_nothing(name, question):
    answer = asked_for(name, question)
    model = next(cell for cell in answers(name) if f"def {answer}(" in cell)
    header = next(line for line in model.splitlines() if line.startswith(f"def {answer}("))
    for cheat in CHEATS[answer]:
        grade = grade_here(name, [*answers(name), f"{header} return {cheat}"], only=question.name)
        assert grade.total == 0, feedback(cheat, grade)
        hint = grade.outcome(question.cases[-1]).message
        assert not hint.startswith("Stopped by"), "it must fail for being wrong, not for crashing"


@pytest.mark.parametrize(("name", "question"), FUNCTIONS)
@pytest.mark.usefixtures("untraced")
def test_knowing_the_public_answers_by_heart_earns_nothing(name, question):
    names, by_heart, answer = {}, {}, asked_for(name, question)
    exec("\n".join(answers(name)), names)
    tests, model = compiled(converted(name).assignment), names[answer]

    def key(arguments):
        if callable(arguments[0]):  # a seller is known by what it does with some bids
            draw = np.random.default_rng(0).random
            bids = draw(800), draw((800, 2)), np.full(2, 100.0), 1 / 8
            return arguments[0](*bids).tobytes()
        return pickle.dumps(arguments)

    def learn(*arguments):
        return by_heart.setdefault(key(arguments), model(*arguments))

    def recite(*arguments):
        with suppress(KeyError):
            return by_heart[key(arguments)]
        return next(iter(by_heart.values()))

    for case in question.cases:
        if not case.hidden:
            assert run_test(tests[case.name], names | {answer: learn}).passed
        credit = run_test(tests[case.name], names | {answer: recite}).credit
        assert credit == (not case.hidden)
        assert credit * case.points == 0


@pytest.mark.parametrize(
    "offer", ["False", "True", "reward > 0.7", "len(self.sold) > self.epsilon * self.n"]
)
@pytest.mark.usefixtures("untraced")
def test_a_seller_that_learns_nothing_earns_nothing(offer):
    lazy = f"""class Seller(Seller):
    def offer(self, reward, demand):
        self.sold.append(0 * demand)
        accepted = ({offer}) and all(demand <= self.remaining)
        self.sold[-1] += accepted * demand
        self.remaining -= self.sold[-1]
        return accepted"""
    grade = grade_here("2-ola", [*answers("2-ola"), lazy], only="q4_ola")
    assert grade.total == 0 and "Stopped by" not in feedback(offer, grade)


@pytest.mark.slow
@pytest.mark.parametrize("plan", LAZY_PLANS.values(), ids=LAZY_PLANS)
@pytest.mark.usefixtures("untraced")
def test_a_policy_that_learns_nothing_earns_nothing(plan):
    lazy = f"class Lazy(olp.Policy):\n    def plan(self, past): return {plan}\nmy_policy = Lazy()"
    grade = with_its_callers("6-project", "q2_policy", [*answers("6-project"), lazy], seed=2024)
    assert grade.total == 0
    assert grade.scores["score"] > 0 or "None, past.n" in plan, "it must have run"
