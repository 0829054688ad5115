"""Corrections name a piece by its id, and outlive a rename, a save and a new reading."""

from pathlib import Path

import pytest

from job.drawings import HALF, POCKET, box, drawing, opened, piece, piece_id, run, with_edit
from marker_compact import edits, job
from marker_compact.edits.pieces import fold_edges
from marker_compact.model.message import Wording
from marker_compact.model.pattern import Cut, NotCut
from marker_compact.order.garments import garment_counts
from marker_compact.order.make import queries_of, wanted_on
from marker_compact.settings.options import Options
from order.orders import COAT

JACKET = (Path(__file__).parents[2] / "examples/jacket.svg").read_bytes()
UNCLEAR = drawing(piece("Front", label="Cut 2 or 4"), piece("Back", HALF, (0, 500), label="Cut 1 on fold"))


def questions(project):
    return [question for pattern in project.patterns for question in queries_of(project, pattern).questions]


def names(project, material="fabric"):
    return sorted(each.piece.name for each in wanted_on(project, material))


def test_an_answer_outlives_a_rename_and_a_rename_outlives_an_answer():
    project = opened(UNCLEAR).project
    (question,) = (each for each in questions(project) if each.kind == "cut_list")
    other = next(choice.id for choice in question.choices if choice.id != question.taken)
    answer, rename = edits.Answer({question.id: other}), edits.Rename(piece_id(project, "Front"), "Bib")
    one, other = edits.apply(project, answer, rename), edits.apply(project, rename, answer)
    assert names(one) == names(other) != names(edits.apply(project, rename))
    assert set(names(one)) == {"Back", "Bib"}
    assert [each.answered for each in questions(one) if each.kind == "cut_list"] == [True]


def test_a_question_speaks_of_a_piece_by_its_new_name():
    project = opened(UNCLEAR).project
    renamed = edits.apply(project, edits.Rename(piece_id(project, "Front"), "Bib"))
    (was,), (now,) = ([each for each in questions(one) if each.kind == "cut_list"] for one in (project, renamed))
    assert (now.id, now.pieces, '"Bib"' in str(now.text)) == (was.id, ("Bib",), True)


def test_a_piece_that_is_left_out_renumbers_no_other_and_can_be_brought_back():
    shapes = (f'<rect x="{300 * n}" width="{100 + n}" height="200" fill="none" stroke="#000"/>' for n in range(3))
    source = drawing(*shapes)
    saved = with_edit(source, lambda project: edits.LeaveOut(piece_id(project, "Piece 2")))
    marker = run(saved)
    assert (
        sorted(marker.report.markers[0].marker.pieces, key=lambda each: each.name)[1].name,
        marker.report.uncut,
    ) == ("Piece 3", ("Piece 2",))
    project = opened(run(marker.svg).svg).project
    assert project.piece(piece_id(project, "Piece 2")).not_cut is NotCut.LEFT_OUT
    assert names(edits.apply(project, edits.LeaveOut(piece_id(project, "Piece 2"), False))) == [
        "Piece 1",
        "Piece 2",
        "Piece 3",
    ]


def test_room_for_one_of_three_namesakes_is_for_that_one():
    project = opened(drawing(*(box("Band", 0, 200 * n, 300, 50 + n) for n in range(3)))).project
    roomy = edits.apply(project, edits.SetBuffer(project.patterns[0].pieces[1].id, 10))
    assert [each.buffer for each in wanted_on(roomy, "fabric")] == [0, 10, 0]


def test_a_fold_is_taken_off_and_put_back():
    project = opened(JACKET).project
    yoke = project.piece(piece_id(project, "Yoke"))

    def area(project):
        return next(each.piece.outline.area for each in wanted_on(project, "fabric") if each.drawn.id == yoke.id)

    flat = edits.apply(project, edits.SetFold(yoke.id, None))
    assert (flat.piece(yoke.id).folds, area(flat)) == ((), pytest.approx(yoke.outline.area))
    assert "fold" not in {mark.role for mark in flat.piece(yoke.id).markings}
    edge = min(
        fold_edges(yoke.outline),
        key=lambda edge: abs(edge[0][0] - yoke.folds[0][0][0]) + abs(edge[1][0] - yoke.folds[0][0][0]),
    )
    assert area(edits.apply(flat, edits.SetFold(yoke.id, edge))) == pytest.approx(area(project), rel=1e-3)


def test_a_material_in_other_letters_is_the_same_cloth():
    project = opened(COAT).project
    lined = edits.apply(project, edits.SetCuts(piece_id(project, "Collar"), (Cut(" Lining "),)))
    assert [cloth.material for cloth in lined.cloths] == ["fabric", "lining"]
    assert names(lined, "lining") == ["Bag", "Bag", "Collar"]


def test_a_size_that_is_asked_for_while_the_size_is_a_question_is_the_only_one():
    project = opened(COAT).project
    large = edits.apply(project, edits.SetGarments(project.patterns[0].id, "L", 1))
    assert (garment_counts(large, large.patterns[0]), questions(large)) == ({"L": 1}, [])
    both = edits.apply(large, edits.SetGarments(project.patterns[0].id, "S", 2))
    assert garment_counts(both, both.patterns[0]) == {"S": 2, "L": 1}


def test_a_pattern_that_was_saved_with_corrections_is_still_its_user_s_to_change():
    source = drawing(piece("Front"), piece("Pocket", POCKET, (0, 500)))
    saved = with_edit(source, lambda project: edits.Rename(piece_id(project, "Pocket"), "Patch"))
    assert [each.name for each in job.list_file(saved, Options()).pattern.pieces] == ["Front", "Patch"]
    longer = saved.replace(POCKET.encode(), POCKET.replace("90", "120").encode())
    pieces = run(longer).report.markers[0].marker.pieces
    assert {each.name: round(each.outline.bounds[2]) for each in pieces} == {"Front": 300, "Patch": 120}


def test_a_grain_that_was_given_is_drawn_on_the_marker_and_obeyed():
    work = opened(drawing(box("Band", 0, 0, 300, 50)))
    across = edits.apply(work.project, edits.SetGrain(piece_id(work.project, "Band"), 90))
    marker = run(job.save(work.canvas, across, Wording()))
    assert marker.report.markers[0].marker.length == pytest.approx(50)
    assert marker.svg.count(b'data-marker-role="grain"') == 1
