"""From the plies that were chosen to lays, as a cutting room is given them."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from marker_compact.export.plan import knife_path
from marker_compact.export.tables.plan import cloth_length, cloth_width
from marker_compact.job.planning.demand import MarkerKey
from marker_compact.job.planning.material_markers import MaterialMarkers
from marker_compact.job.planning.material_planner import MaterialPlanner
from marker_compact.job.solve import laid_out
from marker_compact.model.cloth_tables import IMPERIAL
from marker_compact.model.file_words import descriptions
from marker_compact.model.lay import Lay
from marker_compact.model.planned import PlannedLay, PlannedMarker, Run
from marker_compact.model.project import Project
from marker_compact.model.question import slug
from marker_compact.model.rules import name_key
from marker_compact.model.splices import splices_of
from marker_compact.model.summary import counted
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.order.lays import marked_lay
from marker_core import MarkerError

LONGEST_STEM = 100
SHORTAGES_SHOWN = 12


def lays_and_markers(planners: Sequence[MaterialPlanner]) -> tuple[list[PlannedLay], dict[str, Project]]:
    """The markers are under their files' names. Of each material, the one that cuts most comes first."""
    lays: list[PlannedLay] = []
    projects: dict[str, Project] = {}
    for planner in planners:
        markers, plan = planner.markers, planner.plies
        for key in sorted(plan, key=lambda key: -sum(plan[key]) * sum(key.ratio)):
            report, file = markers.nested[key], _file_name(markers, key, planner.stock is not None, list(projects))
            projects[file] = replace(laid_out(markers.wanted(key).project, report.order, report.marker), of_plan=True)
            layout = replace(marked_lay(report.order, report.marker), descriptions=descriptions(projects[file]))
            marker = _planned(markers, key, file, layout)
            lays += (PlannedLay(marker, runs) for runs in _in_lays(planner, key))
    return lays, projects


def _planned(markers: MaterialMarkers, key: MarkerKey, file: str, layout: Lay) -> PlannedMarker:
    garments = markers.garments(key)
    return PlannedMarker(
        markers.material,
        markers.name,
        file,
        garments,
        {article: markers.singles[article].area for article in garments},
        {article: markers.singles[article].pieces_by_name for article in garments},
        layout,
        key.width,
        markers.limits.end_loss,
        knife_path(layout),
        splices_of(layout.marker),
    )


def _in_lays(planner: MaterialPlanner, key: MarkerKey) -> Iterator[tuple[Run, ...]]:
    """As few as hold its plies, all of about one height. The plies of a colour lie together, and so do a shade's."""
    colours = list(planner.ordered)
    waiting = Counter({source: plies for source, plies in planner.spreading.items() if source.marker == key})
    sources = sorted(waiting, key=lambda each: (each.colour, name_key(each.roll.shade if each.roll else "")))
    total = waiting.total()
    count = planner.demand.lays(total)
    for index in range(count):
        runs, height = [], total // count + (index < total % count)
        while height:
            source = sources[0]
            plies = min(height, waiting[source])
            runs.append(Run(colours[source.colour], plies * planner.markers.plies_together, source.roll))
            height, waiting[source] = height - plies, waiting[source] - plies
            if not waiting[source]:
                del sources[0]
        yield tuple(runs)


def _file_name(markers: MaterialMarkers, key: MarkerKey, has_rolls: bool, taken: Sequence[str]) -> str:
    """It says what the marker holds, so that a file of an earlier plan in the same folder misleads nobody."""
    width = cloth_width(key.width, markers.nester.project.unit).replace(" ", "") if has_rolls else ""
    garments = (f"{slug(article.name).upper()}x{count}" for article, count in markers.garments(key).items())
    stem = re.sub("-+", "-", "-".join([slug(markers.name) or "material", width, *garments]))[:LONGEST_STEM]
    names = (f"{stem}{'_' * tries}.svg" for tries in range(len(taken) + 1))
    return next(name for name in names if name not in taken)


def refuse_shortage(planners: Sequence[MaterialPlanner], unit: str) -> None:
    lines = []
    for planner in planners:
        for row, colour in enumerate(planner.ordered):
            if not (short := Counter({each: n for each, n in planner.shortage.items() if each.colour == row})):
                continue
            whose = f'{planner.markers.name} in "{colour}"' if colour else planner.markers.name
            garments = sum(plies * sum(each.marker.ratio) for each, plies in short.items())
            step = MM_PER_UNIT["yd" if unit in IMPERIAL else "m"] / 100
            steps = math.ceil(round((planner.cloth_of(short) + (planner.markers.rules.repeat_length or 0.0)) / step, 6))
            length = cloth_length(step * steps, unit, decimals=2)
            width = cloth_width(max(each.marker.width for each in short), unit)
            lines.append(f"  {whose}: {length} short, at {width} or wider, for {counted(garments, 'garment')}.")
    if len(lines) > SHORTAGES_SHOWN:
        lines[SHORTAGES_SHOWN - 1 :] = [f"  And {len(lines) - SHORTAGES_SHOWN + 1} more."]
    if lines:
        way_out = "Add rolls to the list, or take garments out of the order."
        raise MarkerError("\n".join(["The rolls do not hold the order.", *lines, way_out]))
