"""What was mended by hand is cut, stored, given back, and kept through an update."""

import pytest
import shapely
from lxml import etree
from shapely import Polygon

from job import judge
from job.drawings import drawing, run
from marker_compact import job
from marker_compact.edits import LeaveOutByName
from marker_compact.job.convert import convert
from marker_compact.job.updating import UpdateFromFile
from marker_compact.settings.options import Options
from mend.inks import BACK, FRONT, line, nest, sized_outlines, top, words
from mend.test_tools import GUIDES, halves, is_like, loose, named, roles
from workbench.users import Desk

LONGER = Polygon([(20, 20), (220, 20), (250, 120), (300, 160), (300, 450), (20, 450)])


def traced(desk):
    desk.by_hand().mend("inside", (200, 300))
    desk.mend("inside", (500, 300))


def over_a_misread(desk):
    desk.mend("draw", (20, 20), (220, 20), (300, 160), (300, 420), (20, 420), reach=0)


def marked(desk):
    desk.mend("marks", (150, 419), (22, 200), (22, 100))
    desk.mend("marks", (200, 300), ticked=True)
    desk.correct("remove_grain", "Front")


def followed(desk):
    desk.by_hand().mend("follow", (100, 450))
    desk.mend("follow", (100, 458))


MENDS = {
    "traced": (top(gap=8), traced),
    "drawn": (top(), over_a_misread),
    "marked": (top(), marked),
    "followed": (nest(), followed),
    "split": (top(), lambda desk: desk.mend("split", (21, 300), (299, 300))),
    "joined": (halves(), lambda desk: desk.mend("join", (110, 295), (556, 202))),
    "scaled": (top(), lambda desk: desk.mend("scale", (20, 20), (20, 420), text="30 cm")),
    "line left out": (
        drawing(loose(FRONT), loose(BACK), GUIDES),
        lambda desk: desk.mend("line", (280, 20), (660, 100)),
    ),
}


@pytest.fixture(params=MENDS)
def mended(request, tmp_path):
    source, mend = MENDS[request.param]
    desk = Desk(tmp_path, source)
    mend(desk)
    desk.source = source
    return desk


def meaning(pieces):
    def marks(piece):
        return sorted(role for role in roles(piece) if role in ("notch", "drill"))

    return sorted((x.name, x.size or "", round(x.outline.area), x.cuts, x.grain is None, marks(x)) for x in pieces)


def test_a_mend_is_stored_with_or_without_a_marker_and_kept_for_recovery(mended, tmp_path):
    before = meaning(mended.pieces)
    saved = mended.bench.drawing()
    assert meaning(Desk(tmp_path / "saved", saved).pieces) == before
    ordered = [each for each in mended.pieces if each.size in (None, *mended.patterns[0]["order"])]
    assert meaning(job.list_file(saved, Options()).pattern.pieces) == meaning(ordered)
    assert meaning(Desk(tmp_path, mended.source).pieces) == before
    again = Desk(tmp_path / "marker", mended.nest())
    assert (meaning(again.pieces), again.statuses) == (before, ["made"])


def test_a_marker_of_mended_pieces_has_them_and_no_others_whatever_is_ordered_later(mended):
    mended.do("accept")
    svg = mended.nest()
    areas = sorted(piece.outline.area for piece in mended.marker.pieces)
    assert sorted(each.outline.area for each in judge.read(svg)["fabric"].pieces) == pytest.approx(areas, abs=1)
    assert not run(svg, "check", strict=True).report.questions
    (twice,) = run(svg, copies=2, strict=True).report.markers
    assert sorted(piece.outline.area for piece in twice.marker.pieces) == pytest.approx(sorted(areas * 2))


def test_the_pattern_that_is_given_back_reads_as_it_was_mended(mended, tmp_path):
    given = convert(mended.nest(), Options()).svg
    assert meaning(Desk(tmp_path / "given", given).pieces) == meaning(mended.pieces)


def test_an_update_from_a_file_that_only_lies_elsewhere_on_its_page_changes_nothing(mended):
    before, open_before = meaning(mended.pieces), len(mended.questions)
    mended.nest()
    head, _, rest = mended.source.partition(b">")
    moved = head + b'><g transform="translate(33,47)">' + rest.replace(b"</svg>", b"</g></svg>")
    mended.upload("corrected", "top.svg", moved, mended.patterns[0]["id"])
    assert (meaning(mended.pieces), len(mended.questions)) == (before, open_before)
    assert (mended.bench.state["news"], mended.statuses) == (("No piece has changed.",), ["made"])


def test_each_mend_is_one_step_to_undo(tmp_path):
    for name in ("drawn", "split", "joined", "scaled", "line left out"):
        desk = Desk(tmp_path / name, MENDS[name][0])
        before = desk.bench.project
        MENDS[name][1](desk)
        assert desk.bench.project != before
        desk.do("undo")
        assert desk.bench.project == before


def updated(desk, source):
    desk.upload("corrected", "top.svg", source, desk.patterns[0]["id"])
    return desk


def test_a_traced_piece_follows_its_corrected_line_and_label_and_keeps_what_was_said_of_it(tmp_path):
    traced(desk := Desk(tmp_path, top(gap=8)))
    desk.correct("rename", "Front", text="Bodice")
    desk.mend("marks", (150, 419))
    desk.nest()
    front = named(updated(desk, top(LONGER, gap=8, cut="Cut 4", by=(15, 0))), "Bodice")
    assert is_like(front, shapely.affinity.translate(LONGER, 15)) and front.cuts[0].quantity == 4
    assert sorted(mark.points[0] for mark in front.markings if mark.role == "notch") == [(35, 200), (165, 450)]
    assert desk.questions == [] and '"Bodice"' in desk.bench.state["news"][0]


def test_the_command_line_updates_a_marker_of_traced_pieces(tmp_path):
    traced(desk := Desk(tmp_path, top(gap=8)))
    options = Options("update", iterations=1, threads=1)
    outcome = job.run(desk.nest(), options, [UpdateFromFile(top(LONGER, gap=8), "top", options)])
    assert [each.outline.area for each in judge.read(outcome.svg)["fabric"].named("Front")] == pytest.approx(
        [LONGER.area] * 2, abs=1
    )


def test_a_piece_whose_lines_are_gone_from_the_corrected_file_stays_and_is_asked_about(tmp_path):
    traced(desk := Desk(tmp_path, top()))
    updated(desk, top(back=shapely.box(400, 500, 500, 600)))
    (question,) = desk.questions
    assert question["text"].startswith('"Back" was made by hand') and is_like(named(desk, "Back"), BACK)


def test_a_piece_that_the_corrected_file_now_draws_well_is_cut_once(tmp_path):
    desk = Desk(tmp_path, top(gap=150).replace(b"300.0000,420.0000", b"300.0000,400.0000"))
    desk.do("accept")
    desk.mend("draw", *FRONT.exterior.coords[:-1], reach=0)
    assert sorted(updated(desk, top(LONGER)).names) == ["Back", "Front"]
    assert is_like(named(desk, "Front"), LONGER)


def test_a_followed_size_keeps_to_its_own_line_though_the_next_size_lies_nearer(tmp_path):
    followed(desk := Desk(tmp_path, nest()))
    updated(desk, nest().replace(b",450.0000", b",443.0000").replace(b",458.0000", b",451.0000"))
    assert [named(desk, "Front", size).outline.bounds[3] for size in ("34", "36")] == [443, 451]
    assert is_like(named(desk, "Sleeve", "36"), sized_outlines("36")[1])


def test_a_split_is_made_again_on_the_corrected_piece(tmp_path):
    desk = Desk(tmp_path, top())
    desk.mend("split", (21, 300), (299, 300))
    halves = [each.outline for each in updated(desk, top(LONGER)).pieces if each.name != "Back"]
    assert len(halves) == 2 and shapely.union_all(halves).symmetric_difference(LONGER).area < 1


def test_a_scale_that_was_set_by_hand_is_not_applied_to_a_file_that_is_true_now(tmp_path):
    desk = Desk(tmp_path, top().replace(b'width="900mm" height="700mm"', b'width="450mm" height="350mm"'))
    desk.mend("scale", (10, 10), (10, 210), text="40 cm")
    assert is_like(named(updated(desk, top()), "Front"), FRONT) and desk.patterns[0]["mends"] == []


def test_a_scale_that_was_set_by_hand_is_asked_about_for_a_drawing_of_another_size(tmp_path):
    desk = Desk(tmp_path, top())
    desk.mend("scale", (20, 20), (20, 420), text="80 cm")
    (question,) = updated(desk, top(LONGER)).questions
    assert "scale was set by hand" in question["text"]


def test_a_notch_that_was_taken_off_is_not_drawn_on_the_marker_and_one_put_on_is(tmp_path):
    marked(desk := Desk(tmp_path, top()))
    desk.correct("set_cuts", "Front", cuts=[{"material": "fabric", "quantity": 1}])
    (front,) = (each for each in job.list_file(desk.nest(), Options()).pattern.pieces if each.name == "Front")
    assert sorted(role for role in roles(front) if role in ("notch", "drill")) == ["drill", "notch", "notch"]


def test_a_second_pattern_in_which_nothing_is_found_is_mended_like_the_first(tmp_path):
    desk = Desk(tmp_path, top())
    desk.upload(
        "pattern",
        "hat.svg",
        drawing(line(BACK.exterior, 'data-marker-role="ignore"'), words(450, 200, "Crown", "Cut 3")),
    )
    desk.mend("inside", (500, 300))
    assert len(judge.read(desk.nest())["fabric"].named("hat: Crown")) == 3


def test_a_graded_pattern_is_updated_though_all_its_sized_pieces_are_left_out(tmp_path):
    source = nest().replace(
        b"</svg>",
        line(shapely.box(300, 450, 380, 540).exterior).encode()
        + words(310, 480, "Patch", "Cut 1").encode()
        + b"</svg>",
    )
    desk = Desk(tmp_path, source)
    for name in ("Front", "Sleeve"):
        desk.correct("leave_out", name)
    assert updated(desk, source + b" ").names == ["Patch"]


def test_a_piece_that_was_made_is_reshaped_on_the_marker_like_any_other(tmp_path):
    traced(desk := Desk(tmp_path, top()))
    root = etree.fromstring(desk.nest())
    (outline,) = root.xpath("//*[@data-marker-piece='Back']//*[@data-marker-cut]")
    outline.set("d", outline.get("d").replace("660.0000,420.0000", "690.0000,420.0000"))
    (marker,) = run(etree.tostring(root), "update").report.markers
    (back,) = (piece for piece in marker.marker.pieces if piece.name == "Back")
    assert back.outline.area == pytest.approx(BACK.area + 30 * 380 / 2)


@pytest.mark.parametrize("name", ["drawn", "split", "joined"])
def test_a_piece_that_is_brought_back_takes_the_place_of_what_was_made_of_it(tmp_path, name):
    desk = Desk(tmp_path, MENDS[name][0])
    before = desk.bench.project
    MENDS[name][1](desk)
    desk.do("bring_back", piece=desk.patterns[0]["left_out"][0]["id"])
    assert desk.bench.project == before


def test_a_piece_that_was_replaced_comes_back_neither_by_its_name_nor_as_an_alternative(tmp_path):
    source = top().replace(b">Front<", b">Long sleeve<").replace(b">Back<", b">Short sleeve<")
    over_a_misread(desk := Desk(tmp_path, source))
    before = meaning(desk.pieces)
    (question,) = desk.questions
    for choice in (*(each["id"] for each in question["choices"]), "all"):
        desk.do("answer", question=question["id"], choice=choice)
    desk.bench.edit("", *(LeaveOutByName("Long sleeve", left_out) for left_out in (True, False)))
    assert meaning(desk.pieces) == before
