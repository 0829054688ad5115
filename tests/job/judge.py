"""Reads a written marker with svgelements and shapely alone: nothing of the product's reader, order or verifier."""

import io
import math
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import shapely
import svgelements as svg

MM_PER_PX = 25.4 / 96
SLACK = 0.02


@dataclass
class Seen:
    """A placed piece, in millimetres from its bolt's top left corner."""

    attributes: dict
    cuts: list = field(default_factory=list)
    lines: dict = field(default_factory=dict)
    """Points by class, for each shape of that class."""
    mirrored: dict = field(default_factory=dict)
    """By id or class: whether the first such element lies mirrored."""
    texts: list = field(default_factory=list)
    """The pattern's own."""
    caption: str = ""

    @property
    def name(self):
        return self.attributes["data-marker-piece"]

    @property
    def outline(self):
        (outline,) = self.cuts
        return outline

    @property
    def grain(self):
        (x0, y0), (x1, y1) = self.lines["grain"][0][[0, -1]]
        return math.degrees(math.atan2(y1 - y0, x1 - x0))


@dataclass
class Cloth:
    corner: np.ndarray
    length: float
    width: float
    pieces: list = field(default_factory=list)
    flaws: list = field(default_factory=list)

    def named(self, name):
        return [piece for piece in self.pieces if piece.name == name]

    def assert_legal(self, gap=2.0, span=None):
        low, high = span or (0, self.width)
        for piece in self.pieces:
            left, top, right, bottom = piece.outline.bounds
            assert min(left, top - low, high - bottom, self.length - right) > -SLACK, piece.name
            assert not any(piece.outline.buffer(-SLACK).intersects(flaw) for flaw in self.flaws), piece.name
        for a, b in combinations(self.pieces, 2):
            assert a.outline.distance(b.outline) > gap - SLACK, (a.name, b.name)
            assert gap or not a.outline.buffer(-SLACK).intersects(b.outline), (a.name, b.name)


def rings(shape, corner=(0, 0)):
    m, found = shape.transform, []
    for subpath in svg.Path(shape.segments(transformed=False)).as_subpaths():
        points = []
        for segment in subpath:
            if isinstance(segment, svg.Move | svg.Line | svg.Close):
                points.append((segment.end.x, segment.end.y))
            else:
                points.extend(segment.npoint(np.linspace(0, 1, 201)[1:]))
        found.append((np.array(points) @ [[m.a, m.b], [m.c, m.d]] + (m.e, m.f)) * MM_PER_PX - corner)
    return found


def area_of(shape, corner=(0, 0)):
    outer, *holes = sorted(map(shapely.Polygon, rings(shape, corner)), key=lambda ring: -ring.area)
    return shapely.make_valid(outer).difference(shapely.union_all(holes))


def elements(document):
    return list(svg.SVG.parse(io.BytesIO(document), reify=False, ppi=96).elements())


def own(element):
    return element.values.get("attributes", {})


def read(document):
    """Each material's cloth."""
    everything, cloths = elements(document), {}
    for element in everything:
        if (material := own(element).get("data-marker-bolt")) is not None:
            left, top, right, bottom = area_of(element).bounds
            cloths[material] = Cloth(np.array([left, top]), right - left, bottom - top)
    for element in everything:
        if "data-marker-piece" in own(element):
            cloth = cloths[own(element)["data-marker-material"]]
            cloth.pieces.append(_seen(element, cloth.corner))
        elif "data-marker-flaw" in own(element):
            for cloth in cloths.values():
                cloth.flaws.append(area_of(element, cloth.corner))
    return cloths


def _seen(group, corner):
    seen = Seen(own(group))
    for element in group.select():
        if isinstance(element, svg.Text) and "data-marker-caption" in element.values:
            seen.caption += element.text or ""
        elif isinstance(element, svg.Text):
            seen.texts.append(element)
        elif isinstance(element, svg.Shape):
            if "data-marker-cut" in own(element):
                seen.cuts.append(area_of(element, corner))
            for name in own(element).get("class", "").split():
                if len(element.segments()):
                    seen.lines.setdefault(name, []).append(np.concatenate(rings(element, corner)))
                    seen.mirrored.setdefault(name, element.transform.determinant < 0)
    return seen


def match_points(document, name):
    """Where each of that name is drawn on the fabric."""
    corner = read(document)["fabric"].corner
    shapes = (each for each in elements(document) if own(each).get("data-marker-match") == name)
    return [shapely.multipoints(np.concatenate(rings(each, corner))).envelope.centroid.coords[0] for each in shapes]


def off(angle, *allowed):
    """The degrees from the nearest allowed angle."""
    return min(abs((angle - each + 180) % 360 - 180) for each in allowed)
