"""One piece's figures, as the readers of its grain, folds and markings see them."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import shapely

from marker_compact.pattern import Matrix
from marker_compact.read import hints
from marker_compact.read.figures import Figure
from marker_compact.read.find.finds import Find
from marker_compact.read.meaning.words import plain
from marker_compact.read.scene import Scene
from marker_compact.read.svg.document import Element
from marker_compact.read.svg.transforms import parse_transform


class Drawing:
    def __init__(self, find: Find, scene: Scene) -> None:
        self.find, self.scene, self.outline = find, scene, find.outline
        self.by_id: Mapping[str, Element] = scene.editor.by_id
        self.source = next((f.place.source for f in find.figures if f.place.source is not None), None)
        self.freesewing = self.source is not None and hints.is_freesewing_part(self.source)
        self.edges = {figure for ring in (find.ring, *find.holes) for figure in ring.figures}
        """The figures that draw its cut lines."""
        shown = [figure for figure in find.figures if figure.place.role != "ignore"]
        self.lines = [figure for figure in shown if figure.kind == "line" and figure not in self.edges]
        self.texts = _whole_lines([figure for figure in shown if figure.kind == "text"])

    @cached_property
    def rim(self) -> shapely.LinearRing:
        rim = self.outline.exterior.simplify(0.05)
        shapely.prepare(rim)
        return rim

    @cached_property
    def label(self) -> list[str]:
        """The user's own lines of text."""
        return [text.text for text in self.texts if text.place.role != "caption"]

    def captions(self, line: shapely.Geometry, reach: float) -> list[str]:
        """What is written beside a line, nearest first, in plain form."""
        distances = shapely.distance(line, [text.line for text in self.texts]) if self.texts else np.empty(0)
        return [plain(self.texts[at].text) for at in distances.argsort() if distances[at] <= reach]

    def matrix_of(self, element: Element) -> Matrix:
        return self.scene.parent_matrices[element] @ parse_transform(element.get("transform"))

    def guess(self, remark: str) -> None:
        """Own up to a guess, unless it was owned up to when the piece was placed."""
        if not self.find.placed:
            self.find.ring.remark(remark)


def _whole_lines(texts: list[Figure]) -> list[Figure]:
    """Join words that are texts of their own, and drop a line that is printed twice in one place."""
    lines: list[Figure] = []
    seen = set()
    for text in texts:
        if (key := (text.text, round(text.points[0, 0]), round(text.points[0, 1]))) in seen:
            continue
        seen.add(key)
        if lines and lines[-1].element is not text.element and (space := _space_between(lines[-1], text)) is not None:
            first = lines.pop()
            ends = np.array([first.points[0], text.points[1]])
            text = Figure(first.element, first.place, "text", ends, first.order, text=first.text + space + text.text)
            text.font_size = first.font_size
        lines.append(text)
    return lines


def _space_between(first: Figure, second: Figure) -> str | None:
    """What stands between two texts on one baseline; None if the second does not go on from the first."""
    (x, y), (end_x, end_y) = first.points.tolist()
    run, em = complex(end_x - x, end_y - y), first.font_size
    if not run or first.place.role != second.place.role or not 0.8 * em < second.font_size < 1.25 * em:
        return None
    offset = (complex(*second.points[0]) - complex(x, y)) / run * abs(run)
    gap = offset.real - abs(run)
    if abs(offset.imag) > 0.2 * em or not -0.4 * abs(run) < gap < 1.5 * em:
        return None
    return "" if gap < 0.3 * em and min(len(first.text), len(second.text)) == 1 and second.text.isalpha() else " "
