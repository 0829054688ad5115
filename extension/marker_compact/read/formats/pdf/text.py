"""What a PDF's strings say, and where their letters stand. PDFium is asked for each letter of a font, once."""

import ctypes
import io
import re
import unicodedata
from contextlib import ExitStack
from functools import cached_property
from typing import Any, NamedTuple

import pikepdf
import pypdfium2.raw as pdfium

from marker_compact.read.formats.pdf import limits
from marker_compact.read.formats.pdf.document import (
    entry,
    hold_finite,
    in_pdfium,
    items,
    measure_streams,
    name,
    numbers,
    unpacked,
)
from marker_compact.read.formats.pdf.paths import Linear
from marker_compact.read.pages.page import UNKNOWN, Layers, Lettering
from marker_compact.read.pages.words import WORD_GAP

USUAL_WIDTH = 0.5
"""Ems, for a letter whose font does not say."""
LIKELY_WIDTHS = (0.2, 1.2)
"""Ems. A Type 3 font has no em of its own: if its letters are wider or narrower, their width gives it one."""
COLUMN_GAP = 1.5
"""Ems. Words of one string that stand farther apart than this are two texts."""
_PROBE_SIZE, _PROBE_GAP = 100, 300
_ONE_BYTE, _TWO_BYTES = rb".", rb".."
_MIXED_BYTES, _SHIFT_JIS = rb"[\x81-\xfe].|.", rb"[\x81-\x9f\xe0-\xfc].|."
_RANGE = re.compile(rb"<([\da-fA-F]{2,16})>\s*<([\da-fA-F]{2,16})>\s*(?:<[^>]*>?|\[[^]]*]?|\d+)")
_RANGES = re.compile(rb"begin(?:bf|cid)range(.*?)(?:end(?:bf|cid)range|\Z)", re.DOTALL)
_CODE_SPACE = re.compile(rb"begincodespacerange([\s<>\da-fA-F]{0,500})endcodespacerange")


class Glyph(NamedTuple):
    text: str
    width: float
    """In units of the font's size."""


def helvetica(**entries: Any) -> pikepdf.Dictionary:
    names = pikepdf.Name
    return pikepdf.Dictionary(Type=names.Font, Subtype=names.Type1, BaseFont=names.Helvetica, **entries)


class Font:
    """A missing one is Helvetica, as in viewers. A broken one loses its words, which is reported, and no line."""

    def __init__(self, description: Any, document: pikepdf.Pdf, budget: limits.Budget, open_fonts: ExitStack) -> None:
        self._description, self._budget = description, budget
        self._kind = name(entry(description, "Subtype"))
        self._glyphs: dict[bytes, Glyph] = {}
        self._codes = re.compile(_ONE_BYTE, re.DOTALL)
        self._widths: dict[int, float] = {}
        self._page: Any = None
        self.em = 1.0
        budget.spend(1, limits.FONTS)
        try:
            self._load(document, open_fonts)
        except limits.PastLimit:
            raise
        except Exception:
            self._page = None

    def glyphs(self, string: bytes) -> list[tuple[bytes, Glyph]]:
        return [(code, self._glyphs.get(code) or self._glyph(code)) for code in self._codes.findall(string)]

    def _load(self, document: pikepdf.Pdf, open_fonts: ExitStack) -> None:
        """Give PDFium a page that has one text in this font."""
        font = helvetica() if self._description is None else pikepdf.Dictionary(self._description)
        if self._kind == "Type0":
            self._codes = re.compile(self._code_pattern(), re.DOTALL)
        elif self._kind == "Type3":
            font = self._as_type1()
        measure_streams(font, self._budget)
        if isinstance(meanings := entry(font, "ToUnicode"), pikepdf.Stream):
            blocks = _RANGES.findall(unpacked(meanings, self._budget))
            sizes = (int(last, 16) - int(first, 16) for block in blocks for first, last in _RANGE.findall(block))
            self._budget.spend(sum(size for size in sizes if size > 0), limits.FONT_CODES)
        probe = pikepdf.new()
        # Only an object with a number can be copied.
        copy = probe.copy_foreign(document.make_indirect(font))
        page = probe.add_blank_page()
        page.Resources = pikepdf.Dictionary(Font=pikepdf.Dictionary(F=copy))
        page.Contents = probe.make_stream(b"BT /F %d Tf %d Tc <4141> Tj ET" % (_PROBE_SIZE, _PROBE_GAP))
        self._page = open_fonts.enter_context(in_pdfium(probe))[0]

    def _code_pattern(self) -> bytes:
        encoding = entry(self._description, "Encoding")
        if isinstance(encoding, pikepdf.Stream):
            space = b"".join(_CODE_SPACE.findall(unpacked(encoding, self._budget))[:1])
            ends = [bytes.fromhex(end.decode()) for end in re.findall(rb"<(\w+)>", space)]
            ranges = zip(ends[::2], ends[1::2], strict=False)
            choices = [rb"[\x%02x-\x%02x]" % (low[0], high[0]) + b"." * (len(low) - 1) for low, high in ranges]
            return b"|".join([*choices, _TWO_BYTES])
        if re.search("Identity|UCS2|UTF16|^[HV]?$", name(encoding)):
            return _TWO_BYTES
        return _SHIFT_JIS if "RKSJ" in name(encoding) else _MIXED_BYTES

    def _as_type1(self) -> pikepdf.Dictionary:
        """Its letters are drawings, which are not needed. Their names or meanings are read as any font's."""
        unit = numbers(entry(self._description, "FontMatrix"))[0]
        first = int(entry(self._description, "FirstChar") or 0)
        widths = numbers(entry(self._description, "Widths"))
        self._widths = {code: width * unit for code, width in enumerate(widths, first)}
        stated = sorted(filter(None, self._widths.values())) or [USUAL_WIDTH]
        usual = stated[len(stated) // 2]
        if not LIKELY_WIDTHS[0] < usual < LIKELY_WIDTHS[1]:
            self.em = usual / USUAL_WIDTH
        font = helvetica()
        for key in ("Encoding", "ToUnicode"):
            if (own := entry(self._description, key)) is not None:
                font["/" + key] = own
        return font

    def _glyph(self, code: bytes) -> Glyph:
        self._budget.spend(1, limits.GLYPHS)
        number = int.from_bytes(code, "big")
        text, width = ("", USUAL_WIDTH) if self._page is None else self._ask_pdfium(number)
        if not text and self._page is not None:
            text = self._by_its_own_font(number)
        if text.isspace():
            text = " "
        elif not text or any(unicodedata.category(letter) in ("Cc", "Co", "Cs") for letter in text):
            text = UNKNOWN
        self._glyphs[code] = Glyph(text, self._widths.get(number, width))
        return self._glyphs[code]

    def _ask_pdfium(self, code: int) -> tuple[str, float]:
        """The letter is set once and then twice. Its width is how much longer that makes the text."""
        setting, ends = pdfium.FPDFPage_GetObject(self._page, 0), []
        for count in (1, 2):
            pdfium.FPDFText_SetCharcodes(setting, (ctypes.c_uint32 * 2)(code, code), count)
            sides = [ctypes.c_float() for _ in range(4)]
            pdfium.FPDFPageObj_GetBounds(setting, *sides)
            ends.append(sides[2].value)
        letters = pdfium.FPDFText_LoadPage(self._page)
        found = [
            chr(pdfium.FPDFText_GetUnicode(letters, index))
            for index in range(pdfium.FPDFText_CountChars(letters))
            if not pdfium.FPDFText_IsGenerated(letters, index)
            and not pdfium.FPDFText_HasUnicodeMapError(letters, index)
        ]
        pdfium.FPDFText_ClosePage(letters)
        text = "".join(found[: (len(found) + 1) // 2]).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return text, max(round(ends[1] - ends[0] - _PROBE_GAP, 2), 0) / _PROBE_SIZE

    def _by_its_own_font(self, code: int) -> str:
        """Where the PDF does not say which letter a code is."""
        if self._kind == "Type0":
            return self._embedded_letters.get(code, "")
        return chr(code) if code < ord("\x7f") else ""

    @cached_property
    def _embedded_letters(self) -> dict[int, str]:
        from fontTools.ttLib import TTFont  # It is slow to load, and seldom needed.

        try:
            (descendant,) = items(entry(self._description, "DescendantFonts"))
            if isinstance(entry(descendant, "CIDToGIDMap"), pikepdf.Stream):
                return {}
            font = TTFont(io.BytesIO(unpacked(entry(descendant, "FontDescriptor", "FontFile2"), self._budget)))
            return {font.getGlyphID(glyph): chr(letter) for letter, glyph in sorted(font.getBestCmap().items())[::-1]}
        except limits.PastLimit:
            raise
        except Exception:
            return {}


class TextStyle(NamedTuple):
    font: Font | None = None
    size: float = 0.0
    letter_spacing: float = 0.0
    word_spacing: float = 0.0
    stretch: float = 100.0
    leading: float = 0.0
    rise: float = 0.0
    mode: float = 0.0


def set_text(
    parts: tuple[Any, ...], style: TextStyle, linear: Linear, colour: str, layers: Layers
) -> tuple[list[tuple[Lettering, complex]], float]:
    """The texts, each with its place from the cursor, and how far the cursor moves.

    `parts` are strings, and numbers that move the next one back by thousandths of an em.
    """
    assert style.font is not None
    runs, advance = _runs(parts, style, style.font)
    along, area = complex(*linear[:2]), abs(linear[0] * linear[3] - linear[1] * linear[2])
    em = style.size * style.font.em
    if not area * em * style.stretch:
        return [], advance
    scale = abs(along) if em * style.stretch > 0 else -abs(along)
    texts = []
    for run in filter(None, runs):
        letters, first = [letter for letter, _, _ in run], run[0][1]
        starts, length = [(start - first) * scale for _, start, _ in run], (run[-1][2] - first) * scale
        lettering = Lettering(letters, starts, length, along / scale, abs(em * area / scale), colour, layers)
        offset = along * first + complex(*linear[2:]) * style.rise
        hold_finite(sum(starts) + length + lettering.direction + lettering.size + offset)
        texts.append((lettering, offset))
    return texts, advance


def _runs(parts: tuple[Any, ...], style: TextStyle, font: Font) -> tuple[list[list[tuple[str, float, float]]], float]:
    """Each letter with its start and end, in runs that wide gaps part."""
    size, stretch, em = style.size, style.stretch / 100, abs(style.size * font.em)
    runs: list[list[tuple[str, float, float]]] = [[]]
    x = after = 0.0
    for part in parts:
        if isinstance(part, float):
            x -= part / 1000 * size * stretch
            continue
        for code, (text, width) in font.glyphs(part):
            if runs[-1] and abs(x - runs[-1][-1][2]) > COLUMN_GAP * em:
                runs.append([])
            run = runs[-1]
            if text != " ":
                if run and run[-1][0] != " " and x - after > WORD_GAP * em:
                    run.append((" ", after, after))
                run.append((text, x, x + (width or USUAL_WIDTH * font.em) * size * stretch))
            elif run:
                run.append((" ", x, run[-1][2]))
            x += (width * size + style.letter_spacing + (code == b" ") * style.word_spacing) * stretch
            after = x
    return runs, x
