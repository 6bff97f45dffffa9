"""Tell a text file's encoding from its bytes."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import islice

from olp_tables._files.sheet import quoted
from olp_tables._options import offer, option

_BYTE_ORDER_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# The commonest first.
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874)]
_CODE_PAGES += ["gbk", "cp932", "cp949", "cp950"]


def lines_of(data: bytes, encoding: str, errors: str = "strict") -> io.TextIOWrapper:
    """The data as a file of text, which is decoded as it is read."""
    return io.TextIOWrapper(io.BytesIO(data), encoding, errors=errors)


def possible_encodings(name: str, data: bytes, given: str | None) -> Iterator[tuple[str, str]]:
    """Each encoding that the text may be in, the likeliest first, with a note or else ""."""
    marked = next((own for mark, own in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    known = marked or given or _unmarked_utf16(data)
    encoding = known or "utf-8"
    if _decodes(data, encoding):
        note = ""
        if marked and given and "utf" not in given.lower():
            ignored = option("encoding", given)
            note = f"{name} says that it is {marked.removesuffix('-sig')}, so {ignored} is ignored"
        yield encoding, note
        return

    pages = [] if known else code_pages(data)
    if not pages:
        raise _undecodable(name, data, encoding)
    for page in pages:
        sample = quoted(next(_foreign_cells(data, page), ""))
        advice = offer(f"; if {sample} looks wrong, use", "encoding")
        yield page, f"{name} was read as {page}{advice}"


def code_pages(data: bytes) -> list[str]:
    """The Windows code pages that can decode the data, the most natural-looking first."""
    from charset_normalizer import from_bytes

    runs = [match[0] for match in islice(re.finditer(rb"[\x80-\xff]+", data), 2000)]
    if 2 * sum(_decodes(run, "utf-8") for run in runs) > len(runs):
        return []  # damaged UTF-8, of which a code page would garble every accent
    sample = " ".join(islice(_foreign_cells(data, "latin-1"), 500)).encode("latin-1")
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1.0)
    chaos = {page: match.chaos for match in matches for page in match.could_be_from_charset}
    # A few names cannot tell neighbouring pages apart, so near-ties go to the commonest.
    ranked = sorted(_CODE_PAGES, key=lambda page: round(chaos.get(page, 2.0), 1))
    return [page for page in ranked if _decodes(data, page)]


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        text = lines_of(data, encoding)
        while text.read(1 << 20):  # piece by piece, to spare memory
            pass
    except UnicodeError:
        return False
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
    return True


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, every other byte of a digit or a separator is zero."""
    start = data[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 8:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _foreign_cells(data: bytes, encoding: str) -> Iterator[str]:
    """The cells that are not plain ASCII."""
    for line in lines_of(data, encoding):
        if not line.isascii():
            yield from (cell for cell in re.split("[,;\t\n]", line) if not cell.isascii())


def _undecodable(name: str, data: bytes, encoding: str) -> ValueError:
    lines = enumerate(lines_of(data, encoding, errors="replace"), 1)
    try:
        number = next((number for number, line in lines if "\ufffd" in line), 1)
    except UnicodeError:  # UTF-16 was named, and its byte-order mark is missing
        number = 1
    return ValueError(
        f"{name}, row {number}: found bytes that are not {encoding.removesuffix('-sig')} text; "
        f"save the file again as CSV UTF-8{offer(', or name its encoding with', 'encoding')}"
    )
