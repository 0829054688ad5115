"""Ties each warning and question to the piece that it is about, so that its place follows that piece."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import shapely

from marker_compact.model.message import Message, Text
from marker_compact.model.order import Anchor, Finding, OrderedPiece
from marker_compact.model.pattern import DrawnPiece, Notice, Pattern, Point
from marker_compact.model.question import Question
from marker_compact.model.transforms import carry_point

NEAR = 5.0
"""Millimetres within which a place belongs to a piece."""
Bounds = tuple[float, float, float, float]


class Anchors:
    """For places on the page of one pattern: the drawing's own, or a stored one."""

    def __init__(self, pattern: Pattern, drawing: Pattern, pieces: Iterable[OrderedPiece]) -> None:
        self._pattern, self._drawing = pattern, drawing
        known = set(pattern.every_piece)
        self._uses: dict[DrawnPiece, tuple[OrderedPiece, OrderedPiece]] = {}
        for ordered in pieces:
            for made in (made for made in (ordered, ordered.wanted) if made.drawn in known):
                self._uses.setdefault(made.drawn, (ordered, made))
        self._drawn = list(self._uses)
        self._tree = shapely.STRtree([drawn.outline for drawn in self._drawn])

    def of_notice(self, notice: Notice) -> Finding:
        return Finding(notice.text, self._anchors([notice.at] if notice.at else [], notice.text))

    def of_question(self, question: Question) -> Finding:
        named = [drawn.middle for drawn in self._drawn if drawn.name in question.pieces][:1]
        return Finding(question.text, self._anchors(question.places or named, question.text), question)

    def _anchors(self, places: Sequence[Point], text: Text) -> tuple[Anchor, ...]:
        return tuple(filter(None, (self._anchor(place, str(text)) for place in places)))

    def _anchor(self, place: Point, text: str) -> Anchor | None:
        near = [self._drawn[index] for index in self._tree.query(shapely.Point(place), "dwithin", NEAR)]
        drawn = min(near, key=lambda drawn: (f'"{drawn.name}' not in text, drawn.outline.area), default=None)
        if drawn is not None:
            ordered, made = self._uses[drawn]
            return Anchor(carry_point(made.stretched_frame, place), ordered)
        return Anchor(place) if self._pattern is self._drawing else self._on_leftover(place)

    def _on_leftover(self, place: Point) -> Anchor | None:
        """What was left off the bolt has moved since it was stored, and is known again by its name and its size."""
        on_canvas = {_likeness(name, bounds): bounds for name, bounds in _leftovers(self._drawing)}
        for name, bounds in sorted(_leftovers(self._pattern), key=lambda thing: shapely.box(*thing[1]).area):
            if shapely.box(*bounds).dwithin(shapely.Point(place), NEAR) and (
                now := on_canvas.get(_likeness(name, bounds))
            ):
                return Anchor((place[0] + now[0] - bounds[0], place[1] + now[1] - bounds[1]))
        return None


def _leftovers(pattern: Pattern) -> list[tuple[str, Bounds]]:
    pieces = [(drawn.name, drawn.outline.bounds) for drawn in pattern.every_piece if drawn.placing is None]
    return [*pieces, *((thing.name, thing.bounds) for thing in pattern.ignored)]


def _likeness(name: str, bounds: Bounds) -> tuple[str, int, int]:
    return name, round(bounds[2] - bounds[0]), round(bounds[3] - bounds[1])


def about(ordered: OrderedPiece, *words: Text) -> Finding:
    middle = ordered.piece.outline.representative_point()
    return Finding(words[0] if len(words) == 1 else Message(*words), (Anchor((middle.x, middle.y), ordered),))


def merged(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Each text once, with all its places. Questions come first."""
    by_text: dict[tuple[Message, str], Finding] = {}
    ordered = sorted(findings, key=lambda each: each.question is None)
    asked = {Message(each.text) for each in ordered if each.question}
    for each in (each for each in ordered if each.question or Message(each.text) not in asked):
        key = Message(each.text), each.question.id if each.question else ""
        earlier = by_text.get(key)
        by_text[key] = replace(earlier, anchors=_distinct((*earlier.anchors, *each.anchors))) if earlier else each
    return tuple(by_text.values())


def _distinct(anchors: Iterable[Anchor]) -> tuple[Anchor, ...]:
    places: Mapping[object, Anchor] = {(each.piece, round(each.at[0]), round(each.at[1])): each for each in anchors}
    return tuple(places.values())
