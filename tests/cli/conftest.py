import os

import pytest

from olp_course._marking import intake
from tests.classroom.quiz import QUIZ, TAKE, bundle_of, grade_in_process, work, write_files
from tests.cli.marking import grade


@pytest.fixture
def quiz(tmp_path, monkeypatch):
    """A folder with the quiz's bundle, in which grading starts no process and waits for no disk."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "fsync", lambda file: None)
    monkeypatch.setattr(intake, "grade_notebook", grade_in_process)
    return write_files(tmp_path, {"quiz.zip": bundle_of(QUIZ)})


@pytest.fixture
def graded(quiz, capsys):
    write_files(quiz, {"late/Late.ipynb": work()})
    write_files(quiz / "class", {"Zoë.ipynb": work(), "007.ipynb": work(TAKE, proof="")})
    assert grade() == 0
    capsys.readouterr()
