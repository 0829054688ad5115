"""A label that several sizes share went onto a format 1 marker with the size that was cut, and left the others bare."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from marker_compact.intake.placed import is_placed, material_of
from marker_compact.model.pattern import Cut
from marker_compact.settings.parsers import is_on
from marker_compact.svg.drawn import DrawnPiece

UNFOLDED = 1.6
"""A laid piece with this many times the area of another size was unfolded: sizes differ by far less."""


def cuts_of_bare_sizes(pieces: Sequence[DrawnPiece], folded: Collection[str]) -> dict[DrawnPiece, tuple[Cut, ...]]:
    """For each loose size with no cut list, the one that its laid namesakes show. `folded` are materials."""
    garments: dict[str, dict[object, list[DrawnPiece]]] = defaultdict(lambda: defaultdict(list))
    for drawn in filter(is_placed, pieces):
        garments[drawn.name][drawn.size, drawn.settings.get("garment")].append(drawn)
    bare = (drawn for drawn in pieces if drawn.size and not drawn.cuts and not is_placed(drawn))
    return {
        drawn: _cuts(drawn, max(garments[drawn.name].values(), key=len), folded)
        for drawn in bare
        if drawn.name in garments
    }


def _cuts(bare: DrawnPiece, laid: Sequence[DrawnPiece], folded: Collection[str]) -> tuple[Cut, ...]:
    cuts = []
    for material in dict.fromkeys(map(material_of, laid)):
        first, *others = (drawn for drawn in laid if material_of(drawn) == material)
        paired, is_half = "hand" in first.settings, is_on(first.settings.get("half"))
        plies = 2 if material in folded and paired and not is_half else 1
        on_fold = is_half or first.outline.area > UNFOLDED * bare.outline.area
        cuts.append(Cut(material, plies * (1 + len(others)), paired, on_fold))
    return tuple(cuts)
