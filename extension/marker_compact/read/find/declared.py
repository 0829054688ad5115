"""The cut line of a group that is declared to be one piece: by us, by its producer, or by the user."""

from marker_compact.read.find.finds import Find
from marker_compact.read.find.fragments import landings
from marker_compact.read.find.outlines import all_rings, may_be_hole
from marker_compact.read.find.rings import Ring, filled, ring_of
from marker_compact.read.scene import hints
from marker_compact.read.scene.figures import Figure
from marker_compact.read.svg.document import Element

MATERIAL_CLASSES = {"fabric", "lining", "interfacing", "canvas", "various", "sa"}
NO_CUT_CLASSES = {"hidden", "help", "note"}


def declared_piece(unit: Element, figures: list[Figure], holes: bool) -> Find | None:
    """None if the group does not hold one outline after all; its figures are then read as loose ones."""
    lines = [figure for figure in figures if figure.kind == "line"]
    if hints.is_placed(unit) and (cuts := [f for f in lines if f.element.get("data-marker-cut") is not None]):
        find = _from_cut_line(cuts) if len({figure.element for figure in cuts}) == 1 else None
    else:
        find = _from_drawing(lines, holes)
    if find is not None:
        find.unit, find.figures = unit, figures
    return find


def is_material_line(figure: Figure) -> bool:
    """Whether it is one of the seam and allowance lines of a FreeSewing part."""
    classes = set(figure.element.get("class", "").split())
    return bool(classes & MATERIAL_CLASSES and not classes & NO_CUT_CLASSES and figure.place.clone is None)


def _from_cut_line(figures: list[Figure]) -> Find | None:
    rings = sorted(filter(None, map(ring_of, figures)), key=lambda ring: -ring.size)
    return Find(rings[0], holes=rings[1:]) if rings else None


def _from_drawing(lines: list[Figure], holes: bool) -> Find | None:
    stated = [figure for figure in lines if figure.place.role == "outline"]
    source = lines[0].place.source if lines else None
    if source is not None and hints.is_freesewing_part(source) and not stated:
        lines = [figure for figure in lines if figure.place.hint != "furniture" and figure.place.clone is None]
        rings = _seam_and_allowance([figure for figure in lines if is_material_line(figure) and not figure.place.role])
    else:
        rings = all_rings(stated)
    # Seamly2D draws a piece that has no allowance by its seam line alone.
    rings = rings or all_rings(lines) or list(filter(None, (ring_of(f) for f in lines if f.place.role == "seam")))
    rings = sorted((ring for ring in rings if ring.first.place.role != "hole"), key=lambda ring: -ring.size)
    if not rings:
        return None
    find = Find(rings[0])
    for ring in rings[1:]:
        if ring.size > 0.05 * find.ring.size and ring.area.intersection(find.ring.area).area < ring.size / 2:
            find.ring.remarks.append("is one group with several outlines, and only the largest is cut. Ungroup it.")
            break
    find.holes = all_rings([figure for figure in lines if figure.place.role == "hole"])
    if holes and source is None:
        find.holes += [ring for ring in rings[1:] if find.ring.holds(ring) and may_be_hole(ring, find.ring)]
    return find


def _seam_and_allowance(lines: list[Figure]) -> list[Ring]:
    """FreeSewing's cut line is the outside of a seam line and of allowances that end on it."""
    if not lines:
        return []
    strokes = [figure.line for figure in lines]
    areas = filled(strokes + [bridge for *_, bridge in landings(lines, strokes)], lines[0])
    closed = [ring for figure in lines if figure.closed and (ring := ring_of(figure))]
    rings = [Ring(area, lines) for area in areas]
    for ring in closed:
        if rings and ring.exact and abs(ring.size - rings[0].size) < 1e-3:
            rings[0] = ring
    return rings
