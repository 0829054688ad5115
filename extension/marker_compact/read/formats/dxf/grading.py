"""The sizes of a graded pattern: which pieces are one, and what all take from the sample size."""

import re
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.model.message import Message, Setting
from marker_compact.model.pattern import Notice
from marker_compact.read.cad.marker import lay_out
from marker_compact.read.cad.marker_file import MarkerFile
from marker_compact.read.cad.piece import LaidOutline
from marker_compact.read.formats.dxf.aama import BOUNDARY, BlockPiece, facts_of, system_text
from marker_compact.read.formats.shapes import Shape
from marker_compact.read.grouping import grouped
from marker_compact.svg.transforms import Points
from marker_core.errors import name_list

SHARED_FACTS = ("quantity", "material", "annotation", "category", "rotation", "flip", "tilt")
ANOTHER = Message(" Choose another with ", Setting("size"), ".")

_SAMPLE = re.compile(r"(?:sample|base) size", re.IGNORECASE)


def name_families(pieces: list[BlockPiece]) -> None:
    """Give the sizes of one piece one name, and different pieces different names.

    Some programs put the size in the name, and some leave most pieces nameless, or named alike.
    """
    if len({piece.size for piece in pieces} - {None}) < 2:
        return
    for stem, namesakes in grouped(pieces, lambda piece: _without_size(piece.name, piece.size or "")).items():
        # "Front L" in size L alone is not known to hold its size.
        if len({piece.size for piece in namesakes}) > 1:
            for piece in namesakes:
                piece.name = stem or "Piece"
    for name, namesakes in grouped(pieces, lambda piece: piece.name).items():
        by_size = grouped(namesakes, lambda piece: piece.size)
        if len(by_size) > 1 and max(map(len, by_size.values())) > 1:
            categories = all(map(_have_own_categories, by_size.values()))
            for own in by_size.values():
                for rank, piece in enumerate(own, 1):
                    piece.name = f"{name} {piece.facts['category'] if categories else rank}"


def _have_own_categories(pieces: list[BlockPiece]) -> bool:
    return len({piece.facts.get("category") for piece in pieces} - {None}) == len(pieces)


def _without_size(name: str, size: str) -> str:
    return re.sub(rf"[\s._-]+{re.escape(size)}$", "", name, flags=re.IGNORECASE).rstrip(" ._-") if size else name


def sample_size(pieces: list[BlockPiece], stated: str | None, warnings: list[Notice]) -> str | None:
    """The size to cut by default. None if no piece comes in two sizes: then every block is wanted."""
    families = [
        family
        for family in grouped(pieces, lambda piece: piece.name).values()
        if len({piece.size for piece in family} - {None}) > 1
    ]
    if not families:
        return None
    sizes = list(dict.fromkeys(piece.size for piece in pieces if piece.size))
    sample = next((size for size in sizes if size.casefold() == (stated or "").casefold()), None)
    if sample is None:
        detailed = [piece.size for piece in families[0] if piece.size and "quantity" in piece.facts]
        sample = detailed[0] if len(detailed) == 1 else sizes[(len(sizes) - 1) // 2]
        text = Message(f"The DXF names no sample size that it has, so {sample} stands for it.", ANOTHER)
        warnings.append(Notice(text))
    if lacking := [family[0].name for family in families if all(piece.size != sample for piece in family)]:
        text = Message(f"The DXF has no size {sample} of {name_list(lacking)}.", ANOTHER)
        warnings.append(Notice(text, doubt="size-missing"))
    return sample


def complete_sizes(pieces: list[BlockPiece], sample: str, warnings: list[Notice]) -> None:
    """Give each size what the file says only of the sample size, as Gerber does of quantity, fabric and marks."""
    unmarked = []
    for name, family in grouped(pieces, lambda piece: piece.name).items():
        if len(family) == 1:
            family[0].facts.pop("size", None)  # An ungraded piece, such as a pocket, serves every size.
        base = next((piece for piece in family if piece.size == sample), family[0])
        for piece in family:
            piece.repeats = {key: each for key, each in base.repeats.items() if key not in piece.facts} | piece.repeats
            piece.facts = {key: base.facts[key] for key in SHARED_FACTS if key in base.facts} | piece.facts
            for role in ("grain", "fold", "notch", "drill", "hole", "match"):
                if (marks := base.marked(role)) and not piece.marked(role):
                    if role == "grain":
                        shift = piece.ring.mean(axis=0) - base.ring.mean(axis=0)
                        piece.marks += [replace(mark, points=mark.points + shift) for mark in marks]
                    elif role in ("fold", "notch") and len(piece.chain) == len(base.chain):
                        piece.marks += [_graded(mark, base, piece) for mark in marks]
                    else:
                        unmarked.append(name)
    if unmarked:
        text = (
            f"{name_list(unmarked)}: some notches, drill holes, cut-outs, mirror lines or match points are in size "
            f"{sample} only, and their places in the other sizes cannot be told. Export all sizes in full to cut those."
        )
        warnings.append(Notice(text, doubt="size-marks"))


def _graded(mark: Shape, base: BlockPiece, piece: BlockPiece) -> Shape:
    """A notch moves as the nearest point of the cut line does, and a mirror line as each of its ends."""
    anchors = mark.points if mark.role == "fold" else mark.points[:1]
    return replace(mark, points=mark.points + np.array([_growth(point, base, piece) for point in anchors]))


def _growth(point: Points, base: BlockPiece, piece: BlockPiece) -> Points:
    spot = shapely.Point(point)
    nearest = int(np.argmin(shapely.distance(base.stretches, spot)))
    ours, theirs = base.chain[nearest], piece.chain[nearest]
    along = base.stretches[nearest].project(spot)
    our_steps, their_steps = (np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum()) for line in (ours, theirs))
    if len(ours) == len(theirs):  # Graded point for point.
        there = np.interp(along, our_steps, their_steps)
    else:
        there = along * their_steps[-1] / (our_steps[-1] or 1)
    before = [np.interp(along, our_steps, axis) for axis in ours.T]
    return np.array([np.interp(there, their_steps, axis) for axis in theirs.T]) - before


def pieces_on_size_layers(shapes: list[Shape]) -> tuple[list[BlockPiece], list[Shape], str | None]:
    """Of a DXF with no blocks and a size on each layer, as Optitex writes it. Its layer numbers have no AAMA meaning.

    Gives the pieces, the shapes that are left, and the size that is marked as the sample.
    """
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
