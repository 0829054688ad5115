"""What the canvas says of each cloth: its rules, its remnants and flaws, and where it lies. Changes become edits."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
from shapely import Polygon

from marker_compact.canvas.bolt_frame import BoltFrame, bolt_under
from marker_compact.canvas.canvas import Canvas, LaidFlaw
from marker_compact.canvas.implied_bolt import frame_under
from marker_compact.canvas.remnant_row import lay_out
from marker_compact.edits import AsDrawn, Edit, Remark, SetUnit
from marker_compact.intake.placed import is_placed
from marker_compact.model.cloth import Cloth, Flaw, Remnant
from marker_compact.model.pattern import Notice
from marker_compact.model.project import Project
from marker_compact.model.rules import DEFAULT_MATERIAL, Rules, material_stated, same_name
from marker_compact.model.transforms import carry
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.settings.options import Options
from marker_compact.settings.table import STORED
from marker_compact.store.rules import ON_REMNANTS, named_rules
from marker_compact.svg.drawn import DrawnPiece, DrawnRemnant
from marker_core.errors import name_list

SAME_EDGE = 0.01
"""Millimetres within which a flaw or a remnant on the canvas is the one that the project has."""
SAME_WIDTH = 0.01


def is_same_area(one: Polygon, other: Polygon) -> bool:
    has_its_box = np.allclose(one.bounds, other.bounds, rtol=0, atol=SAME_EDGE)
    return has_its_box and (one ^ other).area <= SAME_EDGE * one.length


def bolt_edits(canvas: Canvas, project: Project) -> Iterator[Edit]:
    """A bolt states its cloth's rules, and its height is the width."""
    for material, frame in canvas.bolts.items():
        assert frame.drawn is not None and frame.memory is not None
        cloth = project.cloth(material) if project.has_cloth(material) else Cloth(material)
        stated, known = frame.memory, cloth.lying_rules
        changed = {
            row.key: getattr(stated, row.key) for row in STORED if _differ(row.kind.spell, stated, known, row.key)
        }
        if ON_REMNANTS in frame.drawn.settings or abs(stated.width - known.width) < SAME_WIDTH:
            changed.pop("width", None)
        yield AsDrawn(material, {"rules": replace(cloth.rules, **changed), "named": named_rules(frame.drawn.settings)})
    units = (bolt.settings.get("unit") for bolt in canvas.drawn.bolts)
    if unit := next((unit for unit in units if unit in MM_PER_UNIT), None):
        yield SetUnit(unit)


def _differ(spell: Callable[[object], str], one: Rules, other: Rules, name: str) -> bool:
    """As a bolt states them."""
    first, second = (getattr(rules, name) for rules in (one, other))
    return (first and spell(first)) != (second and spell(second))


def with_remnants(canvas: Canvas, project: Project, options: Options) -> tuple[Canvas, list[Edit]]:
    """The canvas with the remnants of each material as they lie for its marker, and the edits that they make."""
    edits: list[Edit] = []
    remnants, frames, ids = {}, {}, count(project.next_id)
    by_material = _remnants_by_material(canvas, project, edits)
    for cloth in project.cloths:
        material, bolt = cloth.material, canvas.bolt_of(cloth.material)
        if material not in by_material:
            if bolt and bolt.drawn and ON_REMNANTS in bolt.drawn.settings:
                edits.append(AsDrawn(material, {"remnants": (), "rules": replace(cloth.rules, width=0.0)}))
            continue
        is_about_it = options.material is None or same_name(options.material, material)
        may_move = (is_about_it and not options.keeps_arrangement) or not (bolt and cloth.has_marker)
        to_page, remnants[material] = lay_out(by_material[material], may_move)
        frames[material] = replace(bolt or BoltFrame(to_page, options.keeps_arrangement), matrix=to_page)
        found = []
        for number, laid in enumerate(remnants[material], 1):
            same = (each for each in cloth.remnants if is_same_area(each.outline, laid.outline))
            found.append(next(same, None) or Remnant(next(ids), laid.drawn.name or f"Remnant {number}", laid.outline))
        edits.append(AsDrawn(material, {"remnants": tuple(sorted(found, key=lambda each: each.id))}))
    return replace(canvas, remnants=remnants, frames=frames), edits


def _remnants_by_material(canvas: Canvas, project: Project, edits: list[Edit]) -> dict[str, list[DrawnRemnant]]:
    """Where there is only one material, it is cut from the remnants whatever they are called."""
    known = [cloth.material for cloth in project.cloths]
    stated: dict[str, list[DrawnRemnant]] = {}
    for remnant in canvas.drawn.remnants:
        name = material_stated(remnant.material, known)
        stated.setdefault(project.cloth(name).material if project.has_cloth(name) else name, []).append(remnant)
    unknown = [name for name in stated if name not in known]
    if len(stated) == len(known) == len(unknown) == 1:
        if unknown != [DEFAULT_MATERIAL]:
            edits.append(Remark(Notice(f'No piece names "{unknown[0]}", so the {known[0]} is cut from its remnants.')))
        return {known[0]: stated[unknown[0]]}
    for name in unknown:
        text = f'No piece is cut from "{name}", so its remnants are not used. The materials are {name_list(known)}.'
        edits.append(Remark(Notice(text)))
    return stated


def with_frames(
    canvas: Canvas, pieces: dict[str, list[DrawnPiece]], rules: dict[str, Rules], options: Options
) -> Canvas:
    """Each cloth lies on its remnants, on its bolt or, with neither, under its `pieces` on the canvas."""
    frames = dict(canvas.frames)
    for material, own in pieces.items():
        if material not in frames:
            has_flaws = bool(canvas.drawn.flaws) and not canvas.bolts and material == next(iter(pieces))
            frames[material] = canvas.bolt_of(material) or _implied_frame(
                canvas, own, rules[material], options, has_flaws
            )
    return replace(canvas, frames=frames)


def _implied_frame(
    canvas: Canvas, own: Sequence[DrawnPiece], rules: Rules, options: Options, has_flaws: bool
) -> BoltFrame:
    if not own or not rules.width:
        return BoltFrame(np.eye(3), holds_marker=False)
    if not (canvas.bolts or options.keeps_arrangement or any(map(is_placed, own))):
        own = [each for each in canvas.drawn.pieces if each in canvas.selected and not is_placed(each)] or own
    frame = frame_under(own, rules, options, canvas.drawn.page_size, has_flaws)
    return replace(frame, holds_marker=options.keeps_arrangement) if canvas.bolts else frame


def with_flaws(canvas: Canvas, project: Project, rules: dict[str, Rules]) -> tuple[Canvas, list[Edit]]:
    """The canvas with the flaws of each material, and the edits that they make. `rules` are those now asked for."""
    edits: list[Edit] = []
    flaws: dict[str, list[LaidFlaw]] = {}
    for flaw in canvas.drawn.flaws:
        under = bolt_under(flaw.outline, canvas.bolts) if canvas.bolts else next(iter(rules), None)
        home = project.cloth(under).material if under else None
        to_bolt = None if home is None or home in canvas.remnants else canvas.frames[home].to_bolt
        shares = {
            (material, each): (each.drawn.outline & flaw.outline).area
            for material, remnants in canvas.remnants.items()
            for each in remnants
            if each.drawn.outline.intersects(flaw.outline)
        }
        if shares:
            home, remnant = max(shares, key=shares.__getitem__)
            to_bolt = remnant.to_bolt
        if home is None or to_bolt is None:
            edits.append(Remark(Notice("A flaw lies on no bolt, and is not used.", flaw.outline.centroid.coords[0])))
        else:
            flaws.setdefault(home, []).append(LaidFlaw(flaw, to_bolt, carry(to_bolt, flaw.outline)))
    ids = count(project.next_id)
    for cloth in project.cloths:
        bolt = canvas.bolt_of(cloth.material)
        if bolt or cloth.material in flaws or cloth.material in canvas.remnants:
            spread = cloth.lying_rules.spread if bolt or cloth.remnants else rules[cloth.material].spread
            drawn = [each.outline for each in flaws.get(cloth.material, ())]
            edits.append(AsDrawn(cloth.material, {"flaws": _flaws(cloth, drawn, spread == "folded", ids)}))
    return replace(canvas, flaws=flaws), edits


def _flaws(cloth: Cloth, drawn: list[Polygon], folded: bool, ids: Iterator[int]) -> tuple[Flaw, ...]:
    """Those of the project that are still drawn, or that are not drawn on this cloth at all; and the new ones."""
    kept, remnants = [], {remnant.id for remnant in cloth.remnants}
    for flaw in cloth.flaws:
        areas = [area for id, area in cloth.lying_flaws if id == flaw.id]
        found = [next((each for each in drawn if is_same_area(area, each)), None) for area in areas]
        if all(each is not None for each in found) and flaw.remnant in (None, *remnants):
            kept.append(flaw)
            drawn = [each for each in drawn if not any(each is one for one in found)]
    for outline in drawn:
        home = max(cloth.remnants, key=lambda each: (each.outline & outline).area, default=None)
        kept += [Flaw(next(ids), area, folded, home.id if home else None) for area in cloth.in_either_ply(outline)]
    return tuple(kept)
