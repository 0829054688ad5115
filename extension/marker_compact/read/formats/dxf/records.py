"""A DXF file's bytes, as records sorted into their sections.

`ezdxf.recover` is not used for this. It takes several times as long, which is longer than all the rest of reading
(benchmarks/reading_dxf.py): it builds an object for each vertex and each of the points that we never look at. Its
blocks and `virtual_entities` need that document, so inserts are expanded in `inserts.py`.
"""

import io
import re
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from marker_compact.model.pattern import Notice, Point
from marker_compact.read.formats.encoding import WESTERN, encoding_of, guess_notices
from marker_compact.read.formats.shapes import MAX_BYTES, count_up_to
from marker_core import MarkerError

BINARY_SIGNATURE = b"AutoCAD Binary DXF\r\n\x1a\x00"
MAX_RECORDS = 1_000_000
COMMENT = 999
AGAIN = "Export it again from the program that made it."

_RECORD_START = re.compile(rb"\n *0\r?\n[A-Z]")

Tag = tuple[int, Any]
"""A group code and its value."""


@dataclass(eq=False, slots=True)
class Record:
    """One entity or table entry. A polyline's vertices and an insert's attributes are its `children`."""

    kind: str
    tags: list[Tag] = field(default_factory=list)
    values: dict[int, Any] = field(default_factory=dict)
    """The first of each code."""
    children: list["Record"] = field(default_factory=list)

    def get(self, code: int, default: str = "") -> str:
        return str(self.values.get(code, default)).strip()

    def number(self, code: int, default: float = 0.0) -> float:
        return number(self.get(code) or default) if code in self.values else default

    def point(self, code: int) -> Point:
        """By the code of its x."""
        return self.number(code), self.number(code + 10)


@dataclass(eq=False)
class Block:
    head: Record
    records: list[Record] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.head.get(2)


@dataclass
class Sections:
    header: dict[str, str] = field(default_factory=dict)
    layers: dict[str, Record] = field(default_factory=dict)
    """By name in upper case: DXF names ignore case."""
    line_types: dict[str, Record] = field(default_factory=dict)
    blocks: list[Block] = field(default_factory=list)
    entities: list[Record] = field(default_factory=list)


def number(value: str | float) -> float:
    """A finite number. Some exporters write the decimal comma of their locale."""
    try:
        parsed = float(value.replace(",", ".") if isinstance(value, str) else value)
    except ValueError:
        raise MarkerError(f'The DXF has "{str(value)[:40]}" where a number belongs. {AGAIN}') from None
    if parsed - parsed != 0:
        raise MarkerError(f"The DXF has a number that is not finite ({parsed}). {AGAIN}")
    return parsed


def read_sections(source: bytes, warnings: list[Notice]) -> Sections:
    if len(source) > MAX_BYTES:
        raise MarkerError(f"The DXF is over {MAX_BYTES // 10**6} MB, which is the limit. Export fewer sizes or pieces.")
    _hold_records(count_up_to(MAX_RECORDS, _RECORD_START, source))
    sections = Sections()
    section, into = "", sections.entities
    for record in _records(_tags(source, warnings)):
        if record.kind == "SECTION":
            section, into = record.get(2).upper(), sections.entities
            sections.header.update(_variables(record))
        elif record.kind == "LAYER" and section == "TABLES":
            sections.layers[record.get(2).upper()] = record
        elif record.kind == "LTYPE" and section == "TABLES":
            sections.line_types[record.get(2).upper()] = record
        elif section not in ("BLOCKS", "ENTITIES") or record.kind in ("ENDSEC", "ENDBLK", "SEQEND"):
            continue
        elif record.kind == "BLOCK":
            sections.blocks.append(Block(record))
            into = sections.blocks[-1].records
        elif into and (into[-1].kind, record.kind) in (("POLYLINE", "VERTEX"), ("INSERT", "ATTRIB")):
            into[-1].children.append(record)
        else:
            into.append(record)
    return sections


def _hold_records(count: int) -> None:
    if count > MAX_RECORDS:
        raise MarkerError(f"The DXF has over {MAX_RECORDS:,} entities, which is the limit. Export fewer sizes.")


def _variables(section: Record) -> dict[str, str]:
    """A point's coordinates are parted by spaces."""
    values: dict[str, list[str]] = {}
    own: list[str] = []
    for code, value in section.tags:
        if code == 9:
            own = values[str(value).strip()] = []
        else:
            own.append(str(value).strip())
    return {name: " ".join(each) for name, each in values.items()}


def _decode(source: bytes, warnings: list[Notice]) -> str:
    from ezdxf.tools.codepage import toencoding

    stated = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", source)
    code_page = toencoding(stated[1].decode()) if stated else ""
    # Many programs write UTF-8 under any code page, and their own country's text under the Western one.
    is_believed = code_page not in ("", WESTERN)
    encoding = encoding_of(source, [code_page]) if is_believed else encoding_of(source)
    if not is_believed and encoding != code_page:
        warnings += guess_notices("DXF", encoding)
    return source.decode(encoding, "replace")


def _tags(source: bytes, warnings: list[Notice]) -> Iterator[Tag]:
    from ezdxf import DXFStructureError
    from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader

    if source.startswith(BINARY_SIGNATURE):
        tags = binary_tags_loader(source, errors="replace")
    else:
        text = _decode(source, warnings).strip(" \t\r\n\x1a\0").replace("\r\r\n", "\n")
        tags = ascii_tags_loader(io.StringIO(text, newline=None))
    try:
        for tag in tags:
            yield tag.code, tag.value
    except DXFStructureError as error:
        line = str(error).rpartition(" at ")[2].rstrip(".")
        raise MarkerError(f"The DXF is damaged: {line} has no group code, where one belongs. {AGAIN}") from None
    except (IndexError, ValueError, struct.error):
        raise MarkerError(f"The binary DXF is cut off or damaged. {AGAIN}") from None


def _records(tags: Iterable[Tag]) -> Iterator[Record]:
    kind, count, section = "", 0, ""
    own: list[Tag] = []
    for tag in tags:
        if tag[0]:
            if tag[0] != COMMENT:
                own.append(tag)
            continue
        record = Record(kind, own, dict(reversed(own)), [])
        yield record
        if kind == "SECTION":
            section = record.get(2).upper()
        kind, own = tag[1].strip(" \t\x1a\0").upper(), []
        if kind == "EOF":
            return
        _hold_records(count := count + 1)
    # A file that lacks only its last line is whole.
    if kind != "ENDSEC" or section not in ("ENTITIES", "OBJECTS"):
        place = f"in its {section[:20]} section, after {count:,} records" if section else "before its first section"
        raise MarkerError(f"The DXF is cut off: it ends {place}. Copy or export it again.")
