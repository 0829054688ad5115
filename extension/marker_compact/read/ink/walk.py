"""Walk a document as a renderer would, and collect its figures."""

from collections.abc import Collection

import numpy as np
import shapely
from lxml import etree

from marker_compact.model import limits
from marker_compact.model.question import Questions
from marker_compact.read.ink import hints
from marker_compact.read.ink.canvas import Canvas
from marker_compact.read.ink.figures import Figure, Place
from marker_compact.read.ink.limits import refuse_too_many_small_pieces
from marker_compact.read.ink.places import Places
from marker_compact.store import attributes
from marker_compact.store.attributes import settings
from marker_compact.svg.document import Element, href, mention, tag
from marker_compact.svg.drawn import DrawnBolt
from marker_compact.svg.lengths import BadValue, length
from marker_compact.svg.rewriting import Rewriter
from marker_compact.svg.shapes import SHAPES, Flattened, subpaths
from marker_compact.svg.transforms import parse_transform, translation
from marker_compact.svg.viewports import Page, fit
from marker_core import MarkerError

GROUPS = ("g", "a", "switch", "svg")
DRAWN = frozenset({*GROUPS, *SHAPES, "use", "text", "flowRoot", "image"})
SYMBOL_MM = 25.0
"""A clone of a definition up to this size is a symbol, such as a notch, and stays a clone."""


class Scene:
    """Making one unlinks the document's clones and turns its inner viewports into groups."""

    def __init__(
        self,
        rewriter: Rewriter,
        page: Page,
        selection: Collection[str],
        questions: Questions | None = None,
    ) -> None:
        self.rewriter, self.page, self.selection = rewriter, page, frozenset(selection)
        self.questions = questions or Questions()
        """All that the reading of this drawing asks, and the answers."""
        known: Flattened = {}
        self._canvas, self._places = (
            Canvas(rewriter, self.selection, known),
            Places(rewriter, self.selection, known),
        )
        self.figures, self.faults = self._canvas.figures, self._canvas.faults
        self.parent_matrices, self.hidden_layers = self._places.parent_matrices, self._places.hidden_layers
        self.bolts: list[DrawnBolt] = []
        self.fixtures: list[Element] = []
        """Layers, bolts, notes and definitions: no group that holds one travels as a whole."""
        self.broken_clones: list[Element] = []
        self._cloning: list[Element] = []
        self._weights: dict[Element, int] = {}
        root = rewriter.root
        _refuse_too_much(root)
        originals = (rewriter.by_id.get(href(use) or "") for use in root.iter("{*}use"))
        cloned = sum(self._weight(original, 0) for original in originals if original is not None)
        limits.hold(cloned, limits.CLONED_ELEMENTS, "elements in clones", "Delete some clones.")
        matrix = page.matrix @ parse_transform(root.get("transform"))
        top = Place(matrix, rewriter.styles.computed(root), page.viewport, selected=root.get("id") in self.selection)
        self._visit_children(root, top, 0)
        self.fixtures += self._places.layers
        refuse_too_many_small_pieces(self.figures)

    def again(self, page: Page | None = None) -> "Scene":
        """The same reading of a document that has changed since, or of it at another scale."""
        return Scene(self.rewriter, page or self.page, self.selection, self.questions)

    def _visit_children(self, group: Element, place: Place, depth: int) -> None:
        children = list(group)
        if tag(group) == "switch":
            children = [child for child in children if tag(child) in DRAWN and not child.get("requiredExtensions")][:1]
        sizes = hints.layer_sizes(group) if place.unit is None else {}
        for child in children:
            self._visit(child, place, depth + 1, sizes.get(child))

    def _visit(self, element: Element, outer: Place, depth: int, size: str | None = None) -> None:
        kind = tag(element)
        if kind not in DRAWN or attributes.has(element, "note"):
            if outer.unit is None and (kind in DRAWN or kind in ("defs", "style", "symbol", "clipPath", "marker")):
                self.fixtures.append(element)
            return
        limits.hold(depth, limits.DEPTH, "levels of groups and clones", "Ungroup some.")
        try:
            if (place := self._places.enter(element, outer, size)) is None:
                return
            first = len(self.figures)
            if _is_cloth(element):
                self._add_bolt(element, place)
            elif kind in SHAPES:
                self._canvas.add_shape(element, place)
            elif kind == "use":
                self._visit_clone(element, place, depth)
            elif kind == "svg":
                self._visit_viewport(element, element, place, depth)
            elif kind in GROUPS:
                self._visit_children(element, place, depth)
            elif kind == "image":
                self._canvas.add_image(element, place)
            else:
                self._canvas.add_text(element, place)
            if place.clone is None and element.get("aria-label"):
                self._canvas.add_lettering(element, place, self.figures[first:])
        except BadValue as error:
            raise MarkerError(f"{mention(element)} has {error}. Mend or delete it.") from None

    def _visit_clone(self, use: Element, place: Place, depth: int) -> None:
        if (original := self.rewriter.by_id.get(href(use) or "")) is None:
            self.broken_clones.append(use)
            return
        if original in self._cloning or original is use or original in use.iterancestors():
            raise BadValue("itself for its original, in a loop of clones")
        self._cloning.append(original)
        shift = translation(length(use.get("x"), place.viewport[0]), length(use.get("y"), place.viewport[1]))
        first = len(self.figures)
        inner = place.copy()
        inner.matrix, inner.clone = place.matrix @ shift, use if place.clone is None else place.clone
        if tag(original) in ("symbol", "svg"):
            inner.style = self.rewriter.styles.under(place.style, original)
            self._visit_viewport(original, use, inner, depth)
        else:
            self._visit(original, inner, depth + 1)
        if place.clone is None and not self._is_symbol(original, self.figures[first:]):
            self._canvas.take_back(first)
            twin = self.rewriter.duplicate(original)
            if tag(twin) in ("symbol", "svg"):
                twin.tag = self.rewriter.root.tag
                twin.attrib.update({side: use.get(side, "") for side in ("width", "height") if use.get(side)})
            self.rewriter.to_group(use, shift).append(twin)
            self._visit_children(use, place, depth)
        self._cloning.pop()

    def _weight(self, original: Element, depth: int) -> int:
        """How many elements a clone of `original` draws, counted without drawing them."""
        if original not in self._weights:
            limits.hold(depth, limits.DEPTH, "levels of groups and clones", "Ungroup some.")
            self._weights[original] = 1
            bulk = len(etree.tostring(original)) // limits.BYTES_PER_CLONED_ELEMENT
            targets = (self.rewriter.by_id.get(href(use) or "") for use in original.iter("{*}use"))
            inner = sum(self._weight(target, depth + 1) for target in targets if target is not None)
            self._weights[original] = inner + sum(1 for _ in original.iter()) + bulk
        return self._weights[original]

    @staticmethod
    def _is_symbol(original: Element, figures: list[Figure]) -> bool:
        if tag(original) != "symbol" and not any(
            tag(above) in ("defs", "symbol") for above in original.iterancestors()
        ):
            return False
        if not figures or figures[0].place.hint == "furniture":
            return True
        return bool(np.ptp(np.vstack([figure.points for figure in figures]), axis=0).max() <= SYMBOL_MM)

    def _visit_viewport(self, element: Element, sized_by: Element, place: Place, depth: int) -> None:
        wide, high = place.viewport
        x, y = length(element.get("x"), wide), length(element.get("y"), high)
        width = length(sized_by.get("width") or element.get("width"), wide, wide)
        height = length(sized_by.get("height") or element.get("height"), high, high)
        if min(width, height) <= 0:
            return
        fitted, viewport = fit(element, (width, height))
        matrix, inner = translation(x, y) @ fitted, place.copy()
        inner.viewport = viewport
        if place.clone is not None:
            inner.matrix = place.matrix @ matrix
            self._visit_children(element, inner, depth)
            return
        # Inkscape shows what overflows a viewport, so that is cut too.
        self._visit(self.rewriter.to_group(element, matrix), inner, depth + 1)

    def _add_bolt(self, element: Element, place: Place) -> None:
        self.fixtures.append(element)
        if tag(element) in GROUPS:  # A remnant, whose outline is found later.
            self.bolts.append(DrawnBolt(element, place.matrix, (0, 0, 0, 0), settings(element)))
        elif lines := subpaths(element, place.matrix, place.viewport):
            bounds = shapely.multipoints(np.vstack([line.points for line in lines])).bounds
            self.bolts.append(DrawnBolt(element, place.matrix, bounds, settings(element)))


def _is_cloth(element: Element) -> bool:
    """A bolt, or a remnant with all that is grouped with it."""
    if tag(element) in SHAPES:
        return attributes.has(element, "bolt") or attributes.has(element, "cloth")
    return tag(element) in GROUPS and attributes.has(element, "cloth")


def _refuse_too_much(root: Element) -> None:
    """Count what would take long to read before reading it."""
    shapes = list(root.iter(*(f"{{*}}{name}" for name in (*SHAPES, "text"))))
    limits.hold(len(shapes), limits.FIGURES, "lines and labels")
    data = " ".join({shape.get("d") or shape.get("points", "") for shape in shapes})
    letters = np.frombuffer(data.encode(), np.uint8)
    in_number = (letters >= ord(".")) & (letters <= ord("9"))
    count = np.count_nonzero(in_number[1:] & ~in_number[:-1])
    limits.hold(int(count), limits.PATH_NUMBERS, "numbers in its paths", "Simplify them.")
