"""Searching what is published for the masters' solutions, hidden tests and quizzes."""

import functools
import html
import json
import re

import nbformat

from tests.classroom.kit import MASTERS, NAMES, QUIZZES


def squeezed(text):
    return re.sub(r"\s+", "", text)


def sources(notebook):
    return "\n".join("".join(cell["source"]) for cell in json.loads(notebook)["cells"])


@functools.cache
def secrets(name):
    """The masters' answers, hidden tests and quizzes, in pieces too long to recur by chance."""
    cells = nbformat.read(MASTERS / f"{name}.ipynb", 4).cells
    pieces = []
    for before, cell in zip(cells, cells[1:], strict=False):
        if cell.cell_type == "markdown" and before.source == "# BEGIN SOLUTION":
            pieces += re.findall(r"[A-Za-z ,]{70,}", cell.source)
        elif cell.source.startswith("# HIDDEN"):
            pieces += [re.search(r"def (\w+)", cell.source)[1], "default_rng([COURSE_SEED"]
        elif cell.cell_type == "code":
            for block in re.findall(r"(?s)# BEGIN SOLUTION.*?\n(.*?)# END SOLUTION", cell.source):
                lines = block.splitlines()
                pairs = map("".join, zip(lines, lines[1:], strict=False))
                pieces += [block, *(pair for pair in pairs if len(squeezed(pair)) > 80)]
    for quiz in QUIZZES.glob(f"{name}*.md"):
        text = quiz.read_text(encoding="utf-8")
        pieces += [text.partition("\n")[0].lstrip("# "), *re.findall(r"[A-Za-z ,]{70,}", text)]
    return {squeezed(piece) for piece in pieces}


def leaks(text):
    text = squeezed(text)
    return [piece for name in NAMES for piece in secrets(name) if piece in text]


def leaks_in_folder(folder):
    """Search a built site: its pages, with and without their markup, and its downloads."""
    texts = []
    for path in folder.rglob("*"):
        if path.suffix in (".html", ".ipynb", ".md", ".txt", ".py") or "searchindex" in path.name:
            text = path.read_text(encoding="utf-8", errors="replace")
            texts += [text, html.unescape(re.sub(r"<[^>]*>", "", text))]
            if path.suffix == ".ipynb":
                texts.append(sources(text))
    return leaks("".join(texts))
