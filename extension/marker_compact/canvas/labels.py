"""Text on a mirrored piece is turned back to read forwards, over the same ground as before."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from lxml import etree

from marker_compact.model.pattern import Matrix
from marker_compact.model.transforms import LETTER_WIDTH, carry_point, inverse, mirrors
from marker_compact.model.units import format_number
from marker_compact.store import attributes
from marker_compact.svg.document import SVG, XLINK, Element, href, tag, url
from marker_compact.svg.editor import Editor, add
from marker_compact.svg.lengths import DEFAULT_FONT_SIZE, BadValue, loose_length
from marker_compact.svg.shapes import subpaths
from marker_compact.svg.styles import Styles, restyle
from marker_compact.svg.transforms import affine, format_transform, parse_transform

OTHER_END = {"start": "end", "end": "start"}
BACKWARDS = affine(a=-1)


class Stretch(NamedTuple):
    """A baseline, in its text's own coordinates. The end is an estimate."""

    start: float
    end: float
    y: float
    size: float


class Word(NamedTuple):
    text: Element
    above: Matrix
    own: Matrix
    stretch: Stretch | None

    @property
    def matrix(self) -> Matrix:
        return self.above @ self.own

    def continues(self, other: "Word") -> bool:
        if self.stretch is None or other.stretch is None:
            return False
        step, (start, end, baseline, size) = inverse(other.matrix) @ self.matrix, other.stretch
        x, y = carry_point(step, (self.stretch.start, self.stretch.y))
        parallel = step[0, 0] > 0 and abs(step[1, 0]) < 0.01 * step[0, 0]
        return parallel and abs(y - baseline) < size / 10 and start < x < end + size


def _xs(span: Element) -> list[float]:
    return [loose_length(x) for x in span.get("x", "").replace(",", " ").split()]


def _mirrored_texts(element: Element, above: Matrix) -> Iterator[tuple[Element, Matrix, Matrix]]:
    """Each text, with the matrices of its parent and of itself."""
    try:
        own = parse_transform(element.get("transform"))
    except BadValue:
        return  # Only on what is never drawn: the reader has refused the rest.
    if tag(element) in ("g", "a", "switch"):
        for child in element.iterchildren("{*}g", "{*}a", "{*}switch", "{*}text", "{*}flowRoot"):
            yield from _mirrored_texts(child, above @ own)
    elif mirrors(above @ own):
        yield element, above, own


class Labels:
    def __init__(self, editor: Editor, styles: Styles) -> None:
        self.editor, self.styles = editor, styles
        self._paths: Mapping[str | None, Element] | None = None

    def make_readable(self, group: Element) -> None:
        """Mend all the text that lies mirrored in a piece's group."""
        lines: list[list[Word]] = []
        for text, above, own in _mirrored_texts(group, np.eye(3)):
            word = Word(text, above, own, self._stretch(text))
            if lines and word.continues(lines[-1][-1]):
                lines[-1].append(word)
            else:
                lines.append([word])
        for line in lines:
            first, last = line[0], line[-1]
            if first is last or first.stretch is None or last.stretch is None:
                first.text.set("transform", format_transform(first.own @ self._turned_back(first.text)))
                continue
            # A PDF breaks one line into several texts. They are mirrored together, or they would change places.
            end, _ = carry_point(inverse(first.matrix) @ last.matrix, (last.stretch.end, last.stretch.y))
            turn = first.matrix @ affine(a=-1, e=first.stretch.start + end) @ inverse(first.matrix)
            for word in line:
                word.text.set("transform", format_transform(inverse(word.above) @ turn @ word.matrix))

    def _stretch(self, text: Element) -> Stretch | None:
        """The ground of a plain text of one line."""
        spans = list(text.iter(etree.Element))
        ys = {loose_length(y) for span in spans for y in span.get("y", "").split()} or {0.0}
        style = self.styles.computed(spans[-1])
        plain = all(tag(span) in ("text", "tspan") and span.get("dy") is None for span in spans)
        if not plain or len(ys) > 1 or style.get("text-anchor", "start") != "start" or self._frame(text) is not None:
            return None
        xs = [x for span in spans for x in _xs(span)] or [0.0]
        size = float(style.get("font-size", DEFAULT_FONT_SIZE))
        letters = max(1, len("".join(map(str, text.itertext())).strip()) - len(set(xs)) + 1)
        return Stretch(min(xs), max(xs) + LETTER_WIDTH * size * letters, ys.pop(), size)

    def _turned_back(self, text: Element) -> Matrix:
        spans = [each for each in text.iter(etree.Element) if tag(each) in ("text", "tspan", "textPath")]
        style = self.styles.computed(text)
        lists = [_xs(span) for span in spans]
        if (frame := self._frame(text)) is not None:
            return affine(a=-1, e=2 * loose_length(frame.get("x")) + loose_length(frame.get("width")))
        if loose_length(style.get("inline-size")) or any(len(xs) > 1 for xs in lists):
            # Letters placed one by one, or wrapped, must keep their order: the whole block is mirrored on itself.
            xs = [x for row in lists for x in row] or [0.0]
            last = loose_length(style.get("inline-size")) or LETTER_WIDTH * float(
                style.get("font-size", DEFAULT_FONT_SIZE)
            )
            return affine(a=-1, e=min(xs) + max(xs) + (last if style.get("text-anchor", "start") == "start" else 0))
        # Anchoring each line at its other end covers the same ground, whatever the font's widths.
        anchors = [self.styles.computed(span).get("text-anchor", "start") for span in spans]
        for span, xs, anchor in zip(spans, lists, anchors, strict=True):
            if anchor in OTHER_END:
                restyle(span, {"text-anchor": OTHER_END[anchor], "text-align": OTHER_END[anchor]})
            if xs:
                span.set("x", format_number(-xs[0]))
            if tag(span) == "textPath":
                self._reverse_path(span)
        return BACKWARDS

    def _frame(self, text: Element) -> Element | None:
        """The rectangle in which flowed text is set."""
        if inside := url(self.styles.computed(text).get("shape-inside")):
            shape = self._find(inside)
            return shape if shape is not None and tag(shape) == "rect" else None
        return text.find("{*}flowRegion/{*}rect")

    def _find(self, name: str | None) -> Element | None:
        if self._paths is None:
            self._paths = {element.get("id"): element for element in self.editor.root.iter(f"{{{SVG}}}*")}
        return self._paths.get(name) if name else None

    def _reverse_path(self, span: Element) -> None:
        """Set text on the mirror image of its path, run from the other end. The two mirrorings cancel."""
        if (path := self._find(href(span))) is None:
            return
        try:
            lines = subpaths(path, BACKWARDS @ parse_transform(path.get("transform")))
        except BadValue:
            return
        runs = [line.points[::-1] for line in reversed(lines)]
        length = sum(float(np.hypot(*np.diff(run, axis=0).T).sum()) for run in runs)
        data = " ".join("M " + " ".join(f"{x:.7g},{y:.7g}" for x, y in run.tolist()) for run in runs)
        if not attributes.has(path, "baseline"):
            holder = self.editor.root.makeelement(f"{{{SVG}}}defs")
            next(span.iterancestors("{*}text")).addprevious(holder)
            path = add(holder, "path", attributes.spelt({"baseline": "true"}), id=self.editor.new_id("marker-baseline"))
            span.set("href" if span.get("href") else f"{{{XLINK}}}href", f"#{path.get('id')}")
        path.set("d", data)
        offset = loose_length(span.get("startOffset"), length)
        span.set("startOffset", f"{format_number(100 - 100 * offset / (length or 1), 4)}%")
