"""The marker engine: millimetres in and out. `__all__` is the whole public surface."""

from marker_core.errors import MarkerError, MarkerTooLong, PiecesStuck, PieceTooWide
from marker_core.model import Bolt, Marker, Orientation, Piece, Placement, Pose
from marker_core.verify import Fault, check

__all__ = [
    "Bolt",
    "Fault",
    "Marker",
    "MarkerError",
    "MarkerTooLong",
    "Orientation",
    "Piece",
    "PieceTooWide",
    "PiecesStuck",
    "Placement",
    "Pose",
    "check",
]
