"""A marker knows its order: it has exactly those pieces, or it names the difference."""

import random
from collections import Counter
from functools import cache

import pytest
from lxml import etree

from job import judge
from job.drawings import FRONT, POCKET, drawing, edited, kinds, piece, run
from marker_core import MarkerError
from order.orders import COAT, by_hand, delete, differences, duplicate, inside, pieces_on, without

WIDE = {"width": 1000}


@cache
def at_once(sizes=(("M", 1),), copies=None, folded=False):
    return run(COAT, sizes=dict(sizes), copies=copies, folded=folded, **WIDE).svg


def checked(svg, **options):
    return run(svg, "check", **options).report


def test_a_deleted_collar_is_missing_until_nesting_puts_it_back():
    marker = by_hand(at_once(), delete, "Collar")
    for svg in (marker, run(marker, "compact").svg):
        report = checked(svg)
        assert (report.legal, report.complete, differences(report)) == (True, False, ({("Collar", "M"): 1}, {}))
    again = run(marker)
    assert pieces_on(again.svg) == pieces_on(at_once())
    assert again.report.warnings == ('Put back from the pattern: 1 × "Collar".',)


def test_a_duplicate_is_extra_until_nesting_takes_it_off():
    marker = by_hand(at_once(), duplicate, "Collar")
    assert differences(checked(run(marker, "compact").svg)) == ({}, {("Collar", "M"): 1})
    again = run(marker)
    assert pieces_on(again.svg) == pieces_on(at_once())
    assert 'Taken off, as the order does not ask for it: 1 × "Collar (M)"' in again.report.warnings[-1]


@pytest.mark.parametrize("depth", range(3))
@pytest.mark.parametrize(
    ("name", "transform"), [("Front", "scale(1,-1)"), ("Front", "rotate(30)"), ("Collar", "rotate(90 50 50)")]
)
def test_a_flip_or_a_turn_inside_a_piece_is_a_fault_that_nesting_sets_right(name, transform, depth):
    marker = by_hand(at_once(), inside(transform, depth), name)
    assert "grain" in kinds(run(marker, "check"))
    again = run(marker).svg
    assert pieces_on(again) == pieces_on(at_once())
    assert all(judge.off(seen.grain, 0, 180) < 0.02 for seen in judge.read(again)["fabric"].pieces)
    assert checked(again).legal


def test_an_outline_that_is_turned_without_its_marks_is_a_question():
    def turn_outline(group):
        group.find(".//*[@data-marker-cut]").set("transform", "rotate(90 50 50)")

    (question,) = checked(by_hand(at_once(), turn_outline, "Collar")).questions
    assert (question.kind, question.pieces) == ("edit", ("Collar",))


def reshape(group):
    cut = group.find(".//*[@data-marker-cut]")
    cut.set("points", cut.get("points").replace("180,200", "180,197"))


@pytest.mark.parametrize("edit", [inside("scale(0.99)", 0), inside("scale(1,0.9)", 2), reshape])
def test_a_changed_shape_is_a_question_until_it_is_restored_or_kept(edit):
    changed = run(by_hand(at_once(), edit, "Front")).svg
    report = checked(changed)
    (question,) = report.questions
    assert (question.kind, differences(report)) == ("edit", ({("Front", "M"): 1},) * 2)
    for mode in ("compact", "nest"):
        restored = run(changed, mode, answers={question.id: "restore"}).svg
        assert pieces_on(restored) == pieces_on(at_once())
    kept = run(changed, answers={question.id: "keep"}).svg
    assert pieces_on(kept) == pieces_on(by_hand(at_once(), edit, "Front")) != pieces_on(at_once())
    assert (checked(kept).complete, checked(kept).questions) == (True, ())
    assert checked(by_hand(kept, inside("scale(0.9)", 0), "Front")).questions


def test_lining_after_fabric_is_the_same_as_both_at_once_and_keeps_its_own_width():
    first = run(COAT, sizes={"S": 2}, material="fabric", by_material={"lining": {"width": 500}}, **WIDE)
    assert first.report.complete
    second = run(without(first.svg, "stored"), material="lining").svg
    assert pieces_on(second) == pieces_on(at_once((("S", 2),)))
    assert judge.read(second)["lining"].width == pytest.approx(500)


def test_each_material_has_its_own_nap_repeat_and_spread():
    own = {"lining": {"spread": "folded", "width": 800}, "fabric": {"rotations": (0,), "repeat_length": 50}}
    marker = run(COAT, by_material=own, **WIDE).svg
    again = run(marker, rotations=(0, 90), folded=False, repeat_length=0).report
    fabric, lining = (each.order.rules for each in again.markers)
    assert (fabric.rotations, fabric.repeat_length, fabric.folded) == ((0,), 50, False)
    assert (lining.rotations, lining.repeat_length, lining.folded, lining.width) == ((0, 90), None, True, 800)


@pytest.mark.parametrize("gone", ["bolt", "layer"])
def test_the_order_and_the_rules_outlive_the_bolt(gone):
    marker = without(run(COAT, sizes={"L": 2}, gap=7, width=900).svg, gone)
    report = checked(marker)
    assert (report.legal, report.complete) == (True, gone == "bolt")
    again = run(marker).svg
    assert pieces_on(again) == pieces_on(at_once((("L", 2),)))
    judge.read(again)["fabric"].assert_legal(gap=7, span=(0, 900))


def test_what_is_laid_and_still_wanted_stays_pinned_when_the_order_grows():
    marker = edited(at_once(), "Front", pinned="true")
    before, after = (judge.read(svg)["fabric"].named("Front")[0] for svg in (marker, run(marker, copies=3).svg))
    assert before.outline.hausdorff_distance(after.outline) < 0.01


def test_a_piece_drawn_on_a_marker_is_extra_until_nesting_adds_it_to_each_garment():
    tab = piece("Tab", POCKET, (700, 900), label="Cut 1")
    root = etree.fromstring(at_once(copies=2))
    root.find("*[@data-marker-layer]").append(etree.fromstring(drawing(tab))[0])
    marker = etree.tostring(root)
    assert differences(checked(marker))[1] == {("Tab", None): 1}
    added = run(marker).svg
    for svg, count in ((added, 2), (run(added).svg, 2), (run(added, sizes={"S": 1, "L": 2}).svg, 3)):
        assert len(judge.read(svg)["fabric"].named("Tab")) == count
        assert checked(svg).complete


def test_a_piece_pasted_from_another_marker_is_kept():
    other = etree.fromstring(run(drawing(piece("Front", POCKET)), **WIDE).svg)
    root = etree.fromstring(at_once())
    root.find("*[@data-marker-layer]").append(other.find(".//*[@data-marker-piece]"))
    assert differences(checked(etree.tostring(root))) == ({}, {("Front", None): 1})
    again = run(run(etree.tostring(root)).svg).svg
    assert (len(judge.read(again)["fabric"].named("Front")), checked(again).complete) == (3, True)


def test_a_quantity_or_a_material_set_on_a_placed_piece_holds_for_every_garment():
    marker = edited(edited(at_once(copies=2), "Collar", quantity=2, pair="false"), "Back", material="lining")
    again = run(run(marker).svg, copies=3).svg
    cut = Counter((material, name) for material, name, *_ in pieces_on(again).elements())
    assert (cut["fabric", "Collar"], cut["lining", "Back"], cut["fabric", "Back"]) == (6, 3, 0)


def test_a_piece_that_is_made_again_looks_as_it_did_though_its_definitions_were_cleaned_away():
    art = "<style>.outline{fill:url(#shade)}</style><defs><linearGradient id='shade'><stop/></linearGradient></defs>"
    root = etree.fromstring(run(drawing(art, piece("Front", FRONT)), **WIDE).svg)
    for element in root.xpath("//*[local-name()='defs' or local-name()='style' or @data-marker-piece]"):
        delete(element)
    again = etree.fromstring(run(etree.tostring(root)).svg)
    assert "fill:url(#shade)" in again.find(".//*[@data-marker-cut]").get("style")
    assert len(again.xpath("//*[@id='shade']")) == 1


def test_an_order_that_could_not_be_opened_again_is_refused_before_the_search():
    with pytest.raises(MarkerError, match="over 10,000 pieces"):
        run(drawing(piece("Tab", POCKET), piece("Bag", POCKET, (0, 500), material="lining")), copies=5001, **WIDE)
    dots = '<circle cx="20" cy="20" r="1" stroke="#000"/>' * 100
    with pytest.raises(MarkerError, match="could not be opened again"):
        run(drawing(piece("Tab", POCKET, more=dots)), copies=4000, **WIDE)


def order_change(dice, order):
    """New options, and the whole order that they leave."""
    sizes, copies, folded = order
    match dice.choice(["sizes", "sizes", "copies", "spread", "none"]):
        case "sizes":
            sizes = tuple((size, dice.randint(1, 2)) for size in sorted(dice.sample("SML", dice.randint(1, 2))))
            return {"sizes": dict(sizes)}, (sizes, None, folded)
        case "copies":
            copies = dice.randint(1, 2)
            return {"copies": copies}, (sizes, copies, folded)
        case "spread":
            return {"folded": not folded}, (sizes, copies, not folded)
    return {}, order


def edit_by_hand(dice, svg):
    names = [group.get("data-marker-piece") for group in etree.fromstring(svg).iterfind(".//*[@data-marker-piece]")]
    name = dice.choice(names)
    edits = [delete, delete, duplicate, inside("scale(0.9)", dice.randrange(3)), inside("scale(-1,1)", 0), None]
    edit = dice.choice(edits)
    return by_hand(svg, edit, name, dice.randrange(names.count(name))) if edit else without(svg, "bolt")


def spares(report):
    return [row for marker in report.as_json()["markers"] for row in marker["spare"]]


def by_name(pieces):
    return Counter((name, size) for _, name, size, *_ in pieces.elements())


@pytest.mark.parametrize("seed", range(12))
def test_after_any_changes_and_edits_a_marker_has_the_pieces_of_its_order_or_names_the_difference(seed):
    dice, order = random.Random(seed), ((("M", 1),), None, False)
    svg = at_once()
    for _ in range(4):
        for _ in range(dice.randrange(3)):
            svg = edit_by_hand(dice, svg)
        report, wanted = checked(svg), pieces_on(at_once(*order))
        missing, extra = map(Counter, differences(report))
        groups = etree.fromstring(svg).findall(".//*[@data-marker-piece]")
        laid = Counter((group.get("data-marker-piece"), group.get("data-marker-size")) for group in groups)
        on_the_marker = by_name(wanted)
        if order[2]:  # On folded cloth each placement but the back's cuts two, and one collar a garment is to spare.
            spare = Counter({(row["name"], row["size"]): row["quantity"] for row in spares(report)})
            assert {name for name, _ in spare} <= {"Collar"}
            laid = Counter({key: count * (1 if key[0] == "Back" else 2) for key, count in laid.items()}) - spare
            on_the_marker = by_name(pieces_on(at_once(*order[:2], False)))
        assert laid + missing == on_the_marker + extra
        if report.complete and report.legal and b"data-marker-bolt" in svg:
            assert pieces_on(svg) == wanted

        options, order = order_change(dice, order)
        outcome = run(svg, answers={question.id: "restore" for question in report.questions}, **options)
        svg = outcome.svg
        assert pieces_on(svg) == pieces_on(at_once(*order))
        assert outcome.report.complete
        assert (checked(svg).legal, checked(svg).complete) == (True, True)


def test_a_whole_cut_list_or_a_name_set_on_a_placed_piece_holds_for_every_garment():
    marker = run(edited(at_once(copies=2), "Collar", cuts="fabric: 1; lining: 2", name="Stand")).svg
    stands = {key[0]: count for key, count in pieces_on(run(marker).svg).items() if key[1] == "Stand"}
    assert stands == {"fabric": 2, "lining": 4}
