"""Lettering in single lines, for a laser or a pen: capitals, figures and signs of our own drawing."""

import math

import numpy as np

from marker_compact.export.labels import CAP_HEIGHT, LETTER_WIDTH, Label
from marker_compact.export.lettering import in_capitals
from marker_compact.export.notches import Polyline

COLUMNS, ROWS = 4, 6
INK_SHARE = 0.7
"""Of a letter's width. The rest parts it from its neighbours."""

# A point is its column, from 0 at the left to 4, and its row, from 0 on the baseline to 6. A comma lifts the pen.
GLYPHS = {
    "A": "00 26 40, 12 32",
    "B": "33 42 41 30 00 06 36 45 44 33 03",
    "C": "45 36 16 05 01 10 30 41",
    "D": "00 06 26 44 42 20 00",
    "E": "46 06 00 40, 03 33",
    "F": "46 06 00, 03 33",
    "G": "45 36 16 05 01 10 30 41 43 23",
    "H": "00 06, 03 43, 46 40",
    "I": "16 36, 26 20, 10 30",
    "J": "46 41 30 10 01 02",
    "K": "00 06, 46 02, 13 40",
    "L": "06 00 40",
    "M": "00 06 23 46 40",
    "N": "00 06 40 46",
    "O": "10 01 05 16 36 45 41 30 10",
    "P": "00 06 36 45 44 33 03",
    "Q": "10 01 05 16 36 45 41 30 10, 22 40",
    "R": "00 06 36 45 44 33 03, 23 40",
    "S": "45 36 16 05 04 13 33 42 41 30 10 01",
    "T": "06 46, 26 20",
    "U": "06 01 10 30 41 46",
    "V": "06 20 46",
    "W": "06 10 24 30 46",
    "X": "00 46, 06 40",
    "Y": "06 23 46, 23 20",
    "Z": "06 46 00 40",
    "0": "10 01 05 16 36 45 41 30 10, 12 34",
    "1": "14 36 30",
    "2": "05 16 36 45 44 00 40",
    "3": "05 16 36 45 44 33 23, 33 42 41 30 10 01",
    "4": "30 36 02 42",
    "5": "46 06 04 34 43 41 30 10 01",
    "6": "36 26 04 01 10 30 41 42 33 03",
    "7": "06 46 10",
    "8": "13 04 05 16 36 45 44 33 13 02 01 10 30 41 42 33",
    "9": "10 20 42 45 36 16 05 04 13 43",
    " ": "",
    "!": "26 22, 21 20",
    '"': "16 14, 36 34",
    "#": "10 16, 36 30, 42 02, 04 44",
    "$": "45 15 04 13 33 42 31 01, 20 26",
    "%": "00 46, 16 14, 32 30",
    "&": "40 14 15 26 35 34 02 01 10 20 42",
    "'": "26 24",
    "(": "36 24 22 30",
    ")": "16 24 22 10",
    "*": "21 25, 04 42, 02 44",
    "+": "21 25, 03 43",
    ",": "21 10",
    "-": "13 33",
    ".": "20 21",
    "/": "00 46",
    ":": "20 21, 23 24",
    ";": "10 21, 23 24",
    "<": "45 03 41",
    "=": "02 42, 04 44",
    ">": "05 43 01",
    "?": "05 16 36 45 44 23 22, 21 20",
    "@": "40 10 01 05 16 36 45 42 22 24 44",
    "[": "36 16 10 30",
    "\\": "06 40",
    "]": "16 36 30 10",
    "^": "14 26 34",
    "_": "00 40",
    "`": "16 25",
    "{": "36 25 24 13 22 21 30",
    "|": "20 26",
    "}": "16 25 24 33 22 21 10",
    "~": "03 14 32 43",
}
_STROKES = {
    letter: [np.array([tuple(point) for point in stroke.split()], float) for stroke in glyph.split(",") if stroke]
    for letter, glyph in GLYPHS.items()
}


def strokes_of(label: Label) -> list[Polyline]:
    """On the bolt. Another script is spelled in Latin letters."""
    along = np.array([math.cos(label.angle), math.sin(label.angle)]) * label.size
    step, up = along * LETTER_WIDTH, np.array([along[1], -along[0]]) * CAP_HEIGHT
    grid = np.array([step * INK_SHARE / COLUMNS, up / ROWS])
    start = label.at + step * (1 - INK_SHARE) / 2
    letters = enumerate(in_capitals(label.text))
    return [start + place * step + stroke @ grid for place, letter in letters for stroke in _STROKES[letter]]
