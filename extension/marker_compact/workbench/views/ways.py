"""The ways to make a marker fit, each with a small picture."""

from typing import Any

import shapely

from marker_compact.job.fitting.ways import Way, WaysToFit
from marker_compact.model.folding import cloth_as_it_lies
from marker_compact.model.message import Wording
from marker_compact.model.summary import does_it_fit
from marker_compact.workbench.views.paths import area_path, rounded

COARSE = 0.002
"""Of the cloth's width: half a pixel of the picture."""


def ways_json(found: WaysToFit, wording: Wording) -> dict[str, Any]:
    return {"ways": [_way(way, wording) for way in found.ways], "none_fits": wording(found.none_fits)}


def _way(way: Way, wording: Wording) -> dict[str, Any]:
    marker, end = way.report.marker, way.report.end_of_cloth or way.report.length
    outlines = shapely.simplify([each.outline for each in marker.placements], COARSE * marker.bolt.width)
    return {
        "id": way.id,
        "text": wording(way.text),
        "answer": does_it_fit(way.report, wording.unit),
        "size": rounded((end, marker.bolt.width)),
        "cloth": [{"box": rounded(box), "doubled": doubled} for box, doubled in cloth_as_it_lies(marker, end)],
        "pieces": "".join(map(area_path, outlines)),
    }
