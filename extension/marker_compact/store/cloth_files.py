"""Remnants from other files, drawn into a drawing."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import shapely

from marker_compact.model.pattern import Ignored, Part, Pattern, Point, Remnant
from marker_compact.model.rules import DEFAULT_MATERIAL, same_name
from marker_compact.model.transforms import axes, carry, inverse, shift
from marker_compact.store import attributes
from marker_compact.svg.document import LABEL, xml_text
from marker_compact.svg.editor import add, remove
from marker_compact.svg.transforms import format_transform

STYLE = "fill:none;fill-rule:evenodd;stroke:#8c6d31;stroke-width:1"
APART = 50.0
"""Millimetres between a remnant that is brought and what is there."""


def is_for(remnant: Remnant, material: str) -> bool:
    return same_name(remnant.material or DEFAULT_MATERIAL, material or DEFAULT_MATERIAL)


def drop_remnants(pattern: Pattern, material: str | None) -> Pattern:
    """Those of one material, or all. What was brought from a file goes; what the user drew stays, and is ignored."""
    kept, ignored = [], list(pattern.ignored)
    for remnant in pattern.remnants:
        element = remnant.parts[0].element
        if material is not None and not is_for(remnant, material):
            kept.append(remnant)
        elif attributes.has(element, "brought"):
            remove(element)
        else:
            attributes.put(element, "cloth", None)
            attributes.put(element, "bolt", None)
            ignored.append(Ignored(remnant.name, "a remnant", remnant.outline.bounds, remnant.parts, True))
    return replace(pattern, remnants=tuple(kept), ignored=tuple(ignored))


def with_brought_remnants(
    pattern: Pattern, brought: Sequence[Remnant], is_replaced: Callable[[Remnant], bool]
) -> Pattern:
    """Each with its grain along x. Of those that were brought before, the ones that they replace go."""
    root, remnants = pattern.document.getroot(), []
    for remnant in pattern.remnants:
        if attributes.has(remnant.parts[0].element, "brought") and is_replaced(remnant):
            remove(remnant.parts[0].element)
        else:
            remnants.append(remnant)
    for remnant in brought:
        turned = carry(axes((0, 0), -remnant.grain), remnant.outline)
        x, y = _free_corner(pattern, remnants, remnant.material)
        outline = carry(shift(x - turned.bounds[0], y - turned.bounds[1]), turned)
        rings = (shapely.get_coordinates(ring)[:-1].tolist() for ring in shapely.get_rings(outline))
        data = " ".join("M " + " ".join(f"{x:.4f},{y:.4f}" for x, y in ring) + " Z" for ring in rings)
        stated = attributes.spelt({"cloth": xml_text(remnant.material), "brought": "true"})
        path = add(root, "path", stated, d=data, style=STYLE, transform=format_transform(inverse(pattern.page_matrix)))
        path.set(LABEL, xml_text(remnant.name))
        remnants.append(replace(remnant, outline=outline, grain=0.0, parts=(Part(path, pattern.page_matrix),)))
    return replace(pattern, remnants=tuple(remnants))


def _free_corner(pattern: Pattern, remnants: Sequence[Remnant], material: str) -> Point:
    """After the material's other remnants or, for its first, below all else."""
    if own := [each.outline for each in remnants if is_for(each, material)]:
        _, top, right, _ = shapely.total_bounds(own).tolist()
        return right + APART, top
    outlines = (each.outline for things in (pattern.every_piece, pattern.flaws, remnants) for each in things)
    boxes = [*(outline.bounds for outline in outlines), *(thing.bounds for thing in pattern.ignored)]
    return 0.0, max([pattern.page_size[1], *(box[3] for box in boxes)]) + APART
