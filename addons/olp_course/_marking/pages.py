"""The page on which a marker reads everyone's answer to one written question.

All that a student wrote is escaped. The policy in page.html is a second guard, and keeps the page
off the network.
"""

from collections.abc import Iterable, Iterator, Mapping
from html import escape
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any, NamedTuple
from urllib.parse import quote

from olp_course._assignment import Question
from olp_course._marking import render
from olp_course._marking.answers import Answer, enclosures
from olp_course._marking.record import Record, changed_flag, items
from olp_course._names import file_names

_MOST_ENCLOSURES = 20
# A browser runs nothing in these. A copy of any other file is given the ending .txt.
_DOCUMENTS = (".pdf", ".docx", ".doc", ".odt", ".rtf", ".pages", ".txt", ".md", ".tex", ".xlsx")
_PICTURES = (".png", ".jpg", ".jpeg", ".heic", ".tif", ".tiff", ".bmp", ".gif", ".webp")
_INERT = (*_DOCUMENTS, *_PICTURES, ".zip")


class Section(NamedTuple):
    """One student's part of a page."""

    student: str
    warning: str  # for the marker, or nothing
    answer: str  # as HTML


def question_pages(record: Record) -> dict[str, bytes]:
    """The page of each written question, by its path in the folder."""
    questions = record.assignment.written
    names = file_names(question.name for question in questions)
    found = {}
    for name, question in zip(names, questions, strict=True):
        html = page(record.assignment.name, question, _sections(record, question))
        found[f"written/{name}.html"] = html.encode(errors="replace")
    return found


def page(assignment: str, question: Question, sections: Iterable[Section]) -> str:
    asked = render.markdown(question.prompt)
    if question.model:
        asked += _folded("Model answer", render.markdown(question.model))
    template = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    return Template(template).substitute(
        title=escape(f"{assignment}: {question.name}"),
        name=escape(question.name),
        points=f"{question.points:g}",
        question=asked,
        answers="\n".join(_section_html(*section) for section in sections),
    )


def answer_html(
    answer: Answer,
    files: Mapping[str, Path],
    rerun: Mapping[str, list[dict[str, Any]]],
    links: Mapping[str, str] = {},
) -> str:
    """An answer's cells, and the `files` beside it. `rerun` has the outputs of the grader's run."""
    cells = "\n".join(render.cell(cell, files, rerun.get(cell.name, [])) for cell in answer.cells)
    if answer.doubt:
        body = _warning(answer.doubt) + _folded("Where the answer may be", cells)
    elif answer.is_blank:
        body = render.remark("Blank: nothing was written under this question.")
    else:
        body = cells
    return "\n".join([body, *enclosed_html(files, links, already_shown=body)])


def link_addresses(key: str, files: Mapping[str, Path]) -> dict[str, str]:
    """The address of a copy of each of a student's files that the page cannot show itself."""
    names = [name for name in _first_enclosures(files) if not render.picture(files[name])]
    addresses = {}
    for name, copy in zip(names, file_names(names), strict=True):
        ending = "" if copy.lower().endswith(_INERT) else ".txt"
        addresses[name] = f"files/{key}/{copy}{ending}"
    return addresses


def enclosed_html(
    files: Mapping[str, Path], links: Mapping[str, str], already_shown: str = ""
) -> Iterator[str]:
    """The other files that were handed in: a picture is shown, and anything else is linked."""
    for name in _first_enclosures(files):
        picture = render.picture(files[name])
        if picture and picture not in already_shown:
            yield _folded(f"Also handed in: {name}", render.image(picture, name))
        elif name in links:
            link = f'<a href="{quote(links[name])}">{escape(name)}</a>'
            yield f'<p class="remark">Also handed in: {link}</p>'


def _first_enclosures(files: Mapping[str, Path]) -> list[str]:
    return enclosures(files)[:_MOST_ENCLOSURES]


def _sections(record: Record, question: Question) -> Iterator[Section]:
    for key, row in record.rows.items():
        answer = record.students[key].answers.get(question.name)
        if not answer:
            continue
        warning = ""
        if changed_flag(question.name) in items(row.get("recheck", "")):
            warning = f"This answer has changed since it was given {row[question.name]}."
        yield Section(row["student"], warning, answer)


def _section_html(student: str, warning: str, answer: str) -> str:
    heading = f"<h2>{escape(student)}</h2>"
    if warning:
        heading += _warning(warning)
    return f'<section>{heading}<div class="answer">{answer}</div></section>'


def _warning(text: str) -> str:
    return f'<p class="flag">{escape(text)}</p>'


def _folded(summary: str, html: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>{html}</details>"
