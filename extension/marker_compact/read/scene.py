"""Walk a document as a renderer would, and collect its figures."""

import copy
from collections.abc import Collection

import numpy as np
import shapely

from marker_compact.pattern import DrawnBolt, Matrix
from marker_compact.read import hints, limits
from marker_compact.read.figures import Clip, Figure, Place
from marker_compact.read.svg.clips import clip_area
from marker_compact.read.svg.document import SODIPODI, Element, href, is_layer, is_on, mention, settings, tag, url
from marker_compact.read.svg.editing import Editor
from marker_compact.read.svg.lengths import BadValue, length, loose_length
from marker_compact.read.svg.pens import is_zero, pen_of
from marker_compact.read.svg.shapes import SHAPES, Flattened, on_page, subpaths
from marker_compact.read.svg.texts import text_lines
from marker_compact.read.svg.transforms import parse_transform, stretch, translation
from marker_compact.read.svg.viewports import Page, fit, view_box
from marker_core import MarkerError

GROUPS = ("g", "a", "switch", "svg")
DRAWN = frozenset({*GROUPS, *SHAPES, "use", "text", "flowRoot", "image"})
SYMBOL_MM = 25.0
"""A clone of a definition up to this size is a symbol, such as a notch, and stays a clone."""


class Scene:
    """Making one unlinks the document's clones and turns its inner viewports into groups."""

    def __init__(self, editor: Editor, page: Page, selection: Collection[str], taped: Collection[Element] = ()) -> None:
        self.editor, self.page, self.selection = editor, page, frozenset(selection)
        self.figures: list[Figure] = []
        self.bolts: list[DrawnBolt] = []
        self.parent_matrices: dict[Element, Matrix] = {}
        self.fixtures: list[Element] = []
        """Layers, bolts, notes and definitions: no group that holds one travels as a whole."""
        self.hidden_layers: list[Element] = []
        self.broken_clones: list[Element] = []
        self._taped = taped
        """Groups whose clips are the edges of printed pages, and cut no piece."""
        self._known: Flattened = {}
        self._cloning: list[Element] = []
        self._cloned = self._vertices = 0
        root = editor.root
        matrix = page.matrix @ parse_transform(root.get("transform"))
        top = Place(matrix, editor.styles.computed(root), page.viewport, selected=root.get("id") in self.selection)
        self._visit_children(root, top, 0)

    def _visit_children(self, group: Element, place: Place, depth: int) -> None:
        children = list(group)
        if tag(group) == "switch":
            children = [child for child in children if tag(child) in DRAWN and not child.get("requiredExtensions")][:1]
        sizes = hints.layer_sizes(group) if place.unit is None else {}
        for child in children:
            self._visit(child, place, depth + 1, sizes.get(child))

    def _visit(self, element: Element, outer: Place, depth: int, size: str | None = None) -> None:
        kind = tag(element)
        if kind not in DRAWN or element.get("data-marker-note") is not None:
            if outer.unit is None and (kind in DRAWN or kind in ("defs", "style", "symbol", "clipPath", "marker")):
                self.fixtures.append(element)
            return
        limits.hold(depth, limits.DEPTH, "levels of groups and clones", "Ungroup some.")
        if self._cloning:
            self._cloned += 1
            limits.hold(self._cloned, limits.CLONED_ELEMENTS, "elements in clones", "Delete some clones.")
        try:
            if (place := self._enter(element, outer, size)) is None:
                return
            if element.get("data-marker-bolt") is not None and kind in SHAPES:
                self._add_bolt(element, place)
            elif kind in SHAPES:
                self._add_shape(element, place)
            elif kind == "use":
                self._visit_clone(element, place, depth)
            elif kind == "svg":
                self._visit_viewport(element, element, place, depth)
            elif kind in GROUPS:
                self._visit_children(element, place, depth)
            elif kind == "image":
                self._add_image(element, place)
            else:
                self._add_text(element, place)
        except BadValue as error:
            raise MarkerError(f"{mention(element)} has {error}. Mend or delete it.") from None

    def _enter(self, element: Element, outer: Place, size: str | None) -> Place | None:
        """The element's place, or None if it is hidden."""
        style = self.editor.styles.under(outer.style, element)
        layer = outer.unit is None and (is_layer(element) or size is not None)
        if layer:
            self.fixtures.append(element)
        if style.get("display") == "none" or is_zero(style.get("opacity")):
            if layer:
                self.hidden_layers.append(element)
            # The cut line that we add may be hidden in any way, and is still the cut line.
            if element.get("data-marker-cut") is None or outer.unit is None:
                return None
        place = copy.copy(outer)
        place.style = style
        if outer.clone is None:
            self.parent_matrices[element] = outer.matrix
        if "transform" in style or element.get("transform"):
            place.matrix = outer.matrix @ self._own_transform(element, place)
        clip = self.editor.by_id.get(url(style.get("clip-path")) or "")
        if clip is not None and clip.get("clipPathUnits") != "objectBoundingBox":
            area = clip_area(clip, place.matrix, place.viewport, self.editor.by_id, self.editor.styles, self._known)
            place.clips += () if area is None else (Clip(element, clip, place.matrix, area, element in self._taped),)
        self._take_hints(element, place)
        place.layer = element if layer else outer.layer
        place.size = element.get("data-marker-size", "").strip() or size or place.size
        return place

    def _own_transform(self, element: Element, place: Place) -> Matrix:
        matrix = parse_transform(place.style.get("transform") or element.get("transform"))
        if origin := place.style.get("transform-origin"):
            words = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
            x, y, *_ = (words.get(word, word) for word in [*origin.split(), "center"])
            x_at, y_at = length(x, place.viewport[0]), length(y, place.viewport[1])
            matrix = translation(x_at, y_at) @ matrix @ translation(-x_at, -y_at)
        if place.clone is None and (origin or "transform" in place.style):
            self.editor.set_transform(element, matrix)
        return matrix

    def _take_hints(self, element: Element, place: Place) -> None:
        place.role = hints.stated_role(element) or place.role
        place.hint = hints.named_role(element) or place.hint
        place.selected |= element.get("id") in self.selection
        place.locked |= element.get(f"{{{SODIPODI}}}insensitive") is not None
        if place.clone is not None:
            return
        if is_on(element.get("data-marker-flaw")):
            place.flaw = element
        if tag(element) == "g":
            if hints.is_producers_piece(element):
                place.source = element
                place.size = place.size or element.get("data-size")
            declared = place.source is element or (element.get("data-marker-name") and not is_layer(element))
            if hints.is_placed(element) or (declared and place.unit is None):
                place.unit, place.hint = element, None
                place.size = place.size if declared else None

    def _visit_clone(self, use: Element, place: Place, depth: int) -> None:
        if (original := self.editor.by_id.get(href(use) or "")) is None:
            self.broken_clones.append(use)
            return
        if original in self._cloning or original is use or original in use.iterancestors():
            raise BadValue("itself for its original, in a loop of clones")
        self._cloning.append(original)
        shift = translation(length(use.get("x"), place.viewport[0]), length(use.get("y"), place.viewport[1]))
        first, vertices = len(self.figures), self._vertices
        inner = copy.copy(place)
        inner.matrix, inner.clone = place.matrix @ shift, use if place.clone is None else place.clone
        if tag(original) in ("symbol", "svg"):
            inner.style = self.editor.styles.under(place.style, original)
            self._visit_viewport(original, use, inner, depth)
        else:
            self._visit(original, inner, depth + 1)
        if place.clone is None and not self._is_symbol(original, self.figures[first:]):
            del self.figures[first:]
            self._vertices = vertices
            twin = self.editor.duplicate(original)
            if tag(twin) in ("symbol", "svg"):
                twin.tag = self.editor.root.tag
                twin.attrib.update({side: use.get(side, "") for side in ("width", "height") if use.get(side)})
            self.editor.to_group(use, shift).append(twin)
            self._visit_children(use, place, depth)
        self._cloning.pop()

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
        matrix, inner = translation(x, y) @ fitted, copy.copy(place)
        inner.viewport = viewport
        if place.clone is not None:
            inner.matrix = place.matrix @ matrix
            self._visit_children(element, inner, depth)
            return
        sized = view_box(element) or element.get("width")
        content = self.editor.to_group(element, matrix)
        if sized and place.style.get("overflow") not in ("visible", "auto"):
            (left, top), (right, bottom) = on_page(np.linalg.pinv(fitted), np.array([[0, 0], [width, height]]))
            self.editor.clip_to_box(content, left, top, right - left, bottom - top)
        self._visit(content, inner, depth + 1)

    def _add(self, figure: Figure) -> None:
        self._vertices += len(figure.points)
        limits.hold(self._vertices, limits.VERTICES, "points once curves are flattened", "Simplify its paths.")
        limits.hold(len(self.figures), limits.FIGURES, "lines and labels")
        if all(shapely.dwithin(clip.area, self._body(figure), figure.font_size + 0.01) for clip in figure.place.clips):
            self.figures.append(figure)

    @staticmethod
    def _body(figure: Figure) -> shapely.Geometry:
        return figure.line.convex_hull if figure.closed or figure.kind != "line" else figure.line

    def _add_shape(self, element: Element, place: Place) -> None:
        pen = pen_of(place.style)
        if pen.stroke or pen.fill or place.role or place.flaw is not None or element.get("id") in self.selection:
            lines = subpaths(element, place.matrix, place.viewport, self._known)
            for line in lines:
                if len(line.points) > 2 or not pen.fill or pen.stroke or place.role:
                    self._add(Figure(element, place, "line", line.points, len(self.figures), pen, line, len(lines)))

    def _add_bolt(self, element: Element, place: Place) -> None:
        self.fixtures.append(element)
        if lines := subpaths(element, place.matrix, place.viewport):
            bounds = shapely.multipoints(np.vstack([line.points for line in lines])).bounds
            self.bolts.append(DrawnBolt(element, place.matrix, bounds, settings(element)))

    def _add_image(self, element: Element, place: Place) -> None:
        x, width = (loose_length(element.get(name), place.viewport[0]) for name in ("x", "width"))
        y, height = (loose_length(element.get(name), place.viewport[1]) for name in ("y", "height"))
        corners = np.array([[x, y], [x + width, y], [x + width, y + height], [x, y + height], [x, y]])
        self._add(Figure(element, place, "image", on_page(place.matrix, corners), len(self.figures)))

    def _add_text(self, element: Element, place: Place) -> None:
        if self.selection and any(span.get("id") in self.selection for span in element.iterdescendants("{*}*")):
            place.selected = True
        lines = text_lines(element, place.style, self.editor.styles, place.viewport)
        for line in lines:
            start, along = np.array([line.x, line.y]), np.array([1.0, 0.0])
            if (path := self.editor.by_id.get(line.path or "")) is not None and tag(path) in SHAPES:
                start, along = self._middle(path, place) or (start, along)
                line.anchor = 0.5
            ends = on_page(place.matrix, start + np.outer([-line.anchor, 1 - line.anchor], along) * line.width)
            figure = Figure(element, place, "text", ends, len(self.figures), siblings=len(lines), text=line.text[:500])
            figure.font_size, figure.spans = abs(line.size) * stretch(place.matrix), tuple(line.spans)
            self._add(figure)

    def _middle(self, path: Element, place: Place) -> tuple[np.ndarray, np.ndarray] | None:
        """The middle of a path that carries text and its direction there, in the text's coordinates."""
        lines = subpaths(path, place.matrix @ parse_transform(path.get("transform")), place.viewport, self._known)
        if not lines:
            return None
        near = shapely.line_interpolate_point(shapely.linestrings(lines[0].points), [0.5, 0.51], normalized=True)
        middle, ahead = on_page(np.linalg.pinv(place.matrix), shapely.get_coordinates(near))
        return middle, (ahead - middle) / (np.hypot(*(ahead - middle)) or 1)
