"""What is committed: notebooks, the table of contents and the workflow."""

import json
import os
import re
import subprocess

import nbformat
import pytest
import yaml

from tools import python_command
from tools.contents import ROOT, chapters, pages
from tools.execute import WIDGET_VIEW, code_cells

MASTERS = sorted((ROOT / "notebooks" / "assignments").glob("*.ipynb"))
WORKFLOW = ROOT / ".github/workflows/book.yml"
each_notebook = pytest.mark.parametrize("path", chapters() + MASTERS, ids=lambda path: path.stem)


@each_notebook
def test_a_notebook_is_stored_executed_without_errors_or_warnings(path):
    """nbval compares nothing in a cell that was never run."""
    cells = code_cells(nbformat.read(path, 4))
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for output in (output for cell in cells for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr", output.text


@each_notebook
def test_a_notebook_holds_no_path_of_a_machine(path):
    rooted = r"(?<![\w+/.])/(?:home|Users|root|tmp|var|work)/\S*|[A-Z]:\\\\Users|site-packages"
    assert re.findall(rooted, path.read_text(encoding="utf-8")) == []


def test_no_chapter_stores_a_dead_widget():
    dead = [path.name for path in chapters() if WIDGET_VIEW in json.dumps(nbformat.read(path, 4))]
    assert dead == [], "run `make refresh`"


def test_every_page_is_in_the_table_of_contents():
    patterns = ["book/**/*.md", "book/**/*.ipynb", "notebooks/*.ipynb"]
    written = {path for pattern in patterns for path in ROOT.glob(pattern)}
    not_pages = {".ipynb_checkpoints", "lectures"}
    assert {path for path in written if path.parent.name not in not_pages} == set(pages())


def test_the_workflow_fits_githubs_schema():
    command = python_command("from check_jsonschema import main; main()")
    command += ["--builtin-schema", "github-workflows"]
    done = subprocess.run([*command, WORKFLOW], capture_output=True)
    assert done.returncode == 0, done.stdout


def test_the_workflow_replaces_the_colab_branch_and_no_other(tmp_path):
    def shell(script, folder="."):
        names = {"COLAB_BRANCH": "copies", "RUNNER_TEMP": str(tmp_path)}
        options = {"cwd": tmp_path / folder, "env": os.environ | names, "text": True}
        return subprocess.check_output(["bash", "-ec", script], **options)

    shell("git init -b main origin; cd origin; touch master.ipynb; git add .")
    shell("git -c user.name=test -c user.email= commit -m first", "origin")
    step = yaml.safe_load(WORKFLOW.read_text(encoding="utf-8"))["jobs"]["colab"]["steps"][-1]
    for name in ["old", "new"]:
        shell(f"git clone origin {name}; rm -rf colab; mkdir -p colab/book")
        shell(f"touch colab/book/{name}.ipynb")
        shell(step["run"], name)
        assert shell("git ls-tree -r --name-only copies", "origin") == f"book/{name}.ipynb\n"
    assert shell("git ls-tree -r --name-only main", "origin") == "master.ipynb\n"
