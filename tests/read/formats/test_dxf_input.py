import json
import math
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely
from lxml import etree

from marker_compact.model.question import Questions
from marker_compact.read.art import draw
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.dxf import decode, entities, recognises
from marker_compact.settings.options import Options
from marker_core import MarkerError
from read.formats.dxfs import (
    AREA,
    CORNERS,
    aama,
    cad,
    code_page,
    entity,
    front,
    graded,
    insert,
    line,
    point,
    polyline,
    text,
)

PATTERNS = Path(__file__).parents[4] / "shared/data/patterns"


def converted(source, **options):
    conversion = Conversion(Options(**options), Questions(options.get("answers", {})))
    ink = decode(source.encode() if isinstance(source, str) else source, conversion)
    said = [*conversion.warnings, *(each for each in conversion.questions.asked.values() if not each.answered)]
    return draw(ink).getroot(), " ".join(str(each.text) for each in said)


def points_of(path):
    pairs = path.get("d").strip("MZ").split()
    return np.array([pair.split(",") for pair in pairs + pairs[: path.get("d").endswith("Z")]], float)


def roles(group, role):
    """From the top left corner of the piece."""
    corner = points_of(group[0]).min(axis=0)
    return [points_of(path) - corner for path in group.findall(f"*[@data-marker-role='{role}']")]


def pieces(source, **options):
    return converted(source, **options)[0].findall("{*}g")


def area(group):
    return shapely.Polygon(roles(group, "outline")[0]).area


def facts(group, *keys):
    return tuple(group.get(f"data-marker-{key}") for key in keys)


@pytest.mark.parametrize(
    "boundary",
    [
        polyline(CORNERS, closed=1),
        polyline([*CORNERS, CORNERS[0]]),
        polyline(CORNERS[:3]) + polyline([*CORNERS[2:], CORNERS[0]]),
        line(1, *CORNERS[2:]) + line(1, CORNERS[1], CORNERS[0]) + line(1, *CORNERS[::3]) + line(1, *CORNERS[1:3]),
        polyline(CORNERS) + line(6, (0, 0), (0, 300)),
    ],
    ids=["flagged", "returning", "chain", "shuffled", "open at its mirror line"],
)
def test_a_cut_line_is_read_in_each_form_and_not_mirrored(boundary):
    root, warnings = converted(aama(("FRONT", boundary, polyline([(0, 0), (9, 0), (9, 9)], 84))))
    (group,) = root.findall("{*}g")
    assert shapely.Polygon(roles(group, "outline")[0]).equals(shapely.Polygon([(x, 300 - y) for x, y in CORNERS]))
    assert not warnings and not roles(group, "line")


def test_a_gap_in_a_cut_line_is_closed_with_a_warning():
    root, warnings = converted(
        aama(("FRONT", polyline([(0, 0), (400, 0), (400, 90)]), polyline([*CORNERS[2:], (0, 5)])))
    )
    assert area(root.find("{*}g")) == AREA
    assert '"FRONT" is open by 10 mm' in warnings


def test_layers_give_roles():
    marks = line(7, (50, 40), (250, 40)), line(6, (0, 0), (0, 300)), point(13, 100, 100, (30, 5))
    rings = [polyline([(x, 20), (x + 9, 20), (x, 30)], layer, 1) for x, layer in ((20, 8), (40, 11), (60, 14))]
    (group,) = pieces(aama(front(*marks, *rings, line(5, (0, 9), (9, 9)), point(2, 0, 0), text("# 12", 2))))
    found = sorted(child.get("data-marker-role") for child in group)
    assert found == ["drill", "fold", "grain", "hole", "label", "line", "outline", "seam"]
    assert roles(group, "grain")[0].tolist() == [[50, 260], [250, 260]]
    assert facts(group, "fold") == ("true",) and group.find("{*}circle").get("r") == "2.500"


def test_a_mirror_line_through_a_whole_piece_does_not_unfold_it():
    (group,) = pieces(aama(("A", polyline([(0, 0), (400, 0), (200, 300)], closed=1), line(6, (200, 0), (200, 300)))))
    assert facts(group, "fold") == (None,) and len(roles(group, "line")) == 1


@pytest.mark.parametrize(
    ("tags", "depth"), [((), 4), (((30, 6), (50, 90)), 6), (((30, -6), (50, 270)), 6), (((30, 6), (50, 0)), 6)]
)
def test_a_notch_points_into_its_piece_whatever_the_file_says(tags, depth):
    (group,) = pieces(aama(front(point(4, 100, 0, *tags))))
    assert roles(group, "notch")[0] == pytest.approx(np.array([[100, 300], [100, 300 - depth]]), abs=0.01)


@pytest.mark.parametrize(
    ("quantity", "drawn"),
    [
        ("1", [("1", "false", False)]),
        ("2", [("2", "true", False)]),
        ("1,1", [("2", "true", False)]),
        ("2,0", [("2", "false", False)]),
        ("0,1", [("1", "false", True)]),
        ("3, 1", [("3", "false", False), ("1", "false", True)]),
    ],
)
def test_quantity_gives_so_many_rights_and_lefts(quantity, drawn):
    groups = pieces(aama(front(text(f"QUANTITY:{quantity}"))))
    assert [(*facts(g, "quantity", "pair"), [400, 0] in roles(g, "outline")[0].tolist()) for g in groups] == drawn


def test_a_quantity_of_nought_drops_no_piece():
    root, warnings = converted(aama(front(text("Quantity: 0,0"))))
    assert facts(root.find("{*}g"), "name", "quantity") == ("Front", None) and "quantity of 0" in warnings


def test_other_sizes_get_the_sample_sizes_facts_and_its_notches_graded():
    root, warnings = converted(graded(text("Quantity: 1,1"), text("Fabric: Lining"), point(4, 100, 0)))
    fronts = {facts(group, "size")[0]: group for group in root.findall("*[@data-marker-name='Front']")}
    assert root.get("data-marker-sample-size") == "M" and not warnings
    assert {facts(group, "quantity", "pair", "material") for group in fronts.values()} == {("2", "true", "Lining")}
    assert {size: roles(group, "notch")[0][0, 0] for size, group in fronts.items()} == {"S": 80, "M": 100, "L": 120}
    assert facts(root.find("*[@data-marker-name='POCKET']"), "size") == (None,)


def test_sizes_do_not_lie_on_each_other():
    outlines = [shapely.Polygon(points_of(group[0])) for group in pieces(graded())]
    assert len(shapely.union_all(outlines).geoms) == 4


def test_a_sample_size_that_is_not_named_is_said():
    assert "names no sample size" in converted(graded(style=("Units: METRIC",)))[1]


def test_blocks_of_one_name_and_blocks_never_inserted_are_all_pieces():
    other = ("?????", polyline([(500, 0), (700, 0), (500, 100)], closed=1))
    assert sorted(map(area, pieces(aama(("?????", polyline(CORNERS, closed=1)), other)))) == [10_000, AREA]
    root, warnings = converted(aama(front(), inserts=["GONE"]))
    assert area(root.find("{*}g")) == AREA and '"GONE"' in warnings


@pytest.mark.parametrize(
    ("style", "dpi", "scale", "warning"),
    [(("UNITS : english",), None, 25.4, ""), ((), None, 1, "states no unit"), (("Units: METRIC",), 2.54, 10, "")],
)
def test_units(style, dpi, scale, warning):
    root, warnings = converted(aama(front(), style=style), dpi=dpi)
    assert area(root.find("{*}g")) == pytest.approx(AREA * scale**2)
    assert warning in warnings and bool(warning) == bool(warnings)


NAMED = aama(front(point(4, 100.5, 0), name="Перед"))


@pytest.mark.parametrize(
    "source",
    [
        *(NAMED.encode(encoding) for encoding in ("utf-8-sig", "utf-16")),
        ("\ufeff" + NAMED).encode("utf-16-be"),
        *(NAMED.replace("\n", end).encode() for end in ("\r\n", "\r", " \n", "\r\r\n")),
        (code_page(1251) + NAMED).encode("cp1251"),
        NAMED.replace("Перед", r"\U+041F\U+0435\U+0440\U+0435\U+0434").encode(),
        NAMED.replace("100.5", "100,5").encode(),
        f"\n999\na comment\n{NAMED}\x1a".encode(),
        NAMED.removesuffix("0\nEOF\n").encode(),
    ],
    ids=range(12),
)
def test_a_file_is_the_same_however_it_was_saved(source):
    assert recognises(source)
    root, warnings = converted(source)
    assert etree.tostring(root) == etree.tostring(converted(NAMED)[0]) and not warnings


def test_text_of_no_stated_encoding_is_read_with_a_warning():
    root, warnings = converted(aama(front(name="Ärmel")).encode("cp1252"))
    assert facts(root.find("{*}g"), "name") == ("Ärmel",) and "encoded" in warnings


def test_a_block_with_no_name_is_a_piece():
    assert facts(pieces(aama(("", polyline(CORNERS, closed=1))))[0], "name") == ("Piece",)


def test_sniffing_knows_an_svg_and_loads_no_library():
    script = "import sys, marker_compact.read.formats.dxf as d; "
    script += "sys.exit(d.recognises(b'<svg/>') or 'ezdxf' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[3] / "extension").returncode == 0


def faces(source):
    """What the loose lines enclose."""
    lines = [
        shapely.linestrings(points_of(path).round(2)) for path in converted(source)[0].iterfind(".//{*}path[@stroke]")
    ]
    return sorted(shapely.polygonize(shapely.get_parts(shapely.union_all(lines))).geoms, key=lambda face: face.area)


def curves(document, space):
    space.add_lwpolyline([(0, 0, 0), (200, 0, 1), (200, 100, 0), (0, 100, 0)], "xyb", close=True)
    space.add_polyline2d([(0, 200, -0.5), (100, 200, 0)], "xyb", close=True)
    space.add_arc((500, 0), 100, 0, 180)
    space.add_line((400, 0), (600, 0))
    space.add_circle((800, 0), 50)
    space.add_ellipse((1100, 0), (150, 0), 0.5)
    space.add_open_spline([(0, 400), (150, 700), (300, 400)], degree=2)
    space.add_line((0, 400), (300, 400))
    space.add_mtext("Front\\PCut 2")


@pytest.mark.parametrize("binary", [False, True])
def test_plain_curves_keep_their_areas(binary):
    sweep = 4 * math.atan(0.5)
    areas = [62.5**2 / 2 * (sweep - math.sin(sweep)), 20_000 + math.pi * 1250, 30_000]
    areas += [math.pi * square for square in (2500, 5000, 150 * 75)]
    source = cad(curves, binary=binary)
    assert recognises(source)
    assert [face.area for face in faces(source)] == pytest.approx(sorted(areas), rel=1e-3)
    assert [words.text for words in converted(source)[0].iter("{*}text")] == ["Front", "Cut 2"]


def test_an_arc_that_was_mirrored_in_cad_meets_its_chord():
    def draw(document, space):
        space.add_arc((-500, 0), 100, 0, 180, dxfattribs={"extrusion": (0, 0, -1)})
        space.add_lwpolyline([(-400, 0), (-600, 0)], dxfattribs={"extrusion": (0, 0, -1)})
        space.add_lwpolyline([(400, 0), (500, -50), (600, 0)])

    assert [face.area for face in faces(cad(draw))] == pytest.approx([5000, math.pi * 5000], rel=1e-3)


def test_inserts_are_nested_scaled_turned_and_arrayed():
    def draw(document, space):
        document.blocks.new("inner", base_point=(50, 0)).add_lwpolyline([(50, 0), (150, 0), (50, 50)], close=True)
        document.blocks.new("outer").add_blockref("inner", (0, 0), {"xscale": -2, "rotation": 90})
        space.add_blockref("outer", (0, 0)).grid((1, 2), (0, 500))

    found = sorted(face.bounds for face in faces(cad(draw)))
    assert np.array(found) - 30 == pytest.approx(np.array([(0, 0, 50, 200), (500, 0, 550, 200)]))


def test_a_hidden_layer_is_left_out_and_named():
    def draw(document, space):
        document.layers.add("Old").off()
        space.add_circle((0, 0), 200)
        space.add_circle((900, 0), 200, {"layer": "Old"})

    assert len(faces(cad(draw))) == 1 and '"Old"' in converted(cad(draw))[1]


@pytest.mark.parametrize(("units", "scale"), [(5, 10), (6, 1)], ids=["centimetres", "metres that nobody meant"])
def test_the_header_gives_the_unit_where_it_can_be_believed(units, scale):
    (face,) = faces(cad(lambda document, space: space.add_lwpolyline(CORNERS, close=True), units))
    assert face.area == pytest.approx(AREA * scale**2)


LADDER = [(f"B{n}", insert(f"B{n + 1}") * 10) for n in range(12)]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (aama(front())[:200], "cut off"),
        (cad(curves, binary=True)[:9000], "cut off"),
        (aama(front(point(4, "nan", 0))), "not finite"),
        (aama(front(point(4, "abc", 0))), '"abc" where a number'),
        (aama(front(point(4, "1e300", 0))), "from its origin"),
        (aama(front("junk\n")), "line 67 has no group code"),
        (aama(front(entity("POLYLINE", 8) + entity("VERTEX", 8))), "damaged POLYLINE"),
        (aama(front(entity("CIRCLE", 8, (10, 0), (20, 0), (40, 1e9)))), "too large"),
        (aama(front(insert("FRONT"))), "holds itself"),
        (aama(*LADDER, ("B12", line(1, (0, 0), (1, 1))), inserts=["B0"]), "over the limit"),
        (aama(front(), ("A", insert("FRONT", (70, 30000), (71, 30000), (44, 1), (45, 1)))), "over the limit"),
        (cad(lambda _, space: space.add_hatch().paths.add_edge_path().add_arc((0, 0), 1e30)), "too large"),
        (aama(front(line(1, (0, 0), (9, 9)) * 2000)), "end in one place"),
        (aama(("A", entity("HATCH", 0, (91, 1), (92, 0), (93, 1), (72, 9)))), "no lines.*damaged HATCH"),
        (aama(), "no lines"),
        (aama(front(entity("CIRCLE", 8, (10, 0), (20, 0), (40, 1e20)))), "too large"),
        (aama(front(entity("ARC", 8, (10, 0), (20, 0), (40, 1e20), (50, 0), (51, 90)))), "too large"),
        (aama(front(), ("A", insert("FRONT", (70, 1e300), (71, 1e300)))), "over the limit"),
    ],
    ids=range(18),
)
def test_a_bad_file_is_refused_with_its_cause(source, words):
    with pytest.raises(MarkerError, match=words):
        converted(source)


def test_the_arcs_of_one_polyline_are_counted_as_they_are_flattened(monkeypatch):
    monkeypatch.setattr(entities, "MAX_POINTS", 1000)
    arcs = [(10, 0), (20, 0), (42, 1), (10, 500), (20, 0), (42, 1)] * 5
    far_too_large = [(10, 0), (20, 0), (42, 1), (10, 1e15), (20, 0)]
    with pytest.raises(MarkerError, match="1,000 points"):
        converted(aama(front(entity("LWPOLYLINE", 8, *arcs, *far_too_large))))


def test_a_damaged_file_is_read_or_refused_and_never_crashes():
    lines = graded(point(4, 100, 0), line(6, (0, 0), (0, 300)), line(7, (9, 9), (90, 9))).split("\n")
    chance, outcomes = random.Random(0), set()
    for _ in range(150):
        damaged = list(lines)
        for _ in range(4):
            damaged[chance.randrange(len(lines))] = chance.choice([*lines, "", "-1", "1e8", "\x01"])
        try:
            outcomes.add(converted("\n".join(damaged))[0].tag)
        except MarkerError:
            outcomes.add("refused")
    assert len(outcomes) == 2


@pytest.mark.skipif(not PATTERNS.is_dir(), reason="the shared patterns are absent")
@pytest.mark.parametrize("name", ["clo_tshirt.dxf", "valentina_maleshirt_aama.dxf", "valentina_maleshirt_astm.dxf"])
def test_real_files_give_their_areas(name):
    expected = json.loads((PATTERNS / "expected.json").read_text())[name]["areas_mm2"]
    assert sorted(map(area, pieces((PATTERNS / name).read_bytes()))) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("written", "lines"),
    [
        (r"Cut\~2\P\C1;Lining", ["Cut 2", "Lining"]),
        (r"R\U+00FCcken\P{\H2x;Cut 2}", ["Rücken", "Cut 2"]),
    ],
)
def test_a_paragraph_keeps_the_words_between_its_codes(written, lines):
    def draw(document, space):
        space.add_lwpolyline(CORNERS, close=True)
        space.add_mtext(written)

    assert [words.text for words in converted(cad(draw))[0].iter("{*}text")] == lines
