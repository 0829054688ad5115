"""What every operation checks before it starts, and before it returns a marker."""

import math
from collections.abc import Sequence
from dataclasses import replace

from marker_core.errors import MarkerError, MarkerTooLong, PiecesStuck
from marker_core.model import Bolt, Marker, Piece, Placement
from marker_core.verify import Fault, check


def require_feasible(pieces: Sequence[Piece], bolt: Bolt, time_limit: float = math.inf) -> None:
    """Refuse a job that no marker can satisfy for a reason that is plain at once."""
    if not pieces:
        raise MarkerError("There are no pieces to lay. Give at least one.")
    if not time_limit > 0:
        raise MarkerError(f"The time limit is {time_limit:g} s. Give more than 0.")
    pinned = Marker(bolt, tuple(Placement(piece, piece.pinned) for piece in pieces if piece.pinned is not None))
    if faults := check(pinned):
        raise MarkerError(f"Pinned pieces break the rules: {faults[0].message} Move or unpin them.")


def require_placed(marker: Marker) -> Marker:
    """The marker without what an earlier run proved of it. Refused if a piece lies nowhere."""
    for placement in marker.placements:
        pose = placement.pose
        if not all(map(math.isfinite, (pose.x, pose.y, pose.orientation.angle))):
            raise MarkerError(f'"{placement.piece.name}" has a position or an angle that is not a finite number.')
    return Marker(marker.bolt, marker.placements)


def faults_but_length(marker: Marker) -> list[Fault]:
    return check(replace(marker, bolt=replace(marker.bolt, max_length=None)))


def shortest_legal(*candidates: Marker | None) -> Marker | None:
    """The shortest candidate that breaks no rule, or only that of the maximum length."""
    markers = sorted((marker for marker in candidates if marker is not None), key=lambda marker: marker.length)
    return next((marker for marker in markers if not faults_but_length(marker)), None)


def verified(*candidates: Marker | None) -> Marker:
    """The shortest legal candidate, the earliest among equals. If none is legal, the last one says why."""
    markers = [marker for marker in candidates if marker is not None]
    for marker in sorted(markers, key=lambda marker: round(marker.length, 4)):
        faults = check(marker)
        if not faults:
            return marker
        if marker.bolt.max_length is not None and all(fault.kind == "too_long" for fault in faults):
            raise MarkerTooLong(*_culprits(marker, faults), marker.length, marker.bolt.max_length)
    faults = faults_but_length(markers[-1])
    if broken := [fault for fault in faults if fault.kind in ("grain", "garment")]:
        raise MarkerError(f"{broken[0].message} Turn it by hand, or nest afresh.")
    raise PiecesStuck(*_culprits(markers[-1], faults))


def _culprits(marker: Marker, faults: Sequence[Fault]) -> tuple[list[int], list[str]]:
    indices = sorted({index for fault in faults for index in fault.pieces})
    return indices, [marker.placements[index].piece.name for index in indices]
