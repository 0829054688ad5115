"""How a shape is painted, reduced to what tells one kind of line from another."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from tinycss2.color3 import RGBA, parse_color

from marker_compact.svg.document import url
from marker_compact.svg.lengths import loose_length
from marker_compact.svg.styles import Style

DARK = 0.25


@dataclass(frozen=True)
class Pen:
    stroke: str | None = None
    fill: str | None = None
    dashed: bool = False
    dark: bool = False
    """Filled as letters and logos are."""
    start: str | None = None
    """The id of the marker at its start."""
    end: str | None = None
    width: float = 0.0
    """Of its stroke, in mm on the page."""
    dashes: tuple[float, ...] = ()
    """The lengths of its dashes and gaps in turn, in mm on the page."""

    @property
    def line(self) -> tuple[str | None, tuple[float, ...], float]:
        """All that tells one stroke from another."""
        return self.stroke, self.dashes, self.width

    def enlarged(self, factor: float) -> "Pen":
        dashes = tuple(_two_digits(factor * length) for length in self.dashes)
        return replace(self, width=_two_digits(factor * self.width), dashes=dashes)


@lru_cache(maxsize=1024)
def pen_with(stroke: str | None, fill: str | None = None, width: float = 0.0, dashes: tuple[float, ...] = ()) -> Pen:
    """As an SVG's pen would be that has these paints, and these measures in millimetres."""
    style = {"stroke": stroke or "none", "fill": fill or "none", "stroke-width": f"{width:f}"}
    return pen_of(style | {"stroke-dasharray": " ".join(f"{length:f}" for length in dashes)}, 1.0)


def text_pen(style: Style) -> Pen:
    return Pen(fill=_paint(style.get("fill", "black"), style.get("fill-opacity"))[0])


def _two_digits(length: float) -> float:
    return float(f"{length:.2g}")


def is_zero(value: str | None) -> bool:
    return value is not None and re.fullmatch(r"[0.]+[a-z%]*", value) is not None


def pen_of(style: Style, scale: float) -> Pen:
    """`scale` is the millimetres in a user unit."""
    if style.get("visibility") in ("hidden", "collapse"):
        return Pen()
    # A stroke of width 0 counts: CAD programs mean a hairline by it.
    stroke, _ = _paint(style.get("stroke", "none"), style.get("stroke-opacity"))
    fill, dark = _paint(style.get("fill", "black"), style.get("fill-opacity"))
    measures = style.get("stroke-width", "1"), style.get("stroke-dasharray", ""), round(scale, 6)
    width, dashes = _stroke(*measures) if stroke else (0.0, ())
    start, end = url(style.get("marker-start")), url(style.get("marker-end"))
    return Pen(stroke, fill, bool(dashes), dark, start, end, width, dashes)


@lru_cache(maxsize=1024)
def _paint(value: str, opacity: str | None) -> tuple[str | None, bool]:
    """One name for all spellings of a paint, or None for no paint; and whether it is dark."""
    colour = parse_color(value[:100])
    if value.lower() == "none" or is_zero(opacity) or (isinstance(colour, RGBA) and colour.alpha == 0):
        return None, False
    if not isinstance(colour, RGBA):
        return value, colour == "currentColor"
    levels = (round(255 * min(max(part, 0), 1)) for part in colour[:3])
    return "#{:02x}{:02x}{:02x}".format(*levels), max(colour[:3]) < DARK


@lru_cache(maxsize=1024)
def _stroke(width: str, dashes: str, scale: float) -> tuple[float, tuple[float, ...]]:
    """A stroke's width and dashes on the page, to two digits: editors round them anew for each shape."""

    def on_page(text: str, default: float = 0.0) -> float:
        return _two_digits(abs(loose_length(text, 100, default)) * scale)

    lengths = [on_page(text) for text in re.findall(r"[0-9.]+[a-z%]*", dashes[:200])]
    if len(lengths) % 2:
        lengths *= 2
    return on_page(width, 1.0), tuple(lengths) if any(lengths[1::2]) else ()


def lightness(paint: str | None) -> float:
    """From 0 for black to 1 for white. A gradient or a pattern counts as black."""
    if paint is None or not re.fullmatch(r"#[0-9a-f]{6}", paint):
        return 0.0
    return sum(bytes.fromhex(paint[1:])) / (3 * 255)
