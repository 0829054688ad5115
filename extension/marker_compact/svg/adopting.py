"""Brings elements from another document into this one, looking as they did there."""

import copy
from collections.abc import Sequence

from lxml import etree

from marker_compact.model.pattern import Matrix
from marker_compact.svg.document import SVG, Element, tag
from marker_compact.svg.drawn import Part
from marker_compact.svg.editor import SPACE, Editor, inherited, references, rename_references
from marker_compact.svg.styles import INHERITED, Styles, restyle

INITIAL = {"fill": "#000", "stroke": "none", "stroke-width": "1", "font-size": "16px", "text-anchor": "start"}
"""For what this document's root sets, and the other's does not."""


class Lender:
    """The other document. It is only looked at, so it may lend to several."""

    def __init__(self, root: Element) -> None:
        self.root, self.styles, self.by_id = root, Styles(root), _by_id(root)


class Adopter:
    def __init__(self, editor: Editor, from_page: Matrix, other: Lender) -> None:
        """`from_page` leads to the user units of the editor's document."""
        self._editor, self._from_page, self._other = editor, from_page, other
        self._ours, self._theirs = _by_id(editor.root), other.by_id
        self._definitions: dict[str, str] = {}

    def adopt(self, parts: Sequence[Part]) -> dict[Element, Element]:
        """Put a copy of each part where it lay on its own page. Returns the copy of each element."""
        twins: dict[Element, Element] = {}
        for part in parts:
            holder = self._editor.group(self._editor.root, self._from_page @ part.parent_matrix, self._inherited(part))
            if space := next(filter(None, (each.get(SPACE) for each in part.element.iterancestors())), None):
                holder.set(SPACE, space)
            twins |= self._copy(part.element, holder)
        self._link(twins)
        return twins

    def _inherited(self, part: Part) -> dict[str, str]:
        ours, theirs = self._editor.styles.computed(self._editor.root), self._other.styles.computed(self._other.root)
        differing = [name for name in sorted(INHERITED) if ours.get(name) != theirs.get(name)]
        from_root = {name: theirs.get(name) or INITIAL.get(name, "initial") for name in differing}
        if "font-size" in from_root:
            from_root["font-size"] = from_root["font-size"].removesuffix("px") + "px"
        return from_root | inherited(part.element, self._other.styles)

    def _copy(self, element: Element, parent: Element) -> dict[Element, Element]:
        parent.append(copy.deepcopy(element))
        parent[-1].tail = None
        twins = dict(zip(element.iter(etree.Element), parent[-1].iter(etree.Element), strict=True))
        for original, twin in twins.items():
            restyle(twin, self._other.styles.from_sheets(original))
        return twins

    def _link(self, twins: dict[Element, Element]) -> None:
        """Give the copies ids of their own, and bring along what they refer to."""
        names = {}
        for twin in twins.values():
            if name := twin.get("id"):
                names[name] = self._editor.new_id(name)
                twin.set("id", names[name])
        for twin in twins.values():
            outside = {name: self._definition(name) for name in references(twin) if name not in names}
            rename_references(twin, names | outside if outside else names)
            self._editor.hold_style(twin)

    def _definition(self, name: str) -> str:
        """The id here of a gradient, marker or symbol of the other document."""
        if name not in self._definitions:
            self._definitions[name] = name
            theirs, ours = self._theirs.get(name), self._ours.get(name)
            if theirs is not None and not (
                ours is not None and _is_defined(ours) and _outline(ours) == _outline(theirs)
            ):
                defs = self._editor.root.makeelement(f"{{{SVG}}}defs")
                self._editor.root.insert(0, defs)
                self._link(self._copy(theirs, defs))
                self._definitions[name] = str(defs[0].get("id"))
        return self._definitions[name]


def _by_id(root: Element) -> dict[str, Element]:
    return {str(element.get("id")): element for element in reversed(root.findall(".//*[@id]"))}


def _is_defined(element: Element) -> bool:
    """One that is drawn may be moved or removed."""
    return any(tag(above) == "defs" for above in element.iterancestors())


def _outline(element: Element) -> list[tuple[str, ...]]:
    """Enough of a definition to know it again after an editor has saved it."""
    return [(tag(each), *(each.get(name, "") for name in ("d", "points", "r"))) for each in element.iter(etree.Element)]
