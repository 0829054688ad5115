"""The Gerber, or "ISO", cut file of a marker that is already laid."""

import re

from marker_compact.read.cad.encoding import as_eight_bit
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.ink import Ink

_OPENING = re.compile(rb"[\s\0%*]*(?:[HNMGD]\d+\s*\*\s*){2}|[\s\0%*]*H\d+\s*\*", re.IGNORECASE)


def recognises(source: bytes) -> bool:
    """Whether the file opens with a file number, or with other codes, in blocks that end in `*`."""
    return _OPENING.match(as_eight_bit(source[:1024])) is not None


def decode(source: bytes, conversion: Conversion) -> Ink:
    from marker_compact.read.cad.marker import marker_ink
    from marker_compact.read.formats.cut.blocks import read_blocks

    return marker_ink(read_blocks(as_eight_bit(source), conversion), conversion)
