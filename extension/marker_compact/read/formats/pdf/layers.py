"""A PDF's optional content, which its viewers call layers."""

from typing import Any

from pdfminer.utils import decode_text

from marker_compact.read.formats.pdf.document import items, name, table, value
from marker_compact.read.pages.page import Layer, Layers

DEEPEST = 8
"""Levels of the viewer's list of layers that are kept."""
LONGEST_NAME = 200
STATED = ("number", "name", "size", "cuts", "role", "sheet")
_UTF8_MARK = b"\xef\xbb\xbf"


class LayerList:
    def __init__(self, catalog: dict[str, Any]) -> None:
        properties = table(catalog.get("OCProperties"))
        view = table(properties.get("D"))
        self._off = {id(table(group)) for group in items(view.get("OFF"))}
        if name(view.get("BaseState")) == "OFF":
            on = {id(table(group)) for group in items(view.get("ON"))}
            self._off = {id(table(group)) for group in items(properties.get("OCGs"))} - on
        self._above: dict[int, Layers] = {}
        self._listed: set[int] = set()
        self._read_order(items(view.get("Order")), ())

    def _read_order(self, entries: list[Any], above: Layers) -> None:
        """In the viewer's list, an array holds the layers under the one before it, or under its own first string."""
        if id(entries) in self._listed or len(above) >= DEEPEST:
            return
        self._listed.add(id(entries))
        last: Layers = ()
        for entry in map(value, entries):
            if isinstance(entry, bytes):
                above = (*above, Layer(_text(entry)))
            elif isinstance(entry, list):
                self._read_order(entry, above + last)
            elif isinstance(entry, dict):
                self._above[id(entry)] = above
                last = (self._layer(entry),)

    def _layer(self, group: dict[str, Any]) -> Layer:
        return Layer(_text(value(group.get("Name"))), id(group) not in self._off)

    def _with_those_above(self, group: dict[str, Any]) -> Layers:
        return (*self._above.get(id(group), ()), self._layer(group))

    def of(self, content: Any) -> Layers:
        """For the /OC of a form or of marked content: one group, or a rule over several."""
        rule = table(content)
        if name(rule.get("Type")) != "OCMD":
            return self._with_those_above(rule) if "Name" in rule else ()
        groups = [table(group) for group in items(rule.get("OCGs")) if "Name" in table(group)]
        policy = name(rule.get("P")) or "AnyOn"
        if policy == "AllOn" or (policy == "AnyOn" and len(groups) == 1):
            return nested((), tuple(layer for group in groups for layer in self._with_those_above(group)))
        states = [self._layer(group).shown == policy.endswith("On") for group in groups]
        shown = not states or (any(states) if policy.startswith("Any") else all(states))
        return () if shown else (Layer("Hidden", shown=False),)


def as_stated(entries: list[Any]) -> Layers:
    """From the dictionary of our own marked content."""
    pairs = zip(entries[::2], entries[1::2], strict=False)
    stated = tuple(
        (key, text.decode(errors="replace")) for key, text in pairs if key in STATED and isinstance(text, bytes)
    )
    return (Layer("", stated=stated),) if stated else ()


def nested(outer: Layers, inner: Layers) -> Layers:
    return tuple(dict.fromkeys(outer + inner))[: 2 * DEEPEST]


def _text(stored: Any) -> str:
    if not isinstance(stored, bytes):
        return name(stored)[:LONGEST_NAME] or "Layer"
    if stored.startswith(_UTF8_MARK):
        text = stored.decode("utf-8-sig", "replace")
    elif stored.startswith(b"\xff\xfe"):
        text = stored.decode("utf-16", "replace")
    else:
        text = decode_text(stored)
    return text.strip("\0 ")[:LONGEST_NAME] or "Layer"
