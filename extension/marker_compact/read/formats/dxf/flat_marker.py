"""A DXF that is a marker: outlines that fill a border, or a plain export of our own."""

from dataclasses import replace

import shapely

from marker_compact.model.pattern import Bounds
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.dxf.aama import BlockPiece
from marker_compact.read.formats.dxf.drawn import loose_shapes, tidied_marks
from marker_compact.read.formats.marker_file import MarkerFile
from marker_compact.read.formats.shapes import Shape
from marker_compact.read.ink import Ink
from marker_compact.read.laid.marker import framed_marker, machine_ink

CLOTH_LAYERS = ("REMNANT", "FOLDING", "REPEAT")


def own_marker(shapes: list[Shape], material: str, spread: str, cloth: Bounds | None, conversion: Conversion) -> Ink:
    """We write each piece's labels first, and its cut line last."""
    numbered, number, before = [], 0, ""
    for shape in loose_shapes([shape for shape in shapes if shape.layer not in CLOTH_LAYERS], numbered=False):
        number += shape.layer == "LABEL" and before != "LABEL"
        numbered.append(replace(shape, piece=number, role="outline" if shape.layer == "CUT" else shape.role))
        before = shape.layer
    return machine_ink(MarkerFile("DXF", numbered, material, knife_only=True, cloth=cloth, spread=spread), conversion)


def bordered_marker(pieces: list[BlockPiece], others: list[Shape], conversion: Conversion) -> Ink | None:
    """None if the drawing is no marker."""
    layers = {shape.layer for shape in others if shape.is_stroke}
    numbered = bool(pieces) or ("1" in layers and any(shape.layer in ("4", "7") for shape in others))
    shapes = loose_shapes([shape for shape in others if not shape.text], numbered)
    shapes += [shape for shape in others if shape.text and not shape.text.startswith("#")]
    for number, piece in enumerate(pieces):
        shapes += [replace(shape, piece=number) for shape in _flat(piece)]
    materials = {piece.facts.get("material", "fabric") for piece in pieces}
    file = MarkerFile("DXF", shapes, materials.pop() if len(materials) == 1 else "fabric")
    return framed_marker(file, max(2, len(pieces)), conversion)


def _flat(piece: BlockPiece) -> list[Shape]:
    spot = shapely.get_coordinates(piece.area.representative_point())
    texts = [f"Piece Name: {piece.name}", *([f"Size: {piece.size}"] if piece.size else [])]
    marks = [replace(mark, size=0.0) if mark.text else mark for mark in tidied_marks(piece)]
    return [Shape("", piece.ring, role="outline"), *(Shape("", spot, text) for text in texts), *marks]
