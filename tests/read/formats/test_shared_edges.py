"""Plain DXF in which neighbours share an edge that is drawn once."""

from itertools import pairwise

import pytest

from marker_compact.read import read_pattern
from marker_compact.settings.options import Options
from read.formats.dxfs import line, loose


def lines(*corners):
    return [line("CUT", start, end) for start, end in pairwise(corners)]


def read(entities, **answers):
    pattern = read_pattern(loose(*entities).encode(), Options(answers=answers))
    return sorted(round(piece.outline.area) for piece in pattern.pieces), [each.id for each in pattern.questions]


RIM = lines((0, 0), (900, 0), (900, 400), (0, 400), (0, 0))
ROW = [*RIM, *lines((300, 0), (300, 400)), *lines((700, 0), (500, 400))]


def test_areas_side_by_side_are_asked_about():
    assert read(ROW)[1] == ["piece-lines-across"]


@pytest.mark.parametrize(("answer", "areas"), [("several", [120_000] * 3), ("one", [360_000])])
def test_they_are_several_pieces_or_one_as_answered(answer, areas):
    assert read(ROW, **{"piece-lines-across": answer})[0] == areas


def test_one_outline_of_loose_lines_is_no_question():
    assert read(RIM) == ([360_000], [])


def on_layer(layer, *corners):
    return [line(layer, start, end) for start, end in pairwise(corners)]


NEIGHBOUR = on_layer("part 2", (500, -100), (900, -100), (900, 400), (500, 400), (500, -100))


@pytest.mark.parametrize("closed", [True, False], ids=["by its own lines", "by a neighbour's"])
def test_a_strip_beside_a_piece_on_its_own_layer_is_asked_about_and_never_lost(closed):
    panel = on_layer("part 1", (500, 400), (0, 400), (0, 0), (500, 0))
    strip = on_layer("part 1", (40, 0), (40, -50), (500, -50), *([(500, 400)] if closed else []))
    drawing = [*panel, *strip, *NEIGHBOUR]
    assert read(drawing) == ([200_000, 223_000], ["piece-lines-across"])
    assert read(drawing, **{"piece-lines-across": "several"})[0] == [23_000, 200_000, 200_000]


def test_the_hollow_of_a_piece_that_a_neighbour_closes_is_waste():
    fork = on_layer("part 1", (500, 400), (0, 400), (0, 0), (500, 0))
    fork += on_layer("part 1", (500, 250), (100, 250), (100, 150), (500, 150))
    assert read([*fork, *NEIGHBOUR]) == ([160_000, 200_000], [])


def test_a_line_that_weaves_along_the_edge_of_another_layer_encloses_no_pieces():
    scallops = on_layer("trim", (0, 0), (150, -60), (300, 0), (450, -60), (600, 0), (750, -60), (900, 0))
    assert len(read([*RIM, *scallops])[0]) == 1
