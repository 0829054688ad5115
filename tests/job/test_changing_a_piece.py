"""A node edit of one placed piece is, unless its user says otherwise, a change of the pattern."""

import json

import pytest
from lxml import etree

from job import judge
from job.alterations import (
    LONG_HALF,
    LONG_SLEEVE,
    cut_out,
    is_ready_to_cut,
    lengths,
    marker_of,
    node_edited,
    shirt,
    updated,
)
from job.drawings import SLEEVE, drawing, edited, opened, piece, run
from marker_compact import edits, job
from marker_compact.job.summary import summarise
from marker_compact.model.message import Wording
from marker_core import MarkerError
from order.orders import COAT, by_hand, delete

CLOTHS = [{}, {"spread": "folded"}, {"allowance": 10}, {"shrink_length": 5}, {"spread": "tubular", "allowance": 10}]


def question_of(svg):
    (question,) = run(svg, "check").report.questions
    return question


def answered(svg, choice, mode="nest", **options):
    return run(svg, mode, answers={question_of(svg).id: choice}, **options)


def test_the_first_choice_is_the_new_shape_for_every_sleeve_of_that_size():
    coat = run(COAT, sizes={"S": 1, "M": 2}, width=1000).svg
    changed = node_edited(coat, "Front", index=2, change=("300,0", "330,0"))
    question = question_of(changed)
    assert [choice.id for choice in question.choices] == ["every", "keep", "restore"]
    assert (question.taken, question.choices[0].text) == ("every", "Use this shape for every Front of this size")
    assert lengths(answered(changed, "every").svg, "Front") == [280, 280, 330, 330, 330, 330]


@pytest.mark.parametrize("cloth", CLOTHS, ids=str)
@pytest.mark.parametrize(
    ("name", "pattern"), [("Sleeve", shirt(LONG_SLEEVE)), ("Back", shirt(half=LONG_HALF))], ids="SB"
)
def test_the_marker_then_has_the_pieces_of_a_pattern_that_was_drawn_so(name, pattern, cloth):
    marker = updated(node_edited(marker_of(copies=2, **cloth), name, index=-1, half=-1)).svg
    assert cut_out(marker) == cut_out(marker_of(pattern, copies=2, **cloth))
    assert is_ready_to_cut(marker)


@pytest.mark.parametrize("cloth", [{}, {"allowance": 10}, {"shrink_length": 5}], ids=str)
def test_an_edit_of_the_cut_line_that_we_added_is_followed_too(cloth):
    def lengthened(group):
        line = group.find(".//*[@data-marker-cut]")
        points = [tuple(map(float, each.split(","))) for each in line.get("d").split()[1:-1]]
        line.set("d", f"M {' '.join(f'{x + 20 * (x > 250)},{y}' for x, y in points)} Z")

    before = marker_of(copies=2, **cloth)
    marker = updated(by_hand(before, lengthened, "Back")).svg
    assert lengths(marker, "Back") == [length + 20 for length in lengths(before, "Back")]
    assert is_ready_to_cut(marker)


@pytest.mark.parametrize("name", ["Sleeve", "Back"])
@pytest.mark.parametrize("is_nested_first", [False, True])
def test_it_is_taken_for_now_and_can_still_be_kept_for_one_or_restored(name, is_nested_first):
    before = marker_of(copies=2)
    was, changed = lengths(before, name), node_edited(before, name)
    if is_nested_first:
        changed = run(changed).svg
        assert lengths(changed, name) == [length + 30 for length in was]
    assert cut_out(answered(changed, "restore").svg) == cut_out(before)
    kept = answered(changed, "keep").svg
    for svg in (kept, run(kept).svg):
        assert lengths(svg, name) == [*was[1:], was[0] + 30]
        assert is_ready_to_cut(svg)
    assert lengths(run(kept, answers={question_of(changed).id: "every"}).svg, name) == [each + 30 for each in was]


def test_a_pair_that_differs_is_named_on_every_run():
    outcome = answered(node_edited(marker_of()), "keep", copies=2)
    named = 'The pair of "Sleeve" in garment 1 differs, as one was changed by hand: 30 mm longer.'
    assert outcome.report.warnings == run(outcome.svg, "check").report.warnings == (named,)
    assert "4 × Sleeve, 2 mirrored" in summarise(outcome.report)


def test_a_change_that_was_kept_for_one_piece_is_not_lost_in_silence():
    outcome = run(answered(node_edited(marker_of()), "keep").svg, allowance=10)
    assert outcome.report.warnings == (
        'What was changed by hand on one "Sleeve" is undone, as that piece is no longer cut so.',
    )


def test_an_open_question_holds_the_export_up_and_accepting_it_gives_equal_sleeves(command, tmp_path):
    (tmp_path / "m.svg").write_bytes(run(node_edited(marker_of())).svg)
    assert "every Sleeve" in command("export m.svg -o cut.dxf", exits=2).output
    command("export m.svg -o cut.dxf --accept --material fabric")
    assert lengths(run((tmp_path / "cut.dxf").read_bytes(), width=700).svg) == [290, 290]


def test_the_cloth_to_buy_is_for_the_new_shape(command, tmp_path):
    (tmp_path / "m.svg").write_bytes(node_edited(marker_of(), change=("260,30", "460,30")))
    report = json.loads(command("yardage m.svg --width 70cm --material fabric --json").stdout)
    assert min(row["length_mm"] for row in report["rows"]) == pytest.approx(460)
    assert not any("does not count" in warning for warning in report["warnings"])


def test_more_garments_and_another_cloth_get_the_new_shape():
    marker = run(updated(node_edited(marker_of())).svg, copies=2, spread="folded", allowance=10).svg
    assert cut_out(marker) == cut_out(marker_of(shirt(LONG_SLEEVE), copies=2, spread="folded", allowance=10))


def test_a_piece_gets_the_new_shape_in_each_of_its_materials():
    marker = updated(node_edited(marker_of(), "Pocket", change=("90,0", "110,0"))).svg
    assert lengths(marker, "Pocket") == lengths(marker, "Pocket", "lining") == [110]


def test_a_twin_that_is_drawn_for_the_other_side_follows_and_keeps_its_name():
    right = " ".join(f"{x},{140 - int(y)}" for x, y in (each.split(",") for each in SLEEVE.split()))
    pair = drawing(piece("Left sleeve", SLEEVE, label="Cut 1"), piece("Right sleeve", right, (0, 400), 90, "Cut 1"))
    marker = updated(node_edited(marker_of(pair), "Left sleeve", change=("260,30", "290,30"))).svg
    (_, _, *left, hand), (_, name, *other, other_hand) = cut_out(marker)
    assert (left, name, hand) == (other, "Right sleeve", -other_hand)
    assert lengths(marker, "Right sleeve") == [290]


def test_two_sleeves_that_were_changed_differently_are_each_kept_until_one_is_chosen():
    changed = node_edited(node_edited(marker_of()), index=1, change=("260,30", "275,30"))
    first, second = run(changed, "check").report.questions
    assert (first.taken, second.taken, lengths(updated(changed).svg)) == ("keep", "keep", [275, 290])
    assert lengths(updated(changed, answers={second.id: "every"}).svg) == [275, 275]
    with pytest.raises(MarkerError, match='Two of "Sleeve" were changed in different ways'):
        updated(changed, answers={first.id: "every", second.id: "every"})


def test_a_second_edit_builds_on_the_first():
    once = updated(node_edited(marker_of())).svg
    twice = updated(node_edited(once, index=1, change=("290,30", "300,30"))).svg
    assert (lengths(twice), is_ready_to_cut(twice)) == ([300, 300], True)


def test_a_shape_on_trial_is_still_asked_about_when_the_changed_piece_is_deleted():
    marker = run(by_hand(run(node_edited(marker_of())).svg, delete, "Sleeve")).svg
    assert lengths(answered(marker, "every").svg) == [290, 290]
    assert lengths(answered(marker, "restore").svg) == [260, 260]


def test_a_notch_that_is_moved_on_one_sleeve_is_named_and_an_update_moves_its_twins():
    def notches(svg):
        sleeves = judge.read(svg)["fabric"].named("Sleeve")
        return {
            round(each.outline.centroid.distance(judge.shapely.Point(each.lines["notch"][0][0]))) for each in sleeves
        }

    moved = by_hand(marker_of(), lambda group: group.find(".//*[@class='notch']").set("d", "M200,23.077 v6"), "Sleeve")
    assert run(moved, "check").report.warnings[0].endswith("changed by hand: the same cut line with other marks.")
    assert (len(notches(run(moved).svg)), is_ready_to_cut(moved)) == (2, True)
    assert notches(updated(moved).svg) == notches(moved) - notches(marker_of())


def test_a_seam_line_that_is_dragged_past_its_cut_line_is_asked_about():
    seam = '<polygon class="seam" data-marker-role="seam" points="10,12 248,39 231,129 10,101" stroke="#000"/>'
    marker = marker_of(drawing(piece("Sleeve", SLEEVE, label="Cut 2", more=seam)))
    (question,) = updated(marker.replace(b"248,39 231,129", b"288,39 271,129", 1)).report.questions
    assert "seam line that now runs outside its cut line" in str(question.text)


def test_a_new_colour_is_no_change_of_shape():
    root = etree.fromstring(marker_of(allowance=10))
    for outline in root.findall(".//*[@class='outline']"):
        outline.set("stroke", "teal")
    assert run(etree.tostring(root), "check").report.warnings == ()


def test_a_piece_that_was_resized_whole_is_not_offered_for_them_all():
    question = question_of(edited(marker_of(), "Sleeve", "scale(1.1)"))
    assert [choice.id for choice in question.choices] == ["keep", "restore"]


def test_an_edit_that_takes_the_fold_away_is_refused_by_name():
    with pytest.raises(MarkerError, match=r'"Back" has been changed .* fold .*\nUndo'):
        run(node_edited(marker_of(), "Back", change=("320,0", "320,-40")))


@pytest.mark.parametrize(("choice", "expected"), [("every", [290, 290]), ("keep", [260, 290]), ("restore", [260, 260])])
def test_each_answer_is_an_edit_that_is_saved_and_opens_again(choice, expected):
    changed = node_edited(marker_of())
    work = opened(changed)
    project = edits.apply(work.project, edits.Answer({question_of(changed).id: choice}))
    saved = job.save(work.canvas, project, Wording())
    assert (lengths(saved), opened(saved).project) == (expected, project)
