"""What the bytes of a PDF's strings say, and how wide each letter is."""

import re
import unicodedata
from typing import Any, NamedTuple

from pdfminer.pdffont import PDFFont, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFResourceManager
from pdfminer.pdftypes import PDFStream

from marker_compact.read.formats.pdf import limits
from marker_compact.read.formats.pdf.document import items, table, value
from marker_compact.read.pages.page import UNKNOWN

USUAL_WIDTH = 0.5
"""Ems, for a letter whose font does not say."""
_SPACE = 32
_RANGES = re.compile(rb"begin(?:bf|cid)range(.*?)(?:end(?:bf|cid)range|\Z)", re.DOTALL)
_RANGE = re.compile(rb"<([\da-fA-F]{1,16})>\s*<([\da-fA-F]{1,16})>\s*(?:<[^>]*>?|\[[^]]*]?|\d+)")


class Glyph(NamedTuple):
    text: str
    width: float
    """In ems."""
    parts_words: bool


class Font:
    def __init__(self, font: PDFFont | None) -> None:
        self._font = font
        self._glyphs: dict[int, Glyph] = {}

    def glyphs(self, string: bytes) -> list[Glyph]:
        if self._font is None:
            return [Glyph(UNKNOWN, USUAL_WIDTH, False)] * len(string)
        return [self._glyphs.get(code) or self._glyph(self._font, code) for code in self._font.decode(string)]

    def _glyph(self, font: PDFFont, code: int) -> Glyph:
        try:
            text = font.to_unichr(code)
        except PDFUnicodeNotDefined:
            text = UNKNOWN
        if text.isspace():
            text = " "
        elif any(unicodedata.category(letter) in ("Cc", "Co", "Cs") for letter in text):
            text = UNKNOWN
        elif "ﬀ" <= text <= "ﬆ":
            text = unicodedata.normalize("NFKC", text)
        self._glyphs[code] = Glyph(text, font.char_width(code), code == _SPACE and not font.is_multibyte())
        return self._glyphs[code]


class Fonts:
    def __init__(self, budget: limits.Budget) -> None:
        self._budget = budget
        self._loaded: dict[int, tuple[Font, object]] = {}

    def get(self, reference: Any) -> Font:
        description = table(reference)
        if id(description) not in self._loaded:
            self._loaded[id(description)] = Font(self._load(description)), description
        return self._loaded[id(description)][0]

    def _load(self, description: dict[str, Any]) -> PDFFont | None:
        try:
            self._budget.spend(_codes_in_ranges(description), limits.FONT_CODES)
            return PDFResourceManager().get_font(None, description) if description else None
        except limits.PastLimit:
            raise
        except Exception:  # A broken font loses its words, which is reported, and none of the lines.
            return None


def _codes_in_ranges(description: dict[str, Any]) -> int:
    """pdfminer makes an entry for each code of a range, however wide that is."""
    count = 0
    if isinstance(meanings := value(description.get("ToUnicode")), PDFStream):
        for block in _RANGES.findall(meanings.get_data()):
            count += sum(max(int(last, 16) - int(first, 16), 0) for first, last in _RANGE.findall(block))
    for font in map(table, items(description.get("DescendantFonts")) or [description]):
        for key, length in (("W", 3), ("W2", 5)):
            run: list[float] = []
            for entry in map(value, items(font.get(key))):
                run = [] if isinstance(entry, list) else [*run, entry]
                if len(run) == length:
                    count, run = count + max(int(run[1] - run[0]), 0), []
    return count
