"""The words that a PDF's fonts spell."""

import io
from pathlib import Path

import pytest
import reportlab
from fontTools.ttLib import TTFont

from marker_compact.read.pages.page import UNKNOWN
from marker_core import MarkerError
from read.formats.pdf.objects import data, decoded, written

MEANINGS = "1 begincodespacerange <0000> <ffff> endcodespacerange 1 beginbfrange <0001> <0009> <0430> endbfrange"
VERA = (Path(reportlab.__file__).parent / "fonts/Vera.ttf").read_bytes()


def composite(encoding, entries="", ordering="Identity", descendant=""):
    system = f"/CIDSystemInfo <</Registry (Adobe) /Ordering ({ordering}) /Supplement 2>>"
    inner = f"<</Type /Font /Subtype /CIDFontType2 /BaseFont /Any /DW 600 {system} {descendant}>>"
    return f"<</Type /Font /Subtype /Type0 /BaseFont /Any /Encoding /{encoding} /DescendantFonts [{inner}] {entries}>>"


def texts(monkeypatch, font, string, *objects, size=10):
    source = written(f"BT /X {size} Tf 50 50 Td {string} Tj ET", *objects, fonts=f"/X {font}")
    return [(text.words, round(text.lettering.length, 1)) for text in decoded(source, monkeypatch)[0].texts]


def test_a_simple_font_is_read_by_its_encoding_and_widths(monkeypatch):
    encoding = "/Encoding <</BaseEncoding /WinAnsiEncoding /Differences [1 /fi]>>"
    font = f"<</Type /Font /Subtype /Type1 /BaseFont /Courier {encoding}>>"
    assert texts(monkeypatch, font, r"(Gr\366\337e \001t-)") == [("Größe fit-", 54.0)]


def test_a_composite_font_is_read_by_its_table_of_meanings(monkeypatch):
    font = composite("Identity-H", "/ToUnicode 10 0 R")
    assert texts(monkeypatch, font, "<000200010003>", data(MEANINGS)) == [("бав", 18.0)]


def test_a_japanese_font_has_codes_of_one_byte_and_of_two(monkeypatch):
    string = f"<{'前身頃2枚'.encode('shift_jis').hex()}>"
    assert texts(monkeypatch, composite("90ms-RKSJ-H", ordering="Japan1"), string)[0][0] == "前身頃2枚"


def test_without_meanings_the_embedded_font_is_asked(monkeypatch):
    string = "".join(f"{TTFont(io.BytesIO(VERA)).getGlyphID(letter):04x}" for letter in "Yoke")
    font = composite("Identity-H", descendant="/CIDToGIDMap /Identity /FontDescriptor <</FontFile2 10 0 R>>")
    assert texts(monkeypatch, font, f"<{string}>", data(VERA.decode("latin-1")))[0][0] == "Yoke"
    assert texts(monkeypatch, composite("Identity-H"), f"<{string}>")[0][0] == UNKNOWN * 4


@pytest.mark.parametrize(("unit", "width", "size"), [(0.001, 500, 10), (1, 50, 0.1), (0.0001, 50, 1000), (-1, 5, -1)])
def test_a_type_3_font_makes_words_whatever_its_matrix(unit, width, size, monkeypatch):
    font = (
        f"<</Type /Font /Subtype /Type3 /FontMatrix [{unit} 0 0 {unit} 0 0] /FirstChar 1 /LastChar 5 "
        f"/Widths [{f'{width} ' * 5}] /Encoding <</Differences [1 /C /u /t /space /two]>> /CharProcs <<>> >>"
    )
    assert texts(monkeypatch, font, "<0102030405>", size=size) == [("Cut 2", 25.0)]


def test_a_font_with_endless_ranges_is_refused(monkeypatch):
    ranges = data(f"beginbfrange {'<0000> <ffff> <0000> ' * 100} endbfrange")
    with pytest.raises(MarkerError, match="codes in its fonts"):
        texts(monkeypatch, composite("Identity-H", "/ToUnicode 10 0 R"), "<0001>", ranges)
