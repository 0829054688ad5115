"""The CSS cascade: presentation attributes, style sheets, `style` attributes and inheritance."""

from collections.abc import Hashable, Iterator, Mapping
from functools import lru_cache
from typing import Any

import cssselect2
import tinycss2

from marker_compact.model import limits
from marker_compact.svg.document import SVG, Element, xml_text
from marker_compact.svg.lengths import DEFAULT_FONT_SIZE, loose_length
from marker_compact.svg.selector_cost import SelectorCost

Style = Mapping[str, str]

_INHERITED = """
    clip-rule color color-interpolation color-rendering direction dominant-baseline fill fill-opacity fill-rule font
    font-family font-feature-settings font-size font-stretch font-style font-variant font-weight image-rendering
    letter-spacing line-height marker-end marker-mid marker-start paint-order shape-rendering stroke stroke-dasharray
    stroke-dashoffset stroke-linecap stroke-linejoin stroke-miterlimit stroke-opacity stroke-width text-align
    text-anchor text-rendering text-transform visibility white-space word-spacing writing-mode
"""
INHERITED = frozenset(_INHERITED.split())
PRESENTATION = INHERITED | {"clip-path", "display", "filter", "mask", "opacity", "overflow", "text-decoration"}
PRESENTATION |= {"transform-origin", "vector-effect"}


@lru_cache(maxsize=4096)
def _declarations(text: str) -> tuple[dict[str, str], dict[str, str]]:
    """The ordinary declarations of a block, and the important ones."""
    found: tuple[dict[str, str], dict[str, str]] = ({}, {})
    for item in tinycss2.parse_blocks_contents(text, skip_comments=True, skip_whitespace=True):
        if item.type == "declaration":
            # An escape may stand for a character that could not be written back.
            name, value = xml_text(item.lower_name), xml_text(tinycss2.serialize(item.value)).strip()
            names = ("marker-start", "marker-mid", "marker-end") if name == "marker" else (name,)
            found[item.important].update(dict.fromkeys(names, value))
    return found


def parse_style(text: str | None) -> dict[str, str]:
    ordinary, important = _declarations(text or "")
    return ordinary | important


def restyle(element: Element, changes: Style) -> None:
    """Set properties in an element's `style` attribute."""
    if changes:
        style = parse_style(element.get("style")) | dict(changes)
        element.set("style", ";".join(f"{name}:{value}" for name, value in style.items()))


class Styles:
    """A document's cascade. Selectors are matched once, against the tree as it is when this is made."""

    def __init__(self, root: Element) -> None:
        self._matched: dict[Element, tuple[dict[str, str], dict[str, str]]] = {}
        self._computed: dict[Element, Style] = {}
        self._shared: dict[Hashable, tuple[Style, Style]] = {}
        """Each style with its parent's, which is kept so that no other takes its id."""
        cost = SelectorCost(root)
        matcher, rules = cssselect2.Matcher(), 0
        for sheet in root.iter(f"{{{SVG}}}style"):
            limits.hold(len(sheet.text or ""), limits.PATH_BYTES, "bytes in one style sheet", "Remove embedded fonts.")
            for selector, block in _rules(tinycss2.parse_stylesheet(sheet.text or "", True, True), cost):
                matcher.add_selector(selector, block)
                rules += 1
                limits.hold(rules, limits.STYLE_RULES, "style rules", "Save it with inline styles.")
        if rules:
            self._match(root, matcher)

    def _match(self, root: Element, matcher: cssselect2.Matcher) -> None:
        merged: dict[tuple[str, ...], tuple[dict[str, str], dict[str, str]]] = {}
        for wrapper in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree():
            if blocks := tuple(block for *_, block in matcher.match(wrapper)):
                if blocks not in merged:
                    merged[blocks] = ({}, {})
                    for block in blocks:
                        for rank, declared in zip(merged[blocks], _declarations(block), strict=True):
                            rank.update(declared)
                self._matched[wrapper.etree_element] = merged[blocks]

    def from_sheets(self, element: Element) -> Style:
        """The properties for which a style sheet wins."""
        ordinary, important = self._matched.get(element, ({}, {}))
        own, own_important = _declarations(element.get("style", ""))
        won = {name: value for name, value in ordinary.items() if name not in own} | important
        return {name: value for name, value in won.items() if name not in own_important}

    def specified(self, element: Element) -> Style:
        """What is set on the element itself, by any means."""
        style = {str(name): str(value).strip() for name, value in element.items() if name in PRESENTATION}
        ordinary, important = self._matched.get(element, ({}, {}))
        own, own_important = _declarations(element.get("style", ""))
        return {**style, **ordinary, **own, **important, **own_important}

    def under(self, parent: Style, element: Element) -> Style:
        """The element's style as a child of something with the style `parent`. Like children share one."""
        stated = [item for item in element.items() if item[0] in PRESENTATION]
        key = (id(parent), id(self._matched.get(element)), element.get("style"), *stated)
        if key not in self._shared:
            self._shared[key] = self._cascaded(parent, element), parent
        return self._shared[key][0]

    def _cascaded(self, parent: Style, element: Element) -> Style:
        style = {name: value for name, value in parent.items() if name in INHERITED}
        for name, value in self.specified(element).items():
            if value not in ("inherit", "unset", ""):
                style[name] = value
                if name == "font-size":
                    outer = float(parent.get(name, DEFAULT_FONT_SIZE))
                    style[name] = f"{loose_length(value, outer, outer, outer):.8g}"
            elif value == "inherit" and name in parent:
                style[name] = parent[name]
        return style

    def computed(self, element: Element) -> Style:
        """What is set on the element or inherited by it. A font's size is a bare number of px."""
        if element not in self._computed:
            parent = element.getparent()
            self._computed[element] = self.under({} if parent is None else self.computed(parent), element)
        return self._computed[element]


def _rules(rules: list[Any], cost: SelectorCost) -> Iterator[tuple[Any, str]]:
    """Each selector that applies on a screen, with its block of declarations."""
    for rule in rules:
        if rule.type == "qualified-rule":
            cost.hold_compiling(rule.prelude)
            try:
                selectors = cssselect2.compile_selector_list(rule.prelude)
            except (cssselect2.SelectorError, SyntaxError, MemoryError):
                continue
            cost.hold_matching(rule.prelude)
            block = tinycss2.serialize(rule.content)
            yield from ((selector, block) for selector in selectors if selector.pseudo_element is None)
        elif rule.type == "at-rule" and rule.lower_at_keyword == "media" and rule.content:
            media = {medium.strip() for medium in tinycss2.serialize(rule.prelude).split(",")}
            if media & {"all", "screen"}:
                yield from _rules(tinycss2.parse_rule_list(rule.content, True, True), cost)
