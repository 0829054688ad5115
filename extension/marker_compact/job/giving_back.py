"""A marker gives its patterns back, each as a drawing with its corrections in it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from marker_compact.canvas.corrected import corrected_drawing
from marker_compact.intake.again import reading_options
from marker_compact.intake.reading import read_ink
from marker_compact.job.opening import open_read
from marker_compact.model.message import Text
from marker_compact.model.pattern import NotCut, Pattern, PatternPiece
from marker_compact.model.project import Project
from marker_compact.model.summary import with_size
from marker_compact.read import DrawingFile
from marker_compact.settings.options import Options
from marker_compact.store.record import with_answers, with_project
from marker_core import MarkerError
from marker_core.errors import name_list

SAME_AREA = 1e-3


@dataclass(frozen=True)
class GivenBack:
    drawings: dict[str, bytes]
    """By the patterns' names, the first pattern first."""
    remarks: tuple[Text, ...]


def patterns_of(file: DrawingFile, options: Options) -> GivenBack:
    """Of a marker, or of a pattern that the workbench has saved with corrections."""
    project = open_read(file, replace(options, mode="compact", sizes={}, width=None, by_material={})).project
    whole = [each for each in project.patterns if not _is_only_as_laid(each)] or project.patterns
    drawings = {pattern.name: drawing_of(project, pattern) for pattern in whole}
    laid_only = [piece.name for pattern in project.patterns if pattern.name not in drawings for piece in pattern.pieces]
    lacking = [f"It lacks {name_list(laid_only)}, of which the marker holds no pattern."] if laid_only else []
    return GivenBack(drawings, (*lacking, *_remarks(project)))


def drawing_of(project: Project, pattern: Pattern) -> bytes:
    """It is read once more, as it must mean just what the marker's pattern does."""
    if _is_only_as_laid(pattern):
        raise MarkerError(
            "This marker holds its pieces only as they were laid, and no pattern to give back. "
            "Start from the original pattern."
        )
    answers = {id: choice for id, choice in project.answers_for(pattern.suffix).items() if _is_its_own(id, pattern)}
    svg = corrected_drawing(project, pattern)
    reading = pattern.reading
    if svg != reading.ink.svg:
        reading = read_ink(pattern.id, svg, reading_options(project, pattern)).reading
        _refuse_other_pieces(pattern, reading.pieces)
    alone = Pattern(pattern.id, pattern.name, reading, grain=pattern.grain, as_drawn=pattern.as_drawn)
    if reading.holes or reading.dpi or alone.as_drawn or alone.grain != "auto":
        return with_project(svg, Project((alone,), answers=answers, unit=project.unit))  # No attribute says these.
    return with_answers(svg, answers) if answers else svg


def _is_only_as_laid(pattern: Pattern) -> bool:
    return any(piece.from_marker for piece in pattern.pieces)


def _is_its_own(question: str, pattern: Pattern) -> bool:
    """And not about the marker, or about another pattern."""
    return not question.startswith("edit-") and (bool(pattern.suffix) or "@" not in question)


def _refuse_other_pieces(pattern: Pattern, read: Iterable[PatternPiece]) -> None:
    unmatched = list(read)
    lost = []
    for piece in (piece for piece in pattern.pieces if piece.not_cut is not NotCut.LEFT_OUT):
        same = (each for each in unmatched if (each.size, each.cuts) == (piece.size, piece.cuts))
        if twin := next((each for each in same if abs(each.outline.area / piece.outline.area - 1) < SAME_AREA), None):
            unmatched = [each for each in unmatched if each is not twin]
        else:
            lost.append(piece)
    if names := [with_size(piece.name, piece.size) for piece in (*lost, *unmatched)]:
        raise MarkerError(
            f"With its corrections drawn in, the pattern would no longer give {name_list(names)} as the marker has it, "
            "so nothing was written. Keep working from the marker: it takes any order and any cloth."
        )


def _remarks(project: Project) -> Iterable[Text]:
    pieces = {piece.id: piece for pattern in project.patterns for piece in pattern.pieces}
    if in_doubt := [
        each.name for each in pieces.values() if project.pattern(each.id.pattern).correction(each.id).trial
    ]:
        yield f"It has the shape that {name_list(in_doubt)} was given on the marker, though that is still a question."
    own_shapes = []
    for cloth in project.cloths:
        for placed in (placed for placed in cloth.placements if placed.by_hand and placed.by_hand.change):
            assert placed.by_hand is not None
            trials = (project.pattern(id.pattern).correction(id).trial for id in placed.by_hand.shapes if id in pieces)
            if not any(trial in placed.by_hand.shapes.values() for trial in trials):
                own_shapes.append(placed.by_hand.name)
    if own_shapes:
        yield f"It lacks what was changed by hand on one {name_list(own_shapes)} alone."
