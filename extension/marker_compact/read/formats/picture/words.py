"""The words in a picture. OCR is slow, so it is shown only the places where ink looks like letters."""

import cmath
import math
import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.model.question import Questions, to_confirm
from marker_compact.read.formats.picture import ocr
from marker_compact.read.formats.picture.fragments import Blots
from marker_compact.read.formats.picture.raster import Pixels, sampled
from marker_compact.read.labels.cut_lists import states_a_cut, states_a_quantity
from marker_compact.read.pages.page import Lettering, PageText
from marker_compact.read.tolerances import HEADLINE_MM

SMALLEST_LETTER = 4.5
"""Pixels across its narrower way. What is thinner is a dash, or too small to read."""
SOLID = 0.68
"""Of the square round it, which no letter covers."""
LETTER_PIXELS, MOST_ENLARGED = 13, 2.0
"""The size at which a block's usual letter is shown to the finder."""
RULE_OVER_LETTER = 2.5
CELL = 4
"""Pixels, in which letters are gathered into blocks."""
MOST_LOOKED_AT, MOST_LINES = 12_000_000, 600
"""Pixels and lines of one page, which take about a minute. A pattern sheet has a tenth of each."""
LEAST_SURE, LEAST_SURE_ALONE = 0.75, 0.95
"""Of a line, and of one or two letters by themselves."""
_MARKS = re.compile(r"[\W_oO0]*|[\W_Il1i]*|[\W_]*([XxVvTtUuYy][\W_]*)\1*|[^\x00-\x7f]")
"""What dashes, notches, drill holes and boxes are read as."""
_CORNERS = frozenset("L7JrC")
NEAR_EM = 15
SPECK_PIXELS, SPECKED = 6, 1e-4
"""A picture with more such blots to a pixel is specked."""
_SPECKS = re.compile(r"[·•*_º]|°(?=\w)|(?<!\d)[.](?=\w)|(?<=\d)[.](?=[^\W\d])|(?<=[^\W\d])'(?=\d)|(?<=m)-(?=x)")
_ADDRESS = re.compile(r"www|@|http")
_LONE_STEM = re.compile(r"(?<= )[ilI|](?= |$)")
_HALF_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
CAPITAL_EM, SMALL_EM, DESCENT_EM = 0.72, 0.52, 0.21
SPACE_EM = 0.2
"""By which a space widens the gap between two letters, at least."""
BLUR_PIXELS = 1.0
"""By which letters show higher than they are."""
SAME_SIZE = 1.15
SAME_WAY = math.radians(5)
MOST_QUOTED = 12


@dataclass(frozen=True, eq=False)
class Words:
    """One line."""

    text: str
    start: complex
    end: complex
    """Of its baseline."""
    size: float
    """Its em."""
    starts: tuple[float, ...] = ()
    """The share of the baseline before each letter, where that is known."""

    @classmethod
    def of(cls, text: PageText) -> "Words":
        return cls(text.words, text.at, text.at + text.lettering.direction * text.lettering.length, text.size)

    @property
    def way(self) -> complex:
        return (self.end - self.start) / abs(self.end - self.start)

    @property
    def area(self) -> shapely.Polygon:
        """That its letters lie in."""
        up, on = self.way * self.size * -1j, self.way * self.size * 0.25
        corners = [self.start - on - 0.35 * up, self.end + on - 0.35 * up, self.end + on + up, self.start - on + up]
        return shapely.Polygon([(corner.real, corner.imag) for corner in corners])

    def carried(self, shift: complex, turn: complex) -> "Words":
        """`turn` enlarges too."""
        return replace(self, start=self.start * turn + shift, end=self.end * turn + shift, size=self.size * abs(turn))

    def on_page(self) -> PageText:
        length = abs(self.end - self.start)
        shares = self.starts or np.linspace(0, 1, len(self.text), endpoint=False).tolist()
        starts = [share * length for share in shares]
        return PageText.of(Lettering(list(self.text), starts, length, self.way, self.size, "#000000", ()), self.start)


def words_in(
    levels: Pixels, blots: Blots, chosen: NDArray[np.bool_], pixel_mm: float, on_share: Callable[[float], None]
) -> tuple[list[Words], bool]:
    """In pixels, from the chosen blots. And whether that is all: past the limits, the smallest type is left unread."""
    blocks = sorted(_blocks(levels.shape, blots, chosen, pixel_mm), key=lambda block: -block.letter)
    found: list[Words] = []
    looked_at = lines = 0.0
    is_specked = int(np.count_nonzero(chosen & (blots.extents <= SPECK_PIXELS))) > SPECKED * levels.size
    for done, block in enumerate(blocks):
        on_share(done / len(blocks))
        grey = 255 - _without_rules(levels, block.window, round(RULE_OVER_LETTER * block.largest))
        looked_at += grey.size * block.scale**2
        boxes = list(_boxes_in(block, grey)) if looked_at <= MOST_LOOKED_AT else []
        lines += len(boxes)
        if looked_at > MOST_LOOKED_AT or lines > MOST_LINES:
            return _without_corners(found), False
        corner = complex(block.window[1].start, block.window[0].start)
        found += [words.carried(corner, 1) for box in boxes if (words := _read(grey, box, is_specked))]
    return _without_corners(found), True


def _without_corners(found: list[Words]) -> list[Words]:
    """A dash that turns a corner is read as L or 7. A size L is set as other words are, and near one."""
    others = [each for each in found if each.text not in _CORNERS]

    def is_set_like(words: Words, other: Words) -> bool:
        is_near = abs(words.start - other.start) < NEAR_EM * other.size
        return is_near and 1 / SAME_SIZE < words.size / other.size < SAME_SIZE and abs(words.way - other.way) < SAME_WAY

    return [each for each in found if each.text not in _CORNERS or any(is_set_like(each, other) for other in others)]


@dataclass(frozen=True)
class _Block:
    """Letters that stand together."""

    window: tuple[slice, slice]
    letter: float
    """Their usual size."""
    largest: int
    """The extent of the largest."""
    cells: NDArray[np.bool_]
    """Which of the window's cells are theirs, and not another block's."""

    @property
    def scale(self) -> float:
        return min(LETTER_PIXELS / self.letter, MOST_ENLARGED)


def _without_rules(levels: Pixels, window: tuple[slice, slice], length: int) -> Pixels:
    """Level and upright lines that run through words, or up to them, would be read as letters."""
    wider = tuple(slice(max(side.start - length, 0), side.stop + length) for side in window)
    levels = levels[wider]
    for shape in ((1, length), (length, 1)):
        # A rule that is a little crooked steps from one row of pixels to the next.
        thick = cv2.dilate(levels, np.ones((3, 1) if shape[0] == 1 else (1, 3), np.uint8))
        levels = cv2.subtract(levels, cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones(shape, np.uint8)))
    return levels[
        tuple(
            slice(side.start - outer.start, side.stop - outer.start) for side, outer in zip(window, wider, strict=True)
        )
    ]


def _boxes_in(block: _Block, grey: Pixels) -> Iterator[ocr.TextBox]:
    scale, middle = block.scale, 0.5 + 0.5j
    shown = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)
    for box in ocr.text_boxes(cv2.normalize(shown, shown, 0, 255, cv2.NORM_MINMAX)):
        box = ocr.TextBox((box.middle + middle) / scale - middle, box.way, box.length / scale, box.height / scale)
        if sampled(block.cells, np.array(box.middle / CELL - middle)):
            yield box


def _blocks(shape: tuple[int, ...], blots: Blots, chosen: NDArray[np.bool_], pixel_mm: float) -> Iterator[_Block]:
    thickness = _thickness(blots, shape[1])
    letters = np.flatnonzero(chosen & (thickness >= SMALLEST_LETTER) & (blots.extents * pixel_mm < HEADLINE_MM))
    # A speck or a dot is solid, and as long as it is thick.
    letters = letters[blots.areas[letters] < SOLID * blots.extents[letters] ** 2]
    cells = np.zeros((shape[0] // CELL + 1, shape[1] // CELL + 1), np.uint8)
    for (left, top, width, height), reach in zip(
        blots.boxes[letters], 1.2 * thickness[letters] + 2 * CELL, strict=True
    ):
        corners = np.array([(left - reach, top - reach), (left + width + reach, top + height + reach)]) // CELL
        cv2.rectangle(cells, *corners.astype(int).tolist(), (1,), -1)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(cells)
    centres = blots.centres[letters] / CELL
    owners = labels[centres.imag.astype(int), centres.real.astype(int)]
    for number, (left, top, width, height, _) in enumerate(stats[1:].tolist(), 1):
        window = np.s_[top * CELL : (top + height) * CELL, left * CELL : (left + width) * CELL]
        own = labels[top : top + height, left : left + width] == number
        # A letter is a little higher than it is wide, and the block's small type counts most.
        its = letters[owners == number]
        yield _Block(window, 1.3 * float(np.percentile(thickness[its], 35)), int(blots.extents[its].max()), own)


def _thickness(blots: Blots, row: int) -> NDArray[np.float64]:
    """Of the bar that spreads as each blot does its narrower way."""
    offsets = blots.pixels % row + 1j * (blots.pixels // row) - blots.centres[blots.owners]
    spread, along, across = (
        np.bincount(blots.owners, each, len(blots.areas))
        for each in (np.abs(offsets) ** 2, (offsets**2).real, (offsets**2).imag)
    )
    return np.sqrt(np.maximum(6 * (spread - np.hypot(along, across)) / blots.areas + 1, 1))


def _read(grey: Pixels, box: ocr.TextBox, is_specked: bool) -> Words | None:
    line = ocr.read(grey, box)
    text, box = _mended(line.text, is_specked), line.box
    if line.sureness < (LEAST_SURE if len(text) > 2 else LEAST_SURE_ALONE) or _MARKS.fullmatch(text):
        return None
    blots = _letters_in(ocr.upright(grey, box)) * box.height / ocr.LINE_HEIGHT
    (left, top), (right, bottom) = blots[:, :2].min(axis=0).tolist(), blots[:, 2:].max(axis=0).tolist()
    rise = SMALL_EM if re.fullmatch(r"[acegmnopqrsuvwxyz\W]+", text) else CAPITAL_EM
    size = max(bottom - top - BLUR_PIXELS, 1) / (rise + DESCENT_EM * bool(re.search(r"[gjpqy()\[\]|]", text)))
    # The line may lie a little aslant in its box, which does not make its tallest letter taller.
    size = min(size, max(float((blots[:, 3] - blots[:, 1]).max()) - BLUR_PIXELS, 1) / rise)
    text, middles = _with_spaces(text, line.middles, blots, size)
    borders = (np.add(middles[:-1], middles[1:]) / 2 - left) / (right - left)
    starts = (0.0, *np.clip(borders, 0, 1).tolist())
    return Words(text, box.places(left, top + rise * size), box.places(right, top + rise * size), size, starts)


def _mended(text: str, is_specked: bool) -> str:
    """Letter for letter. Specks are read as stops and raised marks, and a 1 by itself as a letter."""
    text = text.translate(_HALF_WIDTH)
    if is_specked and not _ADDRESS.search(text):
        text = _SPECKS.sub(" ", text)
    with_ones = _LONE_STEM.sub("1", text)
    return with_ones if states_a_quantity(with_ones) and not states_a_quantity(text) else text


def _with_spaces(text: str, middles: Sequence[float], blots: NDArray, size: float) -> tuple[str, list[float]]:
    """The reader often drops the space between two words, though it shows as a gap between their letters."""
    blots, letters = blots[blots[:, 0].argsort()], list(zip(middles, text, strict=True))
    gaps = blots[1:, 0] - np.maximum.accumulate(blots[:-1, 2])
    for at in np.flatnonzero(gaps > np.percentile(gaps, 35) + SPACE_EM * size) if len(gaps) > 2 else ():
        middle = float(blots[at + 1, 0] - gaps[at] / 2)
        after = bisect_left(letters, (middle, ""))
        pair = "".join(letter for _, letter in letters[max(after - 1, 0) : after + 1])
        if re.fullmatch(r"[A-Za-zÀ-ž]{2}|[A-Za-z]\d|\d[A-Za-z]", pair):
            letters.insert(after, (middle, " "))
    return "".join(letter for _, letter in letters), [middle for middle, _ in letters]


def _letters_in(line: Pixels) -> NDArray[np.float64]:
    """The finder's box is loose. These are the bounds of the blots along its middle that do not run across it."""
    ink = cv2.threshold(line, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    left, top, width, height = cv2.connectedComponentsWithStats(ink)[2][1:, :4].T
    high, long = ink.shape
    own = (top < 0.6 * high) & (top + height > 0.4 * high) & (height > 0.15 * high) & (height < high) & (width < long)
    if not own.any():
        return np.array([(0.0, 0.25 * high, long, 0.75 * high)])
    return np.column_stack([left, top, left + width, top + height])[own].astype(float)


def evened(lines: Sequence[Words]) -> dict[Words, Words]:
    """From the top down. Lines that are nearly of one size or direction get the same, as labels are found by that."""
    sizes: list[float] = []
    ways: list[complex] = [1, 1j, -1, -1j]
    even = {}
    for line in sorted(lines, key=lambda each: -len(each.text)):
        size = min(sizes, key=lambda each: abs(math.log(each / line.size)), default=math.inf)
        if not 1 / SAME_SIZE < size / line.size < SAME_SIZE:
            sizes.append(size := line.size)
        way = next((each for each in ways if abs(cmath.phase(each / line.way)) < SAME_WAY), None)
        if way is None:
            ways.append(way := line.way)
        middle, half = (line.start + line.end) / 2, way * abs(line.end - line.start) / 2
        even[line] = replace(line, start=middle - half, end=middle + half, size=size)
    return {line: even[line] for line in sorted(lines, key=lambda each: (each.start.imag, each.start.real))}


def ask_to_confirm(texts: Sequence[str], source: str, questions: Questions) -> None:
    """One question for all that was read by OCR."""
    if not texts:
        return
    cuts = list(dict.fromkeys(filter(states_a_cut, texts)))
    quoted = ", ".join(f'"{text}"' for text in cuts[:MOST_QUOTED]) + (" and more" if cuts[MOST_QUOTED:] else "")
    found = f"These cut lists were read: {quoted}." if cuts else "No cut list was found among them."
    text = f"The labels were read from {source}, so a letter or a number may be wrong. {found}"
    questions.ask(to_confirm("cut_list-ocr", f"{text} Check each piece's name and cut list against the pattern."))
