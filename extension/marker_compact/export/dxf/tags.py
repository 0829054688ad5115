"""Text and points as both flavours spell them."""

import re
from typing import Any

from ezdxf.entities.dxfgfx import DXFGraphic

from marker_compact.export.marks import Polyline

AUTHOR = "Compact Marker"
"""By this the DXF reader knows a marker of ours, whose pieces are each cut once, whatever their labels say."""
TEXT_LENGTH = 250


class Spelled(DXFGraphic):
    """Tags that we spelled in one go. With ezdxf's object for each vertex, a large marker takes many seconds."""

    DXFTYPE = "POLYLINE"
    tags: str

    @classmethod
    def add(cls, layout: Any, tags: str, layer: str = "0") -> None:
        entity = cls.new(dxfattribs={"layer": layer}, doc=layout.doc)
        entity.tags = tags
        layout.doc.entitydb.add(entity)
        layout.add_entity(entity)

    def export_dxf(self, tagwriter: Any) -> None:
        tagwriter.write_str(self.tags)


def escaped(text: str) -> str:
    """In seven bits. DXF spells other characters as \\U+XXXX, and so do we with those that start its control codes."""

    def escape(found: re.Match[str]) -> str:
        return "".join(f"\\U+{unit}" for unit in found[0].encode("utf-16-be").hex(" ", 2).upper().split())

    while len(spelled := re.sub(r"[^ -~]|[\\^]|%(?=%)|(?<=%)%", escape, text)) > TEXT_LENGTH:
        text = text[:-1]
    return spelled


def places(line: Polyline, code: int = 10) -> list[str]:
    return [f" {code}\n{x:.3f}\n {code + 10}\n{y:.3f}\n" for x, y in (line.reshape(-1, 2).round(3) + 0.0).tolist()]
