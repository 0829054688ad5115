"""From what is typed on the page to the options of a job.

A setting's key is its row's name or, for one material alone, `name:material`.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from marker_compact.model.message import Message, Setting, message_of
from marker_compact.model.units import unit_of
from marker_compact.settings.options import Options
from marker_compact.settings.table import TABLE, options_from_form, refuse_bad_options
from marker_compact.workbench.values import BadRequest
from marker_core import MarkerError

USUAL_WIDTHS = {"cm": "150 cm", "in": "60 in"}


def width_unit(unit: str) -> str:
    """Nobody gives the width of cloth in metres or yards."""
    return {"m": "cm", "yd": "in"}.get(unit, unit)


def usual_width(unit: str) -> str:
    return USUAL_WIDTHS.get(width_unit(unit), USUAL_WIDTHS["cm"])


def key_of(name: str, material: str = "") -> str:
    return f"{name}:{material}" if material else name


def name_of(key: str) -> str:
    if (name := key.partition(":")[0]) not in TABLE:
        raise BadRequest(f"There is no setting {name[:40]}.")
    return name


def with_unit(key: str, text: str, unit: str) -> str:
    """A bare width is given its unit at once, so that it does not change when the page's unit does."""
    try:
        is_bare = TABLE[name_of(key)].bare == "width" and not unit_of(text, "")
    except MarkerError:
        return text
    return f"{text} {width_unit(unit)}" if is_bare else text


def parsed(settings: Mapping[str, str], unit: str) -> tuple[Options, dict[str, Message]]:
    """The options of all that can be read, and what is wrong with each of the rest."""
    values: dict[str, Any] = {}
    by_material: dict[str, dict[str, Any]] = {}
    problems = {}
    beside = "in" if any(_is_in_inches(text) for key, text in settings.items() if name_of(key) == "width") else None
    for key, text in settings.items():
        row, material = TABLE[name_of(key)], key.partition(":")[2]
        try:
            alone = options_from_form({row.name: text}, width_unit(unit), beside)
            refuse_bad_options(alone)
        except MarkerError as error:
            problems[key] = _without_its_name(message_of(error))
            continue
        for named, rules in alone.by_material.items():
            by_material.setdefault(named, {}).update(rules)
        if (value := getattr(alone, row.key)) is not None:
            (by_material.setdefault(material, {}) if material else values)[row.key] = value
    return replace(Options(), unit=unit, by_material=by_material, **values), problems


def _is_in_inches(width: str) -> bool:
    try:
        return width_unit(unit_of(width)) == "in"
    except MarkerError:
        return False


def _without_its_name(problem: Message) -> Message:
    """It is shown under its own field."""
    first, *rest = problem.words
    if isinstance(first, Setting) and rest and isinstance(rest[0], str):
        return Message(rest[0].removeprefix(": "), *rest[1:])
    return problem
