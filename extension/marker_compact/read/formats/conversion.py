"""What a format is given while it decodes a file, and where it leaves its warnings and questions."""

from collections.abc import Callable
from dataclasses import dataclass, field

from marker_compact.model.pattern import Notice
from marker_compact.model.question import Questions
from marker_compact.settings.options import Options

OnPage = Callable[[int, int], None]
"""Told how many pages are read, and of how many."""


@dataclass
class Conversion:
    options: Options
    questions: Questions
    warnings: list[Notice] = field(default_factory=list)
    on_page: OnPage = lambda done, total: None
