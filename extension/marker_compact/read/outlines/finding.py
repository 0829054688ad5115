"""All the rings in a set of figures, however they are drawn."""

from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure
from marker_compact.read.outlines.fragments import join_fragments
from marker_compact.read.outlines.rings import Ring, ring_of, visible
from marker_compact.read.tolerances import BREAK_MM, DRILL_MM


def all_rings(figures: list[Figure]) -> list[Ring]:
    figures = [figure for figure in figures if figure.place.role in (None, "outline", "hole", "fold")]
    rings = [ring for figure in figures if _encloses(figure) and (ring := ring_of(figure))]
    fragments = grouped(filter(may_be_fragment, figures), lambda figure: figure.place.size)
    # The sizes of a graded pattern may share a line, such as the fold, which is then on no size's layer.
    common = fragments.pop(None, [])
    for size, own in fragments.items():
        joined = join_fragments(own + common, [ring for ring in rings if ring.first.place.size == size])
        rings += [ring for ring in joined if any(figure.place.size for figure in ring.figures)]
    used = {figure for ring in rings for figure in ring.figures}
    plain = [ring for ring in rings if not any(figure.place.size for figure in ring.figures)]
    rings += join_fragments([figure for figure in common if figure not in used], plain)
    used.update(figure for ring in rings for figure in ring.figures)
    rings += filter(None, (_closed_by_fill(figure) for figure in figures if figure not in used))
    shown = [part for ring in rings for part in visible(ring)]
    # A picture is a piece only where a clip gives it a piece's shape.
    return [ring for ring in shown if ring.first.kind == "line" or not ring.is_box]


def may_be_hole(ring: Ring, outer: Ring) -> bool:
    """Whether an inner ring is a cut-out when the user says that inner rings are."""
    figure = ring.first
    is_mark = figure.place.hint not in (None, "outline") or (figure.pen.dark and figure.item is not outer.first.item)
    is_mark = is_mark or figure.lettered
    twin = ring.size > 0.99 * outer.size
    return not (ring.dashed or is_mark or twin or figure.place.clone is not None or max(ring.sides) <= DRILL_MM)


def _encloses(figure: Figure) -> bool:
    return (figure.closed and figure.place.role != "fold") or (figure.kind == "image" and bool(figure.place.clips))


def may_be_fragment(figure: Figure) -> bool:
    if figure.kind != "line" or figure.closed or figure.lettered or figure.place.clone is not None:
        return False
    if figure.place.role or figure.place.hint == "fold":
        return figure.place.role in (None, "outline", "hole", "fold")
    marked = figure.pen.start or figure.pen.end
    return figure.pen.stroke is not None and not marked and figure.place.hint not in ("grain", "notch", "furniture")


def _closed_by_fill(figure: Figure) -> Ring | None:
    """An open path looks closed when it is filled, and is closed when the user calls it an outline."""
    if figure.kind != "line" or figure.closed or not (figure.pen.fill or figure.place.role in ("outline", "hole")):
        return None
    return closed_straight(figure) if figure.place.role != "fold" else None


def closed_straight(figure: Figure) -> Ring | None:
    ring = ring_of(figure)
    if ring and figure.pen.stroke and figure.gap > BREAK_MM:
        ring.remark(f"has an opening of {figure.gap:.0f} mm in its outline, which was closed by a straight line.")
    return ring
