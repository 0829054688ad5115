"""What is not cut stays in the document, off the bolt."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from marker_compact.canvas.artwork import Artwork
from marker_compact.canvas.placements import origin_of
from marker_compact.model.order import Order
from marker_compact.model.pattern import Bounds, Matrix, NotCut, PatternPiece, PieceId, Point
from marker_compact.model.project import Project
from marker_compact.model.transforms import inverse, shift
from marker_compact.store import attributes, fingerprints
from marker_compact.store.placed import IDENTITY, spell_origin
from marker_compact.svg.document import tag
from marker_compact.svg.drawn import DrawnPattern, DrawnPiece, Origin, Part
from marker_compact.svg.editor import Editor
from marker_compact.svg.shapes import SHAPES
from marker_compact.svg.transforms import format_transform, parse_transform

CLEARANCE = 50.0
GEOMETRY = ("d", "points", "x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "x1", "y1", "x2", "y2")
SAME_AREA = 1e-5
NEAR = 5.0
"""Millimetres within which a place belongs to a leftover, and moves with it."""


@dataclass(frozen=True, eq=False)
class Leftover:
    bounds: Bounds
    parts: tuple[Part, ...]
    is_to_be_stamped: bool = False
    """It shows a piece of a pattern, and we are to know later whether it was changed."""

    def meets(self, page: Bounds) -> bool:
        """The cloth runs on past the page's right edge, and what is left there would be taken to lie on it."""
        _, top, right, bottom = self.bounds
        return right >= page[0] and top <= page[3] and bottom >= page[1]

    def holds(self, point: Point) -> bool:
        left, top, right, bottom = self.bounds
        return left - NEAR <= point[0] <= right + NEAR and top - NEAR <= point[1] <= bottom + NEAR


@dataclass(frozen=True)
class Parked:
    """The leftovers that were moved off the page, and how far down."""

    leftovers: Sequence[Leftover] = ()
    distance: float = 0.0

    def now(self, point: Point) -> Point:
        return (point[0], point[1] + self.distance) if any(each.holds(point) for each in self.leftovers) else point


def leftover_pieces(
    editor: Editor, artwork: Artwork, project: Project, order: Order, used: Collection[DrawnPiece]
) -> list[Leftover]:
    """Of the pieces on the canvas that are not `used`, those stay that are in no pattern, or on no marker."""
    canvas, leftovers = artwork.canvas, []
    laid = {each.drawn.id for material in order.materials for each in material.pieces if not each.extra}
    not_laid = {piece.id: piece for pattern in project.patterns for piece in pattern.pieces if piece.id not in laid}
    as_left = {piece.id: piece for pattern in canvas.record.project.patterns for piece in pattern.pieces}
    awaits = {each.piece.id: each.awaits for each in order.uncut}
    for drawn in (drawn for drawn in canvas.drawn.every_piece if drawn not in used):
        id, parts = canvas.stands_for(drawn), artwork.parts(drawn.parts)
        is_outdated = id is not None and _differ(as_left.get(id), not_laid.get(id))
        if origin_of(canvas, drawn) or (id is not None and id not in not_laid) or is_outdated:
            for part in parts:
                editor.discard(part.element)
        elif id is None or not_laid[id].not_cut is NotCut.NOT_IN_ORDER:
            leftovers.append(Leftover(drawn.outline.bounds, parts))
            _state_what_it_shows(parts if drawn.group is None else (), None)
        else:
            leftovers.append(Leftover(drawn.outline.bounds, parts, drawn.is_as_left is not False))
            _state_what_it_shows(parts, id, awaits.get(id, ()))
    return leftovers


def _differ(was: PatternPiece | None, now: PatternPiece | None) -> bool:
    """As they do after an update. What is shown beside the marker would then mislead."""
    return bool(was and now and was is not now and abs(was.outline.area / now.outline.area - 1) > SAME_AREA)


def _state_what_it_shows(parts: Sequence[Part], piece: PieceId | None, materials: Sequence[str] = ()) -> None:
    stored = spell_origin(Origin(piece.pattern, piece.key)) if piece else None
    awaits = ";".join(name.replace(";", ",") for name in materials)
    for part in parts:
        attributes.put(part.element, "stored", stored)
        attributes.put(part.element, "awaits", awaits or None)
        for element in part.element.iter("{*}*"):
            for name in ("cut", *IDENTITY):
                attributes.put(element, name, None)


def leftover_things(artwork: Artwork) -> list[Leftover]:
    """All that is no piece. A frame was known for one by the page and the pieces in it, which are about to change."""
    leftovers = []
    for thing in artwork.canvas.drawn.ignored:
        parts = artwork.parts(thing.parts)
        for part in parts if thing.known_by_context else ():
            attributes.put(part.element, "role", "ignore")
        # The remains of a piece that was taken apart may have gone with its group.
        present = tuple(part for part in parts if artwork.root in part.element.iterancestors())
        if present or not parts:
            leftovers.append(Leftover(thing.bounds, present))
    return leftovers


def stamp_leftovers(leftovers: Sequence[Leftover]) -> None:
    for part in (part for leftover in leftovers if leftover.is_to_be_stamped for part in leftover.parts):
        fingerprints.stamp(part.element)


def clear_page(editor: Editor, leftovers: Sequence[Leftover], page: Bounds) -> Parked:
    """Move what lies on the page, as one block, to above all else."""
    moving = [leftover for leftover in leftovers if leftover.meets(page)]
    if not moving:
        return Parked()
    top = min([page[1], *(leftover.bounds[1] for leftover in leftovers if not leftover.meets(page))])
    distance = top - CLEARANCE - max(leftover.bounds[3] for leftover in moving)
    move_parts(editor, [part for leftover in moving for part in leftover.parts], shift(0, distance))
    return Parked(moving, distance)


def move_parts(editor: Editor, parts: Sequence[Part], on_page: Matrix) -> None:
    """Move parts where they are in the tree. Their own transforms are left alone: text on a path depends on it."""
    for part in {part.element: part for part in parts}.values():
        step = inverse(part.parent_matrix) @ on_page @ part.parent_matrix
        element, parent = part.element, part.element.getparent()
        assert parent is not None
        if attributes.has(element, "moved"):
            element.set("transform", format_transform(step @ parse_transform(element.get("transform"))))
        elif attributes.has(parent, "moved") and len(parent) == 1:
            parent.set("transform", format_transform(parse_transform(parent.get("transform")) @ step))
        else:
            holder = editor.group(parent, step)
            attributes.put(holder, "moved")
            element.addprevious(holder)
            holder.append(element)


def shown_as_no_pieces(pieces: Sequence[DrawnPiece], marker: DrawnPattern) -> list[DrawnPiece]:
    """Those of a pattern's pieces whose art lies among a marker's leftovers, with no word of being a piece."""
    if not pieces:
        return []
    shown = {shape for thing in marker.ignored for shape in _shapes_in(thing.parts)}
    return [drawn for drawn in pieces if (own := _shapes_in(drawn.parts)) and own <= shown]


def _shapes_in(parts: Sequence[Part]) -> set[tuple[str | None, ...]]:
    shapes = (shape for part in parts for shape in part.element.iter() if tag(shape) in SHAPES)
    return {tuple(map(shape.get, GEOMETRY)) for shape in shapes}
