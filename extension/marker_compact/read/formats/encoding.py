"""The encoding of a factory's file or of a spreadsheet's table, which seldom states it truly. chardet tells it."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from marker_compact.model.pattern import Notice

UNICODE = ("utf-8", "utf-8-sig", "utf-16")
WESTERN = "cp1252"
SCRIPTS = {WESTERN: "Western European", "gb18030": "Chinese", "cp1251": "Cyrillic"}
"""With more code pages to choose from, a few short names are too often taken for another script."""
_FOREIGN = re.compile(rb"[\x80-\xff][ \x40-\xff]*")
_LAST_LETTERS = re.compile(rb"[A-Za-z ]*\Z")
LETTERS_BEFORE = 12
MOST_WORDS = 10_000


def encoding_of(source: bytes, code_pages: Sequence[str] = tuple(SCRIPTS)) -> str:
    """A form of Unicode, or one of the code pages."""
    import chardet  # It is slow to load, and an SVG does not need it.

    words = b"\n".join(dict.fromkeys(islice(_foreign_words(source), MOST_WORDS)))
    choices = [*UNICODE, *code_pages]
    found = chardet.detect(words, include_encodings=choices, no_match_encoding=code_pages[0], compat_names=False)
    return found["encoding"] or code_pages[0]


def _foreign_words(source: bytes) -> Iterator[bytes]:
    """Those with a letter beyond ASCII. Among all the numbers of a drawing, they would count for nothing."""
    for found in _FOREIGN.finditer(source):
        before = source[max(0, found.start() - LETTERS_BEFORE) : found.start()]
        yield _LAST_LETTERS.findall(before)[0] + found[0]


def guess_notices(kind: str, encoding: str) -> list[Notice]:
    """For a file that states no encoding. `kind` is what messages call it."""
    if encoding not in SCRIPTS:
        return []
    guess = f"The {kind} does not say truly how its text is encoded, and was read as {SCRIPTS[encoding]}."
    return [Notice(f"{guess} If names look wrong, save it as UTF-8.")]


def opening_of(source: bytes, length: int) -> bytes:
    """Enough of a file's first codes to tell its format by, with no byte-order mark and no zero bytes."""
    return source[:length].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
