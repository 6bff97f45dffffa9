"""What may import what. Imports inside functions count too."""

import ast
import json
import re
import subprocess
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = {
    "olp": ROOT / "olp",
    "olp_tables": ROOT / "addons" / "olp_tables",
    "olp_course": ROOT / "addons" / "olp_course",
}
# Each part may import those on earlier lines, and nothing on its own line.
LAYERS = [
    "olp._support",
    "olp._solver",
    "olp.instance olp._runner.ledger",
    "olp.offline olp.lower_bound",
    "olp.policy",
    "olp.learning olp._runner",
    "olp.online",
    "olp.trials",
    "olp",
    "olp.examples olp.figures",
    "olp.related",
    "olp.proofs",
    "olp.cli",
    "olp_tables",
    "olp.tables",
    "olp_course olp.classroom",
]
# These import nothing of ours, and the engine does not lean on them.
ALONE = ["olp.paper", "olp.algebra"]
LEVEL = {part: level for level, line in enumerate(LAYERS) for part in line.split()}
LEVEL |= dict.fromkeys(ALONE, LEVEL["olp"])


@cache
def nodes():
    """Each node of each module's syntax tree, with the module's name."""
    return [
        (".".join(path.relative_to(folder.parent).with_suffix("").parts), node)
        for folder in FOLDERS.values()
        for path in sorted(folder.rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    ]


def imports():
    """Pairs of a module and a dotted name of ours that it imports."""
    for module, node in nodes():
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{module} has a relative import"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [prefix + alias.name for alias in node.names]
            yield from ((module, name) for name in names if name.split(".")[0] in FOLDERS)


def part(name):
    found = max((each for each in LEVEL if f"{name}.".startswith(f"{each}.")), key=len)
    # The course kit hands its own door to the students' code, so the two are one part.
    return "olp_course" if found == "olp.classroom" else found


def allowed(module, name):
    importer, imported = part(module), part(name)
    return importer == imported or (importer not in ALONE and LEVEL[imported] < LEVEL[importer])


def test_every_part_has_a_layer():
    assert {module for module, _ in nodes() if part(module) == "olp"} == {"olp.__init__"}


def test_imports_run_one_way():
    assert [pair for pair in imports() if not allowed(*pair)] == []


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("olp.paper", "olp._support.tolerances.TIE"),
        ("olp._solver.routes", "olp.instance.Instance"),
        ("olp.learning", "olp.paper"),
        ("olp.online", "olp.DLA"),
        ("olp.cli.verify", "olp_tables._bids"),
        ("olp.proofs", "olp.tables"),
        ("olp_tables._bids", "olp_course._names"),
    ],
)
def test_the_rule_refuses_these(module, name):
    assert not allowed(module, name)


def test_an_add_on_loads_only_on_use():
    program = (
        "import sys, olp, olp.cli, olp.proofs, olp.related\n"
        "print(sorted({'olp_tables', 'olp_course'} & set(sys.modules)))\n"
        "olp.tables.read_bids\n"
        "print(sorted({'olp_tables', 'olp_course'} & set(sys.modules)))\n"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.splitlines() == ["[]", "['olp_tables']"]


def test_no_chapter_uses_an_add_on():
    """Only `olp` is in the fingerprint of a chapter's outputs, so that is all it may rest on."""
    chapters = [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("book/*.ipynb")]
    cells = [
        (path.name, "".join(cell["source"]))
        for path in chapters
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]
        if cell["cell_type"] == "code"
    ]
    add_on = re.compile(r"olp[._](tables|classroom|course)|from olp import .*(tables|classroom)")
    assert len(cells) > 100
    assert [name for name, source in cells if add_on.search(source)] == []


def test_no_file_imports_anothers_private_names():
    """Ruff's SLF001 sees attributes, but not imports."""

    def is_private(name):
        package, *rest = name.split(".")
        path = FOLDERS[package].joinpath(*rest)
        is_module = path.is_dir() or path.with_suffix(".py").exists()
        return path.name.startswith("_") and not path.name.endswith("__") and not is_module

    assert [(module, name) for module, name in imports() if is_private(name)] == []


def test_no_two_classes_of_a_package_share_a_name():
    classes = Counter(
        (module.split(".")[0], node.name.lstrip("_"))
        for module, node in nodes()
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, uses in classes.items() if uses > 1] == []


def test_the_readme_says_how_large_each_part_is():
    def lines(*patterns):
        paths = {path for pattern in patterns for path in FOLDERS["olp"].glob(pattern)}
        return sum(len(path.read_text(encoding="utf-8").splitlines()) for path in paths)

    paper = lines("paper.py")
    engine = lines("*.py", "_*/*.py") - paper
    rest = lines("**/*.py") - engine - paper
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    said = re.search(r"are (\S+) lines in .* engine is (\S+), .*\n.* is (\S+), docstrings", readme)
    sizes = [int(size.replace(",", "")) for size in said.groups()]
    assert sizes == pytest.approx([paper, engine, rest], rel=0.15)
