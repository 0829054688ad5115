"""Text in any script: Helvetica where it can, else a font of this computer, else spelled in Latin letters."""

import os
import re
import struct
import unicodedata
from functools import cache
from itertools import groupby
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont
from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.lettering import one_line, seven_bit

PLAIN, BOLD = "Helvetica", "Helvetica-Bold"
FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "/Library/Fonts", "/System/Library/Fonts")
USER_FOLDERS = ("~/.fonts", "~/.local/share/fonts", "~/Library/Fonts")
WIDE_FONTS = (
    r"DejaVuSans|arial|Arial Unicode|arialuni|NotoSans-Regular|LiberationSans-Regular|DroidSansFallback(Full)?|wqy-\w+",
    r"msyh|simsun|msgothic|malgun|NanumGothic|Nirmala|tahoma|FreeSans|NotoSans\w+-Regular",
)
"""File names of TrueType fonts that cover many scripts, the likelier first."""


@cache
def _font_files() -> list[Path]:
    windows = [os.path.join(os.environ["WINDIR"], "Fonts")] if "WINDIR" in os.environ else []
    files = [
        Path(folder, name)
        for top in (*FOLDERS, *USER_FOLDERS, *windows)
        for folder, _, names in os.walk(os.path.expanduser(top))
        for name in names
        if name.lower().endswith((".ttf", ".ttc"))
    ]
    names = "|".join(WIDE_FONTS).split("|")
    return [file for name in names for file in sorted(files) if re.fullmatch(name, file.stem, re.IGNORECASE)]


@cache
def _font(file: Path) -> TTFont | None:
    try:
        font = TTFont(str(file), str(file))
    except (TTFError, OSError, LookupError, ValueError, struct.error):
        return None
    pdfmetrics.registerFont(font)
    return font


@cache
def _font_for(letter: str) -> str | None:
    if letter.encode("cp1252", "ignore"):
        return PLAIN
    # reportlab maps glyphs back to text in 16 bits, so it would store a letter beyond them as another.
    fonts = (_font(file) for file in _font_files() if ord(letter) <= 0xFFFF)
    return next((font.fontName for font in fonts if font and font.face.charToGlyph.get(ord(letter))), None)


def _as_seen(text: str) -> str:
    """PDF sets text from left to right, so a stretch of Hebrew or Arabic is turned round."""
    kinds = "".join({"R": "R", "AL": "R", "WS": " "}.get(unicodedata.bidirectional(letter), "L") for letter in text)
    for stretch in re.finditer(r"R(?:[R ]*R)?", kinds):
        text = text[: stretch.start()] + text[stretch.start() : stretch.end()][::-1] + text[stretch.end() :]
    return text


def _runs(text: str, base: str) -> list[tuple[str, str]]:
    spelled = "".join(letter if _font_for(letter) else seven_bit(letter) for letter in one_line(text))
    return [
        (base if font in (PLAIN, None) else font, "".join(run)) for font, run in groupby(_as_seen(spelled), _font_for)
    ]


def text_width(text: str, size: float, font: str = PLAIN) -> float:
    return sum(pdfmetrics.stringWidth(run, name, size) for name, run in _runs(text, font))


def draw_text(canvas: Canvas, x: float, y: float, text: str, size: float, font: str = PLAIN, align: float = 0) -> None:
    """`align` is 0 to start at x, 0.5 to centre on it, and 1 to end there."""
    line = canvas.beginText(x - (align and align * text_width(text, size, font)), y)
    for name, run in _runs(text, font):
        line.setFont(name, size)
        line.textOut(run)
    canvas.drawText(line)


def shortened(text: str, size: float, room: float, font: str = PLAIN) -> str:
    text = one_line(text)
    while len(text) > 1 and text_width(text, size, font) > room:
        text = text[:-2] + "…"
    return text
