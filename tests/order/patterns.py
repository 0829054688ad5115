"""Patterns of rectangles, whose markers can be worked out by hand, and ways to read what was written."""

import io
from xml.sax.saxutils import quoteattr

import numpy as np
import shapely
import svgelements
from pdfminer.high_level import extract_text

from job.drawings import drawing

MM_PER_PX = 25.4 / 96


def panel(length, width, at=(0, 0), name="Panel", **rules):
    """A rectangle with its grain along its length."""
    stated = " ".join(f"data-marker-{key}={quoteattr(str(value))}" for key, value in {"name": name, **rules}.items())
    return (
        f'<g {stated} transform="translate{at}"><rect width="{length}" height="{width}" fill="none" stroke="#000"/>'
        f'<path data-marker-role="grain" d="M10 10h{length / 2}" stroke="#000"/></g>'
    )


def graded(lengths, width=500, lining=None):
    """One panel for each size, of that length, and perhaps one lining panel for them all."""
    panels = [
        panel(length, width, (0, (width + 50) * row), size=size) for row, (size, length) in enumerate(lengths.items())
    ]
    return drawing(*panels, panel(*lining, (1500, 0), "Facing", material="lining") if lining else "", size=(3000, 6000))


def shapes(svg, attribute):
    """The polygons that carry one of our attributes, in mm on the page, as a program of another make reads them."""
    found = []
    for element in svgelements.SVG.parse(io.BytesIO(svg), ppi=96).elements():
        if isinstance(element, svgelements.Shape) and f"data-marker-{attribute}" in element.values["attributes"]:
            rings = [
                np.array([(point.x, point.y) for segment in subpath for point in _points(segment)]) * MM_PER_PX
                for subpath in svgelements.Path(element).as_subpaths()
            ]
            rings.sort(key=lambda ring: -shapely.Polygon(ring).area)
            found.append(shapely.Polygon(rings[0], rings[1:]))
    return found


def _points(segment):
    if isinstance(segment, (svgelements.Move, svgelements.Line, svgelements.Close)):
        return [segment.end]
    return [segment.point(at) for at in np.linspace(0, 1, 200)[1:]]


def cut_lines(svg):
    return shapes(svg, "cut")


def words_of(pdf):
    return " ".join(extract_text(io.BytesIO(pdf)).split())
