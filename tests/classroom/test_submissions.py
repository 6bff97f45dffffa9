import pytest

from olp_course import _notebook
from olp_course._assignment import Assignment
from tests.classroom.kit import notebook

# As the first release wrote it. Instructors keep their bundles, so this must always load.
FIRST_FORMAT = """{"format": 1, "name": "quiz", "seed": 5, "questions": [
 {"name": "q1", "points": 2, "cases": [
  {"name": "test_it", "points": 2, "hidden": true, "source": "def test_it(x): assert x"}]},
 {"name": "q2", "points": 3, "cases": []}]}"""


def test_a_stored_assignment_loads_and_a_newer_one_is_refused():
    assignment = Assignment.from_json(FIRST_FORMAT)
    assert assignment.questions[0].cases[0].hidden
    assert Assignment.from_json(assignment.to_json()) == assignment
    with pytest.raises(ValueError, match="newer olp"):
        Assignment.from_json(FIRST_FORMAT.replace('"format": 1', '"format": 3'))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_notebook_reads_alike_in_any_encoding(encoding):
    data = notebook(["name = 'Zoë'\nx = 1"]).encode(encoding)
    assert _notebook.parse(data).cells == {"cell 1": "name = 'Zoë'\nx = 1"}


def test_a_stray_byte_spoils_no_other_letter():
    data = notebook(["ε = δ = 1  # ?"]).encode().replace(b"?", b"\xe9")
    assert _notebook.parse(data).cells == {"cell 1": "ε = δ = 1  # \ufffd"}


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "empty"),
        (b"PK\x03\x04", "zip archive"),
        (b'{"cells": [', "invalid JSON"),
        (b"%PDF-1.7 \xff\x81", "not a notebook"),
        (b"[]", "no readable cells"),
        (b'{"cells": [{"cell_type": "Code", "source": ""}]}', "no readable cells"),
        (b'{"cells": [{"cell_type": "code", "source": 3}]}', "no readable cells"),
        pytest.param(b"[" * 100_000, "not a notebook", id="deep"),
    ],
)
def test_an_unreadable_file_has_a_reason(data, reason):
    with pytest.raises(ValueError, match=reason):
        _notebook.parse(data)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.ipynb").open("wb") as file:
        file.truncate(51 * 2**20)
    with pytest.raises(ValueError, match="larger than 50 MB"):
        _notebook.read(tmp_path / "big.ipynb")


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("gbk", "由归纳法可知，价格不会超过最高的报价。"),
        ("cp932", "帰納法により、価格は最高の入札を超えないことが表せます。"),
        ("cp1251", "По индукции цена не превышает наибольшей ставки."),
        ("cp1252", "Par récurrence, le prix ne dépasse pas l'enchère."),
    ],
)
def test_a_notebook_in_a_code_page_is_read_with_a_warning(encoding, words):
    read = _notebook.parse(notebook([words]).encode(encoding))
    assert read.cells == {"cell 1": words} and f"read as {encoding}" in read.warning
    assert not _notebook.parse(notebook([words]).encode()).warning
