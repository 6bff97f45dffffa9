"""Columns of dates. The whole table decides which of day and month comes first."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np

from olp._support.arguments import Ints
from olp_tables._amounts import is_number
from olp_tables._calendar import ORDERS, is_compact_date, meanings, spelt_out
from olp_tables._columns import BidRows, TextColumn
from olp_tables._files.sheet import Cell, is_empty, quoted
from olp_tables._options import option
from olp_tables._times import cell_text, is_only_time

_WHOLE = re.compile(r"([-+]?\d{1,15})(?:[.,]00?)?")
_FEW_YEARS = 5 * 366  # days
_DATE_LIKE = 40_000  # a spreadsheet stores each date since mid-2009 as a number above this


class _Date(NamedTuple):
    """One distinct cell of a column of dates, and the day that it is under each order."""

    column: TextColumn
    code: int
    days: dict[str, int]

    @property
    def cell(self) -> Cell:
        return self.column.cells[self.code]

    @property
    def depends_on_order(self) -> bool:
        return len(self.days) < len(ORDERS) or len(set(self.days.values())) > 1

    def error(self, bids: BidRows, problem: str) -> ValueError:
        return bids.error(self.column.codes == self.code, self.column.index, problem)


def read_periods(
    bids: BidRows, columns: list[TextColumn], order: str | None
) -> tuple[list[Ints], bool]:
    """Each row's period in each column, and whether these are the ordinals of dates.

    The first cell says whether the columns hold dates or whole numbers.
    """
    for column in columns:
        bids.refuse(column.empty(), column.index, "give a date or a whole number")
    first = columns[0].cells[0]
    if not _WHOLE.fullmatch(cell_text(first)) or is_compact_date(cell_text(first), order):
        return read_days(bids, columns, order), True

    periods = []
    for column in columns:
        matches = [_WHOLE.fullmatch(cell_text(cell)) for cell in column.cells]
        problem = f", which is not a whole number, as {quoted(first)} is"
        bids.refuse(column.by_row([match is None for match in matches]), column.index, problem)
        numbers = [int(match[1]) for match in matches if match]
        periods.append(column.by_row(np.array(numbers, dtype=np.int64)))
    if periods[0].min() >= _DATE_LIKE:
        bids.note(f"{quoted(first)} counts as the number of a period, and not as a date or time")
    return periods, False


def are_dates(cells: list[Cell]) -> bool:
    """Whether to compare these as dates or times. The first cell tells, unless it is a number."""
    first = cell_text(cells[0])
    if _WHOLE.fullmatch(first):
        return all(is_compact_date(cell_text(cell), None) for cell in cells)
    return bool(meanings(first)) or is_only_time(first)


def read_days(bids: BidRows, columns: list[TextColumn], given: str | None) -> list[Ints]:
    """The ordinal of each row's date in each column, or 0 for an empty cell.

    `given` is the order of day, month and year, if the user has named it.
    """
    dates = [
        _Date(column, code, meanings(cell_text(cell)))
        for column in columns
        for code, cell in enumerate(column.cells)
        if not is_empty(cell)
    ]
    orders, witness = _possible_orders(bids, dates, given)
    order = _choose_order(bids, dates, orders)

    typed = [each for each in dates if each.depends_on_order]
    if typed:
        _check_conversion(bids, dates, typed, order)
    if typed and given is None:
        _note_order(bids, order, witness or typed[0])

    day_of = {each.cell: each.days[order] for each in dates}
    days = [[day_of.get(cell, 0) for cell in column.cells] for column in columns]
    return [
        column.by_row(np.array(own, dtype=np.int64))
        for column, own in zip(columns, days, strict=True)
    ]


def _possible_orders(
    bids: BidRows, dates: list[_Date], given: str | None
) -> tuple[list[str], _Date | None]:
    """The orders under which every cell is a date, and the last date that ruled one out."""
    orders = [given] if given else list(ORDERS)
    witness = None
    for each in dates:
        if not each.days:
            fix = "write it like 2026-07-31"
            if is_number(each.cell):
                fix += ", or give every row the whole number of its period"
            raise each.error(bids, f", which is not a date with a year; {fix}")
        remaining = [order for order in orders if order in each.days]
        if not remaining:
            why = f"as in {quoted(witness.cell)}" if witness else f"{option('dates')} says so"
            raise each.error(bids, f", but dates are {ORDERS[orders[0]]} ({why}); use one order")
        if remaining != orders:
            orders, witness = remaining, each
    return orders, witness


def _choose_order(bids: BidRows, dates: list[_Date], orders: list[str]) -> str:
    """One of the possible orders, if all that the table leaves open give the same days."""

    def span(order: str) -> int:
        days = [each.days[order] for each in dates]
        return max(days) - min(days)

    def first_ambiguous(orders: list[str]) -> _Date | None:
        return next((d for d in dates if len({d.days[order] for order in orders}) > 1), None)

    if "ymd" in orders and first_ambiguous(orders):
        # 31/07/26 might be in 2031, but a season does not last decades.
        orders = [order for order in orders if span(order) < _FEW_YEARS] or orders
    if first_ambiguous(orders):
        # Another column may tell, or a row that was filtered out.
        for column in bids.unfiltered_texts.values():
            for cell in column.cells:
                possible = meanings(cell_text(cell))
                orders = [order for order in orders if order in possible] or orders

    if ambiguous := first_ambiguous(orders):
        days = ambiguous.days
        rival = next(order for order in orders if days[order] != days[orders[0]])
        one, other = (
            f"{option('dates', order)} if it means {spelt_out(days[order])}"
            for order in (orders[0], rival)
        )
        raise ambiguous.error(bids, f", which is ambiguous; give {one}, or {other}")
    return orders[0]


def _check_conversion(bids: BidRows, dates: list[_Date], typed: list[_Date], order: str) -> None:
    """A spreadsheet that expects the other order converts 1/7 wrongly, and leaves 13/7 as text."""
    stored = [each for each in dates if isinstance(each.cell, date)]
    swap_matters = any(each.cell.day != each.cell.month for each in stored)
    stored_could_swap = all(each.cell.day <= 12 for each in stored)
    typed_could_not = all(date.fromordinal(each.days[order]).day > 12 for each in typed)
    if swap_matters and stored_could_swap and typed_could_not:
        raise stored[0].error(
            bids,
            f", as a date, but {quoted(typed[0].cell)} as text, so the spreadsheet may have "
            "swapped day and month wherever it could; import the dates again as text",
        )


def _note_order(bids: BidRows, order: str, example: _Date) -> None:
    opening = f"{bids.name} has its dates {ORDERS[order]}"
    if not any(note.startswith(opening) for note in bids.notes):
        meant = spelt_out(example.days[order])
        bids.notes.append(f"{opening} ({quoted(example.cell)} is {meant})")
