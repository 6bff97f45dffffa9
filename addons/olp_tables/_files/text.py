"""Rows from delimited text, whatever its encoding and separator."""

import codecs
import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from typing import Any

from olp_tables._files.sheet import Row, Sheet, quoted
from olp_tables._options import offer

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n?', re.IGNORECASE)
_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1258), 874)]
_CODE_PAGES += ["gbk", "cp932", "cp949", "cp950"]


def text_sheets(name: str, data: bytes, encoding: str | None, separators: str) -> Iterator[Sheet]:
    """Each plausible reading of the text, the likeliest first. The header will tell them apart."""
    for codec in _encodings(name, data, encoding):
        notes: tuple[str, ...] = ()
        if encoding is None and codec in _CODE_PAGES:
            sample = quoted(next(_foreign_cells(data, codec), ""))
            advice = offer(f"; if {sample} looks wrong, use", "encoding")
            notes = (f"{name} was read as {codec}{advice}",)
        declared = _SEPARATOR_LINE.fullmatch(_open(data, codec).readline(100))
        for separator in declared[1] if declared else separators:
            rows = partial(_rows, name, data, codec, separator, skip=bool(declared))
            yield Sheet(name, rows, separator, codec, notes)


def _rows(name: str, data: bytes, encoding: str, separator: str, skip: int) -> Iterator[Row]:
    # Strictly, or one stray quotation mark would swallow the rows below it without a word.
    parse = partial(csv.reader, delimiter=separator, skipinitialspace=separator != " ", strict=True)
    number = skip + 1
    # Many programs write tabs with no quoting at all, so that a quotation mark is just text.
    styles: list[Any] = [csv.QUOTE_MINIMAL] + [csv.QUOTE_NONE] * (separator == "\t")
    for quoting in styles:
        lines, numbers = islice(_open(data, encoding), skip, None), count(number)
        deque(islice(parse(lines), number - skip - 1), maxlen=0)
        try:
            yield from zip(numbers, parse(lines, quoting=quoting), strict=False)
            return
        except csv.Error as error:
            number, cause = next(numbers) - 1, error
    raise ValueError(
        f"{name}, row {number}: a quotation mark is out of place or a cell is too long "
        f'({cause}); close the quotation, and write "" for a mark inside one'
    )


def _open(data: bytes, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(data), encoding)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        deque(iter(partial(_open(data, encoding).read, 1 << 20), ""), maxlen=0)
    except UnicodeError:
        return False
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
    return True


def _encodings(name: str, data: bytes, given: str | None) -> Iterator[str]:
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    known = marked or given or _unmarked_utf16(data)
    if _decodes(data, known or "utf-8"):
        yield known or "utf-8"
        return
    pages = [] if known else code_pages(data)
    if not pages:
        raise _undecodable(name, data, known or "utf-8")
    yield from pages


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, every other byte of a digit or a separator is zero."""
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) <= min(len(data), 400) / 8:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def code_pages(data: bytes) -> list[str]:
    """The Windows code pages that can decode the data, the most natural-looking first."""
    from charset_normalizer import from_bytes

    words = [match[0] for match in islice(re.finditer(rb"[\x80-\xff]+", data), 2000)]
    if 2 * sum(_decodes(word, "utf-8") for word in words) > len(words):
        return []  # damaged UTF-8, of which a code page would garble every accent
    sample = " ".join(islice(_foreign_cells(data, "latin-1"), 500)).encode("latin-1")
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1.0)
    chaos = {page: match.chaos for match in matches for page in match.could_be_from_charset}
    # A few names cannot tell neighbouring pages apart, so near-ties go to the commonest.
    ranked = sorted(_CODE_PAGES, key=lambda page: round(chaos.get(page, 2.0), 1))
    return [page for page in ranked if _decodes(data, page)]


def _foreign_cells(data: bytes, encoding: str) -> Iterator[str]:
    lines = (line for line in _open(data, encoding) if not line.isascii())
    return (cell for line in lines for cell in re.split("[,;\t\n]", line) if not cell.isascii())


def _undecodable(name: str, data: bytes, encoding: str) -> ValueError:
    lines = enumerate(io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace"), 1)
    try:
        number = next((number for number, line in lines if "\ufffd" in line), 1)
    except UnicodeError:  # UTF-16 was named, and its byte-order mark is missing
        number = 1
    return ValueError(
        f"{name}, row {number}: found bytes that are not {encoding.removesuffix('-sig')} text; "
        f"save the file again as CSV UTF-8{offer(', or name its encoding with', 'encoding')}"
    )
