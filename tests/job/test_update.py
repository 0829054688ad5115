"""A corrected pattern goes into a good marker, which keeps its arrangement; and the marker gives its pattern back."""

import json

import pytest

from job import judge
from job.alterations import (
    LONG_HALF,
    LONG_SLEEVE,
    NOTCH,
    cut_out,
    farthest_move,
    is_ready_to_cut,
    lengths,
    marker_of,
    node_edited,
    shirt,
    updated,
)
from job.drawings import HALF, POCKET, SLEEVE, box, drawing, edited, piece, piece_id, run, with_edit, with_pattern
from marker_compact import edits
from marker_compact.job.convert import convert
from marker_compact.model.pattern import Cut
from marker_compact.settings.options import Options
from marker_core import MarkerError
from order.orders import COAT, FRONTS
from released.test_format_2 import MARKERS

HAT = drawing(piece("Brim", "0,0 400,0 400,60 0,90"), piece("Crown", "0,0 200,100 0,200", (0, 400)))


def said(outcome):
    report = outcome.report.as_json()
    return {
        kind: {each["name"]: each["how"] for each in report[kind]}
        for kind in ("changed", "came", "went")
        if report[kind]
    }


@pytest.mark.parametrize(
    "cloth",
    [
        {},
        {"spread": "folded"},
        {"rotations": (0,)},
        {"allowance": 10, "shrink_length": 4},
        {"same_way": True},
        {"bed": 800},
        {"common_line": True},
    ],
    ids=str,
)
def test_longer_pieces_lie_where_the_old_ones_lay(cloth):
    before, pattern = marker_of(copies=2, **cloth), shirt(LONG_SLEEVE, LONG_HALF)
    outcome = updated(before, pattern)
    assert cut_out(outcome.svg) == cut_out(marker_of(pattern, copies=2, **cloth))
    assert farthest_move(before, outcome.svg) < 4 * 31
    assert (said(outcome).keys(), said(outcome)["changed"].keys()) == ({"changed"}, {"Sleeve", "Back"})
    assert is_ready_to_cut(outcome.svg)


def test_the_same_pattern_moves_nothing_however_it_now_lies_on_its_page():
    turned = shirt().replace(b"translate(100,100) rotate(0)", b"translate(1900,900) rotate(37)")
    outcome = updated(marker_of(), turned)
    assert (said(outcome), farthest_move(marker_of(), outcome.svg)) == ({}, pytest.approx(0, abs=0.01))


def test_what_came_and_went_is_named_and_a_new_material_gets_a_marker():
    pattern = shirt(SLEEVE, HALF, box("Tab", 900, 900, 30, 20, cuts="fabric: 1; canvas: 1"))
    pattern = pattern.replace(piece("Pocket", POCKET, (900, 100), label="Cut 1, cut 1 lining").encode(), b"")
    outcome = updated(marker_of(), pattern)
    assert said(outcome) == {"came": {"Tab": ""}, "went": {"Pocket": ""}}
    assert cut_out(outcome.svg) == cut_out(marker_of(pattern))
    assert judge.read(outcome.svg)["fabric"].length <= judge.read(marker_of())["fabric"].length + 0.01
    assert is_ready_to_cut(outcome.svg)


def test_a_piece_with_a_new_name_is_known_by_its_shape_and_a_new_cut_list_is_named():
    pattern = shirt(LONG_SLEEVE).replace(b'name="Sleeve"', b'name="Arm"').replace(b"Cut 1, cut", b"Cut 2, cut")
    changed = {"Arm": 'which was "Sleeve", 30 mm longer', "Pocket": "2 of fabric in place of 1"}
    assert said(updated(marker_of(), pattern)) == {"changed": changed}


def test_a_pair_that_is_now_drawn_twice_has_not_changed():
    twice = shirt(SLEEVE, HALF, piece("Sleeve", SLEEVE, (0, 0), label="Cut 2", more=NOTCH)).replace(
        b"translate(0,0) rotate(0)", b"translate(100,1500) scale(1,-1)"
    )
    outcome = updated(marker_of(), twice)
    assert (said(outcome), farthest_move(marker_of(), outcome.svg)) == ({}, pytest.approx(0, abs=0.01))
    assert said(updated(outcome.svg, shirt())) == {}


def test_pieces_that_have_no_names_are_paired_by_shape_whatever_their_order():
    def bare(*outlines):
        paths = (
            f'<polygon points="{each}" transform="translate(50,{50 + 300 * at})"/>' for at, each in enumerate(outlines)
        )
        return drawing(f'<g fill="none" stroke="#000">{"".join(paths)}</g>')

    outcome = updated(marker_of(bare(SLEEVE, HALF, POCKET)), bare(POCKET, LONG_SLEEVE, HALF))
    assert list(said(outcome)) == ["changed"]
    assert sum("30 mm longer" in how for how in said(outcome)["changed"].values()) == 1


def test_only_the_size_that_was_corrected_changes_and_the_order_stays():
    before = run(COAT, sizes={"S": 2, "L": 1}, width=1000).svg
    outcome = updated(before, COAT.replace(FRONTS["L"].encode(), FRONTS["L"].replace("320,0", "340,0").encode()))
    assert outcome.report.as_json()["changed"] == [{"name": "Front", "size": "L", "how": "20 mm longer"}]
    assert lengths(outcome.svg, "Front") == [280] * 4 + [340] * 2


def test_pins_names_and_cut_lists_that_were_given_outlive_it():
    marker = with_edit(marker_of(), lambda project: edits.Rename(piece_id(project, "Sleeve"), "Arm"))
    marker = with_edit(marker, lambda project: edits.SetCuts(piece_id(project, "Pocket"), (Cut(quantity=3),)))
    marker = edited(run(marker).svg, "Back", pinned="true")
    after = updated(marker, shirt(LONG_SLEEVE)).svg
    assert (lengths(after, "Arm"), lengths(after, "Pocket")) == ([290, 290], [90] * 3)
    (was,), (now,) = (judge.read(svg)["fabric"].named("Back") for svg in (marker, after))
    assert (now.attributes["data-marker-pinned"], was.outline.hausdorff_distance(now.outline) < 0.01) == ("true", True)


def test_a_shape_from_the_canvas_that_the_corrected_pattern_lacks_is_asked_about():
    outcome = updated(updated(node_edited(marker_of())).svg, shirt(half=LONG_HALF))
    (question,) = outcome.report.questions
    assert (question.pieces, lengths(outcome.svg)) == (("Sleeve",), [290, 290])
    assert lengths(updated(outcome.svg, answers={question.id: "restore"}).svg) == [260, 260]


def test_a_change_by_hand_that_a_corrected_piece_undoes_is_named():
    changed = node_edited(marker_of())
    kept = run(changed, answers={run(changed, "check").report.questions[0].id: "keep"}).svg
    outcome = updated(kept, shirt(SLEEVE.replace("260,30", "270,30")))
    assert lengths(outcome.svg) == [270, 270]
    assert "by hand" in said(outcome)["changed"]["Sleeve"]


def test_of_several_patterns_the_one_that_it_is_like_is_replaced():
    both = run(with_pattern(marker_of(), HAT, "hat")).svg
    outcome = updated(both, HAT.replace(b"400,0 400,60", b"420,0 420,60"), name="hat v2")
    assert said(outcome) == {"changed": {"hat: Brim": "20 mm longer"}}


def test_a_column_that_no_longer_fits_across_the_cloth_is_laid_another_way():
    def strips(width):
        return drawing(box("Strip", 0, 0, 400, width, quantity=6), box("Tab", 0, 600, 400, 80, quantity=6))

    outcome = updated(marker_of(strips(250), width=1010, gap=2, grain="horizontal"), strips(262))
    assert is_ready_to_cut(outcome.svg)
    assert judge.read(outcome.svg)["fabric"].length <= 3 * 402


@pytest.mark.parametrize(
    ("marker", "pattern", "cause"),
    [
        (marker_of, HAT, 'matches nothing in the marker.*"Brim".*"Sleeve"'),
        (lambda: run(COAT, sizes={"L": 1}, width=1000).svg, COAT.replace(b'size="L"', b'size="XL"'), 'size "L"'),
        (marker_of, shirt("0,0 260,30 240,940 0,110"), '"Sleeve" is .* across'),
        (shirt, shirt(LONG_SLEEVE), "no marker yet"),
    ],
    ids=["another pattern", "another size", "too wide", "no marker"],
)
def test_what_cannot_be_updated_is_named_and_nothing_changes(marker, pattern, cause, command, tmp_path):
    (tmp_path / "m.svg").write_bytes(before := marker())
    (tmp_path / "p.svg").write_bytes(pattern)
    with pytest.raises(MarkerError, match=cause):
        updated(before, pattern)
    command("update m.svg p.svg -o m.svg", exits=2)
    assert (tmp_path / "m.svg").read_bytes() == before


def test_the_command_names_the_changes_and_never_replaces_the_pattern(command, tmp_path):
    (tmp_path / "m.svg").write_bytes(marker_of())
    (tmp_path / "p.svg").write_bytes(shirt(LONG_SLEEVE))
    assert "is being read" in command("update m.svg p.svg -o p.svg", exits=2).output
    assert 'Changed: "Sleeve", 30 mm longer.' in command("update m.svg p.svg -o m.svg").output
    report = json.loads(command("update m.svg p.svg -o m.svg --json").stdout)
    assert (report["mode"], report["changed"], report["came"], report["went"]) == ("update", [], [], [])


def given_back(marker):
    return convert(marker, Options("check"))


def test_a_marker_with_no_correction_gives_back_the_drawing_as_it_came():
    assert given_back(marker_of(copies=2, allowance=10)).svg == shirt()


def test_the_pattern_that_it_gives_back_has_its_corrections_and_updates_nothing():
    marker = marker_of(shirt(SLEEVE, HALF, box("Tab", 900, 900, 80, 30)), allowance=10)
    marker = updated(node_edited(node_edited(marker, index=1), "Back", half=1)).svg
    marker = with_edit(marker, lambda project: edits.Rename(piece_id(project, "Sleeve"), "Arm <&>"))
    marker = with_edit(marker, lambda project: edits.SetGrain(piece_id(project, "Tab"), 90))
    marker = run(with_edit(marker, lambda project: edits.SetBuffer(piece_id(project, "Back"), 4))).svg
    pattern = given_back(marker).svg
    assert cut_out(marker_of(pattern, allowance=10)) == cut_out(marker)
    again = updated(marker, pattern)
    assert (said(again), again.report.questions) == ({}, ())


def test_a_piece_that_was_left_out_stays_out_and_one_that_has_grown_onto_another_is_moved_clear():
    close = drawing(piece("Sleeve", SLEEVE, label="Cut 2"), box("Tab", 270, 0, 60, 60), box("Logo", 0, 500, 99, 99))
    marker = with_edit(marker_of(close), lambda project: edits.LeaveOut(piece_id(project, "Logo")))
    pieces = given_back(updated(node_edited(run(marker).svg)).svg).pattern.pieces
    assert sorted(each.name for each in pieces) == ["Sleeve", "Tab"]
    assert pieces[0].outline.disjoint(pieces[1].outline)


def test_a_marker_of_format_1_has_no_pattern_to_give_back():
    marker = run(next(path for path in MARKERS if path.stem == "from-format-1").read_bytes()).svg
    with pytest.raises(MarkerError, match="no pattern to give back"):
        given_back(marker)


def test_each_pattern_of_a_marker_gets_a_file(command, tmp_path):
    (tmp_path / "m.svg").write_bytes(run(with_pattern(marker_of(), HAT, "hat")).svg)
    command("convert m.svg -o back.svg")
    assert [(tmp_path / name).read_bytes()[:200] for name in ("back.svg", "back-hat.svg")] == [shirt()[:200], HAT[:200]]


@pytest.mark.parametrize("path", [path for path in MARKERS if path.stem != "from-format-1"], ids=lambda path: path.stem)
def test_a_released_marker_gives_back_a_pattern_that_changes_nothing_of_it(path):
    marker = run(path.read_bytes()).svg
    given = given_back(marker)
    for name, pattern in {"top": given.svg, **given.others}.items():
        assert said(updated(marker, pattern, name)) == {}
