"""What the user is told, and asked, about a marker file."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from marker_compact.model.message import Length, Message, Setting, Text
from marker_compact.model.pattern import Bounds, Notice, Point
from marker_compact.model.question import Choice, Question
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.shapes import Shape
from marker_compact.read.grouping import grouped
from marker_compact.read.laid.cloth import gaps_between, is_header
from marker_compact.read.laid.pieces import MarkerPiece
from marker_compact.read.pieces import clues
from marker_compact.read.pieces.questions import CUT, piece_or_not
from marker_compact.read.tolerances import BREAK_MM, ROUNDING_MM
from marker_compact.svg.transforms import Points
from marker_core.errors import name_list

MOST = 0.8
"""What this share of the pieces have is the file's custom."""
LARGEST_LETTER_MM2 = 600.0
"""A bare ring that is smaller, and off the cloth, is likelier a letter than a piece."""
LONG_LINE_MM = 100.0
"""A line this long that is on no piece may be what is left of one."""
SLIGHT_OVERLAP_MM = 0.02
USUAL_GAP_MM = 2.0
"""What a marker gets if none is asked for."""


@dataclass(frozen=True)
class Findings:
    kind: str
    conversion: Conversion
    shift: Points
    """From the file to the page."""

    def _place(self, point: Points) -> Point:
        x, y = (point + self.shift).tolist()
        return x, y

    def _warn(self, text: Text, point: Points, doubt: str = "") -> None:
        self.conversion.warnings.append(Notice(text, self._place(point), doubt))

    def _ask(self, question: Question, pieces: list[MarkerPiece]) -> str:
        names, places = dict.fromkeys(each.name for each in pieces), (self._place(each.spot) for each in pieces)
        return self.conversion.questions.ask(replace(question, pieces=tuple(names), places=tuple(places)))

    def settle_pieces(self, pieces: list[MarkerPiece], cloth: Bounds | None) -> list[MarkerPiece]:
        """Less those outlines that are taken, or answered, to be no pieces."""
        bare = [each for each in pieces if not (each.texts or each.marks or each.grain is not None)]
        on_cloth = shapely.box(*cloth) if cloth else None
        letters = [
            each
            for each in bare
            if each.outline.area.area < LARGEST_LETTER_MM2
            if (not shapely.contains_xy(on_cloth, *each.spot) if on_cloth else self.kind == "plot")
        ]
        if len(letters) == len(pieces):
            letters = []
        bare = [each for each in bare if each not in set(letters)]
        if len(bare) > (1 - MOST) * (len(pieces) - len(letters)):
            bare = []
        unclosed = [each for each in pieces if each.outline.is_doubtful and each.fold is None]
        shared = [each for each in unclosed if each not in {*bare, *letters}]
        boxes = [each for each in pieces if cloth is None and _may_be_header(each) and len(pieces) > 1]
        left_out: set[MarkerPiece] = set()
        for subject, doubtful, why, taken in (
            ("header", boxes, "a box that states a width and a length, as the marker's header does", "no"),
            ("small", letters, "small and bare, as plotted letters are", "no"),
            ("bare", bare, "bare, where the other pieces have a label or marks", "yes"),
            ("shared", shared, "closed only by the lines of its neighbours, and unlabelled", "yes"),
        ):
            text = f"{name_list([each.name for each in doubtful])} of the {self.kind}: each is {why}. Are they pieces?"
            choices = Choice("yes", "Cut them"), Choice("no", "Leave them out")
            if doubtful and self._ask(Question(f"piece-{subject}", "piece", text, choices, taken), doubtful) == "no":
                left_out.update(doubtful)
        return self._settle_open([each for each in pieces if each not in left_out])

    def _settle_open(self, pieces: list[MarkerPiece]) -> list[MarkerPiece]:
        unclosed = [each for each in pieces if each.outline.ring.opening > BREAK_MM and each.fold is None]
        if not unclosed:
            return pieces
        text = Message(
            f"In the {self.kind}, the outline of {name_list([each.name for each in unclosed])} is open by up to ",
            Length(max(each.outline.ring.opening for each in unclosed), fine=True),
            ". Is it closed by a straight line, and cut? If that is a fold, use the marker's pattern instead.",
        )
        topic = piece_or_not(clues.OPEN, is_piece=True)
        if self._ask(Question(topic.id, "piece", text, topic.choices, topic.likeliest), unclosed) == CUT:
            return pieces
        return [each for each in pieces if each not in set(unclosed)]

    def settle_grain(self, pieces: list[MarkerPiece]) -> None:
        """A factory may have tilted a piece, or laid it across the grain. Rounding alone tilts a line a little too."""
        turned = [each for each in pieces if each.grain is not None and np.ptp(each.grain[:, 1]) > ROUNDING_MM]
        text = (
            f"The grain line of {name_list([each.name for each in turned])} does not run along the marker in the "
            f"{self.kind}. Is each to stay as it lies?"
        )
        choices = Choice("laid", "Keep them as they lie"), Choice("line", "Turn them, to follow their grain lines")
        as_laid = turned and self._ask(Question("grain-as-laid", "grain", text, choices, "laid"), turned) == "laid"
        for piece in pieces:
            if piece.grain is None:
                continue
            if np.ptp(piece.grain[:, 1]) <= ROUNDING_MM and np.ptp(piece.grain[:, 0]) > ROUNDING_MM:
                piece.grain = np.column_stack([piece.grain[:, 0], np.full(2, piece.grain[:, 1].mean())])
            elif as_laid or piece not in turned:
                piece.marks.append(Shape("", piece.grain, role="line"))
                piece.is_backward, piece.grain = bool(piece.grain[1, 0] < piece.grain[0, 0]), None

    def faults(self, pieces: list[MarkerPiece]) -> None:
        remarked = ((remark, piece) for piece in pieces for remark in piece.outline.ring.remarks)
        for remark, alike in grouped(remarked, lambda pair: pair[0]).items():
            first, *others = (piece for _, piece in alike)
            more = f" The same goes for {name_list([each.name for each in others])}." if others else ""
            self._warn(f'"{first.name}" {remark.text}{more}', first.spot, remark.doubt)
        if slashed := [each for each in pieces if each.has_an_open_cut]:
            names = name_list([each.name for each in slashed])
            text = f"{names}: an inner cut is not closed. It is drawn, and will not be cut."
            self._warn(text, slashed[0].spot, "piece-inner-cut")
        if stacked := [each for each in pieces if each.has_another_arrow]:
            text = (
                f"{name_list([each.name for each in stacked])}: there is more than one arrow on it in the {self.kind}. "
                "If pieces lie on top of each other there, only the outer one is cut."
            )
            self._warn(text, stacked[0].spot, "piece-stacked")
        self._overlaps(pieces)

    def _overlaps(self, pieces: list[MarkerPiece]) -> None:
        cloths = np.array([each.outline.cloth for each in pieces], object)
        ones, others = shapely.STRtree(cloths).query(cloths, "intersects")
        ones, others = ones[ones < others], others[ones < others]
        depths = [_thickness(shared) for shared in shapely.intersection(cloths[ones], cloths[others])]
        if count := sum(depth > SLIGHT_OVERLAP_MM for depth in depths):
            one, other = (pieces[side[np.argmax(depths)]] for side in (ones, others))
            pairs = "1 pair of pieces overlaps" if count == 1 else f"{count} pairs of pieces overlap"
            start, worst = f"In the {self.kind}, {pairs}, by up to ", f' ("{one.name}" and "{other.name}"). '
            cure = "Compacting, separating or nesting the marker parts them."
            self._warn(Message(start, Length(max(depths), fine=True), worst, cure), one.spot)

    def leftovers(self, rest: list[Shape], cloth: Bounds | None) -> None:
        """What lies on the cloth but on no piece may be a piece whose outline was lost."""
        rest = [shape for shape in rest if shape.text or shape.extent > LONG_LINE_MM]
        if cloth is not None:
            inside = shapely.box(*cloth).buffer(-ROUNDING_MM)
            rest = [shape for shape in rest if inside.contains(shapely.multipoints(shape.points).centroid)]
        lines = [shape for shape in rest if shape.role != "ignore" and shape.extent > LONG_LINE_MM]
        if lines:
            longest = max(lines, key=lambda line: line.extent)
            count = "1 line" if len(lines) == 1 else f"{len(lines)} lines"
            start = f"The {self.kind} has {count} on no piece, of up to "
            end = ". If a piece is missing there, its outline is not closed: export the marker again."
            self._warn(Message(start, Length(longest.extent), end), longest.points[0], "piece-open-line")
        texts = [shape for shape in rest if shape.text and (cloth is not None or shape.piece is not None)]
        if texts and not is_header([shape.text or "" for shape in texts]):
            words = name_list([(shape.text or "")[:40] for shape in texts])
            stray = f"In the {self.kind}, {words} is on no piece. Check that none is missing."
            self._warn(stray, texts[0].points[0], "piece-stray-label")

    def gap(self, pieces: list[MarkerPiece]) -> dict[str, str]:
        """The bolt's settings: the gap that the marker was made with, where that is less than the usual one."""
        distances = gaps_between([each.outline.cloth for each in pieces])
        if not len(distances):
            return {}
        least = float(distances.min())
        if least < USUAL_GAP_MM:
            return {"gap": f"{math.floor(10 * least) / 10:g}"}
        kept_apart = np.count_nonzero(distances < least + ROUNDING_MM) >= max(MOST * len(pieces), 3)
        if kept_apart and least > USUAL_GAP_MM + ROUNDING_MM and self.conversion.options.gap is None:
            text = Message(
                f"The pieces of the {self.kind} lie ", Length(least, fine=True), " apart. To keep that, use "
            )
            self._warn(Message(text, Setting("gap"), "."), pieces[0].spot)
        return {}


def _may_be_header(piece: MarkerPiece) -> bool:
    """What a knife cuts, or what has a grain line or a notch, is a piece whatever its label says."""
    is_cut = any(stroke.place.role == "outline" for stroke in piece.outline.strokes)
    is_marked = piece.grain is not None or any(mark.role in (None, "notch") for mark in piece.marks)
    return piece.outline.ring.is_box and not (is_cut or is_marked) and is_header(piece.label)


def _thickness(shared: shapely.Geometry) -> float:
    """Of an overlap, at its thickest."""
    parts = [part for part in shapely.get_parts(shared) if part.area > SLIGHT_OVERLAP_MM * part.length / 4]
    # A long sliver would be searched for minutes with a tolerance that suits a short one.
    circles = (shapely.maximum_inscribed_circle(part, max(SLIGHT_OVERLAP_MM, part.length / 5000)) for part in parts)
    return max((2 * circle.length for circle in circles), default=0.0)
