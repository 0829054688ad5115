"""Our attributes on an element, by their names without the prefix."""

from collections.abc import Mapping
from typing import cast

from marker_compact.svg.document import Element, xml_text

PREFIX = "data-marker-"


def full_name(name: str) -> str:
    return PREFIX + name


def get(element: Element, name: str) -> str | None:
    return element.get(PREFIX + name)


def has(element: Element, name: str) -> bool:
    return element.get(PREFIX + name) is not None


def settings(element: Element) -> dict[str, str]:
    """All that the element states."""
    return {
        key[len(PREFIX) :]: element.get(key, "") for key in cast(list[str], element.keys()) if key.startswith(PREFIX)
    }


def put(element: Element, name: str, value: str | None = "true") -> None:
    """None removes it."""
    if value is None:
        element.attrib.pop(PREFIX + name, "")
    else:
        element.set(PREFIX + name, xml_text(value))


def spelt(values: Mapping[str, str]) -> dict[str, str]:
    """The attributes for a new element."""
    return {PREFIX + name: xml_text(value) for name, value in values.items()}


def having(element: Element, name: str, value: str | None = None) -> list[Element]:
    """The element itself and those under it that state `name`, in document order."""
    found = cast(list[Element], element.xpath(f"descendant-or-self::*[@{PREFIX}{name}]"))
    return [each for each in found if value is None or get(each, name) == value]
