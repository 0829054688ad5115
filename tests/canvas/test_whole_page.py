"""The marker as a designer first sees it: the whole page, in a laptop's window."""

import io
import re
import shutil
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest
import shapely
from lxml import etree
from PIL import Image

from inkscape.studio import words
from job import judge
from job.drawings import (
    HALF,
    POCKET,
    SHARED,
    bolt,
    box,
    drawing,
    edited,
    needs_shared,
    piece,
    run,
    with_edit,
    with_pattern,
)
from marker_compact import edits, job
from marker_compact.canvas.names import abbreviations
from marker_compact.inkscape.wording import DialogWording
from marker_compact.settings.options import Options

needs_inkscape = pytest.mark.skipif(not shutil.which("inkscape"), reason="Inkscape is not installed")
WINDOW = (1100, 600)
LOCKED = "{http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd}insensitive"
BODY = "0,0 640,0 640,250 460,250 380,400 0,330"
TITLE = '<text class="label" x="300" y="170" font-size="34" text-anchor="middle">Cut 2 mirrored</text>'
LOGO = '<use class="label" xlink:href="#logo" x="200" y="230"/>'
PIECES = (
    '<defs><g id="logo" transform="scale(2)"><circle r="22"/></g></defs>',
    piece("Front", BODY, more=TITLE + LOGO),
    piece("Back", HALF, (0, 500), folds=["9,0 99,0"]),
    piece("Waistband", "0,0 50,0 50,800 0,800", (900, 0), grain="10,30 40,30"),
    piece("Sleeve placket underlap", "0,0 80,0 80,40 0,40", (1100, 0), grain=None),
)
SHEETS = {
    "hairlines": "polygon, polyline { fill: none; stroke: #999; stroke-width: .05 }",
    "no stroke": "polygon { fill: #fff; stroke: none }",
    "dark": "polygon { fill: #111 } .label { fill: #eee }",
    "rules for all": """
        path, rect, circle { fill: #000 !important; stroke: none !important; stroke-dasharray: 9; opacity: .1 }
        g > text:not(.label) { font: italic bold 90px serif; fill: red !important; letter-spacing: 30px }
        tspan { font-size: 70px !important } svg { text-transform: uppercase; stroke-dasharray: 3 }""",
}


def nested(source, mode="nest", **options):
    options = Options(mode, iterations=1, threads=1, **options)
    return job.run(source, options, mark_faults=True, wording=DialogWording).svg


def page_of(marker):
    return np.array([float(etree.fromstring(marker).get(side).removesuffix("mm")) for side in ("width", "height")])


def mm_per_pixel(marker):
    return max(page_of(marker) / WINDOW)


class Shown(NamedTuple):
    """What Inkscape makes of a marker. All is in millimetres on the page."""

    marker: bytes
    root: etree._Element
    boxes: dict
    picture: np.ndarray

    def pieces(self):
        """Each one's group and cut line."""
        cloth = judge.read(self.marker)["fabric"]
        outlines = (shapely.transform(each.outline, lambda points: points + cloth.corner) for each in cloth.pieces)
        return zip(self.root.findall(".//*[@data-marker-piece]"), outlines, strict=True)

    def found(self, within, path):
        return [self.boxes[each.get("id")] for each in within.xpath(path) if each.get("id") in self.boxes]

    def colours(self, points):
        x, y = (shapely.get_coordinates(points) / mm_per_pixel(self.marker)).astype(int).T
        return self.picture[y, x]


@pytest.fixture(scope="module", params=SHEETS)
def shown(request, tmp_path_factory):
    marker = nested(drawing(f"<style>{SHEETS[request.param]}</style>", *PIECES), width=1200)
    root, folder = etree.fromstring(marker), tmp_path_factory.mktemp("shown")
    for number, element in enumerate(root.iter("{*}*")):
        element.set("id", element.get("id", f"e{number}"))
    (folder / "marker.svg").write_bytes(etree.tostring(root))
    width = round(page_of(marker)[0] / mm_per_pixel(marker))
    actions = f"query-all;export-width:{width};export-background:white;export-filename:marker.png;export-do"
    command = ["inkscape", "marker.svg", f"--actions={actions}"]
    listed = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True, timeout=60).stdout
    boxes = {}
    for name, *numbers in (line.split(",") for line in listed.splitlines() if line.count(",") == 4):
        x, y, width, height = np.array(numbers, float) * judge.MM_PER_PX
        boxes[name] = shapely.box(x, y, x + width, y + height)
    picture = Image.open(io.BytesIO((folder / "marker.png").read_bytes())).convert("RGB")
    return Shown(marker, root, boxes, np.asarray(picture, int))


@needs_inkscape
def test_every_piece_has_a_tint_and_a_rim_that_show_whatever_its_own_style(shown):
    pixel = mm_per_pixel(shown.marker)
    for _, outline in shown.pieces():
        inside, rim = (outline.buffer(-depth * pixel).exterior.segmentize(10) for depth in (5, 1.5))
        tint = np.median(shown.colours(inside), axis=0)
        assert tint[2] - tint[0] > 20
        if outline.area > 100**2:
            assert np.abs(np.median(shown.colours(rim), axis=0) - tint).max() > 25


@needs_inkscape
def test_every_name_is_legible_and_lies_inside_its_piece(shown):
    heights = {}
    for group, outline in shown.pieces():
        (name,) = shown.found(group, "*[@data-marker-caption]")
        assert outline.contains(name)
        heights[group.get("data-marker-piece")] = min(np.ptp(name.exterior.coords, axis=0)) / mm_per_pixel(shown.marker)
    assert min(heights.values()) > 7
    assert 14 < heights["Front"] < 25


@needs_inkscape
def test_names_badges_and_the_pattern_s_labels_keep_clear_of_each_other(shown):
    names = shown.found(shown.root, "//*[@data-marker-caption]")
    badges = shown.found(shown.root, "//*[@data-marker-note='badges']/*[@r]")
    labels = shown.found(shown.root, "//*[@class='label']")
    assert (len(names), len(badges), len(labels)) == (5, 3, 4)
    for ours, others in ((names, labels), (badges, labels), (badges, names)):
        assert shapely.union_all(ours).intersection(shapely.union_all(others)).area == 0


@needs_inkscape
def test_the_caption_is_legible_on_the_page_and_off_the_cloth(shown):
    lines = shown.found(shown.root, "//*[@data-marker-note='caption']/*[local-name()='text']")
    (bolt,) = shown.found(shown.root, "//*[@data-marker-bolt]")
    assert shapely.box(0, 0, *page_of(shown.marker)).difference(bolt).contains(shapely.union_all(lines))
    assert shapely.union_all(lines).area == pytest.approx(sum(line.area for line in lines))
    assert all(8 < (line.bounds[3] - line.bounds[1]) / mm_per_pixel(shown.marker) < 16 for line in lines)


def test_a_rule_for_all_paths_does_not_paint_the_cut_line_that_we_add_over_a_piece():
    marker = nested(drawing("<style>path { fill: #000 !important }</style>", PIECES[2]), width=1200)
    for each in (marker, nested(marker, "compact")):
        assert "fill:none !important" in etree.fromstring(each).find(".//*[@data-marker-cut]").get("style")
        assert not run(each, "check").report.questions


@needs_shared
def test_the_outside_checker_sees_only_cut_lines_under_any_style_sheet(tmp_path):
    marker = nested(drawing(f"<style>{SHEETS['rules for all']}</style>", *PIECES), width=1200)
    (tmp_path / "marker.svg").write_bytes(marker)
    command = [sys.executable, SHARED / "tools/check_marker.py", tmp_path / "marker.svg", "--width=1200", "--gap=2"]
    assert '"pieces": 5' in subprocess.run(command, check=True, capture_output=True, text=True, timeout=60).stdout


def names_on(marker):
    texts = (each for each in judge.elements(marker) if "data-marker-caption" in judge.own(each))
    groups = etree.fromstring(marker).findall(".//*[@data-marker-piece]")
    return dict(zip((group.get("data-marker-piece") for group in groups), texts, strict=True))


@pytest.mark.parametrize("turns", [(0,), (180,)])
def test_a_name_is_level_or_runs_up_a_narrow_strip_and_is_never_mirrored(turns):
    names = names_on(nested(drawing(*PIECES), width=1200, rotations=turns))
    angles = {name: np.degrees(np.arctan2(text.transform.b, text.transform.a)) for name, text in names.items()}
    assert angles == pytest.approx({"Front": 0, "Back": 0, "Waistband": -90, "Sleeve placket underlap": 0}, abs=0.01)
    assert all(text.transform.determinant > 0 for text in names.values())


def test_a_small_piece_has_its_initials_which_the_table_explains():
    marker = nested(drawing(*PIECES), width=1200)
    assert judge.read(marker)["fabric"].named("Sleeve placket underlap")[0].caption == "SPU"
    for each in (marker, nested(marker, "check")):
        assert words(each).count("1 × Sleeve placket underlap (SPU)") == 1
        assert "Waistband (" not in words(each)


def test_no_two_pieces_share_an_abbreviation():
    shorts = abbreviations(["collarStand", "Cuff strap", "Piece 12", "Cuff", "PF", "pocket_flap"])
    assert shorts == {"collarStand": "CS", "Cuff strap": "CS.2", "Piece 12": "P12", "pocket_flap": "PF.2"}


def middle_of(text):
    return shapely.Point(text.transform.e * judge.MM_PER_PX, text.transform.f * judge.MM_PER_PX)


def test_a_name_keeps_clear_of_a_label_that_its_neighbour_spills_over_it():
    spilt = '<text x="20" y="130" font-size="80">Cut 1 from the fabric</text>'
    pieces = box("Tab", 0, 0, 200, 200, more=spilt, pinned="true"), box("Back", 210, 0, 600, 200, pinned="true")
    marker = nested(drawing(bolt(), *pieces))
    assert not 70 < middle_of(names_on(marker)["Back"]).y < 140


def test_a_name_keeps_clear_of_the_ring_of_a_question():
    marker = nested(drawing(box("Back", 0, 0, 700, 400, label="Cut 1 or 2")), width=900)
    notes = (each for each in judge.elements(marker) if each.values.get("data-marker-note") == "warnings")
    (ring,) = (judge.area_of(each) for each in notes if "r" in judge.own(each))
    name = names_on(marker)["Back"]
    assert ring.distance(middle_of(name)) > name.font_size / 2


def test_a_sliver_and_a_piece_under_one_huge_label_are_named_all_the_same():
    odd = '<text font-size="0" x="5" y="5">a</text><text font-size="400" x="5" y="70">Wide</text>'
    source = drawing(piece("Strip", "0,0 900,0 900,.6 0,.4", grain=None), piece("Tab", POCKET, (0, 600), more=odd))
    marker = nested(source, width=1000)
    names = names_on(marker)
    assert all(each.outline.contains(middle_of(names[each.name])) for each in judge.read(marker)["fabric"].pieces)


def graded(*sizes):
    """The sizes are drawn in the order given, each with its scale."""
    fronts = (
        piece(f"Front-{size}", f"0,0 {300 * scale},0 {260 * scale},150 0,170", (0, 400 * row), size=size)
        for row, (size, scale) in enumerate(sizes)
    )
    return drawing(*(each.replace('name="Front-', 'name="Front" data-was="') for each in fronts))


def tints_of(marker):
    groups = etree.fromstring(marker).findall(".//*[@data-marker-piece]")
    return {each.get("data-marker-size"): each.find("*[@data-marker-note='tint']").get("style") for each in groups}


def test_sizes_run_from_small_to_large_however_they_were_drawn_or_ordered():
    shuffled = nested(graded(("L", 1.2), ("S", 1), ("M", 1.1)), width=900, sizes={"M": 1, "L": 3, "S": 2})
    in_order = nested(graded(("S", 1), ("M", 1.1), ("L", 1.2)), width=900, sizes={"S": 2, "M": 1, "L": 3})
    assert "6 garments: 2 × S, 1 × M, 3 × L." in words(shuffled)
    assert all("S M L Front 2 1 3" in words(each) for each in (shuffled, nested(shuffled, "check")))
    assert tints_of(shuffled) == tints_of(in_order)
    assert len(set(tints_of(shuffled).values())) == 3


def test_an_added_pattern_s_smaller_size_comes_first():
    first = nested(graded(("M", 1.1), ("L", 1.2)), width=900, sizes={"M": 1, "L": 1})
    both = with_pattern(first, graded(("S", 0.5), ("M", 0.6)), "hat")
    ordered = with_edit(both, lambda project: edits.SetOrder(project.patterns[1].id, {"S": 1, "M": 1}, own=True))
    assert " S M L " in words(nested(ordered))


def test_one_size_is_said_once_in_the_caption():
    marker = nested(graded(("S", 1), ("M", 1.1)), width=900, sizes={"M": 1})
    assert "1 garment of size M." in words(marker)
    assert [each.caption for each in judge.read(marker)["fabric"].pieces] == ["Front"]


def test_a_reshaped_piece_is_said_to_be_changed_and_a_check_draws_its_new_outline():
    marker = nested(drawing(piece("Sleeve", quantity=2)), width=900)
    checked = nested(edited(marker, "Sleeve", "scale(.9,1)"), "check")
    assert "2 × Sleeve, 1 changed" in words(checked)
    (outline,) = etree.fromstring(checked).xpath("*[@data-marker-note='faults']/*[@d and not(@transform)]")
    corners = [pair.split(",") for pair in outline.get("d").split()[1:-1]]
    areas = sorted(each.outline.area for each in judge.read(checked)["fabric"].pieces)
    assert shapely.Polygon(corners).area == pytest.approx(areas[0], rel=1e-4)


def test_in_inkscape_a_question_shows_what_was_taken_and_no_code():
    text = words(nested(drawing(piece("Back", HALF, label="Cut 1 on fold")), width=900))
    assert "1 question is open. Apply Compact Marker again to answer by a click." in text
    assert "Taken for now: Fold on the long straight edge" in text
    assert "=" not in text


@pytest.mark.parametrize("width", [400, 1500])
def test_a_long_list_of_questions_runs_off_the_page_and_leaves_the_marker_large(width):
    panels = (
        piece(f"Panel {n} {'of many words ' * 20}", f"0,0 {200 + n},0 90,200", (0, 250 * n), label=f"Cut 1 or {n + 2}")
        for n in range(20)
    )
    marker = nested(drawing(*panels, size=(500, 5000)), width=width)
    cloth = judge.read(marker)["fabric"]
    assert max(np.divide((cloth.length, cloth.width), WINDOW)) / mm_per_pixel(marker) > 0.55
    assert "The list goes on below the page." in words(marker)
    assert words(marker).count("Taken for now") == 20


def test_each_of_many_materials_has_its_own_tint_and_its_name_under_its_bolt():
    pockets = (piece(f"Bag{n}", POCKET, (0, 100 * n), material=f"pocketing {n}") for n in range(8))
    marker = nested(drawing(*pockets), width=1500)
    root, starts = etree.fromstring(marker), [cloth.corner[0] for cloth in judge.read(marker).values()]
    assert len(set(root.xpath("//*[@data-marker-note='tint']/@style"))) == 8
    titles = [each for each in judge.elements(marker) if re.fullmatch(r"pocketing \d", getattr(each, "text", "") or "")]
    assert len(titles) == 8
    assert min(np.diff(starts)) > 0.7 * len("pocketing 0") * titles[0].font_size


def test_a_flaw_past_the_marker_s_end_is_not_written_over():
    flaw = '<rect data-marker-flaw="true" x="500" y="20" width="40" height="40"/>'
    marker = nested(drawing('<rect data-marker-bolt="fabric" width="900" height="600" fill="none"/>', flaw, PIECES[2]))
    caption = etree.fromstring(marker).find(".//*[@data-marker-note='caption']")
    assert min(float(text.get("y")) for text in caption.findall("{*}text")) > 600


def test_all_that_we_add_to_a_piece_is_locked_is_not_read_back_and_never_piles_up():
    marker = nested(drawing(piece("Front", label="Cut 2"), piece("Tab", POCKET, (600, 0))), width=900, copies=2)
    for again in (marker, nested(nested(marker), "compact")):
        root = etree.fromstring(again)
        for group in root.findall(".//*[@data-marker-piece]"):
            kinds = [each.get("data-marker-note") for each in group[1:]]
            assert kinds in (["tint", "name"], ["tint", "name", "badges"])
            assert {each.get(LOCKED) for each in group[1:]} == {"true"}
        assert len(root.findall(".//*[@data-marker-note='caption']")) == 1
    root.attrib.pop("data-marker-digest")
    for name in root.findall(".//*[@data-marker-caption]"):
        name.text = "Cut 9 on fold"
    report = run(etree.tostring(root), "check").report
    assert (report.legal, report.questions, report.warnings) == (True, (), ())
    pieces = report.markers[0].order.pieces
    assert {mark.text for each in pieces for mark in each.markings if mark.role == "label"} == {"Cut 2"}
    assert not any(each.placed.by_hand for each in pieces)
