import gzip
import math
import random

import numpy as np
import pytest
import shapely
import svgelements
from lxml import etree

from marker_compact.svg.paths import flatten
from read.sketches import PAGE, SHIELD_MM2, about, areas, box, layer, only, read, said, shield, svg, text

NINE = box(0, 0, 9, 9)


@pytest.mark.parametrize(
    ("body", "area"),
    [
        ('<circle cx="100" cy="100" r="50"/>', math.pi * 2500),
        ('<ellipse cx="100" cy="100" rx="80" ry="50"/>', math.pi * 4000),
        (box(0, 0, 200, 100, 'rx="20"'), 20_000 - (4 - math.pi) * 400),
        (box("1%", 0, "10%", "25%"), 20_000),
        (box(0, 0, "1in", "72pt"), 96 * 96),
        ('<polygon points="0,0 100,0 0,100"/>', 5000),
        ('<path d="M0 0h1e2v.1e3H0z"/>', 10_000),
        ('<path d="M0 0a50 50 0 01100 0z"/>', math.pi * 1250),
        ('<path d="M0 0A1 1 0 0 1 100 0z"/>', math.pi * 1250),
        ('<path d="M0,0 Q50,150 100,0z"/>', 5000),
        ('<circle r="50" transform="translate(300,300) skewX(40) scale(2,-1)"/>', math.pi * 5000),
        (box(0, 0, 100, 50, 'style="transform:scale(2) rotate(0.25turn)"'), 20_000),
        (f'<svg x="50" width="200" height="400" viewBox="0 0 100 100">{box(0, 0, 50, 50)}</svg>', 10_000),
        (
            f'<svg width="200" height="400" viewBox="0 0 99 99" preserveAspectRatio="none">{box(0, 0, 99, 99)}</svg>',
            8e4,
        ),
        (
            f'<svg width="200" height="400" viewBox="0 0 9 9" preserveAspectRatio="xMinYMin slice">{NINE}</svg>',
            16e4,
        ),
        (
            f'<symbol id="s" viewBox="0 0 10 10">{box(0, 0, 10, 5)}</symbol><use href="#s" width="100" height="100"/>',
            5000,
        ),
        (f'<defs><g id="a">{shield()}</g></defs><use xlink:href="#a" x="30"/>', SHIELD_MM2),
        (f'<switch><foreignObject requiredExtensions="x"/><g>{shield()}</g>{box(300, 0, 99, 99)}</switch>', SHIELD_MM2),
        (f'<clipPath id="c">{box(0, 0, 100, 100)}</clipPath>' + shield(more='clip-path="url(#c)"'), 10_000),
        (f'<clipPath id="c">{shield()}</clipPath><image width="300" height="300" clip-path="url(#c)"/>', SHIELD_MM2),
    ],
)
def test_every_shape_has_its_true_area(body, area):
    assert areas(read(body)) == about(area)


def test_curves_stay_within_four_microns_of_an_independent_reading():
    chance = random.Random(1)
    for _ in range(40):
        data = "M10,10"
        for letter in chance.choices("LlHhVvCcSsQqTtAa", k=6):
            count = {"l": 2, "h": 1, "v": 1, "c": 6, "s": 4, "q": 4, "t": 2, "a": 7}[letter.lower()]
            values = [round(chance.uniform(-200, 200), 2) for _ in range(count)]
            if count == 7:
                values[:5] = (
                    abs(values[0]) + 1,
                    abs(values[1]) + 20,
                    values[2],
                    chance.randrange(2),
                    chance.randrange(2),
                )
            # The other reader reflects a handle across kinds of curve, which SVG does not.
            data += (" l1,1 " if letter in "SsTt" else " ") + letter + " ".join(map(str, values))
        theirs = np.vstack([segment.npoint(np.linspace(0, 1, 30)) for segment in svgelements.Path(data)[1:]])
        (ours,) = flatten(data, 0.004)
        assert shapely.distance(shapely.points(theirs), shapely.LineString(ours.points)).max() <= 0.004, data


def test_smooth_curves_reflect_the_handle_before_them():
    (short,), (long,) = flatten("M0,0 C0,9 9,9 9,0 s9,-9 9,0", 0.01), flatten("M0,0 C0,9 9,9 9,0 9,-9 18,-9 18,0", 0.01)
    assert short.points == pytest.approx(long.points)
    (short,), (long,) = flatten("M0,0 Q5,9 10,0 t10,0", 0.01), flatten("M0,0 Q5,9 10,0 15,-9 20,0", 0.01)
    assert short.points == pytest.approx(long.points)


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("a.5.5 0 01.5.5", "a 0.5 0.5 0 0 1 0.5 0.5"),
        ("a1.5.5 0 011 0 2 2 0 105 5", "a 1.5 0.5 0 0 1 1 0 a 2 2 0 1 0 5 5"),
        ("a5 4-30 015-5", "a 5 4 -30 0 1 5 -5"),
        ("a5,4 0 1.0,0.00 3,2", "a 5 4 0 1 0 3 2"),
        ("a5 4 0 01.05.5", "a 5 4 0 0 1 0.05 0.5"),
    ],
)
def test_an_arc_is_the_same_however_it_is_minified(short, long):
    assert flatten(f"M0 0{short}", 0.01)[0].steps == flatten(f"M0 0{long}", 0.01)[0].steps


def test_an_arcs_last_number_is_not_split_to_make_up_for_a_missing_one():
    faults = []
    assert flatten("M0 0a5 5 0 0 1 10", 0.01, faults) == [] and "wrong count" in faults[0]


ILLUSTRATOR = "<!-- Generator: Adobe Illustrator 27.0, SVG Export Plug-In -->"


@pytest.mark.parametrize(
    ("root", "head", "dpi", "mm", "remark"),
    [
        ('width="100cm" height="80cm" viewBox="0 0 500 400"', "", None, 2, ""),
        ('width="10in" height="10in" viewBox="-50 -50 720 720"', "", None, 25.4 / 72, ""),
        ('width="720pt" height="720pt" viewBox="0 0 720 720"', "", None, 25.4 / 72, ""),
        ('width="500mm" viewBox="0 0 1000 800"', "", None, 0.5, ""),
        ('width="500mm" height="900mm" viewBox="0 0 1000 800"', "", None, 0.5, ""),
        ('width="100%" height="100%" viewBox="0 0 1000 800"', "", None, 25.4 / 96, "no true size"),
        ('width="500mm" height="500mm"', "", None, 25.4 / 96, "no true size"),
        ("", "", None, 25.4 / 96, "no true size"),
        ('viewBox="0 0 1000 800"', ILLUSTRATOR, None, 25.4 / 72, "1/72 inch"),
        ('id="Layer_1" data-name="Layer 1" viewBox="0 0 1000 800"', "", None, 25.4 / 72, "1/72 inch"),
        ('width="1000px" height="800px"', ILLUSTRATOR, 25.4, 1, ""),
        (PAGE, ILLUSTRATOR, None, 1, ""),
        (PAGE, "", 72, 1, "--dpi was not used"),
        ('width="210mm" height="297mm" inkscape:version="0.48.4 r9939"', "", None, 25.4 / 90, "1/90 inch"),
        ('width="793.7" height="1122.5" inkscape:version="0.92.4"', "", None, 25.4 / 96, ""),
        ('width="900" height="900" inkscape:version="0.92.4"', "", None, 25.4 / 96, "no true size"),
        ('width="10mm" height="8mm" viewBox="0 0 1000 800"', "", None, 0.01, "unlikely for cloth"),
        ('width="100m" height="80m" viewBox="0 0 1000 800"', "", None, 100, "unlikely for cloth"),
    ],
)
def test_a_drawing_is_read_at_true_size(root, head, dpi, mm, remark):
    pattern = read(svg(shield(), root, head), dpi=dpi)
    assert areas(pattern) == about(SHIELD_MM2 * mm**2, rel=1e-9)
    assert remark in said(pattern) and bool(remark) == bool(said(pattern))


NAMED = svg(shield() + text(20, 50, "Rückenteil")).decode()


@pytest.mark.parametrize(
    "source",
    [
        gzip.compress(NAMED.encode()),
        NAMED.encode("utf-8-sig"),
        ('<?xml version="1.0" encoding="UTF-8"?>' + NAMED).encode("utf-16"),
        ('<?xml version="1.0" encoding="UTF-16"?>' + NAMED).encode("utf-16-be"),
        ('\r\n<?xml version="1.0" encoding="ISO-8859-1"?>' + NAMED).encode("latin-1"),
        NAMED.replace("ü", "u\u0308").encode(),
        NAMED.replace('xmlns="http://www.w3.org/2000/svg"', "").encode(),
        (
            '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [<!ENTITY ns_svg "http://www.w3.org/2000/svg">'
            '<!ENTITY st0 "fill:none">]>'
            + NAMED.replace("http://www.w3.org/2000/svg", "&ns_svg;").replace("<path", '<path style="&st0;"')
        ).encode(),
    ],
    ids=lambda source: "",
)
def test_a_file_reads_the_same_however_it_is_encoded(source):
    piece = only(source)
    assert (piece.name, piece.outline.area) == ("Rückenteil", SHIELD_MM2)


@pytest.mark.parametrize(
    "hidden",
    [
        layer("Master", box(300, 0, 99, 99), 'style="display:none"'),
        "<style>g > .off { display: none }</style>" + box(300, 0, 99, 99, 'class="off" display="inline"'),
        "<style>#x { stroke: none !important }</style>" + box(300, 0, 99, 99, 'id="x" style="stroke:red"'),
        f'<g visibility="hidden">{box(300, 0, 99, 99)}</g>',
        box(300, 0, 99, 99, 'opacity="0"'),
        f"<defs>{box(300, 0, 99, 99)}</defs>",
        f'<g data-marker-note="">{box(300, 0, 99, 99)}</g>',
        f'<clipPath id="c">{box(0, 0, 9, 9)}</clipPath><g clip-path="url(#c)">{box(300, 0, 99, 99)}</g>',
    ],
)
def test_what_cannot_be_seen_is_not_read(hidden):
    pattern = read(shield() + hidden)
    assert (areas(pattern), pattern.ignored) == ([SHIELD_MM2], ())


def test_a_clone_is_unlinked_and_keeps_its_id_and_style():
    body = "<style>#a { stroke: red }</style>" + shield(more='id="a"') + '<use id="b" href="#a" x="300"/>'
    pattern = read(body)
    clone = pattern.pieces[1].parts[0].element
    assert pattern.pieces[1].outline.bounds == (300, 0, 500, 220)
    assert clone.get("id") == "b" and b"<use" not in etree.tostring(pattern.document)
    assert "stroke:red" in pattern.pieces[1].cut_element.get("style")


def test_a_part_keeps_the_clip_of_the_group_that_it_leaves():
    body = f'<clipPath id="c">{box(0, 0, 400, 300)}</clipPath><g clip-path="url(#c)">{shield()}{shield(300)}</g>'
    pattern = read(body)
    assert areas(pattern) == about(SHIELD_MM2, SHIELD_MM2 / 2)
    assert [bool(piece.parts[0].element.get("clip-path")) for piece in pattern.pieces] == [False, True]
    assert "partly hidden by a clip" in said(pattern)
