"""Gather every box and named equation into one script, from which previews.js shows them.

It is a script because a page that is opened from disk may not fetch another page.
"""

import copy
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from sphinx.application import Sphinx

# For the address that a link may lead to, what is there: each box's or equation's kind and name,
# its HTML (under "box"), and the heading and the chapter that it stands under.
Previews = dict[str, list[dict[str, str]]]

_NOT_PREVIEWED = ".headerlink, .section-number, .algebra-mark, .box-links, .formal"


def previews_in(body: str, page: str) -> Previews:
    """A page's boxes and named equations.

    Each is listed under the address of its section, and under its own address if it has one.
    """
    found: Previews = {}
    if not any(f'<div class="{kind}' in body for kind in ("theorem", "algorithm", "math")):
        return found  # Parsing is slow, and this page has nothing to find.
    soup = BeautifulSoup(body, "html.parser")
    for unwanted in soup.select(_NOT_PREVIEWED):
        unwanted.decompose()
    title: Any = soup.find("h1")
    for element, entry in [*_boxes(soup), *_named_equations(soup)]:
        section: Any = element.find_parent("section")
        heading = section.find(["h1", "h2", "h3", "h4", "h5"])
        entry["heading"] = _without_links(heading).decode_contents()
        entry["chapter"] = title.text
        for target in (section, element):
            if target.has_attr("id"):
                found.setdefault(f"{page}.html#{target['id']}", []).append(entry)
    return found


def _boxes(soup: BeautifulSoup) -> Iterator[tuple[Tag, dict[str, str]]]:
    """A box is named by the bold words that it starts with, if there are any."""
    for box in soup.select("section div.theorem, section div.algorithm"):
        lead = box.select_one("p:first-child > strong:first-child")
        name = lead.text.strip(" .").lower() if lead else ""
        yield box, {"kind": "box", "name": name, "box": str(_without_links(box))}


def _named_equations(soup: BeautifulSoup) -> Iterator[tuple[Tag, dict[str, str]]]:
    """A displayed formula is named by the last bold words of the paragraph before it."""
    for formula in soup.select("section > p + :is(div.math, div.checked)"):
        paragraph: Any = formula.find_previous_sibling("p")
        bold = paragraph.select("strong")
        if not bold or bold[-1].text.endswith("."):  # "Proof." is no name.
            continue
        content = f"{_without_links(paragraph)}{_without_links(formula)}"
        box = f'<div class="equation">{content}</div>'
        yield formula, {"kind": "equation", "name": bold[-1].text.lower(), "box": box}


def _without_links(element: Tag) -> Tag:
    """A copy with no links and no ids, which would be wrong on another page."""
    element = copy.copy(element)
    for link in element.select("a"):
        link.unwrap()
    for named in [element, *element.select("[id]")]:
        named.attrs.pop("id", None)
    return element


def setup(app: Sphinx) -> dict[str, Any]:
    previews: Previews = {}

    def gather(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
        previews.update(previews_in(context.get("body", ""), page))

    def write(app: Sphinx, error: Exception | None) -> None:
        if not error and app.builder.format == "html":
            script = f"window.olpBoxes = {json.dumps(previews)};\n"
            Path(app.outdir, "_static", "boxes.js").write_text(script, encoding="utf-8")

    app.add_js_file("boxes.js", loading_method="defer")
    app.connect("html-page-context", gather, priority=600)  # After the folds are styled.
    app.connect("build-finished", write)
    return {"parallel_read_safe": True, "parallel_write_safe": False}
