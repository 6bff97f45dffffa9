"""A student's Markdown, mathematics and outputs as HTML in which nothing can run or be fetched."""

import base64
import html
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt

from olp_course._notebook import Cell

_LONGEST_TEXT = 20_000  # characters of code or of output
_LONGEST_PROSE = 100_000
_LONGEST_ADDRESS = 200
_MOST_OUTPUTS = 30
_LARGEST_IMAGE = 8_000_000  # bytes
_IMAGES = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".webp": "image/webp",
    ".svg": "image/svg+xml",  # in <img>, SVG runs no script
}
_IMAGE_TAG = re.compile(r"""<img\b[^<>]*?\bsrc=["']([^"'<>]+)["'][^<>]*>""")
# A terminal's colours, and a line that the next overwrites, as a progress bar does.
_TERMINAL_CODES = re.compile(r"\x1b\[[\d;]*\w|(?m:^.*\r(?!\n))")
_MATH_TAGS = re.compile(
    "math|m(i|n|o|s|text|space|row|frac|sqrt|root|style|padded|phantom|enclose"
    "|sub|sup|subsup|under|over|underover|table|tr|td)"
)
_MATH_ATTRIBUTES = re.compile(
    "display(style)?|mathvariant|stretchy|fence|form|accent(under)?|movablelimits|largeop"
    "|linethickness|columnalign|scriptlevel|notation"
)
_SPACING = re.compile(r"(width|m(in|ax)size|[lr]space)=\d(\.\d+)?em")  # no negative, and no huge
_BRACKETS = ("(", ")", "[", "]", "|")
_CODE_OR_FORMULA = re.compile(
    r"""
    (?P<code>
        (?P<ticks>```+) .*? (?P=ticks)
      | `[^`\n]+`
      | \\\$                                          # an escaped dollar begins no formula
    )
    | (?P<block>
        \$\$ .+? \$\$
      | \\\\?\[ .+? \\\]                              # Jupyter wants the backslash doubled
      | \\begin\{(?P<kind>[a-z*]+)\} .+? \\end\{(?P=kind)\}
    )
    | (?P<inline>
        \$ ( \\. | [^\\$\n] | \n(?!\s*\n) )+ \$       # within one paragraph
      | \\\\?\( [^\n]+? \\\)
    )
    """,
    re.DOTALL | re.VERBOSE,
)
_DELIMITERS = re.compile(r"\A(\$\$?|\\\\?[(\[])|(\$\$?|\\\\?[)\]])\Z")
_ALIGNED = re.compile(r"(?<=\{)(aligned|align|eqnarray|split|gathered|gather)\*?(?=\})")
_EQUATION = re.compile(r"\\(begin|end)\{equation\*?\}")
# While Markdown is parsed, a formula's place is held by its number between two of these.
_FENCE = "\ue000"  # a character of no script
_PLACEHOLDER = re.compile(rf"{_FENCE}(\d+){_FENCE}")


def markdown(source: str, images: Mapping[str, str] = {}) -> str:
    """Raw HTML is shown as text, and a link as its address. `images` are data URIs by name."""
    formulas: dict[str, re.Match[str]] = {}

    def lift(match: re.Match[str]) -> str:
        if match["code"]:
            return match["code"]
        number = str(len(formulas))
        formulas[number] = match
        return f"{_FENCE}{number}{_FENCE}"

    def put_back(placeholder: re.Match[str]) -> str:
        formula = formulas.get(placeholder[1])
        if formula is None:  # the student has spelled out a placeholder
            return placeholder[0]
        return html.escape(formula[0])

    # As in Jupyter, formulas are lifted out first, or a line such as `+ 1` would start a list.
    source = _CODE_OR_FORMULA.sub(lift, source.replace(_FENCE, ""))
    source = _IMAGE_TAG.sub(r"![](<\1>)", source)
    page = _PARSER.render(source, {"images": images, "formulas": formulas})
    return _PLACEHOLDER.sub(put_back, page)  # those that turned out to be inside code


def cell(cell: Cell, files: Mapping[str, Path], rerun: list[dict[str, Any]]) -> str:
    """A cell with its stored outputs or, if it has none, those of the grader's run."""
    if not cell.is_code:
        return markdown(_cut(cell.source, _LONGEST_PROSE), _images_of(cell, files))
    parts = [f"<details open><summary>Code</summary>{_plain(cell.source)}</details>"]
    outputs = cell.stored.get("outputs")
    if not (outputs and isinstance(outputs, list)):
        outputs = rerun
        if rerun:
            parts.append(remark("No output was saved. This is from the grader's run."))
    parts += map(_output, outputs[:_MOST_OUTPUTS])
    if len(outputs) > _MOST_OUTPUTS:
        parts.append(remark(f"{len(outputs) - _MOST_OUTPUTS} more outputs are left out."))
    return "\n".join(parts)


def _images_of(cell: Cell, files: Mapping[str, Path]) -> dict[str, str]:
    """The data URI of each file that a cell names, and of each of its attachments."""
    images = {name: picture(path) for name, path in files.items() if name in cell.source}
    with suppress(AttributeError, TypeError):  # the attachments are damaged
        for name, data in cell.stored.get("attachments", {}).items():
            images[f"attachment:{name}"] = _image_uri(data)
    return images


def remark(text: str) -> str:
    return f'<p class="remark">{html.escape(text)}</p>'


def picture(path: Path) -> str:
    """The data URI of an image file, or nothing."""
    kind = _IMAGES.get(path.suffix.lower())
    if kind is None or path.stat().st_size > _LARGEST_IMAGE:
        return ""
    return f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"


def image(uri: str, alt: str) -> str:
    return f'<img src="{html.escape(uri)}" alt="{html.escape(alt)}">'


def _output(output: Any) -> str:
    try:
        return _well_formed_output(output)
    except (AttributeError, KeyError, TypeError):
        return remark("An output is damaged.")


def _well_formed_output(output: dict[str, Any]) -> str:
    data = output.get("data", {})
    if uri := _image_uri(data):
        return image(uri, "A figure")
    if text := data.get("text/markdown") or data.get("text/latex"):
        return markdown(_cut("".join(text), _LONGEST_TEXT))
    if "ename" in output:
        return _plain(f"{output['ename']}: {output['evalue']}")
    text = "".join(output.get("text") or data.get("text/plain", ""))
    if not text and data:
        return remark("An interactive output is left out: open the notebook to see it.")
    return _plain(_TERMINAL_CODES.sub("", text))


def _image_uri(data: Mapping[str, Any]) -> str:
    """The data URI of the image in an output or an attachment, or nothing."""
    for kind in _IMAGES.values():
        if text := "".join(data.get(kind, "")):
            if text.lstrip().startswith("<"):  # a notebook stores SVG as it is, and not in base64
                text = base64.b64encode(text.encode(errors="replace")).decode()
            return f"data:{kind};base64,{''.join(text.split())}"
    return ""


def _plain(text: str) -> str:
    return f"<pre>{html.escape(_cut(text, _LONGEST_TEXT))}</pre>"


def _cut(text: str, longest: int) -> str:
    if len(text) <= longest:
        return text
    return f"{text[:longest]}\n\n[The rest is cut.]"


def _math(latex: str, display: str) -> str:
    # The converter lays out only the environments that LaTeX allows outside a formula.
    simplified = _ALIGNED.sub("align*", latex)
    simplified = _EQUATION.sub("", simplified)
    try:
        return _mathml(convert_to_element(simplified, display=display))
    except Exception:  # it has a dozen errors of its own, with no common parent
        return f"<code>{html.escape(latex)}</code>"


def _mathml(node: Element) -> str:
    """Write out only what is known to be inert: `\\href` and `\\style` become attributes."""
    tag = node.tag if _MATH_TAGS.fullmatch(node.tag) else "mrow"
    attributes = "".join(
        f' {key}="{html.escape(value)}"'
        for key, value in node.attrib.items()
        if _MATH_ATTRIBUTES.fullmatch(key) or _SPACING.fullmatch(f"{key}={value}")
    )
    text = html.escape(html.unescape(node.text or ""))
    is_sized = {"fence", "stretchy", "minsize"} & node.attrib.keys()
    if tag == "mo" and text in _BRACKETS and not is_sized:
        attributes += ' stretchy="false"'  # as in LaTeX, only \left and \right grow
    return f"<{tag}{attributes}>{text}{''.join(map(_mathml, node))}</{tag}>"


def _image_rule(renderer: Any, tokens: Any, index: int, options: Any, env: Any) -> str:
    token = tokens[index]
    address = unquote(token.attrs["src"]).removeprefix("./")
    if address.startswith("data:image/"):
        return image(address, token.content)
    if uri := env["images"].get(address):
        return image(uri, token.content)
    return f"<em>[picture not handed in: {html.escape(address[:_LONGEST_ADDRESS])}]</em>"


def _text_rule(renderer: Any, tokens: Any, index: int, options: Any, env: Any) -> str:
    def formula(placeholder: re.Match[str]) -> str:
        match = env["formulas"].get(placeholder[1])
        if match is None:  # the student has spelled out a placeholder
            return ""
        return _math(_DELIMITERS.sub("", match[0]), "block" if match["block"] else "inline")

    return _PLACEHOLDER.sub(formula, html.escape(tokens[index].content))


_PARSER = MarkdownIt("js-default").disable(["link", "autolink", "reference"])
_PARSER.add_render_rule("image", _image_rule)
_PARSER.add_render_rule("text", _text_rule)
