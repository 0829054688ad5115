"""Cut the document into parts that each travel with one piece."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import replace

import shapely

from marker_compact.read.grouping import grouped
from marker_compact.read.ink.figures import Figure, bounds_of
from marker_compact.read.ink.walk import Scene
from marker_compact.svg.document import Element
from marker_compact.svg.drawn import Part
from marker_compact.svg.transforms import inverse

_MIXED = object()


def copy_figures(figures: list[Figure], scene: Scene) -> list[Figure]:
    """Draw the figures of one element a second time, in the same place."""
    original = figures[0].movable
    original.addnext(twin := scene.rewriter.duplicate(original))
    scene.parent_matrices[twin] = scene.parent_matrices[original]
    copies = [
        replace(figure, element=twin)
        if figure.place.clone is None
        else replace(figure, place=replace(figure.place, clone=twin))
        for figure in figures
    ]
    scene.figures += copies
    return copies


def split_shared(scene: Scene, owners: Mapping[Figure, Hashable]) -> None:
    """Split each path and text whose figures have different owners."""
    for element, figures in grouped(scene.figures, lambda figure: figure.movable).items():
        if len(figures) < 2 or len(shares := list(grouped(figures, owners.get).values())) < 2:
            continue
        if figures[0].kind == "text":
            spans = [list(dict.fromkeys(span for line in share for span in line.spans)) for share in shares]
            elements = scene.rewriter.split_text(element, spans)
        else:
            data = [" ".join(figure.subpath.data for figure in share if figure.subpath) for share in shares]
            elements = scene.rewriter.split_path(element, data)
        for new, share in zip(elements, shares, strict=True):
            scene.parent_matrices[new] = scene.parent_matrices[element]
            for figure in share:
                figure.element, figure.siblings = new, len(share)


def parts_of(
    scene: Scene, owners: Mapping[Figure, Hashable], units: Mapping[Element, Hashable]
) -> dict[Hashable, list[Part]]:
    """For each owner, the largest subtrees that hold nothing of any other. A placed piece is one."""
    belongs: dict[Element, Hashable] = {}

    def claim(element: Element | None, owner: Hashable) -> None:
        while element is not None and (known := belongs.get(element)) is not owner and known is not _MIXED:
            owner = belongs[element] = owner if known is None else _MIXED
            element = element.getparent()

    claim(scene.rewriter.root, _MIXED)
    for element in scene.fixtures:
        claim(element, _MIXED)
    for unit, owner in units.items():
        claim(unit.getparent(), _MIXED)
        belongs[unit] = owner
    for figure in scene.figures:
        if figure.place.unit not in units:
            claim(figure.movable, owners[figure])
    parts = defaultdict(list)
    clipped = any(figure.place.clips for figure in scene.figures)
    tops, waiting = [], [scene.rewriter.root]
    while waiting:
        if belongs[element := waiting.pop()] is _MIXED:
            waiting += [child for child in reversed(element) if child in belongs]
        else:
            tops.append(element)
    under = _figures_under(tops, scene.figures) if clipped else {}
    for element in tops:
        part = Part(element, scene.parent_matrices[element])
        parts[belongs[element]].append(part if element in units else _keep_clips(part, under.get(element, []), scene))
    return parts


def _figures_under(tops: list[Element], figures: list[Figure]) -> dict[Element, list[Figure]]:
    under: dict[Element, list[Figure]] = {top: [] for top in tops}
    for figure in figures:
        for element in (figure.movable, *figure.movable.iterancestors()) if figure.place.clips else ():
            if element in under:
                under[element].append(figure)
                break
    return under


def _keep_clips(part: Part, figures: list[Figure], scene: Scene) -> Part:
    """Give a part its own copy of each clip above it that hides some of it."""
    if not figures:
        return part
    element, box = part.element, shapely.box(*bounds_of(figures))
    ancestors = set(element.iterancestors())
    for clip in figures[0].place.clips:
        if clip.element in ancestors and not clip.area.covers(box):
            element = scene.rewriter.wrap_in_clip(element, clip.path, inverse(part.parent_matrix) @ clip.matrix)
    return Part(element, part.parent_matrix)
