"""Update: a corrected pattern, another size or a piece that was changed on the canvas goes into a good marker."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from marker_compact.edits import Correct, ReplacePattern, SwapSizes, TakeShapes, apply_as_it_lies
from marker_compact.edits.patterns import pattern_name
from marker_compact.edits.swapping import Swap
from marker_compact.edits.updating import likeness
from marker_compact.intake.pairing import paired
from marker_compact.job.additions import read_pattern_file
from marker_compact.job.opening import Opened
from marker_compact.job.solve import Solved
from marker_compact.model.message import NEST_IT, Refusal
from marker_compact.model.pattern import Pattern
from marker_compact.model.project import Project
from marker_compact.model.question import question_id, to_confirm
from marker_compact.model.report import MarkerReport
from marker_compact.model.rules import MOST_TILT, same_name
from marker_compact.order.changes import Update, changes_between
from marker_compact.order.make import order_of
from marker_compact.read import Decoded
from marker_compact.settings.options import Options
from marker_compact.store.packing import digest
from marker_core import MarkerError

FAR_ACROSS = 0.25
"""Of the cloth's width."""
SAME_SCALE = 0.002
"""A corrected drawing whose extent is this near the old one's was made at the same scale."""


@dataclass(frozen=True)
class UpdateFromFile:
    """An edit that reads its file once the project is open."""

    file: bytes
    name: str
    options: Options

    def apply(self, project: Project) -> Project:
        return corrected_pattern(project, self.file, self.name, self.options).apply(project)


def corrected_pattern(
    project: Project, file: bytes | Decoded, name: str, options: Options, id: str = ""
) -> ReplacePattern:
    """For the pattern with this id. With none: the one of that name, or else the one that it is most like."""
    name = pattern_name(name)
    old = project.pattern(id) if id else _replaced_by(project, file, name, options)
    answers = replace(project, answers={**project.answers, **options.answers}).answers_for(old.suffix)
    was = old.reading
    how = replace(
        options, answers=answers, holes=options.holes or was.holes, dpi=options.dpi or was.dpi, mends=was.mends
    )
    new, answers = read_pattern_file(file, name, how, may_be_empty=bool(old.made))
    if was.mends.scale and new.reading.mends == was.mends and new.reading.ink.svg != was.ink.svg:
        growth = _extent(new) / _extent(old)
        if abs(math.log(growth / was.mends.scale)) < abs(math.log(growth)):  # The file itself is true now.
            how = replace(how, mends=replace(was.mends, scale=None))
            new, answers = read_pattern_file(file, name, how, may_be_empty=bool(old.made))
        elif not math.isclose(growth, 1, rel_tol=SAME_SCALE):
            new = _with_scale_in_doubt(new)
    return ReplacePattern(old.id, new, answers)


def _extent(pattern: Pattern) -> float:
    """The diagonal of all its ink."""
    reading = pattern.reading
    corners = [*(piece.outline.bounds for piece in reading.pieces), *(thing.bounds for thing in reading.ignored)]
    return math.hypot(*np.ptp(np.reshape(corners, (-1, 2)), axis=0)) if corners else math.hypot(*reading.ink.page_size)


def _with_scale_in_doubt(pattern: Pattern) -> Pattern:
    reading = pattern.reading
    text = "The scale was set by hand on the earlier file, and this one's drawing has another size. Check a measure."
    question = to_confirm(question_id("scale", f"by hand {digest(reading.ink.svg)}"), text)
    own, of_all = (
        each and replace(each, questions=(*each.questions, question))
        for each in (reading.queries, reading.queries_of_all_sizes)
    )
    return replace(pattern, reading=replace(reading, queries=own or reading.queries, queries_of_all_sizes=of_all))


def _replaced_by(project: Project, file: bytes | Decoded, name: str, options: Options) -> Pattern:
    named = [each for each in project.patterns if same_name(each.name, name)]
    if named or len(project.patterns) == 1:
        return (named or project.patterns)[0]
    new, _ = read_pattern_file(file, name, replace(options, answers={}), may_be_empty=True)
    return max(project.patterns, key=lambda old: _kinship(old, new))


def _kinship(old: Pattern, new: Pattern) -> float:
    """Many patterns have a "Front", so what counts is how near in area the pairs are."""
    pairs = paired(old, new)
    areas = [sorted((piece.outline.area, was.outline.area)) for piece, was in pairs.items()]
    return likeness(old, pairs) * sum(less for less, _ in areas) / (sum(more for _, more in areas) or 1)


def typed_swaps(texts: Iterable[str]) -> SwapSizes:
    """From `M=L`, `S=M,M=L` or `coat:M=L`. A pattern's name holds for the sizes after it."""
    swaps = []
    for text in texts:
        name = ""
        for entry in filter(str.strip, re.split("[,;]", text)):
            sizes, _, new = entry.partition("=")
            named, _, old = sizes.rpartition(":")
            if not old.strip() or not new.strip():
                raise MarkerError(f'"{entry.strip()}" is not two sizes. Write the old and the new like M=L.')
            name = named.strip() or name
            swaps.append(Swap(old.strip(), new.strip(), name))
    if not swaps:
        raise MarkerError("No size is given. Write the old and the new like M=L.")
    return SwapSizes(tuple(swaps))


def ready_to_update(opened: Opened, takes_shapes: bool, is_asked: bool) -> Opened:
    """With `takes_shapes` there is no file, and the corrections are those on the canvas.

    To ask for an update is to mean them, unless the user `is_asked` about each.
    """
    if not any(cloth.placements for cloth in opened.before.cloths):
        raise Refusal("This drawing is no marker yet, so there is nothing to update. ", NEST_IT, " first.")
    if not takes_shapes:
        return opened
    project = apply_as_it_lies(opened.project, TakeShapes(open_ones=not is_asked))
    return replace(opened, project=project)


def what_changed(before: Project, solved: Solved) -> Update:
    """A shape that was on trial, and is now meant, has changed too."""
    settled = {
        id: {"trial": None}
        for pattern in before.patterns
        for id, said in pattern.corrections.items()
        if said.trial and said.trial == solved.project.pattern(pattern.id).correction(id).shape
    }
    changes = changes_between(Correct(settled).apply(before), solved.project)
    return Update(tuple(changes), tuple(each.material for each in solved.markers if _is_rearranged(each, before)))


def with_earlier_lengths(opened: Opened, solved: Solved) -> Solved:
    """Those of the markers as they were last written, if the file keeps them."""
    record = opened.canvas.record
    before = record.project if record.is_marker and record.format_2 is None else opened.before
    earlier = {each.material: each.start for each in order_of(before).materials if not each.cloth.remnants}
    markers = tuple(replace(each, before=earlier.get(each.material)) for each in solved.markers)
    return replace(solved, markers=markers)


def _is_rearranged(report: MarkerReport, before: Project) -> bool:
    """Sliding turns no piece round, and takes none far across the cloth."""
    if not (before.has_cloth(report.material) and before.cloth(report.material).placements):
        return False
    for ordered, placement in zip(report.order.pieces, report.marker.placements, strict=True):
        if ordered.placed is not None:
            was, now = ordered.placed.pose, placement.pose
            is_turned = abs(now.orientation.degrees_from(was.orientation)) > MOST_TILT
            if is_turned or abs(now.y - was.y) > FAR_ACROSS * report.marker.bolt.width:
                return True
    return False
