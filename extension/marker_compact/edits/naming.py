"""Pieces as a person names them in a command: to be left out, or brought back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from marker_compact.edits.pieces import Correct, in_every_size
from marker_compact.model.pattern import NotCut, Pattern, PatternPiece, PieceId
from marker_compact.model.project import Project
from marker_compact.model.rules import same_name
from marker_compact.model.summary import with_size
from marker_core import MarkerError
from marker_core.errors import name_list

Spelling = Callable[[Pattern, PatternPiece], str]

SPELLINGS: tuple[Spelling, ...] = (
    lambda pattern, piece: pattern.prefix + piece.name,
    lambda pattern, piece: f"{pattern.name}: {piece.name}",
    lambda pattern, piece: piece.name,
    lambda pattern, piece: pattern.prefix + piece.read_name,
    lambda pattern, piece: f"{pattern.name}: {piece.read_name}",
    lambda pattern, piece: piece.read_name,
)
"""The first that fits counts. A report's name comes first, and the name from before a rename last."""
MOST_LISTED = 60
"""Names in a refusal. A garment seldom has more, and a factory's marker may have thousands."""


@dataclass(frozen=True)
class LeaveOutByName:
    """All the pieces of that name in one pattern, in every size. With its size, as in `Front (M)`, in that alone."""

    name: str
    left_out: bool = True
    """False brings them back."""

    def apply(self, project: Project) -> Project:
        why = NotCut.LEFT_OUT if self.left_out else None
        return Correct({id: {"not_cut": why} for id in pieces_named(project, self.name)}).apply(project)


def pieces_named(project: Project, name: str) -> set[PieceId]:
    pieces = [(x, piece) for x in project.patterns for piece in x.pieces if piece.not_cut is not NotCut.REPLACED]
    for spelt in SPELLINGS:
        if found := [piece for pattern, piece in pieces if same_name(spelt(pattern, piece), name)]:
            return _with_other_sizes(project, _of_one_pattern(project, found, name))
        sized = [piece for pattern, piece in pieces if same_name(with_size(spelt(pattern, piece), piece.size), name)]
        if sized:
            return {piece.id for piece in _of_one_pattern(project, sized, name)}
    names = list(dict.fromkeys(f'"{pattern.prefix}{piece.name}"' for pattern, piece in pieces))
    more = f" and {len(names) - MOST_LISTED} more" if len(names) > MOST_LISTED else ""
    raise MarkerError(f'No piece is called "{name}". The pieces are {", ".join(names[:MOST_LISTED])}{more}.')


def _of_one_pattern(project: Project, pieces: Sequence[PatternPiece], name: str) -> Sequence[PatternPiece]:
    patterns = {piece.id.pattern: piece for piece in pieces}
    if len(patterns) > 1:
        names = name_list([f"{project.pattern(id).name}: {piece.name}" for id, piece in patterns.items()])
        raise MarkerError(f'Several patterns have a piece "{name}". Say which is meant: there are {names}.')
    return pieces


def _with_other_sizes(project: Project, pieces: Sequence[PatternPiece]) -> set[PieceId]:
    """In a nest with no labels, each size of a piece has a name of its own."""
    ids = {piece.id for piece in pieces}
    if len({piece.size for piece in pieces}) == 1:
        for piece in pieces:
            ids.update(each.id for each in in_every_size(project, piece.id))
    return ids
