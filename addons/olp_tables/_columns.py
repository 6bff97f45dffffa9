"""Read the columns that a table's bids need, and leave out the rows that are not bids."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain, compress, count

import numpy as np

from olp._support.arguments import Bools, Floats, Ints
from olp_tables._evidence import BARE, BLANK, DATELESS, KIND, mark_of, may_be_marked, words_of
from olp_tables._files.sheet import Cell, fold, is_empty, quoted
from olp_tables._numbers import Numbers, readings
from olp_tables._options import option
from olp_tables._summaries import summary_rows

_WORDS, _REMARK, _HEADER = 1, 2, 3  # what a row with no reward may be
_HOPELESS = 150  # faults in the first 200 rows, after which the rest is not worth the wait
_PROSE = re.compile(r"[^\W\d]{2}|^\W+$")  # letters, or a rule of dashes
_SIGNS_OFF = re.compile(r"[©*]|# |copyright|exported|generated|printed|source\b")


@dataclass(frozen=True)
class Labels:
    """A column of names or dates: its distinct cells, and which of them each row holds."""

    column: int
    cells: list[Cell]
    codes: Ints

    def take(self, rows: Bools | Ints) -> "Labels":
        """Those of these rows, with the cells still in the order of their first rows."""
        kept, firsts, codes = np.unique(self.codes[rows], return_index=True, return_inverse=True)
        order = firsts.argsort()
        return Labels(self.column, [self.cells[c] for c in kept[order]], order.argsort()[codes])

    def empty(self) -> Bools:
        return ~np.fromiter(map(str.strip, map(str, self.cells)), bool)[self.codes]


class Columns:
    """The rows still taken for bids: their numbers in `rows`, their `values` and their `labels`.

    `values` has the reward first, and NaN for a cell that is empty or is among the `faults`. A
    fault stops nothing yet, since its row may turn out to be a footer, or to be filtered out.
    """

    def __init__(
        self, numbers: Numbers, labelled: Sequence[int], keep_all: bool, filtered: bool
    ) -> None:
        self.table, self.numbers, self.keep_all = numbers.table, numbers, keep_all
        self.notes, self.faults = list(self.table.sheet.notes), dict[int, str]()
        self._misfits, self._marks, self._odd = dict[int, str](), dict[int, int](), dict[int, int]()
        titles = set(words_of(" ".join(map(str, self.table.header))))
        self._mark_of = lru_cache(partial(mark_of, titles=titles))
        self._labelled = list(dict.fromkeys(labelled))
        self._doubtful = np.arange(0)
        self._read(filtered)
        self.unfiltered = self.labels
        self.notes += numbers.notes

    def _read(self, filtered: bool) -> None:
        table, numbers = self.table, self.numbers
        seen = {column: defaultdict[Cell, int](count().__next__) for column in self._labelled}
        others = [column for column in range(len(table.header)) if column not in numbers.columns]
        row_parts, value_parts, code_parts = list[Ints](), list[Floats](), list[Ints]()
        self._check_quotation(table.header_row, table.header, least=1)
        for rows, cells in table.batches([*numbers.columns, *seen], self._misfits, shown=True):
            if not row_parts:
                self._look_at_first(rows[0], cells[0])
            columns, faults = list(zip(*cells, strict=False)), dict[int, str]()
            values = np.array(
                [numbers.read_many(rows, c, columns[c], faults) for c in numbers.columns]
            )
            self._look_at_text(rows, cells, [columns[column] for column in others])
            self.faults |= faults
            for wrong in self._misfits, {} if filtered else faults:
                if not row_parts and len(wrong) > _HOPELESS:
                    raise ValueError(wrong[min(wrong.keys() - self._odd.keys())])
            if faults or self._misfits or np.isnan(values[0]).any():
                for row, own, reward in zip(rows, cells, values[0], strict=True):
                    if reward != reward or row in faults or row in self._misfits:
                        self._look_at_odd(row, own)
            codes = chain(*(map(seen[column].__getitem__, columns[column]) for column in seen))
            row_parts.append(np.fromiter(rows, np.intp, len(rows)))
            value_parts.append(values)
            code_parts.append(np.fromiter(codes, np.intp).reshape(len(seen), len(rows)))
        if not row_parts:
            raise table.error(table.header_row, "there are no bids below this header; add some")
        self.rows, self.values = np.concatenate(row_parts), np.hstack(value_parts).T
        coded = zip(seen, np.hstack(code_parts), strict=True)
        self.labels = {column: Labels(column, list(seen[column]), own) for column, own in coded}

    def _look_at_first(self, row: int, cells: list[Cell]) -> None:
        """It may be more of the header: words or dashes for numbers, and not a digit anywhere."""
        if self.table.sheet.separator and cells[len(self.table.header) :] == [""]:
            self.note(
                " has rows that end in an empty cell beyond the header; that is ignored, but if "
                "the header is one cell short, add the missing name"
            )
        words = [fold(cells[column]) for column in self.numbers.columns]
        missing = any(re.fullmatch(r"[#=].+|n/?a|nan|null|true|false", word) for word in words)
        if any(words) and not (missing or self.keep_all or re.search(r"\d", str(cells))):
            self._odd[row] = _HEADER

    def _look_at_text(
        self, rows: Sequence[int], cells: Sequence[list[Cell]], columns: list[Sequence[Cell]]
    ) -> None:
        if columns and all("" in column for column in columns):
            texts = zip(rows, *columns, strict=True)
            self._marks |= {row: BLANK for row, *own in texts if set(own) == {""}}
        for column in columns:
            words = set(column if self.table.sheet.separator else map(str, column))
            if "\n" in (text := " ".join(words)):
                for row, own in zip(rows, cells, strict=True):
                    self._check_quotation(row, own)
            if may_be_marked(text):
                marks = {word: mark for word in words if (mark := self._mark_of(word))}
                hits = compress(zip(rows, column, strict=True), map(marks.get, column))
                self._marks |= {row: max(marks[c], self._marks.get(row, 0)) for row, c in hits}

    def _look_at_odd(self, row: int, cells: list[Cell]) -> None:
        filled, numeric = [fold(cell) for cell in cells if not is_empty(cell)], self.numbers.columns
        self._marks[row] = max(self._marks.get(row, 0), *map(self._mark_of, filled))
        if all(fold(cells[column]) == fold(self.table.header[column]) for column in numeric):
            self._odd[row] = _HEADER
        elif filled[0].endswith(":") and len(filled) <= 2:
            self._odd.setdefault(row, _REMARK)
        elif _PROSE.search(filled[0]) and not any(readings(str(cells[c]))[0] for c in numeric):
            sure = len(filled) == 1 or _SIGNS_OFF.match(filled[0])
            self._odd.setdefault(row, _REMARK if sure else _WORDS)

    def _check_quotation(self, row: int, cells: list[Cell], least: int = 2) -> None:
        """Two stray quotation marks make one cell of all the rows between them."""
        separator, (reward, *demands) = self.table.sheet.separator, self.numbers.columns
        if separator is None or "\n" not in (text := separator.join(cells)):
            return
        lines = [line.split(separator) for line in text.split("\n")]
        shapes = [
            [bool(readings(line[column])[0]) for column in self._labelled]
            for line in lines
            if len(line) >= len(self.table.header) and readings(line[reward])[0]
            if all(len(line[c].split()) <= 1 or readings(line[c])[0] for c in demands)
        ]
        if max(map(shapes.count, shapes[:9]), default=0) >= least:
            raise self.table.error(
                row,
                f"a quotation mark opens a cell of {len(lines)} lines, which look like rows of the "
                'table; delete the mark, or quote the cell and write "" for a mark inside it',
            )

    def leave_out_non_bids(self, needed: Sequence[int]) -> None:
        """Headers, footers and summaries. A bid fills the `needed` columns of labels."""
        self.leave_out(self._titles_and_footers(), "as part of a header or a footer")
        values, rows, marks = self.values, self.rows, self._by_row(self._marks)
        marks[(marks == BLANK) & (2 * (marks == BLANK).sum() > len(rows))] = 0
        idle = np.isnan(values[:, 1:]).all(axis=1)
        hollow = np.isnan(values[:, 0]) | idle & (2 * idle.sum() <= len(rows))
        hollow |= np.isin(rows, [*self.faults, *self._misfits])
        for column in needed:
            hollow |= (lacking := self.labels[column].empty())
            marks[lacking & ~BARE[marks] & (KIND != "mean")[marks]] = DATELESS
        if not self.keep_all:
            totals = [row for row, c in self.table.sheet.totals if c in self.numbers.columns]
            with np.errstate(all="ignore"):  # a sum that overflows matches nothing
                found, doubtful = summary_rows(values, marks, hollow, np.isin(rows, totals))
            self._doubtful, undo = rows[doubtful], option("keep_all", True)
            self.leave_out(found, f"for summing up other rows; to keep every row, give {undo}")
        self.stop_at(self._misfits)  # before any filter, which would look at the wrong cell

    def note_doubts(self) -> None:
        if (rows := self.rows[np.isin(self.rows, self._doubtful)]).size:
            self.note(
                f": kept {_listed(rows)} among the bids, though it may sum up others; if so, "
                f"delete it or use {option('where')}, and if not, give {option('keep_all', True)}"
            )

    def _titles_and_footers(self) -> Bools:
        odd, gaps = self._by_row(self._odd), np.diff(self.rows, prepend=self.table.header_row) > 1
        block, top = np.cumsum(odd == 0), [] if self.table.has_header else [0]
        titles = (odd >= _REMARK) & np.isin(block, [*block[odd == _HEADER], *top])
        foot = (odd > 0) & (block == block[-1]) & (block > 0)
        return titles | np.logical_or.accumulate(foot & (gaps | (odd >= _REMARK)))

    def _by_row(self, values: dict[int, int]) -> Ints:
        spread = np.zeros(max(self.rows[-1], *values, 0) + 1, dtype=np.int16)
        spread[list(values)] = list(values.values())
        return spread[self.rows]

    def keep(self, rows: Bools | Ints) -> None:
        self.rows, self.values = self.rows[rows], self.values[rows]
        self.labels = {column: labels.take(rows) for column, labels in self.labels.items()}

    def leave_out(self, rows: Bools, why: str) -> None:
        if rows.any():
            self.note(said := f": left out {_listed(np.sort(self.rows[rows]))}, {why}")
            if rows.all():
                raise ValueError(f"{self.table.sheet.name} has no bids{said}")
            self.keep(~rows)

    def note(self, text: str) -> None:
        self.notes.append(self.table.sheet.name + text)

    def stop_at(self, faults: dict[int, str]) -> None:
        for row in self.rows[np.isin(self.rows, list(faults))][:1]:
            raise ValueError(faults[row])

    def fault(self, wrong: Bools, column: int, problem: str) -> ValueError:
        """The error for the first of these bids, which quotes its cell."""
        row = int(self.rows[wrong].min())
        cell = next(cells[column] for number, cells in self.table.rows({}) if number == row)
        found = "the cell is empty" if is_empty(cell) else f"found {quoted(cell)}"
        return self.table.error(row, found + "; " * (problem[0] not in ", ") + problem, column)

    def refuse(self, wrong: Bools, column: int, problem: str) -> None:
        if wrong.any():
            raise self.fault(wrong, column, problem)

    def question(self, damage: ValueError) -> None:
        """Stop at what looks like damage, unless the user has vouched for every row."""
        if not self.keep_all:
            raise ValueError(f"{damage} (if all is well, give {option('keep_all', True)})")
        self.notes.append(str(damage))


def _listed(rows: Ints) -> str:
    """The first few, for a note.

    >>> _listed([4]), _listed([4, 9]), _listed(range(9))
    ('row 4', 'rows 4 and 9', 'rows 0, 1, 2, 3, 4, 5 and 3 more')
    """
    *early, last = map(str, rows[:7])
    last = f"{len(rows) - 6:,} more" if len(rows) > 7 else last
    return f"rows {', '.join(early)} and {last}" if early else f"row {last}"
