"""The layout guide, as somebody at a cutting table reads it."""

import io
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pdfminer.high_level import extract_pages
from pdfminer.layout import LTCurve
from shapely import box

from export.lays import lay_of, refolded
from job.drawings import drawing, piece, run
from marker_compact.export import ExportOptions, export
from marker_compact.export.layout import cloth, pieces
from marker_compact.export.layout.pages import Heading, Layout
from marker_compact.export.layout.picture import Figure, Words
from marker_compact.model.lay import LaidPiece, Lay
from marker_compact.model.pattern import Marking
from marker_compact.model.units import format_tape
from marker_compact.order.lays import marked_lay
from marker_core import Bolt, Marker, Orientation, Piece, Placement, Pose
from order.patterns import panel, words_of

ROOM = 180, 260


def guide(lay, **options):
    return words_of(export(lay, "pdf", ExportOptions(report=True, **options)))


def pictures(lay):
    return [picture for _, picture in Layout(lay, "cm").on_pages(Heading("Smock"), [ROOM], 3)]


def drawn_in(picture, style):
    return [item for item in picture.items if isinstance(item, Figure) and item.style == style]


def texts(picture):
    return [item.text for item in picture.items if isinstance(item, Words)]


@pytest.mark.parametrize(("length", "width"), [(2000, 750), (900, 1500)])
def test_the_page_is_turned_so_that_the_cloth_fills_it(length, width):
    data = export(lay_of(box(0, 0, length, width), bolt=Bolt(width)), "pdf", ExportOptions(report=True))
    page = next(extract_pages(io.BytesIO(data)))
    shown = max((each for each in page if isinstance(each, LTCurve)), key=lambda each: each.width * each.height)
    assert (page.width > page.height) == (length > width)
    assert shown.width / shown.height == pytest.approx(length / width, rel=0.01)
    assert max(shown.width / page.width, shown.height / page.height) > 0.7


def test_each_section_has_its_start_its_length_its_depth_and_its_pieces_on_two_plies():
    words = guide(refolded())
    for fact in (
        "Smock",
        "It starts at 0 cm and is 40 cm long. Fold the top selvedge in by 20 cm",
        "Cut through two plies: Back; Sleeve.",
        "It starts at 40 cm and is 30 cm long. Fold the bottom selvedge in by 30 cm",
        "Cut through two plies: Front.",
    ):
        assert fact in words


def test_a_piece_is_measured_from_its_section_s_start_and_from_the_fold():
    words = guide(refolded())
    assert all(reading in words for reading in ("21 to 39", "3 to 18", "1 to 30", "45 to 70"))


@pytest.mark.parametrize(
    ("mm", "unit", "reading"),
    [(300, "in", "11 3/4 in"), (3, "yd", "1/8 in"), (1216.4, "m", "121.6 cm"), (0, "in", "0 in")],
)
def test_a_tape_reads_to_the_millimetre_or_the_eighth_of_an_inch(mm, unit, reading):
    assert format_tape(mm, unit) == reading


@pytest.mark.parametrize(
    ("bolt", "spread", "edges"),
    [
        (Bolt(600), "open", ["SELVEDGE", "SELVEDGE"]),
        (Bolt(600, folded=True), "folded", ["FOLD", "SELVEDGES"]),
        (Bolt(600, tubular=True), "tubular", ["FOLD", "FOLD"]),
        (Bolt(600), "face-to-face", ["SELVEDGES", "SELVEDGES"]),
    ],
)
def test_the_edges_of_every_spread_are_named_from_top_to_bottom(bolt, spread, edges):
    (picture,) = pictures(replace(lay_of(box(0, 50, 500, 300), bolt=bolt), spread=spread))
    assert [text for text in texts(picture) if text.isupper()] == edges


@pytest.mark.parametrize("is_mirror_image", [False, True])
@pytest.mark.parametrize("flipped", [False, True])
def test_a_mirror_image_lies_face_down_unless_the_marker_has_flipped_it_back(is_mirror_image, flipped):
    placement = Placement(Piece("Sleeve", box(0, -100, 400, 100)), Pose(0, 200, Orientation(0, flipped)))
    (picture,) = pictures(Lay("fabric", Marker(Bolt(600), [placement]), (LaidPiece(is_mirror_image=is_mirror_image),)))
    assert bool(drawn_in(picture, pieces.SHADING)) == (is_mirror_image != flipped)


def test_the_arrow_runs_as_on_the_paper_for_a_piece_on_the_cross_grain():
    (picture,) = pictures(lay_of((box(0, 0, 500, 500), Marking("grain", ((100, 100), (100, 300))))))
    along, across = np.ptp(drawn_in(picture, pieces.GRAIN)[0].lines[0], axis=0)
    assert along == pytest.approx(0) and across > 10


def test_a_piece_too_small_for_its_name_has_a_number_that_the_key_explains():
    (picture,) = pictures(lay_of(Piece("Back", box(0, 0, 1400, 600)), Piece("Loop", box(1410, 0, 1440, 30))))
    assert "Back" in texts(picture) and texts(picture)[-2:] == ["2", "Loop"]
    assert len(drawn_in(picture, pieces.GRAIN)) == 2 + 1  # The last is the key's.


@pytest.mark.parametrize(
    ("have", "spread", "said"),
    [(1070, "open", "7 cm to spare"), (960, "open", "overhangs it by 4 cm"), (2100, "face-to-face", "10 cm to spare")],
)
def test_the_end_of_the_cloth_at_hand_is_drawn_and_said(have, spread, said):
    lay = replace(lay_of(box(0, 0, 1000, 600)), cloth_length=have, spread=spread)
    assert said in guide(lay)
    (picture,) = pictures(lay)
    start, end = drawn_in(picture, pieces.OUTLINE)[0].lines[0][:, 0].min(), drawn_in(picture, cloth.CLOTH_END)[0]
    scale = np.ptp(drawn_in(picture, pieces.OUTLINE)[0].lines[0][:, 0]) / 1000
    assert (end.lines[0][0, 0] - start) / scale == pytest.approx(have / (1 + (spread != "open")))


@pytest.mark.parametrize("grain", ["200,100 200,300", "200,300 200,100"], ids=["drawn down", "drawn up"])
def test_the_top_of_a_one_way_print_is_where_the_top_of_an_upright_piece_points(grain):
    gore = drawing(piece("Gore", "200,0 400,600 0,600", grain=grain))
    (report,) = run(gore, width=600, rotations=(0.0,)).report.markers
    outline, lay = report.marker.placements[0].outline, marked_lay(report.order, report.marker)
    is_tip_at_start = outline.centroid.x > 300
    assert lay.top_at_start == is_tip_at_start
    assert "TOP OF THE PRINT" in guide(lay)


def test_a_factory_s_marker_goes_on_over_pages_that_name_every_piece():
    lay = lay_of(*(box(x, y, x + 490, y + 290) for x in range(0, 20_000, 500) for y in (0, 300)))
    shown = pictures(lay)
    assert len(shown) > 1 and all(each.width <= ROOM[0] + 1e-6 and each.height <= ROOM[1] for each in shown)
    named = {text for picture in shown for text in texts(picture)}
    assert {f"Piece {number}" for number in range(80)} <= named
    assert len(re.findall(r"Piece 79\b", guide(lay))) == 3  # In the picture, the list of pieces and the places.


def test_each_remnant_that_is_used_is_shown_by_its_name():
    remnants = box(0, 0, 300, 300), box(400, 0, 700, 300), box(800, 0, 1100, 300)
    lay = lay_of(box(10, 10, 200, 200), box(810, 10, 1000, 200), bolt=Bolt(300))
    words = guide(replace(lay, remnants=remnants, remnant_names=("red", "green", "blue")))
    assert "Remnant 1 of 2 (red)" in words and "Remnant 2 of 2 (blue)" in words and "green" not in words


def test_the_projector_shows_a_section_at_a_time_under_the_pattern_s_name():
    data = export(replace(refolded(), one_way=True, cloth_length=770), "pdf", ExportOptions(paper="projector"))
    sizes = [(page.width * 25.4 / 72 - 400, page.height * 25.4 / 72 - 400) for page in extract_pages(io.BytesIO(data))]
    assert np.array(sizes) == pytest.approx(np.array([(400, 800), (300, 700)]), abs=0.01)
    words = words_of(data)
    assert [words.count(each) for each in ("Smock", "FOLD", "TOP OF THE PRINT", "face down")] == [2, 2, 2, 1]
    assert "7 cm to spare" in words


def test_the_guide_has_the_pattern_s_name_whatever_the_marker_s_file_is_called(command):
    Path("apron.svg").write_bytes(drawing(panel(300, 200)))
    command("nest apron.svg --width 60cm -o m.svg")
    command("export m.svg -o guide.pdf --report")
    assert words_of(Path("guide.pdf").read_bytes()).startswith("apron")
