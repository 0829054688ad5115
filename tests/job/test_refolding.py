"""Refolded cloth. The judge here opens the folds again, from the written marker and its report's sections alone.

`REFOLDS=500` plays that many random jobs.
"""

import os
import random
from collections import Counter
from itertools import combinations
from typing import NamedTuple

import pytest
import shapely
from shapely import Point, Polygon, affinity

from job import judge
from job.drawings import HALF, SLEEVE, box, drawing, edited, kinds, opened, piece, run
from marker_compact import edits, job
from marker_compact.job.summary import summarise
from marker_compact.job.updating import UpdateFromFile
from marker_compact.model.message import Wording
from marker_compact.settings.options import Options
from marker_core import MarkerError

SLACK = 0.03


class Flat(NamedTuple):
    """A piece as it comes off the flat cloth."""

    name: str
    outline: Polygon
    hand: int
    """1 as it is drawn, -1 for its mirror image, and 0 for a half that has opened out."""
    grain: float
    match: Point | None
    from_upper_ply: bool = False


def opened_out(outcome):
    """The cloth, and all that is cut from it."""
    cloth, report = judge.read(outcome.svg)["fabric"], outcome.report.as_json()["markers"][0]
    assert 1 <= len({tuple(each["fold_depths_mm"]) for each in report["sections"]}) <= 3
    flat = []
    for seen in cloth.pieces:
        left, top, right, bottom = seen.outline.bounds
        (section,) = (x for x in report["sections"] if x["from_mm"] - SLACK <= left and right <= x["to_mm"] + SLACK)
        (near, far), width = section["fold_depths_mm"], cloth.width
        assert near + far <= width / 2 + SLACK
        plies = {near: (near, 2 * near), width - far: (width - 2 * far, width - far), None: (2 * near, width - 2 * far)}
        (fold,) = (fold for fold, (low, high) in plies.items() if low - SLACK <= top and bottom <= high + SLACK)
        match = shapely.MultiPoint(seen.lines["match"][0]).envelope.centroid if "match" in seen.lines else None
        grain = seen.grain if "grain" in seen.lines else None
        lower = Flat(seen.name, seen.outline, -1 if seen.mirrored["outline"] else 1, grain, match)
        if fold is None:
            flat.append(lower)
            continue
        image = affinity.scale(seen.outline, 1, -1, origin=(0, fold))
        if "data-marker-half" in seen.attributes:
            assert abs(seen.lines["fold"][0][:, 1] - fold).max() < SLACK
            whole = shapely.union_all(shapely.buffer([seen.outline, image], SLACK / 10, join_style="mitre"))
            flat.append(lower._replace(outline=whole, hand=0))
        else:
            its_match = match and Point(match.x, 2 * fold - match.y)
            flat += [lower, Flat(seen.name, image, -lower.hand, grain and -grain, its_match, from_upper_ply=True)]
    return cloth, flat


def assert_legal(cloth, flat, gap=2.0, margin=0.0):
    for each in flat:
        left, top, _, bottom = each.outline.bounds
        assert min(left, top - margin, cloth.width - margin - bottom) > -SLACK, each.name
        assert not any(each.outline.buffer(-SLACK).intersects(flaw) for flaw in cloth.flaws), each.name
    for one, other in combinations(flat, 2):
        assert one.outline.distance(other.outline) > gap - SLACK, (one.name, other.name)
        assert not one.outline.buffer(-SLACK).intersects(other.outline), (one.name, other.name)


def random_pattern(draw):
    """With the pieces that a garment takes, by name and hand, and the area of each."""
    content, wanted, areas = [], Counter(), {}
    for number in range(draw.randint(2, 6)):
        name, kind = f"P{number}", draw.choice(["half", "half", "pair", "pair", "once", "twice alike", "three"])
        length, width = draw.randint(90, 500), draw.randint(70, 230 if kind == "half" else 420)
        corners = [(0, 0), (length, 0), (length - draw.randint(10, 40), width), (0, width * draw.uniform(0.8, 0.9))]
        cuts, hands = {
            "half": ("1 fold", {0: 1}),
            "pair": ("2 pair", {1: 1, -1: 1}),
            "once": ("1", {1: 1}),
            "twice alike": ("2", {1: 2}),
            "three": ("3 pair", {1: 2, -1: 1}),
        }[kind]
        points, folds = " ".join(f"{x},{y}" for x, y in corners), [f"10,0 {length - 10},0"] * (kind == "half")
        match = (30, 25) if draw.random() < 0.5 else None
        content.append(piece(name, points, (20, 20 + 450 * number), folds=folds, match=match, cuts=f"fabric: {cuts}"))
        wanted.update({(name, hand): count for hand, count in hands.items()})
        areas[name] = Polygon(corners).area * (2 if kind == "half" else 1)
    return drawing(*content), wanted, areas


def random_rules(draw):
    choices = {
        "width": [700, 900, 1150, 1500],
        "gap": [2, 2, 0, 6],
        "margin": [0, 0, 12],
        "rotations": [(0, 180), (0, 180), (0,)],
        "repeat_length": [None, None, None, 45],
        "repeat_width": [None, None, None, 30],
        "same_way": [False, False, False, True],
        "bed": [None] * 7 + [650],
    }
    return {name: value for name, values in choices.items() if (value := draw.choice(values)) is not None}


def with_flaws_and_pins(svg, draw, width):
    work = opened(svg)
    project = work.project
    for _ in range(draw.choice([0, 0, 1, 2])):
        placed = draw.choice(project.cloths[0].placements)
        project = edits.apply(project, edits.Pin(placed.id))
    pins = [each.outline for each in job.judged(project).markers[0].marker.placements if each.piece.pinned]
    for _ in range(draw.choice([0, 1, 3])):
        x, y = draw.uniform(0, 700), draw.uniform(0, width - 40)
        if not any(pin.bounds[0] < x + 50 and x < pin.bounds[2] for pin in pins):
            project = edits.apply(project, edits.AddFlaw("fabric", shapely.box(x, y, x + 50, y + 40)))
    return job.save(work.canvas, project, Wording()), pins


@pytest.mark.parametrize("seed", range(int(os.environ.get("REFOLDS", "16"))))
def test_with_its_folds_opened_again_a_marker_is_legal_and_is_the_order_hands_included(seed):
    draw = random.Random(seed)
    (source, wanted, areas), rules, copies = random_pattern(draw), random_rules(draw), draw.choice([1, 1, 2])
    first = run(source, spread=draw.choice(["refolded", "refolded", "open"]), copies=copies, **rules)
    marked, pins = with_flaws_and_pins(first.svg, draw, rules["width"])
    outcome = run(marked, spread="refolded", seed=seed)
    outcomes = [outcome, run(outcome.svg, draw.choice(["compact", "rotate", "separate"]))]
    assert outcomes[1].report.markers[0].length <= outcome.report.markers[0].length + SLACK
    for each in outcomes:
        cloth, flat = opened_out(each)
        assert_legal(cloth, flat, rules["gap"], rules["margin"])
        assert all(any(pin.hausdorff_distance(seen.outline) < 0.1 for seen in cloth.pieces) for pin in pins)
        cut, spare = Counter(), Counter()
        for one in flat:
            assert one.outline.area == pytest.approx(areas[one.name], rel=1e-3)
            assert judge.off(one.grain, *rules["rotations"]) < 0.01
            is_whole = (one.name, 0) in wanted
            assert one.hand == 0 or not is_whole or any(pin.hausdorff_distance(one.outline) < 0.1 for pin in pins)
            cut[one.name, 0 if is_whole else one.hand] += 1
            if one.match and not is_whole:
                for at, repeat in ((one.match.x, "repeat_length"), (one.match.y, "repeat_width")):
                    assert repeat not in rules or min(at % rules[repeat], -at % rules[repeat]) < 0.05
        for row in each.report.as_json()["markers"][0]["spare"]:
            spare[row["name"], -1] = row["quantity"]
        assert cut == Counter({key: copies * count for key, count in wanted.items()}) + spare


def refolded(*pieces, **options):
    return run(drawing(*pieces), spread="refolded", **options)


def sections(outcome):
    return outcome.report.as_json()["markers"][0]["sections"]


def half(name, length, width, y=0, **more):
    corners = f"0,0 {length},0 {length},{width} 0,{width}"
    return piece(name, corners, (0, y), folds=[f"10,0 {length - 10},0"], cuts="fabric: 1 fold", **more)


FRONT_AND_BACK = half("Front", 600, 240), half("Back", 600, 240, 300)


def test_a_front_and_a_back_lie_abreast_with_both_selvedges_folded_in():
    outcome = refolded(*FRONT_AND_BACK, width=1000)
    (section,) = sections(outcome)
    assert (section["to_mm"], section["spread"]) == (600, "both-selvedges-in")
    assert min(section["fold_depths_mm"]) >= 241
    assert run(drawing(*FRONT_AND_BACK), width=1000, spread="folded").report.markers[0].length == pytest.approx(1202)


def test_the_summary_and_the_canvas_say_how_deep_to_fold():
    outcome = refolded(half("Back", 600, 240), box("Band", 0, 300, 600, 498), width=1000)
    (near, _), said = sections(outcome)[0]["fold_depths_mm"], summarise(outcome.report)
    assert near in (245, 250)
    assert f"Fold the top selvedge in by {near / 10:g} cm" in said
    assert f"Fold, {near / 10:g} cm deep".encode() in outcome.svg


def test_in_inches_a_fold_is_a_whole_number_of_quarters_deep():
    outcome = refolded(half("Back", 600, 240), box("Band", 0, 300, 600, 450), width=1016, unit="in")
    assert sections(outcome)[0]["fold_depths_mm"][0] / 6.35 == pytest.approx(
        round(sections(outcome)[0]["fold_depths_mm"][0] / 6.35)
    )


def test_a_waistband_that_folded_cloth_refuses_is_cut_from_one_ply():
    pieces = half("Skirt", 500, 400), box("Waistband", 0, 500, 80, 800)
    with pytest.raises(MarkerError, match="--spread refolded"):
        run(drawing(*pieces), width=1000, spread="folded")
    outcome = refolded(*pieces, width=1000)
    assert outcome.report.markers[0].length == pytest.approx(582)
    assert sorted(each["spread"] for each in sections(outcome)) == ["folded", "open"]


def test_a_pair_is_cut_together_where_that_costs_nothing():
    outcome = refolded(piece("Sleeve", SLEEVE, cuts="fabric: 2 pair"), half("Back", 260, 100, 300), width=600)
    assert [each.piece.doubled for each in outcome.report.markers[0].marker.placements] == [True, True]
    assert "1 × Sleeve, through both plies" in summarise(outcome.report)


def test_two_that_must_be_alike_are_not_taken_from_two_plies():
    outcome = refolded(piece("Gore", SLEEVE, cuts="fabric: 2"), width=300)
    assert [each.hand for each in opened_out(outcome)[1]] == [1, 1]


def test_a_half_that_no_fold_has_room_for_is_opened_out_where_open_cloth_takes_it():
    outcome = refolded(half("Band", 100, 400), width=300, rotations=(0, 90))
    assert outcome.report.markers[0].length == pytest.approx(800)
    assert sections(outcome)[0]["spread"] == "open"


def test_halves_are_opened_out_rather_than_refused_for_a_length_that_open_cloth_keeps():
    trapezoid = {"points": "0,0 400,0 400,100 0,200", "folds": ["10,0 390,0"], "cuts": "fabric: 1 fold"}
    gores = piece("Front", **trapezoid), piece("Back", at=(0, 300), **trapezoid)
    assert refolded(*gores, width=720).report.markers[0].length > 700
    assert refolded(*gores, width=720, max_length=450).report.markers[0].length < 450


def test_folded_cloth_that_wastes_much_is_offered_to_be_refolded_and_a_tight_one_is_not():
    wasteful, tight = (run(drawing(*FRONT_AND_BACK), width=width, spread="folded") for width in (1000, 500))
    assert "--spread refolded" in summarise(wasteful.report)
    assert "refolded" not in summarise(tight.report)


@pytest.mark.parametrize(
    ("name", "moved", "said"),
    [
        ("Band", "translate(0,-60)", "off the single cloth"),
        ("Back", "translate(0,3)", "off the fold"),
        ("Back", "translate(0,-100)", "off them"),
    ],
)
def test_a_piece_that_is_moved_off_its_plies_is_a_fault_and_separate_puts_it_back(name, moved, said):
    marker = refolded(half("Back", 600, 240), box("Band", 0, 300, 600, 490), width=1000, rotations=(0,)).svg
    off = edited(marker, name, moved)
    assert said in summarise(run(off, "check").report)
    assert_legal(*opened_out(run(off, "separate")))


def test_a_piece_across_the_end_of_a_section_is_a_fault():
    marker = refolded(half("Skirt", 500, 400), box("Waistband", 0, 500, 80, 800), width=1000, rotations=(0,))
    first = min(marker.report.markers[0].marker.placements, key=lambda each: each.outline.bounds[0])
    off = edited(marker.svg, first.piece.name, "translate(20,0)")
    assert "plies" in kinds(run(off, "check"))
    assert_legal(*opened_out(run(off, "separate")))


def test_a_flaw_that_is_drawn_on_two_plies_is_kept_clear_in_both_however_the_cloth_is_folded_later():
    work = opened(refolded(half("Back", 600, 240), width=1000).svg)
    project = edits.apply(work.project, edits.AddFlaw("fabric", shapely.box(100, 600, 150, 650)))
    assert [area.bounds[1::2] for _, area in project.cloths[0].lying_flaws] == [(600, 650), (350, 400)]


def test_an_update_keeps_the_folds_while_they_have_room_and_refolds_when_they_have_not():
    def pattern(length, width):
        return drawing(half("Back", length, width), box("Band", 0, 400, 600, 450))

    marker = run(pattern(600, 240), width=1000, spread="refolded")
    for length, width, is_kept in ((640, 240, True), (600, 290, False)):
        change = UpdateFromFile(pattern(length, width), "top", Options())
        updated = job.run(marker.svg, Options(mode="update", iterations=1, threads=1), [change])
        assert (sections(updated)[0]["fold_depths_mm"] == sections(marker)[0]["fold_depths_mm"]) == is_kept
        cloth, flat = opened_out(updated)
        assert_legal(cloth, flat)
        assert sorted(round(each.outline.area, -2) for each in flat) == sorted([600 * 450, 2 * length * width])


def test_a_pinned_half_keeps_its_place_on_the_cloth_when_that_is_laid_open():
    work = opened(refolded(piece("Back", HALF, folds=["0,0 320,0"], cuts="fabric: 1 fold"), width=600).svg)
    pinned = edits.apply(work.project, edits.Pin(work.project.cloths[0].placements[0].id))
    (whole,) = job.judged(edits.apply(pinned, edits.SetRules(None, {"spread": "open"}))).markers[0].marker.placements
    assert whole.piece.pinned and whole.outline.bounds[1::2] == pytest.approx((170, 430))


def test_no_refolded_marker_is_proved_the_shortest():
    with pytest.raises(MarkerError, match="Nest it, or lay the cloth open"):
        run(drawing(*FRONT_AND_BACK), "exact", width=1000, spread="refolded")
