"""Small marker files, spelled as factories' systems spell them, and a way to read them."""

import shapely

from marker_compact.read import read_pattern
from marker_compact.settings.options import Options

WIDTH = 600
FRONT = [(0, 0), (400, 0), (400, 100), (0, 300)]
BACK = [(0, 300), (400, 100), (400, 600), (0, 600)]
TAB = [(400, 0), (500, 0), (400, 200)]
AREAS = [10_000, 80_000, 160_000]
FRAME = [(0, 0), (500, 0), (500, WIDTH), (0, WIDTH)]


def read(source, **options):
    return read_pattern(source.encode() if isinstance(source, str) else source, Options(**options))


def said(pattern):
    return " ".join(str(each.text) for each in (*pattern.warnings, *pattern.questions))


def areas(pattern):
    return sorted(round(piece.outline.area) for piece in pattern.pieces)


def named(pattern, name):
    return next(piece for piece in pattern.pieces if piece.name == name)


def marks(piece, role):
    return [mark for mark in piece.markings if mark.role == role]


def on_bolt(pattern, geometry):
    """From the bolt's lower left corner, with y up."""
    left, _, _, bottom = pattern.bolts[0].bounds
    return shapely.transform(geometry, lambda points: (points - (left, bottom)) * (1, -1))


def ring(points):
    return [*points, points[0]]


def stroke(points):
    first, *rest = (f"{round(40 * x)},{round(40 * y)}" for x, y in points)
    return f"PU{first};" + "".join(f"PD{point};" for point in rest)


def label(x, y, *lines):
    return "".join(f"{stroke([(x, y - 8 * row)])}LB{line}\x03;" for row, line in enumerate(lines))


def arrow(tail, head):
    (x, y), back = head, 4 if head[0] < tail[0] else -4
    return stroke([tail, head]) + stroke([(x + back, y + 3), head]) + stroke([(x + back, y - 3), head])


def plot(*more, front=FRONT, frame=None):
    """Three pieces that touch, in a frame, under a header."""
    header = label(0, 603, "Name:TEST,Width:60cm,Length:0.5m,Efficiency:83,33")
    words = [(100, 90, "FRONT"), (100, 450, "BACK"), (410, 60, "TAB")]
    labels = "".join(label(x, y, "STYLE 7", name, "38", "A") for x, y, name in words)
    border = stroke(ring(FRAME)) if frame is None else frame
    outlines = "".join(stroke(ring(points)) for points in (front, BACK, TAB))
    return f"IN;SP1;{arrow((300, 40), (100, 40))}{header}{labels}{border}{outlines}{''.join(more)}PU;"


def moves(points, unit=0.1):
    return "".join(f"X{round(x / unit)}Y{round(y / unit)}*" for x, y in points)


def cut(points, unit=0.1):
    return f"{moves(points[:1], unit)}M14*{moves(points[1:], unit)}M15*"


def gemini(*more, front=FRONT):
    """In tenths of a millimetre, with the label after its place."""
    pieces = (("FRONT", front, (100, 90)), ("BACK", BACK, (100, 450)), ("TAB", TAB, (410, 60)))
    blocks = "".join(
        f"N{number}*D2*M15*{moves([at])[:-1]}M31*S:XL-A M:STYLE 7 N:{name}*D2*M15*{cut(ring(points))}"
        for number, (name, points, at) in enumerate(pieces, 1)
    )
    return f"H1*G71*M70*D2*M15*M20*TEST-1*M15*{blocks}{''.join(more)}M15*M0*"


def gerber():
    """In hundredths of an inch: a square of 10 inches with a slit of 0.2, and a drill hole."""
    words = "".join(f"M31*X500Y500*{line}*" for line in ("36", "B", "POCKET X2"))
    outline = "X0Y0*M14*X400Y0*M19*X400Y20*M15*X400Y0*M14*X1000Y0*X1000Y1000*X0Y1000*X0Y0*M15*"
    return f"H1*M70*M15*N1*D2*M15*M26*{words}X300Y300*M43*{outline}QX1000Y0*M00*"
