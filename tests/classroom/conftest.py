import pytest

from olp_course._student import borrowing


@pytest.fixture
def untraced(monkeypatch):
    """Do not watch answers for calls to `olp`, which halves the time where that is not at issue."""
    monkeypatch.setattr(borrowing, "_call_traced", lambda answer, arguments, _: answer(*arguments))
