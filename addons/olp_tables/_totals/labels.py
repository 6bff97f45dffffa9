"""Recognise the cells that call their row a total, an average or another such figure."""

import re
import string
from enum import IntEnum
from typing import NamedTuple

from olp_tables._files.sheet import fold
from olp_tables._words import ALSO_NAMES, FIGURES, MONTHS, QUALIFIERS

_MONTH_WORDS = {*" ".join(MONTHS).split(), *(month[:3] for month in MONTHS)}
_NON_LETTERS = str.maketrans(dict.fromkeys(string.punctuation + string.digits, " "))
# Chinese and Japanese put no spaces between words.
_UNSPACED_WORD = re.compile("|".join(word for word in FIGURES if word >= "\u3000"))
# What follows this only says what the figure is of, as in "Total: search campaigns".
_EXPLANATION = re.compile("(?<=.)[:(]| for | of ")


class Form(IntEnum):
    """How a cell holds its word, from the least sure to the most."""

    FIRST_WORD = 1  # "Total Wine", but also "Total Nord"
    LAST_WORD = 2  # "North Total"
    ALSO_A_NAME = 3  # "Max"
    WHOLE_CELL = 4  # "Total", "Week 2 subtotal"


class Label(NamedTuple):
    """A word such as "total", and how a cell holds it."""

    form: Form
    word: str

    @property
    def figure(self) -> str:
        """What the word stands for, such as "sum" or "mean"."""
        return FIGURES[self.word]


def words_of(text: str) -> list[str]:
    """The words of the text in lower case, without digits or punctuation."""
    text = text.casefold()
    if not text.isascii():
        text = _UNSPACED_WORD.sub(r" \g<0> ", text)
    return text.translate(_NON_LETTERS).split()


def may_hold_label(text: str) -> bool:
    """A quick test, which can be given many cells joined together."""
    return not FIGURES.keys().isdisjoint(words_of(text))


def label_of(cell: str, header_words: frozenset[str] = frozenset()) -> Label | None:
    """The label in a cell, if any. Under a column `price`, "Total price" is a whole label.

    >>> [label_of(cell).form.name for cell in ["Week 1 Total", "Max", "North Total"]]
    ['WHOLE_CELL', 'ALSO_A_NAME', 'LAST_WORD']
    >>> label_of("Birch Media"), label_of("Max Weber")
    (None, None)
    """
    text = _EXPLANATION.split(fold(cell))[0]
    words = words_of(text)
    known = [word for word in words if word in FIGURES]
    if not known:
        return None
    word = next((word for word in known if FIGURES[word] == "sum"), known[0])  # Birch Media Total

    other_words = set(words) - {word} - QUALIFIERS - _MONTH_WORDS - header_words
    # "Total 3" may be a product's name, but "Total 2026" is not.
    numbered = len(words) == 1 and re.search(r"\d", text) and not re.search(r"20\d\d", text)
    if not other_words and not numbered:
        return Label(Form.ALSO_A_NAME if word in ALSO_NAMES else Form.WHOLE_CELL, word)
    if FIGURES[word] != "sum":
        return None
    if word == words[-1]:
        return Label(Form.LAST_WORD, word)
    if word == words[0]:
        return Label(Form.FIRST_WORD, word)
    return None
