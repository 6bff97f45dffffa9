"""A marker's week: type, total, add a late student, grade again, and lose nothing."""

import csv
import json
import os
import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import openpyxl
import pytest

from olp.cli import main
from olp_course._formats import as_csv
from olp_course._marking import intake, reports
from olp_course._names import file_names
from olp_course._running.grade import Grade
from olp_course._student.checks import CaseResult
from tests.classroom.quiz import (
    QUIZ,
    TAKE,
    bundle_of,
    read_table,
    work,
    write_files,
    write_table,
    zipped,
)
from tests.cli.marking import FOLDER, TABLE, feedback, grade, marks, row, type_in, write_workbook

COMMENT = 'Très bien; but "why", then?\nSee line 2.'


pytestmark = pytest.mark.usefixtures("graded")


def test_typed_marks_are_totalled_and_reach_the_feedback():
    assert row("q3", "total") == ["awaiting a person", ""]
    type_in({"q3": "6.5", "q4": "8", "q3 comment": COMMENT})
    assert marks() == 0
    assert row("total", "total out of") == ["38.5", "40"]
    assert "Total: 38.5 of 40" in feedback()
    assert 'q3: 6.5 of 8\n  Très bien; but "why", then?\n  See line 2.' in feedback()


def test_a_blank_answer_is_shown_as_blank_and_counts_nothing():
    type_in({"q3": "2"}, "007")
    assert marks() == 0
    assert row("q4", "total", student="007") == ["blank", "9.5"]
    assert "q4: 0 of 8\n  Blank" in feedback("007")
    page = (FOLDER / "written/q4.html").read_text(encoding="utf-8")
    assert page.count("Blank: ") == page.count("By induction.") == 1
    assert "<td>Axes</td>" in (FOLDER / "written/q3.html").read_text(encoding="utf-8")


def test_a_blank_answer_beside_a_scan_is_left_to_the_marker(tmp_path):
    write_files(tmp_path, {"late/Bo/a.ipynb": work(proof=""), "late/Bo/proof.jpg": "first"})
    grade("late")
    assert row("q4", student="Bo") == ["awaiting a person"]
    assert '<img src="data:image/jpeg' in (FOLDER / "written/q4.html").read_text("utf-8")
    type_in({"q4": "3"}, "Bo")
    write_files(tmp_path, {"late/Bo/proof.jpg": "second"})
    grade("late")
    assert row("recheck", student="Bo") == ["q4 has changed"]


@pytest.mark.parametrize("column", ["q2", "q3"])
@pytest.mark.parametrize("typed", ["85", "-1", "six", "nan", "1e1", "6/8"])
def test_a_mark_that_cannot_be_right_is_named_and_kept(capsys, column, typed):
    type_in({"q3": "1", "q4": "8"}, "007")
    type_in({column: typed}, "007")
    assert marks() == 1
    assert f"007, {column}: {typed!r} is not a number from 0 to " in capsys.readouterr().out
    assert row(column, "total", student="007") == [typed, ""]


def test_marks_in_a_spreadsheets_scientific_format_count_to_the_last_digit():
    assert row("q1", "q2", student="007") == ["7.5", "0"]
    type_in({"q1": "7.45E+00", "q3": "5,00E-01", "q4": "8E+00", "adjustment": "-1E+00"}, "007")
    assert marks() == 0
    assert row("total", student="007") == ["14.95"]


@pytest.mark.parametrize("again", [["class"], ["class", "--overwrite"], ["late"]])
def test_grading_again_keeps_all_that_was_typed(again):
    typed = {"q1": "5", "q3": "6", "q4 comment": "'=1+1", "section": "B"}
    type_in(typed)
    assert grade(*again) == marks() == 0
    assert row(*typed, "recheck") == [*typed.values(), ""]
    assert "q1: 5 of 7.5\n  The marker set this mark." in feedback()
    assert ("Late" in read_table(TABLE)) == (again == ["late"])


def test_a_changed_answer_keeps_its_mark_and_is_flagged_until_it_is_seen(tmp_path):
    type_in({"q3": "6", "q4": "3"})
    write_files(tmp_path, {"Zoë.ipynb": work(proof="By a better induction.")})
    assert grade("Zoë.ipynb") == 0
    assert marks() == marks() == 1
    assert row("q3", "q4", "recheck") == ["6", "3", "q4 has changed"]
    assert "changed since it was given 3" in (FOLDER / "written/q4.html").read_text("utf-8")
    type_in({"recheck": ""})
    assert marks() == 0


def test_an_old_copy_saved_over_the_table_loses_nothing():
    type_in({"q3": "4"}, path=Path("open.csv"))
    grade("late")
    type_in({"q4": "7", "q4 comment": "Good."})
    type_in({"q3": "2"}, "Late")
    marks()
    Path("open.csv").replace(TABLE)
    assert marks() == 0
    assert row("q3", "q4", "q4 comment") == ["4", "7", "Good."]
    assert row("q3", student="Late") == ["2"]


def test_an_emptied_cell_withdraws_its_mark():
    type_in({"q3": "4"})
    marks()
    type_in({"q3": ""})
    marks()
    assert row("q3") == ["awaiting a person"]


@pytest.mark.parametrize("lost", ["grades.csv", "record.json"])
def test_either_file_alone_holds_the_marks(lost):
    type_in({"q3": "4"})
    marks()
    (FOLDER / lost).unlink()
    assert grade() == 0
    assert row("q3", "recheck") == ["4", ""]


def test_a_second_markers_copy_is_merged_and_a_conflict_is_flagged():
    type_in({"q4": "7"}, path=Path("other.csv"))
    type_in({"q3": "4"})
    assert marks("other.csv") == 0
    assert row("total") == ["35"]
    type_in({"q4": "6"})
    assert marks("other.csv") == 1
    assert row("q4", "recheck") == ["7", "q4 was 6"]


@pytest.mark.parametrize(
    ("separator", "encoding", "half", "comment"),
    [
        (",", "cp1252", "6.5", COMMENT),
        (";", "cp1252", "6,5", COMMENT),
        (";", "utf-8-sig", "6,5", "ε ≤ 1"),
        (";", "cp1251", "6,5", "Хорошо, но доказательство неполное"),
        (",", "cp932", "6.5", "よくできました"),
        ("\t", "utf-16", "6,5", COMMENT),
    ],
)
def test_a_table_is_read_as_excel_saves_it_in_any_locale(separator, encoding, half, comment):
    rows = read_table(TABLE)
    rows["007"] |= {"student": "7", "name": "7", "q3": "1"}
    rows["Zoë"] |= {"q3": half, "q4": "8", "q3 comment": comment, "q1": "07. Mai"}
    if encoding in ("cp1251", "cp932"):
        rows["Zoë"] |= {"student": "Zo?", "name": "Zo?"}
    write_table(TABLE, dict(reversed(rows.items())), separator, encoding)
    assert marks() == marks() == 0
    assert "Total: 38.5 of 40" in feedback() and comment.splitlines()[0] in feedback()
    assert "Total: 8.5 of 40" in feedback("007")
    assert list(read_table(TABLE, separator)) == ["007", "Zoë"]


def test_a_table_whose_rows_excel_kept_in_one_cell_is_read(capsys):
    type_in({"q3": "6.5", "q4": "8", "q4 comment": "Yes; good, too"})
    lines = TABLE.read_text(encoding="utf-8-sig").splitlines()
    TABLE.write_bytes(as_csv([[line] for line in lines], ";"))
    assert marks() == 0
    assert "Total: 38.5 of 40" in feedback() and "Yes; good, too" in feedback()
    for title, mark in [("3", "3"), ("", "6,5"), ("q3", "6,5")]:
        TABLE.write_bytes(as_csv([[lines[0], title], [lines[1], mark]], ";"))
        assert marks() == 2
        assert "whole rows in its first column" in capsys.readouterr().err


def test_a_table_saved_as_a_workbook_is_read():
    rows = read_table(TABLE)
    workbook = openpyxl.Workbook()
    workbook.active.append(list(rows["Zoë"]))
    workbook.active.append(list((rows["Zoë"] | {"q3": 6.5, "q4": 8}).values()))
    workbook.save(FOLDER / "grades.xlsx")
    assert marks() == 0
    assert row("total") == ["38.5"]


def test_two_rows_that_disagree_change_nothing(capsys):
    zoe = read_table(TABLE)["Zoë"]
    write_table(TABLE, {1: zoe | {"q3": "1"}, 2: zoe | {"q3": "2"}})
    before = TABLE.read_bytes()
    assert marks() == grade() == 2
    assert "two rows give Zoë different marks" in capsys.readouterr().err
    assert TABLE.read_bytes() == before


def test_a_locked_table_is_refused_before_any_grading(monkeypatch, capsys):
    def locked(path, mode="r", *arguments, opened=Path.open, **options):
        if path.name == TABLE.name and mode != "rb":
            raise PermissionError(13, "Permission denied", str(path))
        return opened(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", locked)
    monkeypatch.setattr(intake, "grade_notebook", None)
    assert grade("class", "--overwrite") == 2
    assert "is locked" in capsys.readouterr().err


def test_a_table_that_is_locked_during_grading_loses_nothing(monkeypatch, capsys):
    def locked(path, target):
        if target.name == TABLE.name:
            raise PermissionError(13, "Permission denied", str(path))
        os.replace(path, target)

    type_in({"q3": "4"})
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        assert grade("late") == 2
    assert "Nothing is lost" in capsys.readouterr().err
    type_in({"q4": "5"})
    assert marks() == 0
    assert row("total") == ["33"]
    assert row("autograded", student="Late") == ["24"]


def test_marks_under_two_seeds_are_not_mixed(capsys):
    type_in({"q3": "4"})
    Path("quiz.zip").write_bytes(bundle_of(replace(QUIZ, seed=6)))
    assert grade("late") == 2
    assert "another seed" in capsys.readouterr().err
    assert grade("class", "--overwrite") == 0
    assert row("q3") == ["4"]


def test_a_canvas_export_gives_a_table_that_canvas_imports():
    export = {f"liwei_{number}_9{number}_quiz.ipynb": work() for number in (17, 18)}
    Path("all.zip").write_bytes(zipped(export | {"index.html": ""}))
    assert grade("all.zip", "--overwrite") == 0
    assert "index.html" in (FOLDER / "ignored.txt").read_text(encoding="utf-8")
    assert row("name", "id", student="liwei (18)") == ["liwei", "18"]
    type_in({"q3": "4", "q4": "5.5"}, "liwei (18)")
    assert marks("--canvas", "Quiz, part 1") == 0
    assert list(csv.reader((FOLDER / "canvas.csv").read_text("utf-8").splitlines())) == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Quiz, part 1"],
        ["Points Possible", "", "", "", "", "40"],
        ["liwei", "18", "", "", "", "33.5"],
    ]


@pytest.mark.parametrize(
    ("rounds", "ranks"),
    [(False, "1 a, 2 b, 2 c, 4 d"), (True, "1 a, 1 b, 1 c, 4 d")],
)
def test_the_leaderboard_shares_ranks_and_omits_failures(rounds, ranks):
    played = {"d": [0.3, 0.3, 0.3], "a": [0.9, 0.7, 0.83], "b": [0.8] * 3, "c": [0.8] * 3}
    grades = {"failed": Grade(QUIZ)}
    for student, scores in played.items():
        entry = CaseResult(
            True, scores={"score": sum(scores) / 3}, rounds=scores if rounds else None
        )
        grades[student] = Grade(QUIZ, {"test_twice": entry})
    assert ", ".join(" ".join(line[:2]) for line in reports.leaderboard(grades)[1:]) == ranks


def test_every_student_gets_a_file_name_that_windows_accepts():
    assert file_names(["a/b", "A:B", "con"]) == ["a_b", "A_B_", "con_"]


@pytest.mark.parametrize("typed", ["-4", "−4", "-4,0", "(4)", "4-"])
def test_an_adjustment_counts_in_the_total_and_shows_in_the_feedback(typed):
    type_in({"q3": "6.5", "q4": "8", "adjustment": typed, "adjustment comment": "Two days late."})
    assert marks() == grade() == marks() == 0
    assert row("total") == ["34.5"]
    assert "Total: 34.5 of 40\nAdjustment: -4\n  Two days late.\n" in feedback()


@pytest.mark.parametrize("typed", ["-10%", "late", "-39"])
def test_an_adjustment_that_cannot_be_right_is_named(capsys, typed):
    type_in({"q3": "6.5", "q4": "8", "adjustment": typed})
    assert marks() == 1
    assert "Check Zoë, adjustment: " in capsys.readouterr().out
    assert (
        row("adjustment")[0].endswith(typed) and row("total") == [""] and "Total" not in feedback()
    )


def test_a_typed_total_stays_and_is_named_until_an_adjustment_explains_it(capsys):
    type_in({"q3": "6.5", "q4": "8", "total": "30"})
    assert marks("--canvas", "Quiz") == 1 and grade() == 0 and marks() == 1
    assert capsys.readouterr().out.count("type -8.5 under `adjustment`") == 3
    assert row("total") == ["30"] and "Total" not in feedback()
    assert "Zoë" not in (FOLDER / "canvas.csv").read_text("utf-8")
    type_in({"adjustment": "-8.5"})
    assert marks() == 0 and "Total: 30 of 40" in feedback()
    type_in({"q4": "7"})
    assert marks() == 0 and row("total") == ["29"]


def test_a_total_that_was_once_right_is_not_taken_for_ours():
    for typed in ({"q3": "6", "q4": "8"}, {"q4": "7"}):
        type_in(typed)
        assert marks() == 0
    type_in({"total": "38"})
    assert marks() == 1


@pytest.mark.parametrize("column", ["autograded", "autograded out of", "total out of", "total"])
def test_a_computed_cell_is_named_until_it_is_emptied(capsys, column):
    before = row(column)
    type_in({column: "11"})
    assert marks() == 1 and f"Zoë, {column}: '11'" in capsys.readouterr().out
    type_in({column: ""})
    assert marks() == 0 and row(column) == before


def test_a_typed_name_id_and_note_stay_beside_the_graders_notes(tmp_path):
    write_files(tmp_path, {"class/Zoë.ipynb": work(TAKE, TAKE)})
    grade()
    (ours,) = row("notes")
    type_in({"student": "Zoë B", "name": "Zoë Berg", "id": "0042", "notes": f"{ours} Was ill."})
    assert marks() == 0
    assert row("name", "id", "notes", student="Zoë B") == ["Zoë Berg", "0042", f"{ours} | Was ill."]
    write_files(tmp_path, {"class/Zoë.ipynb": work()})
    assert grade() == 0
    assert row("notes", "autograded", student="Zoë B") == ["Was ill.", "24"]
    assert "Was ill" not in feedback("Zoë B")


def test_words_over_a_mark_or_a_key_and_columns_of_ones_own_are_named(capsys):
    type_in({"q1": "seven", "q3": "Blank", "key": "see mail", "penalty": "-2"})
    assert marks() == 1
    printed = capsys.readouterr().out
    assert all(part in printed for part in ("'seven'", "key was see mail", "not counted: penalty"))
    assert "q3: 0 of 8" in feedback() and row("penalty") == ["-2"]


@pytest.mark.parametrize("named", [[], [str(FOLDER / "grades.xlsx")]])
def test_a_workbook_is_read_however_old_and_undoes_nothing(capsys, named):
    rows = read_table(TABLE)
    rows["Zoë"] |= {"q3": 6}
    write_workbook(rows)
    os.utime(FOLDER / "grades.xlsx", (0, 0))
    type_in({"q4": "8"})
    assert marks(*named) == 0 and row("total") == ["38"]
    type_in({"q3": "7"})
    assert marks(*named) == 0 and row("total") == ["39"]
    assert "'6' in grades.xlsx is out of date" in capsys.readouterr().out
    rows["Zoë"] |= {"q4 comment": "Good."}
    write_workbook(rows)
    assert marks(*named) == 0 and row("q3", "q4 comment") == ["7", "Good."]


def test_a_copy_changes_only_what_was_typed_in_it():
    type_in({"q3": "4", "q3 comment": "Thin."})
    marks()
    type_in({"q4": "7"}, path=Path("other.csv"))
    type_in({"q3": "6", "q3 comment": "Fair, on appeal."})
    assert marks("other.csv") == 0
    assert row("q3", "q3 comment", "q4") == ["6", "Fair, on appeal.", "7"]


def test_two_markers_copies_may_have_the_same_file_name():
    ann, ben = Path("ann/grades.csv"), Path("ben/grades.csv")
    for path in ann, ben:
        path.parent.mkdir()
    type_in({"q1": "3", "notes": "Ask about q1."}, path=ann)
    type_in({"q4": "7"}, path=ben)
    marks(str(ann), str(ben))
    assert row("q1", "q4", "notes", "recheck") == ["3", "7", "Ask about q1.", ""]


def test_a_table_that_lies_unread_in_the_folder_is_named(capsys):
    type_in({"q4": "7"}, path=FOLDER / "grades (1).csv")
    assert marks() == 0 and "grades (1).csv was not read" in capsys.readouterr().out
    assert main(["marks", str(FOLDER / "grades (1).csv")]) == 0
    assert row("q4") == ["7"] and "not read" not in capsys.readouterr().out


def test_a_line_above_the_header_is_named(capsys):
    TABLE.write_text("Zoë has an extension\n" + TABLE.read_text("utf-8-sig"), "utf-8")
    assert marks() == 0 and "grades.csv: Zoë has an extension" in capsys.readouterr().out


def test_a_comment_survives_a_code_page_that_lacks_its_letters():
    type_in({"q3 comment": "ε ≤ 1, Zoë"})
    marks()
    TABLE.write_bytes(TABLE.read_text("utf-8-sig").replace("ε", "e").encode("cp1252", "replace"))
    assert marks() == 0 and row("q3 comment") == ["ε ≤ 1, Zoë"]
    type_in({"q3 comment": "很好"})
    marks()
    type_in({"q3 comment": "OK"}, encoding="cp1252")
    assert marks() == 0 and row("q3 comment") == ["OK"]


def test_a_row_that_is_typed_in_counts_until_it_is_deleted(capsys):
    rows = read_table(TABLE)
    paper = dict.fromkeys(rows["Zoë"], "") | {"student": "Bo"}
    write_table(TABLE, rows | {"Bo": paper | dict.fromkeys(["q1", "q2", "q3", "q4"], "5")})
    assert marks() == grade("class", "--overwrite") == 0
    assert "Total: 20 of 40" in feedback("Bo") and "FAILED" not in feedback("Bo")
    write_table(TABLE, rows)
    assert marks() == 0 and "Bo" not in read_table(TABLE)
    assert "The row of Bo was deleted. It held: student Bo; q1 5" in capsys.readouterr().out


def test_a_scan_is_linked_and_a_page_is_linked_as_text(tmp_path):
    files = {"a.ipynb": work(proof="See proof.pdf."), "proof.pdf": "%PDF", "x #1.html": "<script>"}
    write_files(tmp_path / "late/Bo", files)
    assert grade("late") == marks() == 0
    addresses = re.findall('href="(.*?)"', (FOLDER / "written/q4.html").read_text("utf-8"))
    copies = [FOLDER / "written" / unquote(address) for address in addresses]
    assert {p.name: p.read_text() for p in copies} == {
        "proof.pdf": "%PDF",
        "x #1.html.txt": "<script>",
    }
    (tmp_path / "late/Bo/proof.pdf").unlink()
    grade("late")
    assert [path.exists() for path in copies] == [False, True]


def test_an_answer_at_the_end_is_left_to_the_marker(tmp_path):
    notebook = json.loads(work(plot=[]))
    notebook["cells"].append({"cell_type": "markdown", "source": "The curve is concave."})
    write_files(tmp_path, {"late/Late.ipynb": json.dumps(notebook)})
    grade("late")
    mark, notes = row("q3", "notes", student="Late")
    assert mark == "awaiting a person" and "q3: Nothing is under the question" in notes
    assert "The curve is concave." in (FOLDER / "written/q3.html").read_text("utf-8")
