"""What is not cut stays in the document, off the bolt."""

from collections.abc import Sequence
from dataclasses import dataclass

from marker_compact.motion import shift
from marker_compact.order.model import Order
from marker_compact.order.placed import is_placed
from marker_compact.pattern import Part, Pattern
from marker_compact.read.find import furniture
from marker_compact.write.editor import Editor
from marker_compact.write.page import Bounds

CLEARANCE = 50.0
KNOWN_BY_CONTEXT = (*furniture.SEE_THROUGH, furniture.LEGEND, furniture.SCALE_BOX, furniture.ARTWORK)


@dataclass(frozen=True, eq=False)
class Leftover:
    name: str
    bounds: Bounds
    parts: tuple[Part, ...]

    def meets(self, page: Bounds) -> bool:
        left, top, right, bottom = self.bounds
        return left <= page[2] and right >= page[0] and top <= page[3] and bottom >= page[1]


def find_leftovers(pattern: Pattern, order: Order) -> list[Leftover]:
    used = {flaw.part.element for material in order.materials for flaw in material.flaws}
    return [
        *(Leftover(thing.name, thing.bounds, thing.parts) for thing in pattern.ignored),
        *(Leftover(drawn.name, drawn.outline.bounds, drawn.parts) for drawn in order.uncut),
        *(
            Leftover("flaw", flaw.outline.bounds, (flaw.part,))
            for flaw in pattern.flaws
            if flaw.part.element not in used
        ),
    ]


def keep_from_becoming_pieces(pattern: Pattern, order: Order) -> None:
    """A frame was known for one by the page and the pieces in it. Both are about to change."""
    for thing in pattern.ignored:
        for part in thing.parts if thing.reason in KNOWN_BY_CONTEXT else ():
            part.element.set("data-marker-role", "ignore")
    for part in (part for drawn in order.uncut if not is_placed(drawn) for part in drawn.parts):
        for element in part.element.iter("{*}*"):
            element.attrib.pop("data-marker-cut", "")


def clear_page(editor: Editor, leftovers: Sequence[Leftover], page: Bounds) -> tuple[set[Leftover], float]:
    """Move what lies on the page, as one block, to above all else. Returns what moved, and how far down."""
    moving = [leftover for leftover in leftovers if leftover.meets(page)]
    if not moving:
        return set(), 0.0
    top = min([page[1], *(leftover.bounds[1] for leftover in leftovers if not leftover.meets(page))])
    distance = top - CLEARANCE - max(leftover.bounds[3] for leftover in moving)
    editor.shift((part for leftover in moving for part in leftover.parts), shift(0, distance))
    return set(moving), distance
