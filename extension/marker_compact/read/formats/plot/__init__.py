"""The HPGL plot of a marker that is already laid."""

import re

from marker_compact.read.cad.encoding import as_eight_bit
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.ink import Ink

_OPENING = re.compile(
    rb"[\s\0;\x03]*(?:\x1b[.%E]|(?:IN|DF|BP|CO|PA|PU|SP|IP|SC|PS|VS|LT|RO|DT)\s*(?:[-+\d;\"]|[A-Z]{2}))", re.I
)
_MOVE = re.compile(rb"P[ADRU]\s*[-+]?\d+(?:\.\d*)?[ ,]|PE[<=>:7]|IN\s*;", re.IGNORECASE)


def recognises(source: bytes) -> bool:
    """Whether the file opens with a plotter's command, and soon moves the pen."""
    head = as_eight_bit(source[:16384])
    return _OPENING.match(head) is not None and _MOVE.search(head) is not None


def decode(source: bytes, conversion: Conversion) -> Ink:
    from marker_compact.read.cad.marker import marker_ink
    from marker_compact.read.formats.plot.plotter import read_plot

    return marker_ink(read_plot(as_eight_bit(source), conversion), conversion)
