"""Walk an SVG document as a renderer would, and collect its ink."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
import shapely
from lxml import etree

from marker_compact.model import limits
from marker_compact.model.pattern import Matrix
from marker_compact.read.formats.svg.shapes import Painter
from marker_compact.read.ink import Clip, Figure, Ink, Item, Place
from marker_compact.read.places import enter, is_a_layer, layer_sizes
from marker_compact.store import attributes
from marker_compact.svg.clips import clip_area
from marker_compact.svg.document import INKSCAPE, LABEL, SODIPODI, Element, href, tag, url
from marker_compact.svg.drawn import DrawnBolt
from marker_compact.svg.lengths import BadValue, length
from marker_compact.svg.pens import is_zero
from marker_compact.svg.rewriting import Rewriter
from marker_compact.svg.shapes import SHAPES, Flattened, subpaths
from marker_compact.svg.styles import Style
from marker_compact.svg.transforms import parse_transform, translation
from marker_compact.svg.viewports import Page, Size, fit
from marker_core import MarkerError

GROUPS = ("g", "a", "switch", "svg")
TEXTS = ("text", "flowRoot")
DRAWN = frozenset({*GROUPS, *SHAPES, *TEXTS, "use", "image"})
DEFINITIONS = ("defs", "style", "symbol", "clipPath", "marker")
SYMBOL_MM = 25.0
"""A clone of a definition up to this size is a symbol, such as a notch, and stays a clone."""

_GROUP_MODE, _LOCK = f"{{{INKSCAPE}}}groupmode", f"{{{SODIPODI}}}insensitive"
_AFFINITY_NAME = "{http://www.serif.com/}id"
_PRODUCERS_DATA = frozenset(
    ["class", "data-type", "data-name", "data-text", "data-size", "data-quantity", "data-on-fold", "data-material"]
) | {"data-grainline-angle"}
_ESCAPE = re.compile(r"_x([2-9A-F][0-9A-F])_|_[0-9]+_$")
_NO_ARROW = re.compile(r"dot|circle|square|diamond|stop|scissors|dimension|distance|din-|pleat|sewtogether|cross|tick")


class Inherited(NamedTuple):
    """What an element takes from the one round it."""

    place: Place
    style: Style
    viewport: Size
    depth: int


def svg_ink(rewriter: Rewriter, page: Page, selection: Collection[str] = ()) -> Ink:
    """It unlinks the document's clones, and turns its inner viewports into groups."""
    return Walk(rewriter, page, selection).ink


class Walk:
    def __init__(self, rewriter: Rewriter, page: Page, selection: Collection[str]) -> None:
        self.rewriter, root = rewriter, rewriter.root
        self._known: Flattened = {}
        self._cloning: list[Element] = []
        self._weights: dict[Element, int] = {}
        # The lines of a file that was converted are nothing to its user.
        self._has_line_numbers = not attributes.has(root, "conversion")
        _refuse_too_much(root)
        originals = (rewriter.by_id.get(href(use) or "") for use in root.iter("{*}use"))
        cloned = sum(self._weight(original, 0) for original in originals if original is not None)
        limits.hold(cloned, limits.CLONED_ELEMENTS, "elements in clones", "Delete some clones.")

        top = self._item(root, None)
        top.place = Place(page.matrix @ parse_transform(root.get("transform")), selected=top.id in selection)
        self.ink = Ink(page, top, selection=frozenset(selection), sample_size=_sample_size(root))
        self.ink.arrowheads = frozenset(each.get("id", "") for each in root.iter("{*}marker") if _is_an_arrow(each))
        self._painter = Painter(rewriter, self.ink, self._known)
        self._visit_children(root, top, Inherited(top.place, rewriter.styles.computed(root), page.viewport, 0))
        self._painter.tally.finish()

    def _item(self, element: Element, parent: Item | None) -> Item:
        kind, id = tag(element), element.get("id", "")
        name = element.get(LABEL) or element.get("data-name") or ""
        item = Item(kind, parent, name, id, name or element.get(_AFFINITY_NAME) or _spelt_by(id), element=element)
        item.stated = attributes.settings(element)
        item.data = data = {key: element.get(key, "") for key in _PRODUCERS_DATA.intersection(element.keys())}
        if kind == "use":
            data["original"] = href(element) or ""
        item.is_layer = kind == "g" and element.get(_GROUP_MODE) == "layer"
        if self._has_line_numbers:
            item.line_number = element.sourceline  # type: ignore[assignment]
        if len(element):
            item.notes = [(tag(note), note.text or "") for note in element.iterchildren("{*}title", "{*}desc")]
        if parent is not None:
            parent.children.append(item)
        return item

    def _visit_children(self, group: Element, item: Item, outer: Inherited) -> None:
        children: Iterable[Element] = group
        if tag(group) == "switch":
            children = [child for child in group if tag(child) in DRAWN and not child.get("requiredExtensions")][:1]
        drawn = []
        for child in children:
            if tag(child) in DRAWN and not attributes.has(child, "note"):
                drawn.append((child, self._item(child, item)))
            elif outer.place.unit is None and (tag(child) in DRAWN or tag(child) in DEFINITIONS):
                self._hold_in_place(item, outer.place)
        sizes = layer_sizes(item) if outer.place.unit is None else {}
        for child, own in drawn:
            self._visit(child, own, outer, sizes.get(own))

    def _hold_in_place(self, group: Item, place: Place) -> None:
        if place.clone is None:
            self.ink.fixtures.append(group)

    def _visit(self, element: Element, item: Item, outer: Inherited, size: str | None = None) -> None:
        limits.hold(outer.depth + 1, limits.DEPTH, "levels of groups and clones", "Ungroup some.")
        try:
            if (inner := self._enter(element, item, outer, size)) is None:
                return
            first, kind = len(self.ink.figures), item.kind
            if _is_cloth(item):
                self._add_bolt(element, item, inner.viewport)
            elif kind in SHAPES:
                self._painter.add_shape(element, item, inner.style, inner.viewport)
            elif kind == "use":
                self._visit_clone(element, item, inner)
            elif kind == "svg":
                self._visit_viewport(element, element, item, inner)
            elif kind in GROUPS:
                self._visit_children(element, item, inner)
            elif kind == "image":
                self._painter.add_image(element, item, inner.viewport)
            else:
                self._painter.add_text(element, item, inner.style, inner.viewport)
            if item.place.clone is None and (words := element.get("aria-label")):
                self._painter.add_lettering(words, item, self.ink.figures[first:])
        except BadValue as error:
            raise MarkerError(f"{item.mention} has {error}. Mend or delete it.") from None

    def _enter(self, element: Element, item: Item, outer: Inherited, size: str | None) -> Inherited | None:
        """None if the element is hidden."""
        style = self.rewriter.styles.under(outer.style, element)
        # The cut line that we add may be hidden in any way, and is still the cut line.
        is_our_cut_line = "cut" in item.stated and outer.place.unit is not None
        if (style.get("display") == "none" or is_zero(style.get("opacity"))) and not is_our_cut_line:
            item.is_hidden = True
            if is_a_layer(item, outer.place, size):
                self.ink.hidden_layers.append(item)
                self._hold_in_place(item, outer.place)
                self._list_unseen(element, item, outer.depth)
            return None
        place = enter(item, outer.place, size, self.ink)
        place.locked |= element.get(_LOCK) is not None
        inner = Inherited(place, style, outer.viewport, outer.depth + 1)
        if "transform" in style or element.get("transform"):
            place.matrix = place.matrix @ self._own_transform(element, inner)
        clip = self.rewriter.by_id.get(url(style.get("clip-path")) or "")
        if clip is not None and clip.get("clipPathUnits") != "objectBoundingBox":
            area = clip_area(clip, place.matrix, outer.viewport, self.rewriter.by_id, self.rewriter.styles, self._known)
            if area is not None:
                place.clips += (Clip(item, clip, place.matrix, area),)
        return inner

    def _list_unseen(self, group: Element, item: Item, depth: int) -> None:
        """The names and the words in a hidden layer tell whether it holds pieces."""
        for child in group if depth < limits.DEPTH else ():
            if tag(child) in TEXTS:
                self._item(child, item).words = "\n".join(map(str, child.itertext()))
            elif tag(child) in DRAWN:
                self._list_unseen(child, self._item(child, item), depth + 1)

    def _own_transform(self, element: Element, inner: Inherited) -> Matrix:
        matrix = parse_transform(inner.style.get("transform") or element.get("transform"))
        if origin := inner.style.get("transform-origin"):
            words = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
            x, y, *_ = (words.get(word, word) for word in [*origin.split(), "center"])
            x_at, y_at = length(x, inner.viewport[0]), length(y, inner.viewport[1])
            matrix = translation(x_at, y_at) @ matrix @ translation(-x_at, -y_at)
        if inner.place.clone is None and (origin or "transform" in inner.style):
            self.rewriter.set_transform(element, matrix)
        return matrix

    def _visit_clone(self, use: Element, item: Item, own: Inherited) -> None:
        if (original := self.rewriter.by_id.get(href(use) or "")) is None:
            self.ink.broken_clones.append(item)
            return
        if original in self._cloning or original is use or original in use.iterancestors():
            raise BadValue("itself for its original, in a loop of clones")
        self._cloning.append(original)
        shift = translation(length(use.get("x"), own.viewport[0]), length(use.get("y"), own.viewport[1]))
        first, seen = len(self.ink.figures), own.place.copy()
        seen.matrix, seen.clone = seen.matrix @ shift, seen.clone or item
        if tag(original) in ("symbol", "svg"):
            style = self.rewriter.styles.under(own.style, original)
            self._visit_viewport(original, use, item, own._replace(place=seen, style=style))
        elif tag(original) in DRAWN and not attributes.has(original, "note"):
            self._visit(original, self._item(original, item), own._replace(place=seen))
        if own.place.clone is None and not _is_symbol(original, self.ink.figures[first:]):
            self._painter.tally.take_back(first)
            twin = self.rewriter.duplicate(original)
            if tag(twin) in ("symbol", "svg"):
                twin.tag = self.rewriter.root.tag
                twin.attrib.update({side: use.get(side, "") for side in ("width", "height") if use.get(side)})
            self.rewriter.to_group(use, shift).append(twin)
            item.kind, item.children = "g", []
            self._visit_children(use, item, own)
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

    def _visit_viewport(self, element: Element, sized_by: Element, item: Item, own: Inherited) -> None:
        wide, high = own.viewport
        x, y = length(element.get("x"), wide), length(element.get("y"), high)
        width = length(sized_by.get("width") or element.get("width"), wide, wide)
        height = length(sized_by.get("height") or element.get("height"), high, high)
        if min(width, height) <= 0:
            return
        fitted, viewport = fit(element, (width, height))
        matrix, inner = translation(x, y) @ fitted, own._replace(place=own.place.copy(), viewport=viewport)
        if own.place.clone is not None:
            inner.place.matrix = own.place.matrix @ matrix
            self._visit_children(element, item, inner)
            return
        # Inkscape shows what overflows a viewport, so that is cut too.
        content = self.rewriter.to_group(element, matrix)
        item.kind = "g"
        self._visit(content, self._item(content, item), inner)

    def _add_bolt(self, element: Element, item: Item, viewport: Size) -> None:
        matrix = item.place.matrix
        self._hold_in_place(item, item.place)
        if item.kind in GROUPS:  # A remnant, whose outline is found later.
            self.ink.bolts.append(DrawnBolt(element, matrix, (0, 0, 0, 0), item.stated))
        elif lines := subpaths(element, matrix, viewport):
            bounds = shapely.multipoints(np.vstack([line.points for line in lines])).bounds
            self.ink.bolts.append(DrawnBolt(element, matrix, bounds, item.stated))


def _spelt_by(id: str) -> str:
    """Illustrator writes a name into the id, with _xNN_ for what an id cannot hold and _N_ to tell twins apart."""
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)) if code[1] else "", id) if "_" in id else id


def _sample_size(root: Element) -> str:
    """As we state it, or as Seamly2D does."""
    bases = (group.get("data-base-size") for group in root.iterfind(".//*[@data-base-size]"))
    return attributes.get(root, "sample-size") or next(bases, None) or ""


def _is_an_arrow(marker: Element) -> bool:
    if _NO_ARROW.search(f"{marker.get('id')} {marker.get(f'{{{INKSCAPE}}}stockid')}".lower()):
        return False
    return any(tag(shape) in ("path", "polygon", "polyline", "use") for shape in marker.iterdescendants())


def _is_symbol(original: Element, figures: list[Figure]) -> bool:
    is_defined = tag(original) == "symbol" or any(tag(each) in ("defs", "symbol") for each in original.iterancestors())
    if not is_defined:
        return False
    if not figures or figures[0].place.hint == "furniture":
        return True
    return bool(np.ptp(np.vstack([figure.points for figure in figures]), axis=0).max() <= SYMBOL_MM)


def _is_cloth(item: Item) -> bool:
    """A bolt, or a remnant with all that is grouped with it."""
    if item.kind in SHAPES:
        return "bolt" in item.stated or "cloth" in item.stated
    return item.kind in GROUPS and "cloth" in item.stated


def _refuse_too_much(root: Element) -> None:
    """Count what would take long to read before reading it."""
    shapes = list(root.iter(*(f"{{*}}{name}" for name in (*SHAPES, "text"))))
    limits.hold(len(shapes), limits.FIGURES, "lines and labels")
    data = " ".join({shape.get("d") or shape.get("points", "") for shape in shapes})
    letters = np.frombuffer(data.encode(), np.uint8)
    in_number = (letters >= ord(".")) & (letters <= ord("9"))
    count = np.count_nonzero(in_number[1:] & ~in_number[:-1])
    limits.hold(int(count), limits.PATH_NUMBERS, "numbers in its paths", "Simplify them.")
