"""What differs between the pieces of two projects: which have changed, which have come, and which have gone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from marker_compact.model.message import Message, Text, joined
from marker_compact.model.order import HANDS, OrderedPiece
from marker_compact.model.project import Project
from marker_compact.model.summary import with_size
from marker_compact.order.alignment import difference_of_shape, is_the_very_same
from marker_compact.order.make import wanted_on

Kind = Literal["changed", "came", "went"]
KINDS: tuple[Kind, ...] = ("changed", "came", "went")
CHANGES_SHOWN = 40

ByPiece = dict[tuple[str, str, str], dict[str, list[OrderedPiece]]]
"""By pattern, key and size, and then by material."""


@dataclass(frozen=True)
class Change:
    kind: Kind
    name: str
    size: str | None
    how: Text = ""


@dataclass(frozen=True)
class Update:
    changes: tuple[Change, ...] = ()
    rearranged: tuple[str, ...] = ()
    """The materials on whose markers some pieces had to change places."""

    def of_kind(self, kind: Kind) -> list[Change]:
        return [each for each in self.changes if each.kind == kind]

    @property
    def lines(self) -> list[Text]:
        lines: list[Text] = []
        for kind in KINDS:
            listed = list(_by_name(self.of_kind(kind)))
            if len(listed) > CHANGES_SHOWN:
                listed[CHANGES_SHOWN - 1 :] = [f"and {len(listed) - CHANGES_SHOWN + 1} more"]
            if listed:
                lines.append(Message(f"{kind.capitalize()}: ", joined("; ", listed), "."))
        moved = (
            f"Sliding could not make room on the {each}, so pieces have changed places." for each in self.rearranged
        )
        return [*(lines or ["No piece has changed."]), *moved]


def _by_name(changes: Sequence[Change]) -> Iterator[Text]:
    """Sizes in which a piece has changed alike are named together."""
    sizes: dict[tuple[str, Message], list[str]] = defaultdict(list)
    for each in changes:
        sizes[each.name, Message(each.how)] += filter(None, [each.size])
    for (name, how), own in sizes.items():
        yield Message(f'"{with_size(name, ", ".join(own))}"', ", " * bool(how.words), how)


def changes_between(before: Project, after: Project) -> list[Change]:
    """Of the pieces that are ordered, in any material."""
    were, are = _by_piece(before), _by_piece(after)
    _join_namesakes(were, are)
    _join_namesakes(are, were)
    changes = [_change("went", pieces) for key, pieces in were.items() if key not in are]
    for key, pieces in are.items():
        if key not in were:
            changes.append(_change("came", pieces))
        elif differences := list(_differences(were[key], pieces)):
            changes.append(_change("changed", pieces, joined(", ", differences)))
    lost = _changed_by_hand(before) - _changed_by_hand(after)
    redrawn = {piece.id[:2] for pattern in after.patterns for piece in pattern.pieces if piece.shape}
    for key in (key for key in are if key[:2] in lost - redrawn):
        changes.append(_change("changed", are[key], "what was changed on one by hand is undone"))
    return changes


def _by_piece(project: Project) -> ByPiece:
    """A pattern's only size may have another name now."""
    is_graded = {pattern.id: len(pattern.offered_sizes) > 1 for pattern in project.patterns}
    pieces: ByPiece = defaultdict(lambda: defaultdict(list))
    for cloth in project.cloths:
        for each in wanted_on(project, cloth.material):
            pattern, key, size = each.drawn.id
            pieces[pattern, key, size.casefold() if is_graded[pattern] else ""][cloth.material].append(each)
    return dict(pieces)


def _join_namesakes(pieces: ByPiece, others: ByPiece) -> None:
    """Copies that are drawn apart on one side only, as those of a pair may be, are one piece on both."""

    def first(key: tuple[str, str, str]) -> OrderedPiece:
        return next(iter(pieces[key].values()))[0]

    on_both_sides = defaultdict(list)
    for key in pieces.keys() & others.keys():
        on_both_sides[first(key).piece.name, key[2]].append(key)
    for key in [key for key in pieces if key not in others]:
        copy = first(key)
        for home in sorted(on_both_sides[copy.piece.name, key[2]]):
            if not difference_of_shape(copy, first(home)):
                for material, own in pieces.pop(key).items():
                    pieces[home][material] += own
                break


def _changed_by_hand(project: Project) -> set[tuple[str, str]]:
    return {(each.pattern, each.key) for cloth in project.cloths for each in cloth.placements if each.by_hand}


def _change(kind: Kind, pieces: dict[str, list[OrderedPiece]], how: Text = "") -> Change:
    first = next(iter(pieces.values()))[0]
    return Change(kind, first.piece.name, first.drawn.size, how)


def _differences(were: dict[str, list[OrderedPiece]], are: dict[str, list[OrderedPiece]]) -> Iterator[Text]:
    material = next((material for material in are if material in were), None)
    was, now = (pieces[material or next(iter(pieces))][0] for pieces in (were, are))
    if was.piece.name != now.piece.name:
        yield f'which was "{was.piece.name}"'
    if not is_the_very_same(was, now) and (shape := difference_of_shape(now, was)):
        yield shape
    for material in {**were, **are}:
        old, new = (sum(each.pieces_cut for each in pieces.get(material, ())) for pieces in (were, are))
        if old != new:
            yield f"{new} of {material} in place of {old}"
        elif _mirrored(were[material]) != _mirrored(are[material]):
            yield f"{_mirrored(are[material])} mirrored in place of {_mirrored(were[material])}"


def _mirrored(pieces: Sequence[OrderedPiece]) -> int:
    return sum(each.hand == HANDS[1] for each in pieces)
