"""What a row's text and its numbers say for its being a total, or another such figure."""

import re
import string

import numpy as np

from olp._support.arguments import Floats
from olp_tables._files.sheet import fold
from olp_tables._words import ALSO_NAMES, MEANS, MONTHS, OTHER_FIGURES, QUALIFIERS, SUMS

MANY = 5  # rows, or different rewards, among which a sum is no everyday coincidence
ROUNDING = 1e-3  # a total may be of numbers with more decimals than the file shows

_KINDS = {word: word.removesuffix("imum") for word in OTHER_FIGURES.split()}
_KINDS |= dict.fromkeys(MEANS.split(), "mean") | dict.fromkeys(SUMS.split(), "sum")
_FIGURES = {kind: getattr(np, kind) for kind in ["sum", "mean", "min", "max", "median"]}
_QUALIFIERS = {*QUALIFIERS.split(), *" ".join(MONTHS).split(), *(month[:3] for month in MONTHS)}
_SPACES = str.maketrans(dict.fromkeys(string.punctuation + string.digits, " "))
_UNSPACED = re.compile("|".join(word for word in _KINDS if word >= "\u3000"))

# A row's mark is its place in this list: none, no text at all, a word in a name, or a bare label.
_MARKS = [("", False), ("", False), *((word, bare) for bare in (False, True) for word in _KINDS)]
_MARKS.append(("summa", True))  # last, a row with no date: it weighs as a label that may be a name
BLANK, DATELESS = 1, len(_MARKS) - 1
KIND = np.array([_KINDS.get(word, "") for word, _ in _MARKS])
BARE = np.array([bare for _, bare in _MARKS])
TRUSTED = BARE & [word not in ALSO_NAMES.split() for word, _ in _MARKS]
WEIGHT = np.select([TRUSTED, BARE, np.arange(len(_MARKS)) == BLANK], [1000.0, 30, 10], 1)


def words_of(text: str) -> list[str]:
    text = text.casefold()
    return (text if text.isascii() else _UNSPACED.sub(r" \g<0> ", text)).translate(_SPACES).split()


def may_be_marked(text: str) -> bool:
    """A quick look at many cells at once."""
    return not _KINDS.keys().isdisjoint(words_of(text))


def mark_of(label: str, titles: set[str]) -> int:
    """The mark that a cell gives its row, in a table with these words in its header.

    >>> [_MARKS[mark_of(label, set())] for label in ["Week 1 Total", "Birch Media", "Max Weber"]]
    [('total', True), ('media', False), ('', False)]
    """
    if not may_be_marked(label):
        return 0
    text = re.split("(?<=.)[:(]| for | of ", fold(label))[0]
    words = words_of(text)
    if not (own := [word for word in words if word in _KINDS]):
        return 0
    numbered = len(words) == 1 and re.search(r"\d", text) and not re.search(r"20\d\d", text)
    bare = not numbered and not set(words) - _QUALIFIERS - titles - {own[0]}
    return _MARKS.index((own[0], bare)) if bare or _KINDS[own[0]] in ("sum", "mean") else 0


def odds(row: Floats, run: Floats, mark: int, placed: bool = True, grid: float = 0) -> float:
    """Roughly, the odds against a bid holding this figure of a run by chance: 0 if it does not.

    Any large bid is near the sum of some run, so size counts only if it is `placed` like a total.
    The whole table's prices may lie on a `grid` that a short run does not show.
    """
    kind, size = KIND[mark] or "sum", len(run)
    if kind not in _FIGURES or not row[0] > 0:
        return 0
    run = np.where(np.isnan(run), 0, run)
    miss = abs(row - _FIGURES[kind](run, axis=0))
    close = miss <= (min(size / 10, 1) * ROUNDING * abs(row) if kind == "sum" else shown_to(row))
    agrees = (close | np.isnan(row) | (row == 0) & (mark > 0)).all()
    if not (close[0] and (agrees or mark)):
        return 0
    doubled = kind == "sum" and abs(row[0] / 2 - run[:, 0].max()) <= ROUNDING * row[0]
    if size == 1 or doubled or kind not in ("sum", "mean") and (run == row).all(axis=1).any():
        return 1 * agrees  # the same bid again, or the next size up
    # On a flat tariff a price only repeats its quantity, so the quantity is all the evidence.
    sample = np.vstack([row, run[:1000]])
    paying = sample[sample[:, 0] > 0]
    flat = (np.ptp(paying / paying[:, :1], axis=0) <= row / row[0] / 50) & (row > 0)
    column = np.flatnonzero(flat).max(initial=0)
    own, step = np.sort(sample[1:, column]), max(step_of(sample[:, column]), 0 if column else grid)
    fineness = min(own[len(own) // 4], own[-1] - own[0]) / max(step, 2 * miss[column])
    chance = 1 if size == 2 and column else max(1, fineness)
    chance *= 10 ** min(2, ((miss < row / 50) & ~flat)[1:].sum())  # other columns that agree
    if placed and kind == "sum":  # few bids are many times the size of all others
        chance *= max(1, row[0] / run[:, 0].max() - 1) ** 4
    if placed and size >= MANY and fineness >= 10 and (kind == "sum" or TRUSTED[mark]):
        chance *= size**2  # many varied rows
    if BARE[mark] and kind == "mean":  # no bid is for 2.5 nights, or at a price off the list
        fraction = ((row % 1 > 0) & (run % 1 == 0).all(axis=0)).any()
        chance *= 100 if fraction or size >= MANY and step < 0.6 * step_of(own) else 1
    if not mark and len(set(own)) < MANY:
        chance = min(chance, 100)  # a few prices, and no label
    # A labelled total may hold something else, such as a mean, in its other columns.
    return chance if agrees else chance / (10 if size >= MANY else 10_000)


def shown_to(figures: Floats) -> Floats:
    """How far rounding to the decimals that these show may have moved them."""
    return np.where(figures % 1 == 0, 0.5, np.where(figures.round(1) == figures, 0.051, 0.0051))


def step_of(amounts: Floats) -> float:
    """The spacing of the list of prices or sizes that these come from, rounded to cents or not."""
    offsets = np.unique(amounts) - amounts.min()
    if offsets.size == 1:
        return np.inf
    steps = offsets[-1] / np.rint(offsets[-1] / np.diff(offsets).min() * np.arange(1, 13))
    fits = abs(offsets[:, None] - np.rint(offsets[:, None] / steps) * steps).max(axis=0) < 0.011
    exact = np.gcd.reduce(np.rint(offsets * 1e6).astype(np.int64)) / 1e6
    return max(exact, 1e-6, *steps[fits & (steps >= 0.5)])
