"""The words in a picture. OCR is slow, so it is shown only the places where ink looks like letters."""

import cmath
import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
import shapely
from numpy.typing import NDArray

from marker_compact.model.question import Questions, to_confirm
from marker_compact.read.formats.picture import ocr
from marker_compact.read.formats.picture.fragments import Blots
from marker_compact.read.formats.picture.raster import Pixels
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.pages.page import Lettering, PageText
from marker_compact.read.tolerances import HEADLINE_MM

SMALLEST_LETTER = 4.5
"""Pixels across its narrower way. What is thinner is a dash, or too small to read."""
LEAST_STROKES = 1.7
"""A letter is so many times as wide as its strokes, unless it is a small word that blur has made one blot."""
LETTER_PIXELS = 13
"""The size at which a block's usual letter is shown to the finder."""
CELL = 4
"""Pixels, in which letters are gathered into blocks."""
MOST_LOOKED_AT, MOST_LINES = 12_000_000, 600
"""Pixels and lines of one page, which take about a minute. A pattern sheet has a tenth of each."""
LEAST_SURE, LEAST_SURE_ALONE = 0.75, 0.95
"""Of a line, and of one or two letters by themselves."""
_MARKS = re.compile(r"[\W_oO0IlL1iXxVvTtUuYy]*|[^\x00-\x7f]")
"""What dashes, notches, drill holes and boxes are read as."""
CAPITAL_EM, SMALL_EM, DESCENT_EM = 0.72, 0.52, 0.21
SAME_SIZE = 1.15
SAME_WAY = math.radians(5)
MOST_QUOTED = 12


@dataclass(frozen=True)
class Words:
    """One line."""

    text: str
    start: complex
    end: complex
    """Of its baseline."""
    size: float
    """Its em."""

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
        return Words(self.text, self.start * turn + shift, self.end * turn + shift, self.size * abs(turn))

    def on_page(self) -> PageText:
        length = abs(self.end - self.start)
        starts = np.linspace(0, length, len(self.text), endpoint=False).tolist()
        return PageText.of(Lettering(list(self.text), starts, length, self.way, self.size, "#000000", ()), self.start)


def words_in(
    levels: Pixels, blots: Blots, chosen: NDArray[np.bool_], pixel_mm: float, on_share: Callable[[float], None]
) -> tuple[list[Words], bool]:
    """In pixels, from the chosen blots. And whether that is all, or there was more than is read."""
    blocks = sorted(_blocks(levels.shape, blots, chosen, pixel_mm), key=lambda block: -block[1])
    found: list[Words] = []
    looked_at = lines = 0
    for done, (window, letter, cells) in enumerate(blocks):
        on_share(done / len(blocks))
        grey, scale = 255 - levels[window], min(LETTER_PIXELS / letter, 2.0)
        small = cv2.resize(
            grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
        )
        if (looked_at := looked_at + small.size) > MOST_LOOKED_AT:
            return found, False
        for box in ocr.text_boxes(cv2.normalize(small, small, 0, 255, cv2.NORM_MINMAX)):
            box = ocr.TextBox(
                (box.middle + 0.5 + 0.5j) / scale - 0.5 - 0.5j, box.way, box.length / scale, box.height / scale
            )
            if not cells[
                min(int(box.middle.imag / CELL), len(cells) - 1), min(int(box.middle.real / CELL), cells.shape[1] - 1)
            ]:
                continue
            if (lines := lines + 1) > MOST_LINES:
                return found, False
            if words := _read(grey, box):
                found.append(words.carried(complex(window[1].start, window[0].start), 1))
    return found, True


def _blocks(
    shape: tuple[int, ...], blots: Blots, chosen: NDArray[np.bool_], pixel_mm: float
) -> Iterator[tuple[tuple[slice, slice], float, NDArray[np.bool_]]]:
    """Letters that stand together: their window, their usual size, and which of the window's cells are theirs."""
    thickness = _thickness(blots, shape[1])
    strokes = blots.areas / np.hypot(*blots.boxes[:, 2:].T)
    is_letter = chosen & (thickness >= SMALLEST_LETTER) & (blots.extents * pixel_mm < HEADLINE_MM)
    is_letter &= (blots.areas < thickness * blots.extents / 1.2) | (strokes < 3 * SMALLEST_LETTER)
    letters = np.flatnonzero(is_letter)
    cells = np.zeros((shape[0] // CELL + 1, shape[1] // CELL + 1), np.uint8)
    for (left, top, width, height), reach in zip(blots.boxes[letters], 1.2 * thickness[letters] + 8, strict=True):
        corners = np.array([(left - reach, top - reach), (left + width + reach, top + height + reach)]) // CELL
        cv2.rectangle(cells, *corners.astype(int).tolist(), (1,), -1)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(cells)
    centres = blots.centres[letters] / CELL
    owners = labels[centres.imag.astype(int), centres.real.astype(int)]
    for number, (left, top, width, height, _) in enumerate(stats[1:].tolist(), 1):
        window = np.s_[top * CELL : (top + height) * CELL, left * CELL : (left + width) * CELL]
        own = labels[top : top + height, left : left + width] == number
        yield window, 1.3 * float(np.percentile(thickness[letters[owners == number]], 35)), own


def _thickness(blots: Blots, row: int) -> NDArray[np.float64]:
    """Of the bar that spreads as each blot does its narrower way."""
    offsets = blots.pixels % row + 1j * (blots.pixels // row) - blots.centres[blots.owners]
    spread, along, across = (
        np.bincount(blots.owners, each, len(blots.areas))
        for each in (np.abs(offsets) ** 2, (offsets**2).real, (offsets**2).imag)
    )
    return np.sqrt(np.maximum(6 * (spread - np.hypot(along, across)) / blots.areas + 1, 1))


def _read(grey: Pixels, box: ocr.TextBox) -> Words | None:
    text, sureness, box = ocr.read(grey, box)
    text = unicodedata.normalize("NFKC", text) if any("！" <= letter <= "～" for letter in text) else text
    if sureness < (LEAST_SURE if len(text) > 2 else LEAST_SURE_ALONE) or (_MARKS.fullmatch(text) and text != "XL"):
        return None
    # The finder's box is loose, so the size is that of the letters in it.
    ink = cv2.threshold(ocr.upright(grey, box), 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    left, top, width, height = cv2.connectedComponentsWithStats(ink)[2][1:, :4].T
    right, bottom = left + width, top + height
    own = (top < 0.6 * ocr.LINE_HEIGHT) & (bottom > 0.4 * ocr.LINE_HEIGHT) & (height < ocr.LINE_HEIGHT)
    own &= (width < ink.shape[1]) & (height > 0.15 * ocr.LINE_HEIGHT)
    scale = box.height / ocr.LINE_HEIGHT
    if not own.any():
        return Words(
            text, box.places(0, 0.75 * box.height), box.places(box.length, 0.75 * box.height), 0.7 * box.height
        )
    rise = SMALL_EM if re.fullmatch(r"[acegmnopqrsuvwxyz\W]+", text) else CAPITAL_EM
    descent = DESCENT_EM if re.search(r"[gjpqy()\[\]|]", text) else 0.0
    size = (bottom[own].max() - top[own].min()) / (rise + descent)
    baseline = (top[own].min() + rise * size) * scale
    return Words(
        text,
        box.places(left[own].min() * scale, baseline),
        box.places(right[own].max() * scale, baseline),
        size * scale,
    )


def evened(lines: Sequence[Words]) -> list[Words]:
    """Lines that are nearly of one size or direction get the same, as the reader finds labels by that."""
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
    return [even[line] for line in sorted(lines, key=lambda each: (each.start.imag, each.start.real))]


def ask_to_confirm(texts: Sequence[str], source: str, questions: Questions) -> None:
    """One question for all that was read by OCR."""
    if not texts:
        return
    cuts = list(dict.fromkeys(filter(states_a_cut, texts)))
    quoted = ", ".join(f'"{text}"' for text in cuts[:MOST_QUOTED]) + (" and more" if cuts[MOST_QUOTED:] else "")
    found = f"These cut lists were read: {quoted}." if cuts else "No cut list was found among them."
    text = f"The labels were read from {source}, so a letter or a number may be wrong. {found}"
    questions.ask(to_confirm("cut_list-ocr", f"{text} Check each piece's name and cut list against the pattern."))
