"""One pass over a table, which gathers all that the later steps need. It drops no row."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import count

import numpy as np

from olp._support.arguments import Bools, Floats, Ints
from olp_tables._amounts import is_number
from olp_tables._columns import BidRows, TextColumn
from olp_tables._files.sheet import Cell
from olp_tables._footers import Kind, holds_units, kind_of
from olp_tables._numbers import Numbers
from olp_tables._totals.labels import Label, label_of, may_hold_label, words_of

_HOPELESS = 150  # faults in the first batch of 200 rows, after which the rest is not worth the wait
_BLANKS = frozenset(["", "-", "--"])

_Columns = Sequence[Sequence[Cell]]


class Scan:
    """Reads the number columns and the `text_columns`, and looks at the others for signs of totals.

    A fault stops nothing yet, since its row may turn out to be a footer, or to be filtered out.

    Attributes
    ----------
    bids
        Every row that holds anything.
    misfits, kinds, labels
        By the number of the row: the error for one with too many cells or too few, what one
        without readable numbers may be, and a label such as "Total".
    varied_labels
        The labels that stand in cells of more than one wording.
    """

    def __init__(
        self, numbers: Numbers, text_columns: Sequence[int], *, keep_all: bool, filtered: bool
    ) -> None:
        self.misfits: dict[int, str] = {}
        self.kinds: dict[int, Kind] = {}
        self.labels: dict[int, Label] = {}
        self.varied_labels: set[Label] = set()
        self._first_wording: dict[Label, list[str]] = {}
        self._numbers = numbers
        self._table = numbers.table
        self._keep_all = keep_all
        self._filtered = filtered
        self._notes = list(self._table.sheet.notes)
        self._faults: dict[int, str] = {}

        # Each distinct cell of a text column gets the next code.
        self._code_of = {
            column: defaultdict[Cell, int](count().__next__) for column in text_columns
        }
        others = set(range(len(self._table.header))) - set(numbers.columns)
        self._is_blank = {column: bytearray() for column in others}
        header_words = frozenset(words_of(" ".join(map(str, self._table.header))))
        self._label_of = lru_cache(partial(label_of, header_words=header_words))
        self.bids = self._read()

    def blanks(self, row_numbers: Ints) -> list[Bools]:
        """For each column of text that is sometimes empty, which of these rows leave it so."""
        places = self._row_numbers.searchsorted(row_numbers)
        sometimes = [flags for flags in self._is_blank.values() if 0 in flags and 1 in flags]
        return [np.frombuffer(flags, dtype=bool)[places] for flags in sometimes]

    def _read(self) -> BidRows:
        table = self._table
        row_parts: list[Ints] = []
        value_parts: list[Floats] = []
        code_parts: dict[int, list[Ints]] = {column: [] for column in self._code_of}
        self._check_quotation(table.header_row, table.header, least=1)

        needed = [*self._numbers.columns, *self._code_of]
        for row_numbers, rows in table.batches(needed, self.misfits, shown=True):
            if not row_parts:
                self._look_at_first_row(row_numbers[0], rows[0])
            columns = list(zip(*rows, strict=False))
            value_parts.append(self._read_numbers(row_numbers, rows, columns))
            self._look_at_text(row_numbers, rows, columns)
            if not row_parts:
                self._stop_if_hopeless()
            row_parts.append(np.array(row_numbers))
            for column, code_of in self._code_of.items():
                codes = map(code_of.__getitem__, columns[column])
                code_parts[column].append(np.fromiter(codes, np.intp, len(rows)))
        if not row_parts:
            raise table.error(table.header_row, "there are no bids below this header; add some")

        self._row_numbers = np.concatenate(row_parts)
        texts = {
            column: TextColumn(column, list(self._code_of[column]), np.concatenate(parts))
            for column, parts in code_parts.items()
        }
        return BidRows(
            numbers=self._numbers,
            row_numbers=self._row_numbers,
            values=np.hstack(value_parts).T,
            texts=texts,
            unfiltered_texts=texts,
            faults=self._faults,
            notes=self._notes + self._numbers.notes,
            keep_all=self._keep_all,
        )

    def _read_numbers(
        self, row_numbers: Sequence[int], rows: Sequence[list[Cell]], columns: _Columns
    ) -> Floats:
        """A batch's values, column by column. A row that lacks one gets a closer look."""
        faults: dict[int, str] = {}
        read = partial(self._numbers.read_many, row_numbers, faults=faults)
        values = np.array([read(column, columns[column]) for column in self._numbers.columns])
        self._faults |= faults
        no_reward = np.isnan(values[0])
        if faults or self.misfits or no_reward.any():
            for index, number in enumerate(row_numbers):
                if no_reward[index] or number in faults or number in self.misfits:
                    self._look_at_odd_row(number, rows[index])
        return values

    def _stop_if_hopeless(self) -> None:
        for errors in [self.misfits] if self._filtered else [self.misfits, self._faults]:
            of_bids = [number for number in errors if not self.kinds.get(number)]
            if len(of_bids) > _HOPELESS:
                raise ValueError(errors[min(of_bids)])

    def _look_at_first_row(self, number: int, cells: list[Cell]) -> None:
        table = self._table
        if table.sheet.is_text and cells[len(table.header) :] == [""]:
            self._notes.append(
                f"{table.sheet.name} has rows that end in an empty cell beyond the header; that is "
                "ignored, but if the header is one cell short, add the missing name"
            )
        if not self._keep_all and holds_units(cells, self._numbers.columns):
            self.kinds[number] = Kind.HEADER

    def _look_at_odd_row(self, number: int, cells: list[Cell]) -> None:
        """Its label may stand anywhere: in a column of numbers, or beyond the header."""
        self.kinds.setdefault(number, kind_of(cells, self._table.header, self._numbers.columns))
        self._add_labels([number] * len(cells), [str(cell) for cell in cells])

    def _look_at_text(
        self, row_numbers: Sequence[int], rows: Sequence[list[Cell]], columns: _Columns
    ) -> None:
        """Most batches have no blank, label or line break, so each is first sought in bulk."""
        for column, is_blank in self._is_blank.items():
            cells = columns[column] if self._table.sheet.is_text else [*map(str, columns[column])]
            distinct = set(cells)
            if _BLANKS.isdisjoint(distinct):
                is_blank.extend(bytes(len(cells)))
            else:
                is_blank.extend(map(_BLANKS.__contains__, cells))

            joined = " ".join(distinct)
            if may_hold_label(joined):
                self._add_labels(row_numbers, cells)
            if "\n" in joined:
                for number, row in zip(row_numbers, rows, strict=True):
                    self._check_quotation(number, row, least=2)

    def _add_labels(self, row_numbers: Sequence[int], cells: Sequence[str]) -> None:
        """A row with several labels keeps the surest."""
        label_in = {cell: label for cell in set(cells) if (label := self._label_of(cell))}
        for cell, label in label_in.items():
            wording = words_of(cell)
            if self._first_wording.setdefault(label, wording) != wording:
                self.varied_labels.add(label)
        for number, cell in zip(row_numbers, cells, strict=True):
            if label := label_in.get(cell):
                self.labels[number] = max(label, self.labels.get(number, label))

    def _check_quotation(self, number: int, cells: list[Cell], least: int) -> None:
        """Two stray quotation marks make one cell of all the rows between them.

        That is taken to have happened if `least` of the row's lines read as bids, and are alike in
        which of their text cells are numbers. An address of several lines does not read so.
        """
        separator = self._table.sheet.separator
        if separator is None or "\n" not in (text := separator.join(cells)):
            return
        lines = [line.split(separator) for line in text.split("\n")]
        patterns = Counter(
            tuple(is_number(line[column]) for column in self._code_of)
            for line in lines
            if self._reads_as_bid(line)
        )
        if max(patterns.values(), default=0) >= least:
            raise self._table.error(
                number,
                f"a quotation mark opens a cell of {len(lines)} lines, which look like rows of the "
                'table; delete the mark, or quote the cell and write "" for a mark inside it',
            )

    def _reads_as_bid(self, line: list[str]) -> bool:
        reward, *demands = self._numbers.columns
        if len(line) < len(self._table.header) or not is_number(line[reward]):
            return False
        return all(len(line[column].split()) <= 1 or is_number(line[column]) for column in demands)
