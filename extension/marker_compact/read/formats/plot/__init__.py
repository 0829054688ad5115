"""The HPGL plot of a marker that is already laid: what its commands draw."""

import math
import re
from codecs import BOM_UTF8
from dataclasses import replace

import numpy as np

from marker_compact.model.pattern import Notice
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.encoding import encoding_of, guess_notices, opening_of
from marker_compact.read.formats.marker_file import UNFINISHED, MarkerFile
from marker_compact.read.formats.plot.commands import (
    END_OF_PLOT,
    Command,
    arc,
    arc_through,
    bezier,
    commands_of,
    refusal,
    unpacked,
)
from marker_compact.read.formats.shapes import FARTHEST, MAX_BYTES, Shape, Tool
from marker_compact.read.ink import Ink
from marker_compact.svg.pens import pen_with
from marker_compact.svg.transforms import Points
from marker_core import MarkerError
from marker_core.errors import name_list

_OPENING = re.compile(
    rb"[\s\0;\x03]*(?:\x1b[.%E]|(?:IN|DF|BP|CO|PA|PU|SP|IP|SC|PS|VS|LT|RO|DT)\s*(?:[-+\d;\"]|[A-Z]{2}))", re.I
)
_MOVE = re.compile(rb"P[ADRU]\s*[-+]?\d+(?:\.\d*)?[ ,]|PE[<=>:7]|IN\s*;", re.IGNORECASE)

UNIT = 0.025
"""Millimetres in a plotter unit."""
LETTER_HEIGHT = 3.75
"""Millimetres, until `SI` says otherwise."""
LARGEST_NUMBER = 2**31
"""Twice what HPGL/2 allows."""
POINT_FACTOR = 2
"""The kind of `SC` that gives plotter units for a user unit, and so needs no `IP`."""
PASSED_OVER = re.compile(
    "A[CDPS]|B[LP]|C[ACFMOPRSTV]|D[LSV]|E[CPS]|F[INPST]|GM|I[MW]|L[AM]|M[CGT]|N[PR]|O[A-Z]|P[BCMPST]|QL|RF"
    "|S[ABDGLRSTV]|T[DLR]|UL|V[ANS]|WU"
)
"""Pens, fonts, fills, speeds and paper: none changes where a line is."""
COLOURS = ("#000000", "#cc0000", "#008000", "#998000", "#0000cc", "#cc00cc", "#008080", "#804000")
"""Of pens 1 to 8. A plot says only that they differ, so none is pale."""
PEN_WIDTH, PEN_WIDTHS = 0.35, (0.05, 5.0)
LINE_TYPES = (
    (0, 100),
    (50, 50),
    (70, 30),
    (80, 10, 0, 10),
    (70, 10, 10, 10),
    (50, 10, 10, 10, 10, 10),
    (70, 10, 0, 10, 0, 10),
    (50, 10, 0, 10, 10, 10, 0, 10),
)
"""The dashes and gaps of line types 1 to 8, in percent of their pattern."""
PATTERN_PERCENT = 2.0
"""Millimetres that stand for each percent of the paper's diagonal, which the plot does not give."""
ADVANCES = ("PG", "FR", "AF", "AH")
OUR_OPENING = re.compile(rb"IN;\s+PA;\s+PU;\s+(SP5;\s+PU\d|SP0;\s+PU0,0;\s+PA;\s+PU;\s+SP\d)")
OUR_PENS = {"1": "outline", "2": "notch", "3": "drill", "4": "line"}
REMNANT_PEN = "6"


def recognises(source: bytes) -> bool:
    """Whether the file opens with a plotter's command, and soon moves the pen."""
    head = opening_of(source, 16384)
    return _OPENING.match(head) is not None and _MOVE.search(head) is not None


def decode(source: bytes, conversion: Conversion) -> Ink:
    from marker_compact.read.laid.marker import machine_ink

    return machine_ink(read_plot(source, conversion), conversion)


def read_plot(source: bytes, conversion: Conversion) -> MarkerFile:
    if len(source) > MAX_BYTES:
        raise MarkerError(f"The plot is over {MAX_BYTES // 10**6} MB, which is the limit. Split the marker.")
    if encoding_of(source) == "utf-16":  # As an editor saved it. Any other keeps its bytes, which packed lines need.
        source = source.decode("utf-16", "replace").encode()
    plotter = _Plotter(source.removeprefix(BOM_UTF8))
    plotter.run()
    if plotter.unknown:
        names = name_list(list(plotter.unknown))
        conversion.warnings.append(Notice(f"The plot's commands {names} are not known, and were passed over."))
    shapes = _with_labels_decoded(plotter.tool.on_page(), conversion)
    if plotter.ours:
        shapes = [replace(shape, role=OUR_PENS.get(shape.layer)) for shape in shapes if shape.layer != REMNANT_PEN]
    return MarkerFile("plot", shapes, knife_only=plotter.ours, cut_off=plotter.cut_off)


def _with_labels_decoded(shapes: list[Shape], conversion: Conversion) -> list[Shape]:
    """Until now a label has a letter for each byte. Only labels tell the encoding: packed lines use any byte."""
    labels = {shape: shape.text.encode("latin-1") for shape in shapes if shape.text}
    encoding = encoding_of(b"\n".join(labels.values()))
    conversion.warnings += guess_notices("plot", encoding)
    return [replace(s, text=labels[s].decode(encoding, "replace")) if s in labels else s for s in shapes]


def _dashes(numbers: list[float]) -> tuple[float, ...]:
    """Of `LT`: a line type, the length of its pattern, and whether that is in millimetres."""
    kind = abs(int(numbers[0])) if numbers else 0
    if not 0 < kind <= len(LINE_TYPES):
        return ()
    length = numbers[1] if len(numbers) > 1 and numbers[1] > 0 else 4.0
    length *= 1 if numbers[2:3] == [1] else PATTERN_PERCENT
    return tuple(length * percent / 100 for percent in LINE_TYPES[kind - 1])


class _Plotter:
    def __init__(self, source: bytes) -> None:
        self.source = source
        self.ours = OUR_OPENING.match(source) is not None
        self.command = Command("", 0, [])
        self.tool = Tool(self._refusal)
        self.tool.layer = "1"
        self.unknown: dict[str, None] = {}
        self.advance: Command | None = None
        """The first command that fed the paper after something was drawn."""
        self.cut_off: MarkerError | None = None
        self.corners: Points | None = None
        """The scaling points P1 and P2, if the plot sets them."""
        self._defaults()

    def _defaults(self) -> None:
        self.relative = False
        self.scaling: list[float] = []
        self.scale, self.origin = (UNIT, UNIT), (0.0, 0.0)
        self.height, self.angle, self.anchor = LETTER_HEIGHT, 0.0, "start"
        self.dashes: tuple[float, ...] = ()
        self.widths: dict[str, float] = {}
        """By pen, and under "" for all others."""
        self._ink()

    def _refusal(self, cause: str) -> MarkerError:
        return refusal(self.source, self.command.offset, cause)

    def run(self) -> None:
        for command in commands_of(self.source):
            self.command = command
            if any(abs(number) > LARGEST_NUMBER for number in self.command.numbers):
                raise self._refusal("a number is far too large")
            self._obey(self.command.name, self.command.numbers)
            if self.advance and len(self.tool.stroke) > 1:
                cause = "it feeds the paper and draws on, so the places of the later lines are not known"
                raise refusal(self.source, self.advance.offset, cause)
        self._refuse_cut_off()

    def _refuse_cut_off(self) -> None:
        """HPGL has no end code, but ASTM D6959 has, and our own plots put the pen away."""
        states_its_end = True
        if b"D6959" in self.source[:200]:
            whole = END_OF_PLOT in self.source[self.command.offset :] or self.tool.layer == "0"
        elif self.ours:
            whole = self.tool.layer == "0"
        else:
            whole, states_its_end = True, False
        refused = self._refusal("it is cut off after this command")
        if not whole:
            raise refused
        if self.command.name in ("PD", "PA", "PR") and len(self.tool.stroke) > 1 and not states_its_end:
            self.tool.layer, self.cut_off = UNFINISHED, refused

    def _obey(self, name: str, numbers: list[float]) -> None:
        if name in ("PU", "PD", "PA", "PR"):
            self._plot(name, numbers)
        elif name == "PE":
            self._packed()
        elif name in ("CI", "AA", "AR", "AT", "RT", "BZ", "BR", "EA", "ER", "RA", "RR"):
            self._figure(name, numbers)
        elif name == "LB":
            self._label()
        elif name in ("DI", "DR", "SI", "LO"):
            self._lettering(name, numbers)
        elif name in ("IN", "DF", "IP", "IR", "SC"):
            self._coordinates(name, numbers)
        elif name in ("SP", "LT", "PW"):
            self._select(name, numbers)
        elif name in ADVANCES or (name == "RO" and any(numbers)):
            self.tool.lift()
            if self.tool.shapes and name == "RO":
                raise self._refusal("it turns the axes in the middle of the marker")
            self.advance = self.advance or (self.command if self.tool.shapes else None)
        elif not PASSED_OVER.fullmatch(name) and name != "RO":
            if len(numbers) > 1:
                raise self._refusal(f"the command {name} is not known, and may move the pen")
            self.unknown[name] = None

    def _select(self, name: str, numbers: list[float]) -> None:
        """A pen, a line type or a width."""
        tool, was_down = self.tool, self.tool.is_down
        tool.lift()
        if name == "LT":
            self.dashes = _dashes(numbers)
        elif name == "PW" and len(numbers) > 1:
            self.widths[f"{numbers[1]:.0f}"] = numbers[0]
        elif name == "PW":
            self.widths = {"": numbers[0]} if numbers else {}
        else:
            tool.layer = f"{numbers[0]:.0f}" if numbers else "0"
            if self.ours and tool.layer == "5":  # Each piece starts with its label.
                tool.piece = (tool.piece or 0) + 1
        self._ink()
        if was_down:
            tool.lower()

    def _ink(self) -> None:
        colour = COLOURS[max(int(self.tool.layer) - 1, 0) % len(COLOURS)]
        width = self.widths.get(self.tool.layer, self.widths.get("", PEN_WIDTH))
        self.tool.pen = pen_with(colour, None, min(max(width, PEN_WIDTHS[0]), PEN_WIDTHS[1]), self.dashes)

    def _place(self, x: float, y: float, relative: bool) -> tuple[float, float]:
        from_x, from_y = self.tool.at if relative else self.origin
        return from_x + x * self.scale[0], from_y + y * self.scale[1]

    def _pairs(self, numbers: list[float]) -> list[tuple[float, float]]:
        if len(numbers) % 2:
            raise self._refusal("an x has no y")
        return list(zip(numbers[::2], numbers[1::2], strict=True))

    def _plot(self, name: str, numbers: list[float]) -> None:
        if name == "PU":
            self.tool.lift()
        elif name == "PD":
            self.tool.lower()
        else:
            self.relative = name == "PR"
        for x, y in self._pairs(numbers):
            self.tool.move(*self._place(x, y, self.relative))

    def _packed(self) -> None:
        moves = unpacked(self.command.text)
        try:
            for down, absolute, x, y in moves:
                (self.tool.lower if down else self.tool.lift)()
                self.tool.move(*self._place(x, y, not absolute))
        except MarkerError:
            raise
        except ValueError as error:
            raise self._refusal(str(error)) from None

    def _follow(self, points: Points) -> None:
        for x, y in points.tolist():
            self.tool.move(x, y)

    def _figure(self, name: str, numbers: list[float]) -> None:
        needed = {"CI": 1, "AA": 3, "AR": 3, "AT": 4, "RT": 4, "BZ": 6, "BR": 6}.get(name, 2)
        if len(numbers) < needed or (name in ("BZ", "BR") and len(numbers) % needed):
            raise self._refusal("it lacks a number")
        relative, here = name in ("AR", "RT", "BR", "ER", "RR"), np.array(self.tool.at)

        def places(values: list[float]) -> Points:
            points = np.array([self._place(x, y, relative) for x, y in self._pairs(values)])
            if not np.abs(points).max() < FARTHEST:
                raise self._refusal("it moves a kilometre or more from the origin")
            return points

        if name == "CI":
            radius = abs(numbers[0] * self.scale[0])
            start = here + np.array([min(radius, 2 * FARTHEST), 0])
            self._apart(np.vstack([start, arc(here, start, 360)]), 2 * radius)
        elif name in ("AA", "AR"):
            self._follow(arc(places(numbers[:2])[0], here, numbers[2]))
        elif name in ("AT", "RT"):
            self._follow(arc_through(here, *places(numbers[:4])))
        elif name in ("BZ", "BR"):
            for first in range(0, len(numbers), needed):
                self._follow(bezier(np.vstack([self.tool.at, places(numbers[first : first + needed])])))
        else:
            (x0, y0), (x1, y1) = here, places(numbers[:2])[0]
            self._apart(np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]))

    def _apart(self, points: Points, diameter: float = 0.0) -> None:
        """A figure that is drawn wherever the pen is, and leaves it as it was."""
        tool, home, was_down = self.tool, self.tool.at, self.tool.is_down
        tool.lift()
        self._follow(points)
        tool.add(Shape(tool.layer, points, size=diameter, pen=tool.pen, piece=tool.piece))
        tool.move(*home)
        if was_down:
            tool.lower()

    def _label(self) -> None:
        down = 2 * self.height * np.array([math.sin(self.angle), -math.cos(self.angle)])
        for row, line in enumerate(self.command.text.decode("latin-1").split("\n")):
            if text := re.sub(r"[\x00-\x1f\x7f]", "", line).strip(" "):
                at = np.array([self.tool.at]) + row * down
                self.tool.add(
                    Shape("text", at, text, self.height, self.angle, self.anchor, self.tool.pen, piece=self.tool.piece)
                )

    def _lettering(self, name: str, numbers: list[float]) -> None:
        if name == "LO":
            column = (int(numbers[0]) % 10 - 1) // 3 if numbers else 0
            self.anchor = ("start", "middle", "end")[max(column, 0)]
        elif name == "SI":
            self.height = min(abs(numbers[1]) * 10, FARTHEST) if len(numbers) > 1 else LETTER_HEIGHT
        else:
            self.angle = math.atan2(numbers[1], numbers[0]) if len(numbers) > 1 else 0.0

    def _coordinates(self, name: str, numbers: list[float]) -> None:
        if name in ("IN", "DF"):
            self._defaults()
            if name == "IN":
                self.tool.lift()
                self.corners = None
            return
        if name == "SC":
            self.scaling = numbers
        else:
            self.corners = UNIT * np.array(numbers).reshape(2, 2) if name == "IP" and len(numbers) == 4 else None
        self._rescale()

    def _rescale(self) -> None:
        """`SC` maps user units onto the scaling points, which are the corners of the paper unless `IP` sets them."""
        if not self.scaling:
            self.scale, self.origin = (UNIT, UNIT), (0.0, 0.0)
            return
        if len(self.scaling) < 4:
            raise self._refusal("it lacks a number")
        lows, highs = np.array(self.scaling[0:4:2]), np.array(self.scaling[1:4:2])
        kind = self.scaling[4] if len(self.scaling) > 4 else 0
        if kind == POINT_FACTOR:
            scale = highs * UNIT
        elif self.corners is None:
            raise self._refusal("it scales the drawing to the plotter's paper, so its true size is not known")
        elif np.abs(highs - lows).min() < 1 / LARGEST_NUMBER:
            raise self._refusal("its scale has no extent")
        else:
            scale = (self.corners[1] - self.corners[0]) / (highs - lows)
            scale = np.sign(scale) * np.abs(scale).min() if kind else scale
        origin = (np.zeros(2) if self.corners is None else self.corners[0]) - lows * scale
        self.scale, self.origin = tuple(scale.tolist()), tuple(origin.tolist())
