"""Asking the open questions before a job goes on, each beside a picture of what it is about."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.job.opening import Opened, in_unit, ink_of
from marker_compact.model.order import Finding, OrderedPiece
from marker_compact.model.pattern import Bounds, Pattern, Point, StoredInk
from marker_compact.model.question import Question
from marker_compact.model.sketch import Lettering, PicturedQuestion, Sketch, Stroke, Unanswered
from marker_compact.order.findings import NEAR
from marker_compact.order.garments import ordered_pieces
from marker_compact.order.make import order_of
from marker_compact.store.picture import conversion_questions
from marker_compact.svg.drawn import DrawnPattern

Result = TypeVar("Result")

Asker = Callable[[Sequence[PicturedQuestion]], Mapping[str, str | None]]
"""Given the open questions, it returns choices for any of them, by their ids. None takes an earlier answer back.

It is called again after each new answer, for as long as a question is open. Raising MarkerError ends the job.
"""

SURROUNDINGS = 60.0
"""Millimetres that are shown on each side of a place: enough for the label or the mark that lies there."""


def until_answered(
    attempt: Callable[[Mapping[str, str]], Result],
    questions_in: Callable[[Result], Sequence[PicturedQuestion]],
    ask: Asker | None,
) -> Result:
    """What `attempt` gives with all the answers. An answer may raise questions or remove them, so each is tried."""
    answers: dict[str, str] = {}
    if ask is None:
        return attempt(answers)

    def asked(questions: Sequence[PicturedQuestion]) -> dict[str, str]:
        given = {**answers, **ask(questions)} if questions else answers
        return {id: choice for id, choice in given.items() if choice is not None}

    while True:
        try:
            result = attempt(answers)
        except Unanswered as refusal:
            if (given := asked([_on_ink(each, refusal.ink) for each in refusal.questions])) == answers:
                raise
        else:
            if (given := asked(questions_in(result))) == answers:
                return result
        answers = given


def open_questions(opened: Opened, source: bytes) -> list[PicturedQuestion]:
    """All that an export would wait for."""
    pictured = []
    with in_unit(opened.project.unit):
        findings = order_of(opened.project, opened.scope).findings
    for finding in findings:
        if (question := finding.question) is None:
            continue
        if finding.pattern is not None:
            pictured.append(_of_a_pattern(question, opened.project.pattern(finding.pattern)))
        elif piece := next((anchor.piece for anchor in finding.anchors if anchor.piece), None):
            pictured.append(_on_a_piece(question, finding, piece))
        else:
            drawn = opened.canvas.drawn
            at_its_anchors = replace(question, places=tuple(anchor.at for anchor in finding.anchors))
            pictured.append(on_drawing(at_its_anchors, source, drawn))
    return [replace(each, unit=opened.project.unit) for each in pictured]


def on_drawing(question: Question, svg: bytes, drawn: DrawnPattern) -> PicturedQuestion:
    pieces = [(piece.name, piece.outline) for piece in drawn.pieces]
    others = [(thing.name, shapely.box(*thing.bounds)) for thing in drawn.ignored]
    return _on_ink(question, ink_of(svg, drawn), [*pieces, *others])


def _of_a_pattern(question: Question, pattern: Pattern) -> PicturedQuestion:
    reading = pattern.reading
    pieces = [(pattern.prefix + piece.name, piece.outline) for piece in ordered_pieces(pattern)]
    others = [(thing.name, shapely.box(*thing.bounds)) for thing in reading.ignored]
    pictured = _on_ink(question, reading.ink, [*pieces, *others])
    is_of_its_conversion = question.id.removesuffix(pattern.suffix) in _conversion_questions(reading.ink)
    return replace(pictured, needs_its_file=is_of_its_conversion and len(question.choices) > 1)


def _on_ink(question: Question, ink: StoredInk, things: Sequence[tuple[str, Polygon]] = ()) -> PicturedQuestion:
    """`things` are the names and outlines on that ink's page, of its pieces and of what is none."""
    sketch = _sketch_of(ink)
    named = [outline for name, outline in things if name in question.pieces or f'"{name}"' in str(question.text)]
    rings = question.places or tuple(map(_middle, named))
    about: list[Polygon] = []
    in_view = [_surroundings(place) for place in rings]
    for place in rings:
        if outline := _smallest_at(place, named):
            about.append(outline)
        if outline := outline or _smallest_at(place, (outline for _, outline in things)):
            in_view.append(outline)
    view = _bounds_of(in_view) if in_view else _whole(sketch)
    return PicturedQuestion(question, sketch, view, rings, tuple(dict.fromkeys(about)))


def _on_a_piece(question: Question, finding: Finding, ordered: OrderedPiece) -> PicturedQuestion:
    """The piece as it now is, with its grain running to the right. Its earlier outline is the one dashed line."""
    outline = ordered.piece.outline
    strokes = [Stroke(np.asarray(ring.coords)) for ring in (outline.exterior, *outline.interiors)]
    was = ordered.by_hand.was if ordered.by_hand else None
    words = []
    for mark in ordered.markings:
        if mark.role == "label":
            words.append(Lettering(mark.text, mark.points[0], mark.points[-1], mark.size))
        elif len(mark.points) > 1 and not (was and mark.role in ("seam", "fold")):
            strokes.append(Stroke(np.asarray(mark.points), dashed=mark.role in ("seam", "fold")))
    rings = tuple(anchor.at for anchor in finding.anchors if anchor.piece is ordered)
    view = outline.bounds
    if was and (changed := outline ^ was).area:
        strokes.append(Stroke(np.asarray(was.exterior.coords), dashed=True))
        view, rings = _bounds_of([outline, was]), (shapely.maximum_inscribed_circle(changed, 1).coords[0],)
    return PicturedQuestion(question, Sketch(tuple(strokes), tuple(words)), view, rings, (outline,))


@lru_cache(maxsize=4)
def _sketch_of(ink: StoredInk) -> Sketch:
    from marker_compact.read.sketching import sketch_of  # It loads the reader, which an untouched marker does not need.

    return sketch_of(ink)


_conversion_questions = lru_cache(maxsize=4)(conversion_questions)


def _middle(outline: Polygon) -> Point:
    point = outline.representative_point()
    return point.x, point.y


def _surroundings(place: Point) -> Polygon:
    x, y = place
    return shapely.box(x - SURROUNDINGS, y - SURROUNDINGS, x + SURROUNDINGS, y + SURROUNDINGS)


def _smallest_at(place: Point, shapes: Iterable[Polygon]) -> Polygon | None:
    near = (shape for shape in shapes if shape.dwithin(shapely.Point(place), NEAR))
    return min(near, key=lambda shape: shape.area, default=None)


def _bounds_of(shapes: Sequence[shapely.Geometry]) -> Bounds:
    left, top, right, bottom = shapely.total_bounds(shapes).tolist()
    return left, top, right, bottom


def _whole(sketch: Sketch) -> Bounds | None:
    if not sketch.strokes:
        return None
    return _bounds_of([shapely.multipoints(np.vstack([stroke.points for stroke in sketch.strokes]))])
