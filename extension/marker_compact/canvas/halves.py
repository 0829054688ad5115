"""The art of one placed piece as a drawing of its own, back on its pattern's page.

An unfolded piece is drawn once for each half. Whichever half was changed by hand, it can stand for the pattern's.
"""

import copy
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from lxml import etree
from shapely import Polygon

from marker_compact.canvas.labels import Labels
from marker_compact.canvas.pieces import is_on_one_half_only, path_data
from marker_compact.model.pattern import Matrix, Point
from marker_compact.model.transforms import carry, inverse
from marker_compact.store import attributes
from marker_compact.store.placed import CUT_LIST, forget_placing
from marker_compact.store.statements import PENS
from marker_compact.svg import shapes
from marker_compact.svg.adopting import Adopter, Lender
from marker_compact.svg.document import SVG, XLINK, Element, serialise, tag
from marker_compact.svg.drawn import Part
from marker_compact.svg.editor import LOCKED, Editor, add, remove
from marker_compact.svg.transforms import matrix_within

ON_THE_OUTLINE, MOSTLY = 0.5, 0.8
"""A line is a part of an outline if this share of it lies within so many millimetres of it."""


@dataclass(frozen=True)
class LoneArt:
    """Nothing changes its document: each half is taken from a copy."""

    root: Element
    reflections: Sequence[Matrix]
    outline: Polygon
    """As the pattern has it."""

    @classmethod
    def of(
        cls,
        parts: Sequence[Part],
        lender: Lender,
        to_page: Matrix,
        page_size: Point,
        reflections: Sequence[Matrix],
        outline: Polygon,
    ) -> "LoneArt":
        """`to_page` leads from the page that the parts lie on."""
        root = blank_page(page_size)
        Adopter(Editor(root), to_page, lender).adopt(parts)
        piece = add(root, "g")
        piece.extend([each for each in root if tag(each) == "g" and each is not piece])
        for ours in (*attributes.having(root, "note"), *attributes.having(root, "caption")):
            remove(ours)
        return cls(root, reflections, outline)

    @property
    def has_added_cut_line(self) -> bool:
        """Its cut line is not one of the user's shapes, but was worked out from them."""
        return any(attributes.has(each, "cut") for each in _content(self.root))

    def half(self, number: int) -> Element:
        """The drawing with that half alone, in the place of the first."""
        root = copy.deepcopy(self.root)
        for added in (each for each in _content(root) if tag(each) != "g" and attributes.settings(each)):
            if {"cut", "adjusted"} & attributes.settings(added).keys() or attributes.get(added, "role") == "notch":
                remove(added)
        first, *others = self._halves(root)
        if number and others:
            _make_like(first, others[number - 1], inverse(self.reflections[number - 1]), root)
        for element in (element for other in others for element in other):
            remove(element)
        _forget_the_marker(root, unstate_seams=attributes.having(self.root, "adjusted") != [])
        return root

    def _halves(self, root: Element) -> list[list[Element]]:
        """Each half was written as the same number of groups. What was drawn on the piece since is where it lies."""
        count, holders = 1 + len(self.reflections), [each for each in _content(root) if tag(each) == "g"]
        if count == 1 or not holders or len(holders) % count:
            return [[root[-1]]]
        size = len(holders) // count
        halves = [holders[start : start + size] for start in range(0, len(holders), size)]
        held = {element for holder in holders for element in holder.iter()}
        places = [self.outline, *(carry(each, self.outline) for each in self.reflections)]
        for added in (each for each in _drawn(root[-1]) if each not in held):
            at = _lines(added).centroid if tag(added) in shapes.SHAPES else self.outline.centroid
            halves[min(range(count), key=lambda number: places[number].distance(at))].append(added)
        return halves


def blank_page(size: Point) -> Element:
    width, height = (f"{side:.3f}" for side in size)
    page = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}"}
    return etree.Element(f"{{{SVG}}}svg", page, nsmap={None: SVG, "xlink": XLINK})  # type: ignore[dict-item]


def with_outline(root: Element, old: Polygon, new: Polygon) -> Element:
    """The lines that drew the old outline give way to one that draws the new."""
    along_the_old = old.boundary.buffer(ON_THE_OUTLINE)
    for shape in [each for each in _drawn(root[-1]) if tag(each) in shapes.SHAPES]:
        lines = _lines(shape)
        is_mark = attributes.get(shape, "role") in ("fold", "notch", "grain")
        if not is_mark and (lines & along_the_old).length > MOSTLY * lines.length:
            remove(shape)
    add(root[-1], "path", attributes.spelt({"role": "outline"}), d=path_data(new), style=PENS["outline"])
    return root


def as_one_piece(root: Element, name: str) -> bytes:
    """Stated to be one piece, with all its text reading forwards."""
    editor = Editor(root)
    Labels(editor, editor.styles).make_readable(root[-1])
    attributes.put(root[-1], "name", name)
    return serialise(root.getroottree())


def without_its_name(root: Element) -> None:
    """For a drawing that `as_one_piece` gave."""
    attributes.put(root[-1], "name", None)


def without_texts(root: Element) -> Element:
    for text in list(root[-1].iter("{*}text", "{*}flowRoot")):
        remove(text)
    return root


def _content(root: Element) -> list[Element]:
    return [child for group in attributes.having(root, "content")[:1] for child in group.iterchildren(etree.Element)]


def _drawn(element: Element) -> Iterator[Element]:
    """The shapes, clones and texts in it."""
    if tag(element) in ("g", "a", "switch"):
        for child in element.iterchildren(etree.Element):
            yield from _drawn(child)
    elif tag(element) in (*shapes.SHAPES, "use", "image", "text", "flowRoot"):
        yield element


def _lines(shape: Element) -> shapely.Geometry:
    found = shapes.subpaths(shape, matrix_within(shape), faults=[])
    runs = [np.vstack([each.points, each.points[:1]]) if each.closed else each.points for each in found]
    return shapely.MultiLineString([run for run in runs if len(run) > 1])


def _make_like(first: Sequence[Element], other: Sequence[Element], reflected: Matrix, root: Element) -> None:
    """Give the first half the other's lines where they differ. It keeps its text, which the other never had."""

    def by_likeness(half: Sequence[Element], to_first: Matrix) -> dict[Hashable, Element]:
        drawn = (each for holder in half for each in _drawn(holder) if not is_on_one_half_only(each))
        return {_likeness(each, to_first @ matrix_within(each)): each for each in drawn}

    ours, theirs = by_likeness(first, np.eye(3)), by_likeness(other, reflected)
    editor = Editor(root)
    for shape in (theirs[likeness] for likeness in theirs if likeness not in ours):
        parent = shape.getparent()
        assert parent is not None
        editor.gather(root[-1], [Part(shape, matrix_within(parent))], editor.copies([shape]), reflected)
    for likeness in ours.keys() - theirs.keys():
        remove(ours[likeness])


def _likeness(element: Element, matrix: Matrix) -> Hashable:
    place = tuple((matrix[:2] + 1e-7).round(2).ravel() + 0.0)
    names = ("d", "points", "x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "x1", "y1", "x2", "y2")
    return tag(element), place, tuple(map(element.get, names))


def _forget_the_marker(root: Element, unstate_seams: bool) -> None:
    """Under an added allowance, the user's outline was stated to be the seam line."""
    for group in (*attributes.having(root, "piece"), *attributes.having(root, "content")):
        for name in ("name", *CUT_LIST):
            attributes.put(group, name, None)
    for element in root[-1].iter(etree.Element):
        if unstate_seams and attributes.get(element, "role") == "seam":
            attributes.put(element, "role", None)
        if attributes.has(element, "cut"):
            attributes.put(element, "role", "outline")
        forget_placing(element)
        element.attrib.pop(LOCKED, "")
