"""A lecture's source: Markdown, with a heading for each slide, and lines that start with @.

The teaching page lists them.
"""

import re
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path
from textwrap import indent

from tools.contents import site_address
from tools.execute import BuildFailed
from tools.slides.chapters import Chapters, rendered, rendered_inline

_START_OF_SLIDE = re.compile(r"^(?=##? .)", re.MULTILINE)  # The place just before a heading.
_FENCED_CODE = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)
_NOTES = re.compile(r"^@notes (\d+(?:\.5)?) *$", re.MULTILINE)
_REUSE = re.compile(r"\s*@reuse (\S+)\s*")
_COLUMN = re.compile(r"^@column *$", re.MULTILINE)
_PAUSE = re.compile(r"^@pause *$", re.MULTILINE)
_PAUSE_IN_A_LINE = re.compile(r" @pause (.+)")
_COMMAND_OR_CHOICES = re.compile(r"^(@.+|(?:- \[[ x]\] .+\n)+)", re.MULTILINE)
_RIGHT = "- [x] "
_WRONG = "- [ ] "


@dataclass(frozen=True)
class Slide:
    """One slide as it was written. Its `body` and `notes` are Markdown."""

    deck: str
    opens_the_deck: bool
    title: str
    body: str
    minutes: float
    notes: str

    @property
    def is_question(self) -> bool:
        """Whether it has choices for a show of hands."""
        return _RIGHT in self.body


def read(path: Path) -> list[Slide]:
    """Read a deck.

    Parameters
    ----------
    path
        Its Markdown file. The decks that it reuses lie in the same folder.

    Returns
    -------
    list of Slide
        In order, with each ``@reuse`` replaced by the slide that it names.

    Raises
    ------
    BuildFailed
        If the deck does not start with a heading, or a slide has no minutes, or reuses one that is
        not there.
    """
    return [_with_reuse_filled(slide, path) for slide in _as_written(path)]


def _as_written(path: Path) -> list[Slide]:
    text = path.read_text(encoding="utf-8-sig")  # An editor may have put a byte-order mark first.
    # Markdown ignores this indent, and it keeps a comment or a decorator from being read as ours.
    text = _FENCED_CODE.sub(lambda code: indent(code[0], " "), text)
    before, *sources = _START_OF_SLIDE.split(text)
    if before.strip() or not sources:
        raise BuildFailed(f"{path.name}: a deck starts with a heading, such as `# Title`")
    return [_slide(source, path.name) for source in sources]


def _slide(source: str, deck: str) -> Slide:
    heading, _, text = source.partition("\n")
    hashes, _, title = heading.partition(" ")
    if len(_NOTES.findall(text)) != 1:
        raise BuildFailed(f"{deck}, {title!r}: a slide needs one line `@notes MINUTES`")
    body, minutes, notes = _NOTES.split(text)
    opens_the_deck = hashes == "#"
    return Slide(deck, opens_the_deck, title, body, float(minutes), notes.strip())


def _with_reuse_filled(slide: Slide, path: Path, visited: tuple[Path, ...] = ()) -> Slide:
    """If a slide says ``@reuse``, give it its namesake's body, and those notes if it has none.

    The namesake may reuse a third slide in turn. ``visited`` holds the decks on the way so far.
    """
    reuse = _REUSE.fullmatch(slide.body)
    if not reuse:
        return slide
    if path in visited:
        raise BuildFailed(f"{slide.deck}, {slide.title!r}: `@reuse` leads back to this slide")
    other = path.with_stem(reuse[1])
    original = _with_reuse_filled(_namesake(slide, other), other, (*visited, path))
    return replace(slide, body=original.body, notes=slide.notes or original.notes)


def _namesake(slide: Slide, other: Path) -> Slide:
    """The slide of the same title in another deck."""
    if other.exists():
        for candidate in _as_written(other):
            if candidate.title == slide.title:
                return candidate
    raise BuildFailed(f"{slide.deck}: {other.name} has no slide {slide.title!r}")


def markup(slide: Slide, start: float, chapters: Chapters) -> str:
    """Write a slide as HTML.

    Parameters
    ----------
    slide
        What to write.
    start
        The minute of the lecture at which it comes, for the speaker's notes.
    chapters
        Where its boxes, formulas and outputs come from.

    Returns
    -------
    str
        A ``<section>`` for reveal.js.

    Raises
    ------
    BuildFailed
        If a line that starts with @ cannot be read, or names something that is not there.
    """
    try:
        columns = "".join(_column(text, chapters) for text in _COLUMN.split(slide.body))
    except BuildFailed as error:
        raise BuildFailed(f"{slide.deck}, {slide.title!r}: {error}") from None
    heading = "h1" if slide.opens_the_deck else "h2"
    timing = f"Minutes {start:g} to {start + slide.minutes:g}."
    return (
        f'<section data-timing="{60 * slide.minutes:.0f}">'
        f"<{heading}>{rendered_inline(slide.title)}</{heading}>"
        f'<div class="columns">{columns}</div>'
        f'<aside class="notes"><p><b>{timing}</b></p>{rendered(slide.notes)}</aside></section>'
    )


def _column(text: str, chapters: Chapters) -> str:
    """What follows a pause is a fragment, which reveal.js holds back for a key press."""
    first, *later = [_step(step, chapters) for step in _PAUSE.split(text)]
    fragments = "".join(f'<div class="fragment">{step}</div>' for step in later)
    return f"<div>{first}{fragments}</div>"


def _step(text: str, chapters: Chapters) -> str:
    """The HTML of what appears at one key press: commands, choices and plain Markdown."""
    html = ""
    for piece in _COMMAND_OR_CHOICES.split(text + "\n"):
        if piece.startswith("@"):
            html += _command(piece, chapters)
        elif piece.startswith((_RIGHT, _WRONG)):
            html += _choices(piece)
        else:
            html += rendered(_PAUSE_IN_A_LINE.sub(r' <span class="fragment">\1</span>', piece))
    return html


def _choices(text: str) -> str:
    """The right choice is a "custom" fragment: it is always shown, and a key press ticks it."""
    items = ""
    for line in text.splitlines():
        tag = '<li class="fragment custom right">' if line.startswith(_RIGHT) else "<li>"
        _, _, choice = line.partition("] ")
        items += f"{tag}{rendered_inline(choice)}</li>"
    return f'<ol class="choices">{items}</ol>'


def _command(line: str, chapters: Chapters) -> str:
    match line.strip().split(maxsplit=2):
        case ["@box", chapter, name]:
            return chapters.box(chapter, name)
        case ["@show", chapter, cell]:
            return chapters.output(chapter, cell)
        case ["@formula", step]:
            return chapters.formula(step)
        case ["@address"]:
            return _address_of_the_game()
    raise BuildFailed(f"cannot read the line {line!r}")


def _address_of_the_game() -> str:
    """A link whose words a student can type. `deck.js` fills in one that is not known yet."""
    if site := site_address():
        classes = "address"
        words = site.partition("://")[2] + "play"
    else:
        classes = "address unknown"
        words = "this copy of the book (publish it to get an address)"
    link = f'<a class="{classes}" href="../play/index.html" target="_blank">{escape(words)}</a>'
    return f"<p>Play at {link}</p>"
