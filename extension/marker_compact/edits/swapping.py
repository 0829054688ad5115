"""Another size in the place of one that a marker has. The marker keeps its arrangement."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from marker_compact.edits.applying import with_every_cloth
from marker_compact.edits.patterns import SetOrder
from marker_compact.edits.renewing import Renewal
from marker_compact.edits.updating import marked_out_of_date
from marker_compact.intake.pairing import have_one_name
from marker_compact.model.message import NEST_IT, Refusal
from marker_compact.model.order import Garments
from marker_compact.model.pattern import Pattern, PieceId
from marker_compact.model.project import Project
from marker_compact.model.rules import same_name
from marker_compact.order.garments import Garment, garment_counts
from marker_core import MarkerError
from marker_core.errors import name_list

NewSizes = Mapping[str | None, str]
"""For each size that goes."""


class Swap(NamedTuple):
    old: str
    new: str
    pattern_name: str = ""
    """With none, it is for every pattern that is cut in the old size."""


@dataclass(frozen=True)
class SwapSizes:
    """All at once, so that two sizes can change places. It moves the markers' pieces itself."""

    swaps: tuple[Swap, ...]

    def apply(self, project: Project) -> Project:
        swapped, by_pattern = project, self._by_pattern(project)
        successors: dict[PieceId, list[PieceId]] = {}
        garments: dict[tuple[str, Garment], Garment] = {}
        for id, new_sizes in by_pattern.items():
            pattern = project.pattern(id)
            renamed = dict(_renamed(garment_counts(project, pattern), new_sizes))
            counts = Counter(size or "" for size, _ in renamed.values())
            is_apart = pattern is not project.patterns[0] and project.patterns[0].id not in by_pattern
            swapped = SetOrder(id, counts, own=is_apart or None).apply(swapped)
            successors |= dict(_successors(pattern, new_sizes))
            followers = [each for each in project.patterns if each.pasted and pattern is project.patterns[0]]
            garments |= {(each.id, old): new for each in (pattern, *followers) for old, new in renamed.items()}
        renewal = Renewal(project, successors, garments=garments)
        return marked_out_of_date(project, renewal.of(with_every_cloth(swapped)))

    def _by_pattern(self, project: Project) -> dict[str, dict[str | None, str]]:
        by_pattern: dict[str, dict[str | None, str]] = {}
        for swap in self.swaps:
            for pattern, old in _cut_in_the_old_size(project, swap):
                if old in by_pattern.setdefault(pattern.id, {}):
                    raise MarkerError(f'The size "{old}" is swapped twice. Give it one new size.')
                by_pattern[pattern.id][old] = _size_to_come(pattern, swap.new)
        return by_pattern


def _cut_in_the_old_size(project: Project, swap: Swap) -> list[tuple[Pattern, str]]:
    """The patterns, each with its own name for that size."""
    patterns = [each for each in project.patterns if same_name(each.name, swap.pattern_name or each.name)]
    if not patterns:
        names = name_list([each.name for each in project.patterns])
        raise MarkerError(f'The marker has no pattern "{swap.pattern_name}". It has {names}.')
    graded = (each for each in patterns if each.offered_sizes)
    cut = [(each, size) for each in graded for size in garment_counts(project, each) if size]
    if found := [(pattern, size) for pattern, size in cut if same_name(size, swap.old)]:
        return found
    has = f"It has {name_list([size for _, size in cut])}." if cut else "Its pattern has no sizes."
    raise MarkerError(f'The marker has no garment of size "{swap.old}" to swap. {has}')


def _size_to_come(pattern: Pattern, name: str) -> str:
    if any(piece.from_marker or pattern.correction(piece.id).as_drawn for piece in pattern.pieces):
        raise Refusal(
            f'The pieces of "{pattern.name}" came from a marker, which does not say how each is graded. ',
            "Open its pattern. ", NEST_IT, " once, and its sizes can be swapped.",
        )  # fmt: skip
    for size in pattern.offered_sizes:
        if same_name(size, name):
            return size
    raise MarkerError(f'The pattern "{pattern.name}" has no size "{name}". It has {name_list(pattern.offered_sizes)}.')


def _renamed(counts: Garments, new_sizes: NewSizes) -> Iterator[tuple[Garment, Garment]]:
    """Garments that keep their size keep their numbers, and the others follow them."""
    taken: Counter[str | None] = Counter()
    for size in sorted(counts, key=lambda size: new_sizes.get(size, size) != size):
        new = new_sizes.get(size, size)
        for number in range(1, counts[size] + 1):
            taken[new] += 1
            yield (size, number), (new, taken[new])


def _successors(pattern: Pattern, new_sizes: NewSizes) -> Iterator[tuple[PieceId, list[PieceId]]]:
    """Its namesakes in the new size, the one with its own key first."""
    for piece in (piece for piece in pattern.pieces if piece.size in new_sizes):
        of_new_size = [each for each in pattern.pieces if each.size == new_sizes[piece.size]]
        same = [each.id for each in of_new_size if each.id.key == piece.id.key]
        yield piece.id, same + [each.id for each in of_new_size if each.id not in same and have_one_name(piece, each)]
