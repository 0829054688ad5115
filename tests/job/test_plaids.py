"""Stripes and plaids, from a pattern to its marker. `PLAIDS=500` plays that many random jobs."""

import math
import os
import random
from pathlib import Path

import numpy as np
import pytest
from lxml import etree

from job import judge
from job.drawings import (
    FRONT,
    HALF,
    SLEEVE,
    drawing,
    edited,
    kinds,
    opened,
    piece,
    run,
    with_pattern,
)
from job.plaids import Garment, Print, as_cut, assert_matched, dot, vest
from marker_compact import edits, job
from marker_compact.job.giving_back import drawing_of
from marker_compact.job.planning.cut_plan import plan_cutting
from marker_compact.job.planning.plan import PlanLimits
from marker_compact.job.planning.yardage import Shop, yardage_table
from marker_compact.job.updating import UpdateFromFile
from marker_compact.settings.options import Options
from marker_core import MarkerError

JACKET = (Path(__file__).parents[2] / "examples" / "jacket.svg").read_bytes()
PLAID = {"width": 900, "repeat_length": 80, "repeat_width": 60}
CHECKS = Print((80, 60))
QUICK = Options(iterations=1, threads=1)
EVEN = {"match-even-fabric": "even"}


def questions(outcome):
    return {each["id"]: each for each in outcome.report.as_json()["questions"]}


def points_of(project):
    return {
        (each.name, x.text, x.kind)
        for pattern in project.patterns
        for each in pattern.pieces
        for x in each.match_points
    }


def random_job(seed):
    dice = random.Random(seed)

    def maybe(value, odds=0.25):
        return value if dice.random() < odds else None

    spread = dice.choice(["open", "open", "folded", "tubular", "face-to-face", "refolded"])
    along, across = dice.choice([(80, 60), (37.5, 37.5), (125, None), (None, 25.4), (9, 110), (55, 80)])
    start = [maybe(dice.randint(1, 900) / 10, 0.5) or 0, maybe(dice.randint(1, 900) / 10, 0.5) or 0]
    width = dice.choice([800, 1100, 1500])
    if spread in ("folded", "tubular") and across:
        start[1] = dice.choice([0, across / 2])
        width = round(width / across) * across / (1 + (spread == "tubular"))
    is_even = dice.random() < 0.75
    options = {
        "width": width,
        "spread": spread,
        "repeat_length": along,
        "repeat_width": across,
        "repeat_start_length": start[0],
        "repeat_start_width": start[1],
        "answers": {"match-even-fabric": "even" if is_even else "uneven"},
        "copies": dice.choice([1, 1, 2, 3]),
        "gap": dice.choice([0, 2, 6]),
        "margin": maybe(12),
        "bed": maybe(700, 0.2),
        "allowance": maybe(10),
        "shrink_length": maybe(4),
        "shrink_width": maybe(3),
        "tilt": maybe(3),
        "common_line": maybe(True, 0.1),
        "flip": maybe(is_even),
        "rotations": maybe((0, 90, 180, 270)) if is_even else None,
    }
    garment = vest(dice)
    turns = {name: dice.choice([0, 90, dice.uniform(0, 360)]) for name in garment.corners}
    return garment, garment.svg(turns), options, Print((along, across), start, is_even)


@pytest.mark.parametrize("seed", range(int(os.environ.get("PLAIDS", "30"))))
def test_the_two_sides_of_each_matched_seam_lie_alike_in_the_repeat(seed):
    garment, source, options, cloth = random_job(seed)
    first = run(source, seed=seed, **options)
    assert assert_matched(first, garment, cloth) >= options["copies"] * len(garment.seams)
    again = run(first.svg, ["nest", "compact", "rotate", "separate"][seed % 4], seed=seed + 1)
    assert_matched(again, garment, cloth)
    assert again.report.markers[0].length <= first.report.markers[0].length + 0.02
    checked = run(again.svg, "check")
    assert checked.report.legal and not questions(checked)


def test_the_judge_and_the_check_both_see_a_piece_that_is_a_fifth_of_a_millimetre_off():
    garment, marker = vest(), run(vest().svg(), gap=5, **PLAID)
    for step in ("translate(0.2 0)", "translate(0 0.2)"):
        moved = edited(marker.svg, "Pocket", step)
        with pytest.raises(AssertionError, match="Pocket"):
            assert_matched(type(marker)(moved, marker.report, None, None), garment, CHECKS)
        faults = [x.message for x in run(moved, "check").report.markers[0].faults if x.kind == "repeat"]
        assert '"Pocket" lies 0.20 mm off "' in faults[0] and 'at the match "pocket"' in faults[0]
        assert_matched(run(moved, "separate"), garment, CHECKS)


@pytest.mark.parametrize("mode", ["nest", "compact"])
def test_remnants_keep_the_matches(tmp_path, mode):
    hides = "".join(f'<rect x="{1000 * at}" y="13" width="{700 + at}" height="640" stroke="#000"/>' for at in range(3))
    (tmp_path / "hides.svg").write_bytes(drawing(hides))
    marker = run(vest().svg(), cloth=(("", str(tmp_path / "hides.svg")),), repeat_start_length=17, **PLAID)
    again = run(marker.svg, mode)
    assert len(again.report.markers[0].pieces_on_remnants) > 1
    assert assert_matched(again, vest(), Print((80, 60), (17, 0)))


def test_each_garment_has_its_own_place_in_the_repeat_and_so_saves_cloth():
    def bands(name):
        ends = "0,0 250,0 250,200 0,200"
        return drawing(
            *(piece(each, ends, (400 * at, 0), more=dot(name, 30, 0, "along")) for at, each in enumerate("AB"))
        )

    cloth = {"width": 400, "gap": 0, "repeat_length": 100, "copies": 3, "rotations": (0,)}
    named, fixed = (job.run(bands(name), Options(iterations=20, threads=1, **cloth)) for name in ("hem", "true"))
    assert named.report.markers[0].length == pytest.approx(750, abs=0.1)
    assert fixed.report.markers[0].length == pytest.approx(70 + 300 + 300 + 250, abs=0.1)


def test_a_point_in_the_allowance_is_judged_on_the_seam_line():
    """The first side slopes at 3 in 4, so its notch meets the seam line 9 mm further down than the cut line."""
    garment = Garment()
    garment.add("Gore", [(0, 0), (300, 0), (300, 325), (0, 100)])
    garment.add("Panel", [(0, 0), (300, 0), (300, 100), (0, 100)])
    garment.sew("side", "along", Gore=(200, 250), Panel=(150, 100))
    for name, line in (("Gore", "15,15 285,15 285,295 15,92.5"), ("Panel", "15,15 285,15 285,85 15,85")):
        garment.marks[name] += f'<polygon data-marker-role="seam" points="{line}" fill="none" stroke="#000"/>'
    garment.seams = [([0], ("Gore", (209, 238)), ("Panel", (150, 85)))]
    assert assert_matched(run(garment.svg(), **PLAID), garment, CHECKS)


@pytest.mark.parametrize("name", ["true", "side"])
def test_an_unfolded_piece_is_centred_and_its_point_counts_only_along(name):
    back = piece("Back", HALF, folds=["40,0 280,0"], more=dot(name, 100, 47), fold="true")
    front = piece("Front", FRONT, (0, 400), more=dot(name, 120, 1))
    for seed in range(3):
        cloth = judge.read(run(drawing(back, front), seed=seed, repeat_start_width=7, **PLAID).svg)["fabric"]
        assert abs(math.remainder(cloth.named("Back")[0].outline.centroid.y - 7, 30)) < 0.02


def test_a_pocket_on_an_unfolded_back_vanishes_into_it():
    garment = Garment()
    garment.add("Back", [(0, 0), (300, 0), (300, 170), (0, 150)], fold="true")
    garment.add("Pocket", [(0, 0), (90, 0), (100, 50), (0, 70)], quantity=2, pair="true")
    garment.sew("pocket", None, Back=(150, 71), Pocket=(20, 13))
    for spread in ("open", "folded", "refolded"):
        assert assert_matched(run(garment.svg(), spread=spread, **PLAID), garment, CHECKS)


def test_a_pair_that_is_drawn_twice_mirrors_though_only_one_has_the_points():
    garment = Garment()
    garment.add("Front", [(30, 0), (330, 0), (330, 150), (100, 150), (0, 90)])
    garment.add("Other", [(30, 150), (330, 150), (330, 0), (100, 0), (0, 60)])
    garment.add("Pocket", [(0, 0), (90, 0), (100, 50), (0, 70)])
    garment.sew("pocket", None, Front=(150, 71), Pocket=(20, 13))
    marker = run(garment.svg(), **PLAID)
    assert assert_matched(marker, garment, CHECKS)
    (cut,) = as_cut(marker.svg, marker.report.as_json()["markers"][0], garment).values()
    probes = np.array([(50, 20, 1), (61, 37, 1)])
    assert CHECKS.is_alike(probes @ cut["Front"][0], (probes * (1, -1, 1) + (0, 150, 0)) @ cut["Other"][0], [0, 1])


def test_two_patterns_may_each_have_a_point_of_one_name():
    def pattern(first):
        return drawing(
            piece("A", FRONT, more=dot("top", first, 9) + dot("hem", 200, 9)),
            piece("B", SLEEVE, (0, 400), more=dot("top", first, 30) + dot("hem", 200, 30)),
        )

    assert run(with_pattern(pattern(50), pattern(73), "skirt"), **PLAID).report.legal


def test_a_pin_takes_its_partners_with_it():
    marker = run(vest().svg(), **PLAID)
    forward = math.cos(math.radians(judge.read(marker.svg)["fabric"].named("Front")[0].grain))
    pinned = run(edited(marker.svg, "Front", f"translate({313 * forward} 0)", pinned="true"))
    assert assert_matched(pinned, vest(), CHECKS)


def test_points_that_cannot_all_hold_are_refused_with_their_pieces_and_names():
    garment = vest()
    garment.sew("hem", "along", Back=(300, 130), Front=(340, 150))
    with pytest.raises(
        MarkerError, match=r'"side" and "hem" of "\w+" and "\w+" cannot all hold.* 10 mm off'
    ) as refusal:
        run(garment.svg(), **PLAID)
    assert '"Back"' in str(refusal.value) and '"Front"' in str(refusal.value) and "Pocket" not in str(refusal.value)
    assert run(garment.svg(), **PLAID | {"repeat_length": 10}).report.legal
    assert run(garment.svg(), width=900).report.legal


def test_a_name_with_one_point_is_a_question_whatever_its_capitals():
    def asked(name):
        sleeve = piece("Sleeve", SLEEVE, (0, 400), more=dot(name, 50, 50))
        front = piece("Front", more=dot("Side seam", 50, 50), quantity=2, pair="true")
        return questions(run(drawing(front, sleeve), rotations=(0,), **PLAID))

    assert asked(" side  SEAM") == {}
    assert {id: each["pieces"] for id, each in asked("side seem").items()} == {
        "match-alone-side-seam": ["Front"],
        "match-alone-side-seem": ["Sleeve"],
    }


def test_points_with_no_name_ask_about_half_turns_too():
    front, sleeve = piece("Front", more=dot("true", 50, 50)), piece("Sleeve", SLEEVE, (0, 400), more=dot("", 50, 50))
    assert questions(run(drawing(front, sleeve), **PLAID))["match-even-fabric"]["pieces"] == ["Front", "Sleeve"]
    assert questions(run(drawing(front), **PLAID)) == {}


def test_half_turns_ask_whether_the_plaid_is_even_and_an_uneven_one_is_laid_one_way():
    marker = run(vest().svg(), **PLAID)
    assert set(questions(marker)["match-even-fabric"]["pieces"]) == set(vest().corners)
    for rules in ({"rotations": (0,)}, {"same_way": True}):
        assert questions(run(vest().svg(), **rules, **PLAID)) == {}
    one_way = run(marker.svg, answers={"match-even-fabric": "uneven"})
    assert {round(each.grain) for each in judge.read(one_way.svg)["fabric"].pieces} == {0}
    assert assert_matched(one_way, vest(), Print((80, 60), is_even=False))
    with pytest.raises(MarkerError, match=r'uneven, and "Pocket" may lie end for end'):
        run(edited(one_way.svg, "Pocket", rotations="0,180"))


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"spread": "folded", "repeat_start_width": 20}, "first stripe lies 2 cm from the fold"),
        ({"spread": "tubular", "width": 500}, "does not hold a whole number of repeats"),
    ],
)
def test_two_plies_that_cannot_match_are_refused(rules, words):
    with pytest.raises(MarkerError, match=rf'{words}.*"Back", "Front"'):
        run(vest().svg(), **PLAID | rules)


@pytest.mark.parametrize("stated", [{"match-way": "sideways"}, {"match": "x" * 201}])
def test_a_match_point_that_cannot_be_read_is_named(stated):
    words = " ".join(f'data-marker-{key}="{value}"' for key, value in ({"match": "a"} | stated).items())
    with pytest.raises(MarkerError, match='The circle "spot" has'):
        run(drawing(piece("Front", more=f'<circle id="spot" {words} cx="50" cy="50" r="2"/>')), **PLAID)


JACKET_SEAMS = {
    ("Back", "Back / Front", "along"),
    ("Front", "Back / Front", "along"),
    ("Back", "Back / Yoke", "across"),
    ("Yoke", "Back / Yoke", "across"),
    ("Top sleeve", "Top sleeve / Under sleeve", "along"),
    ("Under sleeve", "Top sleeve / Under sleeve", "along"),
}
ON_THE_FABRIC = {"width": 1500, "by_material": {"fabric": {"repeat_length": 80, "repeat_width": 80}}}


def test_a_repeat_with_no_points_offers_the_seams_and_each_answer_can_be_taken_back():
    marker = run(JACKET, answers=EVEN, **ON_THE_FABRIC)
    (offer,) = questions(marker).values()
    assert (offer["id"], offer["kind"], offer["taken"]) == ("match-fabric", "match", "seams")
    assert [choice["id"] for choice in offer["choices"]] == ["seams", "hems", "none"]
    hems = {(name, "Hem", "along") for name in ("Back", "Front", "Top sleeve", "Under sleeve")}
    for choice, points in (("hems", hems), ("none", set()), ("seams", JACKET_SEAMS)):
        marker = run(marker.svg, answers={"match-fabric": choice})
        assert points_of(marker.project) == points and not questions(marker)
        drawn = etree.fromstring(marker.svg).xpath("//*[@data-marker-piece]//*[@data-marker-match]/@data-marker-match")
        assert set(drawn) == {name for _, name, _ in points}
    assert points_of(run(marker.svg, by_material={"fabric": {"repeat_length": 0, "repeat_width": 0}}).project) == set()


def test_the_offered_side_seam_lies_on_the_seam_line_at_its_notches():
    project = run(JACKET, **ON_THE_FABRIC).project
    places = {x.name: x.match_points[0].points[0] for x in project.patterns[0].pieces if x.name in ("Back", "Front")}
    assert places["Back"] == pytest.approx((40 + 293.5 - 12, 150 + 364.7), abs=0.5)
    assert places["Front"] == pytest.approx((390 + 322.4 - 12, 100 + 465.6), abs=0.5)


def test_offered_points_are_found_anew_in_a_corrected_pattern_and_go_with_a_lengthened_piece():
    marker = run(JACKET, accept=True, **ON_THE_FABRIC)
    corrected = JACKET.replace(b"translate(390,100)", b"translate(396,90)")
    updated = job.run(marker.svg, Options("update", iterations=1), [UpdateFromFile(corrected, "jacket", QUICK)])
    longer = run(updated.svg, lengthen=(("Front", 33), ("Back", 33)), accept=True)
    for outcome in (updated, longer):
        assert points_of(outcome.project) == JACKET_SEAMS and run(outcome.svg, "check").report.legal


def drawn_on(marker, name, mark, index=0):
    root = etree.fromstring(marker)
    outline = root.xpath(f"//*[@data-marker-piece='{name}']//*[@class='outline']")[index]
    outline.addnext(etree.fromstring(mark.replace("<circle", '<circle xmlns="http://www.w3.org/2000/svg"')))
    return etree.tostring(root)


def test_points_that_are_drawn_on_one_garment_of_a_marker_match_every_garment_until_they_are_deleted():
    garment = vest()
    garment.marks["Pocket"] = ""
    garment.marks["Front"] = dot("side", 230, 150, "along")
    marker = run(garment.svg(), copies=2, answers=EVEN, **PLAID).svg
    seen = judge.read(marker)["fabric"]
    hands = [[each.mirrored["outline"] for each in seen.named(name)].index(False) for name in ("Front", "Pocket")]
    marker = drawn_on(
        drawn_on(marker, "Front", dot("pocket", 200, 60), hands[0]), "Pocket", dot("pocket", 30, 30), hands[1]
    )
    assert kinds(run(marker, "check")) == {"repeat"}
    for mode in ("nest", "compact"):
        matched = run(marker, mode)
        assert assert_matched(matched, garment, CHECKS) and not questions(matched)
        assert matched.svg.count(b'data-marker-match="pocket"') == 8
    root = etree.fromstring(matched.svg)
    for name in ("Front", "Pocket"):
        point = root.xpath(f"//*[@data-marker-piece='{name}']//*[@data-marker-match='pocket']")[0]
        point.getparent().remove(point)
    assert b'data-marker-match="pocket"' not in run(etree.tostring(root)).svg


def test_the_pattern_that_is_given_back_has_its_points():
    marker = run(JACKET, accept=True, **ON_THE_FABRIC)
    pattern = drawing_of(marker.project, marker.project.patterns[0])
    assert points_of(opened(pattern).project) == JACKET_SEAMS


@pytest.mark.parametrize("path", ["format-2/from-svg.svg", "format-2/materials.svg", "markers/sizes.svg"])
def test_a_marker_from_before_matches_were_offered_stays_legal_and_asks(path):
    root = etree.fromstring((Path(__file__).parents[1] / "released" / path).read_bytes())
    for bolt in root.xpath("//*[@data-marker-bolt]"):
        bolt.set("data-marker-repeat-length", "80")
    checked = run(etree.tostring(root), "check")
    assert checked.report.legal and questions(checked)["match-fabric"]["taken"] == "none"
    assert not points_of(run(etree.tostring(root), "compact").project)
    first = questions(checked)["match-fabric"]["choices"][0]["id"]
    matched = run(etree.tostring(root), answers={"match-fabric": first})
    assert bool(points_of(matched.project)) == path.startswith("format-2")  # Format 1 kept no pattern.


def test_yardage_has_a_repeat_more_and_each_ply_of_a_plan_is_whole_repeats():
    rules = {"width": 900, "repeat_length": 130, "spread": "face-to-face"}
    project = edits.apply(opened(vest().svg()).project, edits.SetRules(None, rules))
    for row in yardage_table(project, QUICK, Shop({"": [900]})).rows:
        needed = 130 + 130 * math.ceil(row.length / 130) + row.length
        assert needed - 0.02 <= row.to_buy("cm") < needed + 100
    for lay in plan_cutting(project, {project.patterns[0].id: "12"}, QUICK, PlanLimits(max_garments=2)).lays:
        assert lay.of.ply_length % 130 == 0 and 0 <= lay.of.ply_length - lay.of.marker.length - 40 + 0.01 < 130
        assert lay.cloth == lay.plies * lay.of.ply_length
