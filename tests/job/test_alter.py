"""An alteration is kept by the project, and reaches every marker, drawing and cutter file."""

from pathlib import Path

import pytest
import shapely
from lxml import etree

from export.cut_file import read_cutter_svg
from job.drawings import drawing, opened, piece, piece_id, run
from marker_compact import edits, job
from marker_compact.edits.mending import Click, DrawOutline, Split
from marker_compact.edits.seaming import SeamAtFold
from marker_compact.export import ExportOptions
from marker_compact.job.convert import convert
from marker_compact.job.summary import summarise
from marker_compact.job.updating import UpdateFromFile, corrected_pattern
from marker_compact.model.message import Wording
from marker_compact.order.make import order_of, wanted_on
from marker_compact.settings.options import Options
from marker_compact.settings.table import options_from_flags, options_from_form
from marker_core import MarkerError

FRONT = "0,0 600,0 600,260 200,240 180,160 20,150"
BACK = "0,0 650,0 650,260 250,240 230,160 20,150"
ON_FOLD = {"folds": ["50,0 550,0"], "cuts": "fabric: 1 fold"}
OFFER = "alter-front-lengthen-50mm"
LONGER = {"width": 1200, "lengthen": (("Front", 50),)}


def top(front=FRONT, turn=0, **rules):
    return drawing(
        piece("Front", front, (700, 300), turn, **ON_FOLD | rules),
        piece("Back", BACK, (0, 600), **ON_FOLD),
        piece("Pocket", "0,0 90,0 90,50 50,80 0,70", (0, 900)),
    )


def graded(sizes="SM"):
    def sized(name, points, size, row):
        grown = [(x, y * (1 + "SML".index(size) / 10)) for x, y in (map(float, at.split(",")) for at in points.split())]
        group = piece(name, " ".join(f"{x},{y}" for x, y in grown), (0, 330 * row), size=size, **ON_FOLD)
        return group.replace(f'id="{name}', f'id="{name}{size}')

    pieces = [(name, points, size) for size in sizes for name, points in (("Front", FRONT), ("Back", BACK))]
    svg = drawing(*(sized(*each, row) for row, each in enumerate(pieces)))
    return svg.replace(b"<svg ", b'<svg data-marker-sample-size="S" data-marker-answers="size=S" ')


def lengths(project, material="fabric"):
    outlines = {each.piece.name: each.piece.outline for each in wanted_on(project, material)}
    return {name: round(outline.bounds[2] - outline.bounds[0], 2) for name, outline in outlines.items()}


def cut_lengths(marker):
    (file,) = job.export_checked(job.check_project(opened(marker).project, Wording()), "svg", ExportOptions()).values()
    return sorted(round(line.bounds[2] - line.bounds[0], 1) for line in read_cutter_svg(file).lines)


def open_ids(project):
    return [question.id for question in order_of(project).asked if not question.answered]


def edited(source, *made):
    return edits.apply(opened(source).project, *made)


@pytest.fixture(scope="module")
def marker():
    return run(top(), **LONGER, answers={OFFER: "yes"}).svg


def test_the_back_is_offered_the_change_and_the_export_waits_for_the_answer():
    outcome = run(top(), **LONGER, unit="cm")
    (question,) = outcome.report.questions
    assert (question.id, question.pieces, question.taken) == (OFFER, ("Back",), "no")
    assert 'Altered: "Front", lengthened by 5 cm.' in summarise(outcome.report)
    assert b"lengthened by 5" in outcome.svg
    with pytest.raises(MarkerError, match='"Back" seems to be sewn to it'):
        cut_lengths(outcome.svg)
    assert cut_lengths(run(outcome.svg, accept=True).svg) == [90, 650, 650]
    assert cut_lengths(run(outcome.svg, answers={OFFER: "yes"}).svg) == [90, 650, 700]


def test_a_piece_is_lengthened_once_however_often_that_is_asked(marker):
    again = run(marker, **LONGER, answers={OFFER: "yes"})
    assert (cut_lengths(again.svg), again.report.questions) == ([90, 650, 700], ())
    assert again.report.as_json()["markers"][0]["altered"][0] == {
        "name": "Front", "size": None, "lengthened_mm": 50, "blend": None,
    }  # fmt: skip


@pytest.mark.parametrize("by", [-30, 0])
def test_a_new_length_replaces_the_old_one_and_the_back_follows(marker, by):
    assert cut_lengths(run(marker, lengthen=(("Front", by),)).svg) == [90, 600 + by, 650 + by]


def test_an_answer_can_be_changed_and_does_not_hold_for_another_change(marker):
    project = edited(marker, edits.Answer({OFFER: "no"}))
    assert (lengths(project)["Back"], open_ids(project)) == (650, [])
    for by in (80, 50):
        project = edits.apply(project, edits.LengthenByName("Front", by))
        assert open_ids(project) == [f"alter-front-lengthen-{by}mm"]


def test_a_length_that_is_given_by_name_outweighs_the_answer():
    outcome = run(top(), width=1200, lengthen=(("Front", 50), ("Back", 0)), answers={OFFER: "yes"})
    assert cut_lengths(outcome.svg) == [90, 650, 650]


def test_no_piece_is_offered_what_it_has():
    assert open_ids(edited(top(), edits.LengthenByName("Front", 50), edits.LengthenByName("Back", 50))) == []


def test_the_canvas_shows_the_piece_as_it_is_cut(marker):
    shown = {each.name: each.outline for each in opened(marker).canvas.drawn.pieces}
    assert shown["Front"].bounds[2] - shown["Front"].bounds[0] == pytest.approx(650)
    assert b'points="0,0 600,0' not in marker


def test_a_marker_is_out_of_date_and_its_pin_follows():
    project = opened(run(top(), width=1200).svg).project
    front = next(each for each in project.cloths[0].placements if each.key == "front")
    cloth = edits.apply(project, edits.Pin(front.id), edits.LengthenByName("Front", -40)).cloths[0]
    assert cloth.is_out_of_date and [each.key for each in cloth.placements if each.stays] == ["front"]


def test_it_holds_in_every_material_with_allowance_and_shrinkage_and_after_a_rename():
    project = edited(top(cuts="fabric: 1 fold; lining: 1 fold"), edits.LengthenByName("Front", 50))
    rules = edits.SetRules("lining", {"spread": "folded", "allowance": 10, "shrink_length": 5})
    project = edits.apply(project, rules, edits.Rename(piece_id(project, "Front"), "Bib"))
    assert (lengths(project)["Bib"], lengths(project, "lining")["Bib"]) == pytest.approx((650, 670 / 0.95), abs=1.5)


def test_a_twin_that_is_drawn_the_other_way_up_is_lengthened_at_the_same_place():
    hole = '<circle data-marker-role="drill" cx="400" cy="80" r="2" stroke="#000"/>'
    source = drawing(piece("Left front", FRONT, more=hole), piece("Right front", FRONT, (900, 900), 180, more=hole))
    id = piece_id(opened(source).project, "Left front")
    project = edited(source, edits.MoveLine(id, "lengthening", (500, 50)), edits.Lengthen(id, 40))
    drills = [mark.points for each in wanted_on(project, "fabric") for mark in each.markings if mark.role == "drill"]
    assert lengths(project) == {"Left front": 640, "Right front": 640}
    assert [x for ((x, _),) in drills] == pytest.approx([400, 400])


def test_update_alters_a_piece_of_a_marker_and_keeps_that_for_a_corrected_file():
    outcome = run(run(top(), width=1200).svg, "update", **LONGER, answers={OFFER: "yes"})
    assert cut_lengths(outcome.svg) == [90, 650, 700]
    options = Options(mode="update", iterations=1, threads=1)
    corrected = UpdateFromFile(top(FRONT.replace("600", "610"), turn=180), "top", options)
    assert cut_lengths(job.run(outcome.svg, options, [corrected]).svg) == [90, 660, 700]


def test_a_job_that_keeps_the_pieces_takes_no_other_length(marker):
    assert run(marker, "check", **LONGER).report.complete
    with pytest.raises(MarkerError, match="--lengthen changes which pieces are cut"):
        run(marker, "compact", lengthen=(("Front", 60),))


def test_a_converted_pattern_has_the_change_drawn_in_and_does_not_get_it_twice(marker):
    for pattern in (convert(marker, Options()).svg, convert(top(), Options(**LONGER, answers={OFFER: "yes"})).svg):
        for made in ([], [edits.LengthenByName("Front", 50)]):
            assert lengths(edited(pattern, *made)) == {"Front": 650, "Back": 700, "Pocket": 90}
    project = opened(marker).project
    assert lengths(corrected_pattern(project, pattern, "top", Options()).apply(project))["Front"] == 650
    assert lengths(edited(pattern, edits.LengthenByName("Front", 0)))["Front"] == 600


def test_an_altered_piece_that_is_reshaped_on_the_canvas_is_not_lengthened_again(marker):
    root = etree.fromstring(marker)
    line = root.xpath("//*[@data-marker-piece='Front']//*[@data-marker-role='outline']")[0]
    assert "1350.0" in line.get("d")
    line.set("d", line.get("d").replace("1350.0", "1362.0"))
    reshaped = run(etree.tostring(root), "update").svg
    assert cut_lengths(reshaped) == [90, 662, 700]
    assert lengths(edited(reshaped, edits.LengthenByName("Front", 20)))["Front"] == 632


def test_it_holds_in_every_size_and_in_one_that_comes_later():
    project = edited(graded(), edits.LengthenByName("Front", 50), edits.Answer({OFFER: "yes"}))
    project = corrected_pattern(project, graded("SML"), "top", Options()).apply(project)
    for size in "SML":
        ordered = edits.apply(project, edits.SetOrder(project.patterns[0].id, {size: 1}))
        assert (lengths(ordered), open_ids(ordered)) == ({"Front": 650, "Back": 700}, [])


def test_a_blend_is_cut_in_place_of_its_size_and_is_offered_to_the_back():
    work = opened(graded())
    project = edits.apply(work.project, edits.BlendSizes(piece_id(work.project, "Front"), "S", "M"))
    assert open_ids(project) == ["alter-front-blend-s-s-m"]
    project = edits.apply(project, edits.Answer({"alter-front-blend-s-s-m": "yes"}))
    outcome = run(job.save(work.canvas, project, Wording()))
    assert '"Front (S)", "Back (S)", blended from size S above to size M below.' in summarise(outcome.report)
    for source in (outcome.svg, convert(outcome.svg, Options()).svg):
        for each in wanted_on(opened(source).project, "fabric"):
            outline = each.piece.outline
            assert outline.bounds[3] == pytest.approx(2 * 286, abs=0.01)
            assert (outline & shapely.box(0, 0, 20, 600)).envelope.area == pytest.approx(20 * 2 * 150, abs=1)
    with pytest.raises(MarkerError, match='"Front" is blended with size M'):
        order_of(corrected_pattern(project, graded("SL"), "top", Options()).apply(project))


def test_an_altered_piece_is_not_split_as_that_would_lose_the_change():
    project = edited(top(), edits.LengthenByName("Back", 20))
    with pytest.raises(MarkerError, match='"Back" is altered'):
        Split(project.patterns[0].id, (Click((400, 590)), Click((400, 900)))).apply(project)


def test_a_piece_that_is_traced_anew_keeps_its_change():
    project = edited(top(), edits.LengthenByName("Back", 20))
    corners = tuple(Click(at) for at in ((0, 600), (640, 600), (640, 850), (0, 850)))
    assert lengths(edits.apply(project, DrawOutline(project.patterns[0].id, corners)))["Back"] == 660


def test_a_half_that_gets_a_seam_at_its_fold_keeps_its_length_and_its_blend():
    project = edited(graded(), edits.LengthenByName("Back", 20))
    id = piece_id(project, "Back")
    project = edits.apply(project, edits.BlendSizes(id, "S", "M"), SeamAtFold(id, 15))
    backs = [each.piece.outline.bounds for each in wanted_on(project, "fabric") if each.piece.name == "Back"]
    assert [(right - left, round(bottom - top)) for left, top, right, bottom in backs] == [(670, 286 + 15)] * 2
    assert lengths(edits.apply(project, edits.LengthenByName("Back", 0)))["Back"] == 650


def test_pieces_and_lengths_are_typed_in_any_unit():
    assert options_from_flags({"lengthen": "Front=2cm\nA=B = -1 in"}).lengthen == (("Front", 20), ("A=B", -25.4))
    typed = options_from_form({"lengthen": "Front=5 cm; Sleeve; long=-1 1/2in;"}, "cm").lengthen
    assert typed == (("Front", 50), ("Sleeve; long", -38.1))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Front", "needs a piece and a length"),
        ("=5cm", "needs a piece and a length"),
        ("Front=much", '"much" is not a length'),
        ("Frnt=5cm", 'No piece is called "Frnt". The pieces are "Front"'),
        ("Front=-45cm", '"Front" cannot be shortened by .* inside out'),
        ("Front=50m", "Check the unit"),
    ],
)
def test_a_length_that_cannot_be_given_is_refused_in_words(text, words):
    with pytest.raises(MarkerError, match=f"--lengthen: .*{words}"):
        job.run(top(), options_from_flags({"width": "120cm", "lengthen": text}))


@pytest.mark.parametrize(("name", "sewn"), [("Front", {"Back", "Front facing"}), ("Top sleeve", {"Under sleeve"})])
def test_in_a_jacket_no_collar_or_sleeve_is_taken_for_a_side_seam_of_about_its_length(name, sewn):
    project = edited((Path(__file__).parents[2] / "examples/jacket.svg").read_bytes(), edits.LengthenByName(name, 30))
    assert [set(question.pieces) for question in order_of(project).asked] == [sewn]
