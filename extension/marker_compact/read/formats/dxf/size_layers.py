"""A DXF with no blocks and a size on each layer, as Optitex writes it. Its layer numbers have no AAMA meaning."""

import re
from dataclasses import replace

import shapely

from marker_compact.read.cad.marker import lay_out
from marker_compact.read.cad.marker_file import MarkerFile
from marker_compact.read.cad.piece import LaidOutline
from marker_compact.read.formats.dxf.aama import BOUNDARY, BlockPiece, facts_of, system_text
from marker_compact.read.formats.shapes import Shape
from marker_compact.read.grouping import grouped

_SAMPLE = re.compile(r"(?:sample|base) size", re.IGNORECASE)


def pieces_on_size_layers(shapes: list[Shape]) -> tuple[list[BlockPiece], list[Shape], str | None]:
    """The pieces, the shapes that are left, and the size that is marked as the sample."""
    layers = grouped(shapes, lambda shape: shape.layer)
    sizes = {layer: size for layer, own in layers.items() if (size := _only_size(own))}
    if len(set(sizes.values())) < 2:
        return [], shapes, None
    pieces: list[BlockPiece] = []
    rest = [shape for shape in shapes if shape.layer not in sizes]
    for layer, size in sizes.items():
        drawn = [shape for shape in layers[layer] if not shape.is_dot]
        layout = lay_out(MarkerFile("DXF", drawn), framed=False)
        rest += _give_texts_beside(layout.pieces, layout.rest)
        pieces += [_piece(laid, size, number) for number, laid in enumerate(layout.pieces, 1)]
    marked = (size for layer, size in sizes.items() if any(_SAMPLE.fullmatch(s.text or "") for s in layers[layer]))
    return pieces, rest, next(marked, None)


def _give_texts_beside(pieces: list[LaidOutline], rest: list[Shape]) -> list[Shape]:
    """The texts of a narrow piece stand beside it. They go to the nearest piece with no name; returns what is left."""
    nameless = [piece for piece in pieces if "name" not in facts_of(_as_system_text(piece.texts))]
    if not nameless or "name" not in facts_of(_as_system_text(rest)):
        return rest
    tree, left = shapely.STRtree([piece.outline.area for piece in nameless]), []
    for shape in rest:
        if shape.text and (system_text(replace(shape, layer=BOUNDARY)) or _SAMPLE.fullmatch(shape.text)):
            nameless[int(tree.nearest(shapely.Point(shape.points[0])))].texts.append(shape)
        else:
            left.append(shape)
    return left


def _as_system_text(shapes: list[Shape]) -> list[Shape]:
    return [replace(shape, layer=BOUNDARY) for shape in shapes if shape.text]


def _only_size(shapes: list[Shape]) -> str | None:
    sizes = {fact[1] for text in _as_system_text(shapes) if (fact := system_text(text)) and fact[0] == "size"}
    return sizes.pop() if len(sizes) == 1 and any(shape.is_stroke for shape in shapes) else None


def _piece(laid: LaidOutline, size: str, number: int) -> BlockPiece:
    texts = [text for text in _as_system_text(laid.texts) if not _SAMPLE.fullmatch(text.text or "")]
    facts = facts_of(texts) | {"size": size}
    labels = [replace(text, role="label") for text in texts if not system_text(text)]
    marks = list(laid.marks)
    straight = [mark for mark in marks if mark.role == "line" and len(mark.points) == 2]
    if laid.grain is not None:
        marks.append(Shape("", laid.grain, role="grain"))
    elif straight:
        longest = max(straight, key=lambda mark: mark.extent)
        marks[marks.index(longest)] = replace(longest, role="grain")
    name = facts.get("name") or (labels[0].text if labels else None) or f"Piece {number}"
    return BlockPiece(name, [laid.outline.points], [*marks, *labels], facts)
