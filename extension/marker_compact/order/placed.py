"""What a piece that we placed remembers, and what users state on any piece."""

from dataclasses import replace

from marker_compact.pattern import Cut, DrawnPiece, Matrix, Part, Pattern, Point
from marker_compact.read.svg.document import is_on
from marker_compact.read.svg.transforms import parse_transform
from marker_core import MarkerError

DEFAULT_MATERIAL = "fabric"
CUT_LIST_SETTINGS = ("quantity", "pair", "fold", "bias")
"""We never write these on a placed piece's group, so there they are a new wish of the user's."""


def group_of(drawn: DrawnPiece) -> Part | None:
    """Our own group, if we placed this piece."""
    return next((part for part in drawn.parts if part.element.get("data-marker-piece") is not None), None)


def is_placed(drawn: DrawnPiece) -> bool:
    return group_of(drawn) is not None


def group_matrix(group: Part) -> Matrix:
    """To the page from the group's coordinates, in which the true grain runs along +x."""
    return group.parent_matrix @ parse_transform(group.element.get("transform"))


def is_restated(drawn: DrawnPiece) -> bool:
    group = group_of(drawn)
    return group is not None and any(f"data-marker-{name}" in group.element.attrib for name in CUT_LIST_SETTINGS)


def cuts_of(drawn: DrawnPiece) -> tuple[Cut, ...]:
    """The piece's cut list. One that says nothing is cut once, and so is a placed piece, unless it is restated."""
    group = group_of(drawn)
    if group is None:
        return drawn.cuts or (Cut(on_fold=bool(drawn.folds) and is_on(drawn.settings.get("fold", "true"))),)
    said = {name: group.element.get(f"data-marker-{name}") for name in CUT_LIST_SETTINGS}
    material = drawn.cuts[0].material if drawn.cuts else drawn.settings.get("material") or DEFAULT_MATERIAL
    quantity = (said["quantity"] or ("2" if is_on(said["pair"]) else "1")).strip()
    if not quantity.isdecimal() or len(quantity) > 6:
        raise MarkerError(f'"{drawn.name}" has a quantity of "{quantity}". Give a whole number.')
    mirrored = is_on(said["pair"]) if said["pair"] is not None else int(quantity) == 2
    on_fold = is_on(said["fold"]) or is_on(drawn.settings.get("half"))
    return (Cut(material, int(quantity), mirrored, on_fold, is_on(said["bias"])),)


def middle(drawn: DrawnPiece) -> Point:
    point = drawn.outline.representative_point()
    return point.x, point.y


def with_placed_sizes(pattern: Pattern) -> Pattern:
    """The pattern with the sizes that are on its marker chosen, in place of the sample size."""
    everything = (*pattern.pieces, *pattern.unselected)
    sizes = {drawn.size for drawn in everything if is_placed(drawn)} - {None}
    if not sizes:
        return pattern
    chosen = tuple(drawn for drawn in everything if drawn.size is None or drawn.size in sizes)
    others = tuple(drawn for drawn in everything if drawn.size is not None and drawn.size not in sizes)
    return replace(pattern, pieces=chosen, unselected=others)
