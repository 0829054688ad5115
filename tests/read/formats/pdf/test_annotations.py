"""Annotations that viewers draw are ink like any other."""

import pytest

from read.formats.pdf.objects import decoded, form, written
from read.formats.pdf.pdfs import POINT, SHEET

LOOK = form("0 0 740 390 re S BT /F 60 Tf 9 9 Td (Cut 2) Tj ET")
PLACE = "/Rect [100 100 500 300]"


def page_with(annotation, monkeypatch, look=LOOK):
    page, questions = decoded(written("", look, entries=f"/Annots [null <<{annotation}>>]"), monkeypatch)
    assert questions == []
    return page


def in_points(line):
    left, top, right, bottom = line.bounds
    return [round(side / POINT) for side in (left, SHEET[1] - bottom, right, SHEET[1] - top)]


@pytest.mark.parametrize("look", ["/AP <</N 10 0 R>>", "/AS /On /AP <</N <</On 10 0 R>> >>"])
def test_its_look_is_fitted_into_its_place(look, monkeypatch):
    page = page_with(f"/Subtype /Stamp {PLACE} {look}", monkeypatch)
    assert [text.words for text in page.texts] == ["Cut 2"]
    assert [in_points(line) for line in page.lines] == [[100, 100, 500, 200]]


def test_a_look_that_is_turned_still_fills_its_place(monkeypatch):
    look = form("0 0 740 390 re S", "/Matrix [0 1 -1 0 7 7]")
    (line,) = page_with(f"/Subtype /Stamp {PLACE} /AP <</N 10 0 R>>", monkeypatch, look).lines
    assert in_points(line) == [300, 100, 500, 300]


@pytest.mark.parametrize(
    "kind", ["/Stamp /F 2", "/Stamp /F 36", "/Link", "/Popup", "/Highlight", "/Text", "/Stamp /F (broken)"]
)
def test_what_is_hidden_or_only_about_the_page_is_not_read(kind, monkeypatch):
    page = page_with(f"/Subtype {kind} {PLACE} /AP <</N 10 0 R>>", monkeypatch)
    assert page.lines == page.texts == []


def test_typed_words_need_no_look(monkeypatch):
    words = "Спинка\rCut 2".encode("utf-16-be").hex()
    page = page_with(f"/Subtype /FreeText {PLACE} /DA (/Helv 20 Tf 0 g) /Contents <feff{words}>", monkeypatch)
    assert [(text.words, round(text.size / POINT)) for text in page.texts] == [("Спинка", 20), ("Cut 2", 20)]


@pytest.mark.parametrize(
    ("shape", "closed"),
    [
        ("/Square /BS <</W 2>>", True),
        ("/Circle /Border [0 0 2] /IC [1 1 0]", True),
        ("/Polygon /Vertices [101 101 499 101 300 299]", True),
        ("/PolyLine /Vertices [101 101 499 101 300 299] /C [1 0 0]", False),
        ("/Ink /InkList [[101 101 499 101 300 299]]", False),
        ("/Line /L [101 101 499 299] /BS <</S /D>>", False),
    ],
)
def test_a_drawn_shape_needs_no_look(shape, closed, monkeypatch):
    (line,) = page_with(f"/Subtype {shape} {PLACE}", monkeypatch).lines
    assert (in_points(line), line.closed) == ([101, 101, 499, 299], closed)
