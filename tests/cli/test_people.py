"""Two people are never merged, one is never split, and the class list says who is who."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tests.classroom.quiz import (
    QUIZ,
    TAKE,
    TWICE,
    bundle_of,
    read_table,
    work,
    write_files,
    write_table,
    zipped,
)
from tests.cli.marking import (
    FOLDER,
    TABLE,
    feedback,
    grade,
    lines,
    marks,
    row,
    type_in,
    write_workbook,
)

FIRST = work()
OTHER = work("def take(a, b):\n    return a - b", plot=["It falls."], proof="Clear.")
REVISED = work(TAKE, TWICE, proof="By a better induction.")


def autograded():
    return {student: row["autograded"] for student, row in read_table(TABLE).items()}


@pytest.mark.parametrize("folders", [("a", "b"), ("a", "a")])
@pytest.mark.parametrize(
    "name", ["quiz", "Copy of Quiz (1)", "Untitled3", "Wei Li", "hw_2_1234_quiz"]
)
def test_a_second_notebook_of_one_name_is_asked_about(quiz, capsys, name, folders):
    first, second = (f"{folder}/{name}.ipynb" for folder in folders)
    write_files(quiz, {first: FIRST})
    assert grade(first) == 0
    before, marks_before = TABLE.read_bytes(), autograded()
    write_files(quiz, {second: OTHER})
    assert grade(second) == grade(second, "--overwrite") == 2
    assert "may be someone else's" in capsys.readouterr().err and TABLE.read_bytes() == before
    assert grade(second, "--student", "Bo") == 0
    assert autograded() == marks_before | {"Bo": "7.5"}
    assert grade(second, "--same-people") == 0
    assert "is autograded 7.5 where that had 24" in capsys.readouterr().out


@pytest.mark.parametrize("second", [FIRST, REVISED])
def test_likeness_proves_nothing_under_the_handouts_own_name(quiz, second):
    write_files(quiz, {"a/quiz.ipynb": FIRST, "b/quiz.ipynb": second})
    assert grade("a") == grade("a") == 0
    assert grade("b") == 2


def test_a_new_download_of_the_class_replaces_the_old(quiz):
    same = {"Ada.ipynb": FIRST, "quiz.ipynb": REVISED}
    write_files(quiz / "old", same | {"Bo.ipynb": FIRST})
    write_files(quiz / "new", same | {"Bo.ipynb": OTHER})
    assert grade("old") == grade("new") == 0
    assert autograded() == {"Ada": "24", "Bo": "7.5", "quiz": "24"}


def test_marks_stay_with_a_student_when_a_namesake_takes_their_number(quiz):
    write_files(quiz, {"class/Li.ipynb": FIRST})
    grade()
    type_in({"q3": "5"}, "Li")
    write_files(quiz, {"class/Li/a.ipynb": OTHER})
    assert grade() == 0
    rows = read_table(TABLE).values()
    assert sorted((r["autograded"], r["q3"]) for r in rows) == [
        ("24", "5"),
        ("7.5", "awaiting a person"),
    ]


def test_a_notebook_sent_by_mail_can_go_into_a_sites_row(quiz, capsys):
    write_files(quiz, {f"class/liwei_{n}_90{n}_quiz.ipynb": OTHER for n in (17, 18)})
    write_files(quiz, {"quiz.ipynb": FIRST})
    grade()
    assert grade("quiz.ipynb", "--student", "liwei") == grade("class", "--student", "Bo") == 2
    assert "could be liwei (17) or liwei (18)" in capsys.readouterr().err
    assert grade("quiz.ipynb", "--student", "18") == 0
    assert autograded() == {"liwei (17)": "7.5", "liwei (18)": "24"}


def test_names_that_only_look_like_one_canvas_id_are_asked_about(quiz):
    write_files(quiz, {"ada_2025_10_hw.ipynb": FIRST, "bob_2025_11_hw.ipynb": OTHER})
    assert (grade("ada_2025_10_hw.ipynb"), grade("bob_2025_11_hw.ipynb")) == (0, 2)


def test_user_names_that_end_alike_are_two_people(quiz):
    files = {f"class/Quiz_{u}_berg_attempt_2026-03-02-10-00-00_a.ipynb": FIRST for u in "az"}
    write_files(quiz, files)
    assert grade() == 0 and list(autograded()) == ["a_berg", "z_berg"]


def test_a_table_that_would_give_one_students_marks_to_another_is_refused(graded, capsys):
    bond, zoe = read_table(TABLE).values()
    swapped = [bond | {"key": zoe["key"]}, zoe | {"key": bond["key"], "q3": "8"}]
    copied = [bond, zoe, zoe | {"student": "Bo", "q3": "8"}]
    namesake = [bond, zoe, zoe | {"key": "", "q3": "8"}]
    for rows, reason in [(swapped, "were sorted"), (copied, "same key"), (namesake, "no key")]:
        write_table(TABLE, dict(enumerate(rows)))
        assert marks() == 2 and reason in capsys.readouterr().err


def test_an_id_that_is_typed_twice_is_named(graded, capsys):
    type_in({"id": "5", "q3": "1"}, "007")
    type_in({"id": "5", "q3": "1", "q4": "1"})
    assert marks("--canvas", "Quiz") == 1 and "has the ID 5 too" in capsys.readouterr().out
    assert len((FOLDER / "canvas.csv").read_text("utf-8").splitlines()) == 2


CANVAS_LIST = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (5)
,,,,,Manual Posting
    Points Possible,,,,,40
"Berg, Zoë",17,007,zberg,A,
"Li, Wei",18,008,wli,A,
"Ray, Bo",19,009,bray,A,
"Student, Test",99,,abc,A,
"""
BLACKBOARD_LIST = '"Last Name"\t"First Name"\t"Username"\nBerg\tZoë\tzb\nLi\tWei\twl\nRay\tBo\tbr\n'
LISTS = {
    "canvas.csv": CANVAS_LIST,
    "names.txt": "Zoe Berg\nLi, Wei\n\nBo Ray\n",
    "one name.csv": "first_name,last_name\nZoë,Berg\nWei,Li\nBo Ray,\n",
    "names.csv": "Zoë Berg\nWei Li\nBo Ray\n",
    "german excel.csv": "Class of 29;\n\nName;ID\nZoë Berg;17\nWei Li;18\nBo Ray;19\n".encode(
        "cp1252"
    ),
    "brightspace.csv": "OrgDefinedId,Last Name,First Name\n#1,Berg,Zoë\n#2,Li,Wei\n#3,Ray,Bo\n",
    "blackboard.xls": BLACKBOARD_LIST.encode("utf-16"),
}
EXPORTS = {
    "Canvas": ["bergzoë_17_900_quiz.ipynb", "liwei_LATE_18_901_quiz.ipynb"],
    "Moodle": [f"{who}_assignsubmission_file/a.ipynb" for who in ("Zoë Berg_19", "Wei Li_3")],
    "Brightspace": [
        f"{w} - Oct 9, 2025 1022 AM/a.ipynb" for w in ("3-7 - Zoë Berg", "19-7 - Wei Li")
    ],
    "plain": ["quiz_Berg_Zoë.ipynb", "wei-li/a.ipynb"],
}


@pytest.mark.parametrize("export", EXPORTS)
@pytest.mark.parametrize("name", LISTS)
def test_any_class_list_shows_who_is_missing_from_any_export(quiz, capsys, name, export):
    write_files(quiz, {name: LISTS[name]} | {f"class/{file}": FIRST for file in EXPORTS[export]})
    assert grade("class", "--class-list", name) == 0
    printed = capsys.readouterr().out
    absent = "Ray, Bo" if name == "canvas.csv" else "Bo Ray"
    assert f"Handed in nothing: {absent}\n" in printed and "Check" not in printed
    assert len(read_table(TABLE)) == 3
    assert all(" " in label and "_" not in label for label in read_table(TABLE)), "the list's names"
    assert row("notes", "total", student=absent) == ["Handed in nothing.", ""]


@pytest.mark.parametrize(
    ("name", "text", "number"),
    [
        ("a.csv", "Name,ID,Mark\nZoë,1,30\nBo Ray,2,10\nTotal,,40\n", 4),
        ("a.csv", "ID,Name,Mark\n1,Zoë,30\n2,Bo Ray,10\n\nGrand Total,,40\n", 5),
        ("a.csv", "First name,Last name,Email\nZoë,,z@a\nSubtotal,,\nBo,Ray,b@a\n", 3),
        ("a.csv", "Name\nZoë\nBo Ray\nTOTAL:\n", 4),
        ("a.txt", "Zoë\nBo Ray\nTotal: 2\n", 3),
    ],
)
def test_a_row_of_totals_is_no_student(quiz, capsys, name, text, number):
    write_files(quiz, {"class/Zoë.ipynb": FIRST, name: text})
    assert grade("class", "--class-list", name) == 0
    printed = capsys.readouterr().out
    assert "Handed in nothing: Bo Ray\n" in printed
    assert f"{name}, row {number}: " in printed and printed.count("not counted as a student") == 1
    assert list(read_table(TABLE)) == ["Bo Ray", "Zoë"]


def test_nobody_is_taken_for_a_total(quiz, capsys):
    listed = "Name,ID\nZoë,1\nTotal,2\nAnn Total,\nSum,\nSuma,\ntotal7,\nBo Ray,total\n"
    write_files(quiz, {"class/Zoë.ipynb": FIRST, "a.csv": listed})
    assert grade("class", "--class-list", "a.csv") == 0
    printed = capsys.readouterr().out
    assert "Handed in nothing: Total; Ann Total; Sum; Suma; total7; Bo Ray\n" in printed
    assert "a.csv, row 3: 'Total' is counted as a student" in printed


def test_what_was_typed_for_an_absent_student_follows_them_to_their_submission(graded, quiz):
    people = [["Student ID", "Name"], [7, "James Bond"], [8, "Zoë"], [9, "Late"]]
    write_workbook(
        dict(enumerate(dict(zip(people[0], p, strict=True)) for p in people[1:])), "a.xlsx"
    )
    assert marks("--class-list", "a.xlsx") == 0
    type_in({"total": "0"}, "Late")
    assert marks() == 0
    assert feedback("Late") == "quiz: Late\nTotal: 0 of 40\nHanded in nothing.\n"
    assert grade("late") == 0 and marks() == 1
    assert autograded() == {"James Bond": "7.5", "Late": "24", "Zoë": "24"}
    assert row("recheck", student="Late") == ["total was 0 when nothing had been handed in"]


def files():
    return {path: path.read_bytes() for path in FOLDER.rglob("*") if path.is_file()}


@pytest.fixture
def listed(quiz, capsys):
    """A Canvas download, graded with its class list. Two people are called Wei Li."""
    names = ["bergzoë_17_900", "liwei_18_901", "liwei_20_902"]
    write_files(quiz, {f"class/{name}_quiz.ipynb": OTHER for name in names})
    write_files(quiz, {"a.csv": CANVAS_LIST + '"Li, Wei",20,010,wli2,A,\n', "quiz.ipynb": FIRST})
    assert grade("class", "--class-list", "a.csv") == 0
    capsys.readouterr()
    return {"Berg, Zoë": "7.5", "Li, Wei (18)": "7.5", "Li, Wei (20)": "7.5", "Ray, Bo": ""}


def test_rows_and_feedback_have_the_names_of_the_class_list(listed):
    assert autograded() == listed
    assert row("name", "id", student="Li, Wei (20)") == ["Li, Wei", "20"]
    assert feedback("Berg, Zoë").startswith("quiz: Berg, Zoë")


@pytest.mark.parametrize("name", ["Berg, Zoë", "zoe berg", "bergzoë", "17", "7", "ZBERG"])
def test_a_name_or_id_on_the_list_is_the_same_person_in_every_command(listed, quiz, name):
    type_in({"q3": "4"}, "Berg, Zoë")
    assert grade("quiz.ipynb", "--student", name) == 0
    assert autograded() == listed | {"Berg, Zoë": "24"}

    write_files(quiz, {f"mail/{name}.ipynb": work(TAKE)})
    assert grade("mail") == 0
    assert autograded() == listed

    write_table(Path("ann.csv"), {name: {"student": name, "q4": "5"}})
    marks("ann.csv")
    assert autograded() == listed
    assert lines("canvas.csv")[2:] == [["Berg, Zoë", "17", "", "", "", "16.5"]]


def test_a_late_student_has_one_row_by_mail_and_then_in_the_download(listed, quiz):
    assert grade("quiz.ipynb", "--student", "Bo Ray") == 0
    assert autograded() == listed | {"Ray, Bo": "24"}
    write_files(quiz, {"class/raybo_19_903_quiz.ipynb": OTHER})
    assert grade() == marks() == 0
    assert autograded() == listed | {"Ray, Bo": "7.5"}


def test_a_download_finds_the_row_of_work_that_came_by_mail(quiz):
    write_files(quiz, {"mail/Bo Ray.ipynb": FIRST, "class/raybo_19_903_quiz.ipynb": OTHER})
    write_files(quiz, {"names.txt": "Bo Ray"})
    assert grade("mail", "--class-list", "names.txt") == grade() == 0
    assert autograded() == {"Bo Ray": "7.5"} and row("id", student="Bo Ray") == ["19"]


def test_a_name_that_fits_two_people_stops_every_command_before_it_writes(listed, quiz, capsys):
    write_files(quiz, {"Wei Li.ipynb": FIRST, "ann.csv": "student,q3\nWei Li,4\n"})
    before = files()
    assert grade("quiz.ipynb", "--student", "Li, Wei", "--canvas", "New") == 2
    assert grade("Wei Li.ipynb") == grade("Wei Li.ipynb", "--same-people") == 2
    assert marks("ann.csv", "--canvas", "New") == 2
    assert capsys.readouterr().err.count("could be Li, Wei (18) or Li, Wei (20)") == 4
    assert files() == before
    assert grade("quiz.ipynb", "--student", "wli2") == 0
    assert autograded() == listed | {"Li, Wei (20)": "24"}


def test_a_list_that_comes_later_asks_about_a_row_that_fits_two_people_or_none(quiz, capsys):
    listed = "name,id\nWei Li,1\nWei Li,2\nZoë Berg,3\n"
    write_files(quiz, {"class/Wei Li.ipynb": FIRST, "class/zb.ipynb": FIRST, "a.csv": listed})
    grade()
    before = files()
    assert marks("--class-list", "a.csv") == 2 and files() == before
    assert "could be Wei Li (1) or Wei Li (2)" in capsys.readouterr().err
    type_in({"id": "2"}, "Wei Li")
    assert marks("--class-list", "a.csv") == 1
    assert "zb, who is not on" in capsys.readouterr().out
    type_in({"name": "Zoë Berg"}, "zb")
    assert marks() == grade() == 0
    assert autograded() == {"Wei Li (1)": "", "Wei Li (2)": "24", "Zoë Berg": "24"}


def test_only_the_lists_own_spelling_tells_wei_li_from_li_wei(quiz):
    write_files(quiz, {"a.txt": "Li, Wei\nWei, Li\n", "quiz.ipynb": FIRST})
    assert grade("quiz.ipynb", "--class-list", "a.txt", "--student", "Wei Li") == 2
    assert grade("quiz.ipynb", "--class-list", "a.txt", "--student", "li, wei") == 0
    assert autograded() == {"Li, Wei": "24", "Wei, Li": ""}


def test_two_submissions_by_one_person_are_asked_about(listed, quiz, capsys):
    write_files(quiz, {"class/Zoe Berg.ipynb": FIRST})
    before = files()
    assert grade() == 2 and files() == before
    assert "bergzoë and Zoe Berg are both Berg, Zoë" in capsys.readouterr().err


def test_a_row_that_is_typed_in_takes_the_place_of_an_absent_students(listed):
    rows = read_table(TABLE)
    paper = dict.fromkeys(rows["Ray, Bo"], "") | dict.fromkeys(["q1", "q2", "q3", "q4"], "5")
    write_table(TABLE, rows | {"new": paper | {"student": "Bo Ray"}})
    assert marks() == 0 and len(read_table(TABLE)) == len(listed)
    assert lines("canvas.csv")[2:] == [["Ray, Bo", "19", "", "", "", "20"]]


def test_overwriting_with_other_questions_keeps_the_rows(listed, quiz):
    type_in({"q3": "4"}, "Berg, Zoë")
    renamed = (replace(QUIZ.questions[0], name="first"), *QUIZ.questions[1:])
    write_files(quiz, {"quiz.zip": bundle_of(replace(QUIZ, questions=renamed))})
    assert grade("class", "--overwrite") == 0
    assert autograded() == listed and row("first", "q3", student="Berg, Zoë") == ["7.5", "4"]


def test_a_namesake_with_another_id_is_not_taken_for_the_one_who_is_listed(quiz, capsys):
    write_files(quiz, {"class/liwei_55_900_a.ipynb": FIRST, "a.csv": CANVAS_LIST})
    grade("class", "--class-list", "a.csv")
    assert "Handed in nothing: Berg, Zoë; Li, Wei; Ray, Bo" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("option", "text", "reason"),
    [
        ("--class-list", "", "is empty"),
        ("--class-list", "name,id\n", "no students"),
        ("--class-list", "Nom,Prénom\nLi,Wei\n", "no column of names"),
        ("--class-list", "Nom;Prénom\nLi;Wei\n", "no column of names"),
        ("--moodle", "ID,Bewertung\nTeilnehmer/in5,\n", "in English"),
    ],
)
def test_a_list_that_cannot_be_read_is_refused_before_any_grading(
    quiz, capsys, option, text, reason
):
    write_files(quiz, {"class/Ada.ipynb": FIRST, "a.csv": text})
    assert grade("class", option, "a.csv") == 2
    assert reason in capsys.readouterr().err and not FOLDER.exists()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, file names are always Unicode")
def test_names_survive_an_ascii_locale(quiz):
    notebook = work("from mine import take", TWICE)
    files = {"Zoë 李/é.ipynb": notebook, "Zoë 李/mine.py": TAKE, "Zoë 李/preuve é.pdf": "%PDF"}
    write_files(quiz, {"a.zip": zipped(files | {"शर्मा.ipynb": ""})})
    settings = {
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
        "PYTHONIOENCODING": "",
    }
    command = [sys.executable, "-m", "olp.cli", "grade", "quiz.zip", "a.zip", "--canvas", "Quiz é"]
    subprocess.run(command, env=os.environ | settings, check=True)
    assert autograded() == {"Zoë 李": "24", "शर्मा": "0"}
    assert "Autograded: 24" in feedback("Zoë 李")
    assert [path.name for path in Path().glob("grades/**/*.pdf")] == ["preuve é.pdf"]
    assert "Quiz é" in (FOLDER / "canvas.csv").read_text("utf-8")
