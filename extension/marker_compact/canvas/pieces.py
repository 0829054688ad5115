"""Each piece as a group of the user's own elements, in coordinates that remember its grain."""

import numpy as np
import shapely
from lxml import etree
from shapely import Polygon

from marker_compact.canvas.artwork import PieceArt
from marker_compact.model.order import Adjustment, OrderedPiece
from marker_compact.model.pattern import Matrix
from marker_compact.model.transforms import inverse, pose_matrix
from marker_compact.store import attributes
from marker_compact.store.placed import forget_placing
from marker_compact.svg.document import LABEL, Element, tag, xml_text
from marker_compact.svg.drawn import Part
from marker_compact.svg.editor import LOCKED, Editor, add, remove
from marker_compact.svg.shapes import SHAPES
from marker_compact.svg.transforms import format_transform, parse_transform
from marker_core import Pose

CUT_LINE = "fill:none;stroke:#000;stroke-width:0.8;stroke-dasharray:none"
PEN_LINE = "fill:none;stroke:#000;stroke-width:0.3;stroke-dasharray:none"
SAME_AREA = 0.01
"""Square millimetres within which the user's own outline is the cut line."""


def absorb_additions(editor: Editor, art: PieceArt) -> None:
    """Take what the user has drawn on a placed piece since into its group."""
    if (group := art.group) is not None:
        added = [part for part in art.parts if part.element is not group.element]
        editor.gather(group.element, added, [part.element for part in added], inverse(_group_matrix(group)))


def _group_matrix(group: Part) -> Matrix:
    return group.parent_matrix @ parse_transform(group.element.get("transform"))


def write_piece(
    editor: Editor, layer: Element, ordered: OrderedPiece, art: PieceArt, pose: Pose, is_copy: bool
) -> Element:
    """Put one piece on its bolt's layer. Copies must be written first, while the drawn piece is untouched."""
    placed = art.group
    if placed is not None and ordered.as_placed:
        matrix = pose_matrix(pose) @ ordered.frame @ _group_matrix(placed)
        own = editor.styles.specified(placed.element)
        inherited = {name: value for name, value in editor.inherited(placed.element).items() if name not in own}
        group = editor.copies([placed.element])[0] if is_copy else placed.element
        editor.move(group, layer)
        editor.keep_style(group, inherited)
        if group.get(LABEL) == attributes.get(group, "piece"):
            group.set(LABEL, xml_text(ordered.piece.name))
    else:
        matrix, group = pose_matrix(pose), _new_group(editor, layer, ordered, art, is_copy)
    group.set("transform", format_transform(np.where(np.abs(matrix) < 1e-11, 0, matrix)))
    if ordered.placed and ordered.placed.locked:
        group.set(LOCKED, "true")
    else:
        group.attrib.pop(LOCKED, "")
    return group


def _new_group(editor: Editor, layer: Element, ordered: OrderedPiece, art: PieceArt, is_copy: bool) -> Element:
    group = editor.group(layer)
    group.set("id", editor.new_id("marker-piece"))
    group.set(LABEL, xml_text(ordered.piece.name))
    group.tail = "\n"
    _fill(editor, editor.group(group), ordered, art, is_copy)
    attributes.put(group[0], "content")
    return group


def _fill(editor: Editor, group: Element, ordered: OrderedPiece, art: PieceArt, is_copy: bool) -> None:
    parts = [art.group] if art.group else list(art.parts)
    originals = [part.element for part in parts]
    for reflection in ordered.reflections:
        editor.gather(group, parts, editor.copies(originals), ordered.stretched_frame @ reflection)
    _keep_only_marks(group)
    halves = list(group)
    elements = editor.copies(originals) if is_copy else originals
    outline = _counterpart(art.cut_line, originals, elements)
    editor.gather(group, parts, elements, ordered.stretched_frame)
    group.extend(halves)
    for element in list(group.iterdescendants(etree.Element)):
        forget_placing(element)
        element.attrib.pop(LOCKED, "")
        if attributes.has(element, "caption"):
            remove(element)
    if ordered.adjustment:
        _write_adjusted(group, ordered.piece.outline, ordered.adjustment, outline)
        return
    is_exact = not ordered.reflections and abs(ordered.piece.outline.area - art.area) < SAME_AREA
    if outline is None or tag(outline) not in SHAPES or not is_exact:
        outline = add(group, "path", d=path_data(ordered.piece.outline), style="fill:none;stroke:none")
    attributes.put(outline, "cut")


def _write_adjusted(group: Element, outline: Polygon, adjustment: Adjustment, drawn_outline: Element | None) -> None:
    """With an allowance or a block the new cut line is drawn, and the user's outline is a line within it."""
    if adjustment.width:
        for element in group.iter(etree.Element):
            if element is drawn_outline or attributes.get(element, "role") == "outline":
                attributes.put(element, "role", "seam")
    style = CUT_LINE if adjustment.width else "fill:none;stroke:none"
    add(group, "path", attributes.spelt({"cut": "true", "adjusted": "true"}), d=path_data(outline), style=style)
    for mark in adjustment.markings:
        data = "M " + " ".join(f"{x:.4f},{y:.4f}" for x, y in mark.points)
        if mark.role == "notch" and len(mark.points) == 2:
            add(group, "path", attributes.spelt({"role": "notch"}), d=data, style=CUT_LINE)
        elif mark.role == "line" and adjustment.allowance and adjustment.block:
            add(group, "path", attributes.spelt({"role": "line", "adjusted": "true"}), d=data, style=PEN_LINE)


def _keep_only_marks(half: Element) -> None:
    """The other half gets the notches and marks, but a piece has one label, one grain and one match point."""
    for element in list(half.iter(etree.Element)):
        if is_on_one_half_only(element):
            remove(element)
        elif attributes.get(element, "role") == "grain":
            attributes.put(element, "role", "line")


def is_on_one_half_only(element: Element) -> bool:
    is_label = attributes.get(element, "role") == "label" or tag(element) in ("text", "flowRoot")
    return is_label or attributes.has(element, "match")


def _counterpart(element: Element | None, originals: list[Element], copies: list[Element]) -> Element | None:
    pairs = (zip(one.iter(), other.iter(), strict=True) for one, other in zip(originals, copies, strict=True))
    return next((twin for pair in pairs for original, twin in pair if original is element), None)


def path_data(outline: Polygon, decimals: int = 5) -> str:
    rings = (shapely.get_coordinates(ring)[:-1].round(decimals).tolist() for ring in shapely.get_rings(outline))
    return " ".join("M " + " ".join(f"{x:.10g},{y:.10g}" for x, y in ring) + " Z" for ring in rings)
