import nbformat
import pytest

from tools import book, formulas
from tools.execute import BuildFailed, execute, fingerprint
from tools.extensions.repository import repository_options
from tools.extensions.statements import link_markup, split


def write(path, code, prose="Words"):
    cells = [nbformat.v4.new_markdown_cell(prose), nbformat.v4.new_code_cell(code)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)


@pytest.mark.slow
def test_a_notebook_runs_again_only_when_its_code_or_the_package_changes(tmp_path):
    path, package = tmp_path / "chapter.ipynb", tmp_path / "package"
    package.mkdir()

    def result(code, prose="Words"):
        write(path, code, prose)
        stored = path.read_bytes()
        notebook = execute([path], tmp_path / "cache", fingerprint(package), jobs=1)[path]
        assert path.read_bytes() == stored
        assert notebook.cells[0].source == prose
        return notebook.cells[1].outputs[0].text

    code = "import uuid; print(uuid.uuid4())"
    first = result(code)
    assert result(code, prose="Other words") == first
    (package / "module.py").write_text("changed = True")
    second = result(code)
    assert second != first
    assert result(code + "  # Changed") != second


@pytest.mark.slow
def test_a_failure_names_its_notebook_and_is_not_remembered(tmp_path):
    write(tmp_path / "chapter.ipynb", "1 / 0")
    with pytest.raises(BuildFailed, match="(?s)chapter.ipynb failed.*ZeroDivisionError"):
        execute([tmp_path / "chapter.ipynb"], tmp_path / "cache", "key", jobs=1)
    assert list((tmp_path / "cache").iterdir()) == []


@pytest.mark.parametrize(("private", "has_binder"), [("true", False), ("false", True), ("", True)])
def test_a_private_repository_has_no_binder_button(monkeypatch, private, has_binder):
    monkeypatch.setenv("GITHUB_REPOSITORY", "owner/name")
    monkeypatch.setenv("REPOSITORY_IS_PRIVATE", private)
    options = repository_options()
    assert ("binderhub_url" in options["launch_buttons"]) == has_binder
    assert options["use_repository_button"]


def test_a_wrong_mark_on_a_formula_ends_the_command_with_a_message(tmp_path):
    write(tmp_path / "chapter.ipynb", "", prose="$x$ <!-- algebra: gone -->")
    with pytest.raises(SystemExit, match="gone is not a step"):
        formulas.main([str(tmp_path / "chapter.ipynb")])


def test_without_latex_the_packages_are_named(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(BuildFailed, match="apt-get install .* texlive-xetex"):
        book.pdf()


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("By Lemma 5.", ["lemma-5"]),
        ("Lemmas 2, 3 and\n10 give Theorem 1", ["lemma-2", "lemma-3", "lemma-10", "theorem-1"]),
        ("Lemmas 5–7", ["lemma-5", "lemma-7"]),
        ("Theorem 1 or 3", ["theorem-1", "theorem-3"]),
        ("Lemma 2 and 3 more bids", ["lemma-2"]),
        ("Theorem 12.14 of a textbook", []),
    ],
)
def test_mentions_are_found_and_no_text_is_lost(text, labels):
    pieces = list(split(text))
    assert "".join(piece for piece, _ in pieces) == text
    assert [label for _, label in pieces if label] == labels


@pytest.mark.parametrize(
    ("markup", "linked"),
    [
        ("<p>By Lemma 5</p>", '<p>By <a class="statement" href="#lemma-5">Lemma 5</a></p>'),
        ('<p title="Lemma 5">', None),
        ('<a href="#x"><b>Lemma 5</b></a>', None),
        ("<summary>Lemma 5</summary>", None),
        ("<svg><text>Lemma 5</text></svg>", None),
        ('<svg><a href="../a/b.ipynb#c"></a></svg>', '<svg><a href="../a/b.html#c"></a></svg>'),
        ('<a href="https://example.org/b.md">b</a>', None),
    ],
)
def test_an_html_output_is_linked_only_where_a_link_may_stand(markup, linked):
    assert link_markup(markup, lambda label: f"#{label}") == (linked or markup)
