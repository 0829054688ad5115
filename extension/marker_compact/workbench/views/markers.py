"""Markers: the cloth and the pieces, which seldom change, apart from where the pieces lie, which often does."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.job.moving import centre_of
from marker_compact.model.lay import LaidPiece, Lay, efficiency_on
from marker_compact.model.message import Wording, message_of
from marker_compact.model.pattern import Marking
from marker_compact.model.report import MarkerReport
from marker_compact.model.units import MM_PER_UNIT, format_length
from marker_compact.workbench.typed import width_unit
from marker_compact.workbench.views.paths import area_path, line_path, rounded
from marker_core import Fault, Piece, Placement, Pose
from marker_core.remnants.cloth import polygons_of

MARKS_SHOWN = ("notch", "grain", "fold")
ARROW_MM = 14.0
LABEL_TOLERANCE = 0.03
"""As a share of a piece's size: how exactly the roomiest place for its name is found."""
MOST_FAULTS = 50


class Shapes:
    """Each outline is worked out once, however many pieces and better markers have it."""

    def __init__(self) -> None:
        self._known: dict[Polygon, dict[str, Any]] = {}

    def of(self, piece: Piece) -> dict[str, Any]:
        outline = piece.outline
        if outline not in self._known:
            tolerance = LABEL_TOLERANCE * outline.area**0.5
            radius = shapely.maximum_inscribed_circle(outline.simplify(tolerance / 2), tolerance)
            self._known[outline] = {
                "path": area_path(outline),
                "centre": list(centre_of(piece)),
                "label": rounded(radius.coords[0]),
                "room": round(radius.length, 1),
            }
        return self._known[outline]


def width_text(lay: Lay, unit: str) -> str:
    """As the cloth is sold, and then as it lies."""
    lying = format_length(lay.marker.bolt.width, width_unit(unit))
    if lay.spread == "folded":
        return f"{format_length(2 * lay.marker.bolt.width, width_unit(unit))} wide, folded to {lying}"
    return f"{lying} wide" + {"tubular": ", a flat tube", "face-to-face": ", two plies face to face"}.get(
        lay.spread, ""
    )


def lay_json(lay: Lay, shapes: Shapes, unit: str) -> dict[str, Any]:
    bolt = lay.marker.bolt
    used = [shapes.of(piece) for piece in lay.marker.pieces]
    distinct = {id(shape): shape for shape in used}
    numbers = {identity: number for number, identity in enumerate(distinct)}
    return {
        "material": lay.material,
        "title": lay.material,
        "width": bolt.width,
        "width_text": width_text(lay, unit),
        "nap": all(len({way.angle for way in piece.orientations}) == 1 for piece in lay.marker.pieces),
        "face_to_face": lay.spread == "face-to-face",
        "span": bolt.span,
        "folds": [0, bolt.width] if bolt.tubular else [0] if bolt.folded else [],
        **_cloth(lay),
        "shapes": list(distinct.values()),
        "pieces": [
            _piece(placement, laid) | {"shape": numbers[id(shape)]}
            for placement, laid, shape in zip(lay.marker.placements, lay.pieces, used, strict=True)
        ],
    }


def _cloth(lay: Lay) -> dict[str, Any]:
    """What lies between remnants is a flaw to the engine, and is not shown as one."""
    flaws = lay.marker.bolt.flaws
    if not lay.remnants:
        return {"outline": None, "flaws": [{"path": area_path(flaw), "removable": True} for flaw in flaws]}
    cloth = shapely.union_all(lay.remnants)
    unusable = [part for flaw in flaws for part in polygons_of(flaw & cloth)]
    return {"outline": area_path(cloth), "flaws": [{"path": area_path(part), "removable": False} for part in unusable]}


def _piece(placement: Placement, laid: LaidPiece) -> dict[str, Any]:
    piece = placement.piece
    return {
        "name": piece.name,
        "size": laid.size,
        "garment": laid.garment,
        "marks": "".join(_mark(marking, placement.pose) for marking in laid.markings if marking.role in MARKS_SHOWN),
        "pinned": piece.pinned is not None,
    }


def _mark(marking: Marking, pose: Pose) -> str:
    """In the piece's own coordinates. A grain line gets a head, which shows the way that the piece faces."""
    points = (np.array(marking.points) - (pose.x, pose.y)) @ pose.orientation.matrix
    run = complex(*(points[-1] - points[0]))
    if marking.role != "grain" or not run:
        return line_path(points)
    tip, back = complex(*points[-1]), -run / abs(run) * min(ARROW_MM, abs(run) / 3)
    head = [tip + back * complex(1, 0.4), tip, tip + back * complex(1, -0.4)]
    return line_path(points) + line_path([(corner.real, corner.imag) for corner in head])


def poses_json(poses: Iterable[Pose]) -> list[list[float | bool]]:
    return [[round(p.x, 3), round(p.y, 3), p.orientation.angle, p.orientation.mirrored] for p in poses]


def length_text(mm: float, unit: str) -> str:
    return format_length(mm if unit in ("in", "yd") else round(mm), unit)


def arrangement_json(lay: Lay, faults: Sequence[Fault], wording: Wording) -> dict[str, Any]:
    marker, unit = lay.marker, wording.unit
    sold_by = "m" if unit in ("cm", "mm", "yd") else "yd"
    return {
        "poses": poses_json(placement.pose for placement in marker.placements),
        "length": marker.length,
        "length_text": length_text(marker.length, unit),
        "other_length_text": f"{marker.length / MM_PER_UNIT[sold_by]:.2f} {sold_by}",
        "efficiency": efficiency_on(lay.remnants, marker),
        "faults": [{"text": wording(message_of(fault)), "at": rounded(fault.at)} for fault in faults[:MOST_FAULTS]],
    }


def tallies_json(report: MarkerReport) -> list[dict[str, Any]]:
    return [
        {
            "name": f"{count.name} ({count.size})" if count.size else count.name,
            "wanted": count.wanted,
            "laid": count.laid,
            "right": not count.missing and not count.extra,
        }
        for count in report.order.counts
    ]
