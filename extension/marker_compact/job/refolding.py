"""The engine's search on refolded cloth, which also chooses what is cut through two plies."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from marker_compact.model.cloth_tables import IMPERIAL
from marker_compact.model.order import MaterialOrder
from marker_compact.model.report import MarkerReport
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.order.adjust.buffers import buffered, with_buffers
from marker_compact.order.material import refolded
from marker_core import Marker, Placement, Pose

if TYPE_CHECKING:
    from marker_core.refolds.nesting import Refolded

METRIC_DEPTHS, IMPERIAL_DEPTHS = 5.0, MM_PER_UNIT["in"] / 4
"""A fold's depth is measured with a tape."""


def nest_refolded(
    order: MaterialOrder, unit: str, on_progress: Callable[[MaterialOrder, Marker], None] | None, **search: Any
) -> MarkerReport:
    from marker_core.refolds.nesting import Refolded, refold  # They load the engine.
    from marker_core.refolds.plans import Cutting

    every = [each for cutting in order.cuttings for each in cutting.every_piece]
    pieces = dict(zip(every, buffered(every), strict=True))
    cuttings = [
        Cutting(tuple(pieces[x] for x in cutting.singly), pieces[cutting.doubled] if cutting.doubled else None)
        for cutting in order.cuttings
    ]
    lying = order.start or Marker(order.bolt, tuple(Placement(x.piece, x.piece.pinned or Pose()) for x in order.pieces))
    start = Refolded(lying.with_pieces(with_buffers(order)), order.doubled)

    def report_of(found: "Refolded") -> MarkerReport:
        chosen = refolded(order, found.doubled, found.marker.bolt)
        return MarkerReport(chosen, found.marker.with_pieces([each.piece for each in chosen.pieces]))

    def tell(found: "Refolded") -> None:
        report = report_of(found)
        assert on_progress is not None
        on_progress(report.order, report.marker)

    has_start = order.start is not None or any(each.piece.pinned for each in order.pieces)
    found = refold(
        cuttings,
        order.bolt,
        start=start if has_start else None,
        depth_step=IMPERIAL_DEPTHS if unit in IMPERIAL else METRIC_DEPTHS,
        on_progress=tell if on_progress else None,
        **search,
    )
    return report_of(found)
