"""The marker engine: millimetres in and out. `__all__` is the whole public surface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from marker_core.errors import (
    MarkerError,
    MarkerTooLong,
    MatchesConflict,
    PiecesStuck,
    PieceTooLong,
    PieceTooWide,
    TooManyPieces,
)
from marker_core.model import Bolt, Folding, Marker, Match, Orientation, Piece, Placement, Pose
from marker_core.verify import Fault, check
from marker_core.windows import load_cpp_runtime

if TYPE_CHECKING:
    from marker_core.modes import compact, exact, nest, rotate, separate, slide

__all__ = [
    "Bolt",
    "Fault",
    "Folding",
    "Marker",
    "MarkerError",
    "MarkerTooLong",
    "Match",
    "MatchesConflict",
    "Orientation",
    "Piece",
    "PieceTooLong",
    "PieceTooWide",
    "PiecesStuck",
    "Placement",
    "Pose",
    "TooManyPieces",
    "check",
    "compact",
    "exact",
    "nest",
    "rotate",
    "separate",
    "slide",
]

load_cpp_runtime()


def __getattr__(name: str) -> Any:
    """Load the operations on first use: numba and HiGHS take half a second, which `check` alone does not need."""
    if name in __all__:
        return getattr(import_module("marker_core.modes"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
