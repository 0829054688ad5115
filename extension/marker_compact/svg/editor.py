"""Adds to the user's document, and moves and copies its elements without changing how they look."""

import copy
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from lxml import etree

from marker_compact.model.pattern import Matrix
from marker_compact.svg.document import INKSCAPE, LABEL, SODIPODI, SVG, XLINK, Element, href, is_layer, tag, xml_text
from marker_compact.svg.drawn import Part
from marker_compact.svg.lengths import loose_length
from marker_compact.svg.styles import INHERITED, Style, Styles, restyle
from marker_compact.svg.transforms import format_transform

LOCKED = f"{{{SODIPODI}}}insensitive"
SPACE = "{http://www.w3.org/XML/1998/namespace}space"
INITIAL = {"opacity": "1", "display": "inline", "overflow": "visible"}
URL = re.compile(r"""(url\(\s*['"]?#)([^'")\s]+)""")


def remove(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def add(parent: Element, name: str, attributes: dict[str, str] | None = None, **plain: str) -> Element:
    return etree.SubElement(parent, f"{{{SVG}}}{name}", {**(attributes or {}), **plain})


def references(element: Element) -> Iterator[str]:
    """The ids that an element refers to."""
    yield from filter(None, [href(element)])
    yield from (found[2] for value in element.values() for found in URL.finditer(str(value)))


def rename_references(element: Element, names: Mapping[str, str]) -> None:
    if (target := href(element)) is not None and target in names:
        element.set("href" if element.get("href") else f"{{{XLINK}}}href", f"#{names[target]}")
    for key, value in element.items():
        if "url(" in str(value):
            element.set(key, URL.sub(lambda found: found[1] + names.get(found[2], found[2]), str(value)))


def inherited(element: Element, styles: Styles) -> dict[str, str]:
    """The style that an element has from its ancestors, and would lose by leaving them."""
    ancestors = list(element.iterancestors())
    parent, usual = ancestors[0], styles.computed(ancestors[-1])
    style = {n: v for n, v in styles.computed(parent).items() if n in INHERITED and usual.get(n) != v}
    if "font-size" in style:
        style["font-size"] += "px"
    opacity = 1.0
    for ancestor in ancestors[:-1]:
        opacity *= loose_length(styles.specified(ancestor).get("opacity"), 1, 1)
    return style | ({"opacity": f"{opacity:.6g}"} if opacity != 1 else {})


class Editor:
    """Style sheets may name an element's ancestors, siblings or id, and a move or a copy changes these.

    So the editor notes what each element was given, and `settle` writes in whatever the sheets no longer give.
    """

    def __init__(self, root: Element) -> None:
        self.root = root
        self.styles = Styles(root)
        self._ids = {str(name) for element in root.iter(etree.Element) if (name := element.get("id"))}
        self._counts: Counter[str] = Counter()
        self._has_sheets = root.find(f".//{{{SVG}}}style") is not None
        elements = root.iter(f"{{{SVG}}}*") if self._has_sheets else ()
        self._given: dict[Element, Style] = {element: self.styles.specified(element) for element in elements}
        self._left: list[Element] = []

    def new_id(self, stem: str) -> str:
        name = stem
        while name in self._ids:
            self._counts[stem] += 1
            name = f"{stem}-{self._counts[stem] + 1}"
        self._ids.add(name)
        return name

    def discard(self, element: Element) -> None:
        if element.getparent() is None:
            return
        self._ids.difference_update(each.get("id") or "" for each in element.iter(etree.Element))
        self._left += list(element.iterancestors())[:1]
        remove(element)

    def group(self, parent: Element, matrix: Matrix | None = None, style: Style | None = None) -> Element:
        group = add(parent, "g")
        if matrix is not None:
            group.set("transform", format_transform(matrix))
        restyle(group, style or {})
        if self._has_sheets:
            self._given[group] = style or {}
        return group

    def layer(self, label: str, matrix: Matrix) -> Element:
        layer = etree.SubElement(self.root, f"{{{SVG}}}g", nsmap={"inkscape": INKSCAPE, "sodipodi": SODIPODI})
        layer.set(f"{{{INKSCAPE}}}groupmode", "layer")
        layer.set(LABEL, xml_text(label))
        layer.set("transform", format_transform(matrix))
        if self._has_sheets:
            self._given[layer] = {}
        return layer

    def inherited(self, element: Element) -> dict[str, str]:
        return inherited(element, self.styles)

    def hold_style(self, element: Element) -> None:
        """Keep this document's style sheets from changing an element that is new to it."""
        if self._has_sheets:
            self._given[element] = self.styles.specified(element)

    def keep_style(self, element: Element, style: Style) -> None:
        restyle(element, style)
        if element in self._given:
            self._given[element] = {**self._given[element], **style}

    def gather(self, parent: Element, parts: Sequence[Part], elements: Sequence[Element], from_page: Matrix) -> None:
        """Put the parts, or their copies, under `parent`. `from_page` leads to its coordinates."""
        last, holder = None, parent
        for part, element in zip(parts, elements, strict=True):
            home = part.element.getparent()
            if home is not last:
                last, holder = home, self.group(parent, from_page @ part.parent_matrix, self.inherited(part.element))
                if space := next(filter(None, (each.get(SPACE) for each in part.element.iterancestors())), None):
                    holder.set(SPACE, space)
            self.move(element, holder)

    def move(self, element: Element, parent: Element) -> None:
        self._left += [home] if (home := element.getparent()) is not None else []
        element.tail = "\n"
        parent.append(element)

    def copies(self, elements: Iterable[Element]) -> list[Element]:
        """Copies with ids of their own, which refer to each other as the originals do."""
        made, names = [], {}
        for element in elements:
            made.append(copy.deepcopy(element))
            for original, twin in zip(element.iter(etree.Element), made[-1].iter(etree.Element), strict=True):
                if original in self._given:
                    self._given[twin] = self._given[original]
                if name := twin.get("id"):
                    names[name] = self.new_id(name)
                    twin.set("id", names[name])
        for twin in (each for element in made if names for each in element.iter(etree.Element)):
            rename_references(twin, names)
        return made

    def prune(self, is_ours: Callable[[Element], bool]) -> None:
        """Remove the groups that were emptied. The user's layers stay."""
        while self._left:
            element = self._left.pop()
            is_empty = tag(element) == "g" and next(element.iterchildren(etree.Element), None) is None
            if is_empty and (not is_layer(element) or is_ours(element)):
                self.discard(element)

    def settle(self) -> Styles:
        """Write in the styles that were lost or gained by moving, and return the cascade as it now is."""
        now = Styles(self.root)
        for element in self.root.iter(f"{{{SVG}}}*") if self._has_sheets else ():
            if (given := self._given.get(element)) is not None and (has := now.specified(element)) != given:
                gained = {name: "inherit" if name in INHERITED else INITIAL.get(name, "none") for name in has}
                wanted = {**gained, **given}
                restyle(element, {name: value for name, value in wanted.items() if has.get(name) != value})
        return now
