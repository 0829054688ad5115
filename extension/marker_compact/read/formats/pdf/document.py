"""A PDF's objects, by pikepdf: unlocked, repaired, and unpacked within our limits.

Flate streams go to zlib itself, as pikepdf passes over damage in them, and unpacks them before they can be measured.
"""

import cmath
import io
import logging
import re
import threading
import zlib
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from itertools import zip_longest
from typing import Any

import pikepdf
import pypdfium2

from marker_compact.model.message import Refusal, Setting
from marker_compact.read.formats.pdf import limits
from marker_core import MarkerError

# They log each oddity of a file that they get past, which Python would print.
for library in ("pikepdf", "pypdfium2", "fontTools"):
    logging.getLogger(library).addHandler(logging.NullHandler())
# For the streams of objects, which pikepdf unpacks by itself. Its releases for old Macs have no such setting.
if hasattr(pikepdf.settings, "set_qpdf_limits"):
    pikepdf.settings.set_qpdf_limits(flate_max_memory=limits.UNPACKED.most)

PDFIUM = threading.RLock()
"""Held while any of PDFium's objects lives, as it may be used by one thread at a time."""
GET_IT_AGAIN = "Download it again, or open it in a PDF viewer and save a copy."
LONGEST_END = 1_000_000
"""Bytes that a shop's web page may have added after the PDF."""
_OBJECT = re.compile(rb"\d\s+obj\b|endobj")
_CONTENTS = re.compile(rb"/Contents\s+(\d{1,9})\s+0\s+R")
_LOST_PAGE = "Pages tree includes non-dictionary object"
_TABLES = (pikepdf.Dictionary, pikepdf.Stream)
ZLIB_HEADER = 2
RUN_LENGTH_GROWTH = 64
"""Two bytes of that filter stand for 128 at most."""
LZW_GROWTH = 2800
"""Twelve bits of that filter stand for 4,096 bytes at most."""
_LZW_CLEAR, _LZW_FIRST_FREE, _LZW_WIDEST = 256, 258, 12


class Damaged(ValueError):
    """The file breaks the format's rules, so that something of the drawing may be lost."""


@contextmanager
def refusing_damage(what: str = "The PDF") -> Iterator[None]:
    """In a broken file any object may be of any type, so its errors are of every built-in type too."""
    try:
        yield
    except MarkerError:
        raise
    except Exception:
        raise MarkerError(f"{what} is damaged, and cannot be read. {GET_IT_AGAIN}") from None


def hold_finite(total: complex) -> None:
    """Of a sum of numbers. One that overflows would compare as lying off the page, or nowhere."""
    if not cmath.isfinite(total):
        raise Damaged


def entry(thing: Any, *keys: str) -> Any:
    """What dictionaries within each other hold under these keys, or None."""
    for key in keys:
        if not isinstance(thing, _TABLES):
            return None
        thing = thing.get("/" + key)
    return thing


def items(thing: Any) -> list[Any]:
    """One thing stands for an array of itself."""
    if thing is None:
        return []
    return list(thing) if isinstance(thing, pikepdf.Array) else [thing]


def numbers(thing: Any) -> list[float]:
    return [float(each) for each in items(thing)]


def name(thing: Any) -> str:
    return bytes(thing)[1:].decode(errors="replace") if isinstance(thing, pikepdf.Name) else ""


def identity(thing: Any) -> Hashable:
    """Alike for one object, however it was reached."""
    if not isinstance(thing, pikepdf.Object):
        return thing
    return thing.objgen if thing.is_indirect else thing.unparse()


def open_document(source: bytes, password: str | None) -> pikepdf.Pdf:
    end = max(source.rfind(mark, max(len(source) - LONGEST_END, 0)) for mark in (b"xref", b"trailer", b"%%EOF"))
    if end < 0 or _OBJECT.search(source, end):
        raise MarkerError(f"The PDF is cut off before its end. {GET_IT_AGAIN}")
    # A file that is locked only against editing has an empty password, whatever was given.
    for attempt in dict.fromkeys(["", password or "", (password or "").strip()]):
        # Older locks take it in Latin-1.
        for spelt in dict.fromkeys([attempt.encode(errors="replace"), attempt.encode("latin-1", "replace")]):
            with refusing_damage(), suppress(pikepdf.PasswordError):
                return _unlocked(source, spelt)
    if password:
        raise Refusal(
            "The password does not open this PDF. Mind its capitals, and give ", Setting("password"), " again."
        )
    raise Refusal("This PDF needs a password. Give the one that came with the pattern as ", Setting("password"), ".")


def _unlocked(source: bytes, password: bytes) -> pikepdf.Pdf:
    try:
        document = pikepdf.open(io.BytesIO(source), password=password, inherit_page_attributes=False)
    except pikepdf.PdfError as error:
        if "unsupported encryption" not in str(error).lower():
            raise
        raise MarkerError(
            "This PDF is locked by a certificate or a rights manager, not by a password, and cannot be read. "
            "Ask its seller for a plain PDF."
        ) from None
    count = len(document.pages)
    if count > limits.PAGES.most:
        raise MarkerError(
            f"The PDF has more than {limits.PAGES.most:,} pages, which is the most that is read. "
            "Save the pattern's pages as a PDF of their own."
        )
    if not count or any(_LOST_PAGE in warning for warning in document.get_warnings()):
        raise Damaged
    return document


def has_lost_contents(source: bytes, document: pikepdf.Pdf) -> bool:
    """To pikepdf, a page whose contents the file lacks is a blank page."""
    return any(document.get_object(int(number), 0) is None for number in _CONTENTS.findall(source))


@contextmanager
def in_pdfium(document: pikepdf.Pdf) -> Iterator[pypdfium2.PdfDocument]:
    """A copy with no password. It has no form filler, and so runs no script."""
    file = io.BytesIO()
    as_it_is = pikepdf.StreamDecodeLevel.none
    document.save(file, compress_streams=False, stream_decode_level=as_it_is, fix_metadata_version=False)
    with PDFIUM:
        copy = pypdfium2.PdfDocument(file.getvalue())
        try:
            yield copy
        finally:
            copy.close()


def unpacked(stream: Any, budget: limits.Budget) -> bytes:
    """It is measured as each filter is undone, and never held larger than the limit allows."""
    if not isinstance(stream, pikepdf.Stream):
        raise Damaged
    data, room = stream.read_raw_bytes(), budget.left(limits.UNPACKED)
    filters = items(entry(stream, "Filter"))
    for kind, settings in zip_longest(filters, items(entry(stream, "DecodeParms"))[: len(filters)]):
        undone = None
        match name(kind):
            case "Crypt":
                continue
            case "FlateDecode" | "Fl":
                inflated = _inflated(data, room)
                size, undone = len(inflated), None if entry(settings, "Predictor") else inflated
            case "ASCII85Decode" | "A85":
                size = len(data) + (3 * data.count(b"z") if b"z" in data else 0)
            case "LZWDecode" | "LZW":
                size = _lzw_size(data, room, entry(settings, "EarlyChange") != 0)
            case "RunLengthDecode" | "RL":
                size = len(data) * RUN_LENGTH_GROWTH
            case "ASCIIHexDecode" | "AHx":
                size = len(data)
            case _:
                raise Damaged
        limits.hold(limits.UNPACKED.most - room + size, limits.UNPACKED)
        data = _undone_by_pikepdf(data, kind, settings) if undone is None else undone
    budget.spend(len(data), limits.UNPACKED)
    return data


def measure_streams(thing: Any, budget: limits.Budget) -> None:
    """Hold all that one font or gradient refers to within the limit, before PDFium unpacks it."""
    waiting, own = [thing], limits.Budget()
    while waiting:
        thing = waiting.pop()
        if not isinstance(thing, pikepdf.Object) or (thing.is_indirect and thing.objgen in budget.measured):
            continue
        budget.measured.add(thing.objgen)
        if isinstance(thing, pikepdf.Stream):
            with suppress(Damaged, zlib.error, pikepdf.PdfError):
                unpacked(thing, own)
        if isinstance(thing, pikepdf.Array):
            waiting += items(thing)
        elif isinstance(thing, _TABLES):
            waiting += [each for key, each in thing.items() if key not in ("/Widths", "/W", "/Differences")]


def _inflated(data: bytes, room: int) -> bytes:
    if not data or data.isspace():
        return b""
    inflater = zlib.decompressobj()
    inflated = inflater.decompress(data, room + 1)
    if len(inflated) <= room and not inflater.eof:
        without_checksum = zlib.decompressobj(-zlib.MAX_WBITS)
        without_checksum.decompress(data[ZLIB_HEADER:])
        if not without_checksum.eof:
            raise Damaged
    return inflated


def _lzw_size(data: bytes, room: int, widens_early: bool) -> int:
    """At least the size that it unpacks to. pikepdf has no limit for this filter."""
    if len(data) * LZW_GROWTH <= room:
        return len(data) * LZW_GROWTH
    lengths, size, last, at = [1] * _LZW_FIRST_FREE, 0, 0, 0
    while at < 8 * len(data) and size <= room:
        width = min((len(lengths) + widens_early).bit_length(), _LZW_WIDEST)
        bits = int.from_bytes(data[at // 8 : at // 8 + 3].ljust(3, b"\0"), "big")
        code, at = (bits >> (24 - at % 8 - width)) % 2**width, at + width
        if code == _LZW_CLEAR:
            lengths, last = lengths[:_LZW_FIRST_FREE], 0
            continue
        if last:
            lengths.append(last + 1)
        last = lengths[min(code, len(lengths) - 1)]
        size += last
    return size


def _undone_by_pikepdf(data: bytes, kind: Any, settings: Any) -> bytes:
    with pikepdf.new() as scratch:
        stream = scratch.make_stream(data, Filter=pikepdf.Name("/" + name(kind)))
        if settings is not None:
            stream.DecodeParms = pikepdf.Dictionary({key: each for key, each in settings.items() if type(each) is int})
        return stream.read_bytes(pikepdf.StreamDecodeLevel.specialized)
