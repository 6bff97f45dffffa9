"""Rows from delimited text, whatever its encoding and separator."""

import csv
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from olp_tables._files.encodings import code_pages, lines_of, possible_encodings
from olp_tables._files.sheet import LONGEST_ROW, Row, Sheet

__all__ = ["code_pages", "text_sheets"]

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n?', re.IGNORECASE)  # as Excel reads it
_BATCH = 200  # rows
_LIMIT_LOCK = threading.Lock()


def text_sheets(name: str, data: bytes, encoding: str | None, separators: str) -> Iterator[Sheet]:
    """Each plausible reading of the text, the likeliest first. The header will tell them apart."""
    for codec, note in possible_encodings(name, data, encoding):
        notes = (note,) if note else ()
        declared = _SEPARATOR_LINE.fullmatch(lines_of(data, codec).readline(100))
        for separator in declared[1] if declared else separators:
            rows = partial(_rows, name, data, codec, separator, skipped=1 if declared else 0)
            yield Sheet(name, rows, separator, codec, notes)


def _rows(name: str, data: bytes, encoding: str, separator: str, skipped: int) -> Iterator[Row]:
    """The numbered rows, after some `skipped` lines."""
    # Strictly, or one stray quotation mark would swallow the rows below it without a word.
    parse = partial(csv.reader, delimiter=separator, skipinitialspace=separator != " ", strict=True)
    quotings: list[Any] = [csv.QUOTE_MINIMAL]
    if separator == "\t":
        # Many programs write tabs with no quoting, so go on without it from where it fails.
        quotings.append(csv.QUOTE_NONE)

    done = 0
    for quoting in quotings:
        lines = islice(lines_of(data, encoding), skipped, None)
        with _long_cells_allowed():
            next(islice(parse(lines), done, done), None)  # pass over the rows that are done
        reader = parse(lines, quoting=quoting)
        error = None
        while error is None:
            batch, error = _next_batch(reader)
            if not batch and error is None:
                return
            yield from enumerate(batch, skipped + done + 1)
            done += len(batch)
    raise ValueError(
        f"{name}, row {skipped + done + 1}: a quotation mark is out of place or a cell is too long "
        f'({error}); close the quotation, and write "" for a mark inside one'
    )


def _next_batch(reader: Iterator[list[str]]) -> tuple[list[list[str]], csv.Error | None]:
    """Some more rows, and any error that ended them."""
    batch: list[list[str]] = []
    try:
        with _long_cells_allowed():
            batch.extend(islice(reader, _BATCH))  # which keeps the rows before an error
    except csv.Error as error:
        return batch, error
    return batch, None


@contextmanager
def _long_cells_allowed() -> Iterator[None]:
    """The csv module has one limit for the whole program, so it is put back at once."""
    with _LIMIT_LOCK:
        usual = csv.field_size_limit(LONGEST_ROW)
        try:
            yield
        finally:
            csv.field_size_limit(usual)
