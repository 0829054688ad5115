"""A piece while questions are asked about it, and the words that name it in them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from marker_compact.model.pattern import Point
from marker_compact.read.ink import Item
from marker_compact.read.marks.piece_ink import PieceInk
from marker_core.errors import name_list

LONGEST_QUOTE = 120


@dataclass(eq=False)
class Subject:
    drawing: PieceInk
    own: list[Item]
    """Its own groups, outermost first, and the shapes that draw it."""
    stated: Mapping[str, str]
    name: str
    has_seam_line: bool = False

    @property
    def is_asked_about(self) -> bool:
        """Whether it is a pattern piece that is to be cut. A placed one states all that there is to know."""
        candidate, selection = self.drawing.candidate, self.drawing.ink.selection
        is_chosen = (
            not selection or self.name in selection or any(figure.place.selected for figure in candidate.figures)
        )
        return candidate.wanted and is_chosen and not candidate.placed and "cut" not in self.stated

    @property
    def place(self) -> Point:
        spot = self.drawing.outline.representative_point()
        return spot.x, spot.y


def who(subjects: Sequence[Subject], of_one: str, of_many: str) -> str:
    """Their names, and the verb that agrees with them."""
    names = list(dict.fromkeys(subject.name for subject in subjects))
    return f"{name_list(names)} {of_one if len(names) == 1 else of_many}"


def quoted(text: str) -> str:
    text = " ".join(text.split()).rstrip(".")
    return f'"{text}"' if len(text) <= LONGEST_QUOTE else f'"{text[: LONGEST_QUOTE - 1]}…"'
