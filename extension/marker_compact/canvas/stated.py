"""A pattern with all that was read stated in it: a layer for each size, and in it a named group for each piece."""

from collections.abc import Collection

import numpy as np

from marker_compact.read.sizes.names import size_name
from marker_compact.store import attributes
from marker_compact.store.cut_lists import spell_cuts
from marker_compact.svg.document import LABEL, Element, is_layer, load, serialise, tag, xml_text
from marker_compact.svg.drawn import DrawnPattern, DrawnPiece
from marker_compact.svg.editor import Editor, remove
from marker_compact.svg.transforms import inverse

EVERY_SIZE = "Pieces"
"""The layer of those that have no size."""
SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon", "text", "image", "use", "flowRoot")


def stated(pattern: DrawnPattern, doubted: Collection[str]) -> bytes:
    """`pattern` is read in all its sizes. Of the pieces that are `doubted`, by name, only the size is stated."""
    editor = Editor(pattern.document.getroot())
    for thing in pattern.ignored:
        for part in thing.parts if thing.known_by_context and thing.name not in doubted else ():
            attributes.put(part.element, "role", "ignore")
    layers: dict[str | None, Element] = {}
    for piece in (piece for piece in pattern.pieces if piece.parts):  # One that was added is not drawn yet.
        if piece.size not in layers:
            label = EVERY_SIZE if piece.size is None else f"Size {piece.size}"
            layers[piece.size] = editor.layer(xml_text(label), inverse(pattern.page_matrix))
        group = editor.group(layers[piece.size])
        editor.gather(group, piece.parts, [part.element for part in piece.parts], np.eye(3))
        if piece.name not in doubted:
            _state(piece, group)
        if piece.size and size_name(f"Size {piece.size}") != piece.size:
            attributes.put(layers[piece.size], "size", piece.size)
    for layer in [each for each in editor.root.iter("{*}g") if is_layer(each) and is_empty(each)]:
        remove(layer)
    editor.prune(lambda group: False)
    editor.settle()
    return serialise(pattern.document)


def _state(piece: DrawnPiece, group: Element) -> None:
    """A CAD file's piece is such a group already."""
    group = next(iter(attributes.having(group, "name")), group)
    group.set(LABEL, xml_text(" ".join(filter(None, [piece.name, piece.size]))))
    attributes.put(group, "name", piece.name)
    attributes.put(group, "size", piece.size)
    if piece.cuts and "quantity" not in piece.settings:
        attributes.put(group, "cuts", spell_cuts(piece.cuts))
    if piece.cut_element is not None and not piece.outline.interiors:
        attributes.put(piece.cut_element, "role", "outline")


def is_empty(group: Element) -> bool:
    """Nothing is drawn in it, shown or hidden."""
    drawn = (each for each in group.iter() if tag(each) in SHAPES)
    return all(any(tag(above) == "defs" for above in each.iterancestors()) for each in drawn)


def is_blank(svg: bytes) -> bool:
    return is_empty(load(svg).getroot())


def with_sample_size(svg: bytes, size: str) -> bytes:
    document = load(svg)
    attributes.put(document.getroot(), "sample-size", size)
    return serialise(document)
