"""Find lines of text in a grey picture and read them, with the PP-OCR models that RapidOCR ships in its wheel.

OpenCV runs the models, as it has wheels for every Python. None of RapidOCR's code is run, so nothing is downloaded.
"""

import cmath
import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import distribution
from itertools import groupby, product
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from marker_compact.read.formats.picture.raster import Pixels

FINDER, READER = "PP-OCRv6_det_small.onnx", "PP-OCRv6_rec_small.onnx"
STRIDE = 32
"""The finder takes sides that are multiples of this."""
TILE, TILE_MARGIN = 640, 32
"""It is shown a large picture in tiles, as its memory grows with the picture."""
TEXT, LIKELY_TEXT = 0.3, 0.5
"""The finder's belief in each pixel of a line of text, and in the line on average. These are RapidOCR's."""
UNSHRINK = 1.6
"""It marks the core of a line, which is this many times its area over its perimeter too small on each side."""
LINE_HEIGHT, LINE_STEP, LONGEST_LINE = 48, 64, 1920
"""The reader takes lines of this height, which are padded to a multiple of the step."""
LETTER_STEP = 8
"""Pixels of such a line, for each of which it names a letter or none."""
ONE_LETTER = 2.0
"""A box that is less long for its height may hold one letter, on any side."""
SURE = 0.97
"""A line that is read so surely is not tried upside down."""
UPRIGHT_BONUS = 0.03
"""Some words, as "NO" and "96", read both ways up."""
_ALPHABET = b"\n\tcharacter\x12"
"""The key in the reader's ONNX metadata, as protobuf spells it. A varint and the letters follow, one on each line."""
_RUNNING = threading.Lock()


@dataclass(frozen=True)
class TextBox:
    middle: complex
    way: complex
    """Along the line, of length 1."""
    length: float
    height: float

    def places(self, along: float, down: float) -> complex:
        """From the box's top left corner."""
        return self.middle + self.way * complex(along - self.length / 2, down - self.height / 2)

    @property
    def corners(self) -> list[complex]:
        return [self.places(x * self.length, y * self.height) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]


@dataclass(frozen=True)
class Line:
    text: str
    middles: tuple[float, ...]
    """Of each letter, along the box."""
    sureness: float
    box: TextBox
    """Turned the way that the text reads."""


def _model(name: str) -> Path:
    return Path(str(distribution("rapidocr").locate_file(f"rapidocr/models/{name}")))


@cache
def _network(name: str) -> cv2.dnn.Net:
    # From bytes, as OpenCV cannot open every path on Windows.
    return cv2.dnn.readNetFromONNX(np.frombuffer(_model(name).read_bytes(), np.uint8))


@cache
def _alphabet() -> list[str]:
    """By the reader's numbers, of which the first is for no letter."""
    entry = _model(READER).read_bytes().rpartition(_ALPHABET)[2]
    digits = next(at for at, byte in enumerate(entry) if byte < 128) + 1
    size = sum((byte & 127) << 7 * at for at, byte in enumerate(entry[:digits]))
    return ["", *entry[digits : digits + size].decode().split("\n"), " "]


def _run(name: str, grey: Pixels, step: int) -> NDArray[np.float32]:
    rows = -len(grey) % STRIDE if name == FINDER else 0
    padded = np.pad(grey, ((0, rows), (0, -grey.shape[1] % step)), constant_values=255)
    with _RUNNING:
        network = _network(name)
        network.setInput(np.repeat(padded[None, None].astype(np.float32) / 127.5 - 1, 3, axis=1))
        return network.forward()[0]


def text_boxes(grey: Pixels) -> Iterator[TextBox]:
    """Round each line of dark text. Which way it reads is not known yet."""
    belief = np.zeros(grey.shape, np.float32)
    for top, left in product(
        *(range(0, max(side - 2 * TILE_MARGIN, 1), TILE - 2 * TILE_MARGIN) for side in grey.shape)
    ):
        tile = grey[top : top + TILE, left : left + TILE]
        down, across = TILE_MARGIN * bool(top), TILE_MARGIN * bool(left)
        found = _run(FINDER, tile, STRIDE)[0, down : len(tile), across : tile.shape[1]]
        belief[top + down : top + TILE, left + across : left + TILE] = found
    for core in cv2.findContours((belief > TEXT).view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        left, top, width, height = cv2.boundingRect(core)
        inside = cv2.fillPoly(np.zeros((height, width), np.uint8), [core - (left, top)], (1,))
        (x, y), (length, thickness), degrees = cv2.minAreaRect(core)
        if min(length, thickness) < 2 or cv2.mean(belief[top:, left:][:height, :width], inside)[0] < LIKELY_TEXT:
            continue
        way, length, thickness = cmath.rect(1, math.radians(degrees)), length + 1, thickness + 1
        if length < thickness:
            way, length, thickness = way * 1j, thickness, length
        margin = UNSHRINK * length * thickness / (length + thickness)
        # Text reads to the right, or upwards, more often than not.
        way = way if (way * cmath.rect(1, math.pi / 4)).real > 0 else -way
        yield TextBox(complex(x, y), way, length + margin, thickness + margin)


def upright(grey: Pixels, box: TextBox) -> Pixels:
    """What the box holds, LINE_HEIGHT high."""
    scale = box.height / LINE_HEIGHT
    # Each pixel is the mean of several, so that large letters keep their thin strokes.
    fine = math.ceil(scale)
    step, corner = box.way * scale / fine, box.places(scale / fine / 2, scale / fine / 2)
    matrix = np.array([[step.real, -step.imag, corner.real], [step.imag, step.real, corner.imag]])
    width = max(round(box.length / scale), 1)
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    line = cv2.warpAffine(grey, matrix, (width * fine, LINE_HEIGHT * fine), flags=flags, borderValue=(255,))
    line = cv2.resize(line, (width, LINE_HEIGHT), interpolation=cv2.INTER_AREA)
    return cv2.normalize(line, line, 0, 255, cv2.NORM_MINMAX)


def read(grey: Pixels, box: TextBox) -> Line:
    ways = [box, replace(box, way=-box.way)]
    if box.length < ONE_LETTER * box.height:
        ways += [TextBox(box.middle, box.way * turn, box.height, box.length) for turn in (1j, -1j)]
        ways.sort(key=lambda each: -each.way.real)
    best = Line("", (), 0.0, box)
    for turned in ways:
        line = _read_one_way(grey, turned)
        if line.sureness > best.sureness + UPRIGHT_BONUS:
            best = line
        if line.sureness > SURE:
            break
    return best


def _read_one_way(grey: Pixels, box: TextBox) -> Line:
    """The reader says which letter, if any, it sees at each step along the line."""
    pixels = upright(grey, box)
    if pixels.shape[1] > LONGEST_LINE:
        pixels = cv2.resize(pixels, (LONGEST_LINE, LINE_HEIGHT), interpolation=cv2.INTER_AREA)
    beliefs = _run(READER, pixels, LINE_STEP)
    numbers = beliefs.argmax(axis=1)
    runs = (list(run) for number, run in groupby(range(len(numbers)), numbers.__getitem__) if number)
    steps = [max(run, key=lambda step: beliefs[step].max()) for run in runs]
    spelt = "".join(_alphabet()[numbers[step]] for step in steps)
    steps = steps[len(spelt) - len(spelt.lstrip()) : len(spelt.rstrip())]
    middles = tuple((step + 0.5) * LETTER_STEP * box.length / pixels.shape[1] for step in steps)
    return Line(spelt.strip(), middles, float(beliefs[steps].max(axis=1).mean()) if steps else 0.0, box)
