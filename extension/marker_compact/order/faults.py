"""A marker's faults under all the rules of its order."""

from dataclasses import replace

import shapely

from marker_compact.model.order import MaterialOrder
from marker_compact.order.adjust.buffers import buffer_faults
from marker_core import Fault, Marker, check
from marker_core.errors import sentence


def faults_of(order: MaterialOrder, marker: Marker) -> tuple[Fault, ...]:
    faults = check(marker)
    if order.cloth.remnants:
        faults = _on_remnants(faults, order, marker)
    known = {fault.pieces for fault in faults}
    too_close = buffer_faults(marker, [each.buffer for each in order.pieces])
    return (*faults, *(fault for fault in too_close if fault.pieces not in known))


def _on_remnants(faults: list[Fault], order: MaterialOrder, marker: Marker) -> list[Fault]:
    """To the engine all that is not cloth is a flaw. A piece that lies over an edge is told so, once."""
    hulls = shapely.union_all([shapely.Polygon(each.outline.exterior) for each in order.cloth.remnants])
    worded: dict[object, Fault] = {}
    for number, fault in enumerate(faults):
        if fault.kind in ("off_bolt", "too_long") or (
            fault.kind == "flaw" and not hulls.contains(shapely.Point(fault.at))
        ):
            words = (f'"{marker.pieces[fault.pieces[0]].name}" lies over the edge of the cloth.',)
            worded.setdefault(fault.pieces, replace(fault, kind="off_bolt", message=sentence(words), words=words))
        else:
            worded[number] = fault
    return list(worded.values())
