"""What every operation checks before it starts, and before it returns a marker."""

import math
from collections.abc import Sequence

from marker_core.bedfuls.turns import fitting_the_bed
from marker_core.errors import MarkerError, MarkerTooLong, PiecesStuck
from marker_core.model import Bolt, Marker, Piece, Placement
from marker_core.verify import TOLERANCE, Fault, check, fits_but_for_length, require_on_table


def require_feasible(pieces: Sequence[Piece], bolt: Bolt, time_limit: float = math.inf) -> None:
    """Refuse a job that no marker can satisfy for a reason that is plain at once."""
    if not pieces:
        raise MarkerError("There are no pieces to lay. Give at least one.")
    if not time_limit > 0:
        raise MarkerError(f"The time limit is {time_limit:g} s. Give more than 0.")
    pinned = Marker(bolt, tuple(Placement(piece, piece.pinned) for piece in pieces if piece.pinned is not None))
    if faults := check(pinned):
        raise MarkerError("Pinned pieces break the rules: ", *faults[0].words, " Move or unpin them.")
    if bolt.bed is not None:
        fitting_the_bed(pieces, bolt)


def require_placed(marker: Marker) -> Marker:
    """The marker without what an earlier run proved of it. Refused if a piece lies nowhere."""
    require_on_table(marker)
    return Marker(marker.bolt, marker.placements)


def shortest_legal(*candidates: Marker | None) -> Marker | None:
    """The shortest candidate, the earliest among equals, that breaks no rule but perhaps that of the maximum length."""
    markers = sorted(filter(None, candidates), key=lambda marker: round(marker.length, 4))
    return next(filter(fits_but_for_length, markers), None)


def verified(*candidates: Marker | None) -> Marker:
    """The shortest legal candidate, the earliest among equals. If none is legal, the least faulty one says why."""
    if (marker := shortest_legal(*candidates)) is not None:
        limit = marker.bolt.max_length
        if limit is not None and marker.length > limit + TOLERANCE:
            raise MarkerTooLong(*_culprits(marker, check(marker)), marker.length, limit)
        return marker
    judged = [(m, [fault for fault in check(m) if fault.kind != "too_long"]) for m in filter(None, candidates)]
    marker, faults = min(judged, key=lambda pair: len(pair[1]))
    if broken := [fault for fault in faults if fault.kind in ("grain", "garment")]:
        raise MarkerError(*broken[0].words, " Turn it by hand, or make a new marker.")
    raise PiecesStuck(*_culprits(marker, faults))


def _culprits(marker: Marker, faults: Sequence[Fault]) -> tuple[list[int], list[str]]:
    indices = sorted({index for fault in faults for index in fault.pieces})
    return indices, [marker.placements[index].piece.name for index in indices]
