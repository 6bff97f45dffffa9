"""In every code question: a right answer of any type loses nothing, and a fault is charged once."""

import pytest

from olp import classroom
from olp_course._marking.reports import feedback
from olp_course._running.grade import Grade
from olp_course._student.checks import CaseResult
from tests.classroom.kit import NAMES, answers, converted, grade_here, lost, with_its_callers
from tests.classroom.quiz import QUIZ

pytestmark = pytest.mark.usefixtures("untraced")

# The right value in a type that the model's callers cannot use: 7.0 for 7, and a list for an array.
AS_FLOATS = """
def as_floats(value):
    if isinstance(value, tuple):
        return [as_floats(part) for part in value]
    return value if isinstance(value, str) else np.asarray(value, dtype=float).tolist()

{0} = lambda *arguments, right={0}: as_floats(right(*arguments))
"""


QUESTIONS = [
    pytest.param(name, question, id=f"{name}-{question.name}")
    for name in NAMES
    for question in converted(name).assignment.coded
    if question.name != "q2_policy"  # it is an object that returns no value of its own
]


@pytest.fixture(autouse=True)
def short_project(monkeypatch):
    """One round is enough to show whether the model policy works."""

    def one_round(policy, *, rng, compete=classroom.compete, **options):
        return compete(policy, rng=0, rounds=1)

    monkeypatch.setattr(classroom, "compete", one_round)


@pytest.mark.parametrize(("name", "question"), QUESTIONS)
def test_a_right_answer_loses_nothing_whatever_its_type(name, question):
    answer = "Seller.offer" if question.names == ["Seller"] else question.names[0]
    grade = with_its_callers(name, question.name, [*answers(name), AS_FLOATS.format(answer)])
    assert lost(grade) == [], feedback("Ada", grade)


@pytest.mark.parametrize(("name", "question"), QUESTIONS)
def test_a_wrong_answer_loses_only_its_own_marks(name, question):
    wrong = f"{question.names[0]} = lambda *arguments: -7"
    grade = with_its_callers(name, question.name, [*answers(name), wrong])
    assert grade.marks(question) == 0
    assert lost(grade) == [question.name], feedback("Ada", grade)


def test_a_sample_size_that_range_refuses_costs_the_seller_nothing():
    as_float = "return int(np.ceil(", "return float(np.ceil("
    in_range = (
        "== sample_size(self.n, self.epsilon)",
        "not in range(sample_size(self.n, self.epsilon))",
    )
    grade = with_its_callers("2-ola", "q1_sample", answers("2-ola", as_float, in_range))
    assert grade.total == grade.possible == 11
    assert "the model answer stood in for your `sample_size`" in feedback("Ada", grade)


# assignment, question, the right code, what stands in its place, the marks
HALVES = {
    "no cancel": (
        "2-ola",
        "q4_ola",
        "self.remaining += self.sold[t]",
        "raise NotImplementedError",
        5,
    ),
    "no terms for bids": ("1-prices", "q4_gap", "np.maximum(surplus, 0) - surplus * x", "None", 2),
    "no terms for stock": ("1-prices", "q4_gap", "prices * (capacity - x @ demands)", "None", 5),
    "no prices": ("1-prices", "q1_program", "-result.ineqlin.marginals", "0 * capacity", 2),
    "a wide tolerance": ("2-ola", "q1_sample", "round(epsilon * n, 8)", "epsilon * n - 1e-3", 0.5),
    "the same in DLA": ("4-dla", "q1_schedule", "round(epsilon * n, 8)", "epsilon * n - 1e-3", 1.5),
    "a narrow tolerance": ("2-ola", "q1_sample", "round(epsilon * n, 8)", "epsilon * n - 1e-9", 1),
}


@pytest.mark.parametrize(("name", "asked", "right", "part", "marks"), HALVES.values(), ids=HALVES)
def test_part_of_an_answer_earns_part_of_the_marks(name, asked, right, part, marks):
    assert grade_here(name, answers(name, (right, part)), only=asked).total == marks


@pytest.mark.parametrize(
    ("credit", "shown"), [(0.3, "2.25 of 7.5  take"), (2 / 7, "2.14 of 7.5 (rounded from 2.14286)")]
)
def test_a_mark_is_exact_or_is_said_to_be_rounded(credit, shown):
    grade = Grade(QUIZ, {"test_take": CaseResult(True, credit=credit)})
    assert shown in feedback("Ada", grade)
