"""DXF. Its ink states all that the file knew of each piece."""

import re

from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.dxf.records import BINARY_SIGNATURE
from marker_compact.read.formats.encoding import opening_of
from marker_compact.read.ink import Ink

_OPENING = re.compile(rb"\s*(?:0*999[ \t]*[\r\n]|0+\s+SECTION\s)", re.IGNORECASE)


def recognises(source: bytes) -> bool:
    """Whether the file opens as a DXF does: with a comment, a section, or the signature of the binary form."""
    return source.startswith(BINARY_SIGNATURE) or _OPENING.match(opening_of(source, 1024)) is not None


def decode(source: bytes, conversion: Conversion) -> Ink:
    from marker_compact.read.formats.dxf.convert import convert  # ezdxf is slow to load, and an SVG does not need it.

    return convert(source, conversion)
