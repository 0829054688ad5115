"""From the order of each pattern to the lays of each material."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from marker_compact.job.opening import in_unit
from marker_compact.job.planning.material_planner import MaterialPlanner
from marker_compact.job.planning.nester import (
    Basis,
    Listener,
    Nester,
    article_of,
    open_questions,
    patterns_to_order,
)
from marker_compact.job.planning.plan import CutPlan, PlanLimits
from marker_compact.job.planning.quantities import Size, parse_quantities, read_quantities
from marker_compact.job.solve import Solved
from marker_compact.model.cloth_tables import Article, Articles, PlannedLay
from marker_compact.model.message import Refusal, Setting, message_of
from marker_compact.model.project import Project
from marker_compact.model.question import slug
from marker_compact.settings.kinds import NONE
from marker_compact.settings.options import Options
from marker_core import MarkerError

PAPERS_SECONDS = 0.3
"""Kept back to write the ticket."""
DRAWING_TO_READING = 0.1
"""Each marker's file holds the pattern, so drawing it takes about this share of the time that reading that did."""


def plan_cutting(
    project: Project,
    orders: Mapping[str, str | bytes],
    options: Options,
    limits: PlanLimits,
    listener: Listener | None = None,
    reading: float = 0.0,
) -> CutPlan:
    """The cheapest plan that is found in `options.time`, which includes `reading` seconds and the drawing of its files.

    `orders` has, by each pattern's id, text like `S=40,M=90` or a CSV file's bytes. An empty text cuts none of it.
    """
    with in_unit(project.unit):
        nester = Nester(project, options, listener or Listener(), reading)
        ordered, warnings = _ordered(project, orders)
        planners = _planners(nester, ordered, limits, DRAWING_TO_READING * reading)
        budget = nester.start_clock().less(PAPERS_SECONDS)
        cut: dict[Article, int] = {}
        for index, planner in enumerate(planners):
            share = planner.weight / sum(each.weight for each in planners[index:])
            cut |= planner.plan(cut, budget.share(share))
            budget = budget.less(planner.drawing_seconds(planner.plies))
    lays: list[PlannedLay] = []
    markers: dict[str, Solved] = {}
    for planner in planners:
        for ratio in sorted(planner.plies, key=lambda ratio: -planner.plies[ratio] * sum(ratio)):
            file = _file_name(planner.material, planner.garments(ratio), taken=list(markers))
            markers[file] = planner.markers[ratio]
            lays += planner.lays(ratio, file)
    for article in (each for each in ordered if each not in cut):
        warnings.append(f'"{article.name}" has no piece of {options.material or "any material"}, and is left out.')
    made_for = [each.order for each in markers.values()]
    return CutPlan(
        tuple(lays),
        {file: replace(each.project, of_plan=True) for file, each in markers.items()},
        {article: count for article, count in ordered.items() if article in cut},
        {article: cut[article] for article in ordered if article in cut},
        Basis.of(project),
        limits,
        project.unit,
        (*warnings, *nester.warnings(made_for)),
        open_questions(made_for),
        nester.seconds,
        nester.listener.stop.is_set(),
    )


def _ordered(project: Project, orders: Mapping[str, str | bytes]) -> tuple[Articles, list[str]]:
    """The garments, and the warnings about them."""
    ordered: dict[Article, int] = {}
    warnings = []
    for pattern in patterns_to_order(project):
        sizes: Sequence[Size] = pattern.offered_sizes or [None]
        name, order = article_of(project, pattern, None).pattern_name, orders.get(pattern.id)
        if order is None and name and pattern.copies:
            some = Setting("order", f"{name}:{sizes[0]}=10" if sizes[0] else f"{name}:10")
            raise Refusal(
                f'The order does not say how many of "{name}" are cut. Give its garments, as in ', some,
                ", or leave it out with ", Setting("order", f"{name}:{NONE}"), ".",
            )  # fmt: skip
        if order is None or (isinstance(order, str) and order.strip().lower() in ("", "0", NONE)):
            warnings.append(f'No garment of "{name}" is ordered, so none is cut.')
            continue
        of_which = f"{name}: " if name else ""
        try:
            found = read_quantities(order, sizes) if isinstance(order, bytes) else parse_quantities(order, sizes)
        except MarkerError as error:
            raise Refusal(of_which, message_of(error)) from None
        ordered |= {article_of(project, pattern, size): count for size, count in found.garments.items()}
        warnings += [of_which + warning for warning in found.warnings]
    if not ordered:
        raise MarkerError("The order asks for no garment. Give the number of garments to cut.")
    return ordered, warnings


def _planners(nester: Nester, ordered: Articles, limits: PlanLimits, file_seconds: float) -> list[MaterialPlanner]:
    """First the material of which most is cut. It decides what is cut beyond the order, and the others match it."""
    *of_each, _ = nester.settle([*({article: 1} for article in ordered), dict.fromkeys(ordered, 1)])
    by_material: dict[str, dict[Article, int]] = {}
    for article, materials in zip(ordered, of_each, strict=True):
        for material in materials:
            by_material.setdefault(material, {})[article] = ordered[article]
    planners = [MaterialPlanner(nester, name, own, limits, file_seconds) for name, own in by_material.items()]
    return sorted(planners, key=lambda each: -each.weight)


def _file_name(material: str, garments: Articles, taken: Sequence[str]) -> str:
    """It says what the marker holds, so that a file of an earlier plan in the same folder misleads nobody."""
    words = [slug(material) or "material", *(f"{slug(each.name).upper()}x{count}" for each, count in garments.items())]
    stem = re.sub("-+", "-", "-".join(words))[:100]
    names = (f"{stem}{'_' * tries}.svg" for tries in range(len(taken) + 1))
    return next(name for name in names if name not in taken)
