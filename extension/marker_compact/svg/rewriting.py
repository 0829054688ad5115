"""Rewrites a document as it is read, keeping its look, so that each piece can move on its own."""

import copy
import re
from collections.abc import Sequence

from lxml import etree

from marker_compact.model.pattern import Matrix
from marker_compact.svg.document import INKSCAPE, SODIPODI, SVG, XLINK, Element, href, tag
from marker_compact.svg.styles import Styles, parse_style, restyle
from marker_compact.svg.transforms import format_transform

_PLACING = ("x", "y", "width", "height", "viewBox", "preserveAspectRatio", "href", f"{{{XLINK}}}href")
# Inkscape would draw the whole path again from these.
_RECIPES = (
    f"{{{INKSCAPE}}}original-d",
    f"{{{INKSCAPE}}}path-effect",
    f"{{{SODIPODI}}}type",
    f"{{{SODIPODI}}}nodetypes",
)


class Rewriter:
    def __init__(self, root: Element, styles: Styles) -> None:
        self.root, self.styles = root, styles
        self.by_id: dict[str, Element] = {}
        for element in root.iter(etree.Element):
            if name := element.get("id"):
                self.by_id.setdefault(name, element)
        self._serial = 0

    def name(self, element: Element, stem: str) -> str:
        """Give an element an id that no other has."""
        while (name := f"{stem}-{self._serial}") in self.by_id:
            self._serial += 1
        element.set("id", name)
        self.by_id[name] = element
        return name

    def duplicate(self, original: Element) -> Element:
        """A loose copy with ids of its own, which keeps what style sheets gave the original."""
        twin = copy.deepcopy(original)
        twin.tail = None
        renamed = {}
        for old, new in zip(original.iter(etree.Element), twin.iter(etree.Element), strict=True):
            restyle(new, self.styles.from_sheets(old))
            if name := new.get("id"):
                renamed[name] = self.name(new, name)
        for new in twin.iter(f"{{{SVG}}}use", f"{{{SVG}}}textPath"):
            if (target := href(new)) in renamed:
                new.set("href" if new.get("href") else f"{{{XLINK}}}href", f"#{renamed[target]}")
        return twin

    def set_transform(self, element: Element, matrix: Matrix) -> None:
        """State the element's whole transform in its attribute, and nowhere else."""
        element.set("transform", format_transform(matrix))
        element.attrib.pop("transform-origin", "")
        style = parse_style(element.get("style"))
        if style.keys() & {"transform", "transform-origin"}:
            element.set("style", ";".join(f"{k}:{v}" for k, v in style.items() if not k.startswith("transform")))

    def to_group(self, element: Element, inner: Matrix) -> Element:
        """Turn a `use`, `svg` or `symbol` into a group, and give the group inside it that has the matrix `inner`."""
        element.tag = f"{{{SVG}}}g"
        for name in _PLACING:
            element.attrib.pop(name, "")
        content = etree.Element(element.tag, transform=format_transform(inner))
        content.extend(child for child in list(element) if tag(child) not in ("title", "desc"))
        element.append(content)
        return content

    def wrap_in_clip(self, element: Element, clip: Element, matrix: Matrix) -> Element:
        """Put an element in a group that `clip` cuts. `matrix` takes the clip's user space to the group's."""
        own = self.duplicate(clip)
        own.set("transform", f"{format_transform(matrix)} {clip.get('transform', '')}".strip())
        self._defs().append(own)
        group = etree.Element(f"{{{SVG}}}g", {"clip-path": f"url(#{own.get('id')})"})
        group.tail, element.tail = element.tail, None
        element.addprevious(group)
        group.append(element)
        return group

    def split_path(self, path: Element, shares: Sequence[str]) -> list[Element]:
        """One path for each of the `d`s in `shares`. The first is `path` itself."""
        for name in ("d", *_RECIPES):
            path.attrib.pop(name, "")
        paths = [path, *(self.duplicate(path) for _ in shares[1:])]
        for new, data in zip(paths, shares, strict=True):
            new.set("d", data)
        return self._line_up(paths)

    def replace_by_paths(self, shape: Element, shares: Sequence[str]) -> list[Element]:
        """One path in a shape's style for each of the `d`s in `shares`. With none, the shape is taken away."""
        if not shares:
            if (parent := shape.getparent()) is not None:
                parent.remove(shape)
            return []
        restyle(shape, self.styles.from_sheets(shape))
        shape.tag = f"{{{SVG}}}path"
        for name in ("x1", "y1", "x2", "y2", "points"):
            shape.attrib.pop(name, "")
        return self.split_path(shape, shares)

    def split_text(self, text: Element, shares: Sequence[Sequence[Element]]) -> list[Element]:
        """One text for each list of its spans. The first is `text` itself."""
        for spans in shares[1:]:
            for span in spans:
                restyle(span, self.styles.from_sheets(span))
                text.remove(span)
        kept = list(text)
        del text[:]
        texts = [text, *(self.duplicate(text) for _ in shares[1:])]
        for new, spans in zip(texts, [kept, *shares[1:]], strict=True):
            new.extend(spans)
        return self._line_up(texts)

    def _line_up(self, elements: list[Element]) -> list[Element]:
        for element in reversed(elements[1:]):
            elements[0].addnext(element)
        return elements

    def _defs(self) -> Element:
        if not (tag(first := self.root[0]) == "defs" and re.match("clips", first.get("id", ""))):
            self.root.insert(0, first := etree.Element(f"{{{SVG}}}defs"))
            self.name(first, "clips")
        return first
