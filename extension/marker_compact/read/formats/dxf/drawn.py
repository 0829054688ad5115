"""A block's piece as it will be drawn: its cut list in attributes, its marks as strokes, and a label."""

import math
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.model.pattern import Cut
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.dxf.aama import BOUNDARY, BlockPiece
from marker_compact.read.formats.dxf.materials import complete_materials, material_codes
from marker_compact.read.formats.dxf.notches import notches_of
from marker_compact.read.formats.dxf.piece_texts import Hands, PieceTexts
from marker_compact.read.formats.shapes import DrawnBlock, Shape
from marker_compact.read.formats.sheet import centred_label
from marker_compact.store.cut_lists import spell_cuts

MIRROR = np.diag([1.0, -1.0])
UNGRADED, SIZE_CATEGORY = "BASE", "Size "
"""In our own DXF: the sample size of a marker that has no one size, and the start of each piece's true size."""


def drawn_blocks(pieces: list[BlockPiece], ours: bool, conversion: Conversion) -> list[DrawnBlock]:
    """`ours` says that we exported the file: its blocks are placed pieces, and its labels no cut lists."""
    blocks, texts = [], PieceTexts(conversion, material_codes(pieces))
    complete_materials(pieces, texts.codes, conversion.questions)
    for piece in pieces:
        name = piece.facts.get("annotation", piece.name) if ours else piece.name
        size = _our_size(piece) if ours else piece.size
        settings = {"name": name} | ({"size": size} if size else {})
        count = Hands(1, int(piece.facts.get("quantity") == "1,1")) if ours else texts.count(piece)
        if isinstance(count, Hands) or "cuts" not in count:
            settings |= _materials(piece)
        if piece.marked("fold") or ours:
            settings["fold"] = "true" if piece.marked("fold") else "false"
        marks = tidied_marks(piece)
        if not ours:
            marks = [mark for mark in marks if mark.role != "label"] + _label(piece)
        drawn = DrawnBlock(settings | texts.freedoms(piece), [Shape(BOUNDARY, piece.ring, role="outline"), *marks])
        blocks += _counted(drawn, count) if isinstance(count, Hands) else [_stating(drawn, count)]
    texts.report()
    return blocks


def _our_size(piece: BlockPiece) -> str | None:
    if (category := piece.facts.get("category", "")).startswith(SIZE_CATEGORY):
        return category.removeprefix(SIZE_CATEGORY)
    return None if piece.size == UNGRADED else piece.size


def _materials(piece: BlockPiece) -> dict[str, str]:
    if len(piece.materials) > 1:
        return {"cuts": spell_cuts(map(Cut, piece.materials))}
    return {"material": piece.materials[0]} if piece.materials else {}


def _stating(block: DrawnBlock, settings: dict[str, str]) -> DrawnBlock:
    return DrawnBlock(block.settings | settings, block.shapes)


def _counted(drawn: DrawnBlock, hands: Hands) -> list[DrawnBlock]:
    right, left = hands.right, hands.left
    if left and right - left in (0, 1):
        return [_stating(drawn, {"quantity": str(right + left), "pair": "true"})]
    both = ((right, drawn), (left, _mirrored(drawn) if left else drawn))
    return [_stating(hand, {"quantity": str(count), "pair": "false"}) for count, hand in both if count]


def _mirrored(block: DrawnBlock) -> DrawnBlock:
    """Its text is not mirrored, so that the lines stay in order."""
    middle = np.array([0, block.shapes[0].points[:, 1].min() + block.shapes[0].points[:, 1].max()])
    words = [shape for shape in block.shapes if shape.text]
    shift = (words[0].points[0] + words[-1].points[0]) * (0, -1) + middle if words else middle
    moved = [s.moved(np.eye(2), shift) if s.text else s.moved(MIRROR, middle) for s in block.shapes]
    return DrawnBlock(block.settings, moved)


def tidied_marks(piece: BlockPiece) -> list[Shape]:
    others = [_grain(mark, piece) if mark.role == "grain" else mark for mark in piece.marks if mark.role != "notch"]
    return [*others, *notches_of(piece)]


def _grain(line: Shape, piece: BlockPiece) -> Shape:
    """Kept within the piece: CLO draws it equally long on every piece, and it would cross neighbours on the marker."""
    tail, head = line.points[[0, -1]]
    inside = shapely.get_parts(piece.area.intersection(shapely.linestrings([tail, head])))
    longest = max(inside, key=lambda part: part.length, default=shapely.Point())
    if len(line.points) > 2 or not 1 < longest.length < math.dist(tail, head) - 1:
        return line
    ends = shapely.get_coordinates(longest)[[0, -1]]
    ends = ends[np.argsort(ends @ (head - tail))]
    return replace(line, points=ends + 0.1 * (ends[::-1] - ends))


def _label(piece: BlockPiece) -> list[Shape]:
    """Its name and notes, where there is most room. In the file they lie on each other, at any height."""
    facts = piece.facts
    lines = [piece.name, facts.get("category"), piece.size and f"Size {piece.size}", facts.get("annotation")]
    if "quantity" not in facts:  # Else they are notes on sewing, whose words must not choose the material.
        lines += piece.every("annotation")
    lines += [mark.text for mark in piece.marked("label")]
    return centred_label(list(dict.fromkeys(line for line in lines if line)), piece.area)
