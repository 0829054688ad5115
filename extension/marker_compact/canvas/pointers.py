"""Numbered rings that show where each warning and question applies."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import shapely

from marker_compact.canvas import notes
from marker_compact.canvas.canvas import Canvas
from marker_compact.canvas.captions import FINDINGS_SHOWN, colour_of
from marker_compact.model.order import Anchor, Finding, OrderedPiece
from marker_compact.model.pattern import Bounds, Matrix, Pattern, Point
from marker_compact.model.project import Project
from marker_compact.model.report import MarkerReport
from marker_compact.model.transforms import carry_point, pose_matrix
from marker_compact.order.findings import NEAR
from marker_compact.svg.document import Element

RINGS_FOR_EACH = 40

Places = Mapping[Finding, tuple[Point, ...]]


def locate(
    canvas: Canvas,
    project: Project,
    findings: Sequence[Finding],
    markers: Sequence[MarkerReport],
    to_page: Sequence[Matrix],
    off_the_bolt: Callable[[Point], Point] = lambda point: point,
) -> Places:
    """Where each finding is on the page, given the way there from each marker's bolt."""
    motions: dict[OrderedPiece, Matrix] = {
        ordered: matrix @ pose_matrix(placement.pose)
        for each, matrix in zip(markers, to_page, strict=True)
        for ordered, placement in zip(each.order.pieces, each.marker.placements, strict=True)
    }
    lying = [(each, canvas.lying[each.placed.id]) for each in motions if each.placed and each.placed.id in canvas.lying]
    tree = shapely.STRtree([each.drawn.outline for _, each in lying])

    def place(anchor: Anchor) -> Point | None:
        if anchor.piece is not None:
            return carry_point(motions[anchor.piece], anchor.at)
        if anchor.pattern is not None:
            at = _on_canvas(canvas, project.pattern(anchor.pattern), anchor.at)
            return at and off_the_bolt(at)
        under = [lying[index] for index in tree.query(shapely.Point(anchor.at), "dwithin", NEAR)]
        for ordered, each in sorted(under, key=lambda both: both[1].drawn.middle != anchor.at):
            return carry_point(motions[ordered] @ each.frame, anchor.at)
        return off_the_bolt(anchor.at)

    places = {finding: tuple(filter(None, map(place, finding.anchors))) for finding in findings}
    for finding in findings:
        if canvas.places and finding.question and finding.question.id in canvas.places:
            places[finding] = (canvas.places[finding.question.id],)
    return places


def _on_canvas(canvas: Canvas, pattern: Pattern, place: Point) -> Point | None:
    """What was left off the bolt has moved since its pattern was read, and is known again by its name and size."""
    if canvas.own_reading and canvas.own_reading.ink is pattern.reading.ink:
        return place
    loose = [(drawn.name, drawn.outline.bounds) for drawn in canvas.drawn.every_piece if drawn.placing is None]
    now = {_likeness(*each): each[1] for each in (*loose, *((each.name, each.bounds) for each in canvas.drawn.ignored))}
    pieces = [(piece.name, piece.outline.bounds) for piece in pattern.reading.pieces]
    things = [*pieces, *((each.name, each.bounds) for each in pattern.reading.ignored)]
    for name, bounds in sorted(things, key=lambda thing: shapely.box(*thing[1]).area):
        if shapely.box(*bounds).dwithin(shapely.Point(place), NEAR) and (moved := now.get(_likeness(name, bounds))):
            return place[0] + moved[0] - bounds[0], place[1] + moved[1] - bounds[1]
    return None


def _likeness(name: str, bounds: Bounds) -> tuple[str, int, int]:
    return name, round(bounds[2] - bounds[0]), round(bounds[3] - bounds[1])


def rings_of(places: Places, first: int = 1) -> Iterator[tuple[int, Finding, Point]]:
    """Each with the number that the caption gives it."""
    for number, (finding, points) in enumerate(list(places.items())[:FINDINGS_SHOWN], first):
        for point in points[:RINGS_FOR_EACH]:
            yield number, finding, point


def write_rings(parent: Element, from_page: Matrix, places: Places, size: float, first: int = 1) -> None:
    for number, finding, point in rings_of(places, first):
        notes.write_pointer(parent, str(number), carry_point(from_page, point), size, colour_of(finding))
