import os
import shutil
import subprocess

import locket
import pytest

from tools.contents import ROOT


@pytest.hookimpl(tryfirst=True)  # Before `-m` chooses.
def pytest_collection_modifyitems(items):
    """Whatever runs Coq is marked, so that `make test` does not need it."""
    for item in items:
        if "coq" in getattr(item, "fixturenames", []):
            item.add_marker("coq")


@pytest.fixture(scope="session")
def coq():
    """Compiles the proofs, and gives a function that checks one more file against them."""
    if not shutil.which("coqc"):
        stop = pytest.fail if os.environ.get("OLP_REQUIRE_COQ") else pytest.skip
        stop("no Coq: `make formal` says how to get it")
    with locket.lock_file(ROOT / "formal" / ".lock"):
        subprocess.run(["make", "formal"], cwd=ROOT, check=True)

    def check(path):
        command = ["coqc", "-q", "-noglob", "-R", ROOT / "formal", "OLP", path.name]
        return subprocess.run(command, cwd=path.parent, capture_output=True, text=True)

    return check
