"""A DXF that is a marker: outlines that fill a border, or a plain export of our own."""

from dataclasses import replace

import numpy as np
import shapely

from marker_compact.read.cad.frame import STICKS_OUT, Bounds, find_frame, is_header
from marker_compact.read.cad.marker import draw_layout, lay_out, marker_ink
from marker_compact.read.cad.marker_file import MarkerFile
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.dxf.aama import BlockPiece
from marker_compact.read.formats.dxf.drawn import loose_shapes, tidied_marks
from marker_compact.read.formats.shapes import Shape
from marker_compact.read.ink import Ink

FULL = 0.4
"""A marker's pieces fill at least this share of its border. They also reach it, which those on a sheet do not."""
SIDES_REACHED = 2


def own_marker(shapes: list[Shape], material: str, spread: str, cloth: Bounds | None, conversion: Conversion) -> Ink:
    """We write each piece's labels first, and its cut line last."""
    numbered, number, before = [], 0, ""
    for shape in loose_shapes([shape for shape in shapes if shape.layer != "REMNANT"], numbered=False):
        number += shape.layer == "LABEL" and before != "LABEL"
        numbered.append(replace(shape, piece=number, role="outline" if shape.layer == "CUT" else shape.role))
        before = shape.layer
    return marker_ink(MarkerFile("DXF", numbered, material, knife_only=True, cloth=cloth, spread=spread), conversion)


def bordered_marker(pieces: list[BlockPiece], others: list[Shape], conversion: Conversion) -> Ink | None:
    """None if the drawing is no marker."""
    layers = {shape.layer for shape in others if shape.is_stroke}
    numbered = bool(pieces) or ("1" in layers and any(shape.layer in ("4", "7") for shape in others))
    shapes = loose_shapes([shape for shape in others if not shape.text], numbered)
    shapes += [shape for shape in others if shape.text and not shape.text.startswith("#")]
    for number, piece in enumerate(pieces):
        shapes += [replace(shape, piece=number) for shape in _flat(piece)]
    if not find_frame([shape for shape in shapes if shape.is_stroke and shape.role in (None, "outline")]):
        return None
    materials = {piece.facts.get("material", "fabric") for piece in pieces}
    file = MarkerFile("DXF", shapes, materials.pop() if len(materials) == 1 else "fabric")
    layout = lay_out(file)
    if layout.cloth is None or len(layout.pieces) < max(2, len(pieces)):
        return None
    areas = [piece.outline.area for piece in layout.pieces]
    reached = np.count_nonzero(np.abs(shapely.total_bounds(areas) - layout.cloth) <= STICKS_OUT)
    full = sum(area.area for area in areas) >= FULL * shapely.box(*layout.cloth).area
    has_header = is_header([shape.text for shape in layout.rest if shape.text])
    return draw_layout(file, layout, conversion) if has_header or (full and reached >= SIDES_REACHED) else None


def _flat(piece: BlockPiece) -> list[Shape]:
    spot = shapely.get_coordinates(piece.area.representative_point())
    texts = [f"Piece Name: {piece.name}", *([f"Size: {piece.size}"] if piece.size else [])]
    marks = [replace(mark, size=0.0) if mark.text else mark for mark in tidied_marks(piece)]
    return [Shape("", piece.ring, role="outline"), *(Shape("", spot, text) for text in texts), *marks]
