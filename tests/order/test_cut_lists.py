"""Copies, pairs, folds, materials and orders, seen in the written marker."""

import json
from collections import Counter

import pytest
import shapely
from lxml import etree

from job import judge
from job.drawings import FRONT, HALF, POCKET, SHARED, SLEEVE, box, drawing, edited, needs_shared, piece, run
from marker_core import MarkerError

FOLD = "40,0 280,0"


def area(points):
    return shapely.Polygon([tuple(map(float, point.split(","))) for point in points.split()]).area


def nested(*content, material="fabric", width=1000, **options):
    outcome = run(drawing(*content), width=width, **options)
    return judge.read(outcome.svg)[material], outcome


def hands(pieces):
    return sorted(each.mirrored["outline"] for each in pieces)


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ({"label": "Cut 2"}, [False, True]),
        ({"label": "CUT X2 PAIR"}, [False, True]),
        ({"label": "Cut 4 mirrored"}, [False, False, True, True]),
        ({"quantity": 3, "pair": "true"}, [False, False, True]),
        ({"quantity": 2, "pair": "false"}, [False, False]),
        ({"label": "Cut 4", "quantity": 1}, [False]),
    ],
)
def test_a_cut_list_gives_its_number_and_hands(rules, expected):
    cloth, _ = nested(piece("Front", **rules))
    assert hands(cloth.pieces) == expected
    cloth.assert_legal()


@pytest.mark.parametrize("seed", range(3))
def test_flipping_never_makes_two_lefts_of_a_pair(seed):
    cloth, outcome = nested(piece("Sleeve", SLEEVE, label="Cut 6 mirrored"), width=300, flip=True, seed=seed)
    assert hands(cloth.pieces) == [False] * 3 + [True] * 3
    flipped = run(edited(outcome.svg, "Sleeve", "translate(2000,200) scale(1,-1)"), "check")
    assert "mirrored" in " ".join(fault.message for fault in flipped.report.markers[0].faults)


def test_a_pair_that_is_drawn_is_not_made_again():
    left = piece("Front", label="Cut 2")
    right = f'<g transform="translate(0,900) scale(1,-1)">{left.replace("id=", "data-was=")}</g>'
    cloth, outcome = nested(left, right)
    assert hands(cloth.pieces) == [False, True]
    assert not outcome.report.warnings


def test_a_pair_drawn_as_two_lefts_is_mended_with_a_warning():
    twice = [piece("Front", at=(0, y), label="Cut 2 mirrored").replace("id=", "data-was=") for y in (0, 500)]
    cloth, outcome = nested(*twice)
    assert hands(cloth.pieces) == [False, True]
    assert "drawn twice the same" in outcome.report.warnings[0]


def test_two_pieces_of_one_shape_each_have_their_own_cut_list():
    cloth, _ = nested(piece("Cuff", label="Cuff, cut 2"), piece("Facing", at=(0, 500), label="Facing, cut 2"))
    assert Counter(each.name for each in cloth.pieces) == {"Cuff": 2, "Facing": 2}


def test_as_drawn_cuts_each_piece_once_from_one_cloth():
    parts = piece("Back", HALF, folds=[FOLD]), piece("Bag", at=(0, 500), label="Cut 2 from lining")
    cloth, _ = nested(*parts, as_drawn=True)
    assert [each.outline.area for each in cloth.pieces] == pytest.approx([area(HALF), area(FRONT)], rel=1e-5)


@pytest.mark.parametrize("turn", [0, 90, 37, 200])
def test_a_half_is_unfolded_with_its_notches_and_one_label(turn):
    notch = '<polyline class="notch" data-marker-role="notch" points="200,130 200,122" stroke="#000"/>'
    cloth, _ = nested(piece("Back", HALF, (600, 600), turn, label="Cut 1", folds=[FOLD], more=notch))
    (back,) = cloth.pieces
    assert back.outline.area == pytest.approx(2 * area(HALF), rel=1e-5)
    ends = shapely.points([notch[0] for notch in back.lines["notch"]])
    assert ends[0].distance(ends[1]) == pytest.approx(260, abs=0.01)
    assert shapely.distance(ends, back.outline.boundary).max() < 0.01
    assert len(back.texts) == 1


def test_a_quarter_circle_on_two_folds_is_a_ring():
    outline = '<path class="outline" d="M100,0H400A400,400 0 0 1 0,400V100A100,100 0 0 0 100,0Z" fill="#dde"/>'
    folds = "".join(f'<path data-marker-role="fold" d="{d}" stroke="red"/>' for d in ("M150,0H350", "M0,150V350"))
    cloth, outcome = nested(f'<g data-marker-name="Skirt" transform="translate(50,50)">{outline}{folds}</g>')
    (skirt,) = cloth.pieces
    assert len(skirt.lines["outline"]) == 4
    ring = 3.14159265 * (400**2 - 100**2)
    assert skirt.outline.area == pytest.approx(ring, rel=1e-3)
    assert run(outcome.svg, "check").report.markers[0].marker.area == pytest.approx(ring, rel=1e-3)


@pytest.mark.parametrize(
    ("points", "areas", "words"),
    [
        (HALF, [2], "straight edge along the grain the fold?"),
        ("0,20 160,0 320,25 300,90 0,130", [1, 1], "mirrored pair"),
    ],
)
def test_a_fold_in_the_label_alone_takes_the_straight_edge_or_cuts_a_pair(points, areas, words):
    cloth, outcome = nested(piece("Back", points, label="cut 1 on fold"))
    assert [each.outline.area / area(points) for each in cloth.pieces] == pytest.approx(areas, rel=1e-5)
    assert hands(cloth.pieces) == [False, True][: len(areas)]
    assert words in outcome.report.warnings[0]


@pytest.mark.parametrize("rotations", [(0,), (180,), (0, 180)])
@pytest.mark.parametrize("grain", ["20,40 70,40", "70,40 20,40"])
def test_on_folded_cloth_halves_lie_on_the_fold_and_one_placement_cuts_a_pair(grain, rotations):
    parts = piece("Back", HALF, (50, 50), grain=grain, folds=[FOLD]), piece("Front", at=(0, 500), label="Cut 2")
    cloth, outcome = nested(*parts, folded=True, rotations=rotations)
    (back,), (front,) = cloth.named("Back"), cloth.named("Front")
    assert cloth.width == pytest.approx(500, abs=0.01)
    assert back.outline.area == pytest.approx(area(HALF), rel=1e-5)
    assert abs(back.lines["fold"][0][:, 1]).max() < 0.02
    assert judge.off(back.grain, *rotations) < 0.01
    assert front.outline.bounds[1] > 0.98
    cloth.assert_legal()
    again = run(outcome.svg, "check").report
    assert again.legal
    assert again.as_json()["markers"][0]["width_mm"] == 1000


def test_a_single_piece_on_folded_cloth_leaves_one_to_spare():
    cloth, outcome = nested(piece("Pocket", POCKET, label="Cut 1"), folded=True)
    assert len(cloth.pieces) == 1
    assert "1 to spare" in outcome.report.warnings[0]


def test_an_open_marker_cannot_be_declared_folded_without_nesting_it():
    _, outcome = nested(piece("Front", label="Cut 2"))
    with pytest.raises(MarkerError, match="made for open cloth"):
        run(outcome.svg, "compact", folded=True)


MATERIALS = (
    piece("Front", label="Cut 2 from fabric"),
    piece("Bag", POCKET, (0, 400), label="Cut 2 from lining"),
    piece("Tab", POCKET, (0, 800)),
)


def test_each_material_has_its_own_bolt_and_keeps_its_own_width():
    first = run(drawing(*MATERIALS), width=1000, by_material={"Lining": {"width": 400}})
    for outcome, fabric in ((first, 1000), (run(first.svg, width=900), 900)):
        cloths = judge.read(outcome.svg)
        assert {name: (len(cloth.pieces), round(cloth.width)) for name, cloth in cloths.items()} == {
            "fabric": (3, fabric),
            "lining": (2, 400),
        }
        assert cloths["lining"].corner[0] > cloths["fabric"].corner[0] + cloths["fabric"].length


def test_one_material_can_be_made_now_and_the_others_later():
    first = run(drawing(*MATERIALS), width=1000, material="lining")
    assert list(judge.read(first.svg)) == ["lining"]
    assert first.report.uncut == ("Front", "Tab")
    assert run(first.svg, "check").report.legal
    second = run(first.svg, material="fabric")
    before, after = judge.read(first.svg), judge.read(second.svg)
    assert len(after["fabric"].pieces) == 3
    for old, new in zip(before["lining"].pieces, after["lining"].pieces, strict=True):
        assert old.outline.hausdorff_distance(new.outline) < 0.01


def test_asking_again_for_garments_adds_only_those_that_are_missing():
    cloth, first = nested(piece("Front", label="Cut 2"), copies=2)
    assert sorted(each.caption for each in cloth.pieces) == ["Front #1", "Front #1", "Front #2", "Front #2"]
    assert len(judge.read(run(first.svg, copies=2).svg)["fabric"].pieces) == 4
    assert hands(judge.read(run(first.svg, copies=3).svg)["fabric"].pieces) == [False] * 3 + [True] * 3


def test_a_graded_order_cuts_each_size_and_shares_the_unsized_piece():
    sizes = [piece(f"Front{size}", at=(0, 400 * row), size=size) for row, size in enumerate("SML")]
    source = drawing(*sizes, piece("Tab", POCKET, (900, 0))).replace(b"<svg ", b'<svg data-marker-sample-size="M" ')
    first = run(source, width=1000, sizes={"S": 2, "L": 1})
    captions = ["FrontL L #1", "FrontS S #1", "FrontS S #2", "Tab L #1", "Tab S #1", "Tab S #2"]
    for outcome in (first, run(first.svg)):
        assert sorted(each.caption for each in judge.read(outcome.svg)["fabric"].pieces) == captions


def test_a_quantity_set_on_a_placed_piece_is_made_once():
    _, first = nested(piece("Front"), box("Band", 0, 500, 300, 50))
    second = run(edited(first.svg, "Front", quantity=2, pair="true"))
    for outcome in (second, run(second.svg)):
        assert hands(judge.read(outcome.svg)["fabric"].named("Front")) == [False, True]


def freesewing():
    path = SHARED / "data/patterns/expected.json"
    return (
        {name: facts for name, facts in json.loads(path.read_text()).items() if "parts" in facts}
        if path.exists()
        else {}
    )


@needs_shared
@pytest.mark.parametrize("name", freesewing())
def test_a_freesewing_pattern_is_cut_as_its_own_cut_list_says(name):
    first = run((SHARED / "data/patterns" / name).read_bytes(), width=2000)
    wanted = {}
    for part in freesewing()[name]["parts"].values():
        for material, lines in part["cut_list"].items():
            count = sum(line["cut"] for line in lines)
            twins = 0 if part["fold_mark"] else sum(line["cut"] // 2 for line in lines if not line["identical"])
            whole = part["area_mm2"] * (2 if part["fold_mark"] else 1)
            wanted.setdefault(material, []).extend((whole, index >= count - twins) for index in range(count))
    cloths = judge.read(first.svg)
    assert cloths.keys() == wanted.keys()
    for material, cloth in cloths.items():
        cloth.assert_legal()
        cut = sorted((round(each.outline.area, -1), next(iter(each.mirrored.values()))) for each in cloth.pieces)
        expected = sorted(wanted[material])
        assert [size for size, _ in cut] == pytest.approx([size for size, _ in expected], rel=0.01)
        assert [hand for _, hand in cut] == [hand for _, hand in expected]
    again = run(first.svg, "check").report
    assert again.legal
    assert [len(each.marker.pieces) for each in again.markers] == [len(cloth.pieces) for cloth in cloths.values()]


def test_a_left_that_has_lost_its_right_is_pointed_out():
    _, outcome = nested(piece("Front", label="Cut 2"))
    assert not run(outcome.svg, "check").report.warnings
    root = etree.fromstring(outcome.svg)
    twin = root.findall(".//*[@data-marker-piece]")[1]
    twin.getparent().remove(twin)
    assert "1 of one hand and 0 of the other" in run(etree.tostring(root), "check").report.warnings[0]


def test_a_piece_named_for_its_side_is_not_flipped():
    _, outcome = nested(piece("frontLeft"), piece("Tab", POCKET, (0, 500)), flip=True)
    ways = {each.name: {way.mirrored for way in each.orientations} for each in outcome.report.markers[0].marker.pieces}
    assert ways == {"frontLeft": {False}, "Tab": {False, True}}


SHARED_COLLARS = {
    "grouped": piece("Collar", POCKET, (2000, 100), label="Cut 2 from fabric, cut 1 from interfacing"),
    "loose": f'<polygon id="Collar" points="{POCKET}" stroke="#000" fill="none"/>'
    '<text x="5" y="25" font-size="4">Cut 2 from fabric</text>'
    '<text x="5" y="31" font-size="4">Cut 1 from interfacing</text>',
}


def cut_from(document):
    return {name: Counter(each.name for each in cloth.pieces) for name, cloth in judge.read(document).items()}


@pytest.mark.parametrize("collar", SHARED_COLLARS.values(), ids=SHARED_COLLARS)
@pytest.mark.parametrize("materials", [("fabric", "interfacing"), ("interfacing", "fabric")])
def test_a_piece_cut_from_two_materials_waits_for_its_second_marker(collar, materials):
    wanted = {"fabric": {"Front": 1, "Collar": 2}, "interfacing": {"Collar": 1}}
    now, later = materials
    first = run(drawing(piece("Front", at=(0, 400)), collar), width=1000, material=now)
    assert first.report.awaited == (later,)
    for again in (first, run(first.svg), run(first.svg, material=now), run(first.svg, "compact")):
        assert cut_from(again.svg) == {now: wanted[now]}
        assert not again.report.warnings
    second = run(again.svg, material=later)
    assert cut_from(second.svg) == cut_from(run(second.svg).svg) == wanted
    assert (second.report.awaited, second.report.uncut) == ((), ())


def test_a_piece_that_is_not_cut_is_not_left_on_the_cloth_past_the_marker_s_end():
    first = run(drawing(box("Near", 0, 0, 300, 200), box("Far", 2500, 0, 300, 200)), width=600, selection=("Near",))
    (checked,) = run(first.svg, "check").report.markers
    assert checked.marker.length == pytest.approx(300)


@pytest.mark.parametrize(("folded", "across"), [(False, 420), (True, 210)])
def test_a_fold_on_the_seam_line_leaves_off_the_allowance_beyond_it(folded, across):
    seam = '<rect x="10" y="10" width="300" height="200" fill="none" stroke="#000" stroke-dasharray="4"/>'
    stay = piece("Stay", "0,0 320,0 320,220 0,220", folds=["40,10 280,10"], more=seam)
    cloth, outcome = nested(stay, folded=folded)
    assert cloth.pieces[0].outline.area == pytest.approx(320 * across, rel=1e-4)
    assert "allowance along its fold" in outcome.report.warnings[0]
    (again,) = run(outcome.svg).report.markers
    assert again.marker.area == pytest.approx(320 * across, rel=1e-4)
