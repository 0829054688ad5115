"""Each file format as an SVG that states all that the file knew, so that one reader serves them all."""

from dataclasses import replace
from importlib import import_module
from pkgutil import iter_modules
from typing import Protocol, cast

from marker_compact.model.question import Questions
from marker_compact.read.formats import cutter_svg
from marker_compact.read.formats.conversion import Conversion, OnPage
from marker_compact.settings.options import Options
from marker_compact.store.messages import keep_conversion
from marker_compact.svg.document import load, serialise, unpack


class Format(Protocol):
    """A package in this folder. It loads its library in `to_svg`, as an SVG file needs none of them."""

    def recognises(self, source: bytes) -> bool: ...

    def to_svg(self, source: bytes, conversion: Conversion) -> bytes:
        """In millimetres, with every size."""


def format_of(source: bytes) -> Format | None:
    """None for an SVG drawing, and for what is no drawing."""
    if source.lstrip().startswith(b"<"):
        return cutter_svg if cutter_svg.recognises(source) else None
    formats = (cast(Format, import_module(f"{__name__}.{each.name}")) for each in iter_modules(__path__) if each.ispkg)
    return next((each for each in formats if each.recognises(source)), None)


def is_svg(source: bytes) -> bool:
    """Or else no drawing at all, which reading it will say."""
    return format_of(unpack(source)) in (None, cutter_svg)


def as_svg(source: bytes, options: Options, on_page: OnPage | None = None) -> tuple[bytes, Options]:
    """The drawing as SVG, which keeps its conversion's warnings and questions, and the options to read that with."""
    source = unpack(source)
    if (format := format_of(source)) is None:
        return source, options
    conversion = Conversion(options, Questions(options.answers))
    conversion.on_page = on_page or conversion.on_page
    document = load(format.to_svg(source, conversion))
    keep_conversion(document.getroot(), conversion.warnings, conversion.questions.asked.values())
    return serialise(document), replace(options, dpi=None)
