"""A DXF that is not in AAMA blocks. Its lines go to the SVG reader as they are, with what their layers say of them."""

import re
from dataclasses import replace

from marker_compact.read.formats.dxf.aama import GRADING_LAYERS, NOTCH_KINDS, ROLES, system_text
from marker_compact.read.formats.dxf.validation import VALIDATES, with_true_curves
from marker_compact.read.formats.shapes import Shape

LAYER_WORDS = {
    "hole": r"CUT.?OUTS?",
    "notch": r"NOTCH(ES)?",
    "drill": r"DRILLS?(.?HOLES?)?",
    "grain": r"GRAIN(.?LINES?)?",
    "fold": r"FOLD(.?LINES?)?",
    "seam": r"(SEAM|SEW|STITCH)(.?LINES?)?",
    "line": r"PEN",
}


def loose_shapes(shapes: list[Shape], numbered: bool) -> list[Shape]:
    """`numbered` says that the file has AAMA's system text, so that numbered layers have AAMA's meanings."""
    kept = []
    roles = {layer: _role(layer, numbered) for layer in {shape.layer for shape in shapes}}
    for shape in with_true_curves(shapes) if numbered else shapes:
        role = roles[shape.layer]
        if numbered and (shape.layer in GRADING_LAYERS or shape.layer in VALIDATES):
            continue
        if numbered and (fact := system_text(shape)):
            if fact[0] in ("name", "annotation") and fact[1]:
                kept.append(replace(shape, text=fact[1]))
            elif fact[0] == "quantity":
                kept.append(replace(shape, text=f"Cut {sum(map(int, re.findall('[0-9]{1,6}', fact[1]))) or 1}"))
        elif shape.text is not None:
            if not (numbered and shape.text.startswith("#")):
                kept.append(shape)
        elif shape.is_stroke or role in ("notch", "drill"):
            kept.append(replace(shape, role=role, settings=_notch_settings(shape, role, numbered)))
    return kept


def _notch_settings(shape: Shape, role: str | None, numbered: bool) -> tuple[tuple[str, str], ...]:
    kind = NOTCH_KINDS.get(shape.layer, "slit") if numbered and role == "notch" else "slit"
    return () if kind == "slit" else (("notch", kind),)


def _role(layer: str, numbered: bool) -> str | None:
    if numbered and layer.isdigit():
        return ROLES.get(layer, "line" if layer in ("8", "9", "10") else None)
    return next((role for role, words in LAYER_WORDS.items() if re.fullmatch(words, layer)), None)
