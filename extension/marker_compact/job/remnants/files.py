"""Remnants that are given as files of their own, in any format that a pattern can have."""

import re
from dataclasses import replace
from pathlib import Path

import shapely

from marker_compact.job import files
from marker_compact.model import limits
from marker_compact.model.message import Refusal, Setting, message_of
from marker_compact.model.pattern import DrawnPiece, Pattern, Remnant
from marker_compact.model.rules import same_name
from marker_compact.model.transforms import heading
from marker_compact.order.cloths import ON_REMNANTS
from marker_compact.read import read_drawing, read_pattern
from marker_compact.settings.kinds import NONE
from marker_compact.settings.options import Options
from marker_compact.store.cloth_files import drop_remnants, is_for, with_brought_remnants
from marker_compact.store.record import with_record
from marker_compact.store.statements import written
from marker_core import MarkerError
from marker_core.remnants.cloth import polygons_of


def with_cloth_files(pattern: Pattern, options: Options) -> Pattern:
    brought: list[Remnant] = []
    for material, name in options.cloth:
        if name == NONE:
            pattern = drop_remnants(pattern, material or options.material)
            continue
        try:
            found = remnants_in(files.read_drawing(Path(name)), Path(name).stem, Path(name))
        except MarkerError as error:
            raise Refusal(Setting("cloth", name), ": ", message_of(error)) from None
        brought += (replace(each, material=material or options.material or each.material) for each in found)
    limits.hold(len(brought), limits.REMNANTS, "remnants", "Keep those that may be used.")
    return with_brought_remnants(pattern, brought, lambda old: any(is_for(old, new.material) for new in brought))


def with_remnants(svg: bytes, file: bytes, name: str, material: str | None = None) -> bytes:
    """A pattern or a marker with the remnants in a file, in place of any that were brought under this name."""
    drawing, _ = read_drawing(svg, Options())
    brought = [replace(each, material=material or each.material) for each in remnants_in(file, name)]

    def is_replaced(old: Remnant) -> bool:
        return re.fullmatch(rf"{re.escape(name)}( \(\d+\))?", old.name) is not None

    pattern = with_brought_remnants(drawing.pattern, brought, is_replaced)
    limits.hold(len(pattern.remnants), limits.REMNANTS, "remnants", "Keep those that may be used.")
    return with_record(written(pattern), drawing.record)


def without_remnants(svg: bytes, material: str | None = None) -> bytes:
    """One material, or all, is cut from a bolt again. Until it is given a width, that is as wide as they lay."""
    drawing, _ = read_drawing(svg, Options())
    rules = {name: dict(stated) for name, stated in drawing.record.rules.items()}
    for name in (name for name in rules if material is None or same_name(name, material)):
        rules[name].pop(ON_REMNANTS, None)
    return with_record(written(drop_remnants(drawing.pattern, material)), replace(drawing.record, rules=rules))


def remnants_in(file: bytes, name: str, path: Path | None = None) -> list[Remnant]:
    """Those that it states; else each outline in it is one."""
    drawing = read_pattern(file, Options(holes=True, path=path))
    remnants = list(drawing.remnants) or list(map(_as_remnant, drawing.every_piece))
    remnants = remnants or [Remnant("", "", shapely.box(*bolt.bounds), ()) for bolt in drawing.bolts]
    flaws = shapely.MultiPolygon().union(shapely.union_all([flaw.outline for flaw in drawing.flaws]))
    sound = [replace(each, outline=part) for each in remnants for part in polygons_of(each.outline - flaws)]
    if not sound:
        raise MarkerError("The file has no closed outline. Draw the edge of the cloth as one.")
    if len(sound) == 1:
        return [replace(sound[0], name=name)]
    return [replace(each, name=f"{name} ({number})") for number, each in enumerate(sound, 1)]


def _as_remnant(drawn: DrawnPiece) -> Remnant:
    return Remnant("", "", drawn.outline, (), heading(*drawn.grain) if drawn.grain else 0.0)
