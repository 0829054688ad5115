"""The flaws and remnants on the canvas. The user's own shapes serve as long as they show what the project has."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.canvas.artwork import Artwork
from marker_compact.canvas.canvas import LaidFlaw
from marker_compact.canvas.cloths import SAME_EDGE, is_same_area
from marker_compact.canvas.leftovers import Leftover, move_parts
from marker_compact.canvas.remnant_row import LaidRemnant
from marker_compact.model.cloth import Cloth, Remnant
from marker_compact.model.pattern import Matrix, Point
from marker_compact.model.transforms import carry, inverse, shift
from marker_compact.store import statements
from marker_compact.store.remnants import add_remnant, retire_remnant, state_cloth, was_brought
from marker_compact.svg.document import Element
from marker_compact.svg.drawn import Part
from marker_compact.svg.editor import Editor


@dataclass
class ClothArt:
    """For one cloth."""

    material: str
    kept: list[tuple[tuple[Part, ...], Matrix]] = field(default_factory=list)
    """Shapes of the canvas, each with the way from the page to its place on the bolt."""
    new_flaws: list[Polygon] = field(default_factory=list)
    new_remnants: list[Remnant] = field(default_factory=list)

    def write(self, editor: Editor, to_page: Matrix, corner: Point) -> None:
        """`to_page` leads from the root's user units."""
        for parts, to_bolt in self.kept:
            if not np.allclose(step := shift(*corner) @ to_bolt, np.eye(3), rtol=0, atol=1e-9):
                move_parts(editor, parts, step)
        to_root = inverse(to_page) @ shift(*corner)
        for remnant in self.new_remnants:
            add_remnant(editor.root, to_root, remnant, self.material)
        for outline in self.new_flaws:
            statements.add_flaw(editor.root, to_root, outline)


def plan_cloth_art(editor: Editor, artwork: Artwork, cloths: Sequence[Cloth]) -> tuple[list[ClothArt], list[Leftover]]:
    """For each cloth that is drawn; and the flaws and remnants on the canvas that are left over."""
    canvas, arts, leftovers = artwork.canvas, [ClothArt(cloth.material) for cloth in cloths], []
    for art, cloth in zip(arts, cloths, strict=True):
        _plan_flaws(editor, artwork, art, cloth, canvas.flaws.get(cloth.material, []))
        leftovers += _plan_remnants(editor, artwork, art, cloth, canvas.remnants.get(cloth.material, []))
    dealt_with = {each.drawn for cloth in cloths for each in canvas.flaws.get(cloth.material, ())}
    for flaw in (flaw for flaw in canvas.drawn.flaws if flaw not in dealt_with):
        leftovers.append(Leftover(flaw.outline.bounds, artwork.parts([flaw.part])))
    in_use = {each.drawn for cloth in cloths for each in canvas.remnants.get(cloth.material, ())}
    for remnant in (remnant for remnant in canvas.drawn.remnants if remnant not in in_use):
        leftovers.append(Leftover(remnant.outline.bounds, artwork.parts(remnant.parts)))
    return arts, leftovers


def _plan_flaws(editor: Editor, artwork: Artwork, art: ClothArt, cloth: Cloth, drawn: Sequence[LaidFlaw]) -> None:
    """One shape may draw several, and serves only if all of them are wanted."""
    art.new_flaws = [area for _, area in cloth.lying_flaws]
    shapes: dict[Element, list[LaidFlaw]] = defaultdict(list)
    for flaw in drawn:
        shapes[flaw.drawn.part.element].append(flaw)
    for flaws in shapes.values():
        parts, others = artwork.parts([flaws[0].drawn.part]), list(art.new_flaws)
        for flaw in flaws:
            if (same := next((area for area in others if is_same_area(area, flaw.outline)), None)) is not None:
                others.remove(same)
        if len(others) + len(flaws) == len(art.new_flaws):
            art.new_flaws = others
            art.kept.append((parts, flaws[0].to_bolt))
        else:
            editor.discard(parts[0].element)


def _plan_remnants(
    editor: Editor, artwork: Artwork, art: ClothArt, cloth: Cloth, drawn: Sequence[LaidRemnant]
) -> list[Leftover]:
    """What was brought from a file goes when it no longer serves. What the user drew stays, and is ignored."""
    art.new_remnants, leftovers = list(cloth.remnants), []
    shapes: dict[object, list[LaidRemnant]] = defaultdict(list)
    for remnant in drawn:
        shapes[remnant.drawn.unit].append(remnant)
    for remnants in shapes.values():
        parts = artwork.parts(part for each in remnants for part in each.drawn.parts)
        step, shown = _shown_by(remnants, art.new_remnants)
        if shown:
            art.new_remnants = [each for each in art.new_remnants if each not in shown]
            art.kept.append((parts, step @ remnants[0].to_bolt))
            state_cloth(parts[0].element, cloth.material)
        elif was_brought(parts[0].element):
            editor.discard(parts[0].element)
        else:
            retire_remnant(parts[0].element)
            bounds = shapely.total_bounds([each.drawn.outline for each in remnants])
            leftovers.append(Leftover(tuple(bounds.tolist()), parts))
    return leftovers


def _shown_by(drawn: Sequence[LaidRemnant], wanted: Sequence[Remnant]) -> tuple[Matrix, list[Remnant]]:
    """The remnants that one shape shows, if it is shifted so. None unless it shows only such as are wanted."""
    first = drawn[0].outline
    alike = (each for each in wanted if abs(each.outline.area - first.area) <= SAME_EDGE * first.length)
    for candidate in sorted(alike, key=lambda each: math.dist(each.outline.bounds, first.bounds)):
        step = shift(*np.subtract(candidate.outline.bounds[:2], first.bounds[:2]))
        shifted = [carry(step, each.outline) for each in drawn]
        shown = [each for each in wanted if any(is_same_area(each.outline, outline) for outline in shifted)]
        if len(shown) == len(drawn):
            return step, shown
    return np.eye(3), []
