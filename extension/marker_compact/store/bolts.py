"""A bolt's rectangle, which states its marker's rules."""

from dataclasses import replace

from marker_compact.model.cloth import Cloth
from marker_compact.model.project import Project
from marker_compact.model.rules import material_stated, same_name
from marker_compact.model.units import format_number
from marker_compact.store import attributes
from marker_compact.store.record import FORMAT
from marker_compact.store.rules import ON_REMNANTS, spell_rules
from marker_compact.svg.document import Element
from marker_compact.svg.drawn import DrawnBolt, DrawnPattern
from marker_compact.svg.editor import add


def bolt_attributes(cloth: Cloth, unit: str) -> dict[str, str]:
    stated = spell_rules(vars(cloth.lying_rules) | {"width": None}, cloth.named) | {"unit": unit}
    if cloth.remnants:
        stated[ON_REMNANTS] = "true"
    return attributes.spelt({"bolt": cloth.material, "format": str(FORMAT), **stated})


def restore_bolts(root: Element, project: Project) -> None:
    """Give each marker's layer its bolt again, if that was deleted."""
    present = [str(attributes.get(bolt, "bolt")) for bolt in attributes.having(root, "bolt")]
    for layer in attributes.having(root, "layer"):
        material = str(attributes.get(layer, "layer"))
        is_gone = not any(same_name(material, name) for name in present) and not attributes.having(layer, "bolt")
        if is_gone and project.has_cloth(material) and (cloth := project.cloth(material)).lying_rules.width:
            height = format_number(cloth.lying_rules.lying_width)
            add(layer, "rect", bolt_attributes(cloth, project.unit), width="1", height=height, style="fill:none")
            present.append(material)


def with_materials_named(pattern: DrawnPattern, project: Project) -> DrawnPattern:
    """Each bolt and remnant with the name of its material. A file of remnants alone leaves that to their pattern."""
    materials = {cloth.material for cloth in project.cloths}
    materials |= {cut.material for drawn in pattern.every_piece for cut in drawn.cuts}

    def named(bolt: DrawnBolt) -> DrawnBolt:
        stated = bolt.settings.get("bolt", "")
        material = material_stated(stated, [stated] if "format" in bolt.settings else materials)
        return replace(bolt, settings={**bolt.settings, "bolt": material})

    remnants = pattern.remnants
    if pattern.every_piece:
        remnants = tuple(replace(each, material=material_stated(each.material, materials)) for each in remnants)
    return replace(pattern, bolts=tuple(map(named, pattern.bolts)), remnants=remnants)
