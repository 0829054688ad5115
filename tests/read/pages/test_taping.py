"""Pages that are taped together, and the pages that hold no pattern."""

import random

import pytest
from shapely import affinity, box

from marker_compact import job
from marker_compact.settings.options import Options
from marker_core import MarkerError
from read.formats.pdf.pdfs import (
    A4,
    LETTER,
    SIZE_LAYERS,
    Page,
    Words,
    asked,
    assert_is_the_pattern,
    content,
    in_layers,
    one_size,
    outlines,
    pdf,
    prose,
    read,
    ring,
    said,
    scan,
    sheet,
    tiled_and_layered,
    tiles,
)

WAYS = {
    "clipped": {},
    "one form": {"how": "form"},
    "cut apart": {"how": "cut"},
    "cut apart, with no frame": {"how": "cut", "framed": False},
    "cut apart, by columns": {"how": "cut", "by_columns": True},
    "overlapping": {"overlap": 15, "framed": False},
    "overlapping and cut apart": {"how": "cut", "overlap": 12.7, "framed": False, "paper": LETTER},
    "overlapping frames": {"how": "cut", "overlap": 10},
    "landscape": {"paper": A4[::-1]},
}


@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
def test_tiles_are_taped_into_the_pattern_with_no_question(way):
    pattern = read(pdf(prose(), *tiles(one_size(), **way), form=content(one_size())))
    assert_is_the_pattern(pattern)
    assert asked(pattern) == []


@pytest.mark.parametrize("how", ["clipped", "cut"])
def test_tiles_keep_their_size_layers(how):
    assert_is_the_pattern(read(pdf(*tiles(in_layers(), how), layers=SIZE_LAYERS), "L"), "L")


@pytest.mark.parametrize("how", ["clipped", "cut"])
def test_the_order_of_the_pages_does_not_matter(how):
    pages = tiles(one_size(), how)
    random.Random(1).shuffle(pages)
    assert_is_the_pattern(read(pdf(*pages)))


def test_the_pages_that_were_left_out_are_named():
    assert "read from pages 3-14, and no piece from pages 1-2" in said(read(tiled_and_layered(), "M"))


def test_a_cover_picture_and_an_overview_are_no_pieces():
    small = [ring(affinity.scale(shape, 0.2, 0.2, origin=(20, 50))) for shape in outlines().values()]
    pattern = read(pdf(scan(), prose(), sheet(small, A4), *tiles(one_size()), prose()))
    assert_is_the_pattern(pattern)
    assert asked(pattern) == []


def test_a_pattern_that_is_there_as_tiles_and_as_a_sheet_is_cut_once():
    source = pdf(*tiles(one_size()), sheet(one_size()))
    assert_is_the_pattern(pattern := read(source))
    assert asked(pattern) == ["pages-printed-twice"]
    assert len(read(source, answers={"pages-printed-twice": "twice"}).pieces) == 6


@pytest.mark.parametrize("missing", range(12))
def test_a_missing_tile_never_loses_a_piece_in_silence(missing):
    pages = tiles(one_size(), "cut")
    del pages[missing]
    pattern = read(pdf(*pages))
    if not asked(pattern):
        assert_is_the_pattern(pattern)


def test_pages_and_tiles_overrule():
    other = sheet([ring(box(20, 20, 150, 200)), Words(40, 100, "Pocket, cut 2")], A4)
    source = pdf(other, *tiles(one_size(), "cut", framed=False))
    assert len(read(source).pieces) == 4
    assert_is_the_pattern(read(source, pages=tuple(range(2, 14)), tiles=4))
    assert [piece.name for piece in read(source, pages=(1,)).pieces] == ["Pocket"]


def test_a_wrong_number_of_tiles_is_told():
    pocket = [ring(box(620, 620, 700, 720)), Words(630, 660, "Pocket, cut 2")]
    assert "With 3 tiles in a row, lines end at" in said(read(pdf(*tiles([*one_size(), *pocket], "cut")), tiles=3))


def test_a_page_that_the_pdf_lacks_is_refused():
    with pytest.raises(MarkerError, match="has 1 page, and no page 7"):
        read(pdf(sheet(one_size())), pages=(7,))


def test_a_strip_over_bare_pages_asks_how_far_they_overlap():
    strip = [ring(box(40, 100, 330, 180)), Words(60, 130, "Waistband, cut 1")]
    source = pdf(*tiles(strip, "cut", overlap=10, framed=False, size=(360, 267)))
    assert "pages-overlap" in asked(read(source))
    (piece,) = read(source, answers={"pages-overlap": "10"}).pieces
    assert piece.outline.area == pytest.approx(290 * 80, abs=10)


def test_each_page_is_counted_as_it_is_read():
    counts = []
    job.list_file(pdf(Page(""), sheet(one_size())), Options("check"), lambda *count: counts.append(count))
    assert counts == [(0, 2), (1, 2), (2, 2)]
