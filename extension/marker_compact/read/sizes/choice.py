"""Which sizes of a graded pattern are cut."""

from collections.abc import Collection

from marker_compact.model.message import Message, Setting
from marker_compact.model.pattern import Notice
from marker_compact.model.question import Choice, Question, Questions
from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Ink
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.sizes.names import size_key, size_name
from marker_core.errors import MarkerError, name_list

NESTED = 0.5
"""Two sizes of one piece share at least this much of the smaller."""


def choose_sizes(pieces: list[Candidate], ink: Ink, asked: Collection[str], questions: Questions) -> list[Notice]:
    """Mark the pieces of the other sizes as not wanted. A piece of no size, or one that is placed, always is."""
    loose = [candidate for candidate in pieces if candidate.size and not candidate.placed]
    sizes = _smallest_first(loose)
    placed = _smallest_first([candidate for candidate in pieces if candidate.size and candidate.placed])
    selected = _smallest_first(
        [candidate for candidate in loose if any(f.place.selected for f in candidate.ring.figures)]
    )
    sample = next((size for size in sizes if size_key(size) == size_key(ink.sample_size)), None)
    nests = _nests(loose)
    if asked:
        _must_exist(asked, [*sizes, *placed], ink)
        chosen = list(asked)
    elif 0 < len(selected) < len(sizes):
        chosen = selected
    elif placed:
        chosen = placed
    elif len(sizes) < 2 or (sample is None and not nests and all(map(_states_its_size, loose))):
        # Pieces that each state a size, with no sample among them, are an order and not a graded nest.
        chosen = sizes
    else:
        chosen = [_ask(sizes, sample or sizes[(len(sizes) - 1) // 2], questions)]
    keys = set(map(size_key, chosen))
    for candidate in loose:
        candidate.wanted = size_key(candidate.size or "") in keys
    return [] if placed else _missing(nests, chosen)


def _ask(sizes: list[str], likeliest: str, questions: Questions) -> str:
    if "size" in questions.asked:
        return likeliest
    text = Message(
        f"The pattern has the sizes {name_list(sizes)}. Which is cut? For several, use ", Setting("size"), "."
    )
    choices = tuple(Choice(size, f"Size {size}") for size in sizes)
    return questions.ask(Question("size", "size", text, choices, likeliest))


def _nests(pieces: list[Candidate]) -> list[list[Candidate]]:
    """The sets of pieces that lie on each other in different sizes."""
    sets = Sets()
    areas = [candidate.ring.area for candidate in pieces]
    for one, other in near_pairs(areas, areas):
        unjoined = pieces[one].size != pieces[other].size and sets.find(one) != sets.find(other)
        if unjoined and areas[one].intersection(areas[other]).area > NESTED * max(areas[one].area, areas[other].area):
            sets.join(one, other)
    return [[pieces[at] for at in nest] for nest in grouped(range(len(pieces)), sets.find).values() if len(nest) > 1]


def _missing(nests: list[list[Candidate]], chosen: list[str]) -> list[Notice]:
    """Warnings of pieces that were found in other sizes only."""
    notices = []
    for nest in nests:
        drawn = _smallest_first(nest)
        if absent := [size for size in chosen if size_key(size) not in map(size_key, drawn)]:
            text = (
                f"A piece has an outline in the sizes {name_list(drawn)} but none in {name_list(absent)}, so it is not "
                "cut in that size. If it should be, close its outline."
            )
            notices.append(Notice(text, nest[0].ring.spot, "size-missing"))
    return notices


def _smallest_first(pieces: list[Candidate]) -> list[str]:
    areas: dict[str, float] = {}
    for candidate in pieces:
        areas[candidate.size or ""] = max(areas.get(candidate.size or "", 0), candidate.ring.size)
    numbered = all(size.isdecimal() and len(size) < 9 for size in areas)
    return sorted(areas, key=lambda size: int(size) if numbered else areas[size])


def _states_its_size(candidate: Candidate) -> bool:
    shape = candidate.ring.first.movable
    return any(item.stated.get("size") and not item.is_layer for item in (shape, *shape.ancestors()))


def _must_exist(asked: Collection[str], known: list[str], ink: Ink) -> None:
    missing = [size for size in asked if size_key(size) not in map(size_key, known)]
    if not missing:
        return
    offer = f"It has {name_list(known)}." if known else 'Give each size a layer named like "Size 38".'
    hidden = [layer.title for layer in ink.hidden_layers if size_name(layer.title)]
    if hidden:
        offer += f" Hidden layers are not read: {name_list(hidden)}."
    raise MarkerError(f"The drawing shows no size {name_list(missing)}. {offer}")
