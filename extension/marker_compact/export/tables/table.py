"""A table of words, as a terminal or a page shows it."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    title: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    names: int = 1
    """So many columns hold names and are set to the left. The rest hold figures."""
    note: str = ""
    """To stand under it."""
