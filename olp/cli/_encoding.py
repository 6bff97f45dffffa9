"""Spell out the signs that the output's encoding lacks: a pipe on Windows has neither ε nor ≤."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

_SIGNS = {
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "−": "-",
    "–": "-",
    "±": "+/-",
    "×": "x",
    "√": "sqrt ",
    "∞": "inf",
    "→": "->",
    "…": "...",
    "⌈": "ceil(",
    "⌉": ")",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
}


@contextmanager
def signs_spelt_out() -> Iterator[None]:
    """Within the block, standard output and standard error spell what they cannot encode."""
    codecs.register_error("olp.spell", _spell)
    with ExitStack() as afterwards:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                afterwards.callback(_restore, stream, stream.errors)
                stream.reconfigure(errors="olp.spell")
        yield


def as_printed(text: str) -> str:
    """The text as standard output will show it. A table needs that to line up its columns."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, sys.stdout.errors or "strict").decode(encoding)


def _restore(stream: io.TextIOWrapper, errors: str | None) -> None:
    with suppress(OSError):  # it flushes first, perhaps into a closed pipe
        stream.reconfigure(errors=errors)


def _spell(error: UnicodeError) -> tuple[str, int]:
    """The codec's error handler: the text for one character, and where to go on."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    plain = unicodedata.normalize("NFKD", character)[0]  # without its accent, or not raised
    if character in _SIGNS:
        plain = _SIGNS[character]
    elif name.startswith("GREEK SMALL LETTER"):
        letter = name.split()[3].lower()
        plain = letter.replace("epsilon", "eps")
    elif name.startswith("SUPERSCRIPT") and plain.isascii():
        plain = f"^{plain}"
    return plain.encode("ascii", "backslashreplace").decode(), error.start + 1
