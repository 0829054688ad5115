"""Our own PDFs, read back."""

import io
import re
from dataclasses import replace

import pytest
import shapely
from pdfminer.high_level import extract_pages
from pdfminer.layout import LTCurve
from shapely import Polygon, box

from export.lays import garment, lay_of
from marker_compact.export import ExportOptions, export
from marker_compact.job.convert import convert
from marker_compact.model.lay import LaidPiece, Lay
from marker_compact.settings.options import Options
from marker_core import Bolt, Marker, Piece, Placement, Pose
from order.patterns import words_of
from read.formats.pdf.pdfs import asked, at_origin, read

PAPERS = {
    "a4": (210, 297),
    "letter": (215.9, 279.4),
    "a3": (297, 420),
    "legal": (215.9, 355.6),
    "tabloid": (279.4, 431.8),
    "a0": (841, 1189),
}


def page_sizes(data):
    boxes = re.findall(rb"/MediaBox \[ 0 0 ([\d.]+) ([\d.]+) \]", data)
    return [sorted(float(side) * 25.4 / 72 for side in sides) for sides in boxes]


def assert_reads_back(data, lay):
    pattern = read(data)
    assert asked(pattern) == []
    left = [at_origin(placement.outline) for placement in lay.marker.placements]
    for piece in pattern.pieces:
        assert [cut.quantity for cut in piece.cuts] in ([], [1])
        found = at_origin(piece.outline)
        left.remove(next(each for each in left if shapely.hausdorff_distance(each.boundary, found.boundary) < 0.5))
    assert left == []


@pytest.mark.parametrize("paper", [*PAPERS, "roll36", "full", "projector"])
def test_an_export_reads_back_as_the_pieces_that_went_in(paper):
    assert_reads_back(export(garment(), "pdf", ExportOptions(paper=paper)), garment())


def test_like_strips_that_touch_each_other_and_the_tiles_edges_read_back():
    lay = lay_of(*(box(x, y, x + 570, y + 95) for x in (0, 570) for y in range(0, 570, 95)))
    assert_reads_back(export(lay, "pdf", ExportOptions(paper="a4")), lay)


@pytest.mark.parametrize("paper", PAPERS)
def test_tiles_have_the_size_of_their_paper(paper):
    for size in page_sizes(export(garment(), "pdf", ExportOptions(paper=paper))):
        assert size == pytest.approx(PAPERS[paper], abs=0.01)


def test_a_marker_that_is_wider_than_the_roll_is_printed_in_strips():
    lay = lay_of(Polygon([(0, 0), (2000, 100), (1800, 1450), (50, 1300)]), bolt=Bolt(1500))
    data = export(lay, "pdf", ExportOptions(paper="roll36"))
    assert [round(size[0], 1) for size in page_sizes(data)].count(914.4) >= 2
    assert_reads_back(data, lay)


def test_a_projector_shows_whole_pieces_in_thick_lines_on_layers():
    half = Piece("Back", Polygon([(0, 0), (500, 0), (450, 250), (0, 200)]), on_fold=True)
    data = export(
        lay_of(half, box(520, 50, 700, 150), bolt=Bolt(300, folded=True)), "pdf", ExportOptions(paper="projector")
    )
    assert len(page_sizes(data)) == 1
    assert set(re.findall(rb"/Name \((\w+)\) /Type /OCG", data)) == {b"Grid", b"Cloth", b"Labels", b"Marks", b"Pieces"}
    converted = convert(data, Options("check"))
    areas = sorted(piece.outline.area for piece in converted.pattern.pieces)
    assert areas == pytest.approx([18_000, 18_000, 2 * half.outline.area], rel=0.001)
    widths = {float(piece.cut_element.get("stroke-width")) / 25.4 * 72 for piece in converted.pattern.pieces}
    assert all(3 <= points <= 4 for points in widths)


def test_a_tube_is_projected_as_it_lies_with_a_half_on_its_far_fold():
    half = Placement(Piece("Back", box(0, -150, 400, 0), on_fold=True), Pose(10, 600))
    lay = Lay("fabric", Marker(Bolt(600, tubular=True), [half]), (LaidPiece(),))
    data = export(lay, "pdf", ExportOptions(paper="projector"))
    assert page_sizes(data) == [pytest.approx([410 + 400, 600 + 400], abs=0.01)]
    assert "60.0 cm (23.6 in), a tube" in words_of(export(lay, "pdf", ExportOptions(report=True)))


def test_remnants_are_drawn_in_place_of_the_bolt_and_those_that_are_used_give_the_efficiency():
    used, unused = Polygon([(0, 0), (500, 0), (0, 400)]), box(600, 0, 900, 300)
    lay = replace(lay_of(box(10, 10, 210, 110), bolt=Bolt(400)), remnants=(used, unused))
    assert "20.00%" in words_of(export(lay, "pdf", ExportOptions(report=True)))
    data = export(lay, "pdf", ExportOptions(paper="full"))
    (page,) = extract_pages(io.BytesIO(data))
    sizes = [
        (round(each.width * 25.4 / 72), round(each.height * 25.4 / 72)) for each in page if isinstance(each, LTCurve)
    ]
    assert {(500, 400), (300, 300)} <= set(sizes)
    assert page_sizes(data)[0][1] > 900
    assert_reads_back(data, lay)


@pytest.mark.parametrize("paper", ["full", "projector"])
def test_a_marker_on_several_pages_reads_back_with_each_piece_once(paper):
    lay = lay_of(*(Polygon([(x, 0), (x + 990, 0), (x + 1390, 500), (x + 400, 400)]) for x in range(0, 11_000, 1000)))
    assert_reads_back(export(lay, "pdf", ExportOptions(paper=paper)), lay)
