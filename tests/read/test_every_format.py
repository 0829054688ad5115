"""The same lines are the same pieces, and raise the same questions, whichever format holds them."""

import math

import pytest

from marker_core import MarkerError
from read.printing import writers
from read.printing.judge import listed, read
from read.printing.pieces import double_arrow
from read.printing.shapes import DASHED, Line, Page, box, move, moved, paragraph, path, ring

WRITERS = {"pdf": writers.pdf, "dxf": writers.dxf, "plt": writers.plot}
PAPER = (900, 700)
CORNERS = [(50, 150), (150, 50), (300, 90), (330, 550), (50, 550)]
FRONT = ring(*CORNERS)
BACK = ring((450, 80), (500, 80, 540, 70, 550, 50), (700, 90), (680, 200, 700, 400, 740, 550), (450, 550))


def marks(x, name, cuts):
    return [*moved(double_arrow(200, ""), move(x, 220, 90)), *paragraph(x + 25, 300, [name, cuts], 10)]


def with_back(*front):
    return [*front, *marks(110, "Front", "Cut 2"), BACK, *marks(510, "Back", "Cut 1")]


def gap_of(width):
    return with_back(path((200, 550), CORNERS[-1], *CORNERS[:-1], (200 + width, 550)))


def overshot(edge, by=1.5):
    step = (edge[1] - edge[0]) * by / math.dist(*edge)
    return path(edge[0] - step, edge[1] + step)


def seam(**more):
    return ring((60, 154), (153, 61), (290, 98), (319, 540), (60, 540), **more)


def notches():
    return [path((50, 300), (56, 300)), path((200, 553), (200, 545)), path((247, 550), (250, 545), (253, 550))]


def touching(*neighbour):
    return [box(50, 50, 300, 500), *marks(110, "Front", "Cut 2"), *neighbour, *marks(410, "Back", "Cut 1")]


DRAWINGS = {
    "closed outlines": with_back(FRONT),
    "fragments": with_back(*(Line((FRONT.edges[at][:: (-1) ** at],)) for at in (3, 0, 2, 4, 1))),
    "a gap of 1 mm": gap_of(1),
    "a gap of 7 mm": gap_of(7),
    "a gap of 30 mm": gap_of(30),
    "overshoots": with_back(*map(overshot, FRONT.edges)),
    "a solid seam line": with_back(FRONT, seam()),
    "a dashed seam line": with_back(FRONT, seam(pen=DASHED)),
    "pieces that touch": touching(box(350, 50, 250, 500)),
    "pieces that touch at a corner": touching(ring((350, 300), (400, 50), (650, 50), (650, 550), (400, 550))),
    "a frame": [box(20, 20, 860, 660), *with_back(FRONT)],
    "notches": with_back(FRONT, *notches()),
    "a test square": [*with_back(FRONT), box(780, 60, 50, 50), *paragraph(785, 80, ["Test square", "5 x 5 cm"])],
    "two materials": [FRONT, *marks(110, "Front", "Cut 2 fabric, 1 lining")],
    "a doubtful cut list": [FRONT, *marks(110, "Front", "Cut 2 or 4")],
    "a fold": [FRONT, *marks(110, "Front", "Cut 1 on fold"), *paragraph(57, 420, ["Place on fold"], turn=270)],
    "a label over two lines": [FRONT, *marks(110, "Front lining", "Cut 2")],
    "a piece with no label": [FRONT, *marks(110, "Front", "Cut 2"), BACK],
}


def reading(items, suffix, write):
    try:
        pattern = read(write([Page(PAPER, items)]), suffix)
    except MarkerError:
        return "refused"
    pieces = sorted(pattern.pieces, key=lambda piece: piece.outline.area)
    return {
        "areas": [piece.outline.area for piece in pieces],
        "names": [piece.name for piece in pieces],
        "cuts": [listed(piece.cuts) for piece in pieces],
        "notches": [sum(mark.role == "notch" for mark in piece.markings) for piece in pieces],
        "has grain": [piece.grain is not None for piece in pieces],
        "folds": [len(piece.folds) for piece in pieces],
        "questions": sorted((question.id, question.taken) for question in pattern.questions),
    }


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize("name", DRAWINGS)
def test_lines_are_read_as_they_are_in_an_svg(name, suffix):
    in_svg = reading(DRAWINGS[name], "svg", writers.svg)
    assert in_svg["areas"]
    assert reading(DRAWINGS[name], suffix, WRITERS[suffix]) == in_svg | {"areas": pytest.approx(in_svg["areas"], 1e-3)}
