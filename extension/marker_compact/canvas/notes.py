"""Our own notes on the canvas. They are never read back, and each run clears them."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, replace

from marker_compact.model.pattern import Point
from marker_compact.model.transforms import LETTER_WIDTH
from marker_compact.model.units import format_number
from marker_compact.store import attributes
from marker_compact.svg.document import LABEL, Element, xml_text
from marker_compact.svg.editor import LOCKED, Editor, add

INK, CLOTH, WARNING, FAULT, QUESTION = "#1d3557", "#457b9d", "#b45309", "#d00000", "#6a2c91"
LEADING = 1.35
# Each property is stated, as the user's root element and style sheets could otherwise set it.
PLAIN = "opacity:1;stroke-dasharray:none;marker:none"


@dataclass(frozen=True)
class Paragraph:
    """A paragraph of a caption."""

    text: str
    scale: float = 1.0
    colour: str = INK
    indent: float = 0.0
    """In font sizes."""


def clear_notes(editor: Editor, *kinds: str) -> None:
    """Of these kinds or, with none, all."""
    for note in attributes.having(editor.root, "note"):
        if not kinds or attributes.get(note, "note") in kinds:
            editor.discard(note)


def note_attributes(kind: str) -> dict[str, str]:
    """Notes are locked, so that a click or a drag finds the pieces."""
    return attributes.spelt({"note": kind}) | {LOCKED: "true"}


def note(parent: Element, kind: str) -> Element:
    return add(parent, "g", note_attributes(kind) | {LABEL: kind.capitalize()})


def numbers(**values: float) -> dict[str, str]:
    return {name: format_number(value) for name, value in values.items()}


def text_style(size: float, anchor: str = "start", colour: str = INK, bold: bool = False) -> str:
    font = f"font-family:sans-serif;font-size:{size:.4g}px;font-weight:{'bold' if bold else 'normal'}"
    return f"{font};text-anchor:{anchor};dominant-baseline:auto;fill:{colour};fill-opacity:1;stroke:none"


def line_style(width: float, colour: str = INK, opacity: float = 1.0, dash: float = 0.0) -> str:
    dashes = f";stroke-dasharray:{dash:.4g},{dash / 2:.4g}" if dash else ""
    return f"{PLAIN};fill:none;stroke:{colour};stroke-width:{width:.4g};stroke-opacity:{opacity:g}{dashes}"


def fill_style(colour: str, opacity: float) -> str:
    return f"{PLAIN};fill:{colour};fill-opacity:{opacity:g};stroke:none"


def write_text(parent: Element, words: str, at: Point, style: str) -> None:
    add(parent, "text", numbers(x=at[0], y=at[1]), style=style).text = xml_text(words)


def wrapped(lines: Iterable[Paragraph], size: float, room: float) -> list[Paragraph]:
    return [
        replace(line, text=row)
        for line in lines
        for row in textwrap.wrap(
            line.text, max(20, int((room - line.indent * size) / (LETTER_WIDTH * size * line.scale)))
        )
    ]


def height_of(lines: Iterable[Paragraph], size: float) -> float:
    return sum(LEADING * size * line.scale for line in lines)


def write_lines(parent: Element, lines: Iterable[Paragraph], corner: Point, size: float) -> None:
    x, y = corner
    for line in lines:
        y += LEADING * size * line.scale
        write_text(
            parent,
            line.text,
            (x + line.indent * size, y),
            text_style(size * line.scale, colour=line.colour, bold=line.scale > 1),
        )


def write_pointer(parent: Element, label: str, at: Point, size: float, colour: str) -> None:
    """A ring round a place, with the number under which the caption speaks of it."""
    ring = f"{line_style(size / 6, colour)};fill:#fff;fill-opacity:0.7"
    add(parent, "circle", numbers(cx=at[0], cy=at[1], r=size), style=ring)
    write_text(parent, label, (at[0], at[1] + size / 3), text_style(size, "middle", colour, bold=True))
