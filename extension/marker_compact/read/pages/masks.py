"""White shapes that are painted over lines, as some authors rub out the part of a drawing that they do not want."""

from collections.abc import Sequence

import shapely

from marker_compact.model.question import Questions
from marker_compact.read.pages import boxes, questions
from marker_compact.read.pages.page import PageLine, PrintedPage, area_of, parts_within
from marker_compact.read.tolerances import LONG_MM

RUBBED_OUT_SHARE = 0.2
"""Of what a page has of a line. The white ground of a label hides less, and the line goes on beneath it."""
MARGIN_SHARE = 0.85
"""A white shape that spans this much of the paper is a tile's margin, and the next tile shows what it hides."""
RIM_MM = 1.0
"""A line this near a white shape's edge is that shape's own outline."""
MOST_MASKS = 50
"""Of a page, the last painted. They are set by hand; hundreds are the ground of a table or of an illustration."""


def rub_out(pages: Sequence[PrintedPage], asking: Questions) -> bool:
    """Leave of each outline what shows of it, if that is the answer. True if any has changed."""
    remains = {page: found for page in pages if (found := _remains(page))}
    if not remains or not questions.obeys_masks(asking, list(remains)):
        return False
    for page, shown in remains.items():
        page.lines = [part for line in page.lines for part in shown.get(line, [line])]
    return True


def _remains(page: PrintedPage) -> dict[PageLine, list[PageLine]]:
    """The outlines that are rubbed out, each with its parts that still show."""
    masks = [mask for mask in page.masks if not _is_margin(mask, page)][-MOST_MASKS:]
    areas = {mask: _area(mask) for mask in masks}
    found = {}
    for line in page.lines if masks else ():
        if not line.stroked or line.is_rule or line.extent < LONG_MM:
            continue
        hidden = shapely.union_all([areas[mask] for mask in masks if _lies_over(mask, line)])
        if hidden.is_empty:
            continue
        on_page = shapely.clip_by_rect(line.geometry, *line.clip)
        if on_page.intersection(hidden.buffer(-RIM_MM)).length > RUBBED_OUT_SHARE * on_page.length:
            found[line] = parts_within(line, shapely.box(*line.clip).difference(hidden))
    return found


def _is_margin(mask: PageLine, page: PrintedPage) -> bool:
    shown = boxes.size(boxes.common(mask.bounds, mask.clip))
    return any(side > MARGIN_SHARE * whole for side, whole in zip(shown, boxes.size(page.box), strict=True))


def _area(mask: PageLine) -> shapely.Geometry:
    return area_of([mask.points], False).intersection(shapely.box(*mask.clip))


def _lies_over(mask: PageLine, line: PageLine) -> bool:
    """A shape on a layer of its own, as another size's, may be switched off."""
    layers = mask.pen.layers
    is_with_it = line.pen.layers[: len(layers)] == layers
    return is_with_it and line.order < mask.order and boxes.meet(line.bounds, mask.bounds)
