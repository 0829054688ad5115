"""The annotations that viewers draw, and that may be part of a pattern: a label or a line that was added later."""

from typing import Any, NamedTuple

import pikepdf

from marker_compact.read.formats.pdf.document import entry, items, name, numbers
from marker_compact.read.formats.pdf.paths import Matrix, rectangle
from marker_compact.read.formats.pdf.text import helvetica
from marker_compact.read.pages import boxes

DRAWN = ("FreeText", "Ink", "Line", "Square", "Circle", "Polygon", "PolyLine", "Stamp", "Watermark", "Widget")
"""Links, sticky notes and highlights are about the page, and no part of it."""
UNSEEN = 2 | 32
"""The flags Hidden and NoView."""
USUAL_SIZE = 12.0
FIRST_CODE = 33
LEADING = 1.2
KAPPA = 0.5523
"""How far from its ends the handles of a quarter circle stand, in radii."""
_CLOSED = ("Square", "Circle", "Polygon")
_COLOUR_OPERATORS = {1: "g", 3: "rg", 4: "k"}


class Annotation(NamedTuple):
    source: Any
    look: pikepdf.Stream
    matrix: Matrix
    """That fits its look into its place on the page."""


def annotations_of(page: Any, document: pikepdf.Pdf) -> list[Annotation]:
    """Viewers pass over one that is broken."""
    found = []
    for source in items(entry(page, "Annots")):
        try:
            if name(entry(source, "Subtype")) in DRAWN and not int(entry(source, "F") or 0) & UNSEEN:
                found += _fitted(source, document)
        except (ArithmeticError, LookupError, TypeError, ValueError):
            continue
    return found


def _fitted(source: Any, document: pikepdf.Pdf) -> list[Annotation]:
    place = upright(numbers(entry(source, "Rect")))
    look = entry(source, "AP", "N")
    if look is None:
        look = _default_look(source, place, document)
    elif not isinstance(look, pikepdf.Stream):
        look = entry(look, name(entry(source, "AS")) or "Off")
    if not isinstance(look, pikepdf.Stream):
        return []
    own = Matrix(*numbers(entry(look, "Matrix")))
    box = boxes.moved(rectangle(upright(numbers(entry(look, "BBox"))), own.linear).bounds, own.e, own.f)
    across, up = (there / here for there, here in zip(boxes.size(place), boxes.size(box), strict=True))
    return [Annotation(source, look, Matrix(across, 0, 0, up, place[0] - across * box[0], place[1] - up * box[1]))]


def upright(corners: list[float]) -> boxes.Box:
    x, y, other_x, other_y = corners[:4]
    return min(x, other_x), min(y, other_y), max(x, other_x), max(y, other_y)


def _default_look(source: Any, place: boxes.Box, document: pikepdf.Pdf) -> pikepdf.Stream:
    """As viewers draw one that brings no look of its own."""
    look = document.make_stream(b"", BBox=list(place))
    kind = name(entry(source, "Subtype"))
    if kind in ("FreeText", "Widget"):
        _write_words(look, source, entry(source, "Contents" if kind == "FreeText" else "V"), place)
    elif entry(source, "CA") != 0:
        look.write(_shape(source, kind, place).encode())
    return look


def _write_words(look: pikepdf.Stream, source: Any, words: Any, place: boxes.Box) -> None:
    lines = str(words).splitlines() if isinstance(words, pikepdf.String) else []
    letters = sorted(set("".join(lines)))[: 256 - FIRST_CODE]
    names = [pikepdf.Name(f"/uni{ord(letter):04X}") for letter in letters]
    look.Resources = pikepdf.Dictionary(Font={"/F": helvetica(Encoding={"/Differences": [FIRST_CODE, *names]})})
    style = str(entry(source, "DA") or "").split()
    size = (float(style[style.index("Tf") - 1]) if "Tf" in style else 0) or USUAL_SIZE
    codes = {letter: f"{code:02x}" for code, letter in enumerate(letters, FIRST_CODE)}
    shown = " T* ".join(f"<{''.join(codes.get(letter, '') for letter in line)}> Tj" for line in lines)
    look.write(f"BT /F {size:f} Tf {size * LEADING:f} TL {place[0]:f} {place[3] - size:f} Td {shown} ET".encode())


def _shape(source: Any, kind: str, place: boxes.Box) -> str:
    widths = [*numbers(entry(source, "BS", "W")), *map(float, items(entry(source, "Border"))[2:3]), 1.0]
    dashes = (numbers(entry(source, "BS", "D")) or [3.0]) if name(entry(source, "BS", "S")) == "D" else []
    stroke = [0.0] if entry(source, "C") is None else numbers(entry(source, "C"))
    fill = numbers(entry(source, "IC")) if kind in _CLOSED else []
    pen = f"{_spelt(stroke)} {_COLOUR_OPERATORS[len(stroke)].upper()} " if widths[0] and stroke else ""
    paint = ("B" if pen else "f") if fill else ("S" if pen else "n")
    if fill:
        pen += f"{_spelt(fill)} {_COLOUR_OPERATORS[len(fill)]}"
    left, bottom, right, top = boxes.grown(place, -widths[0] / 2)
    if kind == "Square":
        path = f"{_spelt([left, bottom, right - left, top - bottom])} re"
    elif kind == "Circle":
        corners = [1, 1 + KAPPA * 1j, KAPPA + 1j]
        ring = [corner * 1j**quarter for quarter in range(4) for corner in corners] + [1]
        xs = [left + (right - left) * (1 + each.real) / 2 for each in ring]
        ys = [bottom + (top - bottom) * (1 + each.imag) / 2 for each in ring]
        points = [_spelt([x, y]) for x, y in zip(xs, ys, strict=True)]
        path = f"{points[0]} m " + " ".join(" ".join(points[at : at + 3]) + " c" for at in range(1, len(points), 3))
    else:
        path = ""
        for line in map(numbers, [*items(entry(source, "InkList")), entry(source, "Vertices"), entry(source, "L")]):
            for at in range(0, len(line) - 1, 2):
                path += f" {_spelt(line[at : at + 2])} {'l' if at else 'm'}"
    return f"{pen} {widths[0]:f} w [{_spelt(dashes)}] 0 d {path} {'h' * (kind in _CLOSED)} {paint}"


def _spelt(values: list[float]) -> str:
    return " ".join(f"{each:f}" for each in values)
