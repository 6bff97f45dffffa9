"""The files for a course site, given to models of its importers.

The models follow lib/gradebook_importer.rb and process_gradebook_upload.js in canvas-lms, and
feedback/offline and feedback/file/importziplib.php in Moodle's mod/assign. No live site was used.
"""

import zipfile

import pytest

from olp_course._formats import as_csv
from tests.classroom.quiz import TAKE, work, write_files
from tests.cli.marking import FOLDER, feedback, grade, lines, marks, type_in

pytestmark = pytest.mark.usefixtures("quiz")
DONE = {"q3": "4", "q4": "5.5"}
HEADER = ["Identifier", "Full name", "Email address", "Status", "Grade", "Maximum grade"]
HEADER += ["Grade can be changed", "Last modified (grade)", "Feedback comments"]


def into_canvas(names):
    """Everyone's grade, which was 7, after the import."""
    header, points, *rows = lines("canvas.csv")
    assert header[:2] == ["Student", "ID"] and header[4] == "Section"
    assert points[0] == "Points Possible"
    grades = dict.fromkeys(names, "7")
    for name, number, *_, mark in rows:
        by_name = next((known for known in names if names[known] == name), None)
        if (who := number if number in names else by_name) is not None:
            grades[who] = mark  # even an empty one
    return grades


def into_moodle(participants):
    """Everyone's grade and comment after the import, if it is told to ignore the dates."""
    header, *rows = lines("moodle.csv")
    assert {"Identifier", "Grade", "Last modified (grade)"} <= set(header)
    state = dict.fromkeys(participants, (7, "Typed in Moodle."))
    for row in (dict(zip(header, cells, strict=True)) for cells in rows):
        who = row["Identifier"][len("Participant ") :]
        mark = float(row["Grade"].replace(",", ".")) if row["Grade"] else state[who][0]
        state[who] = mark, row.get("Feedback comments", state[who][1])
    assert {comment for _, comment in state.values()} == {"Typed in Moodle."}
    return {who: mark for who, (mark, _) in state.items()}


def feedback_in_moodle():
    delivered = {}
    with zipfile.ZipFile(FOLDER / "moodle-feedback.zip") as archive:
        for name in archive.namelist():
            _, who, *plugin, file = name.split("_", 4)
            assert name[0] not in ".~" and plugin == ["assignsubmission", "file"]
            assert file == "feedback.txt"
            delivered[who] = archive.read(name).decode()
    return delivered


def worksheet(folder, people, most="40.00", groups=None):
    rows = [
        [f"Participant {who}", name, f"{who}@example.invalid", "", "7.00", most, "Yes", "-", "Old."]
        for who, name in people.items()
    ]
    table = [HEADER, *rows]
    if groups:
        table = [[*r[:4], g, *r[4:]] for r, g in zip(table, ["Group", *groups], strict=True)]
    write_files(folder, {"sheet.csv": as_csv(table)})


def test_canvas_loses_no_grade_of_the_unfinished_the_doubtful_or_the_absent(quiz):
    names = {"17": "Berg, Zoë", "18": "Li, Wei", "19": "Li, Wei", "20": "Ray, Bo"}
    listed = [
        ["Student", "ID", "SIS Login ID", "Section"],
        *([n, i, "", ""] for i, n in names.items()),
    ]
    files = ["bergzoë_17_900_a", "liwei_18_901_a", "liwei_19_902_a"]
    write_files(quiz, {f"class/{file}.ipynb": work() for file in files} | {"a.csv": as_csv(listed)})
    grade("class", "--class-list", "a.csv")
    type_in(DONE, "Li, Wei (19)")
    type_in(DONE | {"q4": "55"}, "Li, Wei (18)")
    assert marks() == 1
    assert into_canvas(names) == {"17": "7", "18": "7", "19": "33.5", "20": "7"}


def test_canvas_gets_no_row_that_it_might_give_to_a_namesake(quiz, capsys):
    write_files(quiz, {"class/Wei Li.ipynb": work(), "class/wei-li.ipynb": work(TAKE)})
    grade("class", "--canvas", "Quiz")
    type_in(DONE, "Wei Li")
    marks()
    assert "who has a namesake" in capsys.readouterr().out
    assert into_canvas({"1": "Wei Li", "2": "Wei Li"}) == {"1": "7", "2": "7"}
    type_in({"id": "2"}, "Wei Li")
    marks()
    assert into_canvas({"1": "Wei Li", "2": "Wei Li"}) == {"1": "7", "2": "33.5"}


def test_canvas_gets_no_row_that_fits_two_people_on_the_list(quiz):
    listed = "Student,ID,SIS Login ID,Section\nWei Li,1,,\nWei Li,2,,\n"
    write_files(quiz, {"class/1-7 - Wei Li - Oct 9, 2025 1022 AM/a.ipynb": work(), "a.csv": listed})
    grade("class", "--class-list", "a.csv")
    type_in(DONE, "Wei Li")
    assert marks() == 1
    assert into_canvas({"1": "Wei Li", "2": "Wei Li"}) == {"1": "7", "2": "7"}


@pytest.mark.parametrize(
    ("title", "most", "mark", "remark"),
    [
        ("quiz 1", "100.00", "83.75", "Canvas's maximum is 100"),
        ("Quiz 1 (5)", '"10,00"', "8.38", "Canvas's maximum is 10,"),
        ("Quiz 1", "40", "33.5", ""),
        ("Quiz 1", "0.00", "33.5", "out of 40, and Canvas does not scale"),
        ("Quiz", "100.00", "33.5", "out of 40, and Canvas does not scale"),
        ("Essay", "100.00", "33.5", "out of 40, and Canvas does not scale"),
    ],
)
def test_canvas_is_scaled_to_its_maximum_if_that_is_known(quiz, capsys, title, most, mark, remark):
    listed = f"""\
Student,ID,SIS Login ID,Section,Quiz 1 (5),Essay (6),Essay (7),Final Score
    Points Possible,,,,{most},10,20,(read only)
"Li, Wei",18,wli,A,,,,
"""
    write_files(quiz, {"class/liwei_18_901_a.ipynb": work(), "a.csv": listed})
    grade("class", "--class-list", "a.csv")
    type_in(DONE, "Li, Wei")
    capsys.readouterr()
    assert marks("--canvas", title) == 0
    assert into_canvas({"18": "Li, Wei"}) == {"18": mark}
    last_line = capsys.readouterr().out.splitlines()[-1]
    assert (remark or "Handed in nothing") in last_line


def test_a_worksheet_that_was_rearranged_is_still_safe_to_upload(quiz):
    write_files(quiz, {"class/Zoë Berg_17_assignsubmission_file/a.ipynb": work()})
    row = ["Participant 17", "Zoë Berg", "", "", "7.00", "4.00E+01", "Yes", "-", "Old."]
    write_files(quiz, {"sheet.csv": as_csv([[t.upper() for t in HEADER[::-1]], row[::-1]], ";")})
    grade("class", "--moodle", "sheet.csv")
    type_in(DONE, "Zoë Berg")
    assert marks() == 0 and into_moodle(["17"]) == {"17": 33.5}
    assert "Old." not in lines("moodle.csv")[1]


def test_ids_and_groups_saved_with_a_decimal_point_are_the_same_ones(quiz):
    listed = "Student,ID,SIS Login ID,Section,Group\nA,17.0,,,10.0\nB,170.0,,,1.0\nC,3.00,,,10.0\n"
    write_files(quiz, {"class/10_17_9031_a.ipynb": work(), "a.csv": listed})
    grade("class", "--class-list", "a.csv")
    type_in(DONE, "10")
    assert marks() == 0
    assert into_canvas({"17": "A", "170": "B", "3": "C"}) == {"17": "33.5", "170": "7", "3": "33.5"}


def test_a_canvas_groups_total_goes_to_each_member(quiz):
    listed = "Student,ID,SIS Login ID,Section,Group\nA,1742,,,Team 1\nB,1,,,Team 2\nC,3,,,Team 1\n"
    write_files(quiz, {"class/team_1_1742_9031_a.ipynb": work(), "a.csv": listed})
    grade("class", "--class-list", "a.csv")
    type_in(DONE, "team_1")
    assert marks() == 0
    assert into_canvas({"1742": "A", "1": "B", "3": "C"}) == {"1742": "33.5", "1": "7", "3": "33.5"}


@pytest.mark.parametrize(("most", "mark"), [("40.00", 33.5), ("40,00", 33.5), ("100.00", 83.75)])
def test_moodle_takes_back_its_worksheet_and_the_feedback(quiz, capsys, most, mark):
    people = {"17": "Zoë Berg", "18": ".Wei_Li", "19": "Bo Ray"}
    write_files(quiz, {"class/Zoë Berg_17_assignsubmission_file/a.ipynb": work()})
    write_files(quiz, {"class/Wei Li_18_assignsubmission_file_/a.ipynb": work()})
    worksheet(quiz, people, most)
    grade("class", "--moodle", "sheet.csv")
    type_in(DONE, "Zoë Berg")
    assert marks() == 0
    printed = capsys.readouterr().out
    assert "Handed in nothing: Bo Ray" in printed and ("scaled" in printed) == (mark > 40)
    assert into_moodle(people) == {"17": mark, "18": 7, "19": 7}
    assert lines("moodle.csv")[1][-1] == "-"
    assert feedback_in_moodle() == {"17": feedback("Zoë Berg"), "18": feedback(".Wei_Li")}


def test_a_moodle_groups_number_is_not_taken_for_a_participants(quiz):
    people = {"5": "Zoë Berg", "6": "Wei Li", "7": "Bo Ray"}
    write_files(quiz, {"class/Team A_5_assignsubmission_file/a.ipynb": work()})
    worksheet(quiz, people, groups=["Team B", "Team A", "Team A"])
    grade("class", "--moodle", "sheet.csv")
    type_in(DONE, "Team A")
    assert marks() == 0
    assert into_moodle(people) == {"5": 7, "6": 33.5, "7": 33.5}
    assert set(feedback_in_moodle()) == {"6", "7"}


def test_another_assignments_worksheet_gets_no_grade(quiz, capsys):
    write_files(quiz, {"class/Zoë Berg_17_assignsubmission_file/a.ipynb": work()})
    grade()
    assert set(feedback_in_moodle()) == {"17"}
    type_in(DONE, "Zoë Berg")
    worksheet(quiz, {"17": "Wei Li", "117": "Zoë Berg"})
    assert (
        marks("--moodle", "sheet.csv") == 1 and "not on the class list" in capsys.readouterr().out
    )
    assert into_moodle(["17", "117"]) == {"17": 7, "117": 7} and not feedback_in_moodle()


def test_anonymous_marking_goes_by_the_participants_number(quiz):
    write_files(
        quiz, {f"class/Participant_{n}_assignsubmission_file/a.ipynb": work() for n in "56"}
    )
    rows = [[f"Participant {number}", "", "40.00", "-"] for number in "567"]
    write_files(quiz, {"sheet.csv": as_csv([[HEADER[c] for c in (0, 4, 5, 7)], *rows])})
    grade("class", "--moodle", "sheet.csv")
    type_in(DONE, "Participant (6)")
    assert marks() == 0 and into_moodle("567") == {"5": 7, "6": 33.5, "7": 7}


def test_what_moodle_would_skip_is_named(quiz, capsys):
    write_files(quiz, {"class/Zoë Berg_17_assignsubmission_file/a.ipynb": work()})
    worksheet(quiz, {"17": "Zoë Berg", "18": "Bo Ray"})
    (quiz / "sheet.csv").write_bytes((quiz / "sheet.csv").read_bytes().replace(b"Yes", b"No"))
    grade("class", "--moodle", "sheet.csv")
    type_in(DONE | {"adjustment": "+10"}, "Zoë Berg")
    type_in({"total": "0"}, "Bo Ray")
    marks()
    printed = capsys.readouterr().out
    assert "above the maximum" in printed and "locked there" in printed
    assert printed.count("skip a grade of 0") == printed.count("enter it there for Bo Ray") == 1
    assert "Upload moodle.csv before moodle-feedback.zip" in printed
