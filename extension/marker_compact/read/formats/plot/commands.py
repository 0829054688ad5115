"""A plot's bytes as commands, its packed polylines as moves, and its curves as points.

ezdxf's HPGL/2 add-on is not used for this: it drops labels, and passes over what it does not know in silence.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from marker_compact.read.formats.shapes import hold_marker, hold_moves
from marker_compact.svg.transforms import Points
from marker_core import MarkerError

END_OF_TEXT, END_OF_PLOT = b"\x03", b"\x1c"
MAX_COMMANDS = 4_000_000

_BETWEEN = re.compile(
    rb"(?:[\x00-\x1a\x1c-\x20;,!]+|\x1b\.[@HIMNPQST][\d;]*:?|\x1b\..|\x1b[%&*()][a-z]?[-\d.a-z]*[A-Z]|\x1bE|@PJL[^\n]*)*"
)
"""White space, and what a driver says to the device round the plot."""
_COMMAND = re.compile(rb"([A-Za-z]{2})((?:[-+\d.,\s]+|\"[^\"]*\")*)")
_MOVE = re.compile(rb"P[ADRU] ?[-+]?\d")
_NUMBER = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)")
_TERMINATOR = re.compile(rb"([^;\n\0\x1b]?)(?:,\d)?")

FLATNESS = 0.01
"""Millimetres between a curve and its chords. A plotter's own coarse chords are not kept."""
MOST_STEPS = 5000
LONGEST_NUMBER = 12
"""Digits of a packed number. Six hold any coordinate."""


@dataclass(frozen=True)
class Command:
    name: str
    offset: int
    numbers: list[float]
    text: bytes = b""


def refusal(source: bytes, offset: int, cause: str) -> MarkerError:
    shown = re.match(rb"[ -:<-~]{0,30}", source[offset : offset + 30])
    words = shown[0].decode() if shown else ""
    line = source.count(b"\n", 0, offset) + 1
    return MarkerError(
        f'The plot cannot be read at line {line:,}, byte {offset + 1:,} ("{words}"): {cause}. '
        "Copy it again, or plot the marker to one file of plain HPGL."
    )


def commands_of(source: bytes) -> Iterator[Command]:
    hold_marker(source.count(b";"), MAX_COMMANDS, "commands")
    hold_moves(_MOVE, source)
    at, terminator = 0, END_OF_TEXT
    for number in count(1):
        between = _BETWEEN.match(source, at)
        if (start := between.end() if between else at) == len(source):
            return
        if not (found := _COMMAND.match(source, start)):
            cause = "it is cut off there" if start == len(source) - 1 else "this is no command"
            raise refusal(source, start, cause)
        hold_marker(number, MAX_COMMANDS, "commands")
        name, at = found[1].upper().decode(), found.end()
        if name in ("LB", "BL", "PE"):
            if (end := source.find(b";" if name == "PE" else terminator, start + 2)) < 0:
                raise refusal(source, start, "it is cut off, as this command never ends")
            yield Command(name, start, [], source[start + 2 : end])
            at = end + 1
        elif name in ("DT", "SM") and (letter := _TERMINATOR.match(source, start + 2)):
            terminator = (letter[1] or END_OF_TEXT) if name == "DT" else terminator
            at = letter.end()
        else:
            terminator = END_OF_TEXT if name in ("IN", "DF") else terminator
            if at == len(source) and name in ("PA", "PD", "PR") and found[2][-1:] not in b"\r\n":
                raise refusal(source, start, "it is cut off in the middle of this command")
            numbers = [] if b'"' in found[2] else list(map(float, _NUMBER.findall(found[2])))
            yield Command(name, start, numbers, found[2])


def arc(centre: Points, start: Points, degrees: float) -> Points:
    """Its points after the start."""
    radius, sweep = math.dist(centre, start), math.radians(max(-360.0, min(degrees, 360.0)))
    steps = int(min(abs(sweep) * math.sqrt(radius / (8 * FLATNESS)), MOST_STEPS)) + 1
    angles = math.atan2(start[1] - centre[1], start[0] - centre[0]) + sweep * np.arange(1, steps + 1) / steps
    return centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])


def arc_through(start: Points, middle: Points, end: Points) -> Points:
    if (start == end).all():
        return arc((start + middle) / 2, start, 360)
    first, last = complex(*(middle - start)), complex(*(end - start))
    turn = (first.conjugate() * last).imag
    if abs(turn) <= FLATNESS * abs(last):
        return end[None]
    centre = (abs(first) ** 2 * last - abs(last) ** 2 * first) / (2j * turn)
    sweep = math.degrees(np.angle((last - centre) / -centre)) % 360
    return arc(start + np.array([centre.real, centre.imag]), start, sweep if turn > 0 else sweep - 360)


def bezier(controls: Points) -> Points:
    bend = np.abs(np.diff(controls, 2, axis=0)).max()
    steps = int(min(math.sqrt(1.1 * bend / FLATNESS), MOST_STEPS)) + 1
    t = (np.arange(1, steps + 1) / steps)[:, None]
    return np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]) @ controls


def unpacked(text: bytes) -> Iterator[tuple[bool, bool, float, float]]:
    """The moves of a `PE` command: whether the pen is down, whether the place is absolute, and x and y."""
    base, last_digits, fraction = 64, 191, 1.0
    flags, pair, digits = b"", [], []
    for byte in text:
        if byte == ord("7"):
            base, last_digits = 32, 95
        elif byte in b":<>=":
            flags = flags[-3:] + bytes([byte])
        elif ord("?") <= byte < last_digits + base:
            digits.append(byte - (last_digits if byte >= last_digits else ord("?")))
            if len(digits) > LONGEST_NUMBER:
                raise ValueError("a packed number is too long")
            if byte < last_digits:
                continue
            whole, negative = divmod(sum(digit * base**place for place, digit in enumerate(digits)), 2)
            value, digits = -whole if negative else whole, []
            if flags.endswith((b":", b">")):  # A pen's number, or how many bits are a fraction.
                fraction = 2.0 ** -max(-26, min(value, 26)) if flags.endswith(b">") else fraction
                flags = flags[:-1]
                continue
            pair.append(value * fraction)
            if len(pair) == 2:
                yield b"<" not in flags, b"=" in flags, pair[0], pair[1]
                flags, pair = b"", []
