"""Grain, pins, flaws and the cloth; and all rules at once, in random mixes."""

import math
import random
from collections import Counter, defaultdict

import pytest
from lxml import etree

from job import judge
from job.drawings import FRONT, HALF, POCKET, SLEEVE, bolt, box, drawing, edited, kinds, piece, run
from marker_core import MarkerError


def fabric(outcome):
    return judge.read(outcome.svg)["fabric"]


@pytest.mark.parametrize("turn", [0, 33, 90, 180, 251])
def test_one_way_nap_points_every_grain_line_along_the_bolt(turn):
    source = drawing(
        piece("Front", at=(500, 500), turn=turn, label="Cut 2"), piece("Sleeve", SLEEVE, (1500, 500), -turn)
    )
    assert [
        judge.off(each.grain, 0) for each in fabric(run(source, width=600, rotations=(0,))).pieces
    ] == pytest.approx([0, 0, 0], abs=0.001)


def test_on_the_bias_is_45_degrees_and_stays_so():
    first = run(drawing(piece("Band", label="Cut 2 on the bias")), width=600)
    for outcome in (first, run(first.svg)):
        assert [judge.off(each.grain, 45, 135, 225, 315) < 0.001 for each in fabric(outcome).pieces] == [True, True]


def test_a_piece_s_own_turns_win_over_the_marker_s():
    source = drawing(piece("Front", rotations="90"), piece("Sleeve", SLEEVE, (0, 500)))
    front, sleeve = fabric(run(source, width=600, rotations=(0,))).pieces
    assert (judge.off(front.grain, 90), judge.off(sleeve.grain, 0)) == pytest.approx((0, 0), abs=0.001)


@pytest.mark.parametrize(("grain", "length", "said"), [("auto", 400, "vertical"), ("horizontal", 100, "horizontal")])
def test_pieces_with_no_grain_line_lie_the_way_most_are_long(grain, length, said):
    outcome = run(drawing(box("A", 0, 0, 100, 400), box("B", 900, 0, 100, 400)), width=1500, grain=grain)
    assert fabric(outcome).length == pytest.approx(length, abs=0.05)
    assert outcome.report.grain == said


def test_a_marker_of_tall_pieces_keeps_its_grain_and_is_never_made_longer():
    source = drawing(*(box(f"P{n}", 102 * (n // 2), 301 * (n % 2), 100, 299) for n in range(6)))
    (report,) = run(source, width=600).report.markers
    assert report.marker.length <= report.before.length + 1e-6
    assert report.before.length == pytest.approx(304)


@pytest.mark.parametrize(("turn", "faults"), [(2, set()), (4, {"grain"}), (180, {"grain"})])
def test_a_turn_by_hand_is_measured_from_the_true_grain(turn, faults):
    first = run(drawing(box("Tab", 0, 0, 100, 50)), width=600, rotations=(0,), tilt=3)
    tilted = fabric(first).pieces[0].lines["outline"][0]
    already = math.degrees(math.atan2(*(tilted[1] - tilted[0])[::-1]))
    assert kinds(run(edited(first.svg, "Tab", f"rotate({turn - already} 50 25)"), "check")) - {"off_bolt"} == faults


def test_a_piece_resized_by_hand_is_not_cut_in_silence():
    first = run(drawing(piece("Front")), width=600)
    assert "resized to 90.0%" in run(edited(first.svg, "Front", "scale(0.9)")).report.warnings[0]


@pytest.mark.parametrize("mode", ["nest", "compact"])
@pytest.mark.parametrize("pin", ['data-marker-pinned=""', 'sodipodi:insensitive="true"'])
def test_a_pinned_or_locked_piece_stays_where_it_is(mode, pin):
    held = piece("Front", at=(450, 250), turn=10).replace("<g ", f"<g {pin} ")
    source = drawing(bolt(50, 50), held, piece("Tab", POCKET, (900, 100)))
    first = run(source, mode)
    for outcome in (first, run(first.svg, mode)):
        (front,) = fabric(outcome).named("Front")
        assert front.lines["outline"][0][0] == pytest.approx((400, 200), abs=0.01)
        fabric(outcome).assert_legal()


def test_unselected_pieces_on_the_bolt_stay_and_are_not_pinned_for_good():
    source = drawing(bolt(length=2000, width=210), piece("Front", at=(150, 0)), piece("Sleeve", SLEEVE, (1500, 0)))
    first = run(source, selection=("Sleeve",))
    assert fabric(first).named("Front")[0].outline.bounds[:2] == pytest.approx((150, 0), abs=0.01)
    fabric(first).assert_legal()
    assert fabric(run(first.svg)).length < fabric(first).length - 50


def test_a_flaw_is_avoided_and_keeps_its_place_on_the_cloth():
    flaw = '<rect data-marker-flaw="" x="120" y="150" width="100" height="100" fill="red"/>'
    first = run(drawing(bolt(100, 100, width=210), flaw, piece("Front", at=(0, 900), label="Cut 2")))
    for outcome in (first, run(first.svg)):
        assert fabric(outcome).flaws[0].bounds == pytest.approx((20, 50, 120, 150), abs=0.01)
        fabric(outcome).assert_legal()


def test_what_does_not_fit_the_remnant_is_named():
    with pytest.raises(MarkerError, match=r'"Band".* did not fit within 50 cm'):
        run(drawing(box("Band", 0, 0, 300, 200, quantity=2)), width=300, max_length=500)


def test_a_remembered_maximum_length_is_lifted_by_zero():
    first = run(drawing(box("Band", 0, 0, 300, 200)), width=300, max_length=500)
    with pytest.raises(MarkerError, match="did not fit"):
        run(first.svg, copies=2)
    assert len(fabric(run(first.svg, copies=2, max_length=0)).pieces) == 2


def test_with_no_bolt_its_corner_is_at_the_top_left_and_no_copies_are_made():
    source = drawing(piece("Front", at=(700, 300), label="Cut 2"), piece("Tab", POCKET, (1100, 350)))
    (checked,) = run(source, "check", width=600).report.markers
    assert (checked.marker.length, checked.faults) == (pytest.approx(490), ())
    outcome = run(source, "compact", width=600)
    assert len(fabric(outcome).pieces) == 2
    assert 'more of "Front"' in outcome.report.warnings[0]


def test_a_marker_that_runs_down_the_page_is_checked_and_compacted():
    source = drawing(*(piece(f"P{n}", at=(500, 100 + 400 * n), turn=90) for n in range(3)))
    (checked,) = run(source, "check", width=200).report.markers
    assert (checked.marker.length, checked.faults) == (pytest.approx(1100), ())
    cloth = fabric(run(source, "compact", width=200))
    cloth.assert_legal()
    assert cloth.length < 905
    assert [each.name for each in sorted(cloth.pieces, key=lambda each: each.outline.bounds)] == ["P0", "P1", "P2"]


def test_a_marker_turned_on_the_page_with_its_bolt_is_still_legal():
    first = run(drawing(piece("Front", label="Cut 2"), piece("Back", HALF, (0, 500), folds=["9,0 99,0"])), width=500)
    start = first.svg.index(b'transform="', first.svg.index(b"Marker: fabric")) + len(b'transform="')
    for turn in (b"rotate(90) ", b"rotate(-20) "):
        (again,) = run(first.svg[:start] + turn + first.svg[start:], "check").report.markers
        assert (again.marker.length, again.faults) == (pytest.approx(first.report.markers[0].marker.length), ())


@pytest.mark.parametrize(("direction", "corner"), [(180, (102, 0)), (270, (500, 550)), (90, (500, 0))])
def test_a_piece_slides_as_far_as_it_goes(direction, corner):
    source = drawing(bolt(), box("Wall", 0, 0, 100, 600), box("Tab", 500, 200 * (direction != 180), 100, 50))
    cloth = fabric(run(source, "slide", selection=("Tab-outline",), direction=direction))
    assert cloth.named("Tab")[0].outline.bounds[:2] == pytest.approx(corner, abs=0.1)


def random_order(seed):
    dice = random.Random(seed)

    def maybe(value, chance=0.4):
        return value if dice.random() < chance else None

    options = {
        "width": dice.choice([1100, 1400]),
        "gap": dice.choice([0, 2, 8]),
        "margin": maybe(15),
        "folded": maybe(True, 0.3),
        "repeat_length": maybe(dice.choice([40, 95])),
        "repeat_width": maybe(60, 0.25),
        "rotations": dice.choice([(0,), (0, 180), (0, 180), (0, 90, 180, 270)]),
        "flip": maybe(True),
        "tilt": maybe(3, 0.25),
        "same_way": maybe(True, 0.3),
        "copies": dice.choice([1, 1, 2]),
        "max_length": maybe(9000, 0.2),
    }
    facts = {}
    for index, points in enumerate(dice.sample([FRONT, SLEEVE, POCKET, HALF, HALF], dice.randint(2, 4))):
        facts[f"P{index}"] = {
            "points": points,
            "at": (500 + 800 * index, 2200),
            "turn": dice.uniform(0, 360),
            "folds": ["40,0 280,0"] if points == HALF else [],
            "match": maybe((45, 45), 0.6),
            "quantity": dice.choice([1, 2, 2, 3]),
            "pair": dice.choice(["true", "false"]),
            "material": dice.choice(["fabric", "fabric", "lining"]),
            **({"rotations": "0"} if not options["same_way"] and maybe(True, 0.2) else {}),
        }
    content = [bolt(width=options["width"] / (2 if options["folded"] else 1))]
    content += [piece(name, **fact) for name, fact in facts.items()]
    content.append(maybe('<circle data-marker-flaw="" cx="150" cy="300" r="30" fill="red"/>') or "")
    pinned = options["copies"] == 1 and not options["same_way"] and maybe(True)
    content.append(piece("Pinned", POCKET, (400, 200), 17, pinned="true") if pinned else "")
    return drawing(*content), options, facts, bool(pinned)


def assert_rules_kept(document, options, facts, pinned):
    cloths, folded, margin = judge.read(document), options["folded"], options["margin"] or 0
    for cloth in cloths.values():
        assert cloth.width == pytest.approx(options["width"] / (2 if folded else 1), abs=0.02)
        cloth.assert_legal(options["gap"], (0 if folded else margin, cloth.width - margin))
    if pinned:
        assert cloths["fabric"].named("Pinned")[0].lines["outline"][0][0] == pytest.approx((400, 200), abs=0.02)
    facing = defaultdict(set)
    for name, fact in facts.items():
        pieces, paired = cloths[fact["material"]].named(name), fact["pair"] == "true" and fact["quantity"] > 1
        half = bool(fact["folds"])
        each = math.ceil(fact["quantity"] / 2) if folded and paired and not half else fact["quantity"]
        assert len(pieces) == each * options["copies"]
        hands = Counter(seen.mirrored["outline"] for seen in pieces)
        if not half and not folded and (paired or not options["flip"]):
            assert hands[True] == (each // 2 * options["copies"] if paired else 0)
        for seen in pieces:
            turns = (0,) if "rotations" in fact else options["rotations"]
            assert judge.off(seen.grain, *turns) <= (options["tilt"] or 0) + 0.011
            facing[fact["material"], seen.attributes["data-marker-garment"]].add(round(seen.grain / 90) % 4)
            assert len(seen.lines["outline"]) == (2 if half and not folded else 1)
            if folded and half:
                assert abs(seen.lines["fold"][0][:, 1]).max() < 0.02
            elif folded:
                assert seen.outline.bounds[1] > options["gap"] / 2 - 0.02
            if fact["match"]:
                (ring,) = seen.lines["match"]
                x, y = (ring.min(axis=0) + ring.max(axis=0)) / 2
                assert abs(math.remainder(x, options["repeat_length"] or x or 1)) < 0.02
                if half:
                    y = 0 if folded else 2 * seen.outline.centroid.y  # Its centre is on a stripe, or midway.
                assert abs(math.remainder(y, options["repeat_width"] or y or 1)) < 0.02
    assert not options["same_way"] or all(len(ways) == 1 for ways in facing.values())
    return {material: cloth.length for material, cloth in cloths.items() if cloth.pieces}


@pytest.mark.parametrize("seed", range(24))
def test_every_rule_of_a_random_mix_is_kept_and_remembered(seed):
    source, options, facts, pinned = random_order(seed)
    first = run(source, seed=seed, **options)
    lengths = assert_rules_kept(first.svg, options, facts, pinned)
    again = run(first.svg, ["nest", "compact", "rotate", "separate"][seed % 4], seed=seed + 1)
    for material, length in assert_rules_kept(again.svg, options, facts, pinned).items():
        assert length <= lengths[material] + 0.02
    assert run(again.svg, "check").report.legal


def test_a_piece_with_no_room_to_slide_is_pointed_out():
    outcome = run(drawing(bolt(), box("Tab", 0, 0, 100, 50)), "slide", selection=("Tab",), direction=180)
    assert outcome.report.warnings == ('"Tab" has no room to slide that way.',)


def test_tilt_never_adds_up_over_runs():
    marker = run(drawing(piece("Sleeve", SLEEVE, label="Cut 6"), piece("Front", at=(0, 500))), width=430, tilt=2).svg
    for mode in ("compact", "rotate", "nest", "compact", "compact"):
        marker = run(marker, mode).svg
    assert 0.1 < max(judge.off(each.grain, 0, 180) for each in judge.read(marker)["fabric"].pieces) < 2.011


def test_small_pieces_that_outvote_the_large_on_the_grain_are_pointed_out():
    cuffs = (box(f"Cuff{n}", 900, 200 * n, 200, 60) for n in range(2))
    report = run(drawing(box("Front", 0, 0, 300, 700), *cuffs), width=1500).report
    assert report.grain == "horizontal"
    (question,) = report.questions
    assert (question.id, question.taken, report.warnings) == ("grain-guessed", "horizontal", (question.text,))


@pytest.mark.parametrize(("step", "page", "longest"), [(104, 3000, 204), (160, 1500, 260)], ids=["laid up", "page"])
def test_a_sparse_marker_of_tall_pieces_is_never_made_longer(step, page, longest):
    tall = (box(f"Strap {n}", step * n, 0, 100, 500) for n in range(2))
    (made,) = run(drawing(*tall, size=(3000, page)), width=1500).report.markers
    assert made.before.length == pytest.approx(longest)
    assert made.marker.length <= longest


FLAW = '<circle xmlns="http://www.w3.org/2000/svg" data-marker-flaw="true" cx="50" cy="50" r="9"/>'
SLIPS = {
    "not on the marker": lambda group: group.set("style", "display:none"),
    "lies on the lining bolt": lambda group: group.set("transform", "translate(520,300)"),
    "has a flaw in its group": lambda group: group.append(etree.fromstring(FLAW)),
}


@pytest.mark.parametrize("words", SLIPS)
def test_a_hand_edit_that_would_pass_unseen_is_pointed_out(words):
    parts = piece("Front"), piece("Tab", POCKET, (0, 400)), piece("Bag", POCKET, (0, 800), material="lining")
    root = etree.fromstring(run(drawing(*parts), width=600).svg)
    SLIPS[words](root.find(".//*[@data-marker-piece='Front']"))
    warning = run(etree.tostring(root), "check").report.warnings[0]
    assert '"Front"' in warning
    assert words in warning


@pytest.mark.parametrize("mode", ["compact", "check"])
def test_a_half_that_is_laid_as_it_is_drawn_is_pointed_out(mode):
    (warning,) = run(drawing(piece("Back", HALF, folds=["40,0 280,0"])), mode, width=600).report.warnings
    assert '"Back" has a fold mark' in warning


def test_a_flat_piece_far_below_the_selvedge_is_a_fault_and_no_marker_down_the_page():
    assert kinds(run(drawing(box("A", 0, 0, 300, 200), box("B", 0, 900, 300, 200)), "check", width=800)) == {"off_bolt"}


@pytest.mark.parametrize(("page", "width", "across"), [(1000, 1000, 700), (3000, 1000, 900)])
def test_a_short_marker_of_flat_pieces_runs_down_the_page_if_it_fits_only_that_way(page, width, across):
    source = drawing(*(box(f"P{n}", 0, 400 * n, across, 380) for n in range(3)), size=(page, 1200))
    (checked,) = run(source, "check", width=width).report.markers
    assert (checked.faults, checked.marker.length) == ((), pytest.approx(1180))
