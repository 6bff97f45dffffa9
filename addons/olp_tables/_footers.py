"""Rows of text among the bids: a header that comes again, a row of units, or a footer."""

import re
from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from olp._support.arguments import Bools, Ints
from olp_tables._amounts import is_number
from olp_tables._files.grid import Grid
from olp_tables._files.sheet import Cell, fold, is_empty

_PROSE = re.compile(r"[^\W\d]{2}|^\W+$")  # letters, or a rule of dashes
_SIGNING_OFF = re.compile(r"[©*]|# |copyright|exported|generated|printed|source\b")
_MISSING_VALUE = re.compile(r"[#=].+|n/?a|nan|null|true|false")


class Kind(IntEnum):
    """What a row without readable numbers may be."""

    BID = 0
    WORDS = 1  # perhaps a footer, and perhaps a bid with something missing
    REMARK = 2  # such as "Page 2" or "Rows:,12"
    HEADER = 3


def kind_of(cells: list[Cell], header: list[Cell], numeric: Sequence[int]) -> Kind:
    """The kind of a row that lacks a number, where the `numeric` columns should hold them."""
    if all(fold(cells[column]) == fold(header[column]) for column in numeric):
        return Kind.HEADER
    filled = [fold(cell) for cell in cells if not is_empty(cell)]
    if filled[0].endswith(":") and len(filled) <= 2:
        return Kind.REMARK
    if not _PROSE.search(filled[0]) or any(is_number(cells[column]) for column in numeric):
        return Kind.BID
    if len(filled) == 1 or _SIGNING_OFF.match(filled[0]):
        return Kind.REMARK
    return Kind.WORDS


def holds_units(cells: list[Cell], numeric: Sequence[int]) -> bool:
    """Whether a first row is more of the header: words or dashes for numbers, and no digit."""
    words = [fold(cells[column]) for column in numeric]
    if not any(words) or any(map(_MISSING_VALUE.fullmatch, words)):
        return False
    return not re.search(r"\d", str(cells))


def headers_and_footers(table: Grid, row_numbers: Ints, kinds: Ints) -> Bools:
    """Which rows are a header or a remark next to one, or belong to the footer.

    The footer begins below the last bid, at the first row that is a remark or follows an empty row.
    """
    bids_so_far = np.cumsum(kinds == Kind.BID)  # the same all along a run of other rows
    is_remark = kinds >= Kind.REMARK

    at_a_header = np.isin(bids_so_far, bids_so_far[kinds == Kind.HEADER])
    if not table.has_header:
        at_a_header |= bids_so_far == 0

    below_the_bids = (kinds != Kind.BID) & (bids_so_far == bids_so_far[-1]) & (bids_so_far > 0)
    follows_a_gap = np.diff(row_numbers, prepend=table.header_row) > 1
    in_footer = np.logical_or.accumulate(below_the_bids & (is_remark | follows_a_gap))
    return (is_remark & at_a_header) | in_footer
