"""Each course site's export, as a zip file and unpacked, gives one submission for each student."""

import random
import re
import stat
import unicodedata
import zipfile

import pytest

from olp_course._sites import archive
from olp_course._sites.roster import Roster
from tests.classroom.quiz import QUIZ, TAKE, work, write_files
from tests.tables.samples import zipped

OLD, NEW = work(proof="old"), work(proof="new")
UNANSWERED = work("def take(stock, demand):\n    raise NotImplementedError")
ATTEMPT = "Problem set_2_{}_attempt_2026-03-0{}-10-00-00"
METADATA = """---
submission_11:
  :submitters:
  - :name: Zoë Berg
    :sid: 007
  :created_at: 2026-03-02 10:00:00.000000000 Z
submission_12:
  :submitters:
  - :name: Wei Li
    :sid:
    :email: w@example.invalid
"""

# For each site: its files, the students' names and IDs, and a file that it must say it left out.
EXPORTS = {
    "Canvas": (
        {
            "bergzoë_LATE_17_900_quiz.ipynb": OLD,
            "bergzoë_LATE_17_1001_quiz-1.ipynb": NEW,
            "bergzoë_LATE_17_1002_mine-1.py": TAKE,
            "bergzoë_LATE_17_1003_quiz.ipynb.pdf": "%PDF",
            "liwei_18_text.html": "<p>Sorry</p>",
        },
        [("bergzoë", "17"), ("liwei", "18")],
        "900_quiz.ipynb",
    ),
    "Moodle": (
        {
            "Zoë Berg_17_assignsubmission_file_/quiz.ipynb": NEW,
            "Zoë Berg_17_assignsubmission_file_/mine.py": TAKE,
            "Zoë Berg_17_assignsubmission_onlinetext_/onlinetext.html": "<p>Here</p>",
            "Wei Li_18_assignsubmission_onlinetext/onlinetext.html": "<p>Sorry</p>",
        },
        [("Zoë Berg", "17"), ("Wei Li", "18")],
        "onlinetext.html",
    ),
    "Moodle without folders": (
        {
            "Zoë Berg_17_assignsubmission_file_quiz.zip": zipped(
                {"work/quiz.ipynb": NEW, "work/mine.py": TAKE, "work/z.ipynb": UNANSWERED}
            ),
            "Wei Li_18_assignsubmission_onlinetext_onlinetext.html": "<p>Sorry</p>",
        },
        [("Zoë Berg", "17"), ("Wei Li", "18")],
        "z.ipynb",
    ),
    "Blackboard": (
        {
            ATTEMPT.format("z_berg", 2) + ".txt": "Name: Zoë Berg (z_berg)\r\n".encode("cp1252"),
            ATTEMPT.format("z_berg", 2) + "_a.ipynb": NEW,
            ATTEMPT.format("z_berg", 1) + ".txt": "Name: Zoë Berg (z_berg)\r\nAssignment: 2",
            ATTEMPT.format("z_berg", 1) + "_b.ipynb": OLD,
            ATTEMPT.format("z_berg", 1) + "_mine.py": TAKE,
            ATTEMPT.format("wli", 1) + ".txt": "Name: Wei Li (wli)",
        },
        [("Zoë Berg", "z_berg"), ("Wei Li", "wli")],
        "00.txt",
    ),
    "Gradescope": (
        {
            "assignment_5_export/submission_metadata.yml": METADATA,
            "assignment_5_export/submission_11/quiz.ipynb": NEW,
            "assignment_5_export/submission_11/mine.py": TAKE,
            "assignment_5_export/submission_12/a.pdf": "%PDF",
            "assignment_5_export/submission_12/b.pdf": "%PDF",
        },
        [("Zoë Berg", "007"), ("Wei Li", "w@example.invalid")],
        "submission_metadata.yml",
    ),
}


@pytest.fixture
def roster(tmp_path_factory):
    return Roster(QUIZ, tmp_path_factory.mktemp("scratch"))


def names(roster, source):
    return {submission.name for submission in roster.find(source)}


@pytest.mark.parametrize("packed", [True, False])
@pytest.mark.parametrize("site", EXPORTS)
def test_an_export_has_one_submission_for_each_student(roster, tmp_path, site, packed):
    files, people, left_out = EXPORTS[site]
    files = files | {"__MACOSX/._a.ipynb": "", ".DS_Store": ""}
    write_files(tmp_path, {"all.zip": zipped(files)} if packed else files)
    found = {(s.name, s.id): s for s in roster.find(tmp_path / "all.zip" if packed else tmp_path)}
    assert sorted(found) == sorted(people)
    first = found[people[0]]
    assert first.notebook.read_text() == NEW
    assert first.files["mine.py"].read_text() == TAKE
    assert ("late" in " ".join(first.notes)) == (site == "Canvas")
    assert any(left_out in line for line in roster.ignored)


@pytest.mark.parametrize("site", ["Canvas", "Moodle"])
def test_one_students_part_of_an_export_can_be_given_alone(roster, tmp_path, site):
    files, people, _ = EXPORTS[site]
    (found,) = roster.find(write_files(tmp_path, files) / next(iter(files)).partition("/")[0])
    assert (found.name, found.id) == people[0]


def test_namesakes_and_anonymous_students_stay_apart(roster, tmp_path):
    files = ["liwei_1_10_a.ipynb", "liwei_2_11_a.ipynb", "LATE_anon_x7Kp2_12_a.ipynb"]
    found = roster.find(write_files(tmp_path, dict.fromkeys(files, NEW)))
    assert sorted(submission.id for submission in found) == ["1", "2", "anon_x7Kp2"]


@pytest.mark.parametrize(
    "students", [{"ada_2025_03_hw", "bob_2025_03_hw"}, {"hw_2_1234_ada", "hw_2_5678_bob"}]
)
def test_names_that_only_look_like_canvas_are_kept(roster, tmp_path, students):
    assert names(roster, write_files(tmp_path, {f"{s}.ipynb": NEW for s in students})) == students


def test_elsewhere_students_are_named_after_files_or_folders(roster, tmp_path):
    files = [unicodedata.normalize("NFD", "Zoë B.IPYNB"), "essay.pdf", "J. Doe.ipynb"]
    files += ["J. Doe/x.ipynb", "Li/work/2-ola (1).ipynb", "Li/notes.pdf", "two/a.ipynb"]
    files += ["two/b.ipynb", "Li/.ipynb_checkpoints/old.ipynb", "absent/.DS_Store"]
    write_files(tmp_path, dict.fromkeys(files, "") | {"Ada.zip": zipped({"a.ipynb": NEW})})
    expected = {"Zoë B", "essay.pdf", "J. Doe", "J. Doe (2)", "Li", "two/a", "two/b", "absent"}
    assert names(roster, tmp_path) == expected | {"Ada"}


def test_a_loose_module_is_a_helper_if_someone_imports_it(roster, tmp_path):
    files = {"Ada.ipynb": work("from mine import take"), "mine.py": TAKE, "Bob.py": TAKE}
    found = {s.name: s for s in roster.find(write_files(tmp_path, files))}
    assert set(found) == {"Ada", "Bob.py"}
    assert list(found["Ada"].files) == ["mine.py"]


def test_a_zipped_folder_is_not_taken_for_a_student(roster, tmp_path):
    write_files(tmp_path, {"a.zip": zipped({"class/Ada.ipynb": NEW, "class/Bob.ipynb": NEW})})
    assert names(roster, tmp_path / "a.zip") == {"Ada", "Bob"}


def test_unpacking_stays_inside_its_folder(tmp_path):
    link = zipfile.ZipInfo("link.ipynb")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    escapes = ["../out.ipynb", "a/../../../out.ipynb", "..\\out.ipynb", f"{tmp_path}/out.ipynb"]
    files = dict.fromkeys([*escapes, link, "Ada.ipynb"], NEW)
    write_files(tmp_path, {"a.zip": zipped(files)})
    (tmp_path / "scratch").mkdir()
    roster = Roster(QUIZ, tmp_path / "scratch")
    assert names(roster, tmp_path / "a.zip") == {"Ada"}
    assert [path.name for path in tmp_path.rglob("*.ipynb")] == ["Ada.ipynb"]
    assert len(roster.ignored) == 5


@pytest.mark.parametrize(("limit", "value"), [("MOST_MEGABYTES", 1), ("MOST_FILES", 2)])
def test_an_export_past_the_limit_is_refused_unwritten(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(archive, limit, value)
    write_files(tmp_path, {"a.zip": zipped(dict.fromkeys("abc", " " * 2**19))})
    with pytest.raises(ValueError, match="passes the limit"):
        Roster(QUIZ, tmp_path).find(tmp_path / "a.zip")
    assert [path.name for path in tmp_path.iterdir()] == ["a.zip"]


def test_one_students_damaged_zip_stops_nobody_else(roster, tmp_path):
    ada, bob = roster.find(write_files(tmp_path, {"Ada.zip": "PK", "Bob.ipynb": NEW}))
    assert "Ada.zip is damaged" in ada.notes[0]
    assert bob.notebook.read_text() == NEW


@pytest.mark.parametrize("metadata", ["", "a: [", "submission_1: 3"])
def test_damaged_metadata_is_named(roster, tmp_path, metadata):
    write_files(tmp_path, {"submission_metadata.yml": metadata, "submission_1/a.ipynb": NEW})
    with pytest.raises(ValueError, match="submission_metadata.yml is damaged"):
        roster.find(tmp_path)


def as_canvas_names_it(name, user, upload, file, late=False):
    """The steps of lib/content_zipper.rb. Ruby's letters of a word include the accents."""
    name = re.sub(r"_(\d+)_", r"\1", name).lower() + "_LATE" * late
    kept = (c for c in name if c == "_" or unicodedata.category(c)[0] in "LMN")
    return f"{''.join(kept)}_{user}_{upload}_{file}"


NAMES = ["शर्मा, राम", "สมศักดิ์", "李, 伟", "مُحَمَّد", "O'Neil-Ray, Bo", "team_1", "lab_1", "Team 12"]
NAMES += ["a_3_b", "2025", "1_a", "late", "group_101", "🚀", unicodedata.normalize("NFD", "Zoë")]
FILES = ["quiz.ipynb", "2-ola.ipynb", "2_ola.ipynb", "20251234_hw.ipynb", "a_1_2_b.ipynb"]


@pytest.mark.parametrize("seed", range(10))
def test_canvas_names_are_read_by_its_own_rules(roster, tmp_path, seed):
    rng = random.Random(seed)
    users = rng.sample(range(1000, 3000), len(NAMES))
    files = {
        as_canvas_names_it(
            name, user, rng.randrange(90_000, 99_000), file, rng.random() < 0.3
        ): user
        for name, user in zip(NAMES, users, strict=True)
        for file in [rng.choice(FILES)]
    }
    found = roster.find(write_files(tmp_path, dict.fromkeys(files, NEW)))
    assert {s.notebook.name: s.id for s in found} == {f: str(user) for f, user in files.items()}


@pytest.mark.parametrize(
    ("files", "people"),
    [
        (["शर्माराम_1743_9032_2-ola"], {("शर्माराम", "1743")}),
        (["team_1_1742_9031_a", "lab_1_1750_9032_a"], {("team_1", "1742"), ("lab_1", "1750")}),
        (["liwei_17_9031_2_ola"], {("liwei", "17")}),
        (["liwei_1742_9031_20251234_hw"], {("liwei", "1742")}),
        (["liwei_17_900_draft", "liwei_17_901_final"], {("liwei", "17")}),
        (
            ["a_2025_3_x", "b_2025_3_x", "c_17_900_x"],
            {("a_2025_3_x", ""), ("b_2025_3_x", ""), ("c", "17")},
        ),
    ],
)
def test_canvas_names_with_no_others_to_go_by(roster, tmp_path, files, people):
    found = roster.find(write_files(tmp_path, {f"{file}.ipynb": NEW for file in files}))
    assert {(s.name, s.id) for s in found} == people and len(found) == len(people)


@pytest.mark.parametrize(
    "layout",
    [
        ("liwei_17_901_1-prices-1.ipynb", "liwei_17_900_2-ola.ipynb"),
        ("Li/1-prices.ipynb", "Li/2-ola.ipynb"),
        ("1-prices.ipynb", "Li.ipynb"),
        ("Li_17_assignsubmission_file/1-prices.ipynb", "Li_17_assignsubmission_file/2-ola.ipynb"),
    ],
)
def test_a_notebook_that_is_run_goes_beside_the_one_that_runs_it(roster, tmp_path, layout):
    earlier, own = work("def helper(): pass"), work("%run 1-prices.ipynb", TAKE)
    (found,) = roster.find(write_files(tmp_path, dict(zip(layout, (earlier, own), strict=True))))
    assert found.notebook.read_text() == own
    assert found.files["1-prices.ipynb"].read_text() == earlier


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("Oct 9, 2025 1022 AM", "Oct 10, 2025 900 AM"),
        ("Oct 9, 2025 1201 AM", "Oct 9, 2025 101 AM"),
        ("Oct 9, 2025 1122 AM", "Oct 9, 2025 1201 PM"),
        ("Sep 30, 2025 1022 PM", "Oct 1, 2025 105 PM"),
        ("Dec 31, 2025 1159 PM", "Jan 1, 2026 1200 AM"),
        ("30 juin 2025 2210", "1 juillet 2025 0905"),
    ],
)
@pytest.mark.parametrize("gap", ["/", " - "])
def test_brightspace_gives_each_students_last_attempt(roster, tmp_path, earlier, later, gap):
    files = {
        f"101-77 - Wei Li - {later}{gap}a - b.ipynb": NEW,
        f"101-77 - Wei Li - {earlier}{gap}2-ola.ipynb": OLD,
        f"102-77 - Wei Li - {earlier}{gap}2-ola.ipynb": OLD,
        f"103-77 - Anne-Zoë Berg - {earlier}{gap}2-ola.ipynb": OLD,
        "index.html": "<html>",
    }
    write_files(tmp_path, {"a.zip": zipped({f"Task 2/{name}": f for name, f in files.items()})})
    found = {(s.name, s.id): s.notebook.read_text() for s in roster.find(tmp_path / "a.zip")}
    assert found == {("Wei Li", "101"): NEW, ("Wei Li", "102"): OLD, ("Anne-Zoë Berg", "103"): OLD}


@pytest.mark.parametrize(("names", "number"), [("AA", ""), ("AB", "none")])
def test_gradescope_students_with_no_id_or_one_id_stay_apart(roster, tmp_path, names, number):
    entry = "s{}:\n  :submitters:\n  - :name: {}\n    :sid: {}\n"
    metadata = "".join(entry.format(n, name, number) for n, name in enumerate(names))
    files = {"submission_metadata.yml": metadata, "s0/a.ipynb": OLD, "s1/a.ipynb": NEW}
    found = roster.find(write_files(tmp_path, files))
    assert len({(s.name, s.id) for s in found}) == 2 and not any(s.id for s in found)
