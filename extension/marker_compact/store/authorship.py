"""What shows that an SVG is a marker or a pattern as we wrote it."""

import hashlib

from marker_compact.store import attributes
from marker_compact.store.record import take_record
from marker_compact.svg.document import load, unpack


def is_written_marker(file: bytes) -> bool:
    """A bolt that was drawn by hand states no format."""
    root = load(file).getroot()
    has_our_bolt = any(attributes.has(bolt, "format") for bolt in attributes.having(root, "bolt"))
    return bool(take_record(root).is_marker or (has_our_bolt and attributes.having(root, "piece")))


def sealed(pattern: bytes) -> bytes:
    """A converted pattern is there to be edited. It is the user's own from the first change, which breaks the seal."""
    return pattern + _seal(pattern)


def is_as_converted(file: bytes) -> bool:
    svg = unpack(file)
    return svg == sealed(svg[: -len(_seal(b""))])


def _seal(pattern: bytes) -> bytes:
    return b"<!-- As Compact Marker converted it: %s -->\n" % hashlib.sha256(pattern).hexdigest()[:16].encode()
