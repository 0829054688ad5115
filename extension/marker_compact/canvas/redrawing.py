"""A placed piece whose lines were changed by hand, and the shape that this makes of its pattern piece."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.canvas import halves
from marker_compact.canvas.artwork import art_among, elements_for, with_art
from marker_compact.canvas.canvas import Canvas
from marker_compact.canvas.halves import LoneArt
from marker_compact.edits import Correct
from marker_compact.intake.reading import plain_pieces
from marker_compact.intake.twins import twins_of
from marker_compact.model import limits
from marker_compact.model.cloth import ByHand, Placed
from marker_compact.model.form import Form
from marker_compact.model.message import Message, Refusal, Text, message_of
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Matrix, PatternPiece, PieceId, Point, Shape
from marker_compact.model.project import Project
from marker_compact.model.summary import with_size
from marker_compact.model.transforms import (
    axes,
    carry,
    carry_point,
    heading,
    inverse,
    mirrors,
    moved_shape,
)
from marker_compact.order.adjust.allowance import without_allowance
from marker_compact.order.alignment import difference_of_measures
from marker_compact.order.folds import without_fold_allowance
from marker_compact.order.hands import have_the_same_lines
from marker_compact.order.make import wanted_on
from marker_compact.order.pattern_order import PatternOrder
from marker_compact.read import read_pattern
from marker_compact.settings.options import Options
from marker_compact.svg.adopting import Lender
from marker_compact.svg.document import Element, load, serialise
from marker_compact.svg.drawn import DrawnPiece
from marker_core import MarkerError

NEW_MARKS = "has had its marks or its inner lines changed since it was placed"


def reshaped(now: Polygon, then: Polygon) -> Text:
    """Both are in the piece's own coordinates."""
    if measures := difference_of_measures(now, then):
        return Message("has been reshaped since it was placed, and is now ", measures)
    return f"has been reshaped since it was placed, to {100 * now.area / then.area:.1f}% of its area"


@dataclass(frozen=True)
class Redrawing:
    canvas: Canvas
    project: Project
    material: str
    drawn: DrawnPiece
    wanted: OrderedPiece
    frame: Matrix
    """From the canvas's page to the piece's own coordinates."""

    def followed(self, seen: ByHand, known: Placed | None) -> ByHand:
        """`seen` is the piece as its stated cut line has it. That line may be one which no hand can reach."""
        earlier = known.by_hand if known else None
        seen = replace(seen, was=(earlier and earlier.was) or self.wanted.piece.outline)
        written = (earlier and earlier.outline) or self.wanted.piece.outline
        is_cut_line_changed = not _are_alike(carry(self.frame, self.drawn.outline), written)
        if not (is_cut_line_changed and self._art.has_added_cut_line) and (shapes := self._changed_halves()):
            return self._from_its_art(shapes, seen)
        if not seen.change:
            return replace(seen, was=None)
        with suppress(MarkerError):  # It can still be kept, or restored.
            shapes = list(self._from_its_cut_line())
            if shapes and all(_are_alike(each.outline, shapes[0].outline) for each in shapes):
                self._as_cut(shapes[0])
                return replace(seen, shapes=self._for_its_twins(shapes[0]))
        return seen

    @cached_property
    def _piece(self) -> PatternPiece:
        """As its pattern has it cut, with no shape on trial."""
        id = self.wanted.drawn.id
        project = Correct({id: {"trial": None}}).apply(self.project)
        return with_art(PatternOrder(project, project.pattern(id.pattern)).as_altered(project.piece(id)))

    @cached_property
    def _to_page(self) -> Matrix:
        """From the canvas's page to the pattern's."""
        return inverse(self.wanted.stretched_frame) @ self.frame

    @property
    def _page_size(self) -> Point:
        return self.project.pattern(self._piece.id.pattern).reading.ink.page_size

    @cached_property
    def _art(self) -> LoneArt:
        parts, size, reflections = self.drawn.parts, self._page_size, self.wanted.reflections
        return LoneArt.of(parts, self.canvas.lender, self._to_page, size, reflections, self._piece.outline)

    def _changed_halves(self) -> list[Shape]:
        """The most changed first. A piece that is not unfolded has one."""
        piece, shapes = self._piece, []
        for number in range(1 + len(self.wanted.reflections)):
            shape = self._read(self._art.half(number))
            if not self._art.has_added_cut_line:
                shape = replace(shape, outline=carry(self._to_page, self.drawn.outline))
            if self._is_like(shape, piece):
                continue
            if _are_alike(self._alone.outline, piece.outline) or not self._art.has_added_cut_line:
                shapes += [] if self._is_like(shape, replace(self._alone, outline=piece.outline)) else [shape]
            elif not _are_alike(shape.outline, self._alone.outline):
                raise self._refusal(MarkerError("Its own lines do not show all of its outline. Change its pattern."))
        return sorted(shapes, key=lambda shape: -(shape.outline ^ piece.outline).area)

    def _is_like(self, shape: Shape, piece: PatternPiece) -> bool:
        return _are_alike(shape.outline, piece.outline) and have_the_same_lines(
            shape.markings, piece.markings, piece.outline
        )

    @cached_property
    def _alone(self) -> PatternPiece:
        """What its unchanged art gives with no page round it. Only what differs from this too was changed."""
        elements = elements_for(self._piece, self.project)
        parts, size = art_among(elements, self._piece).parts, self._page_size
        art = LoneArt.of(parts, Lender(elements[0]), np.eye(3), size, (), self._piece.outline)
        return self._piece.redrawn(self._read(art.half(0)))

    def _from_its_art(self, shapes: Sequence[Shape], seen: ByHand) -> ByHand:
        shape, is_made_anew = shapes[0], self._art.has_added_cut_line
        if _are_alike(shape.outline, self._piece.outline):
            return seen if seen.outline else replace(seen, change=NEW_MARKS, shapes=self._for_its_twins(shape))
        try:
            made = self._as_cut(shape)
        except MarkerError as error:
            if is_made_anew:
                raise self._refusal(error) from None
            return seen
        outline = made.piece.outline if is_made_anew else carry(self.frame, self.drawn.outline)
        change = reshaped(outline, seen.was or self.wanted.piece.outline)
        if not all(_are_alike(each.outline, shape.outline) for each in shapes):
            change = Message(change, ". It is cut on the fold, so both halves are like the one that was changed more")
        return replace(
            seen,
            markings=made.markings,
            outline=outline,
            change=change,
            shapes=self._for_its_twins(shape),
            is_made_anew=is_made_anew,
        )

    def _from_its_cut_line(self) -> Iterator[Shape]:
        """Each changed half of the cut line that we added, without its shrinkage, its block and its allowance."""
        wanted, old = self.wanted, self._piece.outline
        net = carry(wanted.frame @ self._to_page, self.drawn.outline)
        if wanted.reflections or wanted.piece.on_fold:
            old = without_fold_allowance(self._piece)
        if wanted.adjustment and wanted.adjustment.width:
            whole = shapely.union_all([carry(each, old).buffer(1e-6) for each in (np.eye(3), *wanted.reflections)])
            net = without_allowance(net, carry(wanted.frame, whole), wanted.adjustment.width, wanted.piece.on_fold)
        for half in _halves_of(carry(inverse(wanted.frame), net), old, wanted.reflections):
            if not _are_alike(half, old):
                shape = self._read(halves.with_outline(self._art.half(0), self._piece.outline, half))
                yield replace(shape, outline=half)

    def _read(self, root: Element) -> Shape:
        try:
            return _shape_in(root, self._piece, carry_point(inverse(self.wanted.frame), (0.0, 0.0)))
        except MarkerError as error:
            raise self._refusal(error) from None

    def _as_cut(self, shape: Shape) -> OrderedPiece:
        """Refused if the piece cannot be made in that shape, or would not then lie as it does."""
        id = self._piece.id
        for made in wanted_on(Correct({id: {"trial": shape}}).apply(self.project), self.material):
            if made.drawn.id == id and np.allclose(made.frame, self.wanted.frame, atol=1e-4):
                return made
        raise MarkerError("Its grain or its fold is no longer where it was.")

    def _for_its_twins(self, shape: Shape) -> dict[PieceId, Shape]:
        wanted = PatternOrder(self.project, self.project.pattern(self._piece.id.pattern))
        of_its_size = (each for each in wanted.pattern.pieces if each.size == self._piece.size)
        twins = twins_of(self._piece, list(map(wanted.as_altered, of_its_size)))
        return {self._piece.id: shape, **{twin.id: _moved(shape, matrix, twin) for twin, matrix in twins}}

    def _refusal(self, error: MarkerError) -> Refusal:
        name = with_size(self.drawn.name, self.drawn.size)
        opening = f'"{name}" has been changed on the marker in a way that cannot be cut. '
        return Refusal(opening, message_of(error), "\nUndo the change, or delete the piece and nest it again.")


def _are_alike(one: Polygon, other: Polygon) -> bool:
    return Form.of(one, False).matches(Form.of(other, False))


def _halves_of(whole: Polygon, first: Polygon, reflections: Sequence[Matrix]) -> Iterator[Polygon]:
    """Each in the place of the first."""
    middle, side = first.centroid.coords[0], shapely.box(-limits.REACH_MM, -limits.REACH_MM, *[limits.REACH_MM] * 2)
    for image in (carry_point(each, middle) for each in reflections if mirrors(each)):
        on_the_fold = axes(tuple(np.mean([middle, image], axis=0)), heading(image, middle))
        side &= carry(on_the_fold, shapely.box(0, -whole.length, whole.length, whole.length))
    for reflection in (np.eye(3), *reflections):
        half = carry(inverse(reflection), whole) & side
        if not isinstance(half, Polygon) or half.is_empty:
            raise MarkerError("A half is in several parts.")
        yield half


def _shape_in(root: Element, like: PatternPiece, origin: Point) -> Shape:
    lone = read_pattern(halves.as_one_piece(root, like.name), Options(holes=bool(like.outline.interiors)))
    if not lone.every_piece:
        raise MarkerError("Its outline is no longer closed.")
    drawn = max(lone.every_piece, key=lambda each: each.outline.area)
    (piece,) = plain_pieces([drawn], {drawn: like.id}, lone)
    halves.without_its_name(lone.document.getroot())
    svg = serialise(lone.document).decode()
    return Shape(piece.outline, piece.markings, origin, svg, piece.art, like.altered)


def _moved(shape: Shape, matrix: Matrix, twin: PatternPiece) -> Shape:
    """To where a twin is drawn. It keeps its own label."""
    bare = _shape_in(halves.without_texts(load(shape.svg.encode()).getroot()), twin, shape.origin)
    marks = tuple(mark for mark in shape.markings if mark.role != "label")
    moved = moved_shape(replace(bare, outline=shape.outline, markings=marks), matrix)
    return replace(moved, markings=(*moved.markings, *(mark for mark in twin.markings if mark.role == "label")))
