"""From a piece's figures to the piece as the rest of the program knows it."""

from marker_compact.pattern import DrawnPiece, Part, Role
from marker_compact.read.figures import Figure
from marker_compact.read.find.finds import Find
from marker_compact.read.meaning.drawing import Drawing
from marker_compact.read.meaning.folds import find_folds
from marker_compact.read.meaning.grain import find_grain
from marker_compact.read.meaning.markings import find_markings, find_match
from marker_compact.read.meaning.names import name_of, tidy
from marker_compact.read.meaning.rules import cuts_of, settings_of
from marker_compact.read.scene import Scene
from marker_compact.read.svg.document import Element


def describe(find: Find, parts: list[Part], scene: Scene, number: int) -> DrawnPiece:
    drawing = Drawing(find, scene)
    own = _own_elements(find, parts)
    stated = settings_of(drawing, own)
    name = tidy(stated.get("name", "")) or tidy(stated.get("piece", "")) or name_of(drawing, own) or f"Piece {number}"
    folds = find_folds(drawing)
    grain = find_grain(drawing, set(folds.figures))
    known: dict[Figure, Role] = dict.fromkeys(folds.figures, "fold")
    known |= dict.fromkeys(grain.figures if grain else (), "grain")
    return DrawnPiece(
        name=name,
        outline=drawing.outline,
        parts=tuple(parts),
        cut_element=_cut_element(find),
        markings=find_markings(drawing, known),
        grain=grain.ends if grain else None,
        folds=folds.edges,
        match=find_match(drawing),
        cuts=cuts_of(drawing, own, stated, name, bool(folds.edges)),
        size=stated.get("size", "").strip() or find.size,
        locked=find.ring.first.place.locked,
        settings=stated,
    )


def _own_elements(find: Find, parts: list[Part]) -> list[Element]:
    """The groups round the outline that hold no other piece, outermost first, and the shapes that draw it."""
    if find.placed and find.unit is not None:
        return [find.unit, find.ring.first.mover]
    shapes = list(dict.fromkeys(figure.mover for figure in find.ring.figures))
    line = [shapes[0], *shapes[0].iterancestors()]
    tops = {part.element for part in parts}
    top = next((at for at, element in enumerate(line) if element in tops), 0)
    return [*reversed(line[1 : top + 1]), *shapes]


def _cut_element(find: Find) -> Element | None:
    figure, rings = find.ring.first, [find.ring, *find.holes]
    if find.placed and figure.element.get("data-marker-cut") is not None and figure.siblings == len(rings):
        return figure.element
    alone = figure.siblings == len(rings) and len(find.outline.interiors) == len(find.holes)
    exact = all(ring.exact and ring.first.element is figure.element for ring in rings)
    return figure.element if alone and exact and figure.place.clone is None and figure.kind == "line" else None
