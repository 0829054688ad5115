"""The elements that draw each piece: on a copy of the canvas, or brought into it from a pattern's ink."""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from marker_compact.canvas.canvas import Canvas, Lying
from marker_compact.canvas.given_lines import with_given_lines
from marker_compact.canvas.page import freeze_percentages
from marker_compact.model import limits
from marker_compact.model.order import OrderedPiece
from marker_compact.model.pattern import Correction, PatternPiece, PieceId, StoredInk
from marker_compact.model.project import Project
from marker_compact.model.transforms import as_matrix, inverse
from marker_compact.svg.adopting import Adopter, Lender
from marker_compact.svg.document import Element, load
from marker_compact.svg.drawn import DrawnPiece, Part
from marker_compact.svg.editor import Editor
from marker_core import MarkerError

SAME_OUTLINE = 1e-6


@dataclass(frozen=True, eq=False)
class PieceArt:
    parts: tuple[Part, ...]
    cut_line: Element | None
    """The shape that is exactly its outline, if there is one."""
    group: Part | None
    """Ours, if it has been placed before."""
    area: float
    on_canvas: DrawnPiece | None = None


class Artwork:
    def __init__(self, canvas: Canvas, project: Project) -> None:
        self.canvas, self._project = canvas, project
        self.document = copy.deepcopy(canvas.drawn.document)
        self.root = self.document.getroot()
        self._twins = dict(zip(canvas.drawn.document.getroot().iter(), self.root.iter(), strict=True))
        self._own = {id: drawn for drawn, id in canvas.own.items()}
        self._inks: dict[str, list[Element]] = {}
        self._found: dict[DrawnPiece | tuple[PieceId, str], PieceArt] = {}
        self._adopters: dict[str, Adopter] = {}
        """These and the inks are kept under `_source_of`."""

    def element(self, on_canvas: Element) -> Element:
        return self._twins[on_canvas]

    def parts(self, on_canvas: Iterable[Part]) -> tuple[Part, ...]:
        return tuple(replace(part, element=self._twins[part.element]) for part in on_canvas)

    def lying(self, ordered: OrderedPiece) -> Lying | None:
        """The piece on the canvas that is this very placement, with all that was done to it by hand."""
        lying = self.canvas.lying.get(ordered.placed.id) if ordered.placed else None
        is_made = lying is not None and (lying.drawn.placing is not None or ordered.extra)
        return lying if is_made and not (ordered.by_hand and ordered.by_hand.is_made_anew) else None

    def of(self, ordered: OrderedPiece) -> PieceArt:
        """Copies of one pattern piece get the very same."""
        lying = self.lying(ordered)
        piece = ordered.drawn if lying else with_art(ordered.drawn)
        key = lying.drawn if lying else self._as_it_is_drawn(piece) or (piece.id, _source_of(piece))
        if key not in self._found:
            self._found[key] = self._on_canvas(key) if isinstance(key, DrawnPiece) else self._in_ink(piece)
        return self._found[key]

    def brought_in(self, editor: Editor, art: PieceArt, piece: PatternPiece) -> PieceArt:
        """In the canvas's copy, with the lines and marks that its user has given it."""
        if art.on_canvas is None:
            art = self._adopted(editor, art, _source_of(with_art(piece)))
        return replace(art, parts=with_given_lines(art.parts, still_to_draw(piece, self._project)))

    def _as_it_is_drawn(self, piece: PatternPiece) -> DrawnPiece | None:
        drawn = None if piece.own_drawing else self._own.get(piece.id)
        return drawn if drawn and drawn.outline.equals_exact(piece.outline, SAME_OUTLINE) else None

    def _on_canvas(self, drawn: DrawnPiece) -> PieceArt:
        cut_line = None if drawn.cut_element is None else self._twins[drawn.cut_element]
        group = self.parts([drawn.group])[0] if drawn.group else None
        return PieceArt(self.parts(drawn.parts), cut_line, group, drawn.outline.area, drawn)

    def _in_ink(self, piece: PatternPiece) -> PieceArt:
        if (source := _source_of(piece)) not in self._inks:
            self._inks[source] = elements_for(piece, self._project)
        return art_among(self._inks[source], piece)

    def _adopted(self, editor: Editor, art: PieceArt, source: str) -> PieceArt:
        if source not in self._adopters:
            lender = Lender(self._inks[source][0])
            self._adopters[source] = Adopter(editor, inverse(self.canvas.drawn.page_matrix), lender)
        twins = self._adopters[source].adopt(art.parts)
        parts = {part.element: replace(part, element=twins[part.element]) for part in art.parts}
        cut_line = None if art.cut_line is None else twins.get(art.cut_line)
        return PieceArt(tuple(parts.values()), cut_line, art.group and parts[art.group.element], art.area)


def with_art(piece: PatternPiece) -> PatternPiece:
    return _drawn_anew(piece) if piece.has_outgrown_its_art else piece


@lru_cache(maxsize=limits.PIECES)
def _drawn_anew(piece: PatternPiece) -> PatternPiece:
    from marker_compact.mend.making import drawn_anew  # It loads the reader.

    return drawn_anew(piece)


def still_to_draw(piece: PatternPiece, project: Project) -> Correction:
    """What was said of its lines and marks. The art that `with_art` makes has all that, where it now lies."""
    pattern = project.pattern(piece.id.pattern)
    return Correction() if piece.has_outgrown_its_art else pattern.correction(piece.id)


def _source_of(piece: PatternPiece) -> str:
    return piece.own_drawing or piece.id.pattern


def elements_for(piece: PatternPiece, project: Project) -> list[Element]:
    """All those of the drawing that has its art, the root first."""
    if piece.own_drawing:
        return list(load(piece.own_drawing.encode()).getroot().iter())
    return elements_of(project.pattern(piece.id.pattern).reading.ink)


def elements_of(ink: StoredInk) -> list[Element]:
    root = load(ink.art or ink.svg).getroot()
    freeze_percentages(root, as_matrix(ink.to_page), ink.page_size)
    return list(root.iter())


def art_among(elements: Sequence[Element], piece: PatternPiece) -> PieceArt:
    art = piece.art
    numbers = [number for number, _ in art.parts]
    if not numbers or not all(0 < number < len(elements) for number in (*numbers, art.cut_line or 1)):
        raise MarkerError(f'The marker has lost the drawing of "{piece.name}". Start from the original pattern.')
    parts = {number: Part(elements[number], as_matrix(matrix)) for number, matrix in art.parts}
    cut_line = None if art.cut_line is None else elements[art.cut_line]
    return PieceArt(tuple(parts.values()), cut_line, parts.get(art.group or 0), piece.outline.area)
