"""All that we write must open again, so a marker that would pass the reader's limits is refused before the search."""

from collections import Counter

import shapely
from lxml import etree

from marker_compact.canvas.artwork import Artwork, PieceArt
from marker_compact.canvas.canvas import Canvas
from marker_compact.model import limits
from marker_compact.model.order import Order
from marker_compact.model.project import Project
from marker_compact.store.record import packed_reading
from marker_compact.svg.document import Element, href
from marker_core import MarkerError

OUR_OWN = Counter(elements=16, attributes=80, lines=6, bytes=3500)
"""At most what we add to a piece: its groups, cut line, caption, tint and badges."""
OUR_LEVELS = 4
LIMITS = {
    "elements": limits.ELEMENTS,
    "attributes": limits.ATTRIBUTES,
    "lines": limits.FIGURES,
    "points": limits.VERTICES,
    "bytes": limits.FILE_BYTES,
    "cloned elements": limits.CLONED_ELEMENTS,
}
WAY_OUT = "Split the order into several markers, or take pictures and ornament out of the pieces."


def refuse_too_large(canvas: Canvas, project: Project, order: Order) -> None:
    artwork, originals = Artwork(canvas, project), _Originals()
    copies: Counter[PieceArt] = Counter()
    total = _weight(artwork.root, originals)
    total["bytes"] += sum(len(each) for pattern in project.patterns for each in packed_reading(pattern.reading))
    for material in order.materials:
        for ordered in material.pieces:
            copies[artwork.of(ordered)] += 1 if artwork.lying(ordered) else 1 + len(ordered.reflections)
            total["points"] += shapely.get_num_coordinates(ordered.piece.outline)
            total["points"] += sum(len(mark.points) for mark in ordered.markings)
        area = sum(each.piece.outline.area for each in material.pieces)
        _hold(area / material.bolt.width, limits.REACH_MM, "mm of length")
    for art, count in copies.items():
        total += _times(OUR_OWN, count - bool(art.group and art.on_canvas))
        if new := count - bool(art.on_canvas):
            total += _times(sum((_weight(part.element, originals) for part in art.parts), Counter()), new)
        if art.group is None:
            _hold(OUR_LEVELS + max(_depth(part.element) for part in art.parts), limits.DEPTH, "levels of groups")
    for what, limit in LIMITS.items():
        _hold(total[what], limit, what)


def hold_written(svg: bytes) -> bytes:
    _hold(len(svg), limits.FILE_BYTES, "bytes")
    return svg


def _hold(count: float, limit: float, what: str) -> None:
    if count > limit:
        raise MarkerError(f"The marker would have over {limit:,.0f} {what}, and could not be opened again. {WAY_OUT}")


def _times(weight: Counter[str], count: int) -> Counter[str]:
    return Counter({what: count * amount for what, amount in weight.items()})


def _depth(element: Element) -> int:
    depth, level = 0, [element]
    while level:
        depth, level = depth + 1, [child for each in level for child in each]
    return depth


class _Originals:
    """How many elements each clone draws."""

    def __init__(self) -> None:
        self._sizes: dict[Element, dict[str | None, Element]] = {}

    def size(self, use: Element) -> int:
        if (root := use.getroottree().getroot()) not in self._sizes:
            self._sizes[root] = {each.get("id"): each for each in root.iterfind(".//*[@id]")}
        original = self._sizes[root].get(href(use))
        return 0 if original is None else sum(1 for _ in original.iter())


def _weight(element: Element, originals: _Originals) -> Counter[str]:
    text, inner = etree.tostring(element), list(element.iter(etree.Element))
    cloned = sum(map(originals.size, element.iter("{*}use")))
    subpaths = sum(max(1, each.get("d", "").upper().count("M")) for each in inner if len(each) == 0)
    counts = {"elements": len(inner), "attributes": text.count(b"="), "lines": subpaths + cloned, "bytes": len(text)}
    return Counter(counts | {"cloned elements": cloned})
