"""The marker in the user's own document: how it looks, what it keeps, and that it can be run again."""

import io
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely
from lxml import etree
from PIL import Image

from job import judge
from job.drawings import FRONT, HALF, NAMESPACES, POCKET, SHARED, bolt, box, drawing, edited, needs_shared, piece, run
from marker_compact import job
from marker_compact.settings.options import Options
from marker_core import MarkerError

needs_inkscape = pytest.mark.skipif(not shutil.which("inkscape"), reason="Inkscape is not installed")
FROZEN = Path(__file__).parent / "fixtures/format-1.svg"

ART = drawing(
    """<style>
      #sheet .outline { fill: url(#shade); stroke-width: 3 }
      .pieces .dart, #button { stroke: #c00; stroke-width: 4 }
      .dart + circle { fill: #0a0 }
      svg > g > g > g > .plain { stroke: #f0f; stroke-dasharray: 5; opacity: .2 }
    </style>
    <defs>
      <linearGradient id="shade"><stop stop-color="#fc0"/><stop offset="1" stop-color="#0cf"/></linearGradient>
      <marker id="tip" overflow="visible" orient="auto"><path d="M0,0L-4,2V-2Z" fill="#00f"/></marker>
      <path id="cross" d="M-6,0H6M0,-6V6"/>
    </defs>
    <g id="sheet" class="pieces" stroke="#036" font-size="20" opacity=".8" transform="translate(60,40) scale(1.2,.9)">
      <g font-size="80%" style="stroke-width:2;fill:none" transform="skewX(8)">
        <g data-marker-name="Front" data-marker-quantity="2" data-marker-pair="PAIR">
          <clipPath id="window"><circle cx="160" cy="70" r="20"/></clipPath>
          <path class="outline" d="M0,0H300V120H220L180,200C120,220 60,150 0,160Z"/>
          <path data-marker-role="grain" d="M30,30V120" marker-end="url(#tip)"/>
          <path class="dart" d="M250,10L260,80L270,10"/><circle cx="100" cy="130" r="9"/>
          <circle id="button" cx="70" cy="110" r="8"/><use xlink:href="#button" x="0" y="-30"/>
          <use xlink:href="#cross" x="200" y="100"/>
          <rect x="150" y="60" width="40" height="30" fill="#333" clip-path="url(#window)"/>
          <path id="baseline" d="M60,60Q100,40 140,60" stroke="none"/>
          <text fill="#000" stroke="none"><textPath xlink:href="#baseline" startOffset="10%">Chest</textPath></text>
          <text x="60" y="25" fill="#000" stroke="none">Front panel<tspan x="170" dy="1em">size 12</tspan></text>
        </g>
        <path class="plain" d="M120,150L170,170"/>
      </g>
      <rect x="340" y="0" width="80" height="150" fill="#ccc"/>
    </g>""",
    size=(600, 300),
)


def render(document, path):
    path.with_suffix(".svg").write_bytes(document)
    command = ["inkscape", path.with_suffix(".svg"), "-o", path.with_suffix(".png"), "-w", "900", "-b", "white"]
    subprocess.run(command, check=True, capture_output=True, timeout=60)
    return np.asarray(Image.open(io.BytesIO(path.with_suffix(".png").read_bytes())).convert("RGB"), int)[:, :690]


def carried_back(marker, index, drawn):
    """The marker's page as the drawing's, with one placed piece alone, moved rigidly back to where it was drawn."""
    cloth = judge.read(marker)["fabric"]
    now = cloth.named("Front")[index].lines["outline"][0]
    fit = np.linalg.lstsq(np.column_stack([now, np.ones(len(now))]), drawn, rcond=None)[0]
    assert fit[:2] @ fit[:2].T == pytest.approx(np.eye(2), abs=1e-5)
    root = etree.fromstring(marker)
    root.attrib.update({"width": "600mm", "height": "300mm", "viewBox": "0 0 600 300"})
    layer = root.find("*[@data-marker-layer]")
    layer.set("transform", f"matrix({','.join(map(str, fit.ravel()))})")
    for other in set(layer) - {layer.findall("*[@data-marker-piece='Front']")[index]}:
        other.set("style", "display:none")
    for note in layer.findall(".//*[@data-marker-note]"):
        note.getparent().remove(note)
    return etree.tostring(root)


def drawn_outline():
    return next(judge.rings(e)[0] for e in judge.elements(ART) if judge.own(e).get("class") == "outline")


@needs_inkscape
def test_a_piece_and_its_copy_look_as_they_were_drawn(tmp_path):
    marker = run(ART.replace(b"PAIR", b"false"), width=700).svg
    before = render(ART, tmp_path / "before")
    assert len(np.unique(before.reshape(-1, 3), axis=0)) > 500
    for index in (0, 1):
        after = render(carried_back(marker, index, drawn_outline()), tmp_path / f"after{index}")
        assert (np.abs(after - before).max(axis=2) > 40).sum() < 10


@needs_inkscape
def test_a_mirrored_label_reads_forwards_over_the_same_ground(tmp_path):
    source = ART.replace(b"PAIR", b"true")
    marker = run(source, width=700).svg
    twin = judge.read(marker)["fabric"].named("Front")[1]
    assert twin.mirrored["outline"]
    assert {text.transform.determinant > 0 for text in twin.texts} == {True}
    before, after = (
        render(source, tmp_path / "before"),
        render(carried_back(marker, 1, drawn_outline()), tmp_path / "a"),
    )
    for window in (np.s_[70:98, 190:380], np.s_[105:138, 200:330], np.s_[92:120, 385:520]):
        ink = [np.flatnonzero((image[window].max(axis=2) < 120).any(axis=0)) for image in (before, after)]
        assert ink[1][[0, -1]] == pytest.approx(ink[0][[0, -1]], abs=4)


def test_ids_stay_unique_and_each_copy_refers_to_its_own():
    root = etree.fromstring(run(ART.replace(b"PAIR", b"true"), width=700, copies=2).svg)
    ids = root.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert {"button", "window", "baseline"} <= set(ids)
    for group in root.findall(".//*[@data-marker-piece='Front']"):
        (path,) = group.xpath(".//*[local-name()='textPath']/@*[local-name()='href']")
        (clip,) = group.xpath(".//@clip-path")
        assert {path[1:], clip[5:-1]} <= set(group.xpath(".//@id"))


def test_the_user_s_outline_is_the_cut_line_unless_the_piece_was_unfolded():
    source = drawing(piece("Front"), piece("Back", HALF, (0, 500), folds=["9,0 99,0"]))
    own, added = etree.fromstring(run(source, width=700).svg).findall(".//*[@data-marker-cut]")
    assert (own.get("id"), own.get("points")) == ("Front-outline", FRONT)
    assert added.get("style") == "fill:none;stroke:none"


@pytest.mark.parametrize(
    "page",
    [
        'width="100cm" height="100cm" viewBox="0 0 100 100"',
        'width="10in" height="10in" viewBox="-40 30 500 500"',
        'width="900mm" height="600mm" viewBox="0 0 300 300" preserveAspectRatio="none"',
        'width="900mm" height="600mm" viewBox="0 0 300 300"',
        'width="2000" height="2000"',
    ],
)
def test_the_page_is_stated_in_mm_and_fitted_and_sizes_are_true(page):
    source = f'<svg {NAMESPACES} {page}><path d="M10,40h60v50l-60,-9z" stroke="#000"/></svg>'.encode()
    (drawn,) = job.list_file(source, Options()).pattern.pieces
    marker = run(source, width=800).svg
    root, cloth = etree.fromstring(marker), judge.read(marker)["fabric"]
    assert root.get("width").endswith("mm")
    assert 800 < float(root.get("height").removesuffix("mm")) < 1000
    assert (*cloth.corner, cloth.width) == pytest.approx((0, 0, 800), abs=0.01)
    assert cloth.pieces[0].outline.area == pytest.approx(drawn.outline.area, rel=1e-5)


@pytest.mark.parametrize("mode", ["nest", "compact"])
def test_what_is_not_cut_stays_off_the_bolt_and_stays_no_piece(mode):
    frame = '<rect id="frame" x="0.2%" y="0.2%" width="99.6%" height="99.6%" fill="none" stroke="#000"/>'
    heading = '<text id="heading" x="500" y="100" font-size="12">Shirt, model 4</text>'
    pieces = piece("Front", at=(50, 50)), piece("Tab", POCKET, (700, 200))
    first = run(drawing(frame, heading, *pieces, size=(1000, 500)), mode, width=400)
    for outcome in (first, run(first.svg, mode)):
        cloth = judge.read(outcome.svg)["fabric"]
        kept = {each.id: each for each in judge.elements(outcome.svg)}
        assert len(cloth.pieces) == 2
        assert kept["heading"].text == "Shirt, model 4"
        ground = judge.area_of(kept["frame"], cloth.corner)
        assert ground.area == pytest.approx(996 * 498, rel=1e-4)
        assert not ground.intersects(shapely.box(0, 0, cloth.length, cloth.width))


def shape_of(document):
    root = etree.fromstring(document)
    for note in root.findall(".//*[@data-marker-note]"):
        del note[:]
    return (
        len(root.findall(".//*")),
        max(len(list(each.iterancestors())) for each in root.iter()),
        set(root.xpath("//@id")),
    )


def test_running_again_adds_no_element_and_nests_no_deeper():
    marker = run(ART.replace(b"PAIR", b"true"), width=700, copies=2).svg
    shapes = []
    for mode in ("compact", "nest", "compact"):
        marker = run(marker, mode).svg
        shapes.append(shape_of(marker))
    assert shapes[0] == shapes[1] == shapes[2]


def test_a_mark_drawn_on_a_placed_piece_travels_with_it():
    marker = run(drawing(bolt(), box("Tab", 500, 100, 200, 100, pinned="true"))).svg
    marked = marker.replace(b"</svg>", b'<path class="note" d="M550,150h40" stroke="#000"/></svg>')
    (tab,) = judge.read(run(edited(marked, "Tab", pinned="false"), "compact").svg)["fabric"].pieces
    assert tab.lines["note"][0][0] - tab.outline.bounds[:2] == pytest.approx((50, 50), abs=0.01)
    assert tab.outline.bounds[0] < 1


def test_a_warning_points_at_its_piece_where_that_now_lies():
    outcome = run(drawing(piece("Front"), piece("Back", HALF, (1500, 1500), 90, "cut 1 on fold")), width=700)
    cloth = judge.read(outcome.svg)["fabric"]
    (ring,) = [
        e for e in judge.elements(outcome.svg) if e.values.get("data-marker-note") == "warnings" and "r" in judge.own(e)
    ]
    assert cloth.named("Back")[0].outline.contains(judge.area_of(ring, cloth.corner).centroid)
    assert '1. "Back" is to be cut on the fold' in " ".join(etree.fromstring(outcome.svg).itertext())


def test_the_caption_gives_length_yards_efficiency_and_saving():
    outcome = run(drawing(bolt(width=254), box("Band", 254, 0, 254, 127)), "compact", unit="in")
    words = " ".join(etree.fromstring(outcome.svg).itertext())
    assert all(figure in words for figure in ("10 in (0.28 yd)", "50.0%", "10 in (50.0%) shorter"))


def test_the_repeat_is_drawn_on_the_bolt():
    marker = run(drawing(box("Band", 0, 0, 250, 50, match=(0, 0))), width=300, repeat_length=100, repeat_width=150).svg
    along, across, over = [x for x in judge.elements(marker) if judge.own(x).get("data-marker-note") == "repeat"]
    assert [round(np.mean(np.unique(band[:, 0]))) for band in judge.rings(along)][1:3] == [100, 200]
    assert [round(np.mean(np.unique(band[:, 1]))) for band in judge.rings(across)][1] == 150
    starts = np.array([line[0] for line in judge.rings(over[0])])
    assert starts == pytest.approx(np.array([(0, 0), (100, 0), (200, 0), (0, 0), (0, 150), (0, 300)]), abs=0.01)


def test_faults_are_marked_on_a_layer_that_the_next_run_clears():
    marker = drawing(bolt(), box("A", 0, 0, 200, 100), box("B", 190, 0, 200, 100))
    for _ in range(2):
        marker = job.run(marker, Options(mode="check"), mark_faults=True).svg
    (layer,) = etree.fromstring(marker).findall("*[@data-marker-note='faults']")
    assert '"A" and "B" overlap by 10 mm' in "".join(layer.itertext())
    assert 190 <= float(layer.find("{*}circle").get("cx")) <= 200
    assert b"faults" not in run(marker, "compact").svg


def test_printed_pages_give_way_to_the_marker_s_page():
    pages = "".join(f'<inkscape:page x="{x}" y="0" width="500" height="500"/>' for x in (0, 600))
    view = f'<sodipodi:namedview inkscape:zoom="3" inkscape:current-layer="gone">{pages}</sodipodi:namedview>'
    root = etree.fromstring(run(drawing(view, piece("Front", at=(50, 50)), size=(500, 500)), width=600).svg)
    (view,) = root.findall("{*}namedview")
    assert (len(view), view.values()) == (0, [root.find("*[@data-marker-layer]").get("id")])


def test_a_name_with_markup_in_it_stays_text():
    name = "&lt;/text&gt;&amp;袖 &quot;1&quot;"
    marker = run(drawing(f'<g data-marker-name="{name}"><rect width="300" height="90"/></g>'), width=600, copies=2).svg
    assert ["".join(text.itertext()) for text in etree.fromstring(marker).findall(".//*[@data-marker-caption]")] == [
        f'</text>&袖 "1" #{n}' for n in (1, 2)
    ]


FROZEN_FACTS = [
    {"material": "fabric", "width_mm": 1100, "gap_mm": 3, "folded": False, "pieces": 8, "legal": True},
    {"material": "lining", "width_mm": 900, "gap_mm": 3, "folded": True, "pieces": 2, "legal": True},
]


def assert_is_the_frozen_marker(document):
    report = run(document, "check").report
    for marker, facts in zip(report.as_json()["markers"], FROZEN_FACTS, strict=True):
        assert facts.items() <= marker.items()
    fabric, lining = (each.marker for each in report.markers)
    cloth = fabric.bolt
    assert (cloth.margin, cloth.max_length, cloth.repeat_length, len(cloth.flaws)) == (10, 3000, 50, 1)
    assert {(each.name, each.garment, each.tilt) for each in fabric.pieces if each.match} == {
        ("Front", "M #1", 0),
        ("Front", "M #2", 0),
    }
    assert [(each.name, each.tilt) for each in fabric.pieces if each.pinned] == [("Tab", 2)]
    assert {len(each.orientations) for each in fabric.pieces if each.name == "Front"} == {2}
    assert all(each.on_fold for each in lining.pieces)


def test_a_marker_of_format_1_always_opens():
    assert_is_the_frozen_marker(FROZEN.read_bytes())
    assert_is_the_frozen_marker(run(FROZEN.read_bytes()).svg)


@needs_inkscape
@pytest.mark.parametrize("kind", [[], ["--export-plain-svg"]])
def test_a_save_by_inkscape_loses_no_rule(tmp_path, kind):
    subprocess.run(
        ["inkscape", FROZEN, *kind, "-o", tmp_path / "saved.svg"], check=True, capture_output=True, timeout=60
    )
    assert_is_the_frozen_marker((tmp_path / "saved.svg").read_bytes())


def test_a_marker_of_a_later_format_asks_for_a_newer_program():
    with pytest.raises(MarkerError, match="newer"):
        run(FROZEN.read_bytes().replace(b'data-marker-format="1"', b'data-marker-format="4"'))


@needs_shared
def test_the_outside_checker_passes_a_document_with_two_materials(tmp_path):
    (tmp_path / "marker.svg").write_bytes(run(FROZEN.read_bytes()).svg)
    command = [
        sys.executable,
        SHARED / "tools/check_marker.py",
        tmp_path / "marker.svg",
        "--width",
        "1100",
        "--gap",
        "3",
    ]
    verdict = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert verdict.returncode == 0
    assert '"pieces": 10' in verdict.stdout


def test_pieces_that_were_ungrouped_by_hand_are_not_made_again():
    parts = piece("Back", HALF, folds=["9,0 99,0"]), piece("Bag", POCKET, (0, 500), label="Cut 2 from lining")
    first = run(drawing(*parts), width=700)
    root = etree.fromstring(first.svg)
    for group in root.findall(".//*[@data-marker-piece]"):
        group[0].set("transform", group.get("transform"))
        group.getparent().replace(group, group[0])
    again = run(etree.tostring(root)).report
    for old, new in zip(first.report.markers, again.markers, strict=True):
        assert (len(new.marker.pieces), new.marker.area) == (len(old.marker.pieces), pytest.approx(old.marker.area))
    assert "ungrouped" in again.warnings[0]


@pytest.mark.parametrize(("edit", "words"), [("rotate(20)", "Turned back"), ("scale(1,-1)", "Flipped back")])
def test_compacting_says_when_it_undoes_a_turn_or_a_flip(edit, words):
    outcome = run(edited(run(drawing(piece("Front")), width=700).svg, "Front", edit), "compact")
    (front,) = judge.read(outcome.svg)["fabric"].pieces
    assert (judge.off(front.grain, 0, 180) < 0.01, front.mirrored["outline"]) == (True, False)
    assert outcome.report.warnings[0].startswith(words)


def test_a_line_that_a_pdf_broke_into_several_texts_keeps_its_order_when_mirrored():
    words = (("Cu", "0 14", 100), ("ff", "0", 127), ("band", "0 12 24 36", 147))
    texts = "".join(f'<text x="{xs}" font-size="20" transform="translate({x},80)">{w}</text>' for w, xs, x in words)
    marker = run(drawing(piece("Cuff", quantity=2, pair="true", more=texts)), width=700).svg
    for seen in judge.read(marker)["fabric"].pieces:
        matrices = [text.transform for text in seen.texts]
        starts = [(matrix * ~matrices[0]).e for matrix in matrices]
        assert (starts, matrices[0].determinant > 0) == (pytest.approx([0, 27, 47], abs=0.01), True)
