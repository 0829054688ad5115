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
