"""Digests that show whether what we wrote has been changed since. Saving in Inkscape leaves them as they are."""

from collections.abc import Iterator

from marker_compact.store import attributes
from marker_compact.store.packing import digest
from marker_compact.svg.document import INKSCAPE, LABEL, SODIPODI, Element, tag

NAME = "digest"
UNDRAWN = ("metadata", "title", "desc")
EDITORS_OWN = (f"{{{INKSCAPE}}}", f"{{{SODIPODI}}}")
MEANINGFUL = (LABEL, f"{{{INKSCAPE}}}groupmode", f"{{{SODIPODI}}}insensitive")
PASSED_OVER = ("id", "version", *map(attributes.full_name, (NAME, "stored", "awaits", "format")))


def fingerprint(element: Element, of_content: bool = False) -> str:
    """Of all that it draws, but for our notes and captions. With `of_content`, its own attributes do not count."""
    facts = [fact for child in element for fact in _facts(child)] if of_content else list(_facts(element))
    return digest(repr(facts).encode())


def stamp(element: Element, of_content: bool = False) -> None:
    attributes.put(element, NAME, fingerprint(element, of_content))


def is_as_stamped(element: Element, of_content: bool = False) -> bool | None:
    """None if it has no stamp."""
    stamped = attributes.get(element, NAME)
    return None if stamped is None else stamped == fingerprint(element, of_content)


def _facts(element: Element) -> Iterator[object]:
    name = tag(element)
    is_ours = name and (attributes.has(element, "note") or attributes.has(element, "caption"))
    if not name or name in UNDRAWN or is_ours or (name == "defs" and not len(element)):
        return
    yield name, sorted(item for item in element.items() if _counts(str(item[0]))), (element.text or "").split()
    for child in element:
        yield from _facts(child)
        yield from (child.tail or "").split()
    yield None


def _counts(name: str) -> bool:
    return name in MEANINGFUL or not (name in PASSED_OVER or name.startswith(EDITORS_OWN))
