import pytest
from lxml import etree

from inkscape.studio import INX, MAIN, PANELS, QUICK, RULES, applied, apply, drawing, marked
from marker_compact import job
from marker_compact.model.pattern import Cut
from marker_compact.read import read_pattern
from marker_compact.settings.options import Options
from marker_compact.store.attributes import settings

ROLES = [option.get("value") for option in etree.parse(RULES).find(f".//{INX}param[@name='role']")]


def rules_on(source, name):
    return settings(etree.fromstring(source).xpath("//*[@id=$name]", name=name)[0])


def piece(source, name):
    return next(piece for piece in read_pattern(source, Options()).pieces if piece.name.lower() == name)


@pytest.mark.parametrize("selected", ["front", "front_edge", "stroke"])
def test_a_rule_reaches_the_piece_whichever_part_of_it_is_selected(selected):
    ruled = applied(RULES, PANELS, selected, name="Bib", quantity="4", pair="true", material="lining")
    assert piece(ruled, "bib").cuts == (Cut("lining", 4, mirrored=True),)
    assert piece(ruled, "back").cuts == ()


def test_a_block_is_given_and_taken_off_on_a_placed_piece():
    def blocks(source):
        return job.run(source, Options(iterations=1, threads=1)).report.as_json()["markers"][0]["blocks_mm"]

    marker = job.run(applied(RULES, PANELS, "back", block="1 cm"), Options(width=900, iterations=1, threads=1)).svg
    ((name, width),) = blocks(marker).items()
    placed = etree.fromstring(marker).xpath("//*[@data-marker-piece=$name]/@id", name=name)[0]
    assert (width, blocks(applied(RULES, marker, placed, block="-"))) == (10, {})


def test_only_the_open_tab_is_applied():
    ruled = applied(RULES, PANELS, "back", tab="lay", quantity="4", rotations="0; 90", tilt="1,5", pinned="true")
    assert rules_on(ruled, "back") == {"rotations": "0,90", "tilt": "1.5", "pinned": "true"}


def test_a_dash_clears_one_rule_and_an_empty_field_keeps_one():
    ruled = applied(RULES, PANELS, "back", quantity="2", size="M", fold="false")
    assert rules_on(applied(RULES, ruled, "back", quantity="-", fold="clear"), "back") == {"size": "M"}


def test_show_lists_the_rules_and_clear_removes_them():
    ruled = applied(RULES, applied(RULES, PANELS, "front", quantity="2"), "stroke", tab="shape", role="grain")
    shown = apply(RULES, ruled, "front", tab="show")
    assert shown.file == b""
    assert "quantity 2" in shown.message and "role grain" in shown.message
    assert b"data-marker" not in applied(RULES, ruled, "front", tab="clear")


@pytest.mark.parametrize("role", ROLES)
def test_a_shape_has_one_role_at_a_time(role):
    ruled = applied(RULES, applied(RULES, PANELS, "dot", tab="shape", role="match"), "dot", tab="shape", role=role)
    special = {"match": {"match": "true"}, "flaw": {"flaw": "true"}, "cloth": {"cloth": "fabric"}, "clear": {}}
    assert rules_on(ruled, "dot") == special.get(role, {"role": role})


def test_a_marked_grain_line_and_match_point_are_read():
    ruled = applied(RULES, applied(RULES, PANELS, "dot", tab="shape", role="match"), "stroke", tab="shape")
    front = piece(ruled, "front")
    assert [*front.grain[0], *front.grain[1]] == pytest.approx([100, 200, 400, 200])
    (point,) = (mark.points[0] for mark in front.markings if mark.role == "match")
    assert point == pytest.approx((200, 300), abs=0.01)


def test_a_clone_takes_a_rule_and_stays_a_clone():
    source = drawing('<path id="a" d="M 20,20 H 420 L 380,300 H 20 Z"/><use id="b" xlink:href="#a" x="600"/>')
    (clone,) = marked(applied(RULES, source, "b", quantity="3"), "quantity")
    assert (etree.QName(clone).localname, clone.get("id")) == ("use", "b")


def test_a_piece_pinned_on_the_marker_stays_where_it_is():
    marker = applied(MAIN, PANELS, width=50, **QUICK)
    pinned = applied(RULES, marker, "back", tab="lay", pinned="true")

    def back(source):
        placements = job.run(source, Options("check")).report.markers[0].marker.placements
        return next(placement.outline.bounds for placement in placements if placement.piece.name.lower() == "back")

    assert back(applied(MAIN, pinned, width=150, **QUICK)) == pytest.approx(back(marker), abs=0.01)


def test_clearing_a_whole_marker_keeps_its_bolts_and_materials():
    marker = applied(MAIN, applied(RULES, PANELS, "yoke", material="lining"), rotations="0", **QUICK)
    report = job.run(applied(RULES, marker, "root", tab="clear"), Options("check")).report
    assert [(entry.material, len(entry.marker.placements)) for entry in report.markers] == [
        ("fabric", 2),
        ("lining", 1),
    ]
    assert len(report.markers[0].marker.pieces[0].orientations) == 1


@pytest.mark.parametrize(
    ("selection", "fields", "said"),
    [
        ((), {"quantity": "2"}, "Nothing is selected"),
        (("back",), {}, "changes nothing"),
        (("back",), {"quantity": "two"}, "whole number"),
        (("back",), {"tab": "lay", "tilt": "60"}, "0 to 45"),
        (("back",), {"tab": "lay", "rotations": "some"}, "0,180"),
    ],
)
def test_a_rule_that_cannot_be_set_changes_nothing(selection, fields, said):
    reply = apply(RULES, PANELS, *selection, **fields)
    assert reply.file == b""
    assert said in reply.message


def test_a_piece_in_loose_lines_takes_a_rule_once_it_is_grouped():
    lines = """<path id="top" d="M 20,300 V 20 H 420" fill="none" stroke="black"/>
               <path id="hem" d="M 420,20 L 380,300 H 20" fill="none" stroke="black"/>"""
    assert "Group its lines" in apply(RULES, drawing(lines), "top", quantity="3").message
    ruled = applied(RULES, drawing(f'<g id="bib">{lines}</g>'), "top", quantity="3")
    assert piece(ruled, "bib").cuts[0].quantity == 3


def test_the_stripes_tab_gives_each_selected_point_one_name_and_way():
    source = PANELS.replace(b"</svg>", b'<circle id="spot" cx="1200" cy="300" r="3"/></svg>')
    ruled = applied(RULES, source, "dot", "spot", tab="match", match_name='side <"&> seam', match_way="along")
    for name in ("front", "back"):
        (point,) = (mark for mark in piece(ruled, name).markings if mark.role == "match")
        assert (point.text, point.kind) == ('side <"&> seam', "along")
    assert rules_on(applied(RULES, ruled, "dot", tab="match"), "dot") == {"match": "true"}
    assert rules_on(applied(RULES, ruled, "dot", tab="shape", role="drill"), "dot") == {"role": "drill"}
