"""PDF: the pattern's pages as one sheet of ordinary ink, with the PDF's layers."""

import re

from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.ink import Ink

__all__ = ["PDF_TAG", "decode", "recognises"]

PDF_TAG = "CompactMarker"
"""Of the marked content in which our own PDFs state what their ink is."""
HEADER = re.compile(rb"%PDF-\d")
HEADER_WITHIN = 1024
"""Bytes. Viewers look this far, as mail and web servers put things before it."""
_FIRST_OBJECT = re.compile(rb"[\d.]*\s+(?:%[^\r\n]*[\r\n]+)*\d+\s+\d+\s+obj")


def recognises(source: bytes) -> bool:
    """An SVG drawing may speak of a PDF's header, so after markup the header must lead to an object."""
    if (header := HEADER.search(source, 0, HEADER_WITHIN)) is None:
        return False
    after_markup = b"<" in source[: header.start()]
    return not after_markup or _FIRST_OBJECT.match(source, header.end(), 2 * HEADER_WITHIN) is not None


def decode(source: bytes, conversion: Conversion) -> Ink:
    from marker_compact.read.formats.pdf.page import read_pdf  # Its libraries are slow to load.

    header = HEADER.search(source, 0, HEADER_WITHIN)
    return read_pdf(source[header.start() if header else 0 :], conversion)
