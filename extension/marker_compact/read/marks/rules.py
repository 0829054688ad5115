"""A piece's cut list, from our attributes, its producer's data and its label, in that order of rank."""

from dataclasses import replace

from marker_compact.model.pattern import Cut
from marker_compact.read.blocks import in_reading_order
from marker_compact.read.ink import Item
from marker_compact.read.labels import ambiguities, words
from marker_compact.read.labels.cut_lists import (
    Cuts,
    Interpretation,
    Surroundings,
    read_label,
    states_a_cut,
    states_a_quantity,
)
from marker_compact.read.labels.freesewing import freesewing_cuts, is_freesewings
from marker_compact.read.labels.materials import material_named
from marker_compact.read.marks.line_marks import LineMarks
from marker_compact.read.marks.piece_ink import PieceInk
from marker_compact.read.marks.subjects import Subject
from marker_compact.settings.parsers import is_on
from marker_compact.store.cut_lists import MOST_COPIES, WAYS, parse_cuts
from marker_core import MarkerError

_OWN_ONLY = ("name", "piece", "role", "cut", "layer", "note", "match", "caption")
_SETTLES = {
    "material": ambiguities.MATERIAL,
    "pair": ambiguities.MIRROR_IMAGE,
    "wrong-side-up": ambiguities.MIRROR_IMAGE,
    "fold": ambiguities.FOLD,
    "bias": ambiguities.BIAS,
    "cross-grain": ambiguities.CROSS_GRAIN,
}


def settings_of(own: list[Item]) -> dict[str, str]:
    """A piece's group wins over its outline, and both over a layer or group that holds it among others."""
    found: dict[str, str] = {}
    for group in reversed(list(own[0].ancestors())[:-1]):
        found |= {key: value for key, value in group.stated.items() if key not in _OWN_ONLY}
    for item in reversed(own):
        found |= item.stated
    return found


def is_settled(subject: Subject) -> bool:
    """Whether its count is stated, by us or by its producer, so that its label raises no question."""
    source = subject.drawing.source
    is_producers = source is not None and source.data.get("data-quantity") is not None
    return is_producers or any(subject.stated.get(name, "").strip() for name in ("cuts", "quantity"))


def label_of(subject: Subject, lines: LineMarks, points: frozenset[str]) -> list[str]:
    """Its text, less the captions of its lines and its numbered points, and what its names add to that."""
    drawing = subject.drawing
    if drawing.candidate.placed:
        return []
    if drawing.freesewing:
        return [text.text for text in drawing.texts if not text.on_a_path]
    texts = [text for text in drawing.texts if text.place.role != "caption" and text not in lines.captions]
    label = in_reading_order([text for text in texts if text.text not in points])
    if not any(map(states_a_quantity, label)):
        names = [item.title.replace("_", " ") for item in subject.own]
        names += [text for item in subject.own for _, text in item.notes]
        for name in dict.fromkeys(names):
            if any(map(states_a_cut, name.splitlines())):
                label += ["", *name.splitlines()]
    layer = drawing.candidate.ring.first.place.layer
    for name in (subject.name.replace("_", " "), "" if layer is None else layer.title):
        if words.MATERIAL_PIECE.search(name) and not any(map(words.MATERIAL.search, label)):
            label = [name, "", *label]
    return label


def reading_of(subject: Subject, label: list[str], context: Surroundings) -> Interpretation:
    """An attribute settles the ambiguities that are about it."""
    drawing, stated = subject.drawing, subject.stated
    if drawing.candidate.placed or "cut" in stated:
        # Its copies were made when it was placed.
        material = stated.get("material", "").strip()
        return Interpretation((Cut(material or Cut.material),) if material or not drawing.candidate.placed else ())
    if stated.get("cuts", "").strip():
        return Interpretation(_as_stated(parse_cuts(stated["cuts"], subject.name), subject))
    if drawing.freesewing and is_freesewings(label):
        cuts = freesewing_cuts(label)
        if context.has_fold:
            cuts = tuple(replace(cut, on_fold=True) for cut in cuts or (Cut(),))
        return Interpretation(_as_stated(cuts, subject))
    reading = read_label(label, context)
    cuts = _as_stated(_as_producer_says(reading.cuts, drawing), subject)
    settled = {question for name, question in _SETTLES.items() if name in stated}
    others = (
        (ambiguity, _as_stated(_as_producer_says(other, drawing), subject))
        for ambiguity, other in reading.others
        if ambiguity.question not in settled
    )
    return Interpretation(cuts, tuple((ambiguity, other) for ambiguity, other in others if other != cuts))


def _as_stated(cuts: Cuts, subject: Subject) -> Cuts:
    stated, name = subject.stated, subject.name
    if not stated.keys() & {"quantity", "material", *WAYS}:
        return cuts
    cuts, material = cuts or (Cut(),), stated.get("material", "").strip()
    if material:
        cuts = tuple(cut for cut in cuts if cut.material == material.lower()) or cuts[:1]
        cuts = tuple(replace(cut, material=material) for cut in cuts)
    if stated.get("quantity", "").strip():
        quantity = _quantity(stated["quantity"], name)
        firsts = {cut.material: cut for cut in reversed(cuts)}
        cuts = tuple(
            replace(
                cut,
                quantity=quantity,
                mirrored=quantity > 1 and (cut.mirrored or (cut.quantity == 1 and quantity % 2 == 0)),
            )
            for cut in reversed(firsts.values())
        )
    if "pair" in stated:
        paired, least = is_on(stated["pair"]), 1 if "quantity" in stated else 2
        cuts = tuple(replace(cut, mirrored=paired, quantity=max(cut.quantity, least if paired else 1)) for cut in cuts)
    for way in WAYS.keys() & stated.keys() - {"pair"}:
        cuts = tuple(replace(cut, **{WAYS[way]: is_on(stated[way])}) for cut in cuts)  # type: ignore[arg-type]
    return cuts


def _as_producer_says(cuts: Cuts, drawing: PieceInk) -> Cuts:
    if (source := drawing.source) is None:
        return cuts
    count = source.data.get("data-quantity", "").strip()
    if count.isdecimal() and 0 < int(count[:9]) <= MOST_COPIES and sum(cut.quantity for cut in cuts) != int(count):
        cuts = tuple(replace(cut, quantity=int(count), mirrored=int(count) % 2 == 0) for cut in cuts or (Cut(),))
    if source.data.get("data-on-fold") is not None:
        on_fold = is_on(source.data.get("data-on-fold"))
        cuts = tuple(replace(cut, on_fold=on_fold) for cut in cuts or ((Cut(),) if on_fold else ()))
    if material := words.plain(source.data.get("data-material", "")):
        cuts = tuple(replace(cut, material=material_named(material)) for cut in cuts[:1] or (Cut(),))
    return cuts


def _quantity(text: str, name: str) -> int:
    if not text.strip().isdecimal() or len(text) > 9 or not 1 <= int(text) <= MOST_COPIES:
        raise MarkerError(f'"{name}" has the quantity "{text[:20]}". Give a whole number from 1 to {MOST_COPIES:,}.')
    return int(text)
