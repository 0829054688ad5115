"""The sizes of a graded pattern: which pieces are one, and what all take from the sample size."""

import re
from dataclasses import dataclass, replace

import numpy as np
import shapely

from marker_compact.model.message import Message, Setting
from marker_compact.model.pattern import Notice
from marker_compact.read.formats.dxf.aama import BOUNDARY, JOIN, BlockPiece, facts_of, system_text
from marker_compact.read.formats.shapes import Shape
from marker_compact.read.grouping import grouped
from marker_compact.read.laid.pieces import MarkerPiece, find_pieces
from marker_compact.svg.transforms import Points
from marker_core.errors import name_list

SHARED_FACTS = ("quantity", "material", "annotation", "category", "rotation", "flip", "tilt")
INNER_MARKS = ("drill", "hole", "match")
SHARED_MARKS = ("grain", "fold", "notch", *INNER_MARKS)
MOST_ASTRAY = 0.1
"""Of a piece's length: how far grading moves a point of its cut line from where stretching would put it."""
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


@dataclass(frozen=True)
class Growth:
    """How a cut line moves to other sizes, and with it what lies on it or in it. Moves are points × sizes × 2."""

    ring: Points
    moves: Points

    def on_edge(self, points: Points) -> Points:
        """As the nearest point of the cut line moves."""
        stops = shapely.line_locate_point(shapely.linestrings(self.ring), shapely.points(points))
        return interpolated(stops, steps_along(self.ring), self.moves)

    def within(self, points: Points) -> Points:
        """All alike, as their middle moves. Mean value coordinates keep that in its place in a stretched piece."""
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        if shapely.linestrings(self.ring).dwithin(shapely.Point(middle), JOIN):
            return np.repeat(self.on_edge(middle[None]), len(points), axis=0)
        spokes = (self.ring - middle) @ np.array([1, 1j])
        half_turns = np.tan(np.angle(spokes[1:] / spokes[:-1]) / 2)
        weights = (np.append(half_turns, 0) + np.append(0, half_turns)) / np.abs(spokes)
        move = np.tensordot(weights / (weights.sum() or 1), self.moves, 1)
        return np.repeat(move[None], len(points), axis=0)


def steps_along(line: Points) -> Points:
    """How far each point is from the first."""
    return np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())


def interpolated(stops: Points, steps: Points, values: Points, period: float | None = None) -> Points:
    """At the `stops`, of values of any shape that are known at the `steps`."""
    columns = [np.interp(stops, steps, column, period=period) for column in values.reshape(len(steps), -1).T]
    return np.column_stack(columns).reshape(len(stops), *values.shape[1:])


def complete_sizes(pieces: list[BlockPiece], sample: str, warnings: list[Notice]) -> None:
    """Give each size what the file says only of the sample size, as Gerber does of quantity, fabric and marks."""
    estimated, unmarked = [], []
    for name, family in grouped(pieces, lambda piece: piece.name).items():
        if len(family) == 1:
            family[0].facts.pop("size", None)  # An ungraded piece, such as a pocket, serves every size.
        base = next((piece for piece in family if piece.size == sample), family[0])
        for piece in family:
            piece.repeats = {key: each for key, each in base.repeats.items() if key not in piece.facts} | piece.repeats
            piece.facts = {key: base.facts[key] for key in SHARED_FACTS if key in base.facts} | piece.facts
            lacking = [mark for role in SHARED_MARKS if not piece.marked(role) for mark in base.marked(role)]
            carried = _carried(lacking, base, piece)
            piece.marks += carried
            if len(carried) < len(lacking):
                unmarked.append(name)
            elif any(mark.role in INNER_MARKS for mark in carried):
                estimated.append(name)
    if estimated:
        text = f"{name_list(estimated)}: drill holes, cut-outs or match points are in size {sample} only."
        warnings.append(Notice(f"{text} In the other sizes they keep their size, and move as the cut line grows."))
    if unmarked:
        text = (
            f"{name_list(unmarked)}: some notches, drill holes, cut-outs, mirror lines or match points are in size "
            f"{sample} only, and their places in the other sizes cannot be told. Export all sizes in full to cut those."
        )
        warnings.append(Notice(text, doubt="size-marks"))


def _carried(marks: list[Shape], base: BlockPiece, piece: BlockPiece) -> list[Shape]:
    """Those of the sample size's marks whose places in another size can be told."""
    shift = piece.ring.mean(axis=0) - base.ring.mean(axis=0)
    carried = [replace(mark, points=mark.points + shift) for mark in marks if mark.role == "grain"]
    if len(carried) == len(marks):
        return carried
    by_stretches = _growth(base.chain, piece.chain)
    roughly = by_stretches or _growth([base.ring], [_starting_alike(piece.ring, base.ring)])
    for mark in marks:
        if by_stretches and mark.role in ("notch", "fold"):
            anchors = mark.points if mark.role == "fold" else mark.points[:1]
            carried.append(replace(mark, points=mark.points + by_stretches.on_edge(anchors)[:, 0]))
        elif roughly and mark.role in INNER_MARKS:
            moved = replace(mark, points=mark.points + roughly.within(mark.points)[:, 0])
            if _lies_in(moved, piece) or not _lies_in(mark, base):
                carried.append(moved)
    return carried


def _lies_in(mark: Shape, piece: BlockPiece) -> bool:
    return bool(shapely.contains_xy(piece.area, *mark.points.T).all())


def _growth(ours: list[Points], theirs: list[Points]) -> Growth | None:
    """From one cut line to another, stretch by stretch. None if their stretches do not answer to each other."""
    if len(ours) != len(theirs):
        return None
    pairs = np.concatenate(list(map(_paired, ours, theirs)))
    before, after = np.concatenate([pairs, pairs[:1]]).transpose(1, 0, 2)
    astray = np.abs(_stretched(before, after) - after).max() > MOST_ASTRAY * np.ptp(after, axis=0).max()
    if astray or is_clockwise(before) != is_clockwise(after):
        return None
    return Growth(before, (after - before)[:, None])


def _paired(ours: Points, theirs: Points) -> Points:
    """Point for point, or else at the same shares of their lengths."""
    if len(ours) == len(theirs):
        return np.stack([ours, theirs], axis=1)
    our_shares, their_shares = (steps / (steps[-1] or 1) for steps in map(steps_along, (ours, theirs)))
    stops = np.union1d(our_shares, their_shares)
    return np.stack([interpolated(stops, our_shares, ours), interpolated(stops, their_shares, theirs)], axis=1)


def _starting_alike(ring: Points, model: Points) -> Points:
    """The ring from the corner where the model starts, and the same way round."""
    corners = ring[:-1] if is_clockwise(ring) == is_clockwise(model) else ring[:0:-1]
    first = int(np.hypot(*(corners - _stretched(model, ring)[0]).T).argmin())
    return np.concatenate([corners[first:], corners[: first + 1]])


def _stretched(points: Points, onto: Points) -> Points:
    """So that the two have the same bounds."""
    return (points - points.min(axis=0)) / np.ptp(points, axis=0) * np.ptp(onto, axis=0) + onto.min(axis=0)


def is_clockwise(ring: Points) -> bool:
    (x, y), (next_x, next_y) = ring[:-1].T, ring[1:].T
    return bool(x @ next_y > y @ next_x)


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
        layout = find_pieces(drawn)
        rest += _give_texts_beside(layout.pieces, layout.rest)
        pieces += [_piece(laid, size, number) for number, laid in enumerate(layout.pieces, 1)]
    marked = (size for layer, size in sizes.items() if any(_SAMPLE.fullmatch(s.text or "") for s in layers[layer]))
    return pieces, rest, next(marked, None)


def _give_texts_beside(pieces: list[MarkerPiece], rest: list[Shape]) -> list[Shape]:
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


def _piece(laid: MarkerPiece, size: str, number: int) -> BlockPiece:
    texts = [text for text in _as_system_text(laid.texts) if not _SAMPLE.fullmatch(text.text or "")]
    facts = facts_of(texts) | {"size": size}
    labels = [replace(text, role="label") for text in texts if not system_text(text)]
    laid.read_marks()
    marks = laid.marks_with_roles()
    straight = [mark for mark in marks if mark.role == "line" and len(mark.points) == 2]
    if laid.grain is not None:
        marks.append(Shape("", laid.grain, role="grain"))
    elif straight:
        longest = max(straight, key=lambda mark: mark.extent)
        marks[marks.index(longest)] = replace(longest, role="grain")
    name = facts.get("name") or (labels[0].text if labels else None) or f"Piece {number}"
    return BlockPiece(name, [shapely.get_coordinates(laid.outline.area.exterior)], [*marks, *labels], facts)
