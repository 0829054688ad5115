"""Each piece's cut list: from our attributes, its producer's data and its label, in that order of rank.

What a label leaves open is a question, and like ambiguities are one.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from marker_compact.model.pattern import Cut
from marker_compact.model.question import Choice, Question, Questions, question_id, slug
from marker_compact.read.grouping import grouped
from marker_compact.read.labels import ambiguities, words
from marker_compact.read.labels.cut_lists import (
    Cuts,
    Interpretation,
    Surroundings,
    freesewing_cuts,
    is_freesewings,
    label_views,
    read_label,
    states_a_cut,
    states_a_material,
    states_a_quantity,
)
from marker_compact.read.labels.grammar import LARGEST_USUAL_COUNT
from marker_compact.read.labels.materials import material_named
from marker_compact.read.marks.line_marks import LineMarks
from marker_compact.read.marks.names import NamedPiece, quoted, who
from marker_compact.read.marks.piece_ink import PieceInk
from marker_compact.read.texts import in_reading_order
from marker_compact.settings.parsers import is_on
from marker_compact.store.cut_lists import MOST_COPIES, WAYS, parse_cuts
from marker_core import MarkerError

OTHER_VIEW = "other"
MOST_QUOTES = 3
_WAYS_IN_WORDS = {
    "on_fold": ("fold", "on the fold"),
    "on_bias": ("bias", "on the bias"),
    "cross_grain": ("cross-grain", "on the cross grain"),
    "wrong_side_up": ("wrong-side-up", "wrong side up"),
}
"""For each field of `Cut`, its word in a choice's id and in its text."""

_SETTLES = {
    "material": ambiguities.MATERIAL,
    "pair": ambiguities.MIRROR_IMAGE,
    "wrong-side-up": ambiguities.MIRROR_IMAGE,
    "fold": ambiguities.FOLD,
    "bias": ambiguities.BIAS,
    "cross-grain": ambiguities.CROSS_GRAIN,
}

_CROSS_AND_NUMBER = re.compile(r"[xX×✕] ?(\d+)|(\d+) ?[xX×✕]")


def cut_lists(drawn: Mapping[NamedPiece, LineMarks], questions: Questions) -> dict[NamedPiece, Cuts]:
    imprint = _on_most_pieces(list(drawn))
    points = _numbered_points(line for piece in drawn for line in piece.drawing.label)
    labels = {piece: _label_of(piece, lines, points) for piece, lines in drawn.items()}
    asked = [piece for piece in drawn if piece.is_asked_about and not _is_settled(piece)]
    views = {piece: found for piece in asked if (found := label_views(labels[piece]))}
    view = _chosen_view(views, labels, questions) if views else None
    meanings = {}
    for piece, lines in drawn.items():
        own_imprint = imprint.intersection(labels[piece])
        around = Surroundings(
            bool(lines.folds), bool(lines.grain), lines.lies_across, view if piece in views else None, own_imprint
        )
        meanings[piece] = _interpreted(piece, labels[piece], around)
    cuts = {piece: meaning.cuts for piece, meaning in meanings.items()}
    doubtful = [piece for piece in asked if meanings[piece].others]
    numbered = [piece for piece in doubtful if _doubts_only_a_number(meanings[piece])]
    # Where other labels say "Cut 2", a bare number beside a word is part of a name.
    has_counts = numbered and any(any(map(states_a_quantity, labels[piece])) for piece in drawn.keys() - numbered)
    if len(numbered) > 1 or has_counts:
        doubtful = [piece for piece in doubtful if piece not in set(numbered)]
        unlikely = [piece for piece in numbered if meanings[piece].cuts or not has_counts]
        cuts |= _ask_of_numbers({piece: meanings[piece] for piece in unlikely}, questions)
    for meaning, alike in grouped(doubtful, meanings.__getitem__).items():
        cuts |= dict.fromkeys(alike, _ask(meaning, alike, questions))
    return cuts


def _on_most_pieces(pieces: list[NamedPiece]) -> frozenset[str]:
    written = Counter(line for piece in pieces for line in set(piece.drawing.label))
    return frozenset(line for line, count in written.items() if count > max(2, len(pieces) / 2))


def _question(topic: str, text: str, choices: list[Choice], about: list[NamedPiece]) -> Question:
    """The first choice is the likeliest."""
    names = tuple(dict.fromkeys(each.name for each in about))
    places = tuple(each.place for each in about)
    return Question(question_id("cut_list", topic), "cut_list", text, tuple(choices), choices[0].id, names, places)


def _chosen_view(
    views: Mapping[NamedPiece, list[str]], labels: Mapping[NamedPiece, list[str]], questions: Questions
) -> str:
    """A garment is made in one view. The likeliest is the one that most pieces are for."""
    votes = Counter(view for own in views.values() for view in own)
    choices = [Choice(view, f"View {view.upper()}") for view in sorted(votes, key=lambda view: (-votes[view], view))]
    choices.append(Choice(OTHER_VIEW, "Another view: leave out what is only for these"))
    about = list(views)
    said = " / ".join(
        [line for line in labels[about[0]] if label_views([line]) or states_a_quantity(line)][:MOST_QUOTES]
    )
    text = f"{who(about, 'is', 'are')} cut by view, as in {quoted(said)}. Which view is being made?"
    return questions.ask(_question("view", text, choices, about))


def _doubts_only_a_number(meaning: Interpretation) -> bool:
    return len(meaning.others) == 1 and meaning.others[0][0].question == ambiguities.NUMBER


def _ask_of_numbers(meanings: Mapping[NamedPiece, Interpretation], questions: Questions) -> dict[NamedPiece, Cuts]:
    if not meanings:
        return {}
    about = list(meanings)
    first = meanings[about[0]]
    said = quoted(first.others[0][0].line)
    text = f"{who(about, 'has', 'have')} a number that was not understood, as in {said}. Is it how many to cut?"
    choices = [Choice("no", "No: cut each once"), Choice("yes", "Yes: cut that many")]
    if _total(first.cuts) > 1:
        choices.reverse()
    pick = max if questions.ask(_question("numbers", text, choices, about)) == "yes" else min
    return {piece: pick(meaning.cuts, meaning.others[0][1], key=_total) for piece, meaning in meanings.items()}


def _total(cuts: Cuts) -> int:
    return sum(cut.quantity for cut in cuts)


def _ask(meaning: Interpretation, about: list[NamedPiece], questions: Questions) -> Cuts:
    ways: dict[str, Cuts] = {}
    for cuts in dict.fromkeys([meaning.cuts, *(cuts for _, cuts in meaning.others)]):
        name = _choice_id(cuts or (Cut(),))
        ways[f"{name}-{len(ways) + 1}" if name in ways else name] = cuts
    met = [ambiguity for ambiguity, _ in meaning.others]
    said = " / ".join(list(dict.fromkeys(ambiguity.line for ambiguity in met))[:MOST_QUOTES])
    text = f"{who(about, 'says', 'say')} {quoted(said)}. {met[0].question}"
    topic = about[0].name if all(each.name == about[0].name for each in about) else said
    choices = [Choice(name, describe_cuts(cuts or (Cut(),))) for name, cuts in ways.items()]
    return ways[questions.ask(_question(topic, text, choices, about))]


def _choice_id(cuts: Cuts) -> str:
    """As `2`, `1-fold` or `2-and-1-interfacing`."""
    lines = []
    for cut in cuts:
        words = [
            str(cut.quantity or "none"),
            *(word for field, (word, _) in _WAYS_IN_WORDS.items() if getattr(cut, field)),
        ]
        if cut.quantity > 1 and not cut.mirrored:
            words.insert(1, "alike")
        if cut.material != Cut.material:
            words.append(slug(cut.material))
        lines.append("-".join(filter(None, words)))
    return "-and-".join(lines)


def describe_cuts(cuts: Cuts) -> str:
    """As "Cut 2 as a pair from fabric, and 1 on the fold from lining"."""
    lines = [_describe(cut) for cut in cuts if cut.quantity]
    return f"Cut {', and '.join(lines)}" if lines else "Do not cut it"


def _describe(cut: Cut) -> str:
    words = [str(cut.quantity)]
    if cut.mirrored:
        words.append("as a pair" if cut.quantity == 2 else "in pairs")
    elif cut.quantity > 1:
        words.append("alike")
    words += [text for field, (_, text) in _WAYS_IN_WORDS.items() if getattr(cut, field)]
    return " ".join([*words, "from", cut.material])


def _is_settled(piece: NamedPiece) -> bool:
    """Whether its count is stated, by us or by its producer, so that its label raises no question."""
    source = piece.drawing.source
    is_producers = source is not None and source.data.get("data-quantity") is not None
    return is_producers or any(piece.stated.get(name, "").strip() for name in ("cuts", "quantity"))


def _label_of(piece: NamedPiece, lines: LineMarks, points: frozenset[str]) -> list[str]:
    """Its text, less the captions of its lines and its numbered points, and what its names add to that."""
    drawing = piece.drawing
    if drawing.candidate.placed:
        return []
    if drawing.freesewing:
        return [text.text for text in drawing.texts if not text.on_a_path]
    texts = [text for text in drawing.texts if text.place.role != "caption" and text not in lines.captions]
    label = in_reading_order([text for text in texts if text.text not in points])
    if not any(map(states_a_quantity, label)):
        names = [item.title.replace("_", " ") for item in piece.own]
        names += [text for item in piece.own for _, text in item.notes]
        for name in dict.fromkeys(names):
            if any(map(states_a_cut, name.splitlines())):
                label += ["", *name.splitlines()]
    if not any(map(states_a_material, label)) and (name := _name_with_a_material(piece)):
        label = [name, "", *label]
    return label


def _name_with_a_material(piece: NamedPiece) -> str:
    """As "mask_interfacing" on the object, or "Lining" on its layer."""
    for name in (piece.name, *(item.title for item in piece.own)):
        if words.OF_A_MATERIAL.search(said := words.in_words(name)):
            return said
    layer = piece.candidate.ring.first.place.layer
    return layer.title if layer is not None and words.MATERIAL_PIECE.search(layer.title) else ""


def _interpreted(piece: NamedPiece, label: list[str], around: Surroundings) -> Interpretation:
    """An attribute settles the ambiguities that are about it."""
    drawing, stated = piece.drawing, piece.stated
    if drawing.candidate.placed or "cut" in stated:
        # Its copies were made when it was placed.
        material = stated.get("material", "").strip()
        return Interpretation((Cut(material or Cut.material),) if material or not drawing.candidate.placed else ())
    if stated.get("cuts", "").strip():
        return Interpretation(_as_stated(parse_cuts(stated["cuts"], piece.name), piece))
    if drawing.freesewing and is_freesewings(label):
        cuts = freesewing_cuts(label)
        if around.has_fold:
            cuts = tuple(replace(cut, on_fold=True) for cut in cuts or (Cut(),))
        return Interpretation(_as_stated(cuts, piece))
    meaning = read_label(label, around)
    cuts = _as_stated(_as_producer_says(meaning.cuts, drawing), piece)
    settled = {question for name, question in _SETTLES.items() if name in stated}
    others = (
        (ambiguity, _as_stated(_as_producer_says(other, drawing), piece))
        for ambiguity, other in meaning.others
        if ambiguity.question not in settled
    )
    return Interpretation(cuts, tuple((ambiguity, other) for ambiguity, other in others if other != cuts))


def _as_stated(cuts: Cuts, piece: NamedPiece) -> Cuts:
    stated, name = piece.stated, piece.name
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


def _numbered_points(written: Iterable[str]) -> frozenset[str]:
    """Of all that is written on the pieces. One such text is a count, but no pattern has so many different counts."""
    numbers = {text: found[1] or found[2] for text in written if (found := _CROSS_AND_NUMBER.fullmatch(text))}
    return frozenset(numbers if len(set(numbers.values())) > LARGEST_USUAL_COUNT else ())
