"""Which pieces of a pattern look like alternatives, of which a garment takes one: two sleeves, three hoods."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from marker_compact.model.pattern import Alternative, PatternPiece
from marker_compact.model.question import Question, slug
from marker_compact.read.labels import ambiguities
from marker_compact.read.labels.variants import Variant, variant_of

PLAIN = "plain"
"""The choice of the "Sleeve" that stands beside a "Short sleeve"."""
MARKED_SUBJECTS = ("sleeve", "hood", "collar")
"""A "Front A" and a "Front B" are more often the sections of one front."""
FEWEST_NUMBERED = 3
"""Two sleeves that are only numbered may be an upper and an under sleeve, and two collars a collar and its stand."""
SAME_AREA = 0.002
"""Pieces that differ by less are a left and a right, or a piece and its lining."""
MOST_CHOICES = 12
"""More are a catalogue, or the numbers of a factory."""

Stem = frozenset[str]
Choices = dict[PatternPiece, tuple[str, ...]]
"""For each piece, the choices under which it is cut."""


@dataclass(frozen=True)
class _Set:
    subject: str
    stems: list[Stem]
    members: Choices

    @property
    def choices(self) -> set[str]:
        return {choice for own in self.members.values() for choice in own}


def with_alternatives(pieces: Iterable[PatternPiece], asked: Sequence[Question]) -> tuple[PatternPiece, ...]:
    """Each alternative knows its set. Those of which the reader has `asked` as much already are in none."""
    pieces, settled = tuple(pieces), _asked_about(asked)
    variants = {
        piece: variant_of(piece.name, (mark.text for mark in piece.markings if mark.role == "label"))
        for piece in pieces
        if piece.from_marker is None and piece.name not in settled and any(cut.quantity for cut in piece.cuts)
    }
    found: dict[PatternPiece, Alternative] = {}
    subjects: set[str] = set()
    for find in (_by_style, _by_view, _by_mark, _optional):
        for each in find({piece: variant for piece, variant in variants.items() if piece not in found}):
            subject = each.subject
            while slug(subject) in subjects:
                subject = f"{len(subjects) + 1} {subject}"
            subjects.add(slug(subject))
            found |= {piece: Alternative(slug(subject), own) for piece, own in each.members.items()}
    return tuple(replace(piece, alternative=found[piece]) if piece in found else piece for piece in pieces)


def _asked_about(questions: Sequence[Question]) -> set[str]:
    """A label with a cut list for each view, or with the word "optional", is a question of its cut list."""
    alike = (each for each in questions if each.id == "cut_list-view" or ambiguities.OPTIONAL in str(each.text))
    return {name for question in alike for name in question.pieces}


def _by_style(variants: Mapping[PatternPiece, Variant]) -> list[_Set]:
    said: Choices = {
        piece: (each.style or PLAIN,) for piece, each in variants.items() if each.subject and not each.views
    }
    return _sets(said, variants)


def _by_view(variants: Mapping[PatternPiece, Variant]) -> list[_Set]:
    """A hood for one view and a collar for another are alternatives too."""
    said = {piece: each.views for piece, each in variants.items() if each.views}
    sets = _sets(said, variants)
    rest = {piece: views for piece, views in said.items() if not any(piece in each.members for each in sets)}
    return [*sets, _Set("view", [], rest)] if _is_a_choice(rest) else sets


def _by_mark(variants: Mapping[PatternPiece, Variant]) -> Iterator[_Set]:
    for subject in MARKED_SUBJECTS:
        said: Choices = {
            piece: (each.mark,) for piece, each in variants.items() if each.subject == subject and each.mark
        }
        areas = {mark: piece.outline.area for piece, (mark,) in said.items()}
        are_letters = all(len(mark) == 1 and mark.isalpha() for mark in areas)
        if not _is_a_choice(said) or not (are_letters or len(areas) >= FEWEST_NUMBERED):
            continue
        if all(abs(one / other - 1) > SAME_AREA for one, other in combinations(areas.values(), 2)):
            yield _Set(subject, [], said)


def _optional(variants: Mapping[PatternPiece, Variant]) -> Iterator[_Set]:
    """A set with no choice: it is cut, or it is not."""
    by_stem: dict[Stem, Choices] = defaultdict(dict)
    for piece, variant in variants.items():
        if variant.is_optional:
            by_stem[variant.stem][piece] = ()
    for stem, members in by_stem.items():
        yield _Set(f"optional {_spelt(stem)}", [stem], members)


def _sets(said: Choices, variants: Mapping[PatternPiece, Variant]) -> list[_Set]:
    """Namesakes but for their choice. Fronts and backs with the same choices are one set."""
    by_stem: dict[Stem, Choices] = defaultdict(dict)
    for piece, choices in said.items():
        by_stem[variants[piece].stem][piece] = choices
    by_subject: dict[str, list[_Set]] = defaultdict(list)
    for stem in sorted(by_stem, key=lambda stem: (len(stem), sorted(stem))):
        subject = variants[next(iter(by_stem[stem]))].subject or _spelt(stem)
        own = _Set(subject, [stem], by_stem[stem])
        if leader := next((each for each in by_subject[subject] if _goes_with(own, each)), None):
            leader.members.update({piece: each for piece, each in own.members.items() if set(each) <= leader.choices})
            leader.stems.extend([stem] if own.choices == leader.choices else [])
        elif _is_a_choice(own.members):
            by_subject[subject].append(own)
    return [each for sets in by_subject.values() for each in sets]


def _goes_with(one: _Set, leader: _Set) -> bool:
    """As a "Long sleeve cuff" goes with the long sleeve. A "Sleeve cuff" may be for any of them."""
    is_its_part = any(stem < one.stems[0] for stem in leader.stems)
    stated = one.choices - {PLAIN}
    return one.choices == leader.choices or (is_its_part and bool(stated) and stated <= leader.choices)


def _is_a_choice(members: Choices) -> bool:
    """Some choice leaves a piece out."""
    choices = {choice for own in members.values() for choice in own}
    return len(choices) <= MOST_CHOICES and len({frozenset(own) for own in members.values()}) > 1


def _spelt(stem: Stem) -> str:
    return " ".join(sorted(stem)) or "piece"
