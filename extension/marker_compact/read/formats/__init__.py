"""Each format only decodes: from a file's bytes to its ink."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from lxml import etree

from marker_compact.model.question import Questions
from marker_compact.read.formats import cut, cutter_svg, dxf, pdf, picture, plot
from marker_compact.read.formats.conversion import Conversion, OnPage
from marker_compact.read.ink import Ink
from marker_compact.settings.options import Options
from marker_compact.store.listed import keep_listed
from marker_compact.store.messages import keep_conversion
from marker_compact.store.tiles import keep_tiles
from marker_compact.svg.document import serialise, unpack


class Format(Protocol):
    """A package in this folder. It loads its library in `decode`, as an SVG file needs none of them."""

    def recognises(self, source: bytes) -> bool: ...

    def decode(self, source: bytes, conversion: Conversion) -> Ink | None:
        """With every size. None if the file is an SVG drawing after all."""


FORMATS: Collection[Format] = (picture, cut, dxf, pdf, plot)


@dataclass(frozen=True)
class Decoded:
    """A file that is not SVG."""

    ink: Ink
    conversion: Conversion

    def art(self) -> etree._ElementTree:
        """It keeps the conversion's warnings and questions, which only the file itself can raise again."""
        from marker_compact.read.art import draw

        document = draw(self.ink)
        keep_conversion(document.getroot(), self.conversion.warnings, self.conversion.questions.asked.values())
        keep_tiles(document.getroot(), self.conversion.tiles)
        keep_listed(document.getroot(), self.conversion.listed)
        return document

    @cached_property
    def svg(self) -> bytes:
        return serialise(self.art())


def format_of(source: bytes) -> Format | None:
    """None for an SVG drawing, and for what is no drawing."""
    if source.lstrip().startswith(b"<") and not pdf.recognises(source):
        return cutter_svg if cutter_svg.recognises(source) else None
    return next((each for each in FORMATS if each.recognises(source)), None)


def is_svg(source: bytes) -> bool:
    """Or else no drawing at all, which reading it will say."""
    return format_of(unpack(source)) in (None, cutter_svg)


def decoded(source: bytes, options: Options, on_page: OnPage | None = None) -> Decoded | bytes:
    """An SVG drawing stays the bytes that it is, unpacked."""
    source = unpack(source)
    if (format := format_of(source)) is None:
        return source
    conversion = Conversion(options, Questions(options.answers))
    conversion.on_page = on_page or conversion.on_page
    ink = format.decode(source, conversion)
    if ink is None:
        return source
    if format in (dxf, pdf, plot):
        from marker_compact.read.formats.shaped_labels import read_shaped_labels  # It loads the reader.

        read_shaped_labels(ink, conversion)
    return Decoded(ink, conversion)


def svg_of(drawing: Decoded | bytes) -> bytes:
    return drawing if isinstance(drawing, bytes) else drawing.svg
