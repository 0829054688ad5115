"""PNG and JPEG: traced into ordinary ink. The PDF format has its scanned pages traced here too.

pixels ─ darkness ─ fragments ─ strokes ─ fitting, pens ─▶ lines ─┬─▶ printed pages
             └───── words, by ocr ───────────────────────▶ texts ─┘

All but this file needs the extra `pictures`.
"""

import shapely

from marker_compact.model.extras import need_pictures
from marker_compact.model.rectangle import Rectangle
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.ink import Ink

__all__ = ["JPEG", "PNG", "decode", "recognises", "remnants"]

PNG, JPEG = b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff"


def recognises(source: bytes) -> bool:
    return source.startswith((PNG, JPEG))


def decode(source: bytes, conversion: Conversion) -> Ink:
    need_pictures("This file is a picture.")
    from marker_compact.read.formats.picture.file import read_picture

    return read_picture(source, conversion)


def remnants(source: bytes, rectangle: Rectangle | None) -> list[shapely.Polygon]:
    need_pictures("This file is a picture.")
    from marker_compact.read.formats.picture.remnant import remnants_pictured

    return remnants_pictured(source, rectangle)
