"""The decoded lines against PDFium's picture of the page."""

from contextlib import suppress

import pytest

from marker_compact.read.formats.pdf import content, page, paths
from marker_core import MarkerError
from read.formats.pdf.objects import BOX_OF_POCKET, PATTERN, POCKET, data, decoded, form, written
from read.formats.pdf.pdfs import Page as Sheet
from read.formats.pdf.pdfs import asked, assert_is_the_pattern, one_size, pdf, prose, read, said, tiles
from read.formats.pdf.test_refusals import mutated

UNREAD, COVERED = "pages-unread", "pages-covered-lines"
BLEND = "/Function <</FunctionType 2 /Domain [0 1] /N 1 /C0 [0] /C1 [0.7]>> /ColorSpace /DeviceGray"
RING = "".join(f"{(1 << 127) - 2 if 0 < row < 127 else 0:032x}" for row in range(128))
OBJECTS = (
    data("0 0 m 9 9 l S", "/PatternType 1 /PaintType 1 /TilingType 1 /BBox [0 0 9 9] /XStep 19 /YStep 19"),
    form(f"{POCKET} S", "/PatternType 1 /PaintType 1 /TilingType 1 /XStep 740 /YStep 780 /Matrix [2.83 0 0 2.83 0 0]"),
    data(RING, "/Subtype /Image /Width 128 /Height 128 /ImageMask true /Filter /ASCIIHexDecode"),
    data(RING, "/Subtype /Image /Width 128 /Height 128 /BitsPerComponent 1 /ColorSpace /DeviceGray /Filter /AHx"),
    data("00", "/Subtype /Image /Width 1 /Height 1 /BitsPerComponent 8 /ColorSpace /DeviceGray /Filter /AHx"),
    form("740 0 0 780 0 0 cm /Black Do", "/Group <</S /Transparency /CS /DeviceGray>> /Resources 4 0 R"),
    "<</Type /OCG /Name (Other)>>",
)
RESOURCES = (
    "/Pattern <</Hatch 10 0 R /Drawing 11 0 R>> /XObject <</Stencil 12 0 R /Photo 13 0 R /Black 14 0 R>> "
    f"/Shading <</Even <</ShadingType 2 /Coords [570 0 710 0] {BLEND}>> "
    f"/Disc <</ShadingType 3 /Coords [640 660 0 640 660 60] {BLEND}>> >> /Properties <</Other 16 0 R>> "
    "/ExtGState <</Masked <</SMask <</S /Luminosity /G 15 0 R>> >> /Half <</ca 0.5>> /Multiply <</BM /Multiply>> >>"
)
OVER_POCKET = "140 0 0 170 570 590 cm"
CLEAN = {
    "large words": "BT /F 90 Tf 0.8 0.6 -0.6 0.8 90 90 Tm (SAMPLE COPY) Tj ET",
    "a photograph": f"{OVER_POCKET} /Photo Do",
    "a line on a photograph": f"q {OVER_POCKET} /Photo Do Q {POCKET} S",
    "a small stencil": "30 0 0 30 600 600 cm /Stencil Do",
    "a hatched piece": f"/Pattern cs /Hatch scn {POCKET} B",
    "a gradient in a piece": f"q {POCKET} W n /Even sh Q {POCKET} S",
    "a gradient in a box": f"{BOX_OF_POCKET} W n /Even sh",
    "a clipped fill": f"600 620 m 690 620 l 650 700 l W n {POCKET} f",
    "a fill that is left open": f"{POCKET[:-1]} f",
    "sparse dots": f"1 J [0 9] 0 d {POCKET} S",
    "a pale hairline": f"1 1 0.8 RG 0 w {POCKET} S",
    "a broad dashed line": f"25 w [30 20] 0 d {POCKET} S",
    "a white line on black": f"{BOX_OF_POCKET} f 1 G {POCKET} S",
    "a label's ground on a line": f"{POCKET} S 1 1 0 rg 570 590 140 50 re f",
    "a veil": f"{POCKET} S /Half gs 1 0 0 rg {BOX_OF_POCKET} f",
    "white that only multiplies": f"{POCKET} S /Multiply gs 1 g {BOX_OF_POCKET} f",
    "a fill on another layer": f"{POCKET} S /OC /Other BDC 1 1 0 rg {BOX_OF_POCKET} f EMC",
}
FAULTY = {
    "an outline in a pattern's cell": ("/Pattern cs /Drawing scn 560 560 180 220 re f", UNREAD),
    "an outline as a stencil": (f"{OVER_POCKET} /Stencil Do", UNREAD),
    "a shape that a gradient makes": ("/Disc sh", UNREAD),
    "an outline under a colour": (f"{POCKET} S 1 1 0 rg {BOX_OF_POCKET} f", COVERED),
    "an outline under a white piece": (f"{POCKET} S 1 g {BOX_OF_POCKET} B", COVERED),
    "an outline under a photograph": (f"{POCKET} S {OVER_POCKET} /Photo Do", COVERED),
    "a fill under white": (f"{POCKET} f 1 g {BOX_OF_POCKET} f", COVERED),
    "an outline that a picture masks": (f"/Masked gs {POCKET} S", COVERED),
}


def beside_the_pattern(drawn):
    return written(f"{PATTERN} {drawn}", *OBJECTS, resources=RESOURCES)


@pytest.mark.parametrize("kind", CLEAN)
def test_what_is_decoded_as_it_shows_raises_no_question(kind, monkeypatch):
    assert decoded(beside_the_pattern(CLEAN[kind]), monkeypatch)[1] == []


@pytest.mark.parametrize("kind", FAULTY)
def test_what_differs_from_the_picture_is_asked(kind, monkeypatch):
    drawn, question = FAULTY[kind]
    assert decoded(beside_the_pattern(drawn), monkeypatch)[1] == [question]


def test_a_covered_outline_is_placed_and_left_out_until_it_is_wanted():
    source = beside_the_pattern(FAULTY["an outline that a picture masks"][0])
    assert_is_the_pattern(pattern := read(source))
    assert asked(pattern) == [COVERED]
    assert "640 mm from the left and 100 mm from the top of page 1" in said(pattern)
    assert len(read(source, answers={COVERED: "whole"}).pieces) == 4


def test_an_illustration_in_the_instructions_is_not_judged():
    drawing = Sheet(prose().content + " 60 30 m 110 30 l 90 70 l s 1 1 0 rg 50 20 70 60 re f")
    assert COVERED not in asked(read(pdf(drawing, *tiles(one_size()))))


SCALE = "q 0.9 0 0 0.9 0 0 cm 100 100 m 300 100 300 300 100 300 c S Q"
MISTAKES = {
    "curves are taken as straight": (lambda patch: patch.setattr(paths, "_along_curve", lambda *_: []), UNREAD),
    "a way to paint is unknown": (lambda patch: patch.delitem(content._OPERATORS, "S"), UNREAD),
    "clips are unknown": (lambda patch: patch.delitem(content._OPERATORS, "W"), COVERED),
    "matrices are unknown": (lambda patch: patch.delitem(content._OPERATORS, "cm"), UNREAD),
    "a page's turn is unknown": (
        lambda patch: patch.setattr(page, "_inherited", lambda *a, f=page._inherited: 0 if a[1] == "Rotate" else f(*a)),
        UNREAD,
    ),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_decoder_that_is_wrong_is_caught(mistake, monkeypatch):
    source = written(f"{SCALE} 0 0 9 9 re W n {POCKET} S", entries="/Rotate 180")
    assert decoded(source, monkeypatch)[1] == []
    make_it, question = MISTAKES[mistake]
    make_it(monkeypatch)
    assert question in decoded(source, monkeypatch)[1]


def test_a_mutated_file_is_judged_or_refused_and_never_crashes(monkeypatch, capfd):
    drawings = [*CLEAN.values(), *(drawn for drawn, _ in FAULTY.values())]
    for seed, drawn in enumerate(drawings * 3):
        with suppress(MarkerError):
            decoded(mutated(written(drawn, *OBJECTS, resources=RESOURCES), seed), monkeypatch)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("dot", ["600 600 0 0 re S", "1 J 600 600 m 600 600 l S"])
def test_a_line_of_no_length_is_no_trouble(dot, monkeypatch):
    page, questions = decoded(written(f"{POCKET} S {dot}"), monkeypatch)
    assert len(page.lines) == 2 and questions == []
