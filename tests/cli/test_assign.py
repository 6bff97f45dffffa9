"""`olp assign` on all six masters, and its bundles at work."""

import contextlib
import importlib.metadata
import io
import json
import os
import subprocess
import sys
import zipfile

import nbformat
import otter.api
import pytest
import yaml

from olp.cli import main
from olp_course._assignment import Assignment
from olp_course.commands import _shared
from tests.classroom.kit import MASTERS, NAMES, answers, notebook
from tests.cli import clean_environment

SEED = 10**30 + 987654321
# The project's own reference policy, which earns exactly 60%, and sooner than the model earns 100%.
REFERENCE = """
class Pacer(olp.Policy):
    def plan(self, past):
        capacity = past.remaining * past.seen / (past.n - past.seen)
        prices = past.solve(capacity).prices if past.seen else None
        return olp.Plan(prices, past.seen + 100)
my_policy = Pacer()

# It does so in any number of rounds, so one is enough.
def one_round(policy, *, compete=classroom.compete, **options):
    return compete(policy, **options | {"rounds": 1})
classroom.compete = one_round
"""


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(["assign", str(MASTERS), "--seed", str(SEED), "--output", str(folder)]) == 0
    return folder, printed.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.thorough
def test_one_command_makes_everything_and_the_solutions_earn_full_marks(course, name):
    folder, printed = course
    assert f"{name}: the solutions earn 24 of 24" in printed
    assert Assignment.from_bundle(folder / f"bundles/{name}.zip").seed == SEED
    assert str(SEED).encode() not in (folder / f"handouts/{name}.ipynb").read_bytes()
    assert b"NotImplementedError  #" not in (folder / f"solutions/{name}.ipynb").read_bytes()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Gradescope runs Linux")
@pytest.mark.thorough
def test_the_bundle_installs_and_grades_in_a_clean_environment(course, tmp_path):
    with zipfile.ZipFile(course[0] / "bundles/6-project.zip") as bundle:
        bundle.extractall(tmp_path / "source")
    assert "source/environment.yml" in (tmp_path / "source/setup.sh").read_text()
    assert "source/run_otter.py" in (tmp_path / "source/run_autograder").read_text()
    listed = yaml.safe_load((tmp_path / "source/environment.yml").read_text())["dependencies"][-1]
    packages = [line.replace("/autograder", str(tmp_path)) for line in listed["pip"]]

    (wheel,) = [package for package in packages if package.endswith(".whl")]
    (metadata,) = importlib.metadata.distributions(path=[wheel])
    wanted = {*packages, *metadata.requires} - {wheel}
    python, missing = clean_environment.create(tmp_path / "clean", wanted)
    clean = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": ""}, "check": True}
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--quiet"]
    subprocess.run([*pip, "--no-deps", wheel, *missing], **clean)
    subprocess.run([*pip, "--dry-run", "--no-index", *packages], **clean)  # nothing is missing
    assert subprocess.run([python, "-c", "import pytest"], capture_output=True).returncode

    (tmp_path / "submission").mkdir()
    cells = [
        *(cell for cell in answers("6-project") if "my_policy =" not in cell),
        REFERENCE,
        f"assert olp.__file__.startswith({str(tmp_path)!r})",
    ]
    (tmp_path / "submission/mon projet é.ipynb").write_text(notebook(cells), encoding="utf-8")
    subprocess.run([python, "source/run_otter.py"], **clean)
    results = json.loads((tmp_path / "results/results.json").read_bytes())
    assert sum(test["score"] for test in results["tests"]) == 4 + 0.6 * 20
    assert results["output"] == "q3_experiment: awaiting a person\nq4_proof: awaiting a person"
    assert results["leaderboard"][0]["name"] == "score"
    for test in results["tests"]:
        assert (test["visibility"] == "visible") != ("hidden" in test["name"])


@pytest.mark.slow
@pytest.mark.thorough
def test_otters_own_runner_agrees(course, tmp_path):
    name = "3-concentration"
    submission = json.loads(notebook(answers(name, ("capacity + 1, ", "capacity, "))))
    submission["metadata"] = json.loads((course[0] / f"handouts/{name}.ipynb").read_bytes())[
        "metadata"
    ]
    (tmp_path / "a.ipynb").write_text(json.dumps(submission))
    bundle = str(course[0] / f"bundles/{name}.zip")
    assert otter.api.grade_submission(str(tmp_path / "a.ipynb"), bundle, quiet=True).total == 19


@pytest.mark.slow
def test_a_master_is_written_out_only_if_its_solution_passes(tmp_path, capsys):
    master = nbformat.read(MASTERS / "3-concentration.ipynb", 4)
    starts = [at for at, cell in enumerate(master.cells) if "# BEGIN QUESTION" in cell.source]
    master.cells = master.cells[: starts[0]] + master.cells[starts[1] : starts[2]]
    spoiled = nbformat.writes(master).replace("np.var(", "np.std(")
    (tmp_path / "a.ipynb").write_text(spoiled, encoding="utf-8")
    assert main(["assign", str(tmp_path), "--seed", "1", "--output", str(tmp_path / "out")]) == 1
    assert "q2_bound: 0 of" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()

    nbformat.write(master, tmp_path / "a.ipynb")
    assert main(["assign", str(tmp_path), "--seed", "1", "--output", str(tmp_path / "out")]) == 0
    assert Assignment.from_bundle(tmp_path / "out/bundles/a.zip").seed == 1


def test_bad_masters_are_refused_and_none_is_overwritten(tmp_path, capsys):
    def refusal(text):
        (tmp_path / "a.ipynb").write_text(text, encoding="utf-8")
        assert main(["assign", str(tmp_path), "--handouts-only", "--output", str(tmp_path)]) == 2
        assert (tmp_path / "a.ipynb").read_text(encoding="utf-8") == text
        (line,) = capsys.readouterr().err.splitlines()
        return line

    master = (MASTERS / "1-prices.ipynb").read_text(encoding="utf-8")
    assert "not a Jupyter notebook" in refusal("{")
    assert "not a master" in refusal(notebook(["1"]))
    assert "END SOLUTION" in refusal(master.replace("    # END SOLUTION", "", 1))
    assert "it is an input" in refusal(master)


@pytest.mark.parametrize("command", [["assign", "a", "--seed", "1"], ["grade", "a", "b"]])
def test_a_missing_extra_is_named(command, monkeypatch, capsys):
    monkeypatch.setattr(_shared, "find_spec", lambda module: None)
    assert main(command) == 2
    assert 'pip install ".[classroom]"' in capsys.readouterr().err
