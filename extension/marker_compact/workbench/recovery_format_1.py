"""Unsaved work in the first format, where a version was an SVG with settings, an order and poses beside it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from marker_compact import edits, job
from marker_compact.edits import Edit
from marker_compact.model.cloth import NEVER_MADE
from marker_compact.model.pattern import NO_SIZE
from marker_compact.model.project import Project
from marker_compact.model.units import tape_unit
from marker_compact.settings.options import Options
from marker_compact.settings.table import TABLE, options_from_form
from marker_compact.workbench.fields import OF_A_PDF, OF_THE_SEARCH
from marker_compact.workbench.history import Drawing, File, History, Source, Version
from marker_compact.workbench.wording import section_of
from marker_core import MarkerError, Orientation, Pose

MOST_STEPS = 15
"""Of undo, and of redo. Each may have a drawing of its own, which takes a second to read."""

Typed = Mapping[tuple[str, str], Any]
"""The value of each setting, by its name and its material. One for all materials has an empty one."""


def migrated(
    kept: Sequence[dict[str, Any]], at: int, unit: str, content: Callable[[str], bytes]
) -> tuple[History, Options]:
    """With the settings of its search."""

    @cache
    def drawing(name: str, address: str) -> Drawing:
        return Drawing.of(File(name, content(address)), unit)

    first, versions = max(at - MOST_STEPS, 0), []
    for old in kept[first : at + 1 + MOST_STEPS]:
        its_drawing, typed = drawing(*old["files"][0]), _typed(old["settings"], unit)
        project = _with_poses(its_drawing.opened, old["poses"])
        for edit in (edits.SetUnit(unit), *_edits(project, typed, old["order"])):
            with suppress(MarkerError):  # What cannot hold was never used: it only stopped the search.
                project = edits.apply(project, edit)
        if old["new_pieces"] and not any(cloth.is_out_of_date for cloth in project.cloths):
            # A correction was written into the stored pattern, where no edit shows that the marker is older.
            project = replace(project, cloths=tuple(replace(each, made_for=NEVER_MADE) for each in project.cloths))
        how = {name: typed[name, ""] for name in OF_A_PDF if (name, "") in typed}
        sources = {}
        for name, address in old["files"][1:]:  # The file that it was converted from, if it was.
            sources[project.patterns[0].id] = Source(File(name, content(address)), **how)
        versions.append(Version(project, its_drawing, sources, old["change"]))
    typed = _typed(kept[at]["settings"], unit)
    search = {row.key: typed[name, ""] for name, row in OF_THE_SEARCH.items() if (name, "") in typed}
    return History(tuple(versions), at - first), Options(**search)


def _typed(settings: Mapping[str, str], unit: str) -> Typed:
    """Those for all materials come first, as one for a single material held against them."""
    typed = {}
    for key in sorted(settings, key=lambda key: ":" in key):
        name, _, material = key.partition(":")
        with suppress(MarkerError):
            options = options_from_form({name: settings[key]}, tape_unit(unit))
            if (value := getattr(options, TABLE[name].key)) is not None:
                typed[name, material] = value
            typed |= {(name, named): rules[TABLE[name].key] for named, rules in options.by_material.items()}
    return typed


def _with_poses(opened: job.Opened, poses: Mapping[str, Sequence[Any]]) -> Project:
    """Lays are numbered as their bolts are drawn, and their pieces as the order has them."""
    project, drawn = opened.project, {material: rank for rank, material in enumerate(opened.canvas.bolts)}
    orders = [each.order for each in job.judged(project).markers if not each.order.idle] if poses else []
    orders.sort(key=lambda order: drawn.get(order.material, len(drawn)))
    for lay, moved in poses.items():
        new = tuple(Pose(x, y, Orientation(angle, mirrored)) for x, y, angle, mirrored in moved)
        project = edits.apply(project, edits.LayOut(orders[int(lay)], new))
    return project


def _edits(project: Project, typed: Typed, order: Mapping[str, int]) -> Iterator[Edit]:
    following = [pattern for pattern in project.patterns if not pattern.own_order]
    sizes = {size: count for size, count in order.items() if size != NO_SIZE}
    for pattern in following if order else ():
        yield edits.SetOrder(pattern.id, sizes, order.get(NO_SIZE, 1))
    for (name, material), value in typed.items():
        row = TABLE[name]
        if row.stored:
            yield edits.SetRules(material or None, {row.key: value}, named=bool(material) and name != "width")
        elif section_of(row) == "reading" and name not in OF_A_PDF:
            yield edits.SetReading(project.patterns[0].id, {row.key: value})
