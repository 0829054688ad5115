"""A drawing as plain lines and words, for a window that cannot show SVG; and a question beside such a picture."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from shapely import Polygon

from marker_compact.model.message import Refusal, Text
from marker_compact.model.pattern import Bounds, Point, StoredInk
from marker_compact.model.question import Question


@dataclass(frozen=True, eq=False)
class Stroke:
    points: NDArray[np.float64]
    colour: str | None = None
    """As `#rrggbb`, where the drawing states a plain one."""
    dashed: bool = False


@dataclass(frozen=True)
class Lettering:
    text: str
    start: Point
    """Of its baseline."""
    toward: Point
    size: float


@dataclass(frozen=True, eq=False)
class Sketch:
    """In millimetres, with y pointing down."""

    strokes: tuple[Stroke, ...] = ()
    words: tuple[Lettering, ...] = ()


@dataclass(frozen=True, eq=False)
class PicturedQuestion:
    question: Question
    sketch: Sketch = field(default_factory=Sketch)
    view: Bounds | None = None
    """The part of the sketch to show. None if there is nothing to show."""
    rings: tuple[Point, ...] = ()
    pieces: tuple[Polygon, ...] = ()
    """The outlines that it is about."""
    unit: str | None = None
    """Of its project's messages, where it has a project."""
    needs_its_file: bool = False
    """It was raised by a conversion, so only the file that was converted can give another choice than the one taken."""


class Unanswered(Refusal):
    """A refusal that another answer to one of these questions may lift. Their places are on the ink's page."""

    def __init__(self, text: Text, questions: tuple[Question, ...], ink: StoredInk) -> None:
        super().__init__(text)
        self.questions, self.ink = questions, ink
