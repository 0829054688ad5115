"""What becomes of a marker, its pins and its flaws when the cloth or the order changes."""

import pytest
import shapely

from job import judge
from job.drawings import drawing, edited, opened, piece_id, run
from marker_compact import edits, job
from marker_compact.export import ExportOptions
from marker_compact.model.message import Wording
from marker_compact.settings.options import Options
from marker_core import MarkerError, Orientation, Pose
from order.orders import COAT
from order.patterns import graded, panel

QUICK = Options(iterations=1, threads=1)
PANELS = drawing(panel(300, 200, name="Leg"), panel(200, 100, (0, 400), "Cuff"))
SAMPLE_S = graded({"S": 300, "M": 400}, width=200).replace(b"<svg ", b'<svg data-marker-sample-size="S" ')


def laid_at(source=PANELS, width=1500, **poses):
    """A project with these pieces pinned in these poses, and its canvas."""
    work = opened(source)
    project = job.solve(edits.apply(work.project, edits.SetRules(None, {"width": width})), QUICK).project
    marker = job.judged(project).markers[0]
    lying = [poses.get(each.piece.name, each.pose) for each in marker.marker.placements]
    pins = [edits.Pin(each.placed.id) for each in marker.order.pieces if each.piece.name in poses]
    project = edits.apply(project, edits.LayOut(marker.order, tuple(lying)), *pins)
    return job.solve(project, QUICK).project, work.canvas


def pinned(project):
    """The middle of each pinned piece, once the marker is made again."""
    placements = job.solve(project, QUICK).markers[0].marker.placements
    return {each.piece.name: each.outline.centroid.coords[0] for each in placements if each.piece.pinned}


def asked(project):
    return [question.id for question in job.check_project(project, Wording()).questions]


@pytest.mark.parametrize(
    ("rule", "middle"),
    [
        ({"shrink_length": 5}, (650, 1100)),
        ({"allowance": 15}, (650, 1100)),
        ({"spread": "folded"}, (650, 350)),
        ({"spread": "tubular"}, (650, 1100)),
    ],
    ids=str,
)
def test_a_pin_stays_on_the_same_cloth(rule, middle):
    project, _ = laid_at(Leg=Pose(500, 1000))
    changed = edits.apply(project, edits.SetRules("fabric", rule))
    assert (pinned(changed), asked(changed)) == ({"Leg": pytest.approx(middle)}, [])


@pytest.mark.parametrize("flag", [{"shrink_length": 5}, {"allowance": 15}, {"folded": True}], ids=str)
def test_a_pin_stays_on_the_command_line_too(flag):
    marker = edited(run(PANELS, width=1500).svg, "Leg", pinned="true")
    assert [each.name for each in run(marker, **flag).report.markers[0].tallies(newly=True) if each.pinned] == ["Leg"]


def test_a_pin_in_the_corner_moves_in_by_the_allowance():
    project, _ = laid_at(Leg=Pose(0, 0))
    assert pinned(edits.apply(project, edits.SetRules("fabric", {"allowance": 15}))) == {
        "Leg": pytest.approx((165, 115))
    }


def test_a_pin_passes_to_the_size_that_takes_its_place():
    project, _ = laid_at(SAMPLE_S, Panel=Pose(500, 1000))
    changed = edits.apply(project, edits.SetOrder(project.patterns[0].id, {"M": 1}))
    assert (pinned(changed), asked(changed)) == ({"Panel": pytest.approx((650, 1100))}, [])


def test_of_two_pins_that_a_fold_lays_on_each_other_one_is_asked_about():
    project, canvas = laid_at(Leg=Pose(500, 1000), Cuff=Pose(550, 350))
    folded = edits.apply(project, edits.SetRules("fabric", {"spread": "folded"}))
    assert (len(pinned(folded)), asked(folded)) == (1, ["edit-pins-fabric"])
    nested = run(job.save(canvas, folded, Wording()))
    with pytest.raises(MarkerError, match="no longer pinned"):
        job.export(nested.svg, "svg", ExportOptions(), Options())
    assert run(nested.svg, answers={"edit-pins-fabric": "unpin"}).report.questions == ()


@pytest.mark.parametrize(("choice", "turns"), [("keep", {0, 180}), ("unpin", {0})])
def test_a_pin_against_a_new_nap_is_a_question(choice, turns):
    project, _ = laid_at(Leg=Pose(800, 1000, Orientation(180)))
    napped = job.solve(edits.apply(project, edits.SetRules("fabric", {"rotations": (0.0,)})), QUICK).project
    (question,) = asked(napped)
    answered = job.solve(edits.apply(napped, edits.Answer({question: choice})), QUICK)
    assert asked(answered.project) == []
    assert {each.pose.orientation.angle for each in answered.markers[0].marker.placements} == turns


def flaws(project):
    return sorted(area.bounds for _, area in project.cloth("fabric").lying_flaws)


@pytest.mark.parametrize(("down", "from_the_fold"), [(1200, (450, 500)), (600, (100, 150)), (730, (0, 30))])
def test_a_flaw_follows_the_fold_and_comes_back(down, from_the_fold):
    project, canvas = laid_at()
    project = edits.apply(project, edits.AddFlaw("fabric", shapely.box(10, down, 90, down + 50)))
    marker = job.save(canvas, job.solve(project, QUICK).project, Wording())
    folded = run(marker, folded=True).svg
    assert flaws(opened(folded).project) == [(10, from_the_fold[0], 90, from_the_fold[1])]
    assert folded.count(b"data-marker-flaw") == 1
    assert flaws(opened(run(folded, folded=False).svg).project) == [(10, down, 90, down + 50)]


def test_a_flaw_drawn_on_folded_cloth_may_be_in_either_ply():
    project = edits.apply(laid_at()[0], edits.SetRules("fabric", {"spread": "folded"}))
    project = edits.apply(project, edits.AddFlaw("fabric", shapely.box(10, 100, 90, 150)))
    assert flaws(edits.apply(project, edits.SetRules("fabric", {"spread": "open"}))) == [
        (10, 600, 90, 650),
        (10, 850, 90, 900),
    ]


def test_a_wider_cloth_outdates_its_marker_until_it_is_as_it_was():
    project, canvas = laid_at()
    wider = edits.apply(project, edits.SetRules("fabric", {"width": 1600}))
    saved = job.save(canvas, wider, Wording())
    assert opened(saved).project.cloth("fabric").rules.width == 1600
    with pytest.raises(MarkerError, match="out of date"):
        job.export(saved, "svg", ExportOptions(), Options())
    assert job.export(run(saved).svg, "svg", ExportOptions(), Options())
    assert edits.apply(wider, edits.SetRules("fabric", {"width": 1500})) == project


def test_a_change_of_one_cloth_leaves_the_other_up_to_date():
    project = edits.apply(laid_at(COAT)[0], edits.SetRules("lining", {"margin": 10}))
    assert {cloth.material: cloth.is_out_of_date for cloth in project.cloths} == {"fabric": False, "lining": True}


def test_a_renamed_piece_stays_where_it_lies_under_its_new_name():
    project, canvas = laid_at(Leg=Pose(500, 1000))
    marker = job.save(canvas, project, Wording())
    work = opened(marker)
    renamed = edits.apply(work.project, edits.Rename(piece_id(work.project, "Leg"), "Gusset"))
    before, after = (judge.read(svg)["fabric"] for svg in (marker, job.save(work.canvas, renamed, Wording())))
    assert after.named("Gusset")[0].outline.bounds == before.named("Leg")[0].outline.bounds
    assert not renamed.cloth("fabric").is_out_of_date
