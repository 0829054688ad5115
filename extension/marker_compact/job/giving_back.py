"""A marker gives its patterns back, each as a drawing with its corrections in it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from marker_compact.canvas.corrected import corrected_drawing, without_pieces
from marker_compact.intake.again import reading_options
from marker_compact.intake.reading import Intake, read_ink
from marker_compact.job.asking import AskForPieces, without_pieces_asked
from marker_compact.job.opening import open_read
from marker_compact.model.mends import Mends
from marker_compact.model.message import Text
from marker_compact.model.pattern import Pattern, PatternPiece, PieceId, Reading
from marker_compact.model.project import Project
from marker_compact.model.summary import with_size
from marker_compact.model.transforms import heading, off_parallel
from marker_compact.order.grain import PARALLEL
from marker_compact.order.make import altered_pieces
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
    as_it_is = replace(without_pieces_asked(options), mode="compact", sizes={}, width=None, by_material={})
    project = AskForPieces(replace(options, mode="nest")).apply(open_read(file, as_it_is).project)
    whole = [each for each in project.patterns if not _is_only_as_laid(each)] or project.patterns
    drawings = {pattern.name: drawing_of(project, pattern) for pattern in whole}
    laid_only = [piece.name for pattern in project.patterns if pattern.name not in drawings for piece in pattern.pieces]
    lacking = [f"It lacks {name_list(laid_only)}, of which the marker holds no pattern."] if laid_only else []
    return GivenBack(drawings, (*lacking, *_remarks(project)))


def drawing_of(project: Project, pattern: Pattern) -> bytes:
    """With the answers that were given for it."""
    if _is_only_as_laid(pattern):
        raise MarkerError(
            "This marker holds its pieces only as they were laid, and no pattern to give back. "
            "Start from the original pattern."
        )
    answers = {id: choice for id, choice in project.answers_for(pattern.suffix).items() if _is_its_own(id, pattern)}
    reading = _corrected_reading(project, pattern)
    svg = reading.ink.svg
    alone = Pattern(pattern.id, pattern.name, reading, grain=pattern.grain, as_drawn=pattern.as_drawn)
    if reading.holes or reading.dpi or reading.mends != Mends() or alone.as_drawn or alone.grain != "auto":
        return with_project(svg, Project((alone,), answers=answers, unit=project.unit))  # No attribute says these.
    return with_answers(svg, answers) if answers else svg


def _is_only_as_laid(pattern: Pattern) -> bool:
    return any(piece.from_marker for piece in pattern.pieces)


def _is_its_own(question: str, pattern: Pattern) -> bool:
    """And not about the marker, or about another pattern."""
    return not question.startswith("edit-") and (bool(pattern.suffix) or "@" not in question)


def _corrected_reading(project: Project, pattern: Pattern) -> Reading:
    """The drawing is read once more, as it must mean just what the marker's pattern does.

    Sizes share labels and lines, so a correction of one can take them from another. That one is then stated in full.
    """

    def read(svg: bytes) -> Intake:
        options = reading_options(project, pattern)
        return read_ink(pattern.id, svg, replace(options, mends=replace(options.mends, finds_pieces=True, tiles=())))

    in_full: set[PieceId] = set()
    pieces = altered_pieces(project, pattern)
    while (svg := corrected_drawing(project, pattern, in_full)) != pattern.reading.ink.svg:
        lost, strays = _compared(pieces, intake := read(svg))
        if strays and not lost:
            svg = without_pieces(intake.drawn, (drawn for drawn, id in intake.ids.items() if id in strays))
            lost, strays = _compared(pieces, intake := read(svg))
        if not (lost or strays):
            return intake.reading
        if in_full >= lost.keys():
            names = name_list(list((lost or strays).values()))
            raise MarkerError(
                f"With its corrections drawn in, the pattern would not give {names} as the marker has it, so nothing "
                "was written. Keep working from the marker: it takes any order and any cloth."
            )
        in_full |= lost.keys()
    return pattern.reading


def _compared(pieces: Iterable[PatternPiece], intake: Intake) -> tuple[dict[PieceId, str], dict[PieceId, str]]:
    """The names of the pattern's pieces that were not read, and of those that were read and are not the pattern's."""
    strays, lost = {piece.id: piece for piece in intake.reading.pieces}, []
    for piece in (piece for piece in pieces if not piece.is_left_out):
        if same := next((each for each in strays.values() if _is_cut_alike(each, piece)), None):
            del strays[same.id]
        else:
            lost.append(piece)
    return _names(lost), _names(strays.values())


def _names(pieces: Iterable[PatternPiece]) -> dict[PieceId, str]:
    return {piece.id: with_size(piece.name, piece.size) for piece in pieces}


def _is_cut_alike(one: PatternPiece, other: PatternPiece) -> bool:
    def stated(piece: PatternPiece) -> object:
        marks = sorted(mark.role for mark in piece.markings if mark.role in ("notch", "drill"))
        return piece.size, piece.cuts, piece.grain is None, bool(piece.folds), marks

    if stated(one) != stated(other) or abs(one.outline.area / other.outline.area - 1) > SAME_AREA:
        return False
    return not (one.grain and other.grain) or off_parallel(heading(*one.grain), heading(*other.grain)) <= PARALLEL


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
