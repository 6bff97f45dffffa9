"""The page on which a marker reads everyone's answer to one written question."""

from collections.abc import Iterable, Iterator, Mapping
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from olp_course._assignment import Question
from olp_course._marking import render
from olp_course._marking.answers import Answer, enclosures
from olp_course._names import file_names

_MOST_ENCLOSURES = 20
_DOCUMENTS = (
    *(".pdf", ".docx", ".doc", ".odt", ".rtf", ".pages", ".txt", ".md", ".tex", ".xlsx", ".zip"),
    *(".png", ".jpg", ".jpeg", ".heic", ".tif", ".tiff", ".bmp", ".gif", ".webp"),
)
# Everything is escaped already. The policy is a second guard, and keeps the page off the network.
_PAGE = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; margin: 0; color: #1a1a1a; background: #fff }}
aside, main {{ padding: 0 1.5rem 1.5rem; box-sizing: border-box; overflow-wrap: anywhere }}
aside {{ background: #f4f6f8; font-size: 15px }}
@media screen and (min-width: 60rem) {{
  aside {{ position: fixed; top: 0; width: 36%; height: 100vh; overflow: auto }}
  main {{ margin-left: 36%; max-width: 52rem }}
}}
h1, h2, h3, .answer :is(h1, h2, h3) {{ font-size: 1.1rem }}
section > h2 {{ border-top: 3px solid #0b5c8a; padding-top: .5rem; color: #0b5c8a }}
.answer {{ overflow: auto; contain: paint }}
.remark {{ color: #595959; font-style: italic }}
.flag {{ background: #fff0c2; padding: .4rem .6rem }}
pre {{ background: #f4f6f8; padding: .6rem; font-size: 13px; max-height: 24rem; overflow: auto }}
summary {{ cursor: pointer; color: #595959 }}
img {{ max-width: 100%; max-height: 36rem }}
table {{ border-collapse: collapse; overflow-wrap: normal }}
th, td {{ border-bottom: 1px solid #ccc; padding: .25rem .5rem; text-align: left }}
math {{ font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math",
  "DejaVu Math TeX Gyre", math }}
math[display=block] {{ margin: .6rem 0 }}
mtd[columnalign=left] {{ text-align: left; padding-left: 0 }}
mtd[columnalign=right] {{ text-align: -webkit-right; padding-right: 0 }}
</style>
<aside><h1>{title}</h1>
<p>Type each mark, out of {points:g}, in the column <code>{name}</code> of grades.csv, and any
comment in <code>{name} comment</code>.</p>
{question}</aside>
<main>{answers}</main>
</html>
"""


def answer_html(
    answer: Answer,
    files: Mapping[str, Path],
    rerun: Mapping[str, list[dict[str, Any]]],
    links: Mapping[str, str] = {},
) -> str:
    parts = [render.cell(cell, files, rerun.get(cell.name, [])) for cell in answer.cells]
    if answer.doubt:
        folded = "<details><summary>Where the answer may be</summary>{}</details>"
        parts = [f'<p class="flag">{escape(answer.doubt)}</p>' + folded.format("\n".join(parts))]
    parts = parts or [render.remark("Blank: nothing was written under this question.")]
    return "\n".join([*parts, *enclosed_html(files, links, "".join(parts))])


def links(student: str, files: Mapping[str, Path]) -> dict[str, str]:
    """Where a copy of each enclosed file goes, from the page. One that could run becomes text."""
    names = [n for n in enclosures(files)[:_MOST_ENCLOSURES] if not render.picture(files[n])]
    safe = [n if n.lower().endswith(_DOCUMENTS) else f"{n}.txt" for n in file_names(names)]
    return {name: f"files/{student}/{copy}" for name, copy in zip(names, safe, strict=True)}


def enclosed_html(
    files: Mapping[str, Path], links: Mapping[str, str], shown: str = ""
) -> Iterator[str]:
    """The other files that were handed in, but for pictures that are `shown` already."""
    for name in enclosures(files)[:_MOST_ENCLOSURES]:
        if uri := render.picture(files[name]):
            summary = f"<summary>Also handed in: {escape(name)}</summary>"
            yield f"<details>{summary}{render.image(uri, name)}</details>" * (uri not in shown)
        elif name in links:
            link = f'<a href="{quote(links[name])}">{escape(name)}</a>'
            yield f'<p class="remark">Also handed in: {link}</p>'


def page(assignment: str, question: Question, answers: Iterable[tuple[str, str, str]]) -> str:
    """Each answer is a student, a warning for the marker if there is one, and its HTML."""
    asked = render.markdown(question.prompt)
    if question.model:
        model = render.markdown(question.model)
        asked += f"<details><summary>Model answer</summary>{model}</details>"
    sections = "\n".join(
        f"<section><h2>{escape(student)}</h2>"
        + (f'<p class="flag">{escape(warning)}</p>' if warning else "")
        + f'<div class="answer">{body}</div></section>'
        for student, warning, body in answers
    )
    name, title = escape(question.name), escape(f"{assignment}: {question.name}")
    return _PAGE.format(
        title=title, name=name, points=question.points, question=asked, answers=sections
    )
