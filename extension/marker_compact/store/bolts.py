"""A bolt's rectangle, which states its marker's rules."""

from collections.abc import Mapping

from marker_compact.model.record import Record
from marker_compact.model.rules import Rules, same_name
from marker_compact.model.units import format_number
from marker_compact.store import attributes
from marker_compact.store.record import FORMAT
from marker_compact.store.rules import stated_rules
from marker_compact.svg.document import Element
from marker_compact.svg.editor import add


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
