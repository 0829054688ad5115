"""Drawings that have been through our writer, through Inkscape, or through PDF."""

import copy
import shutil
import subprocess
from collections import Counter

import pytest
import shapely
from lxml import etree

from marker_compact import job
from marker_compact.options import Options
from read.sketches import REPOSITORY, SHIELD_MM2, about, areas, read, shield

JACKET = REPOSITORY / "examples" / "jacket.svg"
needs_inkscape = pytest.mark.skipif(not shutil.which("inkscape"), reason="Inkscape is not installed")


@pytest.fixture(scope="module")
def marker():
    return job.run(JACKET.read_bytes(), Options(width=1500, iterations=1, threads=1)).svg


def convert(source, target, *flags):
    subprocess.run(["inkscape", *flags, source, "-o", target], check=True, capture_output=True, timeout=100)
    return target


def facts(pattern):
    return [
        (piece.name, piece.cuts, len(piece.folds), Counter(m.role for m in piece.markings)["notch"])
        for piece in pattern.pieces
    ]


def test_a_marker_reads_back_as_its_pieces_with_their_marks_on_them(marker):
    pattern = read(marker)
    assert (len(pattern.pieces), len(pattern.bolts), pattern.warnings) == (24, 2, ())
    for piece in pattern.pieces:
        assert [cut.quantity for cut in piece.cuts] == [1] and not piece.folds
        assert piece.grain[0][1] == pytest.approx(piece.grain[1][1])
        notches = [marking.points[0] for marking in piece.markings if marking.role == "notch"]
        assert notches and shapely.distance(piece.outline.exterior, shapely.points(notches)).max() < 0.2


def test_hand_edits_to_a_marker_add_only_what_was_added(marker):
    root = etree.fromstring(marker)
    moved, doubled, grouped, ungrouped, cloned = root.findall(".//*[@data-marker-piece]")[1:6]
    moved.set("transform", "translate(40,30) " + moved.get("transform"))
    doubled.addnext(copy.deepcopy(doubled))
    grouped.addnext(group := etree.Element(grouped.tag))
    group.append(grouped)
    del ungrouped.attrib["data-marker-piece"]
    cloned.addnext(etree.Element(root.tag.replace("}svg", "}use"), href="#" + cloned.get("id"), x="3000"))
    root.append(etree.fromstring(shield(200, 400, 'xmlns="http://www.w3.org/2000/svg" fill="none" stroke="red"')))
    before, after = read(marker), read(etree.tostring(root))
    added = [before.pieces[2].outline.area, before.pieces[5].outline.area, SHIELD_MM2]
    assert areas(after) == about(*areas(before), *added, rel=1e-6)
    assert {cut.quantity for piece in after.pieces for cut in piece.cuts} == {1}


@needs_inkscape
def test_a_marker_that_inkscape_has_saved_reads_the_same(marker, tmp_path):
    (tmp_path / "marker.svg").write_bytes(marker)
    saved = read(convert(tmp_path / "marker.svg", tmp_path / "saved.svg").read_bytes())
    assert facts(saved) == facts(read(marker)) and areas(saved) == about(*areas(read(marker)), rel=1e-6)


@needs_inkscape
def test_a_pdf_opened_in_inkscape_gives_the_pattern_that_it_was_printed_from(tmp_path):
    pdf, drawn = convert(JACKET, tmp_path / "jacket.pdf"), read(JACKET.read_bytes())
    imported = read(convert(pdf, tmp_path / "imported.svg").read_bytes())
    assert facts(imported) == facts(drawn) and areas(imported) == about(*areas(drawn))
    assert all(piece.grain[1][1] > piece.grain[0][1] + 40 for piece in imported.pieces)
    outlined = read(convert(pdf, tmp_path / "outlined.svg", "--pdf-poppler").read_bytes())
    assert areas(outlined) == about(*areas(drawn))
