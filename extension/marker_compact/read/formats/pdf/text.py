"""The operators that set text."""

from typing import Any

from marker_compact.read.formats.pdf.fonts import USUAL_WIDTH, Font
from marker_compact.read.formats.pdf.painted import Painted
from marker_compact.read.formats.pdf.state import Matrix, State
from marker_compact.read.pages.page import Layers, Lettering
from marker_compact.read.pages.words import WORD_GAP

INVISIBLE_MODES = (3, 7)
COLUMN_GAP = 1.5
"""Ems. Words of one string that stand farther apart than this are two texts."""


class TextCursor:
    def __init__(self) -> None:
        self.line = self.at = Matrix()

    def start_line(self, matrix: Matrix) -> None:
        self.line = self.at = matrix

    def next_line(self, x: float, y: float) -> None:
        self.start_line(Matrix(e=x, f=y).then(self.line))

    def show(self, parts: list[Any], state: State, layers: Layers) -> list[Painted]:
        """`parts` are strings, and numbers that move the next one back by thousandths of an em."""
        font, size, stretch = state.font or Font(None), state.font_size, state.stretch / 100
        runs: list[list[tuple[str, float, float]]] = [[]]
        x = after = 0.0
        for part in parts:
            if isinstance(part, float):
                x -= part / 1000 * size * stretch
                continue
            for glyph in font.glyphs(part):
                if runs[-1] and abs(x - runs[-1][-1][2]) > COLUMN_GAP * abs(size):
                    runs.append([])
                if glyph.text != " ":
                    if runs[-1] and runs[-1][-1][0] != " " and x - after > WORD_GAP * abs(size):
                        runs[-1].append((" ", after, after))
                    runs[-1].append((glyph.text, x, x + (glyph.width or USUAL_WIDTH) * size * stretch))
                elif runs[-1]:
                    runs[-1].append((" ", x, runs[-1][-1][2]))
                x += (glyph.width * size + state.letter_spacing + glyph.parts_words * state.word_spacing) * stretch
                after = x
        matrix = Matrix(f=state.rise).then(self.at).then(state.matrix)
        self.at = Matrix(e=x).then(self.at)
        if state.text_mode in INVISIBLE_MODES or not matrix.scale * size * stretch:
            return []
        return [_placed(run, matrix, state, layers) for run in runs if run]


def _placed(run: list[tuple[str, float, float]], matrix: Matrix, state: State, layers: Layers) -> Painted:
    along, first = complex(matrix.a, matrix.b), run[0][1]
    forwards = 1 if state.font_size * state.stretch > 0 else -1
    scale = abs(along) * forwards
    lettering = Lettering(
        letters=[letter for letter, _, _ in run],
        starts=[(start - first) * scale for _, start, _ in run],
        length=(run[-1][2] - first) * scale,
        direction=along / scale,
        size=abs(state.font_size) * matrix.scale**2 / abs(along),
        colour=state.fill,
        layers=layers,
    )
    return Painted(lettering, matrix.origin + along * first, state.clip)
