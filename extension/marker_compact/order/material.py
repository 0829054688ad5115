"""One material's marker: the pieces that are wanted, met with those that lie in the drawing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from marker_compact.model.order import LaidRemnant, MaterialOrder, OrderedPiece
from marker_compact.model.pattern import DrawnPiece, Flaw
from marker_compact.model.question import Questions
from marker_compact.model.rules import Rules
from marker_compact.model.transforms import carry, inverse, mirrors, pose_of
from marker_compact.order.bolt_frame import BoltFrame, bolt_under
from marker_compact.order.cutlist import CutList
from marker_compact.order.edits import RESTORE, as_it_lies
from marker_compact.order.grain import own_grain
from marker_compact.order.laid import Laid, counts_of, match
from marker_compact.order.placed import cuts_of, is_pinned, is_placed
from marker_compact.order.sources import garment_number
from marker_compact.settings.options import Options
from marker_core import Bolt, Marker, Placement, Pose
from marker_core.remnants.cloth import bolt_round, usable

LAID_SHARE = 0.5
"""With less of the order laid than this, what is laid is no better a start than none."""


@dataclass
class Canvas:
    """What lies in the drawing, and what the job does to it."""

    options: Options
    frames: Mapping[str, BoltFrame]
    pieces: frozenset[DrawnPiece]
    chosen: frozenset[DrawnPiece]
    as_they_lie: frozenset[DrawnPiece]
    """Loose pieces that the order takes as they lie."""
    questions: Questions
    put_back: list[OrderedPiece] = field(default_factory=list)
    taken_off: list[DrawnPiece] = field(default_factory=list)


@dataclass(frozen=True)
class Cloth:
    material: str
    rules: Rules
    frame: BoltFrame
    flaws: tuple[Flaw, ...]
    idle: bool
    remnants: tuple[LaidRemnant, ...] = ()


def material_order(
    cloth: Cloth, wanted: Sequence[OrderedPiece], laid: Sequence[Laid], strays: Sequence[DrawnPiece], canvas: Canvas
) -> MaterialOrder:
    """Nesting gives the marker exactly the pieces of its order. Other modes keep what lies, and name the rest."""
    meets_order = not canvas.options.keeps_arrangement and not cloth.idle
    cut_list = CutList(cloth.rules, Questions())
    pieces, missing, extra = [], [], []
    wanted = list(_with_drawn_places(wanted, canvas))
    matched = match(wanted, laid)
    for piece in wanted:
        if (stand_in := matched.get(piece)) is not None:
            pieces.append(_standing_for(piece, stand_in.drawn, cut_list, cloth, canvas))
            if pieces[-1].changed:
                missing.append(piece)
                extra.append(pieces[-1])
        elif meets_order or (piece.lies is not None and piece.drawn in canvas.as_they_lie):
            pieces.append(piece)
            canvas.put_back += [piece] if piece.drawn not in canvas.pieces else []
        else:
            missing.append(piece)
    serving = set(matched.values())
    spare = [each for each in laid if each not in serving]
    if meets_order:
        canvas.taken_off += [each.drawn for each in spare]
    else:
        unwanted = [_spare(each, cut_list) for each in spare] + [_stray(drawn, cut_list, cloth) for drawn in strays]
        unwanted = [replace(each, gives=1 + (cloth.rules.two_plies and not each.piece.on_fold)) for each in unwanted]
        pieces += unwanted
        extra += unwanted
    order = _on_the_bolt(cloth, list(_with_pins(pieces, cloth, canvas)), canvas)
    return replace(order, counts=counts_of(wanted, missing, extra, cloth.rules.two_plies))


def _with_drawn_places(wanted: Sequence[OrderedPiece], canvas: Canvas) -> Iterator[OrderedPiece]:
    """A loose piece of the drawing is itself the first of its copies, unless that is unfolded or mirrored."""
    seen: set[DrawnPiece] = set()
    for piece in wanted:
        is_first = piece.drawn in canvas.pieces and not is_placed(piece.drawn) and piece.drawn not in seen
        seen.add(piece.drawn)
        is_as_drawn = is_first and not piece.reflections and not mirrors(piece.frame)
        yield replace(piece, lies=inverse(piece.frame)) if is_as_drawn else piece


def _standing_for(
    wanted: OrderedPiece, drawn: DrawnPiece, cut_list: CutList, cloth: Cloth, canvas: Canvas
) -> OrderedPiece:
    lying, changed = as_it_lies(drawn, wanted), False
    if (question := lying.question) is not None:
        can_restore = canvas.options.mode != "check" and not cloth.idle
        if canvas.questions.answers.get(question.id) == RESTORE and not can_restore:
            canvas.questions.answers = {id: each for id, each in canvas.questions.answers.items() if id != question.id}
        if canvas.questions.ask(question) == RESTORE:
            return replace(wanted, lies=inverse(lying.frame))
        changed = question.id not in canvas.questions.answers and not canvas.questions.accepting
    laid = cut_list.as_placed(drawn, lying.frame, wanted.piece.on_fold, wanted.hand)
    return replace(
        laid,
        size=wanted.size or drawn.size,
        garment=wanted.garment,
        origin=wanted.origin,
        guessed_grain=wanted.guessed_grain and drawn.grain is None,
        lies=inverse(lying.frame),
        stands_for=wanted,
        changed=changed,
        gives=wanted.gives,
    )


def _spare(laid: Laid, cut_list: CutList) -> OrderedPiece:
    ordered = cut_list.as_drawn(laid.drawn, 0.0, cuts_of(laid.drawn)[0])
    remembers_its_origin = laid.drawn.placing is not None and laid.drawn.placing.origin == laid.origin
    origin = None if remembers_its_origin and is_placed(laid.drawn) else laid.origin
    return replace(ordered, garment=garment_number(laid.drawn), origin=origin, lies=inverse(ordered.frame))


def _stray(drawn: DrawnPiece, cut_list: CutList, cloth: Cloth) -> OrderedPiece:
    grain = own_grain(drawn)
    ordered = cut_list.as_drawn(drawn, cloth.frame.direction if grain is None else grain, cuts_of(drawn)[0])
    return replace(ordered, garment=garment_number(drawn), lies=inverse(ordered.frame))


def _with_pins(pieces: list[OrderedPiece], cloth: Cloth, canvas: Canvas) -> Iterator[OrderedPiece]:
    """Of a pinned piece's copies, only the one that is drawn stays. So do the pieces that are not selected."""
    seen: set[DrawnPiece] = set()
    for ordered in pieces:
        drawn = ordered.drawn
        is_drawn_one = (
            drawn in canvas.pieces and drawn not in seen and (ordered.lies is not None or not is_placed(drawn))
        )
        if is_drawn_one and (is_pinned(drawn) or drawn.locked or drawn not in canvas.chosen):
            seen.add(drawn)
            home = bolt_under(drawn.outline, canvas.frames)
            is_held = (drawn.locked or (drawn not in canvas.chosen and not cloth.idle)) and home == cloth.material
            if is_held or (is_pinned(drawn) and home in (cloth.material, None)):
                pose = pose_of(inverse(ordered.frame @ cloth.frame.matrix))
                ordered = replace(ordered, piece=replace(ordered.piece, pinned=pose))
        if cloth.rules.same_way:
            ordered = replace(ordered, piece=replace(ordered.piece, garment=ordered.garment_name))
        yield ordered


def _on_the_bolt(cloth: Cloth, pieces: list[OrderedPiece], canvas: Canvas) -> MaterialOrder:
    frame, keeps = cloth.frame, canvas.options.keeps_arrangement
    bolt = cloth.rules.bolt(tuple(carry(frame.to_bolt, flaw.outline) for flaw in cloth.flaws))
    if cloth.remnants:
        flaws = tuple(flaw for each in cloth.remnants for flaw in each.flaws)
        bolt = bolt_round([usable(each.outline, bolt.margin) for each in cloth.remnants], replace(bolt, flaws=flaws))
    all_lie = all(each.lies is not None for each in pieces)
    mostly_laid = sum(each.stands_for is not None for each in pieces) >= LAID_SHARE * len(pieces)
    start = _start(pieces, bolt, frame) if all_lie or mostly_laid else None
    was_marker = all_lie and frame.holds_marker and bool(pieces)
    if was_marker and frame.drawn and not keeps:
        on_canvas = (each.drawn for each in pieces if each.drawn in canvas.pieces)
        was_marker = all(bolt_under(drawn.outline, canvas.frames) == cloth.material for drawn in on_canvas)
    return MaterialOrder(
        cloth.material,
        cloth.rules,
        bolt,
        tuple(pieces),
        to_page=frame.matrix,
        anchored=bool(
            was_marker or frame.drawn or cloth.flaws or cloth.remnants or any(each.piece.pinned for each in pieces)
        ),
        start=start,
        before=_as_laid(start, frame) if start is not None and was_marker and not cloth.remnants else None,
        drawn_bolt=frame.drawn,
        flaws=cloth.flaws,
        idle=cloth.idle,
        remnants=cloth.remnants,
    )


def _start(pieces: list[OrderedPiece], bolt: Bolt, frame: BoltFrame) -> Marker:
    """The pieces as they lie, and the new ones in columns past their end."""
    lying = {
        each: Placement(each.piece, pose_of(frame.to_bolt @ each.lies)) for each in pieces if each.lies is not None
    }
    (low, high), end = bolt.span, Marker(bolt, tuple(lying.values())).length + bolt.gap
    x, y = end, low
    for each in sorted((each for each in pieces if each.lies is None), key=lambda each: not each.piece.on_fold):
        way = each.piece.orientations[0]
        left, top, right, bottom = Pose(orientation=way).apply(each.piece.outline).bounds
        if each.piece.on_fold or y + bottom - top > high:
            x, y = end, 0.0 if each.piece.on_fold else low
        lying[each] = Placement(each.piece, each.piece.pinned or Pose(x - left, y - top, way))
        end, y = max(end, x + right - left + bolt.gap), y + bottom - top + bolt.gap
    return Marker(bolt, tuple(lying[each] for each in pieces))


def _as_laid(start: Marker, frame: BoltFrame) -> Marker:
    """The user's marker on the width that it was made for, which may not be the one asked for now."""
    reach = max(placement.outline.bounds[3] for placement in start.placements)
    width = frame.memory.lying_width if frame.memory else max(start.bolt.width, round(reach))
    return start if width == start.bolt.width else Marker(Bolt(width), start.placements)
