"""What shows that an SVG is a marker, a pattern or a diagram as we wrote it."""

import hashlib

from marker_compact.store import attributes
from marker_compact.store.record import take_record
from marker_compact.svg.document import load, unpack

CONVERTED, DRAWN = b"converted", b"drew"
"""What we did to make a sealed file: a pattern, or the diagram of a layout."""


def is_written_marker(file: bytes) -> bool:
    """A bolt that was drawn by hand states no format."""
    root = load(file).getroot()
    has_our_bolt = any(attributes.has(bolt, "format") for bolt in attributes.having(root, "bolt"))
    return bool(take_record(root).is_marker or (has_our_bolt and attributes.having(root, "piece")))


def sealed(svg: bytes, made: bytes = CONVERTED) -> bytes:
    """Such a file is there to be edited. It is the user's own from the first change, which breaks the seal."""
    return svg + _seal(svg, made)


def is_sealed(file: bytes, made: bytes) -> bool:
    svg = unpack(file)
    return svg == sealed(svg[: -len(_seal(b"", made))], made)


def is_as_converted(file: bytes) -> bool:
    return is_sealed(file, CONVERTED)


def _seal(svg: bytes, made: bytes) -> bytes:
    return b"<!-- As Compact Marker %s it: %s -->\n" % (made, hashlib.sha256(svg).hexdigest()[:16].encode())
