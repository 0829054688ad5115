"""What factories' systems put in a DXF beyond outlines, through the whole reader."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest

from marker_compact.model.pattern import Cut
from marker_compact.read.formats.dxf.grade_rules import BadTable, parse_table
from marker_core import MarkerError
from read.formats.dxfs import (
    AREA,
    CORNERS,
    PANEL,
    RULES,
    aama,
    cad,
    entity,
    front,
    line,
    loose,
    point,
    polyline,
    text,
    text_at,
)
from read.formats.markers import areas, marks, read, said

ARC = [(100 * math.cos(angle), 100 * math.sin(angle)) for angle in np.linspace(0, math.pi, 61)]
HALF_DISC = 30 * 100**2 * math.sin(math.pi / 60)


@pytest.mark.parametrize(
    "lines",
    [
        polyline(ARC[::15], 1, 1) + polyline(ARC, 84, 1),
        polyline(ARC, 1, 1) + polyline(ARC[::15], 84, 1),
        polyline(ARC[::15]) + line(1, ARC[0], ARC[-1]) + polyline(ARC[::-1], 84),
        polyline(ARC[::15], 1, 1) + polyline(ARC[:20], 84) + polyline([*ARC[19:], ARC[0]], 84),
    ],
    ids=["on 84", "on 1", "for one stretch", "split elsewhere"],
)
def test_the_finer_of_layers_1_and_84_is_cut(lines):
    pattern = read(aama(("CAP", text("Piece Name: Cap"), lines)))
    assert areas(pattern) == [round(HALF_DISC)] and not said(pattern)


def test_a_cut_out_has_its_true_curve_and_a_validation_curve_that_strays_is_said():
    window = [(x / 2 + 100, y / 2 + 20) for x, y in ARC]
    assert areas(read(aama(front(polyline(window[::15], 11, 1), polyline(window, 86, 1))))) == [
        round(AREA - HALF_DISC / 4)
    ]
    strayed = read(aama(front(polyline(ARC, 84, 1))))
    assert areas(strayed) == [AREA] and "different cut lines" in said(strayed)


def graded(folder, size, name="panel.rul", rules=RULES, source=PANEL):
    (folder / name).write_bytes(rules.encode() if isinstance(rules, str) else rules)
    return read(source, path=folder / "panel.dxf", sizes={size: 1} if size else {})


@pytest.mark.parametrize(("size", "length"), [(None, 400), ("S", 380), ("L", 440)])
def test_rules_move_their_points_and_the_rest_follows(tmp_path, size, length):
    (piece,) = graded(tmp_path, size).pieces
    left = piece.outline.bounds[0]
    assert piece.outline.area == pytest.approx(200 * length)
    assert marks(piece, "notch")[0].points[0][0] - left == pytest.approx(length / 4)
    assert marks(piece, "drill")[0].points[0][0] - left == pytest.approx(length / 2)


@pytest.mark.parametrize(
    ("name", "rules", "length"),
    [
        ("PANEL.RUL", RULES.replace("\n", "\r\n").encode("utf-16"), 440),
        ("shirts.rul", RULES, 440),
        ("panel.rul", RULES.replace("-20.0,0.0 0.0,0.0", "-20,0 0,0 0,0 0,0").replace("40.0,0.0", "40,5 0,0"), 440.5),
        ("panel.rul", RULES.replace("METRIC", "ENGLISH").replace("20.0", "1").replace("40.0", "1"), 425.4),
    ],
    ids=["as Windows saves it", "by the table's name", "decimal commas", "inches"],
)
def test_the_table_is_found_and_read_in_each_form(tmp_path, name, rules, length):
    assert areas(graded(tmp_path, "L", name, rules)) == [round(200 * length)]


@pytest.mark.parametrize(
    ("name", "rules", "words"),
    [
        ("other.rul", RULES, '"Shirts" is not beside it'),
        ("panel.rul", RULES[:-10], "cut off"),
        ("panel.rul", RULES.replace("40.0,", "nan,"), "rule 2, at line 6"),
        ("panel.rul", RULES.replace("DELTA 2", "DELTA 3"), 'lacks the rules "2"'),
        ("panel.rul", RULES.replace("SIZE: M", "SIZE: S"), "grades from size S"),
        ("panel.rul", RULES.replace("-20.0", "-400"), "to nothing"),
        ("panel.rul", RULES.replace("-20.0", "-600"), "inside out, in size S"),
        ("panel.rul", RULES.replace("END", "RULE: DELTA 2 -5,0 0,0 5,0\nEND"), "rule 2 again, at line 8"),
        ("panel.rul", RULES.replace("END", "RULE" + " " * 200_000 + "?\nEND"), "rule 2, at line 6"),
    ],
    ids=range(9),
)
def test_without_a_sound_table_only_the_base_size_is_cut(tmp_path, name, rules, words):
    pattern = graded(tmp_path, None, name, rules)
    assert areas(pattern) == [80_000] and words in said(pattern) and "base size M alone" in said(pattern)
    with pytest.raises(MarkerError, match=words):
        graded(tmp_path, "L", name, rules)


def test_a_table_in_another_folder_is_never_opened(tmp_path):
    (tmp_path / "style").mkdir()
    (tmp_path / "outside.rul").write_text(RULES)
    assert "is not beside it" in said(read(PANEL.replace("Shirts", "../outside"), path=tmp_path / "style/panel.dxf"))


def test_a_damaged_table_is_read_or_refused_and_never_crashes():
    chance, outcomes = random.Random(0), set()
    for _ in range(300):
        damaged = bytearray(RULES.encode())
        damaged[chance.randrange(len(damaged))] = chance.choice(b"9e-,. \n\0\xff:")
        try:
            outcomes.add(np.isfinite(list(parse_table(bytes(damaged)).moves.values())).all())
        except BadTable:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def square(side, layer=1, left=0):
    return polyline([(left, 0), (left + side, 0), (left + side, side), (left, side)], layer, 1)


@pytest.mark.parametrize("name", ["noname.{}", "noname", ""])
def test_pieces_that_are_named_alike_or_with_their_size_are_told_apart(name):
    blocks = [
        (f"-{size}", text(f"Piece Name: {name.format(size)}"), text(f"Size: {size}"), square(side + size))
        for size in (30, 32)
        for side in (100, 300)
    ]
    pattern = read(aama(*blocks, style=("Units: METRIC", "Sample Size: 32")))
    assert areas(pattern) == [132**2, 332**2] and len({piece.name for piece in pattern.pieces}) == 2


def test_numbered_layers_that_each_name_a_size_are_sizes():
    def layer(number, size, *more):
        words = (text(each, number) for each in (f"Size: {size}", "Piece Name: Yoke", *more))
        return square(200 + number, number) + line(number, (20, 20), (20, 150)) + "".join(words)

    source = loose(layer(4, "S"), layer(6, "M", "Sample Size", "Quantity: 2"), layer(7, "L"))
    assert areas(read(source)) == [206**2]
    (piece,) = read(source, sizes={"L": 1}).pieces
    assert (piece.name, round(piece.outline.area), piece.cuts) == ("Yoke", 207**2, (Cut("fabric", 2, True),))
    assert np.ptp(piece.grain, axis=0) == pytest.approx((0, 130))


@pytest.mark.parametrize(
    ("annotation", "cuts"),
    [
        ("2XFABRIC", [("fabric", 2)]),
        ("1X RIB", [("ribbing", 1)]),
        ("2X FABRIC + 1X LININ", [("fabric", 2), ("lining", 1)]),
        ("2XL ONLY", [("fabric", 1)]),
    ],
    ids=range(4),
)
def test_with_a_quantity_of_nought_the_annotation_counts(annotation, cuts):
    (piece,) = read(aama(front(text("Quantity: 0"), text(f"Annotation: {annotation}")))).pieces
    assert [(cut.material, cut.quantity) for cut in piece.cuts or [Cut()]] == cuts


@pytest.mark.parametrize(
    "mark",
    [entity("CIRCLE", 6, (10, 90), (20, 90), (40, 1.5)), polyline([(20, 20), (60, 60), (20, 100)], 6)],
    ids=["round", "bent"],
)
def test_only_a_straight_line_on_the_mirror_layer_is_a_fold(mark):
    (piece,) = read(aama(front(text("Quantity: 2"), mark))).pieces
    assert piece.cuts == (Cut("fabric", 2, True),) and len(marks(piece, "line")) == 1


@pytest.mark.parametrize("annotation", ["2X FABRIC", "AX2 STYLE 7"])
def test_an_annotation_that_contradicts_the_quantity_is_asked_about(annotation):
    source = aama(front(text("Quantity: 1"), text(f"Annotation: {annotation}")))
    assert [question.id for question in read(source).questions] == ["cut_list-front"]
    assert read(source, answers={"cut_list-front": "2"}).pieces[0].cuts == (Cut("fabric", 2, True),)


@pytest.mark.parametrize(
    ("words", "options", "stated"),
    [
        ("Rotation: 0", {}, {"rotations": "0"}),
        ("Rotation: 180", {}, {}),
        ("Rotation: 90", {}, {"rotations": "0,90,180,270"}),
        ("Rotation: 90", {"rotations": (0.0,)}, {"rotations": "0"}),
        ("Rotation: often", {}, {}),
        ("Flip: N", {"flip": True}, {"flip": "false"}),
        ("Flip: X", {}, {"flip": "true"}),
        ("Tilt: +/-2,5", {}, {"tilt": "2.5"}),
    ],
)
def test_piece_texts_limit_how_it_is_laid(words, options, stated):
    pattern = read(aama(front(text(words))), **options)
    settings = pattern.pieces[0].settings
    assert {key: settings[key] for key in ("rotations", "flip", "tilt") if key in settings} == stated
    assert ("cannot be read" in said(pattern)) == ("often" in words)


def test_stripe_and_plaid_references_meet_in_the_match_point():
    (piece,) = read(aama(front(line(9, (10, 40), (300, 40)), line(10, (120, 10), (120, 200))))).pieces
    left, _, _, bottom = piece.outline.bounds
    (match,) = marks(piece, "match")
    assert (match.points[0], match.text, match.kind) == (pytest.approx((left + 120, bottom - 40)), "", "both")


@pytest.mark.parametrize(
    ("entities", "points"),
    [
        ([point(9, 50, 60)], [(50, 60, "", "across")]),
        ([line(10, (120, 0), (120, 200)), line(10, (200, 0), (200, 200))], [(120, 100, "", "along")]),
        ([point(10, 50, 60), text_at(55, 60, "side", 10)], [(50, 60, "side", "along")]),
        (
            [point(9, 50, 60), text_at(50, 60, "1", 9), point(10, 50, 60), text_at(50, 60, "1", 10)],
            [(50, 60, "Match 1", "both")],
        ),
        (
            [point(10, 50, 60), point(10, 300, 60), text_at(302, 60, "hem", 10), text_at(48, 61, "chest", 10)],
            [(50, 60, "chest", "along"), (300, 60, "hem", "along")],
        ),
    ],
)
def test_a_reference_holds_one_way_and_a_text_on_its_layer_names_it(entities, points):
    (piece,) = read(aama(front(*entities))).pieces
    left, _, _, bottom = piece.outline.bounds
    found = [(x.points[0][0] - left, bottom - x.points[0][1], x.text, x.kind) for x in marks(piece, "match")]
    assert [(round(x), round(y), *more) for x, y, *more in sorted(found)] == points


@pytest.mark.parametrize(
    ("notches", "depths"),
    [
        (point(4, 100, 0, (30, 0.7), (39, 0.2)), [4]),
        (point(4, 100, 0, (30, 5)) + point(4, 102.5, 10, (30, 6)), [5]),
        (point(4, 100, 0) * 2 + point(4, 105, 0), [4, 4]),
    ],
    ids=["too shallow", "on the seam line too", "twice, and a double notch"],
)
def test_each_notch_is_read_once_and_can_be_seen(notches, depths):
    (piece,) = read(aama(front(notches))).pieces
    assert [math.dist(*mark.points) for mark in marks(piece, "notch")] == pytest.approx(depths, abs=0.001)


def test_a_notch_at_the_end_of_a_mirror_line_runs_along_it():
    (piece,) = read(aama(front(line(6, (0, 0), (0, 300)), point(4, 0, 0)))).pieces
    assert np.ptp(marks(piece, "notch")[0].points, axis=0) == pytest.approx((0, 4), abs=0.001)


def test_pieces_on_their_own_layers_may_share_an_edge():
    left = [(400, 0), (0, 0), (0, 300), (400, 300)]
    lines = (line("part 1", *ends) for ends in pairwise(left))
    assert areas(read(loose(*lines, square(300, "part 2", 400)))) == [90_000, 120_000]


def test_a_hatch_is_a_piece_unless_it_fills_one_and_what_is_unread_is_listed():
    def draw(document, space):
        space.add_lwpolyline(CORNERS, close=True)
        space.add_hatch().paths.add_polyline_path(CORNERS)
        space.add_hatch().paths.add_polyline_path([(500, 0), (700, 0), (500, 100)])
        space.add_solid([(900, 0), (950, 0), (900, 50)])

    pattern = read(cad(draw))
    assert areas(pattern) == [10_000, AREA] and '"SOLID"' in said(pattern)
    assert not any(piece.markings for piece in pattern.pieces)


def test_a_drawing_with_no_unit_is_asked_about():
    source = aama(("A", square(20)), style=())
    assert areas(read(source)) == [508**2] and areas(read(source, answers={"scale-unit": "cm"})) == [200**2]


def test_blocks_too_long_for_any_other_unit_are_in_millimetres():
    pattern = read(aama(("A", square(600)), style=()))
    assert areas(pattern) == [600**2] and not pattern.questions and "read in millimetres" in said(pattern)


@pytest.mark.parametrize("gap", [0, 0.01])
def test_stitch_holes_do_not_stand_for_their_piece_when_the_unit_is_guessed(gap):
    outline = polyline([(0, 0), (200, 0), (200, 100), (0, 100), (0, gap)], "A")
    holes = [entity("CIRCLE", "A", (10, x), (20, y), (40, 1)) for x in range(5, 200, 3) for y in (5, 95)]
    assert areas(read(without_header(loose(outline, *holes)))) == [20_000]


def test_a_curve_of_tiny_lines_is_one_stroke():
    hole = [(50 + math.cos(angle), 50 + math.sin(angle)) for angle in np.linspace(0, math.tau, 61)]
    pattern = read(loose(square(200, "A"), *(line("A", *ends) for ends in pairwise(hole))))
    assert areas(pattern) == [40_000] and len(pattern.pieces[0].markings) == 1


def without_header(source):
    return source.replace("$INSUNITS", "$LUNITS")


@pytest.mark.parametrize(("side", "unit"), [(30, "in"), (70, "cm"), (300, "mm")])
def test_the_likeliest_unit_goes_by_the_largest_piece_and_not_by_the_sheet(side, unit):
    (question,) = read(without_header(loose(square(side, "A"), square(side, "A", 500)))).questions
    assert (question.id, question.taken) == ("scale-unit", unit)


@pytest.mark.parametrize(("band", "unit"), [(1.6, "cm"), (16, "mm")])
def test_a_metric_pattern_with_a_piece_too_thin_to_sew_is_likelier_in_centimetres(band, unit):
    strip = polyline([(100, 0), (120, 0), (120, band), (100, band)], closed=1)
    (question,) = read(aama(("A", square(70)), ("B", strip))).questions
    assert (question.id, question.taken) == ("scale-unit", unit)


def test_a_marker_on_150_millimetres_of_cloth_is_likelier_in_centimetres_and_small_patches_are_not():
    patches = [square(100, "CUT", 110 * index) for index in range(4)]
    border = polyline([(0, 0), (430, 0), (430, 150), (0, 150)], "CLOTH", closed=1)
    assert areas(read(loose(border, *patches))) == [1000**2] * 4
    assert not read(loose(*patches)).questions


def test_a_light_polyline_needs_no_subclass_markers():
    corners = [(10, 0), (20, 0), (10, 200), (20, 0), (42, 1), (10, 200), (20, 200), (10, 0), (20, 200)]
    assert areas(read(loose(entity("LWPOLYLINE", "CUT", (90, 4), (70, 1), *corners)))) == pytest.approx([55_708], abs=2)


def test_the_texts_beside_a_narrow_piece_on_a_size_layer_are_its_own():
    def layer(number, size):
        band = polyline([(0, 0), (400 + number, 0), (400 + number, 30), (0, 30)], number, closed=1)
        words = f"Size: {size}", "Piece Name: Binding", "Material: Contrast", "Quantity: 2"
        return band + "".join(text_at(100, 80, each, number) for each in words)

    (piece,) = read(loose(layer(1, "S"), layer(2, "M")), sizes={"M": 1}).pieces
    assert (piece.name, piece.cuts[0].material.lower(), piece.cuts[0].quantity) == ("Binding", "contrast", 2)


@pytest.mark.parametrize(("block", "name"), [("*U7", "Back Yoke"), ("Block_1", "Back Yoke"), ("YK01", "YK01")])
def test_a_block_whose_name_was_made_up_is_named_by_its_label(block, name):
    source = aama((block, square(200), text("# 1"), text("Cut 2", 15), text("Back Yoke", 15)))
    assert [piece.name for piece in read(source).pieces] == [name]


SMALL = [(0, 0), (200, 0), (400, 0), (400, 200), (0, 200)]
LARGE = [(1000, 50), (1250, 50), (1500, 50), (1500, 290), (1000, 290)]
WINDOW = [(280, 80), (320, 80), (320, 120), (280, 120)]


def in_large_size(large, *sample_marks):
    sizes = ("M", polyline(SMALL, closed=1), *sample_marks), ("L", large)
    blocks = [(size, text("Piece Name: Back"), text(f"Size: {size}"), *more) for size, *more in sizes]
    return read(aama(*blocks, style=("Units: METRIC", "Sample Size: M")), sizes={"L": 1})


@pytest.mark.parametrize(
    ("large", "within"),
    [
        (polyline(LARGE, closed=1), 0.01),
        (polyline(LARGE[3:] + LARGE[:3], closed=1), 0.01),
        (polyline(LARGE[::-1], closed=1), 0.01),
        (polyline([LARGE[0], *LARGE[2:]], closed=1), 2),
        (polyline(LARGE[:4]) + polyline([*LARGE[3:], LARGE[0]]), 0.01),
    ],
    ids=["point for point", "from another corner", "the other way round", "with fewer points", "in other stretches"],
)
def test_drill_holes_cut_outs_and_match_points_move_as_the_cut_line_grows(large, within):
    pattern = in_large_size(large, point(13, 100, 50), polyline(WINDOW, 11, 1), point(9, 200, 100))
    (piece,) = pattern.pieces
    left, _, _, bottom = piece.outline.bounds
    (window,) = piece.outline.interiors
    drill, match = (marks(piece, role)[0].points[0] for role in ("drill", "match"))
    places = np.array([drill, window.centroid.coords[0], match]) - (left, bottom)
    assert places == pytest.approx(np.array([(125, -60), (375, -120), (250, -120)]), abs=within)
    assert areas(pattern) == [500 * 240 - 40 * 40]
    assert "in size M only" in said(pattern) and not pattern.questions


@pytest.mark.parametrize(
    ("large", "mark"),
    [
        (polyline(LARGE[3:] + LARGE[:3], closed=1), point(4, 100, 0)),
        (polyline([(0, 0), (500, 0), (0, 240)], closed=1), point(13, 380, 180)),
        (polyline([(x, y / 8) for x, y in SMALL], closed=1), polyline(WINDOW, 11, 1)),
    ],
    ids=["a notch on unlike stretches", "another shape", "no room for the cut-out"],
)
def test_a_mark_whose_place_in_another_size_cannot_be_told_is_asked_about(large, mark):
    pattern = in_large_size(large, mark)
    (piece,) = pattern.pieces
    assert not piece.outline.interiors and not marks(piece, "notch") and not marks(piece, "drill")
    assert "size-marks-back" in [question.id for question in pattern.questions]


@pytest.mark.parametrize(
    ("stroke", "kind"),
    [
        (line(4, (100, 0), (100, 6)), ""),
        (polyline([(98, 0), (100, 6), (102, 0)], 4), "v"),
        (polyline([(98, 0), (98, 6), (102, 6), (102, 0)], 4), "castle"),
        (line(80, (100, 0), (100, 6)), "t"),
    ],
    ids=["slit", "v", "castle", "t"],
)
def test_a_notch_that_is_drawn_has_the_kind_of_its_shape_or_its_layer(stroke, kind):
    (notch,) = marks(read(aama(front(stroke))).pieces[0], "notch")
    assert (notch.kind, math.dist(*notch.points)) == (kind, pytest.approx(6))


def test_a_notch_on_the_layer_of_the_sample_size_alone_is_carried_to_the_others():
    def layer(number, size, *more):
        return square(200 + number, number) + "".join(text(each, number) for each in (f"Size: {size}", *more))

    yokes = layer(6, "M", "Piece Name: Yoke", "Sample Size"), layer(7, "L", "Piece Name: Yoke")
    (piece,) = read(loose(*yokes, line(6, (100, 0), (100, 5))), sizes={"L": 1}).pieces
    assert len(marks(piece, "notch")) == 1
