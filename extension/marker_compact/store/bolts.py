"""A bolt's rectangle, which states its marker's rules."""

from collections.abc import Mapping
from dataclasses import replace

from marker_compact.model.pattern import DrawnBolt, Pattern
from marker_compact.model.record import Record
from marker_compact.model.rules import DEFAULT_MATERIAL, SWITCHED_ON, Rules, material_stated, same_name
from marker_compact.model.units import format_number
from marker_compact.store import attributes
from marker_compact.store.record import FORMAT
from marker_compact.store.rules import stated_rules
from marker_compact.svg.document import Element
from marker_compact.svg.editor import add, remove


def bolt_attributes(material: str, rules: Mapping[str, str]) -> dict[str, str]:
    """From the rules as the record has them."""
    stated = {name: value for name, value in rules.items() if name != "width"}
    return attributes.spelt({"bolt": material, "format": str(FORMAT), **stated})


def restore_bolts(root: Element, record: Record) -> None:
    """Give each marker's layer its bolt again, if that was deleted."""
    present = [str(attributes.get(bolt, "bolt")) for bolt in attributes.having(root, "bolt")]
    for layer in attributes.having(root, "layer"):
        material = str(attributes.get(layer, "layer"))
        rules = record.rules.get(material, {})
        is_gone = not any(same_name(material, name) for name in present) and not attributes.having(layer, "bolt")
        if is_gone and "width" in rules:
            width = format_number(Rules(**stated_rules(rules, material)).lying_width)
            add(layer, "rect", bolt_attributes(material, rules), width="1", height=width, style="fill:none")
            present.append(material)


def without_second_bolt(root: Element, record: Record) -> Record:
    """Release 0.2 took the bolt of a material named "1" for the fabric's, and left an empty twin of it in the file."""
    twin = record.rules.get(DEFAULT_MATERIAL)
    if not any(name.lower() in SWITCHED_ON and rules == twin for name, rules in record.rules.items()):
        return record
    if any(attributes.get(group, "material") == DEFAULT_MATERIAL for group in attributes.having(root, "piece")):
        return record
    for layer in attributes.having(root, "layer", DEFAULT_MATERIAL):
        for bolt in attributes.having(layer, "bolt"):
            remove(bolt)
    return replace(record, rules={name: rules for name, rules in record.rules.items() if name != DEFAULT_MATERIAL})


def with_materials_named(pattern: Pattern, record: Record) -> Pattern:
    """Each bolt and remnant with the name of its material. A file of remnants alone leaves that to their pattern."""
    materials = {*record.rules, *(cut.material for drawn in pattern.every_piece for cut in drawn.cuts)}

    def named(bolt: DrawnBolt) -> DrawnBolt:
        stated = bolt.settings.get("bolt", "")
        material = material_stated(stated, [stated] if "format" in bolt.settings else materials)
        return replace(bolt, settings={**bolt.settings, "bolt": material})

    remnants = pattern.remnants
    if pattern.every_piece:
        remnants = tuple(replace(each, material=material_stated(each.material, materials)) for each in remnants)
    return replace(pattern, bolts=tuple(map(named, pattern.bolts)), remnants=remnants)
