"""The record of format 2. It kept each pattern's drawing and not its pieces, so that is read once more."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from marker_compact.model import limits
from marker_compact.model.cloth import NEVER_MADE, Cloth
from marker_compact.model.pattern import Correction, NotCut, Pattern, PieceId, Reading
from marker_compact.model.project import DEFAULT_UNIT, Project
from marker_compact.model.rules import DEFAULT_MATERIAL, SWITCHED_ON, Rules
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.store import attributes
from marker_compact.store.cut_lists import parse_cuts
from marker_compact.store.packing import digest, unpack
from marker_compact.store.rules import ON_REMNANTS, named_rules, stated_rules
from marker_compact.svg.document import Element
from marker_compact.svg.editor import remove

TAKEN_OUT = b'<svg xmlns="http://www.w3.org/2000/svg" width="1mm" height="1mm" viewBox="0 0 1 1"/>'
"""What it kept of a pattern that was taken out."""


@dataclass(frozen=True)
class Source:
    """A pattern that is still to be read."""

    id: str
    svg: bytes
    holes: bool
    dpi: float | None
    offers: tuple[str, ...]
    """The sizes that it had."""
    sizes: Mapping[str, int]
    corrections: Mapping[PieceId, Correction]
    fields: Mapping[str, Any]
    """The rest of those of its `Pattern`."""
    is_changed: bool
    """It was corrected or replaced after the marker was made."""

    def as_pattern(self, reading: Reading) -> Pattern:
        return Pattern(self.id, reading=reading, sizes=self.sizes, corrections=self.corrections, **self.fields)


@dataclass(frozen=True)
class Format2:
    project: Project
    """All but its patterns. What lies on its cloths is on the canvas alone."""
    sources: tuple[Source, ...]
    is_marker: bool
    """If not, its sources were added to a drawing that is itself the first pattern."""


def parse_format_2(order: bytes, patterns: list[str], root: Element) -> Format2:
    kept = json.loads(order)
    sources, room = [], limits.FILE_BYTES
    for index, (source, packed) in enumerate(zip(kept["sources"], patterns, strict=True)):
        sources.append(_source(source, unpack(packed, room), index))
        room -= len(sources[-1].svg)
    rules = {material: _texts(stated) for material, stated in kept["rules"].items()}
    rules = _without_second_bolt(rules, root)
    is_changed = any(source.is_changed for source in sources)
    cloths = [_cloth(material, stated, material in kept["waiting"], is_changed) for material, stated in rules.items()]
    units = (stated["unit"] for stated in rules.values() if stated.get("unit") in MM_PER_UNIT)
    project = Project(
        cloths=tuple(cloths),
        answers=_texts(kept["answers"]),
        unit=next(units, DEFAULT_UNIT),
        of_plan=bool(kept.get("of_plan")),
        removed_patterns=tuple(source.id for source in sources if source.svg == TAKEN_OUT),
    )
    is_marker = not sources[0].fields["prefix"]
    return Format2(project, tuple(source for source in sources if source.svg != TAKEN_OUT), is_marker)


def _cloth(material: str, stated: Mapping[str, str], waiting: bool, is_changed: bool) -> Cloth:
    rules = Rules(**stated_rules(stated, material))
    if ON_REMNANTS in stated:
        rules = replace(rules, width=0.0)  # It was that of the rectangle round them.
    made_for = None if "unit" in stated and not (waiting or is_changed) else NEVER_MADE
    return Cloth(material, rules, named_rules(stated), waiting=waiting, made_for=made_for)


def _without_second_bolt(rules: dict[str, dict[str, str]], root: Element) -> dict[str, dict[str, str]]:
    """Release 0.2 took the bolt of a material named "1" for the fabric's, and left an empty twin of it in the file."""
    twin = rules.get(DEFAULT_MATERIAL)
    if not any(name.lower() in SWITCHED_ON and stated == twin for name, stated in rules.items()):
        return rules
    if any(attributes.get(group, "material") == DEFAULT_MATERIAL for group in attributes.having(root, "piece")):
        return rules
    for layer in attributes.having(root, "layer", DEFAULT_MATERIAL):
        for bolt in attributes.having(layer, "bolt"):
            remove(bolt)
    return {name: stated for name, stated in rules.items() if name != DEFAULT_MATERIAL}


def _texts(kept: Mapping[str, Any]) -> dict[str, str]:
    return {name: str(value) for name, value in kept.items()}


def _finite(kept: Any) -> float | None:
    if kept is not None and not math.isfinite(kept):
        raise ValueError("not finite")
    return kept


def _source(kept: dict[str, Any], svg: bytes, index: int) -> Source:
    id, name, copies = str(kept["id"]), str(kept.get("name", "")), int(kept["copies"])
    sizes = {size: int(count) for size, count in kept["sizes"].items()}
    if digest(svg) != kept["digest"] or min([copies, *sizes.values()]) < 1:
        raise ValueError("another pattern's order")
    fields = {
        "name": name,
        "copies": copies,
        "own_order": bool(kept.get("own_order")),
        "grain": str(kept["grain"]),
        "as_drawn": bool(kept["as_drawn"]),
        "prefix": f"{name}: " if name else "",
        "suffix": f"@{id}" if name else f"-p{index + 1}" * bool(index),
        "pasted": bool(kept["added"]),
        "recovered": bool(kept["recovered"]),
    }
    corrections = {PieceId(id, str(key), str(size)): _correction(entry) for key, size, entry in kept["entries"]}
    offers = tuple(map(str, kept["offers"]))
    return Source(
        id,
        svg,
        bool(kept["holes"]),
        _finite(kept["dpi"]),
        offers,
        sizes,
        corrections,
        fields,
        bool(kept.get("changed")),
    )


def _correction(kept: dict[str, Any]) -> Correction:
    return Correction(
        not_cut=NotCut.NOT_IN_ORDER if kept.get("left_out") else None,
        as_drawn=bool(kept.get("as_drawn")),
        material=str(kept["material"]) if "material" in kept else None,
        marker_grain=_finite(kept.get("grain")),
        cuts=parse_cuts(kept["cuts"], "") if "cuts" in kept else None,
    )
