"""From a file of any format that we read to an SVG pattern, which Inkscape can open and a person can correct."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from marker_compact.canvas.stated import stated, with_sample_size
from marker_compact.job.asking import AskForPieces, without_pieces_asked
from marker_compact.job.giving_back import drawing_of, patterns_of
from marker_compact.job.listing import list_file, listed
from marker_compact.job.opening import in_unit, open_project, read_file, unit_of
from marker_compact.model.message import Refusal, Setting, Text
from marker_compact.order.listed import NO, offer_id
from marker_compact.read import DrawingFile
from marker_compact.read.formats.conversion import OnPage
from marker_compact.settings.options import Options
from marker_compact.store.record import with_answers
from marker_compact.svg.drawn import DrawnPattern, DrawnPiece
from marker_core import MarkerError


@dataclass(frozen=True)
class Converted:
    svg: bytes
    pattern: DrawnPattern
    """As the SVG reads with no options: the pieces of its chosen size, and all that is still open."""
    sizes: tuple[str, ...]
    unit: str
    others: Mapping[str, bytes] = field(default_factory=dict)
    """A marker's further patterns, by their names."""
    remarks: tuple[Text, ...] = ()


def convert(source: bytes, options: Options, on_page: OnPage | None = None) -> Converted:
    """Every size is kept. The answers, and a size that is named, are remembered."""
    with in_unit(options.unit):
        drawing = read_file(source, options := replace(options, selection=()), on_page)
        if sum(options.sizes.values()) > 1:
            way_out = "Name one size, to be cut unless another is chosen, and give the order when you nest."
            raise Refusal(Setting("size"), f": a pattern keeps every size, and holds no order. {way_out}")
        if drawing.record.as_written and not drawing.record.damaged:
            return _given_back(drawing, options)
        asked = listed(drawing, options).questions
    chosen = list(dict.fromkeys(piece.size for piece in drawing.pattern.pieces if piece.size))
    sizes = _smallest_first((*drawing.pattern.pieces, *drawing.pattern.unselected))
    answers = {**drawing.record.answers, **options.answers}
    if options.accept:
        answers |= {question.id: question.taken for question in asked}
    plain = Options("check", unit=unit_of(drawing, options), holes=options.holes, dpi=drawing.options.dpi)

    svg = with_answers(drawing.svg, answers)
    if not drawing.pattern.bolts:  # A factory's marker states everything already.
        svg = _stated(svg, answers, replace(plain, sizes=dict.fromkeys(sizes, 1)))
    if options.sizes and len(chosen) == 1 and len(sizes) > 1:
        svg = with_answers(with_sample_size(svg, chosen[0]), {"size": chosen[0]})
    takes_an_offer = any(answers.get(offer_id(each), NO) != NO for each in drawing.pattern.listed)
    if takes_an_offer or options != without_pieces_asked(options):
        svg = _with_pieces_asked(svg, options, plain)
    return Converted(svg, list_file(svg, plain).pattern, sizes, unit_of(drawing, options))


def _with_pieces_asked(svg: bytes, options: Options, plain: Options) -> bytes:
    """It is drawn as a marker would give it back."""
    with in_unit(plain.unit):
        project = open_project(svg, replace(plain, mode="nest"), name=options.path.stem if options.path else "").project
        project = AskForPieces(replace(options, mode="nest")).apply(project)
        return drawing_of(project, project.patterns[0])


def _given_back(drawing: DrawingFile, options: Options) -> Converted:
    given = patterns_of(drawing, options)
    (_, svg), *others = given.drawings.items()
    plain = Options("check", unit=unit_of(drawing, options))
    if options.sizes:
        chosen = list_file(svg, replace(plain, sizes=options.sizes)).pattern.pieces
        size = next(piece.size for piece in chosen if piece.size)
        svg = with_answers(with_sample_size(svg, size), {"size": size})
    pattern = list_file(svg, plain).pattern
    sizes = _smallest_first(pattern.every_piece)
    return Converted(svg, pattern, sizes, unit_of(drawing, options), dict(others), given.remarks)


def _smallest_first(pieces: Iterable[DrawnPiece]) -> tuple[str, ...]:
    """The sizes, by the largest piece of each."""
    largest_first = sorted(pieces, key=lambda piece: -piece.outline.area)
    return tuple(dict.fromkeys(piece.size for piece in largest_first if piece.size))[::-1]


def _stated(svg: bytes, answers: dict[str, str], options: Options) -> bytes:
    """Stating must change nothing and silence no question. If it would, the drawing is kept as it was drawn."""
    before = list_file(svg, options).pattern
    doubted = {name for question in before.questions if not question.answered for name in question.pieces}
    draft = with_answers(stated(before, doubted), answers)
    try:
        after = list_file(draft, options).pattern
    except MarkerError:
        return svg
    return draft if _meaning(after) == _meaning(before) and _open(after) >= _open(before) else svg


def _meaning(pattern: DrawnPattern) -> Counter[object]:
    return Counter(
        (piece.size, piece.cuts, round(piece.outline.area), piece.allowance, piece.grain is None, len(piece.folds))
        for piece in pattern.pieces
    )


def _open(pattern: DrawnPattern) -> Counter[str]:
    return Counter(question.kind for question in pattern.questions if not question.answered)
