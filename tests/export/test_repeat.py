"""The repeat and the match points in what is exported: there to line the cloth up by, and never cut."""

import io
import math
from functools import cache

import ezdxf
import pypdfium2
import pytest
import shapely

from export.lays import MACHINE_FILES
from job.drawings import run
from job.plaids import vest
from marker_compact import job
from marker_compact.export import ExportOptions
from marker_compact.job.convert import convert
from marker_compact.settings.options import Options

WIDTH, PITCHES, START = 900, (80, 60), (13, 7)


@cache
def marker(**more):
    repeat = {"repeat_length": 80, "repeat_width": 60, "repeat_start_length": 13, "repeat_start_width": 7}
    return run(vest().svg(), width=WIDTH, answers={"match-even-fabric": "even"}, **repeat, **more)


def files(format, options, **more):
    return list(job.export(marker(**more).svg, format, options, Options()).values())


def stripes_in(lines):
    """The x of each long line across the bolt, and the y of each along it."""
    boxes = [line.bounds for line in lines if line.length > 100]
    return [sorted({round(each[axis], 1) for each in boxes if each[axis + 2] - each[axis] < 0.1}) for axis in (0, 1)]


def on_a_layer(data, layer):
    document = ezdxf.read(io.StringIO(data.decode("ascii"), newline=None))
    paths = (
        ezdxf.path.make_path(each)
        for each in document.modelspace().query(f'*[layer=="{layer}"]')
        if each.dxftype() != "TEXT"
    )
    return [shapely.LineString([(x, WIDTH - y) for x, y, _ in path.flattening(0.1)]) for path in paths]


@pytest.mark.parametrize("kind", ["svg", "plt", "plain"])
def test_each_main_stripe_and_each_point_is_drawn_where_it_lies_and_with_no_knife(kind):
    format, options, reader = MACHINE_FILES[kind]
    (data,) = files(format, options)
    lines = on_a_layer(data, "REPEAT") if kind == "plain" else reader(data, WIDTH)["cloth"]
    length = marker().report.markers[0].length
    assert stripes_in(lines) == [list(range(13, math.ceil(length), 80)), list(range(7, WIDTH, 60))]
    rings = [line for line in lines if line.is_closed and line.envelope.area == pytest.approx(36, abs=1)]
    assert len(rings) == marker().svg.count(b"data-marker-match=")
    assert len(reader(data, WIDTH)["cut"]) == len(marker().report.markers[0].marker.placements)


@pytest.mark.parametrize("kind", MACHINE_FILES)
def test_a_file_for_the_knife_alone_has_neither(kind):
    format, options, reader = MACHINE_FILES[kind]
    (data,) = files(format, ExportOptions(options.plain, cut_only=True))
    found = reader(data, WIDTH)
    assert found["cut"] and not found["cloth"] and not found["pen"]


def test_each_bedful_has_the_stripes_where_they_lie_on_its_part_of_the_cloth():
    format, options, reader = MACHINE_FILES["plt"]
    parts = files(format, options, bed=420)
    assert len(parts) > 1
    for data, section in zip(parts, marker(bed=420).report.as_json()["markers"][0]["sections"], strict=True):
        first = stripes_in(reader(data, WIDTH)["cloth"])[0][0]
        assert first == pytest.approx((13 - section["from_mm"]) % 80, abs=0.1)


@pytest.mark.parametrize(
    ("format", "options"),
    [*(each[:2] for each in MACHINE_FILES.values()), ("pdf", ExportOptions()), ("pdf", ExportOptions(paper="a4"))],
)
def test_the_stripes_make_no_piece_when_the_file_is_read_again(format, options):
    (data,) = files(format, options)
    cut = sorted(each.outline.area for each in marker().report.markers[0].marker.placements)
    assert sorted(each.outline.area for each in convert(data, Options("check")).pattern.pieces) == pytest.approx(
        cut, rel=0.002
    )


def test_a_dxf_gives_the_points_back_with_their_names_and_ways():
    (data,) = files("dxf", ExportOptions())
    pieces = convert(data, Options("check")).pattern.pieces
    named = {(x.name, mark.text, mark.kind) for x in pieces for mark in x.markings if mark.role == "match"}
    assert {each for each in named if each[0] == "Front"} == {("Front", "side", "along"), ("Front", "pocket", "both")}
    assert ("Yoke", "yoke", "across") in named


@pytest.mark.parametrize("options", [ExportOptions(report=True), ExportOptions(paper="projector")])
def test_the_guide_and_the_projectors_page_say_how_to_line_the_cloth_up(options):
    (data,) = files("pdf", options)
    words = " ".join(" ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(data)).split())
    assert "every 8 cm along, the first 1.3 cm from its start; every 6 cm across, the first 0.7 cm from" in words
    assert ("C side along Back, Front" in words) == options.report
