"""Our own cutter SVG. It cuts a shared edge once, so its pieces are found as those of a cut file are."""

import re

from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.ink import Ink
from marker_compact.store import attributes

_OPENING = re.compile(
    rb"<\?xml version='1.0' encoding='UTF-8'\?>\s*<svg [^<>]* %s=" % attributes.full_name("export").encode()
)


def recognises(source: bytes) -> bool:
    """Only as we wrote it: an editor that saves the file spells its first line in another way."""
    return _OPENING.match(source[:1024]) is not None


def decode(source: bytes, conversion: Conversion) -> Ink | None:
    from marker_compact.read.cad.marker import marker_ink
    from marker_compact.read.formats.cutter_svg.layers import read_layers

    file = read_layers(source)
    return None if file is None else marker_ink(file, conversion)
