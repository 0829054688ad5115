"""From a pattern, through its marker, to what a cutter is given and what is read from that again."""

import io
import random
import re
from collections import Counter

import ezdxf
import pytest
import shapely

from export.lays import MACHINE_FILES, read_svg
from job.drawings import HALF, POCKET, drawing, piece, run
from marker_compact import job
from marker_compact.export import ExportOptions
from marker_compact.settings.options import Options
from order.orders import COAT

FOLDED_TOP = drawing(piece("Front", quantity=2), piece("Back", HALF, (0, 400), folds=["0,0 320,0"]))


def exported(marker, format, options=None, material="fabric"):
    return job.export(marker, format, options or ExportOptions(), Options())[material]


def slits(marks):
    outline = '<path d="M20,20H320V520H20Z"/>'
    source = drawing(f'<g fill="none" stroke="#000">{outline}{marks}</g><text x="120" y="300">Front Cut 1</text>')
    return sorted(line.length for line in read_svg(exported(run(source, width=600).svg, "svg"), 600)["notch"])


@pytest.mark.parametrize("stated", ["", 'data-marker-role="notch"'])
def test_a_notch_that_stops_short_of_the_edge_is_cut_from_the_edge_to_its_tip(stated):
    gaps = [0.2, 0.7, 1.2, 2]
    marks = "".join(f'<path {stated} d="M{20 + gap},{200 + 13 * row} h9"/>' for row, gap in enumerate(gaps))
    assert slits(marks) == pytest.approx([9 + gap for gap in gaps], abs=0.01)


@pytest.mark.parametrize("path", ["M22,200 l6,3 -6,3", "M22,203 h6 m0,-3 v6"], ids=["V", "T"])
def test_so_is_a_v_or_a_t(path):
    assert slits(f'<path d="{path}"/>') == pytest.approx([8], abs=0.01)


@pytest.mark.parametrize(
    "marks",
    [
        '<path d="M22,200 v9"/>',
        '<path d="M26,200 h9"/>',
        '<path d="M28,197 l-6,3 6,3"/>',
        "".join(f'<path d="M{x},200 h8"/>' for x in range(22, 150, 12)),
    ],
    ids=["along the edge", "well inside", "arrowhead", "dashes"],
)
def test_other_short_lines_near_the_edge_are_not_cut(marks):
    assert slits(marks) == []


def test_a_notch_on_a_narrow_seam_stops_short_of_the_stitches():
    seam = '<path data-marker-role="seam" d="M23,23H317V517H23Z"/>'
    assert max(slits(f'{seam}<path d="M23,200 h5"/>')) < 3


@pytest.mark.parametrize("spread", ["folded", "tubular", "face-to-face"])
@pytest.mark.parametrize(
    ("format", "options"),
    [("dxf", {}), ("dxf", {"plain": True}), ("svg", {}), ("pdf", {})],
    ids=["aama", "plain", "svg", "pdf"],
)
def test_a_marker_of_two_plies_is_read_again_with_both_fronts_and_a_whole_back(spread, format, options):
    file = exported(run(FOLDED_TOP, width=1000, spread=spread).svg, format, ExportOptions(**options))
    again = run(file, width=1000, spread="open").report
    pieces = again.markers[0].order.pieces
    fronts = [each.is_mirror_image for each in pieces if each.piece.name == "Front"]
    backs = {round(each.piece.outline.area, -2) for each in pieces if each.piece.name == "Back"}
    assert (sorted(fronts), again.questions) == ([False, True], ())
    assert backs == {round(2 * shapely.Polygon([map(int, at.split(",")) for at in HALF.split()]).area, -2)}


def test_a_spare_from_the_second_ply_is_no_part_of_the_dxf():
    marker = run(drawing(piece("Front", label="Cut 2"), piece("Bag", POCKET, (0, 400))), width=1000, folded=True).svg
    assert sorted(re.findall(rb"Quantity: (\S+)", exported(marker, "dxf"))) == [b"1,0", b"1,1"]


@pytest.mark.parametrize("kind", MACHINE_FILES)
def test_each_garment_has_its_number_on_its_pieces(kind):
    format, options, _ = MACHINE_FILES[kind]
    marker = run(drawing(piece("Front", label="Cut 2", size="M")), width=1000, sizes={"M": 2}).svg
    numbers = re.findall(rb" G:(\d)" if kind == "cut" else rb"#(\d)(?![\da-f])", exported(marker, format, options))
    assert Counter(numbers) == {b"1": 2, b"2": 2}


@pytest.mark.parametrize("kind", ["cut", "plt", "svg", "plain"])
@pytest.mark.parametrize("seed", range(3))
def test_a_file_with_no_gap_is_legal_as_it_was_written(kind, seed):
    chance = random.Random(seed)
    sides = [(chance.uniform(150, 300), chance.uniform(80, 200), chance.uniform(20, 90)) for _ in range(4)]
    wedges = [f"0,0 {long},0 {long - slant},{wide} {slant / 3},{wide / 2}" for long, wide, slant in sides]
    source = drawing(*(piece(f"P{at}", points, (0, 300 * at), label="Cut 2") for at, points in enumerate(wedges)))
    made = run(source, width=500, gap=0)
    format, options, _ = next(each for each in MACHINE_FILES.items() if kind in (each[0], each[1][0]))[1]
    again = run(exported(made.svg, format, options), "check", width=500).report
    assert (again.markers[0].faults, again.warnings) == ((), ())
    assert again.markers[0].marker.area == pytest.approx(made.report.markers[0].marker.area, rel=1e-3)


@pytest.mark.parametrize("sizes", [{"M": 2}, {"S": 1, "L": 1}, {"S": 1, "L": 2}], ids=str)
def test_in_a_dxf_every_piece_has_a_block_in_the_sample_size_and_keeps_its_own_size(sizes):
    made = run(COAT, width=1000, sizes=sizes)
    file = exported(made.svg, "dxf")
    document = ezdxf.read(io.StringIO(file.decode(), newline=None))

    def facts(entities):
        return dict(each.dxf.text.partition(": ")[::2] for each in entities.query("TEXT[layer=='1']"))

    style = facts(document.modelspace())
    blocks = [stated for block in document.blocks if "Piece Name" in (stated := facts(block))]
    assert len({each["Piece Name"] for each in blocks}) == len(blocks) == len(made.report.markers[0].marker.pieces)
    assert {each["Size"] for each in blocks} == {style["Sample Size"]}
    assert re.fullmatch(r"Compact Marker;Compact Marker;\d+\.\d+\.\d+", style["Author"])
    again = job.list_file(file, Options()).pattern.pieces
    assert Counter(drawn.size for drawn in again) == {size: 4 * count for size, count in sizes.items()}
