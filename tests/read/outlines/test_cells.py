"""Neighbours that share an edge which is drawn once, in each format that can draw them."""

from itertools import pairwise

import pytest
from lxml import etree

from marker_compact.read import read_pattern
from marker_compact.settings.options import Options
from read import sketches
from read.formats.dxfs import line, loose
from read.sketches import text


def on_layer(layer, *corners):
    return [(layer, start, end) for start, end in pairwise(corners)]


def lines(*corners):
    return on_layer("CUT", *corners)


def as_dxf(edges):
    return loose(*(line(*edge) for edge in edges)).encode()


def as_svg(edges, more=""):
    layers = {layer: "" for layer, _, _ in edges}
    for layer, (x1, y1), (x2, y2) in edges:
        layers[layer] += f'<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>'
    body = "".join(sketches.layer(name, own) for name, own in layers.items())
    return sketches.svg(f'<g transform="translate(40 150)">{body}{more}</g>')


def summary(pattern):
    return sorted(round(piece.outline.area) for piece in pattern.pieces), [each.id for each in pattern.questions]


@pytest.fixture(params=[as_dxf, as_svg])
def read(request):
    return lambda edges, **answers: summary(read_pattern(request.param(edges), Options(answers=answers)))


RIM = lines((0, 0), (900, 0), (900, 400), (0, 400), (0, 0))
ROW = [*RIM, *lines((300, 0), (300, 400)), *lines((700, 0), (500, 400))]


def test_areas_side_by_side_are_asked_about(read):
    assert read(ROW)[1] == ["piece-lines-across"]


@pytest.mark.parametrize(("answer", "areas"), [("several", [120_000] * 3), ("one", [360_000])])
def test_they_are_several_pieces_or_one_as_answered(read, answer, areas):
    assert read(ROW, **{"piece-lines-across": answer})[0] == areas


def test_one_outline_of_loose_lines_is_no_question(read):
    assert read(RIM) == ([360_000], [])


def test_a_step_in_the_outer_edge_speaks_for_two_pieces(read):
    lower = lines((900, 0), (950, 0), (950, 300), (900, 300))
    wide = lines((0, 0), (0, -120), (400, -120), (400, 0))
    assert read([*RIM, *wide]) == ([48_000, 360_000], ["piece-shared-edges"])
    assert read([*RIM, *lower]) == ([375_000], ["piece-lines-across"])


def test_an_edge_that_is_drawn_twice_parts_two_pieces(read):
    above = lines((0, -120), (900, -120), (900, 0), (0, 0), (0, -120))
    assert read([*RIM[::2], *above, *RIM[1::2]]) == ([108_000, 360_000], [])


def test_a_cut_list_on_each_area_or_on_only_one_settles_it():
    labels = [text(x, 100, name, "Cut 2") for x, name in ((100, "Front"), (400, "Side"), (750, "Back"))]
    assert summary(sketches.read(as_svg(ROW, "".join(labels)))) == ([120_000] * 3, [])
    assert summary(sketches.read(as_svg(ROW, labels[0]))) == ([360_000], [])


def test_each_piece_is_drawn_with_its_own_edges_and_no_others():
    first = sketches.read(as_svg(ROW), answers={"piece-lines-across": "several"})
    assert [[part.element.get("d")[-1] for part in piece.parts] for piece in first.pieces] == [["Z"]] * 3
    assert not first.ignored
    assert summary(sketches.read(etree.tostring(first.document))) == ([120_000] * 3, [])


NEIGHBOUR = on_layer("part 2", (500, -100), (900, -100), (900, 400), (500, 400), (500, -100))


@pytest.mark.parametrize("closed", [True, False], ids=["by its own lines", "by a neighbour's"])
def test_a_strip_beside_a_piece_on_its_own_layer_is_asked_about_and_never_lost(read, closed):
    panel = on_layer("part 1", (500, 400), (0, 400), (0, 0), (500, 0))
    strip = on_layer("part 1", (40, 0), (40, -50), (500, -50), *([(500, 400)] if closed else []))
    drawing = [*panel, *strip, *NEIGHBOUR]
    assert read(drawing) == ([200_000, 223_000], ["piece-lines-across"])
    assert read(drawing, **{"piece-lines-across": "several"})[0] == [23_000, 200_000, 200_000]


def test_the_hollow_of_a_piece_that_a_neighbour_closes_is_waste(read):
    fork = on_layer("part 1", (500, 400), (0, 400), (0, 0), (500, 0))
    fork += on_layer("part 1", (500, 250), (100, 250), (100, 150), (500, 150))
    assert read([*fork, *NEIGHBOUR]) == ([160_000, 200_000], [])


def test_a_piece_may_lean_on_one_that_leans_on_another(read):
    middle = on_layer("part 3", (500, 400), (300, 400), (300, 0), (500, 0))
    last = on_layer("part 4", (300, 300), (0, 300), (0, 0), (300, 0))
    assert read([*last, *middle, *NEIGHBOUR]) == ([80_000, 90_000, 200_000], [])


def test_a_line_that_weaves_along_the_edge_of_another_layer_encloses_no_pieces(read):
    scallops = on_layer("trim", (0, 0), (150, -60), (300, 0), (450, -60), (600, 0), (750, -60), (900, 0))
    assert len(read([*RIM, *scallops])[0]) == 1
