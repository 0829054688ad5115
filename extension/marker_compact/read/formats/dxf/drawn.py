"""A DXF's blocks and loose lines as they will be drawn: cut lists as attributes, and marks with their roles."""

import math
import re
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.model.pattern import Cut
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.dxf.aama import (
    BOUNDARY,
    GRADING_LAYERS,
    JOIN,
    NOTCH_KINDS,
    ROLES,
    BlockPiece,
    system_text,
    with_true_curves,
)
from marker_compact.read.formats.dxf.inserts import VALIDATES
from marker_compact.read.formats.dxf.piece_texts import Hands, PieceTexts, complete_materials, material_codes, words_of
from marker_compact.read.formats.shapes import DrawnBlock, Shape
from marker_compact.read.formats.sheet import centred_label
from marker_compact.read.tolerances import SLIT_MM, WIDEST_ALLOWANCE_MM
from marker_compact.store.cut_lists import spell_cuts
from marker_compact.svg.transforms import Points

MIRROR = np.diag([1.0, -1.0])
UNGRADED, SIZE_CATEGORY = "BASE", "Size "
"""In our own DXF: the sample size of a marker that has no one size, and the start of each piece's true size."""

USUAL_DEPTH = 4.0
DEPTHS = (1.99, 30.0)
"""Millimetres. A shallower notch cannot be seen in cloth: such a depth is meant in another unit, or not at all."""
EVERY_WAY = np.radians(np.arange(0, 360, 2.0))
ON_CUT_LINE = 1.0
ASIDE = 0.5
"""A notch on the seam line may lie so far aside from its twin on the cut line, as a share of the allowance."""

_NAME_KEY = re.compile(r"^(piece|part)[ _]?name\s*:\s*(?=\S)", re.IGNORECASE)
LAYER_WORDS = {
    "hole": r"CUT.?OUTS?",
    "notch": r"NOTCH(ES)?",
    "drill": r"DRILLS?(.?HOLES?)?",
    "grain": r"GRAIN(.?LINES?)?",
    "fold": r"FOLD(.?LINES?)?",
    "seam": r"(SEAM|SEW|STITCH)(.?LINES?)?",
    "line": r"PEN",
}


def drawn_blocks(pieces: list[BlockPiece], ours: bool, style: str, conversion: Conversion) -> list[DrawnBlock]:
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
            settings |= words_of(piece, style)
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


def notches_of(piece: BlockPiece) -> list[Shape]:
    marks = piece.marked("notch")
    if not marks:
        return []
    edge = piece.area.boundary
    shapely.prepare([edge, piece.area])
    notches = [
        _from_dot(mark, piece, edge) if mark.is_dot else replace(mark, settings=_notch_kind(mark.layer))
        for mark in marks
    ]
    return _once_each(notches, edge)


def _once_each(notches: list[Shape], edge: shapely.Geometry) -> list[Shape]:
    """A notch may be given twice at one place, or on both the cut line and the seam line."""
    notches = list({tuple(notch.points.round(1).flat): notch for notch in notches}.values())
    lines = np.array([shapely.linestrings(notch.points) for notch in notches], object)
    on_edge = shapely.dwithin(edge, lines, ON_CUT_LINE)
    feet = shapely.points([notch.points[0] for notch in notches])
    outer = shapely.STRtree(feet[on_edge])
    kept = []
    for notch, foot, is_outer in zip(notches, feet, on_edge, strict=True):
        allowance = 0.0 if is_outer else edge.distance(foot)
        reach = math.hypot(allowance, ASIDE * allowance) + JOIN
        if is_outer or allowance > WIDEST_ALLOWANCE_MM or not len(outer.query(foot, "dwithin", reach)):
            kept.append(notch)
    return kept


def _notch_kind(layer: str, width: float = 0.0) -> tuple[tuple[str, str], ...]:
    """As our attributes. A slit needs none."""
    kind = NOTCH_KINDS.get(layer, "slit")
    if width:
        return ("notch", "v" if kind == "slit" else kind), ("notch-width", f"{width:.2f}")
    return () if kind == "slit" else (("notch", kind),)


def _from_dot(dot: Shape, piece: BlockPiece, edge: shapely.Geometry) -> Shape:
    """Programs differ on which way a notch's angle points, or omit it."""
    at = dot.points[0]
    depth = dot.size if DEPTHS[0] <= dot.size <= DEPTHS[1] else USUAL_DEPTH
    width = dot.width if SLIT_MM < dot.width <= DEPTHS[1] else 0.0
    settings = _notch_kind(dot.layer, width)
    if (way := _along_mirror_line(at, piece)) is not None:
        return Shape("notch", np.array([at, at + depth * way]), role="notch", settings=settings)
    reach = edge.distance(shapely.Point(at)) + 3 * depth
    near = shapely.clip_by_rect(edge, *(at - reach), *(at + reach))

    def deepest(angles: Points) -> tuple[Points, float]:
        """The tip that lies farthest within the piece, and how far."""
        tips = at + depth * np.column_stack([np.cos(angles), np.sin(angles)])
        is_inside = shapely.contains_xy(piece.area, *tips.T)
        if not is_inside.any():
            return tips[shapely.distance(shapely.points(tips), near).argmin()], 0.0
        room = shapely.distance(shapely.points(tips[is_inside]), near)
        return tips[is_inside][room.argmax()], room.max()

    tip, room = deepest(np.array([dot.angle, dot.angle + math.pi])) if dot.angle is not None else (at, 0.0)
    if room <= depth / 4:
        tip, _ = deepest(EVERY_WAY)
    return Shape("notch", np.array([at, tip]), role="notch", settings=settings)


def _along_mirror_line(at: Points, piece: BlockPiece) -> Points | None:
    """A notch at an end of the mirror line is one slit along that line, once the piece is unfolded."""
    for line in piece.marked("fold"):
        for end, other in (line.points[[0, -1]], line.points[[-1, 0]]):
            if math.dist(at, end) <= JOIN < math.dist(end, other):
                return (other - end) / math.dist(end, other)
    return None


def loose_shapes(shapes: list[Shape], numbered: bool) -> list[Shape]:
    """`numbered` says that the file has AAMA's system text, so that numbered layers have AAMA's meanings."""
    kept = []
    roles = {layer: _role(layer, numbered) for layer in {shape.layer for shape in shapes}}
    for shape in with_true_curves(shapes) if numbered else shapes:
        role = roles[shape.layer]
        if numbered and (shape.layer in GRADING_LAYERS or shape.layer in VALIDATES):
            continue
        if numbered and (fact := system_text(shape)):
            if fact[0] in ("name", "annotation") and fact[1]:
                kept.append(replace(shape, text=fact[1]))
            elif fact[0] == "quantity":
                kept.append(replace(shape, text=f"Cut {sum(map(int, re.findall('[0-9]{1,6}', fact[1]))) or 1}"))
        elif shape.text is not None:
            if not (numbered and shape.text.startswith("#")):
                kept.append(replace(shape, text=_NAME_KEY.sub("", shape.text)))
        elif shape.is_stroke or role in ("notch", "drill"):
            kept.append(replace(shape, role=role, settings=_notch_kind(shape.layer) if numbered else ()))
    return kept


def _role(layer: str, numbered: bool) -> str | None:
    if numbered and layer.isdigit():
        return ROLES.get(layer, "line" if layer in ("8", "9", "10") else None)
    return next((role for role, words in LAYER_WORDS.items() if re.fullmatch(words, layer, re.IGNORECASE)), None)
