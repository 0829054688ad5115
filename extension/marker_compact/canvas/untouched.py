"""A marker that is just as we wrote it needs no reading: its record is all that there is to know."""

import json
from collections.abc import Mapping

from marker_compact.canvas.bolt_frame import BoltFrame
from marker_compact.canvas.canvas import Canvas
from marker_compact.model.pattern import Point
from marker_compact.store import attributes, fingerprints
from marker_compact.store.plain import DAMAGE, parser
from marker_compact.store.record import take_record
from marker_compact.svg.document import Element, load, unpack
from marker_compact.svg.drawn import DrawnPattern
from marker_compact.svg.transforms import parse_transform
from marker_compact.svg.viewports import read_page

PLACES = "places"


def seal(root: Element, places: Mapping[str, Point] | None) -> None:
    """`places` are those of its questions, by their ids. With None it has more on it than its record knows of."""
    attributes.put(root, PLACES, json.dumps(places) if places else None)
    if places is None:
        attributes.put(root, fingerprints.NAME, None)
    else:
        fingerprints.stamp(root)


def untouched_canvas(source: bytes) -> Canvas | None:
    """One that knows where its cloths lie, and nothing of its elements. None if it must be read."""
    if attributes.full_name(fingerprints.NAME).encode() not in unpack(source):
        return None
    root = (document := load(source)).getroot()
    if not fingerprints.is_as_stamped(root) or not (record := take_record(root)).is_marker:
        return None
    try:
        places = parser(Mapping[str, Point])(json.loads(attributes.get(root, PLACES) or "{}"))
    except DAMAGE:
        return None
    page, frames = read_page(root, None), {}
    for layer in attributes.having(root, "layer"):
        cloth = record.project.cloth(str(attributes.get(layer, "layer")))
        to_page = page.matrix @ parse_transform(layer.get("transform"))
        frames[cloth.material] = BoltFrame(to_page, holds_marker=True, memory=cloth.lying_rules)
    return Canvas(DrawnPattern(document, page.matrix, page.size, ()), record, frozenset(), frames=frames, places=places)
