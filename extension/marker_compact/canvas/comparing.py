"""The canvas is compared with the project that it keeps, and all that differs becomes edits of that project."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import replace

from marker_compact.canvas.canvas import Canvas
from marker_compact.canvas.cloths import bolt_edits, with_flaws, with_frames, with_remnants
from marker_compact.canvas.match_points import match_edits
from marker_compact.canvas.own_pieces import canvas_of
from marker_compact.canvas.placements import (
    extra_edits,
    laid_pieces,
    loose_pieces,
    marker_grain,
    with_loose_placements,
    with_placements,
)
from marker_compact.canvas.remarks import remarks_on
from marker_compact.canvas.restated import restated_edits
from marker_compact.edits import AsDrawn, Edit, Remark, apply_as_it_lies
from marker_compact.edits.match_offers import MatchAsBefore
from marker_compact.intake.placed import awaited
from marker_compact.model.cloth import NEVER_MADE, Cloth
from marker_compact.model.pattern import Pattern
from marker_compact.model.project import Project
from marker_compact.model.rules import Rules, same_name
from marker_compact.read import DrawingFile
from marker_compact.settings.options import Options
from marker_compact.svg.drawn import DrawnPiece
from marker_core import MarkerError


def with_its_pieces(
    file: DrawingFile, project: Project, options: Options, name: str, every_size: bool = True
) -> tuple[Canvas, Project]:
    """The project with the canvas's bolts, its own pieces, and what is stated on the pieces that we placed."""
    canvas, taking_in = canvas_of(file, project, options, name, every_size and options.mode != "check")
    laid_on = dict.fromkeys(material for material, _ in laid_pieces(canvas))
    earlier = [MatchAsBefore()] if laid_on and (file.record.format_2 or not file.record.is_marker) else []
    if not file.is_as_it_was_saved:
        project = apply_as_it_lies(project, *bolt_edits(canvas, project), *earlier)
    project = apply_as_it_lies(project, *filter(None, [taking_in]), *earlier)
    if not file.record.is_marker:
        project = apply_as_it_lies(project, *(AsDrawn(material, {"made_for": None}) for material in laid_on))
    before = project.patterns
    project = apply_as_it_lies(project, *restated_edits(canvas, project, not options.keeps_arrangement))
    is_another_order = [_cuts(each) for each in before] != [_cuts(each) for each in project.patterns]
    outdated = [cloth.material for cloth in project.cloths if is_another_order and not options.keeps_arrangement]
    edits = [
        *(AsDrawn(material, {}) for material in laid_on),
        *(AsDrawn(each, {"made_for": NEVER_MADE}) for each in outdated),
    ]
    return canvas, apply_as_it_lies(project, *edits)


def _cuts(pattern: Pattern) -> list[object]:
    return [(piece.cuts, piece.block) for piece in pattern.pieces]


def as_it_lies(
    file: DrawingFile, canvas: Canvas, project: Project, options: Options, rules_of: Callable[[Project, Cloth], Rules]
) -> tuple[Canvas, Project]:
    """The project with the canvas's remnants, flaws and placed pieces. `rules_of` gives the rules now asked for."""
    has_the_last_word = not file.is_as_it_was_saved

    def edited(edits: list[Edit]) -> Project:
        return apply_as_it_lies(project, *(each for each in edits if has_the_last_word or isinstance(each, Remark)))

    canvas, edits = with_remnants(canvas, project, options)
    project = edited(edits)
    project = edited(list(_waiting_edits(canvas, project, options)))
    rules = {cloth.material: rules_of(project, cloth) for cloth in project.cloths}
    canvas = with_frames(canvas, pieces_on_canvas(canvas, project), rules, options)
    canvas, edits = with_flaws(canvas, project, rules)
    project = edited(edits)
    canvas, edits = with_placements(canvas, project)
    project = edited(edits)
    return canvas, edited(list(match_edits(canvas, project)))


def with_loose_pieces(
    file: DrawingFile, canvas: Canvas, project: Project, options: Options, by_hand: bool
) -> tuple[Canvas, Project]:
    """The last step, as it needs the pieces that are now asked for. Work `by_hand` starts from no loose sheet."""
    if not (by_hand and file.is_as_it_was_saved):
        project = apply_as_it_lies(project, marker_grain(canvas, project, implied=not by_hand))
        # By hand, a piece that cannot be made is opened all the same, to be put right.
        with suppress(MarkerError) if by_hand else nullcontext():
            canvas, edits = with_loose_placements(canvas, project, only_markers=by_hand)
            project = apply_as_it_lies(project, *edits)
    project = apply_as_it_lies(project, *extra_edits(canvas, project))
    project = apply_as_it_lies(project, *map(Remark, remarks_on(canvas, project, options)))
    return replace(canvas, has_remarks=bool(project.remarks)), project


def pieces_on_canvas(canvas: Canvas, project: Project) -> dict[str, list[DrawnPiece]]:
    """For each material."""
    laid = list(laid_pieces(canvas))
    return {
        cloth.material: [
            *(drawn for material, drawn in laid if same_name(material, cloth.material)),
            *loose_pieces(canvas, project, cloth.material),
        ]
        for cloth in project.cloths
    }


def _waiting_edits(canvas: Canvas, project: Project, options: Options) -> Iterator[Edit]:
    """Format 1 marks the pieces of a material that waits. It waits until one of them, or a new one, is brought in."""

    def is_brought(drawn: DrawnPiece) -> bool:
        is_picked = bool(options.selection) and drawn in canvas.selected and not options.keeps_arrangement
        return not awaited(drawn) or is_picked or canvas.bolt_under(drawn) is not None

    for cloth in project.cloths:
        if loose := loose_pieces(canvas, project, cloth.material):
            yield AsDrawn(cloth.material, {"waiting": not cloth.has_marker and not any(map(is_brought, loose))})
