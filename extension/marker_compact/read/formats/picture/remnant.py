"""Scraps of cloth, from a photograph or a scan of them on a ground of another colour."""

import numpy as np
import shapely

from marker_compact.model.message import Refusal, Setting
from marker_compact.model.rectangle import Rectangle
from marker_compact.read.formats.picture.perspective import Flattened, flattened
from marker_compact.read.formats.picture.raster import open_picture
from marker_compact.read.formats.picture.silhouettes import Silhouette, are_one_shape, silhouettes
from marker_core import MarkerError
from marker_core.remnants.cloth import polygons_of

FRAY_MM = 1.0
"""An edge is smoothed inwards by about this much. Loose threads are no cloth, and each corner slows the search."""
ON_A_MAT = 0.03
"""Shapes that cover this share of the rectangle lie on it. Smaller ones are printed on it."""
MAT_RIM_MM = 5.0
"""Of the rectangle, which may be the table if its corners were set a little wide."""
PRINTED = 6
"""A scrap with more patches of the ground's colour has a print, and not holes."""


def remnants_pictured(source: bytes, rectangle: Rectangle | None) -> list[shapely.Polygon]:
    """In mm. The grain runs along the picture's width, or that of its rectangle."""
    picture = open_picture(source)
    if rectangle:
        found = _beside_or_on(flattened(picture, rectangle))
    elif picture.is_measured and picture.dpi:
        found = silhouettes(picture.at(picture.dpi))
    else:
        raise Refusal(
            "A photograph has no true size. Lay a sheet of paper beside the cloth, or the cloth on a cutting mat, "
            "and give that rectangle's sides and corners with ",
            Setting("cloth-rectangle"),
            ".",
        )
    if not found:
        raise MarkerError(
            "No cloth was found in the picture. Lay it flat and whole on a plain ground of another colour, in even "
            "light, with the ground showing all round it."
        )
    if any(each.is_cut_off for each in found):
        raise MarkerError(
            "The cloth, or something beside it, runs off the picture's edge. Take it again, or crop it, so that only "
            "the plain ground shows all round."
        )
    return [part for each in found for part in _sound_cloth(each)]


def _beside_or_on(flat: Flattened) -> list[Silhouette]:
    """The rectangle is a mat under the cloth, a sheet beside it or on it, or else the cloth itself."""
    shown = np.zeros_like(flat.shown)
    left, top, right, bottom = (
        max(round(side / flat.raster.pixel_mm), 0) for side in flat.rectangle.buffer(-MAT_RIM_MM / 2).bounds
    )
    shown[top:bottom, left:right] = 1
    on_it = silhouettes(flat.raster, shown & flat.shown)
    if sum(each.area.area for each in on_it) > ON_A_MAT * flat.rectangle.area:
        return on_it
    found = silhouettes(flat.raster, flat.shown)
    for each in found:
        each.holes[:] = [hole for hole in each.holes if not are_one_shape(hole, flat.rectangle)]
    return [each for each in found if not are_one_shape(each.outline, flat.rectangle)] or found


def _sound_cloth(found: Silhouette) -> list[shapely.Polygon]:
    area = found.area if len(found.holes) <= PRINTED else shapely.Polygon(found.area.exterior)
    smooth = area.buffer(-2 * FRAY_MM, join_style="mitre").buffer(1.5 * FRAY_MM, join_style="mitre")
    return list(polygons_of(smooth.simplify(FRAY_MM / 2)))
