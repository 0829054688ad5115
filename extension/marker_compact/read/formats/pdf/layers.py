"""A PDF's optional content, which its viewers call layers."""

from collections.abc import Collection, Hashable
from typing import Any

import pikepdf

from marker_compact.read.formats.pdf.document import Damaged, entry, identity, items, name
from marker_compact.read.ink import Item
from marker_compact.read.pages.page import Layer, Layers
from marker_compact.read.places import layer_sizes

DEEPEST = 8
"""Levels of the viewer's list of layers that are kept."""
LONGEST_NAME = 200
MOST_TERMS = 1000
"""Of one visibility expression."""
MOST_SIZES = 100
STATED = ("number", "name", "size", "cuts", "role", "sheet")
HIDDEN = Layer("Hidden", shown=False)

Memberships = tuple[Layers, ...]
"""Ink is in each of these: a piece that two sizes share is in the layers of both."""
UNLAYERED: Memberships = ((),)
Rule = tuple[str, list[Any]]
"""And, Or or Not with its rules; or Group, with the identity of one."""


class LayerList:
    def __init__(self, catalog: Any) -> None:
        view = entry(catalog, "OCProperties", "D")
        groups = {identity(each): each for each in items(entry(catalog, "OCProperties", "OCGs")) if _is_group(each)}
        self._off = set(map(identity, items(entry(view, "OFF"))))
        if name(entry(view, "BaseState")) == "OFF":
            self._off = groups.keys() - set(map(identity, items(entry(view, "ON"))))
        if entry(view, "AS") is not None:  # Each layer says for itself whether it shows on a screen.
            self._off |= {key for key in groups if name(entry(groups[key], "Usage", "View", "ViewState")) == "OFF"}
        self._layers: dict[Hashable, Layer] = {}
        self._above: dict[Hashable, Layers] = {}
        self._listed: set[Hashable] = set()
        self._known: dict[Hashable, Memberships] = {}
        self._read_order(entry(view, "Order"), ())
        named = {Item("g", title=self._layer(group).name, is_layer=True): key for key, group in groups.items()}
        self._sizes = [named[item] for item in layer_sizes(Item("svg", children=list(named)))][:MOST_SIZES]

    def _read_order(self, order: Any, above: Layers) -> None:
        """In the viewer's list, an array holds the layers under the one before it, or under its own first string.

        That only arranges the list: a layer that is on shows, whatever stands above it.
        """
        if identity(order) in self._listed or len(above) >= DEEPEST:
            return
        self._listed.add(identity(order))
        last: Layers = ()
        for each in items(order):
            if isinstance(each, pikepdf.String):
                above = (*above, Layer(_text(each)))
            elif isinstance(each, pikepdf.Array):
                self._read_order(each, above + last)
            elif _is_group(each):
                layer = self._layer(each)
                self._above[identity(each)] = tuple(outer for outer in above if outer.shown or not layer.shown)
                last = (layer,)

    def _layer(self, group: Any) -> Layer:
        key = identity(group)
        if key not in self._layers:
            self._layers[key] = Layer(_text(entry(group, "Name")), key not in self._off)
        return self._layers[key]

    def of(self, content: Any) -> Memberships:
        """For the /OC of a form, an annotation or marked content: one group, or a rule over several."""
        key = identity(content)
        if key not in self._known:
            terms: list[Hashable] = []
            self._known[key] = self._memberships(self._rule(_expression(content), terms), terms)
        return self._known[key]

    def _rule(self, expression: Any, terms: list[Hashable]) -> Rule:
        terms.append(identity(expression) if _is_group(expression) else None)
        if len(terms) > MOST_TERMS:
            raise Damaged
        if _is_group(expression):
            self._layer(expression)
            return "Group", [terms[-1]]
        operator, *operands = items(expression) or [None]
        rules = [self._rule(each, terms) for each in operands if each is not None]
        return name(operator) if rules else "And", rules

    def _memberships(self, rule: Rule, terms: Collection[Hashable]) -> Memberships:
        """Ink is in the layers that it needs, and in that of each size with which it shows when that alone is on."""
        needed = _needed(rule)
        layers = _chain(*(self._with_those_above(key) for key in needed))
        off = self._off.difference(needed)
        if any(size in needed for size in self._sizes):
            off |= set(self._sizes).difference(needed)
        elif any(size in terms for size in self._sizes):
            showing = [size for size in self._sizes if _shows(rule, off.union(self._sizes) - {size})]
            if showing == self._sizes:
                return (layers,)
            return tuple(_chain(self._with_those_above(size), layers) for size in showing) or ((HIDDEN,),)
        return (layers,) if _shows(rule, off) else ((HIDDEN,),)

    def _with_those_above(self, key: Hashable) -> Layers:
        return (*self._above.get(key, ()), self._layers[key])


def _is_group(thing: Any) -> bool:
    return entry(thing, "Name") is not None and name(entry(thing, "Type")) != "OCMD"


def _expression(content: Any) -> Any:
    """A membership's policy is put as the visibility expression that says the same."""
    if _is_group(content):
        return content
    if isinstance(stated := entry(content, "VE"), pikepdf.Array):
        return stated
    groups = list(filter(_is_group, items(entry(content, "OCGs"))))
    policy = name(entry(content, "P")) or "AnyOn"
    if policy.endswith("Off"):
        groups = [pikepdf.Array([pikepdf.Name.Not, group]) for group in groups]
    return pikepdf.Array([pikepdf.Name.And if policy.startswith("All") else pikepdf.Name.Or, *groups])


def _needed(rule: Rule) -> list[Hashable]:
    """The groups without any one of which it is false."""
    operator, operands = rule
    if operator == "Group":
        return operands
    if operator == "And" or (operator == "Or" and len(operands) == 1):
        return [key for each in operands for key in _needed(each)]
    return []


def _shows(rule: Rule, off: Collection[Hashable]) -> bool:
    operator, operands = rule
    if operator == "Group":
        return operands[0] not in off
    states = [_shows(each, off) for each in operands]
    return {"Or": any(states), "Not": not all(states)}.get(operator, all(states))


def as_stated(entries: tuple[Any, ...]) -> Memberships:
    """From the dictionary of our own marked content."""
    pairs = zip(entries[::2], entries[1::2], strict=False)
    stated = tuple(
        (key, text.decode(errors="replace")) for key, text in pairs if key in STATED and isinstance(text, bytes)
    )
    return ((Layer("", stated=stated),),) if stated else UNLAYERED


def nested(outer: Memberships, inner: Memberships) -> Memberships:
    """Ink for S or M, within ink for M or L, is for M."""
    if inner == UNLAYERED:
        return outer
    if both := tuple(each for each in outer if each in inner):
        return both
    return tuple(dict.fromkeys(_chain(one, other) for one in outer for other in inner))[:MOST_SIZES]


def _chain(*parts: Layers) -> Layers:
    return tuple(dict.fromkeys(layer for part in parts for layer in part))[: 2 * DEEPEST]


def _text(stored: Any) -> str:
    if not isinstance(stored, pikepdf.String):
        return name(stored)[:LONGEST_NAME] or "Layer"
    return str(stored).strip("\0 ")[:LONGEST_NAME] or "Layer"
