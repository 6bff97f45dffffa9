"""`olp verify` from a wheel and from a git URL, away from the checkout and with no extras.

To save downloading them, each bare environment borrows from this one exactly the packages that
the installed metadata requires.
"""

import json
import shutil
import subprocess
import sys
import venv
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from olp import __version__, proofs

ROOT = Path(__file__).parents[2]
PIP = [sys.executable, "-m", "pip", "--quiet"]
ALONE = ["--no-deps", *(["--no-build-isolation"] if find_spec("hatchling") else [])]

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="borrows packages by symbolic links"),
]


def from_wheel(source):
    subprocess.run([*PIP, "wheel", *ALONE, "-w", source / "dist", source], check=True)
    (wheel,) = (source / "dist").iterdir()
    return wheel


def from_git(source):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Snapshot", "--no-gpg-sign"]):
        subprocess.run([*git, *step], check=True)
    return f"git+{source.as_uri()}"


def contents(folder):
    """All but pip's notes on where it came from."""
    files = (path for path in folder.rglob("*") if path.is_file())
    kept = (path for path in files if path.name not in ("RECORD", "direct_url.json"))
    return {path.relative_to(folder): path.read_bytes() for path in kept}


def borrow_requirements(distribution, packages, seen):
    for requirement in map(Requirement, distribution.requires or []):
        optional = requirement.marker and not requirement.marker.evaluate({"extra": ""})
        if optional or requirement.name in seen:
            continue
        seen.add(requirement.name)
        needed = metadata.distribution(requirement.name)
        for name in {file.parts[0] for file in needed.files} - {"..", "__pycache__"}:
            if not (packages / name).exists():
                (packages / name).symlink_to(needed.locate_file(name))
        borrow_requirements(needed, packages, seen)


@pytest.mark.thorough
def test_both_install_the_same_files_and_verify_runs_every_check(tmp_path):
    source, home = tmp_path / "source", tmp_path / "environment"
    for folder in ("olp", "addons"):
        caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / folder, source / folder, ignore=caches)
    for file in [ROOT / "pyproject.toml", ROOT / "README.md", *ROOT.glob("LICENSE*")]:
        shutil.copy(file, source)
    cloned, staged = tmp_path / "cloned", tmp_path / "staged"
    for target, package in [(cloned, from_git), (staged, from_wheel)]:
        install = [*PIP, "install", *ALONE, "--no-compile", "--target", target]
        subprocess.run([*install, package(source)], check=True)
    shutil.rmtree(source)
    assert contents(cloned) == contents(staged)

    venv.create(home, symlinks=True)
    (packages,) = home.glob("lib/*/site-packages")
    shutil.copytree(staged, packages, dirs_exist_ok=True)
    (installed,) = metadata.distributions(path=[str(packages)])
    assert installed.version == __version__
    borrow_requirements(installed, packages, set())

    def python(*arguments):
        command = [home / "bin" / "python", "-I", *arguments]
        return subprocess.run(command, cwd=home, capture_output=True, encoding="utf-8")

    assert str(packages) in python("-c", "import olp; print(olp.__file__)").stdout
    assert "No module named 'pandas'" in python("-c", "import pandas").stderr

    # Two trials reach every line of every check, but settle only the exact ones.
    finished = python(staged / "bin" / "olp", "verify", "--trials", "2", "--jobs", "1", "--json")
    assert finished.returncode == 1, finished.stderr
    verdicts = {entry["id"]: entry["verdict"] for entry in json.loads(finished.stdout)}
    assert list(verdicts) == list(proofs.STATEMENTS)
    assert set(verdicts.values()) == {"holds", "inconclusive"}
    assert python(staged / "bin" / "olp", "verify", "lemma-4").returncode == 0

    (home / "bids.csv").write_text("reward,rooms\n3,1\n9,1\n5,1\n")
    ran = python(staged / "bin" / "olp", "run", "bids.csv", "--capacity", "rooms=2", "--json")
    assert json.loads(ran.stdout)["optimum"] == 14, ran.stderr
    assert python("-c", "from olp.classroom import check").returncode == 0
