"""Our own notes on the canvas. They are never read back, and each run clears them."""

import unicodedata
from collections.abc import Iterable

from marker_compact.model.pattern import Point
from marker_compact.model.units import format_number
from marker_compact.store import attributes
from marker_compact.svg.document import LABEL, Element, tag, xml_text
from marker_compact.svg.editor import LOCKED, Editor, add
from marker_compact.svg.styles import Styles, parse_style

INK, CLOTH, WARNING, FAULT, QUESTION = "#1d3557", "#457b9d", "#b45309", "#d00000", "#6a2c91"
WINDOW = (1100, 600)
"""The pixels in which a laptop shows the whole page."""
FONT_PIXELS = 12
"""The size of the caption's letters there. All notes are measured by that font."""
LEAST_LETTERS_ACROSS = 30
"""The cloth's width in font sizes, when it fills most of the window's height."""
RING_RADIUS = 0.75
"""In font sizes."""

NARROW, WIDE = frozenset(" !'(),-./:;I[]fijlrt|"), frozenset("#%@MWmw×…")
NARROW_WIDTH, SMALL_WIDTH, CAPITAL_WIDTH, FULL_WIDTH = 0.37, 0.63, 0.74, 1.0
"""In font sizes. They err on the wide side, as we cannot know which font the viewer has."""
BOLD_WIDTH = 1.13

OF_ANY_ELEMENT = parse_style(
    "opacity:1;display:inline;visibility:visible;filter:none;clip-path:none;mask:none;mix-blend-mode:normal"
)
OF_SHAPES = parse_style(
    "fill-opacity:1;stroke-opacity:1;stroke-dasharray:none;stroke-linecap:butt;vector-effect:none;marker:none"
)
OF_TEXT = parse_style(
    "font-style:normal;font-variant:normal;font-stretch:normal;letter-spacing:normal;word-spacing:normal;"
    "text-transform:none;text-decoration:none;dominant-baseline:auto;baseline-shift:baseline;direction:ltr;"
    "writing-mode:horizontal-tb;white-space:normal;fill-opacity:1;stroke-dasharray:none"
)
"""The values that our notes count on, of the properties that they do not state."""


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


def font_size_on(page: Point) -> float:
    """The size at which letters can be read when a page of this width and height is seen whole."""
    return FONT_PIXELS * max(page[0] / WINDOW[0], page[1] / WINDOW[1])


def close_up(size: float, width: float) -> float:
    """The font size for what is drawn on pieces. Those of a long marker are read with the cloth's width in view."""
    return min(size, width / LEAST_LETTERS_ACROSS)


def shortened(words: str, most: int) -> str:
    words = " ".join(words.split())
    return words if len(words) <= most else f"{words[: most - 1]}…"


def text_width(words: str, bold: bool = False) -> float:
    """In font sizes."""
    return sum(map(_letter_width, words)) * (BOLD_WIDTH if bold else 1)


def _letter_width(letter: str) -> float:
    if letter in NARROW:
        return NARROW_WIDTH
    if letter in WIDE or unicodedata.east_asian_width(letter) in ("W", "F"):
        return FULL_WIDTH
    return SMALL_WIDTH if letter.isascii() and not letter.isupper() else CAPITAL_WIDTH


def text_style(size: float, anchor: str = "start", colour: str = INK, bold: bool = False) -> str:
    font = f"font-family:sans-serif;font-size:{size:.4g}px;font-weight:{'bold' if bold else 'normal'}"
    return f"{font};text-anchor:{anchor};fill:{colour};stroke:none"


def line_style(width: float, colour: str = INK, opacity: float = 1.0, dash: float = 0.0) -> str:
    dashes = f";stroke-dasharray:{dash:.4g},{dash / 2:.4g}" if dash else ""
    return f"fill:none;stroke:{colour};stroke-width:{width:.4g};stroke-opacity:{opacity:g}{dashes}"


def fill_style(colour: str, opacity: float) -> str:
    return f"fill:{colour};fill-opacity:{opacity:g};stroke:none"


def merged(*styles: str) -> str:
    """Where two state one property, the later wins."""
    return ";".join(f"{name}:{value}" for name, value in parse_style(";".join(styles)).items())


def write_text(parent: Element, words: str, at: Point, style: str) -> None:
    add(parent, "text", numbers(x=at[0], y=at[1]), style=style).text = xml_text(words)


def write_pointer(parent: Element, label: str, at: Point, size: float, colour: str) -> None:
    """A ring round a place, with the number under which the caption speaks of it."""
    ring = merged(line_style(size / 8, colour), "fill:#fff;fill-opacity:0.65")
    add(parent, "circle", numbers(cx=at[0], cy=at[1], r=RING_RADIUS * size), style=ring)
    write_text(parent, label, (at[0], at[1] + 0.32 * size), text_style(0.9 * size, "middle", colour, bold=True))


def shield(root: Element, ours: Iterable[Element]) -> None:
    """Keep the user's style sheets, and the styles of the groups above, from changing our elements."""
    styles = Styles(root)
    for element in dict.fromkeys(each for top in ours for each in top.iter("{*}*")):
        if tag(element) == "title":
            continue
        own = parse_style(element.get("style"))
        if tag(element) == "tspan":
            own = parse_style(next(element.iterancestors()).get("style"))
        has, from_sheets = styles.computed(element), styles.from_sheets(element)
        usual = _usual_style(element)
        changed = {name: value for name, value in usual.items() if has.get(name, value) != value and name not in own}
        if not (changed or from_sheets):
            continue
        if "font" in from_sheets:
            changed["font-style"] = changed["font-variant"] = "normal"
        weight = " !important" if from_sheets else ""
        element.set("style", ";".join(f"{name}:{value}{weight}" for name, value in (own | changed).items()))
        if "font" in from_sheets and tag(element) == "text":
            _restate_on_spans(element)


def _usual_style(element: Element) -> dict[str, str]:
    if tag(element) == "g":
        return OF_ANY_ELEMENT
    return OF_ANY_ELEMENT | (OF_TEXT if tag(element) in ("text", "tspan") else OF_SHAPES)


def _restate_on_spans(text: Element) -> None:
    """In Inkscape a sheet's `font` shorthand beats all that the text itself states, but not what its spans do."""
    if len(text) == 0:
        add(text, "tspan").text, text.text = text.text, None
    for span in text:
        span.set("style", text.get("style", ""))
