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


def recognises(source: bytes) -> bool:
    return HEADER.search(source, 0, HEADER_WITHIN) is not None


def decode(source: bytes, conversion: Conversion) -> Ink:
    from marker_compact.read.formats.pdf.convert import convert  # pdfminer is slow to load.

    header = HEADER.search(source, 0, HEADER_WITHIN)
    return convert(source[header.start() if header else 0 :], conversion)
