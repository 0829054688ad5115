"""The Gerber, or "ISO", cut file of a marker that is already laid: what its blocks make the cutter do."""

import re
from dataclasses import replace

import numpy as np

from marker_compact.model.message import Length, Message
from marker_compact.model.pattern import Notice
from marker_compact.model.question import Choice, Question
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.encoding import encoding_of, guess_notices, opening_of
from marker_compact.read.formats.marker_file import MarkerFile, given_width
from marker_compact.read.formats.shapes import MAX_BYTES, Shape, Tool, bounds_of, hold_moves
from marker_compact.read.ink import Ink
from marker_compact.read.tolerances import NOTCH_MM
from marker_core import MarkerError
from marker_core.errors import name_list

_OPENING = re.compile(rb"[\s\0%*]*(?:[HNMGD]\d+\s*\*\s*){2}|[\s\0%*]*H\d+\s*\*", re.IGNORECASE)

HUNDREDTH_INCH, TENTH_MM = 0.254, 0.1
UNITS = {"G70": 0.0254, "G71": TENTH_MM, "G91": HUNDREDTH_INCH}
LETTER_CODES = {"A": "M15", "B": "M14", "E": "M68", "L": "M25", "O": "M26", "Q": "D4", "R": "M43"}
ENDS = {"M0", "M2", "M30"}
ORIGINS = {"M70", "G4"}
DRILLS = {"M43", "M44"}
MACHINE_CODES = {f"M{number}" for number in (1, 17, 18, 25, 26, 40, 41, 42, 46, 47, 48, 51, *range(60, 68), 69)}
"""Stops, speeds, overcuts, sharpening and the conveyor: none changes a piece."""
MAX_BLOCKS = 4_000_000
FILLS_THE_CLOTH = (0.85, 1.01)
"""A marker spans this share of its cloth's width."""

_WORD = re.compile(r"([XY])([-+]?\d{1,12})|([DFGHMNZ])(\d{1,12})|([ABELOQR])")
_CODES = re.compile(rf"(?:{_WORD.pattern})*")
_MOVE = re.compile(rb"[XY][-+]?\d+\*")
_OUR_MESSAGE = re.compile(r"MARKER_([^/]*)/L=[\d.]+/W=[\d.]+")
_OUR_PARTING = re.compile(r"(?<=[DFGHMNXYZ])_(?=[-+]?\d)")
"""What we put between a letter and a number in a text, lest the two be taken for a code."""


def recognises(source: bytes) -> bool:
    """Whether the file opens with a file number, or with other codes, in blocks that end in `*`."""
    return _OPENING.match(opening_of(source, 1024)) is not None


def decode(source: bytes, conversion: Conversion) -> Ink:
    from marker_compact.read.laid.marker import machine_ink

    return machine_ink(read_blocks(source, conversion), conversion)


def read_blocks(source: bytes, conversion: Conversion) -> MarkerFile:
    if len(source) > MAX_BYTES or source.count(b"*") > MAX_BLOCKS:
        raise MarkerError(
            f"The cut file is over the limit of {MAX_BYTES // 10**6} MB or {MAX_BLOCKS:,} blocks. Split the marker."
        )
    hold_moves(_MOVE, source)
    encoding = encoding_of(source)
    conversion.warnings += guess_notices("cut file", encoding)
    text = source.decode(encoding, "replace")
    cutter = _Cutter(re.sub(r"[\r\n\0\x1a]", "", text).strip().strip("%").split("*"))
    cutter.run()
    if cutter.unknown:
        codes = name_list(list(cutter.unknown))
        conversion.warnings.append(Notice(f"The cut file's codes {codes} are not known, and were passed over."))
    shapes = [_notch_or_cut(shape) for shape in cutter.tool.on_page()]
    if not cutter.states_unit:
        shapes = _in_likely_unit(shapes, conversion)
    ours = _OUR_MESSAGE.fullmatch(cutter.message)
    material = _OUR_PARTING.sub("", ours[1]).replace("_", " ").lower() if ours else ""
    if ours:
        shapes = [replace(shape, text=shape.text and _OUR_PARTING.sub("", shape.text)) for shape in shapes]
    return MarkerFile("cut file", shapes, material or "fabric", knife_only=True, step=cutter.unit)


class _Cutter:
    def __init__(self, blocks: list[str]) -> None:
        self.blocks = blocks
        self.index = -1
        self.tool = Tool(self._refusal)
        self.unit, self.states_unit = HUNDREDTH_INCH, False
        self.message = ""
        self.unknown: dict[str, None] = {}
        self.ended = False
        self.label_end = -2
        """The index of the last block of label text."""

    def run(self) -> None:
        while self.index + 1 < len(self.blocks):
            self.index += 1
            if block := self._codes_at(self.index):
                self._obey(block)
        if not self.ended:
            raise self._cut_off()

    def _codes_at(self, index: int) -> str:
        """A block that starts with `/` is run, unless the operator throws a switch."""
        return "".join(self.blocks[index].upper().split()).lstrip("/") if index < len(self.blocks) else ""

    def _refusal(self, cause: str) -> MarkerError:
        block = self.blocks[self.index].strip()[:40]
        piece = "" if self.tool.piece is None else f", in piece {self.tool.piece}"
        return MarkerError(
            f'The cut file cannot be read at block {self.index + 1:,} ("{block}"){piece}: {cause}. '
            "Export the marker again, as a plain cut file or a plot."
        )

    def _cut_off(self) -> MarkerError:
        piece = "" if self.tool.piece is None else f", in piece {self.tool.piece},"
        return MarkerError(
            f"The cut file is cut off: it stops at block {len(self.blocks):,}{piece} with no end code (M0). "
            "Copy or export it again."
        )

    def _obey(self, block: str) -> None:
        if not _CODES.fullmatch(block):
            if self.index == len(self.blocks) - 1 and not self.ended:
                raise self._cut_off()
            if self.tool.is_down or re.search(r"[XY][-+.]?\d", block):
                raise self._refusal("it is no known code, and may move the knife")
            if not self.ended:  # Gerber lists the pieces after the end.
                self.unknown[block[:20]] = None
            return
        words = _WORD.findall(block)
        axes = {axis: int(number) for axis, number, *_ in words if axis}
        codes = [LETTER_CODES.get(alone) or f"{letter}{int(n)}" for axis, _, letter, n, alone in words if not axis]
        if len(axes) + len(codes) < len(words):
            raise self._refusal("it has two moves in one block")
        # What is done at a place follows the move in its block. A change of tool comes before it.
        at_place = [code for code in codes if code in (*DRILLS, *ORIGINS, "M31", "M68")]
        for code in codes:
            if code not in at_place:
                self._code(code, bool(axes))
        if axes and "M31" not in codes:
            self._move(axes)
        for code in at_place:
            if code == "M31":
                self._label(axes)
            else:
                self._code(code, bool(axes))

    def _place(self, axes: dict[str, int]) -> tuple[float, float]:
        x, y = self.tool.at
        return axes["X"] * self.unit if "X" in axes else x, axes["Y"] * self.unit if "Y" in axes else y

    def _move(self, axes: dict[str, int]) -> None:
        self.tool.move(*self._place(axes))
        self.ended = self.ended and not self.tool.is_down

    def _code(self, code: str, moves: bool) -> None:
        tool = self.tool
        if code == "M14":
            # A slit notch may be announced before the knife goes down.
            if not (tool.is_down and tool.role == "notch" and len(tool.stroke) == 1):
                self._lower("outline")
        elif code == "M19":
            self._lower("notch")
        elif code == "D1":
            self._lower("line")
        elif code in ("M15", "D4") or (code == "D2" and tool.role == "line"):
            tool.lift()
        elif code in DRILLS or code == "M68":
            tool.add(Shape(code, np.array([tool.at]), role="drill" if code in DRILLS else "notch", piece=tool.piece))
        elif code[0] == "N":
            tool.lift()
            tool.piece, self.ended = int(code[1:]), False
        elif code in ENDS:
            tool.lift()
            self.ended = True
        elif code in UNITS:
            self.unit, self.states_unit = UNITS[code], True
        elif code == "M20":
            self.message = self.message or self.blocks[min(self.index + 1, len(self.blocks) - 1)].strip()
            self._text()
        elif code in ORIGINS:
            if tool.shapes and tool.at != (0, 0) and not self.ended:
                raise self._refusal("it moves the origin in the middle of the marker")
        elif code[0] == "H":
            if tool.shapes:
                raise self._refusal("a second marker starts there")
        elif code not in MACHINE_CODES and code != "D2" and code[0] not in "FZ":
            if moves or code[0] == "G" or tool.is_down:
                raise self._refusal(f"the code {code} is not known, and may move the knife")
            self.unknown[code] = None

    def _lower(self, role: str) -> None:
        if self.tool.role != role:
            self.tool.lift()
        self.tool.role = role
        self.tool.lower()

    def _text(self) -> str:
        """The next block, which is no code whatever it says."""
        self.index += 1
        if self.index >= len(self.blocks) - 1:
            raise self._cut_off()
        return self.blocks[self.index].strip()

    def _label(self, axes: dict[str, int]) -> None:
        """`X…Y…M31*text`, which may go on with a text for mirrored cutting and a direction; or `M31*X…Y…*text`."""
        if axes and self.label_end == self.index - 1 and _CODES.fullmatch(self._codes_at(self.index + 1)):
            return  # The direction of the label before.
        if not axes and (place := re.fullmatch(r"X([-+]?\d{1,12})Y([-+]?\d{1,12})", self._codes_at(self.index + 1))):
            self.index += 1
            axes = {"X": int(place[1]), "Y": int(place[2])}
        self.tool.lift()
        self._move(axes)
        if text := self._text():
            self.tool.add(Shape("M31", np.array([self.tool.at]), text, anchor="middle", piece=self.tool.piece))
        following = self._codes_at(self.index + 1)
        if not _CODES.fullmatch(following) and self._codes_at(self.index + 2).endswith("M31"):
            self._text()
        self.label_end = self.index


def _notch_or_cut(shape: Shape) -> Shape:
    """M19 only turns off the overcut, so a long line after it is a cut."""
    return replace(shape, role="outline") if shape.role == "notch" and shape.extent > NOTCH_MM else shape


def _in_likely_unit(shapes: list[Shape], conversion: Conversion) -> list[Shape]:
    """A file with no unit code is in hundredths of an inch. Some cutters are set to take tenths of a millimetre."""
    width = given_width(conversion.options, "fabric")
    if not shapes or not width:
        return shapes
    low, high = bounds_of(shapes)
    across, factor = high[1] - low[1], TENTH_MM / HUNDREDTH_INCH
    if not FILLS_THE_CLOTH[0] <= across * factor / width <= FILLS_THE_CLOTH[1]:
        return shapes
    text = Message(
        "The cut file states no unit. Its marker is ", Length(across), " wide in hundredths of an inch, and ",
        Length(across * factor), " in tenths of a millimetre. Which is it?",
    )  # fmt: skip
    choices = Choice("mm", "Tenths of a millimetre"), Choice("in", "Hundredths of an inch")
    if conversion.questions.ask(Question("scale-unit", "scale", text, choices, "mm")) == "in":
        return shapes
    return [shape.moved(factor * np.eye(2), np.zeros(2)) for shape in shapes]
