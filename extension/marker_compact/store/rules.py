"""A marker's rules, as its bolt and its pieces state them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from marker_compact.model import limits
from marker_compact.model.rules import MOST_TILT, PieceRules, Rules
from marker_compact.model.units import format_number, parse_length
from marker_compact.settings.kinds import Units
from marker_compact.settings.parsers import is_on
from marker_compact.settings.table import STORED, TABLE
from marker_compact.store.attributes import full_name
from marker_core import MarkerError

OWN = "own-"
"""Before a rule's name: it was given for this material by name."""
ON_REMNANTS = "on-remnants"
"""On a bolt: it is only the rectangle round them."""
OPEN = Rules().spread


def stated(settings: Mapping[str, str], name: str, owner: str) -> Any:
    """The value of one stored rule, or None if it is not there."""
    if name not in settings:
        return None
    try:
        value = TABLE[name].kind.parse(settings[name], Units())
        if name == "tilt" and not 0 <= value <= MOST_TILT:
            raise MarkerError(f"Give 0° to {MOST_TILT:g}°.")
    except MarkerError as error:
        raise MarkerError(f'{owner} has {full_name(name)}="{settings[name]}", which cannot be used. {error}') from None
    return value


def stated_width(settings: Mapping[str, str], name: str, owner: str) -> float:
    """Of a piece's buffer or block."""
    text = settings.get(name, "").strip()
    try:
        if not 0 <= (width := parse_length(text or "0")) <= limits.WIDEST_ADDITION_MM:
            raise MarkerError("Give a length from 0 to 1 m.")
    except MarkerError as error:
        raise MarkerError(f'{owner} has {full_name(name)}="{text}", which cannot be used. {error}') from None
    return width


def stated_rules(settings: Mapping[str, str], material: str) -> dict[str, Any]:
    """The fields of `Rules` that are stated."""
    values = {row.key: stated(settings, row.name, f"The {material} bolt") for row in STORED if row.name in settings}
    if is_on(settings.get("folded")):
        values["spread"] = "folded"
    return values


def named_rules(settings: Mapping[str, str]) -> frozenset[str]:
    return frozenset(row.key for row in STORED if is_on(settings.get(OWN + row.name)))


def piece_rules(settings: Mapping[str, str], owner: str) -> PieceRules:
    rotations, flip, tilt = (stated(settings, name, owner) for name in ("rotations", "flip", "tilt"))
    return PieceRules(rotations, flip, tilt, stated_width(settings, "buffer", owner))


def spell_piece_rules(rules: PieceRules) -> dict[str, str | None]:
    values = {name: getattr(rules, name) for name in ("rotations", "flip", "tilt")}
    spelt = {name: None if value is None else TABLE[name].kind.spell(value) for name, value in values.items()}
    return spelt | {"buffer": format_number(rules.buffer) if rules.buffer else None}


def bolt_rules(settings: Mapping[str, str], lying_width: float, material: str) -> Rules:
    """The rules that a drawn bolt holds. Its width is its own height, so that resizing it changes the width."""
    values = stated_rules(settings, material)
    values["width"] = lying_width
    rules = Rules(**values)
    return replace(rules, width=lying_width * round(lying_width / rules.lying_width)) if lying_width else rules


def spell_rules(values: Mapping[str, Any], named: Collection[str] = ()) -> dict[str, str]:
    """The attributes for some of the fields of `Rules`, or for all."""
    spelt = {OWN + row.name: "true" for row in STORED if row.key in named}
    for row in STORED:
        if (value := values.get(row.key)) is not None and value is not False:
            spelt[row.name] = row.kind.spell(value)
    if spelt.get("spread") == "folded":
        del spelt["spread"]
        spelt["folded"] = "true"
    elif spelt.get("spread") == OPEN and "spread" not in named:
        del spelt["spread"]
    return spelt
