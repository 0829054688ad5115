"""One piece's figures, as the readers of its grain, folds and markings see them."""

import re
from functools import cached_property

import numpy as np
import shapely

from marker_compact.read import places
from marker_compact.read.ink import Figure, Ink
from marker_compact.read.labels.words import FOLD, ON_FOLD, SEWING
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.texts import whole_lines


class PieceInk:
    def __init__(self, candidate: Candidate, ink: Ink) -> None:
        self.candidate, self.ink, self.outline = candidate, ink, candidate.outline
        self.source = next((f.place.source for f in candidate.figures if f.place.source is not None), None)
        self.freesewing = self.source is not None and places.is_freesewing_part(self.source)
        self.edges = {figure for ring in (candidate.ring, *candidate.holes) for figure in ring.figures}
        """The figures that draw its cut lines."""
        shown = [figure for figure in candidate.figures if figure.place.role != "ignore"]
        self.lines = [figure for figure in shown if figure.kind == "line" and figure not in self.edges]
        self.texts = whole_lines([figure for figure in shown if figure.kind == "text"])

    @cached_property
    def rim(self) -> shapely.LinearRing:
        rim = self.outline.exterior
        rim = shapely.simplify(rim, 0.05, preserve_topology=False) if self.outline.area > rim.length else rim
        shapely.prepare(rim)
        return rim

    @cached_property
    def label(self) -> list[str]:
        """The user's own lines of text."""
        return [text.text for text in self.texts if text.place.role != "caption"]

    @cached_property
    def says_on_fold(self) -> bool:
        return any(map(ON_FOLD.search, self.label))

    @cached_property
    def fold_texts(self) -> list[Figure]:
        """A caption may be said again in another language."""
        captions = (text for text in self.texts if any(map(FOLD.search, re.split(" [/|] ", text.text))))
        return [text for text in captions if not SEWING.search(text.text)]

    def captions(self, line: shapely.Geometry, reach: float) -> list[Figure]:
        """What is written beside a line, nearest first."""
        distances = shapely.distance(line, [text.line for text in self.texts]) if self.texts else np.empty(0)
        return [self.texts[at] for at in distances.argsort() if distances[at] <= reach]
