"""The pieces that can be seen in a file, as they are drawn, with all that a job on it would ask and say."""

from dataclasses import dataclass, replace
from typing import Any

from marker_compact.canvas.canvas import Canvas
from marker_compact.canvas.comparing import with_its_pieces
from marker_compact.edits import Answer, apply_as_it_lies
from marker_compact.intake.placed import awaited
from marker_compact.job.asking import AskForPieces
from marker_compact.job.migration import stored_project
from marker_compact.job.opening import in_unit, open_read, read_file, unit_of
from marker_compact.job.unsettled import refuse_stray_answers
from marker_compact.model.pattern import NotCut, Notice, PatternPiece
from marker_compact.model.project import Project
from marker_compact.model.question import Question, Questions, accepted
from marker_compact.order.doubts import RECOVERED
from marker_compact.order.garments import ordered_pieces
from marker_compact.order.make import altered_pieces, order_of, queries_of
from marker_compact.read import DrawingFile
from marker_compact.read.formats.conversion import OnPage
from marker_compact.settings.options import Options
from marker_compact.svg.drawn import DrawnIgnored, DrawnPattern, DrawnPiece


@dataclass(frozen=True)
class Listing:
    pattern: DrawnPattern
    unit: str


def list_file(source: bytes, options: Options, on_page: OnPage | None = None) -> Listing:
    file = read_file(source, options, on_page)
    with in_unit(options.unit):
        return Listing(listed(file, options), unit_of(file, options))


def listed(file: DrawingFile, options: Options) -> DrawnPattern:
    if file.record.is_marker:
        opened = open_read(file, replace(options, mode="check", material=None, by_material={}))
        order, canvas = order_of(opened.project, opened.scope), opened.canvas
        warnings = tuple(Notice(finding.text) for finding in order.findings if finding.question is None)
        pattern = replace(file.pattern, warnings=warnings, questions=order.asked)
    else:
        nesting, name = replace(options, mode="nest", material=None), options.path.stem if options.path else ""
        canvas, project = with_its_pieces(file, stored_project(file), nesting, name, every_size=False)
        project = apply_as_it_lies(project, Answer({**file.record.answers, **options.answers}), AskForPieces(nesting))
        pattern = replace(_as_corrected(canvas, project), questions=tuple(_questions(project, options)))
    refuse_stray_answers(options.answers, pattern.questions, {**file.record.project.answers, **file.record.answers})
    if options.accept:
        pattern = replace(pattern, questions=accepted(pattern.questions))
    pieces: list[DrawnPiece] = []
    aside: list[DrawnPiece] = []
    for drawn in pattern.pieces:
        is_aside = awaited(drawn) or (drawn not in canvas.own and canvas.stands_for(drawn))
        (aside if is_aside and not options.selection else pieces).append(drawn)
    return replace(pattern, pieces=tuple(pieces), unselected=(*pattern.unselected, *aside))


def _questions(project: Project, options: Options) -> list[Question]:
    own = project.patterns[0]
    if options.sizes:
        project = project.with_pattern(own := replace(own, sizes=options.sizes))
    asked = [question for pattern in project.patterns for question in queries_of(project, pattern).questions]
    return [*asked, Questions(project.answers).put(RECOVERED)] if own.recovered else asked


def _as_corrected(canvas: Canvas, project: Project) -> DrawnPattern:
    """The drawing of a project with no marker is as it came in, and its corrections are in the record."""
    by_id = {piece.id: piece for pattern in project.patterns for piece in altered_pieces(project, pattern)}
    pieces: list[DrawnPiece] = []
    ignored = [thing for thing in canvas.drawn.ignored if not project.patterns[0].has_traced(thing.bounds)]
    for drawn in canvas.drawn.pieces:
        piece = by_id[canvas.own[drawn]] if drawn in canvas.own else None
        if piece and piece.is_left_out:
            ignored += [DrawnIgnored(piece.name, "left out", piece.outline.bounds)] * (piece.not_cut is NotCut.LEFT_OUT)
        elif piece and piece.has_outgrown_its_art:
            pieces.append(_as_drawn(piece))
        elif not canvas.record.project.patterns:
            pieces.append(drawn)
        elif piece:
            lines: dict[str, Any] = {"grain": piece.grain, "folds": piece.folds, "markings": piece.markings}
            pieces.append(replace(drawn, name=piece.name, cuts=piece.cuts, **lines))
    own = project.patterns[0]
    made = {each.piece.id for each in own.made}
    pieces += (_as_drawn(by_id[piece.id]) for piece in ordered_pieces(own) if piece.id in made)
    return replace(canvas.drawn, pieces=tuple(pieces), ignored=tuple(ignored))


def _as_drawn(made: PatternPiece) -> DrawnPiece:
    lines = made.markings, made.grain, made.folds
    return DrawnPiece(made.name, made.outline, (), None, *lines, made.cuts, made.size, allowance=made.allowance)
