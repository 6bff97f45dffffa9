"""A fault costs marks where it is made, and nowhere else."""

import ast
import json
from dataclasses import replace

import pytest

from olp_course._assignment import Assignment, GraderTest, Question
from olp_course._notebook import parse
from olp_course._running.grading import grade_notebook
from olp_course._running.statements import needed, split
from olp_course._running.supervisor import Limits
from tests.classroom.quiz import QUIZ, TAKE, TWICE, code, grade_in_process, work, write_files

WRONG_TAKE = TAKE.replace("-", "+")


def graded(*cells):
    return grade_in_process(QUIZ, parse(work(*cells).encode()))


def marks(grade):
    return [grade.marks(question) for question in QUIZ.questions[:2]]


def readable(statements):
    return [ast.unparse(s.code) for s in statements if isinstance(s.code, ast.stmt)]


@pytest.mark.parametrize(
    "fault",
    [
        "pip install seaborn",
        "print 'hello'",
        "def f(:\n    return 1",
        "@decorated\ndef f(x)\n    return 1",
        "x = (1,\n     2",
        "def f():\n    # to do",
        "try:\n    x = 1",
        "try:\n    1 +\nexcept Exception:\n    pass",
        "text = “quoted”",
    ],
)
def test_a_syntax_error_takes_only_its_own_statement(fault):
    statements = split("cell 1", f"\na = 1\n{fault}\ndef b():\n    return 2", str)
    assert readable(statements) == ["a = 1", "def b():\n    return 2"]
    assert statements[0].step == "cell 1, line 2"
    assert any(isinstance(statement.code, SyntaxError) for statement in statements)


def test_each_name_of_an_import_stands_alone():
    statements = split("cell 1", "%%time\nimport a, b as c\nfrom d import e, f", str)
    assert readable(statements) == [
        "import a",
        "import b as c",
        "from d import e",
        "from d import f",
    ]


def test_in_a_hurry_only_what_makes_the_answers_is_run():
    kept = ["import x", "table = {}", "table.update(a=1)", "def f():\n    return table"]
    source = "\n".join([*kept, "results = [f() for _ in range(10**9)]", "print(results)"])
    assert readable(needed(split("cell 1", source, str), ["f"])) == kept
    source = "size = slow()\nunit = 2\ndef f(size):\n    return [unit for _ in range(size)]"
    assert readable(needed(split("cell 1", source, str), ["f"]))[0] == "unit = 2"


def test_a_wrong_answer_is_not_charged_again_to_its_caller():
    grade = graded(WRONG_TAKE, TWICE)
    assert marks(grade) == [0, 16.5]
    assert "your `take` has a fault" in grade.outcomes["test_twice"].message


def test_the_model_does_not_mend_the_callers_own_fault():
    grade = graded(WRONG_TAKE, TWICE.replace("+", "*"))
    assert marks(grade) == [0, 0]
    assert grade.outcomes["test_twice"].message == "Add."
    assert marks(graded(WRONG_TAKE)) == [0, 0]


def test_an_array_changed_in_place_is_named():
    spoiler = "def take(stock, demand):\n    stock -= demand\n    return stock"
    grade = graded(spoiler, TWICE)
    assert marks(grade) == [7.5, 16.5]
    assert "the model answer stood in for your `take`" in grade.notes[0]
    early = grade_in_process(replace(QUIZ, model=""), parse(work(spoiler, TWICE).encode()))
    assert marks(early) == [7.5, 16.5]
    assert "`take` changes its caller's array in place" in early.notes[0]


def test_an_overwritten_answer_is_graded_with_a_note():
    grade = graded(TAKE, TWICE, "take = 125")
    assert marks(grade) == [7.5, 16.5]
    assert grade.notes[0].startswith("`take` is overwritten in cell 3.")


def test_an_overwritten_builtin_is_named():
    grade = graded(TAKE, TWICE.replace("return ", "return abs(0) + "), "abs = 3")
    assert marks(grade) == [7.5, 16.5]
    assert grade.notes == ["q2: Not charged here: `abs` is overwritten in cell 3."]


def test_the_last_definition_is_graded_with_a_note():
    grade = graded(TAKE, TWICE, WRONG_TAKE)
    assert marks(grade) == [0, 16.5]
    assert "`take` is defined in cell 1 and again in cell 3" in grade.notes[0]


def test_an_answer_that_is_no_function_gets_the_note_too():
    assert (
        "`twice` is defined in cell 1 and again in cell 2" in graded("twice=1", "twice=2").notes[0]
    )


@pytest.mark.slow
def test_stray_imports_and_helper_modules_cost_nothing(tmp_path):
    helpers = {"mine.py": TAKE, "parts/more.py": "one = 1", "json.py": "raise SystemExit"}
    write_files(tmp_path, helpers)
    first = "import absent, numpy as np\nfrom google.colab import files\n%pip install absent\n"
    first += "%matplotlib inline\nfrom mine import take\nfrom parts.more import one"
    second = "1 / 0\n" + TWICE.replace("return ", "return np.log(one) + ")
    files = {name: tmp_path / name for name in helpers}
    grade = grade_notebook(QUIZ, parse(work(first, second).encode()), Limits(), files)
    assert grade.total == 24
    places = [note.partition(":")[0] for note in grade.notes]
    assert places == ["Cell 1, line 1", "Cell 1, line 2", "Cell 2, line 1"]


@pytest.mark.slow
def test_a_notebook_that_is_run_gives_its_functions_whatever_else_in_it_fails(tmp_path):
    earlier = work("%run 1-prices.ipynb", "1 / 0", "def less(a, b):\n    return a - b")
    write_files(tmp_path, {"1-prices.ipynb": earlier})
    own = work(
        "%run ../week1/1-prices.ipynb", TAKE.replace("stock - demand", "less(stock, demand)"), TWICE
    )
    files = {"1-prices.ipynb": tmp_path / "1-prices.ipynb"}
    grade = grade_notebook(QUIZ, parse(own.encode()), Limits(), files)
    assert grade.total == 24
    assert [note.partition(":")[0] for note in grade.notes] == ["Cell 2 of 1-prices.ipynb"]


@pytest.mark.slow
def test_an_answer_that_crashes_does_not_take_its_caller_with_it():
    crash = "def take(stock, demand):\n    import os; os._exit(3)"
    grade = grade_notebook(QUIZ, parse(work(crash, TWICE).encode()), Limits())
    assert marks(grade) == [0, 16.5]
    assert "q1: the answer crashed Python (exit code 3)." in grade.notes


@pytest.mark.slow
def test_partial_credit_gets_no_second_try_if_nothing_else_is_wrong():
    source = "def test_part(scores):\n    return classroom.Credit(scores.pop())"
    question = Question("q", 10, (GraderTest("test_part", 10, True, source),))
    notebook = parse(json.dumps({"cells": [code("scores = [0.9, 0.5]")]}).encode())
    grade = grade_notebook(Assignment("a", 0, (question,)), notebook, Limits())
    assert (grade.total, grade.notes) == (5, [])


@pytest.mark.slow
def test_a_figure_that_was_not_saved_is_drawn_again():
    plot = "import matplotlib.pyplot as plt\nprint('slope')\nplt.plot([1, 2]);"
    grade = grade_notebook(QUIZ, parse(work(plot).encode()), Limits(), recorded=["cell 1"])
    printed, figure = grade.outputs["cell 1"]
    assert printed == {"text": "slope\n"}
    assert figure["data"]["image/png"].startswith("iVBOR")
