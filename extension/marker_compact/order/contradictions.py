"""Orders that no marker can meet, refused before any time is spent on them."""

from marker_compact.model.message import Length, Message, Refusal, Setting
from marker_compact.model.order import MaterialOrder, Order
from marker_compact.model.rules import DEFAULT_MATERIAL, REFOLDED
from marker_compact.model.summary import fault_list
from marker_compact.model.units import format_number
from marker_compact.order.adjust.buffers import with_buffers
from marker_compact.order.matches.refusals import refuse_unmatchable
from marker_core import Bolt, Marker, Orientation, Piece, PieceTooLong, Placement, Pose, check
from marker_core.bedfuls.turns import fitting_the_bed
from marker_core.errors import name_list
from marker_core.verify import TOLERANCE

REASONS_SHOWN = 3
NARROWEST_CLOTH = 400.0
"""Millimetres. A narrower bolt that a piece does not fit was probably given in the wrong unit."""
SHORTEST_BED = 200.0
"""Millimetres. The same holds for a shorter bed."""
WIDEST_IN = {"m": 5, "in": 80, "cm": NARROWEST_CLOTH}
"""Cloth is no wider than this in each unit, which tells the unit that a bare number was meant in."""


class TooWide(Refusal):
    """A piece has no room across its cloth, as that now lies."""

    material: str


def refuse_contradictions(order: MaterialOrder, unit: str) -> None:
    if order.idle:
        return
    pieces = with_buffers(order)
    refuse_unmatchable(order)
    _refuse_bad_pins(order)
    _refuse_longer_than_the_bed(pieces, order.bolt)
    if order.cloth.remnants:
        return  # The search names all the pieces that they have no room for.
    low, high = order.bolt.span
    # With a tilt only the engine can tell whether a piece just fits.
    for piece in {id(piece.outline): piece for piece in pieces if piece.pinned is None and not piece.tilt}.values():
        sizes = [_extent(piece, way) for way in piece.orientations]
        fitting = [along for along, across in sizes if across <= high - (0 if piece.on_fold else low) + TOLERANCE]
        if not fitting:
            raise too_wide(piece, order, unit)
        if (limit := order.bolt.max_length) is not None and min(fitting) > limit + TOLERANCE:
            raise Refusal(
                Message(
                    f'"{piece.name}" is ', Length(min(fitting)), " long, and the maximum length is ", Length(limit)
                ),
                ". Allow more length, or leave this piece out.",
            )


def _refuse_longer_than_the_bed(pieces: list[Piece], bolt: Bolt) -> None:
    too_long = []
    for piece in {id(piece.outline): piece for piece in pieces if bolt.bed and piece.pinned is None}.values():
        try:
            fitting_the_bed([piece], bolt)
        except PieceTooLong as error:
            too_long.append((error, piece))
    if not too_long:
        return
    worst, piece = max(too_long, key=lambda each: each[0].along)
    problem = Message(f'"{piece.name}" is ', Length(worst.along), " long, and the cutter's bed is ", Length(worst.bed))
    if others := [other.name for _, other in too_long if other.name != piece.name]:
        problem = Message(problem, f". It is too short for {name_list(others)} as well")
    (low, high), (along, across) = bolt.span, _extent(piece, Orientation(90))
    if not piece.on_fold and along <= worst.bed and across <= high - low:
        cure = "Allow 90° turns, so that it lies across the bolt, or divide it with a seam."
    elif worst.bed < SHORTEST_BED:
        cure = "Check the bed's length, and give it with its unit, such as 90cm."
    else:
        cure = "Divide the piece with a seam, or leave it out and cut it by hand."
    raise Refusal(problem, ".\n", cure)


def _refuse_bad_pins(order: MaterialOrder) -> None:
    pinned = [ordered for ordered in order.pieces if ordered.piece.pinned is not None]
    fixed = Marker(order.bolt, tuple(Placement(each.piece, each.piece.pinned or Pose()) for each in pinned))
    if faults := check(fixed):
        at_fault = [pinned[index] for fault in faults for index in fault.pieces]
        names = name_list([each.piece.name for each in at_fault])
        if all(each.placed and each.placed.stays for each in at_fault):
            why, cure = "pinned or locked", "Move them, or unpin them."
        else:
            why, cure = "pinned, or not selected", "Move them, or select them too."
        raise Refusal(f"{names} cannot move, being {why}, but:\n", fault_list(faults), f"\n{cure}")


def _extent(piece: Piece, way: Orientation) -> tuple[float, float]:
    left, top, right, bottom = Pose(orientation=way).apply(piece.outline).bounds
    return right - left, bottom - top


def too_wide(piece: Piece, order: MaterialOrder, unit: str) -> Refusal:
    rules, (low, high) = order.rules, order.bolt.span
    room = high - (0 if piece.on_fold else low)
    across = min(_extent(piece, way)[1] for way in piece.orientations)
    turned = _extent(piece, Orientation(90))[1]
    bolt = "bolt" if order.material == DEFAULT_MATERIAL else f"{order.material} bolt"
    problem = Message(
        f'"{piece.name}" is ', Length(across), f" across the grain, and the {bolt} is ", Length(rules.width), " wide"
    )
    if causes := [
        cause for cause, holds in (("folded", rules.spread == "folded"), ("inside the margin", rules.margin)) if holds
    ]:
        problem = Message(problem, ", which leaves ", Length(room), f" {' and '.join(causes)}")
    if rules.width < NARROWEST_CLOTH and unit == "mm":
        number, meant = format_number(rules.width), next(unit for unit, most in WIDEST_IN.items() if rules.width < most)
        cure = Message(
            f"A bare number is millimetres: if you meant {number} {meant}, give the width as {number}{meant}."
        )
    elif rules.spread == "folded" and across * (2 if piece.on_fold else 1) <= rules.width - 2 * rules.margin:
        cure = Message("Cut it from open cloth, or refold the cloth for it with ", Setting("spread", REFOLDED), ".")
    elif not piece.on_fold and turned < across:
        cure = Message("Use a wider bolt, or allow 90° turns: it would then need ", Length(turned), ".")
    else:
        cure = Message("Use a wider bolt, or divide the piece with a seam.")
    refusal = TooWide(problem, ".\n", cure)
    refusal.material = order.material
    return refusal


def refuse_nothing_to_cut(order: Order) -> None:
    if not any(material.counts for material in order.materials if not material.idle):
        reasons = (part for finding in order.findings[:REASONS_SHOWN] for part in ("\n", finding.text))
        raise Refusal("There is no piece to cut. Select the pieces, or put them on the bolt.", *reasons)
