"""The pieces that lie on the canvas, held against the project's placements. What differs becomes edits."""

import math
from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from itertools import count

from marker_compact.canvas.by_hand import MISREAD, as_it_lies, by_hand, extra_piece, may_be_redrawn
from marker_compact.canvas.canvas import Canvas, Lying
from marker_compact.canvas.redrawing import Redrawing
from marker_compact.edits import AsDrawn, Correct, Edit
from marker_compact.intake.placed import drawn_grain, garment_number, is_pinned, is_placed, material_of, placed_frame
from marker_compact.intake.reading import laid_origin, own_pieces, plain_piece
from marker_compact.model.cloth import NEVER_MADE, Cloth, Placed
from marker_compact.model.form import Form
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Matrix, PieceId
from marker_compact.model.project import Project
from marker_compact.model.question import Questions
from marker_compact.model.rules import PieceRules, same_name
from marker_compact.model.transforms import carry, inverse, mirrors, pose_of
from marker_compact.order.cutlist import CutList
from marker_compact.order.garments import ordered_pieces
from marker_compact.order.lines import cut_list
from marker_compact.order.make import wanted_on
from marker_compact.order.material import match
from marker_compact.store.rules import piece_rules
from marker_compact.svg.drawn import DrawnPiece, Origin
from marker_core import MarkerError, Pose

SAME_PLACE, SAME_TURN = 2e-3, 1e-4
"""Millimetres and degrees. A saved drawing keeps about eight digits, and within them a piece has not moved."""
MISREAD_AREA = 0.2
"""A laid piece and a wanted one whose areas differ by less than this share are one piece, read in two ways."""


def origin_of(canvas: Canvas, drawn: DrawnPiece) -> Origin | None:
    """The pattern piece for which a piece on the canvas was placed. One of a format 1 marker is its own."""
    if origin := laid_origin(drawn, canvas.record.pattern_ids):
        return origin
    if drawn in canvas.own and placed_frame(drawn) is not None:
        return Origin(*canvas.own[drawn][:2], material_of(drawn))
    return None


def laid_pieces(canvas: Canvas) -> Iterator[tuple[str, DrawnPiece]]:
    """Those that were placed, and those that lie on a marker and are in no pattern; each with its material."""
    strays = (
        set(own_pieces(canvas.drawn, canvas.record.pattern_ids)) - set(canvas.own) if canvas.record.is_marker else ()
    )
    for drawn in canvas.drawn.every_piece:
        if origin_of(canvas, drawn) or (drawn in strays and is_placed(drawn)):
            yield material_of(drawn), drawn
        elif drawn in strays and (material := canvas.bolt_under(drawn)):
            yield material, drawn


def loose_pieces(canvas: Canvas, project: Project, material: str) -> list[DrawnPiece]:
    """The canvas's own pieces that are to be cut from a material."""
    ordered = {piece.id: piece for pattern in project.patterns for piece in ordered_pieces(pattern)}
    return [
        drawn
        for drawn, id in canvas.own.items()
        if id in ordered and not is_placed(drawn)
        if any(cut.quantity and same_name(cut.material, material) for cut in cut_list(ordered[id]))
    ]


def with_placements(canvas: Canvas, project: Project) -> tuple[Canvas, list[Edit]]:
    """The canvas with the piece that each placement was read from, and the edits that lay each cloth as it is drawn."""
    laid = list(laid_pieces(canvas))
    edits: list[Edit] = []
    lying: dict[int, Lying] = {}
    ids = count(project.next_id)
    for cloth in project.cloths:
        own = [drawn for material, drawn in laid if same_name(material, cloth.material)]
        placements = _placements(canvas, project, cloth, own, ids, lying) if own else []
        changes = {"placements": tuple(placements), "waiting": cloth.waiting and not own}
        edits.append(AsDrawn(cloth.material, changes))
    return replace(canvas, lying=lying), edits


def _placements(
    canvas: Canvas,
    project: Project,
    cloth: Cloth,
    pieces: Sequence[DrawnPiece],
    ids: Iterator[int],
    lying: dict[int, Lying],
) -> list[Placed]:
    stored = {placed.id: placed for placed in cloth.placements}
    first: dict[int, tuple[DrawnPiece, Placed, Placed | None]] = {}
    for drawn in pieces:
        placed = _as_it_says(canvas, drawn)
        known = _stored(drawn, placed, stored)
        id = known.id if known and known.id not in first else next(ids)
        if known:
            placed = replace(placed, form=known.form, through_two=known.through_two)
        first[id] = drawn, replace(placed, id=id), known
    rank = {id: rank for rank, id in enumerate(stored)}
    first = dict(sorted(first.items(), key=lambda item: rank.get(item[0], math.inf)))
    wanted = wanted_on(project, cloth.material)
    serves = {placed.id: piece for piece, placed in match(wanted, [placed for _, placed, _ in first.values()]).items()}
    misread = _misread(first, serves, wanted) if canvas.record.format_2 and cloth.made_for is None else {}
    to_bolt, placements = canvas.frames[cloth.material].to_bolt, []
    for id, (drawn, placed, known) in first.items():
        piece = serves.get(id) or misread.get(id)
        frame = _frame_of_extra(canvas, cloth, drawn) if piece is None else None
        if piece is not None and drawn in canvas.own:
            frame = piece.frame
        elif piece is not None:
            frame, change = as_it_lies(drawn, piece, known)
            change = MISREAD if id in misread and not change else change
            placed = replace(placed, form=piece.form if id in misread else placed.form)
            seen = by_hand(drawn, piece, frame, change, known)
            if seen and may_be_redrawn(drawn, piece, seen, known):
                # A shape that an earlier reader found can still be kept for this one piece, if no pattern gives it.
                with suppress(MarkerError) if seen.change == MISREAD else nullcontext():
                    seen = Redrawing(canvas, project, cloth.material, drawn, piece, frame).followed(seen, known)
            placed = replace(placed, by_hand=seen)
        assert frame is not None
        lying[id] = Lying(drawn, frame)
        own = piece_rules(drawn.settings, f'"{drawn.name}"')
        placed = replace(placed, rules=None if own == (piece.rules if piece else PieceRules()) else own)
        placed = _held(canvas, cloth, drawn, replace(placed, pose=pose_of(to_bolt @ inverse(frame))))
        placements.append(_as_stored(placed, known) if known else placed)
    return placements


def _as_it_says(canvas: Canvas, drawn: DrawnPiece) -> Placed:
    origin, form = origin_of(canvas, drawn), drawn.placing.form if drawn.placing else None
    if drawn in canvas.own and (frame := placed_frame(drawn)) is not None:
        form = Form.of(carry(frame, drawn.outline), mirrors(frame))
    pattern, key = (origin.source, origin.key) if origin else ("", "")
    return Placed(0, pattern, key, drawn.size, garment_number(drawn), form if origin else None, Pose())


def _stored(drawn: DrawnPiece, placed: Placed, stored: dict[int, Placed]) -> Placed | None:
    """The placement that it was written for, unless it has come from another marker."""
    number = drawn.placing.stated.get("placement") if drawn.placing else None
    known = stored.get(int(number)) if number and number.isdecimal() and len(number) < 20 else None
    if known is None or (known.pattern, known.key) != (placed.pattern, placed.key):
        return None
    return (
        known if known.form == placed.form or (known.form and placed.form and known.form.matches(placed.form)) else None
    )


def _misread(
    first: dict[int, tuple[DrawnPiece, Placed, Placed | None]],
    serves: dict[int, OrderedPiece],
    wanted: list[OrderedPiece],
) -> dict[int, OrderedPiece]:
    """Format 2's pattern was read anew. What lies on the marker is the truth, and stands for what is now read."""
    served = set(serves.values())
    free, misread = [piece for piece in wanted if piece not in served], {}
    for id, (_, placed, _) in first.items():
        for piece in free if id not in serves and placed.form else ():
            is_namesake = (placed.pattern, placed.key, placed.size) == (*piece.drawn.id[:2], piece.size)
            if (
                is_namesake
                and placed.form
                and piece.form
                and abs(placed.form.area / piece.form.area - 1) < MISREAD_AREA
            ):
                misread[id] = piece
                free.remove(piece)
                break
    return misread


def _frame_of_extra(canvas: Canvas, cloth: Cloth, drawn: DrawnPiece) -> Matrix:
    grain, piece = drawn_grain(drawn), plain_piece(drawn, PieceId("", ""))
    grain = canvas.frames[cloth.material].direction if grain is None else grain
    return CutList(cloth.lying_rules, Questions()).as_drawn(piece, grain, replace(piece.cuts[0], on_fold=False)).frame


def _held(canvas: Canvas, cloth: Cloth, drawn: DrawnPiece, placed: Placed) -> Placed:
    """A lock pins a piece on its own bolt. So does a pin, unless the piece lies on another."""
    if not (drawn.locked or is_pinned(drawn)):
        return placed
    is_at_home = canvas.lies_on(drawn, cloth.material)
    is_pin = is_pinned(drawn) and (is_at_home or canvas.bolt_under(drawn) is None)
    return replace(placed, pinned=is_pin, locked=drawn.locked and is_at_home)


def _as_stored(placed: Placed, known: Placed) -> Placed:
    now, then = placed.pose, known.pose
    if abs(now.orientation.degrees_from(then.orientation)) > SAME_TURN:
        return placed
    placed = replace(placed, turn_in_doubt=known.turn_in_doubt and placed.stays)
    if math.dist((now.x, now.y), (then.x, then.y)) > SAME_PLACE:
        return placed
    return replace(placed, pose=then, provisional=known.provisional)


def extra_edits(canvas: Canvas, project: Project) -> Iterator[Edit]:
    """A placement that the order has no use for is known by the canvas alone, so it keeps its shape from there."""
    for cloth in (cloth for cloth in project.cloths if cloth.placements):
        serving = {placed.id for placed in match(wanted_on(project, cloth.material), cloth.placements).values()}
        placements = list(cloth.placements)
        for index, placed in enumerate(placements):
            if placed.id not in serving and placed.id in canvas.lying:
                known = next(
                    (each for old in canvas.record.project.cloths for each in old.placements if each.id == placed.id),
                    None,
                )
                placements[index] = replace(placed, by_hand=extra_piece(canvas.lying[placed.id], known))
        yield AsDrawn(cloth.material, {"placements": tuple(placements)})


def marker_grain(canvas: Canvas, project: Project, implied: bool) -> Edit:
    """A loose piece with no grain line that lies in a marker has its grain along that, be it drawn or `implied`."""
    grains: dict[PieceId, dict[str, object]] = {}
    for material, frame in canvas.frames.items():
        under_them = frame if implied and frame.holds_marker and not frame.drawn else None
        for drawn in loose_pieces(canvas, project, material):
            home = canvas.bolt_under(drawn)
            if drawn_grain(drawn) is None and (marker := canvas.bolts[home] if home else under_them):
                grains.setdefault(canvas.own[drawn], {"marker_grain": marker.direction})
    return Correct(grains)


def with_loose_placements(canvas: Canvas, project: Project, only_markers: bool) -> tuple[Canvas, list[Edit]]:
    """A loose piece is itself the first of its copies, unless that is unfolded or mirrored; a pinned one always is.

    With `only_markers`, the others are laid only where all lie on a drawn bolt, as in a plot.
    """
    edits: list[Edit] = []
    lying, ids = dict(canvas.lying), count(project.next_id)
    for cloth in (cloth for cloth in project.cloths if cloth.material in canvas.frames and not cloth.waiting):
        loose = {canvas.own[drawn]: drawn for drawn in loose_pieces(canvas, project, cloth.material)}
        if not loose or not (wanted := wanted_on(project, cloth.material)):
            continue
        placements = []
        for piece in wanted:
            if (drawn := loose.pop(piece.drawn.id, None)) is None:
                continue
            pose = pose_of(canvas.frames[cloth.material].to_bolt @ inverse(piece.frame))
            placed = Placed(
                next(ids), *piece.drawn.id[:2], piece.size, piece.garment, piece.form, pose, provisional=True
            )
            placed = _held(canvas, cloth, drawn, placed)
            is_obstacle = drawn not in canvas.selected and canvas.lies_on(drawn, cloth.material)
            if placed.stays or is_obstacle or not (piece.reflections or mirrors(piece.frame)):
                placements.append(placed)
                lying[placed.id] = Lying(drawn, piece.frame)
        is_whole = len(placements) + len(cloth.placements) == len(wanted)
        is_marker = is_whole and all(canvas.lies_on(lying[each.id].drawn, cloth.material) for each in placements)
        if only_markers and not is_marker:
            placements = [placed for placed in placements if placed.stays]
        made_for = None if is_marker or all(each.drawn.as_drawn for each in wanted) else NEVER_MADE
        edits.append(AsDrawn(cloth.material, {"placements": (*cloth.placements, *placements), "made_for": made_for}))
    return replace(canvas, lying=lying), edits
