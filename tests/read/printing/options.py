"""The types of what a house style chooses between."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple


class Option(NamedTuple):
    name: str
    value: Any
    weight: float = 1
    is_clean: bool = True
    """False if it could make a person who cuts from the paper hesitate."""


class Format(NamedTuple):
    suffix: str
    write: Callable


@dataclass(frozen=True)
class Sizing:
    """How the sizes are told apart."""

    colours: tuple = ()
    dashes: tuple = ()
    widths: tuple = ()
    layer: str = ""
    """The name of a size's layer, from `{word}` and `{name}`."""
    hides_others: bool = False
    """The file was saved with one size's layer shown."""
    draws_dashes: bool = False
    apart: str = ""
    """`pieces` or `sheets`, if each size has its own."""

    @property
    def needs_key(self):
        return bool(self.colours or self.dashes or self.widths)


COLOURS = ("#d02020", "#e08000", "#209040", "#2060d0", "#8030b0", "#00a0a8")
DASHES = ((), (6, 2), (1, 1.5), (8, 2, 1, 2), (3, 3), (10, 2, 1, 2, 1, 2))
NONE = Option("none", None)


JEWELS = ("#c2185b", "#7b1fa2", "#1976d2", "#00796b", "#afb42b", "#5d4037")


LONG_DASHES = ((2, 1), (12, 3), (), (5, 1.5, 1.5, 1.5), (0.6, 1.2), (7, 5))


EARTHS = ("#b5482a", "#2a7f8f", "#c99700", "#3b3f8c", "#5f8a2f", "#b0408a")


STITCHES = ((9, 2), (), (2.5, 2), (9, 1.5, 2.5, 1.5), (0.8, 1.6), (5, 1.2, 0.8, 1.2, 0.8, 1.2))


BRIGHTS = ("#e6007e", "#009fe3", "#f39200", "#3aaa35", "#662483", "#1d1d1b")


BLUES = ("#102a5c", "#1c4587", "#2a62b0", "#3f80cc", "#5c9ce0", "#80b8ec")


MORSE = ((1.2, 1.2), (4, 1.5), (11, 2.5), (), (6, 1.5, 6, 1.5, 1, 1.5), (3, 1, 1, 1))


GARDEN = ("#d9534f", "#4a90a4", "#e0a030", "#6b8e23", "#9060a8", "#805030")


BEATS = ((14, 2), (2, 2), (7, 2, 2, 2), (0.5, 1), (4.5, 1.5), ())


SORBETS = ("#e8566c", "#f0932b", "#48a860", "#22a6b3", "#4858c8", "#b050c0")


INKS = ("#000000", "#c8102e", "#0057b8", "#00843d", "#e07000", "#702f8a")


TACKS = ((), (3.5, 1.2), (0.7, 1.4), (10, 2, 3, 2), (6.5, 3.5), (4, 1.3, 0.7, 1.3, 0.7, 1.3))
