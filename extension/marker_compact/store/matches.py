"""A match point, as the attributes of its shape state it."""

from collections.abc import Mapping

from marker_compact.model import limits
from marker_compact.model.pattern import Marking, Point
from marker_compact.model.rules import SWITCHED_ON
from marker_compact.model.summary import printable
from marker_compact.settings.parsers import is_on
from marker_compact.store.attributes import full_name
from marker_core import MarkerError
from marker_core.model import WAYS

MATCH_INK = "#c2410c"
MATCH_RADIUS = 3.0
OF_A_MATCH = ("match", "match-way", "match-mirrored")


def parse_match(stated: Mapping[str, str], at: Point, owner: str) -> Marking:
    way = stated.get("match-way", "").strip().lower() or "both"
    if way not in WAYS:
        raise MarkerError(f'{owner} has {full_name("match-way")}="{way[:30]}". Give along, across or both.')
    return Marking(
        "match",
        (at,),
        match_name(stated.get("match", ""), owner),
        kind=way,
        mirrored=is_on(stated.get("match-mirrored")),
    )


def match_name(text: str, owner: str) -> str:
    """Empty for a word that only says that it is a match point."""
    name = " ".join(printable(" ".join(text.split())).split())
    if len(name) > limits.MATCH_NAME:
        raise MarkerError(f"{owner} has a match name of more than {limits.MATCH_NAME} letters. Give a shorter one.")
    return "" if name.lower() in SWITCHED_ON else name


def spell_match(point: Marking) -> dict[str, str]:
    stated = {"match": point.text or "true", "match-way": point.kind != "both" and point.kind}
    return {name: value for name, value in (stated | {"match-mirrored": point.mirrored and "true"}).items() if value}
