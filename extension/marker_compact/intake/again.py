"""A pattern that is read again keeps its pieces' ids, and what its user has said of them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from marker_compact.intake.marks import with_marks_carried
from marker_compact.intake.pairing import MUCH_ALIKE, way_onto
from marker_compact.intake.reading import Intake, read_ink
from marker_compact.model.form import Form
from marker_compact.model.pattern import Correction, Pattern, PatternPiece, PieceId, Reading, Segment
from marker_compact.model.project import Project
from marker_compact.model.transforms import carry, carry_point, heading, moved_shape
from marker_compact.order.alter.upright import is_end_for_end, upright
from marker_compact.order.grain import long_way
from marker_compact.settings.options import Options

SAME_SHAPE = 0.99
"""The share of the larger that two readings of one outline have in common."""


def reading_options(project: Project, pattern: Pattern) -> Options:
    reading = pattern.reading
    answers = project.answers_for(pattern.suffix)
    return Options(holes=reading.holes, dpi=reading.dpi, mends=reading.mends, sizes=pattern.sizes, answers=answers)


def other_patterns(project: Project, pattern: Pattern) -> list[str]:
    """Those whose pieces lie in its ink beside its own."""
    others = [each.id for each in project.patterns if each.id != pattern.id]
    return [*others, *project.removed_patterns] if pattern.pasted else []


def read_again(project: Project, pattern: Pattern, svg: bytes | None = None, options: Options | None = None) -> Pattern:
    """Under the project's answers, from its own ink or from this."""
    options = options or reading_options(project, pattern)
    intake = read_ink(pattern.id, svg or pattern.reading.ink.svg, options, other_patterns(project, pattern))
    return with_intake(pattern, intake)[0]


def with_intake(pattern: Pattern, intake: Intake) -> tuple[Pattern, Intake]:
    """The pattern with this reading, and the intake under the pattern's ids."""
    pattern, ids = with_reading(
        pattern, intake.reading, _earlier_readings(pattern.reading.pieces, intake.reading.pieces)
    )
    return pattern, replace(intake, reading=pattern.reading, ids={drawn: ids[id] for drawn, id in intake.ids.items()})


def with_reading(
    pattern: Pattern, reading: Reading, earlier: Mapping[PatternPiece, PatternPiece]
) -> tuple[Pattern, dict[PieceId, PieceId]]:
    """`earlier` has the pattern's piece for each of the reading's that is not new. Also the id that each one gets."""
    kept = {piece.id: old.id._replace(size=piece.id.size) for piece, old in earlier.items()}
    taken = {piece.id for piece in pattern.uncorrected} | pattern.corrections.keys() | set(kept.values())
    ids = {}
    for piece in reading.pieces:
        fresh = (id for id in _ids(piece.id._replace(pattern=pattern.id)) if id not in taken)
        ids[piece.id] = kept.get(piece.id) or next(fresh)
        taken.add(ids[piece.id])
    pieces = []
    corrections = dict(pattern.corrections)
    for piece in reading.pieces:
        original = ids[piece.id._replace(key=piece.copy_of)].key if piece.copy_of else ""
        pieces.append(replace(piece, id=ids[piece.id], copy_of=original))
        if piece in earlier and earlier[piece].id in pattern.corrections:
            corrections[ids[piece.id]] = carried_over(pattern.corrections[earlier[piece].id], earlier[piece], piece)
        elif piece not in earlier and (alike := _lengthened_namesake(pattern, piece)):
            said = Correction(lengthening=alike.lengthening)
            corrections[ids[piece.id]] = _with_alterations_carried(said, alike, piece)
    return replace(pattern, reading=replace(reading, pieces=tuple(pieces)), corrections=corrections), ids


def _lengthened_namesake(pattern: Pattern, new: PatternPiece) -> PatternPiece | None:
    """A size or a twin that has come is lengthened as all the others of its name are."""
    namesakes = [piece for piece in pattern.pieces if piece.read_name == new.name]
    lengths = {piece.lengthening and piece.lengthening.length for piece in namesakes}
    return namesakes[0] if len(lengths) == 1 and namesakes[0].lengthening else None


def _with_alterations_carried(said: Correction, old: PatternPiece, new: PatternPiece) -> Correction:
    """The piece may now be drawn the other way up."""
    if not (said.lengthening or said.blend) or old.outline == new.outline:
        return said
    was, now = (upright(x, heading(*x.grain) if x.grain else long_way([x.outline])) for x in (old, new))
    if not is_end_for_end(now, was):
        return said
    lengthening = said.lengthening and said.lengthening.end_for_end()
    return replace(said, lengthening=lengthening, blend=said.blend and said.blend.end_for_end())


def shared_area(one: Polygon, other: Polygon) -> float:
    """The share of the larger that the two have in common, cut-outs aside."""
    one, other = Polygon(one.exterior), Polygon(other.exterior)
    return float(one.intersection(other).area / max(one.area, other.area)) if one.intersects(other) else 0.0


def _earlier_readings(old: Sequence[PatternPiece], new: Sequence[PatternPiece]) -> Mapping[PatternPiece, PatternPiece]:
    """By their outlines and, where those have moved or changed, by their names."""
    earlier: dict[PatternPiece, PatternPiece] = {}
    free, tree = set(old), shapely.STRtree([piece.outline for piece in old])
    for piece in new:
        near = [old[index] for index in sorted(tree.query(piece.outline))]
        shares = {
            each: shared_area(each.outline, piece.outline) for each in near if each in free and each.size == piece.size
        }
        best = max(shares, key=lambda each: (round(shares[each], 3), each.name == piece.name), default=None)
        if best is not None and shares[best] > SAME_SHAPE:
            earlier[piece] = best
            free.remove(best)
    for piece in (piece for piece in new if piece not in earlier):
        namesakes = [each for each in old if each in free and (each.name, each.size) == (piece.name, piece.size)]
        if namesakes:
            earlier[piece] = min(namesakes, key=lambda each: each.id != piece.id)
            free.remove(earlier[piece])
    return earlier


def _ids(id: PieceId) -> Iterator[PieceId]:
    yield id
    for number in count(2):
        yield id._replace(key=f"{id.key.partition('~')[0]}~{number}")


def carried_over(said: Correction, old: PatternPiece, new: PatternPiece) -> Correction:
    """What the new reading says anew, by an answer or a change of the drawing, is the later word."""
    is_numbered = old.name.rstrip("0123456789") == new.name.rstrip("0123456789")
    said = replace(
        said,
        name=said.name if is_numbered else None,
        cuts=said.cuts if old.cuts == new.cuts else None,
        grain=said.grain if (old.grain is None) == (new.grain is None) else None,
        folds=said.folds if len(old.folds) == len(new.folds) else None,
        buffer=said.buffer if old.rules.buffer == new.rules.buffer else None,
        block=said.block if old.block == new.block else None,
    )
    said = _with_alterations_carried(with_marks_carried(said, old, new), old, new)
    if old.outline == new.outline or not (said.grain or said.folds or said.shape or said.trial):
        return said
    shared, way = way_onto(old, new)
    way = way if shared >= MUCH_ALIKE else np.eye(3)
    turned = carry(way, old.outline)
    (old_low, old_high), (new_low, new_high) = (np.reshape(each.bounds, (2, 2)) for each in (turned, new.outline))

    def fitted(line: Segment) -> NDArray[np.float64]:
        ends = np.array([carry_point(way, end) for end in line])
        return (ends - old_low) * (new_high - new_low) / (old_high - old_low) + new_low

    def at_its_angle(line: Segment) -> NDArray[np.float64]:
        ends = np.array([carry_point(way, end) for end in line])
        return ends - ends.mean(axis=0) + fitted(line).mean(axis=0)

    is_only_moved = Form.of(turned, False).matches(Form.of(new.outline, False))
    shape, trial = (moved_shape(each, way) if each and is_only_moved else None for each in (said.shape, said.trial))
    grain = said.grain and _segment(at_its_angle(said.grain))
    folds = said.folds and tuple(_segment(fitted(fold)) for fold in said.folds)
    return replace(said, grain=grain, folds=folds, shape=shape, trial=trial)


def _segment(ends: NDArray[np.float64]) -> Segment:
    (x1, y1), (x2, y2) = ends.tolist()
    return (x1, y1), (x2, y2)
