"""Markers: the cloth and the pieces, which seldom change, apart from where the pieces lie, which often does."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import shapely
from shapely import Polygon

from marker_compact.job.moving import centre_of
from marker_compact.model import limits
from marker_compact.model.cloth import Remnant
from marker_compact.model.folding import flaws_folded_over, how_to_fold, strips_of
from marker_compact.model.message import Length, Wording, message_of
from marker_compact.model.pattern import Marking
from marker_compact.model.report import MarkerReport
from marker_compact.model.rules import Rules
from marker_compact.model.summary import counted, does_it_fit, thriftier_spread, with_size
from marker_compact.model.units import MM_PER_UNIT, format_length, tape_unit
from marker_compact.workbench.fields import exact_length
from marker_compact.workbench.views.matches import matches_json
from marker_compact.workbench.views.paths import area_path, line_path, rounded
from marker_core import Pose
from marker_core.sections import FoldedSection, folded_sections

MARKS_SHOWN = ("notch", "drill", "grain", "fold")
DRILL_MM = 3.0
ARROW_MM = 14.0
LABEL_TOLERANCE = 0.03
"""As a share of a piece's size: how exactly the roomiest place for its name is found."""
MOST_FAULTS = 50
SPREAD_WORDS = {"tubular": ", a flat tube", "face-to-face": ", two plies face to face", "refolded": ", refolded"}


def lay_json(report: MarkerReport, unit: str) -> dict[str, Any]:
    order, bolt, rules = report.order, report.marker.bolt, report.order.rules
    is_of_several = any(ordered.garment > 1 for ordered in order.pieces)
    numbers: dict[tuple[int, int], int] = {}
    shapes: list[dict[str, Any]] = []
    pieces = []
    for ordered in order.pieces:
        # Copies share their outline and their marks.
        if (identity := (id(ordered.piece.outline), id(ordered.markings))) not in numbers:
            numbers[identity] = len(shapes)
            shapes.append(_shape(ordered.piece.outline, ordered.markings))
        pieces.append(
            {
                "id": ordered.placed and ordered.placed.id,
                "name": ordered.piece.name,
                "size": ordered.size,
                "garment": ordered.garment if is_of_several else None,
                "shape": numbers[identity],
                "is_pair": ordered.through_two == 2,
                "pinned": ordered.piece.pinned is not None,
            }
        )
    return {
        "material": report.material,
        "width": bolt.width,
        "width_text": _remnants_text(report) if order.cloth.remnants else _width_text(rules, unit),
        "span": bolt.span,
        "folds": [0, bolt.width] if bolt.tubular else [0] if bolt.folded else [],
        "nap": len(rules.rotations) == 1,
        "face_to_face": rules.spread == "face-to-face",
        "remnants": [_remnant(remnant, unit) for remnant in order.cloth.remnants],
        "flaws": [{"id": flaw, "path": area_path(area)} for flaw, area in order.cloth.lying_flaws],
        "repeat": {"pitches": bolt.repeats, "start": bolt.repeat_start} if rules.has_repeat else None,
        "matches": matches_json(order),
        "shapes": shapes,
        "pieces": pieces,
        "tallies": [
            {
                "name": with_size(count.name, count.size),
                "wanted": count.wanted,
                "laid": count.laid,
                "right": not count.missing and not count.extra,
            }
            for count in order.counts
        ],
    }


def _width_text(rules: Rules, unit: str) -> str:
    """As the cloth is sold, and then as it lies."""
    sold = f"{exact_length(Length(rules.width), unit)} wide"
    if rules.spread == "folded":
        return f"{sold}, folded to {exact_length(Length(rules.lying_width), unit)}"
    return sold + SPREAD_WORDS.get(rules.spread, "")


def _remnants_text(report: MarkerReport) -> str:
    return counted(len(report.order.cloth.remnants), "remnant") + SPREAD_WORDS.get(report.order.rules.spread, "")


def _remnant(remnant: Remnant, unit: str) -> dict[str, Any]:
    left, top, right, bottom = box = remnant.outline.bounds
    length, width = (format_length(round(side), tape_unit(unit)) for side in (right - left, bottom - top))
    path = area_path(remnant.outline)
    return {
        "id": remnant.id,
        "name": remnant.name,
        "measures": f"{length} × {width}",
        "path": path,
        "box": rounded(box),
    }


@lru_cache(maxsize=limits.PIECES)
def _shape(outline: Polygon, markings: tuple[Marking, ...]) -> dict[str, Any]:
    tolerance = LABEL_TOLERANCE * outline.area**0.5
    radius = shapely.maximum_inscribed_circle(outline.simplify(tolerance / 2), tolerance)
    return {
        "path": area_path(outline),
        "marks": "".join(_mark(marking) for marking in markings if marking.role in MARKS_SHOWN),
        "centre": list(centre_of(outline)),
        "label": rounded(radius.coords[0]),
        "room": round(radius.length, 1),
    }


def _mark(marking: Marking) -> str:
    """A grain line gets a head, which shows the way that the piece faces."""
    tail, tip = complex(*marking.points[0]), complex(*marking.points[-1])
    if marking.role == "drill":
        return area_path(shapely.Point(marking.points[0]).buffer(DRILL_MM, quad_segs=2))
    if marking.role != "grain" or tail == tip:
        return line_path(marking.points)
    back = (tail - tip) / abs(tail - tip) * min(ARROW_MM, abs(tail - tip) / 3)
    head = [tip + back * complex(1, 0.4), tip, tip + back * complex(1, -0.4)]
    return line_path(marking.points) + line_path([(corner.real, corner.imag) for corner in head])


def poses_json(poses: Iterable[Pose]) -> list[list[float | bool]]:
    return [[round(p.x, 3), round(p.y, 3), p.orientation.angle, p.orientation.mirrored] for p in poses]


def length_text(mm: float, unit: str) -> str:
    return format_length(mm if unit in ("in", "yd") else round(mm), unit)


def arrangement_json(report: MarkerReport, wording: Wording) -> dict[str, Any]:
    marker, length, unit = report.marker, report.length, wording.unit
    sold_by = "m" if unit in ("cm", "mm", "yd") else "yd"
    faults = report.faults[:MOST_FAULTS]
    return {
        "poses": poses_json(placement.pose for placement in marker.placements),
        "end": marker.length,
        "length_text": length_text(length, unit),
        "other_length_text": f"{length / MM_PER_UNIT[sold_by]:.2f} {sold_by}",
        "efficiency": report.efficiency,
        "bedfuls": [rounded(part.bounds) for part in report.bedfuls],
        "sections": [_section(each, marker.bolt.width, wording) for each in folded_sections(marker)],
        "flaws_folded_over": "".join(map(area_path, flaws_folded_over(marker.bolt))),
        "fit": None if report.spare is None else _fit(report, unit),
        "thriftier_spread": thriftier_spread(report),
        "on_remnants": {remnant.id: count for remnant, count in report.pieces_on_remnants},
        "faults": [{"text": wording(message_of(fault)), "at": rounded(fault.at)} for fault in faults],
    }


def _section(section: FoldedSection, width: float, wording: Wording) -> dict[str, Any]:
    unit = tape_unit(wording.unit)
    strips = [
        {"top": top, "bottom": bottom, "fold": fold, "depth": format_length(bottom - top, unit)}
        for top, bottom, fold in strips_of(section.folding, width)
    ]
    words = Wording(unit)(how_to_fold(section.folding, width))
    length = length_text(section.end - section.start, unit)
    return {"start": section.start, "end": section.end, "length": length, "strips": strips, "words": words}


def _fit(report: MarkerReport, unit: str) -> dict[str, Any]:
    return {"fits": report.fits, "text": does_it_fit(report, unit), "end": report.end_of_cloth}


def progress_json(best: Sequence[MarkerReport], wording: Wording) -> list[dict[str, Any]]:
    return [{"lay": lay_json(each, wording.unit), "arrangement": arrangement_json(each, wording)} for each in best]
