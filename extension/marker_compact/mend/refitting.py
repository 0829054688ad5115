"""Pieces that were made by hand follow their pattern to a new reading, to another scale, and to a corrected file."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.intake.again import carried_over, shared_area
from marker_compact.intake.marks import fitted
from marker_compact.intake.pairing import MUCH_ALIKE
from marker_compact.mend import taping
from marker_compact.mend.drawing import Drawing, drawing_of
from marker_compact.mend.making import drawn_anew, free_corner, replaced, with_made
from marker_compact.mend.nests import outlines_of_kind
from marker_compact.mend.regions import outlines_round
from marker_compact.mend.seaming import seamed
from marker_compact.mend.tracing import pieces_under, traced_again
from marker_compact.model.pattern import MadePiece, Matrix, Pattern, Queries
from marker_compact.model.question import question_id, to_confirm
from marker_compact.model.summary import with_size
from marker_compact.model.transforms import as_matrix, carried, carry, inverse, shift
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure, bounds_of
from marker_compact.read.lines_left_out import line_kind
from marker_compact.read.outlines.graph import filled
from marker_compact.read.tolerances import BREAK_MM, ROUNDING_MM, TOUCH_MM
from marker_compact.store.packing import digest
from marker_core import MarkerError

SAMPLE_MM = 2.0
MOST_TWINS = 8
"""A line that has more twins in the drawing says nothing of where a piece has gone."""


def refitted(old: Pattern, new: Pattern, answers: Mapping[str, str]) -> Pattern:
    """One that cannot follow stays as it is, and is asked about. A piece that is newly read under one is left out."""
    earlier = {each.piece.id: each for each in old.made}
    for made in (each for each in new.made if earlier.get(each.piece.id) is each):
        follower = _following(made, old, new, answers) or _in_doubt(made, new)
        if follower.piece != made.piece and made.piece.id in new.corrections:
            said = carried_over(new.corrections[made.piece.id], made.piece, follower.piece)
            new = replace(new, corrections={**new.corrections, made.piece.id: said})
        new = with_made(new, follower)
    known = {piece.id for piece in old.uncorrected}
    for made in new.made:
        others = replace(new, made=(), sizes=dict.fromkeys(new.offered_sizes, 1))
        under = pieces_under(others, made.piece.outline, made.piece.size) if made.way != "measured" else []
        new = replaced(new, (piece.id for piece in under if piece.id not in known))
    return new


def _following(made: MadePiece, old: Pattern, new: Pattern, answers: Mapping[str, str]) -> MadePiece | None:
    if made.way == "measured":
        return _clear_of_the_others(made, new)
    if made.way == "traced":
        outline = _outline_now(made.piece.outline, old, new)
        return None if outline is None else traced_again(made, new, *outline, answers)
    were, are = ({piece.id: piece for piece in each.pieces} for each in (old, new))
    if not are.keys() >= set(made.of) or not were.keys() >= set(made.of):
        return None
    if all(were[id] == are[id] for id in made.of):
        return made
    of = made.of if made.way == "joined" else made.of * len(made.points)
    points = tuple(fitted(at, were[id].outline, are[id].outline) for at, id in zip(made.points, of, strict=True))
    try:
        if made.way == "joined":
            piece = taping.joined(are[of[0]], are[of[1]], points[0], points[1])
        elif made.way == "seamed":
            piece = seamed(are[made.of[0]], made.allowance)
        else:
            halves = taping.halves(are[of[0]], (points[0], points[1]))
            piece = min(halves, key=lambda half: half.outline.distance(shapely.Point(points[2])))
    except MarkerError:
        return None
    return replace(made, piece=drawn_anew(replace(piece, id=made.piece.id, name=made.piece.name)), points=points)


def _clear_of_the_others(made: MadePiece, pattern: Pattern) -> MadePiece:
    outline = made.piece.outline
    if not any(outline.intersects(each.outline) for each in pattern.pieces if each.id != made.piece.id):
        return made
    way = shift(*np.subtract(free_corner(pattern), outline.bounds[:2]))
    return replace(made, piece=drawn_anew(carried(made.piece, way)))


def _in_doubt(made: MadePiece, pattern: Pattern) -> MadePiece:
    piece = made.piece
    name = next(each.name for each in pattern.pieces if each.id == piece.id)
    text = (
        f'"{with_size(name, piece.size)}" was made by hand, and the drawing no longer has what it was made from. '
        "It is cut as it was. Check it, or make it again."
    )
    id = question_id("piece", f"made {digest(pattern.reading.ink.svg)} {piece.id.key}")
    others = (each for each in made.queries.questions if each.kind != "piece")
    return replace(made, queries=Queries((*others, to_confirm(id, text, (piece.name,), (piece.middle,)))))


def _outline_now(outline: Polygon, old: Pattern, new: Pattern) -> tuple[Polygon, Matrix] | None:
    """With the way from the old page to the new one."""
    was, now = old.reading.ink, new.reading.ink
    if was.svg == now.svg:
        way = as_matrix(now.to_page) @ inverse(as_matrix(was.to_page))
        return (outline, np.eye(3)) if was.to_page == now.to_page else (carry(way, outline), way)
    before, after = drawing_of(old.reading), drawing_of(new.reading)
    rescaling = _rescaling(before, after)
    way = _way_of_its_ink(outline, before, after) if rescaling is None else rescaling
    along = shapely.points(shapely.get_coordinates(outline.exterior.segmentize(SAMPLE_MM)))
    on_ink = along[before.are_on_ink(along, TOUCH_MM)]
    moved = carry(way, outline)
    if after.are_on_ink(carry(way, on_ink), ROUNDING_MM).all():
        return moved, way
    kinds = Counter(line_kind(before.figures[at]) for at in before.tree.query(on_ink, "dwithin", TOUCH_MM)[1])
    rivals = outlines_round(after, shapely.maximum_inscribed_circle(moved).coords[0])
    rivals.append(_of_the_faces_under(moved, after))
    own = [each for kind, _ in kinds.most_common(1) if kind in after.kinds for each in outlines_of_kind(after, kind)]

    def merit(rival: Polygon) -> tuple[bool, float]:
        """Another size may lie nearer to the old line than the corrected line does."""
        edge = shapely.line_interpolate_point(rival.exterior, np.linspace(0, 1, 50), normalized=True)
        drawn = Counter(line_kind(after.figures[at]) for at in after.tree.query(edge, "dwithin", TOUCH_MM)[1])
        return all(kind in drawn for kind, times in kinds.items() if times > len(on_ink) / 5), shared_area(rival, moved)

    alike = [each for each in (*own, *rivals) if not each.is_empty and shared_area(each, moved) >= MUCH_ALIKE]
    is_all_drawn = len(on_ink) > MUCH_ALIKE * len(along)
    return (max(alike, key=merit), way) if alike and is_all_drawn else None


def _of_the_faces_under(outline: Polygon, drawing: Drawing) -> Polygon:
    """As it would be made of several regions."""
    faces = drawing.web.shells.geometries[drawing.web.shells.query(outline)]
    under = faces[shapely.area(shapely.intersection(faces, outline)) > shapely.area(faces) / 2]
    return next(iter(filled(list(under))), Polygon())


def _rescaling(before: Drawing, after: Drawing) -> Matrix | None:
    """If the one is the other at another scale, as when a DXF is converted in another unit."""
    if len(before.walls) != len(after.walls) or not before.walls:
        return None
    old, new = (np.reshape(bounds_of(each.walls), (2, 2)) for each in (before, after))
    factor = np.ptp(new, axis=0).max() / np.ptp(old, axis=0).max()
    lengths = np.array([(was.line.length, now.line.length) for was, now in zip(before.walls, after.walls, strict=True)])
    if math.isclose(factor, 1, rel_tol=1e-3) or not np.allclose(lengths[:, 0] * factor, lengths[:, 1], 0.01, TOUCH_MM):
        return None
    return shift(*new[0]) @ np.diag([factor, factor, 1.0]) @ shift(*-old[0])


def _way_of_its_ink(outline: Polygon, before: Drawing, after: Drawing) -> Matrix:
    """The move that most of the lines and words on it have made, by their length."""
    twins = grouped(after.figures, _likeness)
    votes: Counter[tuple[float, float]] = Counter({(0.0, 0.0): 0})
    steps = {(0.0, 0.0): np.zeros(2)}
    for figure in before.near(outline, BREAK_MM):
        found = twins.get(_likeness(figure), [])
        for twin in found if len(found) <= MOST_TWINS else ():
            step = twin.points[0] - figure.points[0]
            steps[key := (round(step[0], 1) + 0.0, round(step[1], 1) + 0.0)] = step
            votes[key] += round(figure.line.length)
    return shift(*steps[max(votes, key=lambda step: (votes[step], -math.hypot(*step)))])


def _likeness(figure: Figure) -> Hashable:
    way = (figure.points[len(figure.points) // 2] - figure.points[0]).round(1) + 0.0
    return figure.text, len(figure.points), round(figure.line.length), *way.tolist()
